/* The dynamics at a fixed sample of configurations. */
#ifndef MNP_CONTROLLER_INERTIA_SAMPLING_H
#define MNP_CONTROLLER_INERTIA_SAMPLING_H

#include "controller/context.h"

typedef struct {
    manip_state *state;
    double *q;
} mnp_inertia_sampler;

/* Puts the sampler's state at one of the configurations, with a floating base upright. NULL if the
 * state refuses it. */
const mnp_matrix *mnp_sample_mass_matrix(mnp_inertia_sampler *sampler,
                                         const mnp_control_context *context, int32_t index);

/* The `means` of the diagonal of M, and `bounds` with |Mij| ≤ bound_i bound_j. Both (nv) start as
 * zeros, and stay so for a model without inertias. */
void mnp_sample_inertias(mnp_inertia_sampler *sampler, const mnp_control_context *context,
                         double *means, double *bounds);

#endif
