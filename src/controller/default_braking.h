/* The deceleration that the present effort limits allow all joints at once, with the present loads,
 * anywhere in their ranges. It is the default of MANIP_LIMIT_BRAKING. Their rates allow a jerk in
 * the same way. */
#ifndef MNP_CONTROLLER_DEFAULT_BRAKING_H
#define MNP_CONTROLLER_DEFAULT_BRAKING_H

#include "controller/inertia_sampling.h"

typedef struct {
    mnp_inertia_sampler sampler;
    mnp_load_summary loads; /* with which it was last sampled */
    bool *is_given;         /* nv: the user has set that coordinate's braking */
    bool *follows_rates;    /* nv: it has an acceleration limit only while some rate is limited */

    const double *mean_inertias; /* nv */
    double *ratios;              /* nv: the joints' decelerations relative to each other */
    double *gravity, *inertial;  /* for each sample nv: |g|, and |M| times the ratios */
    bool *couples;               /* nv x nv: drive i helps to brake joint j */
} mnp_default_braking;

void mnp_default_braking_allocate(mnp_default_braking *self, int32_t nv, mnp_arena *arena);

/* For one that has its `sampler`. */
void mnp_default_braking_set_up(mnp_default_braking *self, mnp_control_context *context,
                                const double *mean_inertias);

/* After a limit has been set. */
void mnp_default_braking_follow_limit(mnp_default_braking *self, mnp_control_context *context,
                                      int32_t limit, int32_t coordinate);

/* Samples anew if the payloads or the gravity of the context's state have changed. */
void mnp_default_braking_follow_loads(mnp_default_braking *self, mnp_control_context *context);

#endif
