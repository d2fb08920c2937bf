/* The inside of a constraint set.
 *
 * Every decision on rank is taken on Â = R A D, whose entries are pure numbers near one: D holds
 * the coordinates' units, and R the inverse of the rows'. So it depends on neither units nor
 * masses. */
#ifndef MNP_CONSTRAINT_CONSTRAINT_SET_H
#define MNP_CONSTRAINT_CONSTRAINT_SET_H

#include "constraint/actuation.h"
#include "constraint/constraint.h"
#include "dynamics/queries.h"
#include "math/row_space.h"

typedef struct {
    int32_t first, rows;
    bool enabled, holonomic;
    manip_constraint_callback callback; /* NULL between frames */
    void *user;
    int32_t frame, reference;
    uint32_t axes;
    mnp_pose offset, anchor;
} mnp_constraint;

/* What all the handles on one set share. */
typedef struct {
    atomic_int references;
    manip_model *model;
    manip_constraint_set_options options;
    int32_t count, expected_rank;
    mnp_constraint *items;
} mnp_constraint_list;

struct manip_constraint_set {
    mnp_constraint_list *list;
    const manip_model *model;
    const mnp_kernels *kernels;
    int32_t m, nv;
    manip_state *trial; /* of the assembly */
    void *memory;
    double *units; /* D: the change of each coordinate that is worth one radian */

    /* The last evaluation. */
    mnp_constraint_rows rows;
    mnp_matrix A_rate;
    double *row_scales;    /* R */
    double rank_tolerance; /* the option's, widened by the drift */
    mnp_matrix J, J_rate, selection, selection_rate;
    double *callback_A, *callback_rate;

    /* The last factorisation. */
    mnp_matrix scaled;
    mnp_row_space space, range;
    bool range_known;
    mnp_constraint_rows independent;
    mnp_actuation actuation;

    /* Scratch for one call: two matrices of max(m, nv + 1) squared, and vectors. */
    mnp_matrix first, second;
    int32_t *live;
    double *kept_scales, *shortfall;                         /* m */
    double *rhs, *row_work, *pivot_tolerances, *multipliers; /* max(m, nv + 1) */
    double *force, *motion, *joint_work, *actuator_force;    /* nv */
    double *q, *trial_q;                                     /* nq */
};

/* Fails for a NULL set and for what mnp_state_check() refuses. */
static inline manip_status mnp_constraint_check(const manip_constraint_set *set,
                                                const manip_state *state) {
    return set ? mnp_state_check(state, set->model) : MANIP_ERROR_ARGUMENT;
}

/* Fills `rows`, `row_scales` and `rank_tolerance`, and `A_rate` if asked. */
manip_status mnp_constraint_fill(manip_constraint_set *set, manip_state *state, bool with_rate);

/* Fills `scaled` from the last evaluation, with zeros in the `held` columns (NULL for none). */
void mnp_constraint_scale(manip_constraint_set *set, const int32_t *held);

/* Also factors it into `space`. Where nothing is held, the expected rank must be met. */
manip_status mnp_constraint_factor(manip_constraint_set *set, const int32_t *held);

/* Makes `independent.A` Q D⁻¹, after a factorisation. */
void mnp_constraint_fill_independent(manip_constraint_set *set);

/* The y (rank) for which `independent.A` x = y says what A x = b does. Returns the largest scaled
 * residual of the redundant rows. Overwrites `row_work`. */
double mnp_constraint_reduce(manip_constraint_set *set, const double *b, double *y);

/* Whether such a residual is rounding and drift, where the scaled terms had the size `size`. */
bool mnp_constraint_is_consistent(const manip_constraint_set *set, double residual, double size);

/* The largest entry of a velocity or acceleration, in units of D. */
double mnp_constraint_size(const manip_constraint_set *set, const double *motion);

/* The λ of least norm with Aᵀ λ = `force`, after a factorisation. Overwrites `joint_work` and
 * `first`. */
void mnp_constraint_multipliers(manip_constraint_set *set, const double *force,
                                double *multipliers);

/* Copies `motion` (nv) and the set's `multipliers` to the caller, if all of them are finite. */
manip_status mnp_constraint_deliver(const manip_constraint_set *set, const double *motion,
                                    double *result, double *multipliers);

#endif
