/* manip_controller_move_to(): the plant's own motion, and what the controller says of it. */
#include "controller/real_robot.h"
#include "support/intercept.h"

static int32_t progress(const rig *r) {
    return manip_controller_move_progress(r->controller, 0);
}

static manip_move_options default_move(void) {
    manip_move_options options;
    assert_ok(manip_move_options_init(&options, sizeof options));
    return options;
}

/* Each law with the drives that it takes first, and then by position. */
static rig *start_arm(real_robot *robot, int32_t base, int index) {
    int32_t law = nth_law(index);
    int32_t drive = law == MANIP_LAW_RATE ? MANIP_DRIVE_VELOCITY : MANIP_DRIVE_TORQUE;
    rig *r = real_load(robot, base, index < LAW_COUNT ? drive : MANIP_DRIVE_POSITION);
    r->options.law = law;
    real_start(robot);
    return r;
}

static void move_tool(rig *r, double x, double y, double z, double *goal) {
    rig_offset(r, r->tool, x, y, z, goal);
    assert_ok(manip_controller_move_to(r->controller, 0, goal, NULL));
}

/* The tool's largest speed and acceleration. */
typedef struct {
    double speed, acceleration;
} peaks;

/* Until the move is over, or the time `end`. */
static peaks run_move(real_robot *robot, double end) {
    rig *r = &robot->rig;
    peaks found = {0};
    while (progress(r) == MANIP_MOVE_UNDER_WAY && r->time < end) {
        double before[6];
        double twist[6];
        must(manip_frame_twist(r->state, r->tool, MANIP_IN_WORLD, before));
        real_tick(robot);
        must(manip_frame_twist(r->state, r->tool, MANIP_IN_WORLD, twist));
        for (int i = 0; i < 3; i++)
            before[i] -= twist[i];
        found.speed = fmax(found.speed, norm(twist, 3));
        found.acceleration = fmax(found.acceleration, norm(before, 3) / r->options.period);
    }
    return found;
}

static void assert_gentle(peaks found) {
    ck_assert_double_le(found.speed, 0.25 * 1.01);
    ck_assert_double_le(found.acceleration, 0.5 * 1.05);
}

/* 0.3 m take d / V + V / A + A / J = 1.8 s. */
START_TEST(the_tool_goes_straight_to_its_goal) {
    real_robot robot;
    rig *r = start_arm(&robot, MANIP_BASE_FIXED, _i);
    double start[16];
    double goal[16];
    rig_add_tool(r, MANIP_AXES_ALL);
    ck_assert_int_eq(progress(r), MANIP_MOVE_NONE);
    rig_offset(r, r->tool, 0, 0, 0, start);
    move_tool(r, -0.2, 0.2, 0.1, goal);
    assert_gentle(run_move(&robot, 0.9));
    ck_assert_double_eq_tol(rig_miss(r, r->tool, start, 0), 0.15, 5e-4);
    ck_assert_double_eq_tol(rig_miss(r, r->tool, goal, 0), 0.15, 5e-4);
    assert_gentle(run_move(&robot, 5));
    ck_assert_int_eq(progress(r), MANIP_MOVE_ARRIVED);
    ck_assert_double_eq_tol(r->time, 1.825, 0.025);
    ck_assert_double_le(rig_miss(r, r->tool, goal, 0), 1e-4);
    real_free(&robot);
}
END_TEST

START_TEST(new_goals_are_taken_in_motion) {
    real_robot robot;
    rig *r = start_arm(&robot, MANIP_BASE_PLANAR, _i);
    double start[16];
    double goal[16];
    rig_add_tool(r, MANIP_AXES_ALL);
    rig_offset(r, r->tool, 0, 0, 0, start);
    random_seed((uint64_t)_i);
    for (int k = 0; k < 12; k++) {
        double offset[6];
        double turn[16];
        random_fill(offset, 6, 0.2);
        assert_ok(manip_pose_exp(offset, turn));
        assert_ok(manip_pose_compose(start, turn, goal));
        assert_ok(manip_controller_move_to(r->controller, 0, goal, NULL));
        assert_gentle(run_move(&robot, k < 11 ? r->time + random_between(0, 0.8) : 20));
    }
    ck_assert_int_eq(progress(r), MANIP_MOVE_ARRIVED);
    ck_assert_double_le(rig_miss(r, r->tool, goal, 0), 1e-4);
    ck_assert_double_le(rig_miss(r, r->tool, goal, 3), 1e-3);
    real_free(&robot);
}
END_TEST

