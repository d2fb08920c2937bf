/* Quintic splines through knots, and their timing. See docs/guide/trajectories.md.
 *
 * A spline has one channel for each rate. With a pose, the first three are its position and the
 * next three the rotation vector from the last knot's orientation, all in the world frame. */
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
    double c[6];                   /* the polynomial over 0 ≤ s ≤ 1; c[0] is the knot's value */
    double step;                   /* to the next knot */
    double velocity, acceleration; /* at the knot */
} mnp_piece;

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

/* A channel's value and its first two derivatives, at s of a segment that lasts 1 / rate. */
static inline void mnp_piece_evaluate(const mnp_piece *piece, double s, double rate, double *value,
                                      double *first, double *second) {
    const double *c = piece->c;
    *value = c[0] + s * (c[1] + s * (c[2] + s * (c[3] + s * (c[4] + s * c[5]))));
    *first = rate * (c[1] + s * (2 * c[2] + s * (3 * c[3] + s * (4 * c[4] + s * 5 * c[5]))));
    *second = rate * rate * (2 * c[2] + s * (6 * c[3] + s * (12 * c[4] + s * 20 * c[5])));
}

/* The position and rotation vector, the twist and the acceleration of the pose: 6 numbers each. */
void mnp_spline_pose(const mnp_spline *spline, int32_t knot, double s, double *values,
                     double *twist, double *acceleration);

/* The orientation at the rotation vector `turn` from a knot's. */
void mnp_knot_orientation(const mnp_knot *knot, const double *turn, double *quaternion);

/* Finds the steps and the stops from the knots' values and quaternions, and gives each quaternion
 * the sign that continues the one before. */
void mnp_spline_connect(mnp_spline *spline);

/* Finds the polynomials of a connected spline for the knots' durations. */
void mnp_spline_fit(mnp_spline *spline);

/* Gives a connected spline durations in good proportion to each other. */
void mnp_spline_balance(mnp_spline *spline);

/* The factor on all durations at which a fitted spline just keeps its limits. */
double mnp_spline_time_scale(mnp_spline *spline);

#endif
