/* Rows, forward and inverse dynamics, impacts and assembly, against independent results. */
#include "constraint/constraint.h"
#include "mechanism.h"

#define STEP 1e-6

static const double zeros[MAX_SIZE];
static const int32_t crank_only[3] = {MANIP_DRIVE_TORQUE, MANIP_DRIVE_PASSIVE, MANIP_DRIVE_PASSIVE};
enum { PLANAR_HINGE = 7 | 8 | 32 }; /* about y */

static void measure(mechanism *self, double time, double *error, double *velocity) {
    double A[SQUARE];
    drift(self, NULL, time);
    assert_ok(manip_constraint_evaluate(self->set, self->state, error, A, NULL));
    product(A, false, self->v, self->m, self->nv, 1, velocity);
}

START_TEST(rows_are_the_derivatives_of_the_error_for_every_choice_of_axes) {
    for (uint32_t axes = 1; axes < 64; axes++) {
        mechanism self;
        random_free_tree(&self, (int)axes / 2, 1, 1);
        manip_constraint_options options = met_constraint(&self, "k", _i ? "d" : NULL, axes, 1);
        add_constraint(&self, &options);
        double error[3][6], velocity[3][6], bias[6], rate[6], change[6];
        assert_ok(manip_constraint_evaluate(self.set, self.state, NULL, NULL, bias));
        for (int i = 0; i < 3; i++)
            measure(&self, (i - 1) * STEP, error[i], velocity[i]);
        for (int i = 0; i < self.m; i++) {
            rate[i] = (error[2][i] - error[0][i]) / (2 * STEP);
            change[i] = (velocity[2][i] - velocity[0][i]) / (2 * STEP);
        }
        assert_close(error[1], zeros, self.m, 1e-13);
        assert_close(velocity[1], rate, self.m, 1e-8);
        assert_close(bias, change, self.m, 1e-8);
        free_mechanism(&self);
    }
}
END_TEST

START_TEST(one_angular_axis_stays_holonomic_while_the_others_swing) {
    mechanism self;
    random_free_tree(&self, 1, 1, 1);
    manip_constraint_options options = between(self.model, "k", "b", 8U << _i);
    add_constraint(&self, &options);
    double error[3], velocity[3], bias;
    assert_ok(manip_constraint_evaluate(self.set, self.state, NULL, NULL, &bias));
    for (int i = 0; i < 3; i++)
        measure(&self, (i - 1) * STEP, &error[i], &velocity[i]);
    assert_close(&velocity[1], (double[]){(error[2] - error[0]) / (2 * STEP)}, 1, 1e-7);
    assert_close(&bias, (double[]){(velocity[2] - velocity[0]) / (2 * STEP)}, 1, 1e-7);
    free_mechanism(&self);
}
END_TEST

static void check_against_kkt(mechanism *self) {
    double a[MAX_SIZE], lambda[MAX_SIZE], expected_a[MAX_SIZE], expected_lambda[MAX_SIZE];
    assert_ok(manip_constrained_forward_dynamics(self->set, self->state, self->tau, a, lambda));
    solve_kkt(self, expected_a, expected_lambda);
    assert_close(a, expected_a, self->nv, 1e-9);
    assert_close(lambda, expected_lambda, self->m, 1e-9);
}

START_TEST(forward_dynamics_and_rank_agree_with_the_svd) {
    use_isa(_i);
    for (int seed = 0; seed < 48; seed++) {
        mechanism self;
        random_mechanism(&self, seed, 1, 1);
        check_against_kkt(&self);
        double A[SQUARE], x[MAX_SIZE];
        int32_t rank;
        assert_ok(manip_constraint_evaluate(self.set, self.state, NULL, A, NULL));
        assert_ok(manip_constraint_rank(self.set, self.state, &rank));
        ck_assert_int_eq(rank, shortest_solution(A, self.m, self.nv, zeros, x));
        assert_ok(manip_constraint_set_enable(self.set, 0, 0));
        check_against_kkt(&self);
        free_mechanism(&self);
    }
}
END_TEST

