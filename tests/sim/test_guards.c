/* Bad input, failures and allocation. */
#include "sim/rig.h"
#include "support/intercept.h"

#define assert_refused(call, status, word)                                                         \
    do {                                                                                           \
        error.message[0] = '\0';                                                                   \
        ck_assert_int_eq(call, status);                                                            \
        ck_assert_ptr_nonnull(strstr(error.message, word));                                        \
    } while (0)

static manip_error error;

static manip_status create_with(const rig *r, manip_simulator_options options) {
    manip_simulator *simulator = NULL;
    manip_status status = manip_simulator_create(r->model, &options, &simulator, &error);
    ck_assert((status < 0) == !simulator);
    manip_simulator_free(simulator);
    return status;
}

START_TEST(bad_options_are_named) {
    rig r = rig_load(BALL, MANIP_BASE_PLANAR);
    manip_simulator_options o = r.options;
    o.period = NAN;
    assert_refused(create_with(&r, o), MANIP_ERROR_NOT_FINITE, "period");
    o.period = 0;
    assert_refused(create_with(&r, o), MANIP_ERROR_ARGUMENT, "period");
    o.substeps = 0;
    assert_refused(create_with(&r, o), MANIP_ERROR_ARGUMENT, "substeps");
    o = r.options;
    o.delays = (double[]){0, 4.001, 0};
    assert_refused(create_with(&r, o), MANIP_ERROR_ARGUMENT, "delays[1]");
    o = r.options;
    o.drives = (int32_t[]){0, 7, 0};
    assert_refused(create_with(&r, o), MANIP_ERROR_ARGUMENT, "base_y");
    o.drives = (int32_t[]){0, 1, 0};
    o.base_axes = MANIP_IN_FRAME;
    assert_refused(create_with(&r, o), MANIP_ERROR_ARGUMENT, "same drive");
    o.size = 0;
    assert_refused(create_with(&r, o), MANIP_ERROR_ARGUMENT, "size");
    assert_refused(manip_simulator_create(NULL, NULL, &r.simulator, &error), MANIP_ERROR_ARGUMENT,
                   "model");
    rig_free(&r);
}

START_TEST(bad_servos_are_named) {
    rig r = rig_load(ARM7, MANIP_BASE_PLANAR);
    r.options.base_axes = MANIP_IN_FRAME;
    rig_start(&r);
    manip_simulator *s = r.simulator;
    assert_refused(manip_simulator_set_servo(s, 2, 2, NULL, &error), MANIP_ERROR_ARGUMENT,
                   "joint1");
    assert_refused(manip_simulator_set_servo(s, 1, INT32_MAX, NULL, &error), MANIP_ERROR_ARGUMENT,
                   "fit");
    assert_refused(manip_simulator_set_servo(s, 0, 1, NULL, &error), MANIP_ERROR_ARGUMENT, "same");
    manip_simulator_servo_options o = default_servo();
    o.effort_limit = 1;
    assert_refused(manip_simulator_set_servo(s, 0, 3, &o, &error), MANIP_ERROR_ARGUMENT, "effort");
    o.lag = o.bandwidth = 1;
    assert_refused(manip_simulator_set_servo(s, 0, 3, &o, &error), MANIP_ERROR_ARGUMENT, "lag");
    o.command_steps = 0;
    assert_refused(manip_simulator_set_servo(s, 0, 3, &o, &error), MANIP_ERROR_ARGUMENT, "steps");
    o.lag = INFINITY;
    assert_refused(manip_simulator_set_servo(s, 0, 3, &o, &error), MANIP_ERROR_NOT_FINITE, "lag");
    rig_free(&r);
}

