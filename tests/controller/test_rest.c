/* The null-space reference has a resting point that can be reached, and so has every task. */
#include "controller/closed_loop.h"

/* The task goes at rest or at full speed. Only a posture of the user's brings the base back. */
START_TEST(a_base_stays_where_its_task_ends) {
    const bool is_moving = _i / 3 == 1, has_home = _i / 3 == 2;
    rig r;
    double target[16];
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.options.law = nth_law(_i);
    r.options.period = 0.002;
    rig_start(&r);
    rig_limit_base(&r, 1, 2);
    if (has_home)
        assert_ok(manip_controller_set_posture(r.controller, r.q, NULL, NULL));
    rig_add_tool(&r, 63);
    rig_send_tool(&r, 3, 0, 0, target);
    rig_run(&r, is_moving ? 1.5 : 8);
    const double x = r.q[0], v = r.v[0];
    ck_assert_double_ge(is_moving ? v : x, is_moving ? 0.5 : 2.9);
    assert_ok(manip_controller_enable_task(r.controller, 0, 0));
    double farthest = x;
    for (double end = r.time + 8; r.time < end; rig_tick(&r))
        farthest = fmax(farthest, r.q[0]);
    ck_assert_double_le(farthest - x, v * v / 4 + 0.2 * fabs(v) + 1e-3);
    ck_assert_double_eq_tol(r.q[0], has_home ? 0 : farthest, 1e-3);
    rig_free(&r);
}
END_TEST

/* The tool is at each bearing in turn, beside the axle too. The target moves a little in every
 * step, so nothing can settle. */
START_TEST(a_differential_drive_does_not_turn_for_ever) {
    rig r;
    double target[16];
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.q[3] = -2.8 + 0.38 * _i;
    rig_set(&r);
    r.options.period = 0.004;
    r.options.base_axes = MANIP_IN_FRAME;
    r.options.wheel_radius = 0.1;
    r.options.wheel_track = 0.5;
    rig_start(&r);
    rig_limit_base(&r, 1, 2);
    rig_add_tool(&r, 7);
    rig_offset(&r, r.tool, 0.5, -0.5, 0, target);
    while (r.time < 20) {
        target[11] += 1e-9;
        must(manip_controller_set_target(r.controller, 0, target, NULL, NULL));
        rig_tick(&r);
    }
    ck_assert_double_le(rig_miss(&r, r.tool, target, 0), 1e-4);
    assert_figure("speed of the base after 20 s", norm(r.v, 3), 0.01);
    rig_free(&r);
}
END_TEST

/* Upright, no motion lowers the tool to first order. The target jumps, or sinks slowly. */
START_TEST(an_exact_singularity_is_left) {
    rig r;
    double target[16];
    rig_load(&r, &(rig_robot){ARM7, "tool", {0}}, MANIP_BASE_FIXED);
    r.options.law = nth_law(_i);
    rig_start(&r);
    rig_add_tool(&r, 63);
    rig_offset(&r, r.tool, 0, 0, 0, target);
    const double height = target[11];
    while (r.time < 6) {
        target[11] = height - fmin(0.15, _i / 3 ? 0.03 * r.time : 1);
        must(manip_controller_set_target(r.controller, 0, target, NULL, NULL));
        rig_tick(&r);
    }
    ck_assert_double_le(rig_miss(&r, r.tool, target, 0), 1e-4);
    rig_free(&r);
}
END_TEST

/* The controller sees the first joint, or the base's yaw, within ±π. */
START_TEST(a_wrapped_reading_counts_its_turns) {
    const int32_t joint = _i / 3 ? 2 : 3;
    manip_builder *builder = NULL;
    manip_model *model = NULL;
    manip_state *seen = NULL;
    rig r;
    assert_ok(manip_builder_load(ARM7, &builder, NULL));
    assert_ok(manip_builder_set_limits(builder, "joint1", -INFINITY, INFINITY, 4, 120, NULL));
    const manip_model_options options = {.size = sizeof options, .base = MANIP_BASE_PLANAR};
    assert_ok(manip_builder_compile(builder, &options, &model, NULL));
    manip_builder_free(builder);
    rig_adopt(&r, model, "tool");
    r.options.law = nth_law(_i);
    rig_start(&r);
    rig_limit_base(&r, 4, 10);
    manip_task_options task = task_on(-1, 63);
    task.kind = MANIP_TASK_JOINTS;
    task.coordinates = &joint;
    task.count = 1;
    assert_ok(manip_controller_set_joint_target(r.controller, rig_add(&r, &task),
                                                (double[]){4 * M_PI}, NULL, NULL));
    assert_ok(manip_state_create(model, NULL, &seen, NULL));
    for (int k = 0; k < 9000; k++) {
        r.q[joint] = remainder(r.q[joint], 2 * M_PI);
        must(manip_state_set(seen, r.q, r.v));
        must(manip_controller_step(r.controller, seen, r.command));
        must(manip_simulator_step(r.simulator, r.state, r.command));
        must(manip_state_get(r.state, r.q, r.v));
    }
    ck_assert_double_eq_tol(r.q[joint], 4 * M_PI, 1e-6);
    manip_state_free(seen);
    rig_free(&r);
}
END_TEST

