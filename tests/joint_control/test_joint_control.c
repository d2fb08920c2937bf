/* The joint controller on an arm and on a five-bar linkage, with plants that differ from it. */
#include "support/intercept.h"
#include "support/test.h"

#include <stdio.h>
#include <string.h>

enum { MAX_SIZE = 4, ARM = 0, FIVE_BAR, OVERACTUATED };
enum { T = MANIP_DRIVE_TORQUE, P = MANIP_DRIVE_PASSIVE };

static const double period = 0.0005;
static const char *const joints[] = {"joint1", "joint2", "bjoint1", "bjoint2"};
static const int32_t all_drives[][MAX_SIZE] = {{T, T, T}, {T, P, T, P}, {T, T, T, P}};
static const double homes[][MAX_SIZE] = {
    {0.3, 0.5, -1}, {1.8, -1.1, 1.4, 1.0}, {1.8, -1.1, 1.4, 1.0}};

typedef struct {
    int kind;
    int32_t nv;
    manip_model *model;
    manip_constraint_set *loops;
    manip_state *state;
} robot;

/* A chain with `count` links of 0.4 m, whose joints have friction in proportion to `friction`. */
static manip_builder *make_chain(int count, double mass, double friction) {
    const double table[] = {0.4, count == 3 ? M_PI / 2 : 0, 0, 0, 0.4, 0, 0, 0, 0.4, 0, 0, 0};
    const double center[] = {-0.2, 0, 0}, inertia[] = {0.01, 0, 0, 0, 0.03, 0, 0, 0, 0.03};
    manip_builder *builder = NULL;
    assert_ok(manip_builder_from_dh(MANIP_DH_STANDARD, table, NULL, count, &builder, NULL));
    for (int i = 1; i <= count; i++) {
        char link[24], joint[24];
        (void)snprintf(link, sizeof link, "link%d", i);
        (void)snprintf(joint, sizeof joint, "joint%d", i);
        assert_ok(manip_builder_set_inertia(builder, link, mass, center, inertia, NULL));
        assert_ok(manip_builder_set_armature(builder, joint, count == 3 || i == 1 ? 1 : 0, NULL));
        assert_ok(manip_builder_set_friction(builder, joint, 3 * friction, 2 * friction, 0, NULL));
    }
    return builder;
}

