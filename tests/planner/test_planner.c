/* Paths and their timing. Whether they are free is judged by distances at small steps. */
#include "collision/fixture.h"
#include "support/intercept.h"

enum { MAX_WAYPOINTS = 256 };

typedef struct {
    manip_status status;
    int32_t count;
    double points[MAX_WAYPOINTS * MAX_Q];
    manip_error error;
} path;

static const double left[7] = {0.9, 0.9, 0, 1.1, 0, 1, 0}, right[7] = {-0.9, 0.9, 0, 1.1, 0, 1, 0};

static manip_planner_options defaults(void) {
    manip_planner_options options;
    assert_ok(manip_planner_options_init(&options, sizeof options));
    return options;
}

static manip_planner *planner_in(const world *w, const manip_planner_options *options) {
    manip_planner *planner = NULL;
    assert_ok(manip_planner_create(w->scene, options, &planner, NULL));
    return planner;
}

static path solve(manip_planner *planner, const double *start, const double *goal) {
    path p = {0};
    p.status = manip_planner_solve(planner, start, goal, p.points, &p.count, &p.error);
    return p;
}

static const double *waypoint(const world *w, const path *p, int32_t index) {
    return p->points + (ptrdiff_t)(index < 0 ? p->count + index : index) * w->nq;
}

/* The least distance, at steps of at most 4 mrad in each coordinate. */
static double least_distance(const world *w, const double *points, int32_t count) {
    double least = INFINITY;
    for (const double *a = points; a < points + (ptrdiff_t)(count - 1) * w->nq; a += w->nq) {
        double q[MAX_Q], longest = 0;
        for (int i = 0; i < w->nq; i++)
            longest = fmax(longest, fabs(a[w->nq + i] - a[i]));
        for (int k = 0, steps = 1 + (int)(longest / 0.004); k <= steps; k++) {
            for (int i = 0; i < w->nq; i++)
                q[i] = a[i] + (a[w->nq + i] - a[i]) * k / steps;
            least = fmin(least, nearest_at(w, q).distance);
        }
    }
    return least;
}

/* Between `left` and `right`. */
static world arm_at_wall(int32_t base) {
    world w = arm_world(base);
    assert_ok(manip_scene_add_box(w.scene, AT(0.65, 0, 0.4), XYZ(0.6, 0.02, 0.8), NULL, NULL));
    return w;
}

/* A needle of 1 m sweeps past a point. No sampling would find that hit. */
START_TEST(nothing_thin_slips_through) {
    use_isa(_i);
    world w = adopt_world(parse_robot(
        "<robot name='r'><link name='a'/><link name='b'><collision><origin xyz='0.5 0 0'/>"
        "<geometry><box size='1 0 0'/></geometry></collision></link>"
        "<joint name='j' type='continuous'><parent link='a'/><child link='b'/><axis xyz='0 0 1'/>"
        "</joint></robot>",
        MANIP_BASE_FIXED));
    manip_planner *planner = planner_in(&w, NULL);
    assert_ok(manip_scene_add_sphere(w.scene, NULL, 0, NULL, NULL));
    random_seed(1);
    for (int k = 0; k < 100; k++) {
        const double angle = random_between(0.01, 1.99), radius = k % 3 ? 0.9999 : 1.0003;
        int32_t blocked = -2;
        assert_ok(manip_scene_set_pose(w.scene, 0, AT(radius * cos(angle), radius * sin(angle), 0),
                                       NULL));
        assert_ok(manip_planner_check(planner, (const double[]){-1, 0, 2}, 3, &blocked));
        ck_assert_int_eq(blocked, radius < 1 ? 1 : -1);
        const path p = solve(planner, (const double[]){0}, (const double[]){2});
        assert_ok(p.status);
        ck_assert_double_eq_tol(*waypoint(&w, &p, -1), radius < 1 ? 2 - 2 * M_PI : 2, 1e-12);
    }
    manip_planner_free(planner);
    free_world(&w);
}
END_TEST

static void draw_free(const world *w, uint64_t *seed, const double *base, double *q) {
    do {
        EXPECT(manip_configuration_random(w->model, ++*seed, q) == MANIP_OK);
        if (manip_model_base(w->model) != MANIP_BASE_FIXED)
            random_fill(q, 2 + (w->nq > w->nv), 0.3);
        if (base && w->nq > w->nv)
            memcpy(q, base, 7 * sizeof *q);
    } while (nearest_at(w, q).distance < 1e-3 && *seed % 200 != 0);
}

