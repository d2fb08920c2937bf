/* A robot in its scene: the pairs, the batches, the gradients, held obstacles and clouds. */
#include "collision/fixture.h"
#include "support/intercept.h"

static const double upright[7] = {0}, ready[7] = {0, 0.5, 0, 1.4, 0, 1.24, 0};

static world cluttered_world(int index) {
    random_seed((uint64_t)index + 1);
    world w = index % 4 ? random_world(7, nth_base(index)) : arm_world(nth_base(index));
    for (int i = 0; i < OBSTACLE_KINDS; i++)
        add_random_obstacle(&w, i, 0.7);
    const int32_t held = add_random_obstacle(&w, index % 6, 0.1);
    assert_ok(manip_scene_attach(w.scene, held, manip_model_frame_count(w.model) - 1, NULL));
    return w;
}

static void draw_q(const world *w, int seed, double *q) {
    EXPECT(manip_configuration_random(w->model, (uint64_t)seed, q) == MANIP_OK);
    if (manip_model_base(w->model) != MANIP_BASE_FIXED)
        random_fill(q, 2 + (w->nq > w->nv), 0.2);
}

/* The lanes filter by balls and have kinematics of their own, so the distances are a second
 * opinion. */
START_TEST(a_batch_agrees_with_the_distances) {
    enum { BATCH = 203 };
    static double q[BATCH * MAX_Q];
    int hits = 0, count = 0;
    use_isa(_i);
    for (int index = 0; index < 24; index++) {
        world w = cluttered_world(index);
        int32_t collides[BATCH], pairs[4 * 64], listed = 0;
        const double clearance = index % 2 * 0.03;
        for (ptrdiff_t k = 0; k < BATCH; k++)
            draw_q(&w, (int)k, q + k * w.nq);
        assert_ok(manip_scene_check(w.scene, q, BATCH, clearance, collides));
        for (ptrdiff_t k = 0; k < BATCH; k++, count++) {
            double distances[64], room = INFINITY;
            const double least = nearest_at(&w, q + k * w.nq).distance;
            EXPECT(manip_scene_distances(w.scene, w.state, 0.04, 64, distances, pairs, NULL, NULL,
                                         &listed) == MANIP_OK);
            /* The depth in a cloud is that of any point inside. */
            EXPECT(listed ? fabs(fmax(distances[0], -1e-3) - fmax(least, -1e-3)) < 1e-7
                          : least > 0.04);
            for (int i = 0; i < listed; i++) {
                EXPECT(i == 0 || distances[i - 1] <= distances[i]);
                room = fmin(room, distances[i] - (pairs[4 * i + 2] == MANIP_WORLD) * clearance);
            }
            EXPECT(collides[k] ? room < 1e-6 : room > 0);
            hits += collides[k];
        }
        free_world(&w);
    }
    ck_assert_int_gt(hits, count / 5);
    ck_assert_int_lt(hits, 4 * count / 5);
}
END_TEST

START_TEST(a_gradient_is_the_rate_of_its_distance) {
    world w = cluttered_world(_i);
    for (int k = 0; k < 40; k++) {
        double q[MAX_Q], moved[MAX_Q], v[MAX_Q], gradient[MAX_Q], rate = 0, sides[2];
        manip_distance_report report = {.size = sizeof report};
        draw_q(&w, k, q);
        random_fill(v, w.nv, 1);
        for (int side = 0; side < 2; side++) {
            assert_ok(manip_configuration_integrate(w.model, q, v, side ? 1e-5 : -1e-5, moved));
            sides[side] = nearest_at(&w, moved).distance;
        }
        assert_ok(manip_state_set(w.state, q, NULL));
        assert_ok(manip_scene_distance(w.scene, w.state, &report, gradient));
        for (int i = 0; i < w.nv; i++)
            rate += gradient[i] * v[i];
        if (report.distance > 0)
            ck_assert_double_eq_tol(rate, (sides[1] - sides[0]) / 2e-5, 1e-3);
    }
    free_world(&w);
}
END_TEST

