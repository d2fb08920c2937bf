/* A small hierarchical QP without a robot. */
#ifndef TEST_HQP_FIXTURE_H
#define TEST_HQP_FIXTURE_H

#include "support/test.h"

#include "hqp/constrained_level.h"
#include "hqp/singularity.h"

#include <stdlib.h>

enum { MAX_VARIABLES = 8, LEVELS = 4, MAX_ROWS = 8, MAX_AUXILIARY = 2 };

static struct {
    mnp_arena arena;
    mnp_metric metric;
    mnp_basis subspace;
    mnp_hqp_level levels[LEVELS];
    mnp_hqp_problem problem;
    mnp_hqp_cascade cascade;
    mnp_constrained_solver solver;
    double x[MAX_VARIABLES], weighted_reference[MAX_VARIABLES];
} f;

static const mnp_hqp_settings settings = {.singular_threshold = 0.01,
                                          .rank_tolerance = 1e-12,
                                          .equality_tolerance = 1e-9,
                                          .min_attenuated_effect = 1e-9,
                                          .first_ramp_fraction = 0.125,
                                          .ramp_growth = 2,
                                          .feasibility_tolerance = 1e-9,
                                          .active_tolerance = 1e-7,
                                          .min_regularization = 1e-11,
                                          .residual_tolerance = 1e-6,
                                          .max_extra_motion = 0.2,
                                          .fade_ratio = 2,
                                          .auxiliary_weight = 1e-6,
                                          .motion_scale = 1e4,
                                          .metric_motion_scale = 1e5};

static inline void allocate(int32_t n) {
    f.metric = mnp_metric_allocate(&f.arena, n);
    f.subspace = mnp_basis_allocate(&f.arena, n);
    f.cascade = mnp_hqp_cascade_allocate(&f.arena, n, LEVELS);
    for (int32_t i = 0; i < LEVELS; i++) {
        f.levels[i] = (mnp_hqp_level){.typical_singular_value = 1};
        f.levels[i].A = mnp_arena_matrix(&f.arena, MAX_ROWS, n);
        f.levels[i].A.rows = 0;
        f.levels[i].b = mnp_arena_numbers(&f.arena, MAX_ROWS);
        mnp_hqp_cascade_allocate_level(&f.cascade, &f.arena, i, MAX_ROWS, n);
    }
    f.problem.inequalities = mnp_inequalities_allocate(&f.arena, n, MAX_AUXILIARY, MAX_ROWS);
    f.solver = mnp_constrained_solver_allocate(
        &f.arena, f.problem.k, (mnp_constrained_size){n, MAX_AUXILIARY, LEVELS, MAX_ROWS, 1});
}

static inline void tear_down(void) {
    free(f.arena.base);
    f.arena = (mnp_arena){0};
}

/* A problem of n unbounded variables without rows, in the metric I. */
static inline void start(int32_t n) {
    tear_down();
    f.problem = (mnp_hqp_problem){.k = mnp_kernels_choose(),
                                  .variables = n,
                                  .level_count = LEVELS,
                                  .levels = f.levels,
                                  .metric = &f.metric,
                                  .settings = settings};
    allocate(n);
    ck_assert(mnp_arena_commit(&f.arena));
    allocate(n);
    mnp_matrix_fill(&f.metric.W, n, n, 1);
    for (int32_t i = 0; i < n; i++) {
        f.problem.inequalities.lower[i] = -INFINITY;
        f.problem.inequalities.upper[i] = INFINITY;
        f.problem.inequalities.labels[i] = (mnp_row_label){{0, i}, 0};
    }
}

static inline void add_row(int32_t level, const double *row, double b) {
    mnp_matrix *A = &f.levels[level].A;
    mnp_copy(row, A->columns, mnp_row(A, A->rows));
    f.levels[level].b[A->rows++] = b;
}

static inline void add_random_rows(int32_t level, int32_t count) {
    for (int32_t i = 0; i < count; i++) {
        double row[MAX_VARIABLES];
        random_fill(row, f.problem.variables, 1);
        add_row(level, row, random_between(-1, 1));
    }
}

/* Diagonally dominant, and so positive definite. */
static inline void draw_metric(void) {
    for (int32_t i = 0; i < f.problem.variables; i++) {
        mnp_row(&f.metric.W, i)[i] = random_between(1, 3);
        for (int32_t j = 0; j < i; j++)
            mnp_row(&f.metric.W, i)[j] = mnp_row(&f.metric.W, j)[i] = random_between(-0.1, 0.1);
    }
}

/* Returns its index among all inequalities. */
static inline int32_t add_inequality(const double *row, double lower, double upper,
                                     int32_t firmness) {
    mnp_hqp_inequalities *rows = &f.problem.inequalities;
    int32_t index = mnp_inequalities_count(rows);
    mnp_row_label label = {{1, rows->C.rows}, firmness};
    mnp_copy(row, f.problem.variables, mnp_inequalities_append(rows, lower, upper, label));
    return index;
}

/* For a metric that is complete. */
static inline void set_reference(const double *reference) {
    mnp_weigh(f.problem.k, &f.metric, reference, f.weighted_reference);
    f.problem.weighted_reference = f.weighted_reference;
}

static inline manip_status factor(void) {
    ck_assert_int_eq(mnp_metric_factor(f.problem.k, &f.metric, NULL), -1);
    return mnp_hqp_factor(&f.cascade, &f.problem, &f.metric.basis);
}

static inline manip_status solve(void) {
    manip_status status = factor();
    mnp_hqp_attenuate_reference(&f.cascade);
    mnp_hqp_solve(&f.cascade, f.x);
    return status;
}

static inline manip_status solve_constrained(void) {
    factor();
    return mnp_hqp_solve_constrained(&f.solver, &f.cascade, f.x);
}

static inline void level_values(int32_t level, double *values) {
    const mnp_matrix *A = &f.levels[level].A;
    for (int32_t i = 0; i < A->rows; i++)
        values[i] = mnp_dot(mnp_row(A, i), f.x, A->columns);
}

#define ROW(...) ((const double[MAX_VARIABLES]){__VA_ARGS__})
#define assert_solution(tolerance, ...)                                                            \
    assert_close(f.x, ROW(__VA_ARGS__), f.problem.variables, tolerance)

#endif
