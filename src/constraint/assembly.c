/* Configurations, velocities and accelerations that meet the constraints.
 *
 * Assembly takes Levenberg-Marquardt steps on the scaled error e (Yamashita and Fukushima, 2001):
 *
 *     step = −D Âᵀ (Â Âᵀ + μ I)⁻¹ e,    μ = damping_factor ‖e‖²
 *
 * As μ vanishes with the error, convergence is quadratic even with redundant rows. */
#include "base/status.h"
#include "constraint/constraint_set.h"

#include <manip/configuration.h>

#define INITIAL_DAMPING_FACTOR 0.25 /* first step ≤ 1 rad */
#define MIN_DAMPING_FACTOR 1e-8
#define MIN_DAMPING 1e-13
#define STALL_TOLERANCE 1e-6 /* least predicted relative decrease of ‖e‖² */
#define ROUNDING 1e-9        /* below this, an error that no step lowers is rounding */
#define PERTURBATION 0.05    /* rad */
enum { MAX_PERTURBATIONS = 2 };

typedef struct {
    const int32_t *held;
    double cost, damping_factor;
    int32_t perturbations;
} search;

static manip_status evaluate(manip_constraint_set *set, const double *q) {
    manip_status status = manip_state_set(set->trial, q, NULL);
    return status < 0 ? status : mnp_constraint_fill(set, set->trial, false);
}

/* ‖e‖² of the last evaluation, in the row scales of the current iterate. */
static double squared_error(manip_constraint_set *set) {
    double cost = 0;
    for (int32_t i = 0; i < set->m; i++) {
        double error = set->rows.error[i] * set->kept_scales[i];
        cost += error * error;
    }
    return cost;
}

/* Makes the last evaluation the current iterate, and stores its Â, e and row scales R. */
static void accept_trial(manip_constraint_set *set, search *self) {
    for (int32_t k = 0; k < set->list->count; k++) {
        const mnp_constraint *item = &set->list->items[k];
        if (!item->holonomic)
            mnp_zero(set->row_scales + item->first, item->rows);
    }
    mnp_copy(set->trial_q, set->model->nq, set->q);
    mnp_copy(set->row_scales, set->m, set->kept_scales);
    for (int32_t i = 0; i < set->m; i++)
        set->rhs[i] = set->rows.error[i] * set->row_scales[i];
    self->cost = squared_error(set);
    mnp_constraint_scale(set, self->held);
}

/* Puts the step in `motion` and returns the predicted decrease of ‖e‖², or -1 if μ is too small to
 * make the system positive definite. */
static double find_step(manip_constraint_set *set, const search *self) {
    const mnp_kernels *k = set->kernels;
    double mu = self->damping_factor * self->cost + MIN_DAMPING;
    mnp_matrix *G = &set->second, *y = &set->first;
    mnp_transpose(k, &set->scaled, &set->first);
    mnp_multiply(k, &set->scaled, &set->first, G);
    for (int32_t i = 0; i < set->m; i++)
        mnp_row(G, i)[i] += mu + MIN_DAMPING * mnp_row(G, i)[i];
    if (mnp_cholesky(k, G, NULL) >= 0)
        return -1;
    mnp_matrix_read(k, set->rhs, set->m, 1, y);
    mnp_solve_upper_transposed(k, G, y);
    mnp_solve_upper(k, G, y);
    mnp_matrix_write(k, y, set->row_work);
    mnp_apply_transposed(k, &set->scaled, set->row_work, set->motion);
    for (int32_t j = 0; j < set->nv; j++)
        set->motion[j] *= -set->units[j];
    return self->cost - mu * mu * mnp_dot(set->row_work, set->row_work, set->m);
}

static manip_status try_step(manip_constraint_set *set) {
    manip_status status =
        manip_configuration_integrate(set->model, set->q, set->motion, 1, set->trial_q);
    return status < 0 ? status : evaluate(set, set->trial_q);
}

/* A guess with straight links sits on a saddle of the error, which any small bend leaves. */
static manip_status perturb(manip_constraint_set *set, search *self) {
    if (self->perturbations++ == MAX_PERTURBATIONS)
        return MANIP_ERROR_INFEASIBLE;
    for (int32_t j = 0; j < set->nv; j++) {
        bool bound = false;
        for (int32_t i = 0; i < set->m; i++)
            bound |= mnp_row(&set->scaled, i)[j] != 0;
        /* Coordinates outside the loops stay, unless a first perturbation without them has
         * failed. */
        bool moves = !(self->held && self->held[j]) && (bound || self->perturbations > 1);
        set->motion[j] =
            moves ? PERTURBATION * set->units[j] * sin(2.4 * j + self->perturbations) : 0;
    }
    manip_status status = try_step(set);
    if (status < 0)
        return status;
    accept_trial(set, self);
    self->damping_factor = INITIAL_DAMPING_FACTOR;
    return MANIP_OK;
}

