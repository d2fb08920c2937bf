/* The solution without inequalities: each level is solved in the null space of those above it
 * (Siciliano and Slotine, 1991). One factorization serves any number of right-hand sides. */
#ifndef MNP_HQP_CASCADE_H
#define MNP_HQP_CASCADE_H

#include "hqp/factored_level.h"

#include <manip/status.h>

typedef struct {
    mnp_factored_level *levels; /* one for each of the problem's */

    /* From the last factorization. */
    const mnp_hqp_problem *problem;
    const mnp_basis *basis;        /* of the space that x moves in, from the origin */
    mnp_factored_level **nonempty; /* the levels that have rows, in order */
    int32_t nonempty_count;
    const double *attenuation; /* of the reference; NULL for none */

    /* Workspace. */
    double *z, *step;      /* coordinates in a basis, and Z z */
    mnp_matrix null_basis; /* of one level's A Z */
    double *weighted_target, *target_coordinates, *projected_target; /* of the damping target */
    double *attenuated;
    double *unexplained, *explained; /* parts of W x, while the multipliers are found */
} mnp_hqp_cascade;

/* The second call follows for each level, with the maximum of its rows. */
mnp_hqp_cascade mnp_hqp_cascade_allocate(mnp_arena *arena, int32_t variables, int32_t level_count);
void mnp_hqp_cascade_allocate_level(mnp_hqp_cascade *cascade, mnp_arena *arena, int32_t index,
                                    int32_t rows, int32_t variables);

/* Factors the levels within `basis`: the metric's own, or that of a subspace. The problem must stay
 * in place while the cascade is used. Returns MANIP_DAMPED if a level from 1 on is nearly singular.
 */
manip_status mnp_hqp_factor(mnp_hqp_cascade *cascade, const mnp_hqp_problem *problem,
                            const mnp_basis *basis);

/* Whether the levels below `nonempty[index]` can change a row that the inequalities' `values` put
 * on its bound. */
bool mnp_hqp_moves_active_row_below(mnp_hqp_cascade *cascade, int32_t index);

/* A level that inequalities keep from its goal is as good as singular: the null space that those
 * leave turns just as fast. This attenuates the levels below `nonempty[index]` by `fraction`. */
void mnp_hqp_mark_blocked(mnp_hqp_cascade *cascade, int32_t index, double fraction);

/* Whether the rows of the levels from 1 on are all independent. */
bool mnp_hqp_has_full_rank(const mnp_hqp_cascade *cascade);

/* Attenuates the problem's reference in place, where a level is nearly singular. Call it once for
 * each reference, before the solves. */
void mnp_hqp_attenuate_reference(mnp_hqp_cascade *cascade);

/* Gives x, and each level its `solution`. */
void mnp_hqp_solve(mnp_hqp_cascade *cascade, double *x);

/* The x in the null space of the levels above that comes nearest to A x = b. For a `factored` of
 * NULL, b is a weighted reference, and x its projection below all levels. */
void mnp_hqp_solve_alone(mnp_hqp_cascade *cascade, mnp_factored_level *factored, const double *b,
                         double *x);

/* Adds one level's part to an x that has none in that level's `basis_in` yet. */
void mnp_hqp_add_level(mnp_hqp_cascade *cascade, mnp_factored_level *factored, double *x);

/* The null space of all levels. */
const mnp_basis *mnp_hqp_null_space(mnp_hqp_cascade *cascade);

/* x += Z Zᵀ weighted */
void mnp_hqp_add_projection(mnp_hqp_cascade *cascade, const mnp_basis *basis,
                            const double *weighted, double *x);

/* Gives y = (I − N) x, the part of x outside the null space of all levels (may be NULL), and each
 * level its `multipliers` f, with Σ Aᵀ f = W y. */
void mnp_hqp_multipliers(mnp_hqp_cascade *cascade, const double *x, double *y);

/* x += N W⁻¹ weighted, for the null space N below a level. */
void mnp_hqp_add_below_level(mnp_hqp_cascade *cascade, mnp_factored_level *factored,
                             const double *weighted, double *x);

#endif
