/* Rows that control force, and tasks that act as springs. */
#include "controller/task.h"

#include "math/svd.h"

#include <math.h>

/* The desired wrench plus PI on its error. */
static double applied_wrench(mnp_task *task, const mnp_robot *robot, mnp_task_row *row) {
    const manip_task_options *options = &task->options;
    int32_t i = row->axis;
    row->error = task->has_measurement ? task->desired[i] - task->measured[i] : 0;
    if (!task->started)
        task->integral[i] = 0;
    double step = robot->options.period * options->force_integral_gain[i] * row->error;
    double most = options->force_integral_limit[i];
    task->next_integral[i] = mnp_clip(task->integral[i] + step, -most, most);
    return task->desired[i] + options->force_gain[i] * row->error + task->next_integral[i];
}

/* Torques hold against the wrench as if it were acting already. Velocities yield to the difference
 * between it and the one that is measured. */
void mnp_task_apply_force(mnp_task *task, mnp_task_context *context) {
    const mnp_robot *robot = context->robot;
    mnp_level *level = task->level;
    for (int32_t i = task->motion_count; i < task->row_count; i++) {
        mnp_task_row *row = &task->rows[i];
        int32_t axis = row->axis;
        int32_t at = task->first_row + i;
        double applied = applied_wrench(task, robot, row);
        double yielding =
            task->options.admittance[axis] * (task->desired[axis] - row->error - applied);
        level->demands[MNP_VELOCITIES][at] = row->scale * yielding;
        if (robot->torque_count > 0) {
            mnp_add_scaled(applied / row->scale, mnp_row(&level->J, at), robot->nv,
                           context->external);
            yielding = 0;
        }
        level->demands[MNP_ACCELERATIONS][at] =
            row->scale * (row->acceleration + task->options.damping[axis] * (yielding - row->rate));
    }
}

/* A velocity drive does not give way to a force, so its coordinate is left out. */
static manip_status find_mobility(mnp_task_context *context) {
    const mnp_robot *robot = context->robot;
    mnp_matrix *mobility = &context->mobility;
    if (context->has_mobility)
        return MANIP_OK;
    mnp_matrix_copy(robot->k, mnp_mass_matrix(context->state), mobility);
    const double *pivot_tolerances = mnp_pivot_tolerances(context->state);
    for (int32_t i = 0; i < robot->nv; i++) {
        if (robot->drives[i] != MANIP_DRIVE_VELOCITY)
            continue;
        for (int32_t j = 0; j < robot->nv; j++)
            mnp_row(mobility, i)[j] = mnp_row(mobility, j)[i] = 0;
        mnp_row(mobility, i)[i] = 1 + 2 * pivot_tolerances[i];
    }
    int32_t failed = mnp_invert_positive(robot->k, mobility, pivot_tolerances);
    if (failed >= 0)
        return mnp_state_record_massless(context->state, failed);
    for (int32_t i = 0; i < robot->nv; i++)
        if (robot->drives[i] == MANIP_DRIVE_VELOCITY)
            mnp_row(mobility, i)[i] = 0;
    context->has_mobility = true;
    return MANIP_OK;
}

/* Λ⁻¹ of the motion rows, as they are scaled in the level. */
static void find_inverse_inertia(const mnp_task *task, mnp_task_context *context) {
    const mnp_kernels *k = context->robot->k;
    mnp_matrix rows = mnp_rows(&task->level->J, task->first_row, task->motion_count);
    mnp_multiply(k, &rows, &context->mobility, &context->product);
    mnp_transpose(k, &rows, &context->columns);
    mnp_multiply(k, &context->product, &context->columns, &context->inverse_inertia);
}

/* With S = √K and S Λ⁻¹ S = U Ω² Uᵀ, damping each mode by ζ gives Λ⁻¹ D = 2 ζ S⁻¹ U Ω Uᵀ S. */
static void add_modal_damping(const mnp_task *task, mnp_task_context *context, const double *roots,
                              double *demands) {
    int32_t m = task->motion_count;
    double squares[6];
    double rates[6];
    mnp_matrix_fill(&context->modes, m, m, 0);
    context->mode_axes.rows = context->mode_axes.columns = m;
    for (int32_t i = 0; i < m; i++) {
        const mnp_task_row *row = &task->rows[i];
        rates[i] = roots[i] * row->scale * (row->velocity - row->rate);
        for (int32_t j = 0; j < m; j++)
            mnp_row(&context->modes, i)[j] =
                roots[i] * mnp_row(&context->inverse_inertia, i)[j] * roots[j];
    }
    mnp_svd(&context->modes, &context->mode_axes, squares);
    for (int32_t mode = 0; mode < m; mode++) {
        const double *u = mnp_row(&context->mode_axes, mode);
        double pull = 2 * task->options.damping_ratio * sqrt(squares[mode]) * mnp_dot(u, rates, m);
        for (int32_t i = 0; i < m; i++)
            demands[i] += pull * u[i] / roots[i];
    }
}

/* The demand Λ⁻¹ (K e + D ė) leaves the robot its own inertia, so a lasting force f on it settles
 * at K e = −f. */
manip_status mnp_task_apply_spring(mnp_task *task, mnp_task_context *context,
                                   const double *shares) {
    if (task->motion_count == 0)
        return MANIP_OK;
    MNP_TRY(find_mobility(context));
    find_inverse_inertia(task, context);
    double *demands = task->level->demands[MNP_ACCELERATIONS] + task->first_row;
    double forces[6];
    double roots[6];
    for (int32_t i = 0; i < task->motion_count; i++) {
        const mnp_task_row *row = &task->rows[i];
        double stiffness = task->options.stiffness[row->axis];
        forces[i] = stiffness * shares[row->angular] * row->error / row->scale;
        roots[i] = sqrt(fmax(stiffness, 1e-9)) / row->scale;
    }
    mnp_apply(context->robot->k, &context->inverse_inertia, forces, demands);
    for (int32_t i = 0; i < task->motion_count; i++)
        demands[i] += task->rows[i].scale * task->rows[i].acceleration;
    add_modal_damping(task, context, roots, demands);
    return MANIP_OK;
}
