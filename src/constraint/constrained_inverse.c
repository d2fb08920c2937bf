/* Constrained inverse dynamics.
 *
 * The rows of N span the motions that the constraints allow, in units of D. Actuator forces tau do
 * the work of joint forces f if N D tau = N D f, and the constraints then bear f − tau. */
#include "base/ranges.h"
#include "constraint/constraint_set.h"
#include "model/drive_traits.h"

/* strengths = D / sqrt(weight) where actuated, and 0 where passive. */
static manip_status read_strengths(manip_constraint_set *set, const int32_t *drives,
                                   const double *weights) {
    MNP_TRY(mnp_check_drives(set->model, drives, NULL));
    for (int32_t j = 0; j < set->nv; j++) {
        bool actuated = mnp_is_actuated(set->model, drives, j);
        double weight = weights && actuated ? weights[j] : 1;
        if (!mnp_is_sane(weight))
            return MANIP_ERROR_NOT_FINITE;
        if (weight < MNP_SMALLEST)
            return MANIP_ERROR_ARGUMENT;
        set->strengths[j] = actuated ? set->units[j] / sqrt(weight) : 0;
    }
    return MANIP_OK;
}

/* Factors the actuated columns of N twice: as they are, which shows what the actuators reach
 * whatever the weights, and then weighted, which gives the least norm. */
static manip_status factor_actuators(manip_constraint_set *set, manip_state *state,
                                     const int32_t *drives, const double *weights, mnp_matrix *N) {
    manip_status status;
    if ((status = read_strengths(set, drives, weights)) < 0 ||
        (status = mnp_constraint_fill(set, state, false)) < 0 ||
        (status = mnp_constraint_factor(set, NULL)) < 0)
        return status;
    *N = mnp_row_space_complement(&set->space);
    mnp_matrix *B = &set->second;
    mnp_matrix_copy(set->kernels, N, B);
    for (int32_t i = 0; i < B->rows; i++)
        for (int32_t j = 0; j < set->nv; j++)
            mnp_row(B, i)[j] *= set->strengths[j] > 0;
    mnp_row_space_factor(&set->actuated, B, set->list->options.rank_tolerance, B->rows);
    mnp_matrix_copy(set->kernels, &set->actuated.Q, B);
    for (int32_t i = 0; i < B->rows; i++)
        for (int32_t j = 0; j < set->nv; j++)
            mnp_row(B, i)[j] *= set->strengths[j];
    mnp_row_space_factor(&set->weighted, B, 0, B->rows);
    return set->weighted.rank == B->rows ? MANIP_OK : MANIP_ERROR_SINGULAR;
}

/* The tau with N D tau = `work`. Returns the part of the work that no actuator does. */
static double distribute(manip_constraint_set *set, const double *work, double *tau) {
    double residual = mnp_row_space_coordinates(&set->actuated, work, set->row_work);
    mnp_row_space_solve(&set->weighted, set->row_work, tau);
    for (int32_t j = 0; j < set->nv; j++)
        tau[j] *= set->strengths[j] / set->units[j];
    return residual;
}

manip_status mnp_constraint_actuation(manip_constraint_set *own, manip_state *state,
                                      const int32_t *drives, const double *weights, mnp_matrix *T) {
    mnp_matrix N;
    manip_status status = factor_actuators(own, state, drives, weights, &N);
    if (status < 0)
        return status;
    if (own->actuated.rank < N.rows)
        return MANIP_ERROR_SINGULAR;
    /* Row i of `forces` does unit work along motion i alone, so T = forcesᵀ N D. */
    mnp_matrix *forces = &own->first, *motions = &own->second;
    mnp_matrix_fill(forces, N.rows, own->nv, 0);
    mnp_matrix_copy(own->kernels, &N, motions);
    for (int32_t i = 0; i < N.rows; i++) {
        mnp_zero(own->demand, N.rows);
        own->demand[i] = 1;
        distribute(own, own->demand, mnp_row(forces, i));
        for (int32_t j = 0; j < own->nv; j++)
            mnp_row(motions, i)[j] *= own->units[j];
    }
    mnp_multiply_transposed(own->kernels, forces, motions, T);
    return MANIP_OK;
}

/* The scaled size of the forces in play. Where inertia and bias cancel, their sum does not show it.
 */
static double force_size(const manip_constraint_set *set, manip_state *state) {
    const double *h = mnp_bias_forces(state);
    double size = 0;
    for (int32_t j = 0; j < set->nv; j++)
        size = fmax(size, (fabs(set->force[j]) + fabs(h[j])) * set->units[j]);
    return size;
}

manip_status manip_constrained_inverse_dynamics(manip_constraint_set *set, manip_state *state,
                                                const int32_t *drives, const double *weights,
                                                const double *a, double *tau, double *multipliers) {
    mnp_matrix N;
    manip_status status = set && tau ? mnp_check_array(a, set->nv) : MANIP_ERROR_ARGUMENT;
    if (status < 0 || (status = mnp_state_check_dynamics(state, set->model)) < 0 ||
        (status = factor_actuators(set, state, drives, weights, &N)) < 0)
        return status;
    mnp_inverse_dynamics(state, a, set->force);
    for (int32_t j = 0; j < set->nv; j++)
        set->joint_work[j] = set->force[j] * set->units[j];
    mnp_apply(set->kernels, &N, set->joint_work, set->demand);
    double undone = distribute(set, set->demand, set->motion);
    if (undone > 0 && undone > set->list->options.rank_tolerance * force_size(set, state))
        return MANIP_ERROR_SINGULAR;
    if (multipliers) {
        mnp_add_scaled(-1, set->motion, set->nv, set->force);
        mnp_constraint_multipliers(set, set->force, set->multipliers);
    }
    return mnp_constraint_deliver(set, set->motion, tau, multipliers);
}
