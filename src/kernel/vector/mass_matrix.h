/* M by the composite rigid-body algorithm (Walker and Orin, 1982). */
#ifndef MNP_KERNEL_VECTOR_MASS_MATRIX_H
#define MNP_KERNEL_VECTOR_MASS_MATRIX_H

#include "kernel/vector/dynamics.h"

/* The square of M with the rows of one block and the columns of the same or an earlier one. */
INLINE void mass_square(const double *groups, const mnp_block *rows, const mnp_block *columns,
                        const wide *S, wide *square) {
    const wide end = load(columns->end);
    const double *momenta = groups + rows->start + (ptrdiff_t)MNP_GROUP * MNP_MOMENTUM;
    EACH(c, 6) {
        EACH(r, W)
            square[r] = c == 0 ? momenta[r] * S[0] : square[r] + momenta[MNP_GROUP * c + r] * S[c];
    }
    EACH(r, W)
        square[r] = keep(less(splat(rows->index[r]), end), square[r]);
}

INLINE void store_square(const wide *square, int32_t rows, int32_t columns, double *at,
                         ptrdiff_t stride) {
    if (rows == W && columns >= W) {
        EACH(r, W)
            store(at + r * stride, square[r]);
        return;
    }
    EACH(r, W) {
        if (r < rows)
            store_first(at + r * stride, square[r], columns);
    }
}

/* Mij = Ic Si · Sj where j is i or its ancestor. The upper triangle is the lower one's transpose.
 */
static void mass_matrix(mnp_work *work, mnp_output M) {
    composites(work);
    const double *groups = work->groups;
    const int32_t stored = writable(M, work->lanes->count);
    const mnp_block *last = work->lanes->blocks_end;
    FOR_BLOCKS(block, work->lanes) {
        wide S[6];
        double *below = M.at + block->first * (M.stride + 1), *beside = below;
        get(groups + block->start, MNP_MOTION, 6, S);
        for (const mnp_block *later = block; later < last;
             later++, below += W * M.stride, beside += W) {
            wide square[W] = {{0}}, mirrored[W] = {{0}};
            if (later->first < block->reach) {
                mass_square(groups, later, block, S, square);
                EACH(r, W)
                    mirrored[r] = square[r];
                transpose_square(mirrored);
            }
            if (later == block)
                EACH(r, W)
                    square[r] = choose(first_lanes((int32_t)r), square[r], mirrored[r]);
            else
                store_square(mirrored, W, stored - later->first, beside, M.stride);
            store_square(square, later->count, stored - block->first, below, M.stride);
        }
    }
    for (int32_t i = 0; work->lanes->has_armature && i < work->lanes->count; i++)
        M.at[i * M.stride + i] += work->lanes->lane[i].armature;
}

/* Adds a block's columns of the lower triangle, with half the diagonal, to the entries of their
 * coordinates. */
INLINE void add_mapped_columns(const mnp_work *work, const mnp_block *block, mnp_matrix M) {
    const mnp_lane *lanes = work->lanes->lane;
    const mnp_entry *leaders = work->lanes->map.G.entries, *own = leaders + block->first;
    const wide index = load(block->index), end = load(block->end);
    wide S[6], ratios = splat(0), row = splat(block->first);
    int32_t columns[W];
    bool are_adjacent = true;
    EACH(k, W) {
        columns[k] = own[k < block->count ? k : 0].column;
        ratios[k] = k < block->count ? own[k].ratio : 0;
        are_adjacent &= columns[k] == columns[0] + k;
    }
    get(work->groups + block->start, MNP_MOTION, 6, S);
    EACH(c, 6)
        S[c] *= ratios;
    for (int32_t lane = block->first, reach = block->reach; lane < reach; lane++, row += 1.0) {
        wide momentum[6];
        broadcast(work->groups + lanes[lane].offset, MNP_MOMENTUM, 6, momentum);
        const wide part = choose(less(index, row), splat(1), splat(0.5)) * leaders[lane].ratio;
        const wide entries = keep(at_most(index, row) & less(row, end), part * dot6(S, momentum));
        double *at = mnp_row(&M, leaders[lane].column);
        if (are_adjacent)
            store(at + columns[0], load(at + columns[0]) + entries);
        else
            EACH(k, W)
                at[columns[k]] += entries[k];
    }
}

/* M += Mᵀ */
INLINE void add_transpose(mnp_matrix M) {
    for (int32_t i = 0; i < M.rows; i += W) {
        const int32_t rows = M.rows - i < W ? M.rows - i : W;
        for (int32_t j = 0; j <= i; j += W) {
            double *below = mnp_row(&M, i) + j, *beside = mnp_row(&M, j) + i;
            wide square[W];
            EACH(r, W)
                square[r] = j + r < M.rows ? load(beside + r * M.stride) : splat(0);
            transpose_square(square);
            EACH(r, W)
                square[r] += r < rows ? load(below + r * M.stride) : splat(0);
            store_square(square, rows, W, below, M.stride);
            if (j < i) {
                transpose_square(square);
                store_square(square, W, W, beside, M.stride);
            }
        }
    }
}

/* Lanes that are not related, which are most, cost nothing but the zeros. */
static void mapped_mass_matrix(mnp_work *work, const mnp_matrix *matrix) {
    const mnp_matrix M = *matrix;
    memset(M.at, 0, (size_t)M.rows * (size_t)M.stride * sizeof *M.at);
    composites(work);
    FOR_BLOCKS(block, work->lanes) {
        add_mapped_columns(work, block, M);
    }
    for (int32_t i = 0; work->lanes->has_armature && i < work->lanes->count; i++) {
        const mnp_entry leader = work->lanes->map.G.entries[i];
        mnp_row(&M, leader.column)[leader.column] +=
            0.5 * leader.ratio * leader.ratio * work->lanes->lane[i].armature;
    }
    add_transpose(M);
}

#endif
