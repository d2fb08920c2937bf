/* The durations that one coordinate's move can have, and its curve for one of them.
 *
 * The limits are convex, so a duration T is possible exactly if the velocity can be met in it and
 * the distance lies between the farthest reaches p⁻(T) and p⁺(T). */
#include "trajectory/jerk_move.h"

#include <float.h>

/* A state sampled from a time-optimal curve lies on the edge of what can reach the target in time,
 * and rounding puts it on either side. Conditions are eased by this fraction of their terms. */
#define TOLERANCE (32 * DBL_EPSILON)

enum {
    MAX_ROUNDS = 12,       /* each passes a gap of the velocity or a root of p⁺ or p⁻ */
    MAX_CRUISE_STEPS = 10, /* a blend serves where these do not converge */
    FAST_STEPS = 16,       /* after these, every other step is a bisection */
    MAX_ROOT_STEPS = 160,
};

/* The durations in which the velocity can be met: from `earliest`, outside two open intervals. */
typedef struct {
    double earliest;
    mnp_interval gaps[2];
} windows;

/* The move, mirrored so that its farthest reach in one direction is p⁺. */
typedef struct {
    mnp_jerk_move move;
    mnp_speed_change rise, fall; /* to V, and from V in reversed time */
    double cruise_from;          /* the least T that reaches V */
    double noise, noise_rate;    /* the distance's tolerance is noise + noise_rate · T, up to V */
    mnp_jerk_curve *curve;
} direction;

/* By how much p⁺(T) passes the distance, and the derivatives of that by T. */
typedef struct {
    double time, excess, slope, curvature;
    double margin; /* an excess above −margin will do */
} reach;

static double speed_scale(const mnp_jerk_move *move) {
    double a0 = move->from.acceleration, af = move->to.acceleration;
    return fabs(move->from.velocity) + fabs(move->to.velocity) + a0 * a0 + af * af;
}

/* The end of the move, as the start of a change of speed in reversed time. */
static mnp_jerk_state seen_from_end(const mnp_jerk_move *move) {
    return (mnp_jerk_state){0, move->to.velocity, -move->to.acceleration};
}

/* The most velocity is gained with the peak m = (T + a₀ + af)/2: m² − (a₀² + af²)/2, with
 * 2 A m − A² in place of m² above A. That is too little for m between two roots. */
static mnp_interval velocity_gap(const mnp_jerk_move *move, double sign) {
    double a0 = sign * move->from.acceleration, af = sign * move->to.acceleration;
    double A = move->limits.acceleration;
    double square = sign * (move->to.velocity - move->from.velocity) + 0.5 * (a0 * a0 + af * af) -
                    TOLERANCE * speed_scale(move);
    if (square <= 0)
        return (mnp_interval){-INFINITY, -INFINITY};
    double root = sqrt(square);
    return (mnp_interval){-2 * root - a0 - af, (root > A ? square / A + A : 2 * root) - a0 - af};
}

static windows find_windows(const mnp_jerk_move *move) {
    double a0 = move->from.acceleration, af = move->to.acceleration;
    return (windows){fabs(af - a0) - TOLERANCE * (fabs(a0) + fabs(af)),
                     {velocity_gap(move, 1), velocity_gap(move, -1)}};
}

/* The window that holds `time`, from there on, or else the next. */
static mnp_interval next_window(const windows *all, double time) {
    mnp_interval window = {mnp_greater(time, all->earliest), INFINITY};
    for (int i = 0; i < 3; i++)
        if (window.lower > all->gaps[i % 2].lower)
            window.lower = mnp_greater(window.lower, all->gaps[i % 2].upper);
    for (int i = 0; i < 2; i++)
        if (all->gaps[i].lower >= window.lower)
            window.upper = mnp_lesser(window.upper, all->gaps[i].lower);
    return window;
}

