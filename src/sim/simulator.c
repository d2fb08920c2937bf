/* The simulator's options and memory, its applied wrenches and its readings. */
#include "sim/simulator.h"

#include "base/options.h"
#include "base/ranges.h"
#include "collision/scene.h"
#include "constraint/constraint.h"
#include "dynamics/friction.h"
#include "model/drive_traits.h"

#include <stdlib.h>

enum { MAX_SUBSTEPS = 100000, MAX_POINTS = 1024, MAX_SURFACES = 256, MAX_DELAY_STEPS = 4000 };
enum { MAX_OBJECTS = 256, MAX_CONTACTS = 16384 };

static const manip_simulator_options defaults = {.size = sizeof defaults,
                                                 .substeps = 1,
                                                 .period = 0.001,
                                                 .base_axes = MANIP_IN_WORLD,
                                                 .points = 16,
                                                 .surfaces = 4,
                                                 .project = 1,
                                                 .friction_smoothing = 0.01,
                                                 .objects = 8,
                                                 .contacts = 256,
                                                 .contact_stiffness = 1e5,
                                                 .contact_damping = 1e3,
                                                 .contact_friction = 1};
static const mnp_struct_type options_type = {"manip_simulator_options", &defaults,
                                             "i2 d2 i4 d i2 d3 i2 d i2 d3"};

manip_status manip_simulator_options_init(manip_simulator_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

manip_status mnp_check_same_coordinates(const manip_model *model, const manip_model *other,
                                        const char *name, manip_error *error) {
    if (other->nv == model->nv && other->base == model->base)
        return MANIP_OK;
    return MNP_FAIL(error, MANIP_ERROR_OTHER_MODEL,
                    "%s has %d coordinates and base %d, but needs %d and base %d", name, other->nv,
                    other->base, model->nv, model->base);
}

manip_status mnp_check_span(const manip_simulator *self, const char *things, int32_t first,
                            int32_t count, manip_error *error) {
    if (first >= 0 && count >= 0 && count <= self->model->nv - first)
        return MANIP_OK;
    return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                    "%d %s from coordinate %d do not fit a model with %d coordinates", count,
                    things, first, self->model->nv);
}

static manip_status check_drives(const manip_model *model, const manip_simulator_options *options,
                                 manip_error *error) {
    const int32_t *drives = options->drives;
    for (int32_t i = 0; drives && i < model->nv; i++)
        if (mnp_takes_position(mnp_drive_traits_of(drives[i])) &&
            (mnp_is_floating_coordinate(model, i) ||
             (options->base_axes == MANIP_IN_FRAME && i < 2)))
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                            "drives[%d], of '%s': MANIP_DRIVE_POSITION needs a position, and there "
                            "is none along a base's own axes",
                            i, model->coordinates[i].name);
    if (options->base_axes == MANIP_IN_FRAME && drives && drives[0] != drives[1])
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "with base_axes in the base's frame, %s and %s need the same drive",
                        model->coordinates[0].name, model->coordinates[1].name);
    return MANIP_OK;
}

static manip_status check_options(const manip_simulator_options *options, manip_error *error) {
    MNP_TRY(mnp_check_axes_choice("base_axes", options->base_axes, error));
    const mnp_range ranges[] = {
        {"substeps", options->substeps, 1, MAX_SUBSTEPS},
        {"period", options->period, 1e-9, 1000},
        {"points", options->points, 0, MAX_POINTS},
        {"surfaces", options->surfaces, 0, MAX_SURFACES},
        {"reserved", options->reserved, 0, 0},
        {"friction_smoothing", options->friction_smoothing, 0, MNP_LARGEST},
    };
    return mnp_check_ranges(ranges, MNP_COUNT(ranges), error);
}

static manip_status check_contact_options(const manip_simulator_options *options,
                                          manip_error *error) {
    const mnp_range ranges[] = {
        {"objects", options->objects, 0, MAX_OBJECTS},
        {"contacts", options->contacts, options->scene != NULL, MAX_CONTACTS},
        {"contact_stiffness", options->contact_stiffness, options->scene ? MNP_SMALLEST : 0,
         MNP_LARGEST},
        {"contact_damping", options->contact_damping, 0, MNP_LARGEST},
        {"contact_friction", options->contact_friction, 0, MNP_LARGEST},
    };
    return mnp_check_ranges(ranges, MNP_COUNT(ranges), error);
}

