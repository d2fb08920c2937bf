/* Fits quintic splines of minimum weighted jerk through knots, within position limits. */
#include "trajectory/spline.h"

#include "math/dense.h"
#include "math/pose.h"

#include <math.h>

void mnp_spline_pose(const mnp_spline *spline, int32_t knot, double s, double *values,
                     double *twist, double *acceleration) {
    double first[6], second[6], rate = mnp_knot_rate(spline->knots + knot);
    for (int j = 0; j < MNP_POSE_CHANNELS; j++)
        mnp_piece_evaluate(mnp_pieces(spline, knot) + j, s, rate, values + j, first + j,
                           second + j);
    mnp_copy(first, 3, twist);
    mnp_copy(second, 3, acceleration);
    mnp_rotation_motion(values + MNP_ROTATION_CHANNEL, first + MNP_ROTATION_CHANNEL,
                        second + MNP_ROTATION_CHANNEL, twist + MNP_ROTATION_CHANNEL,
                        acceleration + MNP_ROTATION_CHANNEL);
}

void mnp_knot_orientation(const mnp_knot *knot, const double *turn, double *quaternion) {
    const double *q = knot->quaternion;
    double by[4];
    mnp_quaternion_exp(turn, by);
    for (int i = 0; i < 3; i++)
        quaternion[i] = by[3] * q[i] + q[3] * by[i];
    mnp_add_cross(by, q, quaternion);
    quaternion[3] = by[3] * q[3] - mnp_dot3(by, q);
}

static void connect_orientations(mnp_knot *knots, mnp_piece *pieces) {
    double from[9], to[9], turn[3], arrival[4];
    mnp_quaternion_to_rotation(knots[0].quaternion, from);
    mnp_quaternion_to_rotation(knots[1].quaternion, to);
    mnp_rotation_error(from, to, turn);
    for (int j = 0; j < 3; j++)
        pieces[MNP_ROTATION_CHANNEL + j].step = turn[j];
    mnp_knot_orientation(&knots[0], turn, arrival);
    double sign = copysign(1, mnp_dot(arrival, knots[1].quaternion, 4));
    for (int j = 0; j < 4; j++)
        knots[1].quaternion[j] *= sign;
}

void mnp_spline_find_steps(mnp_spline *spline, int32_t knot) {
    mnp_piece *pieces = mnp_pieces(spline, knot);
    for (int32_t j = 0; j < spline->channel_count; j++)
        pieces[j].step = mnp_pieces(spline, knot + 1)[j].c[0] - pieces[j].c[0];
    if (spline->has_pose)
        connect_orientations(spline->knots + knot, pieces);
}

bool mnp_spline_repeats(const mnp_spline *spline, int32_t knot) {
    for (int32_t j = 0; j < spline->channel_count; j++)
        if (fabs(mnp_pieces(spline, knot)[j].step) >= 1e-12)
            return false;
    return true;
}

void mnp_spline_connect(mnp_spline *spline) {
    spline->knots[0].stop = true;
    for (int32_t i = 0; i + 1 < spline->count; i++) {
        mnp_spline_find_steps(spline, i);
        bool repeated = mnp_spline_repeats(spline, i);
        spline->knots[i].stop |= repeated;
        spline->knots[i + 1].stop = repeated || i + 2 == spline->count;
    }
}

/* The cost is the integral of (duration · jerk)². Without that weight, the acceleration of a short
 * segment carries into a long neighbour and swings it far off its chord. It is least where, for
 * x = (v, a) at each free knot,
 *
 *     C(l)ᵀ x₋ + D x + C(r) x₊ = (360 (Δl / l² + Δr / r²), 60 (Δr / r − Δl / l)),
 *     D = diag(192 (1 / l + 1 / r), 9 (l + r)),   C(r) = (168 / r, −24; 24, −3 r),
 *
 * with the durations l and r and the steps Δl and Δr to its left and right. Block elimination
 * leaves the inverse of each pivot in its knot, and zero in a pinned one. Until a piece is shaped,
 * its c[1] and c[2] hold x. */
static mnp_rates knot_rates(const mnp_piece *piece) {
    return (mnp_rates){piece->c[1], piece->c[2]};
}

/* C(r) x for a sign of 1, and C(r)ᵀ x for −1. */
static mnp_rates couple(double r, double sign, mnp_rates x) {
    return (mnp_rates){168 * x.v / r - sign * 24 * x.a, sign * 24 * x.v - 3 * r * x.a};
}

static mnp_rates divide(const mnp_knot *knot, mnp_rates x) {
    const double *inverse = knot->pivot;
    return (mnp_rates){inverse[0] * x.v + inverse[1] * x.a, inverse[1] * x.v + inverse[2] * x.a};
}

static void find_pivot(mnp_knot *knot, double l, double r) {
    mnp_rates first = couple(l, -1, divide(knot - 1, couple(l, 1, (mnp_rates){1, 0})));
    mnp_rates second = couple(l, -1, divide(knot - 1, couple(l, 1, (mnp_rates){0, 1})));
    double vv = 192 * (1 / l + 1 / r) - first.v, va = -first.a;
    double aa = 9 * (l + r) - second.a, scale = 1 / (vv * aa - va * va);
    mnp_set3(knot->pivot, scale * aa, -scale * va, scale * vv);
}

