/* Loops behind limits that saturate: they brake in time, and leave higher tasks alone. */
#include "controller/random_runs.h"

START_TEST(a_step_behind_acceleration_limits_does_not_overshoot) {
    rig r;
    double target[16];
    double pose[16];
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    r.options.law = nth_law(_i);
    rig_start(&r);
    rig_limit(&r, MANIP_LIMIT_ACCELERATION, 0, r.nv, _i / 3 ? 2 : 10);
    rig_add_tool(&r, 63);
    rig_send_tool(&r, 0, 0.3, 0, target);
    double overshoot = 0;
    while (r.time < 4) {
        rig_tick(&r);
        must(manip_frame_pose(r.state, r.tool, pose));
        overshoot = fmax(overshoot, pose[7] - target[7]);
    }
    assert_figure("overshoot, m", overshoot, 1e-3);
    ck_assert_double_le(rig_miss(&r, r.tool, target, 0), 1e-5);
    rig_free(&r);
}
END_TEST

/* The step that the limits just allow at first is still the linear one, e₀ (1 + 30 t) exp(−30 t).
 */
START_TEST(a_step_that_never_saturates_keeps_its_equation) {
    rig r;
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    r.options.period = 1e-4;
    rig_start(&r);
    rig_limit(&r, MANIP_LIMIT_ACCELERATION, 0, r.nv, 9.1);
    double target[7];
    memcpy(target, r.q, sizeof target);
    target[2] += 0.01;
    assert_ok(
        manip_controller_set_joint_target(r.controller, rig_add_joints(&r, 0), target, NULL, NULL));
    rig_run(&r, 0.1);
    ck_assert_double_eq_tol(target[2] - r.q[2], 0.01 * 4 * exp(-3), 2e-5);
    ck_assert_int_eq(r.flags, 0);
    rig_free(&r);
}
END_TEST

/* With and without a declared lag. */
START_TEST(a_slow_base_comes_to_rest_at_a_far_target) {
    const double lags[10] = {0.1, 0.1, 0.1};
    rig r;
    double target[16];
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.options.law = nth_law(_i);
    r.options.period = 0.002;
    r.options.lags = _i / 3 ? lags : NULL;
    rig_start(&r);
    rig_lag_base(&r, _i / 3 ? 0.1 : 0, 1);
    rig_limit_base(&r, 1, 1);
    rig_add_tool(&r, 63);
    assert_ok(manip_pose_from_rpy((double[]){-1.5, 2, 1}, (double[]){-0.5, 2, -2.3}, target));
    assert_ok(manip_controller_set_target(r.controller, 0, target, NULL, NULL));
    rig_run(&r, 15);
    assert_figure("speed after 15 s", norm(r.v, r.nv), 0.01);
    ck_assert_double_le(rig_miss(&r, r.tool, target, 0), 1e-4);
    rig_free(&r);
}
END_TEST

/* The second target lies beyond the range of two joints, and the base is slow to stop. */
START_TEST(a_lower_priority_does_not_move_a_resting_tool) {
    const double lags[10] = {0.05, 0.05, 0.05};
    const double joints[7] = {1.5, -0.3, 1.4, 2.7, 0.3, 2.4, 1.7};
    rig r;
    double start[16];
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.options.law = nth_law(_i);
    r.options.lags = lags;
    rig_start(&r);
    rig_lag_base(&r, 0.05, 1);
    rig_limit_base(&r, 1, _i / 3 ? 0.5 : 2);
    rig_add_tool(&r, 63);
    rig_offset(&r, r.tool, 0, 0, 0, start);
    assert_ok(
        manip_controller_set_joint_target(r.controller, rig_add_joints(&r, 1), joints, NULL, NULL));
    double moved = 0;
    while (r.time < 6) {
        rig_tick(&r);
        moved = fmax(moved, rig_miss(&r, r.tool, start, 0));
    }
    ck_assert_double_ge(norm(r.q, 3), 0.5);
    assert_figure("motion of the tool, m", moved, 2e-3);
    rig_free(&r);
}
END_TEST

/* The base lags twice as long as the controller was told, and a second task moves it. */
START_TEST(a_base_comes_to_rest_with_half_of_its_lag_declared) {
    const double lags[10] = {0.05, 0.05, 0.05};
    rig r;
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.options.lags = lags;
    rig_start(&r);
    rig_lag_base(&r, 0.1, 1);
    rig_limit_base(&r, 0.8, 1.5);
    rig_add_tool(&r, 63);
    manip_task_options base = task_on(-1, 63);
    base.kind = MANIP_TASK_JOINTS;
    base.coordinates = (const int32_t[]){0, 1, 2};
    base.count = 3;
    base.priority = 1;
    assert_ok(manip_controller_set_joint_target(r.controller, rig_add(&r, &base),
                                                (double[]){0.15, 0.25, 0.5}, NULL, NULL));
    rig_run(&r, 19);
    double fastest = 0;
    while (r.time < 20) {
        rig_tick(&r);
        fastest = fmax(fastest, norm(r.v, r.nv));
    }
    assert_figure("speed after 20 s", fastest, 0.01);
    ck_assert_double_eq_tol(r.q[2], 0.5, 1e-3);
    rig_free(&r);
}
END_TEST

START_TEST(a_passive_joint_does_not_take_the_others_past_their_limits) {
    rig r;
    double target[16];
    double offset[3];
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    rig_drive(&r, MANIP_DRIVE_TORQUE, MANIP_DRIVE_TORQUE);
    r.drives[2] = MANIP_DRIVE_PASSIVE;
    rig_start(&r);
    rig_limit(&r, MANIP_LIMIT_VELOCITY, 2, 3, INFINITY);
    rig_limit(&r, MANIP_LIMIT_UPPER, 2, 3, INFINITY);
    rig_limit(&r, MANIP_LIMIT_LOWER, 2, 3, -INFINITY);
    rig_add_tool(&r, 7);
    random_seed((uint64_t)_i);
    random_fill(offset, 3, 0.2);
    rig_send_tool(&r, offset[0], offset[1], offset[2], target);
    extremes worst = run_watched(&r, 4);
    assert_figure("past a position limit, rad", worst.position, 2e-3);
    assert_figure("fraction of a speed limit", worst.speed, 1.02);
    rig_free(&r);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_step_behind_acceleration_limits_does_not_overshoot, 0, 6);
    tcase_add_test(tests, a_step_that_never_saturates_keeps_its_equation);
    tcase_add_loop_test(tests, a_slow_base_comes_to_rest_at_a_far_target, 0, 6);
    tcase_add_loop_test(tests, a_lower_priority_does_not_move_a_resting_tool, 0, 6);
    tcase_add_test(tests, a_base_comes_to_rest_with_half_of_its_lag_declared);
    tcase_add_loop_test(tests, a_passive_joint_does_not_take_the_others_past_their_limits, 0, 4);
}
