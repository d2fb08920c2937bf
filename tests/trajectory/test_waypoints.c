/* Waypoints as planners and recordings deliver them: dense, uneven, noisy and nearly repeated. */
#include "support/intercept.h"
#include "support/reaching.h"
#include "trajectory/polyline.h"

#include <string.h>

enum { ROOM = 20000, JOINTS = 7, POSE = 16, SAMPLES = 4000 };

static struct {
    manip_model *model; /* NULL for poses */
    manip_trajectory *trajectory;
    int count, size;
    double waypoints[ROOM * POSE], places[ROOM], duration;
} t;

typedef struct {
    double point[POSE], velocity[JOINTS], acceleration[JOINTS];
} sample;

static void tear_down(void) {
    manip_trajectory_free(t.trajectory);
    manip_model_free(t.model);
    t.trajectory = NULL;
    t.model = NULL;
}

static void use(bool poses) {
    t.model = poses ? NULL : load_robot(ARM7, MANIP_BASE_FIXED);
    t.size = poses ? POSE : JOINTS;
}

static double *waypoint(int index) {
    return t.waypoints + (ptrdiff_t)index * t.size;
}

/* A line, or with `bend` a curve. */
static void place(int index, double s, double bend, double noise) {
    double x[JOINTS] = {1.5 * s, bend * sin(4 * s), bend * cos(5 * s),
                        s,       bend * sin(3 * s), bend * s * s};
    for (int j = 0; j < JOINTS; j++)
        x[j] += noise * random_between(-1, 1);
    if (t.model)
        memcpy(waypoint(index), x, sizeof x);
    else
        manip_pose_from_rpy(x, x + 3, waypoint(index));
}

static void trace(int count, bool even, double bend, double noise) {
    spread(t.places, t.count = count, even);
    for (int i = 0; i < count; i++)
        place(i, t.places[i], bend, noise);
}

static manip_status plan_for(double tolerance, const double *durations) {
    manip_trajectory_options options;
    assert_ok(manip_trajectory_options_init(&options, sizeof options));
    options.waypoints = t.count;
    options.tolerance = tolerance;
    manip_trajectory_free(t.trajectory);
    assert_ok(t.model ? manip_trajectory_create(t.model, &options, &t.trajectory, NULL)
                      : manip_trajectory_create_pose(&options, &t.trajectory, NULL));
    intercept_start();
    const manip_status status =
        manip_trajectory_plan(t.trajectory, t.waypoints, t.count, durations);
    assert_real_time(intercept_stop());
    assert_ok(manip_trajectory_duration(t.trajectory, &t.duration));
    return status;
}

static sample at(double time) {
    sample s = {{NAN}, {NAN}, {NAN}};
    manip_trajectory_sample(t.trajectory, time, s.point, s.velocity, s.acceleration);
    return s;
}

static double waypoint_time(int index) {
    double time = NAN;
    manip_trajectory_waypoint_time(t.trajectory, index, &time);
    return time;
}

static void difference(const double *from, const double *to, double *rates) {
    memset(rates, 0, JOINTS * sizeof *rates);
    if (t.model)
        manip_configuration_difference(t.model, from, to, rates);
    else
        manip_pose_error(from, to, rates);
}

/* The largest fraction of a default limit. */
static double load(const double *rates, int derivative) {
    double speeds[JOINTS], largest = 0;
    if (!t.model)
        return fmax(length3(rates) / 0.25, length3(rates + 3)) / derivative;
    manip_model_limits(t.model, NULL, NULL, speeds, NULL);
    for (int j = 0; j < JOINTS; j++)
        largest = fmax(largest, fabs(rates[j]) / speeds[j] / derivative);
    return largest;
}

/* Plans, and checks the limits and the waypoints. Returns the duration. */
static double plan(double tolerance) {
    assert_ok(plan_for(tolerance, NULL));
    double peak = 0, miss = 0, error[JOINTS], zero[JOINTS] = {0};
    for (int k = 0; k <= SAMPLES; k++) {
        const sample s = at(t.duration * k / SAMPLES);
        peak = fmax(peak, fmax(load(s.velocity, 1), load(s.acceleration, 2)));
    }
    for (int i = 0; i < t.count; i++) {
        difference(at(waypoint_time(i)).point, waypoint(i), error);
        miss = fmax(miss, segment_distance(error, zero, zero, JOINTS));
    }
    ck_assert_double_le(peak, 1);
    ck_assert_double_le(miss, tolerance + 1e-13);
    return t.duration;
}

