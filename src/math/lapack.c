/* Copies matrices to and from LAPACK's column-major workspace, and checks what it returns. */
#include "math/lapack.h"

#include "math/blas_buffer.h"
#include "math/dense.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

#ifdef LAPACK_ILP64
#error "LAPACK must use 32-bit integers"
#endif

static int32_t smaller(int32_t a, int32_t b) {
    return a < b ? a : b;
}

static int32_t larger(int32_t a, int32_t b) {
    return a > b ? a : b;
}

mnp_lapack mnp_lapack_allocate(mnp_arena *arena, int32_t rows, int32_t columns) {
    mnp_lapack lapack = {.rows = rows, .columns = columns};
    ptrdiff_t longest = larger(larger(rows, columns), 1), area = (ptrdiff_t)rows * columns;
    /* The least that the routines accept. It also keeps them to their unblocked forms, whose
     * matrix-vector products do not allocate as OpenBLAS's matrix products may. */
    ptrdiff_t work_count = 5 * longest + 1;
    bool indexable = area <= INT32_MAX && work_count <= INT32_MAX;
    lapack.work_count = indexable ? (int32_t)work_count : 0;
    lapack.matrix = mnp_arena_numbers(arena, indexable ? area : -1);
    lapack.left = mnp_arena_numbers(arena, area + longest);
    lapack.right = mnp_arena_numbers(arena, (ptrdiff_t)columns * columns);
    lapack.values = mnp_arena_numbers(arena, columns);
    lapack.work = mnp_arena_numbers(arena, work_count);
    lapack.integers = mnp_arena_alloc(arena, 2 * (ptrdiff_t)columns, sizeof(int32_t));
    mnp_need_blas_buffer(arena);
    return lapack;
}

static bool all_finite(const double *values, ptrdiff_t count) {
    bool finite = true;
    for (ptrdiff_t i = 0; i < count; i++)
        finite &= fabs(values[i]) <= 1e150;
    return finite;
}

/* Copies A into the workspace, column by column. */
static manip_status load(mnp_lapack *lapack, const mnp_matrix *A) {
    if (A->rows < 0 || A->rows > lapack->rows || A->columns < 0 || A->columns > lapack->columns)
        return MANIP_ERROR_CAPACITY;
    for (int32_t i = 0; i < A->rows; i++)
        for (ptrdiff_t j = 0; j < A->columns; j++)
            lapack->matrix[i + j * A->rows] = mnp_row(A, i)[j];
    return all_finite(lapack->matrix, (ptrdiff_t)A->rows * A->columns) ? MANIP_OK
                                                                       : MANIP_ERROR_NOT_FINITE;
}

/* Entry (i, j) of `result`, which may be NULL, becomes source[i row_step + j column_step]. */
static void store(const double *source, ptrdiff_t row_step, ptrdiff_t column_step, int32_t rows,
                  int32_t columns, mnp_matrix *result) {
    if (!result)
        return;
    result->rows = rows;
    result->columns = columns;
    for (int32_t i = 0; i < rows; i++)
        for (int32_t j = 0; j < columns; j++)
            mnp_row(result, i)[j] = source[i * row_step + j * column_step];
}

static void store_vector(const double *source, ptrdiff_t count, double *result) {
    for (ptrdiff_t i = 0; i < count; i++)
        result[i] = source[i];
}

static manip_status decompose(mnp_lapack *lapack, int32_t m, int32_t n, char left, char right) {
    if (m == 0 || n == 0) {
        for (ptrdiff_t i = 0; i < (ptrdiff_t)n * n; i++)
            lapack->right[i] = i % (n + 1) == 0;
        return MANIP_OK;
    }
    lapack_int info =
        LAPACKE_dgesvd_work(LAPACK_COL_MAJOR, left, right, m, n, lapack->matrix, m, lapack->values,
                            lapack->left, m, lapack->right, n, lapack->work, lapack->work_count);
    return info == 0 ? MANIP_OK : MANIP_ERROR_NOT_CONVERGED;
}

manip_status mnp_lapack_svd(mnp_lapack *lapack, const mnp_matrix *A, double *values, mnp_matrix *Ut,
                            mnp_matrix *Vt) {
    int32_t m = A->rows, n = A->columns;
    manip_status status = load(lapack, A);
    if (status == MANIP_OK)
        status = decompose(lapack, m, n, Ut ? 'S' : 'N', Vt ? 'A' : 'N');
    if (status < 0)
        return status;
    store_vector(lapack->values, smaller(m, n), values);
    store(lapack->left, m, 1, smaller(m, n), m, Ut);
    store(lapack->right, 1, n, n, n, Vt);
    return MANIP_OK;
}

