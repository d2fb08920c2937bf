/* Free motion, wrenches, servos and joint friction. */
#include "sim/rig.h"

static const int32_t by_velocity[ROOM] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
_Static_assert(MANIP_DRIVE_VELOCITY == 1, "by_velocity");

START_TEST(a_tumbling_body_flies_a_parabola_and_keeps_its_spin) {
    rig r = rig_load(ROBOT(LINK("body", 2, 0.3, 0.5, 0.7)), MANIP_BASE_FLOATING);
    memcpy(r.v, (double[]){1, 2, 3, 0.1, 5, 0.2}, 6 * sizeof(double));
    rig_start(&r);
    rig_run(&r, NULL, 2000);
    double momentum[6];
    assert_ok(manip_momentum(r.state, MANIP_ABOUT_CENTER_OF_MASS, momentum));
    assert_close(r.q, ((double[]){2, 4, 6 - 2 * GRAVITY}), 3, 1e-9);
    assert_close(momentum + 3, ((double[]){0.03, 2.5, 0.14}), 3, 1e-10);
    ck_assert_double_eq_tol(manip_simulator_time(r.simulator), 2, 1e-15);
    rig_free(&r);
}

static rig swing(int32_t base, int32_t substeps) {
    rig r = rig_load(ARM7, base);
    assert_ok(manip_configuration_random(r.model, 3, r.q));
    random_seed(4);
    random_fill(r.v, ROOM, 1);
    r.options.period = 0.004;
    r.options.substeps = substeps;
    rig_start(&r);
    return r;
}

START_TEST(the_error_is_of_fourth_order) {
    int32_t base = _i ? MANIP_BASE_FLOATING : MANIP_BASE_FIXED;
    rig runs[] = {swing(base, 1), swing(base, 2), swing(base, 32)};
    for (int i = 0; i < 3; i++)
        rig_run(&runs[i], NULL, 75);
    double ratio =
        relative_error(runs[0].q, runs[2].q, ROOM) / relative_error(runs[1].q, runs[2].q, ROOM);
    ck_assert_double_eq_tol(ratio, 16, 3);
    for (int i = 0; i < 3; i++)
        rig_free(&runs[i]);
}

START_TEST(a_falling_arm_with_a_payload_keeps_its_energy) {
    rig r = swing(MANIP_BASE_FIXED, 40);
    int32_t tool = manip_model_find_frame(r.model, "tool");
    assert_ok(manip_state_set_payload(r.state, tool, 2, (double[]){0.05, 0, 0.1}, NULL));
    assert_ok(manip_state_set_gravity(r.state, (double[]){1, 0, -3}));
    double before = rig_energy(&r);
    rig_run(&r, NULL, 250);
    ck_assert_double_eq_tol(rig_energy(&r), before, 1e-8);
    rig_free(&r);
}

START_TEST(joint_torques_leave_a_floating_robot_its_momentum) {
    rig r = swing(MANIP_BASE_FLOATING, 8);
    assert_ok(manip_state_set_gravity(r.state, (double[]){0, 0, 0}));
    double before[6], after[6], command[ROOM];
    assert_ok(manip_momentum(r.state, MANIP_ABOUT_CENTER_OF_MASS, before));
    for (int i = 0; i < 200; i++) {
        random_fill(command, ROOM, 0.1); /* the passive base must ignore its entries */
        rig_run(&r, command, 1);
    }
    assert_ok(manip_momentum(r.state, MANIP_ABOUT_CENTER_OF_MASS, after));
    assert_close(after, before, 6, 1e-10);
    rig_free(&r);
}

/* It floats, and (2 + 1) v' = 6 (current − v). */
START_TEST(a_current_carries_a_submerged_body_along) {
    rig r = rig_load(BALL, MANIP_BASE_FLOATING);
    manip_fluid_options water;
    assert_ok(manip_fluid_options_init(&water, sizeof water));
    water.displaced_mass = 2;
    for (int i = 0; i < 3; i++) {
        water.added_mass[7 * i] = 1;
        water.linear_drag[i] = 6;
    }
    manip_builder *builder = NULL;
    assert_ok(manip_builder_from_model(r.model, &builder, NULL));
    assert_ok(manip_builder_set_fluid(builder, "body", &water, NULL));
    manip_model_free(r.model);
    assert_ok(manip_builder_compile(builder, NULL, &r.model, NULL));
    manip_builder_free(builder);
    rig_start(&r);
    assert_ok(manip_state_set_current(r.state, (double[]){0, 0.5, 0}));
    rig_run(&r, NULL, 1000);
    assert_close(r.v, ((double[6]){0, -0.5 * expm1(-2)}), 6, 1e-12);
    rig_free(&r);
}