START_TEST(the_ground_pushes_a_resting_body_up) {
    mechanism self;
    manip_builder *builder;
    manip_model *model;
    manip_model_options options = {0};
    assert_ok(manip_model_options_init(&options, sizeof options));
    options.base = MANIP_BASE_FLOATING;
    assert_ok(manip_builder_create(&builder, NULL));
    assert_ok(manip_builder_add_link(builder, "table", 8, NULL,
                                     (double[9]){[0] = 1, [4] = 1, [8] = 1}, NULL));
    assert_ok(manip_builder_compile(builder, &options, &model, NULL));
    manip_builder_free(builder);
    start_mechanism(&self, model, NULL);
    for (int leg = 0; leg < 4; leg++) {
        manip_constraint_options foot = between(model, "table", NULL, MANIP_CONSTRAINT_POINT);
        foot.offset[3] = foot.anchor[3] = leg & 1 ? 0.5 : -0.5;
        foot.offset[7] = foot.anchor[7] = leg & 2 ? 0.3 : -0.3;
        add_constraint(&self, &foot);
    }
    double a[6], lambda[12], share = 2 * 9.81;
    assert_ok(manip_state_set(self.state, (double[7]){[6] = 1}, NULL));
    assert_ok(manip_constrained_forward_dynamics(self.set, self.state, zeros, a, lambda));
    assert_close(a, zeros, 6, 1e-13);
    assert_close(lambda, ((double[12]){[2] = share, [5] = share, [8] = share, [11] = share}), 12,
                 1e-13);
    free_mechanism(&self);
}
END_TEST

START_TEST(a_four_bar_moves_alike_however_it_is_closed) {
    double expected[3], a[3];
    static const uint32_t closures[] = {5, MANIP_CONSTRAINT_POINT, PLANAR_HINGE, 7, PLANAR_HINGE};
    random_seed(5);
    for (int i = 0; i < COUNT(closures); i++) {
        /* The last two stand in a tilted plane, so that no row is zero but for rounding. */
        manip_builder *builder = four_bar_builder();
        mechanism self;
        close_four_bar(&self, builder, i < 3 ? closures[i] : 5, NULL);
        if (i >= 3) {
            manip_constraint_options pin = between(self.model, "coupler_end", "rocker_end", 7);
            mnp_pose tilt = random_pose(0);
            mnp_pose_to_matrix(&tilt, pin.anchor);
            assert_ok(manip_constraint_set_enable(self.set, 0, i == 4));
            add_constraint(&self, &pin);
        }
        turn_crank(&self, 1, 3);
        self.tau[0] = 0.2;
        assert_ok(manip_constrained_forward_dynamics(self.set, self.state, self.tau,
                                                     i ? a : expected, NULL));
        if (i)
            assert_close(a, expected, 3, 1e-11);
        check_against_kkt(&self);
        free_mechanism(&self);
    }
}
END_TEST

START_TEST(links_inside_a_loop_may_be_massless) {
    mechanism self;
    manip_builder *builder = four_bar_builder();
    assert_ok(manip_builder_set_inertia(builder, "coupler", 0, NULL, NULL, NULL));
    close_four_bar(&self, builder, MANIP_CONSTRAINT_POINT, NULL);
    turn_crank(&self, 2, 3);
    check_against_kkt(&self);
    double a[3];
    manip_error error;
    assert_ok(manip_constraint_set_enable(self.set, 0, 0));
    manip_status status = manip_constrained_forward_dynamics(self.set, self.state, zeros, a, NULL);
    ck_assert_int_eq(status, MANIP_ERROR_MASSLESS_JOINT);
    manip_state_explain(self.state, status, &error);
    ck_assert_ptr_nonnull(strstr(error.message, "crank_pin"));
    free_mechanism(&self);
}
END_TEST

