/* The controller in a scene. */
#include "collision/fixture.h"
#include "controller/closed_loop.h"
#include "support/intercept.h"

typedef struct {
    rig r;
    manip_scene *scene;
    double least;  /* distance so far */
    double ripple; /* the largest step of a command over its limit, in the last second of a run */
} scene_run;

static void load(scene_run *s, int law, int32_t base) {
    *s = (scene_run){.least = INFINITY};
    rig_load(&s->r, &arm7, base);
    assert_ok(manip_scene_create(s->r.model, NULL, &s->scene, NULL));
    s->r.options.law = nth_law(law);
    s->r.options.scene = s->scene;
}

static double distance(scene_run *s) {
    manip_distance_report report = {.size = sizeof report};
    must(manip_scene_distance(s->scene, s->r.state, &report, NULL));
    s->least = fmin(s->least, report.distance);
    return report.distance;
}

static void run(scene_run *s, double seconds) {
    double limits[MAX_SIZE];
    const bool by_rate = s->r.options.law == MANIP_LAW_RATE;
    must(manip_model_limits(s->r.model, NULL, NULL, by_rate ? limits : NULL,
                            by_rate ? NULL : limits));
    s->ripple = 0;
    for (const double end = s->r.time + seconds; s->r.time < end;) {
        double last[MAX_SIZE];
        memcpy(last, s->r.command, sizeof last);
        rig_tick(&s->r);
        distance(s);
        for (int i = 0; s->r.time > end - 1 && i < s->r.nv; i++)
            s->ripple = fmax(s->ripple, fabs(s->r.command[i] - last[i]) / limits[i]);
    }
}

static void finish(scene_run *s) {
    manip_scene_free(s->scene);
    rig_free(&s->r);
}

/* The arm turns as one about its shoulder, with two links of its wrist just at their clearance. No
 * near distance changes, so the scene must not change the motion, with limited rates or without. */
START_TEST(links_that_turn_as_one_do_not_close) {
    double ends[2][MAX_SIZE];
    for (int has_scene = 0; has_scene < 2; has_scene++) {
        scene_run s;
        double target[MAX_SIZE];
        manip_task_options joints = task_on(-1, 0);
        joints.kind = MANIP_TASK_JOINTS;
        load(&s, 0, MANIP_BASE_FIXED);
        s.r.options.scene = has_scene ? s.scene : NULL;
        s.r.q[1] = -0.5, s.r.q[3] = 0.8, s.r.q[5] = 0.2;
        rig_set(&s.r);
        s.r.options.self_clearance = distance(&s) - 1e-5;
        rig_start(&s.r);
        for (int32_t i = 0; _i == 1 && i < s.r.nv; i++)
            must(manip_controller_set_limit(s.r.controller, MANIP_LIMIT_EFFORT_RATE, i,
                                            i < 4 ? 1000 : 100));
        memcpy(target, s.r.q, sizeof target);
        target[1] += 1;
        must(manip_controller_set_joint_target(s.r.controller, rig_add(&s.r, &joints), target, NULL,
                                               NULL));
        while (s.r.time < 0.3)
            ck_assert_int_eq(rig_tick(&s.r) & MANIP_OUTSIDE_LIMIT, 0);
        memcpy(ends[has_scene], s.r.q, sizeof s.r.q);
        finish(&s);
    }
    assert_close(ends[1], ends[0], 7, 1e-6);
}
END_TEST

/* A tray, or the flange's own disc, is pressed flat onto a table by a target inside that. The
 * task leaves its tilt free, so each corner in turn would become the nearest. */
START_TEST(parallel_faces_do_not_chatter) {
    scene_run s;
    double target[16];
    int32_t tray = -1;
    load(&s, _i, MANIP_BASE_FIXED);
    rig_offset(&s.r, s.r.tool, 0, 0, -0.15, target);
    assert_ok(manip_scene_add_box(s.scene, AT(0.6, 0, target[11]), XYZ(0.6, 0.6, 0.1), NULL, NULL));
    if (_i / LAW_COUNT % 2) {
        assert_ok(manip_scene_add_box(s.scene, AT(0, 0, 0.01), XYZ(0.2, 0.15, 0.02), &tray, NULL));
        assert_ok(manip_scene_attach(s.scene, tray, s.r.tool, NULL));
    }
    rig_start(&s.r);
    rig_add_tool(&s.r, _i < 2 * LAW_COUNT ? 7 : 63);
    assert_ok(manip_controller_set_target(s.r.controller, 0, target, NULL, NULL));
    run(&s, 5);
    assert_figure("clearance lost, m", 0.02 - s.least, 1e-3);
    assert_figure("largest step of a command, of its limit", s.ripple, 1e-3);
    assert_figure("speed", norm(s.r.v, 7), 0.01);
    ck_assert_double_eq_tol(distance(&s), 0.02, 2e-4);
    finish(&s);
}
END_TEST

