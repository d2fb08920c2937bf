/* Relaxing the rows up to some firmness, with slack variables s:
 *
 *     min ‖s‖² + ‖z‖² / motion scale²    with    lower ≤ row · (x + Z z) + slack scale · s ≤ upper
 *
 * A row's slack scale is what it asks of x, so that one hopeless row does not make the others yield
 * by as much. */
#include "hqp/relaxation.h"

#include <math.h>

mnp_relaxation mnp_relaxation_allocate(mnp_arena *arena, int32_t variables, int32_t rows,
                                       int32_t slack_count) {
    int32_t unknowns = variables + slack_count;
    mnp_relaxation relaxation = {0};
    relaxation.rows = mnp_arena_matrix(arena, variables + rows, unknowns);
    relaxation.directions = mnp_arena_matrix(arena, unknowns, unknowns);
    relaxation.unknowns = mnp_arena_numbers(arena, unknowns);
    return relaxation;
}

/* How far a row's bounds are from allowing x = 0. */
static double slack_scale(const mnp_hqp_inequalities *inequalities, int32_t row) {
    return fmax(0, fmax(inequalities->lower[row], -inequalities->upper[row]));
}

/* Returns the largest slack scale. */
static double write_rows(mnp_relaxation *relaxation, const mnp_hqp_inequalities *inequalities,
                         int32_t max_firmness, double offset) {
    int32_t n = inequalities->C.columns;
    int32_t count = mnp_inequalities_count(inequalities);
    double largest = offset;
    mnp_matrix_fill(&relaxation->rows, count, n + inequalities->slack_count, 0);
    for (int32_t i = 0; i < count; i++) {
        const mnp_row_label *label = &inequalities->labels[i];
        double *row = mnp_row(&relaxation->rows, i);
        if (i < n)
            row[i] = 1;
        else
            mnp_copy(mnp_row(&inequalities->C, i - n), n, row);
        if (label->firmness > max_firmness)
            continue;
        row[n + label->slack] = slack_scale(inequalities, i) + offset;
        largest = fmax(largest, row[n + label->slack]);
    }
    return largest;
}

/* Projects `unknowns` onto the rows; a failure leaves them as they were. */
static bool project(mnp_relaxation *relaxation, mnp_qp *qp, const mnp_hqp_problem *problem,
                    const mnp_basis *basis, int32_t max_firmness, double offset) {
    const mnp_hqp_inequalities *inequalities = &problem->inequalities;
    mnp_matrix *directions = &relaxation->directions;
    int32_t n = problem->variables;
    int32_t dimension = basis->Zt.rows;
    int32_t slacks = inequalities->slack_count;
    double motion_scale =
        problem->settings.motion_scale * write_rows(relaxation, inequalities, max_firmness, offset);
    mnp_matrix_fill(directions, dimension + slacks, n + slacks, 0);
    for (int32_t i = 0; i < dimension; i++)
        mnp_add_scaled(motion_scale, mnp_row(&basis->Zt, i), n, mnp_row(directions, i));
    for (int32_t i = 0; i < slacks; i++)
        mnp_row(directions, dimension + i)[n + i] = 1;
    mnp_qp_constraints constraints = {.variables = n + slacks,
                                      .A = relaxation->rows,
                                      .lower = inequalities->lower,
                                      .upper = inequalities->upper};
    return mnp_qp_project(qp, directions, &constraints, relaxation->unknowns) >= 0;
}

/* The least firmness of a row that is above `firmness`. */
static int32_t next_firmness(const mnp_hqp_inequalities *inequalities, int32_t firmness) {
    int32_t next = MNP_NEVER_YIELDS;
    for (int32_t i = 0; i < mnp_inequalities_count(inequalities); i++) {
        int32_t own = inequalities->labels[i].firmness;
        if (own > firmness && own < next)
            next = own;
    }
    return next;
}

const double *mnp_relax(mnp_relaxation *relaxation, mnp_qp *qp, const mnp_hqp_problem *problem,
                        const mnp_basis *basis, const double *x) {
    const mnp_hqp_inequalities *inequalities = &problem->inequalities;
    mnp_copy(x, problem->variables, relaxation->unknowns);
    mnp_zero(relaxation->unknowns + problem->variables, inequalities->slack_count);
    for (int32_t firmness = next_firmness(inequalities, -1); firmness != MNP_NEVER_YIELDS;
         firmness = next_firmness(inequalities, firmness))
        if (project(relaxation, qp, problem, basis, firmness, 0) ||
            project(relaxation, qp, problem, basis, firmness, problem->settings.slack_offset))
            break;
    return relaxation->unknowns;
}