START_TEST(it_takes_over_from_targets_and_gives_way_to_them) {
    real_robot robot;
    rig *r = start_arm(&robot, MANIP_BASE_FIXED, 0);
    double goal[16];
    rig_add_tool(r, MANIP_AXES_ALL);
    circle c = rig_circle(r, 0.1, 4);
    real_follow(&robot, &c, 0, 2.5);
    move_tool(r, 0, 0, 0.1, goal);
    assert_gentle(run_move(&robot, 3));
    rig_send_tool(r, 0, 0, 0, goal);
    ck_assert_int_eq(progress(r), MANIP_MOVE_NONE);
    real_run(&robot, 1);
    ck_assert_double_le(rig_miss(r, r->tool, goal, 0), 1e-5);
    real_free(&robot);
}
END_TEST

START_TEST(the_same_goal_in_every_tick_is_one_move_and_allocates_nothing) {
    real_robot robot;
    rig *r = start_arm(&robot, MANIP_BASE_FIXED, 0);
    double goal[16];
    rig_add_tool(r, MANIP_AXES_ALL);
    rig_offset(r, r->tool, -0.2, 0.2, 0.1, goal);
    intercept_start();
    while (progress(r) != MANIP_MOVE_ARRIVED && r->time < 3) {
        must(manip_controller_move_to(r->controller, 0, goal, NULL));
        real_tick(&robot);
    }
    assert_no_allocation(intercept_stop());
    ck_assert_double_le(r->time, 1.85);
    assert_ok(manip_controller_move_to(r->controller, 0, goal, NULL));
    ck_assert_int_eq(progress(r), MANIP_MOVE_ARRIVED);
    real_free(&robot);
}
END_TEST

START_TEST(a_goal_out_of_reach_is_reported_and_left_at_once) {
    real_robot robot;
    rig *r = start_arm(&robot, MANIP_BASE_FIXED, _i);
    double home[16];
    double goal[16];
    rig_add_tool(r, MANIP_AXES_ALL);
    rig_offset(r, r->tool, 0, 0, 0, home);
    move_tool(r, 1, 0, 0, goal);
    run_move(&robot, 20);
    ck_assert_int_eq(progress(r), MANIP_MOVE_STOPPED_SHORT);
    double way = rig_miss(r, r->tool, home, 0);
    double left = r->time;
    assert_ok(manip_controller_move_to(r->controller, 0, home, NULL));
    run_move(&robot, 40);
    ck_assert_int_eq(progress(r), MANIP_MOVE_ARRIVED);
    ck_assert_double_le(r->time - left, way / 0.25 + 1);
    real_free(&robot);
}
END_TEST

/* The joints' limits hold it back for a second. */
START_TEST(a_robot_that_fell_behind_does_not_rush) {
    real_robot robot;
    rig *r = start_arm(&robot, MANIP_BASE_FIXED, _i);
    double goal[16];
    rig_add_tool(r, MANIP_AXES_ALL);
    rig_limit(r, MANIP_LIMIT_VELOCITY, 0, r->nv, 0.01);
    move_tool(r, -0.2, 0.4, 0, goal);
    run_move(&robot, 1.5);
    rig_limit(r, MANIP_LIMIT_VELOCITY, 0, r->nv, 3);
    ck_assert_double_le(run_move(&robot, 10).speed, 2 * 0.25 * 1.05);
    ck_assert_int_eq(progress(r), MANIP_MOVE_ARRIVED);
    real_free(&robot);
}
END_TEST

START_TEST(free_axes_take_no_time) {
    real_robot robot;
    rig *r = start_arm(&robot, MANIP_BASE_FIXED, 0);
    double goal[16];
    double start[16];
    rig_add_tool(r, MANIP_AXIS_X | MANIP_AXIS_Y);
    rig_offset(r, r->tool, 0, 0, 0, start);
    assert_ok(manip_pose_from_rpy((double[]){start[3], 0.3, 9}, NULL, goal));
    assert_ok(manip_controller_move_to(r->controller, 0, goal, NULL));
    run_move(&robot, 1.85);
    ck_assert_int_eq(progress(r), MANIP_MOVE_ARRIVED);
    real_free(&robot);
}
END_TEST

START_TEST(a_task_that_comes_on_again_goes_on_from_the_robot) {
    real_robot robot;
    rig *r = start_arm(&robot, MANIP_BASE_FIXED, 0);
    double goal[16];
    rig_add_tool(r, MANIP_AXES_ALL);
    move_tool(r, -0.2, 0.2, 0.1, goal);
    run_move(&robot, 0.8);
    assert_ok(manip_controller_enable_task(r->controller, 0, 0));
    real_run(&robot, 3);
    assert_ok(manip_controller_enable_task(r->controller, 0, 1));
    assert_gentle(run_move(&robot, 10));
    ck_assert_int_eq(progress(r), MANIP_MOVE_ARRIVED);
    assert_ok(manip_controller_reset(r->controller));
    ck_assert_int_eq(progress(r), MANIP_MOVE_NONE);
    real_free(&robot);
}
END_TEST

