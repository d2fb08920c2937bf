/* Builds the kernels' form of the coordinate map G and of its transpose. */
#include "kernel/sparse.h"

#include "kernel/matrix.h"

double *mnp_term_weights(mnp_terms *terms, int32_t source, mnp_terms *pool) {
    if (terms->count == 0)
        *terms = (mnp_terms){0, pool->sources + pool->count, pool->weights + pool->count};
    if (terms->count == 0 || terms->sources[terms->count - 1] != source) {
        terms->sources[terms->count++] = source;
        pool->count++;
    }
    return terms->weights[terms->count - 1];
}

static mnp_sparse allocate_sparse(mnp_arena *arena, int32_t rows, int32_t columns, int32_t count,
                                  int32_t width) {
    mnp_sparse A = {.rows = rows, .columns = columns};
    A.starts = mnp_arena_alloc(arena, rows + 2, sizeof *A.starts);
    A.entries = mnp_arena_alloc(arena, count, sizeof *A.entries);
    A.diagonal = mnp_arena_alloc(arena, mnp_padded(rows), sizeof *A.diagonal);
    A.off_diagonal = mnp_arena_alloc(arena, (rows + width - 1) / width, sizeof *A.off_diagonal);
    return A;
}

static void copy_rows(const mnp_map *map, int32_t base, mnp_lane_map *made) {
    mnp_sparse *G = &made->G;
    for (int32_t lane = 0; lane < base; lane++) {
        G->entries[lane] = (mnp_entry){lane, 1};
        G->starts[lane + 1] = lane + 1;
    }
    for (int32_t i = 0; base + i < G->rows; i++) {
        for (int32_t e = map->starts[i]; e < map->starts[i + 1]; e++)
            G->entries[base + e] = (mnp_entry){map->entries[e].coordinate, map->entries[e].ratio};
        G->starts[base + i + 1] = base + map->starts[i + 1];
        made->offsets[base + i] = map->offsets[i];
    }
}

/* A counting sort, in which starts[i + 1] runs from the start of row i to its end. */
static void transpose_rows(const mnp_sparse *A, mnp_sparse *At) {
    for (int32_t e = 0; e < A->starts[A->rows]; e++)
        At->starts[A->entries[e].column + 2]++;
    for (int32_t i = 0; i < At->rows; i++)
        At->starts[i + 2] += At->starts[i + 1];
    for (int32_t i = 0; i < A->rows; i++)
        for (int32_t e = A->starts[i]; e < A->starts[i + 1]; e++)
            At->entries[At->starts[A->entries[e].column + 1]++] =
                (mnp_entry){i, A->entries[e].ratio};
}

static void group_rows(mnp_sparse *A, int32_t width, mnp_terms *pool) {
    for (int32_t i = 0; i < A->rows; i++) {
        for (int32_t e = A->starts[i]; e < A->starts[i + 1]; e++) {
            const mnp_entry entry = A->entries[e];
            if (entry.column == i)
                A->diagonal[i] += entry.ratio;
            else
                mnp_term_weights(&A->off_diagonal[i / width], entry.column, pool)[i % width] +=
                    entry.ratio;
        }
    }
}

mnp_lane_map mnp_lane_map_allocate(mnp_arena *arena, const mnp_tree *tree, const mnp_map *map,
                                   int32_t nv, int32_t width) {
    const int32_t base = tree->floating ? MNP_BASE_LANES : 0, lanes = base + tree->count;
    const int32_t count = base + map->starts[tree->count], off = map->identity ? 0 : 2 * count;
    mnp_lane_map made = {.identity = map->identity};
    mnp_terms pool = {0};
    made.G = allocate_sparse(arena, lanes, nv, count, width);
    made.Gt = allocate_sparse(arena, nv, lanes, count, width);
    made.offsets = mnp_arena_alloc(arena, mnp_padded(lanes), sizeof *made.offsets);
    pool.sources = mnp_arena_alloc(arena, off, sizeof *pool.sources);
    pool.weights = mnp_arena_alloc(arena, off, sizeof *pool.weights);
    if (arena->base) {
        copy_rows(map, base, &made);
        made.has_single_leaders = true;
        for (int32_t lane = 0; lane < lanes; lane++)
            made.has_single_leaders &= made.G.starts[lane + 1] == lane + 1;
        transpose_rows(&made.G, &made.Gt);
        group_rows(&made.G, width, &pool);
        group_rows(&made.Gt, width, &pool);
    }
    return made;
}
