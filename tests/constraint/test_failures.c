/* What goes wrong, bad arguments, ownership and the tick. */
#include "constraint/constraint.h"
#include "mechanism.h"
#include "support/intercept.h"

#define KEPT 42.0
#define assert_status(call, status) ck_assert_int_eq(call, status)

static const double zeros[SQUARE], kept[3] = {KEPT, KEPT, KEPT};
static const int32_t all_held[3] = {1, 1, 1};

static manip_quasi *make_quasi(const mechanism *self) {
    manip_quasi_options options;
    manip_quasi *quasi;
    assert_ok(manip_quasi_options_init(&options, sizeof options));
    options.constraints = self->set;
    assert_ok(manip_quasi_create(self->model, &options, &quasi, NULL));
    return quasi;
}

static void move_pin(mechanism *self, double x) {
    double anchor[16] = {[0] = 1, [3] = x, [5] = 1, [10] = 1, [15] = 1};
    assert_ok(manip_constraint_set_anchor(self->set, 0, anchor));
}

START_TEST(a_loop_that_cannot_close_says_so) {
    mechanism self;
    close_four_bar(&self, four_bar_builder(), MANIP_CONSTRAINT_POINT, NULL);
    double q[3] = {KEPT, KEPT, KEPT}, guess[3] = {1, -0.3, 1.8};
    assert_status(manip_constraint_assemble(self.set, all_held, guess, q), MANIP_ERROR_INFEASIBLE);
    for (int i = 0; i < 20; i++) {
        move_pin(&self, 0.56 + 0.2 * i); /* from 0.55 m on, the rocker is too long */
        random_fill(guess, 3, 3);
        assert_status(manip_constraint_assemble(self.set, NULL, guess, q), MANIP_ERROR_INFEASIBLE);
    }
    assert_close(q, kept, 3, 0);
    move_pin(&self, 0);
    turn_crank(&self, 1, 1);
    assert_status(manip_constraint_complete_velocity(self.set, self.state, all_held, kept, q),
                  MANIP_ERROR_INFEASIBLE);
    free_mechanism(&self);
}
END_TEST

START_TEST(an_assembly_keeps_to_its_budget_and_reports_limits) {
    manip_constraint_set_options options;
    assert_ok(manip_constraint_set_options_init(&options, sizeof options));
    options.iterations = 2;
    mechanism self;
    manip_builder *builder = four_bar_builder();
    assert_ok(manip_builder_set_limits(builder, "rocker_pivot", 0, 1, 1, 1, NULL));
    close_four_bar(&self, builder, MANIP_CONSTRAINT_POINT, &options);
    double q[3] = {KEPT, KEPT, KEPT};
    assert_status(manip_constraint_assemble(self.set, NULL, (double[]){1, 1, 1}, q),
                  MANIP_ERROR_NOT_CONVERGED);
    assert_close(q, kept, 3, 0);
    double inner = acos((0.09 + 0.09 - 0.1225) / 0.18), corner = (MNP_PI - inner) / 2;
    assert_status(
        manip_constraint_assemble(self.set, NULL, (double[]){0, corner, MNP_PI - inner}, q),
        MANIP_OUTSIDE_LIMIT);
    free_mechanism(&self);
}
END_TEST

/* A rocker of 0.05 m lets all four links lie in one line, where the loop loses a row. */
START_TEST(a_change_of_rank_keeps_the_last_good_form) {
    mechanism self;
    close_four_bar(&self, four_bar_builder(), MANIP_CONSTRAINT_POINT, NULL);
    manip_quasi *quasi = make_quasi(&self);
    double before[3], after[3], a[3] = {KEPT, KEPT, KEPT};
    turn_crank(&self, 1, 2);
    assert_ok(manip_quasi_update(quasi, self.state));
    assert_ok(manip_quasi_forward_dynamics(quasi, zeros, NULL, before, NULL));
    move_pin(&self, -0.25);
    assert_ok(manip_state_set(self.state, zeros, NULL));
    assert_status(manip_quasi_update(quasi, self.state), MANIP_ERROR_RANK_CHANGED);
    assert_ok(manip_quasi_forward_dynamics(quasi, zeros, NULL, after, NULL));
    assert_close(after, before, 3, 0);
    assert_ok(manip_quasi_reset(quasi));
    assert_status(manip_quasi_freedoms(quasi), MANIP_ERROR_STATE_NOT_SET);
    assert_ok(manip_quasi_update(quasi, self.state));
    ck_assert_int_eq(manip_quasi_freedoms(quasi), 2);

    assert_ok(manip_constraint_set_expect_rank(self.set, 2));
    assert_status(manip_constrained_forward_dynamics(self.set, self.state, zeros, a, NULL),
                  MANIP_ERROR_RANK_CHANGED);
    assert_close(a, kept, 3, 0);
    assert_ok(manip_constraint_set_expect_rank(self.set, -1));
    assert_ok(manip_constrained_forward_dynamics(self.set, self.state, zeros, a, NULL));
    /* This velocity meets the rows, but leaves along neither branch of the linkage. */
    assert_ok(manip_state_set(self.state, zeros, (double[]){1, -1, 2}));
    assert_status(manip_constrained_forward_dynamics(self.set, self.state, zeros, a, NULL),
                  MANIP_UNREACHED);
    move_pin(&self, 0);
    turn_crank(&self, 1, 2);
    assert_ok(manip_constraint_set_expect_rank(self.set, 1));
    assert_status(manip_constrained_forward_dynamics(self.set, self.state, zeros, a, NULL),
                  MANIP_ERROR_RANK_CHANGED);
    manip_quasi_free(quasi);
    free_mechanism(&self);
}
END_TEST

