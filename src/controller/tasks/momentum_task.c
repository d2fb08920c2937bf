/* The angular momentum k = A v about the centre of mass (Orin and Goswami, 2008):
 *
 *     A a + Ȧ v = k̇d + damping (kd − k) */
#include "controller/tasks/spatial_task.h"

static manip_status check(const mnp_control_context *context, manip_task_options *options,
                          manip_error *error) {
    (void)options;
    if (!context->model->has_inertia)
        return MNP_FAIL(error, MANIP_ERROR_NO_INERTIA,
                        "a momentum task needs masses, but the model has no inertias");
    return MANIP_OK;
}

/* Divided by a typical inertia, its rows count as those of a rotation. */
static manip_status evaluate(mnp_task *task, const mnp_control_context *context, double weight) {
    const double radius = MNP_RADIUS_OF_GYRATION * context->model->reach;
    mnp_tracking now = {.error = {0}};
    task->pose = MNP_IDENTITY_POSE;
    if (!mnp_centroidal_momentum(context->state, &task->J, now.bias))
        return MANIP_ERROR_NO_INERTIA;
    mnp_apply(context->k, &task->J, context->v, now.twist);
    if (mnp_task_needs_target(task))
        mnp_hold_pose(task);
    mnp_compare_with_target(task, &now);
    mnp_add_axis_rows(task, context, &now, task->options.axes & MANIP_AXES_ORIENTATION,
                      weight / (context->mass * radius * radius));
    task->motion_count = task->row_count;
    mnp_finish_spatial_rows(task, context);
    return MANIP_OK;
}

static void write_error(const mnp_task *task, double *error) {
    for (int32_t i = 0; i < task->row_count; i++)
        error[task->rows[i].axis] = task->rows[i].velocity - task->rows[i].rate;
}

const mnp_task_type mnp_momentum_task = {
    .target = MNP_POSE_TARGET,
    .has_no_position = true,
    .selectable_axes = MANIP_AXES_ORIENTATION,
    .check = check,
    .evaluate = evaluate,
    .write_error = write_error,
};
