/* A file has no rotors and knows no payload, and at a wrist those can be most of the inertia. An
 * observer swings once a joint has five times the inertia of its model. So it learns what each
 * lacks. See docs/theory/hardware.md. */
#ifndef MNP_CONTROLLER_MISSING_INERTIA_H
#define MNP_CONTROLLER_MISSING_INERTIA_H

#include "controller/context.h"

enum { MNP_OBSERVER_POLES = 3 };

/* Of one joint. */
typedef struct {
    double inputs[MNP_OBSERVER_POLES]; /* its planned acceleration, through each of the observer's
                                          poles */
    double acceleration;               /* the true one, as late as the observer sees it */
    double inertia;                    /* that it lacks */
    double evidence;                   /* ∫ jerk² of late */
} mnp_inertia_fit;

/* What the observer found for that joint in one step. */
typedef struct {
    double pole;          /* z */
    double input, offset; /* whose sum is its acceleration */
    double force_change;  /* of the disturbance */
} mnp_inertia_sample;

/* Updates the context's `added_inertias`, and gives the force that the disturbance gains by that.
 */
double mnp_missing_inertia_learn(mnp_inertia_fit *fit, const mnp_control_context *context,
                                 int32_t i, const mnp_inertia_sample *sample);

#endif
