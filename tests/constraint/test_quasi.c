/* The identities of quasi-velocities, on random trees with random constraints. */
#include "mechanism.h"

#define STEP 1e-6
#define KP 3.0
#define KD 5.0
enum { SEEDS = 36 };

static const double zeros[SQUARE];

typedef struct {
    int k, r;
    double W[SQUARE], v[MAX_SIZE], Gamma[SQUARE], V2[SQUARE], vr[MAX_SIZE], Gamma_r[SQUARE];
    double V1[SQUARE], Lr[SQUARE], Gamma_o[SQUARE];
} form;

static manip_quasi *make_quasi(const mechanism *self) {
    manip_quasi_options options;
    manip_quasi *quasi;
    assert_ok(manip_quasi_options_init(&options, sizeof options));
    options.constraints = self->m ? self->set : NULL;
    options.position_gain = KP;
    options.velocity_gain = KD;
    options.horizon = 0;
    assert_ok(manip_quasi_create(self->model, &options, &quasi, NULL));
    return quasi;
}

static void update(mechanism *self, manip_quasi *quasi, form *out) {
    assert_ok(manip_quasi_update(quasi, self->state));
    out->k = manip_quasi_freedoms(quasi);
    out->r = self->nv - out->k;
    assert_ok(manip_quasi_form(quasi, out->W, out->v, out->Gamma));
    assert_ok(manip_quasi_reduced_form(quasi, out->V2, out->vr, out->Gamma_r));
    assert_ok(manip_quasi_normal_form(quasi, out->V1, out->Lr, out->Gamma_o));
}

static void difference(const double *before, const double *after, int count, double *rate) {
    for (int i = 0; i < count; i++)
        rate[i] = (after[i] - before[i]) / (2 * STEP);
}

static void add(const double *term, double scale, int count, double *sum) {
    for (int i = 0; i < count; i++)
        sum[i] += scale * term[i];
}

static void transpose(const double *A, int rows, int columns, double *At) {
    for (int i = 0; i < rows * columns; i++)
        At[i % columns * rows + i / columns] = A[i];
}

static void assert_skew(const double *A, int size) {
    double sum[SQUARE];
    transpose(A, size, size, sum);
    add(A, 1, size * size, sum);
    assert_close(sum, zeros, size * size, 1e-11);
}

static void quasi_force(mechanism *self, manip_quasi *quasi, const double *tau, double *u) {
    assert_ok(manip_gravity_forces(self->state, u));
    for (int j = 0; j < self->nv; j++)
        u[j] = tau[j] - u[j];
    assert_ok(manip_quasi_from_force(quasi, u, u));
}

START_TEST(the_free_form_holds) {
    mechanism self;
    random_free_tree(&self, _i, 1, 1);
    manip_quasi *quasi = make_quasi(&self);
    static form now, before, after;
    int n = self.nv;
    double M[SQUARE], Wt[SQUARE], X[SQUARE], Y[SQUARE], a[MAX_SIZE], u[MAX_SIZE], x[MAX_SIZE],
        energy;
    update(&self, quasi, &now);
    ck_assert_int_eq(now.k, n);
    assert_ok(manip_mass_matrix(self.state, M));
    transpose(now.W, n, n, Wt);
    product(now.W, false, Wt, n, n, n, X);
    assert_close(X, M, n * n, 1e-13);
    ck_assert_double_eq(now.W[n - 1], 0);
    assert_ok(manip_kinetic_energy(self.state, &energy));
    product(now.v, true, now.v, 1, n, 1, x);
    assert_close(x, (double[]){2 * energy}, 1, 1e-13);
    assert_skew(now.Gamma, n);

    assert_ok(manip_quasi_from_velocity(quasi, self.v, x));
    assert_close(x, now.v, n, 1e-14);
    assert_ok(manip_quasi_to_velocity(quasi, x, x));
    assert_close(x, self.v, n, 1e-12);
    assert_ok(manip_quasi_from_force(quasi, self.tau, x));
    assert_ok(manip_quasi_to_force(quasi, x, x));
    assert_close(x, self.tau, n, 1e-12);

    /* v̇ + Γ v = u, and the whole of Γ: C = W (Γ Wᵀ + Ẇᵀ) */
    quasi_force(&self, quasi, self.tau, u);
    assert_ok(manip_forward_dynamics(self.state, self.tau, a));
    assert_ok(manip_coriolis_matrix(self.state, M));
    drift(&self, a, -STEP);
    update(&self, quasi, &before);
    drift(&self, a, STEP);
    update(&self, quasi, &after);
    difference(before.v, after.v, n, a);
    product(now.Gamma, false, now.v, n, n, 1, x);
    add(a, 1, n, x);
    assert_close(x, u, n, 1e-8);
    difference(before.W, after.W, n * n, X);
    transpose(X, n, n, Y);
    product(now.Gamma, false, Wt, n, n, n, X);
    add(Y, 1, n * n, X);
    product(now.W, false, X, n, n, n, Y);
    assert_close(Y, M, n * n, 1e-8);
    manip_quasi_free(quasi);
    free_mechanism(&self);
}
END_TEST

