/* What changes between ticks: targets, gains, limits, obstacles. */
#include "controller/controller.h"

#include "math/pose.h"

#include <manip/configuration.h>

/* NULL if it does not exist. */
static mnp_task *find_task(manip_controller *controller, int32_t task) {
    return controller && task >= 0 && task < controller->task_count ? controller->tasks[task]
                                                                    : NULL;
}

/* NULL too if it takes another kind of target. */
static mnp_task *find_task_with(manip_controller *controller, int32_t task,
                                mnp_target_kind target) {
    mnp_task *found = find_task(controller, task);
    return found && found->type->target == target ? found : NULL;
}

/* Copies a part of a goal (NULL for zeros). A level that has settled tries anew if it differs. */
static void store(manip_controller *controller, const double *given, ptrdiff_t count, double *own) {
    for (ptrdiff_t i = 0; i < count; i++) {
        double value = given ? given[i] : 0;
        controller->context.goals_changed |= own[i] != value;
        own[i] = value;
    }
}

/* A step plans for the horizon, so a goal that moves is kept as it will be there. A lag needs the
 * command x + lag ẋ, which has no term in its square. */
static double way_ahead(const manip_controller *controller, const double *velocity,
                        const double *acceleration, ptrdiff_t i) {
    double time = controller->context.horizon;
    double lag = controller->context.horizon_lag;
    return (velocity ? time * velocity[i] : 0) +
           (acceleration ? (time * time - lag * lag) / 2 * acceleration[i] : 0);
}

static void store_positions(manip_controller *controller, const double *positions,
                            const double *velocities, const double *accelerations, ptrdiff_t count,
                            double *own) {
    for (ptrdiff_t i = 0; i < count; i++) {
        double value = positions[i] + way_ahead(controller, velocities, accelerations, i);
        store(controller, &value, 1, own + i);
    }
}

static void store_velocities(manip_controller *controller, const double *velocities,
                             const double *accelerations, ptrdiff_t count, double *own) {
    for (ptrdiff_t i = 0; i < count; i++) {
        double value =
            (velocities ? velocities[i] : 0) + way_ahead(controller, accelerations, NULL, i);
        store(controller, &value, 1, own + i);
    }
}

static void turn_ahead(const manip_controller *controller, const double *twist,
                       const double *acceleration, mnp_pose *target) {
    mnp_pose turn = MNP_IDENTITY_POSE;
    double vector[3];
    for (int i = 0; i < 3; i++)
        vector[i] = way_ahead(controller, twist, acceleration, 3 + i);
    if (mnp_dot3(vector, vector) == 0)
        return;
    mnp_rotation_exp(vector, turn.rotation);
    mnp_copy(mnp_compose(&turn, target).rotation, 9, target->rotation);
}

static manip_status check_rates(const double *first, const double *second, ptrdiff_t count) {
    MNP_TRY(mnp_check_optional(first, count));
    return mnp_check_optional(second, count);
}

manip_status manip_controller_set_target(manip_controller *controller, int32_t task,
                                         const double *pose, const double *twist,
                                         const double *acceleration) {
    mnp_task *self = find_task_with(controller, task, MNP_POSE_TARGET);
    if (!self)
        return MANIP_ERROR_ARGUMENT;
    MNP_TRY(check_rates(twist, acceleration, 6));
    mnp_pose target;
    MNP_TRY(mnp_pose_read(pose, &target));
    turn_ahead(controller, twist, acceleration, &target);
    store(controller, target.rotation, 9, self->target.rotation);
    store_positions(controller, target.position, twist, acceleration, 3, self->target.position);
    store_velocities(controller, twist, acceleration, 6, self->twist);
    store(controller, acceleration, 6, self->acceleration);
    self->has_target = true;
    return MANIP_OK;
}

static manip_status set_lists(manip_controller *controller, mnp_task *self, const double *positions,
                              const double *velocities, const double *accelerations) {
    MNP_TRY(mnp_check_array(positions, self->size));
    MNP_TRY(check_rates(velocities, accelerations, self->size));
    store_positions(controller, positions, velocities, accelerations, self->size, self->positions);
    store_velocities(controller, velocities, accelerations, self->size, self->velocities);
    store(controller, accelerations, self->size, self->accelerations);
    self->has_target = true;
    return MANIP_OK;
}

