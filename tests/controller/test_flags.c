/* Nothing is silent: a passed limit and a capped gain are reported in that step. */
#include "controller/random_runs.h"

/* A base whose lag nobody declared takes the arm past its speed limits. */
START_TEST(a_passed_speed_limit_is_flagged) {
    rig r;
    double target[16];
    int passed = 0;
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    rig_start(&r);
    rig_lag_base(&r, 0.05, 1);
    rig_add_tool(&r, 63);
    rig_send_tool(&r, 0.7, 0.7, 0, target);
    while (r.time < 2) {
        extremes now = {0};
        watch(&r, &now);
        manip_status status = rig_tick(&r);
        if (now.speed > 1.02) {
            ck_assert(status & MANIP_OUTSIDE_LIMIT);
            passed++;
        }
    }
    ck_assert_int_gt(passed, 0);
    rig_free(&r);
}
END_TEST

START_TEST(a_servo_that_starts_too_fast_is_flagged) {
    rig r;
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.options.law = nth_law(_i);
    r.v[0] = 1.5;
    rig_set(&r);
    rig_start(&r);
    rig_limit_base(&r, 1, 2);
    ck_assert(rig_tick(&r) & MANIP_OUTSIDE_LIMIT);
    ck_assert_double_eq_tol(r.command[0], 1.5 - 2e-3, 1e-9);
    rig_run(&r, 0.26);
    ck_assert_int_eq(rig_tick(&r) & MANIP_OUTSIDE_LIMIT, 0);
    rig_free(&r);
}
END_TEST

enum {
    DAMPING,
    STIFFNESS,
    RATE_GAIN,
    NULL_SPACE,
    POSTURE_RATE,
    IMPEDANCE,
    FORCE_DAMPING,
    GAIN_COUNT
};

/* Each gain in turn is past the stability of a loop at 1 kHz. */
START_TEST(an_unstable_gain_is_capped_and_flagged) {
    rig r;
    double target[16];
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    r.options.law = _i == RATE_GAIN || _i == POSTURE_RATE ? MANIP_LAW_RATE : MANIP_LAW_ACCELERATION;
    rig_start(&r);
    manip_task_options task = task_on(r.tool, 63);
    manip_objective_options objectives = default_objectives();
    for (int i = 0; i < 6; i++) {
        task.stiffness[i] = _i == DAMPING || _i == STIFFNESS || _i == IMPEDANCE ? 1e6 : 900;
        task.damping[i] = _i == DAMPING || (_i == FORCE_DAMPING && i == 2) ? 2100 : 60;
        task.rate_gain[i] = _i == RATE_GAIN ? 2500 : 10;
    }
    task.impedance = _i == IMPEDANCE;
    task.force_axes = _i == FORCE_DAMPING ? 4 : 0;
    objectives.damping = _i == NULL_SPACE ? 3000 : 10;
    objectives.posture_gain = _i == POSTURE_RATE ? 3000 : 5;
    assert_ok(manip_controller_set_objectives(r.controller, &objectives));
    rig_add(&r, &task);
    rig_send_tool(&r, 0.01, 0.01, 0, target);
    rig_run(&r, 3);
    assert_figure("change of the command in a step, over its limit", run_watched(&r, 0.1).jump,
                  1e-6);
    ck_assert_int_eq(rig_tick(&r), MANIP_LIMITED);
    ck_assert_double_le(rig_miss(&r, r.tool, target, 0), _i == FORCE_DAMPING ? 1e-3 : 1e-5);
    rig_free(&r);
}
END_TEST

START_TEST(the_default_gains_are_not_capped_at_50_hz) {
    rig r;
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    r.options.law = nth_law(_i);
    r.options.period = 0.02;
    rig_start(&r);
    rig_add_tool(&r, 63);
    ck_assert_int_eq(rig_tick(&r), 0);
    rig_free(&r);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_passed_speed_limit_is_flagged);
    tcase_add_loop_test(tests, a_servo_that_starts_too_fast_is_flagged, 0, 3);
    tcase_add_loop_test(tests, an_unstable_gain_is_capped_and_flagged, 0, GAIN_COUNT);
    tcase_add_loop_test(tests, the_default_gains_are_not_capped_at_50_hz, 0, 3);
}
