/* Inverse dynamics with friction compensation, mapped to the drives. */
#include "controller/torque_map.h"

#include "constraint/constraint.h"
#include "dynamics/friction.h"

void mnp_torque_map_allocate(mnp_torque_map *map, const mnp_control_context *context,
                             mnp_arena *arena) {
    double **vectors[] = {&map->external, &map->torques, &map->inertia_bounds, &map->friction,
                          &map->loads};
    mnp_arena_vectors(arena, context->nv, vectors, MNP_COUNT(vectors));
    if (map->constraints)
        map->actuation =
            mnp_actuation_allocate(arena, context->k, manip_constraint_set_rows(map->constraints),
                                   context->nv, mnp_constraint_units(map->constraints));
}

manip_status mnp_torque_map_set_up(mnp_torque_map *map, const mnp_control_context *context) {
    if (!map->constraints)
        return MANIP_OK;
    return mnp_actuation_choose(&map->actuation, context->model, context->drive_kinds, NULL);
}

static bool compensates_friction(const mnp_control_context *context) {
    return context->options.friction_compensation > 0 && context->torque_count > 0;
}

void mnp_torque_map_begin(mnp_torque_map *map, const mnp_control_context *context) {
    mnp_zero(map->external, context->nv);
    if (!compensates_friction(context))
        return;
    if (!context->started) {
        const double *h = mnp_bias_forces(context->state);
        for (int32_t i = 0; i < context->nv; i++)
            map->loads[i] = context->drives[i].takes_torque ? h[i] : 0;
    }
    mnp_friction_forces(context->model, context->v, map->loads, context->options.friction_smoothing,
                        map->friction);
    mnp_add_scaled(-context->options.friction_compensation, map->friction, context->nv,
                   map->external);
}

static void to_drives(mnp_torque_map *map, const mnp_control_context *context, double *forces) {
    if (map->constraints)
        mnp_actuation_least_squares(&map->actuation, forces);
    mnp_to_drive_axes(&context->base, forces);
}

void mnp_torque_map_apply(mnp_torque_map *map, const mnp_control_context *context, const double *a,
                          double *tau) {
    if (a)
        mnp_inverse_dynamics(context->state, a, tau);
    else
        mnp_copy(mnp_bias_forces(context->state), context->nv, tau);
    mnp_add_scaled(-1, map->external, context->nv, tau);
    to_drives(map, context, tau);
}

void mnp_torque_map_column(mnp_torque_map *map, const mnp_control_context *context, int32_t j,
                           double *column) {
    mnp_copy(mnp_row(mnp_mass_matrix(context->state), j), context->nv, column);
    to_drives(map, context, column);
}

void mnp_torque_map_commit(mnp_torque_map *map, const mnp_control_context *context) {
    for (int32_t i = 0; compensates_friction(context) && i < context->nv; i++)
        if (context->drives[i].takes_torque)
            map->loads[i] =
                map->torques[i] - context->options.friction_compensation * map->friction[i];
}
