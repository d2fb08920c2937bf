#include "support/intercept.h"
#include "support/reaching.h"

#include <string.h>

enum { ROOM = 200, POSES = -1, SIZE = 16 };

/* Of poses without a model; else `joints` is the first rate that is a joint's. */
static struct {
    manip_model *model;
    manip_trajectory *trajectory;
    manip_trajectory_options options;
    int size, rates, joints;
    double waypoints[ROOM * SIZE], speeds[SIZE], duration;
} t;

typedef struct {
    double point[SIZE], velocity[SIZE], acceleration[SIZE];
} sample;

static void tear_down(void) {
    manip_trajectory_free(t.trajectory);
    manip_model_free(t.model);
    memset(&t, 0, sizeof t);
}

static void use(int base) {
    assert_ok(manip_trajectory_options_init(&t.options, sizeof t.options));
    t.options.waypoints = ROOM;
    t.joints = base == POSES || base == MANIP_BASE_FLOATING ? 6 : 0;
    t.size = 16;
    t.rates = 6;
    if (base == POSES) {
        assert_ok(manip_trajectory_create_pose(&t.options, &t.trajectory, NULL));
        return;
    }
    t.model = load_robot(ARM7, base);
    t.size = manip_model_nq(t.model);
    t.rates = manip_model_nv(t.model);
    assert_ok(manip_model_limits(t.model, NULL, NULL, t.speeds, NULL));
    for (int j = 0; j < t.rates; j++)
        t.speeds[j] = isinf(t.speeds[j]) ? 1 : t.speeds[j];
    assert_ok(manip_trajectory_create(t.model, &t.options, &t.trajectory, NULL));
}

static manip_status plan(int count, const double *durations) {
    intercept_start();
    manip_status status = manip_trajectory_plan(t.trajectory, t.waypoints, count, durations);
    status |= manip_trajectory_duration(t.trajectory, &t.duration);
    status |= manip_trajectory_sample(t.trajectory, 0.1, (double[SIZE]){0}, NULL, NULL);
    assert_real_time(intercept_stop());
    return status;
}

/* NaN on failure; assertions are too slow for these loops. */
static sample at(double time) {
    sample s = {{NAN}, {NAN}, {NAN}};
    manip_trajectory_sample(t.trajectory, time, s.point, s.velocity, s.acceleration);
    return s;
}

static double waypoint_time(int index) {
    double time = 0;
    assert_ok(manip_trajectory_waypoint_time(t.trajectory, index, &time));
    return time;
}

static void difference(const double *from, const double *to, double *rates) {
    assert_ok(t.model ? manip_configuration_difference(t.model, from, to, rates)
                      : manip_pose_error(from, to, rates));
}

static void draw_waypoints(int count) {
    for (int i = 0; i < count; i++) {
        double twist[6], *point = t.waypoints + i * t.size;
        random_fill(twist, 6, 2);
        assert_ok(t.model
                      ? manip_configuration_random(t.model, (uint64_t)random_between(0, 1e9), point)
                      : manip_pose_exp(twist, point));
    }
}

static void place(int index, double x, double y, double yaw) {
    assert_ok(
        manip_pose_from_rpy((double[]){x, y, 0}, (double[]){0, 0, yaw}, t.waypoints + 16 * index));
}

/* The largest fraction of a limit that any rate takes; infinite outside a position limit. */
static double peak_load(void) {
    double peak = 0;
    for (int k = 0; k <= 4000; k++) {
        sample s = at(t.duration * k / 4000);
        double *v = s.velocity, *a = s.acceleration;
        if (t.model && !within_limits(t.model, s.point, 1e-14))
            return INFINITY;
        for (int j = t.joints; j < t.rates; j++)
            peak = fmax(peak, fmax(fabs(v[j]), fabs(a[j]) / 2) / t.speeds[j]);
        if (!t.joints)
            continue;
        for (int i = 0; t.model && i < 3; i++) /* from the rate of a base's twist to classical */
            a[i] += v[3 + (i + 1) % 3] * v[(i + 2) % 3] - v[3 + (i + 2) % 3] * v[(i + 1) % 3];
        peak = fmax(peak, fmax(length3(v) / 0.25, length3(v + 3)));
        peak = fmax(peak, fmax(length3(a) / 0.5, length3(a + 3) / 2));
    }
    return peak;
}

static void assert_at_rest(double time) {
    const double zero[SIZE] = {0};
    sample s = at(time);
    assert_close(s.velocity, zero, t.rates, 1e-12);
    assert_close(s.acceleration, zero, t.rates, 1e-12);
}

