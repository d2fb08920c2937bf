/* Online trajectories of a pose, against closed forms and finite differences. */
#include "support/intercept.h"
#include "support/test.h"

typedef struct {
    double pose[16], twist[6], acceleration[6];
} state;

static struct {
    manip_online_trajectory *trajectory;
    double speeds[2], accelerations[2], jerks[2];
    double duration;
} t;

static void set_up(void) {
    manip_online_trajectory_options options;
    assert_ok(manip_online_trajectory_options_init(&options, sizeof options));
    t.speeds[0] = 0.25, t.accelerations[0] = 0.5, t.jerks[0] = 5;
    t.speeds[1] = 1, t.accelerations[1] = 2, t.jerks[1] = 20;
    options.jerk_limits = t.jerks;
    assert_ok(manip_online_trajectory_create_pose(&options, &t.trajectory, NULL));
}

static void tear_down(void) {
    manip_online_trajectory_free(t.trajectory);
}

static double length(const double *x) {
    return sqrt(x[0] * x[0] + x[1] * x[1] + x[2] * x[2]);
}

static state at_rest(const double *position, const double *rpy) {
    state x = {.twist = {0}};
    assert_ok(manip_pose_from_rpy(position, rpy, x.pose));
    return x;
}

static manip_status plan(const state *start, const state *target, bool any_pose) {
    manip_status status = manip_online_trajectory_plan(
        t.trajectory, start->pose, start->twist, start->acceleration,
        any_pose ? NULL : target->pose, target->twist, target->acceleration);
    manip_online_trajectory_duration(t.trajectory, &t.duration);
    return status;
}

static state sample(double time) {
    state x;
    if (manip_online_trajectory_sample(t.trajectory, time, x.pose, x.twist, x.acceleration))
        ck_abort_msg("no sample");
    return x;
}

static double distance(const state *a, const state *b, ptrdiff_t part) {
    double error[6];
    manip_pose_error(a->pose, b->pose, error);
    return length(error + 3 * part);
}

/* One in three is on the sphere. */
static void draw_within(double radius, double *x) {
    random_fill(x, 3, 1);
    double factor = radius * fmin(random_between(0, 1.5), 1) / length(x);
    for (int i = 0; i < 3; i++)
        x[i] *= factor;
}

/* Rates that keep the speed limit after a start (`side` 1), or before a target (−1). */
static void draw_rates(double side, state *x) {
    for (ptrdiff_t part = 0; part < 2; part++) {
        double *v = x->twist + 3 * part;
        double *a = x->acceleration + 3 * part;
        double carried[3];
        do {
            draw_within(t.speeds[part], v);
            draw_within(t.accelerations[part], a);
            for (int i = 0; i < 3; i++)
                carried[i] = v[i] + side * a[i] * length(a) / (2 * t.jerks[part]);
        } while (length(carried) > t.speeds[part]);
    }
}

static state draw_pose(double reach) {
    double position[3];
    double rpy[3];
    draw_within(reach, position);
    random_fill(rpy, 3, fmin(10 * reach, 3));
    return at_rest(position, rpy);
}

/* The angular limits are those of a rotation vector, which is off ω by a term in ω × α. */
static void assert_smooth_within_limits(void) {
    enum { SAMPLES = 100 };
    const double h = 1e-6;
    double worst = 0;
    double mismatch = 0;
    for (int k = 1; k < SAMPLES; k++) {
        double time = t.duration * k / (SAMPLES - 10);
        state before = sample(time - h);
        state x = sample(time);
        state after = sample(time + h);
        double way[6];
        double jerk[6];
        manip_pose_error(before.pose, after.pose, way);
        for (int i = 0; i < 6; i++) {
            double change = (after.twist[i] - before.twist[i]) / (2 * h) - x.acceleration[i];
            mismatch = fmax(mismatch, fabs(way[i] / (2 * h) - x.twist[i]) / t.speeds[i / 3]);
            mismatch = fmax(mismatch, fabs(change) / t.accelerations[i / 3]);
            jerk[i] = (after.acceleration[i] - before.acceleration[i]) / (2 * h);
        }
        for (ptrdiff_t part = 0; part < 2 && time < t.duration; part++) {
            double coupling = (double)part * t.speeds[1] * t.accelerations[1];
            worst = fmax(worst, length(x.twist + 3 * part) / t.speeds[part]);
            worst = fmax(worst, length(x.acceleration + 3 * part) / t.accelerations[part]);
            worst = fmax(worst, length(jerk + 3 * part) / (t.jerks[part] + coupling));
        }
    }
    ck_assert_double_le(worst, 1 + 1e-6);
    ck_assert_double_le(mismatch, 1e-3);
}

/* T = d / V + V / A + A / J, for whichever of the way and the turn takes longer. */
START_TEST(from_rest_it_is_straight_and_time_optimal) {
    const double angle = _i ? 3 : 0.5;
    state start = at_rest((double[]){1, 2, 3}, NULL);
    state target = at_rest((double[]){1.2, 1.6, 3.4}, (double[]){0, 0, angle});
    assert_ok(plan(&start, &target, false));
    ck_assert_double_eq_tol(t.duration, fmax(0.6 / 0.25, angle) + 0.5 + 0.1, 1e-9);
    for (int k = 1; k < 20; k++) {
        state x = sample(t.duration * k / 20);
        ck_assert_double_eq_tol(distance(&start, &x, 0) + distance(&x, &target, 0), 0.6, 1e-12);
        ck_assert_double_eq_tol(distance(&start, &x, 1) + distance(&x, &target, 1), angle, 1e-9);
        ck_assert_double_gt(fmin(length(x.twist), length(x.twist + 3)), 0);
    }
}
END_TEST

