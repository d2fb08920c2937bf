/* The estimators of the tick, on exact motions with the torques that they take. */
#include "identification/fixtures.h"

static const double period = 0.001;
static const double push[6] = {6, -8, 3, 0.4, -0.2, 0.5};

static manip_model *model;
static manip_state *plant, *state;
static int32_t tool, nv;

static void make_robot(int32_t base) {
    random_seed(3);
    manip_model *file = load_model(ARM_PATH, base), *varied = perturbed_model(file, 0.2);
    manip_builder *builder = NULL;
    assert_ok(manip_builder_from_model(varied, &builder, NULL));
    assert_ok(manip_builder_set_efficiency(builder, "joint2", 0.85, 0.75, NULL));
    assert_ok(manip_builder_compile(builder, NULL, &model, NULL));
    manip_builder_free(builder);
    manip_model_free(file);
    manip_model_free(varied);
    plant = make_state(model);
    state = make_state(model);
    tool = manip_model_find_frame(model, "tool");
    nv = manip_model_nv(model);
}

static void free_robot(void) {
    manip_state_free(plant);
    manip_state_free(state);
    manip_model_free(model);
}

/* Sets `state` to the end of tick k, with the torques of that tick's middle under `wrench`. */
static sample tick(int k, const double *wrench) {
    sample end = smooth_motion(nv, k * period), middle = smooth_motion(nv, (k - 0.5) * period);
    double friction[MAX_NV];
    manip_state_set(plant, middle.q, middle.v);
    manip_inverse_dynamics_external(plant, middle.a, &tool, wrench != NULL, MANIP_IN_WORLD,
                                    wrench ? wrench : push, end.tau);
    manip_friction_forces(plant, end.tau, 0.01, friction);
    for (int32_t i = 0; i < nv; i++)
        end.tau[i] += friction[i];
    manip_state_set(state, end.q, end.v);
    return end;
}

static void torques_of(const double *wrench, int32_t in, double *torques) {
    double J[6 * MAX_NV];
    assert_ok(manip_frame_jacobian(state, tool, in, J));
    memset(torques, 0, (size_t)nv * sizeof(double));
    for (int32_t i = 0; i < 6 * nv; i++)
        torques[i % nv] += J[i] * wrench[i / nv];
}

static manip_observer *make_observer(double bandwidth) {
    manip_observer_options options;
    manip_observer *observer = NULL;
    assert_ok(manip_observer_options_init(&options, sizeof options));
    options.bandwidth = bandwidth;
    assert_ok(manip_observer_create(model, &options, &observer, NULL));
    return observer;
}

START_TEST(is_quiet_in_fast_free_motion_without_allocating) {
    make_robot(_i);
    manip_observer *observer = make_observer(100);
    const double zeros[MAX_NV] = {0};
    double external[MAX_NV], wrench[6], worst = 0;
    int failures = 0;
    intercept_start();
    for (int k = 0; k < 2000; k++) {
        if (k == 1000) /* a known load, taken up between two ticks, must cause no jump */
            failures += manip_state_set_payload(state, tool, 0.01, NULL, NULL) < 0 ||
                        manip_state_set_payload(plant, tool, 0.01, NULL, NULL) < 0;
        sample motion = tick(k, NULL);
        failures += manip_observer_step(observer, state, motion.tau, external) != MANIP_OK;
        failures += manip_observer_wrench(observer, state, tool, 0, 63, external, wrench) < 0;
        worst = fmax(worst, relative_error(external, zeros, nv));
    }
    assert_real_time(intercept_stop());
    ck_assert_int_eq(failures, 0);
    ck_assert_double_le(worst, 0.02);
    manip_observer_free(observer);
}

START_TEST(follows_a_push_with_the_lag_of_its_bandwidth) {
    make_robot(MANIP_BASE_FIXED);
    const double q[7] = {0, 0.5, 0, 1.4, 0, 1.24, 0}, bandwidth = _i ? 1e9 : 100;
    manip_observer *observer = make_observer(bandwidth);
    double tau[7], friction[7], truth[7], external[7], expected[7];
    assert_ok(manip_state_set(state, q, NULL));
    assert_ok(manip_gravity_forces(state, tau));
    assert_ok(manip_friction_forces(state, NULL, 0, friction));
    torques_of(push, MANIP_IN_WORLD, truth);
    for (int i = 0; i < 7; i++)
        tau[i] += friction[i] - truth[i];
    for (int k = 0; k < 60; k++) {
        if (k == 30)
            assert_ok(manip_observer_reset(observer));
        assert_ok(manip_observer_step(observer, state, tau, external));
        for (int i = 0; i < 7; i++)
            expected[i] = truth[i] * (1 - exp(-bandwidth * (k % 30) * period));
        assert_close(external, expected, 7, 1e-12);
    }
    manip_observer_free(observer);
}