double mnp_move_deadline(const mnp_jerk_move *move) {
    return velocity_gap(move, -copysign(1, move->from.acceleration)).lower;
}

/* Meets the velocity with the gentlest plateau c of the acceleration. Beyond both a₀ and af,
 *     vf − v₀ = c T − ((c − a₀)² + (c − af)²) / 2,
 * and between them the gain is linear in c. */
static void trace_plateau(const mnp_jerk_move *move, double time, mnp_jerk_curve *curve) {
    double a0 = move->from.acceleration, af = move->to.acceleration;
    double low = mnp_lesser(a0, af), high = mnp_greater(a0, af);
    double gain = move->to.velocity - move->from.velocity, spare = time - (high - low);
    double c = spare > 0 ? (gain - 0.5 * (high - low) * (high + low)) / spare : low;
    if (c < low || c > high) {
        double sign = c > high ? 1 : -1, m = 0.5 * (time + sign * (a0 + af));
        double square = sign * gain + 0.5 * (a0 * a0 + af * af);
        double root = sqrt(mnp_greater(m * m - square, 0));
        c = mnp_lesser(m > 0 ? square / (m + root) : m - root, m);
        c = sign * mnp_clip(c, sign > 0 ? high : -low, move->limits.acceleration);
    }
    mnp_curve_begin(curve, move->from);
    mnp_curve_pulse(curve, c, mnp_greater(time - fabs(c - a0) - fabs(c - af), 0), af);
}

static void trace_cruise(const mnp_jerk_move *move, const mnp_speed_change *first,
                         const mnp_speed_change *last, double velocity, double time,
                         mnp_jerk_curve *curve) {
    mnp_curve_begin(curve, move->from);
    mnp_curve_pulse(curve, first->sign * first->peak, first->hold, 0);
    curve->end.velocity = velocity;
    mnp_curve_append(curve, 0, mnp_greater(time - first->duration - last->duration, 0));
    mnp_curve_pulse(curve, -last->sign * last->peak, last->hold, move->to.acceleration);
}

/* ∫ (w − v) dt over a change of speed to w that starts with the acceleration a. */
static double lag(const mnp_speed_change *change, double a) {
    double peak = change->peak, hold = change->hold;
    return change->sign * peak * (peak + hold) * (peak + 0.5 * hold - change->sign * a) +
           a * a * a * (1.0 / 6);
}

/* The second derivative of that by w. The first is duration − peak/2. */
static double lag_curvature(const mnp_speed_change *change) {
    return change->peak > 0 ? change->sign * (change->hold > 0 ? 1 : 0.75) / change->peak : 0;
}

/* To where f + slope h + curvature h²/2 rises through zero; Newton's step if it never does. */
static double step_to_root(double f, double slope, double curvature) {
    double discriminant = slope * slope - 2 * f * curvature;
    if (discriminant <= 0)
        return -f / slope;
    double root = sqrt(discriminant);
    return slope > 0 ? -2 * f / (slope + root) : (root - slope) / curvature;
}

/* Seeks the cruising velocity w for which distance = w T − both lags. What is left of such a curve
 * is the curve that a later state on it gets, so planning anew does not change the motion. */
static bool fit_cruise(const mnp_jerk_move *move, double time, mnp_jerk_curve *curve) {
    double V = move->limits.velocity, A = move->limits.acceleration, distance = move->to.position;
    mnp_jerk_state end = seen_from_end(move);
    double w = mnp_clip(distance / time, -V, V);
    for (int i = 0; i < MAX_CRUISE_STEPS; i++) {
        mnp_speed_change first = mnp_change_speed(move->from, w, A);
        mnp_speed_change last = mnp_change_speed(end, w, A);
        double lags[] = {lag(&first, move->from.acceleration), lag(&last, end.acceleration)};
        double miss = w * time - lags[0] - lags[1] - distance;
        double cruise = time - first.duration - last.duration;
        if (fabs(miss) <= TOLERANCE / 8 * (fabs(w * time) + fabs(lags[0]) + fabs(lags[1]))) {
            trace_cruise(move, &first, &last, w, time, curve);
            return cruise >= 0;
        }
        double slope = cruise + 0.5 * (first.peak + last.peak);
        if (slope <= 0)
            return false;
        double step = step_to_root(miss, slope, -lag_curvature(&first) - lag_curvature(&last));
        double next = mnp_clip(w + step, -V, V);
        if (next == w)
            return false;
        w = next;
    }
    return false;
}