/* The joints are sent to where the hand would lie in the mount. */
START_TEST(the_arm_keeps_clear_of_itself) {
    scene_run s;
    const double folded[7] = {0, 1.5, 0, 2.3, 0, 0.3, 0};
    load(&s, _i, MANIP_BASE_FIXED);
    assert_ok(manip_state_set(s.r.state, folded, NULL));
    ck_assert_double_lt(distance(&s), -0.02);
    rig_set(&s.r);
    s.least = INFINITY;
    rig_start(&s.r);
    rig_add_joints(&s.r, 0);
    assert_ok(manip_controller_set_joint_target(s.r.controller, 0, folded, NULL, NULL));
    run(&s, 5);
    assert_figure("clearance lost, m", 0.01 - s.least, 1e-3);
    ck_assert_double_eq_tol(distance(&s), 0.01, 2e-4);
    finish(&s);
}
END_TEST

/* A ball flies through the elbow's place at 0.5 m/s, while the tool is to stay. */
START_TEST(the_elbow_gives_way) {
    scene_run s;
    double elbow[16], target[16], miss = 0;
    load(&s, _i, MANIP_BASE_PLANAR);
    assert_ok(manip_scene_add_sphere(s.scene, AT(0, 9, 0), 0.08, NULL, NULL));
    rig_start(&s.r);
    rig_add_tool(&s.r, 63);
    rig_send_tool(&s.r, 0, 0, 0, target);
    rig_offset(&s.r, manip_model_find_frame(s.r.model, "link4"), 0, 0, 0.08, elbow);
    while (s.r.time < 3) {
        elbow[7] = 0.6 - 0.5 * s.r.time;
        must(manip_scene_set_pose(s.scene, 0, elbow, (const double[6]){0, -0.5}));
        distance(&s);
        rig_tick(&s.r);
        miss = fmax(miss, rig_miss(&s.r, s.r.tool, target, 0));
    }
    assert_figure("clearance lost, m", 0.02 - s.least, 1e-3);
    assert_figure("the tool's error, m", miss, 2e-3);
    ck_assert_double_lt(s.least, 0.1);
    finish(&s);
}
END_TEST

START_TEST(far_obstacles_change_no_command) {
    scene_run s[2];
    double target[16];
    for (int k = 0; k < 2; k++) {
        load(s + k, 0, MANIP_BASE_FIXED);
        s[k].r.options.scene = k ? s[k].scene : NULL;
        rig_start(&s[k].r);
        rig_add_tool(&s[k].r, 63);
        rig_send_tool(&s[k].r, 0.05, 0.1, 0, target);
    }
    for (int i = 0; i < 1000; i++)
        assert_ok(manip_scene_add_sphere(s[1].scene, AT(9, 0.01 * i, 0), 0.1, NULL, NULL));
    manip_scene_free(s[1].scene); /* the controller keeps it */
    s[1].scene = NULL;
    for (int k = 0; k < 2; k++)
        rig_run(&s[k].r, 0.5);
    assert_close(s[1].r.command, s[0].r.command, 7, 1e-9);
    finish(s);
    finish(s + 1);
}
END_TEST

/* There are more near pairs than rows for them. */
START_TEST(a_crowded_step_is_safe) {
    scene_run s;
    double target[16];
    int failures = 0;
    load(&s, _i, MANIP_BASE_FIXED);
    rig_offset(&s.r, s.r.tool, 0, 0, -0.2, target);
    for (int i = -10; i < 10; i++)
        for (int j = -10; j < 10; j++)
            assert_ok(manip_scene_add_box(s.scene, AT(0.55 + 0.02 * i, 0.02 * j, target[11] + 0.05),
                                          XYZ(0.02, 0.02, 0.02), NULL, NULL));
    rig_start(&s.r);
    rig_add_tool(&s.r, 63);
    target[7] += 0.05;
    assert_ok(manip_controller_set_target(s.r.controller, 0, target, NULL, NULL));
    run(&s, 2);
    assert_figure("clearance lost, m", 0.02 - s.least, 1e-3);
    intercept_start();
    for (int i = 0; i < 100; i++)
        failures += manip_controller_step(s.r.controller, s.r.state, s.r.command) < 0;
    assert_real_time(intercept_stop());
    ck_assert_int_eq(failures, 0);
    finish(&s);
}
END_TEST

