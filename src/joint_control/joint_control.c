/* The robust joint controller (Abdellatif, Kotlarski, Ortmaier and Heimann, 2010): its options and
 * its step. With the actuation map T,
 *
 *     command = T (M q̈d + C q̇d + g + friction(q̇d)) + feedback */
#include <manip/joint_control.h>

#include "base/options.h"
#include "base/ranges.h"
#include "constraint/constraint.h"
#include "dynamics/friction.h"
#include "dynamics/queries.h"
#include "joint_control/joint_feedback.h"
#include "model/drive_traits.h"

#include <stdlib.h>

struct manip_joint_controller {
    manip_joint_controller_options options; /* its arrays are the caller's: never read them */
    manip_model *model;
    manip_constraint_set *loops; /* or NULL */
    manip_state *blended;
    int32_t *drives;
    mnp_feedback_gains *gains;
    double *efforts;

    int64_t steps;
    double *offset; /* the first error, where it is blended */
    mnp_feedback_memory *memory, *next;

    mnp_matrix T; /* with loops: actuator forces = T joint forces, and v = Tᵀ v */
    double *q, *v, *a, *error, *s, *load, *forces, *mapped, *command;
    void *block;
};

static const manip_joint_controller_options defaults = {.size = sizeof defaults,
                                                        .feedback = MANIP_FEEDBACK_OBSERVER,
                                                        .period = 0.001,
                                                        .blend_time = 0.5,
                                                        .friction_smoothing = 0.01,
                                                        .tracking_rate = 42,
                                                        .estimation_rate = 42,
                                                        .observer_rate = 180};
static const mnp_struct_type options_type = {"manip_joint_controller_options", &defaults, "i2 d16"};

manip_status manip_joint_controller_options_init(manip_joint_controller_options *options,
                                                 uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

static manip_status check_options(const manip_joint_controller_options *options,
                                  const manip_model *model, manip_error *error) {
    const mnp_range ranges[] = {
        {"period", options->period, 1e-9, 1000},
        {"blend_time", options->blend_time, 0, MNP_LARGEST},
        {"friction_smoothing", options->friction_smoothing, 0, MNP_LARGEST},
    };
    MNP_TRY(mnp_check_ranges(ranges, MNP_COUNT(ranges), error));
    MNP_TRY(mnp_check_torque_drives(model, options->drives, error));
    for (int32_t i = 0; !options->constraints && i < model->nv; i++)
        if (!mnp_is_actuated(model, options->drives, i))
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                            "'%s' is passive, but no constraints hold it; an underactuated robot "
                            "needs servo-constraints",
                            model->coordinates[i].name);
    MNP_TRY(
        mnp_check_entries("effort_limits", options->effort_limits, model->nv, 0, INFINITY, error));
    return mnp_feedback_check(options, model->nv, error);
}

static void allocate(manip_joint_controller *self, mnp_arena *arena) {
    int32_t nv = self->model->nv;
    self->drives = mnp_arena_alloc(arena, nv, sizeof *self->drives);
    self->gains = mnp_arena_alloc(arena, nv, sizeof *self->gains);
    self->memory = mnp_arena_alloc(arena, nv, sizeof *self->memory);
    self->next = mnp_arena_alloc(arena, nv, sizeof *self->next);
    self->T = mnp_arena_matrix(arena, self->loops ? nv : 0, nv);
    double **vectors[] = {&self->efforts, &self->offset, &self->q,      &self->v,
                          &self->a,       &self->error,  &self->s,      &self->load,
                          &self->forces,  &self->mapped, &self->command};
    mnp_arena_vectors(arena, self->model->nq, vectors, MNP_COUNT(vectors));
}

static manip_status set_up(manip_joint_controller *self, manip_error *error) {
    const manip_joint_controller_options *options = &self->options;
    const manip_model *model = self->model;
    manip_status status = manip_state_create(model, NULL, &self->blended, error);
    if (status >= 0 && options->constraints)
        status = mnp_constraint_set_share(options->constraints, model, &self->loops, error);
    if (status < 0)
        return status;
    mnp_arena arena = {0};
    allocate(self, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "no memory for a joint controller");
    allocate(self, &arena);
    self->block = arena.base;
    for (int32_t i = 0; i < model->nv; i++) {
        self->drives[i] = mnp_drive(model, options->drives, i);
        self->gains[i] = mnp_feedback_gains_of(options, model->nv, i);
        self->efforts[i] =
            options->effort_limits ? options->effort_limits[i] : model->coordinates[i].effort;
    }
    return MANIP_OK;
}