static void set_direction(direction *self, const mnp_jerk_move *move, double sign,
                          mnp_jerk_curve *curve) {
    double V = move->limits.velocity, A = move->limits.acceleration;
    const mnp_jerk_state *from = &move->from, *to = &move->to;
    self->move.limits = move->limits;
    self->move.from = (mnp_jerk_state){0, sign * from->velocity, sign * from->acceleration};
    self->move.to =
        (mnp_jerk_state){sign * to->position, sign * to->velocity, sign * to->acceleration};
    self->rise = mnp_change_toward(1, self->move.from, V, A);
    self->fall = mnp_change_toward(1, seen_from_end(&self->move), V, A);
    self->cruise_from = self->rise.duration + self->fall.duration;
    self->noise_rate = TOLERANCE * speed_scale(move);
    self->noise = move->position_noise + TOLERANCE * fabs(to->position) +
                  self->noise_rate * (fabs(from->acceleration) + fabs(to->acceleration));
    self->curve = curve;
}

/* The acceleration of the farthest reach below V: up to `top`, down to `bottom`, and up to af. */
typedef struct {
    double top, top_hold, bottom, bottom_hold;
    double curvature; /* of p⁺(T) */
} zigzag;

/* With the fall τ = top − bottom and D = vf − v₀ − (af² − a₀²)/2,
 *     T + a₀ − af = 2 τ + both holds,    D = top² − bottom² + A (top_hold − bottom_hold).
 * Where the velocity is out of reach by its tolerance, the clips give the nearest curve. */
static zigzag find_zigzag(const mnp_jerk_move *move, double time) {
    double a0 = move->from.acceleration, af = move->to.acceleration, A = move->limits.acceleration;
    double D = move->to.velocity - move->from.velocity - 0.5 * (af - a0) * (af + a0);
    double half = 0.5 * (time + a0 - af);
    if (half <= 0)
        return (zigzag){a0, 0, a0, 0, 0};
    double top = mnp_greater(mnp_lesser(0.5 * (D / half + half), af + half), a0);
    double bottom = top - half, sum = top + bottom;
    if (top <= A && bottom >= -A)
        return (zigzag){top, 0, bottom, 0, (3 * half - sum * sum / half) / 8};
    double fall = sqrt(mnp_greater(2 * A * half - (sum > 0 ? D : -D), 0));
    fall = mnp_lesser(mnp_greater(fall, sum > 0 ? A - af : A + a0), half);
    if (fall <= 2 * A) {
        double hold = 2 * (half - fall), curvature = fall > 0 ? A - 0.75 * A * A / fall : -A;
        return sum > 0 ? (zigzag){A, hold, A - fall, 0, curvature}
                       : (zigzag){fall - A, 0, -A, hold, curvature};
    }
    double holds = 2 * half - 4 * A, top_hold = mnp_clip(0.5 * (holds + D / A), 0, holds);
    return (zigzag){A, top_hold, -A, holds - top_hold, 0.5 * A};
}

/* Traces the farthest reach. Its slope is the Hamiltonian of the maximum principle:
 * dp⁺/dT = v + top (top − bottom)/2, with v at the start of the fall. */
