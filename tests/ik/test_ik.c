#include "support/intercept.h"
#include "support/reaching.h"

#include <string.h>

#define JOINT(name, type, parent, origin, limit)                                                   \
    "<link name='" name "'/><joint name='" name "' type='" type "'><parent link='" parent "'/>"    \
    "<child link='" name "'/><origin xyz='" origin "'/><axis xyz='0 0 1'/>" limit "</joint>"
#define WITHIN(angle) "<limit lower='-" angle "' upper='" angle "' effort='1' velocity='1'/>"
#define ROBOT(joints) "<robot name='r'><link name='base'/>" joints "</robot>"

/* Two links of 1 m in the plane, and a flag on a joint of its own. It has no inertias. */
static const char planar_arm[] = ROBOT(JOINT("upper", "continuous", "base", "0 0 0", "") JOINT(
    "lower", "revolute", "upper", "1 0 0", WITHIN("2")) JOINT("tool", "fixed", "lower", "1 0 0", "")
                                           JOINT("flag", "revolute", "base", "0 0 1", WITHIN("1")));

static const double tool_down[7] = {0, 0.5, 0, 1.4, 0, 1.24, 0};

static struct {
    manip_model *model;
    manip_state *state;
    manip_ik *ik;
    manip_ik_options options;
    manip_ik_task_options task;
    manip_ik_report report;
    double q[MAX_COORDINATES], target[16], pose[16], error[6];
} t;

static void tear_down(void) {
    manip_ik_free(t.ik);
    manip_state_free(t.state);
    manip_model_free(t.model);
    memset(&t, 0, sizeof t);
}

static manip_model *parse(const char *text) {
    manip_model *model = NULL;
    ck_assert_int_ge(manip_model_parse(text, (int64_t)strlen(text), NULL, &model, NULL), 0);
    return model;
}

static void use(manip_model *model) {
    t.model = model;
    assert_ok(manip_state_create(model, NULL, &t.state, NULL));
    assert_ok(manip_ik_options_init(&t.options, sizeof t.options));
    t.task = frame_task(model, "tool");
    t.report.size = sizeof t.report;
}

/* Solves with a fresh solver for t.target, and finds the pose and the error of the result. */
static manip_status solve(const double *start) {
    manip_ik_free(t.ik);
    t.ik = make_ik(t.model, &t.options, &t.task, 1);
    assert_ok(manip_ik_set_target(t.ik, 0, t.target));
    intercept_start();
    manip_status status = manip_ik_solve(t.ik, start, t.q, &t.report);
    assert_real_time(intercept_stop());
    ck_assert_int_ge(status, 0);
    ck_assert_int_le(t.report.iterations, t.options.iterations);
    ck_assert((status & MANIP_OUTSIDE_LIMIT) || within_limits(t.model, t.q, 0));
    ck_assert(task_pose(t.state, &t.task, t.q, t.pose));
    assert_ok(manip_pose_error(t.pose, t.target, t.error));
    return status;
}

static void aim_at(double x, double y, double z) {
    assert_ok(manip_pose_from_rpy((double[]){x, y, z}, NULL, t.target));
}

START_TEST(reachable_poses_are_solved_on_every_base) {
    use_isa(_i);
    use(load_robot(ARM7, _i));
    ck_assert_int_eq(count_solved(t.model, &t.task, 1, 1000), 1000);
}

START_TEST(two_frames_and_a_relative_one_are_solved) {
    use(load_robot(ARM7, MANIP_BASE_PLANAR));
    manip_ik_task_options tasks[2] = {frame_task(t.model, "link3"), t.task};
    tasks[1].reference = _i ? tasks[0].frame : -1;
    ck_assert_int_eq(count_solved(t.model, tasks, 2, 200), 200);
}

