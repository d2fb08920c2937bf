/* Collects rows, and merges each batch into R with LAPACK's dtpqrt. */
#include "math/incremental_qr.h"

#include "math/blas_buffer.h"
#include "math/dense.h"

#include <lapacke.h>

enum { BATCH = 32, PANEL = 8 };

mnp_incremental_qr mnp_incremental_qr_allocate(mnp_arena *arena, int32_t size) {
    mnp_incremental_qr qr = {.size = size, .pending_start = size};
    qr.R = mnp_arena_numbers(arena, (ptrdiff_t)size * size);
    qr.pending = mnp_arena_numbers(arena, (ptrdiff_t)BATCH * size);
    qr.work = mnp_arena_numbers(arena, (ptrdiff_t)2 * PANEL * size);
    mnp_need_blas_buffer(arena);
    return qr;
}

void mnp_incremental_qr_clear(mnp_incremental_qr *qr, int32_t size) {
    qr->size = qr->pending_start = size;
    qr->pending_count = 0;
    mnp_zero(qr->R, (ptrdiff_t)size * size);
}

void mnp_incremental_qr_add(mnp_incremental_qr *qr, double scale, const double *row) {
    for (int32_t column = 0; column < qr->size; column++) {
        qr->pending[column * BATCH + qr->pending_count] = scale * row[column];
        if (row[column] != 0 && column < qr->pending_start)
            qr->pending_start = column;
    }
    if (++qr->pending_count == BATCH)
        mnp_incremental_qr_flush(qr);
}

void mnp_incremental_qr_flush(mnp_incremental_qr *qr) {
    int32_t start = qr->pending_start, columns = qr->size - start;
    if (columns > 0)
        LAPACKE_dtpqrt_work(
            LAPACK_COL_MAJOR, qr->pending_count, columns, 0, columns < PANEL ? columns : PANEL,
            mnp_incremental_qr_at(qr, start, start), qr->size, qr->pending + start * BATCH, BATCH,
            qr->work, PANEL, qr->work + PANEL * columns);
    qr->pending_count = 0;
    qr->pending_start = qr->size;
}

void mnp_incremental_qr_solve(const mnp_incremental_qr *qr, double *x) {
    int32_t count = qr->size - 1;
    mnp_copy(mnp_incremental_qr_at(qr, 0, count), count, x);
    for (int32_t i = count - 1; i >= 0; i--) {
        x[i] /= *mnp_incremental_qr_at(qr, i, i);
        mnp_add_scaled(-x[i], mnp_incremental_qr_at(qr, 0, i), i, x);
    }
}

void mnp_incremental_qr_invert(mnp_incremental_qr *qr, int32_t count) {
    if (count > 0)
        LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'U', 'N', count, qr->R, qr->size);
}

double mnp_incremental_qr_variance(const mnp_incremental_qr *qr, const double *row, int32_t count) {
    int32_t start = 0;
    while (start < count && row[start] == 0)
        start++;
    double sum = 0;
    for (int32_t column = start; column < count; column++) {
        double entry =
            mnp_dot(row + start, mnp_incremental_qr_at(qr, start, column), column + 1 - start);
        sum += entry * entry;
    }
    return sum;
}