START_TEST(two_waypoints_give_the_quintic_move) {
    use(((int[]){POSES, MANIP_BASE_FIXED, MANIP_BASE_PLANAR})[_i]);
    draw_waypoints(2);
    assert_ok(plan(2, (double[]){100}));
    ck_assert_double_eq(t.duration, 100);
    double whole[SIZE], part[SIZE];
    difference(t.waypoints, t.waypoints + t.size, whole);
    for (int k = 0; k <= 10; k++) {
        double s = k / 10.0, expected[SIZE];
        difference(t.waypoints, at(100 * s).point, part);
        for (int j = 0; j < t.rates; j++)
            expected[j] = whole[j] * s * s * s * (10 - 15 * s + 6 * s * s);
        assert_close(part, expected, t.rates, 1e-14);
    }
}

/* The quintic's peaks are 15/8 d / T and 10/√3 d / T². */
START_TEST(a_move_takes_the_time_of_its_tightest_limit) {
    const double moves[][2] = {{1, 0}, {0.01, 0}, {0, 3}, {0, 0.1}}, peak = 10 / sqrt(3);
    const double expected[] = {1.875 / 0.25, sqrt(peak * 0.01 / 0.5), 1.875 * 3, sqrt(peak * 0.05)};
    use(POSES);
    place(0, 0, 0, 2);
    place(1, 0.6 * moves[_i][0], 0.8 * moves[_i][0], 2 + moves[_i][1]);
    assert_ok(plan(2, NULL));
    ck_assert_double_ge(t.duration, expected[_i]);
    ck_assert_double_le(t.duration, 1.002 * expected[_i]);
}

START_TEST(a_spline_is_smooth_and_meets_its_waypoints_and_limits) {
    const double zero[SIZE] = {0};
    use(_i);
    for (int count = 2; count < 12; count++) {
        draw_waypoints(count);
        assert_ok(plan(count, NULL));
        double peak = peak_load(), error[SIZE];
        ck_assert_double_le(peak, 1);
        ck_assert_double_ge(peak, 0.98);
        for (int i = 0; i < count; i++) {
            sample before = at(waypoint_time(i) - 1e-10), after = at(waypoint_time(i));
            difference(after.point, t.waypoints + i * t.size, error);
            assert_close(error, zero, t.rates, 1e-14);
            assert_close(before.point, after.point, t.size, 1e-8);
            assert_close(before.velocity, after.velocity, t.rates, 1e-8);
            assert_close(before.acceleration, after.acceleration, t.rates, 1e-7);
        }
        assert_at_rest(-1);
        assert_at_rest(t.duration + 100);
        assert_close(at(t.duration + 100).point, at(t.duration).point, t.size, 0);
    }
}

START_TEST(rates_are_the_derivatives) {
    const double h = 1e-5;
    use(_i);
    draw_waypoints(6);
    assert_ok(plan(6, NULL));
    for (int k = 0; k < 100; k++) {
        double time = random_between(0, t.duration), velocity[SIZE], acceleration[SIZE];
        sample before = at(time - h), now = at(time), after = at(time + h);
        difference(before.point, after.point, velocity);
        for (int j = 0; j < t.rates; j++) {
            velocity[j] /= 2 * h;
            acceleration[j] = (after.velocity[j] - before.velocity[j]) / (2 * h);
        }
        assert_close(now.velocity, velocity, t.rates, 1e-8);
        assert_close(now.acceleration, acceleration, t.rates, 1e-7);
    }
}

/* The move of least jerk is the quintic, so evenly timed points of it must give it back. */
START_TEST(even_durations_give_the_least_jerk) {
    use(POSES);
    for (int i = 0; i <= 5; i++) {
        double s = i / 5.0, x = s * s * s * (10 - 15 * s + 6 * s * s);
        place(i, x, 0, 5 * x);
    }
    assert_ok(plan(6, (double[]){4, 4, 4, 4, 4}));
    for (int k = 0; k < 20; k++) {
        double s = k / 20.0, speed = 30 * s * s * (1 - s) * (1 - s) / 20;
        assert_close(at(k).velocity, ((double[]){speed, 0, 0, 0, 0, 5 * speed}), 6, 1e-14);
    }
}

START_TEST(durations_that_are_too_short_are_stretched_together) {
    use(MANIP_BASE_FIXED);
    draw_waypoints(3);
    ck_assert_int_eq(plan(3, (double[]){0.1, 0.3}), MANIP_LIMITED);
    ck_assert_double_eq_tol(waypoint_time(1) / t.duration, 0.25, 1e-15);
    ck_assert_double_eq_tol(peak_load(), 0.99, 0.01);
}

