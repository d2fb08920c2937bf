/* Recursive least squares in square-root information form (Bierman, 1977). The equations are kept
 * as the triangular factor of their information, and rotated into it one by one. Unlike the
 * covariance, it stays positive in rounding and shrinks when excitation ends. */
#include "math/rls.h"

#include "base/options.h"
#include "base/ranges.h"
#include "math/dense.h"

#include <stdlib.h>

enum { MAX_UNKNOWNS = 1024 };

/* What has decayed this far is dropped, before it gets subnormal and slows the update. */
static const double negligible = 1e-100;

static const double default_uncertainty = 1e6;

static const manip_rls_options defaults = {.size = sizeof defaults, .forgetting = 1};
static const mnp_struct_type options_type = {"manip_rls_options", &defaults, "i2 d3"};

manip_rls mnp_rls_allocate(mnp_arena *arena, int32_t n, double forgetting) {
    manip_rls self = {.n = n, .decay = sqrt(forgetting)};
    double **vectors[] = {&self.initial, &self.uncertainty, &self.row, &self.x, &self.errors};
    mnp_arena_vectors(arena, n + 1, vectors, MNP_COUNT(vectors));
    self.R = mnp_arena_numbers(arena, (ptrdiff_t)n * (n + 1));
    self.whole = mnp_arena_numbers(arena, (ptrdiff_t)n * (n + 1));
    return self;
}

void mnp_rls_forget(manip_rls *rls) {
    for (int32_t i = 0; i < rls->n * (rls->n + 1); i++)
        rls->R[i] = fabs(rls->R[i]) > negligible ? rls->decay * rls->R[i] : 0;
}

/* Givens rotations, which overwrite `row` (n + 1). */
static void rotate_into(double *R, int32_t n, double *row) {
    for (int32_t i = 0; i < n; i++, R += n + 1) {
        if (fabs(row[i]) <= negligible)
            continue;
        double length = sqrt(R[i] * R[i] + row[i] * row[i]);
        double cosine = R[i] / length, sine = row[i] / length;
        for (int32_t j = i; j <= n; j++) {
            double upper = R[j];
            R[j] = cosine * upper + sine * row[j];
            row[j] = cosine * row[j] - sine * upper;
        }
    }
}

void mnp_rls_add(manip_rls *rls, double scale, const double *row, double value) {
    for (int32_t i = 0; i < rls->n; i++)
        rls->row[i] = scale * row[i];
    rls->row[rls->n] = scale * value;
    rotate_into(rls->R, rls->n, rls->row);
}

/* The variance of unknown i is the squared length of row i of R⁻¹. */
static double standard_error(manip_rls *rls, int32_t i) {
    int32_t n = rls->n;
    double *remainder = rls->row, variance = 0;
    mnp_zero(remainder, n);
    remainder[i] = 1;
    for (int32_t k = i; k < n; k++) {
        const double *from_diagonal = rls->whole + k * (n + 2);
        double entry = remainder[k] / from_diagonal[0];
        mnp_add_scaled(-entry, from_diagonal, n - k, remainder + k);
        variance += entry * entry;
    }
    return sqrt(variance);
}

void mnp_rls_solve(manip_rls *rls) {
    int32_t n = rls->n;
    mnp_copy(rls->R, (ptrdiff_t)n * (n + 1), rls->whole);
    for (int32_t i = 0; i < n; i++) {
        mnp_zero(rls->row, n);
        rls->row[i] = 1 / rls->uncertainty[i];
        rls->row[n] = rls->initial[i] / rls->uncertainty[i];
        rotate_into(rls->whole, n, rls->row);
    }
    for (int32_t i = n - 1; i >= 0; i--) {
        const double *row = rls->whole + i * (n + 1);
        rls->x[i] = (row[n] - mnp_dot(row + i + 1, rls->x + i + 1, n - i - 1)) / row[i];
        rls->errors[i] = standard_error(rls, i);
    }
}

manip_status manip_rls_options_init(manip_rls_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

static manip_status check_options(int32_t n, const manip_rls_options *options, manip_error *error) {
    const mnp_range ranges[] = {
        {"n", n, 1, MAX_UNKNOWNS},
        {"forgetting", options->forgetting, MNP_SMALLEST, 1},
        {"reserved", options->reserved, 0, 0},
    };
    MNP_TRY(mnp_check_ranges(ranges, MNP_COUNT(ranges), error));
    MNP_TRY(mnp_check_entries("initial", options->initial, n, -MNP_LARGEST, MNP_LARGEST, error));
    return mnp_check_entries("uncertainty", options->uncertainty, n, MNP_SMALLEST, MNP_LARGEST,
                             error);
}

manip_status manip_rls_create(int32_t n, const manip_rls_options *options, manip_rls **rls,
                              manip_error *error) {
    if (!rls)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the place for the estimate is NULL");
    manip_rls_options own;
    manip_status status = mnp_options_read(&options_type, options, &own, error);
    if (status < 0 || (status = check_options(n, &own, error)) < 0)
        return status;
    mnp_arena arena = {0};
    mnp_arena_alloc(&arena, 1, sizeof **rls);
    mnp_rls_allocate(&arena, n, own.forgetting);
    if (!mnp_arena_commit(&arena))
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for %d unknowns", n);
    manip_rls *self = mnp_arena_alloc(&arena, 1, sizeof *self);
    *self = mnp_rls_allocate(&arena, n, own.forgetting);
    for (int32_t i = 0; i < n; i++) {
        self->initial[i] = own.initial ? own.initial[i] : 0;
        self->uncertainty[i] = own.uncertainty ? own.uncertainty[i] : default_uncertainty;
    }
    *rls = self;
    return MANIP_OK;
}

void manip_rls_free(manip_rls *rls) {
    free(rls);
}

manip_status manip_rls_update(manip_rls *rls, const double *rows, const double *values,
                              int32_t count) {
    if (!rls || count < 0)
        return MANIP_ERROR_ARGUMENT;
    manip_status status = MANIP_OK;
    if (count > 0 && ((status = mnp_check_array(rows, (ptrdiff_t)count * rls->n)) < 0 ||
                      (status = mnp_check_array(values, count)) < 0))
        return status;
    mnp_rls_forget(rls);
    for (ptrdiff_t k = 0; k < count; k++)
        mnp_rls_add(rls, 1, rows + k * rls->n, values[k]);
    return MANIP_OK;
}

/* Each unknown has the fraction 1 − (error / uncertainty)² that the equations decide. A direction
 * of which the prior decides more than half takes at least that much from their sum. */
static bool is_determined(const manip_rls *rls) {
    double left_to_prior = 0;
    for (int32_t i = 0; i < rls->n; i++) {
        double ratio = rls->errors[i] / rls->uncertainty[i];
        left_to_prior += ratio * ratio;
    }
    return left_to_prior < 0.5;
}

manip_status manip_rls_estimate(manip_rls *rls, double *x, double *standard_errors) {
    if (!rls || !x)
        return MANIP_ERROR_ARGUMENT;
    mnp_rls_solve(rls);
    if (mnp_check_array(rls->x, rls->n) < 0)
        return MANIP_ERROR_NOT_FINITE;
    mnp_copy(rls->x, rls->n, x);
    if (standard_errors)
        mnp_copy(rls->errors, rls->n, standard_errors);
    return is_determined(rls) ? MANIP_OK : MANIP_UNDETERMINED;
}

manip_status manip_rls_reset(manip_rls *rls) {
    if (!rls)
        return MANIP_ERROR_ARGUMENT;
    mnp_zero(rls->R, (ptrdiff_t)rls->n * (rls->n + 1));
    return MANIP_OK;
}
