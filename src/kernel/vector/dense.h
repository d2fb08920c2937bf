/* Small dense algebra, a row of a matrix in one or a few vectors. See math/dense.h. */
#ifndef MNP_KERNEL_VECTOR_DENSE_H
#define MNP_KERNEL_VECTOR_DENSE_H

#include "kernel/vector/wide.h"

/* Shorter rows are copied a strip of vectors at a time, which has one loop less to start. */
enum { LONG_ROW = 24 };

static void copy(const double *source, ptrdiff_t stride, int32_t rows, int32_t columns,
                 mnp_output target) {
    if (columns > LONG_ROW) {
        for (; rows > 0; rows--, source += stride, target.at += target.stride)
            memmove(target.at, source, (size_t)columns * sizeof *source);
        return;
    }
    for (; columns > 0; columns -= W, source += W, target.at += W) {
        const double *from = source;
        double *to = target.at;
        for (int32_t i = rows; i > 0; i--, from += stride, to += target.stride)
            store_first(to, load(from), columns);
    }
}

static void pad(const double *source, ptrdiff_t stride, const mnp_matrix *target) {
    const mnp_matrix T = *target;
    if (T.columns > LONG_ROW) {
        const int32_t last = (T.columns - 1) & -W;
        for (int32_t i = 0; i < T.rows; i++, source += stride) {
            for (int32_t j = 0; j < last; j += W)
                store(mnp_row(&T, i) + j, load(source + j));
            store(mnp_row(&T, i) + last, load_first(source + last, T.columns - last));
        }
        return;
    }
    for (int32_t j = 0; j < T.columns; j += W) {
        const double *from = source + j;
        double *to = T.at + j;
        for (int32_t i = T.rows; i > 0; i--, from += stride, to += T.stride)
            store(to, load_first(from, T.columns - j));
    }
}

/* Up to W rows and columns. A missing row repeats the last, as it only reaches the padding. */
static void transpose_block(const double *from, ptrdiff_t stride, int32_t rows, int32_t columns,
                            mnp_output to) {
    wide square[W];
    EACH(k, W) {
        square[k] = load(from);
        from += k + 1 < rows ? stride : 0;
    }
    transpose_square(square);
    EACH(k, W) {
        if (k < columns)
            store(to.at, square[k]);
        to.at += k + 1 < columns ? to.stride : 0;
    }
}

static void transpose(const mnp_matrix *A, const mnp_matrix *At) {
    for (int32_t i = 0; i < A->rows; i += W)
        for (int32_t j = 0; j < A->columns; j += W)
            transpose_block(mnp_row(A, i) + j, A->stride, A->rows - i, A->columns - j,
                            (mnp_output){mnp_row(At, j) + i, At->stride});
}

static void write_mirrored(const mnp_matrix *matrix, double *square) {
    const mnp_matrix A = *matrix;
    const ptrdiff_t n = A.rows;
    for (int32_t i = 0; i < n; i += W) {
        for (int32_t j = i; j < n; j += W) {
            wide upper[W], lower[W];
            EACH(r, W)
                lower[r] = upper[r] = load(mnp_row(&A, (int32_t)(i + r < n ? i + r : i)) + j);
            transpose_square(lower);
            EACH(r, W) {
                if (j == i)
                    lower[r] = choose(first_lanes((int32_t)r), lower[r], upper[r]);
                else
                    store_first(square + (i + r) * n + j, upper[r], (int32_t)n - j);
                if (j + r < n)
                    store_first(square + (j + r) * n + i, lower[r], (int32_t)n - i);
            }
        }
    }
}

enum { TILE_ROWS = 8 };

typedef struct {
    const double *A;
    ptrdiff_t row_step, step;
    const mnp_matrix *B, *C;
    double scale;
    enum { ASSIGN, ADD, NEGATE_UNPADDED } mode;
} product;

