/* The triangular factor R of a tall matrix A, with Aᵀ A = Rᵀ R, built row by row with LAPACK.
 *
 * It stands for any number of rows in fixed memory, and does not square their condition number.
 * With the right-hand side as the last column, it holds a whole least-squares problem. */
#ifndef MNP_MATH_INCREMENTAL_QR_H
#define MNP_MATH_INCREMENTAL_QR_H

#include "base/memory.h"

#include <stdint.h>

typedef struct {
    int32_t size;
    int32_t pending_count, pending_start; /* rows that R lacks, and their first column in use */
    double *R, *pending, *work;           /* column-major */
} mnp_incremental_qr;

/* An empty factor of `size` columns. */
mnp_incremental_qr mnp_incremental_qr_allocate(mnp_arena *arena, int32_t size);

/* Empties the factor and gives it `size` columns, at most as many as it was allocated with. */
void mnp_incremental_qr_clear(mnp_incremental_qr *qr, int32_t size);

/* Adds `scale` times `row` (size). Leading zeros cost nothing. */
void mnp_incremental_qr_add(mnp_incremental_qr *qr, double scale, const double *row);

/* Brings R up to date. All that follows needs it. */
void mnp_incremental_qr_flush(mnp_incremental_qr *qr);

static inline double *mnp_incremental_qr_at(const mnp_incremental_qr *qr, int32_t row,
                                            int32_t column) {
    return qr->R + (ptrdiff_t)column * qr->size + row;
}

/* The x (size − 1) that minimises ‖R (x, −1)‖, for a factor without a zero pivot. */
void mnp_incremental_qr_solve(const mnp_incremental_qr *qr, double *x);

/* Inverts the leading `count` columns in place, which have no zero pivot. */
void mnp_incremental_qr_invert(mnp_incremental_qr *qr, int32_t count);

/* The squared length of `row` (count) times the leading `count` columns. After the inversion, that
 * is the variance of row · x. */
double mnp_incremental_qr_variance(const mnp_incremental_qr *qr, const double *row, int32_t count);

#endif
