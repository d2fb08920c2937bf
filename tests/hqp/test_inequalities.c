/* The solution within inequalities, and their relaxation. */
#include "hqp/fixture.h"

START_TEST(redundancy_meets_a_level_at_a_bound) {
    start(3);
    add_row(1, ROW(1, 1, 0), 4);
    set_reference(ROW(0, 0, 5));
    f.problem.inequalities.upper[0] = 1;
    int32_t tight = add_inequality(ROW(0, 0, -1), -2, 9, 0);
    int32_t loose = add_inequality(ROW(1, 1, 1), 0, 9, 0);
    assert_ok(solve_constrained());
    assert_solution(1e-8, 1, 3, 2);
    ck_assert_int_eq(mnp_hqp_active_side(&f.problem, 0), 1);
    ck_assert_int_eq(mnp_hqp_active_side(&f.problem, tight), -1);
    ck_assert_int_eq(mnp_hqp_active_side(&f.problem, loose), 0);
    ck_assert_int_eq(f.problem.inequalities.labels[loose].source.index, 1);
}
END_TEST

/* x₀ ≤ 1 + y₀ + 2 y₁, with y₁ ≤ 1 and y₀ ≤ 3. The level gets up to 6, with the shortest y. */
START_TEST(auxiliary_variables_make_room) {
    const double cases[][4] = {{0.5, 0.5, 0, 0}, {2, 2, 0.2, 0.4}, {5, 5, 2, 1}, {9, 6, 3, 1}};
    mnp_hqp_inequalities *rows = &f.problem.inequalities;
    start(2);
    add_row(1, ROW(1, 0), cases[_i][0]);
    const double entries[][5] = {{1, 0, -1, -2, 1}, {0, 0, 0, 1, 1}, {0, 0, 1, 0, 3}};
    for (int i = 0; i < COUNT(entries); i++)
        mnp_copy(
            entries[i], 4,
            mnp_inequalities_append(rows, -INFINITY, entries[i][4], (mnp_row_label){{1, i}, 0}));
    mnp_inequalities_add_auxiliary(rows, 2);
    assert_ok(solve_constrained());
    assert_solution(1e-8, cases[_i][1], 0);
    assert_close(rows->y, cases[_i] + 2, 2, 1e-8);
}
END_TEST

/* The exact solution would be (1, 1e4). The residual is 1, so the second minimises
 * (1e-4 x − 1)² + (growth + r) x², where the regularization r is ε⁴ / (ε² + growth). */
START_TEST(a_weakly_coupled_variable_is_not_thrown_about) {
    start(2);
    add_row(1, ROW(1, 1e-4), 2);
    f.problem.inequalities.upper[0] = 1;
    f.problem.damping_growth = 1e-3;
    assert_ok(solve_constrained());
    assert_solution(1e-4, 1, 1e-4 / (1e-8 + 1e-3 + 1e-8 / 1.1e-3));
}
END_TEST

/* Around the origin, which they all allow. */
static void draw_inequalities(void) {
    for (int32_t i = 0; i < f.problem.variables; i++) {
        f.problem.inequalities.lower[i] = random_between(-1, -0.05);
        f.problem.inequalities.upper[i] = random_between(0.05, 1);
    }
    for (int i = 0; i < 4; i++) {
        double row[MAX_VARIABLES];
        random_fill(row, f.problem.variables, 1);
        add_inequality(row, random_between(-1, -0.05), random_between(0.05, 1), 0);
    }
}

static void draw_problem(uint64_t seed) {
    random_seed(seed);
    start(7);
    draw_metric();
    draw_inequalities();
    add_random_rows(0, 1);
    f.levels[0].b[0] = 0;
    add_random_rows(1, 3);
    f.problem.damping_growth = 1e-3;
}

START_TEST(lower_levels_keep_the_inequalities_and_leave_higher_ones_alone) {
    int limited = 0;
    for (uint64_t seed = 0; seed < 300; seed++) {
        double alone[3], with_others[3], equality = NAN, reference[7];
        draw_problem(seed);
        assert_ok(solve_constrained());
        level_values(1, alone);
        limited += relative_error(alone, f.levels[1].b, 3) > 1e-3;

        draw_problem(seed);
        add_random_rows(2, 2);
        add_random_rows(3, 4);
        random_fill(reference, 7, 3);
        set_reference(reference);
        assert_ok(solve_constrained());
        level_values(0, &equality);
        level_values(1, with_others);
        ck_assert_double_le(fabs(equality), 1e-9);
        assert_close(with_others, alone, 3, 1e-9);

        draw_problem(seed); /* for the bounds as they were given */
        f.problem.settings.feasibility_tolerance = 1e-8;
        ck_assert(mnp_hqp_is_feasible(&f.problem, f.x));
    }
    ck_assert_int_gt(limited, 100);
}
END_TEST