/* Behind a delay and a lag, it is the plant that has to be there. */
START_TEST(joints_arrive_together_within_their_limits) {
    const double way[7] = {1, 0.3, -0.5, -0.4, 0, 0.2, 2};
    const double speeds[7] = {2, 2, 2, 2, 2, 2, 1.5};
    real_robot robot;
    rig *r = real_load(&robot, MANIP_BASE_FIXED, _i ? MANIP_DRIVE_POSITION : MANIP_DRIVE_TORQUE);
    real_delay(&robot, 0, r->nv, 0.004, _i ? 0.05 : 0);
    real_start(&robot);
    rig_add_joints(r, 0);
    rig_limit(r, MANIP_LIMIT_VELOCITY, 0, 1, 0.5);
    manip_move_options options = default_move();
    options.velocity_limits = speeds;
    double goal[7];
    for (int i = 0; i < 7; i++)
        goal[i] = arm7.posture[i] + way[i];
    assert_ok(manip_controller_move_to(r->controller, 0, goal, &options));
    run_move(&robot, 1.5);
    ck_assert_double_eq_tol(r->v[0], 0.9 * 0.5, 1e-3);
    for (int i = 0; i < 7; i++)
        ck_assert_double_eq_tol(r->q[i] - arm7.posture[i], r->q[0] * way[i], 1e-3);
    run_move(&robot, 10);
    ck_assert_int_eq(progress(r), MANIP_MOVE_ARRIVED);
    assert_close(r->q, goal, 7, 1e-3);

    goal[1] = 9;
    assert_ok(manip_controller_move_to(r->controller, 0, goal, NULL));
    run_move(&robot, 20);
    ck_assert_int_eq(progress(r), MANIP_MOVE_STOPPED_SHORT);
    ck_assert(!(r->flags & MANIP_OUTSIDE_LIMIT));
    real_free(&robot);
}
END_TEST

/* While it gathers speed, at full speed, and while it brakes. */
START_TEST(a_lower_speed_brakes_and_never_passes_the_goal) {
    real_robot robot;
    rig *r = start_arm(&robot, MANIP_BASE_FIXED, _i / 3);
    double start[16];
    double goal[16];
    rig_add_tool(r, MANIP_AXES_ALL);
    rig_offset(r, r->tool, 0, 0, 0, start);
    move_tool(r, 0, 0.2, 0, goal);
    run_move(&robot, 0.3 + 0.4 * (_i % 3));
    manip_move_options slow = default_move();
    slow.velocity_limits = (double[]){0.02, 0.1};
    assert_ok(manip_controller_move_to(r->controller, 0, goal, &slow));
    assert_gentle(run_move(&robot, r->time + 0.8));
    ck_assert_double_le(rig_miss(r, r->tool, start, 0), 0.2 + 1e-4);
    ck_assert_double_le(run_move(&robot, 12).speed, 0.0202);
    ck_assert_int_eq(progress(r), MANIP_MOVE_ARRIVED);
    real_free(&robot);
}
END_TEST

/* In every tick, and at 30 Hz. The move itself takes 1.4 s. */
START_TEST(a_noisy_goal_arrives) {
    real_robot robot;
    rig *r = start_arm(&robot, MANIP_BASE_FIXED, 0);
    double goal[16];
    rig_add_tool(r, MANIP_AXES_ALL);
    rig_offset(r, r->tool, 0, 0.2, 0, goal);
    for (int tick = 0; r->time < 3; tick++) {
        double noisy[16];
        memcpy(noisy, goal, sizeof goal);
        for (int i = 3; i < 12; i += 4)
            noisy[i] += random_between(-2e-4, 2e-4);
        if (tick % (_i ? 33 : 1) == 0)
            must(manip_controller_move_to(r->controller, 0, noisy, NULL));
        if (progress(r) == MANIP_MOVE_ARRIVED)
            ck_assert_double_le(rig_miss(r, r->tool, goal, 0), 1e-3);
        else
            ck_assert_double_le(r->time, 1.6);
        real_tick(&robot);
    }
    goal[3] += 0.002;
    assert_ok(manip_controller_move_to(r->controller, 0, goal, NULL));
    ck_assert_int_eq(progress(r), MANIP_MOVE_UNDER_WAY);
    real_free(&robot);
}
END_TEST

