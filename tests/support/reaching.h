/* What the tests of inverse kinematics and trajectories share. */
#ifndef TEST_SUPPORT_REACHING_H
#define TEST_SUPPORT_REACHING_H

#include "support/test.h"

#define ARM7 SOURCE_DIR "/examples/robots/arm7.urdf"

enum { MAX_COORDINATES = 32 };

static inline manip_model *load_robot(const char *path, int32_t base) {
    manip_model_options options = {.size = 8, .base = base};
    manip_model *model = NULL;
    manip_error error;
    ck_assert_msg(manip_model_load(path, &options, &model, &error) >= 0, "%s", error.message);
    return model;
}

static inline double length3(const double *x) {
    return sqrt(x[0] * x[0] + x[1] * x[1] + x[2] * x[2]);
}

static inline bool within_limits(const manip_model *model, const double *q, double slack) {
    double lower[MAX_COORDINATES], upper[MAX_COORDINATES];
    bool within = manip_model_limits(model, lower, upper, NULL, NULL) == MANIP_OK;
    const double *x = q + (manip_model_nq(model) - manip_model_nv(model));
    for (int j = 0; within && j < manip_model_nv(model); j++)
        within = x[j] >= lower[j] - slack && x[j] <= upper[j] + slack;
    return within;
}

static inline manip_ik_task_options frame_task(const manip_model *model, const char *frame) {
    manip_ik_task_options task;
    assert_ok(manip_ik_task_options_init(&task, sizeof task));
    task.frame = manip_model_find_frame(model, frame);
    return task;
}

static inline manip_ik *make_ik(const manip_model *model, const manip_ik_options *options,
                                const manip_ik_task_options *tasks, int count) {
    manip_ik *ik = NULL;
    manip_error error;
    ck_assert_msg(manip_ik_create(model, options, &ik, &error) == 0, "%s", error.message);
    for (int i = 0; i < count; i++)
        ck_assert_msg(manip_ik_add_task(ik, tasks + i, NULL, &error) == 0, "%s", error.message);
    return ik;
}

static inline bool task_pose(manip_state *state, const manip_ik_task_options *task, const double *q,
                             double *pose) {
    if (manip_state_set(state, q, NULL) < 0)
        return false;
    if (task->reference < 0)
        return manip_frame_pose(state, task->frame, pose) == MANIP_OK;
    return manip_relative_pose(state, task->frame, task->reference, pose) == MANIP_OK;
}

/* Of `count` random reachable targets for one or two tasks, how many the solver meets from the
 * middle of the ranges, as forward kinematics and the limits judge it. */
static inline int count_solved(const manip_model *model, const manip_ik_task_options *tasks,
                               int task_count, int count) {
    manip_ik *ik = make_ik(model, NULL, tasks, task_count);
    manip_state *state = NULL;
    assert_ok(manip_state_create(model, NULL, &state, NULL));
    int solved = 0;
    for (int i = 0; i < count; i++) {
        double q[MAX_COORDINATES], targets[2][16], pose[16], error[6];
        bool good = manip_configuration_random(model, (uint64_t)i, q) == MANIP_OK;
        for (int t = 0; t < task_count; t++)
            good = good && task_pose(state, tasks + t, q, targets[t]) &&
                   manip_ik_set_target(ik, t, targets[t]) == MANIP_OK;
        good = good && manip_ik_solve(ik, NULL, q, NULL) == MANIP_OK && within_limits(model, q, 0);
        for (int t = 0; t < task_count; t++)
            good = good && task_pose(state, tasks + t, q, pose) &&
                   manip_pose_error(pose, targets[t], error) == MANIP_OK &&
                   length3(error) <= 1e-5 && length3(error + 3) <= 1e-5;
        solved += good;
    }
    manip_state_free(state);
    manip_ik_free(ik);
    return solved;
}

#endif
