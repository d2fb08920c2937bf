/* The reduced dynamics, and the tracking and force laws (Aghili, 2010). */
#include "base/status.h"
#include "constraint/quasi_velocity/quasi_velocity.h"

/* B is singular when a row of unit length lies this close to the others. */
#define SINGULAR_DISTANCE 1e-8

/* y += scale A x */
static void add_applied(double scale, const mnp_matrix *A, const double *x, double *y) {
    for (int32_t i = 0; i < A->rows; i++)
        y[i] += scale * mnp_dot(mnp_row(A, i), x, A->columns);
}

static void write_optional(const double *values, int32_t count, double *output) {
    if (output)
        mnp_copy(values, count, output);
}

/* v̇r = ur − Γr vr,    a = T v̇r + Ṫ vr,    Lrᵀ λ = Γo vr − uo */
manip_status manip_quasi_forward_dynamics(manip_quasi *quasi, const double *tau, double *vr_rate,
                                          double *a, double *multipliers) {
    manip_status status;
    if ((status = mnp_quasi_check(quasi)) < 0 || (status = mnp_check_array(tau, quasi->nv)) < 0)
        return status;
    const mnp_kernels *k = quasi->kernels;
    const mnp_quasi_form *form = quasi->form;
    double *work = quasi->vectors[0], *u = quasi->vectors[1], *rate = quasi->vectors[2];
    double *acceleration = quasi->vectors[3], *lambda = quasi->vectors[4];
    for (int32_t j = 0; j < quasi->nv; j++)
        work[j] = tau[j] - form->gravity[j];
    mnp_apply_transposed(k, &form->Wt_inverse, work, u);
    mnp_apply_transposed(k, &form->V2, u, rate);
    add_applied(-1, &form->Gamma_r, form->vr, rate);
    mnp_apply(k, &form->T, rate, acceleration);
    add_applied(1, &form->T_rate, form->vr, acceleration);
    mnp_apply(k, &form->Gamma_o, form->vr, work);
    add_applied(-1, &form->V1t, u, work);
    mnp_apply_transposed(k, &form->Lr_inverse, work, lambda);
    if ((status = mnp_check_array(rate, form->V2.columns)) < 0 ||
        (status = mnp_check_array(acceleration, quasi->nv)) < 0 ||
        (status = mnp_check_array(lambda, quasi->m)) < 0)
        return status;
    write_optional(rate, form->V2.columns, vr_rate);
    write_optional(acceleration, quasi->nv, a);
    write_optional(lambda, quasi->m, multipliers);
    return MANIP_OK;
}

/* Gives row i of J, J̇ and both right-hand sides the scale at which J W⁻ᵀ has rows of unit length,
 * so that the test of B depends on no unit. Leaves J in work[0] and J̇ in work[1]. */
static void normalise(manip_quasi *quasi, double *w, double *w_rate) {
    mnp_matrix *J = &quasi->work[0], *J_rate = &quasi->work[1], *weighted = &quasi->work[2];
    mnp_multiply(quasi->kernels, J, &quasi->form->Wt_inverse, weighted);
    for (int32_t i = 0; i < J->rows; i++) {
        double length = sqrt(mnp_dot(mnp_row(weighted, i), mnp_row(weighted, i), quasi->nv));
        double scale = length > 0 ? 1 / length : 0;
        for (int32_t j = 0; j < quasi->nv; j++) {
            mnp_row(J, i)[j] *= scale;
            mnp_row(J_rate, i)[j] *= scale;
        }
        w[i] *= scale;
        w_rate[i] *= scale;
    }
}

/* The rate of log |det B| is the trace of B⁻¹ Ḃ. */
static double determinant_growth(manip_quasi *quasi, const mnp_matrix *B_rate) {
    mnp_matrix *columns = &quasi->work[0];
    mnp_transpose(quasi->kernels, B_rate, columns);
    double trace = 0;
    for (int32_t i = 0; i < columns->rows; i++) {
        mnp_row_space_solve(&quasi->space, mnp_row(columns, i), quasi->vectors[2]);
        trace += quasi->vectors[2][i];
    }
    return trace;
}

/* Factors B = J T into `space`, and leaves Ḃ = J̇ T + J Ṫ in work[2]. */
static manip_status factor_coordinates(manip_quasi *quasi) {
    const mnp_kernels *k = quasi->kernels;
    const mnp_quasi_form *form = quasi->form;
    mnp_matrix *J = &quasi->work[0], *J_rate = &quasi->work[1], *B = &quasi->work[2];
    mnp_multiply(k, J, &form->T, B);
    mnp_row_space_factor(&quasi->space, B, SINGULAR_DISTANCE, B->rows);
    if (quasi->space.rank < B->rows)
        return MANIP_ERROR_SINGULAR;
    mnp_matrix *B_rate = B;
    mnp_multiply(k, J_rate, &form->T, B_rate);
    mnp_add_product(k, 1, J, &form->T_rate, B_rate);
    bool vanishing = determinant_growth(quasi, B_rate) * quasi->options.horizon < -1;
    return vanishing ? MANIP_ERROR_SINGULAR : MANIP_OK;
}