START_TEST(neighbours_are_not_checked) {
    world w = arm_world(MANIP_BASE_FIXED);
    const int32_t link5 = frame_of(&w, "link5"), link7 = frame_of(&w, "link7");
    ck_assert_int_eq(manip_scene_shape_count(w.scene), 11);
    ck_assert_int_eq(manip_scene_checks_links(w.scene, link5, frame_of(&w, "link6")), 0);
    ck_assert_int_eq(manip_scene_checks_links(w.scene, link5, link7), 1);
    manip_distance_report report = nearest_at(&w, upright);
    ck_assert_double_eq_tol(report.distance, 0.08, 1e-9);
    ck_assert(report.frame == link7 && report.other_frame == link5 && report.other_obstacle == -1);
    assert_ok(manip_scene_allow_links(w.scene, link7, link5, 1));
    ck_assert_int_eq(manip_scene_checks_links(w.scene, link5, link7), 0);
    ck_assert_double_eq_tol(nearest_at(&w, upright).distance, 0.11, 1e-9);
    free_world(&w);
}
END_TEST

/* The balls at a wrist overlap however it turns. */
START_TEST(links_that_always_overlap_are_not_checked) {
#define BALL "<collision><geometry><sphere radius='0.1'/></geometry></collision>"
    world w = adopt_world(parse_robot(
        "<robot name='r'><link name='a'>" BALL "</link><link name='b'/><link name='c'>" BALL
        "</link><joint name='1' type='continuous'><parent link='a'/><child link='b'/></joint>"
        "<joint name='2' type='continuous'><parent link='b'/><child link='c'/></joint></robot>",
        MANIP_BASE_FIXED));
    ck_assert_int_eq(manip_scene_checks_links(w.scene, 0, 2), 0);
    ck_assert(isinf(nearest_at(&w, upright).distance));
    assert_ok(manip_scene_allow_links(w.scene, 0, 2, 0));
    ck_assert_double_eq_tol(nearest_at(&w, upright).distance, -0.2, 1e-9);
    free_world(&w);
}
END_TEST

START_TEST(a_held_obstacle_moves_with_its_frame) {
    world w = arm_world(MANIP_BASE_FIXED);
    const int32_t tool = frame_of(&w, "tool");
    int32_t ball = -1, wall = -1;
    double pose[16], hand[16];
    assert_ok(manip_scene_add_sphere(w.scene, AT(0, 0, 1.28), 0.05, &ball, NULL));
    ck_assert_double_eq_tol(nearest_at(&w, upright).distance, -0.01, 1e-9);
    assert_ok(manip_scene_allow_obstacle(w.scene, ball, frame_of(&w, "link7"), 1));
    ck_assert_double_eq_tol(nearest_at(&w, upright).distance, 0.06, 1e-9);
    assert_ok(manip_scene_allow_obstacle(w.scene, ball, frame_of(&w, "link7"), 0));
    assert_ok(manip_scene_attach(w.scene, ball, tool, w.state));
    assert_ok(manip_scene_get_pose(w.scene, ball, pose));
    assert_close(pose, AT(0, 0, 0.04), 16, 1e-12);

    assert_ok(manip_scene_add_box(w.scene, AT(0, 0, 1.45), XYZ(1, 1, 0.2), &wall, NULL));
    const manip_distance_report report = nearest_at(&w, upright);
    ck_assert(report.frame == tool && report.obstacle == ball && report.other_obstacle == wall);
    assert_close(report.point, XYZ(0, 0, 1.33), 3, 1e-9);
    assert_close(report.other_point, XYZ(0, 0, 1.35), 3, 1e-9);

    nearest_at(&w, ready);
    assert_ok(manip_scene_attach(w.scene, ball, MANIP_WORLD, w.state));
    assert_ok(manip_scene_get_pose(w.scene, ball, pose));
    assert_ok(manip_frame_pose(w.state, tool, hand));
    ck_assert_double_eq_tol(pose[11], hand[11] + 0.04 * hand[10], 1e-12);
    assert_ok(manip_scene_remove(w.scene, ball, NULL));
    ck_assert_int_eq(manip_scene_get_pose(w.scene, ball, pose), MANIP_ERROR_ARGUMENT);
    assert_ok(manip_scene_add_plane(w.scene, NULL, &wall, NULL));
    ck_assert_int_eq(wall, ball);
    ck_assert_int_eq(manip_scene_attach(w.scene, wall, tool, NULL), MANIP_ERROR_UNSUPPORTED);
    free_world(&w);
}
END_TEST

