/* Finding overloaded joints, and letting them sag. */
#include "controller/overload.h"

#include "controller/tuning.h"

void mnp_overload_allocate(mnp_overload *overload, int32_t nv, mnp_arena *arena) {
    overload->times = mnp_arena_numbers(arena, nv);
    overload->last_times = mnp_arena_numbers(arena, nv);
}

/* A sagging joint swings through poses that it could hold, so it counts as overloaded until its
 * effort limit has been idle for a while. Contacts that the robot stands on may take its load in
 * other ways, which the solve finds. */
manip_status mnp_overload_detect(mnp_overload *overload, mnp_control_context *context,
                                 mnp_torque_map *map) {
    const double *effort = context->limits[MANIP_LIMIT_EFFORT];
    double *holding = map->reserves;
    manip_status flags = MANIP_OK;
    context->overloaded = false;
    if (context->torque_count == 0)
        return flags;
    mnp_torque_map_holding(map, context, holding);
    for (int32_t i = 0; i < context->nv; i++) {
        double reserve = context->drives[i].takes_torque ? effort[i] - fabs(holding[i]) : INFINITY;
        bool is_overloaded = reserve < 0 && !mnp_stands(map->contacts, context);
        double left = context->started ? overload->last_times[i] - context->options.period : 0;
        overload->times[i] = is_overloaded ? MNP_OVERLOAD_TIME : left;
        if (mnp_stands(map->contacts, context))
            overload->times[i] = 0;
        context->sagging[i] = overload->times[i] > 0;
        context->overloaded |= context->sagging[i];
        map->reserves[i] = mnp_greater(reserve, MNP_MIN_APPROACH_RESERVE * effort[i]);
        flags |= is_overloaded ? MANIP_OUTSIDE_LIMIT : MANIP_OK;
    }
    context->base_waits =
        context->on_servoed_base &&
        (context->overloaded || (overload->base_waited && !context->goals_changed));
    return flags;
}

/* Every driven coordinate is bound to the plan, and the effort limits make those bounds yield. */
void mnp_overload_sag(mnp_control_context *context, mnp_limits *limits, mnp_workspace *work,
                      mnp_hqp_cascade *cascade, mnp_pass pass, double *u) {
    mnp_hqp_inequalities *rows = &work->problem.inequalities;
    mnp_inequalities_clear(rows);
    for (int32_t i = 0; i < context->nv; i++) {
        rows->lower[i] = context->drives[i].actuated ? u[i] : -INFINITY;
        rows->upper[i] = context->drives[i].actuated ? u[i] : INFINITY;
    }
    context->overloaded = false;
    mnp_limits_append_costly_rows(limits, pass, rows);
    context->overloaded = true;
    mnp_hqp_relax(&work->constrained, cascade, u);
    for (int32_t i = context->nv; i < mnp_inequalities_count(rows); i++)
        if (mnp_hqp_active_side(&work->problem, i) != 0)
            context->active_limits[rows->labels[i].source.index] |= 1U << MANIP_LIMIT_EFFORT;
}

void mnp_overload_commit(mnp_overload *overload, const mnp_control_context *context,
                         bool has_error) {
    overload->base_waited = context->base_waits && has_error;
    for (int32_t i = 0; context->torque_count > 0 && i < context->nv; i++) {
        bool saturated = context->active_limits[i] & 1U << MANIP_LIMIT_EFFORT;
        overload->last_times[i] =
            context->sagging[i] && saturated ? MNP_OVERLOAD_TIME : overload->times[i];
    }
}
