/* One coordinate's jerk-limited motion, from any start to any target, and on after it. */
#ifndef MNP_TRAJECTORY_JERK_PROFILE_H
#define MNP_TRAJECTORY_JERK_PROFILE_H

#include "trajectory/jerk_move.h"

/* In the caller's units. Any may be infinite, but not both acceleration and jerk. */
typedef struct {
    double velocity, acceleration, jerk; /* at least MNP_SMALLEST */
    double lower, upper;
} mnp_jerk_limits;

typedef struct {
    mnp_jerk_state start, target; /* sane numbers */
    mnp_jerk_limits limits;
} mnp_jerk_problem;

/* A plain value, which may be copied. It runs through lead_in, middle, lead_out and sequel.
 *
 * The middle and the lead-out run backwards in time from the target. Their rounding errors thus
 * vanish toward the end, and a sample is always a state from which the target can be met in time.
 */
typedef struct {
    mnp_jerk_state start, target; /* the caller's units; the target as it is reached */
    double duration;              /* until the target */
    manip_status flags;
    mnp_interval room;  /* the position limits, widened where the start forces it */
    double unit, scale; /* the jerk limit, by which all below is divided, and its inverse */
    mnp_rate_limits limits;

    /* While it is planned: */
    mnp_jerk_move move; /* the middle's */
    double deadline;    /* up to this duration the start needs no braking */
    int32_t detours;    /* how many were taken for the position limits */
    bool alone;         /* it keeps its own duration */

    mnp_jerk_curve lead_in;  /* from the start; braking, if any */
    mnp_jerk_curve lead_out; /* from the target */
    mnp_jerk_blend middle;   /* from the end of lead_out */
    mnp_jerk_curve sequel;   /* from the target */
} mnp_jerk_profile;

/* Starts to plan. With `any_position`, the target's position plays no part. */
void mnp_profile_begin(mnp_jerk_profile *profile, const mnp_jerk_problem *problem,
                       bool any_position);

/* Gives it the least duration that it can have, not below `time`, and returns that. */
double mnp_profile_fit(mnp_jerk_profile *profile, double time);

/* In place of a fit, for a middle that the caller has written. */
void mnp_profile_adopt(mnp_jerk_profile *profile, double duration);

/* Whether the fitted motion, and a stop after it, keep the position limits. */
bool mnp_profile_is_inside(const mnp_jerk_profile *profile);

/* For a position target: takes a more careful way, to be fitted anew. False if none is left. */
bool mnp_profile_detour(mnp_jerk_profile *profile);

/* For a velocity target: takes its own time, or else comes to rest at the limit. */
void mnp_profile_go_alone(mnp_jerk_profile *profile);

/* Plans what follows the target. */
void mnp_profile_finish(mnp_jerk_profile *profile);

/* The state at any `time`: the start before 0, and the target at the duration. */
mnp_jerk_state mnp_jerk_sample(const mnp_jerk_profile *profile, double time);

#endif
