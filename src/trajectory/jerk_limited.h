/* Time-optimal, jerk-limited motion of several coordinates that arrive together. Nothing here
 * allocates or checks its input. jerk_profile.h has the structs, and mnp_jerk_sample(). */
#ifndef MNP_TRAJECTORY_JERK_LIMITED_H
#define MNP_TRAJECTORY_JERK_LIMITED_H

#include "trajectory/jerk_profile.h"

typedef struct {
    bool any_position;   /* a velocity target: the targets' positions play no part */
    bool straight;       /* keep a straight line even if that takes longer */
    double min_duration; /* s */
} mnp_jerk_request;

/* Plans `count` coordinates, at least one, into `profiles`. Returns the flags of
 * manip_online_trajectory_plan(). MANIP_ERROR_NOT_CONVERGED guards the bounds on its loops, and
 * leaves `profiles` useless; no input is known to give it. */
manip_status mnp_jerk_plan(const mnp_jerk_problem *problems, int32_t count,
                           const mnp_jerk_request *request, mnp_jerk_profile *profiles,
                           double *duration);

/* The least duration, not below request->min_duration, of one coordinate alone. With a moving
 * target some longer ones may be impossible. */
double mnp_jerk_least_time(const mnp_jerk_problem *problem, const mnp_jerk_request *request);

#endif
