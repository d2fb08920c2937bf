/* The controller's contract: bad input, failures, resets, allocation. */
#include "controller/closed_loop.h"
#include "support/intercept.h"

static void assert_refused(rig *r, manip_status expected, const char *word) {
    manip_error error = {""};
    manip_controller *controller = NULL;
    ck_assert_int_eq(manip_controller_create(r->model, &r->options, &controller, &error), expected);
    ck_assert_msg(strstr(error.message, word), "'%s' lacks '%s'", error.message, word);
    ck_assert_ptr_null(controller);
    assert_ok(manip_controller_options_init(&r->options, sizeof r->options));
}

START_TEST(bad_options_are_named) {
    rig r;
    double values[100] = {0};
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    r.options.period = NAN;
    assert_refused(&r, MANIP_ERROR_NOT_FINITE, "period");
    r.options.period = 0;
    assert_refused(&r, MANIP_ERROR_ARGUMENT, "period");
    r.options.law = 3;
    assert_refused(&r, MANIP_ERROR_ARGUMENT, "law");
    r.options.size = 0;
    assert_refused(&r, MANIP_ERROR_ARGUMENT, "size");
    r.options.law = MANIP_LAW_RATE;
    rig_drive(&r, MANIP_DRIVE_VELOCITY, MANIP_DRIVE_TORQUE);
    assert_refused(&r, MANIP_ERROR_ARGUMENT, "joint1");
    rig_drive(&r, MANIP_DRIVE_VELOCITY, 7);
    assert_refused(&r, MANIP_ERROR_ARGUMENT, "drives");
    r.options.resolve = MANIP_RESOLVE_TRANSPOSE;
    assert_refused(&r, MANIP_ERROR_ARGUMENT, "resolve");
    r.options.wheel_radius = 0.1;
    assert_refused(&r, MANIP_ERROR_ARGUMENT, "wheel_track");
    r.options.lags = (double[10]){0, 0, 0, 0, 0.1};
    assert_refused(&r, MANIP_ERROR_ARGUMENT, "joint2");
    const int32_t with_values[] = {MANIP_WEIGHT_DIAGONAL, MANIP_WEIGHT_MATRIX,
                                   MANIP_WEIGHT_INVERSE_MATRIX};
    for (int i = 0; i < COUNT(with_values); i++) {
        r.options.weight = with_values[i];
        assert_refused(&r, MANIP_ERROR_ARGUMENT, "weight_values");
        r.options.weight = with_values[i];
        r.options.weight_values = values;
        assert_refused(&r, MANIP_ERROR_ARGUMENT, "weight_values");
    }
    ck_assert_int_eq(manip_controller_create(NULL, NULL, &r.controller, NULL),
                     MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_controller_create(r.model, NULL, NULL, NULL), MANIP_ERROR_ARGUMENT);
    rig_free(&r);
}
END_TEST

static void load_text(rig *r, const char *text) {
    manip_model *model = NULL;
    ck_assert_int_ge(manip_model_parse(text, (int64_t)strlen(text), NULL, &model, NULL), 0);
    rig_adopt(r, model, "a");
}

START_TEST(a_model_without_inertias_takes_velocities_only) {
    rig r;
    load_text(&r,
              "<robot name='r'><link name='a'/><link name='b'/><joint name='j' type='continuous'>"
              "<parent link='a'/><child link='b'/></joint></robot>");
    assert_refused(&r, MANIP_ERROR_NO_INERTIA, "inertia");
    r.options.law = nth_law(_i);
    rig_drive(&r, 0, MANIP_DRIVE_VELOCITY);
    assert_ok(manip_controller_create(r.model, &r.options, &r.controller, NULL));
    assert_ok(manip_controller_set_posture(r.controller, (double[]){1}, NULL, NULL));
    assert_ok(manip_controller_step(r.controller, r.state, r.command));
    ck_assert_double_eq_tol(r.command[0], nth_law(_i) == MANIP_LAW_ACCELERATION ? 50 * 1e-3 : 5,
                            1e-12);
    rig_free(&r);
}
END_TEST

