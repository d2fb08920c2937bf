/* Operational-space and free-floating dynamics against their dense formulas. */
#include "dynamics/fixture.h"
#include "math/dense.h"
#include "model/models.h"

#include <lapacke.h>

/* By LAPACK, as a second opinion. */
static double *inverse_of(fixture *f, const double *A, int n) {
    double *inverse = exact_copy(f, A, n * n);
    lapack_int pivots[MAX_NV];
    ck_assert_int_eq(LAPACKE_dgetrf(LAPACK_COL_MAJOR, n, n, inverse, n, pivots), 0);
    ck_assert_int_eq(LAPACKE_dgetri(LAPACK_COL_MAJOR, n, inverse, n, pivots), 0);
    return inverse;
}

static double *inverse_mass(fixture *f) {
    double *M = numbers(f, f->nv * f->nv);
    assert_ok(manip_mass_matrix(f->state, M));
    return inverse_of(f, M, f->nv);
}

static double *stacked(fixture *f, const int32_t *frames, int count, int in) {
    double *J = numbers(f, 6 * count * f->nv);
    for (int i = 0; i < count; i++)
        assert_ok(manip_frame_jacobian(f->state, frames[i], in, &J[6 * i * f->nv]));
    return J;
}

/* A B Aᵀ */
static double *sandwich(fixture *f, const double *A, const double *B, int m, int n) {
    return product(f, product(f, A, B, false, m, n, n), A, true, m, n, m);
}

TREE_TEST(inverse_inertia_equals_the_dense_product, 200) {
    const int32_t frames[3] = {f->tip, f->t.bodies[f->t.joints / 2].frame, f->t.bodies[0].frame};
    const double *inverse = inverse_mass(f);
    for (int local = 0; local < 2; local++) {
        const int32_t in = local ? MANIP_IN_FRAME : MANIP_IN_WORLD;
        double *actual = numbers(f, 18 * 18);
        assert_ok(manip_opspace_inverse_inertia(f->state, frames, 3, in, actual));
        assert_close(actual, sandwich(f, stacked(f, frames, 3, in), inverse, 18, f->nv), 18 * 18,
                     1e-9);
    }
}

static int regular_cases, damped_cases;

static void check_opspace_terms(fixture *f, const int32_t *frames, int count, int in) {
    const int nv = f->nv, m = 6 * count;
    double *Lambda = numbers(f, m * m), *bias = numbers(f, m), *bar = numbers(f, nv * m);
    double *N = numbers(f, nv * nv), *a = numbers(f, nv), acceleration[12], force[12];
    const manip_status status =
        manip_opspace_dynamics(f->state, frames, count, in, Lambda, bias, bar, N);
    ck_assert(status == MANIP_OK || status == MANIP_DAMPED);
    const double *J = stacked(f, frames, count, in), *inverse = inverse_mass(f);
    const double *X = product(f, inverse, J, true, nv, nv, m);
    assert_close(bar, product(f, X, Lambda, false, nv, m, m), nv * m, 1e-7);

    /* Damped or not, a torque through Nᵀ does not accelerate the frames, and N is a projector. */
    const double *torque = product(f, f->a, N, false, 1, nv, nv);
    assert_close(product(f, torque, X, false, 1, nv, m), zeros, m, 1e-8);
    assert_close(product(f, N, N, false, nv, nv, nv), N, nv * nv, 1e-7);
    regular_cases += status == MANIP_OK;
    damped_cases += status == MANIP_DAMPED;
    if (status == MANIP_DAMPED)
        return;
    double trace = 0;
    for (int i = 0; i < nv; i++)
        trace += N[i * nv + i];
    ck_assert_double_eq_tol(trace, nv - m, 1e-7);

    /* Λ ẍ + μ + p = F under the torque Jᵀ F. */
    random_fill(force, m, 10);
    assert_ok(manip_forward_dynamics(f->state, product(f, force, J, false, 1, m, nv), a));
    for (int i = 0; i < count; i++)
        assert_ok(manip_frame_acceleration(f->state, frames[i], in, a, &acceleration[6 * i]));
    mnp_add_scaled(-1, bias, m, force);
    assert_close(product(f, Lambda, acceleration, false, m, m, 1), force, m, 1e-7);
}

static void check_one_or_two_frames(fixture *f) {
    const int32_t frames[2] = {f->tip, f->t.bodies[f->t.joints / 2].frame};
    check_opspace_terms(f, frames, 1 + f->t.joints % 2, f->t.joints / 2 % 2);
}

