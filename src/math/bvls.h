/* Bounded-variable least squares: an x with the least ‖A x − b‖ in lower ≤ x ≤ upper. Unlike the QP
 * solver it needs no regularization where A has a null space. It does not allocate or lock. */
#ifndef MNP_MATH_BVLS_H
#define MNP_MATH_BVLS_H

#include "math/row_space.h"

#include <manip/status.h>

typedef struct {
    mnp_matrix At; /* a row for each variable */
    const double *b, *lower, *upper;
    double tolerance; /* a column of A that is so near to the span of others depends on them */
} mnp_bvls_problem;

typedef struct {
    bool *pinned; /* of the last solve: every solution has this variable at the same bound */

    /* Workspace. */
    bool *is_free;
    int32_t *free_variables;
    mnp_matrix free_columns;
    mnp_row_space span;
    double *residual, *step, *in_span, *off_span;
} mnp_bvls;

mnp_bvls mnp_bvls_allocate(mnp_arena *arena, const mnp_kernels *k, int32_t rows, int32_t variables);

/* Moves x, which may start anywhere, to a solution. After MANIP_ERROR_NOT_CONVERGED it is only
 * within the bounds. */
manip_status mnp_bvls_solve(mnp_bvls *bvls, const mnp_bvls_problem *problem, double *x);

#endif
