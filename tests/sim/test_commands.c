/* Delays, added gravity, and the checks of the commands. */
#include "sim/rig.h"

/* A mass that slides along z. */
#define LIFT(mass)                                                                                 \
    ROBOT("<link name='ground'/>" LINK("body", mass, 1, 1, 1) SLIDER("ground", "body", "0 0 1", ""))

static const double h = 0.001;

/* In periods. 0.043 / 0.001 rounds to just under 43. */
static const double delays[] = {2, 0.25, 2.6, 43};

START_TEST(a_delayed_force_holds_the_weight_until_it_acts) {
    rig r = rig_load(LIFT(2), MANIP_BASE_FIXED);
    r.options.delays = (double[]){delays[_i] / 1000};
    rig_start(&r);
    for (int k = 1; k <= 100; k++) {
        rig_run(&r, (double[]){2 * GRAVITY + 6}, 1);
        ck_assert_double_eq_tol(r.v[0], 3 * h * fmax(k - delays[_i], 0), 1e-13);
    }
    rig_free(&r);
}

START_TEST(each_servo_has_its_own_delay) {
    rig r = rig_load(BALL, MANIP_BASE_PLANAR);
    r.options.drives =
        (int32_t[]){MANIP_DRIVE_VELOCITY, MANIP_DRIVE_POSITION, MANIP_DRIVE_VELOCITY};
    r.options.delays = (double[]){delays[_i] / 1000, delays[_i] / 500, 0};
    r.v[0] = r.q[1] = 0.7;
    rig_start(&r);
    for (int k = 1; k <= 200; k++) {
        double ramp = 0.7 + k * h;
        rig_run(&r, (double[]){ramp, ramp, ramp}, 1);
        ck_assert_double_eq_tol(r.v[0], 0.7 + h * fmax(k - delays[_i], 0), 1e-13);
        ck_assert_double_eq_tol(r.q[1], 0.7 + h * fmax(k - 2 * delays[_i], 0), 1e-13);
        ck_assert_double_eq_tol(r.v[2], ramp, 1e-13);
    }
    rig_free(&r);
}

START_TEST(slow_commands_are_taken_before_the_delay) {
    rig r = rig_load(CART(""), MANIP_BASE_FIXED);
    r.options.drives = (int32_t[]){MANIP_DRIVE_VELOCITY};
    r.options.delays = (double[]){3 * h};
    rig_start(&r);
    manip_simulator_servo_options servo = default_servo();
    servo.command_steps = 10;
    assert_ok(manip_simulator_set_servo(r.simulator, 0, 1, &servo, NULL));
    for (int k = 0; k < 30; k++) {
        rig_run(&r, (double[]){1 + k}, 1);
        ck_assert_double_eq_tol(r.v[0], k < 3 ? 0 : 1 + k - 3 - (k - 3) % 10, 1e-12);
    }
    rig_free(&r);
}

/* The plant has 3 kg and carries 1 kg. It believes in 4 kg, 2 kg, or 2 kg and that payload. */
START_TEST(a_robot_adds_only_the_gravity_that_it_knows) {
    rig r = rig_load(LIFT(3), MANIP_BASE_FIXED), nominal = rig_load(LIFT(2), MANIP_BASE_FIXED);
    r.options.add_gravity = 1;
    r.options.nominal_model = _i ? nominal.model : NULL;
    r.options.delays = (double[]){5 * h};
    rig_start(&r);
    rig_start(&nominal);
    assert_ok(manip_state_set_gravity(r.state, (double[]){0, 0, -4}));
    assert_ok(manip_state_set_payload(r.state, r.body, 1, NULL, NULL));
    assert_ok(manip_state_set_payload(nominal.state, nominal.body, 1, NULL, NULL));
    if (_i != 1)
        ck_assert_int_eq(manip_simulator_set_nominal_payloads(r.simulator, nominal.state),
                         _i ? MANIP_OK : MANIP_ERROR_ARGUMENT);
    rig_free(&nominal);
    rig_run(&r, NULL, 100);
    double believed = (double[]){4, 2, 3}[_i], tau = 0;
    assert_ok(manip_simulator_read(r.simulator, NULL, &tau));
    ck_assert_double_eq_tol(tau, 4 * believed, 1e-12);
    ck_assert_double_eq_tol(r.v[0], (believed - 4) * 0.1, 1e-12);
    rig_free(&r);
}

/* A passive 3 kg is welded to a driven 2 kg, so that the drive bears both. */
START_TEST(the_starting_force_holds_a_closed_loop) {
    rig r = rig_load(ROBOT("<link name='ground'/>" LINK("body", 2, 1, 1, 1) LINK("load", 3, 1, 1, 1)
                               SLIDER("ground", "body", "0 0 1", "")
                                   SLIDER("ground", "load", "0 0 1", "")),
                     MANIP_BASE_FIXED);
    manip_constraint_options weld;
    manip_constraint_set *set = NULL;
    assert_ok(manip_constraint_options_init(&weld, sizeof weld));
    weld.frame = manip_model_find_frame(r.model, "load");
    weld.reference = r.body;
    assert_ok(manip_constraint_set_create(r.model, NULL, &set, NULL));
    assert_ok(manip_constraint_set_add(set, &weld, NULL, NULL));
    r.options.constraints = set;
    r.options.drives = (int32_t[]){MANIP_DRIVE_TORQUE, MANIP_DRIVE_PASSIVE};
    r.options.delays = (double[]){10 * h, 10 * h};
    r.options.add_gravity = _i;
    rig_start(&r);
    rig_run(&r, NULL, 10);
    double tau[2];
    assert_ok(manip_simulator_read(r.simulator, NULL, tau));
    assert_close(tau, ((double[]){5 * GRAVITY, 0}), 2, 1e-12);
    ck_assert_double_eq_tol(r.v[1], 0, 1e-12);
    manip_constraint_set_free(set);
    rig_free(&r);
}

