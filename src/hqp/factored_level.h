/* What the solver keeps for one level of the problem. */
#ifndef MNP_HQP_FACTORED_LEVEL_H
#define MNP_HQP_FACTORED_LEVEL_H

#include "hqp/problem.h"
#include "math/weighted_inverse.h"

typedef struct {
    const mnp_hqp_level *level;
    bool is_equality;          /* it is level 0 */
    const mnp_basis *basis_in; /* Z: the null space of the levels above */
    mnp_basis basis_out;       /* and of this one too; for the last level only on request */
    mnp_inverse inverse;       /* of A Z, with its rank */
    const double *attenuation; /* from singular levels above, for each variable; NULL for none */
    double *attenuation_out;   /* the same for those below, if this one is singular */
    double blocked_fraction;   /* the attenuation for inequalities that block it; 1 for none */

    double *solution;    /* of the levels down to this one, from mnp_hqp_solve() */
    double *multipliers; /* one for each row, from mnp_hqp_multipliers() */
    double *residual;
    double shortfall; /* the fraction of its demand that the inequalities denied it */

    /* For the rank-change ramp. */
    int32_t last_rows, last_rank_deficit;
    double *last_value; /* A times the last solution */
} mnp_factored_level;

#endif