/* [V₁ V₂] is orthogonal, and A = Lr V₁ᵀ Wᵀ. */
static void check_bases(mechanism *self, const form *f) {
    int n = self->nv;
    double X[SQUARE], Y[SQUARE], Z[SQUARE];
    transpose(f->V1, n, f->r, X);
    product(f->V1, false, X, n, f->r, n, Y);
    transpose(f->V2, n, f->k, X);
    product(f->V2, false, X, n, f->k, n, Z);
    add(Y, 1, n * n, Z);
    for (int i = 0; i < n; i++)
        Z[i * n + i] -= 1;
    assert_close(Z, zeros, n * n, 1e-13);
    product(f->W, false, f->V1, n, n, f->r, X);
    transpose(X, n, f->r, Y);
    product(f->Lr, false, Y, self->m, f->r, n, X);
    assert_ok(manip_constraint_evaluate(self->set, self->state, NULL, Y, NULL));
    assert_close(X, Y, self->m * n, 1e-11);
}

START_TEST(the_reduced_form_agrees_with_the_kkt_system_and_with_differences) {
    use_isa(_i);
    for (int seed = 0; seed < SEEDS; seed++) {
        mechanism self;
        random_mechanism(&self, seed, 1, 1);
        manip_quasi *quasi = make_quasi(&self);
        static form now, before, after;
        double a[MAX_SIZE], lambda[MAX_SIZE], expected_a[MAX_SIZE], expected_lambda[MAX_SIZE],
            rate[MAX_SIZE];
        update(&self, quasi, &now);
        int n = self.nv, k = now.k;
        check_bases(&self, &now);
        assert_skew(now.Gamma_r, k);
        assert_ok(manip_quasi_forward_dynamics(quasi, self.tau, rate, a, lambda));
        solve_kkt(&self, expected_a, expected_lambda);
        assert_close(a, expected_a, n, 1e-9);
        assert_close(lambda, expected_lambda, self.m, 1e-9);

        /* The basis that the updates follow moves as Γr and Γo say. */
        drift(&self, a, -STEP);
        update(&self, quasi, &before);
        drift(&self, a, STEP);
        update(&self, quasi, &after);
        double motion[SQUARE], X[SQUARE];
        difference(before.vr, after.vr, k, X);
        assert_close(X, rate, k, 1e-7);
        difference(before.V2, after.V2, n * k, motion);
        product(now.Gamma, false, now.V2, n, n, k, X);
        add(X, 1, n * k, motion);
        product(now.V2, true, motion, k, n, k, X);
        assert_close(X, now.Gamma_r, k * k, 1e-7);
        product(now.V1, true, motion, now.r, n, k, X);
        assert_close(X, now.Gamma_o, now.r * k, 1e-7);
        manip_quasi_free(quasi);
        free_mechanism(&self);
    }
}
END_TEST

