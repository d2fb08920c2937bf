/* Measuring a frame, and selecting rows of its twist. */
#include "controller/tasks/spatial_task.h"

#include "math/pose.h"

void mnp_set_up_on_frame(mnp_task *task, const mnp_control_context *context) {
    int32_t base_joints = context->base.floating ? 0 : context->base.count;
    task->on_base = context->model->frames[task->options.frame].body < base_joints;
}

void mnp_measure_frame(mnp_task *task, const mnp_control_context *context, mnp_tracking *now) {
    int32_t frame = task->options.frame;
    mnp_relative_motion motion;
    if (task->options.reference >= 0) {
        motion = mnp_frame_relative(context->state, frame, task->options.reference, &task->J, NULL);
    } else {
        mnp_frame_jacobian(context->state, frame, NULL, &task->J);
        motion = mnp_frame_motion(context->state, frame);
    }
    task->pose = motion.pose;
    mnp_copy(motion.twist, 6, now->twist);
    mnp_copy(motion.bias, 6, now->bias);
}

void mnp_hold_pose(mnp_task *task) {
    task->target = task->pose;
    mnp_zero(task->twist, 6);
    mnp_zero(task->acceleration, 6);
}

void mnp_compare_with_target(const mnp_task *task, mnp_tracking *now) {
    mnp_add3(task->target.position, -1, task->pose.position, now->error);
    mnp_copy(task->twist, 6, now->velocity);
    mnp_copy(task->acceleration, 6, now->acceleration);
}

void mnp_add_spin_coupling(const double *axis, mnp_tracking *now) {
    double across[3];
    double spin = mnp_dot3(now->velocity + 3, axis) - mnp_dot3(now->twist + 3, axis);
    mnp_cross(axis, now->twist + 3, across);
    mnp_add3(now->acceleration + 3, spin, across, now->acceleration + 3);
}

double *mnp_add_spatial_row(mnp_task *task, const mnp_tracking *now, int32_t axis, double scale) {
    task->rows[task->row_count] = (mnp_task_row){
        .axis = axis,
        .angular = axis >= 3,
        .scale = scale,
        .error = now->error[axis],
        .rate = now->twist[axis],
        .velocity = now->velocity[axis],
        .acceleration = now->acceleration[axis] - now->bias[axis],
    };
    double *selection = mnp_row(&task->selection, task->row_count++);
    mnp_zero(selection, 6);
    return selection;
}

/* Linear rows are divided by the characteristic length. The Jacobian transpose is not invariant to
 * that, so it keeps the textbook's rows. */
void mnp_add_axis_rows(mnp_task *task, const mnp_control_context *context, const mnp_tracking *now,
                       uint32_t axes, double weight) {
    bool unscaled = context->options.resolve == MANIP_RESOLVE_TRANSPOSE;
    double linear = unscaled ? weight : weight / context->model->reach;
    for (int32_t i = 0; axes >> i; i++) {
        if (!(axes >> i & 1))
            continue;
        double scale = i < 3 ? linear : weight;
        double *selection = mnp_add_spatial_row(task, now, i, scale);
        if (task->options.in == MANIP_IN_WORLD) {
            selection[i] = scale;
        } else {
            double axis[3];
            mnp_rotation_column(task->pose.rotation, i % 3, axis);
            mnp_add_scaled(scale, axis, 3, selection + (i - i % 3));
        }
    }
}

void mnp_finish_spatial_rows(mnp_task *task, const mnp_control_context *context) {
    mnp_matrix rows = mnp_task_rows(task, task->row_count);
    task->selection.rows = task->row_count;
    task->selection.columns = task->J.rows;
    mnp_multiply(context->k, &task->selection, &task->J, &rows);
}
