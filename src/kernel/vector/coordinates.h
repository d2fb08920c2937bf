/* Bringing numbers into the lanes and out again: checked copies, and the coordinate map. */
#ifndef MNP_KERNEL_VECTOR_COORDINATES_H
#define MNP_KERNEL_VECTOR_COORDINATES_H

#include "base/status.h"
#include "kernel/vector/wide.h"

INLINE mask is_sane(wide x) {
    return at_most(magnitude(x), splat(MNP_LARGEST));
}

static inline bool read_checked(const double *source, int32_t count, double *padded) {
    mask sane = first_lanes(W);
    for (int32_t i = 0; i < count; i += W) {
        const wide x = load_first(source + i, count - i);
        sane &= is_sane(x);
        store(padded + i, x);
    }
    return all(sane);
}

static bool read_pair(const double *q, const double *v, int32_t count, double *q_copy,
                      double *v_copy) {
    mask sane = first_lanes(W);
    for (int32_t i = 0; i < count; i += W) {
        const wide x = load_first(q + i, count - i);
        const wide y = v ? load_first(v + i, count - i) : splat(0);
        sane &= is_sane(x) & is_sane(y);
        store(q_copy + i, x);
        store(v_copy + i, y);
    }
    return all(sane);
}

/* The vector of A x that starts at row i. */
INLINE wide sparse_times(const mnp_sparse *A, int32_t i, const double *x) {
    const mnp_terms *off_diagonal = &A->off_diagonal[i / W];
    wide sum =
        i < A->columns ? load(A->diagonal + i) * load_first(x + i, A->columns - i) : splat(0);
    for (int32_t t = 0; t < off_diagonal->count; t++)
        sum += load(off_diagonal->weights[t]) * x[off_diagonal->sources[t]];
    return sum;
}

static bool map_state(mnp_work *work, const double *q, const double *v) {
    const mnp_lane_map *map = &work->lanes->map;
    mask sane = first_lanes(W);
    for (int32_t i = 0; i < map->G.rows; i += W) {
        const wide x = sparse_times(&map->G, i, q) + load(map->offsets + i);
        const wide y = sparse_times(&map->G, i, v);
        sane &= is_sane(x) & is_sane(y);
        store(work->q + i, x);
        store(work->v + i, y);
    }
    return all(sane);
}

static void map_rows(const mnp_sparse *sparse, const double *x, ptrdiff_t stride, int32_t rows,
                     mnp_output out) {
    const mnp_sparse A = *sparse;
    const int32_t columns = writable(out, A.rows);
    for (int32_t i = 0; i < A.rows; i += W)
        for (ptrdiff_t r = 0; r < rows; r++)
            store_first(out.at + r * out.stride + i, sparse_times(&A, i, x + r * stride),
                        columns - i);
}

static void map_square(const mnp_sparse *sparse, const mnp_matrix *square, mnp_output out) {
    const mnp_sparse A = *sparse;
    const mnp_matrix X = *square, half = {mnp_row(&X, X.rows), A.rows, X.columns, X.stride};
    for (int32_t j = 0; j < X.columns; j += W) {
        for (int32_t i = 0; i < A.rows; i++) {
            wide sum = splat(0);
            for (int32_t e = A.starts[i]; e < A.starts[i + 1]; e++)
                sum += A.entries[e].ratio * load(mnp_row(&X, A.entries[e].column) + j);
            store(mnp_row(&half, i) + j, sum);
        }
    }
    map_rows(&A, half.at, half.stride, half.rows, out);
}

#endif
