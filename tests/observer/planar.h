/* Poses in the plane and Gaussian noise, for the tests of the base filter. */
#ifndef TEST_OBSERVER_PLANAR_H
#define TEST_OBSERVER_PLANAR_H

#include "support/test.h"

static inline double random_normal(void) {
    double radius = sqrt(-2 * log(1 - random_between(0, 1)));
    return radius * cos(random_between(0, 2 * M_PI));
}

static inline double wrapped(double angle) {
    return atan2(sin(angle), cos(angle));
}

/* `out` may be `x`. */
static inline void turned(double angle, const double *x, double *out) {
    const double first = cos(angle) * x[0] - sin(angle) * x[1];
    out[1] = sin(angle) * x[0] + cos(angle) * x[1];
    out[0] = first;
    out[2] = x[2];
}

/* Moves a pose by `motion`, which is in its own frame. */
static inline void displace(double *pose, const double *motion) {
    double step[3];
    turned(pose[2], motion, step);
    for (int i = 0; i < 3; i++)
        pose[i] += step[i];
}

/* By the exponential in space, which the filter does not use. */
static inline void drive(double *pose, const double *twist, double time) {
    double T[16];
    manip_pose_exp((double[]){time * twist[0], time * twist[1], 0, 0, 0, time * twist[2]}, T);
    displace(pose, (double[]){T[3], T[7], time * twist[2]});
}

static inline manip_base_filter_options filter_defaults(void) {
    manip_base_filter_options options;
    assert_ok(manip_base_filter_options_init(&options, sizeof options));
    return options;
}

static inline manip_base_filter *filter_with(const manip_base_filter_options *options) {
    manip_base_filter *filter = NULL;
    assert_ok(manip_base_filter_create(options, &filter, NULL));
    return filter;
}

#endif
