/* With the goal g of the primary task's frame:
 *
 *     φ̇ = ġ + gain (g − offset − base)        φ̈ = g̈ + gain (ġ − v) */
#include "controller/tasks/base_following.h"

#include "controller/tuning.h"
#include "math/pose.h"

/* A differential drive must turn to get anywhere, so its offset turns with it. */
void mnp_base_following_start(mnp_task *task, const mnp_control_context *context) {
    if (task->started || !task->enabled || context->base.count == 0 ||
        !mnp_task_can_be_primary(task))
        return;
    mnp_offset_from_base(&context->base, context->q, task->pose.position, task->base_offset);
    if (context->base.differential)
        mnp_to_heading(mnp_heading_at(context->q), task->base_offset);
}

/* Relative to the base, along its translation axes. */
typedef struct {
    double position[3], velocity[3], acceleration[3];
    double error[3]; /* the frame's own way there */
} goal_motion;

/* Leaves the part of a `vector` in the world that is along the task's axes of motion. */
static void select_axes(const mnp_task *primary, double *vector) {
    uint32_t axes = mnp_motion_axes(primary) & MANIP_AXES_POSITION;
    if (axes == MANIP_AXES_POSITION)
        return;
    if (primary->options.in == MANIP_IN_FRAME)
        mnp_unrotate(primary->pose.rotation, vector, vector);
    for (int32_t j = 0; j < 3; j++)
        vector[j] *= axes >> j & 1;
    if (primary->options.in == MANIP_IN_FRAME)
        mnp_rotate(primary->pose.rotation, vector, vector);
}

/* Where the frame is headed, less the `offset`. Along the task's free axes that is where it is, and
 * `max_speed` keeps it near. A sagging frame is no guide: then only the target counts. */
static goal_motion goal_of(const mnp_task *primary, const mnp_control_context *context,
                           const double *offset, double gain) {
    const double *axes = context->base.translation_axes;
    goal_motion goal;
    double *error = goal.error;
    mnp_copy(primary->twist, 3, goal.velocity);
    mnp_copy(primary->acceleration, 3, goal.acceleration);
    mnp_add3(primary->target.position, -1, primary->pose.position, error);
    mnp_offset_from_base(&context->base, context->q, primary->pose.position, goal.position);
    mnp_add3(goal.position, -1, offset, goal.position);
    double *vectors[] = {error, goal.velocity, goal.acceleration};
    for (int i = 0; i < MNP_COUNT(vectors); i++) {
        select_axes(primary, vectors[i]);
        mnp_rotate(axes, vectors[i], vectors[i]);
    }
    double fraction = context->base_waits ? 1 : primary->approach_fraction;
    mnp_add3(goal.position, fraction, error, goal.position);
    if (!context->base_waits)
        return goal;
    mnp_zero(error, 3);
    mnp_unrotate(axes, goal.position, goal.position);
    select_axes(primary, goal.position);
    mnp_rotate(axes, goal.position, goal.position);
    double speed = gain * sqrt(mnp_dot3(goal.position, goal.position));
    for (int i = 0; speed > primary->options.max_speed[0] && i < 3; i++)
        goal.position[i] *= primary->options.max_speed[0] / speed;
    return goal;
}

bool mnp_is_beside_axle(const mnp_task *primary, const mnp_control_context *context) {
    return context->base.differential &&
           fabs(primary->base_offset[0]) <= MNP_MIN_STEERING_ARM * context->model->reach;
}

/* The sideways `velocity` becomes the yaw rate that gives it to the point at the offset. For a goal
 * that is a `distance` away the lever is longer by as much, or the turn's gain would grow with it.
 *
 * No yaw rate moves a point beside the axle sideways. There the base turns all the same, but leaves
 * that point to fall out of line with the axle, and so spirals in on it. */
static void steer(const mnp_task *primary, const mnp_control_context *context, double distance,
                  double *velocity) {
    const double *offset = primary->base_offset;
    double lever = mnp_greater(fabs(offset[0]), MNP_MIN_STEERING_ARM * context->model->reach);
    velocity[2] = velocity[1] / copysign(hypot(lever, distance), offset[0]);
    velocity[1] = 0;
    if (!mnp_is_beside_axle(primary, context))
        velocity[0] += velocity[2] * offset[1];
}

/* A spiral only leads inward. So a goal that is too near beside the axle is left to the arm, and
 * counts only by the `error` that the arm leaves. */
static void steer_base(const mnp_task *primary, const mnp_control_context *context, double gain,
                       double *error, double *feedforward, double *feedback) {
    mnp_heading heading = mnp_heading_at(context->q);
    mnp_to_heading(heading, error);
    mnp_to_heading(heading, feedforward);
    mnp_to_heading(heading, feedback);
    double side = copysign(1, primary->base_offset[1]);
    double outward = side * feedback[1];
    if (mnp_is_beside_axle(primary, context) && outward < 0) {
        double beyond = outward + 2 * gain * fabs(primary->base_offset[1]);
        feedback[1] =
            side *
            mnp_clip(mnp_lesser(beyond, side * MNP_INWARD_STEERING * gain * error[1]), outward, 0);
    }
    steer(primary, context, 0, feedforward);
    steer(primary, context, hypot(feedback[0], feedback[1]) / gain, feedback);
    mnp_from_heading(heading, feedforward);
    mnp_from_heading(heading, feedback);
}

void mnp_base_follow(const mnp_task *primary, const mnp_control_context *context, double gain,
                     double *feedforward, double *feedback, double *acceleration) {
    const mnp_mobile_base *base = &context->base;
    double offset[3];
    mnp_copy(primary->base_offset, 3, offset);
    if (base->differential)
        mnp_from_heading(mnp_heading_at(context->q), offset);
    goal_motion goal = goal_of(primary, context, offset, gain);
    if (base->floating) {
        double R[9];
        mnp_quaternion_to_rotation(context->q + 3, R);
        mnp_unrotate(R, goal.position, goal.position);
        mnp_unrotate(R, goal.velocity, goal.velocity);
        mnp_unrotate(R, goal.acceleration, goal.acceleration);
    }
    for (int32_t i = 0; i < (base->floating ? 3 : 2); i++) {
        if (!context->drives[i].actuated)
            continue;
        feedforward[i] = goal.velocity[i];
        feedback[i] = gain * goal.position[i];
        acceleration[i] = goal.acceleration[i] + gain * (goal.velocity[i] - context->v[i]);
    }
    if (!base->differential)
        return;
    steer_base(primary, context, gain, goal.error, feedforward, feedback);
    mnp_zero(acceleration, 3);
}
