#include "matrices.h"
#include "support/intercept.h"

#include "math/pose.h"

static const double angles[] = {0,        1e-200,      1e-12,        1e-8, 1e-5,   0.0316,
                                0.0317,   0.0632,      0.0633,       1,    2.0943, 2.0945,
                                3.054326, M_PI - 1e-6, M_PI - 1e-12, M_PI};

static void random_twist(double angle, double *twist) {
    random_fill(twist, 6, 1);
    double *w = twist + 3, scale = angle / sqrt(mnp_dot3(w, w));
    mnp_set3(w, scale * w[0], scale * w[1], scale * w[2]);
}

static void random_pose(double *pose) {
    double twist[6];
    random_fill(twist, 6, 3);
    assert_ok(manip_pose_exp(twist, pose));
}

/* The matrix exponential by its power series. */
static void series_exp(const double *t, double *sum) {
    const double X[16] = {0, -t[5], t[4], t[0], t[5], 0, -t[3], t[1], -t[4], t[3], 0, t[2]};
    double product[16];
    identity(4, sum);
    for (int power = 40; power > 0; power--) {
        multiply(X, sum, 4, 4, 4, product);
        for (int i = 0; i < 16; i++)
            sum[i] = (i % 5 == 0) + product[i] / power;
    }
}

START_TEST(exp_is_the_series_and_log_undoes_it) {
    for (int round = 0; round < 100; round++) {
        double twist[6], pose[16], expected[16], back[6];
        random_twist(angles[_i], twist);
        series_exp(twist, expected);
        assert_ok(manip_pose_exp(twist, pose));
        assert_close(pose, expected, 16, 1e-14);
        assert_ok(manip_pose_log(expected, back));
        if (angles[_i] < M_PI)
            assert_close(back, twist, 6, 1e-14);
        assert_ok(manip_pose_exp(back, pose));
        assert_close(pose, expected, 16, 1e-14);
    }
}

START_TEST(log_of_half_a_turn_between_axes) {
    const double R[9] = {0, -1, 0, -1, 0, 0, 0, 0, -1};
    double vector[3];
    mnp_rotation_log(R, vector);
    double part = copysign(M_PI / sqrt(2), vector[0]);
    assert_close(vector, ((double[]){part, -part, 0}), 3, 1e-15);
}

START_TEST(log_of_a_trace_above_three) {
    const double R[9] = {1 + 4e-16, 1e-17, 0, 0, 1 + 4e-16, 0, 0, 0, 1 + 4e-16}, zero[3] = {0};
    double vector[3];
    mnp_rotation_log(R, vector);
    assert_close(vector, zero, 3, 1e-16);
}

START_TEST(log_near_half_a_turn_and_gimbal_lock) {
    const double rpy[3] = {3.14179265359, 1.57099632679, 0.0002};
    double R[9], vector[3], back[9];
    mnp_rpy_to_rotation(rpy, R);
    mnp_rotation_log(R, vector);
    mnp_rotation_exp(vector, back);
    assert_close(back, R, 9, 1e-14);
}

START_TEST(a_quaternion_and_its_multiples_give_one_pose) {
    double twist[6], expected[16], pose[16], position[3], q[4], back[4];
    random_twist(angles[_i], twist);
    series_exp(twist, expected);
    assert_ok(manip_pose_to_quaternion(expected, position, q));
    ck_assert_double_eq_tol(q[3], cos(angles[_i] / 2), 1e-15);
    for (int i = 0; i < 4; i++)
        back[i] = -3 * q[i];
    assert_ok(manip_pose_from_quaternion(position, back, pose));
    assert_close(pose, expected, 16, 1e-14);
}

START_TEST(rpy_turns_about_fixed_x_then_y_then_z) {
    double rpy[3], factors[3][16], expected[16], pose[16], back[3];
    random_fill(rpy, 3, 1.5);
    for (int i = 0; i < 3; i++) {
        double twist[6] = {0};
        twist[3 + i] = rpy[i];
        series_exp(twist, factors[i]);
    }
    multiply(factors[2], factors[1], 4, 4, 4, pose);
    multiply(pose, factors[0], 4, 4, 4, expected);
    assert_ok(manip_pose_from_rpy(NULL, rpy, pose));
    assert_close(pose, expected, 16, 1e-15);
    assert_ok(manip_pose_to_rpy(pose, NULL, back));
    assert_close(back, rpy, 3, 1e-14);
}

START_TEST(rpy_keeps_the_rotation_at_gimbal_lock) {
    for (int round = 0; round < 20; round++) {
        double rpy[3], pose[16], twist[6], back[16];
        random_fill(rpy, 3, M_PI);
        rpy[1] = (round % 2 ? 1 : -1) * (M_PI / 2 - angles[_i]);
        assert_ok(manip_pose_from_rpy(NULL, rpy, pose));
        /* The detour puts absolute rounding errors in the entries that should be tiny. */
        assert_ok(manip_pose_log(pose, twist));
        assert_ok(manip_pose_exp(twist, pose));
        assert_ok(manip_pose_to_rpy(pose, NULL, rpy));
        assert_ok(manip_pose_from_rpy(NULL, rpy, back));
        assert_close(back, pose, 16, 1e-14);
        ck_assert(angles[_i] > 0 || rpy[2] == 0);
    }
}

START_TEST(compose_and_invert_work_in_place) {
    double a[16], b[16], expected[16];
    random_pose(a);
    random_pose(b);
    multiply(a, b, 4, 4, 4, expected);
    assert_ok(manip_pose_compose(a, b, a));
    assert_close(a, expected, 16, 1e-15);
    assert_ok(manip_pose_invert(a, a));
    multiply(a, expected, 4, 4, 4, b);
    identity(4, expected);
    assert_close(b, expected, 16, 1e-14);
}