START_TEST(measures_a_wrench_on_a_moving_arm_whose_base_has_no_torques) {
    make_robot(MANIP_BASE_PLANAR);
    manip_observer *observer = make_observer(2000);
    double external[MAX_NV], wrench[6];
    for (int k = 1400; k < 1500; k++) {
        sample motion = tick(k, push);
        motion.tau[0] = motion.tau[1] = motion.tau[2] = 123;
        assert_ok(manip_observer_step(observer, state, motion.tau, external));
    }
    ck_assert_double_eq(external[1], 0);
    assert_ok(manip_observer_wrench(observer, state, tool, MANIP_IN_WORLD, 63, external, wrench));
    assert_close(wrench, push, 6, 0.02);
    manip_observer_free(observer);
}

START_TEST(the_torque_of_a_position_drive_is_not_used) {
    make_robot(MANIP_BASE_FIXED);
    const int32_t drives[7] = {[1] = MANIP_DRIVE_POSITION};
    manip_observer_options options;
    manip_payload_estimator_options settings;
    manip_observer *observer = NULL;
    manip_payload_estimator *estimator = NULL;
    assert_ok(manip_observer_options_init(&options, sizeof options));
    assert_ok(manip_payload_estimator_options_init(&settings, sizeof settings));
    options.drives = settings.drives = drives;
    assert_ok(manip_observer_create(model, &options, &observer, NULL));
    assert_ok(manip_payload_estimator_create(model, tool, &settings, &estimator, NULL));
    assert_ok(manip_state_set_payload(plant, tool, 2, NULL, NULL));
    manip_payload_report report = {.size = sizeof report};
    double external[7];
    for (int k = 0; k < 1000; k++) {
        sample motion = tick(k, NULL);
        motion.tau[1] = 123;
        assert_ok(manip_observer_step(observer, state, motion.tau, external));
        ck_assert_int_ge(manip_payload_estimator_step(estimator, state, motion.tau, &report), 0);
    }
    ck_assert_double_eq(external[1], 0);
    ck_assert_double_eq_tol(report.mass, 2, 0.01);
    manip_observer_free(observer);
    manip_payload_estimator_free(estimator);
}

/* The estimate is half a tick old, in which the tool turns at up to 20 rad/s. */
START_TEST(measures_a_wrench_on_a_simulated_robot_that_tumbles_in_space) {
    make_robot(MANIP_BASE_FLOATING);
    manip_simulator_options options;
    manip_simulator *simulator = NULL;
    assert_ok(manip_simulator_options_init(&options, sizeof options));
    options.period = _i ? 1e-4 : 1e-3;
    options.friction = 1;
    options.substeps = 2;
    assert_ok(manip_simulator_create(model, &options, &simulator, NULL));
    assert_ok(manip_simulator_set_wrench(simulator, tool, MANIP_IN_FRAME, push));
    assert_ok(manip_state_set_gravity(state, (const double[3]){0}));
    sample start = random_sample(model, state);
    memset(start.tau, 0, 6 * sizeof(double));
    manip_observer_options settings;
    manip_observer *observer = NULL;
    assert_ok(manip_observer_options_init(&settings, sizeof settings));
    settings.period = options.period;
    settings.bandwidth = 1e9;
    assert_ok(manip_observer_create(model, &settings, &observer, NULL));
    double external[MAX_NV], wrench[6];
    for (int k = 0; k < (_i ? 1000 : 100); k++) {
        assert_ok(manip_simulator_step(simulator, state, start.tau));
        assert_ok(manip_observer_step(observer, state, start.tau, external));
    }
    assert_ok(manip_observer_wrench(observer, state, tool, MANIP_IN_FRAME, 63, external, wrench));
    assert_close(wrench, push, 6, 20 * options.period / 2);
    manip_observer_free(observer);
    manip_simulator_free(simulator);
}

START_TEST(turns_torques_into_a_wrench_or_says_that_it_cannot) {
    make_robot(MANIP_BASE_FIXED);
    manip_observer *observer = make_observer(100);
    const double bent[7] = {0.3, 0.5, 0.2, 1.4, -0.4, 1.24, 0}, straight[7] = {0};
    const double partial[6] = {6, 0, 3, 0, -0.2, 0};
    double torques[7], wrench[6];
    assert_ok(manip_state_set(state, bent, NULL));
    torques_of(push, _i, torques);
    assert_ok(manip_observer_wrench(observer, state, tool, _i, 63, torques, wrench));
    assert_close(wrench, push, 6, 1e-10);
    torques_of(partial, _i, torques);
    assert_ok(manip_observer_wrench(observer, state, tool, _i, 1 + 4 + 16, torques, wrench));
    assert_close(wrench, partial, 6, 1e-10);
    assert_ok(manip_state_set(state, straight, NULL));
    ck_assert_int_eq(manip_observer_wrench(observer, state, tool, _i, 7, torques, wrench),
                     MANIP_DAMPED | MANIP_UNDETERMINED);
    ck_assert_double_eq_tol(wrench[2], 0, 1e-9);
    manip_observer_free(observer);
}

