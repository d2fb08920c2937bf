/* What the sensors read of a planar base whose motion is known. */
#include "sim/rig.h"

static const double h = 0.001;
static rig plant, seen;

/* The measured state is of another model. */
static void start(manip_simulator_sensor_options sensor, uint32_t seed) {
    plant = rig_load(BALL, MANIP_BASE_PLANAR);
    seen = rig_load(ROBOT("<link name='body'/>"), MANIP_BASE_PLANAR);
    plant.options.seed = seed;
    plant.v[0] = plant.v[1] = plant.v[2] = 0.3;
    rig_start(&plant);
    rig_start(&seen);
    assert_ok(manip_simulator_set_sensor(plant.simulator, 0, 2, &sensor, NULL));
}

static void measure(void) {
    assert_ok(manip_simulator_measure(plant.simulator, plant.state, seen.state));
    assert_ok(manip_state_get(seen.state, seen.q, seen.v));
}

static void coast(void) {
    rig_run(&plant, (double[]){0.3, 0.3, 0.3}, 1);
}

static void finish(void) {
    rig_free(&plant);
    rig_free(&seen);
}

static double rounded(int step) {
    return 7e-4 * round(0.3 * step * h / 7e-4);
}

START_TEST(slow_encoders_repeat_their_rounded_readings_and_differences) {
    manip_simulator_sensor_options sensor = default_sensor();
    int every = sensor.reading_steps = _i ? 10 : 1;
    sensor.resolution = 7e-4;
    sensor.velocity = MANIP_SENSOR_VELOCITY_DIFFERENCE;
    start(sensor, 0);
    for (int k = 0; k < 100; k++, coast()) {
        measure();
        measure();
        int at = k - k % every;
        double v = at ? (rounded(at) - rounded(at - every)) / (every * h) : 0.3;
        assert_close(seen.q, ((double[]){rounded(at), rounded(at), plant.q[2]}), 3, 1e-15);
        assert_close(seen.v, ((double[]){v, v, plant.v[2]}), 3, 1e-12);
    }
    finish();
}

START_TEST(a_missed_reading_lengthens_the_difference) {
    manip_simulator_sensor_options sensor = default_sensor();
    sensor.velocity = MANIP_SENSOR_VELOCITY_DIFFERENCE;
    start(sensor, 0);
    measure();
    rig_run(&plant, (double[]){0.1, 0.1, 0.1}, 4);
    measure();
    ck_assert_double_eq_tol(seen.v[0], (0.2 + 3 * 0.1) / 4, 1e-12);
    finish();
}

START_TEST(a_robot_without_velocities_reads_zero_and_may_be_moved_by_hand) {
    manip_simulator_sensor_options sensor = default_sensor();
    sensor.velocity = MANIP_SENSOR_VELOCITY_NONE;
    sensor.velocity_noise = 1;
    start(sensor, 0);
    measure();
    assert_ok(manip_state_set(plant.state, (double[]){1, 2, 3}, plant.v));
    measure();
    assert_close(seen.q, ((double[]){1, 2, 3}), 3, 0);
    assert_close(seen.v, ((double[]){0, 0, 0.3}), 3, 0);
    finish();
}

/* Each bound is four standard errors. */
START_TEST(noise_is_gaussian_white_and_independent) {
    manip_simulator_sensor_options sensor = default_sensor();
    sensor.position_noise = 1e-3;
    sensor.velocity_noise = 0.02;
    start(sensor, 1);
    const int count = 10000;
    double moments[6] = {0}, fourth = 0, last = 0;
    for (int k = 0; k < count; k++, coast()) {
        measure();
        double x = (seen.q[0] - plant.q[0]) / 1e-3, y = (seen.q[1] - plant.q[1]) / 1e-3;
        double v = (seen.v[0] - 0.3) / 0.02;
        const double terms[] = {
            x, x * y, x * v, x * last, (x * x - 1) / sqrt(2), (v * v - 1) / sqrt(2)};
        for (int i = 0; i < COUNT(terms); i++)
            moments[i] += terms[i] / count;
        fourth += pow(x, 4) / count;
        last = x;
    }
    assert_close(moments, (double[6]){0}, 6, 4 / sqrt(count));
    ck_assert_double_eq_tol(fourth, 3, 4 * sqrt(96.0 / count));
    finish();
}

START_TEST(the_seed_alone_decides_the_noise) {
    manip_simulator_sensor_options sensor = default_sensor();
    sensor.position_noise = 1;
    double readings[3];
    for (uint32_t run = 0; run < 3; run++) {
        start(sensor, run / 2);
        if (run == 1)
            measure();
        coast();
        measure();
        readings[run] = seen.q[0];
        finish();
    }
    ck_assert_double_eq(readings[0], readings[1]);
    ck_assert_double_ne(readings[0], readings[2]);
}

START_TEST(a_floating_base_is_read_exactly_and_its_joints_are_not) {
    start(default_sensor(), 0);
    rig r = rig_load(ARM7, MANIP_BASE_FLOATING), copy = rig_load(ARM7, MANIP_BASE_FLOATING);
    assert_ok(manip_configuration_random(r.model, 1, r.q));
    rig_start(&r);
    rig_start(&copy);
    manip_simulator_sensor_options sensor = default_sensor();
    sensor.resolution = 0.125;
    manip_error error;
    ck_assert_int_eq(manip_simulator_set_sensor(r.simulator, 5, 2, &sensor, &error),
                     MANIP_ERROR_ARGUMENT);
    ck_assert_ptr_nonnull(strstr(error.message, "floating"));
    assert_ok(manip_simulator_set_sensor(r.simulator, 6, 7, &sensor, NULL));
    ck_assert_int_eq(manip_simulator_measure(r.simulator, r.state, r.state), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_simulator_measure(r.simulator, r.state, seen.state),
                     MANIP_ERROR_OTHER_MODEL);
    assert_ok(manip_simulator_measure(r.simulator, r.state, copy.state));
    assert_ok(manip_state_get(copy.state, copy.q, NULL));
    for (int i = 0; i < 14; i++)
        ck_assert_double_eq_tol(copy.q[i], i < 7 ? r.q[i] : round(8 * r.q[i]) / 8, 1e-15);
    rig_free(&r);
    rig_free(&copy);
    finish();
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, slow_encoders_repeat_their_rounded_readings_and_differences, 0, 2);
    tcase_add_test(tests, a_missed_reading_lengthens_the_difference);
    tcase_add_test(tests, a_robot_without_velocities_reads_zero_and_may_be_moved_by_hand);
    tcase_add_test(tests, noise_is_gaussian_white_and_independent);
    tcase_add_test(tests, the_seed_alone_decides_the_noise);
    tcase_add_test(tests, a_floating_base_is_read_exactly_and_its_joints_are_not);
}
