/* Hybrid force and motion control (Raibert and Craig, 1981). With e = desired − measured, a force
 * row applies
 *
 *     f = desired + kp e + ki ∫e
 *
 * Torque drives hold against f as if it were acting already, and the row only damps its motion.
 * Servos yield at the velocity admittance · (measured − f). */
#include "controller/tasks/force_control.h"

static double applied_force(mnp_task *task, const mnp_control_context *context, mnp_task_row *row) {
    const manip_task_options *options = &task->options;
    int32_t i = row->axis;
    row->error = task->has_measurement ? task->desired[i] - task->measured[i] : 0;
    if (!task->started)
        task->integral[i] = 0;
    double step = context->options.period * options->force_integral_gain[i] * row->error;
    double limit = options->force_integral_limit[i];
    task->next_integral[i] = mnp_clip(task->integral[i] + step, -limit, limit);
    return task->desired[i] + options->force_gain[i] * row->error + task->next_integral[i];
}

void mnp_force_rows_write(mnp_task *task, const mnp_control_context *context, double *external) {
    mnp_matrix rows = mnp_task_rows(task, task->row_count);
    for (int32_t i = task->motion_count; i < task->row_count; i++) {
        mnp_task_row *row = &task->rows[i];
        int32_t axis = row->axis;
        double f = applied_force(task, context, row);
        double velocity = task->options.admittance[axis] * (task->desired[axis] - row->error - f);
        mnp_task_desired(task, MNP_VELOCITIES)[i] = row->scale * velocity;
        if (context->torque_count > 0) {
            mnp_add_scaled(f / row->scale, mnp_row(&rows, i), context->nv, external);
            velocity = 0;
        }
        mnp_task_desired(task, MNP_ACCELERATIONS)[i] =
            row->scale * (row->acceleration + task->options.damping[axis] * (velocity - row->rate));
    }
}

/* Anti-windup: while any drive is saturated, an integral may only shrink. */
void mnp_force_rows_commit(mnp_task *task, const mnp_control_context *context) {
    bool saturated = false;
    for (int32_t i = 0; i < context->nv; i++)
        saturated = saturated || context->active_limits[i] & 1U << MANIP_LIMIT_EFFORT;
    for (int32_t i = task->motion_count; i < task->row_count; i++) {
        int32_t axis = task->rows[i].axis;
        if (!saturated || fabs(task->next_integral[axis]) < fabs(task->integral[axis]))
            task->integral[axis] = task->next_integral[axis];
    }
}
