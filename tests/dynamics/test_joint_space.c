/* Joint-space dynamics on random trees, against Newton-Euler, each other and finite differences. */
#include "dynamics/fixture.h"
#include "dynamics/queries.h"

static const double gravity = -9.81;

static manip_status mass_matrix(fixture *f, double *M) {
    return manip_mass_matrix(f->state, M);
}

static double *plain(fixture *f, const double *v, const double *a, double g) {
    double *tau = numbers(f, f->nv);
    plain_inverse_dynamics(&f->t, f->q, v, a, g, tau);
    return tau;
}

static bool is_positive_definite(double *M, int n) {
    for (int k = 0; k < n; k++) {
        if (!(M[k * n + k] > 0))
            return false;
        for (int i = k + 1; i < n; i++)
            for (int j = i; j < n; j++)
                M[i * n + j] -= M[k * n + i] * M[k * n + j] / M[k * n + k];
    }
    return true;
}

TREE_TEST(each_term_agrees_with_newton_euler, 200) {
    const int nv = f->nv;
    double *tau = numbers(f, nv), *square = numbers(f, nv * nv);
    assert_ok(manip_inverse_dynamics(f->state, exact_copy(f, f->a, nv), tau));
    assert_close(tau, plain(f, f->v, f->a, gravity), nv, 1e-12);
    assert_ok(manip_bias_forces(f->state, tau));
    assert_close(tau, plain(f, f->v, zeros, gravity), nv, 1e-12);
    assert_ok(manip_gravity_forces(f->state, tau));
    assert_close(tau, plain(f, zeros, zeros, gravity), nv, 1e-12);
    assert_ok(manip_coriolis_matrix(f->state, square));
    assert_close(times(f, square, f->v, nv), plain(f, f->v, zeros, 0), nv, 1e-12);
    assert_ok(mass_matrix(f, square));
    assert_close(times(f, square, f->a, nv), plain(f, zeros, f->a, 0), nv, 1e-12);
    int asymmetric = 0;
    for (int i = 0; i < nv * nv; i++)
        asymmetric += square[i] != square[i % nv * nv + i / nv];
    ck_assert_int_eq(asymmetric, 0);
    ck_assert(is_positive_definite(square, nv));
}

TREE_TEST(the_rate_of_m_is_c_plus_its_transpose, 200) {
    const int nv = f->nv;
    double *rate = numbers(f, nv * nv), *C = numbers(f, nv * nv), *sum = numbers(f, nv * nv);
    differentiate(f, f->v, zeros, mass_matrix, nv * nv, rate);
    assert_ok(manip_coriolis_matrix(f->state, C));
    for (int i = 0; i < nv * nv; i++)
        sum[i] = C[i] + C[i % nv * nv + i / nv];
    assert_close(sum, rate, nv * nv, 1e-9);
    mnp_mass_rate_times(f->state, f->a, C);
    assert_close(C, times(f, sum, f->a, nv), nv, 1e-12);
}

TREE_TEST(forward_dynamics_undoes_inverse_dynamics, 200) {
    const int nv = f->nv;
    double *a = numbers(f, nv), *forces = numbers(f, 2 * nv), *solved = numbers(f, 2 * nv);
    assert_ok(manip_forward_dynamics(f->state, plain(f, f->v, f->a, gravity), a));
    assert_close(a, f->a, nv, 1e-8);
    plain_inverse_dynamics(&f->t, f->q, zeros, f->a, 0, forces);
    plain_inverse_dynamics(&f->t, f->q, zeros, f->v, 0, forces + nv);
    assert_ok(manip_mass_solve(f->state, forces, 2, solved));
    assert_close(solved, f->a, nv, 1e-8);
    assert_close(solved + nv, f->v, nv, 1e-8);
}

