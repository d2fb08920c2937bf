/* Joint, torque and task limits in closed loop, on the project's own arm. */
#include "controller/random_runs.h"

START_TEST(random_runs_keep_the_limits) {
    check_random_runs(&arm7, nth_law(_i), nth_law(_i) == MANIP_LAW_ACCELERATION ? 600 : 200, _i);
}
END_TEST

START_TEST(a_start_outside_a_limit_returns) {
    rig r;
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    r.options.law = nth_law(_i);
    r.q[3] = 2.8;
    r.q[6] = -3.2;
    rig_set(&r);
    rig_start(&r);
    rig_add_tool(&r, 63);
    extremes worst = {0};
    ck_assert(rig_tick(&r) & MANIP_OUTSIDE_LIMIT);
    ck_assert(r.v[3] < 0 && r.v[6] > 0);
    while (r.time < 1.5) {
        rig_tick(&r);
        watch(&r, &worst);
    }
    ck_assert(r.q[3] < 2.5 + 1e-6 && r.q[6] > -3 - 1e-6);
    ck_assert_double_le(worst.torque, 1);
    ck_assert_double_le(worst.speed, 1.001);
    ck_assert_int_eq(rig_tick(&r) & MANIP_OUTSIDE_LIMIT, 0);
    rig_free(&r);
}
END_TEST

START_TEST(a_joint_too_fast_to_stop_brakes_with_all_its_torque) {
    rig r;
    uint32_t active[MAX_SIZE];
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    r.q[1] = 2.09;
    r.v[1] = 2;
    rig_set(&r);
    rig_start(&r);
    ck_assert_int_eq(rig_tick(&r), MANIP_LIMITED | MANIP_OUTSIDE_LIMIT);
    ck_assert_double_eq_tol(r.command[1], -120, 1e-6);
    assert_ok(manip_controller_active_limits(r.controller, active));
    ck_assert_uint_eq(active[1], 1U << MANIP_LIMIT_EFFORT | 1U << MANIP_LIMIT_UPPER);
    rig_run(&r, 1);
    ck_assert_double_le(r.q[1], 2.1);
    rig_free(&r);
}
END_TEST

/* The worst error on a circle with the first joint held within ± `range`. */
static double error_within(int32_t law, double range, uint32_t *limits_met) {
    rig r;
    uint32_t active[MAX_SIZE];
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    r.options.law = law;
    rig_start(&r);
    rig_add_tool(&r, 63);
    assert_ok(manip_controller_set_limit(r.controller, MANIP_LIMIT_UPPER, 0, range));
    assert_ok(manip_controller_set_limit(r.controller, MANIP_LIMIT_LOWER, 0, -range));
    circle c = rig_circle(&r, 0.08, 4);
    double error = 0;
    double farthest = 0;
    while (r.time < 3) {
        error = fmax(error, rig_follow(&r, &c, 0, r.time + 1e-4));
        must(manip_controller_active_limits(r.controller, active));
        *limits_met |= active[0];
        farthest = fmax(farthest, fabs(r.q[0]));
    }
    ck_assert_double_le(farthest, range + 1e-5);
    rig_free(&r);
    return error;
}

START_TEST(redundancy_keeps_the_path_at_a_limit) {
    uint32_t met = 0;
    double free_error = error_within(nth_law(_i), 2, &met);
    ck_assert_uint_eq(met, 0);
    assert_figure("error at a limit over that without",
                  error_within(nth_law(_i), 0.002, &met) / free_error, 1.5);
    ck_assert(met & (1U << MANIP_LIMIT_LOWER | 1U << MANIP_LIMIT_UPPER));
}
END_TEST

START_TEST(max_speed_keeps_a_far_approach_slow_and_straight) {
    rig r;
    double target[16];
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.options.law = nth_law(_i);
    rig_start(&r);
    manip_task_options task = task_on(r.tool, 63);
    task.max_speed[0] = 0.5;
    rig_add(&r, &task);
    rig_offset(&r, r.tool, 0.6, 0.8, 0, target);
    assert_ok(manip_controller_set_target(r.controller, 0, target, NULL, NULL));
    double twist[6];
    rig_run(&r, 1.2);
    assert_ok(manip_frame_twist(r.state, r.tool, MANIP_IN_WORLD, twist));
    assert_close(twist, ((double[6]){0.3, 0.4}), 6, 1e-3);
    rig_run(&r, 2);
    ck_assert_double_le(rig_miss(&r, r.tool, target, 0), 1e-5);
    rig_free(&r);
}
END_TEST

/* Nothing but the damping stands between this arm and its singularity. */
START_TEST(an_arm_without_limits_settles_before_an_unreachable_target) {
    rig r;
    double home[16];
    double far[16];
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    r.options.law = nth_law(_i);
    r.options.model_limits = 0;
    rig_start(&r);
    rig_add_tool(&r, _i / 3 ? 7 : 63);
    manip_task_options joints = task_on(-1, 63);
    joints.kind = MANIP_TASK_JOINTS;
    joints.priority = 1;
    if (_i / 6)
        rig_add(&r, &joints);
    rig_offset(&r, r.tool, 0, 0, 0, home);
    rig_offset(&r, r.tool, 1, 0.3, 0, far);
    assert_ok(manip_controller_set_target(r.controller, 0, far, NULL, NULL));
    rig_run(&r, 5);
    ck_assert(rig_tick(&r) & MANIP_DAMPED);
    assert_figure("speed at full stretch, rad/s", norm(r.v, r.nv), 0.01);
    assert_ok(manip_controller_set_target(r.controller, 0, home, NULL, NULL));
    rig_run(&r, 3);
    ck_assert_double_le(rig_miss(&r, r.tool, home, 0), 1e-6);
    rig_free(&r);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, random_runs_keep_the_limits, 0, 3);
    tcase_add_loop_test(tests, a_start_outside_a_limit_returns, 0, 3);
    tcase_add_test(tests, a_joint_too_fast_to_stop_brakes_with_all_its_torque);
    tcase_add_loop_test(tests, redundancy_keeps_the_path_at_a_limit, 0, 3);
    tcase_add_loop_test(tests, max_speed_keeps_a_far_approach_slow_and_straight, 0, 3);
    tcase_add_loop_test(tests, an_arm_without_limits_settles_before_an_unreachable_target, 0, 9);
}