/* With room for one pair, a ball that flies past far away must not take the table's. */
START_TEST(a_pair_without_room_comes_first) {
    scene_run s;
    double target[16];
    load(&s, 0, MANIP_BASE_FIXED);
    s.r.options.near_pairs = 1;
    rig_offset(&s.r, s.r.tool, 0, 0, -0.1, target);
    assert_ok(manip_scene_add_sphere(s.scene, AT(target[3], 0, target[11]), 0.05, NULL, NULL));
    assert_ok(manip_scene_add_sphere(s.scene, AT(0, 9, 0), 0.05, NULL, NULL));
    rig_start(&s.r);
    rig_add_tool(&s.r, 63);
    assert_ok(manip_controller_set_target(s.r.controller, 0, target, NULL, NULL));
    run(&s, 1);
    assert_ok(manip_scene_set_pose(s.scene, 1, AT(0, 0, 2), (const double[6]){3}));
    run(&s, 0.5);
    assert_figure("clearance lost, m", 0.02 - s.least, 1e-3);
    finish(&s);
}
END_TEST

/* A cart drives along a wall toward a ledge that juts 3 cm into its way, or turns its corner toward
 * a post. Each is in one cloud with the wall, which is nearer. */
START_TEST(a_near_wall_hides_nothing_in_its_cloud) {
    enum { WALL = 300, POINTS = WALL + 4 };
    const bool turns = _i >= LAW_COUNT;
    double points[POINTS][3], goal[16];
    int32_t cart = -1;
    scene_run s;
    load(&s, _i, MANIP_BASE_PLANAR);
    const int32_t mount = manip_model_find_frame(s.r.model, "mount");
    assert_ok(manip_scene_add_box(s.scene, AT(0, 0, -0.15), XYZ(0.8, 0.6, 0.3), &cart, NULL));
    assert_ok(manip_scene_attach(s.scene, cart, mount, NULL));
    for (int i = 0; i < POINTS; i++) {
        const double *point = i < WALL ? XYZ(0.02 * i - 1, turns ? 0.54 : 0.36, -0.1)
                              : turns  ? XYZ(0, -0.48, -0.02 * (i - WALL))
                                       : XYZ(2.5, 0.34 - 0.02 * (i - WALL), -0.1);
        memcpy(points[i], point, sizeof *points);
    }
    assert_ok(manip_scene_add_cloud(s.scene, NULL, points[0], POINTS, 0.01, NULL, 0, NULL, NULL));
    rig_start(&s.r);
    rig_limit_base(&s.r, 1, 2);
    const manip_task_options task = task_on(mount, 35);
    rig_add(&s.r, &task);
    assert_ok(manip_pose_from_rpy(XYZ(turns ? 0 : 4, 0, 0), XYZ(0, 0, turns * 1.5), goal));
    assert_ok(manip_controller_set_target(s.r.controller, 0, goal, NULL, NULL));
    run(&s, 6);
    assert_figure("clearance lost, m", 0.02 - s.least, 0.004);
    ck_assert_double_lt(s.least, 0.03);
    finish(&s);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, links_that_turn_as_one_do_not_close, 0, 2);
    tcase_add_loop_test(tests, parallel_faces_do_not_chatter, 0, 4 * LAW_COUNT);
    tcase_add_loop_test(tests, the_arm_keeps_clear_of_itself, 0, LAW_COUNT);
    tcase_add_loop_test(tests, the_elbow_gives_way, 0, LAW_COUNT);
    tcase_add_test(tests, a_pair_without_room_comes_first);
    tcase_add_loop_test(tests, a_near_wall_hides_nothing_in_its_cloud, 0, 2 * LAW_COUNT);
    tcase_add_test(tests, far_obstacles_change_no_command);
    tcase_add_loop_test(tests, a_crowded_step_is_safe, 0, LAW_COUNT);
}
