/* Curves of piecewise constant jerk, and the fastest change of speed.
 *
 * Positions and rates are divided by the jerk limit. So jerk is 1, 0 or −1, and an acceleration is
 * also the time that a ramp takes to build it up. */
#ifndef MNP_TRAJECTORY_JERK_CURVE_H
#define MNP_TRAJECTORY_JERK_CURVE_H

#include "base/ranges.h"

typedef struct {
    double position, velocity, acceleration;
} mnp_jerk_state;

typedef struct {
    double lower, upper;
} mnp_interval;

/* V and A. Either may be infinite. */
typedef struct {
    double velocity, acceleration;
} mnp_rate_limits;

typedef struct {
    double duration, jerk;
    mnp_jerk_state start;
} mnp_jerk_piece;

/* The longest curve brakes for the rate limits, for both position limits, and then stops. */
enum { MNP_CURVE_PIECES = 4 * 3 };

typedef struct {
    int32_t count;
    double duration;
    mnp_jerk_state end;
    mnp_jerk_piece pieces[MNP_CURVE_PIECES];
} mnp_jerk_curve;

/* The weighted sum of one or two curves of equal duration. */
typedef struct {
    int32_t count;
    double weights[2];
    mnp_jerk_curve curves[2];
} mnp_jerk_blend;

/* From (v, a) to (w, 0): a ramp to the acceleration sign · peak, a hold there, and a ramp to 0. */
typedef struct {
    double sign, peak, hold, duration;
} mnp_speed_change;

static inline mnp_jerk_state mnp_jerk_advance(mnp_jerk_state x, double jerk, double t) {
    return (mnp_jerk_state){
        x.position + t * (x.velocity + t * (0.5 * x.acceleration + t * jerk * (1.0 / 6))),
        x.velocity + t * (x.acceleration + 0.5 * t * jerk), x.acceleration + t * jerk};
}

/* The same state, with time running backwards. */
static inline mnp_jerk_state mnp_jerk_reverse(mnp_jerk_state x) {
    return (mnp_jerk_state){x.position, -x.velocity, x.acceleration};
}

/* The velocity that is left when the acceleration is ramped to zero: v + a |a| / 2. */
static inline double mnp_settled_velocity(mnp_jerk_state x) {
    return x.velocity + 0.5 * x.acceleration * fabs(x.acceleration);
}

/* peak² = sign (w − v) + a²/2,  hold = (peak² − A²) / A */
static inline mnp_speed_change mnp_change_toward(double sign, mnp_jerk_state x, double w,
                                                 double max_acceleration) {
    double A = max_acceleration, a = sign * x.acceleration;
    double square = mnp_greater(sign * (w - x.velocity) + 0.5 * a * a, 0);
    bool holds = square > A * A;
    double peak = holds ? A : mnp_greater(sqrt(square), a);
    double hold = holds ? (square - A * A) / A : 0;
    return (mnp_speed_change){sign, peak, hold, 2 * peak - a + hold};
}

static inline mnp_speed_change mnp_change_speed(mnp_jerk_state x, double w,
                                                double max_acceleration) {
    return mnp_change_toward(copysign(1, w - mnp_settled_velocity(x)), x, w, max_acceleration);
}

static inline void mnp_curve_begin(mnp_jerk_curve *curve, mnp_jerk_state start) {
    curve->count = 0;
    curve->duration = 0;
    curve->end = start;
}

static inline void mnp_curve_append(mnp_jerk_curve *curve, double jerk, double duration) {
    curve->pieces[curve->count++] = (mnp_jerk_piece){duration, jerk, curve->end};
    curve->duration += duration;
    curve->end = mnp_jerk_advance(curve->end, jerk, duration);
}

/* The end is set exactly, since a long hold would integrate its rounding error. */
static inline void mnp_curve_ramp(mnp_jerk_curve *curve, double acceleration) {
    double rise = acceleration - curve->end.acceleration;
    mnp_curve_append(curve, copysign(1, rise), fabs(rise));
    curve->end.acceleration = acceleration;
}

/* Appends a ramp to `peak`, a hold there, and a ramp to `acceleration`. */
static inline void mnp_curve_pulse(mnp_jerk_curve *curve, double peak, double hold,
                                   double acceleration) {
    mnp_curve_ramp(curve, peak);
    mnp_curve_append(curve, 0, hold);
    mnp_curve_ramp(curve, acceleration);
}

/* Appends the fastest change of speed to `velocity`. */
void mnp_curve_change_speed(mnp_jerk_curve *curve, double velocity, double max_acceleration);

/* Cuts off what follows `time`. */
void mnp_curve_truncate(mnp_jerk_curve *curve, double time);

/* The state at `time`. After its end a curve keeps its velocity. */
mnp_jerk_state mnp_curve_sample(const mnp_jerk_curve *curve, double time);

/* The state at `time` after the start and `time_left` before the end. Near the end the latter
 * counts if they agree, as only it resolves short ramps after a long time. */
mnp_jerk_state mnp_blend_sample(const mnp_jerk_blend *blend, double time, double time_left);

/* The least and the greatest position. */
mnp_interval mnp_curve_range(const mnp_jerk_curve *curve);
mnp_interval mnp_blend_range(const mnp_jerk_blend *blend);

#endif
