/* Finds a base's pose from fixes of its position, without any guess of its yaw, by aligning the
 * odometry's track with them. */
#ifndef MNP_OBSERVER_TRACK_ALIGNMENT_H
#define MNP_OBSERVER_TRACK_ALIGNMENT_H

#include "observer/pose_fix.h"

typedef struct {
    double x[4], P[16]; /* x, y, cos yaw, sin yaw */
} mnp_track_alignment;

/* At the position of `fix`, with any yaw. */
void mnp_track_alignment_start(mnp_track_alignment *self, const mnp_pose_fix *fix);

/* Moves by `motion` (3), which is in the base's frame and has the covariance `Q` (3x3, diagonal).
 */
void mnp_track_alignment_predict(mnp_track_alignment *self, const double *motion, const double *Q);

/* Takes in a fix, unless no yaw brings the track within the `gate` of it. */
bool mnp_track_alignment_correct(mnp_track_alignment *self, const mnp_pose_fix *fix, double gate);

/* In rad²; near 1 until the base has moved further than the fixes scatter. */
double mnp_track_alignment_yaw_variance(const mnp_track_alignment *self);

/* Whether `yaw` is beyond the `gate`. */
bool mnp_track_alignment_excludes(const mnp_track_alignment *self, double yaw, double gate);

/* The pose, with the yaw that fits best. */
mnp_gaussian_pose mnp_track_alignment_pose(const mnp_track_alignment *self);

/* Replaces the position of `pose`, and leaves its yaw. */
void mnp_track_alignment_place(const mnp_track_alignment *self, mnp_gaussian_pose *pose);

#endif