/* One step. MANIP_UNREACHED means that rounding prevents any further one. */
static manip_status iterate(manip_constraint_set *set, search *self) {
    bool nearly_closed = self->cost <= ROUNDING * ROUNDING;
    double predicted = find_step(set, self);
    if (!(predicted > STALL_TOLERANCE * self->cost))
        return nearly_closed ? MANIP_UNREACHED : perturb(set, self);
    manip_status status = try_step(set);
    if (status < 0)
        return status;
    double gain_ratio = (self->cost - squared_error(set)) / predicted;
    if (gain_ratio > 0)
        accept_trial(set, self);
    if (gain_ratio > 0.5)
        self->damping_factor = fmax(self->damping_factor / 4, MIN_DAMPING_FACTOR);
    else if (gain_ratio < 0.25)
        self->damping_factor = 4 * fmax(self->damping_factor, INITIAL_DAMPING_FACTOR);
    return nearly_closed && gain_ratio < 0.25 ? MANIP_UNREACHED : MANIP_OK;
}

static manip_status close_loops(manip_constraint_set *set, const int32_t *held) {
    const manip_constraint_set_options *options = &set->list->options;
    search self = {.held = held, .damping_factor = INITIAL_DAMPING_FACTOR};
    accept_trial(set, &self);
    for (int32_t step = 0; sqrt(self.cost) > options->tolerance; step++) {
        if (step == options->iterations)
            return MANIP_ERROR_NOT_CONVERGED;
        manip_status status = iterate(set, &self);
        if (status != MANIP_OK)
            return status < 0 ? status : MANIP_OK;
    }
    return MANIP_OK;
}

static bool is_within_limits(const manip_model *model, const double *q) {
    const double *joints = q + (model->nq - model->nv);
    for (int32_t j = model->tree.floating ? 6 : 0; j < model->nv; j++)
        if (joints[j] < model->coordinates[j].lower || joints[j] > model->coordinates[j].upper)
            return false;
    return true;
}

manip_status manip_constraint_assemble(manip_constraint_set *set, const int32_t *held,
                                       const double *guess, double *q) {
    manip_status status = set && q ? evaluate(set, guess) : MANIP_ERROR_ARGUMENT;
    if (status < 0)
        return status;
    mnp_copy(mnp_state_q(set->trial), set->model->nq, set->trial_q);
    if ((status = close_loops(set, held)) < 0)
        return status;
    mnp_copy(set->q, set->model->nq, q);
    return is_within_limits(set->model, q) ? MANIP_OK : MANIP_OUTSIDE_LIMIT;
}

/* The x nearest to `guess` with A x = 0, or with A x + Ȧ v = 0. */
static manip_status complete(manip_constraint_set *set, manip_state *state, const int32_t *held,
                             const double *guess, bool with_bias, double *x) {
    manip_status status = x ? mnp_constraint_check(set, state) : MANIP_ERROR_ARGUMENT;
    if (status < 0 || (status = mnp_check_array(guess, set->nv)) < 0 ||
        (status = mnp_constraint_fill(set, state, false)) < 0 ||
        (status = mnp_constraint_factor(set, held)) < 0)
        return status;
    double speed = with_bias ? mnp_constraint_size(set, mnp_state_v(state)) : 0;
    mnp_apply(set->kernels, &set->rows.A, guess, set->rhs);
    mnp_add_scaled(with_bias, set->rows.bias, set->m, set->rhs);
    double residual = mnp_constraint_reduce(set, set->rhs, set->independent.bias);
    if (!mnp_constraint_is_consistent(set, residual,
                                      mnp_constraint_size(set, guess) + speed * speed))
        return MANIP_ERROR_INFEASIBLE;
    mnp_apply_transposed(set->kernels, &set->space.Q, set->independent.bias, set->motion);
    for (int32_t j = 0; j < set->nv; j++)
        set->motion[j] = guess[j] - set->units[j] * set->motion[j];
    return mnp_constraint_deliver(set, set->motion, x, NULL);
}

manip_status manip_constraint_complete_velocity(manip_constraint_set *set, manip_state *state,
                                                const int32_t *held, const double *guess,
                                                double *v) {
    return complete(set, state, held, guess, false, v);
}

manip_status manip_constraint_complete_acceleration(manip_constraint_set *set, manip_state *state,
                                                    const int32_t *held, const double *guess,
                                                    double *a) {
    return complete(set, state, held, guess, true, a);
}