START_TEST(a_model_without_coordinates_steps) {
    rig r;
    manip_controller_report report = {.size = sizeof report};
    load_text(&r, "<robot name='r'><link name='a'/></robot>");
    r.options.law = nth_law(_i);
    assert_ok(manip_controller_create(r.model, &r.options, &r.controller, NULL));
    rig_add_tool(&r, 63);
    must(manip_controller_step(r.controller, r.state, r.command));
    assert_ok(manip_controller_describe(r.controller, &report));
    ck_assert(report.rows == 6 && report.rank == 0);
    rig_free(&r);
}
END_TEST

static void assert_task_refused(rig *r, manip_task_options *task, const char *word) {
    manip_error error = {""};
    int32_t index = 77;
    ck_assert_int_lt(manip_controller_add_task(r->controller, task, &index, &error), 0);
    ck_assert_msg(strstr(error.message, word), "'%s' lacks '%s'", error.message, word);
    ck_assert_int_eq(index, 77);
    *task = task_on(r->tool, 63);
}

START_TEST(bad_tasks_are_named) {
    rig r;
    rig_load(&r, &arm7, MANIP_BASE_FLOATING);
    r.options.law = MANIP_LAW_RATE;
    rig_start(&r);
    manip_task_options task = task_on(manip_model_find_frame(r.model, "none"), 63);
    assert_task_refused(&r, &task, "frame");
    task.reference = manip_model_find_frame(r.model, "none");
    assert_task_refused(&r, &task, "reference");
    task.axes = 0;
    assert_task_refused(&r, &task, "axes");
    task.axes = 64;
    assert_task_refused(&r, &task, "axes");
    task.priority = -1;
    assert_task_refused(&r, &task, "priority");
    task.stiffness[5] = INFINITY;
    assert_task_refused(&r, &task, "stiffness");
    task.impedance = 1;
    task.kind = MANIP_TASK_POINTING;
    assert_task_refused(&r, &task, "impedance");
    task.virtual_mass[1] = 0;
    assert_task_refused(&r, &task, "virtual_mass");
    task.dead_band[1] = -1;
    assert_task_refused(&r, &task, "dead_band");
    task.kind = MANIP_TASK_ROWS;
    assert_task_refused(&r, &task, "count");
    task.kind = MANIP_TASK_JOINTS;
    task.coordinates = (int32_t[]){3};
    task.count = 1;
    assert_task_refused(&r, &task, "coordinates");
    task.kind = MANIP_TASK_POINTING;
    task.direction[2] = 0;
    assert_task_refused(&r, &task, "direction");
    ck_assert_int_eq(rig_add(&r, &task), 0);
    rig_free(&r);
}
END_TEST

/* Everything that the controller can do, at once. It asserts nothing, for the allocation tests. */
static manip_status add_everything(manip_controller *controller, int32_t tool, bool torques) {
    manip_task_options task;
    manip_shape_options shape;
    manip_status status = manip_task_options_init(&task, sizeof task);
    const int32_t kinds[] = {MANIP_TASK_FRAME, MANIP_TASK_POINTING, MANIP_TASK_CENTER_OF_MASS,
                             MANIP_TASK_JOINTS, MANIP_TASK_ROWS};
    for (int32_t i = 0; status >= 0 && i < COUNT(kinds); i++) {
        const int32_t kind = kinds[i];
        task.kind = kind;
        task.frame = kind == MANIP_TASK_FRAME ? tool : 3;
        task.axes = kind == MANIP_TASK_FRAME ? 31 : 1;
        task.force_axes = kind == MANIP_TASK_FRAME ? 4 : 0;
        task.impedance = torques && kind == MANIP_TASK_FRAME;
        task.stiffness[3] = task.stiffness[4] = 20;
        task.priority = i;
        task.count = 2;
        status = manip_controller_add_task(controller, &task, NULL, NULL);
    }
    manip_shape_options_init(&shape, sizeof shape);
    shape.end[2] = shape.repulsion = 0.05;
    for (int32_t i = 0; status >= 0 && i < 2; i++) {
        shape.frame = i ? tool : 1;
        status = manip_controller_add_shape(controller, &shape, NULL, NULL);
    }
    return status < 0 ? status : manip_controller_keep_apart(controller, 0, 1, 0.1, NULL);
}