static reach trace_reach(const direction *self, double time) {
    const mnp_jerk_move *move = &self->move;
    mnp_jerk_curve *curve = self->curve;
    double noise = self->noise + self->noise_rate * mnp_lesser(time, self->cruise_from);
    reach result = {.time = time, .margin = 0.25 * noise};
    if (time >= self->cruise_from) {
        result.slope = move->limits.velocity;
        trace_cruise(move, &self->rise, &self->fall, result.slope, time, curve);
    } else {
        zigzag shape = find_zigzag(move, time);
        mnp_curve_begin(curve, move->from);
        mnp_curve_ramp(curve, shape.top);
        mnp_curve_append(curve, 0, shape.top_hold);
        result.slope = curve->end.velocity + 0.5 * shape.top * (shape.top - shape.bottom);
        result.curvature = shape.curvature;
        mnp_curve_pulse(curve, shape.bottom, shape.bottom_hold, move->to.acceleration);
    }
    /* Roots lie near the edge of the tolerance, so as to skip no time that suits the others. */
    result.excess = curve->end.position - move->to.position + 3 * result.margin;
    return result;
}

static bool suffices(const reach *r) {
    return r->excess >= -r->margin;
}

/* Where to look when a flat p⁺ gives no useful step: later by what the missing distance takes from
 * rest to rest, and at least twice as late. */
static double leap(const direction *self, const reach *r) {
    double A = self->move.limits.acceleration, d = -r->excess;
    return 2 * r->time + (d > 2 * A * A * A ? A + sqrt(A * A + 4 * d / A) : cbrt(32 * d));
}

/* The only root within `bracket`, whose upper end may be infinite, starting at one of its ends. */
static double refine_root(const direction *self, reach r, mnp_interval bracket) {
    for (int i = 0; i < MAX_ROOT_STEPS; i++) {
        double next = r.time + step_to_root(r.excess, r.slope, mnp_greater(r.curvature, 0));
        if (r.excess < 0 && !(next > r.time && next < 3 * r.time))
            next = leap(self, &r);
        bool bisects = i >= FAST_STEPS && i % 2 && bracket.upper < INFINITY;
        if (bisects || !(next > bracket.lower && next < bracket.upper))
            next = 0.5 * (bracket.lower + bracket.upper);
        if (!(next > bracket.lower && next < bracket.upper))
            break;
        r = trace_reach(self, next);
        if (fabs(r.excess) <= r.margin)
            return next;
        *(r.excess < 0 ? &bracket.lower : &bracket.upper) = next;
    }
    return trace_reach(self, bracket.upper).time;
}

/* The first time after the short reach `r` at which p⁺ suffices, with the curve traced for it, or
 * infinity if there is none up to `end`.
 *
 * p⁺ is concave, then convex, then linear. Newton's steps from below pass no root of the concave
 * part, and after that part p⁺ crosses the distance at most once. */
static double first_root(const direction *self, reach r, double end) {
    for (int i = 0; i < MAX_ROOT_STEPS && r.curvature < 0 && r.slope > 0 && r.time < end; i++) {
        double step = mnp_greater(-r.excess / r.slope, DBL_EPSILON * r.time);
        double time = step < 2 * r.time ? r.time + step : mnp_lesser(r.time + step, leap(self, &r));
        reach next = trace_reach(self, mnp_lesser(time, end));
        if (next.excess > next.margin)
            return refine_root(self, r, (mnp_interval){r.time, next.time});
        if (suffices(&next))
            return next.time;
        r = next;
    }
    double last = mnp_lesser(end, mnp_greater(self->cruise_from, r.time));
    if (last < INFINITY) {
        reach far = trace_reach(self, last);
        if (fabs(far.excess) <= far.margin)
            return last;
        if (far.excess < 0 && last == end)
            return INFINITY;
        if (far.excess < 0)
            return trace_reach(self, last - far.excess / far.slope).time;
    }
    return refine_root(self, r, (mnp_interval){r.time, last});
}