START_TEST(opspace_terms_obey_their_equations) {
    for_each_tree(_i, 33, check_one_or_two_frames);
    ck_assert(regular_cases > 30 && damped_cases > 30);
}
END_TEST

START_TEST(inertia_stays_bounded_and_continuous_through_a_singularity) {
    manip_model *model = NULL;
    manip_state *state = NULL;
    assert_ok(manip_model_load(SOURCE_DIR "/examples/robots/arm7.urdf", NULL, &model, NULL));
    assert_ok(manip_state_create(model, NULL, &state, NULL));
    const int32_t tool = manip_model_find_frame(model, "tool");
    double Lambda[36], last[36];
    int damped = 0;
    for (int step = -2000; step <= 2000; step++) {
        const double q[7] = {0.2, 0.5, 0.3, 1e-4 * step, 0.4, 1.2, 0};
        manip_state_set(state, q, NULL);
        const manip_status status =
            manip_opspace_dynamics(state, &tool, 1, MANIP_IN_WORLD, Lambda, NULL, NULL, NULL);
        damped += status == MANIP_DAMPED;
        if (status < 0 || (step > -2000 && !(relative_error(Lambda, last, 36) < 0.05)))
            ck_abort_msg("status %d or a jump at step %d", status, step);
        memcpy(last, Lambda, sizeof last);
    }
    ck_assert(damped > 0 && damped < 1000);
    manip_state_free(state);
    manip_model_free(model);
}
END_TEST

static void inertia_on_a_rail(double travel, double *Lambda) {
    char text[2048];
    (void)snprintf(
        text, sizeof text,
        ROBOT(LINK("a") LINK("b") LINK("c") JOINT("turn", "continuous", "a", "b", ORIGIN)
                  JOINT("rail", "prismatic", "b", "c",
                        ORIGIN "<limit lower='-%g' upper='%g' velocity='1' effort='1'/>")),
        travel, travel);
    manip_model *model = model_of(text);
    manip_state *state = state_at(model, (double[]){0.3, 0.2}, NULL);
    const int32_t frame = manip_model_find_frame(model, "c");
    ck_assert_int_eq(
        manip_opspace_dynamics(state, &frame, 1, MANIP_IN_WORLD, Lambda, NULL, NULL, NULL),
        MANIP_DAMPED);
    manip_state_free(state);
    manip_model_free(model);
}

START_TEST(a_range_that_stands_for_no_limit_is_damped_like_none) {
    double Lambda[36], unlimited[36];
    inertia_on_a_rail(1e30, unlimited);
    inertia_on_a_rail(pow(100, _i), Lambda);
    assert_close(Lambda, unlimited, 36, 1e-12);
}
END_TEST

/* With the rest of the robot free, a floating base feels its articulated inertia. */
TREE_TEST(the_base_s_articulated_inertia_inverts_its_inverse_inertia, 65) {
    if (f->t.base != MANIP_BASE_FLOATING || f->nv != f->t.joints + 6)
        return;
    const int32_t base = f->t.bodies[0].frame;
    double inertia[36], inverse[36];
    assert_ok(manip_articulated_inertia(f->state, base, MANIP_IN_FRAME, inertia));
    assert_ok(manip_opspace_inverse_inertia(f->state, &base, 1, MANIP_IN_FRAME, inverse));
    assert_close(inertia, inverse_of(f, inverse, 6), 36, 1e-9);
}

TREE_TEST(a_leaf_s_articulated_inertia_is_its_own, 11) {
    const tree_body *body = &f->t.bodies[f->t.joints];
    const mnp_inertia own = mnp_inertia_make(body->mass, body->center, body->inertia);
    double inertia[36], expected[36];
    for (int i = 0; i < 6; i++) {
        double unit[6] = {0};
        unit[i] = 1;
        mnp_inertia_times(&own, unit, &expected[6 * i]);
    }
    assert_ok(manip_articulated_inertia(f->state, body->frame, MANIP_IN_FRAME, inertia));
    assert_close(inertia, expected, 36, 1e-12);
}

static double *block_of(fixture *f, const double *A, int row, int rows, int column, int columns) {
    double *block = numbers(f, rows * columns);
    for (int i = 0; i < rows * columns; i++)
        block[i] = A[(row + i / columns) * f->nv + column + i % columns];
    return block;
}