/* Holds the crank at 1 rad, or fails in the way that `user` numbers. */
static manip_status faulty(void *user, manip_state *state, const double *q, const double *v,
                           double *error, double *A, double *A_rate) {
    (void)state, (void)v;
    int fault = *(int *)user;
    error[0] = fault == 1 ? NAN : q[0] - 1;
    A[0] = fault == 2 ? INFINITY : 1;
    A_rate[2] = fault == 3 ? NAN : 0;
    return fault == 4 ? MANIP_ERROR_ARGUMENT : MANIP_OK;
}

START_TEST(a_faulty_callback_changes_nothing) {
    mechanism self;
    int fault = 0;
    close_four_bar(&self, four_bar_builder(), MANIP_CONSTRAINT_POINT, NULL);
    assert_ok(manip_constraint_set_add_callback(self.set, faulty, &fault, 1, 1, NULL, NULL));
    manip_quasi *quasi = make_quasi(&self);
    assert_ok(manip_constraint_assemble(self.set, NULL, (double[]){0.5, 0, 2}, self.q));
    ck_assert_double_eq_tol(self.q[0], 1, 1e-12);
    assert_ok(manip_state_set(self.state, self.q, NULL));
    assert_ok(manip_quasi_update(quasi, self.state));
    for (fault = 1; fault <= 4; fault++) {
        double x[3] = {KEPT, KEPT, KEPT};
        manip_status statuses[] = {
            manip_constraint_evaluate(self.set, self.state, NULL, NULL, NULL),
            manip_constraint_assemble(self.set, NULL, self.q, x),
            manip_constraint_complete_velocity(self.set, self.state, NULL, zeros, x),
            manip_constrained_forward_dynamics(self.set, self.state, zeros, x, NULL),
            manip_constrained_inverse_dynamics(self.set, self.state, NULL, NULL, zeros, x, NULL),
            manip_constrained_impact(self.set, self.state, 0, x, NULL),
            manip_quasi_update(quasi, self.state)};
        for (int i = 0; i < COUNT(statuses); i++)
            assert_status(statuses[i], MANIP_ERROR_CALLBACK);
        assert_close(x, kept, 3, 0);
        ck_assert_int_eq(manip_quasi_freedoms(quasi), 0);
    }
    fault = 0;
    double a[3];
    assert_ok(manip_constrained_forward_dynamics(self.set, self.state, zeros, a, NULL));
    assert_close(a, zeros, 3, 1e-10);
    manip_quasi_free(quasi);
    free_mechanism(&self);
}
END_TEST

/* With the crank and the coupler in one line the rocker stands still, so it can neither drive the
 * linkage nor be its coordinate. */
