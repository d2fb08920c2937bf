/* The three laws in closed loop: error dynamics, friction, and mobile and floating bases. */
#include "controller/closed_loop.h"

/* From rest 2 mm and 2 mrad away, against the closed form of each axis's own gains. */
START_TEST(the_error_obeys_its_equation) {
    rig r;
    double target[16];
    double turn[16];
    double start[6];
    rig_load(&r, &arm7, nth_base(_i / 3));
    r.options.law = nth_law(_i);
    r.options.period = 1e-4;
    if (_i == 5)
        rig_drive(&r, MANIP_DRIVE_TORQUE, MANIP_DRIVE_TORQUE);
    rig_start(&r);
    manip_task_options task = task_on(r.tool, 63);
    for (int i = 0; i < 6; i++) {
        task.stiffness[i] = 100 + 20 * i;
        task.damping[i] = 4 + i;
        task.rate_gain[i] = 3 + i;
    }
    rig_add(&r, &task);
    rig_offset(&r, r.tool, 0.002, -0.002, 0.002, target);
    assert_ok(manip_pose_exp((double[]){0, 0, 0, 0.002, 0.002, -0.002}, turn));
    assert_ok(manip_pose_compose(target, turn, target));
    assert_ok(manip_controller_set_target(r.controller, 0, target, NULL, NULL));
    rig_tick(&r);
    assert_ok(manip_controller_task_error(r.controller, 0, start));
    rig_run(&r, 0.3 - 1e-4);
    double pose[16];
    double error[6];
    rig_offset(&r, r.tool, 0, 0, 0, pose);
    assert_ok(manip_pose_error(pose, target, error));
    for (int i = 0; i < 6; i++) {
        double decay = task.damping[i] / 2;
        double w = sqrt(task.stiffness[i] - decay * decay);
        double fraction = exp(-0.3 * decay) * (cos(0.3 * w) + decay / w * sin(0.3 * w));
        if (r.options.law == MANIP_LAW_RATE)
            fraction = exp(-0.3 * task.rate_gain[i]);
        ck_assert_double_eq_tol(error[i], fraction * start[i], 4e-6);
    }
    ck_assert_int_eq(r.flags, 0);
    rig_free(&r);
}
END_TEST

/* Ten minutes at 100 Hz behind a lagging base: the last lap is the second's, joint for joint. */
START_TEST(ten_minutes_do_not_drift) {
    rig r;
    double early[MAX_SIZE];
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.options.law = nth_law(_i);
    r.options.period = 0.01;
    rig_start(&r);
    rig_lag_base(&r, 0.05, 1);
    rig_add_tool(&r, 63);
    circle c = rig_circle(&r, 1, 20);
    double first = rig_follow(&r, &c, 20, 40 - 1e-3);
    memcpy(early, r.q, sizeof early);
    double last = rig_follow(&r, &c, 580, 600 - 1e-3);
    assert_figure("mean error in the last lap, m", last,
                  nth_law(_i) == MANIP_LAW_RATE ? 1e-3 : 1e-4);
    ck_assert_double_eq_tol(last, first, 1e-3 * first);
    assert_close(r.q, early, r.nv, 1e-6);
    ck_assert_int_eq(r.flags, 0);
    rig_free(&r);
}
END_TEST

static double error_with_lag(int32_t law, int32_t axes, double believed) {
    rig r;
    const double lags[MAX_SIZE] = {believed, believed, believed};
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.q[2] = 1;
    rig_set(&r);
    r.options.law = law;
    r.options.lags = lags;
    r.options.command_steps = 5;
    r.options.base_axes = axes;
    rig_start(&r);
    rig_lag_base(&r, 0.05, 5);
    rig_add_tool(&r, 63);
    circle c = rig_circle(&r, 0.5, 5);
    double error = rig_follow(&r, &c, 2, 5);
    rig_free(&r);
    return error;
}

START_TEST(a_known_lag_is_compensated) {
    double plain = error_with_lag(nth_law(_i), _i / 3, 0);
    assert_figure("error with the lag known, over without",
                  error_with_lag(nth_law(_i), _i / 3, 0.05) / plain, 0.25);
    assert_figure("and with it 30 % short", error_with_lag(nth_law(_i), _i / 3, 0.035) / plain,
                  0.5);
}
END_TEST

