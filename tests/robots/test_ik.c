/* Inverse kinematics on the makers' own robots. */
#include "support/reaching.h"

#include <stdio.h>

static const struct {
    const char *path, *frames[2];
    int count;
} robots[] = {
    {"robots/panda.urdf", {"panda_hand_tcp"}, 10000},
    {"robots/iiwa14.urdf", {"iiwa_link_ee"}, 10000},
    {"robots/ur5.urdf", {"tool0"}, 2000},
    {"robots/puma560.urdf", {"link7"}, 2000},
    {"robots/baxter.urdf", {"left_gripper", "right_gripper"}, 1000},
};

START_TEST(nearly_every_reachable_pose_is_solved) {
    manip_model *model = load_robot(shared_path(robots[_i].path), MANIP_BASE_FIXED);
    manip_ik_task_options tasks[2];
    int task_count = robots[_i].frames[1] ? 2 : 1, count = robots[_i].count;
    for (int t = 0; t < task_count; t++)
        tasks[t] = frame_task(model, robots[_i].frames[t]);
    int solved = count_solved(model, tasks, task_count, count);
    printf("%s: %d of %d\n", robots[_i].path, solved, count);
    ck_assert_int_ge(solved, count - count / 1000);
    manip_model_free(model);
}

void add_tests(TCase *tests) {
    if (have_shared())
        tcase_add_loop_test(tests, nearly_every_reachable_pose_is_solved, 0, COUNT(robots));
}
