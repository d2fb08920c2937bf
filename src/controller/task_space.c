/* The errors and rows of tasks in space: a frame, a pointing axis, the centre of mass. */
#include "controller/task.h"

#include "math/pose.h"

/* A target nearer than this many reaches has no direction to point in. */
#define NEAREST_TARGET 1e-3

/* Six-vectors of a task; `acceleration` is the target's, without J̇ v. */
typedef struct {
    double error[6], twist[6], bias[6], velocity[6], acceleration[6];
} tracking;

static void measure_frame(mnp_task *task, const mnp_task_context *context, tracking *now) {
    int32_t frame = task->options.frame;
    manip_state *state = context->state;
    mnp_relative_motion motion;
    if (task->options.reference >= 0) {
        motion = mnp_frame_relative(state, frame, task->options.reference, &task->J, NULL);
    } else {
        mnp_frame_jacobian(state, frame, NULL, &task->J);
        motion = mnp_frame_motion(state, frame);
    }
    task->pose = motion.pose;
    mnp_copy(motion.twist, 6, now->twist);
    mnp_copy(motion.bias, 6, now->bias);
}

static manip_status measure_center(mnp_task *task, const mnp_task_context *context, tracking *now) {
    task->pose = MNP_IDENTITY_POSE;
    if (!(mnp_center_of_mass(context->state, task->pose.position, &task->J, now->bias) > 0))
        return MANIP_ERROR_NO_INERTIA;
    mnp_apply(context->robot->k, &task->J, mnp_state_v(context->state), now->twist);
    return MANIP_OK;
}

static void hold_pose(mnp_task *task, const mnp_robot *robot) {
    task->target = task->pose;
    mnp_zero(task->twist, 6);
    mnp_zero(task->acceleration, 6);
    if (task->options.kind != MANIP_TASK_POINTING)
        return;
    double axis[3];
    mnp_rotate(task->pose.rotation, task->options.direction, axis);
    mnp_add3(task->pose.position, robot->model->reach, axis, task->target.position);
}

static void column_of(const double *R, int32_t i, double *column) {
    mnp_set3(column, R[i], R[3 + i], R[6 + i]);
}

/* Turns the frame's `axis` into `wanted`. For the two to stay aligned while they spin at different
 * rates, α = αd + (ωd − ω)·axis axis × ω across the axis. */
static void align_own_axis(const double *axis, const double *wanted, tracking *now) {
    double across[3];
    double spin = mnp_dot3(now->velocity + 3, axis) - mnp_dot3(now->twist + 3, axis);
    mnp_rotation_between(axis, wanted, now->error + 3);
    mnp_cross(axis, now->twist + 3, across);
    mnp_add3(now->acceleration + 3, spin, across, now->acceleration + 3);
}

/* The frame may be the target turned by any angle about an axis of the world. The target's angular
 * motion turns with it, by E = R Rdᵀ. */
static void align_world_axis(const mnp_task *task, int32_t free_axis, tracking *now) {
    double axis[3] = {0};
    double carried[3];
    axis[free_axis] = 1;
    mnp_copy(axis, 3, carried);
    double *vectors[] = {carried, now->velocity + 3, now->acceleration + 3};
    for (int i = 0; i < 3; i++) {
        mnp_unrotate(task->target.rotation, vectors[i], vectors[i]);
        mnp_rotate(task->pose.rotation, vectors[i], vectors[i]);
    }
    mnp_rotation_between(carried, axis, now->error + 3);
    mnp_add_cross(now->twist + 3, now->velocity + 3, now->acceleration + 3);
}

/* Dropping a row of the logarithm is unstable from about 150° of free rotation, so with one axis
 * free the error is the shortest turn that aligns that axis. */
static void find_rotation_error(const mnp_task *task, uint32_t axes, tracking *now) {
    static const int32_t free_axes[8] = {-1, -1, -1, 2, -1, 1, 0, -1};
    int32_t free_axis = free_axes[axes >> 3];
    if (free_axis < 0) {
        if (axes >> 3)
            mnp_rotation_error(task->pose.rotation, task->target.rotation, now->error + 3);
    } else if (task->options.in == MANIP_IN_FRAME) {
        double axis[3];
        double wanted[3];
        column_of(task->pose.rotation, free_axis, axis);
        column_of(task->target.rotation, free_axis, wanted);
        align_own_axis(axis, wanted, now);
    } else {
        align_world_axis(task, free_axis, now);
    }
}

