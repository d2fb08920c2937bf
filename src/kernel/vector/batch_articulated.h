/* A batch's forward dynamics without coupled joints, by the articulated-body algorithm in the
 * common frame. articulated.h has the equations. */
#ifndef MNP_KERNEL_VECTOR_BATCH_ARTICULATED_H
#define MNP_KERNEL_VECTOR_BATCH_ARTICULATED_H

#include "kernel/vector/batch_rows.h"
#include "kernel/vector/dynamics.h"

/* Where entry (r, c) of a symmetric 6x6 lies in its lower triangle. */
INLINE ptrdiff_t packed(ptrdiff_t r, ptrdiff_t c) {
    return r < c ? c * (c + 1) / 2 + r : r * (r + 1) / 2 + c;
}

/* What the lane's children have left in its slot, plus its own body. */
INLINE batch_subtree gather_subtree(const batch_work *work, int32_t lane) {
    const mnp_lane *own = &work->job->lanes->lane[lane];
    const wide *inertia = work->bodies[lane].inertia;
    batch_subtree sum = {0};
    if (own->end > lane + 1)
        sum = work->slots[own->slot].subtree;
    EACH(i, 3) {
        const ptrdiff_t j = (i + 1) % 3, k = (i + 2) % 3;
        sum.IA[packed(i, i)] += inertia[MASS];
        sum.IA[packed(3 + k, j)] += inertia[MOMENT + i];
        sum.IA[packed(3 + j, k)] -= inertia[MOMENT + i];
        sum.IA[packed(3, 3 + i)] += inertia[ROTATIONAL + i];
    }
    sum.IA[packed(4, 4)] += inertia[ROTATIONAL + 3];
    sum.IA[packed(4, 5)] += inertia[ROTATIONAL + 4];
    sum.IA[packed(5, 5)] += inertia[ROTATIONAL + 5];
    sum.mass += inertia[MASS];
    sum.trace += trace_of(inertia);
    return sum;
}

INLINE void add_to_subtree(const batch_subtree *own, batch_subtree *parent) {
    EACH(r, 6) {
        EACH(c, r + 1)
            parent->IA[packed(r, c)] += own->IA[packed(r, c)];
        parent->P[r] += own->P[r];
    }
    parent->mass += own->mass;
    parent->trace += own->trace;
}

/* Leaves U / D in the body's `force`, and u / D in its `q`. */
INLINE void eliminate_body(batch_work *work, int32_t lane, batch_subtree *sum) {
    const mnp_lanes *lanes = work->job->lanes;
    const mnp_block *block = &lanes->blocks[lane / W];
    const int32_t coordinate = mnp_lane_coordinate(lanes, lane);
    batch_body *body = &work->bodies[lane];
    wide U[6];
    EACH(r, 6) {
        U[r] = sum->IA[packed(r, 0)] * body->S[0];
        EACH(c, 5)
            U[r] += sum->IA[packed(r, c + 1)] * body->S[c + 1];
    }
    const wide D = dot6(body->S, U) + lanes->lane[lane].armature;
    const mask moves =
        less(pivot_tolerance(sum->mass, sum->trace, body->S, splat(block->revolute[lane % W]),
                             splat(block->tolerance[lane % W])),
             D);
    const wide inverse = keep(moves, 1.0 / choose(moves, D, splat(1)));
    const wide u = work->input[coordinate] - work->tau[coordinate] - dot6(body->S, sum->P);
    work->good &= moves;
    body->q = u * inverse;
    EACH(r, 6) {
        const wide scaled = body->force[r] = U[r] * inverse;
        sum->P[r] += scaled * u;
        EACH(c, r + 1)
            sum->IA[packed(r, c)] -= scaled * U[c];
    }
}

/* tau becomes M⁻¹ (input − tau). A last child shares its parent's slot, and so starts its sum. */
static void batch_articulated_solve(batch_work *work) {
    const mnp_lanes *lanes = work->job->lanes;
    for (int32_t lane = lanes->count - 1; lane >= 0; lane--) {
        const mnp_lane *own = &lanes->lane[lane];
        batch_subtree sum = gather_subtree(work, lane);
        eliminate_body(work, lane, &sum);
        if (own->parent >= 0 && own->slot != lanes->lane[own->parent].slot)
            add_to_subtree(&sum, &work->slots[lanes->lane[own->parent].slot].subtree);
        else
            work->slots[own->slot].subtree = sum;
    }
    for (int32_t lane = 0; lane < lanes->count; lane++) {
        const mnp_lane *own = &lanes->lane[lane];
        const batch_body *body = &work->bodies[lane];
        wide A[6] = {{0}};
        if (own->parent >= 0)
            EACH(c, 6)
                A[c] = work->slots[lanes->lane[own->parent].slot].acceleration[c];
        const wide x = body->q - dot6(body->force, A);
        work->tau[mnp_lane_coordinate(lanes, lane)] = x;
        EACH(c, 6)
            work->slots[own->slot].acceleration[c] = A[c] + body->S[c] * x;
    }
}

#endif
