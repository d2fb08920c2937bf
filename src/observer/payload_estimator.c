/* Estimates a payload online. A load with the parameters p takes the torques Y p, so with the load
 * p0 in the state the momentum residual is external = Y (p0 − p). Both sides pass the same filter,
 * and recursive least squares finds p. */
#include "base/options.h"
#include "base/ranges.h"
#include "identification/regressor.h"
#include "identification/torque_sensing.h"
#include "math/rls.h"
#include "observer/momentum_residual.h"

#include <manip/observer.h>

#include <stdlib.h>

struct manip_payload_estimator {
    manip_model *model;
    int32_t frame;
    double gain, extent;
    mnp_momentum_residual residual;
    manip_rls rls;
    mnp_matrix J;
    double assumed[MNP_BODY_PARAMETERS]; /* p0 at the last cycle */
    double *Y, *filtered_Y;              /* nv x 10 */
    double *filtered_torques, *weights;  /* nv */
};

static const double default_noise = 0.5;

static const manip_payload_estimator_options defaults = {
    .size = sizeof defaults,
    .period = 0.001,
    .memory = 0.25,
    .bandwidth = 30,
    .friction_smoothing = 0.01,
    .mass = 10,
    .extent = 0.2,
};
static const mnp_struct_type options_type = {"manip_payload_estimator_options", &defaults, "i2 d8"};

static const manip_payload_report empty_report = {.size = sizeof empty_report};
static const mnp_struct_type report_type = {"manip_payload_report", &empty_report, "i2 d8"};

manip_status manip_payload_estimator_options_init(manip_payload_estimator_options *options,
                                                  uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

static manip_status check_options(const manip_model *model, int32_t frame,
                                  const manip_payload_estimator_options *options,
                                  manip_error *error) {
    const mnp_range ranges[] = {
        {"frame", frame, 0, model->frame_count - 1}, {"memory", options->memory, 1e-6, MNP_LARGEST},
        {"mass", options->mass, 1e-6, 1e9},          {"extent", options->extent, 1e-6, 1e3},
        {"reserved", options->reserved, 0, 0},
    };
    manip_status status = mnp_check_ranges(ranges, MNP_COUNT(ranges), error);
    if (status >= 0)
        status = mnp_check_residual_options(options->period, options->friction_smoothing,
                                            options->bandwidth, error);
    if (status >= 0 && !mnp_frame_moves(model, frame))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "frame '%s' is fixed to the world",
                        model->frames[frame].name);
    return status < 0 ? status : mnp_check_sensing(model, options->drives, options->noise, error);
}

static manip_payload_estimator *allocate(const manip_model *model,
                                         const manip_payload_estimator_options *options,
                                         mnp_arena *arena) {
    manip_payload_estimator *place = mnp_arena_alloc(arena, 1, sizeof *place);
    manip_payload_estimator self = {.gain = -expm1(-options->bandwidth * options->period),
                                    .extent = options->extent};
    self.rls =
        mnp_rls_allocate(arena, MNP_BODY_PARAMETERS, exp(-options->period / options->memory));
    self.J = mnp_arena_matrix(arena, 6, model->nv);
    self.Y = mnp_arena_numbers(arena, MNP_BODY_PARAMETERS * model->nv);
    self.filtered_Y = mnp_arena_numbers(arena, MNP_BODY_PARAMETERS * model->nv);
    self.filtered_torques = mnp_arena_numbers(arena, model->nv);
    self.weights = mnp_arena_numbers(arena, model->nv);
    self.residual = mnp_momentum_residual_allocate(arena, model, options->period,
                                                   options->friction_smoothing, options->drives);
    if (place)
        *place = self;
    return place;
}

static void set_prior(manip_payload_estimator *self,
                      const manip_payload_estimator_options *options) {
    for (int i = 0; i < MNP_BODY_PARAMETERS; i++)
        self->rls.uncertainty[i] = options->mass * pow(options->extent, (i > 0) + (i > 3));
    for (int32_t i = 0; i < self->model->nv; i++)
        if (self->residual.measured[i])
            self->weights[i] = 1 / (options->noise ? options->noise[i] : default_noise);
}

