/* M = Lᵀ D L, eliminated from the last coordinate to the first (Featherstone, 2005). For a tree in
 * depth-first order L then has the zeros of M, which are skipped. Any other M is factored too. */
#ifndef MNP_KERNEL_VECTOR_SPARSE_FACTOR_H
#define MNP_KERNEL_VECTOR_SPARSE_FACTOR_H

#include "kernel/vector/wide.h"

/* A bit for each number of the vector at column j that is not zero, and lies before column k. */
INLINE uint32_t entries_before(const double *row, int32_t j, int32_t k) {
    return lane_bits(first_lanes(k - j) & less(splat(0), magnitude(load(row + j))));
}

/* Over the columns i from `first`, the start of a vector, up to k in which the row is not zero. */
#define FOR_ENTRIES(i, row, first, k)                                                              \
    for (int32_t start_ = (first); start_ < (k); start_ += W)                                      \
        for (uint32_t bits_ = entries_before(row, start_, k), (i) = 0;                             \
             bits_ && ((i) = (uint32_t)(start_ + __builtin_ctz(bits_)), true); bits_ &= bits_ - 1)

static int32_t factor_sparse(const mnp_matrix *matrix, const double *tolerance) {
    const mnp_matrix M = *matrix;
    for (int32_t k = M.rows - 1; k >= 0; k--) {
        double *row = mnp_row(&M, k);
        if (!(row[k] > tolerance[k]))
            return k;
        const double scale = 1 / row[k];
        for (int32_t j = 0; j < k; j += W) {
            if (!entries_before(row, j, k))
                continue;
            const wide scaled = keep(first_lanes(k - j), load(row + j)) * scale;
            FOR_ENTRIES(i, row, j, k) {
                double *at = M.at + (ptrdiff_t)i * M.stride + j;
                store(at, load(at) - row[i] * scaled);
            }
            store(row + j, scaled);
        }
        row[k] = scale;
    }
    return -1;
}

/* B has rows of MNP_GROUP, of which the first `parts` vectors are solved. */
INLINE void solve_sparse_parts(mnp_matrix L, double scale, double *B, ptrdiff_t parts) {
    wide x[MNP_GROUP / W];
    for (int32_t k = L.rows - 1; k >= 0; k--) {
        const double *row = mnp_row(&L, k);
        EACH(p, parts)
            x[p] = load(B + MNP_GROUP * (ptrdiff_t)k + W * p);
        FOR_ENTRIES(i, row, 0, k) {
            double *at = B + MNP_GROUP * (ptrdiff_t)i;
            EACH(p, parts)
                store(at + W * p, load(at + W * p) - row[i] * x[p]);
        }
    }
    for (int32_t k = 0; k < L.rows; k++) {
        const double *row = mnp_row(&L, k);
        double *own = B + MNP_GROUP * (ptrdiff_t)k;
        EACH(p, parts)
            x[p] = load(own + W * p) * (scale * row[k]);
        FOR_ENTRIES(i, row, 0, k) {
            EACH(p, parts)
                x[p] -= row[i] * load(B + MNP_GROUP * (ptrdiff_t)i + W * p);
        }
        EACH(p, parts)
            store(own + W * p, x[p]);
    }
}

static void solve_sparse(const mnp_matrix *L, double scale, const mnp_matrix *B) {
    if (B->columns <= W)
        solve_sparse_parts(*L, scale, B->at, 1);
    else
        solve_sparse_parts(*L, scale, B->at, MNP_GROUP / W);
}

#endif