static void start_everything(rig *r, int32_t law) {
    static const double lags[MAX_SIZE] = {0.05, 0.05, 0.05};
    rig_load(r, &arm7, MANIP_BASE_PLANAR);
    r->options.law = law;
    r->options.lags = lags;
    r->options.command_steps = 3;
    r->options.friction_compensation = 1;
    r->options.base_axes = MANIP_IN_FRAME;
    rig_start(r);
    rig_lag_base(r, 0.05, 3);
    assert_ok(add_everything(r->controller, r->tool, law != MANIP_LAW_RATE));
}

static manip_status feed(rig *r) {
    const double rows[20] = {[0] = 1, [11] = 1};
    const double obstacle[7] = {0.3, 0, 0.2, 0.3, 0.2, 0.2, 0.05};
    const double error[2] = {0.1 - r->q[0], -r->q[1]};
    return manip_controller_set_rows(r->controller, 4, rows, error, NULL, NULL) |
           manip_controller_set_obstacles(r->controller, obstacle, NULL, 1) |
           manip_controller_set_wrench(r->controller, 0, (double[6]){0, 0, 0.2},
                                       (double[6]){0, 0, 0.1});
}

#define assert_argument(call) ck_assert_int_eq(call, MANIP_ERROR_ARGUMENT)
#define assert_not_finite(call) ck_assert_int_eq(call, MANIP_ERROR_NOT_FINITE)

static void misuse_settings(manip_controller *c) {
    const double pose[16] = {1, 0, 0, 9, 0, 1, 0, 9, 0, 0, 1, 9, 0, 0, 0, 1};
    const double fine[MAX_SIZE] = {1, 1, 1, 1, 1, 1};
    const double nan[MAX_SIZE] = {1, NAN};
    manip_objective_options objectives = default_objectives();
    assert_not_finite(manip_controller_set_target(c, 0, pose, fine, nan));
    assert_argument(manip_controller_set_target(c, 0, fine, NULL, NULL));
    assert_argument(manip_controller_set_target(c, 0, NULL, NULL, NULL));
    assert_argument(manip_controller_set_target(c, 3, pose, NULL, NULL));
    assert_argument(manip_controller_set_target(c, 5, pose, NULL, NULL));
    assert_not_finite(manip_controller_set_joint_target(c, 3, fine, nan, NULL));
    assert_argument(manip_controller_set_joint_target(c, 0, fine, NULL, NULL));
    assert_not_finite(manip_controller_set_rows(c, 4, fine, nan, NULL, NULL));
    assert_not_finite(manip_controller_set_wrench(c, 0, fine, nan));
    assert_not_finite(manip_controller_set_gains(c, 0, fine, NULL, nan));
    assert_argument(manip_controller_set_gains(c, 0, fine, (double[6]){-1}, NULL));
    assert_argument(manip_controller_set_axes(c, 2, 56, 0));
    assert_argument(manip_controller_enable_task(c, -1, 0));
    assert_not_finite(manip_controller_set_posture(c, fine, nan, NULL));
    assert_not_finite(manip_controller_set_null_velocity(c, fine, nan));
    assert_argument(manip_controller_set_limit(c, MANIP_LIMIT_LOWER, 4, 3));
    assert_argument(manip_controller_set_limit(c, MANIP_LIMIT_UPPER, 0, 3));
    assert_argument(manip_controller_set_limit(c, MANIP_LIMIT_EFFORT, 4, 0));
    assert_argument(manip_controller_set_limit(c, 8, 4, 1));
    assert_not_finite(manip_controller_set_limit(c, MANIP_LIMIT_VELOCITY, 4, NAN));
    assert_not_finite(manip_controller_set_obstacles(c, fine, nan, 1));
    ck_assert_int_eq(manip_controller_set_obstacles(c, fine, NULL, 17), MANIP_ERROR_CAPACITY);
    assert_argument(manip_controller_keep_apart(c, 0, 2, 0.1, NULL));
    assert_argument(manip_controller_add_shape(c, NULL, NULL, NULL));
    objectives.task = 2;
    assert_argument(manip_controller_set_objectives(c, &objectives));
}