static void solve_channel(mnp_spline *spline, int32_t j) {
    mnp_rates x = {0, 0};
    for (int32_t i = 0; i < spline->count; i++) {
        mnp_knot *knot = spline->knots + i;
        mnp_piece *piece = mnp_pieces(spline, i) + j;
        if (knot->pinned) {
            mnp_set3(knot->pivot, 0, 0, 0);
            x = (mnp_rates){0, 0};
        } else {
            double l = knot[-1].duration, r = knot->duration;
            double left = mnp_pieces(spline, i - 1)[j].step / l, right = piece->step / r;
            find_pivot(knot, l, r);
            x = couple(l, -1, x);
            x = divide(knot,
                       (mnp_rates){360 * (left / l + right / r) - x.v, 60 * (right - left) - x.a});
        }
        piece->c[1] = x.v;
        piece->c[2] = x.a;
    }
    for (int32_t i = spline->count - 2; i > 0; i--) {
        mnp_piece *piece = mnp_pieces(spline, i) + j;
        x = divide(spline->knots + i, couple(spline->knots[i].duration, 1, x));
        x = (mnp_rates){piece->c[1] -= x.v, piece->c[2] -= x.a};
    }
}

bool mnp_controls_inside(double value, mnp_rates rates, double h, const mnp_channel *channel) {
    double near = value + h * rates.v / 5;
    double far = near + h * rates.v / 5 + h * h * rates.a / 20;
    return near >= channel->lower && near <= channel->upper && far >= channel->lower &&
           far <= channel->upper;
}

/* The control points of a knot at rest lie on the knot. */
static bool pin_overshoots(mnp_spline *spline, int32_t j) {
    bool found = false;
    for (int32_t i = 1; i + 1 < spline->count; i++) {
        mnp_knot *knot = spline->knots + i;
        const mnp_piece *piece = mnp_pieces(spline, i) + j;
        if (!knot->pinned && !(mnp_controls_inside(piece->c[0], knot_rates(piece),
                                                   -knot[-1].duration, spline->channels + j) &&
                               mnp_controls_inside(piece->c[0], knot_rates(piece), knot->duration,
                                                   spline->channels + j)))
            found = knot->pinned = true;
    }
    return found;
}

void mnp_piece_shape(mnp_piece *piece, double h, mnp_rates start, mnp_rates end) {
    double *c = piece->c;
    c[1] = h * start.v;
    c[2] = h * h * start.a / 2;
    double p = piece->step - c[1] - c[2], v = h * end.v - c[1] - 2 * c[2];
    double a = h * h * end.a - 2 * c[2];
    mnp_set3(c + 3, 10 * p - 4 * v + a / 2, -15 * p + 7 * v - a, 6 * p - 3 * v + a / 2);
}

/* The knots' rates are angular velocities and accelerations. They equal the rotation vector's
 * derivatives at a segment's start, where that vector is zero, but not at its end. */
void mnp_rotation_shape(mnp_piece *pieces, double h, const mnp_rates *start, const mnp_rates *end) {
    const double zero[3] = {0}, turn[3] = {pieces[0].step, pieces[1].step, pieces[2].step};
    double velocity[3] = {end[0].v, end[1].v, end[2].v};
    double first[3], second[3], remainder[3];
    mnp_rotation_vector_rate(turn, velocity, first);
    mnp_rotation_motion(turn, first, zero, velocity, remainder);
    for (int j = 0; j < 3; j++)
        remainder[j] = end[j].a - remainder[j];
    mnp_rotation_vector_rate(turn, remainder, second);
    for (int j = 0; j < 3; j++)
        mnp_piece_shape(pieces + j, h, start[j], (mnp_rates){first[j], second[j]});
}

void mnp_spline_fit(mnp_spline *spline) {
    for (int32_t j = 0; j < spline->channel_count; j++) {
        for (int32_t i = 0; i < spline->count; i++)
            spline->knots[i].pinned = spline->knots[i].stop;
        do
            solve_channel(spline, j);
        while (pin_overshoots(spline, j));
    }
    for (int32_t i = 0; i + 1 < spline->count; i++) {
        mnp_piece *pieces = mnp_pieces(spline, i), *next = mnp_pieces(spline, i + 1);
        double h = spline->knots[i].duration;
        mnp_rates start[3], end[3];
        for (int j = 0; spline->has_pose && j < 3; j++) {
            start[j] = knot_rates(pieces + MNP_ROTATION_CHANNEL + j);
            end[j] = knot_rates(next + MNP_ROTATION_CHANNEL + j);
        }
        for (int32_t j = 0; j < spline->channel_count; j++)
            mnp_piece_shape(pieces + j, h, knot_rates(pieces + j), knot_rates(next + j));
        if (spline->has_pose)
            mnp_rotation_shape(pieces + MNP_ROTATION_CHANNEL, h, start, end);
    }
}
