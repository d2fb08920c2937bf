/* The prior: what is known of the parameters before any log.
 *
 * They are p = p0 + S x, with the model's own values p0 and x of unit variance. S is block
 * diagonal: one block for each body and for each parameter of a joint, and zero for what is
 * held. */
#ifndef MNP_IDENTIFICATION_PRIOR_H
#define MNP_IDENTIFICATION_PRIOR_H

#include "identification/identifier.h"

/* A block is physically consistent if its matrix, `center` + unpack(x), is positive definite. */
typedef struct {
    int32_t first, size; /* its parameters */
    int order;           /* of that matrix: 4, 1, or 0 if any value will do */
    mnp_square center;
    double spread[MNP_BODY_PARAMETERS][MNP_BODY_PARAMETERS]; /* its part of S */
} mnp_prior_block;

typedef struct {
    int32_t count, block_count;
    const double *values; /* p0 */
    mnp_prior_block *blocks;
} mnp_prior;

mnp_prior mnp_prior_allocate(mnp_arena *arena, const manip_regressor *regressor);

/* Fills in the blocks. The identifier's factors must be flushed. */
void mnp_prior_choose(mnp_prior *prior, const manip_identifier *identifier);

/* p = p0 + S x */
void mnp_prior_parameters(const mnp_prior *prior, const double *x, double *parameters);

/* `row` (count) becomes row S: from factors of p to factors of x. */
void mnp_prior_whiten(const mnp_prior *prior, double *row);

#endif