START_TEST(known_accelerations_give_back_the_rest) {
    for (int seed = 1; seed < 16; seed += 2) {
        mechanism self;
        random_mechanism(&self, seed, 1, 1);
        double a[MAX_SIZE], lambda[MAX_SIZE], given[MAX_SIZE], again[MAX_SIZE],
            lambda_again[MAX_SIZE];
        const int32_t held[MAX_SIZE] = {[0] = 1, [6] = 1};
        assert_ok(manip_constrained_forward_dynamics(self.set, self.state, self.tau, a, lambda));
        for (int j = 0; j < self.nv; j++)
            given[j] = held[j] ? a[j] : self.tau[j];
        assert_ok(mnp_constrained_hybrid_dynamics(self.set, self.state, held, given, again,
                                                  lambda_again));
        assert_close(again, a, self.nv, 1e-9);
        assert_close(lambda_again, lambda, self.m, 1e-9);
        free_mechanism(&self);
    }
}
END_TEST

/* Forces of least weighted norm have weights times tau along an allowed motion, where actuated. */
START_TEST(inverse_dynamics_gives_the_motion_with_the_least_forces) {
    for (int seed = 0; seed < 24; seed++) {
        mechanism self;
        random_mechanism(&self, seed, 1, 1);
        double weights[MAX_SIZE], a[MAX_SIZE], tau[MAX_SIZE], lambda[MAX_SIZE], A[SQUARE],
            back[MAX_SIZE], same[MAX_SIZE];
        for (int j = 0; j < self.nv; j++)
            weights[j] = random_between(0.1, 10);
        const int32_t all[MAX_SIZE] = {0};
        assert_ok(manip_constrained_forward_dynamics(self.set, self.state, self.tau, a, NULL));
        assert_ok(
            manip_constrained_inverse_dynamics(self.set, self.state, all, weights, a, tau, lambda));
        assert_ok(manip_constrained_forward_dynamics(self.set, self.state, tau, back, same));
        assert_close(back, a, self.nv, 1e-9);
        assert_close(lambda, same, self.m, 1e-9);
        assert_ok(manip_constraint_evaluate(self.set, self.state, NULL, A, NULL));
        for (int j = 0; j < self.nv; j++)
            tau[j] *= weights[j];
        product(A, false, tau, self.m, self.nv, 1, same);
        assert_close(same, zeros, self.m, 1e-9);
        free_mechanism(&self);
    }
}
END_TEST

START_TEST(a_passive_base_is_moved_through_its_contact) {
    mechanism self;
    random_free_tree(&self, 3, 1, 1);
    manip_constraint_options foot = met_constraint(&self, "h", NULL, MANIP_CONSTRAINT_WELD, 1);
    add_constraint(&self, &foot);
    double a[MAX_SIZE], tau[MAX_SIZE], back[MAX_SIZE];
    assert_ok(manip_constraint_complete_acceleration(self.set, self.state, NULL, self.tau, a));
    assert_ok(manip_constrained_inverse_dynamics(self.set, self.state, NULL, NULL, a, tau, NULL));
    assert_close(tau, zeros, 6, 0);
    assert_ok(manip_constrained_forward_dynamics(self.set, self.state, tau, back, NULL));
    assert_close(back, a, self.nv, 1e-9);
    /* In flight only what the joints can do exists. */
    assert_ok(manip_constraint_set_enable(self.set, 0, 0));
    ck_assert_int_eq(
        manip_constrained_inverse_dynamics(self.set, self.state, NULL, NULL, a, back, NULL),
        MANIP_ERROR_SINGULAR);
    assert_ok(manip_forward_dynamics(self.state, tau, a));
    assert_ok(manip_constrained_inverse_dynamics(self.set, self.state, NULL, NULL, a, back, NULL));
    assert_close(back, tau, self.nv, 1e-10);
    free_mechanism(&self);
}
END_TEST

