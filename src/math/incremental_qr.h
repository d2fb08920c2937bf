/* The triangular factor R of a tall matrix A, with Aᵀ A = Rᵀ R, built row by row with LAPACK.
 *
 * It stands for any number of rows in fixed memory, and does not square their condition number.
 * With the right side as the last column, it holds a whole least-squares problem. */
#ifndef MNP_MATH_INCREMENTAL_QR_H
#define MNP_MATH_INCREMENTAL_QR_H

#include "base/memory.h"

#include <stdint.h>

typedef struct {
    int32_t size;
    int32_t waiting_count, waiting_start; /* rows that R lacks, and their first column in use */
    double *R, *waiting, *work;           /* column-major */
} mnp_triangle;

/* An empty factor of `size` columns. */
mnp_triangle mnp_triangle_allocate(mnp_arena *arena, int32_t size);

/* Empties the factor and gives it `size` columns, at most as many as it was taken with. */
void mnp_triangle_clear(mnp_triangle *triangle, int32_t size);

/* Adds `scale` times `row` (size). Leading zeros cost nothing. */
void mnp_triangle_add(mnp_triangle *triangle, double scale, const double *row);

/* Brings R up to date. All that follows needs it. */
void mnp_triangle_flush(mnp_triangle *triangle);

static inline double *mnp_triangle_at(const mnp_triangle *triangle, int32_t row, int32_t column) {
    return triangle->R + (ptrdiff_t)column * triangle->size + row;
}

/* The x (size − 1) that minimises ‖R (x, −1)‖, for a factor without a zero pivot. */
void mnp_triangle_solve(const mnp_triangle *triangle, double *x);

/* Inverts the leading `count` columns in place, which have no zero pivot. */
void mnp_triangle_invert(mnp_triangle *triangle, int32_t count);

/* The squared length of `row` (count) times the leading `count` columns. After the inversion, that
 * is the variance of row · x. */
double mnp_triangle_variance(const mnp_triangle *triangle, const double *row, int32_t count);

#endif
