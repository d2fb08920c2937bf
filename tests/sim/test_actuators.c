/* Actuators with a state, against closed forms and the balance of energy. */
#include "scene_rig.h"
#include "support/intercept.h"

/* A DC motor on one coordinate: L i' = u − R i − K v, and its force is K i. */
enum { CURRENT, NET_WORK, MOTOR_STATES };
static const double L = 0.05, R = 2, K = 4, cart_mass = 2;

typedef struct {
    int32_t coordinate;
    int calls, fault_at, fault; /* a fault strikes at that call */
} motor;

enum { BAD_STATUS, NAN_RATE, NAN_FORCE, INFINITE_FORCE, HUGE_RATE, FAULTS };

static manip_status dc_motor(void *user, manip_state *state, const double *q, const double *v,
                             const double *command, const double *x, double *x_rate, double *tau) {
    (void)state, (void)q;
    motor *self = user;
    const double drop = command[0] - R * x[CURRENT];
    x_rate[CURRENT] += (drop - K * v[self->coordinate]) / L; /* the outputs arrive zeroed */
    x_rate[NET_WORK] += drop * x[CURRENT];
    tau[0] += K * x[CURRENT];
    if (++self->calls != self->fault_at)
        return MANIP_OK;
    if (self->fault == NAN_RATE || self->fault == HUGE_RATE)
        x_rate[NET_WORK] = self->fault == NAN_RATE ? NAN : 1e30;
    if (self->fault == NAN_FORCE || self->fault == INFINITE_FORCE)
        tau[0] = self->fault == NAN_FORCE ? NAN : INFINITY;
    return self->fault == BAD_STATUS ? MANIP_ERROR_SINGULAR : MANIP_OK;
}

static manip_actuator_options with_states(int32_t states) {
    manip_actuator_options options;
    assert_ok(manip_actuator_options_init(&options, sizeof options));
    options.states = states;
    return options;
}

static void add_motor(rig *self, motor *one) {
    const manip_actuator_options options = with_states(MOTOR_STATES);
    assert_ok(manip_simulator_add_actuator(self->simulator, dc_motor, one, one->coordinate, 1,
                                           &options, NULL));
}

typedef struct {
    double q[ROOM], v[ROOM], x[ROOM], a[ROOM], tau[ROOM], time;
} snapshot;

static snapshot look(const rig *self) {
    snapshot seen = {.time = manip_simulator_time(self->simulator)};
    assert_ok(manip_state_get(self->state, seen.q, seen.v));
    assert_ok(manip_simulator_get_actuator_states(self->simulator, seen.x));
    assert_ok(manip_simulator_read(self->simulator, seen.a, seen.tau));
    return seen;
}

static void assert_same(snapshot found, snapshot expected) {
    ck_assert_mem_eq(&found, &expected, sizeof found);
}

/* The cart's speed after a step of 1 V, by the two poles of L m s² + R m s + K². */
static double step_response(double t) {
    const double root = sqrt(R * R / (4 * L * L) - K * K / (L * cart_mass));
    const double fast = -R / (2 * L) - root, slow = -R / (2 * L) + root;
    return t < 0 ? 0 : (1 + (slow * exp(fast * t) - fast * exp(slow * t)) / (fast - slow)) / K;
}

/* The worst error of the speed, with a delay of `delay` s. */
static double step_error(double period, int32_t substeps, double delay) {
    rig self = rig_load(CART(""), MANIP_BASE_FIXED);
    self.options.period = period;
    self.options.substeps = substeps;
    self.options.delays = &delay;
    rig_start(&self);
    motor one = {0};
    add_motor(&self, &one);
    double worst = 0;
    for (int step = 1; step * period < 1; step++) {
        const double before = self.v[0];
        rig_run(&self, (double[]){1}, 1);
        worst = fmax(worst, fabs(self.v[0] - step_response(step * period - delay)));
        ck_assert_double_eq_tol(look(&self).tau[0], cart_mass * (self.v[0] - before) / period,
                                1e-12);
    }
    rig_free(&self);
    return worst;
}

START_TEST(a_dc_motor_has_its_two_poles_to_fourth_order) {
    const double coarse = step_error(0.004, 1, 0), fine = step_error(0.004, 2, 0);
    const double error = step_error(0.001, 1, 0), order = log2(coarse / fine);
    printf("a DC motor: %.2g of its final speed at 1 ms, order %.2f\n", K * error, order);
    ck_assert_double_lt(K * error, 1e-8);
    ck_assert_double_eq_tol(order, 4, 0.15);
    ck_assert_double_lt(K * step_error(0.001, 1, 0.003), 1e-8);
}
END_TEST