static double potential(mechanism *self, double angle) {
    double energy;
    turn_crank(self, angle, 0);
    assert_ok(manip_potential_energy(self->state, &energy));
    return energy;
}

START_TEST(the_crank_holds_the_slope_of_the_potential) {
    mechanism self;
    close_four_bar(&self, four_bar_builder(), MANIP_CONSTRAINT_POINT, NULL);
    double tau[3], slope = (potential(&self, 1 + 1e-5) - potential(&self, 1 - 1e-5)) / 2e-5;
    turn_crank(&self, 1, 0);
    assert_ok(manip_constrained_inverse_dynamics(self.set, self.state, crank_only, NULL, zeros, tau,
                                                 NULL));
    assert_close(tau, ((double[]){slope, 0, 0}), 3, 1e-7);
    const int32_t servoed[] = {MANIP_DRIVE_POSITION, MANIP_DRIVE_PASSIVE, MANIP_DRIVE_PASSIVE};
    assert_ok(
        manip_constrained_inverse_dynamics(self.set, self.state, servoed, NULL, zeros, tau, NULL));
    assert_close(tau, ((double[]){slope, 0, 0}), 3, 1e-7);

    _Alignas(MNP_ALIGNMENT) double storage[3 * 8];
    mnp_matrix T = {storage, 3, 3, 8};
    turn_crank(&self, 1, 1);
    assert_ok(mnp_constraint_actuation(self.set, self.state, crank_only, NULL, &T));
    assert_close(mnp_row(&T, 0), self.v, 3, 1e-12);
    assert_close(mnp_row(&T, 2), zeros, 3, 0);
    free_mechanism(&self);
}
END_TEST

START_TEST(impacts_change_momentum_along_the_rows_alone) {
    for (int seed = 0; seed < 12; seed++) {
        mechanism self;
        random_mechanism(&self, seed, 1, 1);
        int n = self.nv, m = self.m;
        double restitution = 0.5 * (seed % 3), after[MAX_SIZE], impulses[MAX_SIZE], A[SQUARE],
               M[SQUARE];
        double sum[MAX_SIZE], change[MAX_SIZE], left[MAX_SIZE], right[MAX_SIZE], energy[2];
        random_fill(self.v, n, 1);
        assert_ok(manip_state_set(self.state, self.q, self.v));
        assert_ok(manip_constrained_impact(self.set, self.state, restitution, after, impulses));
        assert_ok(manip_constraint_evaluate(self.set, self.state, NULL, A, NULL));
        assert_ok(manip_mass_matrix(self.state, M));
        for (int j = 0; j < n; j++) {
            sum[j] = after[j] + restitution * self.v[j];
            change[j] = after[j] - self.v[j];
        }
        product(A, false, sum, m, n, 1, left);
        assert_close(left, zeros, m, 1e-10);
        product(M, false, change, n, n, 1, left);
        product(A, true, impulses, n, m, 1, right);
        assert_close(left, right, n, 1e-10);
        assert_ok(manip_kinetic_energy(self.state, &energy[0]));
        assert_ok(manip_state_set(self.state, self.q, after));
        assert_ok(manip_kinetic_energy(self.state, &energy[1]));
        ck_assert(restitution == 1 ? fabs(energy[1] / energy[0] - 1) < 1e-10
                                   : energy[1] < energy[0]);
        free_mechanism(&self);
    }
}
END_TEST

START_TEST(random_loops_close_from_rough_guesses) {
    for (int seed = 0; seed < 60; seed++) {
        mechanism self;
        random_mechanism(&self, seed, 1, 1);
        double step[MAX_SIZE], q[MAX_SIZE], error[MAX_SIZE];
        random_fill(step, self.nv, 0.3);
        assert_ok(manip_configuration_integrate(self.model, self.q, step, 1, q));
        ck_assert_msg(manip_constraint_assemble(self.set, NULL, q, q) == MANIP_OK, "seed %d", seed);
        assert_ok(manip_state_set(self.state, q, NULL));
        assert_ok(manip_constraint_evaluate(self.set, self.state, error, NULL, NULL));
        assert_close(error, zeros, self.m, 1e-11);
        free_mechanism(&self);
    }
}
END_TEST

