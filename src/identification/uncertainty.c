/* The standard errors of a fit, and which parameters the log identifies.
 *
 * A combination is unexcited if the log alone, without the prior, leaves it less certain than the
 * prior alone does. So two parameters that the log shows only as a sum are both unexcited, even if
 * the prior of one pins down the other. */
#include "base/status.h"
#include "identification/fit.h"

#include <stdio.h>

/* The prior's weight when the log is assessed alone. A direction that the log lacks then shows in
 * every combination with more than this component along it. */
static const double weak_prior = 1e-3;

/* A parameter with less than this fraction of a combination's uncertainty is no part of it. */
static const double min_contribution = 1e-3;

/* The standard deviations of self->row · p, before the log and after it. */
static double deviation_of_row(mnp_fitting *self, double *standard_error) {
    int32_t np = self->prior.count;
    mnp_prior_whiten(&self->prior, self->row);
    *standard_error = sqrt(mnp_incremental_qr_variance(&self->inverse, self->row, np));
    return sqrt(mnp_dot(self->row, self->row, np));
}

/* The problem becomes the weighted columns of the leaders, each in units of its prior deviation. */
static void stack_leaders(mnp_fitting *self) {
    const manip_fit *fit = self->fit;
    int32_t rank = fit->report.combinations;
    mnp_incremental_qr_clear(&self->problem, rank);
    for (int32_t i = 0; i < fit->regressor->model->nv; i++) {
        const mnp_equations *equations = &self->identifier->equations[i];
        for (int32_t k = 0; k < equations->count; k++) {
            mnp_equations_row(equations, k, self->prior.count, self->row);
            for (int32_t j = 0; j < rank; j++) /* leaders ascend, so this can work in place */
                self->row[j] = self->row[fit->leaders[j]] * self->deviations[j];
            mnp_incremental_qr_add(&self->problem, 1 / self->noise[i], self->row);
        }
    }
    mnp_incremental_qr_flush(&self->problem);
}

static double condition_number(mnp_fitting *self) {
    int32_t rank = self->problem.size;
    double *columns = self->barrier.newton.R, longest = 0, shortest = INFINITY;
    if (rank == 0)
        return 1;
    mnp_zero(columns, (ptrdiff_t)rank * rank);
    for (int32_t j = 0; j < rank; j++) {
        const double *column = mnp_incremental_qr_at(&self->problem, 0, j);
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

static void find_unexcited(mnp_fitting *self) {
    manip_fit *fit = self->fit;
    int32_t rank = fit->report.combinations;
    for (int32_t j = 0; j < rank; j++) {
        set_unit_row(self, j);
        mnp_incremental_qr_add(&self->problem, weak_prior, self->row);
    }
    mnp_incremental_qr_flush(&self->problem);
    mnp_incremental_qr_invert(&self->problem, rank);
    for (int32_t j = 0; j < rank; j++) {
        set_unit_row(self, j);
        fit->unseen[j] = !(mnp_incremental_qr_variance(&self->problem, self->row, rank) < 1);
        fit->report.unseen += fit->unseen[j];
    }
}

/* Whether a parameter, of that prior deviation, is a part of a combination. */
static bool is_part(const mnp_fitting *self, int32_t combination, int32_t index, double deviation) {
    double weight = self->fit->weights[(ptrdiff_t)combination * self->prior.count + index];
    return self->fit->leaders[combination] == index ||
           fabs(weight) * deviation > min_contribution * self->deviations[combination];
}

static bool has_one_parameter(const mnp_fitting *self, int32_t combination,
                              const double *deviations) {
    for (int32_t i = 0; i < self->prior.count; i++)
        if (i != self->fit->leaders[combination] && is_part(self, combination, i, deviations[i]))
            return false;
    return true;
}

static int32_t classify_parameter(const mnp_fitting *self, int32_t index,
                                  const double *deviations) {
    const manip_fit *fit = self->fit;
    if (!(mnp_parameter_kind(fit->regressor, index) & self->identifier->options.kinds))
        return MANIP_SIGHT_HELD;
    int32_t result = MANIP_SIGHT_INERT;
    for (int32_t j = 0; j < fit->report.combinations; j++) {
        if (!is_part(self, j, index, deviations[index]))
            continue;
        if (fit->unseen[j])
            return MANIP_SIGHT_UNSEEN;
        result = has_one_parameter(self, j, deviations) ? MANIP_SIGHT_SEEN : MANIP_SIGHT_COMBINED;
    }
    return result;
}

void mnp_fit_uncertainty(mnp_fitting *fitting) {
    manip_fit *fit = fitting->fit;
    int32_t np = fitting->prior.count;
    double *deviations = fitting->x;
    for (int32_t i = 0; i < np; i++) {
        set_unit_row(fitting, i);
        deviations[i] = deviation_of_row(fitting, &fit->errors[i]);
    }
    for (int32_t j = 0; j < fit->report.combinations; j++) {
        mnp_copy(fit->weights + (ptrdiff_t)j * np, np, fitting->row);
        fitting->deviations[j] = deviation_of_row(fitting, &fit->combination_errors[j]);
    }
    stack_leaders(fitting);
    fit->report.condition_number = condition_number(fitting);
    find_unexcited(fitting);
    for (int32_t i = 0; i < np; i++)
        fit->identifiability[i] = classify_parameter(fitting, i, deviations);
}

void mnp_describe_unexcited(const manip_fit *fit, manip_error *error) {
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
