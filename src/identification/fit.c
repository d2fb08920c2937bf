/* Reading a fit. */
#include "identification/fit.h"

#include "base/options.h"
#include "base/status.h"

#include <stdlib.h>

static const manip_fit_report empty_report = {.size = sizeof empty_report};
static const mnp_struct_type report_type = {"manip_fit_report", &empty_report, "i4 d2"};

static const manip_parameter_report empty_parameter = {.size = sizeof empty_parameter};
static const mnp_struct_type parameter_type = {"manip_parameter_report", &empty_parameter, "i2 d4"};

manip_status mnp_parameter_report_write(const manip_parameter_report *filled,
                                        manip_parameter_report *report) {
    return mnp_report_write(&parameter_type, filled, report);
}

static manip_fit *allocate(const manip_regressor *regressor, mnp_arena *arena) {
    int32_t np = regressor->count;
    manip_fit *place = mnp_arena_alloc(arena, 1, sizeof *place), self = {.report = empty_report};
    self.report.parameters = np;
    self.values = mnp_arena_numbers(arena, np);
    self.errors = mnp_arena_numbers(arena, np);
    self.identifiability = mnp_arena_alloc(arena, np, sizeof(int32_t));
    self.noise = mnp_arena_numbers(arena, regressor->model->nv);
    self.leaders = mnp_arena_alloc(arena, np, sizeof(int32_t));
    self.weights = mnp_arena_numbers(arena, (ptrdiff_t)np * np);
    self.combination_errors = mnp_arena_numbers(arena, np);
    self.unseen = mnp_arena_alloc(arena, np, sizeof(bool));
    if (place)
        *place = self;
    return place;
}

manip_status mnp_fit_create(const manip_regressor *regressor, manip_fit **fit, manip_error *error) {
    mnp_arena arena = {0};
    allocate(regressor, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for the fit");
    manip_fit *self = allocate(regressor, &arena);
    manip_status status = manip_regressor_create(regressor->model, &self->regressor, error);
    if (status < 0)
        free(self);
    else
        *fit = self;
    return status;
}

void manip_fit_free(manip_fit *fit) {
    if (fit)
        manip_regressor_free(fit->regressor);
    free(fit);
}

manip_status manip_fit_describe(const manip_fit *fit, manip_fit_report *report) {
    return fit ? mnp_report_write(&report_type, &fit->report, report) : MANIP_ERROR_ARGUMENT;
}

manip_status manip_fit_describe_parameter(const manip_fit *fit, int32_t index,
                                          manip_parameter_report *report) {
    if (!fit || index < 0 || index >= fit->report.parameters)
        return MANIP_ERROR_ARGUMENT;
    const manip_parameter_report filled = {
        .sight = fit->identifiability[index],
        .name = fit->regressor->names[index],
        .value = fit->values[index],
        .standard_error = fit->errors[index],
        .prior = fit->regressor->values[index],
    };
    return mnp_report_write(&parameter_type, &filled, report);
}

manip_status manip_fit_describe_combination(const manip_fit *fit, int32_t index,
                                            manip_parameter_report *report, double *weights) {
    if (!fit || index < 0 || index >= fit->report.combinations)
        return MANIP_ERROR_ARGUMENT;
    int32_t np = fit->report.parameters;
    const double *own = fit->weights + (ptrdiff_t)index * np;
    const manip_parameter_report filled = {
        .sight = fit->unseen[index] ? MANIP_SIGHT_UNSEEN : MANIP_SIGHT_SEEN,
        .name = fit->regressor->names[fit->leaders[index]],
        .value = mnp_dot(own, fit->values, np),
        .standard_error = fit->combination_errors[index],
        .prior = mnp_dot(own, fit->regressor->values, np),
    };
    manip_status status = mnp_report_write(&parameter_type, &filled, report);
    if (status >= 0 && weights)
        mnp_copy(own, np, weights);
    return status;
}

manip_status manip_fit_noise(const manip_fit *fit, double *noise) {
    if (!fit || !noise)
        return MANIP_ERROR_ARGUMENT;
    mnp_copy(fit->noise, fit->regressor->model->nv, noise);
    return MANIP_OK;
}

manip_status manip_fit_make_model(const manip_fit *fit, manip_model **model, manip_error *error) {
    if (!fit)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the fit is NULL");
    return manip_regressor_make_model(fit->regressor, fit->values, model, error);
}