START_TEST(a_four_bar_assembles_to_the_law_of_cosines) {
    mechanism self;
    close_four_bar(&self, four_bar_builder(), PLANAR_HINGE, NULL);
    for (int i = 0; i < 12; i++) {
        double angle = 0.5 * i + (i == 11 ? 1e5 : 0);
        double x = 0.1 * cos(angle) - 0.4, z = 0.1 * sin(angle), diagonal = hypot(x, z);
        double inner = acos((diagonal * diagonal + 0.09 - 0.1225) / (0.6 * diagonal));
        turn_crank(&self, angle, 0);
        ck_assert_double_eq(self.q[0], angle);
        ck_assert_double_eq_tol(self.q[2], MNP_PI - atan2(z, -x) - inner, 1e-9);
    }
    /* With all links in one line the error has no slope at all. */
    double q[3], error[5];
    assert_ok(manip_constraint_assemble(self.set, NULL, zeros, q));
    assert_ok(manip_state_set(self.state, q, NULL));
    assert_ok(manip_constraint_evaluate(self.set, self.state, error, NULL, NULL));
    assert_close(error, zeros, 5, 1e-12);
    free_mechanism(&self);
}
END_TEST

START_TEST(drift_obeys_the_gains) {
    manip_constraint_set_options options;
    assert_ok(manip_constraint_set_options_init(&options, sizeof options));
    options.stiffness = 400;
    options.damping = 30;
    mechanism self;
    close_four_bar(&self, four_bar_builder(), MANIP_CONSTRAINT_POINT, &options);
    double a[3], error[3], A[9], bias[3], rate[3], acceleration[3], v[3] = {1, 2, 3};
    assert_ok(manip_state_set(self.state, (double[]){1, -0.4, 1.8}, v));
    assert_ok(manip_constrained_forward_dynamics(self.set, self.state, zeros, a, NULL));
    assert_ok(manip_constraint_evaluate(self.set, self.state, error, A, bias));
    product(A, false, v, 3, 3, 1, rate);
    product(A, false, a, 3, 3, 1, acceleration);
    for (int i = 0; i < 3; i++)
        ck_assert_double_eq_tol(acceleration[i] + bias[i], -30 * rate[i] - 400 * error[i], 1e-10);
    free_mechanism(&self);
}
END_TEST

/* Lets a mechanism with one loop swing. `ends` name the frames that the loop joins. */
static void check_free_swing(mechanism *self, const char *name, const char *const *ends,
                             double period, int steps) {
    manip_simulator *simulator;
    manip_simulator_options options;
    assert_ok(manip_simulator_options_init(&options, sizeof options));
    options.period = period;
    options.constraints = self->set;
    assert_ok(manip_simulator_create(self->model, &options, &simulator, NULL));
    int32_t frame = manip_model_find_frame(self->model, ends[0]);
    int32_t reference = manip_model_find_frame(self->model, ends[1]);
    double start, swing = 0, lost = 0, gap = 0;
    manip_status status = manip_potential_energy(self->state, &start);
    for (int step = 0; step < steps; step++) {
        double kinetic = 0, height = 0, pose[16];
        status |= manip_simulator_step(simulator, self->state, NULL);
        status |= manip_kinetic_energy(self->state, &kinetic);
        status |= manip_potential_energy(self->state, &height);
        status |= manip_relative_pose(self->state, frame, reference, pose);
        swing = fmax(swing, kinetic);
        lost = fmax(lost, fabs(kinetic + height - start));
        gap = fmax(gap, hypot(hypot(pose[3], pose[7]), pose[11]));
    }
    printf("%s: gap %.2g m, energy off by %.2g of its swing of %.2g J\n", name, gap, lost / swing,
           swing);
    assert_ok(status);
    ck_assert_double_gt(swing, 0.5);
    ck_assert_double_le(gap, 1e-9);
    ck_assert_double_le(lost, 1e-6 * swing);
    manip_simulator_free(simulator);
    free_mechanism(self);
}