START_TEST(finds_a_payload_that_is_fed_back_and_notices_its_release) {
    make_robot(_i);
    manip_payload_estimator *estimator = NULL;
    assert_ok(manip_payload_estimator_create(model, tool, NULL, &estimator, NULL));
    const double center[3] = {0.03, -0.02, 0.08}, inertia[9] = {0.01, 0, 0, 0, 0.02, 0, 0, 0, 0.02};
    manip_payload_report report = {.size = sizeof report}, carried = report;
    int32_t elbow = manip_model_find_frame(model, "link4");
    int failures = 0;
    assert_ok(manip_state_set_payload(plant, elbow, 1, center, NULL));
    assert_ok(manip_state_set_payload(state, elbow, 1, center, NULL));
    assert_ok(manip_state_set_payload(plant, tool, 2, center, inertia));
    intercept_start();
    for (int k = 0; k < 3000; k++) {
        if (k == 1000) {
            carried = report;
            manip_state_clear_payload(plant, tool);
        }
        sample motion = tick(k, NULL);
        add_noise(motion.tau, nv, 0.2);
        add_noise(motion.v, nv, 1e-3);
        manip_state_set(state, motion.q, motion.v);
        manip_status status = manip_payload_estimator_step(estimator, state, motion.tau, &report);
        failures += k == 0 ? status != MANIP_UNDETERMINED : k > 100 && status != MANIP_OK;
        failures += manip_state_set_payload(state, tool, report.mass, report.center, NULL) < 0;
    }
    assert_real_time(intercept_stop());
    ck_assert_int_eq(failures, 0);
    ck_assert_double_eq_tol(carried.mass, 2, 0.02);
    assert_close(carried.center, center, 3, 0.003);
    ck_assert_double_le(report.mass, 0.02);
    assert_ok(manip_payload_estimator_reset(estimator));
    ck_assert_int_eq(manip_payload_estimator_step(estimator, state, tick(0, NULL).tau, &report),
                     MANIP_UNDETERMINED);
    manip_payload_estimator_free(estimator);
}

/* At rest gravity shows the mass, but not how far down it hangs; without gravity, nothing. */
START_TEST(says_what_rest_hides_of_a_payload) {
    make_robot(MANIP_BASE_FIXED);
    manip_payload_estimator *estimator = NULL;
    assert_ok(manip_payload_estimator_create(model, tool, NULL, &estimator, NULL));
    const double gravity[3] = {0, 0, _i ? 0 : -9.81};
    sample rest = {.q = {0, 0.5, 0, 1.4, 0, M_PI - 1.9, 0}};
    assert_ok(manip_state_set_gravity(state, gravity));
    assert_ok(manip_state_set_payload(state, tool, 2, (const double[]){0.05, 0, 0.1}, NULL));
    find_torques(state, 7, 0, &rest);
    manip_payload_report report = {.size = sizeof report};
    manip_status status = MANIP_OK;
    for (int k = 0; k < 1000; k++)
        status = manip_payload_estimator_step(estimator, state, rest.tau, &report);
    ck_assert_int_eq(status, _i ? MANIP_UNDETERMINED : MANIP_OK);
    ck_assert_double_eq_tol(report.mass, (_i ? 0 : 2), 1e-3);
    ck_assert_double_eq_tol(report.center[0], (_i ? 0 : 0.05), 1e-3);
    ck_assert_double_eq(report.center_error[2], 0.2);
    manip_payload_estimator_free(estimator);
}