TREE_TEST(hybrid_dynamics_completes_the_equation, 65) {
    const int nv = f->nv;
    const double *expected = plain(f, f->v, f->a, gravity);
    double *given = numbers(f, nv), *a = numbers(f, nv), *tau = numbers(f, nv);
    int32_t drives[MAX_NV];
    for (int i = 0; i < nv; i++) {
        drives[i] = (int32_t)random_between(0, 4);
        bool servoed = drives[i] == MANIP_DRIVE_VELOCITY || drives[i] == MANIP_DRIVE_POSITION;
        given[i] = servoed ? f->a[i] : expected[i];
    }
    /* The calls on either side show that neither factor is taken for the other. */
    assert_ok(manip_forward_dynamics(f->state, expected, a));
    assert_ok(manip_hybrid_dynamics(f->state, drives, given, a, tau));
    assert_close(a, f->a, nv, 1e-9);
    assert_close(tau, expected, nv, 1e-11);
    assert_ok(manip_forward_dynamics(f->state, expected, a));
    assert_close(a, f->a, nv, 1e-9);
}

TREE_TEST(wrenches_do_their_virtual_work, 18) {
    const int nv = f->nv, bodies[2] = {f->t.tip, f->t.joints / 2};
    const int32_t frames[2] = {f->tip, f->t.bodies[bodies[1]].frame};
    double wrenches[12], *tau = numbers(f, nv), *a = numbers(f, nv), power = 0;
    random_fill(wrenches, 12, 10);
    for (int i = 0; i < 2; i++) {
        const body_motion m = plain_motion(&f->t, f->q, f->v, f->a, bodies[i]);
        power += mnp_dot6(m.twist, &wrenches[6 * i]);
    }
    const double *free_tau = plain(f, f->v, f->a, gravity);
    assert_ok(
        manip_inverse_dynamics_external(f->state, f->a, frames, 2, MANIP_IN_WORLD, wrenches, tau));
    ck_assert_double_eq_tol(mnp_dot(free_tau, f->v, nv) - mnp_dot(tau, f->v, nv), power, 1e-9);
    for (int i = 0; i < 2; i++) {
        const mnp_pose pose = mnp_frame_pose(f->state, frames[i]);
        mnp_unrotate6(pose.rotation, &wrenches[6 * i], &wrenches[6 * i]);
    }
    assert_ok(
        manip_forward_dynamics_external(f->state, tau, frames, 2, MANIP_IN_FRAME, wrenches, a));
    assert_close(a, f->a, nv, 1e-9);
}

static manip_status energy(fixture *f, double *total) {
    double kinetic = NAN, potential = NAN;
    const manip_status status =
        manip_kinetic_energy(f->state, &kinetic) | manip_potential_energy(f->state, &potential);
    *total = kinetic + potential;
    return status;
}

TREE_TEST(energy_changes_by_the_work_of_the_joints, 200) {
    const double *tau = plain(f, f->v, f->a, gravity);
    double rate = NAN, *a = numbers(f, f->nv), scale = 1;
    differentiate(f, f->v, f->a, energy, 1, &rate);
    for (int i = 0; i < f->nv; i++)
        scale += fabs(tau[i] * f->v[i]);
    ck_assert_double_eq_tol(rate, mnp_dot(tau, f->v, f->nv), 1e-9 * scale);
    assert_ok(manip_forward_dynamics(f->state, zeros, a));
    differentiate(f, f->v, a, energy, 1, &rate);
    ck_assert_double_eq_tol(rate, 0, 1e-8 * scale);
}

TREE_TEST(the_center_of_mass_is_the_mean_of_the_bodies, 18) {
    double expected[3] = {0}, center[3], bias[3], mass = 0, *J = numbers(f, 3 * f->nv);
    double velocity[3] = {0}, acceleration[3] = {0};
    for (int i = f->t.base == MANIP_BASE_FIXED; i <= f->t.joints; i++) {
        const tree_body *body = &f->t.bodies[i];
        body_motion m = plain_motion(&f->t, f->q, f->v, zeros, i);
        double r[3], swept[3];
        for (int c = 0; c < 3; c++) {
            r[c] = mnp_dot3(&m.pose[4 * c], body->center);
            expected[c] += body->mass * (r[c] + m.pose[4 * c + 3]);
        }
        mnp_cross(m.twist + 3, r, swept);
        mnp_add3(m.twist, 1, swept, m.twist);
        mnp_add_cross(m.twist + 3, swept, m.acceleration);
        mnp_add_cross(m.acceleration + 3, r, m.acceleration);
        mnp_add3(velocity, body->mass, m.twist, velocity);
        mnp_add3(acceleration, body->mass, m.acceleration, acceleration);
        mass += body->mass;
    }
    for (int c = 0; c < 3; c++) {
        expected[c] /= mass;
        velocity[c] /= mass;
        acceleration[c] /= mass;
    }
    assert_ok(manip_center_of_mass(f->state, center));
    assert_close(center, expected, 3, 1e-13);
    assert_ok(manip_center_of_mass_jacobian(f->state, J));
    assert_close(times(f, J, f->v, 3), velocity, 3, 1e-13);
    mnp_center_of_mass(f->state, center, NULL, bias);
    assert_close(bias, acceleration, 3, 1e-12);
}