manip_status manip_controller_set_joint_target(manip_controller *controller, int32_t task,
                                               const double *position, const double *velocity,
                                               const double *acceleration) {
    mnp_task *self = find_task_with(controller, task, MNP_JOINT_TARGET);
    return self ? set_lists(controller, self, position, velocity, acceleration)
                : MANIP_ERROR_ARGUMENT;
}

manip_status manip_controller_set_rows(manip_controller *controller, int32_t task, const double *J,
                                       const double *error, const double *velocity,
                                       const double *acceleration) {
    mnp_task *self = find_task_with(controller, task, MNP_ROWS_TARGET);
    if (!self)
        return MANIP_ERROR_ARGUMENT;
    const mnp_control_context *context = &controller->context;
    MNP_TRY(mnp_check_array(J, (ptrdiff_t)self->size * context->nv));
    MNP_TRY(set_lists(controller, self, error, velocity, acceleration));
    mnp_matrix_read(context->k, J, self->size, context->nv, &self->J);
    return MANIP_OK;
}

manip_status manip_controller_set_wrench(manip_controller *controller, int32_t task,
                                         const double *desired, const double *measured) {
    mnp_task *self = find_task(controller, task);
    if (!self || !self->type->controls_pose || !desired)
        return MANIP_ERROR_ARGUMENT;
    MNP_TRY(check_rates(desired, measured, 6));
    store(controller, desired, 6, self->desired);
    if (self->is_admittance)
        store(controller, measured, 6, self->measured);
    mnp_copy_optional(measured, 6, self->measured);
    self->has_measurement = measured != NULL;
    return MANIP_OK;
}

manip_status manip_controller_set_gains(manip_controller *controller, int32_t task,
                                        const double *stiffness, const double *damping,
                                        const double *rate_gain) {
    mnp_task *self = find_task(controller, task);
    if (!self)
        return MANIP_ERROR_ARGUMENT;
    const double *given[] = {stiffness, damping, rate_gain};
    double *own[] = {self->options.stiffness, self->options.damping, self->options.rate_gain};
    for (int i = 0; i < 3; i++)
        MNP_TRY(mnp_check_entries("gains", given[i], 6, 0, MNP_LARGEST, NULL));
    for (int i = 0; i < 3; i++)
        if (given[i])
            store(controller, given[i], 6, own[i]);
    return MANIP_OK;
}

manip_status manip_controller_set_axes(manip_controller *controller, int32_t task, uint32_t axes,
                                       uint32_t force_axes) {
    mnp_task *self = find_task(controller, task);
    if (!self || !self->type->selectable_axes ||
        !mnp_task_axes_are_valid(self->type, axes, force_axes))
        return MANIP_ERROR_ARGUMENT;
    for (int32_t i = 0; i < 6; i++)
        if (!(self->options.force_axes >> i & 1))
            self->integral[i] = 0;
    if (self->enabled && ((self->options.axes | self->options.force_axes) & ~(axes | force_axes) ||
                          !(axes & ~force_axes & MANIP_AXES_POSITION)))
        mnp_null_space_release_base(&controller->null_space);
    controller->context.goals_changed |=
        self->options.axes != axes || self->options.force_axes != force_axes;
    self->options.axes = axes;
    self->options.force_axes = force_axes;
    return MANIP_OK;
}

manip_status manip_controller_enable_task(manip_controller *controller, int32_t task,
                                          int32_t enabled) {
    mnp_task *self = find_task(controller, task);
    if (!self)
        return MANIP_ERROR_ARGUMENT;
    if (self->enabled && !enabled)
        mnp_null_space_release_base(&controller->null_space);
    controller->context.goals_changed |= self->enabled != (enabled != 0);
    self->enabled = enabled != 0;
    self->started = self->started && self->enabled;
    return MANIP_OK;
}

