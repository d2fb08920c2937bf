/* A level's step ignores how its path curves, and its solve how the limits' rows will move. With a
 * large residual, near a singularity or beside a limit, the loop's gain can then be many times the
 * nominal one. So a robot that swings there is detuned, and a solution that chatters is smoothed.
 * See docs/theory/approach.md. */
#ifndef MNP_CONTROLLER_RINGING_H
#define MNP_CONTROLLER_RINGING_H

#include "controller/context.h"

/* Of one coordinate's velocity. */
typedef struct {
    double extreme;   /* since it last turned round */
    double start;     /* its value at that turn */
    double unplanned; /* the part of its change since then that the plans did not ask for */
    double reversals; /* of late */
    bool rises;
    bool met_limit; /* or a singularity, since it last turned round */
} mnp_swing;

/* Of one coordinate's motion. */
typedef struct {
    double value, change; /* in the last step */
    int32_t alternations; /* of that change's sign, in a row */
} mnp_chatter;

typedef struct {
    mnp_swing *swings;     /* nv */
    mnp_chatter *chatters; /* nv */
    double detuning;       /* 1 for none */
    double hold;           /* s until that falls again */
    double pushed;         /* s for which the swings count as the surroundings' doing */
    double smoothing;      /* from 0 to 1 */
} mnp_ringing;

void mnp_ringing_allocate(mnp_ringing *self, int32_t nv, mnp_arena *arena);

/* The factor by which the approach is slowed at this step, from 1 up. */
static inline double mnp_detuning(const mnp_ringing *self, const mnp_control_context *context) {
    return context->follows ? self->detuning : 1;
}

/* The fraction of the way from the last solution to its own that this step goes. */
static inline double mnp_unsmoothed_fraction(const mnp_ringing *self,
                                             const mnp_control_context *context) {
    if (!context->follows)
        return 1;
    double period = context->options.period;
    double lag = mnp_lesser(MNP_SMOOTHING_PERIODS * period, MNP_MAX_SMOOTHING_LAG);
    return 1 - self->smoothing * lag / (lag + period);
}

/* What a good step has found. */
typedef struct {
    manip_status flags;
    mnp_derivative derivative;
    const double *motion; /* nv, of that derivative: the one from which the command comes */
    const double *drift;  /* nv: by how much the measured acceleration exceeds the plan */
    bool feels_force;     /* a force row measures a wrench */
} mnp_ringing_evidence;

void mnp_ringing_commit(mnp_ringing *self, const mnp_control_context *context,
                        const mnp_ringing_evidence *step);

#endif
