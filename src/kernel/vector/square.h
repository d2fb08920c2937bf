/* Filling a matrix whose entry (r, c) is zero unless one lane is an ancestor of the other. C and
 * the derivatives of inverse dynamics have this form. */
#ifndef MNP_KERNEL_VECTOR_SQUARE_H
#define MNP_KERNEL_VECTOR_SQUARE_H

#include "kernel/vector/scan.h"

/* Rows of the groups. Where c is r or its ancestor, the entry is ancestor_row of r dotted with
 * ancestor_column of c, plus the same for the 3-vectors extra_row and extra_column. Where c
 * descends from r, it is S of r dotted with descendant_column of c. A floating base's lanes are all
 * ancestors of each other. */
typedef struct {
    ptrdiff_t ancestor_row, ancestor_column, extra_row, extra_column, descendant_column;
} square_form;

INLINE wide add_dot(wide sum, const double *lane_at, ptrdiff_t row, const wide *x, ptrdiff_t from,
                    ptrdiff_t count) {
    EACH(c, count) {
        if (c >= from)
            sum = multiply_add(splat(lane_at[MNP_GROUP * (row + c)]), x[c], sum);
    }
    return sum;
}

INLINE wide lane_dot(const double *lane_at, ptrdiff_t row, const wide *x) {
    return add_dot(lane_at[MNP_GROUP * row] * x[0], lane_at, row, x, 1, 6);
}

INLINE wide ancestor_entries(square_form form, const double *lane_at, const wide *x) {
    const wide sum = lane_dot(lane_at, form.ancestor_row, x);
    return add_dot(sum, lane_at, form.extra_row, x + 6, 0, 3);
}

INLINE void fill_columns(const mnp_work *work, const mnp_block *block, square_form form,
                         mnp_output out) {
    const double *groups = work->groups;
    const mnp_lane *lane = work->lanes->lane;
    const int32_t first = block->first, count = block->count, reach = block->reach;
    const int32_t rows = work->lanes->count, stored = writable(out, rows) - first;
    const wide index = load(block->index), end = load(block->end);
    const wide begin = index * (1.0 - load(block->in_base));
    wide up[9], down[6];
    get(groups + block->start, form.ancestor_column, 6, up);
    get(groups + block->start, form.extra_column, 3, up + 6);
    get(groups + block->start, form.descendant_column, 6, down);

    double *at = out.at + first;
    int32_t r = 0;
    /* Above the block only the ancestors of its first lane have entries. */
    const int32_t above = first < work->lanes->base_lanes ? 0 : first;
    for (; r < above; r++, at += out.stride) {
        wide entries = splat(0);
        if (lane[r].end > first)
            entries = keep(less(index, splat(lane[r].end)),
                           lane_dot(groups + lane[r].offset, MNP_MOTION, down));
        store_first(at, entries, stored);
    }
    /* That leaves the rows of a floating base whose lanes go on in this block. */
    for (; r < first; r++, at += out.stride) {
        const wide entries =
            choose(less(begin, splat(1)), ancestor_entries(form, groups + lane[r].offset, up),
                   lane_dot(groups + lane[r].offset, MNP_MOTION, down));
        store_first(at, keep(less(index, splat(lane[r].end)), entries), stored);
    }
    wide row = splat(r);
    const double *lane_at = groups + block->start, *related = block->related[0];
    for (; r < first + count; r++, at += out.stride, row += 1.0, lane_at++, related += MNP_GROUP) {
        const wide entries = choose(at_most(begin, row), ancestor_entries(form, lane_at, up),
                                    lane_dot(lane_at, MNP_MOTION, down));
        store_first(at, multiply_add(entries, load(related), splat(0)), stored);
    }
    for (; r < reach; r++, at += out.stride, row += 1.0) {
        const wide entries = ancestor_entries(form, groups + lane[r].offset, up);
        store_first(at, keep(less(row, end), entries), stored);
    }
    for (; r < rows; r++, at += out.stride)
        store_first(at, splat(0), stored);
}

INLINE void fill_square(const mnp_work *work, square_form form, mnp_output out) {
    FOR_BLOCKS(block, work->lanes) {
        fill_columns(work, block, form, out);
    }
}

#endif