static manip_status inverse_dynamics(fixture *f, double *tau) {
    return manip_inverse_dynamics(f->state, f->a, tau);
}

/* Here the fixture's `a` serves as a torque. */
static manip_status forward_dynamics(fixture *f, double *a) {
    return manip_forward_dynamics(f->state, f->a, a);
}

/* Along a random direction, which shows an error in any entry. */
static void check_derivatives(fixture *f, manip_status (*query)(fixture *, double *),
                              const double *by_q, const double *by_v) {
    double direction[MAX_NV], rate[MAX_NV];
    random_fill(direction, f->nv, 1);
    differentiate(f, direction, zeros, query, f->nv, rate);
    assert_close(times(f, by_q, direction, f->nv), rate, f->nv, 1e-7);
    differentiate(f, zeros, direction, query, f->nv, rate);
    assert_close(times(f, by_v, direction, f->nv), rate, f->nv, 1e-7);
}

TREE_TEST(derivatives_agree_with_finite_differences, 33) {
    const int nv = f->nv;
    double *by_q = numbers(f, nv * nv), *by_v = numbers(f, nv * nv), *M = numbers(f, nv * nv);
    double *inverse = numbers(f, nv * nv);
    assert_ok(manip_inverse_dynamics_derivatives(f->state, f->a, by_q, by_v, M));
    check_derivatives(f, inverse_dynamics, by_q, by_v);
    assert_ok(manip_forward_dynamics_derivatives(f->state, f->a, by_q, NULL, NULL));
    assert_ok(manip_forward_dynamics_derivatives(f->state, f->a, NULL, by_v, inverse));
    check_derivatives(f, forward_dynamics, by_q, by_v);
    assert_close(times(f, inverse, times(f, M, f->v, nv), nv), f->v, nv, 1e-9);
}

TREE_TEST(a_base_10_km_away_changes_nothing, 11) {
    if (f->t.base == MANIP_BASE_FIXED)
        return;
    const int nv = f->nv;
    double *results[2];
    for (int far = 0; far < 2; far++) {
        double *out = results[far] = numbers(f, nv * nv + 7 * nv);
        f->q[0] += far * 1e4;
        f->q[1] -= far * 1e4;
        assert_ok(manip_state_set(f->state, f->q, f->v));
        assert_ok(manip_forward_dynamics(f->state, f->a, out));
        assert_ok(manip_frame_jacobian(f->state, f->tip, MANIP_IN_WORLD, out + nv));
        assert_ok(mass_matrix(f, &out[7 * nv]));
    }
    assert_close(results[1], results[0], nv * nv + 7 * nv, 0);
}

void add_tests(TCase *tests) {
    add_tree_test(tests, each_term_agrees_with_newton_euler);
    add_tree_test(tests, the_rate_of_m_is_c_plus_its_transpose);
    add_tree_test(tests, forward_dynamics_undoes_inverse_dynamics);
    add_tree_test(tests, hybrid_dynamics_completes_the_equation);
    add_tree_test(tests, wrenches_do_their_virtual_work);
    add_tree_test(tests, energy_changes_by_the_work_of_the_joints);
    add_tree_test(tests, the_center_of_mass_is_the_mean_of_the_bodies);
    add_tree_test(tests, derivatives_agree_with_finite_differences);
    add_tree_test(tests, a_base_10_km_away_changes_nothing);
}
