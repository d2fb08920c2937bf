/* Chooses a spline's durations, and scales time to its velocity and acceleration limits. */
#include "trajectory/spline.h"

#include "math/dense.h"

#include <math.h>

enum { ROUGH_SAMPLES = 8, FINE_SAMPLES = 64, BALANCING_ROUNDS = 20 };

/* In seconds, for a segment that goes nowhere. */
static const double min_duration = 1e-3;

/* The ratio of the lengths of two neighbours, beyond which the balancing fails. */
static const double max_length_ratio = 16;

static double larger(double a, double b) {
    return a > b ? a : b;
}

/* The greatest length of a smooth vector, from evenly spaced samples. */
typedef struct {
    double last[3], before[3];
    double square, bend_square; /* the greatest of a sample, and of a second difference */
} peak;

static inline void observe(peak *p, int sample, const double *x, int size) {
    double bend = 0;
    for (int j = 0; j < size; j++) {
        double difference = x[j] - 2 * p->last[j] + p->before[j];
        bend += difference * difference;
        p->before[j] = p->last[j];
        p->last[j] = x[j];
    }
    p->square = larger(p->square, mnp_dot(x, x, size));
    p->bend_square = larger(p->bend_square, sample >= 2 ? bend : 0);
}

/* Between samples h apart a curve leaves its chord by at most h² / 8 of its second derivative. A
 * sixth allows for that derivative being sampled too. */
static double peak_bound(const peak *p, int samples) {
    return sqrt(p->square) + (samples == FINE_SAMPLES ? sqrt(p->bend_square) / 6 : 0);
}

/* Stretching time by k divides velocities by k and accelerations by k². */
static double required_scale(const mnp_channel *channel, double velocity, double acceleration) {
    return larger(velocity / channel->velocity, sqrt(acceleration / channel->acceleration));
}

static double pose_scale(const mnp_spline *spline, int32_t knot, int samples) {
    peak peaks[4] = {0};
    for (int k = 0; k <= samples; k++) {
        double values[6], rates[12];
        mnp_spline_pose(spline, knot, (double)k / samples, values, rates, rates + 6);
        for (int j = 0; j < 4; j++)
            observe(peaks + j, k, rates + 3 * j, 3);
    }
    const mnp_channel *linear = spline->channels,
                      *angular = spline->channels + MNP_ROTATION_CHANNEL;
    return larger(
        required_scale(linear, peak_bound(peaks, samples), peak_bound(peaks + 2, samples)),
        required_scale(angular, peak_bound(peaks + 1, samples), peak_bound(peaks + 3, samples)));
}

static double joint_scale(const mnp_spline *spline, int32_t knot, int32_t j, int samples) {
    peak peaks[2] = {0};
    double rate = 1 / spline->knots[knot].duration, spacing = 1. / samples;
    for (int k = 0; k <= samples; k++) {
        double value = 0, velocity = 0, acceleration = 0;
        mnp_piece_evaluate(mnp_pieces(spline, knot) + j, k * spacing, rate, &value, &velocity,
                           &acceleration);
        observe(peaks, k, &velocity, 1);
        observe(peaks + 1, k, &acceleration, 1);
    }
    return required_scale(spline->channels + j, peak_bound(peaks, samples),
                          peak_bound(peaks + 1, samples));
}

/* Notes in each knot the time scale that its segment needs, and returns the greatest. */
static double find_required_scales(mnp_spline *spline, int samples) {
    double greatest = 0;
    for (int32_t i = 0; i + 1 < spline->count; i++) {
        double needed = spline->has_pose ? pose_scale(spline, i, samples) : 0;
        for (int32_t j = spline->has_pose ? MNP_POSE_CHANNELS : 0; j < spline->channel_count; j++)
            needed = larger(needed, joint_scale(spline, i, j, samples));
        spline->knots[i].required_scale = needed;
        greatest = larger(greatest, needed);
    }
    return greatest;
}

double mnp_spline_time_scale(mnp_spline *spline) {
    return find_required_scales(spline, FINE_SAMPLES);
}

/* A segment's time at full speed, and its length in units where the acceleration limit is 1. In
 * those units a speed is the time that it takes to stop. */
static void measure_segment(const mnp_spline *spline, int32_t knot) {
    const mnp_piece *pieces = mnp_pieces(spline, knot);
    double cruise = 0, length = 0;
    for (int32_t j = 0; j < spline->channel_count;) {
        const mnp_channel *channel = spline->channels + j;
        double square = 0;
        for (int32_t end = j + (spline->has_pose && j < MNP_POSE_CHANNELS ? 3 : 1); j < end; j++)
            square += pieces[j].step * pieces[j].step;
        cruise = larger(cruise, sqrt(square) / channel->velocity);
        length = larger(length, sqrt(square) / channel->acceleration);
    }
    spline->knots[knot].duration = cruise;
    spline->knots[knot].length = length;
}

