/* The solution within the inequalities, by up to three QPs for each level. */
#ifndef MNP_HQP_CONSTRAINED_LEVEL_H
#define MNP_HQP_CONSTRAINED_LEVEL_H

#include "hqp/cascade.h"
#include "hqp/relaxation.h"
#include "hqp/warm_start.h"

typedef struct {
    int32_t variables, auxiliary, level_count;
    int32_t rows;   /* of C */
    int32_t series; /* the kinds of solve that the caller repeats */
} mnp_constrained_size;

typedef struct {
    mnp_qp qp;
    mnp_relaxation relaxation;

    mnp_warm_start warm_start;
    int32_t series; /* of the solves that follow */

    /* Of the level at hand, in its basis Z. */
    mnp_matrix hessian;     /* H */
    mnp_matrix regularizer; /* R = Zᵀ (W + floor) Z */
    mnp_matrix floor_rows;  /* Zᵀ floor */
    mnp_matrix cholesky;    /* U, with Uᵀ U = H + weight R */
    mnp_matrix directions;  /* U⁻ᵀ Zᵀ */
    mnp_matrix extended;    /* those, and the directions of y */

    double *unconstrained, *trial;            /* solutions of that level; y follows the trial */
    double *difference, *weighted, *z;        /* between two of them: d, W d and Zᵀ W d */
    double *gradient;                         /* H z */
    double *target, *pull_coordinates, *pull; /* of the damping */
    double *kept; /* the part of the last x that the level at hand does not see */
} mnp_constrained_solver;

mnp_constrained_solver mnp_constrained_solver_allocate(mnp_arena *arena, const mnp_kernels *k,
                                                       mnp_constrained_size size);

/* As mnp_hqp_solve(), within the inequalities of the cascade's problem. Each level keeps them
 * without help from those below, so it does not depend on them.
 *
 * Rows that contradict each other are relaxed, and the result is then MANIP_OUTSIDE_LIMIT. Their
 * bounds are left as relaxed, and mnp_hqp_active_side() tells which rows hold x. */
manip_status mnp_hqp_solve_constrained(mnp_constrained_solver *solver, mnp_hqp_cascade *cascade,
                                       double *x);

/* Brings the x of mnp_hqp_solve_alone() within inequalities that zero keeps. */
void mnp_hqp_constrain_alone(mnp_constrained_solver *solver, mnp_hqp_cascade *cascade,
                             const mnp_factored_level *factored, double *x);

/* Relaxes the inequalities from an x that meets level 0, whatever the other levels ask. */
void mnp_hqp_relax(mnp_constrained_solver *solver, mnp_hqp_cascade *cascade, double *x);

#endif
