/* Admittance control, for each row:
 *
 *     m (ẍ − ẍd) = f + K e + D ė
 *
 * The damper is taken at the end of the period, which is stable for any D / m. */
#include "controller/tasks/admittance.h"

#include "controller/tasks/gains.h"

bool mnp_is_admittance(const mnp_task *task, const mnp_control_context *context) {
    if (!task->options.impedance || context->torque_count == 0)
        return task->options.impedance;
    mnp_matrix rows = mnp_task_rows(task, task->motion_count);
    for (int32_t i = 0; i < rows.rows; i++)
        if (mnp_is_moved_by_torques(context, mnp_row(&rows, i)))
            return false;
    return task->has_measurement;
}

/* The force and the moment are each shortened as a whole, so that they keep their directions. */
static void find_wrench(const mnp_task *task, double *wrench) {
    double squares[2] = {0};
    mnp_zero(wrench, 6);
    for (int32_t i = 0; task->has_measurement && i < task->motion_count; i++) {
        int32_t axis = task->rows[i].axis;
        wrench[axis] = task->measured[axis] - task->desired[axis];
        squares[axis / 3] += wrench[axis] * wrench[axis];
    }
    for (ptrdiff_t part = 0; part < 2; part++) {
        double size = sqrt(squares[part]);
        double band = task->options.dead_band[part];
        mnp_scale(size > band ? 1 - band / size : 0, 3, wrench + 3 * part);
    }
}

/* A hand is a spring, which closes a loop through the servos' delay and lag. So the wrench is taken
 * as it will be when they answer, from its slope against a filtered copy. */
static void lead(mnp_task *task, const mnp_control_context *context, double *wrench) {
    double time =
        MNP_WRENCH_LEAD * (context->horizon + task->level->hindrance.lag + context->options.period);
    double filter = MNP_WRENCH_FILTER_FRACTION * time;
    for (int32_t i = 0; i < 6; i++) {
        double last = task->admittance.filtered[i];
        double slope = (wrench[i] - last) / (filter + context->elapsed);
        task->next_admittance.filtered[i] = last + context->elapsed * slope;
        wrench[i] += time * slope;
    }
}

/* Against something too stiff for the delay, the wrench swings ever wider. Each quick reversal then
 * makes the admittance heavier, and so does a slower one that an acceleration limit has drawn out.
 */
static mnp_wrench_swing follow_swing(mnp_wrench_swing swing, const mnp_control_context *context,
                                     const double *load) {
    double period = context->options.period;
    swing.time += period;
    swing.heaviness = mnp_greater(swing.heaviness * (1 - period / MNP_RETUNING_TIME), 1);
    bool reverses = mnp_dot3(load, swing.peak) < 0;
    if (reverses &&
        swing.time < (swing.saturated ? MNP_SATURATED_SWING_TIME : MNP_WRENCH_SWING_TIME))
        swing.heaviness = mnp_lesser(MNP_WRENCH_SWING_FACTOR * swing.heaviness, MNP_MAX_DETUNING);
    if (reverses)
        swing = (mnp_wrench_swing){.heaviness = swing.heaviness};
    if (mnp_dot3(load, load) > mnp_dot3(swing.peak, swing.peak))
        mnp_copy(load, 3, swing.peak);
    return swing;
}

/* The rate that the last plan gave a row. A measured one would come late. */
static double planned_rate(const mnp_task *task, const mnp_control_context *context, int32_t i) {
    mnp_matrix rows = mnp_task_rows(task, task->motion_count);
    mnp_copy(context->planned_velocity, context->nv, task->joint_forces);
    if (context->base.in_base_axes)
        mnp_from_heading(context->base.heading, task->joint_forces);
    return mnp_dot(mnp_row(&rows, i), task->joint_forces, context->nv) / task->rows[i].scale;
}

void mnp_admittance_write(mnp_task *task, const mnp_control_context *context,
                          const double *fractions) {
    const manip_task_options *options = &task->options;
    double h = context->options.period;
    double wrench[6];
    find_wrench(task, wrench);
    mnp_wrench_swing *swings = task->next_admittance.swings;
    if (!task->started) {
        mnp_copy(wrench, 6, task->admittance.filtered);
        task->admittance.swings[0] = task->admittance.swings[1] =
            (mnp_wrench_swing){.time = INFINITY};
    }
    for (ptrdiff_t part = 0; part < 2; part++)
        swings[part] = follow_swing(task->admittance.swings[part], context, wrench + 3 * part);
    lead(task, context, wrench);
    for (int32_t i = 0; i < task->motion_count; i++) {
        const mnp_task_row *row = &task->rows[i];
        double K = options->stiffness[row->axis];
        double m = options->virtual_mass[row->axis];
        double D = fmax(options->damping[row->axis], 2 * options->damping_ratio * sqrt(K * m));
        D = fmax(D, K * (h + task->level->hindrance.lag / MNP_MAX_APPROACH_PER_LAG));
        D *= swings[row->angular].heaviness;
        double gain = 1 / (swings[row->angular].heaviness * m + h * D);
        double push = gain * (wrench[row->axis] + K * fractions[row->angular] * row->pursued);
        double rate = planned_rate(task, context, i);
        double coasting = row->acceleration + gain * D * (row->velocity - rate);
        double closing = fmax(D > 0 ? K / D : 0, MNP_VELOCITY_HORIZON_RATE);
        mnp_task_desired(task, MNP_ACCELERATIONS)[i] = row->scale * coasting;
        mnp_task_feedback(task, MNP_ACCELERATIONS)[i] = row->scale * push;
        mnp_feedback_include(&task->level->feedback[MNP_ACCELERATIONS],
                             fmax(gain * D, MNP_VELOCITY_HORIZON_RATE) * closing, closing);
        double velocity = rate + h * (gain * D * (row->velocity - rate) + push);
        mnp_task_desired(task, MNP_VELOCITIES)[i] = row->scale * row->velocity;
        mnp_task_feedback(task, MNP_VELOCITIES)[i] = row->scale * (velocity - row->velocity);
        mnp_feedback_include(&task->level->feedback[MNP_VELOCITIES], closing, closing);
    }
}

void mnp_admittance_commit(mnp_task *task, const mnp_control_context *context) {
    task->admittance = task->next_admittance;
    for (int32_t i = 0; i < context->nv; i++)
        for (int part = 0; part < 2; part++)
            task->admittance.swings[part].saturated |=
                context->active_limits[i] >> MANIP_LIMIT_ACCELERATION & 1;
}
