/* Impedance and force control in closed loop. */
#include "controller/random_runs.h"

/* Critical damping of every mode: the spring's energy rises to its final value and never above. */
START_TEST(an_impedance_is_a_spring_in_newtons_a_metre) {
    const double wrench[6] = {3, -4, 5, 0.1, 0.2, -0.1};
    rig r;
    rig_load(&r, &arm7, nth_base(_i / 2));
    r.options.law = _i % 2 ? MANIP_LAW_OPSPACE : MANIP_LAW_ACCELERATION;
    rig_start(&r);
    manip_task_options task = task_on(r.tool, 63);
    task.impedance = 1;
    memcpy(task.stiffness, (double[]){500, 1000, 2000, 30, 40, 20}, sizeof task.stiffness);
    rig_add(&r, &task);
    rig_push_tool(&r, wrench);
    double error[6] = {0};
    double energy = 0;
    double peak = 0;
    while (r.time < 3) {
        rig_tick(&r);
        must(manip_controller_task_error(r.controller, 0, error));
        energy = 0;
        for (int i = 0; i < 6; i++)
            energy += task.stiffness[i] * error[i] * error[i];
        peak = fmax(peak, energy);
    }
    /* The operational-space torques count on a small acceleration that the base does not make. */
    for (int i = 0; i < 6; i++)
        ck_assert_double_eq_tol(task.stiffness[i] * error[i], -wrench[i], _i == 3 ? 1e-3 : 1e-4);
    assert_figure("overshoot of the spring's energy", peak / energy - 1, 0.02);
    rig_free(&r);
}
END_TEST

/* The plant carries half a kilogram that the controller does not know of. */
START_TEST(force_and_motion_share_a_task) {
    rig r;
    manip_state *belief = NULL;
    double table[16];
    double measured[6] = {0};
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.options.law = nth_law(_i);
    if (_i == 3)
        rig_drive(&r, MANIP_DRIVE_VELOCITY, MANIP_DRIVE_VELOCITY);
    rig_start(&r);
    manip_task_options task = task_on(r.tool, 63);
    task.force_axes = 4;
    task.in = nth_law(_i) == MANIP_LAW_OPSPACE;
    rig_add(&r, &task);
    manip_surface_options surface;
    assert_ok(manip_surface_options_init(&surface, sizeof surface));
    circle c = rig_circle(&r, 0.1, 8);
    assert_ok(manip_pose_exp((double[6]){0, 0, c.start[11] - 0.005}, table));
    surface.pose = table;
    surface.damping = 50;
    assert_ok(manip_simulator_add_surface(r.simulator, &surface, NULL));
    assert_ok(manip_simulator_add_point(r.simulator, r.tool, NULL, 0, NULL));
    assert_ok(manip_state_create(r.model, NULL, &belief, NULL));
    assert_ok(manip_state_set_payload(r.state, r.tool, 0.5, NULL, NULL));
    const double desired[6] = {0, 0, task.in ? -10 : 10};
    double pose[16];
    double twist[6];
    double acceleration[6];
    while (r.time < 3) {
        circle_at(&c, r.time, pose, twist, acceleration);
        must(manip_simulator_contact_wrench(r.simulator, r.state, r.tool, task.in, measured));
        must(manip_controller_set_target(r.controller, 0, pose, twist, acceleration));
        must(manip_controller_set_wrench(r.controller, 0, desired, measured));
        must(manip_state_set(belief, r.q, r.v));
        must(manip_controller_step(r.controller, belief, r.command));
        must(manip_simulator_step(r.simulator, r.state, r.command));
        must(manip_state_get(r.state, r.q, r.v));
        r.time += r.options.period;
    }
    assert_figure("error of the force, N", fabs(measured[2] - desired[2]), 0.01);
    circle_at(&c, r.time, pose, twist, acceleration);
    pose[11] = table[11] - 10 / surface.stiffness;
    assert_figure("error of the motion, m", rig_miss(&r, r.tool, pose, 0), 1e-4);
    manip_state_free(belief);
    rig_free(&r);
}
END_TEST

