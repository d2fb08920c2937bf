/* The feedback laws of the motion rows, for any type of task. */
#include "controller/tasks/feedback.h"

#include "controller/tasks/force_control.h"

/* The fractions of the linear and the angular error that keep the approach speed K e within
 * `max_speed`. Each error is scaled as a whole, so that the path stays straight. */
static void limit_approach(const mnp_task *task, mnp_derivative derivative, double *fractions) {
    const manip_task_options *options = &task->options;
    double squares[2] = {0};
    fractions[0] = fractions[1] = 1;
    if (isinf(options->max_speed[0]) && isinf(options->max_speed[1]))
        return;
    for (int32_t i = 0; i < task->motion_count; i++) {
        const mnp_task_row *row = &task->rows[i];
        double gain = options->rate_gain[row->axis];
        if (derivative == MNP_ACCELERATIONS && !options->impedance &&
            options->damping[row->axis] > 0)
            gain = options->stiffness[row->axis] / options->damping[row->axis];
        squares[row->angular] += (gain * row->error) * (gain * row->error);
    }
    for (int i = 0; i < 2; i++)
        if (sqrt(squares[i]) > options->max_speed[i])
            fractions[i] = options->max_speed[i] / sqrt(squares[i]);
}

/* Resolved rate (Whitney, 1969): J u = ẋd + K e */
static void write_velocities(mnp_task *task, const double *fractions) {
    double *b = mnp_task_desired(task, MNP_VELOCITIES);
    for (int32_t i = 0; i < task->motion_count; i++) {
        const mnp_task_row *row = &task->rows[i];
        double feedback = task->options.rate_gain[row->axis] * fractions[row->angular] * row->error;
        b[i] = row->scale * (row->velocity + feedback);
    }
}

/* Resolved acceleration (Luh, Walker and Paul, 1980): J u = ẍd − J̇ v + Kd ė + Kp e */
static void write_accelerations(mnp_task *task, const double *fractions) {
    double *b = mnp_task_desired(task, MNP_ACCELERATIONS);
    for (int32_t i = 0; i < task->motion_count; i++) {
        const mnp_task_row *row = &task->rows[i];
        double feedback = task->options.damping[row->axis] * (row->velocity - row->rate) +
                          task->options.stiffness[row->axis] * fractions[row->angular] * row->error;
        b[i] = row->scale * (row->acceleration + feedback);
    }
}

manip_status mnp_task_write(mnp_task *task, const mnp_control_context *context,
                            mnp_impedance *impedance, double *external) {
    double fractions[2] = {1, 1};
    task->first_row = task->level->A->rows;
    task->row_count = task->motion_count = 0;
    if (!task->enabled)
        return MANIP_OK;
    double weight = sqrt(task->options.weight / task->level->min_weight);
    MNP_TRY(task->type->evaluate(task, context, weight));
    task->level->A->rows += task->row_count;
    if (context->solves[MNP_VELOCITIES]) {
        limit_approach(task, MNP_VELOCITIES, fractions);
        write_velocities(task, fractions);
    }
    if (context->solves[MNP_ACCELERATIONS]) {
        limit_approach(task, MNP_ACCELERATIONS, fractions);
        if (task->options.impedance)
            MNP_TRY(mnp_impedance_write(impedance, task, context, fractions));
        else
            write_accelerations(task, fractions);
    }
    task->approach_fraction = fractions[0];
    if (task->row_count > task->motion_count)
        mnp_force_rows_write(task, context, external);
    return MANIP_OK;
}

void mnp_task_commit(mnp_task *task, const mnp_control_context *context) {
    task->started = task->enabled;
    if (task->row_count > task->motion_count)
        mnp_force_rows_commit(task, context);
}
