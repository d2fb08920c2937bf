/* The solution without inequalities, against its optimality conditions and closed forms. */
#include "hqp/fixture.h"

/* Gaussian elimination with pivoting on the n x (n + 1) system K, whose last column becomes x. */
static void eliminate(double K[][2 * MAX_VARIABLES + 1], int n) {
    for (int column = 0; column < n; column++) {
        int pivot = column;
        for (int i = column; i < n; i++)
            pivot = fabs(K[i][column]) > fabs(K[pivot][column]) ? i : pivot;
        double divisor = K[pivot][column];
        for (int j = 0; j <= n; j++) {
            double entry = K[pivot][j];
            K[pivot][j] = K[column][j];
            K[column][j] = entry / divisor;
        }
        for (int i = 0; i < n; i++)
            for (int j = n; i != column && j >= column; j--)
                K[i][j] -= K[i][column] * K[column][j];
    }
}

/* Without a conflict the priorities do not matter: W (x − reference) = Aᵀ y and A x = b. */
START_TEST(compatible_levels_give_the_point_nearest_to_the_reference) {
    enum { N = 8, ROWS = 6 };
    double K[2 * MAX_VARIABLES][2 * MAX_VARIABLES + 1] = {{0}};
    double reference[N];
    random_seed((uint64_t)_i);
    start(N);
    f.problem.settings.inverse = MNP_INVERSE_UNDAMPED;
    draw_metric();
    random_fill(reference, N, 1);
    set_reference(reference);
    for (int level = 0, row = N; level < LEVELS; level++) {
        add_random_rows(level, (level + _i) % LEVELS);
        for (int i = 0; i < f.levels[level].A.rows; i++, row++) {
            for (int j = 0; j < N; j++)
                K[row][j] = K[j][row] = mnp_row(&f.levels[level].A, i)[j];
            K[row][N + ROWS] = f.levels[level].b[i];
        }
    }
    for (int i = 0; i < N; i++) {
        mnp_copy(mnp_row(&f.metric.W, i), N, K[i]);
        K[i][N + ROWS] = mnp_dot(K[i], reference, N);
    }
    eliminate(K, N + ROWS);
    assert_ok(solve());
    ck_assert(mnp_hqp_has_full_rank(&f.cascade));
    for (int i = 0; i < N; i++)
        ck_assert_double_eq_tol(f.x[i], K[i][N + ROWS], 1e-9);
}
END_TEST

START_TEST(a_conflict_goes_by_priority_and_within_a_level_by_least_squares) {
    start(3);
    add_row(1, ROW(1, 0, 0), 1);
    add_row(2, ROW(1, 1, 0), 4);
    add_row(2, ROW(0, 1, 0), 1);
    add_row(3, ROW(0, 1, 0), 7);
    set_reference(ROW(9, 9, 5));
    solve();
    assert_solution(1e-12, 1, 2, 5);
    ck_assert(!mnp_hqp_has_full_rank(&f.cascade));
    ck_assert_int_eq(f.cascade.levels[2].inverse.rank, 1);
    ck_assert_int_eq(f.cascade.levels[3].inverse.rank, 0);
}
END_TEST

START_TEST(redundant_equalities_are_met_and_never_damped) {
    start(2);
    add_row(0, ROW(0.6, 0.8), 5);
    add_row(0, ROW(-0.6, -0.8), -5);
    assert_ok(solve());
    assert_solution(1e-12, 3, 4);
}
END_TEST

START_TEST(fixed_variables_stay_at_the_origin) {
    start(3);
    mnp_row(&f.metric.W, 2)[2] = 3;
    mnp_row(&f.metric.W, 0)[1] = mnp_row(&f.metric.W, 1)[0] = 0.5;
    add_row(1, ROW(1, 1, 1), 7);
    factor();
    mnp_metric_subspace(f.problem.k, &f.metric, (bool[]){true, false, false}, &f.subspace);
    f.problem.origin = ROW(1, 1, 1);
    assert_ok(mnp_hqp_factor(&f.cascade, &f.problem, &f.subspace));
    mnp_hqp_solve(&f.cascade, f.x);
    assert_solution(1e-12, 1, 4, 2);
}
END_TEST

START_TEST(a_diagonal_metric_and_the_transpose) {
    start(2);
    mnp_row(&f.metric.W, 1)[1] = 4;
    add_row(1, ROW(1, 2), 6);
    factor();
    mnp_metric_use_diagonal(&f.metric);
    solve();
    assert_solution(1e-12, 3, 1.5);
    f.problem.settings.inverse = MNP_INVERSE_TRANSPOSE;
    solve();
    assert_solution(1e-12, 6, 3);
}
END_TEST

START_TEST(multipliers_explain_the_part_outside_the_null_space) {
    enum { N = 7 };
    double x[N], y[N], weighted[N], sum[N] = {0};
    random_seed(5);
    start(N);
    draw_metric();
    add_random_rows(1, 2);
    add_random_rows(3, 3);
    random_fill(x, N, 1);
    assert_ok(factor());
    mnp_hqp_multipliers(&f.cascade, x, y);
    for (int level = 1; level < LEVELS; level++)
        for (int i = 0; i < f.levels[level].A.rows; i++) {
            const double *row = mnp_row(&f.levels[level].A, i);
            ck_assert_double_eq_tol(mnp_dot(row, y, N), mnp_dot(row, x, N), 1e-12);
            mnp_add_scaled(f.cascade.levels[level].multipliers[i], row, N, sum);
        }
    mnp_weigh(f.problem.k, &f.metric, y, weighted);
    assert_close(sum, weighted, N, 1e-12);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, NULL, tear_down);
    tcase_add_loop_test(tests, compatible_levels_give_the_point_nearest_to_the_reference, 0, 20);
    tcase_add_test(tests, a_conflict_goes_by_priority_and_within_a_level_by_least_squares);
    tcase_add_test(tests, redundant_equalities_are_met_and_never_damped);
    tcase_add_test(tests, fixed_variables_stay_at_the_origin);
    tcase_add_test(tests, a_diagonal_metric_and_the_transpose);
    tcase_add_test(tests, multipliers_explain_the_part_outside_the_null_space);
}
