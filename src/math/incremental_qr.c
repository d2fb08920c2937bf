#include "math/incremental_qr.h"

#include "math/dense.h"

#include <lapacke.h>

enum { BATCH = 32, PANEL = 8 };

mnp_triangle mnp_triangle_allocate(mnp_arena *arena, int32_t size) {
    mnp_triangle triangle = {.size = size, .waiting_start = size};
    triangle.R = mnp_arena_numbers(arena, (ptrdiff_t)size * size);
    triangle.waiting = mnp_arena_numbers(arena, (ptrdiff_t)BATCH * size);
    triangle.work = mnp_arena_numbers(arena, (ptrdiff_t)2 * PANEL * size);
    return triangle;
}

void mnp_triangle_clear(mnp_triangle *triangle, int32_t size) {
    triangle->size = triangle->waiting_start = size;
    triangle->waiting_count = 0;
    mnp_zero(triangle->R, (ptrdiff_t)size * size);
}

void mnp_triangle_add(mnp_triangle *triangle, double scale, const double *row) {
    for (int32_t column = 0; column < triangle->size; column++) {
        triangle->waiting[column * BATCH + triangle->waiting_count] = scale * row[column];
        if (row[column] != 0 && column < triangle->waiting_start)
            triangle->waiting_start = column;
    }
    if (++triangle->waiting_count == BATCH)
        mnp_triangle_flush(triangle);
}

void mnp_triangle_flush(mnp_triangle *triangle) {
    int32_t start = triangle->waiting_start, columns = triangle->size - start;
    if (columns > 0)
        LAPACKE_dtpqrt_work(LAPACK_COL_MAJOR, triangle->waiting_count, columns, 0,
                            columns < PANEL ? columns : PANEL,
                            mnp_triangle_at(triangle, start, start), triangle->size,
                            triangle->waiting + start * BATCH, BATCH, triangle->work, PANEL,
                            triangle->work + PANEL * columns);
    triangle->waiting_count = 0;
    triangle->waiting_start = triangle->size;
}

void mnp_triangle_solve(const mnp_triangle *triangle, double *x) {
    int32_t count = triangle->size - 1;
    mnp_copy(mnp_triangle_at(triangle, 0, count), count, x);
    for (int32_t i = count - 1; i >= 0; i--) {
        x[i] /= *mnp_triangle_at(triangle, i, i);
        mnp_add_scaled(-x[i], mnp_triangle_at(triangle, 0, i), i, x);
    }
}

void mnp_triangle_invert(mnp_triangle *triangle, int32_t count) {
    if (count > 0)
        LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'U', 'N', count, triangle->R, triangle->size);
}

double mnp_triangle_variance(const mnp_triangle *triangle, const double *row, int32_t count) {
    int32_t start = 0;
    while (start < count && row[start] == 0)
        start++;
    double sum = 0;
    for (int32_t column = start; column < count; column++) {
        double entry =
            mnp_dot(row + start, mnp_triangle_at(triangle, start, column), column + 1 - start);
        sum += entry * entry;
    }
    return sum;
}
