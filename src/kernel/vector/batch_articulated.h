/* A batch's forward dynamics without coupled joints, by the articulated-body algorithm in the
 * common frame. articulated.h has the equations. */
#ifndef MNP_KERNEL_VECTOR_BATCH_ARTICULATED_H
#define MNP_KERNEL_VECTOR_BATCH_ARTICULATED_H

#include "kernel/vector/batch_rows.h"
#include "kernel/vector/limbs.h"

INLINE void add_to_subtree(const batch_subtree *own, batch_subtree *parent) {
    EACH(r, 6) {
        EACH(c, r + 1)
            parent->body.IA[packed(r, c)] += own->body.IA[packed(r, c)];
        parent->body.P[r] += own->body.P[r];
    }
    parent->mass += own->mass;
    parent->trace += own->trace;
}

/* Adds a body to the `sum` that its children have left, and frees its joint. Leaves U / D in its
 * `force`, and u / D in its `q`. */
OUTLINE void eliminate_body(batch_work *work, int32_t lane, batch_subtree *restrict sum) {
    const mnp_lanes *lanes = work->job->lanes;
    const mnp_block *block = &lanes->blocks[lane / W];
    const int32_t coordinate = mnp_lane_coordinate(lanes, lane);
    batch_body *body = &work->bodies[lane];
    wide U[6];
    add_rigid_inertia(splat(1), body->inertia, sum->body.IA);
    sum->mass += body->inertia[MASS];
    sum->trace += trace_of(body->inertia);
    articulated_times(sum->body.IA, body->S, U);
    const wide D = dot6(body->S, U) + lanes->lane[lane].armature;
    const mask moves =
        less(pivot_tolerance(sum->mass, sum->trace, body->S, splat(block->revolute[lane % W]),
                             splat(block->tolerance[lane % W])),
             D);
    const wide inverse = keep(moves, 1.0 / choose(moves, D, splat(1)));
    const wide u = work->input[coordinate] - work->tau[coordinate] - dot6(body->S, sum->body.P);
    work->good &= moves;
    body->q = u * inverse;
    free_joint(&sum->body, U, u, inverse, body->force);
}

/* tau becomes M⁻¹ (input − tau). A last child shares its parent's slot, and so starts its sum. */
static void batch_articulated_solve(batch_work *work) {
    const mnp_lanes *lanes = work->job->lanes;
    for (int32_t lane = lanes->count - 1; lane >= 0; lane--) {
        const mnp_lane *own = &lanes->lane[lane];
        batch_subtree *sum = &work->slots[own->slot].subtree;
        if (own->end == lane + 1)
            clear((wide *)sum, sizeof *sum / sizeof(wide));
        eliminate_body(work, lane, sum);
        if (own->parent >= 0 && own->slot != lanes->lane[own->parent].slot)
            add_to_subtree(sum, &work->slots[lanes->lane[own->parent].slot].subtree);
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