START_TEST(wrenches_act_along_their_axes_until_taken_away) {
    rig r = rig_load(BALL, MANIP_BASE_PLANAR);
    r.options.drives = (int32_t[3]){MANIP_DRIVE_TORQUE};
    r.q[2] = 0.5;
    rig_start(&r);
    assert_ok(manip_simulator_set_wrench(r.simulator, r.body, MANIP_IN_FRAME, (double[6]){4}));
    rig_run(&r, NULL, 500);
    assert_close(r.v, ((double[]){cos(0.5), sin(0.5), 0}), 3, 1e-13);
    assert_ok(manip_simulator_set_wrench(r.simulator, r.body, MANIP_IN_WORLD,
                                         (double[]){4, 0, 0, 0, 0, 0.016}));
    rig_run(&r, NULL, 500);
    assert_ok(manip_simulator_set_wrench(r.simulator, r.body, MANIP_IN_WORLD, NULL));
    rig_run(&r, NULL, 500);
    assert_close(r.v, ((double[]){cos(0.5) + 1, sin(0.5), 1}), 3, 1e-12);
    rig_free(&r);
}

static const double lags[] = {0.05, 1e-3, 1e-5, 1e-300};

/* The rider is free along the same axis, so it stays where it is and costs the drive nothing. */
START_TEST(a_lagging_servo_is_exact_for_any_lag) {
    rig r = rig_load(ROBOT("<link name='ground'/>" LINK("body", 2, 1, 1, 1)
                               LINK("rider", 5, 1, 1, 1) SLIDER("ground", "body", "1 0 0", "")
                                   SLIDER("body", "rider", "1 0 0", "")),
                     MANIP_BASE_FIXED);
    r.options.drives = (int32_t[]){MANIP_DRIVE_VELOCITY, MANIP_DRIVE_PASSIVE};
    rig_start(&r);
    manip_simulator_servo_options servo = default_servo();
    servo.lag = lags[_i];
    assert_ok(manip_simulator_set_servo(r.simulator, 0, 1, &servo, NULL));
    assert_ok(manip_simulator_set_wrench(r.simulator, r.body, MANIP_IN_WORLD, (double[6]){7}));
    rig_run(&r, (double[]){1, 0}, 1);
    double a[2], tau[2], first = -expm1(-0.001 / servo.lag) / 0.001;
    assert_ok(manip_simulator_read(r.simulator, a, tau));
    assert_close(a, ((double[]){first, -first}), 2, 1e-12);
    assert_close(tau, ((double[]){2 * first - 7, 0}), 2, 1e-12);
    rig_run(&r, (double[]){1, 0}, 59);
    double speed = -expm1(-0.06 / servo.lag), distance = 0.06 - servo.lag * speed;
    assert_close(r.v, ((double[]){speed, -speed}), 2, 1e-13);
    assert_close(r.q, ((double[]){distance, -distance}), 2, 1e-13);
    rig_free(&r);
}

START_TEST(a_servo_holds_and_clips_its_command) {
    rig r = rig_load(CART(""), MANIP_BASE_FIXED);
    r.options.drives = by_velocity;
    r.options.substeps = 3;
    rig_start(&r);
    manip_simulator_servo_options servo = default_servo();
    servo.command_steps = 5;
    servo.velocity_limit = 8;
    assert_ok(manip_simulator_set_servo(r.simulator, 0, 1, &servo, NULL));
    for (int i = 0; i < 15; i++) {
        rig_run(&r, (double[]){i + 1}, 1);
        ck_assert_double_eq_tol(r.v[0], i < 5 ? 1 : i < 10 ? 6 : 8, 1e-13);
    }
    ck_assert_double_eq_tol(r.q[0], 0.001 * (5 * (1 + 6 + 8) - 8.0 / 2), 1e-14);
    rig_free(&r);
}

/* A base without inertia, as velocity drives need none. */
START_TEST(a_lagging_base_in_its_own_axes_never_slides_sideways) {
    rig r = rig_load(ROBOT("<link name='body'/>"), MANIP_BASE_PLANAR);
    r.options.base_axes = MANIP_IN_FRAME;
    rig_start(&r);
    manip_simulator_servo_options servo = default_servo();
    servo.lag = 0.2;
    assert_ok(manip_simulator_set_servo(r.simulator, 0, 3, &servo, NULL));
    rig_run(&r, (double[]){1, 0, 2}, 1000);
    double yaw = 2 * (1 + 0.2 * expm1(-5));
    assert_close(r.q, ((double[]){sin(yaw) / 2, (1 - cos(yaw)) / 2, yaw}), 3, 1e-11);
    rig_free(&r);
}

START_TEST(forces_on_a_base_turn_with_its_own_axes) {
    rig r = rig_load(BALL, MANIP_BASE_PLANAR);
    r.options.drives = (int32_t[3]){MANIP_DRIVE_TORQUE};
    r.options.base_axes = MANIP_IN_FRAME;
    r.v[2] = 1;
    rig_start(&r);
    rig_run(&r, (double[]){2, 0, 0}, 1000);
    assert_close(r.v, ((double[]){sin(1), 1 - cos(1), 1}), 3, 1e-12);
    rig_free(&r);
}

