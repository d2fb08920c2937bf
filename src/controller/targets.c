/* Setting what may move: targets, the posture and obstacles. */
#include "controller/controller.h"

#include "controller/tasks/move.h"
#include "math/pose.h"

#include <manip/configuration.h>

/* NULL too if it takes another kind of target. */
static mnp_task *find_task_with(manip_controller *controller, int32_t task,
                                mnp_target_kind target) {
    mnp_task *found = mnp_find_task(controller, task);
    return found && found->type->target == target ? found : NULL;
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
        mnp_store_goal(controller, &value, 1, own + i);
    }
}

static void store_velocities(manip_controller *controller, const double *velocities,
                             const double *accelerations, ptrdiff_t count, double *own) {
    for (ptrdiff_t i = 0; i < count; i++) {
        double value =
            (velocities ? velocities[i] : 0) + way_ahead(controller, accelerations, NULL, i);
        mnp_store_goal(controller, &value, 1, own + i);
    }
}

static void turn_ahead(const manip_controller *controller, const double *twist,
                       const double *acceleration, mnp_pose *target) {
    double vector[3];
    for (int i = 0; i < 3; i++)
        vector[i] = way_ahead(controller, twist, acceleration, 3 + i);
    if (mnp_dot3(vector, vector) > 0)
        mnp_rotation_turn(vector, target->rotation);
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
    mnp_store_goal(controller, target.rotation, 9, self->target.rotation);
    store_positions(controller, target.position, twist, acceleration, 3, self->target.position);
    store_velocities(controller, twist, acceleration, 6, self->twist);
    mnp_store_goal(controller, acceleration, 6, self->acceleration);
    self->has_target = true;
    mnp_move_cancel(self);
    return MANIP_OK;
}

static manip_status set_lists(manip_controller *controller, mnp_task *self, const double *positions,
                              const double *velocities, const double *accelerations) {
    MNP_TRY(mnp_check_array(positions, self->size));
    MNP_TRY(check_rates(velocities, accelerations, self->size));
    store_positions(controller, positions, velocities, accelerations, self->size, self->positions);
    store_velocities(controller, velocities, accelerations, self->size, self->velocities);
    mnp_store_goal(controller, accelerations, self->size, self->accelerations);
    self->has_target = true;
    mnp_move_cancel(self);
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
    mnp_task *self = mnp_find_task(controller, task);
    if (!self || !self->type->controls_pose || !desired)
        return MANIP_ERROR_ARGUMENT;
    MNP_TRY(check_rates(desired, measured, 6));
    mnp_store_goal(controller, desired, 6, self->desired);
    if (self->is_admittance)
        mnp_store_goal(controller, measured, 6, self->measured);
    mnp_copy_optional(measured, 6, self->measured);
    self->has_measurement = measured != NULL;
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
    mnp_store_goal(controller, null_space->given_posture, context->model->nq, null_space->posture);
    store_velocities(controller, v, a, context->nv, null_space->posture_velocity);
    mnp_store_goal(controller, a, context->nv, null_space->posture_acceleration);
    null_space->has_posture = true;
    return MANIP_OK;
}

manip_status manip_controller_set_null_velocity(manip_controller *controller, const double *v,
                                                const double *a) {
    if (!controller)
        return MANIP_ERROR_ARGUMENT;
    int32_t n = controller->context.nv;
    MNP_TRY(check_rates(v, a, n));
    mnp_store_goal(controller, v, n, controller->null_space.user_velocity);
    mnp_store_goal(controller, a, n, controller->null_space.user_acceleration);
    controller->null_space.has_user_velocity = v || a;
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
        mnp_store_goal(controller, obstacles + 7 * i + 6, 1, &obstacle->placed.radius);
        mnp_store_goal(controller, velocity, 3, obstacle->velocity);
    }
    controller->context.goals_changed |= controller->distances.obstacle_count != count;
    controller->distances.obstacle_count = count;
    return MANIP_OK;
}