/* One failure comes from the state, and one from deep in the step. */
static void fail_to_step(rig *r, const rig *other) {
    double command[MAX_SIZE] = {0};
    double huge[MAX_SIZE];
    for (int i = 0; i < MAX_SIZE; i++)
        huge[i] = 1e15;
    assert_argument(manip_controller_step(r->controller, r->state, NULL));
    ck_assert_int_eq(manip_controller_step(r->controller, other->state, command),
                     MANIP_ERROR_OTHER_MODEL);
    assert_not_finite(manip_state_set(r->state, (double[MAX_SIZE]){NAN}, NULL));
    ck_assert_int_eq(manip_controller_step(r->controller, r->state, command),
                     MANIP_ERROR_STATE_NOT_SET);
    double torque = 0;
    assert_ok(manip_controller_get_limit(r->controller, MANIP_LIMIT_EFFORT, 4, &torque));
    assert_ok(manip_controller_set_limit(r->controller, MANIP_LIMIT_EFFORT, 4, INFINITY));
    assert_ok(manip_state_set(r->state, (double[MAX_SIZE]){1, 1, 1, 1, 1, 1, 1}, huge));
    if (r->options.law != MANIP_LAW_RATE)
        assert_not_finite(manip_controller_step(r->controller, r->state, command));
    assert_ok(manip_controller_set_limit(r->controller, MANIP_LIMIT_EFFORT, 4, torque));
    ck_assert_double_eq(norm(command, MAX_SIZE), 0);
    rig_set(r);
}

START_TEST(failed_calls_change_nothing) {
    rig clean;
    rig misused;
    start_everything(&clean, nth_law(_i));
    start_everything(&misused, nth_law(_i));
    for (int tick = 0; tick < 20; tick++) {
        assert_ok(feed(&clean));
        assert_ok(feed(&misused));
        misuse_settings(misused.controller);
        fail_to_step(&misused, &clean);
        ck_assert_int_eq(rig_tick(&misused), rig_tick(&clean));
        assert_close(misused.command, clean.command, clean.nv, 0);
    }
    rig_free(&clean);
    rig_free(&misused);
}
END_TEST

START_TEST(a_reset_is_a_fresh_start) {
    rig fresh;
    rig used;
    double pose[16];
    start_everything(&fresh, nth_law(_i));
    start_everything(&used, nth_law(_i));
    assert_ok(feed(&used));
    rig_offset(&used, used.tool, 0.1, 0, 0, pose);
    assert_ok(manip_controller_set_target(used.controller, 0, pose, pose, NULL));
    assert_ok(manip_controller_set_posture(used.controller, used.q, pose, NULL));
    assert_ok(manip_controller_set_null_velocity(used.controller, pose, NULL));
    rig_run(&used, 0.1);
    assert_ok(manip_controller_set_obstacles(used.controller, NULL, NULL, 0));
    assert_ok(manip_controller_reset(used.controller));
    ck_assert_int_eq(manip_controller_motion(used.controller, pose), MANIP_ERROR_STATE_NOT_SET);
    assert_ok(manip_state_set(fresh.state, used.q, used.v));
    assert_ok(manip_simulator_reset(used.simulator));
    for (int tick = 0; tick < 20; tick++) {
        ck_assert_int_eq(rig_tick(&used), rig_tick(&fresh));
        assert_close(used.command, fresh.command, used.nv, 0);
    }
    rig_free(&fresh);
    rig_free(&used);
}
END_TEST

START_TEST(a_task_without_a_target_holds_where_it_comes_on) {
    rig r;
    double pose[16];
    rig_load(&r, &arm7, MANIP_BASE_FIXED);
    rig_start(&r);
    rig_add_tool(&r, 63);
    rig_tick(&r);
    assert_ok(manip_controller_enable_task(r.controller, 0, 0));
    assert_ok(manip_controller_set_posture(r.controller, (double[]){1, 0.4, 0, 1.3, 0, 1, 0}, NULL,
                                           NULL));
    rig_run(&r, 0.3);
    rig_offset(&r, r.tool, 0, 0, 0, pose);
    assert_ok(manip_controller_enable_task(r.controller, 0, 1));
    rig_run(&r, 2);
    ck_assert_double_gt(fabs(pose[7]), 0.1);
    ck_assert_double_le(rig_miss(&r, r.tool, pose, 0), 1e-7);
    rig_free(&r);
}
END_TEST

