/* Drives that take positions, and what a robot tells of its ticks and commands. */
#include "controller/real_robot.h"

static rig *start_servoed_arm(real_robot *robot, int32_t law, double lag) {
    rig *r = real_load(robot, MANIP_BASE_FIXED, MANIP_DRIVE_POSITION);
    r->options.law = law;
    r->options.period = 0.002;
    real_delay(robot, 0, r->nv, 0.004, lag);
    real_make_controller(robot);
    rig_limit(r, MANIP_LIMIT_ACCELERATION, 0, r->nv, 10);
    rig_limit(r, MANIP_LIMIT_JERK, 0, r->nv, 500);
    real_make_plant(robot);
    rig_add_tool(r, MANIP_AXES_ALL);
    return r;
}

/* The tool moves at 0.25 m/s, so without its lead it would be 26 mm behind. What is left is the
 * curvature of the joints' paths over the lag. */
START_TEST(a_declared_lag_is_led) {
    real_robot robot;
    rig *r = start_servoed_arm(&robot, nth_law(_i), 0.1);
    circle c = rig_circle(r, 0.08, 2);
    assert_figure("error on the circle, m", real_follow(&robot, &c, 0, 4), 2e-3);
    ck_assert_int_eq(r->flags & MANIP_NOT_FOLLOWING, 0);
    real_free(&robot);
}
END_TEST

START_TEST(an_undeclared_lag_changes_no_command) {
    real_robot robots[2];
    double target[16];
    manip_simulator_servo_options servo;
    assert_ok(manip_simulator_servo_options_init(&servo, sizeof servo));
    servo.lag = 0.15;
    for (int i = 0; i < 2; i++)
        rig_send_tool(start_servoed_arm(&robots[i], nth_law(_i), 0), 0.1, 0.2, 0, target);
    assert_ok(manip_simulator_set_servo(robots[1].rig.simulator, 0, 7, &servo, NULL));
    while (robots[0].rig.time < 2.5) {
        real_tick(&robots[0]);
        real_tick(&robots[1]);
        if (relative_error(robots[0].rig.command, robots[1].rig.command, 7) != 0)
            ck_abort_msg("the commands differ at %g s", robots[0].rig.time);
    }
    ck_assert_double_le(rig_miss(&robots[1].rig, robots[1].rig.tool, target, 0), 1e-5);
    real_free(&robots[0]);
    real_free(&robots[1]);
}
END_TEST

/* Run 0 has one late position drive among torque drives, and run 1 such an arm on a slow base. */
START_TEST(drives_mix) {
    real_robot robot;
    rig *r = real_load(&robot, _i ? MANIP_BASE_PLANAR : MANIP_BASE_FIXED,
                       _i ? MANIP_DRIVE_POSITION : MANIP_DRIVE_TORQUE);
    real_delay(&robot, 0, r->nv, 0.002, _i ? 0.025 : 0);
    real_delay(&robot, 0, _i ? 3 : 1, 0.02, 0.08);
    r->drives[r->base_count] = MANIP_DRIVE_POSITION;
    real_start(&robot);
    rig_add_tool(r, MANIP_AXES_ALL);
    circle c = rig_circle(r, 0.1, 3);
    assert_figure("error on the circle, m", real_follow(&robot, &c, 0, 4), 3e-4);
    ck_assert_int_eq(r->flags, 0);
    real_free(&robot);
}
END_TEST

/* As in a protective stop: the robot stands for two seconds, and then follows again. */
START_TEST(a_robot_that_stops_is_reported_and_waited_for) {
    real_robot robot;
    rig *r = start_servoed_arm(&robot, nth_law(_i), 0.025);
    double target[16];
    double stood[MAX_SIZE];
    double reported = INFINITY;
    memcpy(stood, r->q, sizeof stood);
    rig_send_tool(r, 0, 0.4, 0, target);
    manip_status status = MANIP_OK;
    while (r->time < 2) {
        status = must(manip_controller_step(r->controller, r->state, r->command));
        reported = status & MANIP_NOT_FOLLOWING ? fmin(reported, r->time) : reported;
        r->time += r->options.period;
    }
    ck_assert_double_le(reported, 0.3);
    ck_assert(status & MANIP_NOT_FOLLOWING);
    for (int32_t i = 0; i < r->nv; i++)
        ck_assert_double_le(fabs(r->command[i] - stood[i]), 0.05);
    real_run(&robot, 3);
    ck_assert_int_eq(real_tick(&robot), MANIP_OK);
    ck_assert_double_le(rig_miss(r, r->tool, target, 0), 1e-5);
    real_free(&robot);
}
END_TEST

