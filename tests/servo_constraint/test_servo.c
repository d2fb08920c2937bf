/* Servo-constraints on a system of callbacks: a crane in Cartesian coordinates, whose motion has a
 * closed form. q = (cart, load x, load z); u = (force on the cart, tension). */
#include "servo_constraint/servo_path.h"
#include "support/intercept.h"
#include "support/test.h"

#include <string.h>

static const double cart_mass = 10, load_mass = 5, gravity = 9.81, drag = 3;
static const double hanging[3] = {0, 0, -1};

typedef struct {
    bool rod;          /* the cable is a constraint of length 1, and the task the cart alone */
    long calls, fault; /* the call with that number goes wrong */
    bool by_status;
} crane;

static manip_status finish(crane *self, double *result) {
    if (++self->calls != self->fault)
        return MANIP_OK;
    if (self->by_status)
        return MANIP_ERROR_FILE;
    *result = NAN;
    return MANIP_OK;
}

static manip_status dynamics(void *user, const double *q, const double *v, double *M, double *Q,
                             double *H) {
    crane *self = user;
    double length = hypot(q[1] - q[0], q[2]);
    M[0] = cart_mass;
    M[4] = M[8] = load_mass;
    Q[0] = -drag * v[0];
    Q[2] = -load_mass * gravity;
    H[0] = 1;
    if (!self->rod) {
        H[1] = (q[1] - q[0]) / length;
        H[3] = -H[1];
        H[5] = -q[2] / length;
    }
    return finish(self, self->calls % 3 == 0 ? M : self->calls % 3 == 1 ? Q : H);
}

static manip_status output(void *user, const double *q, double *g) {
    crane *self = user;
    memcpy(g, q + !self->rod, (self->rod ? 1 : 2) * sizeof *g);
    return finish(self, g);
}

static manip_status output_jacobian(void *user, const double *q, double *G) {
    (void)q;
    G[0] = 1;
    return finish(user, G);
}

static manip_status constraint(void *user, const double *q, double *phi) {
    *phi = (pow(q[1] - q[0], 2) + q[2] * q[2] - 1) / 2;
    return finish(user, phi);
}

static manip_status constraint_jacobian(void *user, const double *q, double *Phi) {
    memcpy(Phi, (double[]){q[0] - q[1], q[1] - q[0], q[2]}, 3 * sizeof *Phi);
    return finish(user, Phi);
}

static manip_status derivatives(void *user, const double *q, const double *v, const double *a,
                                const double *u, const double *multipliers, double *by_q,
                                double *by_v) {
    (void)q, (void)v, (void)a, (void)u;
    by_q[0] = by_q[4] = by_q[8] = -multipliers[0];
    by_q[1] = by_q[3] = multipliers[0];
    by_v[0] = drag;
    return finish(user, by_v);
}

/* The bits of `jacobians` choose among the rod's three optional callbacks. */
static manip_servo_system_options describe(crane *self, int jacobians) {
    return (manip_servo_system_options){
        .size = sizeof(manip_servo_system_options),
        .coordinates = 3,
        .inputs = self->rod ? 1 : 2,
        .constraints = self->rod,
        .user = self,
        .dynamics = dynamics,
        .output = output,
        .constraint = constraint,
        .output_jacobian = jacobians & 1 ? output_jacobian : NULL,
        .constraint_jacobian = jacobians & 2 ? constraint_jacobian : NULL,
        .derivatives = jacobians & 4 ? derivatives : NULL,
    };
}

static manip_servo_solver_options default_options(void) {
    manip_servo_solver_options options;
    assert_ok(manip_servo_solver_options_init(&options, sizeof options));
    return options;
}

static manip_servo_solver *start(crane *self, int jacobians,
                                 const manip_servo_solver_options *options) {
    manip_servo_system_options system = describe(self, jacobians);
    manip_servo_solver *solver = NULL;
    assert_ok(manip_servo_solver_create(&system, options, &solver, NULL));
    assert_ok(manip_servo_solver_start(solver, hanging, NULL));
    return solver;
}

static int32_t iterations_of(const manip_servo_solver *solver) {
    manip_servo_report report = {.size = sizeof report};
    assert_ok(manip_servo_solver_describe(solver, &report));
    ck_assert_double_le(report.residual, 1e-9);
    return report.iterations;
}

/* The cable lies along the load's acceleration less gravity, which fixes the cart. */
static double exact_cart(double t) {
    double s = servo_path(t, 0), acceleration = servo_path(t, 2);
    return s + (1 - 0.4 * s) * acceleration / (gravity + 0.4 * acceleration);
}