START_TEST(more_waypoints_on_a_line_cost_no_time_and_never_run_backward) {
    use(_i % 2);
    trace(2, true, 0, 0);
    const double quintic = plan(0);
    for (int count = 30; count <= ROOM; count *= 8) {
        trace(count, _i / 2, 0, 0);
        ck_assert_double_le(plan(0), quintic);
        double least = 0;
        for (int k = 0; k <= SAMPLES; k++)
            least = fmin(least, at(t.duration * k / SAMPLES).velocity[0]);
        ck_assert_double_ge(least, -1e-12);
    }
}

START_TEST(the_time_along_a_curve_does_not_depend_on_its_sampling) {
    use(_i);
    trace(500, true, 0.5, 0);
    const double even = plan(0);
    for (int count = 100; count <= ROOM; count *= 10) {
        trace(count, false, 0.5, 0);
        ck_assert_double_eq_tol(plan(0) / even, 1, 0.03);
    }
}

START_TEST(along_a_path_the_rates_are_continuous_derivatives) {
    const double h = 1e-6;
    use(_i % 2);
    trace(200, false, 0.5, 0);
    plan(_i / 2 ? 0.01 : 0);
    double worst = 0, jump = 0;
    sample last = at(-1);
    for (int k = 0; k <= 5 * SAMPLES; k++) {
        const double time = t.duration * k / (5 * SAMPLES);
        const sample before = at(time - h), now = at(time), after = at(time + h);
        double step[JOINTS], change[JOINTS] = {0};
        difference(before.point, after.point, step);
        for (int j = 0; j < (t.model ? JOINTS : 6); j++) {
            const double acceleration = (after.velocity[j] - before.velocity[j]) / (2 * h);
            worst = fmax(worst, 1e4 * fabs(step[j] / (2 * h) - now.velocity[j]));
            worst = fmax(worst, fabs(acceleration - now.acceleration[j]));
            change[j] = now.acceleration[j] - last.acceleration[j];
        }
        jump = fmax(jump, load(change, 2));
        last = now;
    }
    ck_assert_double_le(worst, 1e-3);
    /* From nothing to the limit takes more than 10 ms. */
    ck_assert_double_le(jump, t.duration / (5 * SAMPLES) / 0.01);
}

START_TEST(a_nearly_repeated_waypoint_costs_no_more_than_a_stop) {
    use(_i % 2);
    const int count = _i / 2 ? 200 : 6, twin = count / 2;
    trace(count, true, 0.5, 0);
    place(twin, t.places[twin - 1], 0.5, 0);
    const double stop = plan(0);
    for (int exponent = -12; exponent <= -4; exponent++) {
        place(twin, t.places[twin - 1], 0.5, pow(10, exponent));
        ck_assert_double_le(plan(0), 1.05 * stop);
    }
}

START_TEST(noise_is_passed_exactly_and_no_slower_than_by_stops) {
    use(_i);
    trace(1000, false, 0.5, 1e-4);
    double stops = 0, step[JOINTS];
    for (int i = 1; i < t.count; i++) {
        difference(waypoint(i - 1), waypoint(i), step);
        stops += fmax(15 / 8.0 * load(step, 1), sqrt(10 / sqrt(3) * load(step, 2)));
    }
    ck_assert_double_le(plan(0), 0.7 * stops);
}

START_TEST(a_tolerance_removes_the_noise) {
    use(_i % 2);
    const int count = _i / 2 ? 5000 : 500;
    trace(count, true, 0.5, 0);
    const double clean = plan(0);
    trace(count, false, 0.5, 1e-4);
    ck_assert_double_le(plan(1e-3), 1.03 * clean);
}

START_TEST(a_tolerance_passes_the_repeats_of_a_coarse_encoder) {
    use(false);
    trace(3000, true, 0.5, 0);
    const double clean = plan(0);
    for (int i = 0; i < t.count; i++)
        place(i, (1 - cos(3.141592653589793 * t.places[i])) / 2, 0.5, 0);
    for (int k = 0; k < t.count * JOINTS; k++)
        t.waypoints[k] = round(t.waypoints[k] * 1e4) / 1e4;
    ck_assert_double_le(plan(1e-3), 1.03 * clean);
    for (int k = 0; k < t.count * JOINTS; k++)
        t.waypoints[k] = round(t.waypoints[k] * 1e3) / 1e3;
    ck_assert_double_le(plan(0.8e-3 * sqrt(JOINTS)), 1.5 * clean);
}

