/* LAPACK's rank-revealing and general solvers on row-major matrices.
 *
 * The calls leave their inputs alone, never print, and may take OpenBLAS's mutex. They do not
 * allocate for matrices up to 72 x 72; OpenBLAS's threads and products may for larger ones. They
 * give MANIP_ERROR_NOT_FINITE for NaN or infinity, MANIP_ERROR_CAPACITY for a matrix beyond the
 * workspace, and write nothing when they fail. Empty matrices are fine. Matrices need no alignment
 * or padding here, so mnp_view() can wrap a plain array. A result takes its size from the call. */
#ifndef MNP_MATH_LAPACK_H
#define MNP_MATH_LAPACK_H

#include "base/memory.h"
#include "kernel/matrix.h"

#include <manip/status.h>

typedef struct {
    int32_t rows, columns, work_count;
    double *matrix, *left, *right, *values, *work;
    int32_t *integers;
} mnp_lapack;

/* A workspace for any call below on a matrix of up to rows x columns. It holds two such matrices
 * and one of columns x columns. Allocating it also makes OpenBLAS claim its own buffer. */
mnp_lapack mnp_lapack_allocate(mnp_arena *arena, int32_t rows, int32_t columns);

/* An unpadded row-major array as a matrix, for the calls of this file alone. */
static inline mnp_matrix mnp_view(const double *array, int32_t rows, int32_t columns) {
    return (mnp_matrix){(double *)array, rows, columns, columns};
}

/* A = U Σ Vᵀ for an m x n matrix, with p = min(m, n) descending `values`. The rows of `Ut` (p x m)
 * and `Vt` (n x n) are the singular vectors, so those of Vt past the rank span A's null space.
 * Either may be NULL. */
manip_status mnp_lapack_svd(mnp_lapack *lapack, const mnp_matrix *A, double *values, mnp_matrix *Ut,
                            mnp_matrix *Vt);

/* The shortest x (n) among those that minimise ‖A x − b‖, where singular values up to `tolerance`
 * times the largest count as zero. `rank` may be NULL. */
manip_status mnp_lapack_least_squares(mnp_lapack *lapack, const mnp_matrix *A, const double *b,
                                      double tolerance, double *x, int32_t *rank);

/* Solves the square A x = b by LU, for `count` ≤ `rows` right-hand sides that follow each other in
 * b, as the solutions do in x, which may be b. MANIP_ERROR_SINGULAR if the estimate of 1 / cond₁(A)
 * is not above `tolerance`. */
manip_status mnp_lapack_solve(mnp_lapack *lapack, const mnp_matrix *A, const double *b,
                              int32_t count, double tolerance, double *x);

/* A P = Q R with column pivoting: column j of A P is column order[j] (n) of A, and the magnitudes
 * on the diagonal of R (p x n) descend. `Qt` (p x m) may be NULL. */
manip_status mnp_lapack_pivoted_qr(mnp_lapack *lapack, const mnp_matrix *A, int32_t *order,
                                   mnp_matrix *R, mnp_matrix *Qt);

#endif
