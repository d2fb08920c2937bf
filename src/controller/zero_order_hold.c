/* Inverse dynamics at q + v T / 2 and v + a T / 2. */
#include "controller/zero_order_hold.h"

#include "controller/tuning.h"

#include <manip/configuration.h>
#include <manip/dynamics.h>

void mnp_zero_order_hold_allocate(mnp_zero_order_hold *hold, int32_t nv, mnp_arena *arena) {
    double **vectors[] = {&hold->q, &hold->v, &hold->torques, &hold->given};
    hold->known = mnp_arena_alloc(arena, nv, sizeof *hold->known);
    mnp_arena_vectors(arena, nv + 1, vectors, MNP_COUNT(vectors));
}

/* From 0 where the correction sets in, to 1. */
static double nearness_to_speed_limit(const mnp_control_context *context) {
    const double *limits = context->limits[MANIP_LIMIT_VELOCITY];
    double fraction = MNP_HOLD_CORRECTION_START;
    for (int32_t i = 0; i < context->nv; i++)
        if (fabs(context->v[i]) > fraction * limits[i] && context->drives[i].takes_torque)
            fraction = fabs(context->v[i]) / limits[i];
    return mnp_lesser((fraction - MNP_HOLD_CORRECTION_START) /
                          (MNP_HOLD_CORRECTION_FULL - MNP_HOLD_CORRECTION_START),
                      1);
}

/* Passive coordinates get no force, and keep no plan. */
static manip_status find_forces(mnp_zero_order_hold *hold, const mnp_control_context *context,
                                const double *a, const double *external) {
    if (context->passive_count == 0) {
        mnp_inverse_dynamics(hold->state, a, hold->torques);
        return MANIP_OK;
    }
    for (int32_t i = 0; i < context->nv; i++) {
        hold->known[i] = mnp_hybrid_drive(context->drives[i].actuated);
        hold->given[i] = context->drives[i].actuated ? a[i] : external[i];
    }
    return manip_hybrid_dynamics(hold->state, hold->known, hold->given, hold->v, hold->torques);
}

void mnp_zero_order_hold_correct(mnp_zero_order_hold *hold, const mnp_control_context *context,
                                 const double *a, mnp_torque_map *map) {
    double half = context->options.period / 2;
    double weight = nearness_to_speed_limit(context);
    if (!(weight > 0) || (context->passive_count > 0 && map->constraints))
        return;
    mnp_copy(context->v, context->nv, hold->v);
    mnp_add_scaled(half, a, context->nv, hold->v);
    mnp_state_copy_loads(hold->state, context->state);
    if (manip_configuration_integrate(context->model, context->q, context->v, half, hold->q) < 0 ||
        manip_state_set(hold->state, hold->q, hold->v) < 0)
        return;
    if (find_forces(hold, context, a, map->external) < 0)
        return;
    mnp_torque_map_to_drives(map, context, hold->torques);
    for (int32_t i = 0; i < context->nv; i++)
        map->torques[i] += weight * (hold->torques[i] - map->torques[i]);
}
