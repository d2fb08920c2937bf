/* Givens rotations and swaps of two rows, which the SVD and the QP solver share. */
#ifndef MNP_MATH_GIVENS_H
#define MNP_MATH_GIVENS_H

#include <stdint.h>

/* (a, b) becomes (c a + s b, c b − s a). */
static inline void mnp_rotate_plane(double cosine, double sine, int32_t count, double *restrict a,
                                    double *restrict b) {
    for (int32_t i = 0; i < count; i++) {
        double first = a[i];
        a[i] = cosine * first + sine * b[i];
        b[i] = cosine * b[i] - sine * first;
    }
}

static inline void mnp_swap(double *a, double *b, int32_t count) {
    for (int32_t i = 0; i < count; i++) {
        double first = a[i];
        a[i] = b[i];
        b[i] = first;
    }
}

#endif
