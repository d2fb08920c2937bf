/* The feedback laws of the motion rows, for any type of task. */
#include "controller/tasks/feedback.h"

#include "controller/tasks/admittance.h"
#include "controller/tasks/force_control.h"
#include "controller/tasks/gains.h"
#include "controller/tasks/move.h"

/* For each axis. Under the rate law, and for an impedance, `max_speed` goes by the rate gain. */
typedef struct {
    double rate_gains[6];
    mnp_gains gains[6];
} task_gains;

static manip_status find_gains(const mnp_task *task, const mnp_control_context *context,
                               task_gains *found) {
    const manip_task_options *options = &task->options;
    double period = context->options.period;
    manip_status flags[MNP_DERIVATIVES] = {MANIP_OK};
    for (int32_t i = 0, last = -1; i < task->motion_count; last = task->rows[i++].axis) {
        int32_t axis = task->rows[i].axis;
        if (axis == last)
            continue;
        found->rate_gains[axis] = mnp_stable_rate_gain(
            options->rate_gain[axis], period, task->level->hindrance.lag, &flags[MNP_VELOCITIES]);
        found->gains[axis] =
            mnp_stable_gains((mnp_gains){options->stiffness[axis], options->damping[axis]}, period,
                             task->level->hindrance.lag, &flags[MNP_ACCELERATIONS]);
    }
    bool uses_gains = context->solves[MNP_ACCELERATIONS] && !options->impedance;
    return (context->solves[MNP_VELOCITIES] ? flags[MNP_VELOCITIES] : MANIP_OK) |
           (uses_gains ? flags[MNP_ACCELERATIONS] : MANIP_OK);
}

/* The fractions of the linear and the angular error that keep the approach speed K e within
 * `max_speed`. Each error is scaled as a whole, so that the path stays straight. */
static void limit_approach(const mnp_task *task, const task_gains *found, mnp_derivative derivative,
                           double *fractions) {
    const manip_task_options *options = &task->options;
    double squares[2] = {0};
    fractions[0] = fractions[1] = 1;
    const double most[] = {mnp_move_approach_speed(task, 0), mnp_move_approach_speed(task, 1)};
    if (isinf(most[0]) && isinf(most[1]))
        return;
    for (int32_t i = 0; i < task->motion_count; i++) {
        const mnp_task_row *row = &task->rows[i];
        const mnp_gains *gains = &found->gains[row->axis];
        double gain = found->rate_gains[row->axis];
        if (derivative == MNP_ACCELERATIONS && !options->impedance && gains->damping > 0)
            gain = gains->stiffness / gains->damping;
        squares[row->angular] += (gain * row->pursued) * (gain * row->pursued);
    }
    for (int i = 0; i < 2; i++)
        if (sqrt(squares[i]) > most[i])
            fractions[i] = most[i] / sqrt(squares[i]);
}

static void note_extent(mnp_task *task, mnp_derivative derivative, const double *fractions) {
    mnp_feedback *feedback = &task->level->feedback[derivative];
    for (int32_t i = 0; i < task->motion_count; i++) {
        const mnp_task_row *row = &task->rows[i];
        double error = row->scale * row->pursued;
        feedback->squared_error += error * error;
        feedback->squared_step += error * error * fractions[row->angular] * fractions[row->angular];
    }
}

/* Resolved rate (Whitney, 1969): J u = ẋd + K e */
static void write_velocities(mnp_task *task, const double *gains, const double *fractions) {
    double *b = mnp_task_desired(task, MNP_VELOCITIES);
    double *terms = mnp_task_feedback(task, MNP_VELOCITIES);
    for (int32_t i = 0; i < task->motion_count; i++) {
        const mnp_task_row *row = &task->rows[i];
        double gain = gains[row->axis];
        b[i] = row->scale * row->velocity;
        terms[i] = row->scale * gain * fractions[row->angular] * row->pursued;
        mnp_feedback_include(&task->level->feedback[MNP_VELOCITIES], gain, gain);
    }
}

