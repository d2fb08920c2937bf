/* Making an identifier. */
#include "identification/identifier.h"

#include "base/options.h"
#include "base/ranges.h"
#include "identification/torque_sensing.h"

#include <stdlib.h>

static const manip_identifier_options defaults = {
    .size = sizeof defaults,
    .kinds = MANIP_PARAMETERS_ALL,
    .cutoff = 10,
    .uncertainty = 0.5,
    .rest_speed = 0.01,
};
static const mnp_struct_type options_type = {"manip_identifier_options", &defaults, "i2 d7 i2"};

manip_status manip_identifier_options_init(manip_identifier_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

static manip_status read_options(const manip_model *model, const manip_identifier_options *given,
                                 manip_identifier_options *options, manip_error *error) {
    manip_status status = mnp_options_read(&options_type, given, options, error);
    if (status < 0)
        return status;
    bool timed = options->period != 0;
    const mnp_range ranges[] = {
        {"period", options->period, timed ? 1e-6 : 0, 1e6},
        {"cutoff", options->cutoff, timed ? 1 / (MNP_MAX_CYCLE * options->period) : 0, 1e9},
        {"uncertainty", options->uncertainty, 1e-6, 1e3},
        {"rest_speed", options->rest_speed, 0, MNP_LARGEST},
        {"friction_smoothing", options->friction_smoothing, 0, MNP_LARGEST},
        {"reserved", options->reserved, 0, 0},
    };
    status = mnp_check_ranges(ranges, MNP_COUNT(ranges), error);
    return status < 0 ? status : mnp_check_sensing(model, options->drives, options->noise, error);
}

static mnp_equations allocate_equations(const manip_identifier *self, int32_t coordinate,
                                        mnp_arena *arena) {
    const manip_regressor *regressor = self->regressor;
    mnp_equations equations = {
        .measured = mnp_is_measured(regressor->model, self->options.drives, coordinate)};
    if (!equations.measured)
        return equations;
    equations.noise = self->options.noise ? self->options.noise[coordinate] : 0;
    equations.columns = mnp_arena_alloc(arena, regressor->count, sizeof(int32_t));
    for (int32_t i = 0; i < regressor->count; i++)
        if (mnp_parameter_acts_on(regressor, i, coordinate)) {
            if (equations.columns)
                equations.columns[equations.count] = i;
            equations.count++;
        }
    equations.factor = mnp_incremental_qr_allocate(arena, equations.count + 1);
    equations.sum = mnp_arena_numbers(arena, equations.count + 1);
    return equations;
}

static void allocate(manip_identifier *self, double cycle, mnp_arena *arena) {
    const manip_model *model = self->regressor->model;
    self->differentiator =
        mnp_differentiator_allocate(arena, model, cycle, self->options.held_torques != 0);
    self->Y = mnp_arena_numbers(arena, (ptrdiff_t)model->nv * self->regressor->count);
    self->load = mnp_arena_numbers(arena, model->nv);
    self->angles = mnp_arena_alloc(arena, model->nv, sizeof *self->angles);
    self->equations = mnp_arena_alloc(arena, model->nv, sizeof *self->equations);
    for (int32_t i = 0; i < model->nv; i++) {
        mnp_equations equations = allocate_equations(self, i, arena);
        if (self->equations)
            self->equations[i] = equations;
    }
}

static manip_status set_up(manip_identifier *self, const manip_model *model,
                           const manip_identifier_options *options, manip_error *error) {
    manip_status status = read_options(model, options, &self->options, error);
    if (status < 0 || (status = manip_regressor_create(model, &self->regressor, error)) < 0 ||
        (status = mnp_check_kinds(self->regressor, self->options.kinds, error)) < 0 ||
        (status = manip_state_create(model, NULL, &self->state, error)) < 0)
        return status;
    double period = self->options.period;
    double cycle = period > 0 ? 1 / (self->options.cutoff * period) : 0;
    mnp_arena arena = {0};
    allocate(self, cycle, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for the identifier's equations");
    allocate(self, cycle, &arena);
    self->memory = arena.base;
    self->options.drives = NULL;
    self->options.noise = NULL;
    self->block = (int32_t)fmax(round(cycle / 2), 1);
    if (period > 0)
        mnp_differentiator_design(&self->differentiator, period);
    return MANIP_OK;
}

manip_status manip_identifier_create(const manip_model *model,
                                     const manip_identifier_options *options,
                                     manip_identifier **identifier, manip_error *error) {
    if (!model || !identifier)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the model or the identifier's place is NULL");
    manip_identifier *self = calloc(1, sizeof *self);
    if (!self)
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for the identifier");
    manip_status status = set_up(self, model, options, error);
    if (status < 0)
        manip_identifier_free(self);
    else
        *identifier = self;
    return status;
}

void manip_identifier_free(manip_identifier *identifier) {
    if (!identifier)
        return;
    manip_regressor_free(identifier->regressor);
    manip_state_free(identifier->state);
    free(identifier->memory);
    free(identifier);
}