/* The durations of full acceleration, cruise and full braking, as if the path had no bends. */
static void guess_durations(mnp_spline *spline) {
    mnp_knot *knots = spline->knots;
    int32_t last = spline->count - 1;
    knots[0].speed = 0;
    for (int32_t i = 0; i < last; i++) {
        measure_segment(spline, i);
        double top = knots[i].duration > 0 ? knots[i].length / knots[i].duration : INFINITY;
        knots[i].speed = fmin(knots[i].speed, top);
        double reached = sqrt(knots[i].speed * knots[i].speed + 2 * knots[i].length);
        knots[i + 1].speed = knots[i + 1].stop ? 0 : fmin(reached, top);
    }
    for (int32_t i = last - 1; i >= 0; i--) {
        double end = knots[i + 1].speed, length = knots[i].length;
        double start = knots[i].speed = fmin(knots[i].speed, sqrt(end * end + 2 * length));
        double top = sqrt((start * start + end * end) / 2 + length);
        double duration = larger(knots[i].duration, 2 * top - start - end);
        knots[i].duration = larger(duration, min_duration);
    }
}

/* How much of a segment's time scale its neighbour takes over: nearly all where the knots lie so
 * close that the speed cannot change between them. */
static double coupling(const mnp_knot *knot) {
    return knot->length / (knot->length + 4 * knot->duration * knot->duration);
}

/* Lengthens the segments that pass a limit and shortens the others, each in step with its
 * neighbours, since a jump in pace is itself an acceleration. */
static void adjust_durations(mnp_spline *spline) {
    mnp_knot *knots = spline->knots;
    int32_t segments = spline->count - 1;
    for (int32_t i = 0; i < segments; i++)
        knots[i].required_scale = log(larger(knots[i].required_scale, 0.5));
    /* Forth and back to spread the peaks, then forth and back to smooth. */
    for (int pass = 0; pass < 4; pass++)
        for (int32_t k = 1; k < segments; k++) {
            mnp_knot *knot = knots + (pass % 2 ? segments - 1 - k : k);
            double gap = knot[pass % 2 ? 1 : -1].required_scale - knot->required_scale;
            if (pass >= 2 || gap > 0)
                knot->required_scale += coupling(knot) * gap;
        }
    for (int32_t i = 0; i < segments; i++)
        knots[i].duration = larger(knots[i].duration * exp(knots[i].required_scale), min_duration);
}

double mnp_spline_guess_durations(mnp_spline *spline) {
    guess_durations(spline);
    double crowding = 0;
    for (int32_t i = 1; i + 1 < spline->count; i++) {
        const mnp_knot *left = spline->knots + i - 1, *right = left + 1;
        const double shorter = fmin(left->duration, right->duration);
        if (right->stop)
            continue;
        if (shorter <= min_duration || larger(left->length, right->length) >
                                           max_length_ratio * fmin(left->length, right->length))
            return INFINITY;
        crowding = larger(crowding, right->speed / shorter);
    }
    return crowding;
}

/* Whether the motion opposes a segment's chord, although the waypoints do not turn back there. */
static bool runs_backward(const mnp_spline *spline, int32_t knot) {
    const mnp_piece *pieces = mnp_pieces(spline, knot);
    double before = 0, after = 0, least = 0, square = 0;
    for (int32_t j = 0; j < spline->channel_count; j++) {
        square += pieces[j].step * pieces[j].step;
        before += knot > 0 ? pieces[j].step * mnp_pieces(spline, knot - 1)[j].step : 0;
        after += pieces[j].step * mnp_pieces(spline, knot + 1)[j].step;
    }
    for (int k = 0; k <= FINE_SAMPLES && before >= 0 && after >= 0; k++) {
        double along = 0, value = 0, velocity = 0, acceleration = 0;
        for (int32_t j = 0; j < spline->channel_count; j++) {
            mnp_piece_evaluate(pieces + j, (double)k / FINE_SAMPLES, 1, &value, &velocity,
                               &acceleration);
            along += velocity * pieces[j].step;
        }
        least = fmin(least, along);
    }
    return least < -1e-9 * square;
}

bool mnp_spline_balance(mnp_spline *spline) {
    mnp_knot *knots = spline->knots;
    double shortest = INFINITY;
    for (int round = 0; round < (spline->count > 2 ? BALANCING_ROUNDS : 1); round++) {
        mnp_spline_fit(spline);
        double time_scale = find_required_scales(spline, ROUGH_SAMPLES), total = 0;
        for (int32_t i = 0; i + 1 < spline->count; i++)
            total += time_scale * knots[i].duration;
        for (int32_t i = 0; (round == 0 || total < shortest) && i + 1 < spline->count; i++)
            knots[i].best_duration = knots[i].duration;
        shortest = fmin(shortest, total);
        adjust_durations(spline);
    }
    for (int32_t i = 0; i + 1 < spline->count; i++)
        knots[i].duration = knots[i].best_duration;
    mnp_spline_fit(spline);
    for (int32_t i = 0; spline->count > 2 && i + 1 < spline->count; i++)
        if (runs_backward(spline, i))
            return false;
    return true;
}
