/* Braking: back within the rate limits, and short of the position limits. Units are those of
 * jerk_curve.h. Each function continues a curve from its end, by at most the pieces that it names.
 */
#ifndef MNP_TRAJECTORY_JERK_BRAKING_H
#define MNP_TRAJECTORY_JERK_BRAKING_H

#include "trajectory/jerk_curve.h"

/* A state that passes a limit by no more than this fraction counts as within it. */
#define MNP_LIMIT_TOLERANCE 1e-12

static inline bool mnp_passes(double x, double limit) {
    return fabs(x) > limit * (1 + MNP_LIMIT_TOLERANCE);
}

/* Whether `x` is beyond A, or bound to be beyond V once its acceleration is gone. */
static inline bool mnp_must_brake(mnp_jerk_state x, const mnp_rate_limits *limits) {
    return mnp_passes(x.acceleration, limits->acceleration) ||
           mnp_passes(mnp_settled_velocity(x), limits->velocity);
}

/* Whether `range` lies within `room`, up to `noise` and the rounding errors of its own size. */
static inline bool mnp_fits(mnp_interval range, mnp_interval room, double noise) {
    noise += MNP_LIMIT_TOLERANCE * (range.upper - range.lower);
    return range.lower >= room.lower - noise && range.upper <= room.upper + noise;
}

/* Whether it is clearly outside, and not just by what rounding errors add up to over many plans. */
static inline bool mnp_breaks_out(mnp_interval range, mnp_interval room, double noise) {
    return !mnp_fits(range, room, 4 * (noise + MNP_LIMIT_TOLERANCE * (range.upper - range.lower)));
}

/* Brakes as hard as the limits allow until mnp_must_brake() is false. 3 pieces. */
void mnp_brake_rates(mnp_jerk_curve *curve, const mnp_rate_limits *limits);

/* The positions that the fastest stop from `x` covers. */
mnp_interval mnp_stop_range(mnp_jerk_state x, const mnp_rate_limits *limits);

/* Brakes harder than the fastest stop does, just long enough for that stop to stay within `room`,
 * or else to pass it the least. Returns what the curve and that stop cover. 6 pieces. */
mnp_interval mnp_brake_for_room(mnp_jerk_curve *curve, const mnp_rate_limits *limits,
                                mnp_interval room, double noise);

/* Ramps the acceleration to zero, keeps the velocity, and stops at the end of `room`. Where that
 * leaves no room, it stops at once. 12 pieces. */
void mnp_coast(mnp_jerk_curve *curve, const mnp_rate_limits *limits, mnp_interval room,
               double noise);

#endif
