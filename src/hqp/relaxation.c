/* One firmness after another, from the firmest, with slack variables s:
 *
 *     min ‖s‖² + ‖z‖² / motion scale²    with    lower ≤ row · (x + Z z) + s ≤ upper
 *
 * Firmer rows hold as they have been left, and the less firm are left out. */
#include "hqp/relaxation.h"

#include "base/ranges.h"

#include <math.h>

mnp_relaxation mnp_relaxation_allocate(mnp_arena *arena, int32_t variables, int32_t auxiliary,
                                       int32_t rows) {
    const int32_t unknowns = 2 * variables + auxiliary;
    mnp_relaxation relaxation = {0};
    relaxation.rows = mnp_arena_matrix(arena, variables + rows, unknowns);
    relaxation.directions = mnp_arena_matrix(arena, unknowns, unknowns);
    relaxation.cholesky = mnp_arena_matrix(arena, variables, variables);
    relaxation.slack_directions = mnp_arena_matrix(arena, variables, variables);
    relaxation.hessian = mnp_arena_matrix(arena, variables, variables);
    relaxation.start = mnp_arena_numbers(arena, variables);
    relaxation.unknowns = mnp_arena_numbers(arena, unknowns);
    relaxation.lower = mnp_arena_numbers(arena, variables + rows);
    relaxation.upper = mnp_arena_numbers(arena, variables + rows);
    return relaxation;
}

typedef struct {
    mnp_relaxation *work;
    mnp_qp *qp;
    const mnp_hqp_problem *problem;
    const mnp_hqp_inequalities *inequalities;
    const mnp_basis *basis;
    int32_t n, width, count; /* of x, of x and y, and of the rows */
    double *x;
} conflict;

/* Of all rows, only those of this firmness and above count. */
static void write_bounds(conflict *self, int32_t firmness) {
    const mnp_hqp_inequalities *inequalities = self->inequalities;
    for (int32_t i = 0; i < self->count; i++) {
        bool counts = inequalities->labels[i].firmness >= firmness;
        self->work->lower[i] = counts ? inequalities->lower[i] : -INFINITY;
        self->work->upper[i] = counts ? inequalities->upper[i] : INFINITY;
    }
}

/* Over x, y and s, with no slack yet. */
static void write_rows(conflict *self) {
    mnp_matrix_fill(&self->work->rows, self->count, self->width + self->n, 0);
    for (int32_t i = 0; i < self->count; i++) {
        double *row = mnp_row(&self->work->rows, i);
        if (i < self->n)
            row[i] = 1;
        else
            mnp_copy(mnp_row(&self->inequalities->C, i - self->n), self->width, row);
    }
}

/* Moves x from `start` along the `motions`, scaled like y. With `has_slack`, s moves along the
 * `slack_directions`, under the rows of write_rows(). */
static bool project(conflict *self, const double *start, const mnp_matrix *motions, double x_scale,
                    double y_scale, bool has_slack) {
    mnp_relaxation *work = self->work;
    const int32_t n = self->n, width = self->width, auxiliary = width - n;
    const int32_t dimension = motions->rows, slacks = has_slack ? n : 0;
    mnp_matrix_fill(&work->directions, dimension + slacks + auxiliary, width + slacks, 0);
    for (int32_t i = 0; i < dimension; i++)
        mnp_add_scaled(x_scale, mnp_row(motions, i), n, mnp_row(&work->directions, i));
    for (int32_t i = 0; i < slacks; i++)
        mnp_copy(mnp_row(&work->slack_directions, i), n,
                 mnp_row(&work->directions, dimension + i) + width);
    for (int32_t i = 0; i < auxiliary; i++)
        mnp_row(&work->directions, dimension + slacks + i)[n + i] = y_scale;
    mnp_copy(start, n, work->unknowns);
    mnp_copy(self->inequalities->y, auxiliary, work->unknowns + n);
    mnp_zero(work->unknowns + width, slacks);
    const int32_t bounded = has_slack ? 0 : n;
    const mnp_qp_constraints constraints = {
        .variables = bounded,
        .unbounded = width + slacks - bounded,
        .x_lower = has_slack ? NULL : work->lower,
        .x_upper = has_slack ? NULL : work->upper,
        .A = has_slack ? work->rows : mnp_inequalities_matrix(self->inequalities),
        .lower = work->lower + bounded,
        .upper = work->upper + bounded,
        .tolerance = self->problem->settings.feasibility_tolerance};
    if (mnp_qp_project(self->qp, &work->directions, &constraints, work->unknowns) < 0)
        return false;
    mnp_copy(work->unknowns, n, self->x);
    mnp_copy(work->unknowns + n, auxiliary, self->inequalities->y);
    return true;
}

static bool project_with_slack(conflict *self, double motion_scale) {
    return project(self, self->x, &self->basis->Zt, motion_scale, motion_scale, true);
}

/* Only the rows that x breaks get slack, so no other yields. Each one's is relative to its
 * violation, so that a hopeless row does not make the rest yield by as much. Beyond n rows they
 * share. */
static void relax_broken_rows(conflict *self, int32_t firmness) {
    const mnp_hqp_inequalities *rows = self->inequalities;
    int32_t broken = 0;
    double largest = 0;
    write_rows(self);
    mnp_hqp_evaluate(self->problem, self->x);
    for (int32_t i = 0; i < self->count; i++) {
        double violation =
            mnp_clip(rows->values[i], rows->lower[i], rows->upper[i]) - rows->values[i];
        if (rows->labels[i].firmness != firmness || violation == 0)
            continue;
        mnp_row(&self->work->rows, i)[self->width + broken++ % self->n] = violation;
        largest = fmax(largest, fabs(violation));
    }
    mnp_matrix_fill(&self->work->slack_directions, self->n, self->n, 1);
    project_with_slack(self, self->problem->settings.motion_scale * largest);
}

