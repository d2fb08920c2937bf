/* Inverse kinematics in a scene. */
#include "collision/fixture.h"

static manip_ik *tool_ik(const world *w, bool takes_scene) {
    manip_ik_options options;
    manip_ik_task_options task;
    manip_ik *ik = NULL;
    assert_ok(manip_ik_options_init(&options, sizeof options));
    assert_ok(manip_ik_task_options_init(&task, sizeof task));
    options.scene = takes_scene ? w->scene : NULL;
    options.clearance = options.self_clearance = 0.01;
    task.frame = frame_of(w, "tool");
    assert_ok(manip_ik_create(w->model, &options, &ik, NULL));
    assert_ok(manip_ik_add_task(ik, &task, NULL, NULL));
    return ik;
}

/* Each target has a solution with the clearance. */
START_TEST(solutions_are_free) {
    world w = arm_world(nth_base(_i));
    random_seed(3);
    for (int i = 0; i < 10 * OBSTACLE_KINDS; i++)
        add_clear_of(&w, (const double[MAX_Q]){0}, i, 0.8);
    manip_ik *iks[] = {tool_ik(&w, false), tool_ik(&w, true)};
    int free_counts[2] = {0}, count = 0;
    for (uint64_t seed = 0; count < 100; seed++) {
        double q[MAX_Q], target[16], pose[16];
        EXPECT(seed < 20000 && manip_configuration_random(w.model, seed, q) == MANIP_OK);
        if (nearest_at(&w, q).distance < 0.012)
            continue;
        count++;
        assert_ok(manip_frame_pose(w.state, frame_of(&w, "tool"), target));
        for (int with = 0; with < 2; with++) {
            assert_ok(manip_ik_set_target(iks[with], 0, target));
            if (manip_ik_solve(iks[with], NULL, q, NULL) != MANIP_OK)
                continue;
            const bool is_free = nearest_at(&w, q).distance >= 0.01;
            assert_ok(manip_frame_pose(w.state, frame_of(&w, "tool"), pose));
            assert_close(pose, target, 16, 1e-5);
            ck_assert(is_free || !with);
            free_counts[with] += is_free;
        }
    }
    printf("free of 100: %d without the scene, %d with it\n", free_counts[0], free_counts[1]);
    fflush(stdout);
    ck_assert(free_counts[0] < 90 && free_counts[1] >= 99);
    manip_ik_free(iks[0]);
    manip_ik_free(iks[1]);
    free_world(&w);
}
END_TEST

START_TEST(a_target_in_an_obstacle_is_flagged) {
    world w = arm_world(MANIP_BASE_FIXED);
    manip_ik *ik = tool_ik(&w, true);
    double q[7];
    assert_ok(manip_scene_add_sphere(w.scene, AT(0.4, 0, 0.7), 0.1, NULL, NULL));
    assert_ok(manip_ik_set_target(ik, 0, AT(0.4, 0, 0.7)));
    const manip_status status = manip_ik_solve(ik, NULL, q, NULL);
    ck_assert(status > 0 && status & MANIP_UNREACHED);
    ck_assert_int_eq(!!(status & MANIP_OUTSIDE_LIMIT), nearest_at(&w, q).distance < 0.01);
    manip_ik_free(ik);
    free_world(&w);
}
END_TEST

START_TEST(a_fixed_link_needs_no_clearance) {
    world w = arm_world(MANIP_BASE_FIXED);
    manip_ik *ik = tool_ik(&w, true);
    double q[7];
    assert_ok(manip_scene_add_plane(w.scene, AT(0, 0, -0.001), NULL, NULL));
    assert_ok(manip_ik_set_target(ik, 0, AT(0.4, 0, 0.7)));
    assert_ok(manip_ik_solve(ik, NULL, q, NULL));
    manip_ik_free(ik);
    free_world(&w);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, solutions_are_free, 0, 2);
    tcase_add_test(tests, a_fixed_link_needs_no_clearance);
    tcase_add_test(tests, a_target_in_an_obstacle_is_flagged);
}