START_TEST(two_links_agree_with_the_law_of_cosines) {
    use(parse(planar_arm));
    t.task.axes = 3;
    t.options.position_tolerance = 1e-13;
    aim_at(1.2, 0.5, 7);
    assert_ok(solve((double[]){0, 1, 0.25}));
    double elbow = acos((1.69 - 2) / 2);
    assert_close(t.q, ((double[]){atan2(0.5, 1.2) - elbow / 2, elbow, 0.25}), 3, 1e-12);
    ck_assert_int_eq(t.report.restarts, 0);
}

START_TEST(out_of_reach_gives_the_nearest_miss) {
    const double distances[] = {2.001, 3, 100, 1e6};
    use(parse(planar_arm));
    t.task.axes = 7;
    aim_at(-0.6 * distances[_i], 0.8 * distances[_i], 0);
    ck_assert_int_eq(solve((double[]){0, 1, 0.25}), MANIP_UNREACHED);
    ck_assert_double_eq_tol(length3(t.error), distances[_i] - 2, 1e-6 + 1e-10 * distances[_i]);
    ck_assert_double_eq_tol(t.report.position_error, length3(t.error), 1e-9);
    ck_assert_int_eq(t.report.worst_task, 0);
    ck_assert_double_eq(t.q[2], 0.25);
}

START_TEST(a_limit_holds_the_nearest_miss_back) {
    use(parse(planar_arm));
    t.task.axes = 7;
    aim_at(0.5, 0, 0);
    ck_assert_int_eq(solve(NULL), MANIP_UNREACHED | MANIP_LIMITED);
    ck_assert_double_eq(fabs(t.q[1]), 2);
    ck_assert_double_eq_tol(length3(t.error), 2 * cos(1) - 0.5, 1e-9);
}

START_TEST(weights_choose_between_position_and_rotation) {
    use(parse(planar_arm));
    assert_ok(manip_pose_from_rpy((double[]){1.5, 0, 0}, (double[]){0, 0, 1.5}, t.target));
    *(_i ? &t.task.position_weight : &t.task.rotation_weight) = 1000;
    ck_assert(solve(NULL) & MANIP_UNREACHED);
    ck_assert_double_lt(length3(_i ? t.error : t.error + 3), 1e-4);
    ck_assert_double_gt(length3(_i ? t.error + 3 : t.error), 0.1);
}

/* Stretched toward the far side, the arm has no slope to follow. */
START_TEST(restarts_leave_a_saddle_and_depend_on_the_seed) {
    use(parse(planar_arm));
    t.task.axes = 3;
    aim_at(1.5, 0, 0);
    const double start[3] = {8 * M_PI, 0, 0.25};
    bool sides[2] = {false, false};
    for (t.options.seed = 0; t.options.seed < 10; t.options.seed++) {
        double again[3];
        assert_ok(solve(start));
        assert_ok(manip_ik_solve(t.ik, start, again, NULL));
        assert_close(again, t.q, 3, 0);
        ck_assert_double_le(fabs(t.q[0] - start[0]), M_PI);
        ck_assert_double_eq(t.q[2], 0.25);
        sides[t.q[1] > 0] = true;
    }
    ck_assert(sides[0] && sides[1]);
    t.options.restarts = 0;
    ck_assert_int_eq(solve((double[]){0, 0, 0}), MANIP_UNREACHED);
    ck_assert_int_eq(t.report.restarts, 0);
}

/* Each target is the pose of a configuration within 0.1 rad of the start. */
START_TEST(a_nearby_solution_is_not_left_for_a_distant_one) {
    use(load_robot(ARM7, MANIP_BASE_FIXED));
    t.ik = make_ik(t.model, &t.options, &t.task, 1);
    for (uint64_t seed = 0; seed < 20000; seed += 2) {
        double start[7], near[7];
        assert_ok(manip_configuration_random(t.model, seed, start));
        assert_ok(manip_configuration_random(t.model, seed + 1, near));
        for (int i = 0; i < 7; i++)
            near[i] = start[i] + fmin(fmax(near[i] - start[i], -0.1), 0.1);
        ck_assert(task_pose(t.state, &t.task, near, t.target));
        assert_ok(manip_ik_set_target(t.ik, 0, t.target));
        assert_ok(manip_ik_solve(t.ik, start, t.q, &t.report));
        ck_assert_int_eq(t.report.restarts, 0);
        for (int i = 0; i < 7; i++)
            ck_assert_double_eq_tol(t.q[i], start[i], 1);
    }
}