/* Whether each row of this firmness holds a variable to one value. */
static bool are_pinned(const conflict *self, int32_t firmness) {
    const mnp_hqp_inequalities *rows = self->inequalities;
    for (int32_t i = 0; i < self->count; i++)
        if (rows->labels[i].firmness == firmness &&
            (i >= self->n || rows->lower[i] != rows->upper[i]))
            return false;
    return true;
}

/* Then s is their value less x, and needs no unknowns of its own. With `cholesky` holding S, the
 * cost has the Hessian Uᵀ U = Zᵀ S Z + 1 / motion scale², and its minimum at x + Bᵀ B S s, where B
 * = U⁻ᵀ Zᵀ. */
static bool relax_pinned(conflict *self, int32_t firmness) {
    const mnp_kernels *k = self->problem->k;
    const double scale = self->problem->settings.metric_motion_scale;
    mnp_relaxation *work = self->work;
    mnp_matrix *S = &work->cholesky, *B = &work->slack_directions, *U = &work->hessian;
    double *slack = work->unknowns, *pull = work->start;
    for (int32_t i = 0; i < self->n; i++) {
        const bool yields = self->inequalities->labels[i].firmness == firmness;
        mnp_row(S, i)[i] *= yields;
        slack[i] = yields ? work->lower[i] - self->x[i] : 0;
    }
    mnp_multiply(k, &self->basis->Zt, S, B);
    mnp_multiply(k, B, &self->basis->Z, U);
    for (int32_t i = 0; i < U->rows; i++)
        mnp_row(U, i)[i] += 1 / (scale * scale);
    if (mnp_cholesky(k, U, NULL) >= 0)
        return false;
    mnp_matrix_copy(k, &self->basis->Zt, B);
    mnp_solve_upper_transposed(k, U, B);
    mnp_apply(k, S, slack, pull);
    mnp_apply(k, B, pull, slack);
    mnp_apply_transposed(k, B, slack, work->start);
    mnp_add_scaled(1, self->x, self->n, work->start);
    write_bounds(self, firmness + 1);
    return project(self, work->start, B, 1, scale, false);
}

/* The bound of each variable of this firmness gets its own slack, at the cost sᵀ S s. */
static bool relax_in_metric(conflict *self, int32_t firmness) {
    const mnp_hqp_problem *problem = self->problem;
    const mnp_matrix *S = problem->slack_metric;
    const mnp_row_label *labels = self->inequalities->labels;
    mnp_matrix *U = &self->work->cholesky;
    if (!S)
        return false;
    double largest = 0;
    for (int32_t i = 0; i < self->n; i++)
        if (labels[i].firmness == firmness)
            largest = fmax(largest, mnp_row(S, i)[i]);
    if (firmness != problem->slack_metric_firmness || !(largest > 0))
        return false;
    mnp_matrix_fill(U, self->n, self->n, 1);
    for (int32_t i = 0; i < self->n; i++)
        for (int32_t j = 0; labels[i].firmness == firmness && j < self->n; j++)
            if (labels[j].firmness == firmness)
                mnp_row(U, i)[j] = mnp_row(S, i)[j] / largest;
    if (are_pinned(self, firmness))
        return relax_pinned(self, firmness);
    if (mnp_cholesky(problem->k, U, NULL) >= 0)
        return false;
    write_rows(self);
    mnp_matrix_fill(&self->work->slack_directions, self->n, self->n, 1);
    mnp_solve_upper_transposed(problem->k, U, &self->work->slack_directions);
    for (int32_t i = 0; i < self->count; i++)
        if (labels[i].firmness == firmness)
            mnp_copy(mnp_row(&self->work->rows, i), self->n,
                     mnp_row(&self->work->rows, i) + self->width);
    return project_with_slack(self, problem->settings.metric_motion_scale);
}

/* The greatest firmness of a row that is below `firmness`, or -1. */
static int32_t next_firmness(const conflict *self, int32_t firmness) {
    int32_t next = -1;
    for (int32_t i = 0; i < self->count; i++) {
        int32_t own = self->inequalities->labels[i].firmness;
        if (own < firmness && own > next)
            next = own;
    }
    return next;
}

void mnp_relax(mnp_relaxation *relaxation, mnp_qp *qp, const mnp_hqp_problem *problem,
               const mnp_basis *basis, double *x) {
    const mnp_hqp_inequalities *rows = &problem->inequalities;
    conflict self = {relaxation,
                     qp,
                     problem,
                     rows,
                     basis,
                     problem->variables,
                     problem->variables + rows->auxiliary,
                     mnp_inequalities_count(rows),
                     x};
    for (int32_t firmness = MNP_NEVER_YIELDS; firmness >= 0;
         firmness = next_firmness(&self, firmness)) {
        write_bounds(&self, firmness);
        if (project(&self, x, &basis->Zt, 1, 1, false))
            continue;
        if (firmness == MNP_NEVER_YIELDS)
            break;
        if (!relax_in_metric(&self, firmness)) {
            write_bounds(&self, firmness);
            relax_broken_rows(&self, firmness);
        }
        mnp_hqp_widen(problem, x, firmness);
    }
    mnp_hqp_widen(problem, x, 0);
}