static manip_simulator_report report_of(const rig *r) {
    manip_simulator_report report = {.size = sizeof report};
    assert_ok(manip_simulator_describe(r->simulator, &report));
    return report;
}

static manip_status step(rig *r, double command) {
    return manip_simulator_step(r->simulator, r->state, &command);
}

START_TEST(a_force_is_checked_from_the_weight_on) {
    rig r = rig_load(LIFT(2), MANIP_BASE_FIXED);
    r.options.add_gravity = _i;
    rig_start(&r);
    assert_ok(manip_simulator_set_limit(r.simulator, MANIP_LIMIT_EFFORT_RATE, 0, 1000));
    assert_ok(manip_simulator_set_limit(r.simulator, MANIP_LIMIT_EFFORT, 0, 2 * GRAVITY + 3.5));
    assert_ok(manip_simulator_set_limit(r.simulator, MANIP_LIMIT_VELOCITY, 0, 1e-9));
    double start = _i ? 0 : 2 * GRAVITY;
    for (int k = 1; k <= 4; k++)
        ck_assert_int_eq(step(&r, start + k), k < 4 ? MANIP_OK : MANIP_OUTSIDE_LIMIT);
    ck_assert_int_eq(report_of(&r).worst_limit, MANIP_LIMIT_EFFORT);
    ck_assert_int_eq(step(&r, start + 1), MANIP_OUTSIDE_LIMIT);
    assert_ok(step(&r, start + 1));
    manip_simulator_report report = report_of(&r);
    ck_assert_int_eq(report.breaches, 2);
    ck_assert_int_eq(report.worst_limit, MANIP_LIMIT_EFFORT_RATE);
    assert_close(((double[]){report.worst_ratio, report.worst_time}), ((double[]){3, 4 * h}), 2,
                 1e-12);
    assert_ok(manip_simulator_reset(r.simulator));
    ck_assert_int_eq(report_of(&r).worst_coordinate, -1);
    ck_assert_int_eq(step(&r, start + 2), MANIP_OUTSIDE_LIMIT);
    ck_assert_double_eq_tol(report_of(&r).worst_ratio, 2, 1e-12);
    rig_free(&r);
}

/* From 0.1 rad/s, a jerk j makes the n-th command's acceleration j n H, for H between commands. */
START_TEST(a_servo_is_checked_by_backward_differences) {
    const int kind = _i % 3, every = _i < 6 ? 1 : 5;
    const bool by_position = _i / 3 % 2;
    const double j = -400, H = every * h;
    const int32_t limits[] = {MANIP_LIMIT_VELOCITY, MANIP_LIMIT_ACCELERATION, MANIP_LIMIT_JERK};
    const double peaks[] = {0.1 - j * 55 * H * H, -j * 10 * H, -j};
    rig r = rig_load(BALL, MANIP_BASE_PLANAR);
    r.options.drives =
        (int32_t[3]){[2] = by_position ? MANIP_DRIVE_POSITION : MANIP_DRIVE_VELOCITY};
    double q = r.q[2] = 2, v = r.v[2] = -0.1;
    rig_start(&r);
    manip_simulator_servo_options servo = default_servo();
    servo.command_steps = every;
    assert_ok(manip_simulator_set_servo(r.simulator, 2, 1, &servo, NULL));
    assert_ok(manip_simulator_set_limit(r.simulator, limits[kind], 2, peaks[kind]));
    for (int n = 1; n <= 10; n++) {
        v += j * n * H * H;
        q += v * H;
        rig_run(&r, (double[3]){[2] = by_position ? q : v}, every);
    }
    manip_simulator_report report = report_of(&r);
    ck_assert_double_eq_tol(report.worst_ratio, 1, 1e-7);
    ck_assert_int_eq(report.worst_limit, limits[kind]);
    ck_assert_int_eq(report.worst_coordinate, 2);
    ck_assert_int_eq(manip_simulator_step(r.simulator, r.state, (double[3]){[2] = 9}),
                     MANIP_OUTSIDE_LIMIT);
    rig_free(&r);
}

/* At 100 kHz the last bit of a position is a jerk of 0.4 rad/s³. */
START_TEST(rounding_is_no_breach) {
    rig r = rig_load(CART(""), MANIP_BASE_FIXED);
    r.options.drives = (int32_t[]){MANIP_DRIVE_POSITION};
    r.options.period = 1e-5;
    double q = r.q[0] = 2;
    rig_start(&r);
    assert_ok(manip_simulator_set_limit(r.simulator, MANIP_LIMIT_JERK, 0, 500));
    for (int n = 1; n <= 100; n++)
        assert_ok(step(&r, q + 500e-15 * n * (n + 1) * (n + 2) / 6));
    ck_assert_double_gt(report_of(&r).worst_ratio, 1 + 1e-5);
    rig_free(&r);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_delayed_force_holds_the_weight_until_it_acts, 0, COUNT(delays));
    tcase_add_loop_test(tests, each_servo_has_its_own_delay, 0, COUNT(delays));
    tcase_add_test(tests, slow_commands_are_taken_before_the_delay);
    tcase_add_loop_test(tests, a_robot_adds_only_the_gravity_that_it_knows, 0, 3);
    tcase_add_loop_test(tests, the_starting_force_holds_a_closed_loop, 0, 2);
    tcase_add_loop_test(tests, a_force_is_checked_from_the_weight_on, 0, 2);
    tcase_add_loop_test(tests, a_servo_is_checked_by_backward_differences, 0, 12);
    tcase_add_test(tests, rounding_is_no_breach);
}