START_TEST(a_commanded_twist_moves_a_floating_base_along_a_screw) {
    rig r = rig_load(BALL, MANIP_BASE_FLOATING);
    double twist[] = {1, 0.2, -0.4, 0.5, -1, 2}, expected[7];
    memcpy(r.v, twist, sizeof twist);
    r.options.drives = by_velocity;
    rig_start(&r);
    assert_ok(manip_configuration_integrate(r.model, r.q, twist, 1, expected));
    rig_run(&r, twist, 1000);
    assert_close(r.q, expected, 7, 1e-12);
    rig_free(&r);
}

static rig pi_cart(double effort_limit) {
    rig r = rig_load(CART(""), MANIP_BASE_FIXED);
    r.options.drives = by_velocity;
    r.options.substeps = 10;
    rig_start(&r);
    assert_ok(manip_state_set_gravity(r.state, (double[]){-3, 0, 0}));
    manip_simulator_servo_options servo = default_servo();
    servo.bandwidth = 20;
    servo.effort_limit = effort_limit;
    assert_ok(manip_simulator_set_servo(r.simulator, 0, 1, &servo, NULL));
    return r;
}

/* Both poles lie at −w/2. Sampling at 10 kHz costs about w h / 2 = 0.001. */
START_TEST(a_pi_servo_is_critically_damped_and_yields_to_a_push) {
    rig r = pi_cart(INFINITY);
    rig_run(&r, NULL, 100);
    ck_assert_double_eq_tol(r.q[0], 0, 1e-14);
    for (int i = 1; i <= 20; i++) {
        rig_run(&r, (double[]){1}, 20);
        ck_assert_double_eq_tol(r.v[0], 1 - exp(-0.2 * i) * (1 - 0.2 * i), 1e-3);
    }
    rig_run(&r, NULL, 3000);
    double start = r.q[0];
    assert_ok(manip_simulator_set_wrench(r.simulator, r.body, MANIP_IN_WORLD, (double[6]){10}));
    rig_run(&r, NULL, 3000);
    ck_assert_double_eq_tol(r.q[0] - start, 10 / (2.0 * 20 * 20 / 4), 1e-5);
    rig_free(&r);
}

START_TEST(a_saturated_pi_servo_does_not_wind_up) {
    rig r = pi_cart(8);
    rig_run(&r, (double[]){1}, 500);
    ck_assert_double_eq_tol(r.v[0], 0.5 * (8.0 / 2 - 3), 1e-12);
    for (int i = 0; i < 150; i++) {
        rig_run(&r, (double[]){1}, 10);
        ck_assert_double_le(r.v[0], 1.01);
    }
    ck_assert_double_eq_tol(r.v[0], 1, 1e-4);
    rig_free(&r);
}

/* 2 v' = −1 − 3 v while it moves. */
START_TEST(joint_friction_acts_only_when_asked) {
    rig r = rig_load(CART("<dynamics damping='3' friction='1'/>"), MANIP_BASE_FIXED);
    r.options.friction = _i;
    r.v[0] = 2;
    rig_start(&r);
    rig_run(&r, NULL, 500);
    ck_assert_double_eq_tol(r.v[0], _i ? 7.0 / 3 * exp(-0.75) - 1.0 / 3 : 2, 1e-12);
    rig_run(&r, NULL, 1500);
    ck_assert_double_eq_tol(r.v[0], _i ? 0 : 2, 1e-12);
    rig_free(&r);
}

START_TEST(a_servo_pays_for_friction) {
    rig r = rig_load(CART("<dynamics damping='3' friction='1'/>"), MANIP_BASE_FIXED);
    r.options.friction = 1;
    r.options.drives = by_velocity;
    rig_start(&r);
    rig_run(&r, (double[]){2}, 2);
    double tau = 0;
    assert_ok(manip_simulator_read(r.simulator, NULL, &tau));
    ck_assert_double_eq_tol(tau, 7, 1e-12);
    rig_free(&r);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_tumbling_body_flies_a_parabola_and_keeps_its_spin);
    tcase_add_loop_test(tests, the_error_is_of_fourth_order, 0, 2);
    tcase_add_test(tests, a_falling_arm_with_a_payload_keeps_its_energy);
    tcase_add_test(tests, joint_torques_leave_a_floating_robot_its_momentum);
    tcase_add_test(tests, a_current_carries_a_submerged_body_along);
    tcase_add_test(tests, wrenches_act_along_their_axes_until_taken_away);
    tcase_add_loop_test(tests, a_lagging_servo_is_exact_for_any_lag, 0, COUNT(lags));
    tcase_add_test(tests, a_servo_holds_and_clips_its_command);
    tcase_add_test(tests, a_lagging_base_in_its_own_axes_never_slides_sideways);
    tcase_add_test(tests, forces_on_a_base_turn_with_its_own_axes);
    tcase_add_test(tests, a_commanded_twist_moves_a_floating_base_along_a_screw);
    tcase_add_test(tests, a_pi_servo_is_critically_damped_and_yields_to_a_push);
    tcase_add_test(tests, a_saturated_pi_servo_does_not_wind_up);
    tcase_add_loop_test(tests, joint_friction_acts_only_when_asked, 0, 2);
    tcase_add_test(tests, a_servo_pays_for_friction);
}
