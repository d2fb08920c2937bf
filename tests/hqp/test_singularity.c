/* Damping, attenuation and the rank-change ramp, against the equations of the manual. */
#include "hqp/fixture.h"

/* The minimum of (σ z − b)² + λ² (z − target)². */
static double damped(double sigma, double threshold, double growth, double b, double target) {
    double depth = fmax(0, 1 - sigma * sigma / (threshold * threshold));
    double lambda_squared = depth * depth * (threshold * threshold + growth * fabs(b));
    return (sigma * b + lambda_squared * target) / (sigma * sigma + lambda_squared);
}

START_TEST(only_the_weak_direction_is_damped_toward_its_target) {
    const double sigmas[] = {1e-6, 0.004, 0.00999, 0.01001, 0.5};
    start(2);
    add_row(1, ROW(1, 0), 2);
    add_row(1, ROW(0, sigmas[_i]), -0.3);
    f.problem.damping_target = ROW(1, 1);
    f.problem.damping_target_scale = -5;
    f.problem.damping_growth = 0.001;
    ck_assert_int_eq(solve(), sigmas[_i] < 0.01 ? MANIP_DAMPED : MANIP_OK);
    assert_solution(1e-12, 2, damped(sigmas[_i], 0.01, 0.001, -0.3, -5));
}
END_TEST

START_TEST(travel_widens_the_threshold_and_the_typical_value_scales_it) {
    start(1);
    add_row(1, ROW(0.05), 1);
    assert_ok(solve());
    f.levels[1].squared_travel = 0.04 * 0.04;
    ck_assert_int_eq(solve(), MANIP_DAMPED);
    assert_solution(1e-12, damped(0.05, 0.2, 0, 1, 0));
    f.levels[1].typical_singular_value = 0.2;
    assert_ok(solve());
    assert_solution(1e-12, 20);
}
END_TEST

/* The singular row has σ = 0.005 and involves the first two variables. Its null space is followed
 * by (σ / ε)² = 1/4, and the third variable in full. */
START_TEST(lower_levels_are_attenuated_and_leave_the_singular_one_alone) {
    start(3);
    add_row(1, ROW(0.003, 0.004, 0), 0);
    if (_i % 2) {
        set_reference(ROW(4, -3, 1));
    } else {
        add_row(2, ROW(1, 0, 0), 4);
        add_row(2, ROW(0, 0, 1), 1);
    }
    ck_assert_int_eq(solve(), MANIP_DAMPED);
    assert_solution(1e-12, 1, -0.75, 1);
}
END_TEST

/* One solve in a sequence, with level 1 of the rank 2 or 1. */
static mnp_rank_ramp solve_with_ramp(mnp_rank_ramp last, double entry) {
    double last_x[MAX_VARIABLES], scratch[MAX_VARIABLES];
    mnp_copy(f.x, 2, last_x);
    mnp_row(&f.levels[1].A, 1)[1] = entry;
    set_reference(ROW(0, 8));
    factor();
    mnp_rank_ramp ramp = mnp_rank_ramp_next(&f.problem, f.cascade.levels, last);
    mnp_rank_ramp_apply(&f.problem, f.cascade.levels, ramp, last_x, scratch);
    mnp_hqp_solve(&f.cascade, f.x);
    mnp_rank_ramp_remember(&f.problem, f.cascade.levels);
    return ramp;
}

START_TEST(a_lost_rank_is_taken_up_gradually) {
    const double expected[] = {1, 2.75, 5.375, 8, 8};
    start(2);
    add_row(1, ROW(1, 0), 1);
    add_row(1, ROW(0, 1), 0);
    mnp_rank_ramp ramp = solve_with_ramp((mnp_rank_ramp){.fraction = 1}, 1);
    assert_solution(1e-12, 1, 0);
    for (int i = 0; i < COUNT(expected); i++) {
        ramp = solve_with_ramp(ramp, 0);
        assert_solution(1e-12, 1, expected[i]);
    }
    ramp = solve_with_ramp(solve_with_ramp(ramp, 1), 0);
    ck_assert_double_eq(ramp.fraction, 0.125);
    ck_assert_double_eq(solve_with_ramp(ramp, 1).fraction, 1);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, NULL, tear_down);
    tcase_add_loop_test(tests, only_the_weak_direction_is_damped_toward_its_target, 0, 5);
    tcase_add_test(tests, travel_widens_the_threshold_and_the_typical_value_scales_it);
    tcase_add_loop_test(tests, lower_levels_are_attenuated_and_leave_the_singular_one_alone, 0, 2);
    tcase_add_test(tests, a_lost_rank_is_taken_up_gradually);
}
