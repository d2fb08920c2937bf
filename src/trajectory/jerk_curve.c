/* Sampling curves of piecewise constant jerk, and finding their extreme positions. */
#include "trajectory/jerk_curve.h"

#include <float.h>

void mnp_curve_change_speed(mnp_jerk_curve *curve, double velocity, double max_acceleration) {
    mnp_speed_change change = mnp_change_speed(curve->end, velocity, max_acceleration);
    mnp_curve_pulse(curve, change.sign * change.peak, change.hold, 0);
    curve->end.velocity = velocity;
}

void mnp_curve_truncate(mnp_jerk_curve *curve, double time) {
    double elapsed = 0;
    for (int32_t i = 0; i < curve->count; i++) {
        mnp_jerk_piece *piece = curve->pieces + i;
        if (time - elapsed < piece->duration) {
            piece->duration = mnp_greater(time - elapsed, 0);
            curve->count = i + 1;
            curve->duration = time;
            curve->end = mnp_jerk_advance(piece->start, piece->jerk, piece->duration);
            return;
        }
        elapsed += piece->duration;
    }
}

mnp_jerk_state mnp_curve_sample(const mnp_jerk_curve *curve, double time) {
    for (int32_t i = 0; i < curve->count; i++) {
        const mnp_jerk_piece *piece = curve->pieces + i;
        if (time < piece->duration)
            return mnp_jerk_advance(piece->start, piece->jerk, time);
        time -= piece->duration;
    }
    mnp_jerk_state x = curve->end;
    x.position += time * x.velocity;
    return x;
}

static mnp_jerk_state sample_from_end(const mnp_jerk_curve *curve, double time_left) {
    const mnp_jerk_piece *piece = curve->pieces + curve->count - 1;
    for (; piece > curve->pieces && time_left > piece->duration; piece--)
        time_left -= piece->duration;
    return mnp_jerk_advance(piece->start, piece->jerk, mnp_greater(piece->duration - time_left, 0));
}

static void add_scaled(mnp_jerk_state *sum, double weight, mnp_jerk_state x) {
    sum->position += weight * x.position;
    sum->velocity += weight * x.velocity;
    sum->acceleration += weight * x.acceleration;
}

mnp_jerk_state mnp_blend_sample(const mnp_jerk_blend *blend, double time, double time_left) {
    mnp_jerk_state sum = {0};
    for (int32_t k = 0; k < blend->count; k++) {
        const mnp_jerk_curve *curve = blend->curves + k;
        bool from_end = time_left < time && fabs(time + time_left - curve->duration) <=
                                                8 * DBL_EPSILON * curve->duration;
        add_scaled(&sum, blend->weights[k],
                   from_end ? sample_from_end(curve, time_left) : mnp_curve_sample(curve, time));
    }
    return sum;
}

static void include(mnp_interval *range, double position) {
    range->lower = mnp_lesser(range->lower, position);
    range->upper = mnp_greater(range->upper, position);
}

/* Within a piece the position is extreme where v + a t + j t²/2 = 0. */
static void include_piece(mnp_interval *range, const mnp_jerk_piece *piece) {
    double v = piece->start.velocity, a = piece->start.acceleration, j = piece->jerk;
    double t = piece->duration, discriminant = a * a - 2 * j * v;
    include(range, piece->start.position);
    if (fabs(v) >= t * (fabs(a) + 0.5 * t * fabs(j)) || discriminant <= 0)
        return;
    double q = -(a + copysign(sqrt(discriminant), a));
    const double roots[] = {2 * v / q, j != 0 ? q / j : 0};
    for (int i = 0; i < 2; i++)
        if (roots[i] > 0 && roots[i] < t)
            include(range, mnp_jerk_advance(piece->start, j, roots[i]).position);
}

mnp_interval mnp_curve_range(const mnp_jerk_curve *curve) {
    mnp_interval range = {curve->end.position, curve->end.position};
    for (int32_t i = 0; i < curve->count; i++)
        include_piece(&range, curve->pieces + i);
    return range;
}

/* The sum has a piece wherever neither curve changes its jerk. */
static mnp_interval range_of_two(const mnp_jerk_curve *curves, const double *weights) {
    double end = weights[0] * curves[0].end.position + weights[1] * curves[1].end.position;
    mnp_interval range = {end, end};
    int32_t index[2] = {0, 0};
    double elapsed[2] = {0, 0};
    while (index[0] < curves[0].count && index[1] < curves[1].count) {
        mnp_jerk_piece sum = {0};
        double left[2];
        for (int k = 0; k < 2; k++) {
            const mnp_jerk_piece *piece = curves[k].pieces + index[k];
            add_scaled(&sum.start, weights[k],
                       mnp_jerk_advance(piece->start, piece->jerk, elapsed[k]));
            sum.jerk += weights[k] * piece->jerk;
            left[k] = piece->duration - elapsed[k];
        }
        int ending = left[1] < left[0];
        sum.duration = left[ending];
        include_piece(&range, &sum);
        elapsed[!ending] += sum.duration;
        elapsed[ending] = 0;
        index[ending]++;
    }
    return range;
}

mnp_interval mnp_blend_range(const mnp_jerk_blend *blend) {
    if (blend->count == 2)
        return range_of_two(blend->curves, blend->weights);
    mnp_interval range = mnp_curve_range(blend->curves);
    double first = blend->weights[0] * range.lower, second = blend->weights[0] * range.upper;
    return (mnp_interval){mnp_lesser(first, second), mnp_greater(first, second)};
}