/* The five-bar stands in the vertical xy plane: two chains, 0.3 m apart, whose tips are pinned. */
static robot make_robot(int kind, double mass, double friction) {
    robot self = {.kind = kind, .nv = kind == ARM ? 3 : 4};
    manip_builder *builder = make_chain(kind == ARM ? 3 : 2, mass, friction);
    if (kind != ARM) {
        manip_builder *other = make_chain(2, mass, friction);
        const double beside[16] = {1, 0, 0, 0.3, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
        assert_ok(manip_builder_attach(builder, other, "b", "link0", beside, NULL));
        assert_ok(manip_builder_set_order(builder, joints, 4, NULL));
        assert_ok(manip_builder_set_gravity(builder, (double[]){0, -9.81, 0}, NULL));
        manip_builder_free(other);
    }
    assert_ok(manip_builder_compile(builder, NULL, &self.model, NULL));
    manip_builder_free(builder);
    assert_ok(manip_state_create(self.model, NULL, &self.state, NULL));
    if (kind == ARM)
        return self;
    manip_constraint_options pin;
    assert_ok(manip_constraint_options_init(&pin, sizeof pin));
    pin.frame = manip_model_find_frame(self.model, "link2");
    pin.reference = manip_model_find_frame(self.model, "blink2");
    assert_ok(manip_constraint_set_create(self.model, NULL, &self.loops, NULL));
    assert_ok(manip_constraint_set_add(self.loops, &pin, NULL, NULL));
    return self;
}

static void free_robot(robot *self) {
    manip_constraint_set_free(self->loops);
    manip_state_free(self->state);
    manip_model_free(self->model);
}

/* Sets the state to a swing that starts at rest, `offset` from home, and gives its acceleration. */
static manip_status move(robot *self, double t, double offset, double *a) {
    const int32_t held[] = {1, 0, 1, 0};
    double q[MAX_SIZE], v[MAX_SIZE];
    for (int i = 0; i < self->nv; i++) {
        double w = 5 + i, size = i == 2 ? -0.15 : 0.15;
        q[i] = homes[self->kind][i] + offset + size * (1 - cos(w * t));
        v[i] = size * w * sin(w * t);
        a[i] = size * w * w * cos(w * t);
    }
    if (self->loops &&
        (manip_constraint_assemble(self->loops, held, q, q) || manip_state_set(self->state, q, v) ||
         manip_constraint_complete_velocity(self->loops, self->state, held, v, v)))
        return MANIP_ERROR_INFEASIBLE;
    manip_status status = manip_state_set(self->state, q, v);
    if (status || !self->loops)
        return status;
    return manip_constraint_complete_acceleration(self->loops, self->state, held, a, a);
}

/* PID gets about the observer's stiffness, and the damping that its noisy differences allow. */
static manip_joint_controller_options options_for(const robot *self, int32_t feedback) {
    static const double KP[] = {4000, 4000, 4000, 4000}, KI[] = {9000, 9000, 9000, 9000};
    static const double KD[] = {150, 150, 150, 150}, pid_KD[] = {100, 100, 100, 100};
    static const double bounds[] = {20, 20, 20, 20, 20, 20, 20, 20};
    static const double layers[] = {0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2};
    static const double integrals[] = {1e4, 1e4, 1e4, 1e4, 1e4, 1e4, 1e4, 1e4};
    /* The elbows of the five-bar turn faster than its motors, which multiplies their gains. */
    static const double loop_layers[] = {0.2, 1, 0.2, 1, 0.2, 4, 0.2, 4};
    static const double loop_integrals[] = {1e4, 2e3, 1e4, 2e3, 1e4, 500, 1e4, 500};
    manip_joint_controller_options options;
    manip_joint_controller_options_init(&options, sizeof options);
    options.feedback = feedback;
    options.period = period;
    options.drives = all_drives[self->kind];
    options.constraints = self->loops;
    options.proportional_gains = KP;
    options.integral_gains = KI;
    options.derivative_gains = feedback == MANIP_FEEDBACK_PID ? pid_KD : KD;
    options.friction_bounds = bounds;
    options.boundary_layers = self->loops ? loop_layers : layers;
    options.friction_integral_gains = self->loops ? loop_integrals : integrals;
    return options;
}

static manip_joint_controller *create(const robot *self,
                                      const manip_joint_controller_options *options) {
    manip_joint_controller *controller = NULL;
    assert_ok(manip_joint_controller_create(self->model, options, &controller, NULL));
    return controller;
}

typedef struct {
    int kind;
    int32_t feedback;
    bool exact;    /* no noise, and a plant like the model */
    double offset; /* of the plant at the start */
    bool abrupt;   /* no blend */
} scenario;

typedef struct {
    double rms, peak; /* the error after 0.5 s, and the largest command */
} outcome;

static manip_simulator *make_simulator(const robot *plant) {
    manip_simulator_options options;
    manip_simulator *simulator = NULL;
    assert_ok(manip_simulator_options_init(&options, sizeof options));
    options.period = period;
    options.drives = all_drives[plant->kind];
    options.constraints = plant->loops;
    options.friction = 1;
    assert_ok(manip_simulator_create(plant->model, &options, &simulator, NULL));
    return simulator;
}

/* The plant has twice the friction and 3% more mass, and its encoders 10 µrad of noise. */
static outcome track(scenario run) {
    robot belief = make_robot(run.kind, 2, 1);
    robot plant = run.exact ? make_robot(run.kind, 2, 1) : make_robot(run.kind, 2.06, 2);
    manip_joint_controller_options options = options_for(&belief, run.feedback);
    options.blend_time *= !run.abrupt;
    manip_joint_controller *controller = create(&belief, &options);
    manip_simulator *simulator = make_simulator(&plant);
    double a[MAX_SIZE], q[MAX_SIZE], qd[MAX_SIZE], command[MAX_SIZE], squares = 0, count = 0,
                                                                      peak = 0;
    assert_ok(move(&plant, 0, run.offset, a));
    random_seed(1);
    int failures = 0;
    intercept_start();
    for (int tick = 0; tick < 4000 && !failures; tick++) {
        failures += move(&belief, tick * period, 0, a) || manip_state_get(belief.state, qd, NULL) ||
                    manip_state_get(plant.state, q, NULL);
        for (int i = 0; i < belief.nv && !failures; i++) {
            bool counts = options.drives[i] == T && tick >= 1000;
            squares += counts ? pow(q[i] - qd[i], 2) : 0;
            count += counts;
            q[i] += options.drives[i] == P ? NAN : run.exact ? 0 : random_between(-17e-6, 17e-6);
        }
        failures += manip_joint_controller_step(controller, belief.state, a, q, command) ||
                    manip_simulator_step(simulator, plant.state, command);
        for (int i = 0; i < belief.nv && !failures; i++)
            peak = fmax(peak, fabs(command[i]));
    }
    assert_real_time(intercept_stop());
    ck_assert_int_eq(failures, 0);
    manip_simulator_free(simulator);
    manip_joint_controller_free(controller);
    free_robot(&belief);
    free_robot(&plant);
    return (outcome){sqrt(squares / count), peak};
}

START_TEST(sliding_beats_the_observer_which_beats_pid) {
    const char *names[] = {"arm", "five-bar", "five-bar with three motors"};
    double rms[3], peak[3];
    const int32_t feedbacks[] = {MANIP_FEEDBACK_PID, MANIP_FEEDBACK_OBSERVER,
                                 MANIP_FEEDBACK_SLIDING};
    for (int i = 0; i < COUNT(feedbacks); i++) {
        outcome result = track((scenario){.kind = _i, .feedback = feedbacks[i]});
        rms[i] = 1e6 * result.rms;
        peak[i] = result.peak;
    }
    printf("%s: PID %.0f, observer %.0f, sliding %.0f µrad\n", names[_i], rms[0], rms[1], rms[2]);
    ck_assert_double_lt(peak[2], 1.25 * peak[1]); /* no chatter */
    ck_assert_double_gt(rms[0], 1.25 * rms[1]);
    ck_assert_double_gt(rms[1], 5 * rms[2]);
}
END_TEST

/* What is left comes from holding the command for a period. */
START_TEST(the_feedforward_of_an_exact_model_leaves_nearly_no_error) {
    scenario run = {.kind = _i, .feedback = MANIP_FEEDBACK_OBSERVER, .exact = true};
    ck_assert_double_lt(track(run).rms, 1e-5);
}
END_TEST

START_TEST(blending_starts_gently_from_an_offset) {
    scenario run = {.kind = _i, .feedback = MANIP_FEEDBACK_SLIDING};
    outcome on_course = track(run);
    run.offset = 0.1;
    outcome blended = track(run);
    run.abrupt = true;
    outcome abrupt = track(run);
    printf("peak torque: %.0f N m on course, from 0.1 rad off %.0f blended and %.0f not\n",
           on_course.peak, blended.peak, abrupt.peak);
    ck_assert_double_lt(blended.peak, 1.5 * on_course.peak);
    ck_assert_double_gt(abrupt.peak, 10 * blended.peak);
    ck_assert_double_lt(blended.rms, 1.5 * on_course.rms);
}
END_TEST

/* On the blended path the command is that path's inverse dynamics, payload included. */
START_TEST(the_blend_is_a_quintic_with_its_own_feedforward) {
    robot arm = make_robot(ARM, 2, 0), path = make_robot(ARM, 2, 0);
    manip_joint_controller_options options = options_for(&arm, _i);
    manip_joint_controller *controller = create(&arm, &options);
    assert_ok(manip_state_set(arm.state, homes[ARM], NULL));
    assert_ok(manip_state_set_payload(arm.state, 3, 1.5, NULL, NULL));
    assert_ok(manip_state_set_payload(path.state, 3, 1.5, NULL, NULL));
    for (int tick = 0; tick < 1100; tick++) {
        double x = fmin(tick * period / 0.5, 1), q[3], v[3], a[3], tau[3], command[3];
        for (int i = 0; i < 3; i++) {
            double offset = 0.4 - 0.3 * i;
            q[i] = homes[ARM][i] + offset * (1 - 10 * pow(x, 3) + 15 * pow(x, 4) - 6 * pow(x, 5));
            v[i] = offset * (-30 * x * x + 60 * pow(x, 3) - 30 * pow(x, 4)) / 0.5;
            a[i] = offset * (-60 * x + 180 * x * x - 120 * pow(x, 3)) / 0.25;
        }
        assert_ok(manip_state_set(path.state, q, v));
        assert_ok(manip_inverse_dynamics(path.state, a, tau));
        assert_ok(manip_joint_controller_step(controller, arm.state, NULL, q, command));
        assert_close(command, tau, 3, 1e-8);
    }
    manip_joint_controller_free(controller);
    free_robot(&arm);
    free_robot(&path);
}
END_TEST

/* Holds the first joint, which gravity does not load, `error` + `rate` t off for `ticks` steps
 * while it should turn at `speed`. Returns its last command. */
static double respond(manip_joint_controller_options options, double speed, double error,
                      double rate, int ticks) {
    robot arm = make_robot(ARM, 2, 0);
    options.blend_time = 0;
    manip_joint_controller *controller = create(&arm, &options);
    double command[3] = {0};
    assert_ok(manip_state_set(arm.state, (double[3]){0}, (double[3]){speed}));
    for (int tick = 0; tick < ticks; tick++) {
        double q[3] = {error + rate * tick * period};
        ck_assert_int_ge(manip_joint_controller_step(controller, arm.state, NULL, q, command), 0);
    }
    manip_joint_controller_free(controller);
    free_robot(&arm);
    return command[0];
}

START_TEST(each_law_gives_its_closed_form) {
    const robot arm = {.kind = ARM};
    manip_joint_controller_options options = options_for(&arm, MANIP_FEEDBACK_PID);
    ck_assert_double_eq_tol(respond(options, 0, 0.01, 0, 1000), -40 - 45, 1e-9);
    options.integral_gains = NULL;
    ck_assert_double_eq_tol(respond(options, 0, 0, 0.1, 21), -4 - 10, 1e-9);
    options.derivative_filter = 9 * period;
    ck_assert_double_eq_tol(respond(options, 0, 0, 0.1, 21), -4 - 10 * (1 - pow(0.9, 20)), 1e-9);

    /* The observer's estimate of a steady rate settles with the pole lD alone. */
    options = options_for(&arm, MANIP_FEEDBACK_OBSERVER);
    double estimate = 0.1 * (1 - pow(1 - 180 * period, 20));
    ck_assert_double_eq_tol(respond(options, 0, 0, 0.1, 21), -150 * (estimate + 42 * 0.001), 1e-9);

    /* At 0.5 rad/s, Y = (s, s / 2): inside both layers, outside both, and with full integrals. */
    options = options_for(&arm, MANIP_FEEDBACK_SLIDING);
    double s = 42e-4, inside = -(100 + 1e4 * 10 * period) * s * (1 + 0.25);
    ck_assert_double_eq_tol(respond(options, 0.5, 1e-4, 0, 10), -150 * s + inside, 1e-9);
    ck_assert_double_eq_tol(respond(options, 0.5, 0.1, 0, 10), -150 * 4.2 - 20 * 1.5, 1e-9);
    ck_assert_double_eq_tol(respond(options, 0.5, 1e-4, 0, 3000), -(150 + 125) * s - 30, 1e-9);
}
END_TEST

START_TEST(limits_cut_the_command_and_stop_the_integral) {
    robot arm = make_robot(ARM, 2, 0);
    manip_joint_controller_options options = options_for(&arm, MANIP_FEEDBACK_PID);
    options.effort_limits = (double[]){30, INFINITY, INFINITY};
    options.blend_time = 0;
    manip_joint_controller *controller = create(&arm, &options);
    double zero[3] = {0}, command[3];
    assert_ok(manip_state_set(arm.state, zero, NULL));
    for (int tick = 0; tick < 100; tick++) {
        ck_assert_int_eq(
            manip_joint_controller_step(controller, arm.state, NULL, (double[3]){0.1}, command),
            MANIP_LIMITED);
        ck_assert_double_eq(command[0], -30);
    }
    ck_assert_int_ge(manip_joint_controller_step(controller, arm.state, NULL, zero, command), 0);
    assert_ok(manip_joint_controller_step(controller, arm.state, NULL, zero, command));
    ck_assert_double_eq_tol(command[0], 0, 1e-12);
    manip_joint_controller_free(controller);
    free_robot(&arm);
}
END_TEST

START_TEST(failures_change_nothing_and_a_reset_starts_afresh) {
    robot arm = make_robot(ARM, 2, 1), other = make_robot(ARM, 2, 1);
    manip_joint_controller_options options = options_for(&arm, _i);
    manip_joint_controller *one = create(&arm, &options), *twin = create(&arm, &options);
    const double bad[3] = {0, NAN, 0}, huge[3] = {1e15, -1e15, 1e15};
    double a[3], q[3] = {0}, command[3], expected[3] = {0};
    assert_ok(move(&arm, 0.1, 0, a));
    assert_ok(move(&other, 0.1, 0, a));
    for (int tick = 0; tick < 5; tick++)
        assert_ok(manip_joint_controller_step(one, arm.state, a, homes[1], command));
    assert_ok(manip_joint_controller_reset(one));
    for (int tick = 0; tick < 5; tick++) {
        q[0] = 1e-4 * tick;
        assert_ok(manip_joint_controller_step(twin, arm.state, a, q, expected));
        assert_ok(manip_joint_controller_step(one, arm.state, a, q, command));
        const manip_status results[][2] = {
            {manip_joint_controller_step(NULL, arm.state, a, q, command), MANIP_ERROR_ARGUMENT},
            {manip_joint_controller_step(one, NULL, a, q, command), MANIP_ERROR_ARGUMENT},
            {manip_joint_controller_step(one, arm.state, a, NULL, command), MANIP_ERROR_ARGUMENT},
            {manip_joint_controller_step(one, arm.state, a, q, NULL), MANIP_ERROR_ARGUMENT},
            {manip_joint_controller_reset(NULL), MANIP_ERROR_ARGUMENT},
            {manip_joint_controller_step(one, other.state, a, q, command), MANIP_ERROR_OTHER_MODEL},
            {manip_joint_controller_step(one, arm.state, bad, q, command), MANIP_ERROR_NOT_FINITE},
            {manip_joint_controller_step(one, arm.state, a, bad, command), MANIP_ERROR_NOT_FINITE},
            {manip_joint_controller_step(one, arm.state, a, huge, command),
             MANIP_ERROR_NOT_FINITE}};
        for (int i = 0; i < COUNT(results); i++)
            ck_assert_int_eq(results[i][0], results[i][1]);
        assert_close(command, expected, 3, 0);
    }
    manip_joint_controller_free(one);
    manip_joint_controller_free(twin);
    free_robot(&arm);
    free_robot(&other);
}
END_TEST

START_TEST(too_few_motors_are_singular) {
    robot linkage = make_robot(FIVE_BAR, 2, 1);
    manip_joint_controller_options options = options_for(&linkage, MANIP_FEEDBACK_OBSERVER);
    options.drives = (int32_t[]){T, P, P, P};
    manip_joint_controller *controller = create(&linkage, &options);
    double a[MAX_SIZE], command[MAX_SIZE];
    assert_ok(move(&linkage, 0, 0, a));
    ck_assert_int_eq(manip_joint_controller_step(controller, linkage.state, a, homes[1], command),
                     MANIP_ERROR_SINGULAR);
    manip_joint_controller_free(controller);
    free_robot(&linkage);
}
END_TEST

START_TEST(bad_options_are_named) {
    const char *words[] = {"feedback",
                           "period",
                           "blend_time",
                           "smoothing",
                           "'joint2'",
                           "servo-constraints",
                           "effort_limits",
                           "derivative_gains",
                           "observer_rate",
                           "boundary_layers[3]",
                           "proportional_gains[1]",
                           "estimation_rate",
                           "MANIP_DRIVE_POSITION"};
    robot arm = make_robot(ARM, 2, 1);
    manip_joint_controller_options options[COUNT(words)];
    for (int i = 0; i < COUNT(words); i++)
        options[i] = options_for(&arm, i == 10 ? MANIP_FEEDBACK_PID : MANIP_FEEDBACK_SLIDING);
    options[0].feedback = 3;
    options[1].period = 0;
    options[2].blend_time = -1;
    options[3].friction_smoothing = NAN;
    options[4].drives = (int32_t[]){T, MANIP_DRIVE_VELOCITY, T};
    options[5].drives = (int32_t[]){T, P, T};
    options[6].effort_limits = (double[]){1, NAN, 1};
    options[7].derivative_gains = NULL;
    options[8].observer_rate = 2 / period;
    options[9].boundary_layers = (double[]){1, 1, 1, 0, 1, 1};
    options[10].proportional_gains = (double[]){1, INFINITY, 1};
    options[11].estimation_rate = 0;
    options[12].drives = (int32_t[]){T, MANIP_DRIVE_POSITION, T};
    for (int i = 0; i < COUNT(words); i++) {
        manip_joint_controller *controller = NULL;
        manip_error error;
        ck_assert_int_lt(manip_joint_controller_create(arm.model, &options[i], &controller, &error),
                         0);
        ck_assert_ptr_nonnull(strstr(error.message, words[i]));
        ck_assert_ptr_null(controller);
    }
    free_robot(&arm);
}
END_TEST

static manip_status create_and_free(void *user) {
    const robot *self = user;
    manip_joint_controller_options options = options_for(self, MANIP_FEEDBACK_SLIDING);
    manip_joint_controller *controller = NULL;
    manip_status status = manip_joint_controller_create(self->model, &options, &controller, NULL);
    manip_joint_controller_free(controller);
    return status;
}

START_TEST(any_allocation_may_fail) {
    robot linkage = make_robot(FIVE_BAR, 2, 1);
    ck_assert_int_ge(fail_each_allocation(create_and_free, &linkage), 4);
    free_robot(&linkage);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, sliding_beats_the_observer_which_beats_pid, ARM, OVERACTUATED + 1);
    tcase_add_loop_test(tests, the_feedforward_of_an_exact_model_leaves_nearly_no_error, ARM,
                        OVERACTUATED + 1);
    tcase_add_loop_test(tests, blending_starts_gently_from_an_offset, ARM, FIVE_BAR + 1);
    tcase_add_loop_test(tests, the_blend_is_a_quintic_with_its_own_feedforward, 0, 3);
    tcase_add_test(tests, each_law_gives_its_closed_form);
    tcase_add_test(tests, limits_cut_the_command_and_stop_the_integral);
    tcase_add_loop_test(tests, failures_change_nothing_and_a_reset_starts_afresh, 0, 3);
    tcase_add_test(tests, too_few_motors_are_singular);
    tcase_add_test(tests, bad_options_are_named);
    tcase_add_test(tests, any_allocation_may_fail);
}
