/* A pose that moves with the odometry, and is drawn toward an estimate that jumps. */
#ifndef MNP_OBSERVER_SMOOTH_POSE_H
#define MNP_OBSERVER_SMOOTH_POSE_H

#include <manip/odometry.h>

typedef struct {
    double q[3];
    double correction[3]; /* what it adds to the odometry's velocity, in the world frame */
} mnp_smooth_pose;

/* Follows `twist` (3) for `elapsed` seconds, at the end of which the estimate is `estimate` (3).
 * Returns MANIP_LIMITED if a limit of the options held it back. */
manip_status mnp_smooth_pose_step(mnp_smooth_pose *self, const manip_base_filter_options *options,
                                  const double *twist, double elapsed, const double *estimate);

/* The rate `v` (3) of q. */
void mnp_smooth_pose_rate(const mnp_smooth_pose *self, const double *twist, double *v);

/* `estimate` (3) less q, with the yaw the short way round. */
void mnp_smooth_pose_error(const mnp_smooth_pose *self, const double *estimate, double *error);

#endif
