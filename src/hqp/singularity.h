/* All treatment of a level that loses rank: its own damping, and the attenuation and the
 * rank-change ramp of the levels below. See docs/theory/singularities.md. */
#ifndef MNP_HQP_SINGULARITY_H
#define MNP_HQP_SINGULARITY_H

#include "hqp/factored_level.h"

/* The damping with which a level is factored. */
mnp_damping mnp_level_damping(const mnp_hqp_settings *settings, const mnp_factored_level *factored);

/* The attenuation of the levels below one that has been factored; NULL for none. */
const double *mnp_attenuation_below(const mnp_hqp_problem *problem, mnp_factored_level *factored);

/* x becomes t + attenuation (x − t) entry by entry, where t = scale · target (NULL for zero). */
void mnp_attenuate(const double *attenuation, const double *target, double scale, int32_t count,
                   double *x);

/* How many directions a factored level has lost. */
int32_t mnp_rank_deficit(const mnp_factored_level *factored);

/* When a level loses rank, the null space below it gains a direction at once. The levels there
 * take it up gradually, from the last solution. */
typedef struct {
    int32_t level;   /* that lost rank */
    double fraction; /* of their own right-hand sides that those below follow; 1 when done */
} mnp_rank_ramp;

/* The ramp that follows `last`, with `levels` (one for each of the problem's) newly factored. */
mnp_rank_ramp mnp_rank_ramp_next(const mnp_hqp_problem *problem, const mnp_factored_level *levels,
                                 mnp_rank_ramp last);

/* Blends the right-hand sides below the ramp's level, and the reference, with what the last
 * solution `last_x` gives. `weighted_last_x` is scratch. */
void mnp_rank_ramp_apply(const mnp_hqp_problem *problem, mnp_factored_level *levels,
                         mnp_rank_ramp ramp, const double *last_x, double *weighted_last_x);

/* Keeps the present ranks for the next mnp_rank_ramp_next(). */
void mnp_rank_ramp_remember(const mnp_hqp_problem *problem, mnp_factored_level *levels);

#endif