/* The commands along the base's own axes, from a start that is turned by `yaw` and `far` away. */
static void run_from(int32_t law, bool wheels, double yaw, double far, double *command) {
    rig r;
    double target[16];
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.q[0] = r.q[1] = far;
    r.q[2] = yaw;
    rig_set(&r);
    r.options.law = law;
    r.options.base_axes = MANIP_IN_FRAME;
    r.options.wheel_radius = r.options.wheel_track = wheels ? 0.3 : 0;
    rig_start(&r);
    for (int32_t i = 0; i < 2; i++)
        assert_ok(manip_controller_set_limit(r.controller, MANIP_LIMIT_VELOCITY, i, 0.05));
    rig_add_tool(&r, 63);
    rig_offset(&r, r.tool, 0.05 * cos(yaw + 1), 0.05 * sin(yaw + 1), 0, target);
    assert_ok(manip_controller_set_target(r.controller, 0, target, NULL, NULL));
    rig_run(&r, 0.3);
    ck_assert(r.flags & MANIP_LIMITED);
    memcpy(command, r.command, sizeof r.command);
    rig_free(&r);
}

START_TEST(a_yawed_base_far_away_changes_nothing) {
    double near[MAX_SIZE];
    double far[MAX_SIZE];
    run_from(nth_law(_i), _i / 3, 0, 0, near);
    run_from(nth_law(_i), _i / 3, 2.5, 1e4, far);
    assert_close(far, near, 10, 1e-7);
}
END_TEST

START_TEST(a_yaw_that_wraps_changes_nothing) {
    rig r;
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.options.law = nth_law(_i);
    rig_start(&r);
    rig_add_tool(&r, 63);
    rig_tick(&r);
    r.q[2] -= 2 * M_PI;
    rig_set(&r);
    rig_run(&r, 0.1);
    ck_assert_double_le(norm(r.v, r.nv), 1e-9);
    rig_free(&r);
}
END_TEST

/* The paper's gains diverge within 3 to 11 s here. */
START_TEST(a_lasting_push_settles) {
    rig r;
    manip_controller_report report = {.size = sizeof report};
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.options.law = _i == 2 ? MANIP_LAW_OPSPACE : MANIP_LAW_ACCELERATION;
    r.options.weight = _i == 1 ? MANIP_WEIGHT_CONSISTENT : MANIP_WEIGHT_DEFAULT;
    r.options.period = 0.002;
    rig_start(&r);
    rig_lag_base(&r, 0.05, 1);
    rig_add_tool(&r, 63);
    rig_push_tool(&r, (double[6]){6, -8, 0});
    rig_run(&r, 12);
    assert_ok(manip_controller_describe(r.controller, &report));
    ck_assert_double_le(norm(r.v, r.nv), 1e-6);
    ck_assert_double_gt(report.smallest_singular_value, 0.1);
    rig_free(&r);
}
END_TEST

static double error_with_friction(double compensation) {
    manip_builder *builder = NULL;
    manip_model *model = NULL;
    rig r;
    assert_ok(manip_builder_load(ARM7, &builder, NULL));
    for (char joint[] = "joint1"; joint[5] <= '4'; joint[5]++) {
        assert_ok(manip_builder_set_friction(builder, joint, 0.5, 2, 0.1, NULL));
        assert_ok(manip_builder_set_efficiency(builder, joint, 0.9, 0.85, NULL));
    }
    assert_ok(manip_builder_compile(builder, NULL, &model, NULL));
    manip_builder_free(builder);
    rig_adopt(&r, model, "tool");
    memcpy(r.q, arm7.posture, sizeof r.q);
    rig_set(&r);
    r.plant.friction = 1;
    r.options.friction_compensation = compensation;
    r.options.friction_smoothing = r.plant.friction_smoothing = 0.02;
    rig_start(&r);
    rig_add_tool(&r, 63);
    circle c = rig_circle(&r, 0.08, 2);
    double error = rig_follow(&r, &c, 2, 4);
    rig_free(&r);
    return error;
}

START_TEST(friction_is_compensated) {
    assert_figure("error with friction compensated, over without",
                  error_with_friction(1) / error_with_friction(0), 0.1);
}
END_TEST