/* Minimal coordinates and their target, known near one instant. */
typedef struct {
    double J[SQUARE], J_rate[SQUARE], error[MAX_SIZE], rate[MAX_SIZE], acceleration[MAX_SIZE];
} target;

static void random_target(const mechanism *self, int k, target *out) {
    random_fill(out->J, k * self->nv, 1);
    random_fill(out->J_rate, k * self->nv, 1);
    for (int i = 0; i < k * self->nv; i++) {
        out->J[i] /= self->unit[i % self->nv];
        out->J_rate[i] /= self->unit[i % self->nv];
    }
    random_fill(out->error, k, 0.1);
    random_fill(out->rate, k, 1);
    random_fill(out->acceleration, k, 1);
}

/* The law at the state, `time` after the target's own instant. Returns ‖ε‖. */
static double track(mechanism *self, manip_quasi *quasi, target goal, double time, double *ur) {
    assert_ok(manip_quasi_update(quasi, self->state));
    int k = manip_quasi_freedoms(quasi);
    double actual[MAX_SIZE] = {0}, epsilon[MAX_SIZE], square;
    product(goal.J, false, self->v, k, self->nv, 1, actual);
    add(actual, -time, k, goal.error);
    add(goal.rate, time, k, goal.error);
    add(goal.acceleration, time, k, goal.rate);
    add(goal.J_rate, time, k * self->nv, goal.J);
    assert_ok(manip_quasi_track(quasi, goal.J, goal.J_rate, goal.error, goal.rate,
                                goal.acceleration, ur, epsilon));
    product(epsilon, true, epsilon, 1, k, 1, &square);
    return sqrt(square);
}

START_TEST(the_laws_set_the_decay_and_the_multipliers) {
    for (int seed = 0; seed < SEEDS; seed++) {
        mechanism self;
        random_mechanism(&self, seed, 1, 1);
        manip_quasi *quasi = make_quasi(&self);
        static form now;
        target goal;
        update(&self, quasi, &now);
        random_target(&self, now.k, &goal);
        double ur[MAX_SIZE], tau[MAX_SIZE], a[MAX_SIZE], desired[MAX_SIZE], lambda[MAX_SIZE],
            u[MAX_SIZE], uo[MAX_SIZE];
        double size = track(&self, quasi, goal, 0, ur);

        assert_ok(manip_quasi_joint_forces(quasi, ur, NULL, tau));
        quasi_force(&self, quasi, tau, u);
        product(now.V1, true, u, now.r, self.nv, 1, uo);
        ck_assert_double_le(relative_error(uo, zeros, now.r), 1e-9 * (1 + size));

        /* Multipliers that some force gives are of least norm, so they can be met. */
        assert_ok(manip_constrained_forward_dynamics(self.set, self.state, self.tau, a, desired));
        assert_ok(manip_quasi_joint_forces(quasi, ur, desired, tau));
        assert_ok(manip_constrained_forward_dynamics(self.set, self.state, tau, a, lambda));
        assert_close(lambda, desired, self.m, 1e-8);

        double step = 1e-7; /* a random B can be ill conditioned, which makes ε curve sharply */
        drift(&self, a, -step);
        double earlier = track(&self, quasi, goal, -step, ur);
        drift(&self, a, step);
        double later = track(&self, quasi, goal, step, ur);
        ck_assert_double_le(fabs((later - earlier) / (2 * step) + KD * size), 1e-5 * size);
        manip_quasi_free(quasi);
        free_mechanism(&self);
    }
}
END_TEST

/* Results in SI units, whatever the mechanism's own. */
typedef struct {
    int k;
    double v[MAX_SIZE], Gamma[SQUARE], a[MAX_SIZE], reaction[MAX_SIZE], tau[MAX_SIZE],
        impact[MAX_SIZE], q[MAX_SIZE];
} observation;

