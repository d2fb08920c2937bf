/* The path through waypoints: a natural cubic spline over the length of its chords. Unlike a spline
 * in time, its shape does not depend on how densely or evenly a curve was sampled. */
#include "base/ranges.h"
#include "math/dense.h"
#include "trajectory/path.h"

enum { MAX_CORNER_ROUNDS = 8 };

/* A segment swings wide if a neighbour this many times shorter turns its tangent by this many
 * radians. */
static const double corner_ratio = 16, corner_angle = 0.5;

static void sum_lengths(mnp_spline *spline) {
    for (int32_t i = 0; i < spline->count; i++) {
        mnp_knot *knot = spline->knots + i;
        knot->time = knot->stop ? 0 : knot[-1].time + knot[-1].duration;
    }
}

void mnp_path_measure(mnp_spline *spline) {
    for (int32_t i = 0; i + 1 < spline->count; i++) {
        double square = 0;
        for (int32_t j = 0; j < spline->channel_count; j++)
            square += mnp_pieces(spline, i)[j].step * mnp_pieces(spline, i)[j].step;
        spline->knots[i].duration = mnp_spline_repeats(spline, i) ? 0 : sqrt(square);
    }
    sum_lengths(spline);
}

/* With the lengths l and r and the slopes dl and dr of the chords beside a knot, M = q″ obeys
 *
 *     l M₋ + 2 (l + r) M + r M₊ = 6 (dr − dl).
 *
 * M is zero at a stop. A given tangent is a chord of length zero. Leaves M in c[2]. */
static void eliminate(mnp_spline *spline, const double *tangent) {
    for (int32_t i = 0; i < spline->count; i++) {
        mnp_knot *knot = spline->knots + i;
        mnp_piece *pieces = mnp_pieces(spline, i);
        const mnp_piece *left = mnp_pieces(spline, i > 0 ? i - 1 : 0);
        const bool solved = i > 0 ? !knot->stop : tangent != NULL;
        const double l = i > 0 ? knot[-1].duration : 0, r = knot->duration;
        const double inverse = solved ? 1 / (2 * (l + r) - (i > 0 ? l * knot[-1].pivot[0] : 0)) : 0;
        knot->pivot[0] = r * inverse;
        for (int32_t j = 0; j < spline->channel_count; j++) {
            if (!solved) {
                pieces[j].c[2] = 0;
                continue;
            }
            const double slope = i > 0 ? left[j].step / l : tangent[j];
            pieces[j].c[2] = inverse * (6 * (pieces[j].step / r - slope) - l * left[j].c[2]);
        }
    }
}

static void fit_cubics(mnp_spline *spline, const double *tangent) {
    eliminate(spline, tangent);
    for (int32_t i = spline->count - 2; i >= 0; i--)
        for (int32_t j = 0; j < spline->channel_count; j++)
            mnp_pieces(spline, i)[j].c[2] -=
                spline->knots[i].pivot[0] * mnp_pieces(spline, i + 1)[j].c[2];
    for (int32_t i = 0; i + 1 < spline->count; i++) {
        const double h = spline->knots[i].duration;
        for (int32_t j = 0; j < spline->channel_count; j++) {
            mnp_piece *piece = mnp_pieces(spline, i) + j;
            double *c = piece->c;
            mnp_set3(c + 3, h * h * (mnp_pieces(spline, i + 1)[j].c[2] - c[2]) / 6, 0, 0);
            c[2] *= h * h / 2;
            c[1] = h > 0 ? piece->step - c[2] - c[3] : 0;
        }
    }
}

static mnp_rates rates_at(const mnp_piece *piece, double s, double h) {
    double value = 0;
    mnp_rates rates = {0, 0};
    mnp_piece_evaluate(piece, s, 1 / h, &value, &rates.v, &rates.a);
    return rates;
}

/* The chord between nearly repeated waypoints points anywhere. To pass along it at speed would
 * swing the long segments beside it far out, so the path stops there as at a repeated waypoint. */
static bool stop_at_corners(mnp_spline *spline) {
    bool found = false;
    for (int32_t i = 1; i + 1 < spline->count; i++) {
        mnp_knot *knot = spline->knots + i;
        const int32_t longer = knot[-1].duration > knot->duration ? i - 1 : i;
        const double h = spline->knots[longer].duration;
        if (knot->stop || h < corner_ratio * mnp_lesser(knot[-1].duration, knot->duration))
            continue;
        double square = 0;
        for (int32_t j = 0; j < spline->channel_count; j++) {
            const mnp_piece *piece = mnp_pieces(spline, longer) + j;
            const double turn = rates_at(piece, i - longer, h).v - piece->step / h;
            square += turn * turn;
        }
        if (square > corner_angle * corner_angle)
            found = knot->stop = true;
    }
    return found;
}

