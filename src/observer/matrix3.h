/* 3x3 matrices, row-major, for poses in the plane. Outputs may not overlap inputs. */
#ifndef MNP_OBSERVER_MATRIX3_H
#define MNP_OBSERVER_MATRIX3_H

#include "kernel/spatial.h"

#include <math.h>
#include <stdbool.h>

/* The lower triangular L with L Lᵀ = A. False unless every pivot is above `tolerance`. */
static inline bool mnp_cholesky3(const double *A, double tolerance, double *L) {
    memset(L, 0, 9 * sizeof *L);
    for (ptrdiff_t i = 0; i < 3; i++)
        for (ptrdiff_t j = 0; j <= i; j++) {
            double remaining = A[3 * i + j] - mnp_dot3(L + 3 * i, L + 3 * j);
            if (i == j && !(remaining > tolerance))
                return false;
            L[3 * i + j] = i == j ? sqrt(remaining) : remaining / L[4 * j];
        }
    return true;
}

/* x = (L Lᵀ)⁻¹ b */
static inline void mnp_cholesky3_solve(const double *L, const double *b, double *x) {
    x[0] = b[0] / L[0];
    x[1] = (b[1] - L[3] * x[0]) / L[4];
    x[2] = (b[2] - L[6] * x[0] - L[7] * x[1]) / L[8] / L[8];
    x[1] = (x[1] - L[7] * x[2]) / L[4];
    x[0] = (x[0] - L[3] * x[1] - L[6] * x[2]) / L[0];
}

/* sum += A P Aᵀ, for a symmetric P and sum. The result is symmetric to the bit. */
static inline void mnp_add_congruent3(const double *A, const double *P, double *sum) {
    for (ptrdiff_t i = 0; i < 3; i++) {
        double row[3];
        mnp_unrotate(P, A + 3 * i, row);
        for (ptrdiff_t j = 0; j <= i; j++) {
            sum[3 * i + j] += mnp_dot3(row, A + 3 * j);
            sum[3 * j + i] = sum[3 * i + j];
        }
    }
}

#endif