manip_status manip_joint_controller_create(const manip_model *model,
                                           const manip_joint_controller_options *options,
                                           manip_joint_controller **controller,
                                           manip_error *error) {
    if (!model || !controller)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the model or the result is NULL");
    manip_joint_controller_options read;
    manip_status status = mnp_options_read(&options_type, options, &read, error);
    if (status >= 0)
        status = check_options(&read, model, error);
    if (status < 0)
        return status;
    manip_joint_controller *self = calloc(1, sizeof *self);
    if (!self)
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "no memory for a joint controller");
    self->options = read;
    self->model = mnp_model_retain(model);
    status = set_up(self, error);
    if (status < 0) {
        manip_joint_controller_free(self);
        return status;
    }
    *controller = self;
    return MANIP_OK;
}

void manip_joint_controller_free(manip_joint_controller *controller) {
    if (!controller)
        return;
    manip_constraint_set_free(controller->loops);
    manip_state_free(controller->blended);
    manip_model_free(controller->model);
    free(controller->block);
    free(controller);
}

manip_status manip_joint_controller_reset(manip_joint_controller *controller) {
    if (!controller)
        return MANIP_ERROR_ARGUMENT;
    controller->steps = 0;
    return MANIP_OK;
}

static manip_status measure_error(manip_joint_controller *self, const manip_state *desired,
                                  const double *measured) {
    const double *qd = mnp_state_q(desired);
    int32_t shift = self->model->nq - self->model->nv;
    for (int32_t i = 0; i < self->model->nv; i++) {
        bool driven = mnp_drive_traits_of(self->drives[i])->actuated;
        if (driven && !mnp_is_sane(measured[i + shift]))
            return MANIP_ERROR_NOT_FINITE;
        self->error[i] = driven ? measured[i + shift] - qd[i + shift] : 0;
    }
    return MANIP_OK;
}

/* The rates of all coordinates that go with `rates` of the driven ones. */
static const double *all_rates(manip_joint_controller *self, const double *rates) {
    if (!self->loops)
        return rates;
    mnp_apply_transposed(self->model->kernels, &self->T, rates, self->mapped);
    return self->mapped;
}

/* Adds what is left of the first error to the desired motion, fading it by a quintic. Closed loops
 * keep the desired pose for their dynamics, since another one would take forward kinematics. */
static manip_status blend(manip_joint_controller *self, const manip_state *desired, double phase) {
    int32_t nv = self->model->nv;
    double time = self->options.blend_time, remaining = 1 - phase;
    double fade = remaining * remaining * remaining * (1 + phase * (3 + 6 * phase));
    double rate = -30 * phase * phase * remaining * remaining / time;
    double acceleration = -60 * phase * remaining * (remaining - phase) / time / time;
    if (self->steps == 0)
        mnp_copy(self->error, nv, self->offset);
    mnp_add_scaled(-fade, self->offset, nv, self->error);
    mnp_copy(mnp_state_q(desired), self->model->nq, self->q);
    mnp_copy(mnp_state_v(desired), nv, self->v);
    const double *offset = all_rates(self, self->offset);
    if (!self->loops)
        mnp_add_scaled(fade, offset, nv, self->q);
    mnp_add_scaled(rate, offset, nv, self->v);
    mnp_add_scaled(acceleration, offset, nv, self->a);
    manip_status status = mnp_state_copy_loads(self->blended, desired);
    return status < 0 ? status : manip_state_set(self->blended, self->q, self->v);
}

