/* A servo that takes a position: the sum of the velocities that a velocity drive would get, which
 * are thus its backward differences. It plans from its last command. A plan from the reading would
 * close a loop through the servo's lag. */
#include "controller/drives/position_drive.h"

#include "controller/drives/velocity_drive.h"

/* In a long tick the robot went on at its speed, unless the user knows better. */
static void recall(mnp_drives *drives, const mnp_control_context *context) {
    bool extrapolates = !mnp_drives_start_anew(context) && !drives->applied.has_command;
    double overrun = extrapolates ? context->elapsed - context->step_time : 0;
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
static double error_in_motion(mnp_drives *drives, const mnp_control_context *context, int32_t i) {
    double declared = context->given_lags[i] + context->given_delays[i];
    double time =
        context->given_lags[i] > 0 ? MNP_WINDUP_LAGS * declared : MNP_WINDUP_TIME + declared;
    time += context->options.period;
    double remembered =
        drives->last.peak_speed[i] * (1 - context->step_time / (MNP_PEAK_MEMORY * time));
    drives->next.peak_speed[i] = mnp_greater(fabs(drives->last.velocity[i]), remembered);
    return time * drives->next.peak_speed[i];
}

/* Where the command is to wait, or NaN. It takes back only what it has gained by moving away from
 * the reading. If it went after a reading that sags or has an offset, the two would run off
 * together. */
static double find_waiting_place(mnp_drives *drives, const mnp_control_context *context,
                                 int32_t i) {
    double reading = context->reading[i + context->q_shift];
    double error = drives->positions[i] - reading;
    double at_rest = context->options.following_error * context->scales[i];
    double in_motion = error_in_motion(drives, context, i);
    double place = drives->last.waits_at[i];
    drives->next.waits_since[i] = drives->last.waits_since[i];
    if (!isnan(place)) {
        bool has_moved =
            fabs(reading - drives->last.waits_since[i]) > MNP_RESUMED_FRACTION * at_rest;
        return has_moved && fabs(error) < at_rest ? NAN : place;
    }
    if (fabs(error) <= at_rest + in_motion)
        return NAN;
    drives->next.waits_since[i] = reading;
    bool moves_away = drives->last.velocity[i] * error > 0;
    return drives->positions[i] - (moves_away ? copysign(in_motion + at_rest / 2, error) : 0);
}

/* A drive that has fallen behind gets that place as both of its position limits. */
static manip_status begin(mnp_drives *drives, mnp_control_context *context) {
    manip_status flags = MANIP_OK;
    for (int32_t i = 0; i < context->nv; i++) {
        double place =
            mnp_takes_position(&context->drives[i]) ? find_waiting_place(drives, context, i) : NAN;
        double kept = mnp_clip(place, context->lower[i], context->upper[i]);
        drives->next.waits_at[i] = place;
        drives->lower[i] = isnan(place) ? context->lower[i] : kept;
        drives->upper[i] = isnan(place) ? context->upper[i] : kept;
        flags |= isnan(place) ? MANIP_OK : MANIP_NOT_FOLLOWING;
    }
    context->lower = drives->lower;
    context->upper = drives->upper;
    return flags;
}

static void command(mnp_drives *drives, const mnp_control_context *context, mnp_drive_group group,
                    const double *torques) {
    (void)torques;
    for (int32_t member = 0; member < group.count; member++) {
        int32_t i = group.coordinates[member];
        drives->next.command[i] =
            drives->positions[i] + context->step_time * drives->next.velocity[i];
    }
}

const mnp_drive_type mnp_position_drive = {
    .recall = recall, .begin = begin, .follow = mnp_follow_with_velocity, .command = command};
