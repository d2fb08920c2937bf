#include "controller/mechanism.h"

#include "constraint/constraint.h"
#include "dynamics/friction.h"

/* An allowed motion of unit length that moves the drives less than this is not driven. */
#define UNDRIVEN 1e-7

void mnp_mechanism_allocate(mnp_mechanism *mechanism, const mnp_robot *robot, mnp_arena *arena) {
    int32_t n = robot->nv;
    int32_t constrained = mechanism->constraints ? n : 0;
    mechanism->external = mnp_arena_numbers(arena, n);
    mechanism->friction = mnp_arena_numbers(arena, n);
    mechanism->loads = mnp_arena_numbers(arena, n);
    mechanism->forces = mnp_arena_numbers(arena, n);
    mechanism->reduced = mnp_arena_numbers(arena, n);
    mechanism->allowed = mnp_inverse_allocate(arena, mechanism->constraint_rows, constrained);
    mechanism->driven = mnp_inverse_allocate(arena, constrained, constrained);
    mechanism->Y = mnp_arena_matrix(arena, constrained, constrained);
    mechanism->combinations = mnp_arena_matrix(arena, constrained, constrained);
    mechanism->motions = mnp_arena_matrix(arena, constrained, constrained);
    mechanism->undriven = mnp_arena_matrix(arena, constrained, constrained);
}

int32_t mnp_mechanism_capacity(const mnp_mechanism *mechanism, const mnp_robot *robot) {
    return mechanism->constraint_rows + robot->passive_count + robot->differential;
}

static bool compensates_friction(const mnp_robot *robot) {
    return robot->options.friction_compensation > 0 && robot->torque_count > 0;
}

void mnp_mechanism_begin(mnp_mechanism *mechanism, const mnp_robot *robot, manip_state *state,
                         bool started) {
    mnp_zero(mechanism->external, robot->nv);
    if (!compensates_friction(robot))
        return;
    if (!started) {
        const double *h = mnp_bias_forces(state);
        for (int32_t i = 0; i < robot->nv; i++)
            mechanism->loads[i] = robot->drives[i] == MANIP_DRIVE_TORQUE ? h[i] : 0;
    }
    mnp_friction_forces(robot->model, mnp_state_v(state), mechanism->loads,
                        robot->options.friction_smoothing, mechanism->friction);
    mnp_add_scaled(-robot->options.friction_compensation, mechanism->friction, robot->nv,
                   mechanism->external);
}

void mnp_mechanism_commit(mnp_mechanism *mechanism, const mnp_robot *robot, const double *torques) {
    for (int32_t i = 0; compensates_friction(robot) && i < robot->nv; i++)
        if (robot->drives[i] == MANIP_DRIVE_TORQUE)
            mechanism->loads[i] =
                torques[i] - robot->options.friction_compensation * mechanism->friction[i];
}

/* Adds `row` at unit length; false if it is zero. */
static bool add_row(mnp_level *level, const double *row, double velocity, double acceleration) {
    int32_t n = level->J.columns;
    double length = sqrt(mnp_dot(row, row, n));
    if (!(length > 0))
        return false;
    double *target = mnp_row(&level->J, level->J.rows);
    for (int32_t j = 0; j < n; j++)
        target[j] = row[j] / length;
    level->demands[MNP_VELOCITIES][level->J.rows] = velocity / length;
    level->demands[MNP_ACCELERATIONS][level->J.rows++] = acceleration / length;
    return true;
}

/* Along a motion that no drive feels, the forces balance, and a change of the driven velocities
 * keeps the momentum. */
static bool add_balance(mnp_level *level, const manip_state *state, const double *inertias,
                        double force) {
    return add_row(level, inertias, mnp_dot(inertias, mnp_state_v(state), level->J.columns), force);
}

static manip_status write_passive_rows(mnp_mechanism *mechanism, const mnp_robot *robot,
                                       manip_state *state, mnp_level *level) {
    const mnp_matrix *M = mnp_mass_matrix(state);
    const double *h = mnp_bias_forces(state);
    for (int32_t i = 0; i < robot->nv; i++)
        if (robot->drives[i] == MANIP_DRIVE_PASSIVE &&
            !add_balance(level, state, mnp_row(M, i), mechanism->external[i] - h[i]))
            return mnp_state_record_massless(state, i);
    return MANIP_OK;
}

static void find_undriven(mnp_mechanism *mechanism, const mnp_robot *robot, const mnp_matrix *A) {
    const mnp_kernels *k = robot->k;
    mnp_matrix_copy(k, A, &mechanism->allowed.A);
    mnp_inverse_factor(k, &mechanism->allowed, (mnp_damping){0, 0, 0});
    mnp_inverse_null_basis(k, &mechanism->allowed, &mechanism->Y);
    mnp_matrix_copy(k, &mechanism->Y, &mechanism->driven.A);
    for (int32_t i = 0; i < robot->nv; i++)
        if (robot->drives[i] == MANIP_DRIVE_PASSIVE)
            mnp_zero(mnp_row(&mechanism->driven.A, i), mechanism->Y.columns);
    mnp_inverse_factor(k, &mechanism->driven, (mnp_damping){0, 0, UNDRIVEN});
    mnp_inverse_null_basis(k, &mechanism->driven, &mechanism->combinations);
    mnp_multiply(k, &mechanism->Y, &mechanism->combinations, &mechanism->motions);
    mnp_transpose(k, &mechanism->motions, &mechanism->undriven);
}