/* x ≥ 2 against x ≤ −1, while y ≥ 1 is the least firm of all and has no part in the conflict. */
START_TEST(the_less_firm_row_yields_and_only_where_the_conflict_is) {
    const int32_t firmness[][2] = {{1, 2}, {2, 1}, {MNP_NEVER_YIELDS, 7}, {1, MNP_NEVER_YIELDS}};
    start(2);
    add_inequality(ROW(1, 0), 2, INFINITY, firmness[_i][0]);
    add_inequality(ROW(1, 0), -INFINITY, -1, firmness[_i][1]);
    add_inequality(ROW(0, 1), 1, INFINITY, 0);
    ck_assert_int_eq(solve_constrained(), MANIP_OUTSIDE_LIMIT);
    assert_solution(1e-6, firmness[_i][0] > firmness[_i][1] ? 2 : -1, 1);
}
END_TEST

/* The minimum of ((2 − x) / 2)² + (x + 1)²: each slack counts against what its row asks for. */
START_TEST(equally_firm_rows_compromise) {
    start(2);
    add_inequality(ROW(1), 2, INFINITY, 0);
    add_inequality(ROW(1), -INFINITY, -1, 0);
    ck_assert_int_eq(solve_constrained(), MANIP_OUTSIDE_LIMIT);
    assert_solution(1e-6, -0.4);
}
END_TEST

/* Two joints are bound to zero, and the first one's torque M₀ · x cannot be. In the metric M only
 * that joint yields, where the least slack would move both. */
START_TEST(in_the_metric_of_the_rows_only_the_saturated_variable_yields) {
    start(2);
    mnp_matrix *M = &f.subspace.Z;
    mnp_matrix_read(f.problem.k, ROW(2, 1, 1, 3), 2, 2, M);
    f.problem.slack_metric = M;
    for (int i = 0; i < 2; i++) {
        f.problem.inequalities.lower[i] = 0;
        f.problem.inequalities.upper[i] = _i; /* which is solved with slack variables, unless 0 */
    }
    add_inequality(ROW(2, 1), -INFINITY, -4, MNP_NEVER_YIELDS);
    ck_assert_int_eq(solve_constrained(), MANIP_OUTSIDE_LIMIT);
    assert_solution(1e-8, -2, 0);
}
END_TEST

START_TEST(an_equality_outranks_an_inequality) {
    start(2);
    add_row(0, ROW(1, 0), 3);
    add_row(1, ROW(1, 1), 5);
    f.problem.inequalities.upper[0] = 1;
    ck_assert_int_eq(solve_constrained(), MANIP_OUTSIDE_LIMIT);
    assert_solution(1e-9, 3, 2);
}
END_TEST

START_TEST(rows_that_never_yield_and_contradict_are_reported) {
    start(1);
    add_inequality(ROW(1), 2, INFINITY, MNP_NEVER_YIELDS);
    add_inequality(ROW(1), -INFINITY, -1, MNP_NEVER_YIELDS);
    ck_assert_int_eq(solve_constrained(), MANIP_OUTSIDE_LIMIT);
    assert_solution(1e-12, 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, auxiliary_variables_make_room, 0, 4);
    tcase_add_checked_fixture(tests, NULL, tear_down);
    tcase_add_test(tests, redundancy_meets_a_level_at_a_bound);
    tcase_add_test(tests, a_weakly_coupled_variable_is_not_thrown_about);
    tcase_add_test(tests, lower_levels_keep_the_inequalities_and_leave_higher_ones_alone);
    tcase_add_loop_test(tests, the_less_firm_row_yields_and_only_where_the_conflict_is, 0, 4);
    tcase_add_test(tests, equally_firm_rows_compromise);
    tcase_add_loop_test(tests, in_the_metric_of_the_rows_only_the_saturated_variable_yields, 0, 2);
    tcase_add_test(tests, an_equality_outranks_an_inequality);
    tcase_add_test(tests, rows_that_never_yield_and_contradict_are_reported);
}