/* The servo sags by 0.08 rad. That is reported unless the user allows it, and moves no command. */
START_TEST(a_command_does_not_go_after_a_sagging_servo) {
    rig r;
    double start[MAX_SIZE];
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    rig_drive(&r, 0, MANIP_DRIVE_POSITION);
    r.options.following_error = _i ? 0.1 : r.options.following_error;
    rig_start(&r);
    rig_add_tool(&r, MANIP_AXES_ALL);
    memcpy(start, r.q, sizeof start);
    for (int tick = 0; tick < 2000; tick++) {
        r.flags |= must(manip_controller_step(r.controller, r.state, r.command));
        memcpy(r.q, r.command, sizeof r.q);
        r.q[1] += fmin(0.08, 0.001 * tick);
        must(manip_state_set(r.state, r.q, NULL));
    }
    assert_close(r.command, start, r.nv, 1e-9);
    ck_assert_int_eq(r.flags & MANIP_NOT_FOLLOWING, _i ? 0 : MANIP_NOT_FOLLOWING);
    rig_free(&r);
}
END_TEST

START_TEST(a_wrapped_reading_takes_the_turn_of_the_applied_command) {
    const char *text = "<robot name='r'><link name='a'/><link name='b'/><joint name='j' "
                       "type='continuous'><parent link='a'/><child link='b'/></joint></robot>";
    manip_model *model = NULL;
    rig r;
    assert_ok(manip_model_parse(text, (int64_t)strlen(text), NULL, &model, NULL));
    rig_adopt(&r, model, "b");
    rig_drive(&r, 0, MANIP_DRIVE_POSITION);
    rig_start(&r);
    r.q[0] = 2 * M_PI - 0.3;
    rig_set(&r);
    assert_ok(manip_controller_set_applied(r.controller, (double[]){-0.3}, NULL, NULL));
    for (int tick = 0; tick < 10; tick++)
        assert_ok(manip_controller_step(r.controller, r.state, r.command));
    ck_assert_double_eq_tol(r.command[0], -0.3, 1e-12);
    rig_free(&r);
}
END_TEST

START_TEST(the_noise_of_a_resting_joint_starts_no_motion) {
    real_robot robot;
    rig *r = start_servoed_arm(&robot, MANIP_LAW_ACCELERATION, 0);
    random_fill(r->v, r->nv, 0.01);
    rig_set(r);
    assert_ok(manip_controller_step(r->controller, r->state, r->command));
    assert_close(r->command, r->q, r->nv, 1e-15);
    real_free(&robot);
}
END_TEST

/* In run 0 the robot has gone on at its speed for a tick, so it has no acceleration left. In run 1
 * it has stood for a second. */
START_TEST(after_a_gap_the_command_goes_on_from_the_robot) {
    real_robot robot;
    rig *r = start_servoed_arm(&robot, MANIP_LAW_ACCELERATION, 0);
    double target[16];
    double last[MAX_SIZE];
    double v[MAX_SIZE] = {0};
    double h = r->options.period;
    rig_send_tool(r, 0, 0.3, 0, target);
    real_run(&robot, 0.08);
    memcpy(last, r->command, sizeof last);
    real_tick(&robot);
    for (int32_t i = 0; i < r->nv; i++) {
        v[i] = _i ? 0 : (r->command[i] - last[i]) / h;
        last[i] = _i ? r->q[i] : r->command[i] + h * v[i];
    }
    assert_ok(manip_state_set(r->state, r->q, v));
    assert_ok(manip_controller_set_elapsed(r->controller, _i ? 1 : 2 * h));
    must(manip_controller_step(r->controller, r->state, r->command));
    for (int32_t i = 0; i < r->nv; i++)
        ck_assert_double_le(fabs((r->command[i] - last[i]) / h - v[i]) / (h * h), 500);
    real_free(&robot);
}
END_TEST

