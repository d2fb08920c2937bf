/* Small dense quadratic programs, by the dual active-set method of Goldfarb and Idnani (1983).
 * Solving does not allocate or lock, and its iterations are bounded. See docs/theory/qp.md. */
#ifndef MNP_MATH_QP_H
#define MNP_MATH_QP_H

#include "math/dense.h"

#include <manip/status.h>

/* Constraints on their bounds: 1 + the index for a lower side, and its negative for an upper. */
typedef struct {
    int32_t count;
    int32_t *entries; /* room for one for each variable */
} mnp_active_set;

/* x_lower ≤ x ≤ x_upper and lower ≤ A x ≤ upper. A side may be infinite, and equal sides make an
 * equality. Rows may be zero, repeated or dependent, and of any scale. A constraint counts as met
 * when x is within `tolerance`, plus 1e-12 of its own largest entry, of the allowed side. The
 * bounds on x hold exactly. */
typedef struct {
    int32_t variables;
    const double *x_lower, *x_upper; /* both NULL for no bounds */
    mnp_matrix A;                    /* zero rows for none */
    const double *lower, *upper;
    double tolerance;
    int32_t unbounded; /* x and the rows of A have so many more entries after `variables` */
    /* A warm start, or NULL. Any guess gives the same solution, and a good one gives it sooner. */
    const mnp_active_set *guess;
} mnp_qp_constraints;

typedef struct {
    /* Results of the last solve. Constraint i is the bound on x_i, and `variables` + i is row i. */
    int32_t active_count;
    int32_t *active;     /* the independent constraints that hold x back */
    double *multipliers; /* one for each of those: positive at a lower side, negative at an upper */
    int32_t blocking;    /* after MANIP_ERROR_INFEASIBLE, one that contradicts the active ones */
    int32_t iterations;

    /* Workspace. */
    const mnp_kernels *k;
    mnp_matrix basis, triangle;
    mnp_matrix direction; /* one row */
    double *x, *projection, *shift, *lengths, *values;
    int8_t *sides;
} mnp_qp;

/* Room for problems up to this size, unbounded variables included. */
mnp_qp mnp_qp_allocate(mnp_arena *arena, const mnp_kernels *k, int32_t variables, int32_t rows);

/* That of the last solve, as a guess for another. */
void mnp_qp_active_set(const mnp_qp *qp, mnp_active_set *set);

/* Moves x to x + Bᵀ y with the least ‖y‖ that meets the constraints. The rows of B, at most
 * `variables`, are the directions in which x may move, each as long as it is cheap; NULL stands for
 * the identity. A cost with Hessian Uᵀ U has B = U⁻ᵀ; confined to the span of the rows of Z, and
 * with Z H Zᵀ = Uᵀ U, it has B = U⁻ᵀ Z. The constraints stay in terms of x either way.
 *
 * Returns MANIP_OK if the unconstrained solution meets the constraints, which costs one
 * product A x, and MANIP_LIMITED if some had to be enforced. MANIP_ERROR_INFEASIBLE and
 * MANIP_ERROR_NOT_CONVERGED leave x as it was. Matrices and vectors must be finite. */
manip_status mnp_qp_project(mnp_qp *qp, const mnp_matrix *B, const mnp_qp_constraints *constraints,
                            double *x);

#endif
