/* Strict priorities: each level is solved in the null space of all levels before it.
 *
 * Level 0 holds what physics dictates and is never damped. Factoring does not depend on what the
 * levels demand, so one factoring serves several solves. See docs/theory/hierarchical-qp.md. */
#ifndef MNP_CONTROLLER_HIERARCHY_H
#define MNP_CONTROLLER_HIERARCHY_H

#include "controller/weight.h"
#include "math/weighted_inverse.h"

/* Rows J u = demand, scaled to have no unit of length. */
typedef struct {
    mnp_matrix J;
    double *demands[MNP_ORDERS];
    double *forces;     /* from mnp_hierarchy_split() */
    double sensitivity; /* a singular value that is typical of it */
    int32_t priority, capacity;
    double least_weight;             /* of its tasks */
    int32_t last_rows, last_deficit; /* of rank, at the last good step */
} mnp_level;

/* A level that has rows at this step. */
typedef struct {
    mnp_level *level;
    const mnp_basis *before; /* the freedom that it finds */
    mnp_basis after;         /* and leaves; for the last stage only on demand */
    mnp_inverse inverse;
    const double *shares; /* by which each coordinate follows it; NULL for all in full */
    double *motion;       /* up to this stage, from mnp_hierarchy_solve() */
    double *own_shares, *residual;
} mnp_stage;

typedef struct {
    const mnp_robot *robot;
    const mnp_weight *weight;
    const mnp_basis *start;
    mnp_level *levels;
    mnp_stage *all_stages; /* one for each level */
    mnp_stage **stages;
    int32_t level_count, stage_count;
    mnp_matrix null_basis;
    const double *shares; /* as a stage's, for the objective */
    double *plain, *z, *rest, *move, *momentum;
} mnp_hierarchy;

/* One solve. Vectors called momenta are W times a motion that is counted from `origin`. */
typedef struct {
    mnp_order order;
    const double *origin;    /* the motion to stay nearest to; NULL for zero */
    const double *objective; /* a momentum to follow in the last null space; NULL for zero */
    const double *velocity;  /* dies down where a level cannot be met; NULL for none */
} mnp_request;

/* The second follows for each level, with its most rows. */
void mnp_hierarchy_allocate(mnp_hierarchy *hierarchy, const mnp_robot *robot, mnp_level *levels,
                            int32_t level_count, mnp_arena *arena);
void mnp_hierarchy_allocate_level(mnp_hierarchy *hierarchy, int32_t index, int32_t rows,
                                  mnp_arena *arena);

/* Returns MANIP_DAMPED if a level of tasks is nearly singular. */
manip_status mnp_hierarchy_factor(mnp_hierarchy *hierarchy, const mnp_weight *weight,
                                  const mnp_basis *start);

/* Weakens an `objective` where a level is nearly singular. Call it before the solves. */
void mnp_hierarchy_restrain_objective(mnp_hierarchy *hierarchy, const mnp_request *request,
                                      double *objective);

/* The motion u (nv) without limits. */
void mnp_hierarchy_solve(mnp_hierarchy *hierarchy, const mnp_request *request, double *u);

/* Adds the solution of one stage to u, which has no part in that stage's freedom yet. */
void mnp_hierarchy_solve_stage(mnp_hierarchy *hierarchy, mnp_stage *stage,
                               const mnp_request *request, double *u);

/* The freedom that all levels leave. */
const mnp_basis *mnp_hierarchy_remainder(mnp_hierarchy *hierarchy);

/* u += Z Zᵀ momentum */
void mnp_hierarchy_add_free(mnp_hierarchy *hierarchy, const mnp_basis *basis,
                            const double *momentum, double *u);

/* Gives y = J# J x (may be NULL), and each level the `forces` f with Σ Jᵀ f = W y. */
void mnp_hierarchy_split(mnp_hierarchy *hierarchy, const double *x, double *y);

/* λ² per unit of unmet demand, which caps how fast an unreachable target makes the robot swing. */
static inline double mnp_damping_growth(const mnp_robot *robot, mnp_order order) {
    return 1 /
           (order == MNP_VELOCITIES ? robot->settle_rate : robot->settle_rate * robot->settle_rate);
}

#endif