/* `parts` vectors of `rows` rows of C, from row `first` and column j, each summed in a register. */
INLINE void multiply_tile(const product *p, int32_t first, int32_t j, ptrdiff_t rows,
                          ptrdiff_t parts) {
    const ptrdiff_t row_step = p->row_step, step = p->step, stride = p->C->stride;
    const double *a = p->A + first * row_step, *b = p->B->at + j;
    wide sums[2][TILE_ROWS] = {{{0}}};
    for (int32_t k = p->B->rows; k > 0; k--, a += step, b += p->B->stride)
        EACH(i, rows) {
            EACH(part, parts)
                sums[part][i] += a[i * row_step] * load(b + W * part);
        }
    double *c = mnp_row(p->C, first) + j;
    if (p->mode == NEGATE_UNPADDED) {
        const int32_t last = p->B->columns - j - W * (int32_t)(parts - 1);
        EACH(i, rows) {
            EACH(part, parts)
                store_first(c + i * stride + W * part, 0.0 - sums[part][i],
                            part + 1 < parts ? W : last);
        }
        return;
    }
    EACH(part, parts) {
        if (p->mode == ADD)
            EACH(i, rows)
                sums[part][i] = load(c + i * stride + W * part) + p->scale * sums[part][i];
        EACH(i, rows)
            store(c + i * stride + W * part, sums[part][i]);
    }
}

/* A small function for each number of rows: one large one spends longer starting than working. Two
 * vectors share the loads of A, where their sums fit into the registers. */
#define TILE(rows)                                                                                 \
    static void tile_##rows(const product *p, int32_t first) {                                     \
        int32_t j = 0;                                                                             \
        for (; (W == 8 || (rows) <= 6) && j + W < p->B->columns; j += 2 * W)                       \
            multiply_tile(p, first, j, rows, 2);                                                   \
        for (; j < p->B->columns; j += W)                                                          \
            multiply_tile(p, first, j, rows, 1);                                                   \
    }
#define FOR_ONE_TO_EIGHT(make) make(1) make(2) make(3) make(4) make(5) make(6) make(7) make(8)
FOR_ONE_TO_EIGHT(TILE)

INLINE void multiply_tiles(product p) {
    static void (*const tiles[TILE_ROWS])(const product *, int32_t) = {
        tile_1, tile_2, tile_3, tile_4, tile_5, tile_6, tile_7, tile_8};
    for (int32_t first = 0, rows = 0; first < p.C->rows; first += rows) {
        rows = p.C->rows - first > TILE_ROWS ? TILE_ROWS - 2 : p.C->rows - first;
        tiles[rows - 1](&p, first);
    }
}

static void multiply(const double *A, ptrdiff_t row_step, ptrdiff_t step, const mnp_matrix *B,
                     const mnp_matrix *C) {
    multiply_tiles((product){A, row_step, step, B, C, 1, ASSIGN});
}

static void add_product(double scale, const double *A, ptrdiff_t row_step, ptrdiff_t step,
                        const mnp_matrix *B, const mnp_matrix *C) {
    multiply_tiles((product){A, row_step, step, B, C, scale, ADD});
}

INLINE bool is_zero_strip(const mnp_matrix *B, int32_t j) {
    for (int32_t i = 0; i < B->rows; i++) {
        const wide x = load(mnp_row(B, i) + j);
        if (!is_zero(&x, 1))
            return false;
    }
    return true;
}

/* A large robot's Jacobian is zero in the columns of the other limbs, and then so is A B. */
static void complement(const mnp_matrix *A, const mnp_matrix *B, double *square) {
    const mnp_matrix C = {square, A->rows, A->rows, A->rows};
    for (int32_t j = 0, end = 0; j < C.rows; j = end + W) {
        for (end = j; end < C.rows && (C.rows <= 3 * W || !is_zero_strip(B, end));)
            end += W;
        const int32_t columns = (end < C.rows ? end : C.rows) - j;
        const mnp_matrix strip = {B->at + j, B->rows, columns, B->stride};
        const mnp_matrix target = {square + j, C.rows, columns, C.stride};
        if (columns > 0)
            multiply_tiles((product){A->at, A->stride, 1, &strip, &target, 1, NEGATE_UNPADDED});
        for (int32_t i = 0; end < C.rows && i < C.rows; i++)
            store_first(mnp_row(&C, i) + end, splat(0), C.rows - end);
    }
    for (int32_t i = 0; i < C.rows; i++)
        mnp_row(&C, i)[i] += 1;
}

