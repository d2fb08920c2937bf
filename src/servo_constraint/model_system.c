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
    mnp_servo_model_system *model_system = user;
    manip_status status = manip_state_set(model_system->state, q, v);
    if (status < 0)
        return status;
    mnp_matrix_write(model_system->model->kernels, mnp_mass_matrix(model_system->state), M);
    mnp_friction_forces(model_system->model, v, NULL, model_system->smoothing,
                        model_system->friction);
    mnp_add_scaled(-1, mnp_bias_forces(model_system->state), model_system->model->nv, Q);
    mnp_add_scaled(-1, model_system->friction, model_system->model->nv, Q);
    for (int32_t k = 0; k < model_system->count; k++)
        H[(ptrdiff_t)model_system->driven[k] * model_system->count + k] = 1;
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
    mnp_servo_model_system *model_system = user;
    manip_status status = manip_state_set(model_system->state, q, NULL);
    for (int32_t k = 0; status >= 0 && k < model_system->count; k++)
        g[k] =
            model_system->frames[k] == MANIP_SERVO_COORDINATE
                ? q[model_system->axes[k] + model_system->model->nq - model_system->model->nv]
                : frame_output(model_system->state, model_system->frames[k], model_system->axes[k]);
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

static void allocate(mnp_servo_model_system *model_system, mnp_arena *arena) {
    model_system->driven = mnp_arena_alloc(arena, model_system->count, sizeof(int32_t));
    model_system->frames = mnp_arena_alloc(arena, model_system->count, sizeof(int32_t));
    model_system->axes = mnp_arena_alloc(arena, model_system->count, sizeof(int32_t));
    model_system->friction = mnp_arena_numbers(arena, model_system->model->nv);
}

static manip_status set_up(mnp_servo_model_system *model_system,
                           const manip_servo_task_options *task, manip_error *error) {
    mnp_arena arena = {0};
    allocate(model_system, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "no memory for a servo-constraint task");
    allocate(model_system, &arena);
    model_system->block = arena.base;
    for (int32_t i = 0, k = 0; i < model_system->model->nv; i++) {
        if (!mnp_is_actuated(model_system->model, task->drives, i))
            continue;
        model_system->driven[k] = i;
        model_system->frames[k] = task->frames[k];
        model_system->axes[k] = task->axes[k];
        k++;
    }
    return manip_state_create(model_system->model, NULL, &model_system->state, error);
}

manip_status mnp_servo_model_system_create(const manip_model *model,
                                           const manip_servo_task_options *task,
                                           manip_servo_system_options *system, manip_error *error) {
    manip_status status = check_task(model, task, error);
    if (status < 0)
        return status;
    if (!model->has_inertia && model->nv > 0)
        return MNP_FAIL(error, MANIP_ERROR_NO_INERTIA, "the model has no inertia");
    mnp_servo_model_system *model_system = calloc(1, sizeof *model_system);
    if (!model_system)
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "no memory for a servo-constraint task");
    model_system->model = mnp_model_retain(model);
    model_system->count = task->count;
    model_system->smoothing = task->friction_smoothing;
    status = set_up(model_system, task, error);
    if (status < 0) {
        mnp_servo_model_system_free(model_system);
        return status;
    }
    *system = (manip_servo_system_options){.size = sizeof *system,
                                           .coordinates = model->nv,
                                           .inputs = task->count,
                                           .user = model_system,
                                           .dynamics = dynamics,
                                           .output = output};
    return MANIP_OK;
}

void mnp_servo_model_system_free(mnp_servo_model_system *model_system) {
    if (!model_system)
        return;
    manip_state_free(model_system->state);
    manip_model_free(model_system->model);
    free(model_system->block);
    free(model_system);
}
