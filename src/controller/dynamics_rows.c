/* Writing the rows of wheels, constraints and unactuated motions. */
#include "controller/dynamics_rows.h"

#include "constraint/constraint.h"
#include "controller/tuning.h"

int32_t mnp_dynamics_max_rows(const mnp_control_context *context, const mnp_torque_map *map) {
    int32_t constraint_rows = map->constraints ? manip_constraint_set_rows(map->constraints) : 0;
    return constraint_rows + mnp_contacts_max_rows(map->contacts) + context->passive_count +
           context->base.differential;
}

static double *next_row(const mnp_level *level) {
    return mnp_row(level->A, level->A->rows);
}

/* `row` may be next_row() itself. */
static void append_divided(mnp_level *level, const double *row, double velocity,
                           double acceleration, double length) {
    mnp_matrix *A = level->A;
    double *target = next_row(level);
    for (int32_t j = 0; j < A->columns; j++)
        target[j] = row[j] / length;
    level->b[MNP_VELOCITIES][A->rows] = velocity / length;
    level->b[MNP_ACCELERATIONS][A->rows++] = acceleration / length;
}

/* At unit length; false if the row is zero. */
static bool append(mnp_level *level, const double *row, double velocity, double acceleration) {
    const double length = sqrt(mnp_dot(row, row, level->A->columns));
    if (length > 0)
        append_divided(level, row, velocity, acceleration, length);
    return length > 0;
}

/* `inertias` is sᵀ M, and `force` is sᵀ (external − h). */
static bool append_unactuated(const mnp_control_context *context, mnp_level *level,
                              const double *inertias, double force) {
    return append(level, inertias, mnp_dot(inertias, context->v, context->nv), force);
}

/* Without constraints, the unactuated motions are the passive coordinates. */
static manip_status write_passive_rows(const mnp_control_context *context,
                                       const mnp_torque_map *map, mnp_level *level) {
    const mnp_matrix *M = mnp_mass_matrix(context->state);
    const double *h = mnp_bias_forces(context->state);
    for (int32_t i = 0; i < context->nv; i++)
        if (!context->drives[i].actuated &&
            !append_unactuated(context, level, mnp_row(M, i), map->external[i] - h[i]))
            return mnp_state_record_massless(context->state, i);
    return MANIP_OK;
}

static void write_unactuated_rows(const mnp_control_context *context, const mnp_torque_map *map,
                                  const mnp_matrix *unactuated, mnp_level *level) {
    for (int32_t i = 0; i < unactuated->rows; i++) {
        const double *s = mnp_row(unactuated, i);
        double force = mnp_dot(s, map->external, context->nv) -
                       mnp_dot(s, mnp_bias_forces(context->state), context->nv);
        mnp_apply_transposed(context->k, mnp_mass_matrix(context->state), s, next_row(level));
        append_unactuated(context, level, next_row(level), force);
    }
}

/* Also finds the motions that they leave `unactuated`. */
static manip_status write_constraint_rows(const mnp_control_context *context, mnp_torque_map *map,
                                          mnp_level *level, const mnp_matrix **unactuated) {
    mnp_constraint_rows rows;
    MNP_TRY(mnp_constraint_independent(map->constraints, context->state, &rows));
    for (int32_t i = 0; i < rows.A.rows; i++)
        append(level, mnp_row(&rows.A, i), 0, -rows.bias[i]);
    MNP_TRY(mnp_actuation_factor(&map->actuation, mnp_constraint_basis(map->constraints),
                                 MNP_ACTUATION_TOLERANCE));
    *unactuated = mnp_actuation_find_unactuated(&map->actuation);
    return (*unactuated)->rows > 0 ? mnp_state_check_dynamics(context->state, context->model)
                                   : MANIP_OK;
}

/* In their scales, so that each does its work in N m. */
static void select_passive_coordinates(const mnp_control_context *context, mnp_matrix *S) {
    mnp_matrix_fill(S, context->passive_count, context->nv, 0);
    for (int32_t i = 0, row = 0; row < S->rows; i++)
        if (!context->drives[i].actuated)
            mnp_row(S, row++)[i] = context->scales[i];
}

/* They are scaled as a task's are. At unit length, the rounding that a planar arm has in place of a
 * row would count as a constraint. */
static void write_contact_rows(const mnp_control_context *context, const mnp_contacts *contacts,
                               mnp_level *level) {
    for (const mnp_contact *c = contacts->list; c < contacts->list + contacts->count; c++)
        for (int32_t i = 0; mnp_contact_holds(c) && i < c->cone.size; i++)
            append_divided(level, mnp_row(&contacts->J, c->first_row + i), 0,
                           contacts->accelerations[c->first_row + i],
                           c->cone.axes[i] < 3 ? context->model->reach : 1);
}

/* The contacts' forces balance what they can of the `unactuated` motions, which are the passive
 * coordinates for NULL. Only the rest get rows. */
static void write_unsupported_rows(const mnp_control_context *context, mnp_torque_map *map,
                                   const mnp_matrix *unactuated, mnp_level *level) {
    const mnp_kernels *k = context->k;
    const mnp_contacts *contacts = map->contacts;
    mnp_contact_forces *forces = map->contact_forces;
    mnp_apply_transposed(k, &contacts->J, contacts->targets, forces->joint_forces);
    mnp_add_scaled(1, forces->joint_forces, context->nv, map->external);
    if (unactuated)
        mnp_matrix_copy(k, unactuated, &forces->S);
    else
        select_passive_coordinates(context, &forces->S);
    forces->inertias.rows = 0;
    if (forces->S.rows > 0) {
        mnp_multiply(k, &forces->S, mnp_mass_matrix(context->state), &forces->inertias);
        mnp_copy(mnp_bias_forces(context->state), context->nv, forces->joint_forces);
        mnp_add_scaled(-1, map->external, context->nv, forces->joint_forces);
        mnp_apply(k, &forces->S, forces->joint_forces, forces->unbalanced);
    }
    mnp_contact_forces_factor(forces, context);
    for (int32_t i = 0; i < forces->S.rows; i++) {
        const double *weights = mnp_contact_forces_unsupported(forces, i);
        if (!weights)
            continue;
        mnp_apply_transposed(k, &forces->inertias, weights, next_row(level));
        append_unactuated(context, level, next_row(level),
                          -mnp_dot(weights, forces->unbalanced, forces->S.rows));
    }
}

static void write_wheel_row(const mnp_control_context *context, mnp_level *level) {
    double *row = next_row(level);
    mnp_zero(row, context->nv);
    mnp_select_base_axis(&context->base, 1, row);
    append(level, row, 0, -mnp_turning_rate(&context->base, context->drive_velocity, 1));
}

manip_status mnp_dynamics_write_rows(const mnp_control_context *context, mnp_torque_map *map,
                                     mnp_level *level, mnp_level *contact_level) {
    if (context->base.differential)
        write_wheel_row(context, level);
    const mnp_matrix *unactuated = NULL;
    if (map->constraints)
        MNP_TRY(write_constraint_rows(context, map, level, &unactuated));
    write_contact_rows(context, map->contacts, contact_level);
    if (mnp_has_contacts(map->contacts))
        write_unsupported_rows(context, map, unactuated, level);
    else if (unactuated)
        write_unactuated_rows(context, map, unactuated, level);
    else if (context->passive_count > 0)
        return write_passive_rows(context, map, level);
    return MANIP_OK;
}
