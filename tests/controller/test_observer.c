/* The controller's observer: what it finds, what it cancels, and what it leaves compliant. */
#include "controller/real_robot.h"

/* Torques act two ticks late, and the encoders give no velocity. */
static rig *start_arm(real_robot *robot, double bandwidth) {
    rig *r = real_load(robot, MANIP_BASE_FIXED, MANIP_DRIVE_TORQUE);
    manip_simulator_sensor_options encoder;
    real_delay(robot, 0, r->nv, 0.002, 0);
    r->options.observer_bandwidth = bandwidth;
    real_start(robot);
    assert_ok(manip_simulator_sensor_options_init(&encoder, sizeof encoder));
    encoder.velocity = bandwidth > 0 ? MANIP_SENSOR_VELOCITY_NONE : MANIP_SENSOR_VELOCITY_TRUE;
    assert_ok(manip_simulator_set_sensor(r->simulator, 0, r->nv, &encoder, NULL));
    return r;
}

static void joint_forces(rig *r, const double *wrench, double *tau) {
    double J[6 * MAX_SIZE];
    assert_ok(manip_frame_jacobian(r->state, r->tool, MANIP_IN_WORLD, J));
    memset(tau, 0, (size_t)r->nv * sizeof *tau);
    for (int32_t i = 0; i < 6 * r->nv; i++)
        tau[i % r->nv] += J[i] * wrench[i / r->nv];
}

static void add_floor(rig *r, double stiffness) {
    manip_surface_options surface;
    double pose[16];
    assert_ok(manip_frame_pose(r->state, r->tool, pose));
    assert_ok(manip_pose_exp((const double[6]){0, 0, pose[11]}, pose));
    assert_ok(manip_surface_options_init(&surface, sizeof surface));
    surface.pose = pose;
    surface.stiffness = stiffness;
    surface.damping = 50;
    assert_ok(manip_simulator_add_surface(r->simulator, &surface, NULL));
    assert_ok(manip_simulator_add_point(r->simulator, r->tool, NULL, 0, NULL));
}

static const double push[6] = {5, -8, -15, 0.3, 0.2, 0};

/* The observer finds it, or the user gives it. Neither tool nor elbow is left displaced. */
START_TEST(a_lasting_push_is_cancelled) {
    real_robot robot;
    rig *r = start_arm(&robot, _i ? 0 : 100);
    double tau[MAX_SIZE];
    double found[MAX_SIZE];
    joint_forces(r, push, tau);
    if (_i)
        assert_ok(manip_controller_set_external_torque(r->controller, tau));
    rig_add_tool(r, MANIP_AXES_ALL);
    rig_push_tool(r, push);
    real_run(&robot, 4);
    assert_close(r->q, arm7.posture, r->nv, 1e-6);
    assert_ok(manip_controller_estimate(r->controller, NULL, NULL, found));
    assert_close(found, _i ? (double[7]){0} : tau, r->nv, 1e-5);
    real_free(&robot);
}
END_TEST

/* A step f of the disturbance is found as f (1 − (1 + x + x² / 2) exp(−x)), with x = bandwidth · t.
 */
START_TEST(it_has_three_poles_at_its_bandwidth) {
    real_robot robot;
    rig *r = start_arm(&robot, 50);
    const double small[6] = {0, 0, -0.1};
    double tau[MAX_SIZE];
    double found[MAX_SIZE];
    joint_forces(r, small, tau);
    rig_add_tool(r, MANIP_AXES_ALL);
    rig_push_tool(r, small);
    for (int i = 0; i < 6; i++) {
        real_run(&robot, 0.02);
        double x = 50 * (r->time - r->options.period / 2);
        assert_ok(manip_controller_estimate(r->controller, NULL, NULL, found));
        ck_assert_double_eq_tol(found[1] / tau[1], 1 - (1 + x + x * x / 2) * exp(-x), 0.01);
    }
    real_free(&robot);
}
END_TEST

/* Differences of such readings would have a noise of 0.14 rad/s. */
START_TEST(it_filters_the_velocity) {
    real_robot robot;
    rig *r = start_arm(&robot, 100);
    manip_simulator_sensor_options encoder;
    double v[MAX_SIZE];
    double square = 0;
    assert_ok(manip_simulator_sensor_options_init(&encoder, sizeof encoder));
    encoder.position_noise = 1e-4;
    encoder.velocity = MANIP_SENSOR_VELOCITY_NONE;
    assert_ok(manip_simulator_set_sensor(r->simulator, 0, r->nv, &encoder, NULL));
    rig_add_tool(r, MANIP_AXES_ALL);
    circle c = rig_circle(r, 0.08, 2);
    real_follow(&robot, &c, 0, 2);
    for (int tick = 0; tick < 500; tick++) {
        double truth = r->v[0];
        real_follow(&robot, &c, 0, r->time + r->options.period / 2);
        must(manip_controller_estimate(r->controller, NULL, v, NULL));
        square += (v[0] - truth) * (v[0] - truth) / 500;
    }
    ck_assert_double_le(sqrt(square), 0.01);
    real_free(&robot);
}
END_TEST

