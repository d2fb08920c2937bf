/* How other solvers use a constraint set. Nothing here but the first call allocates or locks. */
#ifndef MNP_CONSTRAINT_CONSTRAINT_H
#define MNP_CONSTRAINT_CONSTRAINT_H

#include "math/dense.h"

#include <manip/constraint.h>

/* A solver's own handle on the constraints of `set`, which must be made from `model`. It has its
 * own workspace, serves every public call, keeps its number of rows for life, and is released with
 * manip_constraint_set_free(). */
manip_status mnp_constraint_set_share(const manip_constraint_set *set, const manip_model *model,
                                      manip_constraint_set **own, manip_error *error);

/* A v = 0 and A a + bias = 0, with the position error, whose rate is A v. It leads into the handle
 * and holds until the next call on it. */
typedef struct {
    mnp_matrix A; /* A.rows x nv */
    double *bias, *error;
} mnp_constraint_rows;

/* All m rows in their own units; those switched off are zero. The state has been checked. */
manip_status mnp_constraint_evaluate(manip_constraint_set *own, manip_state *state,
                                     mnp_constraint_rows *rows);

/* Rows that say the same but are independent and well conditioned: as many as the rank. */
manip_status mnp_constraint_independent(manip_constraint_set *own, manip_state *state,
                                        mnp_constraint_rows *rows);

/* After that call: those rows in the coordinates' units, mnp_constraint_units() (nv), where they
 * are orthonormal. They hold until the next call on the handle. */
const mnp_matrix *mnp_constraint_basis(const manip_constraint_set *own);
const double *mnp_constraint_units(const manip_constraint_set *own);

/* Forward dynamics in which the coordinates that `held` marks (nv booleans; NULL for none) have a
 * known acceleration. `given` holds that acceleration or else the force; `multipliers` may be NULL.
 * The held coordinates' forces are those of inverse dynamics less Aᵀ λ. */
manip_status mnp_constrained_hybrid_dynamics(manip_constraint_set *own, manip_state *state,
                                             const int32_t *held, const double *given, double *a,
                                             double *multipliers);

/* The actuation map T (nv x nv) of constraint/actuation.h. The rows of passive coordinates are
 * zero, and v = Tᵀ v. `drives` and `weights` are as in inverse dynamics. MANIP_ERROR_SINGULAR if
 * the actuators leave a motion free. */
manip_status mnp_constraint_actuation(manip_constraint_set *own, manip_state *state,
                                      const int32_t *drives, const double *weights, mnp_matrix *T);

/* `forces` (nv) become T times their part that the actuators can balance. */
manip_status mnp_constraint_to_actuators(manip_constraint_set *own, manip_state *state,
                                         const int32_t *drives, double *forces);

#endif