START_TEST(bad_points_and_surfaces_are_named) {
    rig r = rig_load(BALL, MANIP_BASE_FLOATING);
    r.options.points = r.options.surfaces = 0;
    rig_start(&r);
    manip_simulator *s = r.simulator;
    assert_refused(manip_simulator_add_point(s, 0, NULL, 0, &error), MANIP_ERROR_CAPACITY, "room");
    assert_refused(manip_simulator_add_point(s, -1, NULL, 0, &error), MANIP_ERROR_ARGUMENT, "-1");
    assert_refused(manip_simulator_add_point(s, 0, NULL, NAN, &error), MANIP_ERROR_NOT_FINITE,
                   "radius");
    manip_surface_options o = default_surface();
    assert_refused(manip_simulator_add_surface(s, &o, &error), MANIP_ERROR_CAPACITY, "room");
    o.pose = (double[16]){2};
    assert_refused(manip_simulator_add_surface(s, &o, &error), MANIP_ERROR_ARGUMENT, "pose");
    o.shape = MANIP_SURFACE_SPHERE;
    assert_refused(manip_simulator_add_surface(s, &o, &error), MANIP_ERROR_ARGUMENT, "radius");
    o.friction = NAN;
    assert_refused(manip_simulator_add_surface(s, &o, &error), MANIP_ERROR_NOT_FINITE, "friction");
    rig_free(&r);
}

START_TEST(null_handles_are_refused) {
    double wrench[6] = {0};
    manip_status statuses[] = {manip_simulator_step(NULL, NULL, NULL),
                               manip_simulator_reset(NULL),
                               manip_simulator_read(NULL, NULL, NULL),
                               manip_simulator_set_servo(NULL, 0, 0, NULL, NULL),
                               manip_simulator_add_point(NULL, 0, NULL, 0, NULL),
                               manip_simulator_add_surface(NULL, NULL, NULL),
                               manip_simulator_set_wrench(NULL, 0, 0, wrench),
                               manip_simulator_contact_wrench(NULL, NULL, 0, 0, wrench),
                               manip_simulator_options_init(NULL, 8)};
    for (int i = 0; i < COUNT(statuses); i++)
        ck_assert_int_eq(statuses[i], MANIP_ERROR_ARGUMENT);
    ck_assert_double_eq(manip_simulator_time(NULL), 0);
    manip_simulator_free(NULL);
}

START_TEST(a_step_needs_a_set_state_of_its_model_and_inertia) {
    rig r = rig_load(ROBOT("<link name='body'/>"), MANIP_BASE_FLOATING);
    rig other = rig_load(BALL, MANIP_BASE_FIXED);
    rig_start(&r);
    rig_start(&other);
    rig_run(&other, NULL, 2); /* no coordinates at all */
    ck_assert_int_eq(manip_simulator_step(r.simulator, r.state, NULL), MANIP_ERROR_NO_INERTIA);
    ck_assert_int_eq(manip_simulator_step(r.simulator, NULL, NULL), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_simulator_step(r.simulator, other.state, NULL), MANIP_ERROR_OTHER_MODEL);
    ck_assert_int_lt(manip_state_set(r.state, (double[7]){NAN}, NULL), 0);
    ck_assert_int_eq(manip_simulator_step(r.simulator, r.state, NULL), MANIP_ERROR_STATE_NOT_SET);
    rig_free(&r);
    rig_free(&other);
}

/* Has every kind of memory: a slow lagging base, a PI joint, a position drive, delays, friction, a
 * push and a contact. */
static rig busy_arm(void) {
    rig r = rig_load(ARM7, MANIP_BASE_PLANAR);
    r.options.drives = (int32_t[10]){1, 1, 1, 1, [9] = MANIP_DRIVE_POSITION};
    r.options.delays = (double[10]){0.003, 0.0025, 0.001, [7] = 0.002, [9] = 0.0015};
    r.options.nominal_model = r.model;
    r.options.friction = 1;
    r.options.friction_smoothing = 0.1;
    memcpy(r.q + 3, (double[]){0, 0.5, 0, 1.4, 0, 1.24, 0}, 7 * sizeof(double));
    rig_start(&r);
    manip_simulator_servo_options base = default_servo(), joint = default_servo();
    base.lag = 0.05;
    base.command_steps = 5;
    joint.bandwidth = 30;
    assert_ok(manip_simulator_set_servo(r.simulator, 0, 3, &base, NULL));
    assert_ok(manip_simulator_set_servo(r.simulator, 3, 1, &joint, NULL));
    manip_surface_options table = default_surface();
    table.pose = (double[]){1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0.402, 0, 0, 0, 1};
    table.friction = 0.8;
    int32_t tool = manip_model_find_frame(r.model, "tool");
    assert_ok(manip_simulator_add_surface(r.simulator, &table, NULL));
    assert_ok(manip_simulator_add_point(r.simulator, tool, NULL, 0, NULL));
    return r;
}

