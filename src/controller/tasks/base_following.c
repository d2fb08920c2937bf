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
} goal_motion;

/* Where the frame is headed. Along the task's free axes that is where it is. */
static goal_motion goal_of(const mnp_task *primary, const mnp_control_context *context) {
    goal_motion goal;
    double *vectors[] = {goal.position, goal.velocity, goal.acceleration};
    uint32_t axes = mnp_motion_axes(primary) & MNP_LINEAR_AXES;
    mnp_add3(primary->target.position, -1, primary->pose.position, goal.position);
    mnp_copy(primary->twist, 3, goal.velocity);
    mnp_copy(primary->acceleration, 3, goal.acceleration);
    for (int i = 0; axes != MNP_LINEAR_AXES && i < 3; i++) {
        if (primary->options.in == MANIP_IN_FRAME)
            mnp_unrotate(primary->pose.rotation, vectors[i], vectors[i]);
        for (int32_t j = 0; j < 3; j++)
            vectors[i][j] *= axes >> j & 1;
        if (primary->options.in == MANIP_IN_FRAME)
            mnp_rotate(primary->pose.rotation, vectors[i], vectors[i]);
    }
    mnp_add3(primary->pose.position, primary->approach_fraction, goal.position, goal.position);
    mnp_offset_from_base(&context->base, context->q, goal.position, goal.position);
    mnp_rotate(context->base.translation_axes, goal.velocity, goal.velocity);
    mnp_rotate(context->base.translation_axes, goal.acceleration, goal.acceleration);
    return goal;
}

/* The sideways velocity becomes the yaw rate that gives it to the point at `offset`. */
static void steer(const mnp_control_context *context, const double *offset, double *velocity,
                  double *acceleration) {
    mnp_heading heading = mnp_heading_at(context->q);
    double min_arm = MNP_MIN_STEERING_ARM * context->model->reach;
    double arm = fabs(offset[0]) > min_arm ? offset[0] : min_arm;
    mnp_to_heading(heading, velocity);
    velocity[2] = velocity[1] / arm;
    velocity[1] = 0;
    velocity[0] += velocity[2] * offset[1];
    mnp_from_heading(heading, velocity);
    mnp_zero(acceleration, 3);
}

void mnp_base_follow(const mnp_task *primary, const mnp_control_context *context, double gain,
                     double *velocity, double *acceleration) {
    const mnp_mobile_base *base = &context->base;
    goal_motion goal = goal_of(primary, context);
    double offset[3];
    mnp_copy(primary->base_offset, 3, offset);
    if (base->differential)
        mnp_from_heading(mnp_heading_at(context->q), offset);
    mnp_add3(goal.position, -1, offset, goal.position);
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
        velocity[i] = goal.velocity[i] + gain * goal.position[i];
        acceleration[i] = goal.acceleration[i] + gain * (goal.velocity[i] - context->v[i]);
    }
    if (base->differential)
        steer(context, primary->base_offset, velocity, acceleration);
}