START_TEST(a_dead_point_is_singular_for_the_rocker) {
    mechanism self;
    close_four_bar(&self, four_bar_builder(), MANIP_CONSTRAINT_POINT, NULL);
    manip_quasi *quasi = make_quasi(&self);
    const int32_t rocker[3] = {MANIP_DRIVE_PASSIVE, MANIP_DRIVE_PASSIVE, MANIP_DRIVE_TORQUE};
    const double J[3] = {0, 0, 1}, dead = acos((0.2025 + 0.16 - 0.09) / 0.36);
    double x[3] = {KEPT, KEPT, KEPT};
    turn_crank(&self, dead, 0);
    assert_status(
        manip_constrained_inverse_dynamics(self.set, self.state, rocker, NULL, zeros, x, NULL),
        MANIP_ERROR_SINGULAR);
    const double offsets[] = {0, -0.005, 0.005};
    for (int i = 0; i < 3; i++) { /* at it, 5 ms before it, and leaving it */
        assert_close(x, kept, 3, 0);
        turn_crank(&self, dead + offsets[i], i > 0);
        assert_ok(manip_quasi_update(quasi, self.state));
        assert_status(manip_quasi_track(quasi, J, zeros, zeros, NULL, NULL, x, NULL),
                      i < 2 ? MANIP_ERROR_SINGULAR : MANIP_OK);
    }
    manip_quasi_free(quasi);
    free_mechanism(&self);
}
END_TEST

static void assert_refused(mechanism *self, manip_constraint_options options, const char *word) {
    manip_error error;
    ck_assert_int_lt(manip_constraint_set_add(self->set, &options, NULL, &error), 0);
    ck_assert_msg(strstr(error.message, word), "no '%s' in: %s", word, error.message);
    ck_assert_int_eq(manip_constraint_set_rows(self->set), self->m);
}

START_TEST(bad_settings_are_named) {
    mechanism self;
    close_four_bar(&self, four_bar_builder(), MANIP_CONSTRAINT_POINT, NULL);
    assert_refused(&self, between(self.model, "typo", NULL, 7), "frame");
    assert_refused(&self, between(self.model, "crank", "typo", 7), "reference");
    assert_refused(&self, between(self.model, "crank", "crank", 7), "crank");
    assert_refused(&self, between(self.model, "crank", NULL, 0), "axes");
    assert_refused(&self, between(self.model, "crank", NULL, 64), "axes");
    manip_constraint_options options = between(self.model, "crank", NULL, 7);
    options.anchor[0] = 2;
    assert_refused(&self, options, "anchor");
    options.offset[3] = NAN;
    assert_refused(&self, options, "offset");
    assert_status(manip_constraint_set_add_callback(self.set, faulty, NULL, 0, 1, NULL, NULL),
                  MANIP_ERROR_ARGUMENT);
    assert_status(
        manip_constraint_set_add_callback(self.set, faulty, NULL, INT32_MAX, 1, NULL, NULL),
        MANIP_ERROR_CAPACITY);

    manip_error error;
    manip_constraint_set *set = NULL;
    manip_constraint_set_options settings;
    assert_ok(manip_constraint_set_options_init(&settings, sizeof settings));
    settings.damping = NAN;
    assert_status(manip_constraint_set_create(self.model, &settings, &set, &error),
                  MANIP_ERROR_NOT_FINITE);
    ck_assert(!set && strstr(error.message, "damping"));
    manip_quasi *quasi = NULL;
    manip_quasi_options gains;
    assert_ok(manip_quasi_options_init(&gains, sizeof gains));
    gains.velocity_gain = -1;
    assert_status(manip_quasi_create(self.model, &gains, &quasi, &error), MANIP_ERROR_ARGUMENT);
    ck_assert(!quasi && strstr(error.message, "velocity_gain"));
    free_mechanism(&self);
}
END_TEST

enum { SET_CALLS = 5, CALLS = 13 };

/* Each per-tick call that reads an array `in` and writes one `out`. */
static manip_status call(int which, mechanism *self, manip_quasi *quasi, const double *in,
                         double *out) {
    manip_constraint_set *set = self->set;
    manip_state *state = self->state;
    const double *J = self->tau;
    switch (which) {
    case 0:
        return manip_constraint_assemble(set, NULL, in, out);
    case 1:
        return manip_constraint_complete_velocity(set, state, NULL, in, out);
    case 2:
        return manip_constraint_complete_acceleration(set, state, NULL, in, out);
    case 3:
        return manip_constrained_forward_dynamics(set, state, in, out, NULL);
    case 4:
        return manip_constrained_inverse_dynamics(set, state, NULL, NULL, in, out, NULL);
    case 5:
        return manip_quasi_from_velocity(quasi, in, out);
    case 6:
        return manip_quasi_to_velocity(quasi, in, out);
    case 7:
        return manip_quasi_from_force(quasi, in, out);
    case 8:
        return manip_quasi_to_force(quasi, in, out);
    case 9:
        return manip_quasi_forward_dynamics(quasi, in, NULL, out, NULL);
    case 10:
        return manip_quasi_track(quasi, J, zeros, in, NULL, NULL, out, NULL);
    case 11:
        return manip_quasi_track(quasi, J, in, zeros, NULL, NULL, out, NULL);
    default:
        return manip_quasi_joint_forces(quasi, in, NULL, out);
    }
}

