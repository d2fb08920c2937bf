/* A model with passive joints as the callbacks of a servo-constraint solver. */
#include "servo_constraint/servo_constraint.h"

#include "base/ranges.h"
#include "dynamics/friction.h"
#include "dynamics/queries.h"
#include "math/pose.h"
#include "model/drive_traits.h"

#include <stdlib.h>

static manip_status dynamics(void *user, const double *q, const double *v, double *M, double *Q,
                             double *H) {
    mnp_servo_robot *robot = user;
    manip_status status = manip_state_set(robot->state, q, v);
    if (status < 0)
        return status;
    mnp_matrix_write(robot->model->kernels, mnp_mass_matrix(robot->state), M);
    mnp_friction_forces(robot->model, v, NULL, robot->smoothing, robot->friction);
    mnp_add_scaled(-1, mnp_bias_forces(robot->state), robot->model->nv, Q);
    mnp_add_scaled(-1, robot->friction, robot->model->nv, Q);
    for (int32_t k = 0; k < robot->count; k++)
        H[(ptrdiff_t)robot->driven[k] * robot->count + k] = 1;
    return MANIP_OK;
}

static double frame_output(manip_state *state, int32_t frame, int32_t axis) {
    mnp_pose pose = mnp_frame_pose(state, frame);
    if (axis < 3)
        return pose.position[axis];
    double rotation[3];
    mnp_rotation_log(pose.rotation, rotation);
    return rotation[axis - 3];
}

static manip_status output(void *user, const double *q, double *g) {
    mnp_servo_robot *robot = user;
    manip_status status = manip_state_set(robot->state, q, NULL);
    for (int32_t k = 0; status >= 0 && k < robot->count; k++)
        g[k] = robot->frames[k] == MANIP_SERVO_COORDINATE
                   ? q[robot->axes[k] + robot->model->nq - robot->model->nv]
                   : frame_output(robot->state, robot->frames[k], robot->axes[k]);
    return status;
}

static manip_status check_row(const manip_model *model, int32_t row, int32_t frame, int32_t axis,
                              manip_error *error) {
    if (frame == MANIP_SERVO_COORDINATE) {
        if (axis < 0 || axis >= model->nv || mnp_is_floating_coordinate(model, axis))
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "axes[%d] is %d, not a joint's coordinate",
                            row, axis);
        return MANIP_OK;
    }
    if (frame < 0 || frame >= model->frame_count)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "frames[%d] is %d, not a frame", row, frame);
    if (axis < 0 || axis > 5)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "axes[%d] is %d, not 0 to 5", row, axis);
    return MANIP_OK;
}

static manip_status check_task(const manip_model *model, const manip_servo_task_options *task,
                               manip_error *error) {
    manip_status status = mnp_check_torque_drives(model, task->drives, error);
    if (status < 0)
        return status;
    int32_t driven = 0;
    for (int32_t i = 0; i < model->nv; i++)
        driven += mnp_is_actuated(model, task->drives, i);
    if (task->count != driven)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "the task's count is %d, but %d coordinates are driven", task->count,
                        driven);
    if (driven > 0 && (!task->frames || !task->axes))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the task needs frames and axes");
    status = mnp_check_range("friction_smoothing", task->friction_smoothing, MNP_SMALLEST,
                             MNP_LARGEST, error);
    for (int32_t k = 0; status >= 0 && k < driven; k++)
        status = check_row(model, k, task->frames[k], task->axes[k], error);
    return status;
}

static void allocate(mnp_servo_robot *robot, mnp_arena *arena) {
    robot->driven = mnp_arena_alloc(arena, robot->count, sizeof(int32_t));
    robot->frames = mnp_arena_alloc(arena, robot->count, sizeof(int32_t));
    robot->axes = mnp_arena_alloc(arena, robot->count, sizeof(int32_t));
    robot->friction = mnp_arena_numbers(arena, robot->model->nv);
}

static manip_status set_up(mnp_servo_robot *robot, const manip_servo_task_options *task,
                           manip_error *error) {
    mnp_arena arena = {0};
    allocate(robot, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "no memory for a servo-constraint task");
    allocate(robot, &arena);
    robot->block = arena.base;
    for (int32_t i = 0, k = 0; i < robot->model->nv; i++) {
        if (!mnp_is_actuated(robot->model, task->drives, i))
            continue;
        robot->driven[k] = i;
        robot->frames[k] = task->frames[k];
        robot->axes[k] = task->axes[k];
        k++;
    }
    return manip_state_create(robot->model, NULL, &robot->state, error);
}

manip_status mnp_servo_robot_create(const manip_model *model, const manip_servo_task_options *task,
                                    manip_servo_system_options *system, manip_error *error) {
    manip_status status = check_task(model, task, error);
    if (status < 0)
        return status;
    if (!model->has_inertia && model->nv > 0)
        return MNP_FAIL(error, MANIP_ERROR_NO_INERTIA, "the model has no inertia");
    mnp_servo_robot *robot = calloc(1, sizeof *robot);
    if (!robot)
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "no memory for a servo-constraint task");
    robot->model = mnp_model_retain(model);
    robot->count = task->count;
    robot->smoothing = task->friction_smoothing;
    status = set_up(robot, task, error);
    if (status < 0) {
        mnp_servo_robot_free(robot);
        return status;
    }
    *system = (manip_servo_system_options){.size = sizeof *system,
                                           .coordinates = model->nv,
                                           .inputs = task->count,
                                           .user = robot,
                                           .dynamics = dynamics,
                                           .output = output};
    return MANIP_OK;
}

void mnp_servo_robot_free(mnp_servo_robot *robot) {
    if (!robot)
        return;
    manip_state_free(robot->state);
    manip_model_free(robot->model);
    free(robot->block);
    free(robot);
}