static void scale_columns(const mnp_matrix *source, const double *scales,
                          const mnp_matrix *target) {
    const mnp_matrix A = *source, C = *target;
    for (int32_t j = 0; j < A.columns; j += W) {
        const wide scale = load_first(scales + j, A.columns - j);
        for (int32_t i = 0; i < A.rows; i++)
            store(mnp_row(&C, i) + j, scale * load(mnp_row(&A, i) + j));
    }
}

static void subtract(const double *a, const double *b, int32_t count, double *y) {
    for (int32_t i = 0; i < count; i += W)
        store(y + i, load(a + i) - load(b + i));
}

static int32_t find_outside(const double *x, const double *lower, const double *upper,
                            double tolerance, int32_t first, int32_t end) {
    for (int32_t i = first; i < end; i += W) {
        const wide value = load_first(x + i, end - i);
        const mask within = at_most(splat(-tolerance), value - load_first(lower + i, end - i)) &
                            at_most(splat(-tolerance), load_first(upper + i, end - i) - value);
        if (!all(within))
            return i + __builtin_ctz(~lane_bits(within));
    }
    return end;
}

/* Lane k gets the sum of the lanes of x[k]. */
INLINE wide sum_each(wide x[W]) {
    EACH(stage, 3) {
        const ptrdiff_t side = (ptrdiff_t)W / 2 >> stage;
        EACH(i, side) {
            exchange(&x[i], &x[i + side], side);
            x[i] += x[i + side];
        }
    }
    return x[0];
}

static void apply(const mnp_matrix *matrix, const double *x, double *y) {
    const mnp_matrix A = *matrix;
    if (A.columns == 0) {
        memset(y, 0, (size_t)A.rows * sizeof *y);
        return;
    }
    const int32_t last = (A.columns - 1) / W * W;
    const mask used = first_lanes(A.columns - last);
    const wide tail = load_first(x + last, A.columns - last);
    int32_t i = 0;
    for (; i + W <= A.rows; i += W) {
        const double *rows = mnp_row(&A, i);
        wide sums[W];
        EACH(r, W)
            sums[r] = keep(used, load(rows + r * A.stride + last)) * tail;
        for (int32_t j = 0; j < last; j += W)
            EACH(r, W)
                sums[r] += load(rows + r * A.stride + j) * load(x + j);
        store(y + i, sum_each(sums));
    }
    for (; i < A.rows; i++) {
        const double *row = mnp_row(&A, i);
        wide sum = keep(used, load(row + last)) * tail;
        for (int32_t j = 0; j < last; j += W)
            sum += load(row + j) * load(x + j);
        y[i] = sum_lanes(sum);
    }
}

/* A sum that waits for its last term leaves the processor idle. So the loops below take up to this
 * many vectors of a row side by side, in a call with their number as a constant. */
enum { MAX_PARTS = 4 };
#define FOR_PARTS(j, first, columns, call)                                                         \
    for (int32_t j = (first); j < (columns); j += MAX_PARTS * W) /* NOLINT(*-parentheses) */       \
        EACH(last_, MAX_PARTS) {                                                                   \
            const ptrdiff_t parts = last_ + 1;                                                     \
            if ((columns) - (j) <= parts * W || parts == MAX_PARTS) {                              \
                call;                                                                              \
                break;                                                                             \
            }                                                                                      \
        }

