/* Pivoted Gram-Schmidt, with the reorthogonalisation of Daniel, Gragg, Kaufman and Stewart
 * (1976). */
#include "math/row_space.h"

#include <math.h>

mnp_row_space mnp_row_space_allocate(mnp_arena *arena, const mnp_kernels *kernels, int32_t rows,
                                     int32_t columns) {
    int32_t rank = rows < columns ? rows : columns;
    mnp_row_space space = {.kernels = kernels};
    space.Q = mnp_arena_matrix(arena, columns + 1, columns); /* the last holds a row on trial */
    space.At = mnp_arena_matrix(arena, columns, rows);
    space.Lt = mnp_arena_matrix(arena, rank, rows);
    space.pivots = mnp_arena_alloc(arena, rank, sizeof(int32_t));
    space.remaining = mnp_arena_numbers(arena, rows > columns ? rows : columns);
    space.along = mnp_arena_numbers(arena, columns);
    space.projection = mnp_arena_numbers(arena, columns);
    return space;
}

/* The index of the largest number that is not negative, or -1. */
static int32_t largest(const double *values, int32_t count) {
    int32_t index = -1;
    double best = -1;
    for (int32_t i = 0; i < count; i++)
        if (values[i] > best) {
            best = values[i];
            index = i;
        }
    return index;
}

/* Four partial sums, so that each addition need not wait for the one before. */
static double squared_length(const double *x, int32_t count) {
    double sums[4] = {0};
    int32_t i = 0;
    for (; i + 4 <= count; i += 4)
        for (int32_t j = 0; j < 4; j++)
            sums[j] += x[i + j] * x[i + j];
    return sums[0] + sums[1] + sums[2] + sums[3] + mnp_dot(x + i, x + i, count - i);
}

/* Takes `along` times the rows of `basis` out of `row`, and returns the squared length left. */
static double subtract(mnp_row_space *space, const mnp_matrix *basis, double *row) {
    mnp_apply_transposed(space->kernels, basis, space->along, space->projection);
    mnp_add_scaled(-1, space->projection, basis->columns, row);
    return squared_length(row, basis->columns);
}

/* Takes the first `count` rows of Q out of the next one, whose parts along them are in column
 * `index` of `parts`. Returns the length that is left. */
static double orthogonalise(mnp_row_space *space, int32_t count, const mnp_matrix *parts,
                            int32_t index) {
    mnp_matrix basis = mnp_rows(&space->Q, 0, count);
    double *row = mnp_row(&space->Q, count);
    for (int32_t i = 0; i < count; i++)
        space->along[i] = mnp_row(parts, i)[index];
    double removed = squared_length(space->along, count), left = subtract(space, &basis, row);
    if (left < 0.25 * removed) { /* so much has cancelled that rounding may have tilted the rest */
        mnp_apply(space->kernels, &basis, row, space->along);
        left = subtract(space, &basis, row);
    }
    return sqrt(left);
}

static void scale(double *values, int32_t count, double factor) {
    for (int32_t i = 0; i < count; i++)
        values[i] *= factor;
}

/* Lowers the squared distances that are still open by the squares of `parts`. */
static void downdate(double *remaining, const double *parts, int32_t count) {
    for (int32_t i = 0; i < count; i++) {
        double left = remaining[i] - parts[i] * parts[i];
        double minimum = remaining[i] < 0 ? -1 : 0;
        remaining[i] = left > minimum ? left : minimum;
    }
}

void mnp_row_space_factor(mnp_row_space *space, const mnp_matrix *A, double tolerance,
                          int32_t limit) {
    int32_t m = A->rows, n = A->columns, rank = 0;
    space->Q.columns = n;
    space->Lt.columns = m;
    space->next = 0;
    for (int32_t i = 0; i < m; i++)
        space->remaining[i] = squared_length(mnp_row(A, i), n);
    mnp_transpose(space->kernels, A, &space->At);
    /* The running distances only choose the order: they lose half of their digits. */
    for (int32_t pivot; rank < n && (pivot = largest(space->remaining, m)) >= 0;) {
        space->remaining[pivot] = -1;
        double *row = mnp_row(&space->Q, rank);
        mnp_copy(mnp_row(A, pivot), n, row);
        double distance = orthogonalise(space, rank, &space->Lt, pivot);
        if (rank == limit || !(distance > tolerance)) {
            space->next = fmax(space->next, distance);
            continue;
        }
        scale(row, n, 1 / distance);
        double *parts = mnp_row(&space->Lt, rank);
        mnp_apply_transposed(space->kernels, &space->At, row, parts);
        downdate(space->remaining, parts, m);
        parts[pivot] = distance;
        space->pivots[rank++] = pivot;
    }
    space->rank = space->Q.rows = space->Lt.rows = rank;
}

/* b − L y in one row, over the first `count` columns. */
static double residual(const mnp_row_space *space, const double *b, const double *y, int32_t row,
                       int32_t count) {
    double left = b[row];
    for (int32_t j = 0; j < count; j++)
        left -= mnp_row(&space->Lt, j)[row] * y[j];
    return left;
}

double mnp_row_space_coordinates(const mnp_row_space *space, const double *b, double *y) {
    for (int32_t i = 0; i < space->rank; i++) {
        int32_t pivot = space->pivots[i];
        y[i] = residual(space, b, y, pivot, i) / mnp_row(&space->Lt, i)[pivot];
    }
    double worst = 0;
    if (space->rank < space->Lt.columns)
        for (int32_t row = 0; row < space->Lt.columns; row++)
            worst = fmax(worst, fabs(residual(space, b, y, row, space->rank)));
    return worst;
}

double mnp_row_space_solve(mnp_row_space *space, const double *b, double *x) {
    double worst = mnp_row_space_coordinates(space, b, space->along);
    mnp_apply_transposed(space->kernels, &space->Q, space->along, x);
    return worst;
}

void mnp_row_space_combine(mnp_row_space *space, const double *x, double *weights) {
    mnp_apply(space->kernels, &space->Q, x, space->along);
    mnp_zero(weights, space->Lt.columns);
    for (int32_t i = space->rank - 1; i >= 0; i--) {
        const double *column = mnp_row(&space->Lt, i);
        double left = space->along[i];
        for (int32_t j = i + 1; j < space->rank; j++)
            left -= column[space->pivots[j]] * weights[space->pivots[j]];
        weights[space->pivots[i]] = left / column[space->pivots[i]];
    }
}

void mnp_row_space_project(mnp_row_space *space, double *x) {
    mnp_apply(space->kernels, &space->Q, x, space->along);
    mnp_apply_transposed(space->kernels, &space->Q, space->along, x);
}

mnp_matrix mnp_row_space_complement(mnp_row_space *space) {
    int32_t n = space->Q.columns;
    for (int32_t j = 0; j < n; j++)
        space->remaining[j] = 1;
    for (int32_t i = 0; i < n; i++) {
        double *row = mnp_row(&space->Q, i);
        if (i >= space->rank) {
            /* The axis that is furthest from the basis keeps at least 1 / sqrt(n) of its length. */
            mnp_zero(row, n);
            int32_t axis = largest(space->remaining, n);
            row[axis] = 1;
            scale(row, n, 1 / orthogonalise(space, i, &space->Q, axis));
        }
        downdate(space->remaining, row, n);
    }
    return mnp_rows(&space->Q, space->rank, n - space->rank);
}
