/* The public interface to math/weighted_inverse.h.
 *
 * A large A = J L is first reduced by LAPACK to U Σ Vᵀ. The engine then gets Σ alone, so that one
 * rule for rank and damping serves every size. */
#include <manip/inverse.h>

#include "base/options.h"
#include "base/ranges.h"
#include "math/lapack.h"
#include "math/weighted_inverse.h"

#include <stdlib.h>

enum { MAX_SIDE = 65536, MAX_SMALL_ROWS = 32 };

struct manip_inverse {
    const mnp_kernels *kernels;
    int32_t m, n;
    bool large, has_matrix, weighted, factored;
    mnp_damping damping;
    mnp_inverse engine;
    mnp_matrix J, L, staged_factor, staged; /* staged: a weight or a result, until it is checked */
    mnp_matrix A, Ut, Vt;                   /* large matrices only */
    mnp_lapack lapack;
    double *b, *x, *left, *right, *z;
    void *memory;
};

static const manip_inverse_options defaults = {.size = sizeof defaults, .damping = -1};
static const mnp_struct_type options_type = {"manip_inverse_options", &defaults, "i2 d3"};
static const manip_inverse_report blank_report = {.size = sizeof blank_report};
static const mnp_struct_type report_type = {"manip_inverse_report", &blank_report, "i2 d"};

manip_status manip_inverse_options_init(manip_inverse_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

static manip_status read_damping(const manip_inverse_options *given, mnp_damping *damping,
                                 manip_error *error) {
    manip_inverse_options options;
    MNP_TRY(mnp_options_read(&options_type, given, &options, error));
    *damping = (mnp_damping){options.threshold,
                             options.damping == -1 ? options.threshold : options.damping,
                             options.tolerance};
    const mnp_range ranges[] = {
        {"reserved", options.reserved, 0, 0},
        {"threshold", options.threshold == INFINITY ? 0 : options.threshold, 0, MNP_LARGEST},
        {"damping", damping->damping, 0, MNP_LARGEST},
        {"tolerance", options.tolerance, 0, MNP_LARGEST},
    };
    return mnp_check_ranges(ranges, MNP_COUNT(ranges), error);
}

static void allocate(manip_inverse *self, mnp_arena *arena) {
    int32_t m = self->m, n = self->n, smaller = m < n ? m : n;
    self->engine =
        mnp_inverse_allocate(arena, self->large ? smaller : m, self->large ? smaller : n);
    self->J = mnp_arena_matrix(arena, m, n);
    self->L = mnp_arena_matrix(arena, n, n);
    self->staged_factor = mnp_arena_matrix(arena, n, n);
    self->staged = mnp_arena_matrix(arena, m > n ? m : n, n);
    self->b = mnp_arena_numbers(arena, m);
    self->x = mnp_arena_numbers(arena, n);
    self->z = mnp_arena_numbers(arena, n);
    if (!self->large)
        return;
    self->A = mnp_arena_matrix(arena, m, n);
    self->Ut = mnp_arena_matrix(arena, smaller, m);
    self->Vt = mnp_arena_matrix(arena, n, n);
    self->left = mnp_arena_numbers(arena, smaller);
    self->right = mnp_arena_numbers(arena, smaller);
    self->lapack = mnp_lapack_allocate(arena, m, n);
}

manip_status manip_inverse_create(int32_t rows, int32_t columns,
                                  const manip_inverse_options *options, manip_inverse **inverse,
                                  manip_error *error) {
    if (!inverse)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the place for the inverse is NULL");
    if (rows < 0 || rows > MAX_SIDE || columns < 0 || columns > MAX_SIDE)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "the matrix has %d rows and %d columns, and each must be 0 to %d", rows,
                        columns, MAX_SIDE);
    manip_inverse made = {
        .kernels = mnp_kernels_choose(), .m = rows, .n = columns, .large = rows > MAX_SMALL_ROWS};
    manip_status status = read_damping(options, &made.damping, error);
    if (status < 0)
        return status;
    mnp_arena arena = {0};
    allocate(&made, &arena);
    manip_inverse *self = malloc(sizeof *self);
    if (!self || !mnp_arena_commit(&arena)) {
        free(self);
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "no memory for the inverse of a %d x %d matrix",
                        rows, columns);
    }
    allocate(&made, &arena);
    made.memory = arena.base;
    *self = made;
    *inverse = self;
    return MANIP_OK;
}

