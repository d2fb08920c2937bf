/* Quintic splines through knots, and their timing. See docs/theory/path-timing.md.
 *
 * A spline has one channel for each rate. With a pose, the first three are its position and the
 * next three the rotation vector from the last knot's orientation, all in the world frame. Its
 * parameter is time, or for a path (path.h) the distance from the last stop. */
#ifndef MNP_TRAJECTORY_SPLINE_H
#define MNP_TRAJECTORY_SPLINE_H

#include "base/memory.h"

#include <stdint.h>

enum { MNP_ROTATION_CHANNEL = 3, MNP_POSE_CHANNELS = 6 };

/* A channel's limits. Those of a pose bound its two vectors, and are stored in channels 0 and 3. */
typedef struct {
    double lower, upper, velocity, acceleration;
} mnp_channel;

/* One channel from a knot to the next. */
typedef struct {
    double c[6]; /* the polynomial over 0 ≤ s ≤ 1; c[0] is the knot's value */
    double step; /* to the next knot */
} mnp_piece;

/* A channel's first two derivatives by the spline's parameter. */
typedef struct {
    double v, a;
} mnp_rates;

typedef struct {
    double time, duration; /* the last knot starts a constant segment */
    double quaternion[4];

    /* Workspace of the fit and of the timing. */
    double pivot[3], length, speed, required_scale, best_duration;
    bool stop, pinned; /* for all channels, and for the one being fitted */
} mnp_knot;

typedef struct {
    int32_t count, channel_count;
    bool has_pose;
    const mnp_channel *channels;
    mnp_knot *knots;
    mnp_piece *pieces; /* count x channel_count */
} mnp_spline;

static inline mnp_piece *mnp_pieces(const mnp_spline *spline, int32_t knot) {
    return spline->pieces + (ptrdiff_t)knot * spline->channel_count;
}

/* A pause of a path has no length. */
static inline double mnp_knot_rate(const mnp_knot *knot) {
    return knot->duration > 0 ? 1 / knot->duration : 0;
}

/* A channel's value and its first two derivatives, at s of a segment that lasts 1 / rate. */
static inline void mnp_piece_evaluate(const mnp_piece *piece, double s, double rate, double *value,
                                      double *first, double *second) {
    const double *c = piece->c;
    *value = c[0] + s * (c[1] + s * (c[2] + s * (c[3] + s * (c[4] + s * c[5]))));
    *first = rate * (c[1] + s * (2 * c[2] + s * (3 * c[3] + s * (4 * c[4] + s * 5 * c[5]))));
    *second = rate * rate * (2 * c[2] + s * (6 * c[3] + s * (12 * c[4] + s * 20 * c[5])));
}

/* Makes a piece the quintic that lasts h, with these rates at its ends. */
void mnp_piece_shape(mnp_piece *piece, double h, mnp_rates start, mnp_rates end);

/* The same for the three pieces of an orientation, with angular velocities and accelerations. */
void mnp_rotation_shape(mnp_piece *pieces, double h, const mnp_rates *start, const mnp_rates *end);

/* Whether the two Bézier control points next to a knot at `value`, toward h from it, are within
 * the position limits. A quintic stays between its control points. */
bool mnp_controls_inside(double value, mnp_rates rates, double h, const mnp_channel *channel);

/* The position and rotation vector, the twist and the acceleration of the pose: 6 numbers each. */
void mnp_spline_pose(const mnp_spline *spline, int32_t knot, double s, double *values,
                     double *twist, double *acceleration);

/* The orientation at the rotation vector `turn` from a knot's. */
void mnp_knot_orientation(const mnp_knot *knot, const double *turn, double *quaternion);

/* Finds the steps from a knot to the next, whose quaternion gets the sign that continues it. */
void mnp_spline_find_steps(mnp_spline *spline, int32_t knot);

/* Whether the knot after this one repeats it. */
bool mnp_spline_repeats(const mnp_spline *spline, int32_t knot);

/* Finds all steps, and makes stops of the ends and of repeated knots. */
void mnp_spline_connect(mnp_spline *spline);

/* Finds the polynomials of a connected spline for the knots' durations. */
void mnp_spline_fit(mnp_spline *spline);

/* Guesses the durations of a connected spline, and returns how crowded its knots are: the most
 * segments that it takes to stop, or infinity where one is far shorter than its neighbour. */
double mnp_spline_guess_durations(mnp_spline *spline);

/* Brings the guessed durations into good proportion, and fits the spline. False if it then runs
 * backward somewhere. */
bool mnp_spline_balance(mnp_spline *spline);

/* The factor on all durations at which a fitted spline just keeps its limits. */
double mnp_spline_time_scale(mnp_spline *spline);

#endif
