/* Inverse kinematics on the makers' own robots. */
#include "robots/robots.h"
#include "support/reaching.h"

#include <stdio.h>

static const struct {
    const char *path, *frames[2];
    int count;
} robots[] = {
    {PANDA, {"panda_hand_tcp"}, 10000},
    {IIWA14, {"iiwa_link_ee"}, 10000},
    {UR5, {"tool0"}, 2000},
    {PUMA560, {"link7"}, 2000},
    {BAXTER, {"left_gripper", "right_gripper"}, 1000},
};

START_TEST(nearly_every_reachable_pose_is_solved) {
    manip_model *model = load_robot(robots[_i].path, MANIP_BASE_FIXED);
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
    for (int i = 0; i < COUNT(robots); i++)
        if (robots[i].path)
            tcase_add_loop_test(tests, nearly_every_reachable_pose_is_solved, i, i + 1);
}
