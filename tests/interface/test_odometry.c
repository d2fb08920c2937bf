/* Bad arguments to wheel sets and the base filter. */
#include "support/faults.h"

enum { WHEELS = 3 };

static const double twist[3] = {0.5, 0.1, -0.3};

static void wheel_sets(void) {
    static const double wheels[4 * WHEELS] = {0.2, 0,    1.5,  0.05, -0.1, 0.2,
                                              3.5, 0.05, -0.1, -0.2, 5.5,  0.05};
    static const double speeds[WHEELS] = {1, 2, 3}, angles[WHEELS] = {0.1, 0, -0.2};
    static const int32_t kinds[WHEELS] = {MANIP_WHEEL_OMNI, MANIP_WHEEL_OMNI, MANIP_WHEEL_OMNI};
    manip_wheel_set *set = NULL;
    DEFAULTS(manip_wheel_set_options, options);
    options.kinds = kinds;
    options.roller_angles = angles;
    CALL(manip_wheel_set_create, in(wheels, COUNT(wheels)), counted(WHEELS), OPTIONS(options),
         made(&set), message());
    CALL(manip_wheel_set_twist, handle(set), in(speeds, WHEELS), in_or_null(angles, WHEELS),
         out(3));
    CALL(manip_wheel_set_speeds, handle(set), in(twist, 3), in_or_null(angles, WHEELS),
         out(WHEELS));
    FREE(manip_wheel_set_free, set);
}

static void base_filters(void) {
    static const double pose[3] = {1, 2, 3}, far_off[3] = {9, 9, NAN},
                        covariance[9] = {0.04, 0.01, 0, 0.01, 0.04, 0, 0, 0, 0.01};
    manip_base_filter *filter = NULL;
    DEFAULTS(manip_base_filter_options, options);
    options.history = options.max_fixes = 2;
    CALL(manip_base_filter_create, OPTIONS(options), made(&filter), message());
    CALL(manip_base_filter_reset, handle(filter), in_or_null(pose, 3), in_or_null(covariance, 9),
         number(0.1));
    for (int i = 0; i < 4; i++) {
        CALL(manip_base_filter_step, handle(filter), in(twist, 3), number(0.1), out(3),
             out_or_null(3));
        CALL(manip_base_filter_add_fix, handle(filter), in(pose, 3), in(covariance, 9),
             number(0.05 * i), below(3, MANIP_MEASURED_POSE), room_or_null(sizeof(int32_t)));
        CALL(manip_base_filter_add_fix, handle(filter), handle(far_off), handle(covariance),
             number(0), below(3, MANIP_MEASURED_POSITION), room_or_null(sizeof(int32_t)));
        CALL(manip_base_filter_estimate, handle(filter), out_or_null(3), out_or_null(9));
        CALL(manip_base_filter_describe, handle(filter), REPORT(manip_base_filter_report));
    }
    FREE(manip_base_filter_free, filter);
}

START_TEST(wheel_sets_survive_bad_arguments) {
    try_faults(wheel_sets, NULL);
}
END_TEST

START_TEST(base_filters_survive_bad_arguments) {
    try_faults(base_filters, NULL);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, wheel_sets_survive_bad_arguments);
    tcase_add_test(tests, base_filters_survive_bad_arguments);
}