START_TEST(a_free_four_bar_stays_closed_and_keeps_its_energy) {
    mechanism self;
    close_four_bar(&self, four_bar_builder(), MANIP_CONSTRAINT_POINT, NULL);
    turn_crank(&self, 0.5, 0);
    check_free_swing(&self, "four-bar", (const char *[]){"coupler_end", "rocker_end"}, 0.001,
                     100000);
}
END_TEST

/* Four hinges in space move only if a sin β = b sin α, and then only while the loop is closed: in
 * the stages of an integrator all rows are slightly independent. */
START_TEST(a_bennett_linkage_swings) {
    const double alpha = 0.6, beta = 1, a = 0.2, b = a * sin(beta) / sin(alpha);
    const double table[16] = {a, alpha, 0, 0, b, beta, 0, 0, a, alpha, 0, 0, b, beta, 0, 0};
    static const char *const links[] = {"link1", "link2", "link3"};
    manip_builder *builder;
    manip_model *model;
    assert_ok(manip_builder_from_dh(MANIP_DH_STANDARD, table, NULL, 4, &builder, NULL));
    for (int i = 0; i < 3; i++)
        assert_ok(manip_builder_set_inertia(builder, links[i], 1, (double[]){-0.1, 0, 0},
                                            (double[9]){[0] = 0.01, [4] = 0.01, [8] = 0.01}, NULL));
    assert_ok(manip_builder_set_gravity(builder, (double[]){0, -9.81, 0}, NULL));
    assert_ok(manip_builder_compile(builder, NULL, &model, NULL));
    manip_builder_free(builder);
    mechanism self;
    start_mechanism(&self, model, NULL);
    manip_constraint_options weld = between(model, "link4", NULL, MANIP_CONSTRAINT_WELD);
    add_constraint(&self, &weld);
    assert_ok(manip_constraint_assemble(self.set, (int32_t[]){1, 0, 0, 0},
                                        (double[]){1, 2.5, -1, -2.5}, self.q));
    assert_ok(manip_state_set(self.state, self.q, NULL));
    assert_ok(manip_constraint_set_expect_rank(self.set, _i ? 3 : -1));
    check_free_swing(&self, "Bennett", (const char *[]){"link4", "link0"}, 0.005, 2000);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, rows_are_the_derivatives_of_the_error_for_every_choice_of_axes, 0,
                        2);
    tcase_add_loop_test(tests, one_angular_axis_stays_holonomic_while_the_others_swing, 0, 3);
    tcase_add_loop_test(tests, forward_dynamics_and_rank_agree_with_the_svd, 0, ISA_COUNT);
    tcase_add_test(tests, the_ground_pushes_a_resting_body_up);
    tcase_add_test(tests, a_four_bar_moves_alike_however_it_is_closed);
    tcase_add_test(tests, links_inside_a_loop_may_be_massless);
    tcase_add_test(tests, known_accelerations_give_back_the_rest);
    tcase_add_test(tests, inverse_dynamics_gives_the_motion_with_the_least_forces);
    tcase_add_test(tests, a_passive_base_is_moved_through_its_contact);
    tcase_add_test(tests, the_crank_holds_the_slope_of_the_potential);
    tcase_add_test(tests, impacts_change_momentum_along_the_rows_alone);
    tcase_add_test(tests, random_loops_close_from_rough_guesses);
    tcase_add_test(tests, a_four_bar_assembles_to_the_law_of_cosines);
    tcase_add_test(tests, drift_obeys_the_gains);
    tcase_add_test(tests, a_free_four_bar_stays_closed_and_keeps_its_energy);
    tcase_add_loop_test(tests, a_bennett_linkage_swings, 0, 2);
}
