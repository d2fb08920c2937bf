/* What a level remembers between steps. */
#include "controller/level.h"

#include "controller/tuning.h"

void mnp_level_begin(mnp_level *level, const mnp_control_context *context) {
    level->A->rows = 0;
    for (int d = 0; d < MNP_DERIVATIVES; d++)
        level->feedback[d] = (mnp_feedback){
            .terms = level->feedback[d].terms,
            .last_peak_speed = context->started ? level->feedback[d].last_peak_speed : 0,
            .damping_terms = level->feedback[d].damping_terms,
            .shaping = level->feedback[d].shaping,
            .plain_damping = level->feedback[d].plain_damping};
    if (context->passive_count > 0) /* or nothing reads them */
        mnp_zero(level->feedback[MNP_ACCELERATIONS].damping_terms, level->max_rows);
    level->hindrance.lag = context->started ? level->last_hindrance.lag : 0;
    level->hindrance.shortfall = context->follows ? level->last_hindrance.shortfall : 0;
    level->hindrance.blocked = context->follows ? level->last_hindrance.blocked : 0;
    level->found = (mnp_hindrance){0};
    level->settling.error = 0;
    level->exerts_force = level->is_stuck = level->settling.stalls = level->settling.waits = false;
}

/* A limit may let go in every other swing, so a hindrance is forgotten slowly, but in the end
 * wholly. */
static double remember(double old, double found, double period, double time) {
    if (found > old)
        return old + (found - old) * period / (period + MNP_HINDRANCE_RISE_TIME);
    return mnp_greater(old - (old + MNP_NEGLIGIBLE_HINDRANCE) * mnp_lesser(period / time, 1),
                       found);
}

/* Holding an error that a passive joint will not keep can pump that joint for ever. And a level
 * that stalls below another is near a singularity of the two, where its loop can ring at any error.
 */
static bool lets_go(const mnp_level *level, const mnp_level *above,
                    const mnp_control_context *context) {
    const bool above_lets_go = above && above->lets_go;
    if (context->is_underactuated)
        return level->settling.starts || above_lets_go;
    const bool is_below_task = above_lets_go || (above && above->A->rows > 0);
    return level->settling.starts && is_below_task && !level->exerts_force;
}

void mnp_level_commit(mnp_level *level, const mnp_level *above, bool above_settles,
                      const mnp_control_context *context) {
    double period = context->options.period;
    const mnp_hindrance *old = &level->hindrance;
    level->last_hindrance = (mnp_hindrance){
        remember(old->lag, level->found.lag, period, MNP_LAG_MEMORY),
        remember(old->shortfall, level->found.shortfall, period, MNP_SHORTFALL_MEMORY),
        remember(old->blocked, level->found.blocked, period, MNP_BLOCKED_MEMORY)};
    for (int d = 0; d < MNP_DERIVATIVES; d++)
        level->feedback[d].last_peak_speed = level->feedback[d].peak_speed;
    level->stuck = level->is_stuck && context->started ? level->stuck + period : 0;
    mnp_settling_commit(&level->settling, context, above_settles);
    level->lets_go = mnp_level_lets_go(level, context) || lets_go(level, above, context);
}