INLINE void combine_rows(mnp_matrix A, const double *weight, int32_t j, double *y,
                         ptrdiff_t parts) {
    wide even[MAX_PARTS] = {{0}}, odd[MAX_PARTS] = {{0}};
    const double *row = A.at + j;
    for (int32_t pairs = A.rows / 2; pairs > 0; pairs--, weight += 2) {
        EACH(p, parts) {
            even[p] += weight[0] * load(row + W * p);
            odd[p] += weight[1] * load(row + A.stride + W * p);
        }
        row += 2 * (ptrdiff_t)A.stride;
    }
    EACH(p, parts) {
        if (A.rows & 1)
            even[p] += weight[0] * load(row + W * p);
        store_first(y + j + W * p, even[p] + odd[p],
                    p + 1 < parts ? W : A.columns - j - W * (int32_t)p);
    }
}

static void apply_transposed(const mnp_matrix *matrix, const double *x, double *y) {
    const mnp_matrix A = *matrix;
    FOR_PARTS(j, 0, A.columns, combine_rows(A, x, j, y, parts))
}

/* Gauss-Jordan elimination. Each pivot comes straight from the one before, so that the divisions,
 * which set the pace, do not wait for the rows. */

/* For rows of up to MNP_GROUP numbers, which stay in the registers as far as they fit. */
INLINE int32_t invert_in_registers(mnp_matrix A, const double *tolerance, mnp_matrix inverse,
                                   ptrdiff_t size) {
    const ptrdiff_t parts = (size + W - 1) / W;
    wide rows[MNP_GROUP][MNP_GROUP / W] = {{{0}}}, pivot_row[MNP_GROUP / W];
    static const mnp_lane_row zeros = {0};
    double pivot = A.at[0];
    tolerance = tolerance ? tolerance : zeros;
    EACH(i, size) {
        EACH(p, parts)
            rows[i][p] = load(A.at + i * A.stride + W * p);
    }
    EACH(k, size) {
        const mask own = column_mask(0, (int32_t)(k % W));
        const ptrdiff_t next = k + 1 < size ? k + 1 : k;
        if (!(pivot > tolerance[k]))
            return (int32_t)k;
        const double scale = 1 / pivot, below = rows[next][k / W][k % W];
        pivot = rows[next][next / W][next % W] - (below * below) * scale;
        EACH(p, parts)
            pivot_row[p] = (p == k / W ? choose(own, splat(1), rows[k][p]) : rows[k][p]) * scale;
        EACH(later, size) {
            const ptrdiff_t i = (k + 1 + later) % size; /* the next pivot's row first */
            const double multiplier = rows[i][k / W][k % W];
            EACH(p, parts) {
                const wide rest = p == k / W ? choose(own, splat(0), rows[i][p]) : rows[i][p];
                rows[i][p] = i == k ? pivot_row[p] : rest - multiplier * pivot_row[p];
            }
        }
    }
    EACH(i, size) {
        EACH(p, parts)
            store(inverse.at + i * inverse.stride + W * p, rows[i][p]);
    }
    return -1;
}

/* One step, on `parts` vectors of each row from column j on. */
INLINE void sweep_columns(mnp_matrix from, mnp_matrix to, int32_t k, double scale, int32_t j,
                          ptrdiff_t parts) {
    mask own[2];
    wide pivot_row[2];
    EACH(p, parts) {
        own[p] = column_mask(j + W * (int32_t)p, k);
        pivot_row[p] = choose(own[p], splat(1), load(mnp_row(&from, k) + j + W * p)) * scale;
    }
    const double *row = from.at;
    double *target = to.at + j;
    for (int32_t i = 0; i < from.rows; i++, row += from.stride, target += to.stride) {
        const wide multiplier = splat(row[k]);
        EACH(p, parts) {
            store(target + W * p,
                  choose(own[p], splat(0), load(row + j + W * p)) - multiplier * pivot_row[p]);
        }
    }
    EACH(p, parts)
        store(mnp_row(&to, k) + j + W * p, pivot_row[p]);
}

