/* The controller on real robots, with default options wherever a user could do without any. */
#include "controller/continuity_runs.h"
#include "robots/robots.h"

static const rig_robot arms[] = {
    {PANDA, "panda_hand_tcp", {0, -0.4, 0, -2.2, 0, 1.9, 0.8, 0}},
    {IIWA14, "iiwa_link_ee", {0, 0.5, 0, -1.4, 0, 1.1, 0}},
    {UR5, "tool0", {0, -1.3, 1.6, -1.9, -1.57, 0}},
};

START_TEST(a_lagging_base_follows_a_large_circle) {
    rig r;
    rig_load(&r, &arms[_i], MANIP_BASE_PLANAR);
    rig_start(&r);
    rig_lag_base(&r, 0.05, 5);
    rig_add_tool(&r, 63);
    circle c = rig_circle(&r, 1, 20);
    assert_figure("mean error on 1 m in 20 s, m", rig_follow(&r, &c, 2, 21), 1e-5);
    ck_assert_int_eq(r.flags & (MANIP_DAMPED | MANIP_OUTSIDE_LIMIT), 0);
    rig_free(&r);
}
END_TEST

/* A plant that knows nothing of the library's simulator: semi-implicit Euler. */
START_TEST(a_fixed_arm_tracks_on_another_integrator) {
    rig r;
    rig_load(&r, &arms[_i], MANIP_BASE_FIXED);
    rig_start(&r);
    rig_add_tool(&r, 63);
    circle c = rig_circle(&r, 0.08, 4);
    double worst = 0;
    for (int tick = 0; tick < 5000; tick++) {
        double pose[16];
        double twist[6];
        double a[MAX_SIZE];
        circle_at(&c, tick * 1e-3, pose, twist, a);
        worst = fmax(worst, rig_miss(&r, r.tool, pose, 0));
        must(manip_controller_set_target(r.controller, 0, pose, twist, a));
        must(manip_controller_step(r.controller, r.state, r.command));
        must(manip_forward_dynamics(r.state, r.command, a));
        for (int i = 0; i < r.nv; i++) {
            r.v[i] += 1e-3 * a[i];
            r.q[i] += 1e-3 * r.v[i];
        }
        must(manip_state_set(r.state, r.q, r.v));
    }
    assert_figure("worst error on a fixed base, m", worst, 2e-5);
    rig_free(&r);
}
END_TEST

static void load_ur5(rig *r) {
    rig_load(r, &arms[2], MANIP_BASE_FIXED);
}

START_TEST(the_ur5_passes_its_wrist_singularity) {
    check_wrist_singularity(load_ur5, _i);
}
END_TEST

START_TEST(the_ur5_rests_before_an_unreachable_target_and_recovers) {
    check_unreachable_target(load_ur5, _i);
}
END_TEST

START_TEST(the_command_is_continuous_into_limits_and_the_singularity) {
    check_continuity(load_ur5, _i);
}
END_TEST

START_TEST(random_runs_keep_the_limits) {
    check_random_runs(&arms[_i], MANIP_LAW_ACCELERATION, 30, _i);
}
END_TEST

static int32_t add_ball(rig *r, int32_t frame, double radius) {
    manip_shape_options options;
    int32_t shape = -1;
    assert_ok(manip_shape_options_init(&options, sizeof options));
    options.frame = frame;
    options.radius = radius;
    assert_ok(manip_controller_add_shape(r->controller, &options, &shape, NULL));
    return shape;
}

static void set_joint(rig *r, const char *name, double position) {
    for (int32_t i = 0; i < r->nv; i++)
        if (strcmp(manip_model_coordinate_name(r->model, i), name) == 0)
            r->q[i] = position;
    rig_set(r);
}

START_TEST(baxters_hands_stop_at_the_least_distance) {
    rig r;
    rig_load(&r, &(rig_robot){BAXTER, "left_gripper", {0}}, MANIP_BASE_FIXED);
    const char *joints[] = {"left_s0",  "left_s1",  "left_e1",  "left_w1",
                            "right_s0", "right_s1", "right_e1", "right_w1"};
    const double posture[] = {-0.7, -0.6, 1.3, 0.8, 0.7, -0.6, 1.3, 0.8};
    for (int i = 0; i < COUNT(joints); i++)
        set_joint(&r, joints[i], posture[i]);
    r.options.law = nth_law(_i);
    rig_start(&r);
    const int32_t hands[2] = {r.tool, manip_model_find_frame(r.model, "right_gripper")};
    double poses[2][16];
    for (int i = 0; i < 2; i++) {
        manip_task_options task = task_on(hands[i], 7);
        task.max_speed[0] = 0.5;
        rig_offset(&r, hands[1 - i], 0, 0, 0, poses[i]);
        assert_ok(
            manip_controller_set_target(r.controller, rig_add(&r, &task), poses[i], NULL, NULL));
        add_ball(&r, hands[i], 0.06);
    }
    assert_ok(manip_controller_keep_apart(r.controller, 0, 1, 0.05, NULL));
    double minimum = INFINITY;
    while (r.time < 2) {
        rig_tick(&r);
        must(manip_frame_pose(r.state, hands[1], poses[1]));
        minimum = fmin(minimum, rig_miss(&r, hands[0], poses[1], 0) - 0.12);
    }
    assert_figure("from the least distance, m", fabs(minimum - 0.05), 1e-6);
    rig_free(&r);
}
END_TEST