/* The range of a piece: the position limits, widened where its own ends lie beyond them. */
static mnp_channel piece_range(const mnp_piece *piece, const mnp_channel *channel) {
    const double low = piece->c[0] + mnp_lesser(piece->step, 0);
    const double high = piece->c[0] + mnp_greater(piece->step, 0);
    return (mnp_channel){.lower = high < channel->lower ? -INFINITY : fmin(channel->lower, low),
                         .upper = low > channel->upper ? INFINITY : fmax(channel->upper, high)};
}

/* One of the two pieces at a knot; h is negative for the one that ends there. */
typedef struct {
    mnp_piece *piece;
    double h;
    mnp_channel range;
} side;

/* The outer control point is value + 2 h v / 5 + h² a / 20. Clips v so that a = 0 would do, and
 * then a. */
static mnp_rates clip_rates(double value, mnp_rates rates, const side *sides, int count) {
    for (const side *s = sides; s < sides + count; s++) {
        const double a = 2.5 * (s->range.lower - value) / s->h;
        const double b = 2.5 * (s->range.upper - value) / s->h;
        rates.v = mnp_clip(rates.v, fmin(fmin(a, b), 0), fmax(fmax(a, b), 0));
    }
    for (const side *s = sides; s < sides + count; s++) {
        const double base = value + 0.4 * s->h * rates.v, gain = 20 / (s->h * s->h);
        rates.a = mnp_clip(rates.a, fmin(gain * (s->range.lower - base), 0),
                           fmax(gain * (s->range.upper - base), 0));
    }
    return rates;
}

/* Pieces that share their rates at a knot become quintics if those have to change. */
static void confine(double value, const side *sides, int count) {
    mnp_rates rates = rates_at(sides->piece, sides->h < 0, fabs(sides->h));
    bool inside = true;
    for (const side *s = sides; s < sides + count; s++)
        inside &= mnp_controls_inside(value, rates, s->h, &s->range);
    if (inside)
        return;
    rates = clip_rates(value, rates, sides, count);
    for (const side *s = sides; s < sides + count; s++) {
        const double h = fabs(s->h);
        const mnp_rates far = rates_at(s->piece, s->h > 0, h);
        mnp_piece_shape(s->piece, h, s->h > 0 ? rates : far, s->h > 0 ? far : rates);
    }
}

static void keep_position_limits(mnp_spline *spline, int32_t i, int32_t j) {
    side sides[2];
    int count = 0;
    for (int32_t k = i > 0 ? i - 1 : 0; k <= i && k + 1 < spline->count; k++) {
        mnp_piece *piece = mnp_pieces(spline, k) + j;
        const double h = spline->knots[k].duration;
        if (h > 0)
            sides[count++] =
                (side){piece, k < i ? -h : h, piece_range(piece, spline->channels + j)};
    }
    const int shared = spline->knots[i].stop ? 1 : 2;
    for (int k = 0; k + shared <= count; k += shared)
        confine(mnp_pieces(spline, i)[j].c[0], sides + k, shared);
}

static void shape_rotation(mnp_piece *pieces, double h) {
    mnp_rates start[3], end[3];
    for (int j = 0; j < 3; j++) {
        start[j] = rates_at(pieces + j, 0, h);
        end[j] = rates_at(pieces + j, 1, h);
    }
    mnp_rotation_shape(pieces, h, start, end);
}

void mnp_path_interpolate(mnp_spline *spline, mnp_departure departure) {
    mnp_path_measure(spline);
    fit_cubics(spline, departure.tangent);
    for (int round = 0; round < MAX_CORNER_ROUNDS && stop_at_corners(spline); round++)
        fit_cubics(spline, departure.tangent);
    sum_lengths(spline);
    for (int32_t j = 0; departure.tangent && departure.bend && j < spline->channel_count; j++) {
        const double h = spline->knots[0].duration;
        mnp_piece_shape(spline->pieces + j, h, (mnp_rates){departure.tangent[j], departure.bend[j]},
                        rates_at(spline->pieces + j, 1, h));
    }
    for (int32_t i = 0; i < spline->count; i++) {
        for (int32_t j = 0; j < spline->channel_count; j++)
            if (isfinite(spline->channels[j].lower) || isfinite(spline->channels[j].upper))
                keep_position_limits(spline, i, j);
        if (spline->has_pose && i + 1 < spline->count && spline->knots[i].duration > 0)
            shape_rotation(mnp_pieces(spline, i) + MNP_ROTATION_CHANNEL, spline->knots[i].duration);
    }
}