void manip_inverse_free(manip_inverse *inverse) {
    if (inverse)
        free(inverse->memory);
    free(inverse);
}

manip_status manip_inverse_set_matrix(manip_inverse *inverse, const double *J) {
    manip_status status =
        inverse ? mnp_check_array(J, (ptrdiff_t)inverse->m * inverse->n) : MANIP_ERROR_ARGUMENT;
    if (status < 0)
        return status;
    mnp_matrix_read(inverse->kernels, J, inverse->m, inverse->n, &inverse->J);
    inverse->has_matrix = true;
    inverse->factored = false;
    return MANIP_OK;
}

static bool is_within(const mnp_matrix *A, double largest) {
    bool within = true;
    for (int32_t i = 0; i < A->rows; i++)
        for (int32_t j = 0; j < A->columns; j++)
            within &= fabs(mnp_row(A, i)[j]) <= largest;
    return within;
}

/* Evens out the rounding between the two triangles; false if they differ by more. */
static bool symmetrise(mnp_matrix *W) {
    for (int32_t i = 0; i < W->rows; i++)
        for (int32_t j = 0; j < i; j++) {
            double *lower = mnp_row(W, i) + j, *upper = mnp_row(W, j) + i;
            if (fabs(*lower - *upper) > 1e-8 * (mnp_row(W, i)[i] + mnp_row(W, j)[j]))
                return false;
            *lower = *upper = (*lower + *upper) / 2;
        }
    return true;
}

static bool factor_weight(manip_inverse *self, const double *array, bool inverted) {
    mnp_matrix *W = &self->staged, *L = &self->staged_factor;
    mnp_matrix_read(self->kernels, array, self->n, self->n, W);
    if (!symmetrise(W))
        return false;
    if (inverted)
        return mnp_inverse_weight_factor(W, L);
    for (int32_t i = 0; i < self->n; i++)
        self->x[i] = 1e-14 * fabs(mnp_row(W, i)[i]);
    return mnp_weight_factor(self->kernels, W, self->x, L) < 0 && is_within(L, 1e50);
}

static manip_status set_weight(manip_inverse *self, const double *array, bool inverted) {
    manip_status status =
        self ? mnp_check_optional(array, (ptrdiff_t)self->n * self->n) : MANIP_ERROR_ARGUMENT;
    if (status < 0)
        return status;
    if (array && !factor_weight(self, array, inverted))
        return MANIP_ERROR_ARGUMENT;
    /* A singular W⁻¹ has a narrow factor. Zero columns keep the count of singular values. */
    mnp_matrix_fill(&self->L, self->n, self->n, 0);
    for (int32_t i = 0; array && i < self->n; i++)
        mnp_copy(mnp_row(&self->staged_factor, i), self->staged_factor.columns,
                 mnp_row(&self->L, i));
    self->weighted = array != NULL;
    self->factored = false;
    return MANIP_OK;
}

manip_status manip_inverse_set_weight(manip_inverse *inverse, const double *W) {
    return set_weight(inverse, W, false);
}

manip_status manip_inverse_set_inverse_weight(manip_inverse *inverse, const double *W_inverse) {
    return set_weight(inverse, W_inverse, true);
}

static manip_status reduce(manip_inverse *self) {
    manip_status status = mnp_lapack_svd(&self->lapack, &self->A, self->left, &self->Ut, &self->Vt);
    if (status < 0)
        return status;
    int32_t smaller = self->Vt.rows = self->Ut.rows;
    mnp_matrix_fill(&self->engine.A, smaller, smaller, 0);
    for (int32_t i = 0; i < smaller; i++)
        mnp_row(&self->engine.A, i)[i] = self->left[i];
    return MANIP_OK;
}

/* Factors what has changed, and returns the status of a query that writes to `output`. */
static manip_status prepare(manip_inverse *self, const void *output) {
    if (!self || !output)
        return MANIP_ERROR_ARGUMENT;
    if (!self->has_matrix)
        return MANIP_ERROR_STATE_NOT_SET;
    if (!self->factored) {
        mnp_matrix *A = self->large ? &self->A : &self->engine.A;
        if (self->weighted)
            mnp_multiply(self->kernels, &self->J, &self->L, A);
        else
            mnp_matrix_copy(self->kernels, &self->J, A);
        manip_status status = self->large ? reduce(self) : MANIP_OK;
        if (status < 0)
            return status;
        mnp_inverse_factor(self->kernels, &self->engine, self->damping);
        self->factored = true;
    }
    return self->engine.damped ? MANIP_DAMPED : MANIP_OK;
}