/* The lower link follows at half the angle, so the pose repeats only after two turns. */
START_TEST(a_geared_joint_keeps_its_whole_turns) {
    use(parse(ROBOT(JOINT("upper", "continuous", "base", "0 0 0", "") JOINT(
        "lower", "continuous", "upper", "1 0 0", "<mimic joint='upper' multiplier='0.5'/>")
                        JOINT("tool", "fixed", "lower", "1 0 0", ""))));
    ck_assert(task_pose(t.state, &t.task, (double[]){1}, t.target));
    assert_ok(solve((double[]){1 + 2 * M_PI}));
    ck_assert_double_le(length3(t.error), 1e-6);
}

START_TEST(any_budget_is_kept_and_never_makes_it_worse) {
    use(load_robot(ARM7, MANIP_BASE_FIXED));
    t.task.axes = 7;
    aim_at(3, 1, 0);
    t.options.iterations = 1;
    solve(tool_down);
    assert_close(t.q, tool_down, 7, 0);
    double at_start = length3(t.error);
    for (t.options.iterations = 2; t.options.iterations < 60; t.options.iterations++) {
        ck_assert(solve(tool_down) & MANIP_UNREACHED);
        ck_assert_double_le(length3(t.error), at_start);
    }
}

/* The target is tilted a little and spun by 175° about the free axis, which must cost nothing. */
START_TEST(a_free_axis_may_stand_at_any_angle) {
    use(load_robot(ARM7, MANIP_BASE_FIXED));
    double start[16], turn[16];
    ck_assert(task_pose(t.state, &t.task, tool_down, start));
    assert_ok(manip_pose_from_rpy(NULL, (double[]){0.1, 0, 175 * M_PI / 180}, turn));
    assert_ok(manip_pose_compose(start, turn, t.target));
    t.task.axes = 31;
    t.task.in = _i;
    assert_ok(solve(tool_down));
    ck_assert_int_le(t.report.iterations, 8);
    assert_close(t.q, tool_down, 7, 0.15);
    ck_assert_double_le(length3(t.error), 1e-6);
    for (int i = 0; i < 3; i++) {
        int entry = _i == MANIP_IN_FRAME ? 4 * i + 2 : 8 + i;
        ck_assert_double_eq_tol(t.pose[entry], t.target[entry], 1e-6);
    }
}

START_TEST(every_choice_of_axes_is_met) {
    use(load_robot(ARM7, MANIP_BASE_FIXED));
    t.task.in = _i;
    for (t.task.axes = 1; t.task.axes < 64; t.task.axes++) {
        assert_ok(manip_configuration_random(t.model, t.task.axes, t.q));
        ck_assert(task_pose(t.state, &t.task, t.q, t.target));
        assert_ok(solve(tool_down));
        for (int i = 0; i < 6; i++) {
            const double *e = t.error + i / 3 * 3, *axis = t.target + i % 3;
            double along = _i == MANIP_IN_WORLD ? t.error[i]
                                                : e[0] * axis[0] + e[1] * axis[4] + e[2] * axis[8];
            ck_assert(!(t.task.axes >> i & 1) || fabs(along) < 2e-6);
        }
    }
}

START_TEST(a_mobile_base_travels_ten_kilometres) {
    use(load_robot(ARM7, _i ? MANIP_BASE_FLOATING : MANIP_BASE_PLANAR));
    assert_ok(manip_pose_from_rpy((double[]){8000, -6000, 0.5}, (double[]){3, 0, 1}, t.target));
    assert_ok(solve(NULL));
    ck_assert_double_le(length3(t.error), 1e-6);
    ck_assert_int_le(t.report.iterations, 200);
}

