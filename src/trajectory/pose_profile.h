/* A pose's jerk-limited motion from any state to any other. Its origin and its orientation arrive
 * together. */
#ifndef MNP_TRAJECTORY_POSE_PROFILE_H
#define MNP_TRAJECTORY_POSE_PROFILE_H

#include "kernel/spatial.h"
#include "trajectory/vector_profile.h"

/* The rates are along the parent's axes, linear part first. */
typedef struct {
    mnp_pose pose;
    double twist[6], acceleration[6];
} mnp_pose_state;

typedef struct {
    mnp_pose_state start, target;
    mnp_vector_limits limits[2]; /* linear and angular */
    bool any_pose;               /* a velocity target */
} mnp_pose_problem;

typedef struct {
    mnp_vector_profile parts[2];
    mnp_vector_braking run_up;     /* of the orientation: from the target, backwards in time */
    mnp_vector_braking sequels[2]; /* from the target */
    mnp_pose_state start, end;
    double origin[9]; /* R₀ */
    double duration;
    bool any_pose;
} mnp_pose_profile;

/* Returns the flags of manip_online_trajectory_plan(). `last` is the plan before, or one of zeros,
 * and may be `profile`. A failure leaves `profile` useless. */
manip_status mnp_pose_profile_plan(mnp_pose_profile *profile, const mnp_pose_problem *problem,
                                   const mnp_pose_profile *last);

/* At any `time`: the start before zero. After the end the acceleration falls to zero. */
mnp_pose_state mnp_pose_profile_sample(const mnp_pose_profile *profile, double time);

#endif