/* Advances `time` until both reaches suffice, and leaves them traced. */
static double first_possible(const mnp_jerk_move *move, const direction *both, double time) {
    windows all = find_windows(move);
    mnp_interval window = next_window(&all, time);
    int passed = 0, k = move->to.position < 0;
    for (int round = 0; round < 2 * MAX_ROUNDS && passed < 2; round++, k = !k) {
        reach r = trace_reach(both + k, window.lower);
        if (suffices(&r)) {
            passed++;
            continue;
        }
        double root = first_root(both + k, r, window.upper);
        passed = root < INFINITY;
        window = next_window(&all, passed ? root : nextafter(window.upper, INFINITY));
    }
    return passed == 2 ? window.lower : INFINITY;
}

/* Where there is time to stop on the way, that curve replaces the reach that leads away from the
 * distance: the blend then overshoots less, and is no small difference of large numbers. */
static void prefer_stop(const mnp_jerk_move *move, double time, mnp_jerk_blend *blend) {
    mnp_jerk_state end = seen_from_end(move);
    mnp_speed_change first = mnp_change_speed(move->from, 0, move->limits.acceleration);
    mnp_speed_change last = mnp_change_speed(end, 0, move->limits.acceleration);
    if (first.duration + last.duration > time)
        return;
    int k =
        -lag(&first, move->from.acceleration) - lag(&last, end.acceleration) < move->to.position;
    trace_cruise(move, &first, &last, 0, time, blend->curves + k);
    blend->weights[k] = 1;
}

/* Weighs the two reaches, of which the second is mirrored, so that they meet the distance. */
static void blend_reaches(const mnp_jerk_move *move, double time, mnp_jerk_blend *blend) {
    double distance = move->to.position, *weights = blend->weights;
    const mnp_jerk_curve *curves = blend->curves;
    weights[0] = 1;
    weights[1] = -1;
    if (curves[0].end.position > distance && -curves[1].end.position < distance)
        prefer_stop(move, time, blend);
    double above = curves[0].end.position - distance;
    double below = distance - weights[1] * curves[1].end.position;
    blend->count = above > 0 && below > 0 ? 2 : 1;
    if (blend->count == 2) {
        weights[0] = below / (above + below);
        weights[1] *= above / (above + below);
    } else if (above > 0) {
        blend->curves[0] = curves[1];
        weights[0] = weights[1];
    }
}

double mnp_move_fit(const mnp_jerk_move *move, double time, mnp_jerk_blend *blend) {
    blend->count = 1;
    blend->weights[0] = 1;
    if (move->any_position) {
        windows all = find_windows(move);
        time = next_window(&all, time).lower;
        trace_plateau(move, time, blend->curves);
        return time;
    }
    if (time > 0 && fit_cruise(move, time, blend->curves))
        return time;
    direction both[2];
    set_direction(both, move, 1, blend->curves);
    set_direction(both + 1, move, -1, blend->curves + 1);
    time = first_possible(move, both, time);
    blend_reaches(move, time, blend);
    return time;
}

/* The least time without a jerk limit, and one ramp. With the peak speed w,
 * w² = ± A distance + (v₀² + vf²)/2. */
double mnp_move_estimate(const mnp_jerk_move *move) {
    double V = move->limits.velocity, v0 = move->from.velocity, vf = move->to.velocity;
    double A = move->limits.acceleration, distance = move->to.position;
    if (A * A > V)
        A = sqrt(V);
    if (A == INFINITY)
        A = cbrt(fabs(distance)) + sqrt(speed_scale(move)) + DBL_MIN;
    if (move->any_position)
        return fabs(vf - v0) / A + A;
    double sign = copysign(1, 2 * A * distance - (v0 + vf) * fabs(vf - v0));
    double square = fabs(sign * A * distance + 0.5 * (v0 * v0 + vf * vf));
    double peak = mnp_lesser(sqrt(square), V) + DBL_MIN;
    return (square + peak * (peak - sign * (v0 + vf))) / (A * peak) + A;
}