/* The least possible times, without a bound on jerk, are 4.5 s and 2 · 4.5 s. */
START_TEST(a_dense_path_is_followed_near_full_speed) {
    use(POSES);
    for (int i = 0; i <= 100; i++)
        place(i, _i ? fmin(i / 50.0, 1) : i / 100.0, _i ? fmax(i / 50.0 - 1, 0) : 0, 0);
    assert_ok(plan(101, NULL));
    ck_assert_double_le(peak_load(), 1);
    ck_assert_double_le(t.duration, 1.05 * (_i ? 9 : 4.5));
}

START_TEST(uneven_waypoints_do_not_swing_wide) {
    const double points[][2] = {{0, 0}, {1, 0}, {1.001, 0}, {1.001, 0.002}, {1, 1}};
    use(POSES);
    for (int i = 0; i < COUNT(points); i++)
        place(i, points[i][0], points[i][1], 0);
    assert_ok(plan(COUNT(points), NULL));
    ck_assert_double_le(t.duration, 2 * 7.5 + 1);
    for (int k = 0; k < 500; k++) {
        sample s = at(t.duration * k / 500);
        ck_assert_double_le(fmin(fabs(s.point[7]), fabs(s.point[3] - 1)), 0.15);
    }
}

START_TEST(a_repeated_waypoint_is_a_stop) {
    use(_i);
    draw_waypoints(4);
    memcpy(t.waypoints + 2 * t.size, t.waypoints + t.size, (size_t)t.size * sizeof(double));
    assert_ok(plan(4, (double[]){100, 2, 100}));
    assert_at_rest(100.5);
    assert_ok(plan(4, NULL));
    assert_at_rest(waypoint_time(1));
    memcpy(t.waypoints, t.waypoints + t.size, (size_t)t.size * sizeof(double));
    assert_ok(plan(3, NULL));
    ck_assert_double_le(t.duration, 0.01);
    assert_at_rest(t.duration / 3);
}

START_TEST(a_waypoint_on_a_limit_is_not_overshot) {
    use(MANIP_BASE_FIXED);
    const double first_joint[] = {-2, 2.9, 2.8, 2.9, 0};
    for (int i = 0; i < 5; i++) {
        t.waypoints[7 * i] = first_joint[i];
        t.waypoints[7 * i + 1] = 0.3 * i;
    }
    assert_ok(plan(5, NULL));
    ck_assert_double_le(peak_load(), 1);
    ck_assert_double_gt(at(waypoint_time(1)).velocity[1], 0.1);
    t.waypoints[7] = 3;
    ck_assert_int_eq(plan(5, NULL), MANIP_OUTSIDE_LIMIT);
}

START_TEST(the_options_replace_the_models_limits) {
    use(MANIP_BASE_FIXED);
    manip_trajectory_free(t.trajectory);
    double velocities[7], accelerations[7];
    for (int j = 0; j < 7; j++) {
        velocities[j] = j == 0 ? 0.5 : INFINITY;
        accelerations[j] = j == 1 ? 0.1 : INFINITY;
    }
    t.options.velocity_limits = velocities;
    t.options.acceleration_limits = accelerations;
    assert_ok(manip_trajectory_create(t.model, &t.options, &t.trajectory, NULL));
    t.waypoints[7 + _i] = t.waypoints[13] = 1;
    assert_ok(plan(2, NULL));
    const double expected[] = {3.75, sqrt(100 / sqrt(3))};
    if (_i < 2)
        ck_assert_double_eq_tol(t.duration, expected[_i], 0.01);
    ck_assert(isfinite(at(t.duration / 3).acceleration[6]));
}

