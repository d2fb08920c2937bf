/* Motion on a straight line: where all displacements and rates are parallel, one coordinate leads,
 * within the tightest of everyone's limits, and the others follow in proportion. */
#ifndef MNP_TRAJECTORY_JERK_LINE_H
#define MNP_TRAJECTORY_JERK_LINE_H

#include "trajectory/jerk_profile.h"

typedef struct {
    int32_t leader;
    int32_t vector;  /* which of the displacement and the rates gives the direction */
    bool is_fastest; /* one coordinate sets all limits, so no other way can be faster */
    mnp_jerk_profile profile;
} mnp_jerk_line;

/* Plans the line for profiles that are begun, to last at least `time`. False if there is none. */
bool mnp_line_plan(mnp_jerk_line *line, const mnp_jerk_problem *problems,
                   const mnp_jerk_profile *profiles, int32_t count, int32_t slowest, double time);

/* Fits the profiles to the line. False if that passes a position limit. */
bool mnp_line_follow(const mnp_jerk_line *line, mnp_jerk_profile *profiles, int32_t count);

#endif