/* Run 1 has a stiff task below it, which must not stiffen it. */
START_TEST(an_impedance_stays_compliant) {
    real_robot robot;
    rig *r = start_arm(&robot, 100);
    double start[16];
    manip_task_options task = task_on(r->tool, MANIP_AXES_POSITION);
    task.impedance = 1;
    rig_add(r, &task);
    if (_i)
        rig_add_joints(r, 1);
    rig_offset(r, r->tool, 0, 0, 0, start);
    rig_push_tool(r, (double[6]){0, 0, -18});
    real_run(&robot, 3);
    ck_assert_double_eq_tol(rig_miss(r, r->tool, start, 0), 0.02, 1e-5);
    real_free(&robot);
}
END_TEST

/* With and without a sensor. The motion rows hold against a push at the same time. */
START_TEST(a_force_row_keeps_its_force) {
    real_robot robot;
    rig *r = start_arm(&robot, 100);
    const double desired[6] = {0, 0, 10};
    double measured[6] = {0};
    double error[6];
    manip_task_options task = task_on(r->tool, MANIP_AXES_ALL);
    task.force_axes = MANIP_AXIS_Z;
    rig_add(r, &task);
    add_floor(r, 5000);
    rig_push_tool(r, (double[6]){0, 10});
    while (r->time < 3) {
        must(manip_simulator_contact_wrench(r->simulator, r->state, r->tool, MANIP_IN_WORLD,
                                            measured));
        must(manip_controller_set_wrench(r->controller, 0, desired, _i ? measured : NULL));
        real_tick(&robot);
    }
    ck_assert_double_eq_tol(measured[2], 10, 0.01);
    assert_ok(manip_controller_task_error(r->controller, 0, error));
    ck_assert_double_le(norm(error, 2), 1e-6);
    real_free(&robot);
}
END_TEST

/* Under the mass weight the elbow yields just as far as without an observer. */
START_TEST(the_null_space_stays_compliant) {
    double yielded[2];
    double missed[2];
    for (int i = 0; i < 2; i++) {
        real_robot robot;
        rig *r = real_load(&robot, MANIP_BASE_FIXED, MANIP_DRIVE_TORQUE);
        double start[16];
        r->options.observer_bandwidth = 100 * i;
        r->options.weight = MANIP_WEIGHT_MASS;
        real_start(&robot);
        rig_add_tool(r, MANIP_AXES_ALL);
        rig_offset(r, r->tool, 0, 0, 0, start);
        int32_t elbow = manip_model_find_frame(r->model, "link4");
        assert_ok(
            manip_simulator_set_wrench(r->simulator, elbow, MANIP_IN_WORLD, (double[6]){0, 5}));
        real_run(&robot, 3);
        yielded[i] = r->q[2];
        missed[i] = rig_miss(r, r->tool, start, 0);
        real_free(&robot);
    }
    ck_assert_double_ge(fabs(yielded[0]), 0.03);
    ck_assert_double_eq_tol(yielded[1] / yielded[0], 1, 0.02);
    ck_assert_double_le(missed[1], missed[0] / 100);
}
END_TEST

/* The target is 5 mm inside the floor. Cancelling all that it finds would take a whole effort. */
START_TEST(it_presses_with_a_bounded_force) {
    real_robot robot;
    rig *r = start_arm(&robot, 100);
    double target[16];
    double measured[6];
    double tau[MAX_SIZE];
    double effort[MAX_SIZE];
    double most = 0;
    rig_add_tool(r, MANIP_AXES_ALL);
    add_floor(r, 1e5);
    rig_send_tool(r, 0, 0, -0.005, target);
    real_run(&robot, 4);
    assert_ok(
        manip_simulator_contact_wrench(r->simulator, r->state, r->tool, MANIP_IN_WORLD, measured));
    assert_ok(manip_model_limits(r->model, NULL, NULL, NULL, effort));
    joint_forces(r, measured, tau);
    for (int32_t i = 0; i < r->nv; i++)
        most = fmax(most, fabs(tau[i]) / effort[i]);
    ck_assert_double_ge(most, 0.5);
    ck_assert_double_le(most, 0.7);
    real_free(&robot);
}
END_TEST