/* The arm on a satellite, whose base has the given drive. */
static void load_satellite(rig *r, int32_t law, int32_t base_drive) {
    manip_builder *builder = NULL;
    manip_model *model = NULL;
    manip_model_options options = {.size = 2 * sizeof(int32_t), .base = MANIP_BASE_FLOATING};
    assert_ok(manip_builder_load(ARM7, &builder, NULL));
    assert_ok(manip_builder_set_inertia(builder, "mount", 100, NULL,
                                        (double[]){12, 0, 0, 0, 10, 0, 0, 0, 14}, NULL));
    assert_ok(manip_builder_set_gravity(builder, (double[3]){0}, NULL));
    assert_ok(manip_builder_compile(builder, &options, &model, NULL));
    manip_builder_free(builder);
    rig_adopt(r, model, "tool");
    memcpy(r->q + 3, (double[]){0.5, -0.1, 0.5, 0.7}, 4 * sizeof(double));
    memcpy(r->q + 7, arm7.posture, 7 * sizeof(double));
    memcpy(r->v, (double[]){0.004, 0, -0.003, 0.002, 0.003, 0}, 6 * sizeof(double));
    rig_set(r);
    r->options.law = law;
    rig_drive(r, base_drive, law == MANIP_LAW_RATE ? MANIP_DRIVE_VELOCITY : MANIP_DRIVE_TORQUE);
    rig_start(r);
}

START_TEST(a_free_floating_robot_with_momentum_tracks) {
    rig r;
    double before[6];
    double after[6];
    load_satellite(&r, nth_law(_i), MANIP_DRIVE_PASSIVE);
    rig_add_tool(&r, 63);
    circle c = rig_circle(&r, 0.05, 4);
    assert_ok(manip_momentum(r.state, MANIP_ABOUT_CENTER_OF_MASS, before));
    assert_figure("mean error, m", rig_follow(&r, &c, 1, 4),
                  nth_law(_i) == MANIP_LAW_RATE ? 2e-5 : 1e-6);
    assert_ok(manip_momentum(r.state, MANIP_ABOUT_CENTER_OF_MASS, after));
    assert_close(after, before, 6, 1e-9);
    ck_assert_double_eq(norm(r.command, 6), 0);
    rig_free(&r);
}
END_TEST

/* The tool goes further than the arm reaches, so the base must follow; it also holds its attitude.
 */
START_TEST(a_driven_floating_base_follows_and_has_its_own_task) {
    rig r;
    double attitude[16];
    load_satellite(&r, nth_law(_i), _i == 1 || _i == 3 ? MANIP_DRIVE_VELOCITY : MANIP_DRIVE_TORQUE);
    rig_add_tool(&r, 63);
    manip_task_options base = task_on(manip_model_find_frame(r.model, "mount"), 56);
    base.priority = 1;
    rig_add(&r, &base);
    rig_offset(&r, base.frame, 0, 0, 0, attitude);
    circle c = rig_circle(&r, 1, 12);
    assert_figure("mean error, m", rig_follow(&r, &c, 1, 5), 1e-4);
    ck_assert_double_le(rig_miss(&r, base.frame, attitude, 3), 1e-6);
    ck_assert_int_eq(r.flags, 0);
    assert_close(r.q + 7, arm7.posture, 7, 0.01);
    rig_free(&r);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_error_obeys_its_equation, 0, 6);
    tcase_add_loop_test(tests, ten_minutes_do_not_drift, 0, 3);
    tcase_add_loop_test(tests, a_known_lag_is_compensated, 0, 6);
    tcase_add_loop_test(tests, a_yawed_base_far_away_changes_nothing, 0, 6);
    tcase_add_loop_test(tests, a_yaw_that_wraps_changes_nothing, 0, 3);
    tcase_add_loop_test(tests, a_lasting_push_settles, 0, 3);
    tcase_add_test(tests, friction_is_compensated);
    tcase_add_loop_test(tests, a_free_floating_robot_with_momentum_tracks, 0, 3);
    tcase_add_loop_test(tests, a_driven_floating_base_follows_and_has_its_own_task, 0, 4);
}
