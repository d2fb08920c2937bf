/* The one-sided Jacobi SVD (Hestenes, 1958). */
#include "math/svd.h"

#include "math/dense.h"
#include "math/givens.h"

#include <math.h>

/* Convergence is quadratic: matrices of a few dozen rows take about ten sweeps. */
enum { MAX_SWEEPS = 40 };

/* Both squared: the cosine between rows that count as orthogonal, and the fraction of the matrix's
 * norm under which a row is rounding error. */
static const double orthogonal = 1e-30, negligible = 1e-30;

static void scale_matrix(mnp_matrix *A, double scale) {
    for (int32_t i = 0; i < A->rows; i++)
        for (int32_t j = 0; j < A->columns; j++)
            mnp_row(A, i)[j] *= scale;
}

/* A power of two near the largest entry. Dividing by it keeps fourth powers within range. */
static double magnitude(const mnp_matrix *A) {
    double largest = 1e-300;
    for (int32_t i = 0; i < A->rows; i++)
        for (int32_t j = 0; j < A->columns; j++)
            largest = fabs(mnp_row(A, i)[j]) > largest ? fabs(mnp_row(A, i)[j]) : largest;
    return scalbn(1, ilogb(largest));
}

/* Four sums side by side, which the compiler may put in vectors as it may not split one. */
static inline double dot(const double *a, const double *b, int32_t count) {
    double sums[4] = {0};
    ptrdiff_t whole = count & ~3;
    for (ptrdiff_t i = 0; i < whole; i += 4)
        for (int lane = 0; lane < 4; lane++)
            sums[lane] += a[i + lane] * b[i + lane];
    return (sums[0] + sums[2]) + (sums[1] + sums[3]) + mnp_dot(a + whole, b + whole, count & 3);
}

/* Writes the rows' squared lengths, and returns their sum. */
static double measure_rows(const mnp_matrix *A, double *squares) {
    double sum = 0;
    for (int32_t i = 0; i < A->rows; i++)
        sum += squares[i] = dot(mnp_row(A, i), mnp_row(A, i), A->columns);
    return sum;
}

/* Makes rows i and j orthogonal and updates their squared lengths; false if they already are. */
static bool rotate_pair(mnp_matrix *A, mnp_matrix *Ut, double *squares, int32_t i, int32_t j,
                        double noise) {
    double *a = mnp_row(A, i), *b = mnp_row(A, j);
    double product = dot(a, b, A->columns);
    if (product * product <= orthogonal * squares[i] * squares[j] || squares[i] <= noise ||
        squares[j] <= noise)
        return false;
    /* tan 2θ = 2 a·b / (a·a − b·b), with |θ| ≤ π/4 */
    double gap = (squares[i] - squares[j]) / 2, radius = sqrt(gap * gap + product * product);
    double adjacent = fabs(gap) + radius, scale = 1 / sqrt(2 * radius * adjacent);
    double cosine = scale * adjacent, sine = scale * (gap < 0 ? -product : product);
    mnp_rotate_plane(cosine, sine, A->columns, a, b);
    if (Ut)
        mnp_rotate_plane(cosine, sine, Ut->columns, mnp_row(Ut, i), mnp_row(Ut, j));
    /* The longer row gains what the shorter loses. Where that is nearly all, it cancels. */
    int32_t longer = gap < 0 ? j : i, shorter = gap < 0 ? i : j;
    double moved = product * product / adjacent;
    squares[longer] += moved;
    squares[shorter] -= moved;
    if (squares[shorter] < 0.01 * moved)
        squares[shorter] = dot(mnp_row(A, shorter), mnp_row(A, shorter), A->columns);
    return true;
}

/* Pairs with the same i + j modulo m share no row, so the processor overlaps their rotations. */
static bool sweep(mnp_matrix *A, mnp_matrix *Ut, double *squares, double noise) {
    bool rotated = false;
    for (int32_t sum = 0; sum < A->rows; sum++) {
        for (int32_t i = 0, j = sum; i < j; i++, j--)
            rotated |= rotate_pair(A, Ut, squares, i, j, noise);
        for (int32_t i = sum + 1, j = A->rows - 1; i < j; i++, j--)
            rotated |= rotate_pair(A, Ut, squares, i, j, noise);
    }
    return rotated;
}

static void sort_rows(mnp_matrix *A, mnp_matrix *Ut, double *values) {
    for (int32_t i = 0; i < A->rows; i++) {
        int32_t longest = i;
        for (int32_t j = i + 1; j < A->rows; j++)
            longest = values[j] > values[longest] ? j : longest;
        mnp_swap(values + i, values + longest, 1);
        mnp_swap(mnp_row(A, i), mnp_row(A, longest), A->columns);
        if (Ut)
            mnp_swap(mnp_row(Ut, i), mnp_row(Ut, longest), Ut->columns);
    }
}

void mnp_svd(mnp_matrix *A, mnp_matrix *Ut, double *values) {
    double unit = magnitude(A);
    scale_matrix(A, 1 / unit);
    if (Ut)
        mnp_matrix_fill(Ut, A->rows, A->rows, 1);
    double noise = negligible * measure_rows(A, values);
    for (int count = 0; count < MAX_SWEEPS && sweep(A, Ut, values, noise); count++)
        measure_rows(A, values);
    for (int32_t i = 0; i < A->rows; i++) {
        values[i] = values[i] > noise ? unit * sqrt(values[i]) : 0;
        if (values[i] == 0)
            mnp_zero(mnp_row(A, i), A->columns);
    }
    scale_matrix(A, unit);
    sort_rows(A, Ut, values);
}