START_TEST(a_refused_step_changes_nothing) {
    make_robot(MANIP_BASE_FIXED);
    manip_observer *observers[2] = {make_observer(100), make_observer(100)};
    manip_payload_estimator *estimators[2] = {NULL};
    manip_model *other = load_model(ARM_PATH, MANIP_BASE_FIXED);
    manip_state *foreign = make_state(other);
    manip_payload_report reports[2] = {{.size = sizeof *reports}, {.size = sizeof *reports}};
    double external[2][7], bad[7] = {0, NAN}, huge[7] = {1e15, -1e15, 1e15};
    for (int n = 0; n < 2; n++)
        assert_ok(manip_payload_estimator_create(model, tool, NULL, &estimators[n], NULL));
    for (int k = 0; k < 5; k++) {
        sample motion = tick(k, push);
        assert_ok(manip_state_set(foreign, motion.q, NULL));
        assert_ok(manip_state_set(plant, motion.q, huge));
        manip_state *states[] = {state, state, foreign, NULL, plant};
        const double *torques[] = {bad, NULL, motion.tau, motion.tau, motion.tau};
        for (int i = 0; i < COUNT(torques); i++) {
            ck_assert_int_lt(manip_observer_step(observers[0], states[i], torques[i], external[0]),
                             0);
            ck_assert_int_lt(
                manip_payload_estimator_step(estimators[0], states[i], torques[i], reports), 0);
        }
        ck_assert_int_lt(manip_payload_estimator_step(estimators[0], state, motion.tau,
                                                      &(manip_payload_report){0}),
                         0);
        for (int n = 0; n < 2; n++) {
            assert_ok(manip_observer_step(observers[n], state, motion.tau, external[n]));
            manip_payload_estimator_step(estimators[n], state, motion.tau, &reports[n]);
        }
        assert_close(external[0], external[1], 7, 0);
        ck_assert_double_eq(reports[0].mass_error, reports[1].mass_error);
    }
    ck_assert_int_lt(manip_observer_wrench(observers[0], state, 99, 0, 7, huge, bad), 0);
    ck_assert_int_lt(manip_observer_wrench(observers[0], state, tool, 2, 7, huge, bad), 0);
    ck_assert_int_lt(manip_observer_wrench(observers[0], state, tool, 0, 64, huge, bad), 0);
    ck_assert_int_lt(manip_observer_wrench(observers[0], state, tool, 0, 7, bad, huge), 0);
    for (int n = 0; n < 2; n++) {
        manip_observer_free(observers[n]);
        manip_payload_estimator_free(estimators[n]);
    }
    manip_state_free(foreign);
    manip_model_free(other);
}

static manip_status make_estimators(void *unused) {
    (void)unused;
    manip_observer *observer = NULL;
    manip_payload_estimator *estimator = NULL;
    manip_rls *rls = NULL;
    manip_status status = manip_observer_create(model, NULL, &observer, NULL);
    if (status >= 0)
        status = manip_payload_estimator_create(model, tool, NULL, &estimator, NULL);
    if (status >= 0)
        status = manip_rls_create(3, NULL, &rls, NULL);
    manip_observer_free(observer);
    manip_payload_estimator_free(estimator);
    manip_rls_free(rls);
    return status;
}

START_TEST(set_up_names_its_failures_and_survives_them) {
    make_robot(MANIP_BASE_FIXED);
    ck_assert_int_ge(fail_each_allocation(make_estimators, NULL), 3);
    manip_error error;
    manip_observer *observer = NULL;
    manip_payload_estimator *estimator = NULL;
    manip_observer_options options;
    assert_ok(manip_observer_options_init(&options, sizeof options));
    options.period = 0;
    ck_assert_int_eq(manip_observer_create(model, &options, &observer, &error),
                     MANIP_ERROR_ARGUMENT);
    assert_mentions(&error, "period");
    options.period = period;
    options.drives = (const int32_t[7]){0, 0, 0, 9};
    ck_assert_int_eq(manip_observer_create(model, &options, &observer, &error),
                     MANIP_ERROR_ARGUMENT);
    assert_mentions(&error, "joint4");
    ck_assert_int_lt(manip_payload_estimator_create(model, -1, NULL, &estimator, &error), 0);
    assert_mentions(&error, "frame");
    ck_assert_int_lt(manip_payload_estimator_create(model, 0, NULL, &estimator, &error), 0);
    assert_mentions(&error, "'mount' is fixed");
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, NULL, free_robot);
    tcase_add_loop_test(tests, is_quiet_in_fast_free_motion_without_allocating, 0, 2);
    tcase_add_loop_test(tests, follows_a_push_with_the_lag_of_its_bandwidth, 0, 2);
    tcase_add_test(tests, measures_a_wrench_on_a_moving_arm_whose_base_has_no_torques);
    tcase_add_loop_test(tests, measures_a_wrench_on_a_simulated_robot_that_tumbles_in_space, 0, 2);
    tcase_add_loop_test(tests, turns_torques_into_a_wrench_or_says_that_it_cannot, 0, 2);
    tcase_add_loop_test(tests, finds_a_payload_that_is_fed_back_and_notices_its_release, 0, 2);
    tcase_add_loop_test(tests, says_what_rest_hides_of_a_payload, 0, 2);
    tcase_add_test(tests, a_refused_step_changes_nothing);
    tcase_add_test(tests, set_up_names_its_failures_and_survives_them);
    tcase_add_test(tests, the_torque_of_a_position_drive_is_not_used);
}