static void allocate_faults(manip_simulator *self, mnp_arena *arena) {
    int32_t nv = self->model->nv;
    double **arrays[] = {&self->last.held,        &self->last.sent,
                         &self->next.held,        &self->next.sent,
                         &self->turned,           &self->initial,
                         &self->gravity,          &self->added_gravity,
                         &self->command_velocity, &self->command_acceleration};
    mnp_arena_vectors(arena, nv, arrays, MNP_COUNT(arrays));
    self->limits = mnp_arena_alloc(arena, nv, sizeof *self->limits);
    self->sensors = mnp_arena_alloc(arena, nv, sizeof *self->sensors);
    self->next_sensors = mnp_arena_alloc(arena, nv, sizeof *self->next_sensors);
    self->readings = mnp_arena_numbers(arena, self->model->nq + nv);
    mnp_commands_allocate(self, arena);
}

static void allocate(manip_simulator *self, mnp_arena *arena) {
    const manip_model *model = self->model;
    int32_t nv = model->nv;
    int32_t states = MNP_ACTUATOR_STATES_PER_COORDINATE * nv;
    int32_t length = model->nq + nv + states + 3 * self->options.points * self->options.surfaces;
    double **long_arrays[] = {&self->last.y, &self->next.y, &self->stage, &self->rate, &self->sum};
    mnp_arena_vectors(arena, length, long_arrays, MNP_COUNT(long_arrays));
    double **arrays[] = {&self->last.command, &self->last.integral, &self->last.a,  &self->last.tau,
                         &self->next.command, &self->next.integral, &self->next.a,  &self->next.tau,
                         &self->start,        &self->slope,         &self->tau,     &self->loads,
                         &self->friction,     &self->given,         &self->required};
    mnp_arena_vectors(arena, nv, arrays, MNP_COUNT(arrays));
    int32_t rows = self->constraints ? manip_constraint_set_rows(self->constraints) : 0;
    self->multipliers = mnp_arena_numbers(arena, rows);
    self->drive_kinds = mnp_arena_alloc(arena, nv, sizeof *self->drive_kinds);
    self->drives = mnp_arena_alloc(arena, nv, sizeof *self->drives);
    self->hybrid_drives = mnp_arena_alloc(arena, nv, sizeof *self->hybrid_drives);
    self->prescribed = mnp_arena_alloc(arena, nv, sizeof *self->prescribed);
    self->servos = mnp_arena_alloc(arena, nv, sizeof *self->servos);
    self->actuators = mnp_arena_alloc(arena, nv, sizeof *self->actuators);
    self->initial_states = mnp_arena_numbers(arena, states);
    self->initial_commands = mnp_arena_numbers(arena, nv);
    self->actuator_command = mnp_arena_numbers(arena, nv);
    self->wrenches = mnp_arena_alloc(arena, model->frame_count, sizeof *self->wrenches);
    self->points = mnp_arena_alloc(arena, self->options.points, sizeof *self->points);
    self->surfaces = mnp_arena_alloc(arena, self->options.surfaces, sizeof *self->surfaces);
    allocate_faults(self, arena);
    if (self->scene)
        mnp_scene_contact_allocate(self, arena);
}

