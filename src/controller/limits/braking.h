/* The speed from which a limit can still be stopped at. */
#ifndef MNP_CONTROLLER_LIMITS_BRAKING_H
#define MNP_CONTROLLER_LIMITS_BRAKING_H

#include "controller/context.h"
#include "controller/tuning.h"

/* The time constant of the last stretch before a limit, in s. */
static inline double mnp_approach_time(const mnp_control_context *context) {
    return MNP_APPROACH_TIME_CONSTANTS / context->limit_gain;
}

/* Finite stand-ins for an infinite distance and an infinite braking. */
static inline double mnp_finite_distance(double distance) {
    return mnp_clip(distance, -MNP_MAX_STOPPING_DISTANCE, MNP_MAX_STOPPING_DISTANCE);
}

static inline double mnp_finite_braking(double braking) {
    return mnp_lesser(braking, MNP_MAX_DECELERATION);
}

/* For finite arguments, the s with |distance| = s² / (2 b) + approach_time s, and the sign of the
 * distance. The second term makes the last stretch exponential, as a square root's infinite slope
 * would chatter.
 */
static inline double mnp_stopping_speed(double distance, double b, double approach_time) {
    return copysign(sqrt(b * (b * approach_time * approach_time + 2 * fabs(distance))) -
                        b * approach_time,
                    distance);
}

/* What that time gains where braking at b takes time to build up at the `jerk`. Near the end b is
 * never reached, and the speed is a fraction of ∛(jerk distance²). */
static inline double mnp_build_up_time(double distance, double b, double jerk) {
    double full = b / (MNP_JERK_FRACTION * jerk);
    double scaled = MNP_JERK_SPEED_FRACTION * full;
    if (!(fabs(distance) < jerk * scaled * scaled * scaled))
        return full;
    return cbrt(fabs(distance) / jerk) / MNP_JERK_SPEED_FRACTION;
}

/* The deceleration that a coordinate can give; infinite if nothing limits it. */
static inline double mnp_max_deceleration(const mnp_control_context *context, int32_t i) {
    double limit = mnp_acceleration_limit(context, i);
    return context->drives[i].takes_torque ? mnp_lesser(limit, context->effort_braking[i]) : limit;
}

/* For how long a distance may close before it is braked in full: no less than distance_limit.c
 * takes for any row. */
static inline double mnp_reaction_time(const mnp_control_context *context) {
    double stopping = 0, jerk = INFINITY;
    for (int32_t i = 0; i < context->nv; i++) {
        const double speed = mnp_greater(fabs(context->v[i]), fabs(context->drive_velocity[i]));
        double time = speed / mnp_max_deceleration(context, i) + 2 * context->lags[i];
        if (context->limits_rates) {
            time += sqrt(speed / context->jerks[i]);
            jerk = mnp_lesser(jerk, context->jerks[i] * context->model->reach / context->scales[i]);
        }
        stopping = mnp_greater(stopping, time);
    }
    return mnp_approach_time(context) + 1 / context->limit_gain +
           MNP_DISTANCE_STOPPING_FRACTION * stopping +
           mnp_build_up_time(context->model->reach, mnp_finite_braking(context->options.braking),
                             jerk);
}

/* The real value of a row may be the planned one, that plus `without_contact`, or that plus the
 * measured `drift`. Narrows its bounds to hold for all three, or else for the later ones. */
static inline void mnp_hold_with_offsets(double drift, double without_contact, double *lower,
                                         double *upper) {
    const double low = *lower, high = *upper;
    *lower = mnp_clip(mnp_clip(low, low - without_contact, high - without_contact), low - drift,
                      high - drift);
    *upper = mnp_clip(mnp_clip(high, low - without_contact, high - without_contact), low - drift,
                      high - drift);
}

#endif
