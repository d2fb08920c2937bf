/* The options and the memory of a servo-constraint solver. */
#include "servo_constraint/servo_constraint.h"

#include "base/options.h"
#include "base/ranges.h"
#include "math/dense.h"

#include <stdlib.h>

enum { MAX_COORDINATES = 2048, MAX_ITERATIONS = 1000 };

static const manip_servo_system_options system_defaults = {.size = sizeof system_defaults};
static const manip_servo_task_options task_defaults = {.size = sizeof task_defaults,
                                                       .friction_smoothing = 0.01};
static const manip_servo_solver_options solver_defaults = {.size = sizeof solver_defaults,
                                                           .method = MANIP_SERVO_BDF2,
                                                           .period = 0.01,
                                                           .tolerance = 1e-9,
                                                           .iterations = 20};
static const manip_servo_report empty_report = {.size = sizeof empty_report};

static const mnp_struct_type system_type = {"manip_servo_system_options", &system_defaults,
                                            "i4 d7"};
static const mnp_struct_type task_type = {"manip_servo_task_options", &task_defaults, "i2 d4"};
static const mnp_struct_type solver_type = {"manip_servo_solver_options", &solver_defaults,
                                            "i2 d6 i2"};
static const mnp_struct_type report_type = {"manip_servo_report", &empty_report, "i2 d"};

manip_status manip_servo_system_options_init(manip_servo_system_options *options, uint32_t size) {
    return mnp_options_init(&system_type, options, size);
}

manip_status manip_servo_task_options_init(manip_servo_task_options *options, uint32_t size) {
    return mnp_options_init(&task_type, options, size);
}

manip_status manip_servo_solver_options_init(manip_servo_solver_options *options, uint32_t size) {
    return mnp_options_init(&solver_type, options, size);
}

manip_status manip_servo_solver_describe(const manip_servo_solver *solver,
                                         manip_servo_report *report) {
    return solver ? mnp_report_write(&report_type, &solver->report, report) : MANIP_ERROR_ARGUMENT;
}

static manip_status check_system(const manip_servo_system_options *system, manip_error *error) {
    int32_t n = system->coordinates, l = system->inputs, m = system->constraints;
    if (n < 1 || n > MAX_COORDINATES)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "coordinates is %d, not 1 to %d", n,
                        MAX_COORDINATES);
    if (l < 1)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "inputs is %d: nothing drives the system", l);
    if (m < 0 || m > n || l > n - m)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "%d inputs and %d constraints do not fit %d coordinates", l, m, n);
    const char *missing = !system->dynamics              ? "dynamics"
                          : !system->output              ? "output"
                          : m > 0 && !system->constraint ? "constraint"
                                                         : NULL;
    if (missing)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the %s callback is NULL", missing);
    return MANIP_OK;
}

static manip_status check_settings(const manip_servo_solver_options *options, manip_error *error) {
    MNP_TRY(MNP_CHECK_CHOICE("method", options->method, error, MANIP_SERVO_BACKWARD_EULER,
                             MANIP_SERVO_BDF2));
    const mnp_range ranges[] = {
        {"period", options->period, 1e-6, 1000},
        {"tolerance", options->tolerance, 1e-30, MNP_LARGEST},
        {"iterations", options->iterations, 1, MAX_ITERATIONS},
        {"reserved", options->reserved, 0, 0},
    };
    return mnp_check_ranges(ranges, MNP_COUNT(ranges), error);
}

static manip_status read_gains(const char *name, const double *given, int32_t count, double *gains,
                               manip_error *error) {
    if (given)
        mnp_copy(given, count, gains);
    return mnp_check_entries(name, given, count, 0, MNP_LARGEST, error);
}

static manip_status read_bounds(manip_servo_solver *self, manip_error *error) {
    const mnp_servo_model_system *model_system = self->model_system;
    MNP_TRY(
        mnp_check_entries("lower", self->options.lower, self->l, -INFINITY, MNP_LARGEST, error));
    MNP_TRY(
        mnp_check_entries("upper", self->options.upper, self->l, -MNP_LARGEST, INFINITY, error));
    for (int32_t k = 0; k < self->l; k++) {
        double effort = model_system
                            ? model_system->model->coordinates[model_system->driven[k]].effort
                            : INFINITY;
        double lower = self->options.lower ? self->options.lower[k] : -effort;
        double upper = self->options.upper ? self->options.upper[k] : effort;
        if (lower > upper)
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                            "the lower and upper bounds of input %d, %g and %g, allow nothing", k,
                            lower, upper);
        self->lower[k] = lower;
        self->upper[k] = upper;
    }
    return MANIP_OK;
}

