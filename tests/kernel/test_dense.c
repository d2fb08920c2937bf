/* The dense kernels against plain loops, at every size around the vector widths. */
#include "math/dense.h"
#include "support/test.h"

#include <stdlib.h>

enum { MAX_SIZE = 19, ROOM = 24 };

static _Alignas(MNP_ALIGNMENT) double storage[6][ROOM * ROOM];

/* The padding is NaN, so that any leak from it shows. */
static mnp_matrix random_matrix(int slot, int rows, int columns) {
    const mnp_matrix A = {storage[slot], rows, columns, ROOM};
    for (int i = 0; i < ROOM * ROOM; i++)
        A.at[i] = i / ROOM < rows && i % ROOM < columns ? random_between(-1, 1) : NAN;
    return A;
}

static double entry(const mnp_matrix *A, bool transposed, int i, int j) {
    return transposed ? mnp_row(A, j)[i] : mnp_row(A, i)[j];
}

/* The largest entry of C − scale op(A) B, or NaN. */
static double product_error(const mnp_matrix *A, bool transposed, const mnp_matrix *B, double scale,
                            const mnp_matrix *C) {
    double worst = 0;
    for (int i = 0; i < (transposed ? A->columns : A->rows); i++) {
        for (int j = 0; j < B->columns; j++) {
            double rest = mnp_row(C, i)[j];
            for (int k = 0; k < B->rows; k++)
                rest -= scale * entry(A, transposed, i, k) * mnp_row(B, k)[j];
            worst = isnan(worst) || fabs(rest) <= worst ? worst : fabs(rest);
        }
    }
    return worst;
}

static void check_products(const mnp_kernels *k, int m, int n, int inner) {
    const mnp_matrix A = random_matrix(0, m, inner), B = random_matrix(1, inner, n);
    mnp_matrix At = random_matrix(2, 0, 0), C = random_matrix(3, 0, 0);
    mnp_multiply(k, &A, &B, &C);
    ck_assert(C.rows == m && C.columns == n);
    ck_assert_double_le(product_error(&A, false, &B, 1, &C), 1e-14);
    mnp_transpose(k, &A, &At);
    mnp_add_product_transposed(k, 2, &At, &B, &C);
    mnp_add_product(k, -0.5, &A, &B, &C);
    ck_assert_double_le(product_error(&A, false, &B, 2.5, &C), 1e-13);
    mnp_multiply_transposed(k, &At, &B, &C);
    ck_assert_double_le(product_error(&A, false, &B, 1, &C), 1e-14);
}

START_TEST(products_agree) {
    use_isa(_i);
    for (int m = 0; m <= MAX_SIZE; m++)
        for (int n = 0; n <= MAX_SIZE; n++)
            check_products(mnp_kernels_choose(), m, n, (7 * m + 3 * n) % MAX_SIZE);
}
END_TEST

/* Arrays of exactly the right size, so that a sanitizer sees any access past their ends. */
static void check_arrays(const mnp_kernels *k, int m, int n) {
    const mnp_matrix A = random_matrix(0, m, n);
    mnp_matrix back = random_matrix(1, 0, 0), At = random_matrix(2, 0, 0);
    double *array = malloc(sizeof(double) * (size_t)(m * n));
    double *x = malloc(sizeof(double) * (size_t)n), *y = malloc(sizeof(double) * (size_t)m);
    double expected[MAX_SIZE];
    random_fill(x, n, 1);
    mnp_matrix_write(k, &A, array);
    for (int i = 0; i < m; i++)
        expected[i] = mnp_dot(&array[i * n], x, n);
    mnp_matrix_read(k, array, m, n, &back);
    ck_assert(mnp_row(&back, m - 1)[n - 1] == mnp_row(&A, m - 1)[n - 1]);
    mnp_apply(k, &A, x, y);
    assert_close(y, expected, m, 1e-14);
    mnp_transpose(k, &back, &At);
    mnp_zero(y, m);
    mnp_apply_transposed(k, &At, x, y);
    assert_close(y, expected, m, 1e-14);
    free(array);
    free(x);
    free(y);
}

START_TEST(vectors_and_arrays_agree) {
    use_isa(_i);
    for (int m = 1; m <= MAX_SIZE; m++)
        for (int n = 1; n <= MAX_SIZE; n++)
            check_arrays(mnp_kernels_choose(), m, n);
}
END_TEST

static void check_solvers(const mnp_kernels *k, int n) {
    const mnp_matrix root = random_matrix(0, n + 4, n), B = random_matrix(1, n, MAX_SIZE - n + 1);
    mnp_matrix A = random_matrix(2, 0, 0), U = random_matrix(3, 0, 0), X = random_matrix(4, 0, 0);
    mnp_multiply_transposed(k, &root, &root, &A);
    mnp_matrix_copy(k, &A, &U);
    ck_assert_int_eq(mnp_cholesky(k, &U, NULL), -1);
    ck_assert_double_le(product_error(&U, true, &U, 1, &A), 1e-13);
    mnp_matrix_copy(k, &B, &X);
    mnp_solve_upper_transposed(k, &U, &X);
    mnp_solve_upper(k, &U, &X);
    ck_assert_double_le(product_error(&A, false, &X, 1, &B), 1e-12);

    mnp_matrix_copy(k, &A, &U);
    ck_assert_int_eq(mnp_invert_positive(k, &U, NULL), -1);
    mnp_matrix_fill(&X, n, n, 1);
    ck_assert_double_le(product_error(&A, false, &U, 1, &X), 1e-12);

    double pivot_tolerances[MAX_SIZE] = {0};
    pivot_tolerances[n / 2] = 100;
    mnp_matrix_copy(k, &A, &U);
    ck_assert_int_eq(mnp_invert_positive(k, &U, pivot_tolerances), n / 2);
    ck_assert_int_eq(mnp_cholesky(k, &A, pivot_tolerances), n / 2);
}

START_TEST(factors_solve_and_report_a_small_pivot) {
    use_isa(_i);
    for (int n = 1; n <= MAX_SIZE; n++)
        check_solvers(mnp_kernels_choose(), n);
}
END_TEST

START_TEST(the_environment_caps_the_instruction_set) {
    use_isa(_i);
    ck_assert_int_le(mnp_kernels_choose()->width, 8 >> _i);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, products_agree, 0, ISA_COUNT);
    tcase_add_loop_test(tests, vectors_and_arrays_agree, 0, ISA_COUNT);
    tcase_add_loop_test(tests, factors_solve_and_report_a_small_pivot, 0, ISA_COUNT);
    tcase_add_loop_test(tests, the_environment_caps_the_instruction_set, 0, ISA_COUNT);
}
