/* Least squares over the physically consistent parameters. */
#ifndef MNP_IDENTIFICATION_PHYSICAL_CONSISTENCY_H
#define MNP_IDENTIFICATION_PHYSICAL_CONSISTENCY_H

#include "identification/prior.h"

typedef struct {
    mnp_incremental_qr newton;
    double *residual, *step, *change, *trial, *row;
} mnp_barrier;

mnp_barrier mnp_barrier_allocate(mnp_arena *arena, int32_t count);

/* `x` minimises ‖R (x, −1)‖ for the flushed `problem`. If the prior's blocks are not all consistent
 * there, it becomes the best x at which they are, and the result is true. */
bool mnp_make_physical(mnp_barrier *barrier, const mnp_prior *prior,
                       const mnp_incremental_qr *problem, double *x);

#endif
