/* The terms of the null-space reference, for gradient projection (Liégeois, 1977). */
#include "controller/tasks/null_space.h"

#include "base/options.h"
#include "controller/tasks/base_following.h"
#include "controller/tuning.h"
#include "math/pose.h"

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
    double **vectors[] = {
        &self->posture_velocity, &self->posture_acceleration, &self->velocity,
        &self->acceleration,     &self->velocity_error,       &self->desired_acceleration,
        &self->user_velocity,    &self->user_acceleration,    &self->gradient};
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
            (mnp_motion_axes(task) & MNP_LINEAR_AXES) &&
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

/* φ̇ = v_posture + gain (posture − q)        φ̈ = a_posture + gain (v_posture − v) */
static void start_with_posture(mnp_null_space *self, const mnp_control_context *context) {
    const double *q = context->q;
    double gain = self->options.posture_gain;
    double *velocity = self->velocity;
    if (!context->started && !self->has_posture) {
        mnp_copy(q, context->model->nq, self->posture);
        mnp_zero(self->posture_velocity, context->nv);
        mnp_zero(self->posture_acceleration, context->nv);
    }
    for (int32_t i = 0; i < context->nv; i++)
        velocity[i] = self->posture[i + context->q_shift] - q[i + context->q_shift];
    if (context->base.floating)
        floating_base_error(self->posture, q, velocity);
    else if (context->base.count > 0 && fabs(velocity[2]) > MNP_PI)
        velocity[2] = remainder(velocity[2], 2 * MNP_PI); /* odometry wraps its yaw */
    for (int32_t i = 0; i < context->nv; i++) {
        double feedforward = self->posture_velocity[i];
        velocity[i] = feedforward + gain * velocity[i];
        self->acceleration[i] =
            self->posture_acceleration[i] + gain * (feedforward - context->v[i]);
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
        self->velocity[i] -= self->options.centering_gain * half * x * x * x;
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
                       self->velocity);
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
            self->velocity[j] += scale * scale * push[i] * mnp_row(&shape->J, i)[j];
    }
}

void mnp_null_space_evaluate(mnp_null_space *self, const mnp_control_context *context,
                             mnp_task *const *tasks, int32_t task_count,
                             const mnp_distances *distances) {
    const manip_objective_options *options = &self->options;
    const mnp_task *primary = find_primary(options->task, tasks, task_count);
    start_with_posture(self, context);
    if (primary && context->base.count > 0 && options->follow_gain > 0)
        mnp_base_follow(primary, context, options->follow_gain, self->velocity, self->acceleration);
    if (options->centering_gain > 0)
        add_centering(self, context);
    if (primary && options->manipulability_gain > 0)
        add_manipulability(self, context, primary);
    if (self->has_user_velocity) {
        mnp_add_scaled(1, self->user_velocity, context->nv, self->velocity);
        mnp_add_scaled(1, self->user_acceleration, context->nv, self->acceleration);
    }
    for (ptrdiff_t i = 0; i < distances->proximity_count; i++) {
        const mnp_proximity *proximity = &distances->proximities[i];
        if (proximity->obstacle)
            add_repulsion(self, context, proximity->shape, proximity->points);
    }
    for (int32_t i = 0; context->solves[MNP_ACCELERATIONS] && i < context->nv; i++) {
        self->velocity_error[i] = self->velocity[i] - context->v[i];
        self->desired_acceleration[i] =
            self->acceleration[i] + options->damping * self->velocity_error[i];
    }
}