START_TEST(a_tick_without_the_task_costs_little_time) {
    real_robot robot;
    rig *r = start_arm(&robot, MANIP_BASE_FIXED, _i);
    double goal[16];
    rig_add_tool(r, MANIP_AXES_ALL);
    move_tool(r, -0.2, 0.2, 0.1, goal);
    run_move(&robot, 0.9);
    assert_ok(manip_controller_enable_task(r->controller, 0, 0));
    real_tick(&robot);
    assert_ok(manip_controller_enable_task(r->controller, 0, 1));
    while (progress(r) == MANIP_MOVE_UNDER_WAY && r->time < 5) {
        real_tick(&robot);
        ck_assert_double_le(rig_miss(r, r->tool, goal, 0), 0.155);
    }
    ck_assert_double_le(r->time, 1.85 + 0.35); /* to gather its speed anew takes 0.3 s longer */
    real_free(&robot);
}
END_TEST

START_TEST(joints_that_a_higher_task_releases_do_not_rush) {
    real_robot robot;
    rig *r = start_arm(&robot, MANIP_BASE_FIXED, _i);
    double goal[7];
    manip_task_options joints = task_on(-1, 0);
    joints.kind = MANIP_TASK_JOINTS;
    joints.priority = 1;
    rig_add_tool(r, MANIP_AXES_ALL);
    int32_t task = rig_add(r, &joints);
    for (int i = 0; i < 7; i++)
        goal[i] = r->q[i] - 0.6;
    assert_ok(manip_controller_move_to(r->controller, task, goal, NULL));
    while (r->time < 3)
        real_tick(&robot);
    assert_ok(manip_controller_enable_task(r->controller, 0, 0));
    while (r->time < 6) {
        real_tick(&robot);
        ck_assert_double_le(norm(r->v, 7), 1.02);
    }
    ck_assert_int_eq(manip_controller_move_progress(r->controller, task), MANIP_MOVE_ARRIVED);
    real_free(&robot);
}
END_TEST

START_TEST(bad_input_leaves_the_move) {
    real_robot robot;
    rig *r = start_arm(&robot, MANIP_BASE_FIXED, 0);
    manip_controller *c = r->controller;
    double goal[16];
    double other[16] = {0};
    manip_task_options pointing = task_on(r->tool, MANIP_AXES_ALL);
    pointing.kind = MANIP_TASK_POINTING;
    rig_add_tool(r, MANIP_AXES_ALL);
    assert_ok(manip_controller_enable_task(c, rig_add(r, &pointing), 0));
    move_tool(r, 0, 0.1, 0, goal);
    ck_assert_int_eq(manip_controller_move_to(c, 1, goal, NULL), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_controller_move_to(c, 2, goal, NULL), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_controller_move_to(c, 0, NULL, NULL), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_controller_move_to(c, 0, other, NULL), MANIP_ERROR_ARGUMENT);
    rig_offset(r, r->tool, 0, -0.1, 0, other);
    manip_move_options options = default_move();
    options.jerk_limits = (double[]){1, 0};
    ck_assert_int_eq(manip_controller_move_to(c, 0, other, &options), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_controller_move_progress(c, 2), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_controller_task_kind(c, 1), MANIP_TASK_POINTING);
    run_move(&robot, 5);
    ck_assert_double_le(rig_miss(r, r->tool, goal, 0), 1e-4);
    real_free(&robot);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_tool_goes_straight_to_its_goal, 0, 2 * LAW_COUNT);
    tcase_add_loop_test(tests, new_goals_are_taken_in_motion, 0, LAW_COUNT + 1);
    tcase_add_test(tests, it_takes_over_from_targets_and_gives_way_to_them);
    tcase_add_test(tests, the_same_goal_in_every_tick_is_one_move_and_allocates_nothing);
    tcase_add_loop_test(tests, a_goal_out_of_reach_is_reported_and_left_at_once, 0, 2);
    tcase_add_loop_test(tests, a_robot_that_fell_behind_does_not_rush, 0, 2);
    tcase_add_test(tests, free_axes_take_no_time);
    tcase_add_test(tests, a_task_that_comes_on_again_goes_on_from_the_robot);
    tcase_add_loop_test(tests, joints_arrive_together_within_their_limits, 0, 2);
    tcase_add_loop_test(tests, a_lower_speed_brakes_and_never_passes_the_goal, 0, 3 * LAW_COUNT);
    tcase_add_loop_test(tests, a_noisy_goal_arrives, 0, 2);
    tcase_add_loop_test(tests, a_tick_without_the_task_costs_little_time, 0, LAW_COUNT);
    tcase_add_loop_test(tests, joints_that_a_higher_task_releases_do_not_rush, 0, LAW_COUNT);
    tcase_add_test(tests, bad_input_leaves_the_move);
}
