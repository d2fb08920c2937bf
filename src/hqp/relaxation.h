/* Inequalities that contradict each other: the point that comes nearest to keeping them. */
#ifndef MNP_HQP_RELAXATION_H
#define MNP_HQP_RELAXATION_H

#include "hqp/problem.h"
#include "math/qp.h"

/* The QP's unknowns are x and then the slack variables. */
typedef struct {
    mnp_matrix rows, directions;
    double *unknowns;
} mnp_relaxation;

/* For up to `rows` rows of C. */
mnp_relaxation mnp_relaxation_allocate(mnp_arena *arena, int32_t variables, int32_t rows,
                                       int32_t slack_count);

/* Moves x within `basis` so that only the least firm rows that must yield do, and by little.
 * Returns the new point, or x's own values if the rows that never yield contradict each other.
 * `qp` has room for all unknowns and inequalities. */
const double *mnp_relax(mnp_relaxation *relaxation, mnp_qp *qp, const mnp_hqp_problem *problem,
                        const mnp_basis *basis, const double *x);

#endif