static manip_status write_constrained_rows(mnp_mechanism *mechanism, const mnp_robot *robot,
                                           manip_state *state, mnp_level *level) {
    mnp_constraint_rows rows;
    MNP_TRY(mnp_constraint_independent(mechanism->constraints, state, &rows));
    for (int32_t i = 0; i < rows.A.rows; i++)
        add_row(level, mnp_row(&rows.A, i), 0, -rows.bias[i]);
    find_undriven(mechanism, robot, &rows.A);
    for (int32_t i = 0; i < mechanism->undriven.rows; i++) {
        MNP_TRY(mnp_state_check_dynamics(state, robot->model));
        const double *motion = mnp_row(&mechanism->undriven, i);
        double force = mnp_dot(motion, mechanism->external, robot->nv) -
                       mnp_dot(motion, mnp_bias_forces(state), robot->nv);
        mnp_apply_transposed(robot->k, mnp_mass_matrix(state), motion, mechanism->forces);
        add_balance(level, state, mechanism->forces, force);
    }
    return MANIP_OK;
}

/* The base's velocity along its own y stays zero. */
static void write_wheel_row(mnp_mechanism *mechanism, const mnp_drives *drives, mnp_level *level) {
    double *row = mechanism->forces;
    mnp_zero(row, level->J.columns);
    row[1] = 1;
    mnp_from_heading(drives->heading, row, row + 1);
    add_row(level, row, 0, -mnp_turning_rate(drives, drives->speeds, 1));
}

manip_status mnp_mechanism_write_rows(mnp_mechanism *mechanism, const mnp_robot *robot,
                                      const mnp_drives *drives, manip_state *state,
                                      mnp_level *level) {
    if (robot->differential)
        write_wheel_row(mechanism, drives, level);
    if (mechanism->constraints)
        return write_constrained_rows(mechanism, robot, state, level);
    return robot->passive_count > 0 ? write_passive_rows(mechanism, robot, state, level) : MANIP_OK;
}

/* Turns joint forces into the least forces of the drives that do the same work on every allowed
 * motion. */
static void to_drives(mnp_mechanism *mechanism, const mnp_robot *robot, const mnp_drives *drives,
                      double *forces) {
    if (mechanism->constraints) {
        mnp_apply_transposed(robot->k, &mechanism->Y, forces, mechanism->reduced);
        mnp_inverse_solve_transposed(robot->k, &mechanism->driven, mechanism->reduced, forces);
    }
    if (robot->turned)
        mnp_to_heading(drives->heading, forces, forces + 1);
}

void mnp_mechanism_torques(mnp_mechanism *mechanism, const mnp_robot *robot,
                           const mnp_drives *drives, manip_state *state, const double *a,
                           double *torques) {
    if (a)
        mnp_inverse_dynamics(state, a, torques);
    else
        mnp_copy(mnp_bias_forces(state), robot->nv, torques);
    mnp_add_scaled(-1, mechanism->external, robot->nv, torques);
    to_drives(mechanism, robot, drives, torques);
}

void mnp_mechanism_bound_torques(mnp_mechanism *mechanism, const mnp_robot *robot,
                                 const mnp_drives *drives, manip_state *state, const double *limits,
                                 mnp_bounds *bounds) {
    double *forces = mechanism->forces;
    int32_t first = bounds->A.rows;
    mnp_mechanism_torques(mechanism, robot, drives, state, NULL, forces);
    for (int32_t i = 0; i < robot->nv; i++)
        if (robot->drives[i] == MANIP_DRIVE_TORQUE)
            mnp_bounds_add_row(bounds, -limits[i] - forces[i], limits[i] - forces[i]);
    const mnp_matrix *M = mnp_mass_matrix(state);
    for (int32_t j = 0; j < robot->nv; j++) {
        mnp_copy(mnp_row(M, j), robot->nv, forces);
        to_drives(mechanism, robot, drives, forces);
        for (int32_t i = 0, row = first; i < robot->nv; i++)
            if (robot->drives[i] == MANIP_DRIVE_TORQUE)
                mnp_row(&bounds->A, row++)[j] = forces[i];
    }
    for (int32_t i = first; robot->carried && i < first + robot->torque_count; i++) {
        double *row =
            mnp_bounds_add_row(bounds, bounds->lower[robot->nv + i], bounds->upper[robot->nv + i]);
        mnp_without_base(robot, mnp_row(&bounds->A, i), row);
    }
}

void mnp_without_base(const mnp_robot *robot, const double *x, double *rest) {
    for (int32_t i = 0; i < robot->nv; i++)
        rest[i] = i < robot->base_count && robot->drives[i] == MANIP_DRIVE_VELOCITY ? 0 : x[i];
}