START_TEST(the_force_integral_is_bounded) {
    rig r;
    double J[42];
    double gravity[7];
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    rig_start(&r);
    assert_ok(manip_controller_set_axes(r.controller, rig_add_tool(&r, 63), 63, 4));
    assert_ok(
        manip_controller_set_wrench(r.controller, 0, (double[6]){0, 0, 10}, (double[6]){0, 0, 6}));
    for (int tick = 0; tick < 1000; tick++)
        must(manip_controller_step(r.controller, r.state, r.command));
    assert_ok(manip_frame_jacobian(r.state, r.tool, MANIP_IN_WORLD, J));
    assert_ok(manip_gravity_forces(r.state, gravity));
    for (int i = 0; i < 7; i++)
        gravity[i] -= J[14 + i] * (10 + 0.5 * 4 + 20);
    assert_close(r.command, gravity, 7, 1e-12);
    rig_free(&r);
}
END_TEST

/* A moment on each axis or a force, with and without a sensor, and once with a sensor that reports
 * most of a contact which is not there. */
START_TEST(a_force_row_that_touches_nothing_keeps_the_limits) {
    const int axis = 2 + _i % 4;
    double desired[6] = {0};
    double measured[6] = {0};
    rig r;
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    r.options.law = _i % 2 ? MANIP_LAW_OPSPACE : MANIP_LAW_ACCELERATION;
    rig_start(&r);
    desired[axis] = axis < 3 ? -30 : 1;
    measured[axis] = _i / 4 == 2 ? 0.7 * desired[axis] : 0;
    if (_i / 4 == 2)
        rig_push_tool(&r, measured);
    assert_ok(manip_controller_set_axes(r.controller, rig_add_tool(&r, 63), 63, 1U << axis));
    assert_ok(manip_controller_set_wrench(r.controller, 0, desired, _i / 4 == 1 ? NULL : measured));
    extremes worst = run_watched(&r, 4);
    ck_assert(r.flags & (MANIP_LIMITED | MANIP_DAMPED));
    assert_figure("past a position limit, rad", worst.position, 2e-3);
    assert_figure("fraction of a speed limit", worst.speed, 1.02);
    rig_free(&r);
}
END_TEST

START_TEST(the_held_rows_stay_while_a_force_row_approaches) {
    rig r;
    double start[16];
    rig_load(&r, &arm7, nth_base(_i));
    rig_start(&r);
    assert_ok(manip_controller_set_axes(r.controller, rig_add_tool(&r, 63), 63, 4));
    assert_ok(manip_controller_set_wrench(r.controller, 0, (double[6]){0, 0, 10}, (double[6]){0}));
    rig_offset(&r, r.tool, 0, 0, 0, start);
    rig_run(&r, 0.8);
    ck_assert_double_ge(rig_miss(&r, r.tool, start, 0), 0.02);
    assert_figure("tilt, rad", rig_miss(&r, r.tool, start, 3), 1e-4);
    rig_free(&r);
}
END_TEST

/* The force gains would integrate the error a second time. */
START_TEST(servos_yield_by_the_admittance_alone) {
    rig r;
    double twist[6];
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    r.options.law = nth_law(_i);
    rig_drive(&r, MANIP_DRIVE_VELOCITY, MANIP_DRIVE_VELOCITY);
    rig_start(&r);
    manip_task_options task = task_on(r.tool, 63);
    task.force_axes = 7;
    task.admittance[0] = 0.02;
    rig_add(&r, &task);
    assert_ok(manip_controller_set_wrench(r.controller, 0, (double[6]){0.25}, (double[6]){0.75}));
    rig_run(&r, 1);
    assert_ok(manip_frame_twist(r.state, r.tool, MANIP_IN_WORLD, twist));
    assert_close(twist, ((double[6]){0.02 * 0.5}), 6, 1e-5);
    rig_free(&r);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, an_impedance_is_a_spring_in_newtons_a_metre, 0, 4);
    tcase_add_loop_test(tests, force_and_motion_share_a_task, 0, 4);
    tcase_add_test(tests, the_force_integral_is_bounded);
    tcase_add_loop_test(tests, a_force_row_that_touches_nothing_keeps_the_limits, 0, 12);
    tcase_add_loop_test(tests, the_held_rows_stay_while_a_force_row_approaches, 0, 2);
    tcase_add_loop_test(tests, servos_yield_by_the_admittance_alone, 0, 3);
}