START_TEST(a_failed_plan_keeps_the_last_one) {
    use(_i);
    ck_assert_int_eq(manip_trajectory_sample(t.trajectory, 0, NULL, NULL, NULL),
                     MANIP_ERROR_STATE_NOT_SET);
    ck_assert_int_eq(manip_trajectory_duration(t.trajectory, &t.duration),
                     MANIP_ERROR_STATE_NOT_SET);
    draw_waypoints(3);
    assert_ok(plan(3, NULL));
    sample before = at(1);
    draw_waypoints(3);
    ck_assert_int_eq(plan(1, NULL), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(plan(ROOM + 1, NULL), MANIP_ERROR_CAPACITY);
    ck_assert_int_eq(plan(3, (double[]){1, 0}), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(plan(3, (double[]){1, NAN}), MANIP_ERROR_NOT_FINITE);
    ck_assert_int_eq(plan(3, (double[]){1e15, 1e15}), MANIP_ERROR_NOT_FINITE);
    if (t.joints) /* the fourth waypoint is all zeros */
        ck_assert_int_eq(plan(4, NULL),
                         t.model ? MANIP_ERROR_ZERO_QUATERNION : MANIP_ERROR_ARGUMENT);
    t.waypoints[3] = INFINITY;
    ck_assert_int_eq(plan(3, NULL), MANIP_ERROR_NOT_FINITE);
    ck_assert_int_eq(manip_trajectory_plan(t.trajectory, NULL, 2, NULL), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_trajectory_plan(NULL, t.waypoints, 2, NULL), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_trajectory_sample(t.trajectory, NAN, NULL, NULL, NULL),
                     MANIP_ERROR_NOT_FINITE);
    ck_assert_int_eq(manip_trajectory_waypoint_time(t.trajectory, 3, &t.duration),
                     MANIP_ERROR_ARGUMENT);
    assert_close(at(1).point, before.point, t.size, 0);
}

START_TEST(wild_scales_give_a_status_or_a_plan_within_limits) {
    use(POSES);
    int planned = 0;
    for (int round = 0; round < 40; round++) {
        double durations[5];
        for (int i = 0; i < 5; i++) {
            place(i, pow(10, random_between(-15, 12)), 0, random_between(-3, 3));
            durations[i] = pow(10, random_between(-6, 6));
        }
        if (plan(5, round % 2 ? durations : NULL) < 0)
            continue;
        planned++;
        ck_assert_double_le(peak_load(), 1);
        ck_assert(isfinite(at(t.duration / 2).point[0]));
    }
    ck_assert_int_ge(planned, 20);
}

static manip_status create_and_free(void *model) {
    manip_trajectory *trajectory = NULL;
    manip_status status = manip_trajectory_create(model, NULL, &trajectory, NULL);
    manip_trajectory_free(trajectory);
    return status;
}

START_TEST(set_up_names_the_cause) {
    use(MANIP_BASE_FIXED);
    ck_assert_int_gt(fail_each_allocation(create_and_free, t.model), 0);
    manip_trajectory *made = NULL;
    manip_error error;
    ck_assert_int_eq(manip_trajectory_create(NULL, NULL, &made, &error), MANIP_ERROR_ARGUMENT);
    t.speeds[3] = 0;
    t.options.velocity_limits = t.speeds;
    t.options.angular_velocity = NAN;
    ck_assert_int_eq(manip_trajectory_create(t.model, &t.options, &made, &error),
                     MANIP_ERROR_ARGUMENT);
    ck_assert_ptr_nonnull(strstr(error.message, "velocity_limits of joint4"));
    ck_assert_int_eq(manip_trajectory_create_pose(&t.options, &made, &error),
                     MANIP_ERROR_NOT_FINITE);
    ck_assert_ptr_nonnull(strstr(error.message, "angular_velocity"));
    ck_assert_ptr_null(made);
}

START_TEST(a_model_without_coordinates_has_a_trajectory) {
    const char text[] = "<robot name='r'><link name='base'/></robot>";
    ck_assert_int_ge(manip_model_parse(text, sizeof text - 1, NULL, &t.model, NULL), 0);
    assert_ok(manip_trajectory_create(t.model, NULL, &t.trajectory, NULL));
    assert_ok(plan(3, NULL));
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, NULL, tear_down);
    tcase_add_loop_test(tests, two_waypoints_give_the_quintic_move, 0, 3);
    tcase_add_loop_test(tests, a_move_takes_the_time_of_its_tightest_limit, 0, 4);
    tcase_add_loop_test(tests, a_spline_is_smooth_and_meets_its_waypoints_and_limits, POSES, 3);
    tcase_add_loop_test(tests, rates_are_the_derivatives, POSES, 3);
    tcase_add_test(tests, even_durations_give_the_least_jerk);
    tcase_add_test(tests, durations_that_are_too_short_are_stretched_together);
    tcase_add_loop_test(tests, a_dense_path_is_followed_near_full_speed, 0, 2);
    tcase_add_test(tests, uneven_waypoints_do_not_swing_wide);
    tcase_add_loop_test(tests, a_repeated_waypoint_is_a_stop, POSES, 3);
    tcase_add_test(tests, a_waypoint_on_a_limit_is_not_overshot);
    tcase_add_loop_test(tests, the_options_replace_the_models_limits, 0, 3);
    tcase_add_loop_test(tests, a_failed_plan_keeps_the_last_one, POSES, 3);
    tcase_add_test(tests, wild_scales_give_a_status_or_a_plan_within_limits);
    tcase_add_test(tests, set_up_names_the_cause);
    tcase_add_test(tests, a_model_without_coordinates_has_a_trajectory);
}