static manip_status set_up(manip_simulator *self, manip_error *error) {
    if (self->options.constraints) {
        manip_status status = mnp_constraint_set_share(self->options.constraints, self->model,
                                                       &self->constraints, error);
        if (status < 0)
            return status;
    }
    if (self->options.scene)
        MNP_TRY(mnp_scene_share(self->options.scene, self->model, &self->scene, error));
    if (self->options.nominal_model)
        MNP_TRY(manip_state_create(self->options.nominal_model, NULL, &self->nominal, error));
    mnp_arena arena = {0};
    allocate(self, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for a simulator's workspace");
    allocate(self, &arena);
    self->block = arena.base;
    self->substep = self->options.period / self->options.substeps;
    self->options.friction = self->options.friction && mnp_has_friction(self->model);
    mnp_actuators_init(self);
    mnp_checks_init(self);
    mnp_sensors_init(self);
    self->options.add_gravity =
        self->options.add_gravity && self->prescribed_count < self->model->nv;
    self->options.delays = NULL;
    self->options.drives = NULL;
    self->options.constraints = NULL;
    return manip_simulator_reset(self);
}

manip_status mnp_simulator_options_read(const manip_model *model,
                                        const manip_simulator_options *given,
                                        manip_simulator_options *options, manip_error *error) {
    MNP_TRY(mnp_options_read(&options_type, given, options, error));
    MNP_TRY(check_options(options, error));
    MNP_TRY(check_contact_options(options, error));
    return mnp_check_drives(model, options->drives, error);
}

static manip_status read_options(const manip_model *model, const manip_simulator_options *given,
                                 manip_simulator_options *options, manip_error *error) {
    MNP_TRY(mnp_simulator_options_read(model, given, options, error));
    MNP_TRY(mnp_check_entries("delays", options->delays, model->nv, 0,
                              MAX_DELAY_STEPS * options->period, error));
    if (options->nominal_model)
        MNP_TRY(mnp_check_same_coordinates(model, options->nominal_model, "nominal_model", error));
    if (model->base != MANIP_BASE_PLANAR)
        options->base_axes = MANIP_IN_WORLD;
    return check_drives(model, options, error);
}

manip_status manip_simulator_create(const manip_model *model,
                                    const manip_simulator_options *options,
                                    manip_simulator **simulator, manip_error *error) {
    if (!model || !simulator)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "manip_simulator_create: %s is NULL",
                        model ? "simulator" : "model");
    manip_simulator_options settings;
    manip_status status = read_options(model, options, &settings, error);
    if (status < 0)
        return status;
    manip_simulator *self = calloc(1, sizeof *self);
    if (!self)
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for a simulator");
    self->model = mnp_model_retain(model);
    self->options = settings;
    status = set_up(self, error);
    if (status < 0) {
        manip_simulator_free(self);
        return status;
    }
    *simulator = self;
    return MANIP_OK;
}

void manip_simulator_free(manip_simulator *simulator) {
    if (!simulator)
        return;
    manip_constraint_set_free(simulator->constraints);
    manip_scene_free(simulator->scene);
    manip_state_free(simulator->nominal);
    manip_model_free(simulator->model);
    free(simulator->block);
    free(simulator);
}

manip_status manip_simulator_reset(manip_simulator *simulator) {
    if (!simulator)
        return MANIP_ERROR_ARGUMENT;
    const manip_model *model = simulator->model;
    const mnp_simulator_memory *last = &simulator->last;
    mnp_zero(last->y, mnp_y_length(simulator));
    mnp_copy(simulator->initial_states, simulator->actuator_states,
             last->y + model->nq + model->nv);
    for (int32_t i = 0; i < model->nv; i++) {
        last->a[i] = last->tau[i] = 0;
        last->integral[i] = NAN;
    }
    for (int32_t frame = 0; frame < model->frame_count; frame++)
        simulator->wrenches[frame].active = false;
    simulator->wrench_count = simulator->last.contact_count = 0;
    simulator->steps = 0;
    mnp_checks_reset(simulator);
    mnp_sensors_reset(simulator);
    return MANIP_OK;
}

manip_status manip_simulator_set_wrench(manip_simulator *simulator, int32_t frame, int32_t in,
                                        const double *wrench) {
    if (!simulator || frame < 0 || frame >= simulator->model->frame_count ||
        (in != MANIP_IN_WORLD && in != MANIP_IN_FRAME))
        return MANIP_ERROR_ARGUMENT;
    manip_status status = mnp_check_optional(wrench, 6);
    if (status < 0)
        return status;
    mnp_applied_wrench *applied = &simulator->wrenches[frame];
    simulator->wrench_count += (wrench != NULL) - applied->active;
    applied->active = wrench != NULL;
    applied->in = in;
    if (wrench)
        mnp_copy(wrench, 6, applied->wrench);
    return MANIP_OK;
}

manip_status manip_simulator_read(const manip_simulator *simulator, double *a, double *tau) {
    if (!simulator)
        return MANIP_ERROR_ARGUMENT;
    if (a)
        mnp_copy(simulator->last.a, simulator->model->nv, a);
    if (tau)
        mnp_copy(simulator->last.tau, simulator->model->nv, tau);
    return MANIP_OK;
}

double manip_simulator_time(const manip_simulator *simulator) {
    return simulator ? (double)simulator->steps * simulator->options.period : 0;
}