START_TEST(a_noisy_recording_keeps_its_durations) {
    static double durations[2000];
    const double total = _i ? 40 : 5;
    use(_i);
    t.count = COUNT(durations) + 1;
    for (int i = 0; i < t.count; i++) {
        t.places[i] = (i + (i % (t.count - 1) ? random_between(-0.3, 0.3) : 0)) / (t.count - 1);
        const double s = t.places[i];
        place(i, s * s * s * (10 - 15 * s + 6 * s * s), 0.5, 1e-4);
        if (i > 0)
            durations[i - 1] = total * (s - t.places[i - 1]);
    }
    ck_assert_int_eq(plan_for(0, durations), MANIP_LIMITED);
    assert_ok(plan_for(1e-3, durations));
    for (int i = 0; i < t.count; i += 7) {
        double error[JOINTS], zero[JOINTS] = {0};
        ck_assert_double_eq_tol(waypoint_time(i), total * t.places[i], 1e-11);
        difference(at(waypoint_time(i)).point, waypoint(i), error);
        ck_assert_double_le(segment_distance(error, zero, zero, JOINTS), 1e-3);
    }
}

/* From a waypoint, the segment to the next is a straight line in the differences. */
START_TEST(corners_are_rounded_within_the_tolerance) {
    const double zero[JOINTS] = {0};
    double longer = INFINITY;
    use(_i);
    trace(6, true, 0, 0.7);
    for (int exponent = -7; exponent <= -1; exponent += 2) {
        const double tolerance = pow(10, exponent);
        double farthest = 0, chord[JOINTS], part[JOINTS];
        ck_assert_double_lt(plan(tolerance), exponent > -4 ? longer : INFINITY);
        longer = t.duration;
        for (int i = 0; i + 1 < t.count; i++)
            for (int k = 0; k <= 400; k++) {
                const double share = (1 - cos(k * 3.141592653589793 / 400)) / 2;
                const double time = (1 - share) * waypoint_time(i) + share * waypoint_time(i + 1);
                difference(waypoint(i), waypoint(i + 1), chord);
                difference(waypoint(i), at(time).point, part);
                farthest = fmax(farthest, segment_distance(part, zero, chord, JOINTS));
            }
        ck_assert_double_le(farthest, tolerance);
        for (int i = 1; i + 1 < t.count; i++)
            ck_assert_double_gt(load(at(waypoint_time(i)).velocity, 1), 0);
    }
}

START_TEST(a_repeated_waypoint_among_many_is_a_stop) {
    use(_i % 2);
    trace(300, true, 0.5, 0);
    memcpy(waypoint(150), waypoint(149), (size_t)t.size * sizeof(double));
    plan(_i / 2 ? 1e-3 : 0);
    const sample s = at(waypoint_time(149));
    ck_assert_double_eq(load(s.velocity, 1) + load(s.acceleration, 2), 0);
    ck_assert_double_gt(waypoint_time(150), waypoint_time(149));
}

START_TEST(a_dense_path_along_a_position_limit_stays_inside) {
    use(false);
    trace(400, false, 0.5, 0);
    for (int i = 0; i < t.count; i++)
        waypoint(i)[0] = fmin(2.9, 2.5 + 0.5 * sin(3 * t.places[i]));
    plan(_i ? 0.01 : 0);
    double highest = 0;
    for (int k = 0; k <= SAMPLES; k++)
        highest = fmax(highest, at(t.duration * k / SAMPLES).point[0]);
    ck_assert_double_le(highest, 2.9 + 1e-14);
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, NULL, tear_down);
    tcase_add_loop_test(tests, more_waypoints_on_a_line_cost_no_time_and_never_run_backward, 0, 4);
    tcase_add_loop_test(tests, the_time_along_a_curve_does_not_depend_on_its_sampling, 0, 2);
    tcase_add_loop_test(tests, along_a_path_the_rates_are_continuous_derivatives, 0, 4);
    tcase_add_loop_test(tests, a_nearly_repeated_waypoint_costs_no_more_than_a_stop, 0, 4);
    tcase_add_loop_test(tests, noise_is_passed_exactly_and_no_slower_than_by_stops, 0, 2);
    tcase_add_loop_test(tests, a_tolerance_removes_the_noise, 0, 4);
    tcase_add_test(tests, a_tolerance_passes_the_repeats_of_a_coarse_encoder);
    tcase_add_loop_test(tests, a_noisy_recording_keeps_its_durations, 0, 2);
    tcase_add_loop_test(tests, corners_are_rounded_within_the_tolerance, 0, 2);
    tcase_add_loop_test(tests, a_repeated_waypoint_among_many_is_a_stop, 0, 4);
    tcase_add_loop_test(tests, a_dense_path_along_a_position_limit_stays_inside, 0, 2);
}
