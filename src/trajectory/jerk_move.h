/* One coordinate's move between two states within the rate limits: which durations it can have, and
 * a curve for one of them. Units are those of jerk_curve.h; docs/theory/online-trajectories.md has
 * the derivations. */
#ifndef MNP_TRAJECTORY_JERK_MOVE_H
#define MNP_TRAJECTORY_JERK_MOVE_H

#include "trajectory/jerk_curve.h"

typedef struct {
    mnp_jerk_state from, to; /* from.position is 0 */
    mnp_rate_limits limits;
    bool any_position;     /* to.position is free */
    double position_noise; /* the rounding error of to.position */
} mnp_jerk_move;

/* Returns the least duration, not below `time`, that the move can have, and writes a blend of that
 * duration. It starts at `from` exactly, and ends at `to` within rounding errors. */
double mnp_move_fit(const mnp_jerk_move *move, double time, mnp_jerk_blend *blend);

/* For accelerations of one sign at both ends: the longest duration in which that sign is kept. */
double mnp_move_deadline(const mnp_jerk_move *move);

/* A rough value of the least duration. */
double mnp_move_estimate(const mnp_jerk_move *move);

#endif