static void check_timing(const world *w, manip_planner *planner, const path *p, int variant) {
    manip_trajectory_options options;
    manip_trajectory *trajectory = NULL;
    manip_error error;
    double duration = 0, q[MAX_Q];
    assert_ok(manip_trajectory_options_init(&options, sizeof options));
    options.waypoints = 2 * MAX_WAYPOINTS;
    options.tolerance = variant % 2 * 0.2;
    options.intervals = w->nq == w->nv ? variant / 2 % 2 * 1000 : 0;
    assert_ok(manip_trajectory_create(w->model, &options, &trajectory, NULL));
    ck_assert_msg(manip_planner_time(planner, p->points, p->count, trajectory, NULL, &error) >= 0,
                  "%s", error.message);
    assert_ok(manip_trajectory_duration(trajectory, &duration));
    for (int k = 0; k <= 1000; k++) {
        EXPECT(manip_trajectory_sample(trajectory, duration * k / 1000, q, NULL, NULL) >= 0);
        EXPECT(nearest_at(w, q).distance > 0);
    }
    assert_close(q, waypoint(w, p, -1), w->nq, 1e-9);
    manip_trajectory_free(trajectory);
}

/* A verdict on a line is right in both directions, and a path is free. Some robots have no way. */
START_TEST(random_robots_get_free_paths) {
    int solved = 0, detours = 0, tried = 0;
    use_isa(_i);
    for (int index = 0; index < 24; index++) {
        uint64_t seed = 1000 * (uint64_t)index;
        random_seed(seed + (uint64_t)_i + 1);
        world w = index % 4 ? random_world(6, nth_base(index)) : arm_world(nth_base(index));
        for (int i = 0; i < OBSTACLE_KINDS; i++)
            add_random_obstacle(&w, i, 0.8);
        assert_ok(manip_scene_attach(w.scene, add_random_obstacle(&w, 4 + index % 2, 0.05),
                                     manip_model_frame_count(w.model) - 1, NULL));
        manip_planner_options options = defaults();
        options.iterations = 3000;
        manip_planner *planner = planner_in(&w, &options);
        double ends[2 * MAX_Q];
        int32_t blocked = -2;
        draw_free(&w, &seed, NULL, ends);
        for (int k = 0; k < 8 && blocked < 0; k++) {
            draw_free(&w, &seed, ends, ends + w.nq);
            const double straight = least_distance(&w, ends, 2);
            assert_ok(manip_planner_check(planner, ends, 2, &blocked));
            ck_assert(blocked < 0 ? straight > 0 : straight < 0.005);
        }
        const path p = solve(planner, ends, ends + w.nq);
        tried += p.status != MANIP_ERROR_INFEASIBLE;
        if (p.status >= 0) {
            solved++;
            detours += p.count > 2;
            assert_close(p.points, ends, w.nq, 0);
            ck_assert_double_gt(least_distance(&w, p.points, p.count), 0);
            check_timing(&w, planner, &p, index % 4 ? index % 2 : index / 4);
        }
        manip_planner_free(planner);
        free_world(&w);
    }
    printf("%d of %d solved, %d with a detour\n", solved, tried, detours);
    fflush(stdout);
    ck_assert(tried >= 16 && 3 * solved >= 2 * tried && detours >= 6);
}
END_TEST

START_TEST(a_path_is_seeded_and_shortened) {
    world w = arm_at_wall(MANIP_BASE_FIXED);
    manip_planner_options options = defaults();
    manip_planner_report reports[3];
    path paths[3];
    for (int i = 0; i < 3; i++) {
        options.seed = i == 2;
        options.shortcuts = i == 0 ? 0 : 200;
        manip_planner *planner = planner_in(&w, &options);
        paths[i] = solve(planner, left, right);
        assert_ok(paths[i].status);
        reports[i].size = sizeof *reports;
        assert_ok(manip_planner_describe(planner, reports + i));
        const path again = solve(planner, left, right);
        assert_close(again.points, paths[i].points, COUNT(again.points), 0);
        manip_planner_free(planner);
    }
    ck_assert(reports[0].iterations > 0 && reports[0].goal == 0);
    ck_assert_double_lt(reports[1].length, reports[0].length);
    ck_assert_double_gt(relative_error(paths[1].points, paths[2].points, 14), 1e-3);
    free_world(&w);
}
END_TEST

START_TEST(a_path_keeps_its_clearance_and_bounds) {
    world w = arm_at_wall(MANIP_BASE_FIXED);
    manip_planner_options options = defaults();
    options.clearance = options.self_clearance = 0.03;
    options.held = (const int32_t[7]){[2] = 1, [4] = 1};
    options.lower = (const double[7]){-1, -0.2, -9, -9, -9, -9, -9};
    manip_planner *planner = planner_in(&w, &options);
    path p = solve(planner, left, right);
    assert_ok(p.status);
    ck_assert_double_ge(least_distance(&w, p.points, p.count), 0.03);
    for (int i = 0; i < p.count; i++) {
        const double *q = waypoint(&w, &p, i);
        ck_assert(q[0] >= -1 && q[1] >= -0.2 && q[2] == 0 && q[4] == 0);
    }
    double near[7] = {0, 0.9, 0, 1.1, 0, 1, 0};
    while (nearest_at(&w, near).distance < 0.01)
        near[0] += 0.001;
    p = solve(planner, near, right);
    ck_assert_int_eq(p.status, MANIP_LIMITED);
    ck_assert_double_ge(least_distance(&w, p.points, p.count), 0.009);
    manip_planner_free(planner);
    free_world(&w);
}
END_TEST

