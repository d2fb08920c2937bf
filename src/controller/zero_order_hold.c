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

/* Each joint whose entry of `forces`, less any external force in it, uses up its effort is given
 * just that. True if there is a new one. */
static bool saturate(mnp_zero_order_hold *hold, const mnp_control_context *context,
                     const mnp_torque_map *map, const double *forces, bool has_external) {
    const double *effort = context->limits[MANIP_LIMIT_EFFORT];
    const bool is_tree = !map->constraints && !mnp_has_contacts(map->contacts);
    bool found = false;
    for (int32_t i = context->base.count; is_tree && i < context->nv; i++) {
        double torque = forces[i] - (has_external ? map->external[i] : 0);
        if (!context->drives[i].takes_torque || hold->known[i] != mnp_hybrid_drive(true) ||
            fabs(torque) < (1 - MNP_LIMIT_MATCH_TOLERANCE) * effort[i])
            continue;
        hold->known[i] = mnp_hybrid_drive(false);
        hold->given[i] = copysign(effort[i], torque) + map->external[i];
        found = true;
    }
    return found;
}

/* Passive coordinates get no force and saturated ones their effort limit, and neither keeps its
 * plan. The others get what keeps theirs beside those: a light wrist would be thrown by the
 * difference. */
static manip_status find_forces(mnp_zero_order_hold *hold, const mnp_control_context *context,
                                const double *a, const mnp_torque_map *map) {
    for (int32_t i = 0; i < context->nv; i++) {
        hold->known[i] = mnp_hybrid_drive(context->drives[i].actuated);
        hold->given[i] = context->drives[i].actuated ? a[i] : map->external[i];
    }
    bool is_hybrid =
        saturate(hold, context, map, map->torques, false) || context->passive_count > 0;
    if (!is_hybrid) {
        mnp_inverse_dynamics(hold->state, a, hold->torques);
        is_hybrid = saturate(hold, context, map, hold->torques, true);
    }
    for (; is_hybrid; is_hybrid = saturate(hold, context, map, hold->torques, true))
        MNP_TRY(
            manip_hybrid_dynamics(hold->state, hold->known, hold->given, hold->v, hold->torques));
    return MANIP_OK;
}

void mnp_zero_order_hold_correct(mnp_zero_order_hold *hold, const mnp_control_context *context,
                                 const double *a, mnp_torque_map *map) {
    double half = context->options.period / 2;
    double weight = nearness_to_speed_limit(context);
    if (!(weight > 0) ||
        (context->passive_count > 0 && (map->constraints || mnp_has_contacts(map->contacts))))
        return;
    mnp_copy(context->v, context->nv, hold->v);
    mnp_add_scaled(half, a, context->nv, hold->v);
    mnp_state_copy_loads(hold->state, context->state);
    if (manip_configuration_integrate(context->model, context->q, context->v, half, hold->q) < 0 ||
        manip_state_set(hold->state, hold->q, hold->v) < 0)
        return;
    if (find_forces(hold, context, a, map) < 0)
        return;
    mnp_add_missing_inertia(context, a, hold->torques);
    mnp_torque_map_to_drives(map, context, hold->torques);
    for (int32_t i = 0; i < context->nv; i++)
        map->torques[i] += weight * (hold->torques[i] - map->torques[i]);
}