/* The push takes 90 % of one effort. Its half beyond the bound is held as without an observer. */
START_TEST(a_load_near_the_effort_limit_is_held) {
    double missed[2];
    for (int i = 0; i < 2; i++) {
        real_robot robot;
        rig *r = start_arm(&robot, 100 * i);
        const double wrench[6] = {0, 40};
        double start[16];
        double tau[MAX_SIZE];
        joint_forces(r, wrench, tau);
        rig_limit(r, MANIP_LIMIT_EFFORT, 4, 5, fabs(tau[4]) / 0.9);
        rig_add_tool(r, MANIP_AXES_ALL);
        rig_offset(r, r->tool, 0, 0, 0, start);
        while (r->time < 4) {
            rig_push_tool(r, (double[6]){0, wrench[1] * fmin(r->time / 2, 1)});
            real_tick(&robot);
        }
        missed[i] = rig_miss(r, r->tool, start, 3);
        real_free(&robot);
    }
    ck_assert_double_le(missed[1], missed[0]);
}
END_TEST

START_TEST(a_glitch_of_an_encoder_is_no_disturbance) {
    const double glitches[] = {0.02, 0.09, 1};
    real_robot robot;
    rig *r = start_arm(&robot, 100);
    double found[MAX_SIZE];
    double q[MAX_SIZE];
    rig_limit(r, MANIP_LIMIT_EFFORT_RATE, 0, r->nv, 1000);
    rig_add_tool(r, MANIP_AXES_ALL);
    real_run(&robot, 0.1);
    memcpy(q, r->q, sizeof q);
    q[1] += glitches[_i];
    assert_ok(manip_state_set(robot.measured, q, NULL));
    must(manip_controller_step(r->controller, robot.measured, r->command));
    real_advance(&robot);
    real_run(&robot, 0.03);
    assert_ok(manip_controller_estimate(r->controller, NULL, NULL, found));
    ck_assert_double_le(norm(found, r->nv), 1);
    assert_close(r->q, arm7.posture, r->nv, 1e-3);
    real_free(&robot);
}
END_TEST

/* Under 10 /s it is refused, and a huge one is capped. */
START_TEST(every_bandwidth_that_it_takes_is_stable) {
    real_robot robot;
    rig *r = start_arm(&robot, _i ? 1e15 : 10);
    manip_controller *refused = NULL;
    manip_error error = {""};
    double target[16];
    rig_add_tool(r, MANIP_AXES_ALL);
    rig_push_tool(r, (double[6]){0, 0, -2});
    rig_send_tool(r, 0, 0.1, 0, target);
    real_run(&robot, 4);
    ck_assert_double_le(rig_miss(r, r->tool, target, 0), 1e-5);
    r->options.observer_bandwidth = 9;
    ck_assert_int_lt(manip_controller_create(r->model, &r->options, &refused, &error), 0);
    ck_assert_ptr_nonnull(strstr(error.message, "observer_bandwidth"));
    real_free(&robot);
}
END_TEST

/* Run 0: the drives clip the torques, and say so. Run 1: every fifth step is lost. */
START_TEST(what_the_robot_tells_is_no_disturbance) {
    real_robot robot;
    rig *r = start_arm(&robot, 100);
    double target[16];
    double weight[MAX_SIZE];
    double found[MAX_SIZE];
    double largest = 0;
    rig_add_tool(r, MANIP_AXES_ALL);
    rig_send_tool(r, 0, 0.01, 0.01, target);
    for (int tick = 0; tick < 600; tick++) {
        real_step(&robot);
        must(manip_controller_estimate(r->controller, NULL, NULL, found));
        largest = fmax(largest, norm(found, r->nv));
        must(manip_gravity_forces(r->state, weight));
        for (int32_t i = 0; _i == 0 && i < r->nv; i++)
            r->command[i] = fmin(fmax(r->command[i], weight[i] - 3), weight[i] + 3);
        must(manip_controller_set_applied(r->controller, r->command, NULL, NULL));
        real_advance(&robot);
        if (_i == 1 && tick % 4 == 0) {
            real_advance(&robot);
            must(manip_controller_set_elapsed(r->controller, 2 * r->options.period));
        }
    }
    assert_figure("the largest disturbance, N m", largest, 0.05);
    ck_assert_double_le(rig_miss(r, r->tool, target, 0), 1e-5);
    real_free(&robot);
}
END_TEST

