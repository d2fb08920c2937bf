/* The terms of the null-space reference, for gradient projection (Liégeois, 1977). */
#include "controller/tasks/null_space.h"

#include "base/options.h"
#include "controller/tasks/base_following.h"
#include "controller/tasks/gains.h"
#include "controller/tasks/stance.h"
#include "math/pose.h"

#include <manip/configuration.h>
#include <manip/kinematics.h>

static const manip_objective_options defaults = {.size = sizeof defaults,
                                                 .task = -1,
                                                 .damping = 10,
                                                 .posture_gain = 5,
                                                 .follow_gain = 5,
                                                 .projector_rate = 1};

static const mnp_struct_type options_type = {"manip_objective_options", &defaults, "i2 d5 i2"};

manip_status manip_objective_options_init(manip_objective_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

manip_status mnp_objective_options_read(const manip_objective_options *given,
                                        manip_objective_options *options) {
    MNP_TRY(mnp_options_read(&options_type, given, options, NULL));
    const double gains[] = {options->damping, options->posture_gain, options->follow_gain,
                            options->centering_gain, options->manipulability_gain};
    MNP_TRY(mnp_check_entries("gains", gains, MNP_COUNT(gains), 0, MNP_LARGEST, NULL));
    return options->reserved == 0 ? MANIP_OK : MANIP_ERROR_ARGUMENT;
}

void mnp_null_space_allocate(mnp_null_space *self, int32_t nv, mnp_arena *arena) {
    self->options = defaults;
    self->posture = mnp_arena_numbers(arena, nv + 1);
    self->reached = mnp_arena_numbers(arena, nv + 1);
    self->given_posture = mnp_arena_numbers(arena, nv + 1);
    double **vectors[] = {
        &self->posture_velocity, &self->posture_acceleration,
        &self->feedforward,      &self->feedback,
        &self->acceleration,     &self->velocity_error,
        &self->reference,        &self->step,
        &self->user_velocity,    &self->user_acceleration,
        &self->gradient,         &self->posture_way,
    };
    mnp_arena_vectors(arena, nv, vectors, MNP_COUNT(vectors));
}

/* The one that the user chose, or else the first of the highest priority that moves a position. */
static const mnp_task *find_primary(int32_t chosen, mnp_task *const *tasks, int32_t count) {
    if (chosen >= 0)
        return tasks[chosen]->enabled ? tasks[chosen] : NULL;
    const mnp_task *primary = NULL;
    for (int32_t i = 0; i < count; i++) {
        const mnp_task *task = tasks[i];
        if (task->enabled && mnp_task_can_be_primary(task) &&
            (mnp_motion_axes(task) & MANIP_AXES_POSITION) &&
            (!primary || task->options.priority < primary->options.priority))
            primary = task;
    }
    return primary;
}

/* Expressed in the base's frame, as its velocity is. */
static void floating_base_error(const double *posture, const double *q, double *error) {
    double R[9];
    double desired[9];
    mnp_quaternion_to_rotation(q + 3, R);
    mnp_quaternion_to_rotation(posture + 3, desired);
    mnp_add3(posture, -1, q, error);
    mnp_rotation_error(R, desired, error + 3);
    mnp_unrotate6(R, error, error);
}

/* The way (nv) to a configuration. A planar base turns the short way. */
static void find_error(const mnp_control_context *context, const double *goal, double *error) {
    for (int32_t i = 0; i < context->nv; i++)
        error[i] = goal[i + context->q_shift] - context->q[i + context->q_shift];
    if (context->base.floating)
        floating_base_error(goal, context->q, error);
    else if (context->base.count > 0 && fabs(error[2]) > MNP_PI)
        error[2] = remainder(error[2], 2 * MNP_PI);
}

/* Under accelerations the error obeys e'' + (Kn + gain) e' + Kn gain e = 0. No coordinate can hide
 * a servo's lag from it. */
static manip_status find_gains(mnp_null_space *self, const mnp_control_context *context) {
    const manip_objective_options *options = &self->options;
    double period = context->options.period;
    double gain = fmax(options->posture_gain, context->base.count > 0 ? options->follow_gain : 0);
    double slowing = 1;
    manip_status flags = MANIP_OK;
    if (context->solves[MNP_VELOCITIES] && gain > 0)
        slowing = mnp_stable_rate_gain(gain, period, context->max_lag, &flags) / gain;
    mnp_gains gains = {options->damping * gain,
                       options->damping + (context->base.differential ? 0 : gain)};
    if (context->solves[MNP_ACCELERATIONS] && gains.damping > 0)
        slowing =
            mnp_lesser(slowing, mnp_stable_gains(gains, period, context->max_lag, &flags).damping /
                                    gains.damping);
    self->damping = slowing * options->damping;
    self->posture_gain = slowing * options->posture_gain;
    self->follow_gain = slowing * options->follow_gain;
    self->rate = gain > 0 ? slowing * gain : MNP_VELOCITY_HORIZON_RATE;
    return flags;
}

static bool base_has_no_home(const mnp_null_space *self, const mnp_control_context *context) {
    return !self->has_posture && (self->base_is_released || !context->started);
}

/* φ̇ = v_posture + gain (posture − q)        φ̈ = a_posture + gain (v_posture − v) */
static void start_with_posture(mnp_null_space *self, const mnp_control_context *context) {
    const double *q = context->q;
    double gain = self->posture_gain;
    double *error = self->feedback;
    if (!context->started && !self->has_posture) {
        mnp_copy(q, context->model->nq, self->posture);
        mnp_zero(self->posture_velocity, context->nv);
        mnp_zero(self->posture_acceleration, context->nv);
    }
    find_error(context, self->posture, error);
    if (base_has_no_home(self, context))
        mnp_zero(error, context->base.count);
    for (int32_t i = 0; i < context->nv; i++) {
        self->feedforward[i] = self->posture_velocity[i];
        self->feedback[i] = gain * error[i];
        self->acceleration[i] = self->posture_acceleration[i] +
                                gain * (self->feedforward[i] - context->joint_velocity[i]);
    }
}

/* φ̇ −= gain x² (q − middle), where x runs from −1 to 1 over the range. */
static void add_centering(mnp_null_space *self, const mnp_control_context *context) {
    for (int32_t i = 0; i < context->nv; i++) {
        double lower = context->limits[MANIP_LIMIT_LOWER][i];
        double half = 0.5 * (context->limits[MANIP_LIMIT_UPPER][i] - lower);
        if (isinf(half) || half == 0)
            continue;
        double x = mnp_clip((context->q[i + context->q_shift] - lower) / half - 1, -1, 1);
        self->feedback[i] -= self->options.centering_gain * half * x * x * x;
    }
}

/* φ̇ += gain ∇√det(J Jᵀ) (Yoshikawa, 1985) */
static void add_manipulability(mnp_null_space *self, const mnp_control_context *context,
                               const mnp_task *primary) {
    const manip_task_options *task = &primary->options;
    double value = 0;
    if (manip_manipulability(context->state, task->frame, task->axes | task->force_axes, &value,
                             self->gradient) >= 0)
        mnp_add_scaled(self->options.manipulability_gain, self->gradient, context->nv,
                       self->feedback);
}

/* φ̇ += (scale / length)² Jᵀ normal · repulsion (influence / d − 1), with the J of the closest
 * point. The scales make that a velocity of the coordinates. */
static void add_repulsion(mnp_null_space *self, const mnp_control_context *context,
                          const mnp_shape *shape, const mnp_closest_points *closest) {
    const manip_shape_options *options = &shape->options;
    if (!(options->repulsion > 0 && closest->distance < options->influence))
        return;
    double distance = fmax(closest->distance, MNP_MIN_REPULSION_DISTANCE * options->influence);
    double speed = options->repulsion * (options->influence / distance - 1);
    double push[6];
    double arm[3];
    mnp_shape_wrench(shape, closest->points[0], speed, closest->normal, push, arm);
    for (int32_t j = 0; j < context->nv; j++) {
        double scale = context->scales[j] / context->model->reach;
        for (int32_t i = 0; i < 6; i++)
            self->feedback[j] += scale * scale * push[i] * mnp_row(&shape->J, i)[j];
    }
}

/* The turn of a differential drive's heading that its spring pulls back. */
static double heading_error(const mnp_null_space *self, const mnp_control_context *context) {
    return context->started
               ? mnp_clip(self->heading - context->q[2], -MNP_HEADING_PLAY, MNP_HEADING_PLAY)
               : 0;
}

/* With the tool beside its axle, a differential drive can circle it at next to no cost, and the
 * least pull of the posture would make it. A spring that slips holds it, as dry friction would. It
 * lets go while the task stalls. */
static void follow(mnp_null_space *self, const mnp_control_context *context,
                   const mnp_task *primary) {
    mnp_base_follow(primary, context, self->follow_gain, self->feedforward, self->feedback,
                    self->acceleration);
    if (mnp_is_beside_axle(primary, context))
        self->feedback[2] += self->follow_gain * heading_error(self, context);
}

/* The feedback gives way to one toward the configuration that it had reached. A coordinate without
 * any stays free. */
static void settle(mnp_null_space *self, const mnp_control_context *context) {
    double *error = self->gradient;
    find_error(context, self->reached, error);
    for (int32_t i = 0; i < context->nv; i++)
        if (self->feedback[i] != 0)
            self->feedback[i] +=
                self->settling.fraction * (self->rate * error[i] - self->feedback[i]);
}

/* A passive joint cannot be held at a posture, and a pull toward one would only pump it. */
static void release_passive_joints(mnp_null_space *self, const mnp_control_context *context) {
    for (int32_t i = context->base.count; i < context->nv; i++)
        if (!context->drives[i].actuated)
            self->feedback[i] = 0;
}

manip_status mnp_null_space_evaluate(mnp_null_space *self, const mnp_control_context *context,
                                     mnp_task *const *tasks, int32_t task_count,
                                     const mnp_distances *distances, const mnp_contacts *contacts) {
    const manip_objective_options *options = &self->options;
    const mnp_task *primary = self->primary = find_primary(options->task, tasks, task_count);
    manip_status flags = find_gains(self, context);
    start_with_posture(self, context);
    const bool stands = contacts->count > 0 && context->base.count > 0;
    const bool walks = stands && !context->drives[0].actuated;
    if (primary && context->base.count > 0 && !walks && options->follow_gain > 0)
        follow(self, context, primary);
    if (options->centering_gain > 0)
        add_centering(self, context);
    if (primary && options->manipulability_gain > 0)
        add_manipulability(self, context, primary);
    if (self->has_user_velocity) {
        mnp_add_scaled(1, self->user_velocity, context->nv, self->feedforward);
        mnp_add_scaled(1, self->user_acceleration, context->nv, self->acceleration);
    }
    for (ptrdiff_t i = 0; i < distances->proximity_count; i++) {
        const mnp_proximity *proximity = &distances->proximities[i];
        if (proximity->obstacle)
            add_repulsion(self, context, proximity->shape, proximity->points);
    }
    self->settling.stalls = mnp_dot(self->feedforward, self->feedforward, context->nv) == 0;
    if (mnp_settled(&self->settling, context) > 0)
        settle(self, context);
    if (context->is_underactuated)
        release_passive_joints(self, context);
    if (stands)
        mnp_carry_base(contacts, context, self->feedback);
    return flags;
}

const double *mnp_null_space_reference(mnp_null_space *self, const mnp_control_context *context,
                                       mnp_derivative derivative, const double *detour) {
    double damping = self->damping + self->posture_gain;
    for (int32_t i = 0; i < context->nv; i++) {
        double velocity = self->feedforward[i] + self->feedback[i];
        self->velocity_error[i] = velocity - context->joint_velocity[i];
        self->reference[i] = derivative == MNP_VELOCITIES
                                 ? velocity + detour[i]
                                 : self->acceleration[i] + self->damping * self->velocity_error[i] +
                                       damping * (detour[i] + context->lag_velocity[i]);
    }
    return self->reference;
}

void mnp_null_space_hold(mnp_null_space *self, const mnp_control_context *context) {
    mnp_copy(context->q, context->model->nq, self->reached);
    self->settling.fraction = 1;
}

void mnp_null_space_release_base(mnp_null_space *self) {
    self->base_is_released = true;
    self->last_base_speed = INFINITY;
}

/* A base that is pushed never comes to rest without a home, so it gets one once it slows no more.
 */
void mnp_null_space_commit(mnp_null_space *self, const mnp_control_context *context,
                           bool task_settles) {
    int32_t count = context->base.count;
    /* It settles at the end of its step. If that did not bring it to rest, it stays where it is. */
    const double steps = mnp_settled(&self->settling, context) < 1;
    mnp_settling_commit(&self->settling, context, task_settles);
    if (self->settling.starts && self->settling.stalls)
        manip_configuration_integrate(context->model, context->q, self->step, steps, self->reached);
    bool stalls = self->primary && self->primary->level->settling.stalls;
    if (context->base.differential)
        self->heading = context->q[2] + (stalls ? 0 : heading_error(self, context));
    if (count == 0 || !base_has_no_home(self, context))
        return;
    double speed = 0;
    for (int32_t i = 0; i < count; i++)
        speed += fabs(context->drive_velocity[i]) / context->scales[i];
    mnp_copy(context->q, count + context->q_shift, self->posture);
    self->base_is_released =
        speed > MNP_BASE_REST_SPEED && (!context->started || speed < self->last_base_speed);
    self->last_base_speed = speed;
}