START_TEST(huge_inputs_give_a_finite_command_or_a_failure) {
    rig r;
    int bad = 0;
    start_everything(&r, nth_law(_i));
    random_seed(5);
    for (int trial = 0; trial < 300; trial++) {
        double pose[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
        double twist[6];
        random_fill(r.q, r.nv, pow(10, random_between(-1, trial % 2 ? 15 : 1)));
        random_fill(r.v, r.nv, pow(10, random_between(-1, trial % 3 ? 1 : 15)));
        random_fill(twist, 6, pow(10, random_between(-1, 15)));
        pose[3] = twist[0];
        must(manip_state_set(r.state, r.q, r.v));
        must(manip_controller_set_target(r.controller, trial % 3, pose, twist, twist));
        must(manip_controller_set_gains(r.controller, trial % 4, (double[6]){fabs(twist[1])}, NULL,
                                        NULL));
        manip_controller_step(r.controller, r.state, r.command);
        bad += !isfinite(norm(r.command, r.nv));
    }
    ck_assert_int_eq(bad, 0);
    rig_free(&r);
}
END_TEST

/* From the straight, singular arm. Runs with every feature on are slow, and so shorter. */
START_TEST(ticks_neither_allocate_nor_lock) {
    rig r;
    bool everything = _i >= 3;
    if (everything) {
        start_everything(&r, nth_law(_i));
    } else {
        rig_load(&r, &arm7, MANIP_BASE_PLANAR);
        r.options.law = nth_law(_i);
        rig_start(&r);
        rig_add_tool(&r, 63);
    }
    circle c = rig_circle(&r, 1, 5);
    manip_controller_report report = {.size = sizeof report};
    assert_ok(manip_state_set(r.state, (double[MAX_SIZE]){0}, NULL));
    int failures = 0;
    intercept_start();
    for (int tick = 0; tick < (everything ? 500 : 10000); tick++) {
        double pose[16];
        double twist[6];
        double acceleration[6];
        circle_at(&c, tick * 1e-3, pose, twist, acceleration);
        failures += everything && feed(&r) < 0;
        failures += tick % 400 == 399 && manip_controller_reset(r.controller) < 0;
        failures += manip_controller_set_target(r.controller, 0, pose, twist, acceleration) < 0;
        manip_status status = manip_controller_step(r.controller, r.state, r.command);
        failures += status < 0 || manip_simulator_step(r.simulator, r.state, r.command) < 0;
        failures += tick % 50 == 0 && manip_controller_describe(r.controller, &report) < 0;
        r.flags |= status;
    }
    assert_real_time(intercept_stop());
    ck_assert_int_eq(failures, 0);
    ck_assert((r.flags & MANIP_DAMPED) && (r.flags & MANIP_LIMITED));
    rig_free(&r);
}
END_TEST

/* A controller that an allocation failed on still steps. */
static manip_status set_up(void *user) {
    rig *r = user;
    manip_controller *controller = NULL;
    manip_status status = manip_controller_create(r->model, &r->options, &controller, NULL);
    if (status < 0)
        return status;
    status = add_everything(controller, r->tool, true);
    manip_status stepped = manip_controller_step(controller, r->state, r->command);
    manip_controller_free(controller);
    return stepped < 0 ? stepped : status;
}

START_TEST(set_up_survives_every_failed_allocation) {
    rig r;
    manip_constraint_set *set = NULL;
    rig_load(&r, &arm7, MANIP_BASE_PLANAR);
    assert_ok(manip_constraint_set_create(r.model, NULL, &set, NULL));
    r.options.constraints = set;
    ck_assert_int_gt(fail_each_allocation(set_up, &r), 20);
    manip_constraint_set_free(set);
    rig_free(&r);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, bad_options_are_named);
    tcase_add_loop_test(tests, a_model_without_inertias_takes_velocities_only, 0, 3);
    tcase_add_loop_test(tests, a_model_without_coordinates_steps, 0, 3);
    tcase_add_test(tests, bad_tasks_are_named);
    tcase_add_loop_test(tests, failed_calls_change_nothing, 0, 3);
    tcase_add_loop_test(tests, a_reset_is_a_fresh_start, 0, 3);
    tcase_add_test(tests, a_task_without_a_target_holds_where_it_comes_on);
    tcase_add_loop_test(tests, huge_inputs_give_a_finite_command_or_a_failure, 0, 3);
    tcase_add_loop_test(tests, ticks_neither_allocate_nor_lock, 0, 6);
    tcase_add_test(tests, set_up_survives_every_failed_allocation);
}
