/* The positions of continuous joints and of a base's yaw, for readings that wrap at a full turn. */
#ifndef MNP_CONTROLLER_UNWRAPPING_H
#define MNP_CONTROLLER_UNWRAPPING_H

#include "controller/context.h"

/* nq each. */
typedef struct {
    double *q, *offsets;           /* at this step: the unwrapped positions, less the readings */
    double *last_q, *last_offsets; /* of the last good step */
    int32_t *entries, count;       /* in q, that can wrap */
} mnp_unwrapping;

void mnp_unwrapping_allocate(mnp_unwrapping *self, int32_t nv, mnp_arena *arena);
void mnp_unwrapping_set_up(mnp_unwrapping *self, const mnp_control_context *context);

/* The positions (nq) for the `readings`. The first step takes them as they are, or for a position
 * drive in the turn of the `applied` command (nv; may be NULL). */
const double *mnp_unwrap(mnp_unwrapping *self, const mnp_control_context *context,
                         const double *readings, const double *applied);

void mnp_unwrapping_commit(mnp_unwrapping *self);

#endif
