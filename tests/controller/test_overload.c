/* Joints that cannot hold their load sag, and nothing else is moved to help them. */
#include "controller/random_runs.h"

/* Either the shoulder can give only a part of the torque that holds the arm, or the tool is far too
 * heavy. */
START_TEST(an_overloaded_arm_leaves_its_base_where_it_is) {
    rig r;
    double g[MAX_SIZE];
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.options.law = _i % 2 ? MANIP_LAW_OPSPACE : MANIP_LAW_ACCELERATION;
    rig_start(&r);
    rig_add_tool(&r, 63);
    assert_ok(manip_gravity_forces(r.state, g));
    int level = _i / 2;
    if (level < 3)
        rig_limit(&r, MANIP_LIMIT_EFFORT, 4, 5, (0.9 - 0.2 * level) * fabs(g[4]));
    else
        assert_ok(manip_state_set_payload(r.state, r.tool, 10.0 * (level - 1), NULL, NULL));
    ck_assert(rig_tick(&r) & MANIP_OUTSIDE_LIMIT);
    double fastest = 0, farthest = 0;
    extremes worst = {0};
    while (r.time < 5) {
        rig_tick(&r);
        watch(&r, &worst);
        fastest = fmax(fastest, norm(r.v, 2));
        farthest = fmax(farthest, norm(r.q, 2));
    }
    assert_figure("speed of the base, m/s", fastest, 0.25);
    assert_figure("travel of the base, m", farthest, 0.1);
    ck_assert_double_le(worst.torque, 1);
    rig_free(&r);
}
END_TEST

/* The others keep their plan of no acceleration, so by hybrid dynamics the shoulder falls at
 * (effort − g) / M. */
START_TEST(only_the_overloaded_joint_sags) {
    rig r;
    double g[7], M[49], a[7];
    double expected[7] = {0};
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    rig_start(&r);
    rig_add_joints(&r, 0);
    assert_ok(manip_gravity_forces(r.state, g));
    assert_ok(manip_mass_matrix(r.state, M));
    rig_limit(&r, MANIP_LIMIT_EFFORT, 1, 2, fabs(g[1]) / 2);
    ck_assert_int_eq(manip_controller_step(r.controller, r.state, r.command),
                     MANIP_LIMITED | MANIP_OUTSIDE_LIMIT);
    assert_ok(manip_forward_dynamics(r.state, r.command, a));
    expected[1] = -g[1] / 2 / M[8];
    assert_close(a, expected, 7, 1e-5);
    rig_free(&r);
}
END_TEST

START_TEST(the_base_follows_again_once_the_load_is_gone) {
    rig r;
    double target[16];
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    rig_start(&r);
    rig_limit_base(&r, 1, 2);
    rig_add_tool(&r, 63);
    rig_offset(&r, r.tool, 2, 0, 0, target);
    assert_ok(manip_state_set_payload(r.state, r.tool, 25, NULL, NULL));
    rig_run(&r, 0.2);
    assert_ok(manip_state_clear_payload(r.state, r.tool));
    assert_ok(manip_controller_set_target(r.controller, 0, target, NULL, NULL));
    rig_run(&r, 8);
    ck_assert_double_le(rig_miss(&r, r.tool, target, 0), 1e-5);
    ck_assert_int_eq(rig_tick(&r), 0);
    rig_free(&r);
}
END_TEST

/* The obstacle comes on faster than the joint may retreat. */
START_TEST(a_distance_yields_to_the_joints_limits) {
    rig r;
    double pose[16];
    manip_shape_options ball;
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    r.options.law = nth_law(_i);
    rig_start(&r);
    rig_limit(&r, MANIP_LIMIT_VELOCITY, 0, r.nv, 0.2);
    assert_ok(manip_shape_options_init(&ball, sizeof ball));
    ball.frame = r.tool;
    assert_ok(manip_controller_add_shape(r.controller, &ball, NULL, NULL));
    rig_offset(&r, r.tool, 0, 0, 0, pose);
    extremes worst = {0};
    while (r.time < 0.5) {
        double y = pose[7] + 0.7 - 2 * r.time;
        const double obstacle[7] = {pose[3], y, pose[11], pose[3], y, pose[11], 0.5};
        must(manip_controller_set_obstacles(r.controller, obstacle, (double[]){0, -2, 0}, 1));
        rig_tick(&r);
        watch(&r, &worst);
    }
    ck_assert(r.flags & MANIP_OUTSIDE_LIMIT);
    ck_assert_double_ge(worst.speed, 0.98);
    assert_figure("fraction of a speed limit", worst.speed, 1.02);
    rig_free(&r);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, an_overloaded_arm_leaves_its_base_where_it_is, 0, 10);
    tcase_add_test(tests, only_the_overloaded_joint_sags);
    tcase_add_test(tests, the_base_follows_again_once_the_load_is_gone);
    tcase_add_loop_test(tests, a_distance_yields_to_the_joints_limits, 0, 3);
}
