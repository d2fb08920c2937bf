/* The actuation map T of a constrained robot: T f are the actuator forces of least weighted norm
 * that do what the joint forces f do.
 *
 * The constraints bear the difference. With their orthonormal rows Q in the coordinates' units D,
 *
 *     D tau = D f − Qᵀ λ        tau = 0 where passive        min Σ weight tau²
 *
 * The passive coordinates fix a part of λ. The remainder are internal forces, which give the least
 * norm. Nothing here allocates after set-up, or locks. */
#ifndef MNP_CONSTRAINT_ACTUATION_H
#define MNP_CONSTRAINT_ACTUATION_H

#include "math/row_space.h"
#include "model/model.h"

typedef struct {
    const mnp_kernels *k;
    int32_t nv, passive_count;
    const double *units; /* D */
    double *costs;       /* √weight / D where actuated, and 0 where passive */
    int32_t *passive;    /* their coordinates */

    /* From the last factorization. */
    mnp_matrix Q;
    mnp_matrix passive_columns, internal_forces, weighted_forces, motions;
    mnp_row_space passive_space, weighted_space,
        unactuated_space; /* of the first, third and last */

    /* Workspace. */
    double *scaled, *passive_force, *multipliers, *borne, *weighted, *amounts;
    double *combination, *unbalanced;
    mnp_matrix unit_forces;
} mnp_actuation;

/* For up to `rows` constraints. `units` (nv) must outlive it. */
mnp_actuation mnp_actuation_allocate(mnp_arena *arena, const mnp_kernels *k, int32_t rows,
                                     int32_t nv, const double *units);

/* Takes the actuators from the option `drives`, and their `weights` (nv; NULL for ones). */
manip_status mnp_actuation_choose(mnp_actuation *self, const manip_model *model,
                                  const int32_t *drives, const double *weights);

/* Q must stay as it is while the functions below are used. A motion of unit length that moves the
 * actuators by less than `tolerance` counts as unactuated. */
manip_status mnp_actuation_factor(mnp_actuation *self, const mnp_matrix *Q, double tolerance);

/* tau = T f, which may be in place. Returns the largest scaled force that is left on a passive
 * coordinate. */
double mnp_actuation_apply(mnp_actuation *self, const double *f, double *tau);

/* T itself (nv x nv), given orthonormal rows N that complete Q. MANIP_ERROR_SINGULAR if the
 * constraints allow an unactuated motion. */
manip_status mnp_actuation_matrix(mnp_actuation *self, const mnp_matrix *N, mnp_matrix *T);

/* Orthonormal rows that span those motions, as velocities. */
const mnp_matrix *mnp_actuation_find_unactuated(mnp_actuation *self);

/* After that call: f becomes T times its part that does no work along those motions. */
void mnp_actuation_least_squares(mnp_actuation *self, double *f);

#endif
