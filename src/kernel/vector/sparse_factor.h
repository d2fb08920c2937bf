/* M = Lᵀ D L, eliminated from the last coordinate to the first (Featherstone, 2005). For a tree in
 * depth-first order L then has the zeros of M, which are skipped. Any other M is factored too. */
#ifndef MNP_KERNEL_VECTOR_SPARSE_FACTOR_H
#define MNP_KERNEL_VECTOR_SPARSE_FACTOR_H

#include "kernel/vector/wide.h"

enum { WINDOW = 64 };

/* A bit for each of the WINDOW columns from `first` on that lies before k, and is not zero. */
INLINE uint64_t entries_before(const double *row, int32_t first, int32_t k) {
    uint64_t bits = 0;
    for (int32_t j = 0; j < WINDOW && first + j < k; j += W)
        bits |= (uint64_t)lane_bits(less(splat(0), magnitude(load(row + first + j)))) << j;
    return k - first < WINDOW ? bits & ((UINT64_C(1) << (k - first)) - 1) : bits;
}

/* Over the columns before k in which the row is not zero. */
#define FOR_ENTRIES(i, row, k)                                                                     \
    for (int32_t first_ = 0; first_ < (k); first_ += WINDOW)                                       \
        for (uint64_t bits_ = entries_before(row, first_, k), (i) = 0;                             \
             bits_ && ((i) = (uint32_t)(first_ + __builtin_ctzll(bits_)), true);                   \
             bits_ &= bits_ - 1)

/* Takes row k, times its entry in their column, from the rows of a window. */
INLINE void reduce_window(mnp_matrix M, int32_t k, int32_t first, double scale) {
    const double *row = mnp_row(&M, k);
    uint64_t rows = entries_before(row, first, k);
    for (int32_t j = 0; rows; j += W) {
        const wide scaled = load(row + j) * scale;
        if (j < first || (rows >> (j - first) & ((1U << W) - 1)))
            for (uint64_t bits = rows; bits; bits &= bits - 1) {
                const ptrdiff_t i = first + __builtin_ctzll(bits);
                double *at = M.at + i * M.stride + j;
                store(at, load(at) - row[i] * scaled);
            }
        if (j >= first)
            rows &= ~((uint64_t)((1U << W) - 1) << (j - first));
    }
}

/* What lies above the diagonal is left as scratch. */
static int32_t factor_sparse(const mnp_matrix *matrix, const double *tolerance) {
    const mnp_matrix M = *matrix;
    for (int32_t k = M.rows - 1; k >= 0; k--) {
        double *row = mnp_row(&M, k);
        if (!(row[k] > tolerance[k]))
            return k;
        const double scale = 1 / row[k];
        for (int32_t first = 0; first < k; first += WINDOW)
            reduce_window(M, k, first, scale);
        for (int32_t j = 0; j < k; j += W)
            store(row + j, load(row + j) * scale);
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
        if (is_zero(x, parts)) /* as most rows of a Jacobian's transpose are */
            continue;
        FOR_ENTRIES(i, row, k) {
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
        FOR_ENTRIES(i, row, k) {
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

/* Here a vector holds neighbouring numbers of x. The zeros of L cost less than to look for them. */
static void solve_sparse_vector(const mnp_matrix *factor, double *x) {
    const mnp_matrix L = *factor;
    for (int32_t k = L.rows - 1; k > 0; k--) {
        const double *row = mnp_row(&L, k), own = x[k];
        int32_t j = (k - 1) & -W;
        store(x + j, load(x + j) - own * keep(first_lanes(k - j), load(row + j)));
        for (j -= W; j >= 0; j -= W)
            store(x + j, load(x + j) - own * load(row + j));
    }
    for (int32_t first = 0; first < L.rows; first += W) {
        double solved[W] = {0};
        EACH(r, W) {
            if (first + r >= L.rows)
                break;
            const double *row = mnp_row(&L, first + (int32_t)r);
            wide sum = splat(0);
            for (int32_t j = 0; j < first; j += W)
                sum += load(row + j) * load(x + j);
            solved[r] = x[first + r] * row[first + r] - sum_lanes(sum);
            EACH(c, r)
                solved[r] -= row[first + c] * solved[c];
        }
        store(x + first, load(solved));
    }
}

#endif