TREE_TEST(the_generalized_terms_satisfy_the_identity, 65) {
    if (f->t.base != MANIP_BASE_FLOATING || f->nv == 6)
        return;
    const int nv = f->nv, m = nv - 6;
    double *M = numbers(f, nv * nv), *J_star = numbers(f, 6 * m), *M_star = numbers(f, m * m);
    double *h_star = numbers(f, m), *tau = numbers(f, nv), *a = numbers(f, nv), expected[36];
    assert_ok(manip_mass_matrix(f->state, M));
    assert_ok(manip_generalized_jacobian(f->state, f->tip, MANIP_IN_FRAME, J_star));
    assert_ok(manip_generalized_mass_matrix(f->state, M_star));
    assert_ok(manip_opspace_inverse_inertia(f->state, &f->tip, 1, MANIP_IN_FRAME, expected));
    const double *Jb = block_of(f, stacked(f, &f->tip, 1, MANIP_IN_FRAME), 0, 6, 0, 6);
    double *sum = sandwich(f, J_star, inverse_of(f, M_star, m), 6, m);
    mnp_add_scaled(1, sandwich(f, Jb, inverse_of(f, block_of(f, M, 0, 6, 0, 6), 6), 6, 6), 36, sum);
    assert_close(sum, expected, 36, 1e-9);

    mnp_zero(tau, 6);
    mnp_copy(f->a + 6, m, tau + 6);
    assert_ok(manip_forward_dynamics(f->state, tau, a));
    assert_ok(manip_generalized_bias_forces(f->state, h_star));
    mnp_add_scaled(-1, tau + 6, m, h_star);
    double *inertial = product(f, M_star, a + 6, false, m, m, 1);
    for (int i = 0; i < m; i++)
        inertial[i] = -inertial[i];
    assert_close(inertial, h_star, m, 1e-9);

    double drift[6];
    assert_ok(manip_momentum_drift(f->state, f->tip, MANIP_IN_FRAME, drift));
    assert_ok(manip_frame_twist(f->state, f->tip, MANIP_IN_FRAME, expected));
    mnp_add_scaled(1, product(f, J_star, f->v + 6, false, 6, m, 1), 6, drift);
    assert_close(drift, expected, 6, 1e-11);
}

static manip_status central_momentum(fixture *f, double *momentum) {
    return manip_momentum(f->state, MANIP_ABOUT_CENTER_OF_MASS, momentum);
}

TREE_TEST(joints_cannot_change_the_momentum, 25) {
    if (f->t.base != MANIP_BASE_FLOATING)
        return;
    const int nv = f->nv, m = nv - 6;
    double *tau = exact_copy(f, f->a, nv), *a = numbers(f, nv), *M = numbers(f, nv * nv);
    double *A = numbers(f, 6 * nv), *reaction = numbers(f, 6 * m), *N = numbers(f, m * m), six[6];
    mnp_zero(tau, 6);
    assert_ok(manip_state_set_gravity(f->state, zeros));
    assert_ok(manip_forward_dynamics(f->state, tau, a));
    differentiate(f, f->v, a, central_momentum, 6, six);
    assert_close(six, zeros, 6, 1e-7);
    assert_ok(manip_mass_matrix(f->state, M));
    assert_ok(manip_momentum_matrix(f->state, MANIP_ABOUT_BASE, A));
    assert_close(A, M, 6 * nv, 1e-13);

    /* In the reaction null space, and with the base reacting, nothing turns and all momentum is 0.
     */
    assert_ok(manip_reaction_null_space(f->state, N));
    assert_ok(manip_base_reaction(f->state, reaction));
    mnp_copy(product(f, N, f->v + 6, false, m, m, 1), m, f->v + 6);
    mnp_copy(product(f, reaction, f->v + 6, false, 6, m, 1), 6, f->v);
    ck_assert(m <= 3 || mnp_dot(f->v, f->v, nv) > 1e-6);
    assert_close(f->v + 3, zeros, 3, 1e-12);
    assert_ok(manip_state_set(f->state, f->q, f->v));
    assert_ok(central_momentum(f, six));
    assert_close(six, zeros, 6, 1e-11);
}

void add_tests(TCase *tests) {
    add_tree_test(tests, inverse_inertia_equals_the_dense_product);
    add_tree_test(tests, opspace_terms_obey_their_equations);
    tcase_add_test(tests, inertia_stays_bounded_and_continuous_through_a_singularity);
    tcase_add_loop_test(tests, a_range_that_stands_for_no_limit_is_damped_like_none, 1, 6);
    add_tree_test(tests, the_base_s_articulated_inertia_inverts_its_inverse_inertia);
    add_tree_test(tests, a_leaf_s_articulated_inertia_is_its_own);
    add_tree_test(tests, the_generalized_terms_satisfy_the_identity);
    add_tree_test(tests, joints_cannot_change_the_momentum);
}