/* Resolved acceleration (Luh, Walker and Paul, 1980): J u = ẍd − J̇ v + Kd ė + Kp e */
static void write_accelerations(mnp_task *task, const mnp_gains *gains, const double *fractions) {
    double *b = mnp_task_desired(task, MNP_ACCELERATIONS);
    double *terms = mnp_task_feedback(task, MNP_ACCELERATIONS);
    for (int32_t i = 0; i < task->motion_count; i++) {
        const mnp_task_row *row = &task->rows[i];
        mnp_gains own = gains[row->axis];
        b[i] = row->scale * (row->acceleration + own.damping * (row->velocity - row->rate));
        terms[i] = row->scale * own.stiffness * fractions[row->angular] * row->pursued;
        mnp_feedback_include(&task->level->feedback[MNP_ACCELERATIONS], own.stiffness,
                             mnp_approach_rate(own));
        mnp_feedback *feedback = &task->level->feedback[MNP_ACCELERATIONS];
        feedback->damping_terms[task->first_row + i] =
            row->scale * own.damping * (row->velocity - row->rate);
        feedback->damping = mnp_greater(feedback->damping, own.damping);
    }
}

manip_status mnp_task_write(mnp_task *task, const mnp_control_context *context,
                            mnp_task_workspace *work, mnp_torque_map *map) {
    double fractions[2] = {1, 1};
    task_gains found = {0};
    task->first_row = task->level->A->rows;
    task->row_count = task->motion_count = 0;
    if (!task->enabled)
        return MANIP_OK;
    double weight = sqrt(task->options.weight / task->level->min_weight);
    MNP_TRY(task->type->evaluate(task, context, weight));
    if (mnp_level_lets_go(task->level, context))
        return MANIP_UNREACHED;
    task->level->A->rows += task->row_count;
    task->level->exerts_force |= task->options.impedance || task->row_count > task->motion_count;
    double settled = mnp_settled(&task->level->settling, context);
    for (int32_t i = 0; i < task->motion_count; i++) {
        double error = task->rows[i].error - settled * task->residuals[i];
        task->rows[i].pursued = fabs(error) < MNP_ROUNDING_ERROR ? 0 : error;
    }
    manip_status flags =
        find_gains(task, context, &found) | (settled > 0 ? MANIP_UNREACHED : MANIP_OK);
    task->is_admittance = mnp_is_admittance(task, context);
    if (task->is_admittance) {
        mnp_admittance_write(task, context);
        fractions[0] = 0; /* a base follows the frame itself */
    }
    if (context->solves[MNP_VELOCITIES] && !task->is_admittance) {
        limit_approach(task, &found, MNP_VELOCITIES, fractions);
        note_extent(task, MNP_VELOCITIES, fractions);
        write_velocities(task, found.rate_gains, fractions);
    }
    if (context->solves[MNP_ACCELERATIONS] && !task->is_admittance) {
        limit_approach(task, &found, MNP_ACCELERATIONS, fractions);
        note_extent(task, MNP_ACCELERATIONS, fractions);
        if (task->options.impedance)
            MNP_TRY_FLAGS(flags, mnp_impedance_write(&work->impedance, &work->inertia, task,
                                                     context, map, fractions));
        else
            write_accelerations(task, found.gains, fractions);
    }
    task->approach_fraction = fractions[0];
    for (int32_t i = 0; context->limits_rates && i < task->row_count; i++)
        task->level->feedforward[task->first_row + i] =
            task->rows[i].scale * task->rows[i].acceleration;
    if (task->row_count > task->motion_count)
        MNP_TRY_FLAGS(flags, mnp_force_rows_write(task, context, &work->inertia, map));
    return flags;
}

void mnp_task_leave_out_base(mnp_task *task, const mnp_control_context *context) {
    const mnp_matrix rows = mnp_task_rows(task, task->on_base ? 0 : task->row_count);
    mnp_leave_out_servoed_base(context, &rows);
}

void mnp_task_commit(mnp_task *task, const mnp_control_context *context) {
    task->started = task->enabled;
    mnp_move_commit(task, context);
    if (task->is_admittance)
        mnp_admittance_commit(task, context);
    for (int32_t i = 0; task->level->settling.starts && i < task->motion_count; i++)
        task->residuals[i] = task->rows[i].error;
    if (task->row_count > task->motion_count && !task->level->lets_go)
        mnp_force_rows_commit(task, context);
}
