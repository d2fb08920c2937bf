#include "support/intercept.h"
#include "support/test.h"

#include <lapacke.h>

enum { N = 4, UPDATES = 50 };
static const double initial[N] = {1, -2, 0.5, 0}, uncertainty[N] = {0.3, 2, 1, 5};

static manip_rls *make_rls(double forgetting) {
    manip_rls_options options;
    manip_rls *rls = NULL;
    assert_ok(manip_rls_options_init(&options, sizeof options));
    options.forgetting = forgetting;
    options.initial = initial;
    options.uncertainty = uncertainty;
    assert_ok(manip_rls_create(N, &options, &rls, NULL));
    return rls;
}

START_TEST(equals_the_weighted_normal_equations) {
    double forgetting = _i ? 0.9 : 1, A[N][N] = {{0}}, b[N][1 + N] = {{0}}, x[N], errors[N];
    manip_rls *rls = make_rls(forgetting);
    for (int k = 0; k < UPDATES; k++) {
        double rows[2][N], values[2], weight = pow(forgetting, UPDATES - 1 - k);
        random_fill(rows[0], 2 * N, 3);
        random_fill(values, 2, 3);
        assert_ok(manip_rls_update(rls, rows[0], values, 2));
        for (int r = 0; r < 2; r++)
            for (int i = 0; i < N; i++) {
                b[i][0] += weight * rows[r][i] * values[r];
                for (int j = 0; j < N; j++)
                    A[i][j] += weight * rows[r][i] * rows[r][j];
            }
    }
    for (int i = 0; i < N; i++) {
        A[i][i] += pow(uncertainty[i], -2);
        b[i][0] += initial[i] * pow(uncertainty[i], -2);
        b[i][1 + i] = 1;
    }
    ck_assert_int_eq(LAPACKE_dposv(LAPACK_ROW_MAJOR, 'U', N, 1 + N, A[0], N, b[0], 1 + N), 0);
    assert_ok(manip_rls_estimate(rls, x, errors));
    for (int i = 0; i < N; i++) {
        ck_assert_double_eq_tol(x[i], b[i][0], 1e-13);
        ck_assert_double_eq_tol(errors[i], sqrt(b[i][1 + i]), 1e-13);
    }
    manip_rls_free(rls);
}

/* The covariance form overflows here: it grows by 1 / 0.9 at each of the updates. */
START_TEST(does_not_wind_up_without_excitation) {
    manip_rls *rls = make_rls(0.9);
    const double row[N] = {1e3}, value = 7e3;
    double x[N], errors[N], rows[N * N], values[N];
    random_fill(rows, N * N, 100);
    random_fill(values, N, 100);
    intercept_start();
    manip_status status = manip_rls_update(rls, rows, values, N);
    for (int k = 0; k < 20000; k++)
        status |= manip_rls_update(rls, row, &value, 1);
    status |= manip_rls_estimate(rls, x, errors);
    assert_real_time(intercept_stop());
    ck_assert_int_eq(status, MANIP_UNDETERMINED);
    ck_assert_double_eq_tol(x[0], 7, 1e-4);
    assert_close(x + 1, initial + 1, N - 1, 1e-14);
    assert_close(errors + 1, uncertainty + 1, N - 1, 1e-14);
    assert_ok(manip_rls_reset(rls));
    ck_assert_int_eq(manip_rls_estimate(rls, x, NULL), MANIP_UNDETERMINED);
    assert_close(x, initial, N, 1e-15);
    manip_rls_free(rls);
}

START_TEST(refuses_bad_input_and_stays_as_it_was) {
    manip_rls *rls = make_rls(0.5), *none = NULL;
    const double rows[2 * N] = {1, 2, 3, 4, 5, 6, 7, 8}, values[2] = {1, NAN};
    double before[N], after[N];
    assert_ok(manip_rls_update(rls, rows, values, 1));
    manip_rls_estimate(rls, before, NULL);
    ck_assert_int_eq(manip_rls_update(rls, rows, values, 2), MANIP_ERROR_NOT_FINITE);
    ck_assert_int_eq(manip_rls_update(rls, NULL, values, 1), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_rls_update(rls, rows, values, -1), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_rls_update(NULL, rows, values, 1), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_rls_estimate(rls, NULL, NULL), MANIP_ERROR_ARGUMENT);
    manip_rls_estimate(rls, after, NULL);
    assert_close(after, before, N, 0);
    ck_assert_int_eq(manip_rls_create(0, NULL, &none, NULL), MANIP_ERROR_ARGUMENT);
    manip_rls_options options = {.size = sizeof options, .forgetting = 1.5};
    ck_assert_int_eq(manip_rls_create(N, &options, &none, NULL), MANIP_ERROR_ARGUMENT);
    options = (manip_rls_options){.size = sizeof options, .forgetting = 1, .uncertainty = initial};
    ck_assert_int_eq(manip_rls_create(N, &options, &none, NULL), MANIP_ERROR_ARGUMENT);
    ck_assert_ptr_null(none);
    manip_rls_free(rls);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, equals_the_weighted_normal_equations, 0, 2);
    tcase_add_test(tests, does_not_wind_up_without_excitation);
    tcase_add_test(tests, refuses_bad_input_and_stays_as_it_was);
}
