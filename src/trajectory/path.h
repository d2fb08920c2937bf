/* Paths: splines q(s) over distance, with continuous q′ and q″ from each stop to the next.
 *
 * A knot's `duration` is the length of its piece, zero for a pause, and its `time` is s, which
 * starts anew at each stop. */
#ifndef MNP_TRAJECTORY_PATH_H
#define MNP_TRAJECTORY_PATH_H

#include "trajectory/spline.h"

/* How a path leaves its first knot. */
typedef struct {
    const double *tangent; /* q′, or NULL to leave it free */
    const double *bend;    /* with a tangent: q″, or NULL */
} mnp_departure;

/* Gives a connected spline the lengths of its chords. */
void mnp_path_measure(mnp_spline *spline);

/* Makes a connected spline the path through its knots. It may add stops. */
void mnp_path_interpolate(mnp_spline *spline, mnp_departure departure);

/* The workspace for fitting a cubic B-spline of up to `capacity` spans. */
typedef struct {
    double tolerance;
    int32_t capacity, size; /* the size of a point; an orientation takes four numbers */
    double *breaks, *errors, *band, *controls;
    double *target, *fitted, *lower, *upper;
} mnp_smoother;

/* The knots that a smoothed path through so many waypoints may take. */
int32_t mnp_smoother_capacity(int32_t waypoints);

void mnp_smoother_allocate(mnp_smoother *smoother, const mnp_spline *spline, int32_t capacity,
                           mnp_arena *arena);

/* Makes a path within the tolerance of the polyline through the connected `waypoints`, which get
 * their places on it as `time` and `stop`. False if that takes too many knots. */
bool mnp_path_smooth(mnp_smoother *smoother, mnp_spline *waypoints, mnp_departure departure,
                     mnp_spline *path);

/* Moves connected waypoints with durations, each within the tolerance, onto a smooth motion. */
void mnp_smooth_in_time(mnp_smoother *smoother, mnp_spline *waypoints);

#endif