/* Starts `command` as the feedback, and `forces` as the correction of each joint's friction. */
static void add_feedback(manip_joint_controller *self, const double *v) {
    const manip_joint_controller_options *options = &self->options;
    int32_t nv = self->model->nv;
    for (int32_t i = 0; i < nv; i++) {
        double e = self->error[i];
        self->next[i] = self->steps ? self->memory[i] : (mnp_feedback_memory){.position = e};
        if (options->feedback == MANIP_FEEDBACK_PID) {
            self->command[i] = mnp_feedback_pid(options, &self->gains[i], e, &self->next[i]);
        } else {
            self->s[i] = mnp_feedback_observe(options, e, &self->next[i]);
            self->command[i] = -self->gains[i].derivative * self->s[i];
        }
    }
    mnp_zero(self->forces, nv);
    if (options->feedback != MANIP_FEEDBACK_SLIDING)
        return;
    /* Af = T diag(regressor), so Y = Afᵀ s is each joint's regressor times its entry of Tᵀ s. */
    const double *s = all_rates(self, self->s);
    for (int32_t i = 0; i < nv; i++)
        self->forces[i] = mnp_feedback_slide(options, &self->gains[i], v[i], s[i], &self->next[i]);
}

/* Adds the dynamics and the friction along `reference` to `forces`, and those to `command`. A
 * drive's loss goes by the load that the loops put on it, not by its link's own. */
static void add_feedforward(manip_joint_controller *self, manip_state *reference) {
    const manip_model *model = self->model;
    const double *v = mnp_state_v(reference);
    double smoothing = self->options.friction_smoothing;
    double *load = self->load;
    mnp_inverse_dynamics(reference, self->a, load);
    if (self->loops) {
        mnp_apply(model->kernels, &self->T, load, self->mapped);
        mnp_copy(self->mapped, model->nv, load);
    }
    mnp_add_scaled(1, load, model->nv, self->command);
    mnp_friction_forces(model, v, load, smoothing, load);
    mnp_add_scaled(1, load, model->nv, self->forces);
    if (self->loops)
        mnp_apply(model->kernels, &self->T, self->forces, self->mapped);
    mnp_add_scaled(1, self->loops ? self->mapped : self->forces, model->nv, self->command);
}

static manip_status commit(manip_joint_controller *self, double *command) {
    int32_t nv = self->model->nv;
    manip_status status = mnp_check_array(self->command, nv);
    if (status < 0)
        return status;
    for (int32_t i = 0; i < nv; i++) {
        double unsaturated = mnp_drive_traits_of(self->drives[i])->actuated ? self->command[i] : 0;
        command[i] = mnp_clip(unsaturated, -self->efforts[i], self->efforts[i]);
        if (command[i] != unsaturated)
            status = MANIP_LIMITED;
    }
    for (int32_t i = 0; i < nv; i++) {
        for (int32_t k = 0; status == MANIP_LIMITED && k < 2; k++)
            self->next[i].integral[k] = self->steps ? self->memory[i].integral[k] : 0;
        self->memory[i] = self->next[i];
    }
    self->steps++;
    return status;
}

manip_status manip_joint_controller_step(manip_joint_controller *controller, manip_state *desired,
                                         const double *acceleration, const double *measured,
                                         double *command) {
    manip_joint_controller *self = controller;
    if (!self || !measured || !command)
        return MANIP_ERROR_ARGUMENT;
    int32_t nv = self->model->nv;
    manip_status status = mnp_state_check_dynamics(desired, self->model);
    if (status >= 0)
        status = mnp_check_optional(acceleration, nv);
    if (status >= 0)
        status = measure_error(self, desired, measured);
    if (status >= 0 && self->loops)
        status = mnp_constraint_actuation(self->loops, desired, self->drives, NULL, &self->T);
    if (status < 0)
        return status;
    for (int32_t i = 0; i < nv; i++)
        self->a[i] = acceleration ? acceleration[i] : 0;
    manip_state *reference = desired;
    double elapsed = (double)self->steps * self->options.period;
    if (elapsed < self->options.blend_time) {
        status = blend(self, desired, elapsed / self->options.blend_time);
        if (status < 0)
            return status;
        reference = self->blended;
    }
    add_feedback(self, mnp_state_v(reference));
    add_feedforward(self, reference);
    return commit(self, command);
}
