/* Position drives: perfect, lagging and on the true dynamics. */
#include "sim/rig.h"

static const int32_t by_position[] = {MANIP_DRIVE_POSITION};
static const double h = 0.001;

/* Starts at 0.5 m. */
static rig cart(manip_simulator_servo_options servo, int32_t substeps) {
    rig r = rig_load(CART(""), MANIP_BASE_FIXED);
    r.options.drives = by_position;
    r.options.substeps = substeps;
    r.q[0] = 0.5;
    rig_start(&r);
    assert_ok(manip_simulator_set_servo(r.simulator, 0, 1, &servo, NULL));
    return r;
}

START_TEST(a_perfect_servo_has_the_differences_of_its_commands) {
    rig r = cart(default_servo(), 1 + 2 * _i);
    double last = 0.5, last_v = 0, tau = 0;
    random_seed(1);
    for (int k = 0; k < 50; k++) {
        double command = last + random_between(-h, h), v = (command - last) / h;
        rig_run(&r, &command, 1);
        assert_ok(manip_simulator_read(r.simulator, NULL, &tau));
        ck_assert_double_eq_tol(r.q[0], command, 1e-14);
        ck_assert_double_eq_tol(r.v[0], v, 1e-11);
        ck_assert_double_eq_tol(tau, 2 * (v - last_v) / h, 1e-7);
        last = command;
        last_v = v;
    }
    rig_run(&r, NULL, 1);
    assert_close(((double[]){r.q[0], r.v[0]}), ((double[]){last, 0}), 2, 1e-11);
    rig_free(&r);
}

/* On the ramp u t, q = u (t − T (1 − exp(−t/T))). */
START_TEST(a_lag_follows_a_ramp_exactly) {
    manip_simulator_servo_options servo = default_servo();
    double T = servo.lag = (double[]){0.025, 3e-4, 1e-200}[_i % 3], u = 0.3;
    rig r = cart(servo, _i < 3 ? 1 : 4);
    for (int k = 1; k <= 200; k++) {
        double t = k * h, command = 0.5 + u * t, closed = -expm1(-t / T);
        rig_run(&r, &command, 1);
        ck_assert_double_eq_tol(r.q[0], command - u * T * closed, 1e-13);
        ck_assert_double_eq_tol(r.v[0], u * closed, 1e-11);
    }
    rig_free(&r);
}

START_TEST(slow_commands_are_joined_by_ramps) {
    manip_simulator_servo_options servo = default_servo();
    servo.command_steps = 4;
    rig r = cart(servo, 1);
    for (int k = 0; k < 12; k++) {
        double command = k % 4 ? 99 : 0.5 + 0.001 * (k + 4);
        rig_run(&r, &command, 1);
        ck_assert_double_eq_tol(r.q[0], 0.5 + 0.001 * (k + 1), 1e-14);
        ck_assert_double_eq_tol(r.v[0], 1, 1e-11);
    }
    rig_free(&r);
}

START_TEST(a_jump_is_followed_at_the_velocity_limit) {
    manip_simulator_servo_options servo = default_servo();
    servo.velocity_limit = 2;
    rig r = cart(servo, 1);
    for (int k = 1; k < 60; k++) {
        rig_run(&r, (double[]){0.4}, 1);
        ck_assert_double_eq_tol(r.q[0], fmax(0.5 - 2 * k * h, 0.4), 1e-13);
        ck_assert_double_eq_tol(r.v[0], k <= 50 ? -2 : 0, 1e-10);
    }
    rig_free(&r);
}

/* The integral term ends at m w (w/4)² ∫(command − q), and must then balance the push. */
START_TEST(a_pi_servo_yields_to_a_push_and_returns) {
    manip_simulator_servo_options servo = default_servo();
    double w = servo.bandwidth = 100, area = 0;
    rig r = cart(servo, 10);
    assert_ok(manip_simulator_set_wrench(r.simulator, r.body, MANIP_IN_WORLD, (double[6]){30}));
    for (int k = 0; k < 1500; k++) {
        rig_run(&r, (double[]){0.5}, 1);
        area += (r.q[0] - 0.5) * h;
    }
    ck_assert_double_eq_tol(area / (30 / (2 * w * w * w / 16)), 1, 1e-4);
    ck_assert_double_eq_tol(r.q[0], 0.5, 1e-9);
    for (int k = 1; k <= 1500; k++)
        rig_run(&r, (double[]){0.5 + 0.2 * k * h}, 1);
    ck_assert_double_eq_tol(r.q[0], 0.8, 1e-9);
    rig_free(&r);
}

START_TEST(a_free_base_recoils_from_its_servo) {
    rig r = rig_load(ROBOT(LINK("hull", 6, 1, 1, 1) LINK("body", 2, 1, 1, 1)
                               SLIDER("hull", "body", "1 0 0", "")),
                     MANIP_BASE_FLOATING);
    enum { P = MANIP_DRIVE_PASSIVE };
    r.options.drives = (int32_t[]){P, P, P, P, P, P, MANIP_DRIVE_POSITION};
    r.q[7] = 0.3;
    rig_start(&r);
    for (int k = 1; k <= 100; k++)
        rig_run(&r, (double[7]){[6] = 0.3 + 1e-5 * k * k}, 1);
    ck_assert_double_eq_tol(r.q[7], 0.4, 1e-13);
    ck_assert_double_eq_tol(r.q[0], -0.1 * 2 / 8, 1e-12);
    rig_free(&r);
}

START_TEST(what_has_no_position_is_refused) {
    rig r = rig_load(BALL, _i ? MANIP_BASE_FLOATING : MANIP_BASE_PLANAR);
    manip_error error;
    r.options.drives = (int32_t[6]){MANIP_DRIVE_POSITION, MANIP_DRIVE_POSITION};
    r.options.base_axes = MANIP_IN_FRAME;
    ck_assert_int_eq(manip_simulator_create(r.model, &r.options, &r.simulator, &error),
                     MANIP_ERROR_ARGUMENT);
    ck_assert_ptr_nonnull(strstr(error.message, "MANIP_DRIVE_POSITION"));
    ck_assert_ptr_nonnull(strstr(error.message, manip_model_coordinate_name(r.model, 0)));
    rig_free(&r);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_perfect_servo_has_the_differences_of_its_commands, 0, 2);
    tcase_add_loop_test(tests, a_lag_follows_a_ramp_exactly, 0, 6);
    tcase_add_test(tests, slow_commands_are_joined_by_ramps);
    tcase_add_test(tests, a_jump_is_followed_at_the_velocity_limit);
    tcase_add_test(tests, a_pi_servo_yields_to_a_push_and_returns);
    tcase_add_test(tests, a_free_base_recoils_from_its_servo);
    tcase_add_loop_test(tests, what_has_no_position_is_refused, 0, 2);
}
