/* An impedance on servos: a virtual mass, spring and damper that the measured wrench drives. */
#include "controller/real_robot.h"

static const double none[6] = {0};

static manip_task_options admittance_on(const rig *r, double stiffness) {
    manip_task_options task = task_on(r->tool, MANIP_AXES_ALL);
    task.impedance = 1;
    for (int i = 0; i < 6; i++)
        task.stiffness[i] = stiffness;
    return task;
}

/* Each law, by velocity and then by position. */
static rig *start_arm(real_robot *robot, int32_t base, int index) {
    rig *r = real_load(robot, base, index < 3 ? MANIP_DRIVE_VELOCITY : MANIP_DRIVE_POSITION);
    r->options.law = nth_law(index % 3);
    real_start(robot);
    return r;
}

static void press(real_robot *robot, const double *wrench, double seconds) {
    assert_ok(manip_controller_set_wrench(robot->rig.controller, 0, none, wrench));
    real_run(robot, seconds);
}

/* v = (f − dead band) / D · (1 − exp(−D t / m)) */
START_TEST(a_force_drives_the_mass_and_the_damper) {
    real_robot robot;
    rig *r = start_arm(&robot, MANIP_BASE_FIXED, _i);
    double twist[6];
    manip_task_options task = admittance_on(r, 0);
    task.virtual_mass[1] = 6;
    task.dead_band[0] = 2;
    rig_add(r, &task);
    for (int i = 0; i < 4; i++) {
        press(&robot, (double[6]){0, 5}, 0.1);
        assert_ok(manip_frame_twist(r->state, r->tool, MANIP_IN_WORLD, twist));
        ck_assert_double_eq_tol(twist[1], 3.0 / 60 * (1 - exp(-10 * r->time)), 3e-4);
    }
    real_free(&robot);
}
END_TEST

START_TEST(the_spring_holds_a_wrench_and_comes_back) {
    real_robot robot;
    rig *r = start_arm(&robot, MANIP_BASE_FIXED, _i);
    double start[16];
    manip_task_options task = admittance_on(r, 500);
    rig_add(r, &task);
    rig_offset(r, r->tool, 0, 0, 0, start);
    press(&robot, (double[6]){0, 6.75, -9, 10.1}, 2);
    ck_assert_double_eq_tol(rig_miss(r, r->tool, start, 0), 0.02, 1e-6);
    ck_assert_double_eq_tol(rig_miss(r, r->tool, start, 3), 0.02, 1e-6);
    press(&robot, none, 2);
    ck_assert_double_le(rig_miss(r, r->tool, start, 0), 1e-6);
    real_free(&robot);
}
END_TEST

START_TEST(a_bias_within_the_dead_band_moves_nothing) {
    real_robot robot;
    rig *r = start_arm(&robot, MANIP_BASE_FIXED, _i);
    manip_task_options task = admittance_on(r, 0);
    rig_add(r, &task);
    press(&robot, (double[6]){0.5, 0.5, 0.5, 0.05, 0.05, 0.05}, 1);
    assert_close(r->q, arm7.posture, r->nv, 1e-12);
    real_free(&robot);
}
END_TEST

START_TEST(max_speed_bounds_the_guiding) {
    real_robot robot;
    rig *r = start_arm(&robot, MANIP_BASE_FIXED, _i);
    double twist[6];
    manip_task_options task = admittance_on(r, 0);
    task.max_speed[0] = 0.25;
    rig_add(r, &task);
    press(&robot, (double[6]){0, 80, 60}, 0.2);
    assert_ok(manip_frame_twist(r->state, r->tool, MANIP_IN_WORLD, twist));
    assert_close(twist, ((double[3]){0, 0.2, 0.15}), 3, 1e-3);
    real_free(&robot);
}
END_TEST

START_TEST(a_base_follows_the_guided_tool) {
    real_robot robot;
    rig *r = start_arm(&robot, MANIP_BASE_PLANAR, _i);
    manip_task_options task = admittance_on(r, 0);
    rig_add(r, &task);
    press(&robot, (double[6]){0, 13.25}, 5);
    press(&robot, none, 3);
    ck_assert_double_eq_tol(r->q[1], 1, 0.01);
    assert_close(r->q + 3, arm7.posture, 7, 0.01);
    real_free(&robot);
}
END_TEST

/* A grip of ten times the stiffness that the default damper bears behind 41 ms, jerked by 5 mm. */
START_TEST(a_swing_against_a_stiff_grip_dies_down) {
    real_robot robot;
    rig *r = real_load(&robot, MANIP_BASE_FIXED, MANIP_DRIVE_POSITION);
    double hand[16];
    double furthest = 0;
    r->options.law = nth_law(_i);
    r->options.period = 0.008;
    real_delay(&robot, 0, r->nv, 0.016, 0.025);
    real_make_controller(&robot);
    rig_limit(r, MANIP_LIMIT_ACCELERATION, 0, r->nv, 10);
    rig_limit(r, MANIP_LIMIT_JERK, 0, r->nv, 500);
    real_make_plant(&robot);
    manip_task_options task = admittance_on(r, 0);
    rig_add(r, &task);
    rig_offset(r, r->tool, 0, 0.005, 0, hand);
    while (r->time < 20) {
        double pose[16];
        double wrench[6] = {0};
        must(manip_frame_pose(r->state, r->tool, pose));
        for (ptrdiff_t i = 0; i < 3; i++)
            wrench[i] = 20000 * (hand[4 * i + 3] - pose[4 * i + 3]);
        must(manip_controller_set_wrench(r->controller, 0, none, wrench));
        real_tick(&robot);
        furthest = r->time > 4 ? fmax(furthest, rig_miss(r, r->tool, hand, 0)) : 0;
    }
    assert_figure("the swing after 4 s, m", furthest, 5e-4);
    real_free(&robot);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_force_drives_the_mass_and_the_damper, 0, 6);
    tcase_add_loop_test(tests, the_spring_holds_a_wrench_and_comes_back, 0, 6);
    tcase_add_loop_test(tests, a_bias_within_the_dead_band_moves_nothing, 0, 6);
    tcase_add_loop_test(tests, max_speed_bounds_the_guiding, 0, 6);
    tcase_add_loop_test(tests, a_base_follows_the_guided_tool, 0, 3);
    tcase_add_loop_test(tests, a_swing_against_a_stiff_grip_dies_down, 0, 2);
}