START_TEST(bad_arguments_give_a_status_and_leave_outputs) {
    mechanism self, other, none = {0};
    close_four_bar(&self, four_bar_builder(), MANIP_CONSTRAINT_POINT, NULL);
    close_four_bar(&other, four_bar_builder(), MANIP_CONSTRAINT_POINT, NULL);
    manip_quasi *quasi = make_quasi(&self);
    double x[3] = {KEPT, KEPT, KEPT};
    for (int i = 1; i < CALLS; i++)
        assert_status(call(i, &self, quasi, zeros, x), MANIP_ERROR_STATE_NOT_SET);
    turn_crank(&self, 1, 1);
    turn_crank(&other, 1, 1);
    self.tau[0] = 1;
    assert_ok(manip_quasi_update(quasi, self.state));
    mechanism mixed = {.set = self.set, .state = other.state};
    for (int i = 0; i < CALLS; i++) {
        assert_status(call(i, &none, NULL, zeros, x), MANIP_ERROR_ARGUMENT);
        assert_status(call(i, &self, quasi, NULL, x), MANIP_ERROR_ARGUMENT);
        assert_status(call(i, &self, quasi, (double[]){NAN, 0, 0}, x), MANIP_ERROR_NOT_FINITE);
        assert_status(call(i, &self, quasi, zeros, NULL) < 0, i != 9);
        if (i > 0 && i < SET_CALLS)
            assert_status(call(i, &mixed, quasi, zeros, x), MANIP_ERROR_OTHER_MODEL);
        assert_close(x, kept, 3, 0);
    }
    assert_status(manip_quasi_update(quasi, other.state), MANIP_ERROR_OTHER_MODEL);
    assert_status(manip_constrained_impact(self.set, self.state, 1.5, x, NULL),
                  MANIP_ERROR_ARGUMENT);
    assert_status(manip_constrained_inverse_dynamics(self.set, self.state, (int32_t[]){0, 4, 0},
                                                     NULL, zeros, x, NULL),
                  MANIP_ERROR_ARGUMENT);
    assert_status(
        manip_constrained_inverse_dynamics(self.set, self.state, NULL, zeros, zeros, x, NULL),
        MANIP_ERROR_ARGUMENT);
    assert_status(manip_constraint_set_enable(self.set, 1, 1), MANIP_ERROR_ARGUMENT);
    assert_status(manip_constraint_set_anchor(self.set, 0, zeros), MANIP_ERROR_ARGUMENT);
    assert_status(manip_constraint_set_expect_rank(self.set, 4), MANIP_ERROR_ARGUMENT);

    const double huge[3] = {1e15, -1e15, 1e15};
    assert_ok(manip_state_set(self.state, self.q, huge));
    assert_ok(manip_quasi_update(quasi, self.state));
    for (int i = 0; i < CALLS; i++) {
        call(i, &self, quasi, huge, x);
        ck_assert(isfinite(x[0] + x[1] + x[2]));
    }
    manip_quasi_free(quasi);
    free_mechanism(&self);
    free_mechanism(&other);
}
END_TEST

START_TEST(a_model_without_coordinates_and_an_empty_set_work) {
    mechanism self;
    manip_builder *builder = four_bar_builder();
    assert_ok(manip_builder_keep_only(builder, NULL, 0, NULL));
    close_four_bar(&self, builder, MANIP_CONSTRAINT_SURFACE, NULL);
    manip_quasi *quasi = make_quasi(&self);
    double x[MAX_SIZE], a[MAX_SIZE];
    int32_t rank = -1;
    assert_ok(manip_state_set(self.state, zeros, NULL));
    assert_ok(manip_constraint_rank(self.set, self.state, &rank));
    ck_assert_int_eq(rank, 0);
    manip_status dynamics = manip_forward_dynamics(self.state, zeros, x);
    assert_status(manip_quasi_update(quasi, self.state), dynamics);
    for (int i = 0; i < SET_CALLS; i++)
        assert_status(call(i, &self, quasi, zeros, x), i < 3 ? MANIP_OK : dynamics);
    manip_quasi_free(quasi);
    free_mechanism(&self);

    random_free_tree(&self, 2, 1, 1);
    assert_ok(manip_forward_dynamics(self.state, self.tau, a));
    assert_ok(call(3, &self, NULL, self.tau, x));
    assert_close(x, a, self.nv, 1e-11);
    assert_ok(call(4, &self, NULL, a, x));
    assert_close(x, self.tau, self.nv, 1e-11);
    assert_ok(call(0, &self, NULL, self.q, x));
    assert_close(x, self.q, self.nq, 0);
    free_mechanism(&self);
}
END_TEST