/* The worst errors of the cart's position, its force and the tension, against the closed form. */
static void open_loop_errors(int32_t method, double period, double *worst) {
    crane self = {0};
    manip_servo_solver_options options = default_options();
    options.method = method;
    options.period = period;
    manip_servo_solver *solver = start(&self, 0, &options);
    int failures = 0;
    worst[0] = worst[1] = worst[2] = 0;
    for (int tick = 1; tick * period < 2.5; tick++) {
        double t = tick * period, s = servo_path(t, 0), a = servo_path(t, 2), d = 1e-4;
        double q[3] = {0}, u[2] = {0};
        failures += manip_servo_solver_step(solver, hanging, NULL, (double[]){s, 0.4 * s - 1}, u) ||
                    manip_servo_solver_solution(solver, q, NULL, NULL, NULL, NULL);
        double before = exact_cart(t - d), now = exact_cart(t), after = exact_cart(t + d);
        double force = cart_mass * (after - 2 * now + before) / (d * d) + load_mass * a +
                       drag * (after - before) / (2 * d);
        worst[0] = fmax(worst[0], fabs(q[0] - now));
        worst[1] = fmax(worst[1], fabs(u[0] - force));
        worst[2] = fmax(worst[2], fabs(u[1] - load_mass * hypot(a, gravity + 0.4 * a)));
    }
    ck_assert_int_eq(failures, 0);
    manip_servo_solver_free(solver);
}

START_TEST(converges_to_the_closed_form_at_its_order) {
    double coarse[3], fine[3], ratio = _i == MANIP_SERVO_BDF2 ? 4 : 2;
    open_loop_errors(_i, 0.01, coarse);
    open_loop_errors(_i, 0.005, fine);
    for (int k = 0; k < 3; k++)
        ck_assert_double_eq_tol(coarse[k] / fine[k], ratio, 0.1 * ratio);
}
END_TEST

/* The force carries rounding errors and the residual divided by h⁴. */
START_TEST(stays_smooth_at_a_kilohertz) {
    double worst[3];
    open_loop_errors(MANIP_SERVO_BDF2, 0.001, worst);
    ck_assert_double_lt(worst[0], 1e-5);
    ck_assert_double_lt(worst[1], 0.05);
}
END_TEST

/* A pendulum under a held cart: its period, and the rod's force on the load. */
START_TEST(solves_for_the_free_motion_and_the_multiplier) {
    crane self = {.rod = true};
    manip_servo_solver_options options = default_options();
    options.period = 0.002;
    manip_servo_solver *solver = start(&self, _i, &options);
    double angle = 0.02, q[3] = {0, sin(angle), -cos(angle)}, u = 0, multiplier = 0;
    assert_ok(manip_servo_solver_start(solver, q, NULL));
    for (int tick = 0; tick < 200; tick++) {
        assert_ok(manip_servo_solver_step(solver, hanging, NULL, (double[]){0}, &u));
        ck_assert_int_le(iterations_of(solver), 2);
    }
    assert_ok(manip_servo_solver_solution(solver, q, NULL, NULL, NULL, &multiplier));
    double now = angle * cos(sqrt(gravity) * (1 - angle * angle / 16) * 0.4);
    double tension = load_mass * gravity * (3 * cos(now) - 2 * cos(angle));
    ck_assert_double_eq_tol(q[1], now, 2e-6);
    ck_assert_double_eq_tol(multiplier, -tension, 1e-4);
    ck_assert_double_eq_tol(u, -tension * q[1], 1e-6);
    manip_servo_solver_free(solver);
}
END_TEST

START_TEST(feedback_opposes_the_error_and_bounds_cut_it) {
    crane self = {0};
    manip_servo_solver_options options = default_options();
    options.proportional_gains = (double[]){100, 0, 200};
    options.derivative_gains = (double[]){10, 0, 0};
    options.lower = (double[]){-INFINITY, 0};
    options.upper = (double[]){50, INFINITY};
    manip_servo_solver *solver = start(&self, 0, &options);
    double target[2] = {0, -1}, u[2], demand[2], weight = load_mass * gravity;
    assert_ok(manip_servo_solver_step(solver, (double[]){0.1, 0, -0.99}, (double[]){0.3, 0, 0},
                                      target, u));
    assert_close(u, ((double[]){-13, weight - 2}), 2, 1e-9);
    ck_assert_int_eq(manip_servo_solver_step(solver, (double[]){-1, 0, -0.5}, NULL, target, u),
                     MANIP_LIMITED);
    assert_ok(manip_servo_solver_solution(solver, NULL, NULL, NULL, demand, NULL));
    assert_close(u, ((double[]){50, 0}), 2, 0);
    assert_close(demand, ((double[]){100, weight - 100}), 2, 1e-9);
    manip_servo_solver_free(solver);
}
END_TEST

