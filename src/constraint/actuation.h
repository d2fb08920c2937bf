/* The actuation map T of a constrained robot.
 *
 * The rows of N span the motions that the constraints allow, in the coordinates' units D. Actuator
 * forces tau do the work of joint forces f if N D tau = N D f, and the constraints bear f − tau. Of
 * all such tau, T f has the least weighted norm. Nothing here allocates after set-up, or locks. */
#ifndef MNP_CONSTRAINT_ACTUATION_H
#define MNP_CONSTRAINT_ACTUATION_H

#include "math/row_space.h"
#include "model/model.h"

typedef struct {
    const mnp_kernels *k;
    int32_t nv;
    const double *units; /* D */
    double *strengths;   /* D / √weight where actuated, and 0 where passive */

    /* From the last factorization. */
    mnp_matrix N;
    mnp_row_space actuated;   /* the actuated columns of N */
    mnp_row_space weighted;   /* their basis, times the strengths */
    mnp_row_space unactuated; /* the allowed motions that move no actuator */

    /* Workspace. */
    mnp_matrix columns, motions, unit_forces;
    double *scaled_force, *work, *coordinates, *combination, *unbalanced;
} mnp_actuation;

/* `units` (nv) must outlive it. */
mnp_actuation mnp_actuation_allocate(mnp_arena *arena, const mnp_kernels *k, int32_t nv,
                                     const double *units);

/* Takes the actuators from the option `drives`, and their `weights` (nv; NULL for ones). */
manip_status mnp_actuation_choose(mnp_actuation *actuation, const manip_model *model,
                                  const int32_t *drives, const double *weights);

/* N has orthonormal rows, and must stay as it is while the functions below are used. A motion that
 * moves the actuators by less than `tolerance` counts as unactuated. */
manip_status mnp_actuation_factor(mnp_actuation *actuation, mnp_matrix N, double tolerance);

/* tau = T f, which may be in place. Returns the largest part of the work that no actuator does. */
double mnp_actuation_apply(mnp_actuation *actuation, const double *f, double *tau);

/* T itself (nv x nv); MANIP_ERROR_SINGULAR if an allowed motion is unactuated. */
manip_status mnp_actuation_matrix(mnp_actuation *actuation, mnp_matrix *T);

/* Orthonormal rows that span the unactuated motions, as velocities. */
const mnp_matrix *mnp_actuation_find_unactuated(mnp_actuation *actuation);

/* After that call: f becomes T times its part that does no work along those motions. */
void mnp_actuation_least_squares(mnp_actuation *actuation, double *f);

#endif