manip_status manip_payload_estimator_create(const manip_model *model, int32_t frame,
                                            const manip_payload_estimator_options *options,
                                            manip_payload_estimator **estimator,
                                            manip_error *error) {
    if (!model || !estimator)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the model or the estimator's place is NULL");
    manip_payload_estimator_options own;
    manip_status status = mnp_options_read(&options_type, options, &own, error);
    if (status < 0 || (status = check_options(model, frame, &own, error)) < 0)
        return status;
    mnp_arena arena = {0};
    allocate(model, &own, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for the payload estimator");
    manip_payload_estimator *self = allocate(model, &own, &arena);
    self->model = mnp_model_retain(model);
    self->frame = frame;
    set_prior(self, &own);
    *estimator = self;
    return MANIP_OK;
}

void manip_payload_estimator_free(manip_payload_estimator *estimator) {
    if (estimator)
        manip_model_free(estimator->model);
    free(estimator);
}

/* The residual takes the mean of a cycle's two ends, and so of their two `assumed` loads. */
static void add_equations(manip_payload_estimator *self, manip_state *state,
                          const double *assumed) {
    int32_t nv = self->model->nv;
    double mean[MNP_BODY_PARAMETERS];
    for (int i = 0; i < MNP_BODY_PARAMETERS; i++)
        mean[i] = (assumed[i] + self->assumed[i]) / 2;
    mnp_body_columns(state, self->frame, self->residual.a, &self->J, self->Y, MNP_BODY_PARAMETERS);
    mnp_low_pass(self->gain, self->Y, MNP_BODY_PARAMETERS * nv, self->filtered_Y);
    mnp_rls_forget(&self->rls);
    for (int32_t i = 0; i < nv; i++) {
        ptrdiff_t row = MNP_BODY_PARAMETERS * i;
        double torque =
            mnp_dot(self->Y + row, mean, MNP_BODY_PARAMETERS) - self->residual.external[i];
        mnp_low_pass(self->gain, &torque, 1, self->filtered_torques + i);
        mnp_rls_add(&self->rls, self->weights[i], self->filtered_Y + row,
                    self->filtered_torques[i]);
    }
}

/* The rotational inertia is fitted so that it cannot bias the rest, but is too noisy to report. */
static manip_payload_report describe(const manip_payload_estimator *self) {
    const double *p = self->rls.x, *errors = self->rls.errors;
    manip_payload_report report = {.mass = fmax(p[0], 0), .mass_error = errors[0]};
    for (int i = 0; i < 3; i++) {
        report.center_error[i] = self->extent;
        if (p[0] <= 3 * errors[0])
            continue;
        report.center[i] = p[1 + i] / p[0];
        double error = hypot(errors[1 + i], report.center[i] * errors[0]) / p[0];
        report.center_error[i] = fmin(error, self->extent);
    }
    return report;
}

manip_status manip_payload_estimator_step(manip_payload_estimator *estimator, manip_state *state,
                                          const double *tau, manip_payload_report *report) {
    if (!estimator || mnp_report_check(&report_type, report) < 0)
        return MANIP_ERROR_ARGUMENT;
    bool started = estimator->residual.started;
    manip_status status = mnp_momentum_residual_step(&estimator->residual, state, tau);
    if (status < 0)
        return status;
    double assumed[MNP_BODY_PARAMETERS];
    mnp_inertia payload = mnp_state_payload(state, estimator->frame);
    memcpy(assumed, &payload, sizeof assumed);
    if (started)
        add_equations(estimator, state, assumed);
    mnp_copy(assumed, MNP_BODY_PARAMETERS, estimator->assumed);
    mnp_rls_solve(&estimator->rls);
    manip_payload_report filled = describe(estimator);
    mnp_report_write(&report_type, &filled, report);
    return filled.mass_error < 0.1 * estimator->rls.uncertainty[0] ? MANIP_OK : MANIP_UNDETERMINED;
}

manip_status manip_payload_estimator_reset(manip_payload_estimator *estimator) {
    if (!estimator)
        return MANIP_ERROR_ARGUMENT;
    estimator->residual.started = false;
    mnp_zero(estimator->filtered_Y, MNP_BODY_PARAMETERS * estimator->model->nv);
    mnp_zero(estimator->filtered_torques, estimator->model->nv);
    return manip_rls_reset(&estimator->rls);
}
