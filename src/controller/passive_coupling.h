/* On a robot without torque drives, the passive coordinates move with the servos: by its loops, or
 * as its momentum is kept. The rows of level 0 say how. */
#ifndef MNP_CONTROLLER_PASSIVE_COUPLING_H
#define MNP_CONTROLLER_PASSIVE_COUPLING_H

#include "controller/context.h"

typedef struct {
    const mnp_matrix *rows; /* A; NULL while there is no coupling */
    mnp_matrix inverse; /* (Apᵀ Ap)⁻¹ of its passive columns, and the identity for the others */
    double *driven, *pull; /* nv each */
} mnp_passive_coupling;

void mnp_passive_coupling_allocate(mnp_passive_coupling *self, const mnp_control_context *context,
                                   mnp_arena *arena);

/* From the `rows` of the last step. */
void mnp_passive_coupling_update(mnp_passive_coupling *self, const mnp_control_context *context,
                                 const mnp_matrix *rows);

/* Gives the passive entries of `change` (nv) the values for which A change is least. */
void mnp_passive_coupling_apply(mnp_passive_coupling *self, const mnp_control_context *context,
                                double *change);

#endif
