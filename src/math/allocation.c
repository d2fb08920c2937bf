/* Control allocation, in two strict levels. Bounded least squares finds forces with the nearest
 * wrench. The QP then takes them toward the preferred ones, in the null space of B. */
#include <manip/allocation.h>

#include "base/options.h"
#include "base/ranges.h"
#include "math/bvls.h"
#include "math/qp.h"

#include <stdlib.h>

enum { MAX_SIDE = 1024 };

/* Each weight is within this factor of 1. With actuators further apart, the rounding error of the
 * QP would show in the wrench. */
static const double max_weight = 1e4, max_row_weight = 1e6;

/* Relative to the weighted B's largest entry: a direction that is weaker is rounding error. */
static const double rank_tolerance = 1e-12;

/* Relative to their terms: a wrench counts as made, and a force as being at its limit. */
static const double reached = 1e-9, at_limit = 1e-13;

/* A warm start with forces so many times those that it finds has cost them too many digits. */
static const double max_shrinkage = 1e3;

struct manip_allocation {
    const mnp_kernels *kernels;
    int32_t m, n;
    bool has_matrix;
    double *row_scales, *scales; /* the roots of the weights */
    double *lower, *upper;
    mnp_matrix B;
    mnp_bvls_problem nearest; /* with the rows of B and of the wrench times their scales */
    double *last_forces;
    mnp_active_set last_active;

    /* Workspace. The QP's unknown is x = scales (forces − preferred). */
    mnp_bvls bvls;
    mnp_qp qp;
    mnp_row_space row_space;
    int32_t *movable;
    mnp_matrix movable_columns, null_space;
    double *scaled_wrench, *preferred, *forces, *achieved;
    double *x, *x_lower, *x_upper, *null_coordinates, *null_part;
    void *memory;
};

static const manip_allocation_options defaults = {.size = sizeof defaults};
static const mnp_struct_type options_type = {"manip_allocation_options", &defaults, "i2 d2"};

manip_status manip_allocation_options_init(manip_allocation_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

static manip_status read_options(const manip_allocation_options *given, int32_t rows,
                                 int32_t actuators, manip_allocation_options *options,
                                 manip_error *error) {
    MNP_TRY(mnp_options_read(&options_type, given, options, error));
    const mnp_range ranges[] = {
        {"rows", rows, 1, MAX_SIDE},
        {"actuators", actuators, 1, MAX_SIDE},
        {"reserved", options->reserved, 0, 0},
    };
    MNP_TRY(mnp_check_ranges(ranges, MNP_COUNT(ranges), error));
    MNP_TRY(mnp_check_entries("weights", options->weights, actuators, 1 / max_weight, max_weight,
                              error));
    MNP_TRY(mnp_check_entries("row_weights", options->row_weights, rows, 0, max_row_weight, error));
    for (int32_t i = 0; options->row_weights && i < rows; i++)
        if (options->row_weights[i] > 0 && options->row_weights[i] < 1 / max_row_weight)
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                            "row_weights[%d] is %g, and must be 0 or at least %g", i,
                            options->row_weights[i], 1 / max_row_weight);
    return MANIP_OK;
}

static void allocate(manip_allocation *self, mnp_arena *arena) {
    int32_t m = self->m, n = self->n;
    double **const by_row[] = {&self->row_scales, &self->scaled_wrench, &self->achieved};
    double **const by_actuator[] = {&self->scales,    &self->lower,           &self->upper,
                                    &self->forces,    &self->last_forces,     &self->preferred,
                                    &self->x,         &self->x_lower,         &self->x_upper,
                                    &self->null_part, &self->null_coordinates};
    mnp_arena_vectors(arena, m, by_row, MNP_COUNT(by_row));
    mnp_arena_vectors(arena, n, by_actuator, MNP_COUNT(by_actuator));
    self->B = mnp_arena_matrix(arena, m, n);
    self->nearest = (mnp_bvls_problem){mnp_arena_matrix(arena, n, m), self->scaled_wrench,
                                       self->lower, self->upper, 0};
    self->last_active.entries = mnp_arena_alloc(arena, n, sizeof(int32_t));
    self->bvls = mnp_bvls_allocate(arena, self->kernels, m, n);
    self->qp = mnp_qp_allocate(arena, self->kernels, n, 0);
    self->row_space = mnp_row_space_allocate(arena, self->kernels, m, n);
    self->movable = mnp_arena_alloc(arena, n, sizeof(int32_t));
    self->movable_columns = mnp_arena_matrix(arena, m, n);
    self->null_space = mnp_arena_matrix(arena, n, n);
}