START_TEST(held_coordinates_stay_even_outside_their_limits) {
    use(load_robot(ARM7, MANIP_BASE_FIXED));
    const int32_t held[7] = {0, 0, 1};
    t.options.held = held;
    for (uint64_t seed = 0; seed < 20; seed++) {
        double start[7] = {9, -9};
        assert_ok(manip_configuration_random(t.model, seed, t.q));
        start[2] = t.q[2] = seed % 2 ? 3 : 0.5;
        ck_assert(task_pose(t.state, &t.task, t.q, t.target));
        ck_assert_int_eq(solve(start), seed % 2 ? MANIP_OUTSIDE_LIMIT : MANIP_OK);
        ck_assert_double_eq(t.q[2], start[2]);
    }
}

START_TEST(a_task_without_a_target_keeps_its_pose) {
    use(load_robot(ARM7, MANIP_BASE_PLANAR));
    manip_ik_task_options tasks[2] = {t.task, t.task};
    tasks[1].frame = manip_model_find_frame(t.model, "link1");
    tasks[1].axes = 3;
    t.ik = make_ik(t.model, NULL, tasks, 2);
    memcpy(t.q + 3, tool_down, sizeof tool_down);
    double before[16];
    ck_assert(task_pose(t.state, tasks, t.q, before));
    aim_at(0.1, 0.2, 0);
    assert_ok(manip_ik_set_target(t.ik, 0, t.target));
    assert_ok(manip_ik_set_target(t.ik, 0, NULL));
    assert_ok(manip_ik_set_target(t.ik, 1, t.target));
    assert_ok(manip_ik_solve(t.ik, t.q, t.q, NULL));
    ck_assert(task_pose(t.state, tasks, t.q, t.pose));
    assert_close(t.pose, before, 16, 2e-6);
    ck_assert(task_pose(t.state, tasks + 1, t.q, t.pose));
    ck_assert_double_eq_tol(t.pose[7], 0.2, 1e-6);
}

START_TEST(no_coordinates_no_tasks_and_huge_targets) {
    use(parse(ROBOT(JOINT("tool", "fixed", "base", "1 0 0", ""))));
    aim_at(1, 0, 0);
    assert_ok(solve(NULL));
    aim_at(2, 0, 0);
    ck_assert_int_eq(solve(NULL), MANIP_UNREACHED);
    tear_down();
    use(load_robot(ARM7, _i));
    t.ik = make_ik(t.model, NULL, NULL, 0);
    assert_ok(manip_ik_solve(t.ik, NULL, t.q, &t.report));
    ck_assert_int_eq(t.report.worst_task, -1);
    aim_at(1e15, -1e15, 1e15);
    t.options.iterations = 300;
    manip_ik *ik = make_ik(t.model, &t.options, &t.task, 1);
    assert_ok(manip_ik_set_target(ik, 0, t.target));
    ck_assert_int_ge(manip_ik_solve(ik, NULL, t.q, NULL), 0);
    ck_assert(within_limits(t.model, t.q, 0));
    assert_ok(manip_state_set(t.state, t.q, NULL));
    manip_ik_free(ik);
}

START_TEST(bad_input_changes_nothing) {
    use(load_robot(ARM7, MANIP_BASE_FLOATING));
    aim_at(1, 2, 3);
    assert_ok(solve(NULL));
    double bad[16] = {0}, q[14];
    memcpy(q, t.q, sizeof q);
    ck_assert_int_eq(manip_ik_solve(t.ik, bad, q, NULL), MANIP_ERROR_ZERO_QUATERNION);
    ck_assert_int_eq(manip_ik_set_target(t.ik, 0, bad), MANIP_ERROR_ARGUMENT);
    bad[9] = NAN;
    ck_assert_int_eq(manip_ik_solve(t.ik, bad, q, NULL), MANIP_ERROR_NOT_FINITE);
    ck_assert_int_eq(manip_ik_set_target(t.ik, 0, bad), MANIP_ERROR_NOT_FINITE);
    ck_assert_int_eq(manip_ik_set_target(t.ik, 1, t.target), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_ik_solve(t.ik, NULL, NULL, NULL), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_ik_solve(NULL, NULL, q, NULL), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_ik_solve(t.ik, NULL, q, &(manip_ik_report){0}), MANIP_ERROR_ARGUMENT);
    assert_close(q, t.q, 14, 0);
    assert_ok(manip_ik_solve(t.ik, NULL, q, NULL));
    assert_close(q, t.q, 14, 0);
}