/* What the supply gave and the winding did not burn is in the robot and in the field. */
START_TEST(energy_balances_in_a_closed_loop) {
    rig self = rig_load(ARM7, MANIP_BASE_FIXED);
    memcpy(self.q, (double[]){0, 0.5, 0, 1.4, 0, 1.24, 0}, 7 * sizeof(double));
    manip_constraint_set *set = NULL;
    manip_constraint_options pin;
    assert_ok(manip_constraint_options_init(&pin, sizeof pin));
    pin.frame = manip_model_find_frame(self.model, "tool");
    rig_start(&self);
    assert_ok(manip_frame_pose(self.state, pin.frame, pin.anchor));
    assert_ok(manip_constraint_set_create(self.model, NULL, &set, NULL));
    assert_ok(manip_constraint_set_add(set, &pin, NULL, NULL));
    self.options.constraints = set;
    self.options.substeps = 4;
    manip_simulator_free(self.simulator);
    assert_ok(manip_simulator_create(self.model, &self.options, &self.simulator, NULL));
    motor motors[2] = {{.coordinate = 2}, {.coordinate = 0}};
    add_motor(&self, &motors[0]);
    add_motor(&self, &motors[1]);

    const double start = rig_energy(&self);
    rig_run(&self, (double[7]){-3, 0, 6}, 500);
    const snapshot end = look(&self);
    double stored = rig_energy(&self) - start, supplied = 0;
    for (const double *x = end.x; x < end.x + 2 * MOTOR_STATES; x += MOTOR_STATES) {
        stored += L * x[CURRENT] * x[CURRENT] / 2;
        supplied += x[NET_WORK];
    }
    printf("energy in a loop: %.2g of %.2g J\n", stored - supplied, supplied);
    ck_assert_double_gt(fabs(supplied), 0.1);
    ck_assert_double_eq_tol(stored, supplied, 1e-6);
    manip_constraint_set_free(set);
    rig_free(&self);
}
END_TEST

/* The cart's ball is 1 cm from a wall, which is a surface or an obstacle. */
static rig cart_at_a_wall(bool in_scene) {
    rig self = rig_load(CART(""), MANIP_BASE_FIXED);
    const placement wall = placed(0.11, 0, 0, 0, -acos(0), 0);
    manip_surface_options surface = default_surface();
    surface.pose = wall.matrix;
    surface.damping = 100;
    if (in_scene) {
        assert_ok(manip_scene_add_plane(rig_start_in_scene(&self), wall.matrix, NULL, NULL));
    } else {
        rig_start(&self);
        assert_ok(manip_simulator_add_surface(self.simulator, &surface, NULL));
    }
    assert_ok(manip_simulator_add_point(self.simulator, self.body, NULL, 0.1, NULL));
    return self;
}

START_TEST(a_motor_stalls_against_a_wall_without_allocating) {
    rig self = cart_at_a_wall(_i);
    motor one = {0};
    add_motor(&self, &one);
    int failures = 0;
    intercept_start();
    for (int step = 0; step < 1500; step++)
        failures += manip_simulator_step(self.simulator, self.state, (double[]){6}) != MANIP_OK;
    assert_real_time(intercept_stop());
    ck_assert_int_eq(failures, 0);
    double wrench[6];
    assert_ok(manip_simulator_contact_wrench(self.simulator, self.state, self.body, MANIP_IN_WORLD,
                                             wrench));
    ck_assert_double_eq_tol(wrench[0], -K * 6 / R, 1e-6);
    ck_assert_double_eq_tol(look(&self).x[CURRENT], 6 / R, 1e-6);
    rig_free(&self);
}
END_TEST

