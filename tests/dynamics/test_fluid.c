/* Bodies under water, against closed forms and the balance of energy. */
#include "dynamics/fixture.h"
#include "dynamics/queries.h"

/* Replaces the fixture's model by one in which every other link has the properties `wet` gives. */
static void submerge(fixture *f, void (*wet)(manip_fluid_options *)) {
    manip_builder *builder = NULL;
    assert_ok(manip_builder_from_model(f->t.model, &builder, NULL));
    for (int i = f->t.joints; i >= 0; i -= 2) {
        manip_fluid_options options;
        assert_ok(manip_fluid_options_init(&options, sizeof options));
        wet(&options);
        const char *link = manip_model_frame_name(f->t.model, f->t.bodies[i].frame);
        assert_ok(manip_builder_set_fluid(builder, link, &options, NULL));
    }
    manip_model_free(f->t.model);
    manip_state_free(f->state);
    assert_ok(manip_builder_compile(builder, NULL, &f->t.model, NULL));
    assert_ok(manip_state_create(f->t.model, NULL, &f->state, NULL));
    assert_ok(manip_state_set(f->state, f->q, f->v));
    manip_builder_free(builder);
}

static void without_drag(manip_fluid_options *options) {
    double root[36];
    random_fill(root, 36, 0.5);
    for (int i = 0; i < 36; i++)
        options->added_mass[i] = mnp_dot6(&root[i / 6 * 6], &root[i % 6 * 6]);
    options->displaced_mass = random_between(0.5, 2);
    random_fill(options->center_of_buoyancy, 3, 0.1);
}

static manip_status mass_matrix(fixture *f, double *M) {
    return manip_mass_matrix(f->state, M);
}

static manip_status energy(fixture *f, double *total) {
    double kinetic = NAN, potential = NAN;
    const manip_status status =
        manip_kinetic_energy(f->state, &kinetic) | manip_potential_energy(f->state, &potential);
    *total = kinetic + potential;
    return status;
}

TREE_TEST(without_drag_energy_is_conserved_and_the_terms_add_up, 11) {
    submerge(f, without_drag);
    const int nv = f->nv;
    double *M = numbers(f, nv * nv), *C = numbers(f, nv * nv), *rate = numbers(f, nv * nv);
    double a[MAX_NV], g[MAX_NV], tau[MAX_NV];
    assert_ok(manip_forward_dynamics(f->state, zeros, a));
    differentiate(f, f->v, a, energy, 1, rate);
    ck_assert_double_eq_tol(rate[0], 0, 1e-7);

    assert_ok(mass_matrix(f, M));
    assert_ok(manip_coriolis_matrix(f->state, C));
    assert_ok(manip_gravity_forces(f->state, g));
    assert_ok(manip_inverse_dynamics(f->state, f->a, tau));
    mnp_add_scaled(1, times(f, M, f->a, nv), nv, g);
    mnp_add_scaled(1, times(f, C, f->v, nv), nv, g);
    assert_close(tau, g, nv, 1e-12);

    differentiate(f, f->v, zeros, mass_matrix, nv * nv, rate);
    for (int i = 0; i < nv * nv; i++)
        M[i] = C[i] + C[i % nv * nv + i / nv];
    assert_close(M, rate, nv * nv, 1e-9);
    mnp_mass_rate_times(f->state, f->a, tau);
    assert_close(tau, times(f, M, f->a, nv), nv, 1e-12);
}

static manip_status impulse(fixture *f, double *momentum) {
    return manip_momentum(f->state, MANIP_ABOUT_BASE, momentum);
}

/* A positive semidefinite part and a skew one. */
static void fill_dissipative(double *D) {
    double root[36];
    random_fill(root, 36, 0.5);
    for (int i = 0; i < 6; i++)
        for (int j = 0; j < 6; j++)
            D[6 * i + j] =
                mnp_dot6(&root[6 * i], &root[6 * j]) + (root[6 * i + j] - root[6 * j + i]);
}

static void with_drag(manip_fluid_options *options) {
    without_drag(options);
    fill_dissipative(options->linear_drag_matrix);
    for (int c = 0; c < 6; c++) {
        options->linear_drag[c] = random_between(0, 2);
        options->quadratic_drag[c] = random_between(0, 5);
        fill_dissipative(&options->quadratic_drag_matrices[36 * c]);
    }
}

static void with_skew_drag(manip_fluid_options *options) {
    without_drag(options);
    for (int k = 0; k <= 6; k++) {
        double *D = k < 6 ? &options->quadratic_drag_matrices[36 * k] : options->linear_drag_matrix;
        for (int i = 0; i < 6; i++)
            for (int j = 0; j < i; j++)
                D[6 * j + i] = -(D[6 * i + j] = random_between(-2, 2));
    }
}

