/* From a task's errors to the demands of its level. */
#include "controller/task.h"

#include <math.h>

void mnp_task_context_allocate(mnp_task_context *context, const mnp_robot *robot,
                               mnp_arena *arena) {
    int32_t n = robot->nv;
    int32_t movable = robot->options.law == MANIP_LAW_RATE ? 0 : n;
    context->robot = robot;
    context->rows = mnp_arena_matrix(arena, 6, n);
    context->spare = mnp_arena_numbers(arena, n);
    context->product = mnp_arena_matrix(arena, 6, n);
    context->columns = mnp_arena_matrix(arena, n, 6);
    context->mobility = mnp_arena_matrix(arena, movable, movable);
    context->inverse_inertia = mnp_arena_matrix(arena, 6, 6);
    context->modes = mnp_arena_matrix(arena, 6, 6);
    context->mode_axes = mnp_arena_matrix(arena, 6, 6);
}

static void write_joint_rows(mnp_task *task, const mnp_task_context *context, double weight) {
    const mnp_robot *robot = context->robot;
    const double *q = mnp_state_q(context->state) + robot->q_shift;
    const double *v = mnp_state_v(context->state);
    for (int32_t i = 0; i < task->capacity; i++) {
        int32_t j = task->coordinates[i];
        if (!task->has_target && !task->started) {
            task->positions[i] = q[j];
            task->velocities[i] = task->accelerations[i] = 0;
        }
        task->rows[i] = (mnp_task_row){.angular = true,
                                       .scale = weight / robot->lengths[j],
                                       .error = task->positions[i] - q[j],
                                       .rate = v[j],
                                       .velocity = task->velocities[i],
                                       .acceleration = task->accelerations[i]};
        double *row = mnp_row(&task->level->J, task->first_row + i);
        mnp_zero(row, robot->nv);
        row[j] = task->rows[i].scale;
    }
    task->row_count = task->motion_count = task->capacity;
}

static void write_user_rows(mnp_task *task, const mnp_task_context *context, double weight) {
    int32_t n = context->robot->nv;
    for (int32_t i = 0; i < task->capacity; i++) {
        const double *given = mnp_row(&task->J, i);
        task->rows[i] = (mnp_task_row){.scale = weight,
                                       .error = task->positions[i],
                                       .rate = mnp_dot(given, mnp_state_v(context->state), n),
                                       .velocity = task->velocities[i],
                                       .acceleration = task->accelerations[i]};
        double *row = mnp_row(&task->level->J, task->first_row + i);
        mnp_zero(row, n);
        mnp_add_scaled(weight, given, n, row);
    }
    task->row_count = task->motion_count = task->capacity;
}

static manip_status write_rows(mnp_task *task, mnp_task_context *context) {
    double weight = sqrt(task->options.weight / task->level->least_weight);
    if (task->options.kind == MANIP_TASK_JOINTS) {
        write_joint_rows(task, context, weight);
    } else if (task->options.kind == MANIP_TASK_ROWS) {
        write_user_rows(task, context, weight);
    } else {
        MNP_TRY(mnp_task_measure(task, context, weight));
        mnp_matrix rows = mnp_rows(&task->level->J, task->first_row, task->row_count);
        mnp_multiply(context->robot->k, &task->selection, &task->J, &rows);
    }
    return MANIP_OK;
}

/* The shares of the linear and the angular error that keep the approach within `max_speed`. Both
 * are scaled whole, so that the path stays straight. */
static void find_shares(const mnp_task *task, mnp_order order, double *shares) {
    const manip_task_options *options = &task->options;
    double squares[2] = {0};
    shares[0] = shares[1] = 1;
    if (isinf(options->max_speed[0]) && isinf(options->max_speed[1]))
        return;
    for (int32_t i = 0; i < task->motion_count; i++) {
        const mnp_task_row *row = &task->rows[i];
        double gain = options->rate_gain[row->axis];
        if (order == MNP_ACCELERATIONS && !options->impedance && options->damping[row->axis] > 0)
            gain = options->stiffness[row->axis] / options->damping[row->axis];
        squares[row->angular] += (gain * row->error) * (gain * row->error);
    }
    for (int i = 0; i < 2; i++)
        if (sqrt(squares[i]) > options->max_speed[i])
            shares[i] = options->max_speed[i] / sqrt(squares[i]);
}

/* ẋd + K e */
static void demand_velocities(mnp_task *task, const double *shares) {
    double *demands = task->level->demands[MNP_VELOCITIES] + task->first_row;
    for (int32_t i = 0; i < task->motion_count; i++) {
        const mnp_task_row *row = &task->rows[i];
        double feedback = task->options.rate_gain[row->axis] * shares[row->angular] * row->error;
        demands[i] = row->scale * (row->velocity + feedback);
    }
}

/* ẍd − J̇ v + Kd ė + Kp e */
static void demand_accelerations(mnp_task *task, const double *shares) {
    double *demands = task->level->demands[MNP_ACCELERATIONS] + task->first_row;
    for (int32_t i = 0; i < task->motion_count; i++) {
        const mnp_task_row *row = &task->rows[i];
        double feedback = task->options.damping[row->axis] * (row->velocity - row->rate) +
                          task->options.stiffness[row->axis] * shares[row->angular] * row->error;
        demands[i] = row->scale * (row->acceleration + feedback);
    }
}

manip_status mnp_task_write(mnp_task *task, mnp_task_context *context) {
    const mnp_robot *robot = context->robot;
    double shares[2] = {1, 1};
    task->first_row = task->level->J.rows;
    task->row_count = task->motion_count = 0;
    if (!task->enabled || (task->options.kind == MANIP_TASK_ROWS && !task->has_target))
        return MANIP_OK;
    MNP_TRY(write_rows(task, context));
    task->level->J.rows += task->row_count;
    if (robot->solves[MNP_VELOCITIES]) {
        find_shares(task, MNP_VELOCITIES, shares);
        demand_velocities(task, shares);
    }
    if (robot->solves[MNP_ACCELERATIONS]) {
        find_shares(task, MNP_ACCELERATIONS, shares);
        if (task->options.impedance)
            MNP_TRY(mnp_task_apply_spring(task, context, shares));
        else
            demand_accelerations(task, shares);
    }
    task->approach = shares[0];
    if (task->row_count > task->motion_count)
        mnp_task_apply_force(task, context);
    return MANIP_OK;
}