/* Each fault, at each call of a step of two substeps, in contact and with a delay. */
START_TEST(a_failed_callback_changes_nothing) {
    rig runs[2];
    motor motors[2] = {{.fault = _i}, {0}};
    for (int k = 0; k < 2; k++) {
        runs[k] = cart_at_a_wall(true);
        runs[k].options.substeps = 2;
        runs[k].options.delays = (double[]){0.0015};
        manip_simulator *old = runs[k].simulator;
        assert_ok(
            manip_simulator_create(runs[k].model, &runs[k].options, &runs[k].simulator, NULL));
        manip_simulator_free(old);
        assert_ok(manip_simulator_add_point(runs[k].simulator, runs[k].body, NULL, 0.11, NULL));
        add_motor(&runs[k], &motors[k]);
    }
    for (int step = 0; step < 30; step++) {
        /* The rate of a scene's own call, the first of five in a substep, is not integrated. */
        motors[0].fault_at = motors[0].calls + (_i == HUGE_RATE ? 2 + step % 4 : 1 + step % 8);
        ck_assert_int_eq(manip_simulator_step(runs[0].simulator, runs[0].state, (double[]){-99}),
                         _i == HUGE_RATE ? MANIP_ERROR_NOT_FINITE : MANIP_ERROR_CALLBACK);
        assert_same(look(&runs[0]), look(&runs[1]));
        rig_run(&runs[0], (double[]){step}, 1);
        rig_run(&runs[1], (double[]){step}, 1);
        assert_same(look(&runs[0]), look(&runs[1]));
    }
    ck_assert_int_gt(motors[1].calls, 30 * 8);
    rig_free(&runs[0]);
    rig_free(&runs[1]);
}
END_TEST

START_TEST(a_run_starts_from_the_initial_state_and_command) {
    rig self = rig_load(CART("<dynamics damping='3'/>"), MANIP_BASE_FIXED);
    self.options.friction = 1;
    self.options.delays = (double[]){0.01};
    self.v[0] = 2; /* steady, at a current of 3 v / K and a voltage of R i + K v */
    rig_start(&self);
    motor one = {0};
    manip_actuator_options options = with_states(MOTOR_STATES);
    options.initial_state = (double[]){1.5, 0};
    options.initial_command = (double[]){11};
    assert_ok(manip_simulator_add_actuator(self.simulator, dc_motor, &one, 0, 1, &options, NULL));
    snapshot ends[2];
    for (int run = 0; run < 2; run++) {
        rig_run(&self, NULL, 10);
        ck_assert_double_eq_tol(self.v[0], 2, 1e-14);
        rig_run(&self, NULL, 10);
        ends[run] = look(&self);
        assert_ok(manip_simulator_set_actuator_states(self.simulator, (double[]){7, 8}));
        assert_close(look(&self).x, ((double[]){7, 8}), 2, 0);
        assert_ok(manip_state_set(self.state, (double[]){0}, (double[]){2}));
        assert_ok(manip_simulator_reset(self.simulator));
    }
    ck_assert_double_lt(ends[0].v[0], 1.99);
    assert_same(ends[0], ends[1]);
    rig_free(&self);
}
END_TEST

/* Passes on as many commands as `user` says. */
static manip_status ideal(void *user, manip_state *state, const double *q, const double *v,
                          const double *command, const double *x, double *x_rate, double *tau) {
    (void)state, (void)q, (void)v, (void)x;
    memcpy(tau, command, (size_t) * (int *)user * sizeof *tau);
    x_rate[0] = 1;
    return MANIP_OK;
}

/* The forces that were on their way must not reach it as voltages. */
START_TEST(one_that_is_added_late_gets_its_initial_command) {
    rig self = rig_load(CART(""), MANIP_BASE_FIXED);
    self.options.delays = (double[]){0.0035};
    rig_start(&self);
    rig_run(&self, (double[]){50}, _i ? 9 : 2);
    manip_actuator_options options = with_states(1);
    options.initial_command = (double[]){7};
    int count = 1;
    assert_ok(manip_simulator_add_actuator(self.simulator, ideal, &count, 0, 1, &options, NULL));
    assert_ok(manip_simulator_set_limit(self.simulator, MANIP_LIMIT_EFFORT_RATE, 0, 6000));
    const double expected[] = {7, 7, 7, 9.5, 12};
    for (int k = 0; k < COUNT(expected); k++) {
        assert_ok(manip_simulator_step(self.simulator, self.state, (double[]){12}));
        ck_assert_double_eq_tol(look(&self).tau[0], expected[k], 1e-9);
    }
    rig_free(&self);
}
END_TEST

/* The guide's rule for substeps, at a period of 4 L / R. */
START_TEST(a_stiff_actuator_needs_substeps) {
    rig self = rig_load(CART(""), MANIP_BASE_FIXED);
    self.options.period = 4 * L / R;
    self.options.substeps = _i ? 4 : 1;
    rig_start(&self);
    motor one = {0};
    add_motor(&self, &one);
    manip_status status = MANIP_OK;
    for (int k = 0; k < 1000 && status == MANIP_OK; k++)
        status = manip_simulator_step(self.simulator, self.state, (double[]){1});
    ck_assert_int_eq(status, _i ? MANIP_OK : MANIP_ERROR_NOT_FINITE);
    ck_assert(!_i || fabs(look(&self).v[0] - 1 / K) < 1e-9);
    rig_free(&self);
}
END_TEST

