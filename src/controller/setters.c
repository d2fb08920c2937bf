/* What changes between ticks: gains, limits, and what the robot tells of itself. */
#include "controller/controller.h"

#include "controller/tasks/move.h"
#include "controller/tasks/task_setup.h"

manip_status manip_controller_set_gains(manip_controller *controller, int32_t task,
                                        const double *stiffness, const double *damping,
                                        const double *rate_gain) {
    mnp_task *self = mnp_find_task(controller, task);
    if (!self)
        return MANIP_ERROR_ARGUMENT;
    const double *given[] = {stiffness, damping, rate_gain};
    double *own[] = {self->options.stiffness, self->options.damping, self->options.rate_gain};
    for (int i = 0; i < 3; i++)
        MNP_TRY(mnp_check_entries("gains", given[i], 6, 0, MNP_LARGEST, NULL));
    for (int i = 0; i < 3; i++)
        if (given[i])
            mnp_store_goal(controller, given[i], 6, own[i]);
    return MANIP_OK;
}

manip_status manip_controller_set_axes(manip_controller *controller, int32_t task, uint32_t axes,
                                       uint32_t force_axes) {
    mnp_task *self = mnp_find_task(controller, task);
    if (!self || !self->type->selectable_axes ||
        !mnp_task_axes_are_valid(self->type, axes, force_axes))
        return MANIP_ERROR_ARGUMENT;
    for (int32_t i = 0; i < 6; i++)
        if (!(self->options.force_axes >> i & 1))
            self->integral[i] = 0;
    if (self->enabled && ((self->options.axes | self->options.force_axes) & ~(axes | force_axes) ||
                          !(axes & ~force_axes & MANIP_AXES_POSITION)))
        mnp_null_space_release_base(&controller->null_space);
    if (self->options.axes != axes || self->options.force_axes != force_axes) {
        controller->context.goals_changed = true;
        mnp_move_restart(self);
    }
    self->options.axes = axes;
    self->options.force_axes = force_axes;
    return MANIP_OK;
}

manip_status manip_controller_enable_task(manip_controller *controller, int32_t task,
                                          int32_t enabled) {
    mnp_task *self = mnp_find_task(controller, task);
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
    const mnp_task *primary = mnp_find_task(controller, own.task);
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

manip_status manip_controller_set_limit(manip_controller *controller, int32_t limit,
                                        int32_t coordinate, double value) {
    if (!controller || !mnp_limit_exists(&controller->context, limit, coordinate))
        return MANIP_ERROR_ARGUMENT;
    mnp_control_context *context = &controller->context;
    bool differs = context->limits[limit][coordinate] != value;
    MNP_TRY(mnp_limit_set(context, limit, coordinate, value));
    context->goals_changed |= differs;
    if (differs || limit == MANIP_LIMIT_BRAKING || limit == MANIP_LIMIT_ACCELERATION)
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
    MNP_TRY(mnp_check_optional(velocity, n));
    MNP_TRY(mnp_check_optional(acceleration, n));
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
    for (int32_t i = 0; i < controller->contacts.count; i++)
        mnp_zero(controller->contacts.list[i].target, 6);
    controller->null_space.has_posture = controller->null_space.has_user_velocity = false;
    controller->context.started = controller->has_report = false;
    controller->context.goals_changed = true;
    controller->ramp.fraction = 1;
    controller->scene.last_count = 0;
    mnp_warm_start_forget(&controller->work.constrained.warm_start);
    return MANIP_OK;
}
