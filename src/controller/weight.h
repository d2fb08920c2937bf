/* The choice of the weight W, the solver's metric. It is scaled so that a typical joint weighs 1.
 */
#ifndef MNP_CONTROLLER_WEIGHT_H
#define MNP_CONTROLLER_WEIGHT_H

#include "controller/context.h"
#include "hqp/metric.h"

typedef struct {
    int32_t kind; /* never MANIP_WEIGHT_DEFAULT */
    bool varies;  /* with the configuration */
    mnp_metric metric;
    mnp_basis lag_free;         /* of the motions of the coordinates that do not lag */
    double base_singular_value; /* typical of the base, where that of the joints is 1 */
    double *mean_inertias;      /* from inertia sampling */

    double scale;
    double *typical_diagonal; /* of W, before it is scaled */
    double *added_inertias;   /* to the diagonal of M */
    double *floor;            /* of the metric */
    double floor_ramp;        /* from 0 to 1; W includes its square times the floor */

    /* Workspace. */
    mnp_matrix given_inverse, given_factor;
    double *block_scales, *pivot_tolerances, *block_motion, *mass_rate_product;
} mnp_weight;

void mnp_weight_allocate(mnp_weight *weight, const mnp_control_context *context, mnp_arena *arena);

/* For a weight that has its `mean_inertias`. */
manip_status mnp_weight_set_up(mnp_weight *weight, const mnp_control_context *context,
                               manip_error *error);

/* Brings a weight that varies up to date. */
manip_status mnp_weight_update(mnp_weight *weight, const mnp_control_context *context);

/* After a good step. */
void mnp_weight_commit(mnp_weight *weight, const mnp_control_context *context, bool needs_floor);

/* sum += Ẇ y, for a weight that varies. */
void mnp_weight_add_rate(mnp_weight *weight, const mnp_control_context *context, const double *y,
                         double *sum);

#endif
