/* A servo that takes a position: the sum of the velocities that a velocity drive would get, which
 * are thus its backward differences. It plans from its last command. A plan from the reading would
 * close a loop through the servo's lag. */
#include "controller/drives/position_drive.h"

#include "controller/drives/velocity_drive.h"

/* In a long tick the robot went on at its speed, unless the user knows better. */
static void recall(mnp_drives *drives, const mnp_control_context *context) {
    bool extrapolates = context->started && !drives->applied.has_command;
    double overrun = extrapolates ? mnp_lesser(context->elapsed - context->step_time,
                                               MNP_MAX_SKIPPED_TICKS * context->options.period)
                                  : 0;
    for (int32_t i = 0; i < context->nv; i++)
        drives->positions[i] = drives->last.command[i] + overrun * drives->last.velocity[i];
}

/* A first-order servo is its lag times its velocity behind the command that it has. */
double mnp_position_at_horizon(const mnp_drives *drives, const mnp_control_context *context,
                               int32_t i, double *velocity) {
    double period = context->options.period;
    double pending = context->dead_times[i] / period;
    *velocity = context->lagging[i] ? drives->last.estimate[i] : drives->last.velocity[i];
    double behind = context->servo_lags[i] * *velocity;
    for (int32_t age = 0; age < pending; age++)
        behind += period * mnp_lesser(pending - age, 1) * mnp_history_at(&drives->history, i, age);
    return drives->positions[i] - behind;
}

/* The following error that the servo's response explains, at the fastest of its recent speeds. */
static double allowed_error(mnp_drives *drives, const mnp_control_context *context, int32_t i) {
    double declared = context->given_lags[i] + context->given_delays[i];
    double time =
        context->given_lags[i] > 0 ? MNP_WINDUP_LAGS * declared : MNP_WINDUP_TIME + declared;
    time += context->elapsed;
    double remembered =
        drives->last.peak_speed[i] * (1 - context->step_time / (MNP_PEAK_MEMORY * time));
    drives->next.peak_speed[i] = mnp_greater(fabs(drives->last.velocity[i]), remembered);
    return MNP_FOLLOWING_ERROR * context->scales[i] + time * drives->next.peak_speed[i];
}

/* It waits until the robot moves again, or has come to the command. */
static bool waits(mnp_drives *drives, const mnp_control_context *context, int32_t i,
                  double reading) {
    double error = fabs(drives->positions[i] - reading);
    double tolerance = MNP_FOLLOWING_ERROR * context->scales[i];
    double since = drives->last.waits_since[i];
    if (error < MNP_CAUGHT_UP_FRACTION * tolerance || fabs(reading - since) > tolerance)
        since = NAN;
    if (error > allowed_error(drives, context, i) && isnan(since))
        since = reading;
    drives->next.waits_since[i] = since;
    return !isnan(since);
}

/* A drive that has fallen behind gets position limits about its reading, so that its command brakes
 * and comes back. */
static manip_status begin(mnp_drives *drives, mnp_control_context *context) {
    manip_status flags = MANIP_OK;
    for (int32_t i = 0; i < context->nv; i++) {
        double reading = context->reading[i + context->q_shift];
        drives->lower[i] = context->lower[i];
        drives->upper[i] = context->upper[i];
        if (!mnp_takes_position(&context->drives[i]) || !waits(drives, context, i, reading))
            continue;
        double play = MNP_FOLLOWING_ERROR * context->scales[i];
        drives->lower[i] = mnp_clip(reading - play, context->lower[i], context->upper[i]);
        drives->upper[i] = mnp_clip(reading + play, context->lower[i], context->upper[i]);
        flags = MANIP_NOT_FOLLOWING;
    }
    context->lower = drives->lower;
    context->upper = drives->upper;
    return flags;
}

static void command(mnp_drives *drives, const mnp_control_context *context, mnp_drive_group group,
                    double *torques) {
    (void)torques;
    for (int32_t member = 0; member < group.count; member++) {
        int32_t i = group.coordinates[member];
        drives->next.command[i] =
            drives->positions[i] + context->step_time * drives->next.velocity[i];
    }
}

const mnp_drive_type mnp_position_drive = {
    .recall = recall, .begin = begin, .follow = mnp_follow_with_velocity, .command = command};
