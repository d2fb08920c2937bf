/* The articulated-body elimination of articulated.h with a joint in each lane of a vector. Those
 * must be independent: the same joint in the states of a batch, or joints of different limbs. */
#ifndef MNP_KERNEL_VECTOR_LIMBS_H
#define MNP_KERNEL_VECTOR_LIMBS_H

#include "kernel/vector/dynamics.h"

/* A row of IA has a seventh number, that of P for one right-hand side: it obeys the same update. */
enum { SEVENTH = 6, PARTS = SEVENTH / W + 1 };

/* A lane's row of work->pivots: U / D, then −u / D, then this. */
enum { INVERSE_PIVOT = 7 };

/* The lower triangle of an articulated inertia, and its bias force. */
typedef struct {
    wide IA[21], P[6];
} articulated_body;

INLINE ptrdiff_t packed(ptrdiff_t r, ptrdiff_t c) {
    return r < c ? c * (c + 1) / 2 + r : r * (r + 1) / 2 + c;
}

INLINE void add_rigid_inertia(wide weight, const wide *inertia, wide *IA) {
    EACH(i, 3) {
        const ptrdiff_t j = (i + 1) % 3, k = (i + 2) % 3;
        IA[packed(i, i)] += weight * inertia[MASS];
        IA[packed(3 + k, j)] += weight * inertia[MOMENT + i];
        IA[packed(3 + j, k)] -= weight * inertia[MOMENT + i];
        IA[packed(3, 3 + i)] += weight * inertia[ROTATIONAL + i];
    }
    IA[packed(4, 4)] += weight * inertia[ROTATIONAL + 3];
    IA[packed(4, 5)] += weight * inertia[ROTATIONAL + 4];
    IA[packed(5, 5)] += weight * inertia[ROTATIONAL + 5];
}

/* U = IA S */
INLINE void articulated_times(const wide *IA, const wide *S, wide *U) {
    EACH(r, 6)
        U[r] = IA[packed(r, 0)] * S[0];
    EACH(c, 5) {
        EACH(r, 6)
            U[r] += IA[packed(r, c + 1)] * S[c + 1];
    }
}

/* Leaves U / D in `scaled`, for the `inverse` of D. */
INLINE void free_joint(articulated_body *body, const wide *U, wide u, wide inverse, wide *scaled) {
    EACH(r, 6) {
        scaled[r] = U[r] * inverse;
        body->P[r] += scaled[r] * u;
        EACH(c, r + 1)
            body->IA[packed(r, c)] -= scaled[r] * U[c];
    }
}

/* Lane k gets numbers[places[k]]. */
INLINE wide gather_lanes(const double *numbers, const ptrdiff_t *places) {
    wide x = splat(numbers[places[0]]);
    EACH(k, W - 1)
        x = choose(column_mask(0, (int32_t)k + 1), splat(numbers[places[k + 1]]), x);
    return x;
}

/* Frees the joint `step` places below the top of each limb. A limb that is shorter stands at its
 * leaf, without inertia. Gives the bits of those that move no mass. */
OUTLINE uint32_t eliminate_step(const mnp_work *work, const mnp_limb_step *step,
                                const double *tolerances, const double *b,
                                articulated_body *restrict body) {
    wide inertia[INERTIA_SIZE], S[6], U[6], pivots[MNP_GROUP];
    const wide present = load(step->present);
    EACH(c, INERTIA_SIZE)
        inertia[c] = gather_lanes(work->groups + MNP_GROUP * (MNP_INERTIA + c), step->offsets);
    add_rigid_inertia(present, inertia, body->IA);
    EACH(c, 6)
        S[c] = gather_lanes(work->groups + MNP_GROUP * (MNP_MOTION + c), step->offsets);
    articulated_times(body->IA, S, U);
    const wide D = dot6(S, U) + load(step->armature);
    const wide u = (b ? gather_lanes(b, step->coordinates) : splat(0)) - dot6(S, body->P);
    const wide tolerance = gather_lanes(tolerances, step->lanes);
    const mask is_free = at_most(splat(0), tolerance) & less(splat(0), present);
    const mask moves = is_free & less(tolerance, D);
    const wide inverse = keep(moves, 1.0 / choose(moves, D, splat(1)));
    free_joint(body, U, u, inverse, pivots);
    pivots[SEVENTH] = -u * inverse;
    pivots[INVERSE_PIVOT] = inverse;
    EACH(part, MNP_GROUP / W) {
        transpose_square(pivots + W * part);
        EACH(k, W)
            store(work->pivots[step->lanes[k]] + W * part, pivots[W * part + k]);
    }
    return lane_bits(is_free) & ~lane_bits(moves);
}

/* Leaves what limb k passes to its parent in rows[k], as articulated.h holds it. Returns the
 * outermost lane that moves no mass, or -1. */
OUTLINE int32_t eliminate_limbs(const mnp_work *work, const mnp_limb_set *set,
                                const double *tolerances, const double *b, wide (*rows)[PARTS][6]) {
    articulated_body body = {0};
    int32_t massless = -1;
    for (const mnp_limb_step *step = set->steps; step < set->steps + set->length; step++) {
        uint32_t failed = eliminate_step(work, step, tolerances, b, &body);
        for (; failed; failed &= failed - 1)
            if (step->lanes[__builtin_ctz(failed)] > massless)
                massless = (int32_t)step->lanes[__builtin_ctz(failed)];
    }
    EACH(r, 6) {
        EACH(part, PARTS) {
            wide square[W];
            EACH(k, W) {
                const ptrdiff_t c = W * part + k;
                square[k] = c < 6 ? body.IA[packed(r, c % 6)] : c == SEVENTH ? body.P[r] : splat(0);
            }
            transpose_square(square);
            EACH(k, W)
                rows[k][part][r] = square[k];
        }
    }
    return massless;
}

#endif