/* A ball lies 1 cm from the mount, which cannot move, or from the first link. */
START_TEST(only_a_pair_that_lacks_its_clearance_keeps_less) {
    world w = arm_at_wall(MANIP_BASE_FIXED);
    manip_planner_options options = defaults();
    int32_t blocked = -2;
    options.clearance = 0.05;
    manip_planner *planner = planner_in(&w, &options);
    assert_ok(manip_scene_add_sphere(w.scene, _i ? AT(-0.085, 0, 0.2) : AT(-0.1, 0, 0), 0.01, NULL,
                                     NULL));
    const path p = solve(planner, left, right);
    ck_assert_int_eq(p.status, _i ? MANIP_LIMITED : MANIP_OK);
    ck_assert_int_eq(manip_planner_check(planner, p.points, p.count, &blocked), p.status);
    ck_assert_int_eq(blocked, -1);
    assert_ok(manip_scene_remove(w.scene, 1, NULL));
    for (int a = 0; a < manip_model_frame_count(w.model); a++)
        for (int b = 0; b < a; b++)
            assert_ok(manip_scene_allow_links(w.scene, a, b, 1));
    ck_assert_double_ge(least_distance(&w, p.points, p.count), 0.05);
    manip_planner_free(planner);
    free_world(&w);
}
END_TEST

/* The corners lie well within the trajectory's tolerance. */
START_TEST(a_differential_drive_is_timed_without_sliding) {
    world w = arm_world(MANIP_BASE_PLANAR);
    manip_planner_options options = defaults();
    manip_trajectory_options timing;
    manip_trajectory *trajectory = NULL;
    double duration = 0, q[10], v[10];
    options.differential = 1;
    manip_planner *planner = planner_in(&w, &options);
    const path p = solve(planner, (const double[10]){0}, (const double[10]){0.3, 0.1});
    assert_ok(manip_trajectory_options_init(&timing, sizeof timing));
    timing.tolerance = 0.3;
    assert_ok(manip_trajectory_create(w.model, &timing, &trajectory, NULL));
    assert_ok(manip_planner_time(planner, p.points, p.count, trajectory, NULL, NULL));
    assert_ok(manip_trajectory_duration(trajectory, &duration));
    for (int k = 0; k <= 200; k++) {
        assert_ok(manip_trajectory_sample(trajectory, duration * k / 200, q, v, NULL));
        ck_assert_double_eq_tol(v[1] * cos(q[2]), v[0] * sin(q[2]), 1e-9);
    }
    manip_trajectory_free(trajectory);
    manip_planner_free(planner);
    free_world(&w);
}
END_TEST

START_TEST(a_failure_says_why) {
    world w = arm_at_wall(MANIP_BASE_FIXED);
    manip_planner_options options = defaults();
    options.iterations = 500;
    options.held = (const int32_t[7]){0, 1, 1, 1, 1, 1, 1};
    manip_planner *planner = planner_in(&w, &options);
    const double inside[7] = {0, 0.9, 0, 1.1, 0, 1, 0}, beyond[7] = {3, 0.9, 0, 1.1, 0, 1, 0};
    path p = solve(planner, inside, right);
    ck_assert_int_eq(p.status, MANIP_ERROR_INFEASIBLE);
    assert_says(p.error, "at the start, link 'link");
    assert_says(p.error, "collides with obstacle 0");
    assert_says((p = solve(planner, left, inside)).error, "at the goal, link");
    assert_says((p = solve(planner, left, beyond)).error, "joint 'joint1' is at 3");
    p = solve(planner, left, right);
    ck_assert(p.status == MANIP_ERROR_NOT_CONVERGED && p.count == 0);
    assert_says(p.error, "budget of 500 iterations");
    manip_planner_free(planner);
    free_world(&w);
}
END_TEST

START_TEST(any_goal_will_do) {
    world w = arm_at_wall(MANIP_BASE_FIXED);
    manip_planner *planner = planner_in(&w, NULL);
    const double goals[3][7] = {{0, 0.9, 0, 1.1, 0, 1}, {-0.9, 0.9, 0, 1.1, 0, 1}, {2.8, 0.5}};
    manip_planner_report report = {.size = sizeof report};
    path p;
    for (int count = 2; count <= 3; count++) {
        assert_ok(
            manip_planner_solve_any(planner, left, goals[0], count, p.points, &p.count, NULL));
        assert_ok(manip_planner_describe(planner, &report));
        ck_assert_int_eq(report.goal, count - 1);
        assert_close(waypoint(&w, &p, -1), goals[count - 1], 7, 0);
    }
    manip_planner_free(planner);
    free_world(&w);
}
END_TEST

