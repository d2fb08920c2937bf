/* An orthonormal basis of a matrix's rows, by Gram-Schmidt with pivoting and reorthogonalisation.
 *
 * A = L Q up to the tolerance, where Q has `rank` orthonormal rows, and the rows of L that `pivots`
 * lists form a lower triangle. Unlike LAPACK's factorisations, it takes no lock. */
#ifndef MNP_MATH_ROW_SPACE_H
#define MNP_MATH_ROW_SPACE_H

#include "math/dense.h"

typedef struct {
    const mnp_kernels *kernels;
    int32_t rank;
    double next; /* how far from the basis the furthest of the other rows lies */
    mnp_matrix Q, Lt, At;
    int32_t *pivots;
    double *remaining, *along, *projection;
} mnp_row_space;

/* Room for a matrix of up to rows x columns. */
mnp_row_space mnp_row_space_allocate(mnp_arena *arena, const mnp_kernels *kernels, int32_t rows,
                                     int32_t columns);

/* Takes up to `limit` rows, each further than `tolerance` from those before it. O(rank m n). */
void mnp_row_space_factor(mnp_row_space *space, const mnp_matrix *A, double tolerance,
                          int32_t limit);

static inline bool mnp_row_space_is_pivot(const mnp_row_space *space, int32_t row) {
    for (int32_t i = 0; i < space->rank; i++)
        if (space->pivots[i] == row)
            return true;
    return false;
}

/* The y (rank) with L y = b on the pivot rows, so that Qᵀ y is the shortest x with A x = b. Returns
 * the largest residual of the other rows. */
double mnp_row_space_coordinates(const mnp_row_space *space, const double *b, double *y);

/* That x (columns), and the same residual. */
double mnp_row_space_solve(mnp_row_space *space, const double *b, double *x);

/* The weights (rows; zero off the pivots) with which the rows of A sum to the part of x in their
 * space. */
void mnp_row_space_combine(mnp_row_space *space, const double *x, double *weights);

/* x becomes its part in the space. */
void mnp_row_space_project(mnp_row_space *space, double *x);

/* Orthonormal rows that span the null space of A. They hold until the next factorisation. */
mnp_matrix mnp_row_space_complement(mnp_row_space *space);

#endif
