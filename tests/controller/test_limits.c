/* Limits and distances in closed loop, on the project's own arm. */
#include "controller/random_runs.h"

START_TEST(random_runs_keep_the_limits) {
    check_random_runs(&arm7, _i, _i == MANIP_LAW_ACCELERATION ? 600 : 200, _i);
}
END_TEST

START_TEST(a_start_outside_a_limit_returns) {
    rig r;
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    r.options.law = _i;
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
    double free_error = error_within(_i, 2, &met);
    ck_assert_uint_eq(met, 0);
    assert_figure("error at a limit over that without", error_within(_i, 0.002, &met) / free_error,
                  1.5);
    ck_assert(met & (1U << MANIP_LIMIT_LOWER | 1U << MANIP_LIMIT_UPPER));
}
END_TEST

static void limit_base(rig *r, int32_t limit, double value) {
    for (int32_t i = 0; i < 2; i++)
        assert_ok(manip_controller_set_limit(r->controller, limit, i, value));
}

/* The base is too slow for parts of the circle, and the arm makes up for it. */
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
    double most = _i / 2 ? 0.33 : 0.28;
    limit_base(&r, limit, most);
    circle c = rig_circle(&r, 0.3, 6);
    double error = 0;
    double reached = 0;
    while (r.time < 8) {
        double last[2] = {r.command[0], r.command[1]};
        error = fmax(error, rig_follow(&r, &c, 0, r.time + 1e-4));
        for (int i = 0; i < 2; i++)
            reached = fmax(reached, fabs(_i / 2 ? (r.command[i] - last[i]) / 1e-3 : r.command[i]));
    }
    ck_assert_double_ge(reached, 0.99 * most);
    ck_assert_double_le(reached, most * (1 + 1e-9));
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

/* The shoulder can give only a part of the torque that holds the arm up. A base that may
 * relieve it by accelerating passes 13 m/s. */
START_TEST(an_overloaded_arm_does_not_send_the_base_off) {
    rig r;
    double g[MAX_SIZE];
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.options.law = _i % 2 ? MANIP_LAW_OPSPACE : MANIP_LAW_ACCELERATION;
    rig_start(&r);
    rig_add_tool(&r, 63);
    assert_ok(manip_gravity_forces(r.state, g));
    const double most = (0.9 - 0.2 * (int)(_i / 2)) * fabs(g[4]);
    assert_ok(manip_controller_set_limit(r.controller, MANIP_LIMIT_EFFORT, 4, most));
    double fastest = 0, farthest = 0, torque = 0;
    while (r.time < 4) {
        rig_tick(&r);
        fastest = fmax(fastest, norm(r.v, 2));
        farthest = fmax(farthest, norm(r.q, 2));
        torque = fmax(torque, fabs(r.command[4]));
    }
    assert_figure("speed of the base under an overloaded arm, m/s", fastest, 2);
    assert_figure("travel of the base under an overloaded arm, m", farthest, 2);
    ck_assert_double_le(torque, most);
    rig_free(&r);
}
END_TEST

/* Under the operational-space law the base's command comes from another solve than the torques. */
START_TEST(a_step_keeps_the_speed_limits_on_a_prompt_base) {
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
    assert_figure("joint speed over its limit", worst.speed, 1.05);
    rig_free(&r);
}
END_TEST

static manip_shape_options ball_on(int32_t frame, double radius) {
    manip_shape_options options;
    assert_ok(manip_shape_options_init(&options, sizeof options));
    options.frame = frame;
    options.radius = radius;
    return options;
}

/* A level rod on the tool is sent down through a parallel rod that rises to meet it. */
START_TEST(capsules_keep_their_clearance) {
    rig r;
    double target[16];
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    r.options.law = _i;
    rig_start(&r);
    rig_add_tool(&r, 63);
    manip_shape_options rod = ball_on(r.tool, 0.02);
    rod.start[1] = -0.1;
    rod.end[1] = 0.1;
    assert_ok(manip_controller_add_shape(r.controller, &rod, NULL, NULL));
    rig_offset(&r, r.tool, 0, 0, -0.2, target);
    assert_ok(manip_controller_set_target(r.controller, 0, target, NULL, NULL));
    manip_controller_report report = {.size = sizeof report};
    double least = INFINITY;
    double x = target[3];
    double z = 0;
    while (r.time < 0.9) {
        z = target[11] + 0.02 * r.time;
        const double bar[7] = {x, -0.3, z, x, 0.3, z, 0.03};
        must(manip_controller_set_obstacles(r.controller, bar, (double[]){0, 0, 0.02}, 1));
        rig_tick(&r);
        must(manip_controller_describe(r.controller, &report));
        least = fmin(least, report.smallest_distance);
    }
    rig_offset(&r, r.tool, 0, 0, 0, target);
    ck_assert_double_eq_tol(hypot(target[3] - x, target[11] - z), 0.07, 2e-4);
    ck_assert_double_eq_tol(least, 0.02, 1e-4);
    ck_assert_int_gt(report.active_limits, 0);
    rig_free(&r);
}
END_TEST

/* Without tasks the command is the objective itself. */
START_TEST(repulsion_sums_over_the_obstacles) {
    rig r;
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.options.law = MANIP_LAW_RATE;
    rig_start(&r);
    manip_shape_options point = ball_on(manip_model_find_frame(r.model, "mount"), 0);
    point.repulsion = 0.3;
    assert_ok(manip_controller_add_shape(r.controller, &point, NULL, NULL));
    const double obstacles[] = {0.25, 0,    0, 0.25, 0,    0, 0, /* s / d − 1 = 1 */
                                0,    -0.4, 0, 0,    -0.4, 0, 0, /* 0.25 */
                                0,    0.6,  0, 0,    0.6,  0, 0};
    assert_ok(manip_controller_set_obstacles(r.controller, obstacles, NULL, 3));
    assert_ok(rig_tick(&r));
    assert_close(r.command, ((double[10]){-0.3, 0.075}), 10, 1e-12);
    rig_free(&r);
}
END_TEST

START_TEST(max_speed_keeps_a_far_approach_slow_and_straight) {
    rig r;
    double target[16];
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.options.law = _i;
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
    r.options.law = _i % 3;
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
    tcase_add_loop_test(tests, the_base_does_not_wind_up, 0, 4);
    tcase_add_test(tests, a_blocked_base_does_not_wind_up);
    tcase_add_loop_test(tests, capsules_keep_their_clearance, 0, 3);
    tcase_add_test(tests, repulsion_sums_over_the_obstacles);
    tcase_add_loop_test(tests, max_speed_keeps_a_far_approach_slow_and_straight, 0, 3);
    tcase_add_loop_test(tests, an_arm_without_limits_settles_before_an_unreachable_target, 0, 9);
    tcase_add_loop_test(tests, an_overloaded_arm_does_not_send_the_base_off, 0, 6);
    tcase_add_test(tests, a_step_keeps_the_speed_limits_on_a_prompt_base);
}
