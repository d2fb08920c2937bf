/* A time law s(t) along a path, in terms of x = ṡ² and u = s̈ = x′ / 2 on a grid. */
#ifndef MNP_TRAJECTORY_TIME_LAW_H
#define MNP_TRAJECTORY_TIME_LAW_H

#include "trajectory/spline.h"

typedef enum {
    MNP_MOVING,   /* u is linear in s */
    MNP_LEAVING,  /* from rest, with u linear in time */
    MNP_ARRIVING, /* to rest, likewise */
    MNP_PAUSING   /* between repeated waypoints, and after the last */
} mnp_interval_kind;

typedef struct {
    double s, length;
    int32_t piece; /* of the path, in which it starts */
    uint8_t kind;
    bool stop; /* whether it starts at one */
} mnp_interval;

/* The start of an interval. */
typedef struct {
    mnp_interval interval;
    double time, x, u, u_end;
} mnp_law_node;

typedef struct {
    int32_t count;       /* of intervals; 0 if the spline's parameter is time itself */
    mnp_law_node *nodes; /* count + 1 */
} mnp_time_law;

/* The motion at `distance` from a node. */
typedef struct {
    double distance, speed, u, jerk;
} mnp_path_motion;

/* Divides all speeds by `time_scale`, and finds the nodes' times. */
void mnp_law_set_times(mnp_time_law *law, double time_scale);

/* The last node at or before `time`, or the first. */
const mnp_law_node *mnp_law_find(const mnp_time_law *law, double time);

/* Both from a node, within its interval. */
mnp_path_motion mnp_law_at_time(const mnp_law_node *node, double time);
double mnp_law_time_to(const mnp_law_node *node, double distance);

/* For sampling an interval: its phase runs from 0 to 1, and the motion is smooth in it. */
mnp_path_motion mnp_law_at_phase(const mnp_law_node *node, double phase);
double mnp_law_phase(const mnp_law_node *node, double distance);

/* Writes when each knot of `waypoints`, which have their places on the law's path, is passed. */
void mnp_law_passing_times(const mnp_time_law *law, const mnp_spline *waypoints, double *times);

/* The piece in which the interval before `next` ends. */
static inline int32_t mnp_last_piece(const mnp_spline *path, const mnp_interval *interval,
                                     const mnp_interval *next) {
    const int32_t piece = next->piece - (next->s <= path->knots[next->piece].time);
    return piece > interval->piece ? piece : interval->piece;
}

/* How far along a piece the place at `distance` into an interval lies, from 0 to 1. */
static inline double mnp_piece_fraction(const mnp_knot *knot, const mnp_interval *interval,
                                        double distance) {
    const double fraction = (interval->s - knot->time + distance) / knot->duration;
    return fraction > 0 ? (fraction < 1 ? fraction : 1) : 0;
}

#endif