manip_status manip_allocation_create(int32_t rows, int32_t actuators,
                                     const manip_allocation_options *options,
                                     manip_allocation **allocation, manip_error *error) {
    if (!allocation)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the place for the allocation is NULL");
    manip_allocation_options chosen;
    MNP_TRY(read_options(options, rows, actuators, &chosen, error));
    manip_allocation made = {.kernels = mnp_kernels_choose(), .m = rows, .n = actuators};
    mnp_arena arena = {0};
    allocate(&made, &arena);
    manip_allocation *self = malloc(sizeof *self);
    if (!self || !mnp_arena_commit(&arena)) {
        free(self);
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "no memory for %d actuators and %d rows",
                        actuators, rows);
    }
    allocate(&made, &arena);
    made.memory = arena.base;
    for (int32_t i = 0; i < rows; i++)
        made.row_scales[i] = chosen.row_weights ? sqrt(chosen.row_weights[i]) : 1;
    for (int32_t j = 0; j < actuators; j++)
        made.scales[j] = chosen.weights ? sqrt(chosen.weights[j]) : 1;
    *self = made;
    *allocation = self;
    return manip_allocation_set_limits(self, NULL, NULL);
}

void manip_allocation_free(manip_allocation *allocation) {
    if (allocation)
        free(allocation->memory);
    free(allocation);
}

manip_status manip_allocation_set_matrix(manip_allocation *allocation, const double *B) {
    if (!allocation)
        return MANIP_ERROR_ARGUMENT;
    int32_t m = allocation->m, n = allocation->n;
    MNP_TRY(mnp_check_array(B, (ptrdiff_t)m * n));
    mnp_matrix_read(allocation->kernels, B, m, n, &allocation->B);
    double largest = 0;
    for (int32_t i = 0; i < m; i++)
        for (int32_t j = 0; j < n; j++) {
            double entry = allocation->row_scales[i] * mnp_row(&allocation->B, i)[j];
            mnp_row(&allocation->nearest.At, j)[i] = entry;
            largest = mnp_greater(largest, fabs(entry));
        }
    allocation->nearest.tolerance = rank_tolerance * largest;
    allocation->has_matrix = true;
    return MANIP_OK;
}

manip_status manip_allocation_set_limits(manip_allocation *allocation, const double *lower,
                                         const double *upper) {
    if (!allocation)
        return MANIP_ERROR_ARGUMENT;
    for (int32_t j = 0; j < allocation->n; j++) {
        double low = lower ? lower[j] : -INFINITY, high = upper ? upper[j] : INFINITY;
        if (!(mnp_is_sane(low) || isinf(low)) || !(mnp_is_sane(high) || isinf(high)))
            return MANIP_ERROR_NOT_FINITE;
        if (low > high || low == INFINITY || high == -INFINITY)
            return MANIP_ERROR_ARGUMENT;
    }
    for (int32_t j = 0; j < allocation->n; j++) {
        allocation->lower[j] = lower ? lower[j] : -INFINITY;
        allocation->upper[j] = upper ? upper[j] : INFINITY;
    }
    return MANIP_OK;
}

/* Orthonormal directions of x that keep the wrench. Pinned actuators stay out of them, or the QP
 * would have to find a corner in which more limits meet than it has directions. */
static void find_null_space(manip_allocation *self) {
    mnp_matrix *A = &self->movable_columns;
    int32_t count = 0;
    for (int32_t j = 0; j < self->n; j++)
        if (!self->bvls.pinned[j])
            self->movable[count++] = j;
    self->null_space.rows = 0;
    if (count == 0)
        return;
    A->rows = self->m;
    A->columns = count;
    for (int32_t i = 0; i < A->rows; i++)
        for (int32_t c = 0; c < count; c++)
            mnp_row(A, i)[c] = mnp_row(&self->nearest.At, self->movable[c])[i];
    /* The rank is settled before the actuators' weights come in, which must not change it. */
    mnp_row_space_factor(&self->row_space, A, self->nearest.tolerance, count);
    A->rows = self->row_space.rank;
    for (int32_t i = 0; i < A->rows; i++)
        for (int32_t c = 0; c < count; c++)
            mnp_row(A, i)[c] = mnp_row(&self->row_space.Q, i)[c] / self->scales[self->movable[c]];
    mnp_row_space_factor(&self->row_space, A, 0, count);
    const mnp_matrix Z = mnp_row_space_complement(&self->row_space);
    mnp_matrix_fill(&self->null_space, Z.rows, self->n, 0);
    for (int32_t i = 0; i < Z.rows; i++)
        for (int32_t c = 0; c < count; c++)
            mnp_row(&self->null_space, i)[self->movable[c]] = mnp_row(&Z, i)[c];
}

