/* The layout of a trajectory, for this folder alone. */
#ifndef MNP_TRAJECTORY_TRAJECTORY_H
#define MNP_TRAJECTORY_TRAJECTORY_H

#include "trajectory/path.h"
#include "trajectory/path_timing.h"

#include <manip/trajectory.h>

/* A spline in time, or a path and its time law. */
typedef struct {
    mnp_spline spline;
    mnp_time_law law;
    int32_t count; /* of waypoints; 0 before the first plan */
    double *times; /* at which they are passed */
} mnp_plan;

struct manip_trajectory {
    int32_t capacity, point_size, intervals;
    bool of_poses, has_jerk;
    mnp_channel *channels;
    mnp_plan plan, draft; /* they are swapped when a draft succeeds */
    mnp_path_timer timer;

    /* With a tolerance, the path has other knots than the waypoints. */
    mnp_smoother smoother;
    mnp_spline polyline;

    /* For time-optimal plans. */
    manip_model *model;
    manip_state *unloaded;
    double *tangent, *bend;

    void *memory;
};

static inline int32_t mnp_first_joint(const mnp_spline *spline) {
    return spline->has_pose ? MNP_POSE_CHANNELS : 0;
}

/* Checks waypoints and their durations, which may be NULL, and makes them a connected spline. */
manip_status mnp_read_waypoints(const manip_trajectory *self, const double *waypoints,
                                int32_t count, const double *durations, mnp_spline *spline);

/* Makes the draft's path from waypoints that have been read once. Returns the spline whose knots
 * are the waypoints' places on it, or NULL if no path within the tolerance departs so. */
const mnp_spline *mnp_draft_path(manip_trajectory *self, const double *waypoints, int32_t count,
                                 mnp_departure departure);

/* Makes the draft the plan, unless its numbers are out of range. */
manip_status mnp_accept_draft(manip_trajectory *self, const mnp_spline *waypoints);

/* Right after a plan has succeeded: brings back the one before. */
static inline void mnp_withdraw_plan(manip_trajectory *self) {
    const mnp_plan withdrawn = self->plan;
    self->plan = self->draft;
    self->draft = withdrawn;
}

#endif
