/* What set-up takes from the dynamics at a fixed sample of configurations. */
#ifndef MNP_CONTROLLER_INERTIA_SAMPLING_H
#define MNP_CONTROLLER_INERTIA_SAMPLING_H

#include "controller/context.h"

/* nv each. The first two start as zeros, and stay so for a model without inertias. */
typedef struct {
    double *means;   /* of the diagonal of M */
    double *bounds;  /* |Mij| ≤ bound_i bound_j */
    double *braking; /* a deceleration that the model's effort limits allow all joints at once */
} mnp_inertia_statistics;

/* Allocates. */
manip_status mnp_sample_inertias(const mnp_control_context *context,
                                 mnp_inertia_statistics statistics, manip_error *error);

#endif
