/* A velocity-driven base under a torque-driven arm, where either one saturates. */
#include "controller/random_runs.h"

/* The base is too slow for parts of the circle, and the arm compensates. */
START_TEST(the_base_does_not_wind_up) {
    rig r;
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.options.base_axes = _i % 2;
    r.q[2] = 0.6;
    rig_set(&r);
    rig_start(&r);
    rig_lag_base(&r, 0.05, 1);
    rig_add_tool(&r, 63);
    int32_t limit = _i / 2 ? MANIP_LIMIT_ACCELERATION : MANIP_LIMIT_VELOCITY;
    double maximum = _i / 2 ? 0.33 : 0.28;
    rig_limit(&r, limit, 0, 2, maximum);
    circle c = rig_circle(&r, 0.3, 6);
    double error = 0;
    double reached = 0;
    while (r.time < 8) {
        double last[2] = {r.command[0], r.command[1]};
        error = fmax(error, rig_follow(&r, &c, 0, r.time + 1e-4));
        for (int i = 0; i < 2; i++)
            reached = fmax(reached, fabs(_i / 2 ? (r.command[i] - last[i]) / 1e-3 : r.command[i]));
    }
    ck_assert_double_ge(reached, 0.99 * maximum);
    ck_assert_double_le(reached, maximum * (1 + 1e-9));
    assert_figure("worst error with a limited base, m", error, 3e-4);
    rig_free(&r);
}
END_TEST

START_TEST(a_blocked_base_does_not_wind_up) {
    rig r;
    double target[16];
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    rig_start(&r);
    rig_lag_base(&r, 1e9, 1);
    rig_offset(&r, r.tool, -0.05, 0, 0, target);
    assert_ok(manip_controller_set_target(r.controller, rig_add_tool(&r, 63), target, NULL, NULL));
    rig_run(&r, 5);
    assert_figure("command of a blocked base, m/s", norm(r.command, 2), 1);
    rig_lag_base(&r, 0.05, 1);
    rig_run(&r, 3);
    ck_assert_double_eq_tol(r.q[0], -0.05, 1e-5);
    ck_assert_double_le(rig_miss(&r, r.tool, target, 0), 1e-6);
    rig_free(&r);
}
END_TEST

/* Under the operational-space law the base's command comes from another solve than the torques. */
START_TEST(a_step_keeps_the_speed_limits_on_a_lag_free_base) {
    rig r;
    double target[16];
    extremes worst = {0};
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.options.law = MANIP_LAW_OPSPACE;
    rig_start(&r);
    for (int32_t i = 3; i < r.nv; i++)
        assert_ok(manip_controller_set_limit(r.controller, MANIP_LIMIT_VELOCITY, i, 0.5));
    rig_offset(&r, r.tool, -0.4, 0.3, 0.1, target);
    assert_ok(manip_controller_set_target(r.controller, rig_add_tool(&r, 63), target, NULL, NULL));
    while (r.time < 1) {
        rig_tick(&r);
        watch(&r, &worst);
    }
    ck_assert_double_ge(worst.speed, 0.99);
    assert_figure("joint speed over its limit", worst.speed, 1.02);
    rig_free(&r);
}
END_TEST

/* In the weight it is thousands of times as heavy as a joint, and still obeys its equation. */
START_TEST(a_heavy_base_is_not_singular) {
    rig r;
    double target[16];
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.options.weight = MANIP_WEIGHT_CONSISTENT;
    rig_start(&r);
    manip_task_options task = task_on(manip_model_find_frame(r.model, "mount"), 3);
    rig_offset(&r, task.frame, 0.001, 0, 0, target);
    assert_ok(manip_controller_set_target(r.controller, rig_add(&r, &task), target, NULL, NULL));
    rig_run(&r, 0.1);
    ck_assert_double_eq_tol(r.q[0], 0.001 * (1 - 4 * exp(-3)), 1e-5);
    ck_assert_int_eq(r.flags, 0);
    rig_free(&r);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_base_does_not_wind_up, 0, 4);
    tcase_add_test(tests, a_blocked_base_does_not_wind_up);
    tcase_add_test(tests, a_heavy_base_is_not_singular);
    tcase_add_test(tests, a_step_keeps_the_speed_limits_on_a_lag_free_base);
}
