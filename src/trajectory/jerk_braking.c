/* Braking back within the rate limits, and short of the position limits. */
#include "trajectory/jerk_braking.h"

enum { BISECTIONS = 32 };

/* The fastest change of speed to ±V settles there from the start of its last ramp. */
void mnp_brake_rates(mnp_jerk_curve *curve, const mnp_rate_limits *limits) {
    double V = limits->velocity, A = limits->acceleration;
    if (fabs(curve->end.acceleration) > A)
        mnp_curve_ramp(curve, copysign(A, curve->end.acceleration));
    double settled = mnp_settled_velocity(curve->end);
    if (!mnp_passes(settled, V))
        return;
    mnp_speed_change change = mnp_change_speed(curve->end, copysign(V, settled), A);
    mnp_curve_ramp(curve, change.sign * change.peak);
    mnp_curve_append(curve, 0, change.hold);
    curve->end.velocity = copysign(V + 0.5 * change.peak * change.peak, settled);
}

mnp_interval mnp_stop_range(mnp_jerk_state x, const mnp_rate_limits *limits) {
    mnp_jerk_curve stop;
    mnp_curve_begin(&stop, x);
    mnp_brake_rates(&stop, limits);
    mnp_curve_change_speed(&stop, 0, limits->acceleration);
    return mnp_curve_range(&stop);
}

static double edge(mnp_interval range, double sign) {
    return sign > 0 ? range.upper : -range.lower;
}

/* What it covers, if it follows `braking` for `time` and then stops. */
static mnp_interval range_after(const mnp_jerk_curve *braking, double time, double A) {
    mnp_jerk_curve trial = *braking;
    mnp_curve_truncate(&trial, time);
    mnp_curve_change_speed(&trial, 0, A);
    return mnp_curve_range(&trial);
}

/* The fastest stop eases off before it comes to rest. Braking on until the motion turns round takes
 * less room toward `sign`, but swings back. It lasts until `limit` is kept, or the swing reaches
 * `opposite`. Both count from 0 outwards. */
static void brake_for_edge(mnp_jerk_curve *curve, const mnp_rate_limits *limits, double sign,
                           double limit, double opposite, double noise) {
    mnp_jerk_state x = curve->end;
    mnp_interval stop = mnp_stop_range(x, limits);
    noise += 0.5 * MNP_LIMIT_TOLERANCE * (stop.upper - stop.lower);
    if (edge(stop, sign) <= limit + noise)
        return;
    double A = limits->acceleration;
    double back = 2 * (fabs(x.velocity) + x.acceleration * x.acceleration);
    mnp_jerk_curve braking;
    mnp_curve_begin(&braking, x);
    mnp_curve_change_speed(&braking, -sign * mnp_lesser(back, limits->velocity), A);
    limit = mnp_greater(limit, edge(range_after(&braking, braking.duration, A), sign) + noise / 16);
    opposite = mnp_greater(opposite, edge(stop, -sign) + noise);
    if (edge(stop, sign) <= limit)
        return;
    mnp_interval time = {0, braking.duration};
    bool swings = false;
    for (int i = 0; i < BISECTIONS; i++) {
        double middle = 0.5 * (time.lower + time.upper);
        mnp_interval range = range_after(&braking, middle, A);
        if (edge(range, sign) > limit && edge(range, -sign) <= opposite) {
            time.lower = middle;
        } else {
            time.upper = middle;
            swings = edge(range, -sign) > opposite;
        }
    }
    mnp_curve_truncate(&braking, swings ? time.lower : time.upper);
    for (int32_t i = 0; i < braking.count; i++)
        curve->pieces[curve->count++] = braking.pieces[i];
    curve->duration += braking.duration;
    curve->end = braking.end;
}

static mnp_interval brake_for_edges(mnp_jerk_curve *curve, const mnp_rate_limits *limits,
                                    mnp_interval room, mnp_interval swing_room, double noise) {
    double sign = copysign(1, curve->end.velocity);
    brake_for_edge(curve, limits, sign, edge(room, sign), edge(swing_room, -sign), noise);
    brake_for_edge(curve, limits, -sign, edge(room, -sign), edge(swing_room, sign), noise);
    mnp_interval range = mnp_curve_range(curve), stop = mnp_stop_range(curve->end, limits);
    return (mnp_interval){mnp_lesser(range.lower, stop.lower),
                          mnp_greater(range.upper, stop.upper)};
}

/* A swing toward the other limit may be caught in turn. If not, it must not be started: planned
 * anew in every tick, the joint would swing for ever. */
mnp_interval mnp_brake_for_room(mnp_jerk_curve *curve, const mnp_rate_limits *limits,
                                mnp_interval room, double noise) {
    mnp_jerk_curve before = *curve;
    mnp_interval range =
        brake_for_edges(curve, limits, room, (mnp_interval){-INFINITY, INFINITY}, noise);
    if (!mnp_breaks_out(range, room, noise))
        return range;
    *curve = before;
    return brake_for_edges(curve, limits, room, room, noise);
}

/* The stop from a steady velocity w covers w times half its duration. */
static bool coast_to_edge(mnp_jerk_curve *curve, double A, mnp_interval room, double noise) {
    mnp_curve_ramp(curve, 0);
    double w = curve->end.velocity;
    double distance = (w > 0 ? room.upper : room.lower) - curve->end.position;
    if (w != 0 && isfinite(distance / w)) {
        double cruise = distance / w - 0.5 * mnp_change_speed(curve->end, 0, A).duration;
        mnp_curve_append(curve, 0, mnp_greater(cruise, 0));
        mnp_curve_change_speed(curve, 0, A);
    }
    return mnp_fits(mnp_curve_range(curve), room, noise);
}

void mnp_coast(mnp_jerk_curve *curve, const mnp_rate_limits *limits, mnp_interval room,
               double noise) {
    mnp_brake_rates(curve, limits);
    if (room.lower == -INFINITY && room.upper == INFINITY) {
        mnp_curve_ramp(curve, 0);
        return;
    }
    mnp_jerk_curve before = *curve;
    if (coast_to_edge(curve, limits->acceleration, room, noise))
        return;
    *curve = before;
    mnp_brake_for_room(curve, limits, room, noise);
    mnp_curve_change_speed(curve, 0, limits->acceleration);
}