/* After `solver` has failed, it must go on exactly as its undisturbed `twin` does. */
static void assert_same_next_step(manip_servo_solver *solver, manip_servo_solver *twin,
                                  const double *target) {
    double results[2][13] = {{0}};
    for (int k = 0; k < 2; k++) {
        manip_servo_solver *one = k ? twin : solver;
        double *r = results[k];
        assert_ok(manip_servo_solver_solution(one, r, r + 3, r + 6, NULL, NULL));
        assert_ok(manip_servo_solver_step(one, hanging, NULL, target, r + 9));
    }
    assert_close(results[0], results[1], 13, 0);
}

START_TEST(a_fault_in_any_call_of_a_callback_keeps_the_last_solution) {
    crane self = {.rod = true, .by_status = _i & 1}, other = {.rod = true};
    int jacobians = _i & 2 ? 7 : 0;
    manip_servo_solver *solver = start(&self, jacobians, NULL);
    manip_servo_solver *twin = start(&other, jacobians, NULL);
    for (int tick = 1; tick <= 3; tick++) {
        double target = 1e-4 * tick * tick, u = 77, twin_input = 0;
        long first = other.calls;
        assert_ok(manip_servo_solver_step(twin, hanging, NULL, &target, &twin_input));
        for (self.fault = 1; self.fault <= other.calls - first; self.fault++) {
            self.calls = 0;
            ck_assert_int_eq(manip_servo_solver_step(solver, hanging, NULL, &target, &u),
                             MANIP_ERROR_CALLBACK);
            ck_assert_double_eq(u, 77);
        }
        self.fault = 0;
        assert_ok(manip_servo_solver_step(solver, hanging, NULL, &target, &u));
        ck_assert_double_eq(u, twin_input);
    }
    manip_servo_solver_free(solver);
    manip_servo_solver_free(twin);
}
END_TEST

/* No configuration has a cart at sin(x) = 2. */
static manip_status sine_of_cart(void *user, const double *q, double *g) {
    *g = sin(q[0]);
    return finish(user, g);
}

START_TEST(newton_gives_up_in_bounded_time_and_keeps_the_last_solution) {
    crane self = {.rod = true};
    manip_servo_system_options system = describe(&self, 6);
    system.output = sine_of_cart;
    manip_servo_solver *solvers[2];
    for (int k = 0; k < 2; k++) {
        assert_ok(manip_servo_solver_create(&system, NULL, &solvers[k], NULL));
        assert_ok(manip_servo_solver_start(solvers[k], hanging, NULL));
    }
    assert_same_next_step(solvers[0], solvers[1], (double[]){1e-4});
    double u = 77;
    self.calls = 0;
    ck_assert_int_eq(manip_servo_solver_step(solvers[0], hanging, NULL, (double[]){2}, &u),
                     MANIP_ERROR_NOT_CONVERGED);
    ck_assert_int_le(self.calls, 12 + 20 * (13 + 12 * 12)); /* a matrix and 12 trials, 20 times */
    ck_assert_int_eq(manip_servo_solver_step(solvers[0], hanging, NULL, (double[]){1e15}, &u),
                     MANIP_ERROR_NOT_CONVERGED);
    ck_assert_double_eq(u, 77);
    assert_same_next_step(solvers[0], solvers[1], (double[]){3e-4});
    manip_servo_solver_free(solvers[0]);
    manip_servo_solver_free(solvers[1]);
}
END_TEST

static manip_status height_of_load(void *user, const double *q, double *g) {
    *g = q[2];
    return finish(user, g);
}

START_TEST(an_output_that_no_input_moves_is_singular) {
    crane self = {.rod = true};
    manip_servo_system_options system = describe(&self, 6);
    system.output = height_of_load;
    manip_servo_solver *solver = NULL;
    double u = 0;
    assert_ok(manip_servo_solver_create(&system, NULL, &solver, NULL));
    ck_assert_int_eq(manip_servo_solver_step(solver, hanging, NULL, hanging + 2, &u),
                     MANIP_ERROR_STATE_NOT_SET);
    assert_ok(manip_servo_solver_start(solver, hanging, NULL));
    ck_assert_int_eq(manip_servo_solver_step(solver, hanging, NULL, hanging + 2, &u),
                     MANIP_ERROR_SINGULAR);
    manip_servo_solver_free(solver);
}
END_TEST

