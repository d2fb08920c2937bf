/* Small dense algebra for real-time code, on the vector kernels. Nothing here allocates or locks.
 *
 * A result takes its rows and columns from the operands, and its storage must have room for them.
 * It may not overlap an operand unless the function works in place. Vectors are plain arrays. */
#ifndef MNP_MATH_DENSE_H
#define MNP_MATH_DENSE_H

#include "base/memory.h"
#include "kernel/kernels.h"
#include "kernel/matrix.h"

mnp_matrix mnp_arena_matrix(mnp_arena *arena, int32_t rows, int32_t columns);

/* A view of `count` rows from `first`. */
static inline mnp_matrix mnp_rows(const mnp_matrix *A, int32_t first, int32_t count) {
    return (mnp_matrix){mnp_row(A, first), count, A->columns, A->stride};
}

/* Makes A rows x columns, with `diagonal` on the diagonal and zero elsewhere. */
void mnp_matrix_fill(mnp_matrix *A, int32_t rows, int32_t columns, double diagonal);
void mnp_matrix_copy(const mnp_kernels *k, const mnp_matrix *A, mnp_matrix *copy);

/* From and to a caller's unpadded row-major array. */
void mnp_matrix_read(const mnp_kernels *k, const double *array, int32_t rows, int32_t columns,
                     mnp_matrix *A);
void mnp_matrix_write(const mnp_kernels *k, const mnp_matrix *A, double *array);

void mnp_transpose(const mnp_kernels *k, const mnp_matrix *A, mnp_matrix *At);

/* Copies the upper triangle into the lower, for a result that is symmetric but for rounding. */
void mnp_mirror(const mnp_matrix *A);

/* C = A B and C = Aᵀ B. For A Bᵀ, transpose B first. */
void mnp_multiply(const mnp_kernels *k, const mnp_matrix *A, const mnp_matrix *B, mnp_matrix *C);
void mnp_multiply_transposed(const mnp_kernels *k, const mnp_matrix *A, const mnp_matrix *B,
                             mnp_matrix *C);

/* C += scale A B and C += scale Aᵀ B. */
void mnp_add_product(const mnp_kernels *k, double scale, const mnp_matrix *A, const mnp_matrix *B,
                     mnp_matrix *C);
void mnp_add_product_transposed(const mnp_kernels *k, double scale, const mnp_matrix *A,
                                const mnp_matrix *B, mnp_matrix *C);

/* C = A diag(scales) */
void mnp_scale_columns(const mnp_kernels *k, const mnp_matrix *A, const double *scales,
                       mnp_matrix *C);

/* y = A x and y = Aᵀ x. The second is the faster, so use it for a symmetric A. */
void mnp_apply(const mnp_kernels *k, const mnp_matrix *A, const double *x, double *y);
void mnp_apply_transposed(const mnp_kernels *k, const mnp_matrix *A, const double *x, double *y);

/* The two below work in place on a symmetric A. They return -1, or the first row whose pivot is not
 * above its entry of `pivot_tolerances` (NULL for zeros), which leaves A overwritten. */

/* A becomes A⁻¹. */
int32_t mnp_invert_positive(const mnp_kernels *k, mnp_matrix *A, const double *pivot_tolerances);

/* A becomes the upper triangular U with A = Uᵀ U. */
int32_t mnp_cholesky(const mnp_kernels *k, mnp_matrix *A, const double *pivot_tolerances);

/* B becomes U⁻¹ B, and U⁻ᵀ B, for an upper triangular U. */
void mnp_solve_upper(const mnp_kernels *k, const mnp_matrix *U, mnp_matrix *B);
void mnp_solve_upper_transposed(const mnp_kernels *k, const mnp_matrix *U, mnp_matrix *B);

static inline double mnp_dot(const double *a, const double *b, int32_t count) {
    double sum = 0;
    for (int32_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* y += scale x */
static inline void mnp_add_scaled(double scale, const double *x, int32_t count, double *y) {
    for (int32_t i = 0; i < count; i++)
        y[i] += scale * x[i];
}

/* x *= scale */
static inline void mnp_scale(double scale, int32_t count, double *x) {
    for (int32_t i = 0; i < count; i++)
        x[i] *= scale;
}

static inline void mnp_copy(const double *source, ptrdiff_t count, double *target) {
    memmove(target, source, (size_t)count * sizeof(double));
}

static inline void mnp_zero(double *values, ptrdiff_t count) {
    memset(values, 0, (size_t)count * sizeof(double));
}

/* Copies `source`, or zeros for NULL. */
static inline void mnp_copy_optional(const double *source, ptrdiff_t count, double *target) {
    if (source)
        mnp_copy(source, count, target);
    else
        mnp_zero(target, count);
}

#endif
