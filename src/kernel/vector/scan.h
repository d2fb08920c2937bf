/* Moving a block's rows in and out of registers, and summing them along the tree by a parallel
 * prefix sum. */
#ifndef MNP_KERNEL_VECTOR_SCAN_H
#define MNP_KERNEL_VECTOR_SCAN_H

#include "kernel/vector/algebra.h"

#define FOR_BLOCKS(block, lanes)                                                                   \
    for (const mnp_block *(block) = (lanes)->blocks, *end_ = (lanes)->blocks_end; (block) < end_;  \
         (block)++)

#define FOR_BLOCKS_INWARD(block, lanes)                                                            \
    for (const mnp_block *first_ = (lanes)->blocks, *(block) = (lanes)->blocks_end;                \
         (block) > first_ && (block)--;)

/* `at` is a block's or a lane's place in the groups. */
INLINE void get(const double *at, ptrdiff_t row, ptrdiff_t count, wide *x) {
    EACH(c, count)
        x[c] = load(at + MNP_GROUP * (row + c));
}

INLINE void put(double *at, ptrdiff_t row, ptrdiff_t count, const wide *x) {
    EACH(c, count)
        store(at + MNP_GROUP * (row + c), x[c]);
}

INLINE void broadcast(const double *at, ptrdiff_t row, ptrdiff_t count, wide *x) {
    EACH(c, count)
        x[c] = splat(at[MNP_GROUP * (row + c)]);
}

/* Writes a block's part of six rows, each of which has room for `columns`. */
INLINE void write_columns(const mnp_block *block, const wide *x, mnp_output out, int32_t columns) {
    double *at = out.at + block->first;
    columns -= block->first;
    if (W < 8 && columns >= W) {
        EACH(c, 6)
            store(at + c * out.stride, x[c]);
        return;
    }
    EACH(c, 6) {
        store_first(at, x[c], columns);
        at += out.stride;
        /* Or the compiler computes and keeps all six addresses. */
        __asm__("" : "+r"(at));
    }
}

/* x in lane 0 and zero in all others, of all blocks. */
INLINE wide in_first_lane(const mnp_block *block, double x) {
    return keep(less(load(block->index), splat(1)), splat(x));
}

/* The lanes whose subtree holds `lane`, itself included. */
INLINE mask ancestors_of(const mnp_block *block, wide lane) {
    return at_most(load(block->index), lane) & less(lane, load(block->end));
}

INLINE void add_terms(const double *groups, const mnp_terms *terms, ptrdiff_t row, ptrdiff_t count,
                      wide *x) {
    for (int32_t t = 0; t < terms->count; t++) {
        const double *source = groups + terms->sources[t] + MNP_GROUP * row;
        const wide weight = load(terms->weights[t]);
        EACH(c, count)
            x[c] += weight * source[MNP_GROUP * c];
    }
}

/* Adds to each lane of x those of all its ancestors, and stores the sums at `row`. Each jump
 * doubles the number of ancestors taken in. Blocks must come in order. */
INLINE void sum_outward(double *groups, const mnp_block *block, ptrdiff_t row, ptrdiff_t count,
                        wide *x) {
    EACH(j, STAGES) {
        if (j < block->jump_count)
            EACH(c, count)
                x[c] += pick(x[c], block->jumps[j], j, splat(0));
    }
    add_terms(groups, &block->anchors, row, count, x);
    put(groups + block->start, row, count, x);
}

/* Adds to each lane of x those of its whole subtree, and stores the sums at `row`. Blocks must come
 * last first. Nothing is subtracted, so a light subtree loses no precision beside a heavy one. */
INLINE void sum_inward(double *groups, const mnp_block *block, ptrdiff_t row, ptrdiff_t count,
                       wide *x) {
    if (W < 8) {
        EACH(c, count) {
            const wide own = x[c];
            EACH(k, W - 1)
                x[c] += load(block->partners[k]) * swap_lanes(own, k + 1);
        }
    } else if (block->sums_itself) {
        put(groups + block->start, row, count, x);
    } else {
        for (int32_t j = 0; j < block->inward_jump_count; j++)
            EACH(c, count)
                x[c] += pick(x[c], block->inward_jumps[j], j, splat(0));
    }
    add_terms(groups, &block->descendants, row, count, x);
    put(groups + block->start, row, count, x);
}

#endif
