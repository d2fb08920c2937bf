/* An axis of a frame, such as a camera's, aimed at a point. It has two rows, across that axis. */
#include "controller/tasks/spatial_task.h"

#include "controller/tuning.h"
#include "math/pose.h"

static manip_status check(const mnp_control_context *context, manip_task_options *options,
                          manip_error *error) {
    (void)context;
    double square = mnp_dot3(options->direction, options->direction);
    if (square < 1e-24)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "option direction is zero");
    for (int i = 0; i < 3; i++)
        options->direction[i] /= sqrt(square);
    return MANIP_OK;
}

/* Two unit vectors that are normal to the unit `axis` and to each other. */
static void find_normals(const double *axis, double normals[2][3]) {
    double other[3] = {0};
    other[fabs(axis[0]) < 0.7 ? 0 : 1] = 1;
    double *first = normals[0];
    mnp_cross(axis, other, first);
    double length = sqrt(mnp_dot3(first, first));
    mnp_set3(first, first[0] / length, first[1] / length, first[2] / length);
    mnp_cross(axis, first, normals[1]);
}

/* With r from the frame to the target and the `lever` r / r², the line of sight turns at
 *
 *     ωd = lever × ṙ        αd = lever × r̈ − 2 (lever · ṙ) ωd
 *
 * The part of r̈ that the motion causes stays in the rows. */
static void follow_line_of_sight(const double *lever, mnp_tracking *now) {
    double closing[3];
    mnp_add3(now->velocity, -1, now->twist, closing);
    mnp_cross(lever, closing, now->velocity + 3);
    mnp_add3(now->acceleration, -1, now->bias, now->acceleration);
    mnp_cross(lever, now->acceleration, now->acceleration + 3);
    mnp_add3(now->acceleration + 3, -2 * mnp_dot3(lever, closing), now->velocity + 3,
             now->acceleration + 3);
}

/* The angle about `normal` has the rate (normal × lever, normal) · twist. */
static void add_row(mnp_task *task, const mnp_tracking *now, const double *normal,
                    const double *lever, double weight) {
    double row[6];
    mnp_cross(normal, lever, row);
    mnp_copy(normal, 3, row + 3);
    mnp_tracking about = {
        .error = {mnp_dot3(normal, now->error + 3)},
        .twist = {mnp_dot6(row, now->twist)},
        .bias = {mnp_dot3(normal, now->bias + 3)},
        .velocity = {mnp_dot3(row, now->velocity)},
        .acceleration = {mnp_dot3(normal, now->acceleration + 3)},
    };
    mnp_add_scaled(weight, row, 6, mnp_add_spatial_row(task, &about, 0, weight));
    task->rows[task->row_count - 1].angular = true;
}

static manip_status evaluate(mnp_task *task, const mnp_control_context *context, double weight) {
    double length = context->model->reach;
    double nearest = MNP_MIN_POINTING_DISTANCE * length;
    double axis[3];
    double lever[3] = {0};
    double normals[2][3];
    mnp_tracking now;
    mnp_measure_frame(task, context, &now);
    mnp_rotate(task->pose.rotation, task->options.direction, axis);
    if (mnp_task_needs_target(task)) {
        mnp_hold_pose(task);
        mnp_add3(task->pose.position, length, axis, task->target.position);
    }
    mnp_compare_with_target(task, &now);
    mnp_add_scaled(1 / fmax(mnp_dot3(now.error, now.error), nearest * nearest), now.error, 3,
                   lever);
    follow_line_of_sight(lever, &now);
    mnp_rotation_between(axis, now.error, now.error + 3);
    mnp_add_spin_coupling(axis, &now);
    find_normals(axis, normals);
    for (int i = 0; i < 2; i++)
        add_row(task, &now, normals[i], lever, weight);
    task->motion_count = task->row_count;
    mnp_finish_spatial_rows(task, context);
    return MANIP_OK;
}

/* As a rotation vector. */
static void write_error(const mnp_task *task, double *error) {
    for (int32_t i = 0; i < task->row_count; i++) {
        const mnp_task_row *row = &task->rows[i];
        mnp_add_scaled(row->error / row->scale, mnp_row(&task->selection, i) + 3, 3, error + 3);
    }
}

const mnp_task_type mnp_pointing_task = {
    .target = MNP_POSE_TARGET,
    .on_frame = true,
    .check = check,
    .set_up = mnp_set_up_on_frame,
    .evaluate = evaluate,
    .write_error = write_error,
};
