/* The limits on jerk and on the efforts' rate. */
#include "controller/real_robot.h"

static const struct {
    int32_t law, drive, limit;
    double value;
} cases[] = {
    {MANIP_LAW_ACCELERATION, MANIP_DRIVE_TORQUE, MANIP_LIMIT_EFFORT_RATE, 1000},
    {MANIP_LAW_ACCELERATION, MANIP_DRIVE_TORQUE, MANIP_LIMIT_EFFORT_RATE, 50},
    {MANIP_LAW_OPSPACE, MANIP_DRIVE_TORQUE, MANIP_LIMIT_EFFORT_RATE, 300},
    {MANIP_LAW_ACCELERATION, MANIP_DRIVE_POSITION, MANIP_LIMIT_JERK, 500},
    {MANIP_LAW_ACCELERATION, MANIP_DRIVE_VELOCITY, MANIP_LIMIT_JERK, 20},
    {MANIP_LAW_RATE, MANIP_DRIVE_POSITION, MANIP_LIMIT_JERK, 20},
    {MANIP_LAW_OPSPACE, MANIP_DRIVE_VELOCITY, MANIP_LIMIT_JERK, 500},
};

static rig *start_case(real_robot *robot, int index) {
    rig *r = real_load(robot, MANIP_BASE_FIXED, cases[index].drive);
    r->options.law = cases[index].law;
    r->options.period = 0.002;
    real_make_controller(robot);
    rig_limit(r, cases[index].limit, 0, r->nv, cases[index].value);
    if (cases[index].drive != MANIP_DRIVE_TORQUE)
        rig_limit(r, MANIP_LIMIT_ACCELERATION, 0, r->nv, 10);
    real_make_plant(robot);
    return r;
}

START_TEST(a_jump_uses_the_rates_and_does_not_overshoot) {
    real_robot robot;
    rig *r = start_case(&robot, _i);
    double target[16];
    double pose[16];
    uint32_t active[MAX_SIZE];
    uint32_t reported = 0;
    double overshoot = 0;
    rig_add_tool(r, MANIP_AXES_ALL);
    rig_send_tool(r, 0, 0.3, 0, target);
    while (r->time < 4) {
        real_tick(&robot);
        must(manip_controller_active_limits(r->controller, active));
        for (int32_t i = 0; i < r->nv; i++)
            reported |= active[i];
        must(manip_frame_pose(r->state, r->tool, pose));
        overshoot = fmax(overshoot, pose[7] - target[7]);
    }
    ck_assert_double_le(real_worst_ratio(&robot), 1);
    ck_assert_double_ge(real_worst_ratio(&robot), 0.999);
    ck_assert(reported >> cases[_i].limit & 1);
    assert_figure("overshoot, m", overshoot, 1e-3);
    ck_assert_double_le(rig_miss(r, r->tool, target, 0), 1e-5);
    real_free(&robot);
}
END_TEST

START_TEST(braking_allows_for_its_own_rise) {
    real_robot robot;
    rig *r = start_case(&robot, _i);
    double target[MAX_SIZE];
    double furthest = 0;
    double fastest = 0;
    rig_limit(r, MANIP_LIMIT_UPPER, 0, 1, 1.5);
    rig_limit(r, MANIP_LIMIT_VELOCITY, 0, 1, 1);
    memcpy(target, r->q, sizeof target);
    rig_add_joints(r, 0);
    while (r->time < 4) { /* a moving target, so that the approach cannot see the limit coming */
        target[0] = 2 * r->time;
        must(manip_controller_set_joint_target(r->controller, 0, target, (double[7]){2}, NULL));
        real_tick(&robot);
        furthest = fmax(furthest, r->q[0]);
        fastest = fmax(fastest, r->v[0]);
    }
    ck_assert_double_le(real_worst_ratio(&robot), 1);
    ck_assert_double_eq_tol(furthest, 1.5, 1e-4);
    ck_assert_double_le(fastest, 1);
    ck_assert_double_ge(fastest, 0.98);
    real_free(&robot);
}
END_TEST

START_TEST(a_lower_priority_leaves_the_tool_alone) {
    real_robot robot;
    rig *r = start_case(&robot, _i);
    double start[16];
    double largest = 0;
    rig_offset(r, r->tool, 0, 0, 0, start);
    rig_add_tool(r, MANIP_AXES_POSITION);
    const double posture[] = {0.8, 0.2, -1, 1.8, 1, 0.5, 1};
    must(manip_controller_set_joint_target(r->controller, rig_add_joints(r, 1), posture, NULL,
                                           NULL));
    while (r->time < 3) {
        real_tick(&robot);
        largest = fmax(largest, rig_miss(r, r->tool, start, 0));
    }
    ck_assert_double_ge(r->q[6], 0.9);
    assert_figure("the tool's motion, m", largest, 1e-3);
    real_free(&robot);
}
END_TEST

