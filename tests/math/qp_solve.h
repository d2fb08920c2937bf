/* A QP in its textbook form, on the library's solver. tests/crosscheck/check_qp.py uses it too. */
#ifndef TEST_MATH_QP_SOLVE_H
#define TEST_MATH_QP_SOLVE_H

#include "math/qp.h"

/* Minimises ½ xᵀ H x + gᵀ x for a positive definite H. With H = Uᵀ U and B = U⁻ᵀ, the unconstrained
 * solution is −Bᵀ B g. U and B are scratch of H's size, and a failure leaves x as it was. */
static inline manip_status qp_solve(mnp_qp *qp, const mnp_matrix *H, const double *g,
                                    const mnp_qp_constraints *constraints, mnp_matrix U,
                                    mnp_matrix B, double *x) {
    enum { MAX_VARIABLES = 64 };
    const mnp_kernels *k = mnp_kernels_choose();
    int32_t n = constraints->variables;
    double y[MAX_VARIABLES], solution[MAX_VARIABLES];
    mnp_matrix_copy(k, H, &U);
    if (n > MAX_VARIABLES || mnp_cholesky(k, &U, NULL) >= 0)
        return MANIP_ERROR_ARGUMENT;
    mnp_matrix_fill(&B, n, n, 1);
    mnp_solve_upper_transposed(k, &U, &B);
    for (int32_t i = 0; i < n; i++)
        y[i] = -mnp_dot(mnp_row(&B, i), g, n);
    mnp_apply_transposed(k, &B, y, solution);
    manip_status status = mnp_qp_project(qp, &B, constraints, solution);
    if (status >= 0)
        mnp_copy(solution, n, x);
    return status;
}

#endif