static double energy_rate(fixture *f, void (*wet)(manip_fluid_options *)) {
    double a[MAX_NV], rate = NAN;
    submerge(f, wet);
    assert_ok(manip_forward_dynamics(f->state, zeros, a));
    differentiate(f, f->v, a, energy, 1, &rate);
    return rate;
}

TREE_TEST(only_the_symmetric_part_of_drag_takes_energy, 9) {
    ck_assert_double_eq_tol(energy_rate(f, with_skew_drag), 0, 1e-6);
    ck_assert_double_lt(energy_rate(f, with_drag), -1e-3);
}

static const double current[3] = {0.5, -0.3, 0.1};

/* A robot that drifts with a uniform current feels what one in still water feels. */
TREE_TEST(only_motion_relative_to_the_current_matters, 9) {
    if (f->t.base != MANIP_BASE_FLOATING)
        return;
    submerge(f, with_drag);
    double still[MAX_NV], drifting[MAX_NV], own[3], momentum[6], *M = numbers(f, f->nv * f->nv);
    assert_ok(mass_matrix(f, M));
    assert_ok(impulse(f, momentum));
    assert_close(momentum, times(f, M, f->v, 6), 6, 1e-12);
    assert_ok(manip_forward_dynamics(f->state, f->a, still));
    const mnp_pose base = mnp_frame_pose(f->state, f->t.bodies[0].frame);
    mnp_unrotate(base.rotation, current, own);
    mnp_add3(f->v, 1, own, f->v);
    assert_ok(manip_state_set(f->state, f->q, f->v));
    assert_ok(manip_forward_dynamics(f->state, f->a, drifting));
    assert_ok(manip_state_set_current(f->state, current));
    assert_ok(manip_forward_dynamics(f->state, f->a, drifting));
    mnp_add_cross(f->v + 3, own, drifting);
    assert_close(drifting, still, f->nv, 1e-10);
}

static manip_status inverse_dynamics(fixture *f, double *tau) {
    return manip_inverse_dynamics(f->state, f->a, tau);
}

static manip_status forward_dynamics(fixture *f, double *a) {
    return manip_forward_dynamics(f->state, f->a, a);
}

/* `length` scales the steps of the differences. */
static void assert_derivatives(fixture *f, manip_status (*query)(fixture *, double *),
                               double length, const double *by_q, const double *by_v) {
    const int nv = f->nv;
    for (int j = 0; j < nv; j++) {
        double along[MAX_NV] = {0}, expected[MAX_NV], column[MAX_NV];
        along[j] = length;
        for (int of_v = 0; of_v < 2; of_v++) {
            differentiate(f, of_v ? zeros : along, of_v ? along : zeros, query, nv, expected);
            for (int i = 0; i < nv; i++) {
                column[i] = (of_v ? by_v : by_q)[i * nv + j];
                expected[i] /= along[j];
            }
            assert_close(column, expected, nv, 1e-7);
        }
    }
}

/* Short steps do not straddle the kink of |ν| ν. */
TREE_TEST(inverse_dynamics_has_the_derivatives_of_finite_differences, 17) {
    submerge(f, with_drag);
    assert_ok(manip_state_set_current(f->state, current));
    const int square = f->nv * f->nv;
    double *by_q = numbers(f, square), *by_v = numbers(f, square), *alone = numbers(f, square);
    assert_ok(manip_inverse_dynamics_derivatives(f->state, f->a, by_q, by_v, NULL));
    assert_derivatives(f, inverse_dynamics, 0.05, by_q, by_v);
    assert_ok(manip_inverse_dynamics_derivatives(f->state, f->a, NULL, alone, NULL));
    assert_close(alone, by_v, square, 1e-12);
}

static void with_linear_drag(manip_fluid_options *options) {
    with_drag(options);
    mnp_zero(options->quadratic_drag, 6);
    mnp_zero(options->quadratic_drag_matrices, 216);
}

/* Its rounding needs long steps, and so a drag without a kink. */
TREE_TEST(forward_dynamics_has_the_derivatives_of_finite_differences, 17) {
    submerge(f, with_linear_drag);
    assert_ok(manip_state_set_current(f->state, current));
    const int nv = f->nv;
    double *by_q = numbers(f, nv * nv), *by_v = numbers(f, nv * nv);
    double *M = numbers(f, nv * nv), *inverse = numbers(f, nv * nv);
    assert_ok(manip_forward_dynamics_derivatives(f->state, f->a, by_q, by_v, inverse));
    assert_derivatives(f, forward_dynamics, 1, by_q, by_v);
    assert_ok(mass_matrix(f, M));
    assert_close(times(f, inverse, times(f, M, f->a, nv), nv), f->a, nv, 1e-9);
}

/* Steel, 0.1 m across, with a drag coefficient of 0.47. */
static const double sphere_mass = 4.11, displaced = 0.5236, drag = 1.846;