/* Its accelerations would take the jerk 0.1 s to build, but they change slowly. */
START_TEST(a_smooth_target_is_tracked_as_without_the_limit) {
    real_robot robot;
    rig *r = start_case(&robot, 4);
    circle c = rig_circle(r, 0.08, 2.2);
    rig_add_tool(r, MANIP_AXES_ALL);
    ck_assert_double_le(real_follow(&robot, &c, 0, 5), 2e-5);
    ck_assert_int_eq(r->flags, 0);
    real_free(&robot);
}
END_TEST

/* The spring's 12 N m would take the rate 0.1 s, but it only holds the load. */
START_TEST(an_impedance_keeps_its_stiffness) {
    real_robot robot;
    rig *r = start_case(&robot, 0);
    double start[16];
    rig_limit(r, MANIP_LIMIT_EFFORT_RATE, 0, r->nv, 120);
    manip_task_options task = task_on(r->tool, MANIP_AXES_POSITION);
    task.impedance = 1;
    rig_add(r, &task);
    rig_offset(r, r->tool, 0, 0, 0, start);
    while (r->time < 6) {
        rig_push_tool(r, (double[6]){0, 0, -fmin(10 * r->time, 20)});
        real_tick(&robot);
    }
    ck_assert_double_eq_tol(rig_miss(r, r->tool, start, 0), 20.0 / 900, 1e-4);
    real_free(&robot);
}
END_TEST

/* Without being told, it starts from the robot's weight, or from zero if the robot adds that. */
START_TEST(the_first_torque_starts_from_the_applied_one) {
    rig r;
    double before[MAX_SIZE] = {0};
    double target[16];
    double largest = 0;
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    r.options.omit_gravity = _i % 2;
    rig_start(&r);
    rig_limit(&r, MANIP_LIMIT_EFFORT_RATE, 0, r.nv, 1000);
    rig_add_tool(&r, MANIP_AXES_ALL);
    rig_send_tool(&r, 0.2, 0.1, 0, target);
    if (_i == 0)
        assert_ok(manip_gravity_forces(r.state, before));
    if (_i >= 2) {
        random_fill(before, r.nv, 3);
        assert_ok(manip_controller_set_applied(r.controller, before, NULL, NULL));
    }
    ck_assert(must(manip_controller_step(r.controller, r.state, r.command)) & MANIP_LIMITED);
    for (int32_t i = 0; i < r.nv; i++)
        largest = fmax(largest, fabs(r.command[i] - before[i]));
    ck_assert_double_le(largest, 1);
    ck_assert_double_ge(largest, 0.999);
    rig_free(&r);
}
END_TEST

START_TEST(a_files_rates_are_the_defaults) {
    const char *text = "<robot name='r' version='1.2'><link name='a'/><link name='b'/>"
                       "<joint name='j' type='revolute'><parent link='a'/><child link='b'/>"
                       "<limit lower='-1' upper='1' effort='1' velocity='1' acceleration='5' "
                       "deceleration='4' jerk='60'/></joint></robot>";
    manip_model_options options;
    manip_model *model = NULL;
    rig r;
    double acceleration = 0;
    double jerk = 0;
    assert_ok(manip_model_options_init(&options, sizeof options));
    options.command_limits = _i;
    assert_ok(manip_model_parse(text, (int64_t)strlen(text), &options, &model, NULL));
    rig_adopt(&r, model, "b");
    r.options.law = MANIP_LAW_RATE;
    rig_start(&r);
    assert_ok(manip_controller_get_limit(r.controller, MANIP_LIMIT_ACCELERATION, 0, &acceleration));
    assert_ok(manip_controller_get_limit(r.controller, MANIP_LIMIT_JERK, 0, &jerk));
    ck_assert(acceleration == (_i ? 4 : INFINITY) && jerk == (_i ? 60 : INFINITY));
    rig_free(&r);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_jump_uses_the_rates_and_does_not_overshoot, 0, COUNT(cases));
    tcase_add_loop_test(tests, braking_allows_for_its_own_rise, 0, COUNT(cases));
    tcase_add_loop_test(tests, a_lower_priority_leaves_the_tool_alone, 0, COUNT(cases));
    tcase_add_test(tests, a_smooth_target_is_tracked_as_without_the_limit);
    tcase_add_test(tests, an_impedance_keeps_its_stiffness);
    tcase_add_loop_test(tests, the_first_torque_starts_from_the_applied_one, 0, 4);
    tcase_add_loop_test(tests, a_files_rates_are_the_defaults, 0, 2);
}