/* The plant's joints each have 0.3 kg m² more, which at the wrist is many times the model's. */
START_TEST(missing_rotors_are_learned) {
    real_robot robot;
    rig *r = real_load(&robot, MANIP_BASE_FIXED, MANIP_DRIVE_TORQUE);
    manip_builder *builder = NULL;
    manip_model *heavy = NULL;
    double target[16];
    assert_ok(manip_builder_from_model(r->model, &builder, NULL));
    for (int32_t i = 0; i < r->nv; i++)
        assert_ok(manip_builder_set_armature(builder, manip_model_coordinate_name(r->model, i), 0.3,
                                             NULL));
    assert_ok(manip_builder_compile(builder, NULL, &heavy, NULL));
    manip_builder_free(builder);
    r->options.observer_bandwidth = 100;
    real_make_controller(&robot);
    manip_state_free(r->state);
    assert_ok(manip_state_create(heavy, NULL, &r->state, NULL));
    assert_ok(
        manip_simulator_create_for_controller(r->controller, heavy, NULL, &r->simulator, NULL));
    manip_model_free(heavy);
    rig_set(r);
    rig_add_tool(r, MANIP_AXES_ALL);
    rig_send_tool(r, 0.05, 0.15, 0.1, target);
    real_run(&robot, 4);
    ck_assert_double_le(rig_miss(r, r->tool, target, 0), 1e-5);
    ck_assert_double_le(rig_miss(r, r->tool, target, 3), 1e-3);
    real_free(&robot);
}
END_TEST

/* A forced swing looks like inertia, and too much of that would make the torques chatter. */
START_TEST(shaking_teaches_it_no_harm) {
    const double frequencies[] = {1, 3, 8};
    real_robot robot;
    rig *r = start_arm(&robot, 100);
    manip_task_options task = task_on(r->tool, MANIP_AXES_ALL);
    double start[16];
    task.impedance = _i / 3;
    for (int i = 3; task.impedance && i < 6; i++)
        task.stiffness[i] = 10;
    rig_add(r, &task);
    rig_offset(r, r->tool, 0, 0, 0, start);
    double travel = 0;
    double lowest = INFINITY;
    double highest = -INFINITY;
    while (r->time < 6) {
        double last = r->command[5];
        double x = sin(2 * M_PI * frequencies[_i % 3] * r->time);
        rig_push_tool(r, (double[6]){20 * x, 20 * x, 0, x, 0, x});
        real_tick(&robot);
        travel += fabs(r->command[5] - last);
        lowest = fmin(lowest, r->command[5]);
        highest = fmax(highest, r->command[5]);
    }
    /* Ripple adds at most half to the travel of a sine of that size. */
    ck_assert_double_le(travel, 1.5 * 2 * (highest - lowest) * frequencies[_i % 3] * r->time);
    rig_push_tool(r, NULL);
    real_run(&robot, 4);
    ck_assert_double_le(norm(r->v, r->nv), 1e-3);
    ck_assert_double_le(rig_miss(r, r->tool, start, 0), 1e-5);
    real_free(&robot);
}
END_TEST

START_TEST(a_reset_forgets_all) {
    real_robot robots[2];
    double target[16];
    rig *used = start_arm(&robots[0], 100);
    rig *fresh = start_arm(&robots[1], 100);
    rig_add_tool(used, MANIP_AXES_ALL);
    rig_add_tool(fresh, MANIP_AXES_ALL);
    assert_ok(manip_state_set_payload(used->state, used->tool, 3, (double[3]){0.1}, NULL));
    rig_send_tool(used, 0.1, 0.2, 0, target);
    real_run(&robots[0], 0.3);
    assert_ok(manip_controller_set_external_torque(used->controller, used->q));
    assert_ok(manip_controller_set_applied(used->controller, used->q, NULL, NULL));
    assert_ok(manip_controller_set_elapsed(used->controller, 0.005));
    assert_ok(manip_controller_reset(used->controller));
    rig_push_tool(fresh, push);
    for (int tick = 0; tick < 50; tick++) {
        real_step(&robots[1]);
        must(manip_state_set(robots[0].measured, fresh->q, NULL));
        must(manip_controller_step(used->controller, robots[0].measured, used->command));
        assert_close(used->command, fresh->command, used->nv, 0);
        real_advance(&robots[1]);
    }
    real_free(&robots[0]);
    real_free(&robots[1]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_lasting_push_is_cancelled, 0, 2);
    tcase_add_test(tests, it_has_three_poles_at_its_bandwidth);
    tcase_add_test(tests, it_filters_the_velocity);
    tcase_add_loop_test(tests, an_impedance_stays_compliant, 0, 2);
    tcase_add_loop_test(tests, a_force_row_keeps_its_force, 0, 2);
    tcase_add_test(tests, the_null_space_stays_compliant);
    tcase_add_test(tests, it_presses_with_a_bounded_force);
    tcase_add_test(tests, a_load_near_the_effort_limit_is_held);
    tcase_add_loop_test(tests, a_glitch_of_an_encoder_is_no_disturbance, 0, 3);
    tcase_add_loop_test(tests, every_bandwidth_that_it_takes_is_stable, 0, 2);
    tcase_add_loop_test(tests, what_the_robot_tells_is_no_disturbance, 0, 2);
    tcase_add_test(tests, missing_rotors_are_learned);
    tcase_add_loop_test(tests, shaking_teaches_it_no_harm, 0, 6);
    tcase_add_test(tests, a_reset_forgets_all);
}
