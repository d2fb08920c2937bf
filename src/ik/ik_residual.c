/* The residual of inverse kinematics, and its Jacobian. */
#include "ik/ik.h"

#include "math/pose.h"

#include <math.h>

static mnp_pose task_pose(manip_ik *ik, const manip_ik_task_options *task) {
    if (task->reference < 0)
        return mnp_frame_pose(ik->state, task->frame);
    return mnp_frame_relative(ik->state, task->frame, task->reference, NULL, NULL).pose;
}

void mnp_ik_hold_poses(manip_ik *ik) {
    for (mnp_ik_task *task = ik->tasks; task < ik->tasks + ik->task_count; task++)
        if (!task->has_target && manip_state_set(ik->state, ik->start, NULL) == MANIP_OK)
            task->target = task_pose(ik, &task->options);
}

/* The direction of axis i, in the world or the reference. */
static void task_axis(const mnp_ik_task *task, int i, double *axis) {
    if (task->options.in == MANIP_IN_FRAME)
        mnp_rotation_column(task->target.rotation, i, axis);
    else
        mnp_set3(axis, i == 0, i == 1, i == 2);
}

/* Writes a task's rows from `row` on, and its squared errors of position and rotation. */
static int32_t evaluate_task(manip_ik *ik, const mnp_ik_task *task, int32_t row, double *rows,
                             double *squares) {
    const manip_ik_task_options *options = &task->options;
    mnp_pose pose = task_pose(ik, options);
    double error[6];
    mnp_add3(task->target.position, -1, pose.position, error);
    mnp_orientation_error(pose.rotation, task->target.rotation, options->axes >> 3,
                          options->in == MANIP_IN_FRAME, error + 3);
    const double weights[2] = {options->position_weight / ik->length, options->rotation_weight};
    for (int i = 0; i < 6; i++) {
        if (!(options->axes >> i & 1))
            continue;
        int part = i / 3;
        double axis[3], *selection = mnp_row(&ik->selection, row);
        task_axis(task, i % 3, axis);
        double along = mnp_dot3(axis, error + 3 * part);
        squares[part] += along * along;
        rows[row++] = weights[part] * along;
        /* The angular velocity gives the cost's true slope, except for a lone row of the log. */
        if (part == 1 && options->axes >> 3 == 1U << (i - 3))
            mnp_rotation_vector_rate(error + 3, axis, axis);
        mnp_zero(selection, 6);
        mnp_add_scaled(weights[part], axis, 3, selection + 3 * part);
    }
    return row;
}

void mnp_ik_evaluate(manip_ik *ik, mnp_ik_point *point) {
    ik->iterations++;
    *point = (mnp_ik_point){.q = point->q, .error = point->error, .worst_task = -1};
    if (manip_state_set(ik->state, point->q, NULL) < 0) {
        point->cost = point->excess = INFINITY;
        return;
    }
    for (int32_t t = 0, row = 0; t < ik->task_count; t++) {
        double squares[2] = {0, 0};
        row = evaluate_task(ik, ik->tasks + t, row, point->error, squares);
        double position = sqrt(squares[0]), rotation = sqrt(squares[1]);
        double excess = fmax(position / ik->options.position_tolerance,
                             rotation / ik->options.rotation_tolerance);
        point->position_error = position > point->position_error ? position : point->position_error;
        point->rotation_error = rotation > point->rotation_error ? rotation : point->rotation_error;
        if (excess >= point->excess) {
            point->excess = excess;
            point->worst_task = t;
        }
    }
    point->row_count = ik->row_count;
    if (ik->scene)
        mnp_ik_evaluate_scene(ik, point);
    point->cost = mnp_dot(point->error, point->error, point->row_count);
}

void mnp_ik_linearise(manip_ik *ik) {
    ik->J.rows = 0;
    for (const mnp_ik_task *task = ik->tasks; task < ik->tasks + ik->task_count; task++) {
        const manip_ik_task_options *options = &task->options;
        if (options->reference < 0)
            mnp_frame_jacobian(ik->state, options->frame, NULL, &ik->frame_jacobian);
        else
            mnp_frame_relative(ik->state, options->frame, options->reference, &ik->frame_jacobian,
                               NULL);
        int32_t count = __builtin_popcount(options->axes);
        mnp_matrix selection = mnp_rows(&ik->selection, ik->J.rows, count);
        mnp_matrix rows = mnp_rows(&ik->J, ik->J.rows, count);
        mnp_multiply(ik->model->kernels, &selection, &ik->frame_jacobian, &rows);
        ik->J.rows += count;
    }
    if (ik->scene)
        mnp_ik_linearise_scene(ik);
}