/* The PR2's file gives its shoulders too little effort to hold its arms. */
START_TEST(the_pr2s_torso_is_not_thrown_to_help_its_arms) {
    rig r;
    rig_load(&r, &(rig_robot){PR2, "torso_lift_link", {0}}, MANIP_BASE_FIXED);
    assert_ok(manip_configuration_neutral(r.model, r.q));
    set_joint(&r, "torso_lift_joint", 0.2);
    r.options.period = 0.002;
    rig_start(&r);
    int32_t torso = manip_model_find_coordinate(r.model, "torso_lift_joint");
    double fastest = 0;
    while (r.time < 1) {
        rig_tick(&r);
        fastest = fmax(fastest, fabs(r.v[torso]));
    }
    ck_assert(r.flags & MANIP_OUTSIDE_LIMIT);
    assert_figure("fraction of the torso's speed limit",
                  fastest / limit_of(&r, MANIP_LIMIT_VELOCITY, torso), 1);
    rig_free(&r);
}
END_TEST

/* Its elbow can pass the stretched pose, beyond which a joint limit would trap it. */
START_TEST(the_panda_returns_from_full_stretch_on_its_own_branch) {
    rig r;
    double home[16];
    double far[16];
    rig_load(&r, &arms[0], MANIP_BASE_FIXED);
    r.options.law = nth_law(_i);
    r.options.period = 0.002;
    rig_start(&r);
    rig_add_tool(&r, 63);
    rig_offset(&r, r.tool, 0, 0, 0, home);
    rig_send_tool(&r, _i / 3 ? 1 : 0.6, 0, 0, far);
    rig_run(&r, 5);
    assert_ok(manip_controller_set_target(r.controller, 0, home, NULL, NULL));
    rig_run(&r, 5);
    assert_figure("miss, m", rig_miss(&r, r.tool, home, 0), 1e-5);
    rig_free(&r);
}
END_TEST

static const rig_robot stretch = {STRETCH3, "link_grasp_center", {0}};

/* Beyond the telescope's reach on the arm's side, and on the other side. */
START_TEST(stretch_reaches_sideways_without_sliding) {
    rig r;
    double target[16];
    double slip = 0;
    rig_load(&r, &stretch, MANIP_BASE_PLANAR);
    set_joint(&r, "joint_lift", 0.6);
    r.options.law = nth_law(_i);
    r.options.period = 0.004;
    r.options.base_axes = MANIP_IN_FRAME;
    r.options.wheel_radius = 0.051;
    r.options.wheel_track = 0.315;
    rig_start(&r);
    manip_task_options task = task_on(r.tool, 7);
    task.max_speed[0] = 0.3;
    rig_add(&r, &task);
    rig_offset(&r, r.tool, 0, _i / 3 ? 1.5 : -1, 0.1, target);
    assert_ok(manip_controller_set_target(r.controller, 0, target, NULL, NULL));
    while (r.time < 12) {
        double wheels[2];
        rig_tick(&r);
        must(manip_controller_wheel_speeds(r.controller, wheels));
        slip = fmax(slip, fabs(r.command[1]) + fabs(cos(r.q[2]) * r.v[1] - sin(r.q[2]) * r.v[0]));
        slip = fmax(slip, fabs(0.051 * (wheels[0] + wheels[1]) / 2 - r.command[0]));
        slip = fmax(slip, fabs(0.051 * (wheels[1] - wheels[0]) / 0.315 - r.command[2]));
    }
    assert_figure("miss, m", rig_miss(&r, r.tool, target, 0), 1e-4);
    assert_figure("slip, m/s", slip, 1e-9);
    rig_free(&r);
}
END_TEST

void add_tests(TCase *tests) {
    for (int i = 0; i < COUNT(arms); i++) {
        if (!arms[i].path)
            continue;
        tcase_add_loop_test(tests, a_lagging_base_follows_a_large_circle, i, i + 1);
        tcase_add_loop_test(tests, a_fixed_arm_tracks_on_another_integrator, i, i + 1);
        tcase_add_loop_test(tests, random_runs_keep_the_limits, i, i + 1);
    }
    tcase_add_loop_test(tests, the_ur5_passes_its_wrist_singularity, 0, 6);
    tcase_add_loop_test(tests, the_ur5_rests_before_an_unreachable_target_and_recovers, 0, 6);
    tcase_add_loop_test(tests, the_command_is_continuous_into_limits_and_the_singularity, 0, 3);
    tcase_add_loop_test(tests, baxters_hands_stop_at_the_least_distance, 0, 3);
    tcase_add_test(tests, the_pr2s_torso_is_not_thrown_to_help_its_arms);
    tcase_add_loop_test(tests, the_panda_returns_from_full_stretch_on_its_own_branch, 0, 6);
    if (stretch.path)
        tcase_add_loop_test(tests, stretch_reaches_sideways_without_sliding, 0, 6);
}