static manip_status create_and_free(void *model) {
    manip_ik *ik = NULL;
    manip_status status = manip_ik_create(model, NULL, &ik, NULL);
    manip_ik_free(ik);
    return status;
}

#define assert_refused(call, status, word)                                                         \
    do {                                                                                           \
        ck_assert_int_eq(call, status);                                                            \
        ck_assert_ptr_nonnull(strstr(error.message, word));                                        \
    } while (0)

START_TEST(set_up_names_the_cause) {
    use(load_robot(ARM7, MANIP_BASE_FLOATING));
    ck_assert_int_gt(fail_each_allocation(create_and_free, t.model), 2);
    manip_error error;
    const int32_t held[13] = {1};
    t.options.held = held;
    assert_refused(manip_ik_create(t.model, &t.options, &t.ik, &error), MANIP_ERROR_ARGUMENT,
                   "base_y");
    t.options.rotation_tolerance = NAN;
    assert_refused(manip_ik_create(t.model, &t.options, &t.ik, &error), MANIP_ERROR_NOT_FINITE,
                   "rotation_tolerance");
    t.ik = make_ik(t.model, NULL, NULL, 0);
    assert_refused(manip_ik_add_task(t.ik, NULL, NULL, &error), MANIP_ERROR_ARGUMENT, "frame");
    for (int32_t i = 0, task = -1; i < 4; i++) {
        assert_ok(manip_ik_add_task(t.ik, &t.task, &task, &error));
        ck_assert_int_eq(task, i);
    }
    assert_refused(manip_ik_add_task(t.ik, &t.task, NULL, &error), MANIP_ERROR_CAPACITY, "tasks");
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, NULL, tear_down);
    tcase_add_loop_test(tests, reachable_poses_are_solved_on_every_base, 0, 3);
    tcase_add_loop_test(tests, two_frames_and_a_relative_one_are_solved, 0, 2);
    tcase_add_test(tests, two_links_agree_with_the_law_of_cosines);
    tcase_add_loop_test(tests, out_of_reach_gives_the_nearest_miss, 0, 4);
    tcase_add_test(tests, a_limit_holds_the_nearest_miss_back);
    tcase_add_loop_test(tests, weights_choose_between_position_and_rotation, 0, 2);
    tcase_add_test(tests, restarts_leave_a_saddle_and_depend_on_the_seed);
    tcase_add_test(tests, a_nearby_solution_is_not_left_for_a_distant_one);
    tcase_add_test(tests, a_geared_joint_keeps_its_whole_turns);
    tcase_add_test(tests, any_budget_is_kept_and_never_makes_it_worse);
    tcase_add_loop_test(tests, a_free_axis_may_stand_at_any_angle, 0, 2);
    tcase_add_loop_test(tests, every_choice_of_axes_is_met, 0, 2);
    tcase_add_loop_test(tests, a_mobile_base_travels_ten_kilometres, 0, 2);
    tcase_add_test(tests, held_coordinates_stay_even_outside_their_limits);
    tcase_add_test(tests, a_task_without_a_target_keeps_its_pose);
    tcase_add_loop_test(tests, no_coordinates_no_tasks_and_huge_targets, 0, 3);
    tcase_add_test(tests, bad_input_changes_nothing);
    tcase_add_test(tests, set_up_names_the_cause);
}