/* x = Σ v_i (u_i · b) / σ_i over the singular values that count. */
manip_status mnp_lapack_least_squares(mnp_lapack *lapack, const mnp_matrix *A, const double *b,
                                      double tolerance, double *x, int32_t *rank) {
    int32_t m = A->rows, n = A->columns, kept = 0;
    manip_status status = load(lapack, A);
    if (status == MANIP_OK)
        status = all_finite(b, m) ? decompose(lapack, m, n, 'S', 'S') : MANIP_ERROR_NOT_FINITE;
    if (status < 0)
        return status;
    double *sum = lapack->work;
    memset(sum, 0, (size_t)n * sizeof *sum);
    for (; kept < smaller(m, n) && lapack->values[kept] > tolerance * lapack->values[0]; kept++) {
        double component = mnp_dot(lapack->left + (ptrdiff_t)kept * m, b, m) / lapack->values[kept];
        for (ptrdiff_t j = 0; j < n; j++)
            sum[j] += component * lapack->right[kept + j * n];
    }
    if (!all_finite(sum, n))
        return MANIP_ERROR_NOT_FINITE;
    store_vector(sum, n, x);
    if (rank)
        *rank = kept;
    return MANIP_OK;
}

static bool factor_lu(mnp_lapack *lapack, int32_t n, double tolerance) {
    double norm = LAPACKE_dlange_work(LAPACK_COL_MAJOR, '1', n, n, lapack->matrix, n, NULL);
    if (LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, lapack->matrix, n, lapack->integers) != 0 ||
        !all_finite(lapack->matrix, (ptrdiff_t)n * n))
        return false;
    double reciprocal = 0;
    LAPACKE_dgecon_work(LAPACK_COL_MAJOR, '1', n, lapack->matrix, n, norm, &reciprocal,
                        lapack->work, lapack->integers + n);
    return reciprocal > tolerance;
}

manip_status mnp_lapack_solve(mnp_lapack *lapack, const mnp_matrix *A, const double *b,
                              int32_t count, double tolerance, double *x) {
    int32_t n = A->rows;
    ptrdiff_t total = (ptrdiff_t)count * n;
    if (A->columns != n || count < 0)
        return MANIP_ERROR_ARGUMENT;
    manip_status status = count <= larger(lapack->rows, 1) ? load(lapack, A) : MANIP_ERROR_CAPACITY;
    if (status < 0 || n == 0)
        return status;
    if (!all_finite(b, total))
        return MANIP_ERROR_NOT_FINITE;
    if (!factor_lu(lapack, n, tolerance))
        return MANIP_ERROR_SINGULAR;
    store_vector(b, total, lapack->left);
    /* One at a time: OpenBLAS shares several right-hand sides among its threads, however small. */
    for (ptrdiff_t i = 0; i < count; i++)
        LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', n, 1, lapack->matrix, n, lapack->integers,
                            lapack->left + i * n, n);
    if (!all_finite(lapack->left, total))
        return MANIP_ERROR_SINGULAR;
    store_vector(lapack->left, total, x);
    return MANIP_OK;
}

manip_status mnp_lapack_pivoted_qr(mnp_lapack *lapack, const mnp_matrix *A, int32_t *order,
                                   mnp_matrix *R, mnp_matrix *Qt) {
    int32_t m = A->rows, n = A->columns, p = smaller(m, n);
    manip_status status = load(lapack, A);
    if (status < 0)
        return status;
    memset(lapack->integers, 0, (size_t)n * sizeof *lapack->integers);
    if (p > 0)
        LAPACKE_dgeqp3_work(LAPACK_COL_MAJOR, m, n, lapack->matrix, m, lapack->integers,
                            lapack->values, lapack->work, 3 * n + 1);
    for (int32_t j = 0; j < n; j++)
        order[j] = p > 0 ? lapack->integers[j] - 1 : j;
    store(lapack->matrix, 1, m, p, n, R);
    for (int32_t i = 1; i < p; i++)
        memset(mnp_row(R, i), 0, (size_t)i * sizeof(double));
    if (Qt && p > 0)
        LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, m, p, p, lapack->matrix, m, lapack->values,
                            lapack->work, p);
    store(lapack->matrix, m, 1, p, m, Qt);
    return MANIP_OK;
}