START_TEST(users_of_a_set_see_its_switches_and_keep_it_alive) {
    mechanism self;
    close_four_bar(&self, four_bar_builder(), MANIP_CONSTRAINT_POINT, NULL);
    turn_crank(&self, 1, 1);
    manip_quasi *quasi = make_quasi(&self);
    assert_refused(&self, between(self.model, "crank", NULL, 7), "in use");
    assert_ok(manip_constraint_set_enable(self.set, 0, 0));
    manip_constraint_set_free(self.set);
    manip_model_free(self.model);
    assert_ok(manip_quasi_update(quasi, self.state));
    ck_assert_int_eq(manip_quasi_freedoms(quasi), 3);
    manip_state_free(self.state);
    manip_quasi_free(quasi);
}
END_TEST

static manip_status set_up_all(void *model) {
    manip_constraint_options pin = between(model, "coupler_end", "rocker_end", 7);
    manip_quasi_options options;
    manip_quasi_options_init(&options, sizeof options);
    manip_constraint_set *set = NULL;
    manip_quasi *with = NULL, *without = NULL;
    manip_status status = manip_constraint_set_create(model, NULL, &set, NULL);
    options.constraints = set;
    if (status == MANIP_OK)
        status = manip_constraint_set_add(set, &pin, NULL, NULL);
    if (status == MANIP_OK)
        status = manip_constraint_set_add_callback(set, faulty, NULL, 1, 1, NULL, NULL);
    if (status == MANIP_OK)
        status = manip_quasi_create(model, &options, &with, NULL);
    if (status == MANIP_OK)
        status = manip_quasi_create(model, NULL, &without, NULL);
    manip_constraint_set_free(set);
    manip_quasi_free(with);
    manip_quasi_free(without);
    return status;
}

START_TEST(set_up_survives_the_failure_of_each_allocation) {
    mechanism self;
    close_four_bar(&self, four_bar_builder(), MANIP_CONSTRAINT_POINT, NULL);
    ck_assert_int_gt(fail_each_allocation(set_up_all, self.model), 10);
    free_mechanism(&self);
}
END_TEST

START_TEST(no_tick_allocates_or_locks) {
    mechanism self;
    close_four_bar(&self, four_bar_builder(), MANIP_CONSTRAINT_POINT, NULL);
    manip_constraint_options again = between(self.model, "rocker_end", "coupler_end", 7);
    add_constraint(&self, &again);
    manip_quasi *quasi = make_quasi(&self);
    double x[MAX_SIZE], lambda[MAX_SIZE];
    mnp_constraint_rows rows;
    self.tau[0] = 1;
    intercept_start();
    manip_status status = call(0, &self, quasi, (double[]){1, -0.3, 1.8}, self.q);
    status |= manip_state_set(self.state, self.q, NULL);
    for (int tick = 0; tick < 2; tick++) {
        status |= manip_quasi_update(quasi, self.state);
        for (int i = 0; i < CALLS; i++)
            status |= call(i, &self, quasi, self.q, x);
        status |= manip_constrained_impact(self.set, self.state, 0, x, lambda);
        status |= mnp_constraint_independent(self.set, self.state, &rows);
        status |= manip_constraint_set_enable(self.set, 1, 0);
    }
    assert_real_time(intercept_stop());
    assert_ok(status);
    ck_assert_int_eq(rows.A.rows, 2);
    manip_quasi_free(quasi);
    free_mechanism(&self);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_loop_that_cannot_close_says_so);
    tcase_add_test(tests, an_assembly_keeps_to_its_budget_and_reports_limits);
    tcase_add_test(tests, a_change_of_rank_keeps_the_last_good_form);
    tcase_add_test(tests, a_faulty_callback_changes_nothing);
    tcase_add_test(tests, a_dead_point_is_singular_for_the_rocker);
    tcase_add_test(tests, bad_settings_are_named);
    tcase_add_test(tests, bad_arguments_give_a_status_and_leave_outputs);
    tcase_add_test(tests, a_model_without_coordinates_and_an_empty_set_work);
    tcase_add_test(tests, users_of_a_set_see_its_switches_and_keep_it_alive);
    tcase_add_test(tests, set_up_survives_the_failure_of_each_allocation);
    tcase_add_test(tests, no_tick_allocates_or_locks);
}
