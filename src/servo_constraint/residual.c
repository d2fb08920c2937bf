/* The discrete equations of one step, and their Jacobian. */
#include "servo_constraint/servo_constraint.h"

#include "base/status.h"
#include "math/dense.h"

#include <manip/configuration.h>

static manip_status complete_trial(manip_servo_solver *self) {
    const mnp_servo_point *trial = &self->trial;
    int32_t n = self->n;
    const double *nu = trial->x + n + self->k, *mu = nu + self->k;
    double gamma = self->gamma;
    mnp_copy(self->known_v, n, trial->v);
    mnp_copy(self->known_move, n, trial->move);
    for (int32_t j = 0; j < self->k; j++) {
        mnp_add_scaled(gamma * nu[j], mnp_servo_row(self->W, j, n), n, trial->v);
        mnp_add_scaled(gamma * gamma * mu[j], mnp_servo_row(self->W, j, n), n, trial->move);
    }
    mnp_add_scaled(gamma, trial->x, n, trial->v);
    mnp_add_scaled(gamma, trial->v, n, trial->move);
    if (mnp_check_array(trial->x, self->unknowns) < 0 || mnp_check_array(trial->v, n) < 0)
        return MANIP_ERROR_NOT_CONVERGED;
    return mnp_servo_integrate(self, self->last.q, trial->move, trial->q);
}

/* F = M a − Q − H u − Φᵀ λ + KP (qd − q) + KD (q̇d − q̇) */
static manip_status evaluate_forces(manip_servo_solver *self) {
    const mnp_servo_point *trial = &self->trial;
    double largest = 1;
    manip_status status = mnp_servo_find_forces(self, &largest);
    if (status >= 0 && self->model_system)
        status = manip_configuration_difference(self->model_system->model, self->measured_q,
                                                trial->q, self->error);
    for (int32_t i = 0; status >= 0 && i < self->n; i++) {
        double e = self->model_system ? self->error[i] : trial->q[i] - self->measured_q[i];
        double rate = trial->v[i] - (self->measured_v ? self->measured_v[i] : 0);
        self->F[i] = self->forces[i] + self->KP[i] * e + self->KD[i] * rate;
        self->residual = fmax(self->residual, fabs(self->F[i]) / largest);
    }
    return status;
}

/* All three residuals become accelerations in F, and count in the residual as the distance that
 * they cover in the time γ. */
static manip_status evaluate_rows(manip_servo_solver *self) {
    double *c = self->F + self->n, *rate = c + self->k, *acceleration = rate + self->k;
    double gamma = self->gamma;
    manip_status status = mnp_servo_find_rows(self, c, rate, acceleration);
    for (int32_t j = 0; j < self->k; j++) {
        c[j] = (c[j] - self->trial.target[j]) / (gamma * gamma);
        rate[j] = (rate[j] - self->trial.v[self->n + j]) / gamma;
        acceleration[j] -= self->target_acceleration[j];
    }
    for (int32_t j = 0; j < 3 * self->k; j++)
        self->residual = fmax(self->residual, gamma * gamma * fabs(c[j]));
    return status;
}

manip_status mnp_servo_evaluate(manip_servo_solver *self) {
    self->residual = 0;
    manip_status status = complete_trial(self);
    if (status >= 0)
        status = evaluate_forces(self);
    return status < 0 ? status : evaluate_rows(self);
}

/* Writes sign [H Φᵀ] into the first n rows of B. */
static void write_inputs(const manip_servo_solver *self, double sign, double *B, int32_t stride) {
    for (int32_t i = 0; i < self->n; i++) {
        double *row = mnp_servo_row(B, i, stride);
        for (int32_t j = 0; j < self->l; j++)
            row[j] = sign * mnp_servo_row(self->H, i, self->l)[j];
        for (int32_t j = 0; j < self->m; j++)
            row[self->l + j] = sign * mnp_servo_row(self->Phi, j, self->n)[i];
    }
}

mnp_matrix mnp_servo_input_matrix(manip_servo_solver *self) {
    write_inputs(self, 1, self->J, self->k);
    return mnp_view(self->J, self->n, self->k);
}

typedef enum { BY_A, BY_V, BY_Q } variable;

/* Adds to `count` rows of J from `first` what follows from their derivative, scale D, by a, v / γ
 * or q / γ². The unknown a moves all three, ν the last two and μ the last. */
static void chain(manip_servo_solver *self, int32_t first, int32_t count, variable by, double scale,
                  double *D) {
    int32_t n = self->n, k = self->k;
    for (int32_t i = 0; i < count; i++) {
        const double *slope = mnp_servo_row(D, i, n);
        double *row = mnp_servo_row(self->J, first + i, self->unknowns);
        mnp_add_scaled(scale, slope, n, row);
        for (int32_t j = 0; by != BY_A && j < k; j++) {
            double along = scale * mnp_dot(slope, mnp_servo_row(self->W, j, n), n);
            row[n + k + j] += along;
            row[n + 2 * k + j] += by == BY_Q ? along : 0;
        }
    }
}

static manip_status linearise_forces(manip_servo_solver *self) {
    int32_t n = self->n;
    chain(self, 0, n, BY_A, 1, self->M);
    write_inputs(self, -1, self->J + n, self->unknowns);
    manip_status status = mnp_servo_find_derivatives(self);
    if (status < 0)
        return status;
    for (int32_t i = 0; i < n; i++) {
        mnp_servo_row(self->by_q, i, n)[i] += self->KP[i];
        mnp_servo_row(self->by_v, i, n)[i] += self->KD[i];
    }
    chain(self, 0, n, BY_V, self->gamma, self->by_v);
    chain(self, 0, n, BY_Q, self->gamma * self->gamma, self->by_q);
    return MANIP_OK;
}

/* δc = G δq      δċ = G δv + Ġ δq      δc̈ = G δa + 2 Ġ δv + G̈ δq */
manip_status mnp_servo_linearise(manip_servo_solver *self, bool first) {
    int32_t n = self->n, k = self->k;
    double gamma = self->gamma, **G = self->G;
    manip_status status = mnp_servo_find_jacobians(self);
    if (status < 0)
        return status;
    if (first)
        mnp_copy(G[0], (ptrdiff_t)k * n, self->W);
    mnp_zero(self->J, (ptrdiff_t)self->unknowns * self->unknowns);
    chain(self, n, k, BY_Q, 1, G[0]);
    chain(self, n + k, k, BY_V, 1, G[0]);
    chain(self, n + k, k, BY_Q, gamma, G[1]);
    chain(self, n + 2 * k, k, BY_A, 1, G[0]);
    chain(self, n + 2 * k, k, BY_V, 2 * gamma, G[1]);
    chain(self, n + 2 * k, k, BY_Q, gamma * gamma, G[2]);
    return linearise_forces(self);
}