static void sphere(manip_fluid_options *options) {
    options->displaced_mass = displaced;
    for (int c = 0; c < 3; c++) {
        options->added_mass[7 * c] = displaced / 2;
        options->quadratic_drag[c] = drag;
    }
}

/* Its speed is terminal tanh(first acceleration t / terminal). */
START_TEST(a_sphere_sinks_to_its_terminal_velocity) {
    fixture f;
    manip_builder *builder = NULL;
    manip_simulator *simulator = NULL;
    manip_simulator_options options;
    tree t = tree_create(1, 0, TREE_CHAIN, MANIP_BASE_FLOATING, 0);
    assert_ok(manip_builder_from_model(t.model, &builder, NULL));
    assert_ok(manip_builder_set_inertia(builder, "l0", sphere_mass, NULL,
                                        (double[]){4e-3, 0, 0, 0, 4e-3, 0, 0, 0, 4e-3}, NULL));
    manip_model_free(t.model);
    assert_ok(manip_builder_compile(builder, NULL, &t.model, NULL));
    fixture_start(&f, t);
    submerge(&f, sphere);
    assert_ok(manip_state_set(f.state, (double[]){0, 0, 0, 0, 0, 0, 1}, NULL));
    assert_ok(manip_simulator_options_init(&options, sizeof options));
    options.period = 0.005;
    assert_ok(manip_simulator_create(f.t.model, &options, &simulator, NULL));

    const double weight = (sphere_mass - displaced) * 9.81, terminal = sqrt(weight / drag);
    const double first = weight / (sphere_mass + displaced / 2);
    for (int step = 1; step <= 1000; step++) {
        assert_ok(manip_simulator_step(simulator, f.state, zeros));
        assert_ok(manip_state_get(f.state, NULL, f.v));
        ck_assert_double_eq_tol(-f.v[2], terminal * tanh(first * step * 0.005 / terminal), 1e-8);
    }
    ck_assert_double_eq_tol(-f.v[2], terminal, 1e-6);
    double by_v[36]; /* d/dv (weight − drag v²) / (mass + added mass) */
    assert_ok(manip_forward_dynamics_derivatives(f.state, zeros, NULL, by_v, NULL));
    ck_assert_double_eq_tol(by_v[14], 2 * drag * f.v[2] / (sphere_mass + displaced / 2), 1e-12);
    manip_simulator_free(simulator);
    manip_builder_free(builder);
    fixture_free(&f);
}
END_TEST

enum { SURGE, SWAY, YAW = 5 };
static const double tail = 1.5, lift = 30, crossflow = 7;

/* A fin at the `tail` meets the water at v − tail r, and pushes back with `lift` |u| times that. */
static void finned(manip_fluid_options *options) {
    double(*Q)[6][6] = (double(*)[6][6])options->quadratic_drag_matrices;
    Q[SURGE][SWAY][SWAY] = lift;
    Q[SURGE][SWAY][YAW] = Q[SURGE][YAW][SWAY] = -tail * lift;
    Q[SURGE][YAW][YAW] = tail * tail * lift;
    Q[SWAY][YAW][SURGE] = crossflow;
    options->linear_drag_matrix[6 * SWAY + YAW] = 2;
}

START_TEST(a_fin_couples_sway_and_yaw) {
    fixture f;
    fixture_start(&f, tree_create(1, 0, TREE_CHAIN, MANIP_BASE_FLOATING, 0));
    const double u = -2, v = 0.3, r = 0.1, at_fin = lift * fabs(u) * (v - tail * r);
    memcpy(f.v, (double[]){u, v, 0, 0, 0, r}, 6 * sizeof(double));
    assert_ok(manip_state_set(f.state, f.q, f.v));
    double expected[6], h[6];
    assert_ok(manip_bias_forces(f.state, expected));
    expected[SWAY] += at_fin + 2 * r;
    expected[YAW] += -tail * at_fin + crossflow * fabs(v) * u;
    submerge(&f, finned);
    assert_ok(manip_bias_forces(f.state, h));
    assert_close(h, expected, 6, 1e-13);
    fixture_free(&f);
}
END_TEST

void add_tests(TCase *tests) {
    add_tree_test(tests, without_drag_energy_is_conserved_and_the_terms_add_up);
    add_tree_test(tests, only_motion_relative_to_the_current_matters);
    add_tree_test(tests, inverse_dynamics_has_the_derivatives_of_finite_differences);
    add_tree_test(tests, forward_dynamics_has_the_derivatives_of_finite_differences);
    add_tree_test(tests, only_the_symmetric_part_of_drag_takes_energy);
    tcase_add_test(tests, a_fin_couples_sway_and_yaw);
    tcase_add_test(tests, a_sphere_sinks_to_its_terminal_velocity);
}
