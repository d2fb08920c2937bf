/* How far a fit can be trusted.
 *
 * A combination is unseen if the log alone, without the model's help, leaves it less certain than
 * the model alone does. So two parameters that the log shows only as a sum are both unseen, even if
 * the model's knowledge of one pins down the other. */
#include "base/status.h"
#include "identification/fit.h"

#include <stdio.h>

/* The model's weight when the log is judged alone; a direction that the log lacks then shows in
 * every combination that has more than this share in it. */
static const double faint_prior = 1e-3;

/* A parameter with less than this share of a combination's uncertainty is no part of it. */
static const double least_share = 1e-3;

/* The standard deviations of self->row · p, before the log and after it. */
static double spread_of_row(mnp_fitting *self, double *standard_error) {
    int32_t np = self->prior.count;
    mnp_prior_whiten(&self->prior, self->row);
    *standard_error = sqrt(mnp_triangle_variance(&self->inverse, self->row, np));
    return sqrt(mnp_dot(self->row, self->row, np));
}

/* The problem becomes the weighted columns of the leaders, each in units of its spread. */
static void stack_leaders(mnp_fitting *self) {
    const manip_fit *fit = self->fit;
    int32_t rank = fit->report.combinations;
    mnp_triangle_clear(&self->problem, rank);
    for (int32_t i = 0; i < fit->regressor->model->nv; i++) {
        const mnp_equations *equations = &self->identifier->equations[i];
        for (int32_t k = 0; k < equations->count; k++) {
            mnp_equations_row(equations, k, self->prior.count, self->row);
            for (int32_t j = 0; j < rank; j++) /* leaders ascend, so this can work in place */
                self->row[j] = self->row[fit->leaders[j]] * self->spreads[j];
            mnp_triangle_add(&self->problem, 1 / self->noise[i], self->row);
        }
    }
    mnp_triangle_flush(&self->problem);
}

static double condition_number(mnp_fitting *self) {
    int32_t rank = self->problem.size;
    double *columns = self->barrier.newton.R, longest = 0, shortest = INFINITY;
    if (rank == 0)
        return 1;
    mnp_zero(columns, (ptrdiff_t)rank * rank);
    for (int32_t j = 0; j < rank; j++) {
        const double *column = mnp_triangle_at(&self->problem, 0, j);
        double length = sqrt(mnp_dot(column, column, j + 1));
        longest = fmax(longest, length);
        shortest = fmin(shortest, length);
        if (length > 0)
            mnp_add_scaled(1 / length, column, j + 1, columns + (ptrdiff_t)j * rank);
    }
    mnp_matrix A = mnp_view(columns, rank, rank);
    if (shortest <= 1e-14 * longest || mnp_lapack_svd(&self->lapack, &A, self->row, NULL, NULL) < 0)
        return INFINITY;
    return self->row[rank - 1] > 0 ? self->row[0] / self->row[rank - 1] : INFINITY;
}

static void set_unit_row(mnp_fitting *self, int32_t index) {
    mnp_zero(self->row, self->prior.count);
    self->row[index] = 1;
}

static void find_unseen(mnp_fitting *self) {
    manip_fit *fit = self->fit;
    int32_t rank = fit->report.combinations;
    for (int32_t j = 0; j < rank; j++) {
        set_unit_row(self, j);
        mnp_triangle_add(&self->problem, faint_prior, self->row);
    }
    mnp_triangle_flush(&self->problem);
    mnp_triangle_invert(&self->problem, rank);
    for (int32_t j = 0; j < rank; j++) {
        set_unit_row(self, j);
        fit->unseen[j] = !(mnp_triangle_variance(&self->problem, self->row, rank) < 1);
        fit->report.unseen += fit->unseen[j];
    }
}

/* Whether a parameter, of that spread, is a part of a combination. */
static bool is_part(const mnp_fitting *self, int32_t combination, int32_t index, double spread) {
    double weight = self->fit->weights[(ptrdiff_t)combination * self->prior.count + index];
    return self->fit->leaders[combination] == index ||
           fabs(weight) * spread > least_share * self->spreads[combination];
}

static bool stands_alone(const mnp_fitting *self, int32_t combination, const double *spreads) {
    for (int32_t i = 0; i < self->prior.count; i++)
        if (i != self->fit->leaders[combination] && is_part(self, combination, i, spreads[i]))
            return false;
    return true;
}

static int32_t sight_of(const mnp_fitting *self, int32_t index, const double *spreads) {
    const manip_fit *fit = self->fit;
    if (!(mnp_parameter_kind(fit->regressor, index) & self->identifier->options.kinds))
        return MANIP_SIGHT_HELD;
    int32_t sight = MANIP_SIGHT_INERT;
    for (int32_t j = 0; j < fit->report.combinations; j++) {
        if (!is_part(self, j, index, spreads[index]))
            continue;
        if (fit->unseen[j])
            return MANIP_SIGHT_UNSEEN;
        sight = stands_alone(self, j, spreads) ? MANIP_SIGHT_SEEN : MANIP_SIGHT_COMBINED;
    }
    return sight;
}

void mnp_judge_fit(mnp_fitting *fitting) {
    manip_fit *fit = fitting->fit;
    int32_t np = fitting->prior.count;
    double *spreads = fitting->x;
    for (int32_t i = 0; i < np; i++) {
        set_unit_row(fitting, i);
        spreads[i] = spread_of_row(fitting, &fit->errors[i]);
    }
    for (int32_t j = 0; j < fit->report.combinations; j++) {
        mnp_copy(fit->weights + (ptrdiff_t)j * np, np, fitting->row);
        fitting->spreads[j] = spread_of_row(fitting, &fit->combination_errors[j]);
    }
    stack_leaders(fitting);
    fit->report.condition_number = condition_number(fitting);
    find_unseen(fitting);
    for (int32_t i = 0; i < np; i++)
        fit->sights[i] = sight_of(fitting, i, spreads);
}

void mnp_describe_unseen(const manip_fit *fit, manip_error *error) {
    char list[160] = "";
    size_t length = 0;
    int32_t listed = 0;
    for (int32_t j = 0; j < fit->report.combinations; j++) {
        const char *name = fit->regressor->names[fit->leaders[j]];
        if (!fit->unseen[j] || length + strlen(name) + sizeof ", " > sizeof list)
            continue;
        length += (size_t)snprintf(list + length, sizeof list - length, "%s%s",
                                   listed++ > 0 ? ", " : "", name);
    }
    mnp_describe(error, "the log's %lld usable samples leave %d of %d combinations unseen: %s%s",
                 (long long)fit->report.samples, fit->report.unseen, fit->report.combinations, list,
                 listed < fit->report.unseen ? ", ..." : "");
}
