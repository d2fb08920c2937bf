/* A servo that takes a velocity: the planned one, or the integral of the planned acceleration. */
#include "controller/drives/velocity_drive.h"

#include "controller/tuning.h"

/* Entry i of a motion, along the drives' axes. */
static double along_drive(const mnp_control_context *context, mnp_derivative derivative,
                          const double *motion, int32_t i) {
    const mnp_mobile_base *base = &context->base;
    if (!base->in_base_axes || i > 1)
        return motion[i];
    double xy[2] = {motion[0], motion[1]};
    mnp_to_heading(base->heading, xy);
    return xy[i] + (derivative == MNP_ACCELERATIONS
                        ? mnp_turning_rate(base, context->drive_velocity, i)
                        : 0);
}

/* v_cmd += period a. Adding to the measured velocity v instead would let a lag eat the gain.
 *
 * Anti-windup: |v_cmd − v| ≤ time a_peak + fraction |v| + offset, which is what a lag or a small
 * error of the servo explains. */
static double integrate(mnp_drives *drives, const mnp_control_context *context, int32_t i,
                        double acceleration) {
    double period = context->step_time;
    double last = drives->last.velocity[i];
    double v = context->measured_velocity[i];
    double time = mnp_greater(MNP_WINDUP_LAGS * context->lags[i], MNP_WINDUP_TIME);
    double remembered = drives->last.peak_acceleration[i] * (1 - period / (MNP_PEAK_MEMORY * time));
    double peak = mnp_greater(fabs(acceleration), remembered);
    double band = time * peak + MNP_WINDUP_SPEED_FRACTION * fabs(v) +
                  MNP_WINDUP_SPEED_OFFSET * context->scales[i];
    drives->next.peak_acceleration[i] = peak;
    return mnp_clip(last + period * acceleration, v - band, v + band);
}

/* The largest a whose steps a, a − change, a − 2 change, ... down to zero sum to at most `room`. */
static double within_sum(double room, double change) {
    if (!(room > change) || isinf(room))
        return room;
    double steps = floor((sqrt(1 + 8 * room / change) - 1) / 2);
    return room / (steps + 1) + change * steps / 2;
}

/* The solve keeps the limits. This makes them exact: speed yields to acceleration, and both to
 * jerk. An acceleration must be able to fall to zero before the speed limit. */
static double keep_limits(const mnp_drives *drives, const mnp_control_context *context, int32_t i,
                          double velocity) {
    double time = context->step_time;
    double last = drives->last.velocity[i];
    double jerk = context->jerk_limits[i];
    double margin =
        mnp_takes_position(&context->drives[i]) || !isinf(jerk) ? 1 - MNP_COMMAND_MARGIN : 1;
    double v_max = margin * context->limits[MANIP_LIMIT_VELOCITY][i];
    double step = margin * time * context->limits[MANIP_LIMIT_ACCELERATION][i];
    if (isinf(jerk))
        return mnp_clip(mnp_clip(velocity, -v_max, v_max), last - step, last + step);
    double change = time * time * jerk;
    double last_step = time * context->drive_acceleration[i];
    double wanted = mnp_clip(velocity - last, -within_sum(v_max + last, change),
                             within_sum(v_max - last, change));
    return last + mnp_clip(mnp_clip(wanted, -step, step), last_step - change, last_step + change);
}

void mnp_follow_with_velocity(mnp_drives *drives, const mnp_control_context *context,
                              mnp_drive_group group, mnp_pass pass, const double *motion) {
    mnp_drive_memory *next = &drives->next;
    for (int32_t member = 0; member < group.count; member++) {
        int32_t i = group.coordinates[member];
        if (pass.compensates_lag && context->lagging[i])
            continue;
        double velocity = along_drive(context, pass.derivative, motion, i);
        if (pass.derivative == MNP_ACCELERATIONS)
            velocity = integrate(drives, context, i, velocity);
        else
            next->peak_acceleration[i] = drives->last.peak_acceleration[i];
        bool slides_sideways = context->base.differential && i == 1;
        next->velocity[i] = slides_sideways ? 0 : keep_limits(drives, context, i, velocity);
        next->acceleration[i] = (next->velocity[i] - drives->last.velocity[i]) / context->step_time;
        if (pass.tracks_velocities)
            continue;
        if (!pass.compensates_lag)
            next->planned[i] = velocity;
        next->wanted[i] = context->limits_jerks && pass.derivative == MNP_VELOCITIES
                              ? velocity
                              : next->velocity[i];
    }
}

static void command(mnp_drives *drives, const mnp_control_context *context, mnp_drive_group group,
                    const double *torques) {
    (void)context, (void)torques;
    for (int32_t member = 0; member < group.count; member++) {
        int32_t i = group.coordinates[member];
        drives->next.command[i] = drives->next.velocity[i];
    }
}

const mnp_drive_type mnp_velocity_drive = {.follow = mnp_follow_with_velocity, .command = command};