static void observe(int seed, double metre, double slide, observation *out) {
    mechanism self;
    random_mechanism(&self, seed, metre, slide);
    manip_quasi *quasi = make_quasi(&self);
    target goal;
    double ur[MAX_SIZE], lambda[MAX_SIZE], A[SQUARE], q[MAX_SIZE];
    assert_ok(manip_quasi_update(quasi, self.state));
    assert_ok(manip_quasi_form(quasi, NULL, out->v, out->Gamma));
    out->k = manip_quasi_freedoms(quasi);
    random_target(&self, out->k, &goal);
    track(&self, quasi, goal, 0, ur);
    assert_ok(manip_quasi_joint_forces(quasi, ur, NULL, out->tau));
    assert_ok(manip_constrained_forward_dynamics(self.set, self.state, self.tau, out->a, lambda));
    assert_ok(manip_constraint_evaluate(self.set, self.state, NULL, A, NULL));
    product(A, true, lambda, self.nv, self.m, 1, out->reaction);
    assert_ok(manip_configuration_integrate(self.model, self.q, self.unit, 0.05, q));
    assert_ok(manip_constraint_assemble(self.set, NULL, q, q));
    assert_ok(manip_configuration_difference(self.model, self.q, q, out->q));
    assert_ok(manip_state_set(self.state, self.q, self.unit));
    assert_ok(manip_constrained_impact(self.set, self.state, 0.5, out->impact, NULL));
    for (int j = 0; j < self.nv; j++) {
        out->v[j] /= metre;
        out->a[j] /= self.unit[j];
        out->q[j] /= self.unit[j];
        out->impact[j] /= self.unit[j];
        out->reaction[j] *= self.unit[j] / (metre * metre);
        out->tau[j] *= self.unit[j] / (metre * metre);
    }
    manip_quasi_free(quasi);
    free_mechanism(&self);
}

/* First only the prismatic joints count millimetres, then the whole robot does. */
START_TEST(millimetres_change_nothing) {
    for (int seed = 0; seed < SEEDS; seed++) {
        observation metres = {0}, other = {0};
        observe(seed, 1, 1, &metres);
        observe(seed, _i ? 1000 : 1, 1000, &other);
        ck_assert_int_eq(other.k, metres.k);
        assert_close(other.v, metres.v, MAX_SIZE, 1e-9);
        assert_close(other.Gamma, metres.Gamma, SQUARE, 1e-9);
        assert_close(other.a, metres.a, MAX_SIZE, 1e-9);
        assert_close(other.reaction, metres.reaction, MAX_SIZE, 1e-9);
        assert_close(other.tau, metres.tau, MAX_SIZE, 1e-9);
        assert_close(other.impact, metres.impact, MAX_SIZE, 1e-9);
        assert_close(other.q, metres.q, MAX_SIZE, 1e-9);
    }
}
END_TEST

START_TEST(the_basis_never_jumps_over_a_whole_turn) {
    mechanism self;
    close_four_bar(&self, four_bar_builder(), MANIP_CONSTRAINT_POINT, NULL);
    manip_quasi *quasi = make_quasi(&self);
    double V2[3], last[3];
    for (int step = 0; step < 320; step++) {
        turn_crank(&self, 0.02 * step, 1);
        assert_ok(manip_quasi_update(quasi, self.state));
        assert_ok(manip_quasi_reduced_form(quasi, V2, NULL, NULL));
        if (step > 0)
            assert_close(V2, last, 3, 0.1);
        memcpy(last, V2, sizeof last);
    }
    manip_quasi_free(quasi);
    free_mechanism(&self);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_free_form_holds, 0, 4);
    tcase_add_loop_test(tests, the_reduced_form_agrees_with_the_kkt_system_and_with_differences, 0,
                        ISA_COUNT);
    tcase_add_test(tests, the_laws_set_the_decay_and_the_multipliers);
    tcase_add_loop_test(tests, millimetres_change_nothing, 0, 2);
    tcase_add_test(tests, the_basis_never_jumps_over_a_whole_turn);
}