START_TEST(error_is_expressed_in_the_parent_frame) {
    double actual[16], turn[16], desired[16], expected[6], error[6];
    random_pose(actual);
    random_twist(3.054326, expected);
    series_exp(expected, turn);
    multiply(turn, actual, 4, 4, 4, desired);
    for (int i = 0; i < 3; i++)
        expected[i] = desired[4 * i + 3] - actual[4 * i + 3];
    intercept_start();
    manip_status status = manip_pose_error(actual, desired, error);
    assert_real_time(intercept_stop());
    assert_ok(status);
    assert_close(error, expected, 6, 1e-14);
}

START_TEST(shortest_rotation_aligns_two_directions) {
    for (int round = 0; round < 100; round++) {
        double from[3], other[3], turn[3], R[9], to[3], vector[3], turned[3];
        random_fill(from, 3, 2);
        random_fill(other, 3, 1);
        mnp_cross(from, other, other);
        mnp_add3((double[3]){0}, angles[_i] / sqrt(mnp_dot3(other, other)), other, turn);
        mnp_rotation_exp(turn, R);
        mnp_rotate(R, from, to);
        mnp_add3(to, 2, to, other);
        mnp_rotation_between(from, other, vector);
        ck_assert_double_eq_tol(sqrt(mnp_dot3(vector, vector)), angles[_i], 1e-14);
        mnp_rotation_exp(vector, R);
        mnp_rotate(R, from, turned);
        assert_close(turned, to, 3, 1e-14);
    }
    const double zero[3] = {0}, down[3] = {-1, -1, -1};
    double vector[3];
    mnp_rotation_between(zero, down, vector);
    assert_close(vector, zero, 3, 0);
}

START_TEST(single_precision_is_repaired) {
    double exact[16], rounded[16], repaired[16];
    random_pose(exact);
    for (int i = 0; i < 16; i++)
        rounded[i] = _i ? (float)exact[i] : round(exact[i] * 1e6) / 1e6;
    mnp_pose pose;
    assert_ok(mnp_pose_read(rounded, &pose));
    ck_assert_double_le(orthonormality_error(pose.rotation, 3, 3, 3), 2e-15);
    mnp_pose_to_matrix(&pose, repaired);
    assert_close(repaired, exact, 16, 1e-6);
}

START_TEST(what_is_no_pose_is_refused) {
    const struct {
        int entry;
        double value;
    } faults[] = {{0, 1.001}, {0, -1}, {1, 0.001}, {12, 0.5}, {15, 0}, {5, NAN}, {3, INFINITY}};
    double good[16], bad[16], out[16];
    identity(4, good);
    identity(4, bad);
    identity(4, out);
    bad[faults[_i].entry] = faults[_i].value;
    manip_status status = _i < 5 ? MANIP_ERROR_ARGUMENT : MANIP_ERROR_NOT_FINITE;
    ck_assert_int_eq(manip_pose_compose(good, bad, out), status);
    ck_assert_int_eq(manip_pose_invert(bad, out), status);
    ck_assert_int_eq(manip_pose_error(bad, good, out), status);
    ck_assert_int_eq(manip_pose_log(bad, out), status);
    ck_assert_int_eq(manip_pose_to_rpy(bad, out, out + 3), status);
    ck_assert_int_eq(manip_pose_to_quaternion(bad, out, out + 3), status);
    assert_close(out, good, 16, 0);
}

START_TEST(bad_arguments_are_refused) {
    const double zero[6] = {0}, bad[6] = {0, NAN};
    double pose[16];
    assert_ok(manip_pose_from_quaternion(NULL, NULL, pose));
    ck_assert_int_eq(manip_pose_from_quaternion(NULL, zero, pose), MANIP_ERROR_ZERO_QUATERNION);
    ck_assert_int_eq(manip_pose_from_quaternion(bad, NULL, pose), MANIP_ERROR_NOT_FINITE);
    ck_assert_int_eq(manip_pose_from_rpy(NULL, bad, pose), MANIP_ERROR_NOT_FINITE);
    ck_assert_int_eq(manip_pose_exp(bad, pose), MANIP_ERROR_NOT_FINITE);
    ck_assert_int_eq(manip_pose_from_rpy(zero, zero, NULL), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_pose_exp(zero, NULL), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_pose_exp(NULL, pose), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_pose_compose(pose, NULL, pose), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_pose_to_rpy(pose, pose, NULL), MANIP_ERROR_ARGUMENT);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, exp_is_the_series_and_log_undoes_it, 0, COUNT(angles));
    tcase_add_test(tests, log_of_half_a_turn_between_axes);
    tcase_add_test(tests, log_of_a_trace_above_three);
    tcase_add_test(tests, log_near_half_a_turn_and_gimbal_lock);
    tcase_add_loop_test(tests, a_quaternion_and_its_multiples_give_one_pose, 0, COUNT(angles));
    tcase_add_test(tests, rpy_turns_about_fixed_x_then_y_then_z);
    tcase_add_loop_test(tests, rpy_keeps_the_rotation_at_gimbal_lock, 0, COUNT(angles));
    tcase_add_test(tests, compose_and_invert_work_in_place);
    tcase_add_test(tests, error_is_expressed_in_the_parent_frame);
    tcase_add_loop_test(tests, shortest_rotation_aligns_two_directions, 0, COUNT(angles));
    tcase_add_loop_test(tests, single_precision_is_repaired, 0, 2);
    tcase_add_loop_test(tests, what_is_no_pose_is_refused, 0, 7);
    tcase_add_test(tests, bad_arguments_are_refused);
}