manip_status manip_controller_set_objectives(manip_controller *controller,
                                             const manip_objective_options *options) {
    if (!controller)
        return MANIP_ERROR_ARGUMENT;
    manip_objective_options own;
    MNP_TRY(mnp_objective_options_read(options, &own));
    const mnp_task *primary = find_task(controller, own.task);
    if (own.task != -1 && !(primary && mnp_task_can_be_primary(primary)))
        return MANIP_ERROR_ARGUMENT;
    const manip_objective_options *old = &controller->null_space.options;
    if (own.task != old->task || (own.follow_gain == 0 && old->follow_gain > 0))
        mnp_null_space_release_base(&controller->null_space);
    controller->context.goals_changed |=
        own.task != old->task || own.posture_gain != old->posture_gain ||
        own.follow_gain != old->follow_gain || own.centering_gain != old->centering_gain ||
        own.manipulability_gain != old->manipulability_gain;
    controller->null_space.options = own;
    return MANIP_OK;
}

manip_status manip_controller_set_posture(manip_controller *controller, const double *q,
                                          const double *v, const double *a) {
    if (!controller)
        return MANIP_ERROR_ARGUMENT;
    const mnp_control_context *context = &controller->context;
    mnp_null_space *null_space = &controller->null_space;
    double quaternion[4];
    MNP_TRY(mnp_check_array(q, context->model->nq));
    MNP_TRY(check_rates(v, a, context->nv));
    if (context->base.floating)
        MNP_TRY(mnp_quaternion_read(q + 3, quaternion));
    double *ahead = null_space->posture_way;
    for (int32_t i = 0; i < context->nv; i++)
        ahead[i] = way_ahead(controller, v, a, i);
    mnp_copy(q, context->model->nq, null_space->given_posture);
    if (context->base.floating)
        mnp_copy(quaternion, 4, null_space->given_posture + 3);
    if (context->horizon > 0)
        MNP_TRY(
            manip_configuration_integrate(context->model, q, ahead, 1, null_space->given_posture));
    store(controller, null_space->given_posture, context->model->nq, null_space->posture);
    store_velocities(controller, v, a, context->nv, null_space->posture_velocity);
    store(controller, a, context->nv, null_space->posture_acceleration);
    null_space->has_posture = true;
    return MANIP_OK;
}

manip_status manip_controller_set_null_velocity(manip_controller *controller, const double *v,
                                                const double *a) {
    if (!controller)
        return MANIP_ERROR_ARGUMENT;
    int32_t n = controller->context.nv;
    MNP_TRY(check_rates(v, a, n));
    store(controller, v, n, controller->null_space.user_velocity);
    store(controller, a, n, controller->null_space.user_acceleration);
    controller->null_space.has_user_velocity = v || a;
    return MANIP_OK;
}

manip_status manip_controller_set_limit(manip_controller *controller, int32_t limit,
                                        int32_t coordinate, double value) {
    if (!controller || !mnp_limit_exists(&controller->context, limit, coordinate))
        return MANIP_ERROR_ARGUMENT;
    mnp_control_context *context = &controller->context;
    bool differs = context->limits[limit][coordinate] != value;
    MNP_TRY(mnp_limit_set(context, limit, coordinate, value));
    context->goals_changed |= differs;
    if (differs || limit == MANIP_LIMIT_BRAKING)
        mnp_default_braking_follow_limit(&controller->braking, context, limit, coordinate);
    return MANIP_OK;
}

manip_status manip_controller_set_base_limits(manip_controller *controller, double speed,
                                              double acceleration, double angular_speed,
                                              double angular_acceleration) {
    if (!controller || controller->context.base.count == 0)
        return MANIP_ERROR_ARGUMENT;
    const double values[] = {speed, acceleration, angular_speed, angular_acceleration};
    for (int i = 0; i < MNP_COUNT(values); i++)
        MNP_TRY(mnp_check_range("limit", values[i], MNP_SMALLEST, INFINITY, NULL));
    for (int32_t i = 0; i < controller->context.base.count; i++) {
        const double *own = controller->context.slides[i] ? values : values + 2;
        manip_controller_set_limit(controller, MANIP_LIMIT_VELOCITY, i, own[0]);
        manip_controller_set_limit(controller, MANIP_LIMIT_ACCELERATION, i, own[1]);
    }
    return MANIP_OK;
}