/* Something keeps the elbow moving, as a flat residual does. The task settles and says so, and goes
 * on once the limit that blocked it is lifted. */
START_TEST(a_stalled_task_settles_and_tries_again) {
    const int32_t joint = 0;
    rig r;
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    r.options.law = nth_law(_i);
    r.options.period = 0.002;
    rig_start(&r);
    rig_limit(&r, MANIP_LIMIT_UPPER, 0, 1, 0.5);
    manip_task_options task = task_on(-1, 63);
    task.kind = MANIP_TASK_JOINTS;
    task.coordinates = &joint;
    task.count = 1;
    assert_ok(manip_controller_set_joint_target(r.controller, rig_add(&r, &task), (double[]){1},
                                                NULL, NULL));
    assert_ok(manip_controller_set_null_velocity(r.controller, (double[7]){0, 0, 0.05}, NULL));
    manip_objective_options objectives = default_objectives();
    objectives.posture_gain = 0;
    assert_ok(manip_controller_set_objectives(r.controller, &objectives));
    rig_run(&r, 5);
    ck_assert_int_eq(r.flags & MANIP_UNREACHED, 0);
    rig_run(&r, 5);
    ck_assert(rig_tick(&r) & MANIP_UNREACHED);
    ck_assert_double_eq_tol(r.q[0], 0.5, 1e-5);
    ck_assert_double_eq_tol(r.v[2], 0.05, 1e-3);
    rig_limit(&r, MANIP_LIMIT_UPPER, 0, 1, 2);
    rig_run(&r, 3);
    ck_assert_int_eq(rig_tick(&r), 0);
    ck_assert_double_eq_tol(r.q[0], 1, 1e-5);
    rig_free(&r);
}
END_TEST

/* A hand moves the tool about for longer than a stall lasts. The spring still ends at its target.
 */
START_TEST(an_impedance_that_is_pushed_does_not_settle) {
    rig r;
    double start[16];
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    r.options.period = 0.002;
    rig_start(&r);
    manip_task_options task = task_on(r.tool, 63);
    task.impedance = 1;
    memcpy(task.stiffness, (double[]){300, 300, 300, 10, 10, 10}, sizeof task.stiffness);
    rig_add(&r, &task);
    rig_offset(&r, r.tool, 0, 0, 0, start);
    while (r.time < 20) {
        rig_push_tool(&r, (double[6]){-15, 10 * sin(2 * r.time), 10});
        rig_tick(&r);
    }
    rig_push_tool(&r, NULL);
    rig_run(&r, 4);
    ck_assert_int_eq(r.flags & MANIP_UNREACHED, 0);
    ck_assert_double_le(rig_miss(&r, r.tool, start, 0), 1e-5);
    rig_free(&r);
}
END_TEST

/* A hand shakes the tool so hard that limits act. That is no ringing of the loop's, so the spring
 * still holds a steady force at about f / K. */
START_TEST(an_impedance_that_is_shaken_keeps_its_stiffness) {
    const double force = 10, stiffness = 300;
    rig r;
    double start[16];
    double pose[16];
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    r.options.period = 0.002;
    rig_start(&r);
    manip_task_options task = task_on(r.tool, 63);
    task.impedance = 1;
    for (int i = 0; i < 6; i++)
        task.stiffness[i] = i < 3 ? stiffness : 10;
    rig_add(&r, &task);
    rig_offset(&r, r.tool, 0, 0, 0, start);
    double sag = 0;
    while (r.time < 12) {
        rig_push_tool(&r, (double[6]){0, 25 * sin(3 * M_PI * r.time), -force});
        rig_tick(&r);
        must(manip_frame_pose(r.state, r.tool, pose));
        sag += r.time > 10 ? (start[11] - pose[11]) * r.options.period / 2 : 0;
    }
    ck_assert(r.flags & MANIP_LIMITED);
    ck_assert_double_eq_tol(sag, force / stiffness, 0.1 * force / stiffness);
    rig_free(&r);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_base_stays_where_its_task_ends, 0, 9);
    tcase_add_loop_test(tests, a_differential_drive_does_not_turn_for_ever, 0, 15);
    tcase_add_loop_test(tests, an_exact_singularity_is_left, 0, 6);
    tcase_add_loop_test(tests, a_wrapped_reading_counts_its_turns, 0, 6);
    tcase_add_loop_test(tests, a_stalled_task_settles_and_tries_again, 0, 3);
    tcase_add_test(tests, an_impedance_that_is_pushed_does_not_settle);
    tcase_add_test(tests, an_impedance_that_is_shaken_keeps_its_stiffness);
}