static const double busy_command[10] = {0.1, 0, 0.1, -0.2, [9] = 0.001};

START_TEST(a_failed_step_changes_nothing) {
    rig r = busy_arm(), twin = busy_arm();
    rig_run(&r, busy_command, 50);
    double huge[10] = {9, 9, 9, 9, 1e15, 1e15, 9, 9, 9, 9};
    assert_ok(manip_simulator_set_limit(r.simulator, MANIP_LIMIT_JERK, 3, 1));
    ck_assert_int_eq(manip_simulator_step(r.simulator, r.state, huge), MANIP_ERROR_NOT_FINITE);
    ck_assert_int_eq(manip_simulator_step(r.simulator, r.state, (double[10]){NAN}),
                     MANIP_ERROR_NOT_FINITE);
    ck_assert_int_eq(manip_simulator_set_wrench(r.simulator, 3, 0, (double[6]){1, INFINITY}),
                     MANIP_ERROR_NOT_FINITE);
    rig_run(&r, busy_command, 50);
    rig_run(&twin, busy_command, 100);
    assert_close(r.q, twin.q, ROOM, 0);
    manip_simulator_report report = {.size = sizeof report};
    assert_ok(manip_simulator_describe(r.simulator, &report));
    ck_assert_double_eq(report.worst_ratio, 0);
    ck_assert_double_eq(manip_simulator_time(r.simulator), manip_simulator_time(twin.simulator));
    rig_free(&r);
    rig_free(&twin);
}

START_TEST(a_reset_repeats_a_run) {
    rig r = busy_arm(), twin = busy_arm();
    assert_ok(manip_simulator_set_wrench(r.simulator, 5, MANIP_IN_WORLD, (double[6]){10}));
    rig_run(&r, busy_command, 53);
    assert_ok(manip_simulator_reset(r.simulator));
    assert_ok(manip_state_set(r.state, twin.q, twin.v));
    rig_run(&r, busy_command, 100);
    rig_run(&twin, busy_command, 100);
    assert_close(r.q, twin.q, ROOM, 0);
    rig_free(&r);
    rig_free(&twin);
}

START_TEST(steps_neither_allocate_nor_lock) {
    rig r = busy_arm();
    double wrench[6] = {1, 2, 3};
    int failures = 0;
    intercept_start();
    for (int i = 0; i < 10000; i++) {
        failures += manip_simulator_set_wrench(r.simulator, 5, MANIP_IN_FRAME, wrench) < 0;
        failures += manip_simulator_step(r.simulator, r.state, busy_command) < 0;
    }
    failures += manip_simulator_contact_wrench(r.simulator, r.state, 0, 0, wrench) < 0;
    failures += manip_simulator_reset(r.simulator) < 0;
    assert_real_time(intercept_stop());
    ck_assert_int_eq(failures, 0);
    rig_free(&r);
}

static manip_status create_and_free(void *user) {
    const rig *r = user;
    manip_simulator *simulator = NULL;
    manip_status status = manip_simulator_create(r->model, &r->options, &simulator, NULL);
    manip_simulator_free(simulator);
    return status;
}

START_TEST(any_allocation_may_fail) {
    rig r = rig_load(ARM7, MANIP_BASE_PLANAR);
    manip_constraint_set *set = NULL;
    assert_ok(manip_constraint_set_create(r.model, NULL, &set, NULL));
    r.options.constraints = set;
    ck_assert_int_ge(fail_each_allocation(create_and_free, &r), 3);
    manip_constraint_set_free(set);
    rig_free(&r);
}

void add_tests(TCase *tests) {
    tcase_add_test(tests, bad_options_are_named);
    tcase_add_test(tests, bad_servos_are_named);
    tcase_add_test(tests, bad_points_and_surfaces_are_named);
    tcase_add_test(tests, null_handles_are_refused);
    tcase_add_test(tests, a_step_needs_a_set_state_of_its_model_and_inertia);
    tcase_add_test(tests, a_failed_step_changes_nothing);
    tcase_add_test(tests, a_reset_repeats_a_run);
    tcase_add_test(tests, steps_neither_allocate_nor_lock);
    tcase_add_test(tests, any_allocation_may_fail);
}