/* x = L A⁺ b */
static void solve(manip_inverse *self, const double *b, bool damped, double *x) {
    const mnp_kernels *k = self->kernels;
    double *z = self->weighted ? self->z : x;
    self->engine.damping.damping = damped ? self->damping.damping : 0;
    if (self->large) {
        mnp_apply(k, &self->Ut, b, self->left);
        mnp_inverse_solve(k, &self->engine, self->left, self->right);
        mnp_apply_transposed(k, &self->Vt, self->right, z);
    } else {
        mnp_inverse_solve(k, &self->engine, b, z);
    }
    if (self->weighted)
        mnp_apply(k, &self->L, z, x);
}

/* x −= J# J x, twice: the first pass leaves an error that grows with the condition number. */
static void project(manip_inverse *self, double *x) {
    for (int pass = 0; pass < 2; pass++) {
        mnp_apply(self->kernels, &self->J, x, self->b);
        solve(self, self->b, false, self->x);
        mnp_add_scaled(-1, self->x, self->n, x);
    }
}

/* Writes the transpose of the first `count` staged rows, unless a tiny matrix made them
 * overflow. */
static manip_status write_columns(const manip_inverse *self, int32_t count, manip_status status,
                                  double *output) {
    mnp_matrix columns = {self->staged.at, count, self->n, self->staged.stride};
    if (!is_within(&columns, 1e300))
        return MANIP_ERROR_NOT_FINITE;
    for (ptrdiff_t i = 0; i < self->n; i++)
        for (int32_t j = 0; j < count; j++)
            output[i * count + j] = mnp_row(&columns, j)[i];
    return status;
}

manip_status manip_inverse_solve(manip_inverse *inverse, const double *b, double *x) {
    manip_status status = inverse ? mnp_check_array(b, inverse->m) : MANIP_ERROR_ARGUMENT;
    if (status < 0 || (status = prepare(inverse, x)) < 0)
        return status;
    solve(inverse, b, true, inverse->staged.at);
    return write_columns(inverse, 1, status, x);
}

manip_status manip_inverse_matrix(manip_inverse *inverse, double *pseudo_inverse) {
    manip_status status = prepare(inverse, pseudo_inverse);
    if (status < 0)
        return status;
    for (int32_t j = 0; j < inverse->m; j++) {
        mnp_zero(inverse->b, inverse->m);
        inverse->b[j] = 1;
        solve(inverse, inverse->b, true, mnp_row(&inverse->staged, j));
    }
    return write_columns(inverse, inverse->m, status, pseudo_inverse);
}

manip_status manip_inverse_project(manip_inverse *inverse, const double *x, double *projected) {
    manip_status status = inverse ? mnp_check_array(x, inverse->n) : MANIP_ERROR_ARGUMENT;
    if (status < 0 || (status = prepare(inverse, projected)) < 0)
        return status;
    mnp_copy(x, inverse->n, inverse->staged.at);
    project(inverse, inverse->staged.at);
    return write_columns(inverse, 1, status, projected);
}

manip_status manip_inverse_projector(manip_inverse *inverse, double *N) {
    manip_status status = prepare(inverse, N);
    if (status < 0)
        return status;
    mnp_matrix_fill(&inverse->staged, inverse->n, inverse->n, 1);
    for (int32_t j = 0; j < inverse->n; j++)
        project(inverse, mnp_row(&inverse->staged, j));
    return write_columns(inverse, inverse->n, status, N);
}

manip_status manip_inverse_describe(manip_inverse *inverse, manip_inverse_report *report) {
    manip_status status = prepare(inverse, report);
    if (status < 0)
        return status;
    double smallest = mnp_inverse_smallest(inverse->kernels, &inverse->engine);
    manip_inverse_report filled = {sizeof filled, inverse->engine.rank,
                                   isfinite(smallest) ? smallest : 0};
    return mnp_report_write(&report_type, &filled, report) < 0 ? MANIP_ERROR_ARGUMENT : status;
}
