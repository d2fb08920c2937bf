/* Sizes each result, and calls the kernels. */
#include "math/dense.h"

mnp_matrix mnp_arena_matrix(mnp_arena *arena, int32_t rows, int32_t columns) {
    const int32_t stride = mnp_padded(columns);
    return (mnp_matrix){mnp_arena_alloc(arena, (ptrdiff_t)rows * stride, sizeof(double)), rows,
                        columns, stride};
}

static void resize(mnp_matrix *A, int32_t rows, int32_t columns) {
    A->rows = rows;
    A->columns = columns;
}

void mnp_matrix_fill(mnp_matrix *A, int32_t rows, int32_t columns, double diagonal) {
    resize(A, rows, columns);
    if (mnp_padded(columns) == A->stride)
        mnp_zero(A->at, (ptrdiff_t)rows * A->stride);
    else
        for (int32_t i = 0; i < rows; i++)
            mnp_zero(mnp_row(A, i), mnp_padded(columns));
    for (int32_t i = 0; diagonal != 0 && i < rows && i < columns; i++)
        mnp_row(A, i)[i] = diagonal;
}

void mnp_matrix_copy(const mnp_kernels *k, const mnp_matrix *A, mnp_matrix *copy) {
    resize(copy, A->rows, A->columns);
    k->pad(A->at, A->stride, copy);
}

void mnp_matrix_read(const mnp_kernels *k, const double *array, int32_t rows, int32_t columns,
                     mnp_matrix *A) {
    resize(A, rows, columns);
    k->pad(array, columns, A);
}

void mnp_matrix_write(const mnp_kernels *k, const mnp_matrix *A, double *array) {
    k->copy(A->at, A->stride, A->rows, A->columns, (mnp_output){array, A->columns});
}

void mnp_transpose(const mnp_kernels *k, const mnp_matrix *A, mnp_matrix *At) {
    resize(At, A->columns, A->rows);
    k->transpose(A, At);
}

void mnp_mirror(const mnp_matrix *A) {
    for (int32_t i = 0; i < A->rows; i++)
        for (int32_t j = 0; j < i; j++)
            mnp_row(A, i)[j] = mnp_row(A, j)[i];
}

void mnp_multiply(const mnp_kernels *k, const mnp_matrix *A, const mnp_matrix *B, mnp_matrix *C) {
    resize(C, A->rows, B->columns);
    k->multiply(A->at, A->stride, 1, B, C);
}

void mnp_multiply_transposed(const mnp_kernels *k, const mnp_matrix *A, const mnp_matrix *B,
                             mnp_matrix *C) {
    resize(C, A->columns, B->columns);
    k->multiply(A->at, 1, A->stride, B, C);
}

void mnp_add_product(const mnp_kernels *k, double scale, const mnp_matrix *A, const mnp_matrix *B,
                     mnp_matrix *C) {
    resize(C, A->rows, B->columns);
    k->add_product(scale, A->at, A->stride, 1, B, C);
}

void mnp_add_product_transposed(const mnp_kernels *k, double scale, const mnp_matrix *A,
                                const mnp_matrix *B, mnp_matrix *C) {
    resize(C, A->columns, B->columns);
    k->add_product(scale, A->at, 1, A->stride, B, C);
}

void mnp_scale_columns(const mnp_kernels *k, const mnp_matrix *A, const double *scales,
                       mnp_matrix *C) {
    resize(C, A->rows, A->columns);
    k->scale_columns(A, scales, C);
}

void mnp_apply(const mnp_kernels *k, const mnp_matrix *A, const double *x, double *y) {
    k->apply(A, x, y);
}

void mnp_apply_transposed(const mnp_kernels *k, const mnp_matrix *A, const double *x, double *y) {
    k->apply_transposed(A, x, y);
}

int32_t mnp_invert_positive(const mnp_kernels *k, mnp_matrix *A, const double *pivot_tolerances) {
    return k->invert_positive(A, pivot_tolerances, A);
}

int32_t mnp_cholesky(const mnp_kernels *k, mnp_matrix *A, const double *pivot_tolerances) {
    return k->cholesky(A, pivot_tolerances);
}

void mnp_solve_upper(const mnp_kernels *k, const mnp_matrix *U, mnp_matrix *B) {
    k->solve_triangle(U, false, B);
}

void mnp_solve_upper_transposed(const mnp_kernels *k, const mnp_matrix *U, mnp_matrix *B) {
    k->solve_triangle(U, true, B);
}
