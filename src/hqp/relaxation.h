/* Inequalities that contradict each other: the point that comes nearest to keeping them. */
#ifndef MNP_HQP_RELAXATION_H
#define MNP_HQP_RELAXATION_H

#include "hqp/problem.h"
#include "math/qp.h"

/* The QP's unknowns are x, y, and then as many slack variables as x has entries. */
typedef struct {
    mnp_matrix rows, directions;
    mnp_matrix hessian, cholesky, slack_directions; /* of the slack metric */
    double *unknowns, *start, *lower, *upper;
} mnp_relaxation;

/* For up to `rows` rows of C. */
mnp_relaxation mnp_relaxation_allocate(mnp_arena *arena, int32_t variables, int32_t auxiliary,
                                       int32_t rows);

/* Moves x within `basis`, and y, so that only the least firm rows that must yield do, and by
 * little. Their bounds widen to take the new x in. If the rows that never yield contradict each
 * other, x stays. `qp` has room for all unknowns and inequalities. */
void mnp_relax(mnp_relaxation *relaxation, mnp_qp *qp, const mnp_hqp_problem *problem,
               const mnp_basis *basis, double *x);

#endif
