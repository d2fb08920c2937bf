/* Storing and evaluating the inequalities. */
#include "hqp/problem.h"

#include "base/ranges.h"

mnp_hqp_inequalities mnp_inequalities_allocate(mnp_arena *arena, int32_t variables,
                                               int32_t auxiliary, int32_t rows) {
    mnp_hqp_inequalities inequalities = {.max_auxiliary = auxiliary};
    inequalities.point = mnp_arena_numbers(arena, variables + auxiliary);
    inequalities.y = inequalities.point ? inequalities.point + variables : NULL;
    inequalities.lower = mnp_arena_numbers(arena, variables + rows);
    inequalities.upper = mnp_arena_numbers(arena, variables + rows);
    inequalities.values = mnp_arena_numbers(arena, variables + rows);
    inequalities.labels = mnp_arena_alloc(arena, variables + rows, sizeof(mnp_row_label));
    inequalities.C = mnp_arena_matrix(arena, rows, variables + auxiliary);
    inequalities.C.rows = 0;
    inequalities.C.columns = variables;
    return inequalities;
}

double *mnp_inequalities_append(mnp_hqp_inequalities *inequalities, double lower, double upper,
                                mnp_row_label label) {
    int32_t index = mnp_inequalities_count(inequalities);
    inequalities->lower[index] = lower;
    inequalities->upper[index] = upper;
    inequalities->labels[index] = label;
    double *row = mnp_row(&inequalities->C, inequalities->C.rows++);
    mnp_zero(row, inequalities->C.columns + inequalities->max_auxiliary);
    return row;
}

static void evaluate_rows(const mnp_hqp_problem *problem, const double *x) {
    const mnp_hqp_inequalities *rows = &problem->inequalities;
    const mnp_matrix C = mnp_inequalities_matrix(rows);
    if (rows->auxiliary > 0)
        mnp_copy(x, problem->variables, rows->point);
    mnp_apply(problem->k, &C, rows->auxiliary > 0 ? rows->point : x,
              rows->values + problem->variables);
}

bool mnp_hqp_is_feasible(const mnp_hqp_problem *problem, const double *x) {
    const mnp_hqp_inequalities *rows = &problem->inequalities;
    double tolerance = problem->settings.feasibility_tolerance;
    int32_t n = problem->variables;
    if (problem->k->find_outside(x, rows->lower, rows->upper, tolerance, 0, n) < n)
        return false;
    if (rows->C.rows == 0)
        return true;
    evaluate_rows(problem, x);
    const int32_t count = mnp_inequalities_count(rows);
    return problem->k->find_outside(rows->values, rows->lower, rows->upper, tolerance, n, count) ==
           count;
}

void mnp_hqp_evaluate(const mnp_hqp_problem *problem, const double *x) {
    const mnp_hqp_inequalities *rows = &problem->inequalities;
    mnp_copy(x, problem->variables, rows->values);
    evaluate_rows(problem, x);
}

void mnp_hqp_widen(const mnp_hqp_problem *problem, const double *x, int32_t firmness) {
    const mnp_hqp_inequalities *rows = &problem->inequalities;
    mnp_hqp_evaluate(problem, x);
    for (int32_t i = 0; i < mnp_inequalities_count(rows); i++) {
        if (rows->labels[i].firmness < firmness)
            continue;
        rows->lower[i] = mnp_lesser(rows->lower[i], rows->values[i]);
        rows->upper[i] = mnp_greater(rows->upper[i], rows->values[i]);
    }
}

int mnp_hqp_active_side(const mnp_hqp_problem *problem, int32_t row) {
    const mnp_hqp_inequalities *rows = &problem->inequalities;
    double value = rows->values[row];
    double near = problem->settings.active_tolerance * (1 + fabs(value));
    return value <= rows->lower[row] + near ? -1 : value >= rows->upper[row] - near;
}