static void allocate(manip_servo_solver *self, mnp_arena *arena) {
    ptrdiff_t n = self->n, size = self->unknowns;
    double **vectors[] = {&self->KP,        &self->KD,           &self->lower,
                          &self->upper,     &self->last.x,       &self->last.v,
                          &self->last.move, &self->last.q,       &self->last.target,
                          &self->trial.x,   &self->trial.v,      &self->trial.move,
                          &self->trial.q,   &self->trial.target, &self->earlier_v,
                          &self->known_v,   &self->known_move,   &self->target_acceleration,
                          &self->F,         &self->forces,       &self->Q,
                          &self->step,      &self->correction,   &self->origin,
                          &self->error,     &self->inputs,       &self->near_q,
                          &self->near_v,    &self->near_move,    &self->near_forces,
                          &self->ahead,     &self->behind};
    /* None is longer than the unknowns or than q. */
    mnp_arena_vectors(arena, size + 1, vectors, MNP_COUNT(vectors));
    self->M = mnp_arena_numbers(arena, n * n);
    self->H = mnp_arena_numbers(arena, n * self->l);
    self->Phi = mnp_arena_numbers(arena, n * self->m);
    self->W = mnp_arena_numbers(arena, n * self->k);
    for (int32_t order = 0; order < 3; order++)
        self->G[order] = mnp_arena_numbers(arena, n * self->k);
    self->by_q = mnp_arena_numbers(arena, n * n);
    self->by_v = mnp_arena_numbers(arena, n * n);
    self->J = mnp_arena_numbers(arena, size * size);
    self->lapack = mnp_lapack_allocate(arena, self->unknowns, self->unknowns);
}

static manip_status set_up(manip_servo_solver *self, const manip_servo_solver_options *options,
                           manip_error *error) {
    manip_status status = mnp_options_read(&solver_type, options, &self->options, error);
    if (status >= 0)
        status = check_settings(&self->options, error);
    if (status < 0)
        return status;
    mnp_arena arena = {0};
    allocate(self, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "no memory for a servo-constraint solver");
    allocate(self, &arena);
    self->block = arena.base;
    options = &self->options;
    status =
        read_gains("proportional_gains", options->proportional_gains, self->n, self->KP, error);
    if (status >= 0)
        status =
            read_gains("derivative_gains", options->derivative_gains, self->n, self->KD, error);
    return status < 0 ? status : read_bounds(self, error);
}

/* Takes over `model_system`, which may be NULL, even when it fails. */
static manip_status create(const manip_servo_system_options *system,
                           mnp_servo_model_system *model_system,
                           const manip_servo_solver_options *options, manip_servo_solver **solver,
                           manip_error *error) {
    manip_servo_solver *self = malloc(sizeof *self);
    if (!self) {
        mnp_servo_model_system_free(model_system);
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "no memory for a servo-constraint solver");
    }
    *self = (manip_servo_solver){
        .system = *system,
        .model_system = model_system,
        .nq = model_system ? model_system->model->nq : system->coordinates,
        .n = system->coordinates,
        .l = system->inputs,
        .m = system->constraints,
        .k = system->inputs + system->constraints,
        .unknowns = system->coordinates + 3 * (system->inputs + system->constraints),
        .report = empty_report,
    };
    manip_status status = set_up(self, options, error);
    if (status < 0) {
        manip_servo_solver_free(self);
        return status;
    }
    *solver = self;
    return MANIP_OK;
}

manip_status manip_servo_solver_create(const manip_servo_system_options *system,
                                       const manip_servo_solver_options *options,
                                       manip_servo_solver **solver, manip_error *error) {
    if (!solver)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the result is NULL");
    manip_servo_system_options read;
    manip_status status = mnp_options_read(&system_type, system, &read, error);
    if (status >= 0)
        status = check_system(&read, error);
    return status < 0 ? status : create(&read, NULL, options, solver, error);
}

manip_status manip_servo_solver_create_for_model(const manip_model *model,
                                                 const manip_servo_task_options *task,
                                                 const manip_servo_solver_options *options,
                                                 manip_servo_solver **solver, manip_error *error) {
    if (!model || !solver)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the model or the result is NULL");
    manip_servo_task_options read;
    manip_servo_system_options system;
    manip_status status = mnp_options_read(&task_type, task, &read, error);
    if (status >= 0)
        status = mnp_servo_model_system_create(model, &read, &system, error);
    return status < 0 ? status : create(&system, system.user, options, solver, error);
}

void manip_servo_solver_free(manip_servo_solver *solver) {
    if (!solver)
        return;
    mnp_servo_model_system_free(solver->model_system);
    free(solver->block);
    free(solver);
}
