/* A point's motion in space from any state to any other, within limits on the lengths of its
 * velocity, acceleration and jerk. It is time-optimal where all vectors are parallel. */
#ifndef MNP_TRAJECTORY_VECTOR_PROFILE_H
#define MNP_TRAJECTORY_VECTOR_PROFILE_H

#include "trajectory/limit_box.h"

/* How it gets from the start into its box, and from there to the target. */
typedef struct {
    mnp_vector_braking lead_in;
    mnp_vector_braking lead_out; /* from the target, backwards in time */
    mnp_limit_box box;
    mnp_jerk_problem coordinates[3];
    bool any_position;
    bool is_outside; /* the start is past a limit, or bound to pass one */
    double least_time;
} mnp_vector_route;

typedef struct {
    mnp_vector_route route;
    mnp_jerk_profile profiles[3];
    double middle_time, duration;
    double shift[3]; /* of the lead-out, where the target's position plays no part */
} mnp_vector_profile;

/* Scales a target's rates to what the limits allow, and tells whether it had to. */
bool mnp_vector_limit_target(const mnp_vector_limits *limits, mnp_vector_state *target);

/* Takes the fastest of a few routes. One goes through the box of the `last` plan, which holds all
 * of that plan's states. */
void mnp_vector_profile_begin(mnp_vector_profile *profile, const mnp_vector_problem *problem,
                              const mnp_limit_box *last);

/* Gives it the least duration that it can have, not below `time`. */
manip_status mnp_vector_profile_fit(mnp_vector_profile *profile, double time);

/* At a `time` from zero to its duration. */
mnp_vector_state mnp_vector_profile_sample(const mnp_vector_profile *profile, double time);

#endif
