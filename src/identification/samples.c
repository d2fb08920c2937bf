/* From the samples of a log to each coordinate's equations. */
#include "base/status.h"
#include "dynamics/friction.h"
#include "identification/identifier.h"

#include <inttypes.h>

static mnp_sample sample_at(const manip_model *model, const mnp_sample *log, ptrdiff_t index) {
    ptrdiff_t at = index * model->nv;
    return (mnp_sample){log->q + index * model->nq, log->v ? log->v + at : NULL,
                        log->a ? log->a + at : NULL, log->tau + at};
}

static manip_status check_sample(manip_identifier *self, const mnp_sample *sample, int64_t number,
                                 manip_error *error) {
    const manip_model *model = self->regressor->model;
    const double *const arrays[] = {sample->q, sample->v, sample->a, sample->tau};
    static const char *const names[] = {"q", "v", "a", "tau"};
    for (int k = 0; k < 4; k++) {
        int32_t count = k == 0 ? model->nq : model->nv;
        for (int32_t i = 0; arrays[k] && i < count; i++) {
            int32_t coordinate = count > model->nv && i >= 6 ? i - 1 : i;
            if (!mnp_is_sane(arrays[k][i]))
                return MNP_FAIL(error, MANIP_ERROR_NOT_FINITE,
                                "sample %" PRId64 ": %s[%d] (%s) is NaN, infinite or above 1e15",
                                number, names[k], i, model->coordinates[coordinate].name);
        }
    }
    manip_status status = manip_state_set(self->state, sample->q, NULL);
    if (status < 0)
        return MNP_FAIL(error, status, "sample %" PRId64 ": %s", number,
                        manip_status_string(status));
    return MANIP_OK;
}

/* The sum of n equations over √n has the noise of one. */
static void close_block(manip_identifier *self) {
    for (int32_t i = 0; i < self->regressor->model->nv; i++) {
        mnp_equations *equations = &self->equations[i];
        if (equations->summed == 0)
            continue;
        mnp_incremental_qr_add(&equations->factor, 1 / sqrt(equations->summed), equations->sum);
        mnp_zero(equations->sum, equations->count + 1);
        equations->samples += equations->summed;
        equations->rows++;
        equations->summed = 0;
    }
    self->in_block = 0;
}

/* tau = (1 + k) (rigid + fluid) + friction. The drive's loss k and the fluid's force are the
 * model's, and so is the direction of the load, on which k depends. */
static void add_equation(manip_identifier *self, const mnp_sample *sample, int32_t count,
                         int32_t coordinate) {
    const manip_regressor *regressor = self->regressor;
    const manip_model *model = regressor->model;
    const double *row = self->Y + (ptrdiff_t)coordinate * regressor->count;
    mnp_equations *equations = &self->equations[coordinate];
    double *sum = equations->sum, rigid = 0;
    const uint32_t rigid_kinds = MANIP_PARAMETERS_INERTIA | MANIP_PARAMETERS_ARMATURE;
    for (int32_t j = 0; j < equations->count; j++) {
        int32_t column = equations->columns[j];
        if (mnp_parameter_kind(regressor, column) & rigid_kinds)
            rigid += row[column] * regressor->values[column];
    }
    double load = model->submerged_count > 0 ? self->load[coordinate] : rigid;
    double gain = 1 + mnp_drive_loss(model, coordinate, sample->v[coordinate], load,
                                     self->options.friction_smoothing);
    for (int32_t j = 0; j < equations->count; j++) {
        int32_t column = equations->columns[j];
        sum[j] +=
            count * (mnp_parameter_kind(regressor, column) & rigid_kinds ? gain : 1) * row[column];
    }
    sum[equations->count] += count * (sample->tau[coordinate] - gain * (load - rigid));
    equations->summed += count;
    if (self->given == 0)
        equations->speed_noise += count * self->differentiator.speed_variances[coordinate];
}

/* It stands for `count` samples. */
static void add_whole_sample(manip_identifier *self, const mnp_sample *sample, int32_t count) {
    const manip_model *model = self->regressor->model;
    /* Filtered values can pass the range that the log itself was checked for. */
    if (mnp_check_array(sample->a, model->nv) < 0 ||
        manip_state_set(self->state, sample->q, sample->v) < 0)
        return;
    mnp_regressor_evaluate(self->regressor, self->state, sample->a,
                           self->options.friction_smoothing, self->Y);
    if (model->submerged_count > 0)
        mnp_inverse_dynamics(self->state, sample->a, self->load);
    bool used = false;
    for (int32_t i = 0; i < model->nv; i++) {
        int32_t joint = model->coordinates[i].joint;
        bool stuck = joint >= 0 && mnp_has_parameters(model, joint) &&
                     fabs(sample->v[i]) < self->options.rest_speed;
        if (self->equations[i].measured && !stuck) {
            add_equation(self, sample, count, i);
            used = true;
        }
    }
    self->used += used ? count : 0;
    self->in_block += count;
    if (self->in_block >= self->block)
        close_block(self);
}

static manip_status check_log(manip_identifier *self, const mnp_sample *log, int32_t count,
                              manip_error *error) {
    if (!self || !log->q || !log->tau)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the identifier, q or tau is NULL");
    if (count < 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the count of samples is %d", count);
    if (log->a && !log->v)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "a log with accelerations needs velocities");
    if (!log->a && self->options.period == 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "a log without accelerations needs the option period");
    manip_status status = MANIP_OK;
    for (int32_t k = 0; k < count && status >= 0; k++) {
        mnp_sample sample = sample_at(self->regressor->model, log, k);
        status = check_sample(self, &sample, self->received + k, error);
    }
    return status;
}

manip_status manip_identifier_add(manip_identifier *identifier, const double *q, const double *v,
                                  const double *a, const double *tau, int32_t count,
                                  manip_error *error) {
    const mnp_sample log = {q, v, a, tau};
    manip_status status = check_log(identifier, &log, count, error);
    if (status < 0 || count == 0)
        return status;
    int32_t given = (v != NULL) + (a != NULL);
    if (given != identifier->given)
        manip_identifier_end_record(identifier);
    identifier->given = given;
    for (int32_t k = 0; k < count; k++) {
        mnp_sample sample = sample_at(identifier->regressor->model, &log, k), whole = sample;
        mnp_add_angle_evidence(identifier->regressor->model, sample.q, sample.v,
                               identifier->in_record ? identifier->options.period : 0,
                               identifier->angles);
        identifier->in_record = true;
        if ((v && a) || mnp_differentiator_push(&identifier->differentiator, &sample, &whole))
            add_whole_sample(identifier, &whole, v && a ? 1 : identifier->differentiator.stride);
    }
    identifier->received += count;
    return MANIP_OK;
}

manip_status manip_identifier_end_record(manip_identifier *identifier) {
    if (!identifier)
        return MANIP_ERROR_ARGUMENT;
    close_block(identifier);
    identifier->differentiator.count = 0;
    identifier->in_record = false;
    return MANIP_OK;
}

void mnp_equations_row(const mnp_equations *equations, int32_t index, int32_t np, double *row) {
    mnp_zero(row, np);
    for (int32_t j = index; j < equations->count; j++)
        row[equations->columns[j]] = *mnp_incremental_qr_at(&equations->factor, index, j);
    row[np] = *mnp_incremental_qr_at(&equations->factor, index, equations->count);
}