manip_status manip_controller_get_limit(const manip_controller *controller, int32_t limit,
                                        int32_t coordinate, double *value) {
    if (!controller || !mnp_limit_exists(&controller->context, limit, coordinate) || !value)
        return MANIP_ERROR_ARGUMENT;
    *value = controller->context.limits[limit][coordinate];
    return MANIP_OK;
}

static manip_status check_obstacles(const double *obstacles, const double *velocities,
                                    ptrdiff_t count) {
    if (count == 0)
        return MANIP_OK;
    MNP_TRY(mnp_check_array(obstacles, 7 * count));
    for (ptrdiff_t i = 0; i < count; i++)
        if (obstacles[7 * i + 6] < 0)
            return MANIP_ERROR_ARGUMENT;
    return mnp_check_optional(velocities, 3 * count);
}

manip_status manip_controller_set_obstacles(manip_controller *controller, const double *obstacles,
                                            const double *velocities, int32_t count) {
    if (!controller || count < 0)
        return MANIP_ERROR_ARGUMENT;
    if (count > controller->context.options.obstacles)
        return MANIP_ERROR_CAPACITY;
    MNP_TRY(check_obstacles(obstacles, velocities, count));
    for (ptrdiff_t i = 0; i < count; i++) {
        mnp_obstacle *obstacle = &controller->distances.obstacles[i];
        const double *velocity = velocities ? velocities + 3 * i : NULL;
        store_positions(controller, obstacles + 7 * i, velocity, NULL, 3, obstacle->placed.start);
        store_positions(controller, obstacles + 7 * i + 3, velocity, NULL, 3, obstacle->placed.end);
        store(controller, obstacles + 7 * i + 6, 1, &obstacle->placed.radius);
        store(controller, velocity, 3, obstacle->velocity);
    }
    controller->context.goals_changed |= controller->distances.obstacle_count != count;
    controller->distances.obstacle_count = count;
    return MANIP_OK;
}

manip_status manip_controller_set_external_torque(manip_controller *controller, const double *tau) {
    if (!controller)
        return MANIP_ERROR_ARGUMENT;
    MNP_TRY(mnp_check_optional(tau, controller->context.nv));
    mnp_copy_optional(tau, controller->context.nv, controller->torque_map.given_external);
    return MANIP_OK;
}

manip_status manip_controller_set_elapsed(manip_controller *controller, double seconds) {
    if (!controller)
        return MANIP_ERROR_ARGUMENT;
    MNP_TRY(mnp_check_range("seconds", seconds, 0, MNP_LARGEST, NULL));
    controller->context.elapsed =
        seconds < MNP_SMALLEST ? controller->context.options.period : seconds;
    return MANIP_OK;
}

manip_status manip_controller_set_applied(manip_controller *controller, const double *command,
                                          const double *velocity, const double *acceleration) {
    if (!controller)
        return MANIP_ERROR_ARGUMENT;
    int32_t n = controller->context.nv;
    mnp_applied *applied = &controller->drives.applied;
    MNP_TRY(mnp_check_array(command, n));
    MNP_TRY(check_rates(velocity, acceleration, n));
    mnp_copy(command, n, applied->command);
    mnp_copy_optional(velocity, n, applied->velocity);
    mnp_copy_optional(acceleration, n, applied->acceleration);
    applied->has_command = true;
    applied->has_velocity = velocity != NULL;
    applied->has_acceleration = acceleration != NULL;
    return MANIP_OK;
}

manip_status manip_controller_reset(manip_controller *controller) {
    if (!controller)
        return MANIP_ERROR_ARGUMENT;
    mnp_zero(controller->torque_map.given_external, controller->context.nv);
    mnp_zero(controller->context.added_inertias, controller->context.nv);
    controller->drives.applied.has_command = false;
    controller->context.elapsed = controller->context.options.period;
    for (int32_t i = 0; i < controller->task_count; i++)
        mnp_task_reset(controller->tasks[i]);
    controller->null_space.has_posture = controller->null_space.has_user_velocity = false;
    controller->context.started = controller->has_report = false;
    controller->context.goals_changed = true;
    controller->ramp.fraction = 1;
    return MANIP_OK;
}