/* To rest, to a moving target, and to a twist. */
START_TEST(any_state_leads_to_any_other_within_the_limits) {
    random_seed((uint64_t)_i);
    for (int run = 0; run < 150; run++) {
        for (int part = 0; part < 2; part++) {
            t.speeds[part] = exp(random_between(-2, 1));
            t.accelerations[part] = t.speeds[part] * exp(random_between(1, 3));
            t.jerks[part] = t.accelerations[part] * exp(random_between(1, 5));
        }
        assert_ok(manip_online_trajectory_set_limits(t.trajectory, t.speeds, t.accelerations,
                                                     t.jerks, NULL, NULL));
        double reach = pow(10, random_between(-4, 0));
        state start = draw_pose(reach);
        state target = draw_pose(reach);
        draw_rates(1, &start);
        if (_i > 0)
            draw_rates(-1, &target);
        intercept_start();
        manip_status status = plan(&start, &target, _i == 2);
        assert_real_time(intercept_stop());
        assert_ok(status);
        assert_smooth_within_limits();

        state first = sample(1e-12);
        state last = sample(t.duration - 1e-12);
        assert_close(first.pose, start.pose, 16, 1e-9);
        assert_close(first.twist, start.twist, 6, 1e-8);
        assert_close(first.acceleration, start.acceleration, 6, 1e-7);
        assert_close(last.pose, _i == 2 ? sample(t.duration).pose : target.pose, 16, 1e-9);
        assert_close(last.twist, target.twist, 6, 1e-8);
        assert_close(last.acceleration, target.acceleration, 6, 1e-7);
    }
}
END_TEST

START_TEST(a_small_change_of_the_goal_costs_no_speed) {
    state start = at_rest(NULL, NULL);
    state target = at_rest((double[]){1, 0.2, 0.1}, NULL);
    start.twist[0] = 0.25;
    assert_ok(plan(&start, &target, false));
    ck_assert_double_le(t.duration, 1.05 * (sqrt(1.05) / 0.25 + 0.3));
    ck_assert_double_ge(length(sample(0.5).twist), 0.24);
}
END_TEST

START_TEST(planning_in_every_tick_arrives_as_planned) {
    const double tick = 0.01;
    random_seed(3);
    for (int run = 0; run < 20; run++) {
        state x = draw_pose(0.3);
        state target = draw_pose(0.3);
        draw_rates(1, &x);
        manip_status flags = plan(&x, &target, false);
        double first = t.duration;
        double time = 0;
        while (t.duration > tick && time < 2 * first) {
            x = sample(tick);
            flags |= plan(&x, &target, false);
            time += tick;
        }
        assert_ok(flags);
        ck_assert_double_le(time + t.duration, 1.25 * first);
    }
}
END_TEST

/* It must be able to stop at the goal, from 0.15 m/s within 30 mm, and it has to turn as well. */
START_TEST(a_goal_that_moves_is_followed) {
    state x = at_rest(NULL, NULL);
    double behind = 0;
    for (int k = 0; k < 3000; k++) {
        double angle = k * 0.002;
        state target = at_rest((double[]){0.15 * sin(angle), 0.15 - 0.15 * cos(angle), 0}, NULL);
        if (plan(&x, &target, false) != MANIP_OK)
            ck_abort_msg("no plan");
        x = sample(0.002);
        behind = fmax(behind, distance(&x, &target, 0));
    }
    ck_assert_double_le(behind, 2 * 0.03);
}
END_TEST

START_TEST(a_start_beyond_the_limits_brakes_and_says_so) {
    state start = at_rest(NULL, NULL);
    state target = at_rest((double[]){5, 0, 0}, NULL);
    start.twist[1] = 1;
    ck_assert_int_eq(plan(&start, &target, false), MANIP_OUTSIDE_LIMIT);
    ck_assert_double_le(length(sample(0.75 / 0.5 + 0.1).twist), 0.25 + 1e-9);

    target.twist[5] = 3;
    start.twist[1] = 0;
    ck_assert_int_eq(plan(&start, &target, true), MANIP_UNREACHED);
    ck_assert_double_eq_tol(sample(100).twist[5], 1, 1e-12);
}
END_TEST

START_TEST(bad_input_leaves_the_plan) {
    state start = at_rest(NULL, NULL);
    state target = at_rest((double[]){1, 0, 0}, NULL);
    assert_ok(plan(&start, &target, false));
    state before = sample(1);
    target.pose[0] = 2;
    ck_assert_int_eq(plan(&start, &target, false), MANIP_ERROR_ARGUMENT);
    start.twist[4] = NAN;
    ck_assert_int_eq(plan(&start, &start, false), MANIP_ERROR_NOT_FINITE);
    ck_assert_int_eq(
        manip_online_trajectory_set_limits(t.trajectory, NULL, NULL, NULL, t.speeds, NULL),
        MANIP_ERROR_ARGUMENT);
    assert_close(sample(1).pose, before.pose, 16, 0);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, from_rest_it_is_straight_and_time_optimal, 0, 2);
    tcase_add_loop_test(tests, any_state_leads_to_any_other_within_the_limits, 0, 3);
    tcase_add_test(tests, a_small_change_of_the_goal_costs_no_speed);
    tcase_add_test(tests, planning_in_every_tick_arrives_as_planned);
    tcase_add_test(tests, a_goal_that_moves_is_followed);
    tcase_add_test(tests, a_start_beyond_the_limits_brakes_and_says_so);
    tcase_add_test(tests, bad_input_leaves_the_plan);
}
