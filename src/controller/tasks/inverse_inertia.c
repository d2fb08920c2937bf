/* The inverse of the mass matrix, for a robot of which some motions are held. */
#include "controller/tasks/inverse_inertia.h"

#include "constraint/constraint.h"
#include "controller/tuning.h"

void mnp_inverse_inertia_allocate(mnp_inverse_inertia *self, const mnp_control_context *context,
                                  mnp_arena *arena) {
    int32_t n = context->options.law == MANIP_LAW_RATE ? 0 : context->nv;
    self->inverse_mass = mnp_arena_matrix(arena, n, n);
    self->held = mnp_arena_matrix(arena, n, n);
    self->unmeasured = mnp_arena_numbers(arena, context->nv);
    self->response = mnp_arena_numbers(arena, n);
}

/* A servo does not yield to a force, so its coordinate is decoupled and then left out. */
manip_status mnp_inverse_inertia_update(mnp_inverse_inertia *self,
                                        const mnp_control_context *context) {
    mnp_matrix *inverse = &self->inverse_mass;
    if (self->is_known)
        return MANIP_OK;
    mnp_matrix_copy(context->k, mnp_mass_matrix(context->state), inverse);
    const double *tolerances = mnp_pivot_tolerances(context->state);
    for (int32_t i = 0; i < context->nv; i++) {
        mnp_row(inverse, i)[i] += context->added_inertias[i];
        if (!context->drives[i].servoed)
            continue;
        for (int32_t j = 0; j < context->nv; j++)
            mnp_row(inverse, i)[j] = mnp_row(inverse, j)[i] = 0;
        mnp_row(inverse, i)[i] = 1 + 2 * tolerances[i];
    }
    int32_t failed = mnp_invert_positive(context->k, inverse, tolerances);
    if (failed >= 0)
        return mnp_state_record_massless(context->state, failed);
    for (int32_t i = 0; i < context->nv; i++)
        if (context->drives[i].servoed)
            mnp_row(inverse, i)[i] = 0;
    self->is_known = true;
    return MANIP_OK;
}

/* Holding a · acceleration at zero turns P into P − P a aᵀ P / (aᵀ P a). The term added to that
 * divisor lets go of a row that the others hold already. */
void mnp_inverse_inertia_hold(mnp_inverse_inertia *self, const mnp_control_context *context,
                              const mnp_matrix *rows) {
    int32_t n = context->nv;
    for (int32_t i = 0; i < rows->rows; i++) {
        const double *a = mnp_row(rows, i);
        mnp_apply_transposed(context->k, &self->inverse_mass, a, self->response);
        double unheld = mnp_dot(a, self->response, n);
        mnp_apply_transposed(context->k, &self->held, a, self->response);
        double divisor = mnp_dot(a, self->response, n) + MNP_HELD_ROW_TOLERANCE * unheld;
        for (int32_t j = 0; divisor > MNP_RANK_TOLERANCE * MNP_RANK_TOLERANCE && j < n; j++)
            mnp_add_scaled(-self->response[j] / divisor, self->response, n,
                           mnp_row(&self->held, j));
    }
}

manip_status mnp_inverse_inertia_start(mnp_inverse_inertia *self,
                                       const mnp_control_context *context,
                                       const mnp_torque_map *map) {
    MNP_TRY(mnp_inverse_inertia_update(self, context));
    mnp_matrix_copy(context->k, &self->inverse_mass, &self->held);
    if (map->constraints) {
        mnp_constraint_rows constraints;
        MNP_TRY(mnp_constraint_independent(map->constraints, context->state, &constraints));
        mnp_inverse_inertia_hold(self, context, &constraints.A);
    }
    mnp_inverse_inertia_hold(self, context, &map->contacts->J);
    return MANIP_OK;
}
