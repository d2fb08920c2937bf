/* Constrained inverse dynamics: tau = T (M a + h), with the actuation map T. */
#include "base/status.h"
#include "constraint/constraint_set.h"

const mnp_matrix *mnp_constraint_basis(const manip_constraint_set *own) {
    return &own->space.Q;
}

const double *mnp_constraint_units(const manip_constraint_set *own) {
    return own->units;
}

static manip_status factor_actuation(manip_constraint_set *set, manip_state *state,
                                     const int32_t *drives, const double *weights) {
    MNP_TRY(mnp_actuation_choose(&set->actuation, set->model, drives, weights));
    MNP_TRY(mnp_constraint_fill(set, state, false));
    MNP_TRY(mnp_constraint_factor(set, NULL));
    return mnp_actuation_factor(&set->actuation, mnp_constraint_basis(set),
                                set->list->options.rank_tolerance);
}

manip_status mnp_constraint_actuation(manip_constraint_set *own, manip_state *state,
                                      const int32_t *drives, const double *weights, mnp_matrix *T) {
    MNP_TRY(factor_actuation(own, state, drives, weights));
    mnp_matrix N = mnp_row_space_complement(&own->space);
    return mnp_actuation_matrix(&own->actuation, &N, T);
}

manip_status mnp_constraint_to_actuators(manip_constraint_set *own, manip_state *state,
                                         const int32_t *drives, double *forces) {
    MNP_TRY(factor_actuation(own, state, drives, NULL));
    mnp_actuation_find_unactuated(&own->actuation);
    mnp_actuation_least_squares(&own->actuation, forces);
    return MANIP_OK;
}

/* The scaled size of the forces in play, which their sum hides where inertia and bias cancel. */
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
    MNP_TRY(set && tau ? mnp_check_array(a, set->nv) : MANIP_ERROR_ARGUMENT);
    MNP_TRY(mnp_state_check_dynamics(state, set->model));
    MNP_TRY(factor_actuation(set, state, drives, weights));
    mnp_inverse_dynamics(state, a, set->force);
    double residual = mnp_actuation_apply(&set->actuation, set->force, set->actuator_force);
    if (residual > 0 && residual > set->list->options.rank_tolerance * force_size(set, state))
        return MANIP_ERROR_SINGULAR;
    if (multipliers) {
        mnp_add_scaled(-1, set->actuator_force, set->nv, set->force);
        mnp_constraint_multipliers(set, set->force, set->multipliers);
    }
    return mnp_constraint_deliver(set, set->actuator_force, tau, multipliers);
}
