/* The momentum observer (De Luca and Mattone, 2003), ṙ = bandwidth (external − r), and the wrench f
 * that best explains its torques, Jᵀ f = r. */
#include "base/options.h"
#include "base/ranges.h"
#include "math/weighted_inverse.h"
#include "model/drive_traits.h"
#include "observer/momentum_residual.h"

#include <manip/observer.h>

#include <stdlib.h>

struct manip_observer {
    manip_model *model;
    mnp_momentum_residual residual;
    double gain;
    double *estimate, *scaled; /* nv */
    mnp_matrix J;
    mnp_inverse inverse;
};

static const manip_observer_options defaults = {
    .size = sizeof defaults, .period = 0.001, .bandwidth = 100, .friction_smoothing = 0.01};
static const mnp_struct_type options_type = {"manip_observer_options", &defaults, "i2 d4"};

/* Singular values are levers, as fractions of the robot's characteristic length. */
static const mnp_damping wrench_damping = {.threshold = 0.02, .damping = 0.02, .tolerance = 1e-9};

manip_status manip_observer_options_init(manip_observer_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

static manip_observer *allocate(const manip_model *model, const manip_observer_options *options,
                                mnp_arena *arena) {
    manip_observer *place = mnp_arena_alloc(arena, 1, sizeof *place);
    manip_observer self = {.gain = -expm1(-options->bandwidth * options->period)};
    self.residual = mnp_momentum_residual_allocate(arena, model, options->period,
                                                   options->friction_smoothing, options->drives);
    self.estimate = mnp_arena_numbers(arena, model->nv);
    self.scaled = mnp_arena_numbers(arena, model->nv);
    self.J = mnp_arena_matrix(arena, 6, model->nv);
    self.inverse = mnp_inverse_allocate(arena, 6, model->nv);
    if (place)
        *place = self;
    return place;
}

manip_status manip_observer_create(const manip_model *model, const manip_observer_options *options,
                                   manip_observer **observer, manip_error *error) {
    if (!model || !observer)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the model or the observer's place is NULL");
    manip_observer_options own;
    MNP_TRY(mnp_options_read(&options_type, options, &own, error));
    MNP_TRY(mnp_check_range("reserved", own.reserved, 0, 0, error));
    MNP_TRY(mnp_check_residual_options(own.period, own.friction_smoothing, own.bandwidth, error));
    MNP_TRY(mnp_check_drives(model, own.drives, error));
    mnp_arena arena = {0};
    allocate(model, &own, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for the observer");
    *observer = allocate(model, &own, &arena);
    (*observer)->model = mnp_model_retain(model);
    return MANIP_OK;
}

void manip_observer_free(manip_observer *observer) {
    if (observer)
        manip_model_free(observer->model);
    free(observer);
}

manip_status manip_observer_step(manip_observer *observer, manip_state *state, const double *tau,
                                 double *external) {
    if (!observer || !external)
        return MANIP_ERROR_ARGUMENT;
    manip_status status = mnp_momentum_residual_step(&observer->residual, state, tau);
    if (status < 0)
        return status;
    int32_t nv = observer->model->nv;
    mnp_low_pass(observer->gain, observer->residual.external, nv, observer->estimate);
    mnp_copy(observer->estimate, nv, external);
    return MANIP_OK;
}

manip_status manip_observer_reset(manip_observer *observer) {
    if (!observer)
        return MANIP_ERROR_ARGUMENT;
    observer->residual.started = false;
    mnp_zero(observer->estimate, observer->model->nv);
    return MANIP_OK;
}

/* A force times the characteristic length weighs as much as a torque; what is not measured weighs
 * nothing. */
static double coordinate_scale(const manip_observer *self, int32_t coordinate) {
    return self->residual.measured[coordinate] ? mnp_coordinate_length(self->model, coordinate) : 0;
}

static double axis_scale(const manip_observer *self, int32_t axis) {
    return axis < 3 ? 1 / self->model->reach : 1;
}

/* The chosen rows of J without their units, and the torques to match. */
static void scale_equations(manip_observer *self, uint32_t axes, const double *external) {
    mnp_matrix *A = &self->inverse.A;
    mnp_matrix_fill(A, __builtin_popcount(axes), self->model->nv, 0);
    for (int32_t i = 0; i < A->columns; i++) {
        double scale = coordinate_scale(self, i);
        self->scaled[i] = scale * external[i];
        for (int32_t axis = 0, row = 0; axis < 6; axis++)
            if (axes >> axis & 1)
                mnp_row(A, row++)[i] = axis_scale(self, axis) * mnp_row(&self->J, axis)[i] * scale;
    }
}

manip_status manip_observer_wrench(manip_observer *observer, manip_state *state, int32_t frame,
                                   int32_t in, uint32_t axes, const double *external,
                                   double *wrench) {
    if (!observer || !wrench || frame < 0 || frame >= observer->model->frame_count ||
        (in != MANIP_IN_WORLD && in != MANIP_IN_FRAME) || axes == 0 || axes > 63)
        return MANIP_ERROR_ARGUMENT;
    const manip_model *model = observer->model;
    manip_status status = mnp_state_check(state, model);
    if (status < 0 || (status = mnp_check_array(external, model->nv)) < 0)
        return status;
    mnp_frame_jacobian(state, frame, NULL, &observer->J);
    if (in == MANIP_IN_FRAME) {
        mnp_pose pose = mnp_frame_pose(state, frame);
        mnp_unrotate_rows(pose.rotation, &observer->J);
    }
    scale_equations(observer, axes, external);
    mnp_inverse *inverse = &observer->inverse;
    double chosen[6] = {0};
    mnp_inverse_factor(model->kernels, inverse, wrench_damping);
    mnp_inverse_solve_transposed(model->kernels, inverse, observer->scaled, chosen);
    if (mnp_check_array(chosen, 6) < 0)
        return MANIP_ERROR_NOT_FINITE;
    for (int32_t axis = 0, row = 0; axis < 6; axis++)
        wrench[axis] = axes >> axis & 1 ? axis_scale(observer, axis) * chosen[row++] : 0;
    return (inverse->damped ? MANIP_DAMPED : 0) |
           (inverse->rank < inverse->A.rows ? MANIP_UNDETERMINED : 0);
}
