/* The position of the robot's centre of mass. */
#include "controller/tasks/spatial_task.h"

static manip_status check(const mnp_control_context *context, manip_task_options *options,
                          manip_error *error) {
    (void)options;
    if (!context->model->has_inertia)
        return MNP_FAIL(error, MANIP_ERROR_NO_INERTIA,
                        "a centre-of-mass task needs masses, but the model has no inertias");
    return MANIP_OK;
}

static manip_status evaluate(mnp_task *task, const mnp_control_context *context, double weight) {
    mnp_tracking now = {.error = {0}};
    task->pose = MNP_IDENTITY_POSE;
    if (!(mnp_center_of_mass(context->state, task->pose.position, &task->J, now.bias) > 0))
        return MANIP_ERROR_NO_INERTIA;
    mnp_apply(context->k, &task->J, context->v, now.twist);
    if (mnp_task_needs_target(task))
        mnp_hold_pose(task);
    mnp_compare_with_target(task, &now);
    mnp_add_axis_rows(task, context, &now, task->options.axes & MANIP_AXES_POSITION, weight);
    task->motion_count = task->row_count;
    mnp_finish_spatial_rows(task, context);
    return MANIP_OK;
}

const mnp_task_type mnp_com_task = {
    .target = MNP_POSE_TARGET,
    .selectable_axes = MANIP_AXES_POSITION,
    .check = check,
    .evaluate = evaluate,
};