/* The least ‖x + Zᵀ y‖ within the limits, from x − Zᵀ Z x, which is the least without them. */
static manip_status approach_preferred(manip_allocation *self) {
    find_null_space(self);
    if (self->null_space.rows == 0)
        return MANIP_OK;
    double size = 0;
    for (int32_t j = 0; j < self->n; j++) {
        self->x[j] = self->scales[j] * (self->forces[j] - self->preferred[j]);
        self->x_lower[j] = self->scales[j] * (self->lower[j] - self->preferred[j]);
        self->x_upper[j] = self->scales[j] * (self->upper[j] - self->preferred[j]);
        size = mnp_greater(size, self->bvls.pinned[j] ? 0 : fabs(self->x[j]));
    }
    mnp_apply(self->kernels, &self->null_space, self->x, self->null_coordinates);
    mnp_apply_transposed(self->kernels, &self->null_space, self->null_coordinates, self->null_part);
    mnp_add_scaled(-1, self->null_part, self->n, self->x);
    const mnp_qp_constraints limits = {.variables = self->n,
                                       .x_lower = self->x_lower,
                                       .x_upper = self->x_upper,
                                       .tolerance = at_limit * size,
                                       .guess = &self->last_active};
    if (mnp_qp_project(&self->qp, &self->null_space, &limits, self->x) < 0)
        return MANIP_ERROR_NOT_CONVERGED;
    for (int32_t j = 0; j < self->n; j++) {
        double force = self->preferred[j] + self->x[j] / self->scales[j];
        double above = self->x[j] - self->x_lower[j], below = self->x_upper[j] - self->x[j];
        if (mnp_lesser(above, below) <= limits.tolerance)
            force = above < below ? self->lower[j] : self->upper[j];
        self->forces[j] = mnp_clip(force, self->lower[j], self->upper[j]);
    }
    return MANIP_OK;
}

static manip_status solve_from(manip_allocation *self, const double *start) {
    mnp_copy(start, self->n, self->forces);
    self->qp.active_count = 0;
    MNP_TRY(mnp_bvls_solve(&self->bvls, &self->nearest, self->forces));
    MNP_TRY(mnp_check_array(self->forces, self->n));
    return approach_preferred(self);
}

static double largest_magnitude(const double *values, int32_t count) {
    double largest = 0;
    for (int32_t i = 0; i < count; i++)
        largest = mnp_greater(largest, fabs(values[i]));
    return largest;
}

/* Finds the achieved wrench, and returns the flags. */
static manip_status assess(manip_allocation *self, const double *wrench) {
    double miss = 0, size = 0;
    mnp_apply(self->kernels, &self->B, self->forces, self->achieved);
    for (int32_t i = 0; i < self->m; i++) {
        if (self->row_scales[i] == 0)
            continue;
        miss = mnp_greater(miss, fabs(wrench[i] - self->achieved[i]));
        for (int32_t j = 0; j < self->n; j++)
            size = mnp_greater(size, fabs(mnp_row(&self->B, i)[j]) *
                                         (fabs(self->forces[j]) + fabs(self->preferred[j])));
    }
    manip_status flags = miss > reached * size ? MANIP_UNREACHED : MANIP_OK;
    for (int32_t j = 0; j < self->n; j++)
        if (self->forces[j] == self->lower[j] || self->forces[j] == self->upper[j])
            flags |= MANIP_LIMITED;
    return flags;
}

manip_status manip_allocation_solve(manip_allocation *allocation, const double *wrench,
                                    const double *preferred, double *forces, double *achieved) {
    manip_allocation *self = allocation;
    if (!self || !forces)
        return MANIP_ERROR_ARGUMENT;
    MNP_TRY(mnp_check_array(wrench, self->m));
    MNP_TRY(mnp_check_optional(preferred, self->n));
    if (!self->has_matrix)
        return MANIP_ERROR_STATE_NOT_SET;
    mnp_copy_optional(preferred, self->n, self->preferred);
    for (int32_t i = 0; i < self->m; i++)
        self->scaled_wrench[i] = self->row_scales[i] * wrench[i];

    if (solve_from(self, self->last_forces) < 0 ||
        largest_magnitude(self->last_forces, self->n) >
            max_shrinkage * largest_magnitude(self->forces, self->n))
        MNP_TRY(solve_from(self, self->preferred));

    manip_status flags = assess(self, wrench);
    mnp_qp_active_set(&self->qp, &self->last_active);
    mnp_copy(self->forces, self->n, self->last_forces);
    mnp_copy(self->forces, self->n, forces);
    if (achieved)
        mnp_copy(self->achieved, self->m, achieved);
    return flags;
}
