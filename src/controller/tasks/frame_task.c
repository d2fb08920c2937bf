/* The pose of a frame, such as the end effector, in the world or relative to another frame. */
#include "controller/tasks/spatial_task.h"

#include "math/pose.h"

/* With an axis of the world free, the frame may be the target turned about it by any angle. The
 * target's angular motion turns with it, by E = R Rdᵀ: ωd becomes E ωd, and αd becomes
 * E αd + ω × E ωd. */
static void turn_target_motion(const mnp_task *task, mnp_tracking *now) {
    double *vectors[] = {now->velocity + 3, now->acceleration + 3};
    for (int i = 0; i < 2; i++) {
        mnp_unrotate(task->target.rotation, vectors[i], vectors[i]);
        mnp_rotate(task->pose.rotation, vectors[i], vectors[i]);
    }
    mnp_add_cross(now->twist + 3, now->velocity + 3, now->acceleration + 3);
}

static void compare_orientation(const mnp_task *task, uint32_t axes, mnp_tracking *now) {
    bool in_frame = task->options.in == MANIP_IN_FRAME;
    int32_t free_axis = mnp_free_axis(axes);
    mnp_orientation_error(task->pose.rotation, task->target.rotation, axes, in_frame,
                          now->error + 3);
    if (free_axis < 0)
        return;
    if (in_frame) {
        double axis[3];
        mnp_rotation_column(task->pose.rotation, free_axis, axis);
        mnp_add_spin_coupling(axis, now);
    } else {
        turn_target_motion(task, now);
    }
}

static void express_in_frame(const double *R, mnp_tracking *now) {
    double *vectors[] = {now->error, now->twist, now->bias, now->velocity, now->acceleration};
    for (int i = 0; i < MNP_COUNT(vectors); i++)
        mnp_unrotate6(R, vectors[i], vectors[i]);
}

/* The rate law reads neither the twist nor J̇ v, except for an admittance. */
static void measure(mnp_task *task, const mnp_control_context *context, mnp_tracking *now) {
    if (context->solves[MNP_ACCELERATIONS] || task->options.reference >= 0 ||
        task->options.impedance) {
        mnp_measure_frame(task, context, now);
        return;
    }
    mnp_frame_jacobian(context->state, task->options.frame, NULL, &task->J);
    task->pose = mnp_frame_pose(context->state, task->options.frame);
    mnp_zero(now->twist, 6);
    mnp_zero(now->bias, 6);
}

static manip_status evaluate(mnp_task *task, const mnp_control_context *context, double weight) {
    uint32_t axes = mnp_motion_axes(task);
    mnp_tracking now;
    measure(task, context, &now);
    if (mnp_task_needs_target(task))
        mnp_hold_pose(task);
    mnp_compare_with_target(task, &now);
    compare_orientation(task, axes >> 3, &now);
    if (task->options.in == MANIP_IN_FRAME)
        express_in_frame(task->pose.rotation, &now);
    mnp_add_axis_rows(task, context, &now, axes, weight);
    task->motion_count = task->row_count;
    if (task->options.force_axes) {
        mnp_zero(now.acceleration, 6);
        mnp_add_axis_rows(task, context, &now, task->options.force_axes & ~task->held_axes, weight);
    }
    mnp_finish_spatial_rows(task, context);
    return MANIP_OK;
}

/* The level's rows are S J, so this is J̇ᵀ Sᵀ f. Along the frame's axes S turns too, which adds
 * Jᵀ (ω × Sᵀ f). */
static void subtract_jacobian_rate(mnp_task *task, const mnp_control_context *context,
                                   const double *f, double *sum) {
    const manip_task_options *options = &task->options;
    double wrench[6];
    mnp_apply_transposed(context->k, &task->selection, f, wrench);
    if (options->reference >= 0)
        mnp_frame_relative(context->state, options->frame, options->reference, NULL, &task->J_rate);
    else
        mnp_frame_jacobian_rate(context->state, options->frame, NULL, &task->J_rate);
    mnp_apply_transposed(context->k, &task->J_rate, wrench, task->joint_forces);
    mnp_add_scaled(-1, task->joint_forces, context->nv, sum);
    if (options->in == MANIP_IN_WORLD)
        return;
    double twist[6];
    mnp_apply(context->k, &task->J, context->v, twist);
    mnp_cross(twist + 3, wrench, wrench);
    mnp_cross(twist + 3, wrench + 3, wrench + 3);
    mnp_apply_transposed(context->k, &task->J, wrench, task->joint_forces);
    mnp_add_scaled(-1, task->joint_forces, context->nv, sum);
}

const mnp_task_type mnp_frame_task = {
    .target = MNP_POSE_TARGET,
    .on_frame = true,
    .controls_pose = true,
    .selectable_axes = MANIP_AXES_ALL,
    .set_up = mnp_set_up_on_frame,
    .evaluate = evaluate,
    .subtract_jacobian_rate = subtract_jacobian_rate,
};