/* Adds the row for entry `axis` of `now`, and returns its empty row of the selection. */
static double *add_row(mnp_task *task, const tracking *now, int32_t axis, double scale) {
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

/* The transpose is not invariant to the scale of its rows, so it keeps the textbook's. */
static void add_axes(mnp_task *task, const mnp_robot *robot, const tracking *now, uint32_t axes,
                     double weight) {
    bool plain = robot->options.resolve == MANIP_RESOLVE_TRANSPOSE;
    double linear = plain ? weight : weight / robot->model->reach;
    for (int32_t i = 0; axes >> i; i++) {
        if (!(axes >> i & 1))
            continue;
        double scale = i < 3 ? linear : weight;
        double *selection = add_row(task, now, i, scale);
        if (task->options.in == MANIP_IN_WORLD) {
            selection[i] = scale;
        } else {
            double axis[3];
            column_of(task->pose.rotation, i % 3, axis);
            mnp_add_scaled(scale, axis, 3, selection + (i - i % 3));
        }
    }
}

static void unrotate_tracking(const double *R, tracking *now) {
    double *vectors[] = {now->error, now->twist, now->bias, now->velocity, now->acceleration};
    for (int i = 0; i < 5; i++)
        mnp_unrotate6(R, vectors[i], vectors[i]);
}

static void write_pose_rows(mnp_task *task, const mnp_robot *robot, tracking *now, double weight) {
    uint32_t axes = mnp_motion_axes(task);
    if (task->options.kind == MANIP_TASK_CENTER_OF_MASS)
        axes &= MNP_LINEAR_AXES;
    find_rotation_error(task, axes, now);
    if (task->options.in == MANIP_IN_FRAME)
        unrotate_tracking(task->pose.rotation, now);
    add_axes(task, robot, now, axes, weight);
    task->motion_count = task->row_count;
    if (task->options.force_axes) {
        mnp_zero(now->acceleration, 6);
        add_axes(task, robot, now, task->options.force_axes, weight);
    }
}

/* Rows of R become two unit normals of `axis`, and `axis`. */
static void complete_axes(const double *axis, double *R) {
    double other[3] = {0};
    other[fabs(axis[0]) < 0.7 ? 0 : 1] = 1;
    mnp_cross(axis, other, R);
    double length = sqrt(mnp_dot3(R, R));
    mnp_set3(R, R[0] / length, R[1] / length, R[2] / length);
    mnp_cross(axis, R, R + 3);
    mnp_copy(axis, 3, R + 6);
}

/* With r from the frame to the target, the line of sight turns at ωd = r × ṙ / r², and
 * αd = r × r̈ / r² − 2 ωd r·ṙ / r². The frame's own share of r̈ stays in the rows. */
static void write_pointing_rows(mnp_task *task, const mnp_robot *robot, tracking *now,
                                double weight) {
    double nearest = NEAREST_TARGET * robot->model->reach;
    double lever[3] = {0};
    double closing[3];
    double axes[9];
    mnp_add_scaled(1 / fmax(mnp_dot3(now->error, now->error), nearest * nearest), now->error, 3,
                   lever);
    mnp_add3(now->velocity, -1, now->twist, closing);
    mnp_cross(lever, closing, now->velocity + 3);
    mnp_add3(now->acceleration, -1, now->bias, now->acceleration);
    mnp_cross(lever, now->acceleration, now->acceleration + 3);
    mnp_add3(now->acceleration + 3, -2 * mnp_dot3(lever, closing), now->velocity + 3,
             now->acceleration + 3);
    mnp_rotate(task->pose.rotation, task->options.direction, axes + 6);
    align_own_axis(axes + 6, now->error, now);
    complete_axes(axes + 6, axes);
    for (ptrdiff_t i = 0; i < 2; i++) {
        double row[6];
        mnp_cross(axes + 3 * i, lever, row);
        mnp_copy(axes + 3 * i, 3, row + 3);
        tracking along = {
            .error = {mnp_dot3(row + 3, now->error + 3)},
            .twist = {mnp_dot6(row, now->twist)},
            .bias = {mnp_dot3(row + 3, now->bias + 3)},
            .velocity = {mnp_dot3(row, now->velocity)},
            .acceleration = {mnp_dot3(row + 3, now->acceleration + 3)},
        };
        mnp_add_scaled(weight, row, 6, add_row(task, &along, 0, weight));
        task->rows[i].angular = true;
    }
    task->motion_count = 2;
}

manip_status mnp_task_measure(mnp_task *task, const mnp_task_context *context, double weight) {
    tracking now = {.error = {0}};
    if (task->options.kind == MANIP_TASK_CENTER_OF_MASS)
        MNP_TRY(measure_center(task, context, &now));
    else
        measure_frame(task, context, &now);
    if (!task->has_target && !task->started)
        hold_pose(task, context->robot);
    mnp_add3(task->target.position, -1, task->pose.position, now.error);
    mnp_copy(task->twist, 6, now.velocity);
    mnp_copy(task->acceleration, 6, now.acceleration);
    if (task->options.kind == MANIP_TASK_POINTING)
        write_pointing_rows(task, context->robot, &now, weight);
    else
        write_pose_rows(task, context->robot, &now, weight);
    task->selection.rows = task->row_count;
    task->selection.columns = task->J.rows;
    return MANIP_OK;
}

/* The level's rows are S J. Along the frame's axes S turns, which adds Jᵀ (ω × Sᵀ f). */
void mnp_task_subtract_rate(const mnp_task *task, mnp_task_context *context, double *sum) {
    const mnp_robot *robot = context->robot;
    double wrench[6];
    mnp_apply_transposed(robot->k, &task->selection, task->level->forces + task->first_row, wrench);
    if (task->options.reference >= 0)
        mnp_frame_relative(context->state, task->options.frame, task->options.reference,
                           &context->product, &context->rows);
    else
        mnp_frame_jacobian_rate(context->state, task->options.frame, NULL, &context->rows);
    mnp_apply_transposed(robot->k, &context->rows, wrench, context->spare);
    mnp_add_scaled(-1, context->spare, robot->nv, sum);
    if (task->options.in == MANIP_IN_WORLD)
        return;
    double twist[6];
    mnp_apply(robot->k, &task->J, mnp_state_v(context->state), twist);
    mnp_cross(twist + 3, wrench, wrench);
    mnp_cross(twist + 3, wrench + 3, wrench + 3);
    mnp_apply_transposed(robot->k, &task->J, wrench, context->spare);
    mnp_add_scaled(-1, context->spare, robot->nv, sum);
}