START_TEST(a_cloud_is_its_balls) {
    enum { POINTS = 700 };
    static double points[3 * POINTS];
    world cloud = arm_world(MANIP_BASE_FIXED), balls = arm_world(MANIP_BASE_FIXED);
    random_seed(1);
    random_fill(points, COUNT(points), 0.5);
    points[4] = NAN;
    assert_ok(manip_scene_add_cloud(cloud.scene, AT(0.8, 0, 0.5), points, POINTS, 0.01, NULL, 0,
                                    NULL, NULL));
    for (const double *x = points; x < points + COUNT(points); x += 3)
        if (!isnan(x[1]))
            assert_ok(manip_scene_add_sphere(balls.scene, AT(x[0] + 0.8, x[1], x[2] + 0.5), 0.01,
                                             NULL, NULL));
    for (int k = 0; k < 200; k++) {
        double q[7];
        draw_q(&cloud, k, q);
        const double expected = nearest_at(&balls, q).distance;
        const double found = nearest_at(&cloud, q).distance;
        EXPECT(expected < -0.01 ? found <= -0.01 : fabs(found - expected) < 1e-7);
    }
    free_world(&cloud);
    free_world(&balls);
}
END_TEST

START_TEST(a_cloud_loses_the_robots_own_points) {
    world w = arm_world(MANIP_BASE_FIXED);
    const double points[] = {0, 0, 0.5, 0.1, 0, 0.05, 0.12, 0, 0.05};
    nearest_at(&w, upright);
    assert_ok(manip_scene_add_cloud(w.scene, NULL, points, 3, 0.01, w.state, 0.02, NULL, NULL));
    ck_assert_double_eq_tol(nearest_at(&w, upright).distance, 0.03, 1e-7);
    manip_error error;
    ck_assert_int_eq(
        manip_scene_add_cloud(w.scene, NULL, points, 3000001, 0, NULL, 0, NULL, &error),
        MANIP_ERROR_CAPACITY);
    assert_says(error, "limit of 3000000");
    free_world(&w);
}
END_TEST

START_TEST(queries_are_real_time_safe) {
    world w = cluttered_world(0);
    const int32_t last = OBSTACLE_KINDS, tool = frame_of(&w, "tool");
    int failures = 0;
    intercept_start();
    for (int k = 0; k < 200; k++) {
        double q[7], gradients[7 * 8];
        int32_t count = 0;
        failures +=
            manip_configuration_random(w.model, (uint64_t)k, q) < 0 ||
            manip_state_set(w.state, q, NULL) < 0 ||
            manip_scene_set_pose(w.scene, 5, AT(0.002 * k, 0, 0.5), q) < 0 ||
            manip_scene_attach(w.scene, last, k % 2 ? tool : MANIP_WORLD, w.state) < 0 ||
            manip_scene_check(w.scene, q, 1, 0, &count) < 0 ||
            manip_scene_distances(w.scene, w.state, 1, 8, NULL, NULL, NULL, gradients, &count) < 0;
    }
    assert_real_time(intercept_stop());
    ck_assert_int_eq(failures, 0);
    free_world(&w);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_batch_agrees_with_the_distances, 0, ISA_COUNT);
    tcase_add_loop_test(tests, a_gradient_is_the_rate_of_its_distance, 0, 6);
    tcase_add_test(tests, neighbours_are_not_checked);
    tcase_add_test(tests, links_that_always_overlap_are_not_checked);
    tcase_add_test(tests, a_held_obstacle_moves_with_its_frame);
    tcase_add_test(tests, a_cloud_is_its_balls);
    tcase_add_test(tests, a_cloud_loses_the_robots_own_points);
    tcase_add_test(tests, queries_are_real_time_safe);
}
