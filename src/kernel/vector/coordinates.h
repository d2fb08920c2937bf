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

/* As map_rows() for a Jacobian, which is zero but in the ancestors of `lane`. */
static void map_jacobian(const mnp_lanes *lanes, int32_t lane, const mnp_matrix *J,
                         mnp_output out) {
    const mnp_sparse A = lanes->map.Gt;
    const int32_t columns = writable(out, A.rows);
    const ptrdiff_t stride = J->stride;
    for (int32_t i = 0; i < A.rows; i += W) {
        const mnp_terms terms = A.off_diagonal[i / W];
        wide sum[6] = {{0}};
        if (i <= lane)
            EACH(r, 6)
                sum[r] = load(A.diagonal + i) * load(J->at + r * stride + i);
        for (int32_t t = 0; t < terms.count; t++) {
            const int32_t source = terms.sources[t];
            if (source <= lane && lane < lanes->lane[source].end)
                EACH(r, 6)
                    sum[r] += load(terms.weights[t]) * J->at[r * stride + source];
        }
        EACH(r, 6)
            store_first(out.at + r * out.stride + i, sum[r], columns - i);
    }
}

/* out = (A X)ᵀ. Rows of X are whole vectors, so a map that shifts them costs no more. */
static void map_and_transpose(mnp_sparse A, mnp_matrix X, mnp_output out) {
    const int32_t columns = writable(out, A.rows);
    for (int32_t i = 0; i < A.rows; i += W) {
        const double *first[W];
        double ratios[W];
        bool has_more = false;
        EACH(r, W) {
            const int32_t *starts = A.starts + (i + r < A.rows ? i + r : i);
            const bool has_entry = i + r < A.rows && starts[1] > starts[0];
            first[r] = mnp_row(&X, has_entry ? A.entries[starts[0]].column : 0);
            ratios[r] = has_entry ? A.entries[starts[0]].ratio : 0;
            has_more |= starts[1] > starts[0] + 1;
        }
        for (int32_t j = 0; j < X.columns; j += W) {
            wide rows[W];
            EACH(r, W)
                rows[r] = ratios[r] * load(first[r] + j);
            EACH(r, W) {
                if (has_more && i + r < A.rows)
                    for (int32_t e = A.starts[i + r] + 1; e < A.starts[i + r + 1]; e++)
                        rows[r] += A.entries[e].ratio * load(mnp_row(&X, A.entries[e].column) + j);
            }
            transpose_square(rows);
            EACH(r, W) {
                if (j + r < X.columns)
                    store_first(out.at + (j + r) * out.stride + i, rows[r], columns - i);
            }
        }
    }
}

static void map_square(const mnp_sparse *A, const mnp_matrix *X, mnp_output out) {
    const mnp_matrix half = {mnp_row(X, X->rows), X->columns, A->rows, X->stride};
    map_and_transpose(*A, *X, (mnp_output){half.at, half.stride});
    map_and_transpose(*A, half, out);
}

#endif
