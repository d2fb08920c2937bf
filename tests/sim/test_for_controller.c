/* A simulator made from a controller, against one that is set up by hand. */
#include "sim/rig.h"

static manip_controller_options default_controller(void) {
    manip_controller_options options;
    assert_ok(manip_controller_options_init(&options, sizeof options));
    return options;
}

static rig mobile_arm(void) {
    rig r = rig_load(ARM7, MANIP_BASE_PLANAR);
    memcpy(r.q, (double[]){0, 0, 1, 0, 0.5, 0, 1.4, 0, 1.24, 0}, 10 * sizeof(double));
    return r;
}

static void match(rig *r, manip_controller *controller, const manip_model *model,
                  const manip_simulator_options *options) {
    rig_start(r);
    manip_simulator_free(r->simulator);
    assert_ok(
        manip_simulator_create_for_controller(controller, model, options, &r->simulator, NULL));
    manip_controller_free(controller);
}

/* Run 0 is on the controller's model. Run 1 has a true model, other delays and a differential
 * drive. */
START_TEST(it_moves_as_one_that_is_set_up_by_hand) {
    rig r = mobile_arm(), by_hand = mobile_arm(), other = mobile_arm();
    const double delays[10] = {0.008, 0.008, 0.008, 0.004, 0.004}, longer[10] = {0.02, 0, 0, 0.01};
    manip_controller_options options = default_controller();
    options.period = by_hand.options.period = 0.002;
    options.drives = by_hand.options.drives =
        (int32_t[10]){1, 1, 1, MANIP_DRIVE_POSITION, MANIP_DRIVE_VELOCITY};
    options.omit_gravity = by_hand.options.add_gravity = 1;
    options.lags = (double[10]){0.08, 0.08, 0.08, 0.08};
    options.command_steps = 5;
    options.delays = delays;
    options.base_axes = _i ? MANIP_IN_WORLD : MANIP_IN_FRAME;
    options.wheel_radius = options.wheel_track = 0.3 * _i;
    manip_controller *controller = NULL;
    assert_ok(manip_controller_create(_i ? other.model : r.model, &options, &controller, NULL));
    r.options.delays = longer;
    match(&r, controller, _i ? r.model : NULL, _i ? &r.options : NULL);

    by_hand.options.base_axes = MANIP_IN_FRAME;
    by_hand.options.delays = _i ? longer : delays;
    by_hand.options.nominal_model = _i ? other.model : NULL;
    rig_start(&by_hand);
    manip_simulator_servo_options servo = default_servo();
    servo.lag = 0.08;
    servo.command_steps = 5;
    assert_ok(manip_simulator_set_servo(by_hand.simulator, 0, 3, &servo, NULL));
    servo.lag = 0; /* its delay alone makes it lag */
    assert_ok(manip_simulator_set_servo(by_hand.simulator, 4, 1, &servo, NULL));
    servo.lag = 0.08;
    servo.command_steps = 1; /* a position drive takes every command */
    assert_ok(manip_simulator_set_servo(by_hand.simulator, 3, 1, &servo, NULL));
    int32_t tool = manip_model_find_frame(r.model, "tool");
    assert_ok(manip_state_set_payload(r.state, tool, 1, NULL, NULL));
    assert_ok(manip_state_set_payload(by_hand.state, tool, 1, NULL, NULL));
    for (int k = 0; k < 50; k++) {
        double command[10];
        random_fill(command, 10, 0.001);
        rig_run(&r, command, 1);
        if (_i) { /* the controller's commands are in the world's axes */
            double c = cos(by_hand.q[2]), s = sin(by_hand.q[2]), x = command[0];
            command[0] = c * x + s * command[1];
            command[1] = c * command[1] - s * x;
        }
        rig_run(&by_hand, command, 1);
    }
    assert_close(r.q, by_hand.q, ROOM, 1e-15);
    rig_free(&r);
    rig_free(&by_hand);
    rig_free(&other);
}

START_TEST(it_checks_the_present_limits) {
    const int32_t limits[] = {MANIP_LIMIT_VELOCITY, MANIP_LIMIT_ACCELERATION, MANIP_LIMIT_JERK,
                              MANIP_LIMIT_EFFORT, MANIP_LIMIT_EFFORT_RATE};
    const double values[] = {0.5, 500, 5e5, 0.5, 500};
    rig r = rig_load(CART(""), MANIP_BASE_FIXED);
    manip_controller_options options = default_controller();
    options.drives = (int32_t[]){_i < 3 ? MANIP_DRIVE_VELOCITY : MANIP_DRIVE_TORQUE};
    manip_controller *controller = NULL;
    assert_ok(manip_controller_create(r.model, &options, &controller, NULL));
    assert_ok(manip_controller_set_limit(controller, limits[_i], 0, values[_i]));
    match(&r, controller, NULL, NULL);
    ck_assert_int_eq(manip_simulator_step(r.simulator, r.state, (double[]){1}),
                     MANIP_OUTSIDE_LIMIT);
    manip_simulator_report report = {.size = sizeof report};
    assert_ok(manip_simulator_describe(r.simulator, &report));
    ck_assert_int_eq(report.worst_limit, limits[_i]);
    ck_assert_double_eq_tol(report.worst_ratio, 2, 1e-12);
    rig_free(&r);
}

START_TEST(it_obeys_the_constraints_and_refuses_a_model_that_cannot) {
    rig r = rig_load(CART(""), MANIP_BASE_FIXED), twin = rig_load(CART(""), MANIP_BASE_FIXED);
    rig larger = mobile_arm();
    manip_constraint_options pin;
    manip_constraint_set *set = NULL;
    assert_ok(manip_constraint_options_init(&pin, sizeof pin));
    pin.frame = r.body;
    assert_ok(manip_constraint_set_create(r.model, NULL, &set, NULL));
    assert_ok(manip_constraint_set_add(set, &pin, NULL, NULL));
    manip_controller_options options = default_controller();
    options.constraints = set;
    manip_controller *controller = NULL;
    assert_ok(manip_controller_create(r.model, &options, &controller, NULL));
    manip_constraint_set_free(set);
    for (int i = 0; i < 2; i++) {
        manip_error error;
        ck_assert_int_eq(manip_simulator_create_for_controller(
                             controller, i ? twin.model : larger.model, NULL, &r.simulator, &error),
                         MANIP_ERROR_OTHER_MODEL);
        ck_assert_ptr_nonnull(strstr(error.message, i ? "option constraints" : "10 coordinates"));
    }
    match(&r, controller, NULL, NULL);
    rig_run(&r, (double[]){5}, 100);
    ck_assert_double_eq_tol(r.q[0], 0, 1e-12);
    rig_free(&r);
    rig_free(&twin);
    rig_free(&larger);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, it_moves_as_one_that_is_set_up_by_hand, 0, 2);
    tcase_add_loop_test(tests, it_checks_the_present_limits, 0, 5);
    tcase_add_test(tests, it_obeys_the_constraints_and_refuses_a_model_that_cannot);
}