static void sweep(const mnp_matrix *from, const mnp_matrix *to, int32_t k, double scale) {
    /* Column k holds the multipliers, so its pair of vectors goes last. */
    const int32_t n = from->rows, first = k / (2 * W) * (2 * W);
    int32_t j = first;
    do {
        j = j + 2 * W < n ? j + 2 * W : 0;
        if (n - j > W)
            sweep_columns(*from, *to, k, scale, j, 2);
        else
            sweep_columns(*from, *to, k, scale, j, 1);
    } while (j != first);
}

#define INVERT(size)                                                                               \
    case size:                                                                                     \
        if ((size) <= 2 * W)                                                                       \
            return invert_in_registers(*A, tolerance, *inverse, (size) <= 2 * W ? (size) : 1);     \
        break;

static int32_t invert_positive(const mnp_matrix *A, const double *tolerance,
                               const mnp_matrix *inverse) {
    const int32_t n = A->rows;
    switch (n) {
        FOR_ONE_TO_EIGHT(INVERT)
    default:
        break;
    }
    double pivot = n > 0 ? A->at[0] : 0;
    for (int32_t k = 0; k < n; k++) {
        const mnp_matrix *from = k == 0 ? A : inverse;
        if (!(pivot > (tolerance ? tolerance[k] : 0)))
            return k;
        const double scale = 1 / pivot;
        if (k + 1 < n) {
            const double *next = mnp_row(from, k + 1);
            pivot = next[k + 1] - (next[k] * next[k]) * scale;
        }
        sweep(from, inverse, k, scale);
    }
    return -1;
}

/* Rows k of a matrix, each with its weight at k step. */
typedef struct {
    int32_t first, end;
    const double *weight;
    ptrdiff_t step;
} weighted_rows;

/* Row i, from column j, less the sum of the weighted rows, and times `scale`. */
INLINE void reduce_row(mnp_matrix B, int32_t i, int32_t j, weighted_rows rows, double scale,
                       ptrdiff_t parts) {
    wide sums[MAX_PARTS];
    EACH(p, parts)
        sums[p] = load(mnp_row(&B, i) + j + W * p);
    for (int32_t k = rows.first; k < rows.end; k++)
        EACH(p, parts)
            sums[p] -= rows.weight[k * rows.step] * load(mnp_row(&B, k) + j + W * p);
    EACH(p, parts)
        store(mnp_row(&B, i) + j + W * p, sums[p] * scale);
}

/* A = Uᵀ U, row by row: Uij = (Aij − Σ Uki Ukj) / Uii, summed over k < i. */
static int32_t cholesky(const mnp_matrix *matrix, const double *tolerance) {
    const mnp_matrix A = *matrix;
    for (int32_t i = 0; i < A.rows; i++) {
        double *row = mnp_row(&A, i);
        const weighted_rows above = {0, i, A.at + i, A.stride};
        FOR_PARTS(j, i / W * W, A.rows, reduce_row(A, i, j, above, 1, parts))
        if (!(row[i] > (tolerance ? tolerance[i] : 0)))
            return i;
        const double scale = sqrt(row[i]) * (1 / row[i]);
        for (int32_t j = 0; j < A.rows; j += W)
            store(row + j, keep(at_most(splat(0), counting(j - i)), load(row + j) * scale));
    }
    return -1;
}

static void solve_triangle(const mnp_matrix *triangle, bool transposed, const mnp_matrix *matrix) {
    const mnp_matrix U = *triangle, B = *matrix;
    for (int32_t step = 0; step < U.rows; step++) {
        const int32_t i = transposed ? step : U.rows - 1 - step;
        const double scale = 1 / mnp_row(&U, i)[i];
        const weighted_rows solved = transposed ? (weighted_rows){0, i, U.at + i, U.stride}
                                                : (weighted_rows){i + 1, U.rows, mnp_row(&U, i), 1};
        FOR_PARTS(j, 0, B.columns, reduce_row(B, i, j, solved, scale, parts))
    }
}

#endif
