/* Positive definite band matrices. LAPACK has them too, but may lock, which planning must not.
 *
 * Row i holds `width` numbers: A(i, i), A(i, i − 1), and so on. */
#ifndef MNP_TRAJECTORY_BAND_H
#define MNP_TRAJECTORY_BAND_H

#include <stddef.h>

/* A = L D Lᵀ in place, with 1 / D on the diagonal. A pivot lost to rounding holds its unknown at
 * zero. */
static inline void mnp_band_factor(double *A, ptrdiff_t count, ptrdiff_t width) {
    for (ptrdiff_t i = 0; i < count; i++) {
        double *row = A + i * width, pivot = row[0];
        const ptrdiff_t reach = i < width - 1 ? i : width - 1;
        for (ptrdiff_t k = reach; k > 0; k--)
            for (ptrdiff_t m = reach; m > k; m--)
                row[k] -= row[m] * A[(i - k) * width + m - k];
        for (ptrdiff_t k = 1; k <= reach; k++) {
            const double factor = row[k] * A[(i - k) * width];
            pivot -= factor * row[k];
            row[k] = factor;
        }
        row[0] = pivot > 1e-15 * row[0] ? 1 / pivot : 0;
    }
}

/* B (count x columns) becomes A⁻¹ B, by that factor. */
static inline void mnp_band_solve(const double *A, ptrdiff_t count, ptrdiff_t width, double *B,
                                  ptrdiff_t columns) {
    for (ptrdiff_t i = 0; i < count; i++)
        for (ptrdiff_t k = 1; k < width && k <= i; k++)
            for (ptrdiff_t j = 0; j < columns; j++)
                B[i * columns + j] -= A[i * width + k] * B[(i - k) * columns + j];
    for (ptrdiff_t i = count - 1; i >= 0; i--)
        for (ptrdiff_t j = 0; j < columns; j++) {
            double sum = B[i * columns + j] * A[i * width];
            for (ptrdiff_t k = 1; k < width && i + k < count; k++)
                sum -= A[(i + k) * width + k] * B[(i + k) * columns + j];
            B[i * columns + j] = sum;
        }
}

#endif