/* w = B s = θ̇d + Kp (θd − θ), and its rate. */
static void reference_rate(const manip_quasi *quasi, const double *error, const double *rate,
                           const double *acceleration, double *w, double *w_rate) {
    const mnp_matrix *J = &quasi->work[0];
    double Kp = quasi->options.position_gain;
    for (int32_t i = 0; i < J->rows; i++) {
        double desired = rate ? rate[i] : 0;
        double actual = mnp_dot(mnp_row(J, i), quasi->form->velocity, quasi->nv);
        w[i] = desired + Kp * error[i];
        w_rate[i] = (acceleration ? acceleration[i] : 0) + Kp * (desired - actual);
    }
}

/* ε = vr − s, and ur = ṡ + Γr s − Kd ε. */
manip_status manip_quasi_track(manip_quasi *quasi, const double *J, const double *J_rate,
                               const double *error, const double *velocity,
                               const double *acceleration, double *ur, double *composite) {
    manip_status status = ur ? mnp_quasi_check(quasi) : MANIP_ERROR_ARGUMENT;
    if (status < 0)
        return status;
    const mnp_quasi_form *form = quasi->form;
    int32_t count = form->V2.columns, nv = quasi->nv;
    if ((status = mnp_check_array(error, count)) < 0 ||
        (status = mnp_check_array(J, (ptrdiff_t)count * nv)) < 0 ||
        (status = mnp_check_array(J_rate, (ptrdiff_t)count * nv)) < 0 ||
        (status = mnp_check_optional(velocity, count)) < 0 ||
        (status = mnp_check_optional(acceleration, count)) < 0)
        return status;
    double *w = quasi->vectors[0], *w_rate = quasi->vectors[1], *s = quasi->vectors[2];
    double *law = quasi->vectors[3], *epsilon = quasi->vectors[4];
    mnp_matrix_read(quasi->kernels, J, count, nv, &quasi->work[0]);
    mnp_matrix_read(quasi->kernels, J_rate, count, nv, &quasi->work[1]);
    reference_rate(quasi, error, velocity, acceleration, w, w_rate);
    normalise(quasi, w, w_rate);
    if ((status = factor_coordinates(quasi)) < 0)
        return status;
    /* ṡ = B⁻¹ (ẇ − Ḃ s) */
    mnp_row_space_solve(&quasi->space, w, s);
    add_applied(-1, &quasi->work[2], s, w_rate);
    mnp_row_space_solve(&quasi->space, w_rate, law);
    add_applied(1, &form->Gamma_r, s, law);
    for (int32_t i = 0; i < count; i++)
        epsilon[i] = form->vr[i] - s[i];
    mnp_add_scaled(-quasi->options.velocity_gain, epsilon, count, law);
    if ((status = mnp_check_array(law, count)) < 0 ||
        (status = mnp_check_array(epsilon, count)) < 0)
        return status;
    write_optional(law, count, ur);
    write_optional(epsilon, count, composite);
    return MANIP_OK;
}

/* tau = W (V₂ ur + V₁ uo) + g */
manip_status manip_quasi_joint_forces(manip_quasi *quasi, const double *ur,
                                      const double *multipliers, double *tau) {
    manip_status status = tau ? mnp_quasi_check(quasi) : MANIP_ERROR_ARGUMENT;
    if (status < 0 || (status = mnp_check_array(ur, quasi->form->V2.columns)) < 0 ||
        (status = mnp_check_optional(multipliers, quasi->m)) < 0)
        return status;
    const mnp_kernels *k = quasi->kernels;
    const mnp_quasi_form *form = quasi->form;
    double *u = quasi->vectors[0], *minus_uo = quasi->vectors[1], *work = quasi->vectors[2];
    mnp_apply(k, &form->V2, ur, u);
    if (multipliers) {
        mnp_apply_transposed(k, &form->Lr, multipliers, minus_uo);
        add_applied(-1, &form->Gamma_o, form->vr, minus_uo);
        mnp_apply_transposed(k, &form->V1t, minus_uo, work);
        mnp_add_scaled(-1, work, quasi->nv, u);
    }
    mnp_apply_transposed(k, &form->Wt, u, work);
    mnp_add_scaled(1, form->gravity, quasi->nv, work);
    return mnp_constraint_deliver(quasi->set, work, tau, NULL);
}
