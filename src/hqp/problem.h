/* A hierarchical quadratic program (Kanoun, Lamiraux and Wieber, 2011). In strict order, x
 *
 *     meets level 0                       A₀ x = b₀
 *     keeps the inequalities              lower ≤ (x, C x) ≤ upper
 *     comes nearest to levels 1, 2, ...   min ‖Aₖ x − bₖ‖
 *     comes nearest to a reference        min ‖x − origin − reference‖, in the metric W
 *
 * The rows of C may also have auxiliary variables y, which no level sees. Every level may use them
 * to keep the inequalities, and in the end they are as short as they can be.
 *
 * Nothing in this folder knows a robot, allocates after set-up, or locks.
 * See docs/theory/hierarchical-qp.md. */
#ifndef MNP_HQP_PROBLEM_H
#define MNP_HQP_PROBLEM_H

#include "hqp/metric.h"

/* The rows of level 0 have a length of about one. It is never damped. */
typedef struct {
    mnp_matrix A; /* may have no rows */
    double *b;
    double typical_singular_value; /* of A Z; thresholds are relative to it */
    /* The square of how far b moves the level's value before the caller can react. A level that
     * moves fast is damped further from its singularity. */
    double squared_travel;
    const double *damping_target; /* in place of the problem's, unless NULL */
} mnp_hqp_level;

/* Where an inequality came from, in the caller's terms. The solver only keeps it. */
typedef struct {
    int32_t kind, index;
} mnp_row_source;

enum { MNP_NEVER_YIELDS = INT32_MAX };

typedef struct {
    mnp_row_source source;
    int32_t firmness; /* from 0; in a conflict the least firm rows yield first */
} mnp_row_label;

/* With n variables, row i < n bounds x_i, and row n + j bounds row j of C x. */
typedef struct {
    mnp_matrix C;
    double *lower, *upper;
    mnp_row_label *labels;
    double *values; /* (x, C x), of the last x that was evaluated */

    /* After its n columns, a row of C has one for each auxiliary variable. */
    int32_t auxiliary, max_auxiliary;
    double *point, *y; /* y follows the n entries of `point`, which are scratch */
} mnp_hqp_inequalities;

typedef enum {
    MNP_INVERSE_DAMPED,   /* the pseudo-inverse, damped under the singular threshold */
    MNP_INVERSE_UNDAMPED, /* the pseudo-inverse */
    MNP_INVERSE_TRANSPOSE /* W⁻¹ Aᵀ */
} mnp_hqp_inverse;

/* The controller's values, and the reasons for them, are in controller/tuning.h. */
typedef struct {
    mnp_hqp_inverse inverse;      /* of the levels from 1 on */
    double singular_threshold;    /* ε: damping sets in below this singular value */
    int32_t unattenuated;         /* 1 + the variable that is never attenuated, or 0 */
    double rank_tolerance;        /* the largest singular value that counts as zero */
    double equality_tolerance;    /* the same on level 0 */
    double min_attenuated_effect; /* with less on a level, a variable is not attenuated */
    double first_ramp_fraction;   /* of a rank-change ramp */
    double ramp_growth;           /* the factor by which that fraction grows in each solve */
    double feasibility_tolerance; /* the violation of a row that counts as none */
    double active_tolerance;      /* the relative distance at which a row counts as on its bound */
    double min_regularization;    /* of the exact solution, relative to the trace of its Hessian */
    double residual_tolerance;    /* the residual that this explains, for each unit of motion */
    double max_extra_motion;      /* of the exact solution, relative to the regularized one */
    double fade_ratio;            /* at this multiple of that, the exact solution has faded out */
    double auxiliary_weight;      /* of ‖y‖², relative to that of motion */
    double motion_scale;          /* in a relaxation, motion is this much cheaper than slack */
    double metric_motion_scale;   /* the same where the slack has a metric */
} mnp_hqp_settings;

typedef struct {
    const mnp_kernels *k;
    int32_t variables, level_count;
    mnp_hqp_level *levels;
    const mnp_metric *metric;
    mnp_hqp_inequalities inequalities;
    mnp_hqp_settings settings;

    /* These and the levels' b may change between solves without a new factorization. */
    const double *origin;       /* NULL for zero */
    double *weighted_reference; /* W times the reference; NULL for zero */
    const double *last_x;       /* if the inequalities keep x near to that; else NULL */
    /* Damping pulls weak directions toward origin + scale · target; NULL for a zero target. */
    const double *damping_target;
    double damping_target_scale;
    double damping_growth; /* λ² for each unit of a residual that cannot be removed */

    /* The rows of this firmness yield as if x were off by the s with the least sᵀ S s, where s is
     * zero for each variable whose own bound has another firmness. NULL for no such rows. */
    const mnp_matrix *slack_metric;
    int32_t slack_metric_firmness;
} mnp_hqp_problem;

static inline const double *mnp_damping_target(const mnp_hqp_problem *problem,
                                               const mnp_hqp_level *level) {
    return level->damping_target ? level->damping_target : problem->damping_target;
}

/* Room for `rows` rows of C. The caller sets the bounds and labels of the first `variables` rows.
 */
mnp_hqp_inequalities mnp_inequalities_allocate(mnp_arena *arena, int32_t variables,
                                               int32_t auxiliary, int32_t rows);

/* Leaves only the variables' own rows. */
static inline void mnp_inequalities_clear(mnp_hqp_inequalities *inequalities) {
    inequalities->C.rows = inequalities->auxiliary = 0;
}

/* Gives the rows `count` auxiliary variables, which start at zero. */
static inline void mnp_inequalities_add_auxiliary(mnp_hqp_inequalities *inequalities,
                                                  int32_t count) {
    inequalities->auxiliary = count;
    mnp_zero(inequalities->y, count);
}

/* C with the columns of y. */
static inline mnp_matrix mnp_inequalities_matrix(const mnp_hqp_inequalities *inequalities) {
    const mnp_matrix *C = &inequalities->C;
    return (mnp_matrix){C->at, C->rows, C->columns + inequalities->auxiliary, C->stride};
}

static inline int32_t mnp_inequalities_count(const mnp_hqp_inequalities *inequalities) {
    return inequalities->C.columns + inequalities->C.rows;
}

/* Appends a row of zeros to C, and returns it for the caller to fill. */
double *mnp_inequalities_append(mnp_hqp_inequalities *inequalities, double lower, double upper,
                                mnp_row_label label);

/* Whether x keeps the problem's inequalities, with their y. Overwrites their `values`. */
bool mnp_hqp_is_feasible(const mnp_hqp_problem *problem, const double *x);

/* Fills the inequalities' `values`. */
void mnp_hqp_evaluate(const mnp_hqp_problem *problem, const double *x);

/* Evaluates x, and widens the rows from `firmness` up to take it in. */
void mnp_hqp_widen(const mnp_hqp_problem *problem, const double *x, int32_t firmness);

/* -1 or 1 if `values` puts that row on or past its lower or upper bound, and otherwise 0. */
int mnp_hqp_active_side(const mnp_hqp_problem *problem, int32_t row);

#endif
