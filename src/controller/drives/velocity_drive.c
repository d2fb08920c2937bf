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
    double period = context->options.period;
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

void mnp_follow_with_velocity(mnp_drives *drives, const mnp_control_context *context,
                              mnp_drive_group group, mnp_pass pass, const double *motion) {
    for (int32_t member = 0; member < group.count; member++) {
        int32_t i = group.coordinates[member];
        if (pass.compensates_lag && context->lagging[i])
            continue;
        double velocity = along_drive(context, pass.derivative, motion, i);
        if (pass.derivative == MNP_ACCELERATIONS)
            velocity = integrate(drives, context, i, velocity);
        else
            drives->next.peak_acceleration[i] = drives->last.peak_acceleration[i];
        if (!pass.compensates_lag)
            drives->next.planned[i] = velocity;
        double last = drives->last.velocity[i];
        double v_max = context->limits[MANIP_LIMIT_VELOCITY][i];
        double change = context->options.period * context->limits[MANIP_LIMIT_ACCELERATION][i];
        drives->next.velocity[i] =
            mnp_clip(mnp_clip(velocity, -v_max, v_max), last - change, last + change);
    }
    if (context->base.differential)
        drives->next.velocity[1] = 0;
}

static void command(mnp_drives *drives, const mnp_control_context *context, mnp_drive_group group,
                    double *torques) {
    (void)context, (void)torques;
    for (int32_t member = 0; member < group.count; member++) {
        int32_t i = group.coordinates[member];
        drives->next.command[i] = drives->next.velocity[i];
    }
}

const mnp_drive_type mnp_velocity_drive = {.follow = mnp_follow_with_velocity, .command = command};