/* A joint target moves at 1 rad/s. Each tenth tick is lost, and the robot goes on at its speed. */
START_TEST(a_long_tick_moves_the_command_on) {
    rig r;
    double target[MAX_SIZE];
    double largest = 0;
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    rig_drive(&r, 0, MANIP_DRIVE_POSITION);
    rig_start(&r);
    rig_add_joints(&r, 0);
    memcpy(target, r.q, sizeof target);
    r.v[0] = 1;
    for (int tick = 0; tick < 200; tick++) {
        if (tick % 10 == 9)
            continue;
        r.q[0] = target[0] = tick * r.options.period;
        rig_set(&r);
        must(manip_controller_set_joint_target(r.controller, 0, target, r.v, NULL));
        must(manip_controller_set_elapsed(r.controller, (tick % 10 == 0 ? 2 : 1) *
                                                            r.options.period * (tick > 0)));
        must(manip_controller_step(r.controller, r.state, r.command));
        largest = fmax(largest, fabs(r.command[0] - target[0] - r.options.period));
    }
    ck_assert_double_le(largest, 1e-12);
    rig_free(&r);
}
END_TEST

/* The robot's own last position, velocity and acceleration set the next command's jerk. */
START_TEST(a_command_goes_on_from_the_applied_one) {
    real_robot robot;
    rig *r = start_servoed_arm(&robot, nth_law(_i % 3), 0);
    double position[MAX_SIZE];
    double velocity[MAX_SIZE];
    double acceleration[MAX_SIZE];
    double h = r->options.period;
    real_run(&robot, _i < 3 ? 0 : 0.1);
    random_fill(position, r->nv, 0.005);
    random_fill(velocity, r->nv, 0.5);
    random_fill(acceleration, r->nv, 5);
    for (int32_t i = 0; i < r->nv; i++)
        position[i] += r->q[i];
    assert_ok(manip_controller_set_applied(r->controller, position, velocity, acceleration));
    real_step(&robot);
    for (int32_t i = 0; i < r->nv; i++)
        ck_assert_double_le(
            fabs(((r->command[i] - position[i]) / h - velocity[i]) / h - acceleration[i]) / h, 500);
    real_free(&robot);
}
END_TEST

START_TEST(a_base_has_no_position_along_its_own_axes) {
    rig r;
    manip_error error = {""};
    rig_load(&r, &arm7, _i ? MANIP_BASE_FLOATING : MANIP_BASE_PLANAR);
    rig_drive(&r, MANIP_DRIVE_POSITION, MANIP_DRIVE_TORQUE);
    r.options.base_axes = MANIP_IN_FRAME;
    ck_assert_int_eq(manip_controller_create(r.model, &r.options, &r.controller, &error),
                     MANIP_ERROR_ARGUMENT);
    ck_assert_ptr_nonnull(strstr(error.message, manip_model_coordinate_name(r.model, 0)));
    rig_free(&r);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_declared_lag_is_led, 0, 3);
    tcase_add_loop_test(tests, an_undeclared_lag_changes_no_command, 0, 3);
    tcase_add_loop_test(tests, drives_mix, 0, 2);
    tcase_add_loop_test(tests, a_robot_that_stops_is_reported_and_waited_for, 0, 3);
    tcase_add_loop_test(tests, a_command_does_not_go_after_a_sagging_servo, 0, 2);
    tcase_add_test(tests, a_wrapped_reading_takes_the_turn_of_the_applied_command);
    tcase_add_test(tests, the_noise_of_a_resting_joint_starts_no_motion);
    tcase_add_loop_test(tests, after_a_gap_the_command_goes_on_from_the_robot, 0, 2);
    tcase_add_test(tests, a_long_tick_moves_the_command_on);
    tcase_add_loop_test(tests, a_command_goes_on_from_the_applied_one, 0, 6);
    tcase_add_loop_test(tests, a_base_has_no_position_along_its_own_axes, 0, 2);
}