START_TEST(bad_arguments_change_nothing) {
    crane self = {0};
    manip_servo_solver *solver = start(&self, 0, NULL), *twin = start(&self, 0, NULL);
    const double *q = hanging, *p = hanging + 1, bad[3] = {0, NAN, INFINITY};
    double u[2] = {77, 77};
    assert_same_next_step(solver, twin, (double[]){1e-6, -1});
    manip_status missing[] = {manip_servo_solver_step(NULL, q, q, p, u),
                              manip_servo_solver_step(solver, NULL, q, p, u),
                              manip_servo_solver_step(solver, q, q, NULL, u),
                              manip_servo_solver_step(solver, q, q, p, NULL),
                              manip_servo_solver_step_state(solver, NULL, p, u),
                              manip_servo_solver_start(NULL, q, q),
                              manip_servo_solver_start(solver, NULL, q),
                              manip_servo_solver_solution(NULL, u, u, u, u, u),
                              manip_servo_solver_describe(solver, NULL),
                              manip_servo_solver_describe(NULL, NULL),
                              manip_servo_solver_create(NULL, NULL, &solver, NULL)};
    for (int i = 0; i < COUNT(missing); i++)
        ck_assert_int_eq(missing[i], MANIP_ERROR_ARGUMENT);
    manip_status infinite[] = {manip_servo_solver_step(solver, bad, q, p, u),
                               manip_servo_solver_step(solver, q, bad, p, u),
                               manip_servo_solver_step(solver, q, q, bad, u),
                               manip_servo_solver_start(solver, bad, q),
                               manip_servo_solver_start(solver, q, bad)};
    for (int i = 0; i < COUNT(infinite); i++)
        ck_assert_int_eq(infinite[i], MANIP_ERROR_NOT_FINITE);
    assert_close(u, ((double[]){77, 77}), 2, 0);
    assert_same_next_step(solver, twin, (double[]){2e-6, -1});
    manip_servo_solver_free(solver);
    manip_servo_solver_free(twin);
    manip_servo_solver_free(NULL);
}
END_TEST

START_TEST(bad_options_are_named) {
    const char *words[] = {"coordinates", "inputs",   "dynamics",           "constraint",
                           "method",      "period",   "tolerance",          "iterations",
                           "reserved",    "lower[0]", "derivative_gains[1]"};
    crane self = {.rod = true};
    manip_servo_system_options systems[COUNT(words)];
    manip_servo_solver_options options[COUNT(words)];
    for (int i = 0; i < COUNT(words); i++) {
        systems[i] = describe(&self, 0);
        options[i] = default_options();
    }
    systems[0].coordinates = -1;
    systems[1].inputs = 3;
    systems[2].dynamics = NULL;
    systems[3].constraint = NULL;
    options[4].method = 2;
    options[5].period = NAN;
    options[6].tolerance = 0;
    options[7].iterations = 0;
    options[8].reserved = 1;
    options[9].lower = (double[]){INFINITY};
    options[10].derivative_gains = (double[]){0, -1, 0};
    for (int i = 0; i < COUNT(words); i++) {
        manip_servo_solver *solver = NULL;
        manip_error error;
        ck_assert_int_lt(manip_servo_solver_create(&systems[i], &options[i], &solver, &error), 0);
        ck_assert_ptr_nonnull(strstr(error.message, words[i]));
        ck_assert_ptr_null(solver);
    }
}
END_TEST

START_TEST(a_step_allocates_nothing) {
    crane self = {.rod = true};
    manip_servo_solver *solver = start(&self, 0, NULL);
    int failures = 0;
    double u = 0;
    intercept_start();
    for (int tick = 0; tick < 200; tick++)
        failures += manip_servo_solver_step(solver, hanging, NULL,
                                            (double[]){servo_path(0.01 * tick, 0)}, &u) != 0;
    assert_no_allocation(intercept_stop());
    ck_assert_int_eq(failures, 0);
    manip_servo_solver_free(solver);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, converges_to_the_closed_form_at_its_order, 0, 2);
    tcase_add_test(tests, stays_smooth_at_a_kilohertz);
    tcase_add_loop_test(tests, solves_for_the_free_motion_and_the_multiplier, 0, 8);
    tcase_add_test(tests, feedback_opposes_the_error_and_bounds_cut_it);
    tcase_add_loop_test(tests, a_fault_in_any_call_of_a_callback_keeps_the_last_solution, 0, 4);
    tcase_add_test(tests, newton_gives_up_in_bounded_time_and_keeps_the_last_solution);
    tcase_add_test(tests, an_output_that_no_input_moves_is_singular);
    tcase_add_test(tests, bad_arguments_change_nothing);
    tcase_add_test(tests, bad_options_are_named);
    tcase_add_test(tests, a_step_allocates_nothing);
}
