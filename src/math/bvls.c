/* A primal active-set method. The free variables go toward their least-squares solution until one
 * meets a bound, which then holds it. Once they arrive, the held variable that lowers the residual
 * most is freed. The residual only falls, so no set of free variables comes twice. */
#include "math/bvls.h"

#include "base/ranges.h"

/* Relative to the terms of a sum: what may be its rounding error. */
static const double rounding = 1e-14;

mnp_bvls mnp_bvls_allocate(mnp_arena *arena, const mnp_kernels *k, int32_t rows,
                           int32_t variables) {
    mnp_bvls bvls = {.span = mnp_row_space_allocate(arena, k, variables, rows)};
    bvls.pinned = mnp_arena_alloc(arena, variables, sizeof(bool));
    bvls.is_free = mnp_arena_alloc(arena, variables, sizeof(bool));
    bvls.free_variables = mnp_arena_alloc(arena, variables, sizeof(int32_t));
    bvls.free_columns = mnp_arena_matrix(arena, variables, rows);
    bvls.step = mnp_arena_numbers(arena, variables);
    bvls.residual = mnp_arena_numbers(arena, rows);
    bvls.in_span = mnp_arena_numbers(arena, rows);
    bvls.off_span = mnp_arena_numbers(arena, rows);
    return bvls;
}

static double length(const double *x, int32_t count) {
    return sqrt(mnp_dot(x, x, count));
}

static void factor_free_columns(mnp_bvls *bvls, const mnp_bvls_problem *p) {
    int32_t count = 0;
    for (int32_t j = 0; j < p->At.rows; j++) {
        if (!bvls->is_free[j])
            continue;
        mnp_copy(mnp_row(&p->At, j), p->At.columns, mnp_row(&bvls->free_columns, count));
        bvls->free_variables[count++] = j;
    }
    bvls->free_columns.rows = count;
    mnp_row_space_factor(&bvls->span, &bvls->free_columns, p->tolerance, count);
}

/* `residual` = b − A x. Returns the size of its terms. */
static double find_residual(mnp_bvls *bvls, const mnp_bvls_problem *p, const double *x) {
    int32_t m = p->At.columns;
    double size = length(p->b, m);
    mnp_copy(p->b, m, bvls->residual);
    for (int32_t j = 0; j < p->At.rows; j++) {
        mnp_add_scaled(-x[j], mnp_row(&p->At, j), m, bvls->residual);
        size += fabs(x[j]) * length(mnp_row(&p->At, j), m);
    }
    return size;
}

/* Takes as much of the least-squares step as the bounds allow. True if that is all of it. */
static bool advance(mnp_bvls *bvls, const mnp_bvls_problem *p, double *x) {
    mnp_row_space_combine(&bvls->span, bvls->residual, bvls->step);
    double fraction = 1, stop = 0;
    int32_t blocked = -1;
    for (int32_t i = 0; i < bvls->free_columns.rows; i++) {
        int32_t j = bvls->free_variables[i];
        double bound = bvls->step[i] > 0 ? p->upper[j] : p->lower[j];
        if (fabs(bound - x[j]) < fraction * fabs(bvls->step[i])) {
            fraction = (bound - x[j]) / bvls->step[i];
            blocked = j;
            stop = bound;
        }
    }
    for (int32_t i = 0; i < bvls->free_columns.rows; i++) {
        int32_t j = bvls->free_variables[i];
        x[j] = mnp_clip(x[j] + fraction * bvls->step[i], p->lower[j], p->upper[j]);
    }
    if (blocked >= 0) {
        x[blocked] = stop;
        bvls->is_free[blocked] = false;
    }
    return blocked < 0;
}

static void remove_span(mnp_bvls *bvls, double *vector) {
    int32_t m = bvls->free_columns.columns;
    mnp_copy(vector, m, bvls->in_span);
    mnp_row_space_project(&bvls->span, bvls->in_span);
    mnp_add_scaled(-1, bvls->in_span, m, vector);
}

/* The held variable to free, or -1, and then `pinned` is final. With c the part of its column that
 * the free ones cannot make, it takes c · r / ‖c‖ off the residual r. The plain gradient would lose
 * the rows of small weight in the rounding of the others. */
static int32_t best_to_free(mnp_bvls *bvls, const mnp_bvls_problem *p, const double *x,
                            double size) {
    int32_t m = p->At.columns, best = -1;
    remove_span(bvls, bvls->residual);
    double miss = length(bvls->residual, m), best_gain = 0;
    for (int32_t j = 0; j < p->At.rows; j++) {
        bvls->pinned[j] = p->lower[j] == p->upper[j];
        if (bvls->is_free[j] || bvls->pinned[j] || miss <= rounding * size)
            continue;
        mnp_copy(mnp_row(&p->At, j), m, bvls->off_span);
        remove_span(bvls, bvls->off_span);
        double distance = length(bvls->off_span, m);
        if (!(distance > p->tolerance))
            continue;
        double inward = x[j] == p->lower[j] ? 1 : -1;
        double gain = inward * mnp_dot(bvls->off_span, bvls->residual, m) / distance;
        double noise = rounding * (size + miss * length(mnp_row(&p->At, j), m) / distance);
        bvls->pinned[j] = gain < -100 * noise; /* a doubtful one is safer left open */
        if (gain > noise && gain > best_gain) {
            best_gain = gain;
            best = j;
        }
    }
    return best;
}

manip_status mnp_bvls_solve(mnp_bvls *bvls, const mnp_bvls_problem *problem, double *x) {
    for (int32_t j = 0; j < problem->At.rows; j++) {
        x[j] = mnp_clip(x[j], problem->lower[j], problem->upper[j]);
        bvls->is_free[j] = x[j] > problem->lower[j] && x[j] < problem->upper[j];
    }
    for (int32_t budget = 50 + 20 * problem->At.rows; budget > 0; budget--) {
        factor_free_columns(bvls, problem);
        double size = find_residual(bvls, problem, x);
        if (!advance(bvls, problem, x))
            continue;
        size = mnp_greater(size, find_residual(bvls, problem, x));
        int32_t freed = best_to_free(bvls, problem, x, size);
        if (freed < 0)
            return MANIP_OK;
        bvls->is_free[freed] = true;
    }
    return MANIP_ERROR_NOT_CONVERGED;
}