/* With added gravity, a base's own axes, a passive joint, and a foot that grips the floor. */
START_TEST(an_ideal_actuator_changes_nothing_even_if_added_late) {
    snapshot ends[2];
    int count = 4;
    for (int k = 0; k < 2; k++) {
        rig self = rig_load(ROBOT(LINK("cart", 5, 1, 1, 1) LINK("body", 2, 1, 1, 1)
                                      SLIDER("cart", "body", "0 0 1", "")),
                            MANIP_BASE_PLANAR);
        self.options.drives = (int32_t[]){MANIP_DRIVE_TORQUE, MANIP_DRIVE_TORQUE,
                                          MANIP_DRIVE_PASSIVE, MANIP_DRIVE_TORQUE};
        self.options.base_axes = MANIP_IN_FRAME;
        self.options.add_gravity = 1;
        self.q[2] = 0.7;
        rig_start(&self);
        manip_surface_options floor = default_surface();
        floor.friction = 1;
        assert_ok(manip_simulator_add_surface(self.simulator, &floor, NULL));
        assert_ok(manip_simulator_add_point(self.simulator, self.body, NULL, 0.001, NULL));
        const double command[4] = {1, 2, 3, -10};
        rig_run(&self, command, 50);
        if (k == 1)
            assert_ok(
                manip_simulator_add_actuator(self.simulator, ideal, &count, 0, 4, NULL, NULL));
        rig_run(&self, command, 50);
        ends[k] = look(&self);
        rig_free(&self);
    }
    ck_assert_double_eq_tol(ends[1].x[0], 0.05, 1e-15);
    ends[1].x[0] = 0;
    assert_same(ends[1], ends[0]);
}
END_TEST

static void assert_refused(rig *self, int32_t first, int32_t count, int32_t states,
                           manip_status status, const char *words) {
    const manip_actuator_options options = with_states(states);
    manip_error error;
    ck_assert_int_eq(
        manip_simulator_add_actuator(self->simulator, ideal, NULL, first, count, &options, &error),
        status);
    ck_assert_msg(strstr(error.message, words), "%s", error.message);
    ck_assert_int_eq(manip_simulator_actuator_state_count(self->simulator), MOTOR_STATES);
}

START_TEST(what_cannot_work_is_refused) {
    rig self = rig_load(ARM7, MANIP_BASE_PLANAR);
    rig_start(&self);
    motor one = {.coordinate = 5};
    add_motor(&self, &one);
    assert_refused(&self, 2, 2, 1, MANIP_ERROR_ARGUMENT, "servo");
    assert_refused(&self, 4, 3, 1, MANIP_ERROR_ARGUMENT, "joint3");
    assert_refused(&self, 9, 2, 1, MANIP_ERROR_ARGUMENT, "do not fit");
    assert_refused(&self, 9, 0, 1, MANIP_ERROR_ARGUMENT, "count");
    assert_refused(&self, 9, 1, -1, MANIP_ERROR_ARGUMENT, "states");
    assert_refused(&self, 9, 1, 319, MANIP_ERROR_CAPACITY, "318 more");
    const manip_actuator_options all = with_states(318);
    assert_ok(manip_simulator_add_actuator(self.simulator, ideal, (int[]){1}, 9, 1, &all, NULL));
    rig_free(&self);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_dc_motor_has_its_two_poles_to_fourth_order);
    tcase_add_test(tests, energy_balances_in_a_closed_loop);
    tcase_add_loop_test(tests, a_motor_stalls_against_a_wall_without_allocating, 0, 2);
    tcase_add_loop_test(tests, a_failed_callback_changes_nothing, 0, FAULTS);
    tcase_add_test(tests, a_run_starts_from_the_initial_state_and_command);
    tcase_add_test(tests, an_ideal_actuator_changes_nothing_even_if_added_late);
    tcase_add_loop_test(tests, one_that_is_added_late_gets_its_initial_command, 0, 2);
    tcase_add_loop_test(tests, a_stiff_actuator_needs_substeps, 0, 2);
    tcase_add_test(tests, what_cannot_work_is_refused);
}
