/* The base filter finds a lost yaw from fixes of the position alone. */
#include "observer/planar.h"
#include "support/intercept.h"

#include <stdio.h>

#define PERIOD 0.1

typedef struct {
    manip_base_filter *filter;
    double truth[3], twist[3], deviation;
    double bias;  /* of the odometry's yaw rate */
    int late;     /* 0 or 1 steps */
    int wild;     /* every so many fixes are, unless 0 */
    bool compass; /* a second source */
    int relocalizations;
} trip;

static trip set_out(double speed, double turning, double deviation) {
    return (trip){filter_with(NULL), .twist = {speed, 0, turning}, .deviation = deviation};
}

/* The odometry is 2 % long. */
static void move(trip *self) {
    const double told[3] = {1.02 * self->twist[0], 0, self->twist[2] + self->bias};
    double q[3];
    drive(self->truth, self->twist, PERIOD);
    manip_base_filter_step(self->filter, told, PERIOD, q, NULL);
}

static void send(trip *self, const double *pose, const double *R, int32_t measured) {
    int32_t outcome = 0;
    manip_base_filter_add_fix(self->filter, pose, R, self->late * PERIOD, measured, &outcome);
    self->relocalizations += outcome == MANIP_FIX_RELOCALIZED;
}

/* Drives with a fix in each step, whose errors in x and y are correlated. Returns the last time at
 * which the estimate was off by 0.3 rad, or by 10 cm and five deviations of a fix. */
static double time_lost(trip *self, double duration) {
    const double s = self->deviation, v = s * s, R[9] = {v, 0.6 * v, 0, 0.6 * v, v, 0, 0, 0, 1e-3};
    double lost = 0, pose[3];
    for (int k = 1; k * PERIOD <= duration; k++) {
        const double a = random_normal(), b = random_normal();
        double fix[3] = {s * a, s * (0.6 * a + 0.8 * b), sqrt(R[8]) * random_normal()};
        for (int i = 0; i < 3; i++)
            fix[i] += self->truth[i];
        if (self->wild && k % self->wild == 0)
            fix[0] += random_between(5, 50);
        if (self->late)
            move(self);
        send(self, fix, R, MANIP_MEASURED_POSITION);
        if (self->compass)
            send(self, fix, R, MANIP_MEASURED_YAW);
        if (!self->late)
            move(self);
        manip_base_filter_estimate(self->filter, pose, NULL);
        if (!(hypot(pose[0] - self->truth[0], pose[1] - self->truth[1]) < 0.1 + 5 * s &&
              fabs(wrapped(pose[2] - self->truth[2])) < 0.3))
            lost = k * PERIOD;
    }
    return lost;
}

enum { OUTAGE, SLIP, UNKNOWN_START, AMONG_WILD_FIXES, WITH_A_COMPASS, CAUSES, TRIPS = 40 };

static void lose(trip *self, int cause, double angle) {
    if (cause == UNKNOWN_START) {
        assert_ok(manip_base_filter_reset(self->filter, (double[]){0, 0, angle},
                                          (double[]){1e-4, 0, 0, 0, 1e-4, 0, 0, 0, 10}, 0));
        return;
    }
    time_lost(self, 5);
    self->wild = cause == AMONG_WILD_FIXES ? 5 : 0;
    self->compass = cause == WITH_A_COMPASS;
    self->bias = cause == OUTAGE ? angle / 100 : 0;
    for (int k = 0; cause == OUTAGE && k < 1000; k++)
        move(self);
    if (cause != OUTAGE)
        displace(self->truth, (double[]){self->compass, 0, angle});
}

/* At any angle, on lines and circles, it takes little more than `relocalization_time`. */
START_TEST(a_lost_yaw_is_found_again) {
    random_seed(1);
    double worst = 0;
    for (int i = 0; i < TRIPS; i++) {
        trip self = set_out(i % 2 ? 1.5 : -0.5, i % 3 ? 0 : 0.4, 0.01);
        self.late = i % 4 < 2;
        lose(&self, _i, M_PI * (2.0 * i / TRIPS - 1));
        intercept_start();
        worst = fmax(worst, time_lost(&self, 20));
        assert_real_time(intercept_stop());
        manip_base_filter_free(self.filter);
    }
    printf("cause %d: lost for at most %.1f s\n", _i, worst);
    ck_assert_double_le(worst, 3);
}
END_TEST

/* In `relocalization_time` the base moves less than these fixes scatter. */
START_TEST(coarse_fixes_need_a_longer_track) {
    random_seed(2);
    double worst = 0;
    for (int i = 0; i < TRIPS; i++) {
        trip self = set_out(1, 0, 2);
        lose(&self, SLIP, M_PI * (2.0 * i / TRIPS - 1));
        worst = fmax(worst, time_lost(&self, 200));
        manip_base_filter_free(self.filter);
    }
    printf("with fixes of 2 m: lost for at most %.1f s\n", worst);
    ck_assert_double_le(worst, 60);
}
END_TEST

START_TEST(a_base_at_rest_keeps_its_yaw_until_it_moves) {
    random_seed(3);
    trip self = set_out(0, 0, 0.01);
    double pose[3];
    displace(self.truth, (double[]){3, 4, 2});
    time_lost(&self, 10);
    assert_ok(manip_base_filter_estimate(self.filter, pose, NULL));
    assert_close(pose, ((double[]){3, 4, 0}), 3, 0.01);
    self.twist[0] = 0.5;
    ck_assert_double_le(time_lost(&self, 10), 3);
    ck_assert_int_eq(self.relocalizations, 2);
    manip_base_filter_free(self.filter);
}
END_TEST

/* No yaw explains a receiver that is stuck, or one that has the wrong scale. */
START_TEST(a_track_of_another_length_does_not_win) {
    const double R[9] = {1e-4, 0, 0, 0, 1e-4};
    trip self = set_out(1, 0, 0.01);
    for (int k = 0; k < 100; k++) {
        move(&self);
        send(&self, (double[]){5, 5 + 2 * _i * self.truth[0], 0}, R, MANIP_MEASURED_POSITION);
    }
    ck_assert_int_eq(self.relocalizations, 0);
    manip_base_filter_free(self.filter);
}
END_TEST

/* One good fix in 3,500 is an outlier, and starts an alignment. */
START_TEST(good_fixes_cause_no_relocalization) {
    random_seed(4);
    trip self = set_out((double[]){0, 1, 1}[_i], 0, _i == 2 ? 2 : 0.01);
    time_lost(&self, 36000);
    ck_assert_int_eq(self.relocalizations, 0);
    manip_base_filter_free(self.filter);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_lost_yaw_is_found_again, 0, CAUSES);
    tcase_add_test(tests, coarse_fixes_need_a_longer_track);
    tcase_add_test(tests, a_base_at_rest_keeps_its_yaw_until_it_moves);
    tcase_add_loop_test(tests, a_track_of_another_length_does_not_win, 0, 2);
    tcase_add_loop_test(tests, good_fixes_cause_no_relocalization, 0, 3);
}
