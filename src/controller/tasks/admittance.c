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

/* D: as the user gave it, or what the damping ratio or a stable spring needs. */
static double damper(const mnp_task *task, const mnp_control_context *context, ptrdiff_t axis) {
    const manip_task_options *options = &task->options;
    double K = options->stiffness[axis];
    double stable =
        K * (context->options.period + task->level->hindrance.lag / MNP_MAX_APPROACH_PER_LAG);
    return fmax(fmax(options->damping[axis], stable),
                2 * options->damping_ratio * sqrt(K * options->virtual_mass[axis]));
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

/* The rate that the last plan gave a row. A measured one would come late. */
static double planned_rate(const mnp_task *task, const mnp_control_context *context, int32_t i) {
    mnp_matrix rows = mnp_task_rows(task, task->motion_count);
    mnp_copy(context->planned_velocity, context->nv, task->joint_forces);
    if (context->base.in_base_axes)
        mnp_from_heading(context->base.heading, task->joint_forces);
    return mnp_dot(mnp_row(&rows, i), task->joint_forces, context->nv) / task->rows[i].scale;
}

static double response_time(const mnp_task *task, const mnp_control_context *context) {
    return context->horizon + task->level->hindrance.lag + context->options.period;
}

/* From a filtered copy. */
static void find_slope(mnp_task *task, const mnp_control_context *context, const double *wrench,
                       double *slope) {
    double filter = MNP_WRENCH_FILTER_FRACTION * response_time(task, context);
    for (int32_t i = 0; i < 6; i++) {
        slope[i] = (wrench[i] - task->admittance.filtered[i]) / (filter + context->elapsed);
        task->next_admittance.filtered[i] =
            task->admittance.filtered[i] + context->elapsed * slope[i];
    }
}

/* The damper that the stiffness slope / speed needs, over the least that `part` has. */
static double needed_heaviness(const mnp_task *task, const mnp_control_context *context,
                               ptrdiff_t part, const mnp_wrench_swing *swing) {
    double least = INFINITY;
    for (ptrdiff_t axis = 3 * part; axis < 3 * part + 3; axis++)
        least = mnp_lesser(least, damper(task, context, axis));
    return response_time(task, context) * swing->slope /
           mnp_greater(MNP_SWING_GAIN * least * swing->speed, MNP_SMALLEST);
}

/* Against something too stiff for the delay, the force (`part` 0) or the moment swings ever wider.
 * Each quick reversal then makes the admittance heavier, and so does a slower one that an
 * acceleration limit has drawn out. */
static void follow_swing(mnp_task *task, const mnp_control_context *context, ptrdiff_t part,
                         const double *load, const double *slope) {
    mnp_wrench_swing swing = task->admittance.swings[part];
    double period = context->options.period;
    double memory =
        mnp_dot3(load, load) > 0 ? MNP_HELD_HEAVINESS_MEMORY : MNP_FREE_HEAVINESS_MEMORY;
    double squared_speed = 0;
    for (int32_t i = 0; i < task->motion_count; i++)
        squared_speed += task->rows[i].angular == part ? pow(planned_rate(task, context, i), 2) : 0;
    swing.time += period;
    swing.slope = mnp_greater(swing.slope, sqrt(mnp_dot3(slope, slope)));
    swing.speed = mnp_greater(swing.speed, sqrt(squared_speed));
    swing.heaviness *= 1 - period / memory;
    bool reverses = mnp_dot3(load, swing.peak) < 0;
    if (reverses &&
        swing.time < (swing.saturated ? MNP_SATURATED_SWING_TIME : MNP_WRENCH_SWING_TIME))
        swing.heaviness = mnp_greater(MNP_WRENCH_SWING_FACTOR * swing.heaviness,
                                      needed_heaviness(task, context, part, &swing));
    swing.heaviness = mnp_clip(swing.heaviness, 1, MNP_MAX_HEAVINESS);
    if (reverses)
        swing = (mnp_wrench_swing){.heaviness = swing.heaviness};
    if (mnp_dot3(load, load) > mnp_dot3(swing.peak, swing.peak))
        mnp_copy(load, 3, swing.peak);
    task->next_admittance.swings[part] = swing;
}

/* The sum drives the frame at `max_speed` at most. */
static void add_spring(const mnp_task *task, const mnp_control_context *context, double *wrench) {
    double squares[2] = {0};
    double excess[6] = {0};
    for (int32_t i = 0; i < task->motion_count; i++) {
        const mnp_task_row *row = &task->rows[i];
        double D =
            task->next_admittance.swings[row->angular].heaviness * damper(task, context, row->axis);
        excess[row->axis] = wrench[row->axis] + task->options.stiffness[row->axis] * row->pursued;
        squares[row->angular] += pow(excess[row->axis] / mnp_greater(D, MNP_SMALLEST), 2);
    }
    for (int32_t axis = 0; axis < 6; axis++) {
        double speed = sqrt(squares[axis / 3]);
        double most = task->options.max_speed[axis / 3];
        wrench[axis] = excess[axis] * (speed > most ? most / speed : 1);
    }
}

void mnp_admittance_write(mnp_task *task, const mnp_control_context *context) {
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
    double slope[6];
    find_slope(task, context, wrench, slope);
    for (ptrdiff_t part = 0; part < 2; part++)
        follow_swing(task, context, part, wrench + 3 * part, slope + 3 * part);
    /* A hand is a spring, which closes a loop through the servos' response. So the wrench is led.
     */
    mnp_add_scaled(MNP_WRENCH_LEAD * response_time(task, context), slope, 6, wrench);
    add_spring(task, context, wrench);
    for (int32_t i = 0; i < task->motion_count; i++) {
        const mnp_task_row *row = &task->rows[i];
        double K = options->stiffness[row->axis];
        double m = options->virtual_mass[row->axis];
        double D = swings[row->angular].heaviness * damper(task, context, row->axis);
        double gain = 1 / (swings[row->angular].heaviness * m + h * D);
        double push = gain * wrench[row->axis];
        double rate = planned_rate(task, context, i);
        double coasting = row->acceleration + gain * D * (row->velocity - rate);
        double closing = fmax(D > 0 ? K / D : 0, MNP_VELOCITY_HORIZON_RATE);
        mnp_task_desired(task, MNP_ACCELERATIONS)[i] = row->scale * coasting;
        mnp_task_feedback(task, MNP_ACCELERATIONS)[i] = row->scale * push;
        mnp_feedback_include(&task->level->feedback[MNP_ACCELERATIONS],
                             fmax(gain * D, MNP_VELOCITY_HORIZON_RATE) * closing, closing);
        double velocity = rate + h * (coasting + push);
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
