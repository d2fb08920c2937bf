/* The speed from which a limit can still be stopped at, and the default deceleration. */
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

/* The default braking (nv) starts at infinity, and is found in three steps. All arrays have nv
 * entries. First, the joints' decelerations relative to each other, into `ratios` of zeros. */
void mnp_braking_ratios(const mnp_control_context *context, const double *mean_inertias,
                        double *ratios);

/* Then, at each of some configurations, it is lowered to what the model's effort limits allow. */
void mnp_braking_within_efforts(const mnp_control_context *context, const mnp_matrix *M,
                                const double *gravity, const double *ratios, double *braking);

/* Last, it is capped, and filled in where no effort limit has bounded it. */
void mnp_braking_complete(const mnp_control_context *context, double *braking);

#endif
