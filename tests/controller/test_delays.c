/* Commands that act late, and odometry that comes seldom. */
#include "controller/real_robot.h"

static const struct {
    int32_t drive;
    double delay;
} cases[] = {{MANIP_DRIVE_TORQUE, 0.002},
             {MANIP_DRIVE_TORQUE, 0.0155},
             {MANIP_DRIVE_TORQUE, 0.03},
             {MANIP_DRIVE_VELOCITY, 0.034}};

/* e = e₀ (1 + 30 t) exp(−30 t), from the time at which the first command acts. Run by a joint task,
 * and by the user's row, which is given at the reading. */
START_TEST(an_error_obeys_its_equation_after_the_delay) {
    real_robot robot;
    int index = _i % COUNT(cases);
    bool by_row = _i >= COUNT(cases);
    rig *r = real_load(&robot, MANIP_BASE_FIXED, cases[index].drive);
    const double start = 1e-3;
    double largest = 0;
    real_delay(&robot, 0, r->nv, cases[index].delay, 0);
    real_start(&robot);
    manip_task_options task = task_on(-1, MANIP_AXES_ALL);
    task.kind = by_row ? MANIP_TASK_ROWS : MANIP_TASK_JOINTS;
    task.coordinates = (int32_t[]){0};
    task.count = 1;
    rig_add(r, &task);
    while (r->time < 0.4) {
        double error = start - r->q[0];
        double t = fmax(r->time - cases[index].delay, 0);
        largest = fmax(largest, fabs(error / start - (1 + 30 * t) * exp(-30 * t)));
        must(by_row
                 ? manip_controller_set_rows(r->controller, 0, (double[7]){1}, &error, NULL, NULL)
                 : manip_controller_set_joint_target(r->controller, 0, &start, NULL, NULL));
        real_tick(&robot);
    }
    ck_assert_double_le(largest, 0.015); /* what holding a command over a period makes */
    real_free(&robot);
}
END_TEST

/* At 0.25 m/s, 30 ms would be 7.5 mm. */
START_TEST(a_moving_target_is_led) {
    real_robot robot;
    rig *r = real_load(&robot, MANIP_BASE_FIXED, cases[_i].drive);
    real_delay(&robot, 0, r->nv, cases[_i].delay, 0);
    real_start(&robot);
    rig_add_tool(r, MANIP_AXES_ALL);
    circle c = rig_circle(r, 0.08, 2);
    assert_figure("error on the circle, m", real_follow(&robot, &c, 0, 3), 3e-4);
    real_free(&robot);
}
END_TEST

START_TEST(a_turning_target_is_led) {
    real_robot robot;
    rig *r = real_load(&robot, MANIP_BASE_FIXED, MANIP_DRIVE_VELOCITY);
    const double twist[6] = {0, 0, 0, 0, 0, 1};
    double start[16];
    double target[16];
    real_delay(&robot, 0, r->nv, 0.03, 0);
    real_start(&robot);
    rig_add_tool(r, MANIP_AXES_ORIENTATION);
    rig_offset(r, r->tool, 0, 0, 0, start);
    for (;; real_tick(&robot)) {
        must(manip_pose_exp((double[6]){0, 0, 0, 0, 0, r->time}, target));
        must(manip_pose_compose(target, start, target));
        if (r->time > 0.7)
            break;
        must(manip_controller_set_target(r->controller, 0, target, twist, NULL));
    }
    ck_assert_double_le(rig_miss(r, r->tool, target, 3), 1e-4);
    real_free(&robot);
}
END_TEST

/* A prediction from the plan alone would take the held load for motion, and soften the spring. */
START_TEST(an_impedance_keeps_its_stiffness) {
    real_robot robot;
    rig *r = real_load(&robot, MANIP_BASE_FIXED, MANIP_DRIVE_TORQUE);
    double start[16];
    real_delay(&robot, 0, r->nv, 0.008, 0);
    real_start(&robot);
    manip_task_options task = task_on(r->tool, MANIP_AXES_POSITION);
    task.impedance = 1;
    rig_add(r, &task);
    rig_offset(r, r->tool, 0, 0, 0, start);
    rig_push_tool(r, (double[6]){0, 0, -9});
    real_run(&robot, 3);
    ck_assert_double_eq_tol(rig_miss(r, r->tool, start, 0), 0.01, 1e-5);
    real_free(&robot);
}
END_TEST

/* Nine readings in ten are old, by up to 4.7 mm. With and without an observer, on a holonomic base
 * and on a differential drive. */
START_TEST(old_odometry_is_bridged) {
    real_robot robot;
    rig *r = real_load(&robot, MANIP_BASE_PLANAR, MANIP_DRIVE_TORQUE);
    manip_simulator_sensor_options odometry;
    real_delay(&robot, 0, r->nv, 0.002, 0);
    real_delay(&robot, 0, 3, 0.02, 0.08);
    r->options.command_steps = 10;
    r->options.observer_bandwidth = _i % 2 * 100;
    r->options.wheel_radius = r->options.wheel_track = _i >= 2 ? 0.3 : 0;
    real_start(&robot);
    assert_ok(manip_controller_set_base_limits(r->controller, 1, 2, 1, 2));
    assert_ok(manip_simulator_sensor_options_init(&odometry, sizeof odometry));
    odometry.reading_steps = 10;
    odometry.velocity = _i % 2 ? MANIP_SENSOR_VELOCITY_NONE : MANIP_SENSOR_VELOCITY_TRUE;
    assert_ok(manip_simulator_set_sensor(r->simulator, 0, 3, &odometry, NULL));
    rig_add_tool(r, MANIP_AXES_ALL);
    circle c = rig_circle(r, 1, 12);
    assert_figure("error on the circle, m", real_follow(&robot, &c, 0, 4), 1e-4);
    real_free(&robot);
}
END_TEST

START_TEST(bad_delays_are_named) {
    const double bad[] = {-1e-3, NAN, 4.001, 0.01};
    rig r;
    manip_error error = {""};
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.options.base_axes = MANIP_IN_FRAME; /* so the last is bad as x and y differ */
    r.options.delays = (double[10]){bad[_i]};
    ck_assert_int_lt(manip_controller_create(r.model, &r.options, &r.controller, &error), 0);
    ck_assert_ptr_nonnull(strstr(error.message, "delays"));
    rig_free(&r);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, an_error_obeys_its_equation_after_the_delay, 0, 2 * COUNT(cases));
    tcase_add_loop_test(tests, a_moving_target_is_led, 0, COUNT(cases));
    tcase_add_test(tests, a_turning_target_is_led);
    tcase_add_test(tests, an_impedance_keeps_its_stiffness);
    tcase_add_loop_test(tests, old_odometry_is_bridged, 0, 4);
    tcase_add_loop_test(tests, bad_delays_are_named, 0, 4);
}
