/* Inverse dynamics with springs and friction compensation, mapped to the drives. */
#include "controller/torque_map.h"

#include "constraint/constraint.h"
#include "controller/tuning.h"
#include "dynamics/friction.h"
#include "dynamics/springs.h"

void mnp_torque_map_allocate(mnp_torque_map *map, const mnp_control_context *context,
                             mnp_arena *arena) {
    double **vectors[] = {&map->external,
                          &map->torques,
                          &map->inertia_bounds,
                          &map->friction,
                          &map->loads,
                          &map->drift,
                          &map->last_drift,
                          &map->last_acceleration,
                          &map->reserves,
                          &map->passive_forces,
                          &map->last_passive_forces,
                          &map->without_contact,
                          &map->given_external};
    mnp_arena_vectors(arena, context->nv, vectors, MNP_COUNT(vectors));
    map->response = mnp_arena_matrix(arena, context->nv, 1);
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

/* By how much the acceleration of the last period exceeded its plan. */
static double excess(const mnp_torque_map *map, const mnp_control_context *context, int32_t i) {
    return (context->v[i] - context->last_v[i]) / context->elapsed - map->last_acceleration[i];
}

/* drift' = rate (excess − drift) */
static void estimate_drift(mnp_torque_map *map, const mnp_control_context *context) {
    double fraction = mnp_lesser(MNP_DRIFT_RATE * context->elapsed, 1);
    const bool stands = mnp_has_contacts(map->contacts);
    for (int32_t i = 0; i < context->nv; i++)
        map->drift[i] =
            context->follows &&
                    (stands ? !context->drives[i].servoed : context->drives[i].takes_torque)
                ? map->last_drift[i] + fraction * (excess(map, context, i) - map->last_drift[i])
                : 0;
}

/* No feedback corrects a passive joint, so the plan must know what acts on it: f' = rate M excess
 */
static void estimate_passive_forces(mnp_torque_map *map, const mnp_control_context *context) {
    double fraction = mnp_lesser(MNP_PASSIVE_FORCE_RATE * context->options.period, 1);
    for (int32_t i = context->base.count; i < context->nv; i++) {
        if (context->drives[i].actuated)
            continue;
        const double *inertias = mnp_row(mnp_mass_matrix(context->state), i);
        double force = context->follows ? map->last_passive_forces[i] : 0;
        for (int32_t j = 0; context->follows && j < context->nv; j++)
            force += fraction * inertias[j] * excess(map, context, j);
        map->passive_forces[i] = force;
        map->external[i] += force;
    }
}

/* Friction can stop a light passive joint within a period, and held for all of it would turn that
 * joint round. So it counts by its mean, f (1 − e⁻ˣ) / x with x = period (M⁻¹)ii f / v. */
static void average_passive_friction(mnp_torque_map *map, const mnp_control_context *context) {
    for (int32_t i = context->base.count; i < context->nv; i++) {
        if (context->drives[i].actuated || !(map->friction[i] * context->v[i] > 0))
            continue;
        for (int32_t j = 0; j < context->nv; j++)
            mnp_row(&map->response, j)[0] = i == j;
        if (mnp_mass_solve(context->state, &map->response) < 0)
            return; /* level 0 reports it */
        const double x = context->options.period * mnp_row(&map->response, i)[0] *
                         map->friction[i] / context->v[i];
        map->friction[i] *= x > 0 ? -expm1(-x) / x : 1;
    }
}

void mnp_torque_map_begin(mnp_torque_map *map, const mnp_control_context *context,
                          const double *disturbance) {
    map->disturbance = disturbance;
    for (int32_t i = 0; i < context->nv; i++)
        map->external[i] = map->given_external[i] + disturbance[i];
    mnp_add_spring_forces(context->model, context->q, -1, map->external);
    mnp_zero(map->without_contact, context->nv);
    if (context->torque_count > 0)
        estimate_drift(map, context);
    if (context->torque_count > 0 && context->is_underactuated && !mnp_observes(context))
        estimate_passive_forces(map, context);
    if (!compensates_friction(context))
        return;
    if (!context->started) {
        const double *h = mnp_bias_forces(context->state);
        for (int32_t i = 0; i < context->nv; i++)
            map->loads[i] = context->drives[i].takes_torque ? h[i] : 0;
    }
    mnp_friction_forces(context->model, context->v, map->loads, context->options.friction_smoothing,
                        map->friction);
    if (context->is_underactuated)
        average_passive_friction(map, context);
    mnp_add_scaled(-context->options.friction_compensation, map->friction, context->nv,
                   map->external);
}

static void actuate(mnp_torque_map *map, const mnp_control_context *context, double *forces) {
    if (map->constraints)
        mnp_actuation_least_squares(&map->actuation, forces);
    mnp_to_drive_axes(&context->base, forces);
}

static void to_drives(mnp_torque_map *map, const mnp_control_context *context, double *forces) {
    if (mnp_has_contacts(map->contacts))
        mnp_contact_forces_bear(map->contact_forces, forces);
    actuate(map, context, forces);
}

void mnp_torque_map_to_drives(mnp_torque_map *map, const mnp_control_context *context,
                              double *forces) {
    mnp_add_scaled(-1, map->external, context->nv, forces);
    to_drives(map, context, forces);
}

void mnp_torque_map_apply(mnp_torque_map *map, const mnp_control_context *context, const double *a,
                          double *tau) {
    if (a)
        mnp_inverse_dynamics(context->state, a, tau);
    else
        mnp_copy(mnp_bias_forces(context->state), context->nv, tau);
    if (a)
        mnp_add_missing_inertia(context, a, tau);
    mnp_torque_map_to_drives(map, context, tau);
}

void mnp_torque_map_weight(mnp_torque_map *map, const mnp_control_context *context, double *tau) {
    mnp_gravity_forces(context->measured_state, tau);
    to_drives(map, context, tau);
}

void mnp_torque_map_holding(mnp_torque_map *map, const mnp_control_context *context, double *tau) {
    mnp_gravity_forces(context->state, tau);
    mnp_add_scaled(1, map->disturbance, context->nv, tau);
    mnp_torque_map_to_drives(map, context, tau);
}

void mnp_torque_map_internal_change(mnp_torque_map *map, const mnp_control_context *context,
                                    const double *a, double *tau) {
    mnp_copy(mnp_contact_forces_internal_change(map->contact_forces, a), context->nv, tau);
    mnp_scale(-1, context->nv, tau);
    actuate(map, context, tau);
}

void mnp_torque_map_inertial(mnp_torque_map *map, const mnp_control_context *context,
                             const double *a, double *tau) {
    mnp_apply_transposed(context->k, mnp_mass_matrix(context->state), a, tau);
    mnp_add_missing_inertia(context, a, tau);
    to_drives(map, context, tau);
}

static double longest_time(const double *changes, const double *rates, int32_t count, double time) {
    for (int32_t i = 0; i < count; i++)
        if (fabs(changes[i]) > time * rates[i])
            time = fabs(changes[i]) / rates[i];
    return time;
}

double mnp_slew_time(const mnp_control_context *context, mnp_torque_map *map, const double *a,
                     double *work) {
    double time = MNP_SMALLEST;
    if (context->limits_jerks) {
        mnp_copy(a, context->nv, work);
        mnp_to_drive_axes(&context->base, work);
        time = longest_time(work, context->jerk_limits, context->nv, time);
    }
    if (context->limits_effort_rates) {
        mnp_torque_map_inertial(map, context, a, work);
        time = longest_time(work, context->effort_rates, context->nv, time);
    }
    return time;
}

const mnp_matrix *mnp_torque_map_matrix(mnp_torque_map *map, const mnp_control_context *context) {
    mnp_matrix *columns = &map->matrix->columns;
    mnp_matrix_copy(context->k, mnp_mass_matrix(context->state), columns);
    for (int32_t j = 0; context->adds_inertia && j < context->nv; j++)
        mnp_row(columns, j)[j] += context->added_inertias[j];
    if (mnp_has_contacts(map->contacts)) {
        mnp_contact_forces *forces = map->contact_forces;
        mnp_contact_forces_form_map(forces, context);
        mnp_matrix internal = mnp_rows(columns, context->nv, 0);
        mnp_matrix_fill(&internal, forces->internal_count, context->nv, 0);
        mnp_add_product(context->k, -1, &forces->columns, &map->contacts->J, columns);
    }
    for (int32_t j = 0; j < columns->rows; j++)
        actuate(map, context, mnp_row(columns, j));
    mnp_transpose(context->k, columns, &map->matrix->rows);
    return &map->matrix->rows;
}

void mnp_torque_map_commit(mnp_torque_map *map, const mnp_control_context *context,
                           const double *a) {
    if (context->torque_count == 0)
        return;
    mnp_copy(map->drift, context->nv, map->last_drift);
    if (context->is_underactuated)
        mnp_copy(map->passive_forces, context->nv, map->last_passive_forces);
    mnp_copy(a, context->nv, map->last_acceleration);
    const double *effort = context->limits[MANIP_LIMIT_EFFORT];
    for (int32_t i = 0; compensates_friction(context) && i < context->nv; i++)
        if (context->drives[i].takes_torque)
            map->loads[i] = mnp_clip(map->torques[i], -effort[i], effort[i]) -
                            context->options.friction_compensation * map->friction[i];
}
