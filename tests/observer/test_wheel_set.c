/* Wheel sets against the closed forms of the common bases. */
#include "support/test.h"

#include <string.h>

static const int32_t omni[4] = {MANIP_WHEEL_OMNI, MANIP_WHEEL_OMNI, MANIP_WHEEL_OMNI,
                                MANIP_WHEEL_OMNI};

static manip_status create(const double *wheels, int32_t count, const int32_t *kinds,
                           const double *roller_angles, manip_wheel_set **set, manip_error *error) {
    manip_wheel_set_options options;
    manip_wheel_set_options_init(&options, sizeof options);
    options.kinds = kinds;
    options.roller_angles = roller_angles;
    return manip_wheel_set_create(wheels, count, &options, set, error);
}

/* Both ways, and frees the set. */
static void assert_pair(manip_wheel_set *set, const double *twist, const double *steering,
                        const double *speeds, int count) {
    double found[4];
    assert_ok(manip_wheel_set_twist(set, speeds, steering, found));
    assert_close(found, twist, 3, 1e-13);
    assert_ok(manip_wheel_set_speeds(set, twist, steering, found));
    assert_close(found, speeds, count, 1e-13);
    manip_wheel_set_free(set);
}

/* The origin is 0.3 m ahead of the axle, and the right motor is mounted the other way round. */
START_TEST(differential_drive) {
    const double wheels[] = {-0.3, 0.25, 0, 0.1, -0.3, -0.25, M_PI, 0.11};
    const double left = 0.1 * 4, right = 0.11 * 7, turn = (right - left) / 0.5;
    manip_wheel_set *set = NULL;
    assert_ok(manip_wheel_set_create(wheels, 2, NULL, &set, NULL));
    double speeds[2];
    ck_assert_int_eq(manip_wheel_set_speeds(set, (double[]){1, 0.01, 0}, NULL, speeds),
                     MANIP_UNREACHED);
    assert_pair(set, (double[]){(left + right) / 2, 0.3 * turn, turn}, NULL, (double[]){4, -7}, 2);
}
END_TEST

START_TEST(three_omni_wheels) {
    const double L = 0.2, r = 0.05, h = sqrt(3) / 2, s[] = {3, -1, 8};
    const double wheels[] = {L, 0,      M_PI / 2, r,         -L / 2, h * L, 7 * M_PI / 6,
                             r, -L / 2, -h * L,   -M_PI / 6, r};
    const double twist[] = {r * (s[2] - s[1]) / sqrt(3), r * (2 * s[0] - s[1] - s[2]) / 3,
                            r * (s[0] + s[1] + s[2]) / (3 * L)};
    manip_wheel_set *set = NULL;
    assert_ok(create(wheels, 3, omni, NULL, &set, NULL));
    assert_pair(set, twist, NULL, s, 3);
}
END_TEST

/* Front left, front right, rear left, rear right. Speeds that no twist explains are averaged. */
START_TEST(mecanum_wheels) {
    const double a = 0.3, b = 0.2, r = 0.08, g = M_PI / 4, x = 0.4, y = -0.7, w = 1.3;
    const double wheels[] = {a, b, 0, r, a, -b, 0, r, -a, b, 0, r, -a, -b, 0, r};
    const double turn = (a + b) * w;
    const double s[] = {(x - y - turn) / r, (x + y + turn) / r, (x + y - turn) / r,
                        (x - y + turn) / r};
    manip_wheel_set *set = NULL;
    assert_ok(create(wheels, 4, omni, (double[]){-g, g, g, -g}, &set, NULL));
    double twist[3];
    assert_ok(manip_wheel_set_twist(set, (double[]){4, 0, 0, 0}, NULL, twist));
    assert_close(twist, ((double[]){r, -r, -r / (a + b)}), 3, 1e-14);
    assert_pair(set, (double[]){x, y, w}, NULL, s, 4);
}
END_TEST

/* A tricycle turns at v tan(steering) / wheelbase. */
START_TEST(steered_wheel) {
    const double wheels[] = {1.2, 0, 0, 0.2, 0, 0.4, 0, 0.3, 0, -0.4, 0, 0.3};
    const double v = 2, angle = 0.5, w = v * tan(angle) / 1.2;
    const double speeds[] = {v / cos(angle) / 0.2, (v - 0.4 * w) / 0.3, (v + 0.4 * w) / 0.3};
    manip_wheel_set *set = NULL;
    assert_ok(manip_wheel_set_create(wheels, 3, NULL, &set, NULL));
    assert_pair(set, (double[]){v, 0, w}, (double[]){angle, 0, 0}, speeds, 3);
}
END_TEST

START_TEST(wheels_that_leave_a_motion_open_are_refused) {
    const double square[] = {1, 1, 0, 0.1, 1, -1, 0, 0.1, -1, 1, 0, 0.1, -1, -1, 0, 0.1};
    const double g = M_PI / 4, right[] = {-g, g, g, -g}, swapped[] = {g, -g, -g, g};
    manip_wheel_set *set = NULL;
    manip_error error;
    ck_assert_int_eq(create(square, 4, omni, NULL, &set, &error), MANIP_ERROR_SINGULAR);
    ck_assert_int_eq(create(square, 4, omni, swapped, &set, &error), MANIP_ERROR_SINGULAR);
    ck_assert_int_eq(create(square, 4, NULL, right, &set, &error), MANIP_ERROR_ARGUMENT);
    ck_assert_ptr_nonnull(strstr(error.message, "wheel 0 has a roller angle"));
    ck_assert_int_eq(create(square, 4, (int32_t[]){0, 0, 2, 0}, NULL, &set, &error),
                     MANIP_ERROR_ARGUMENT);
    ck_assert_ptr_null(set);

    double twist[3] = {0};
    assert_ok(create(square, 4, omni, right, &set, &error));
    ck_assert_int_eq(manip_wheel_set_twist(set, right, swapped, twist), MANIP_ERROR_SINGULAR);
    ck_assert_double_eq(twist[0], 0);
    manip_wheel_set_free(set);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, differential_drive);
    tcase_add_test(tests, three_omni_wheels);
    tcase_add_test(tests, mecanum_wheels);
    tcase_add_test(tests, steered_wheel);
    tcase_add_test(tests, wheels_that_leave_a_motion_open_are_refused);
}