START_TEST(a_pose_is_reached_or_refused) {
    world w = arm_at_wall(nth_base(_i));
    manip_planner *planner = planner_in(&w, NULL);
    const int32_t tool = frame_of(&w, "tool");
    double start[MAX_Q], pose[16];
    const double target[16] = {1, 0, 0, 0.5, 0, 0, 1, -0.05, 0, -1, 0, 0.4, 0, 0, 0, 1};
    path p;
    assert_ok(manip_configuration_neutral(w.model, start));
    memcpy(start + w.nq - 7, left, sizeof left);
    assert_ok(manip_planner_solve_pose(planner, start, tool, target, 63, p.points, &p.count, NULL));
    ck_assert_double_gt(least_distance(&w, p.points, p.count), 0);
    assert_ok(manip_frame_pose(w.state, tool, pose));
    assert_close(pose, target, 16, 1e-5);
    ck_assert_int_eq(manip_planner_solve_pose(planner, start, tool, AT(0.6, 0, 0.4), 7, p.points,
                                              &p.count, &p.error),
                     MANIP_ERROR_INFEASIBLE);
    assert_says(p.error, "collides with obstacle 0");
    manip_planner_solve_pose(planner, start, tool, AT(0, 0, 2), 7, p.points, &p.count, &p.error);
    assert_says(p.error, "out of reach by 0.76 m");
    manip_planner_free(planner);
    free_world(&w);
}
END_TEST

/* The way leads round a wall that is far longer than the way's ends are apart. */
START_TEST(a_base_finds_a_way_round) {
    world w = arm_world(MANIP_BASE_PLANAR);
    assert_ok(manip_scene_add_box(w.scene, AT(1, 0, 0), XYZ(0.1, 16, 4), NULL, NULL));
    manip_planner_options options = defaults();
    options.differential = _i;
    manip_planner *planner = planner_in(&w, &options);
    const path p = solve(planner, (const double[10]){0}, (const double[10]){2, 0, 1});
    assert_ok(p.status);
    ck_assert_double_eq(waypoint(&w, &p, -1)[2], 1); /* without a needless turn */
    ck_assert_double_gt(least_distance(&w, p.points, p.count), 0);
    for (int i = 1; options.differential && i < p.count; i++) {
        const double *a = waypoint(&w, &p, i - 1), *b = waypoint(&w, &p, i);
        for (const double *end = a; end <= b; end += w.nq)
            ck_assert_double_eq_tol((b[1] - a[1]) * cos(end[2]), (b[0] - a[0]) * sin(end[2]), 1e-9);
    }
    check_timing(&w, planner, &p, 1);
    manip_planner_free(planner);
    free_world(&w);
}
END_TEST

START_TEST(a_plan_does_not_allocate) {
    world w = arm_at_wall(MANIP_BASE_FIXED);
    manip_planner *planner = planner_in(&w, NULL);
    manip_trajectory *trajectory = NULL;
    path p;
    assert_ok(manip_trajectory_create(w.model, NULL, &trajectory, NULL));
    intercept_start();
    const bool fails =
        manip_planner_solve(planner, left, right, p.points, &p.count, NULL) < 0 ||
        manip_planner_time(planner, p.points, p.count, trajectory, NULL, NULL) < 0 ||
        manip_planner_solve_pose(planner, left, frame_of(&w, "tool"), AT(0.4, -0.3, 0.5), 7,
                                 p.points, &p.count, NULL) < 0;
    assert_real_time(intercept_stop());
    ck_assert(!fails);
    manip_trajectory_free(trajectory);
    manip_planner_free(planner);
    free_world(&w);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, nothing_thin_slips_through, 0, ISA_COUNT);
    tcase_add_loop_test(tests, random_robots_get_free_paths, 0, ISA_COUNT);
    tcase_add_test(tests, a_path_is_seeded_and_shortened);
    tcase_add_test(tests, a_path_keeps_its_clearance_and_bounds);
    tcase_add_loop_test(tests, only_a_pair_that_lacks_its_clearance_keeps_less, 0, 2);
    tcase_add_test(tests, a_differential_drive_is_timed_without_sliding);
    tcase_add_test(tests, a_failure_says_why);
    tcase_add_test(tests, any_goal_will_do);
    tcase_add_loop_test(tests, a_pose_is_reached_or_refused, 0, BASE_COUNT);
    tcase_add_loop_test(tests, a_base_finds_a_way_round, 0, 2);
    tcase_add_test(tests, a_plan_does_not_allocate);
}
