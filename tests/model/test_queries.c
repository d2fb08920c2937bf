/* What a model tells, and its configurations. */
#include "model/models.h"
#include "support/intercept.h"

#define PI 3.14159265358979323846

START_TEST(the_tree_can_be_read_back) {
    manip_model *model = compiled(builder_of(TREE), _i);
    const int32_t parents[5] = {-1, 0, 1, 2, 1};
    const char *const roots[3] = {[MANIP_BASE_PLANAR] = "base_yaw", [MANIP_BASE_FLOATING] = "base"};
    const char *const joints[5] = {roots[_i], "j1", "j2", "j3", "j4"};
    ck_assert_int_eq(manip_model_frame_count(model), 5);
    for (int32_t i = 0; i < 5; i++) {
        const char name[2] = {"abcde"[i], '\0'};
        ck_assert_str_eq(manip_model_frame_name(model, i), name);
        ck_assert_int_eq(manip_model_find_frame(model, name), i);
        ck_assert_int_eq(manip_model_frame_parent(model, i), parents[i]);
        ck_assert_pstr_eq(manip_model_frame_joint(model, i), joints[i]);
        if (i > 0)
            ck_assert_int_eq(manip_model_find_coordinate(model, joints[i]), base_size(_i) + i - 1);
    }
    double mass = 0, center[3], inertia[9], gravity[3];
    assert_ok(manip_model_frame_inertia(model, 3, &mass, center, inertia));
    ck_assert(mass == 2 && center[2] == 0.3 && inertia[7] == 0.03 && inertia[8] == 0.4);
    assert_ok(manip_model_mass(model, &mass));
    assert_ok(manip_model_gravity(model, gravity));
    ck_assert(mass == 10 && gravity[0] == 0 && gravity[2] == -9.81);
    manip_model_free(model);
}
END_TEST

/* On a floating base: j1 within [1, 2], j2 up to −1, j3 from 2, and j4 free. */
static manip_model *limited(void) {
    manip_builder *builder = builder_of(TREE);
    assert_ok(manip_builder_set_limits(builder, "j1", 1, 2, 1, 1, NULL));
    assert_ok(manip_builder_set_limits(builder, "j2", -INFINITY, -1, 1, 1, NULL));
    assert_ok(manip_builder_set_limits(builder, "j3", 2, 1e300, 1, 1, NULL));
    return compiled(builder, MANIP_BASE_FLOATING);
}

START_TEST(neutral_lies_within_the_limits) {
    manip_model *model = limited();
    double q[11];
    assert_ok(manip_configuration_neutral(model, q));
    assert_close(q, ((double[]){0, 0, 0, 0, 0, 0, 1, 1, -1, 2, 0}), 11, 0);
    manip_model_free(model);
}
END_TEST

/* Uniform numbers have a mean of 1/2 and a mean square of 1/3; the entries of uniform unit
 * quaternions have a mean square of 1/4 and a mean fourth power of 1/8. */
START_TEST(random_is_uniform_and_repeats) {
    enum { SAMPLES = 20000 };
    manip_model *model = limited();
    const double lower[11] = {-1, -1, -1, 0, 0, 0, 0, 1, -3, 2, -PI};
    const double span[11] = {2, 2, 2, 1, 1, 1, 1, 1, 2, 2 * PI, 2 * PI};
    double q[11], again[11], first[11] = {0}, second[11] = {0};
    int outside = 0;
    for (uint64_t seed = 0; seed < SAMPLES; seed++) {
        outside += manip_configuration_random(model, seed, q) != MANIP_OK;
        for (int i = 0; i < 11; i++) {
            double x = i >= 3 && i < 7 ? q[i] * q[i] : (q[i] - lower[i]) / span[i];
            outside += x < 0 || x > 1;
            first[i] += x / SAMPLES;
            second[i] += x * x / SAMPLES;
        }
    }
    ck_assert_int_eq(outside, 0);
    for (int i = 0; i < 11; i++) {
        ck_assert_double_eq_tol(first[i], i >= 3 && i < 7 ? 0.25 : 0.5, 0.01);
        ck_assert_double_eq_tol(second[i], i >= 3 && i < 7 ? 0.125 : 1.0 / 3, 0.01);
    }
    assert_ok(manip_configuration_random(model, SAMPLES - 1, again));
    assert_close(again, q, 11, 0);
    manip_model_free(model);
}
END_TEST

/* Forwards at 2 m/s, upwards at 0.1 m/s and turning at 1 rad/s, for more than a whole turn. */
START_TEST(a_floating_base_flies_a_helix) {
    manip_model *model = limited();
    const double v[10] = {2, 0, 0.1, 0, 0, 1, 1, 2, 3, 4};
    double q[11] = {0, 0, 0, 0, 0, 0, 3};
    for (int step = 0; step < 8; step++)
        assert_ok(manip_configuration_integrate(model, q, v, 1, q));
    const double expected[11] = {2 * sin(8), 2 - 2 * cos(8), 0.8, 0, 0, sin(4), cos(4), 8, 16, 24,
                                 32};
    assert_close(q, expected, 11, 1e-15);
    manip_model_free(model);
}
END_TEST

START_TEST(integration_moves_frames_at_their_twists) {
    manip_model *model = compiled(builder_of(TREE), _i);
    double q[11], v[10], twist[6], poses[2][16], h = 1e-6;
    assert_ok(manip_configuration_random(model, 5, q));
    random_fill(v, 10, 1);
    manip_state *state = state_at(model, q, v);
    assert_ok(manip_frame_twist(state, 3, MANIP_IN_WORLD, twist));
    for (int side = 0; side < 2; side++) {
        double near[11];
        assert_ok(manip_configuration_integrate(model, q, v, side ? h : -h, near));
        assert_ok(manip_state_set(state, near, NULL));
        assert_ok(manip_frame_pose(state, 3, poses[side]));
    }
    for (int i = 0; i < 3; i++)
        ck_assert_double_eq_tol((poses[1][4 * i + 3] - poses[0][4 * i + 3]) / (2 * h), twist[i],
                                1e-8);
    manip_state_free(state);
    manip_model_free(model);
}
END_TEST

START_TEST(difference_undoes_integration_in_place) {
    manip_model *model = compiled(builder_of(TREE), _i);
    double q[11], v[10], work[11];
    assert_ok(manip_configuration_random(model, 7, q));
    random_fill(v, 10, 1.5);
    memcpy(work, v, sizeof v);
    intercept_start();
    manip_status status = manip_configuration_integrate(model, q, work, 1, work);
    status |= manip_configuration_difference(model, q, work, work);
    status |= manip_configuration_random(model, 1, q) | manip_configuration_neutral(model, q);
    status |= manip_model_find_frame(model, "a");
    assert_real_time(intercept_stop());
    assert_ok(status);
    assert_close(work, v, manip_model_nv(model), 1e-14);
    manip_model_free(model);
}
END_TEST

START_TEST(bad_configurations_leave_the_output) {
    manip_model *model = limited();
    double q[11] = {[6] = 1}, zero[11] = {0}, bad[11] = {[6] = 1, [9] = NAN}, out[11] = {0};
    ck_assert_int_eq(manip_configuration_integrate(model, bad, q, 1, out), MANIP_ERROR_NOT_FINITE);
    ck_assert_int_eq(manip_configuration_integrate(model, q, bad, 1, out), MANIP_ERROR_NOT_FINITE);
    ck_assert_int_eq(manip_configuration_integrate(model, q, q, INFINITY, out),
                     MANIP_ERROR_NOT_FINITE);
    ck_assert_int_eq(manip_configuration_integrate(model, zero, q, 1, out),
                     MANIP_ERROR_ZERO_QUATERNION);
    ck_assert_int_eq(manip_configuration_difference(model, q, bad, out), MANIP_ERROR_NOT_FINITE);
    ck_assert_int_eq(manip_configuration_difference(model, q, zero, out),
                     MANIP_ERROR_ZERO_QUATERNION);
    const manip_status statuses[] = {
        manip_configuration_integrate(NULL, q, q, 1, out),
        manip_configuration_integrate(model, NULL, q, 1, out),
        manip_configuration_integrate(model, q, NULL, 1, out),
        manip_configuration_integrate(model, q, q, 1, NULL),
        manip_configuration_difference(NULL, q, q, out),
        manip_configuration_difference(model, NULL, q, out),
        manip_configuration_difference(model, q, NULL, out),
        manip_configuration_difference(model, q, q, NULL),
        manip_configuration_neutral(NULL, out),
        manip_configuration_neutral(model, NULL),
        manip_configuration_random(NULL, 0, out),
        manip_configuration_random(model, 0, NULL),
    };
    for (int i = 0; i < COUNT(statuses); i++)
        ck_assert_int_eq(statuses[i], MANIP_ERROR_ARGUMENT);
    assert_close(out, zero, 11, 0);
    manip_model_free(model);
}
END_TEST

START_TEST(queries_survive_bad_arguments) {
    manip_model *model = model_of(TREE);
    manip_coordinate_report report = {.size = sizeof report};
    double out[9];
    const int32_t results[] = {
        manip_model_nq(NULL),
        manip_model_nv(NULL),
        manip_model_base(NULL),
        manip_model_frame_count(NULL),
        manip_model_gravity(NULL, out),
        manip_model_gravity(model, NULL),
        manip_model_mass(NULL, out),
        manip_model_mass(model, NULL),
        manip_model_limits(NULL, out, out, out, out),
        manip_model_find_frame(NULL, "a"),
        manip_model_find_frame(model, NULL),
        manip_model_find_frame(model, ""),
        manip_model_find_coordinate(NULL, "j1"),
        manip_model_find_coordinate(model, NULL),
        manip_model_find_coordinate(model, "a"),
        manip_model_describe_coordinate(model, 0, NULL),
    };
    for (int i = 0; i < COUNT(results); i++)
        ck_assert_int_lt(results[i], 0);
    const int32_t indices[3] = {0, -1, 5};
    for (int i = 0; i < 3; i++) {
        const manip_model *asked = i ? model : NULL;
        ck_assert(!manip_model_coordinate_name(asked, indices[i]) &&
                  !manip_model_frame_name(asked, indices[i]) &&
                  !manip_model_frame_joint(asked, indices[i]) &&
                  !manip_model_warning(asked, indices[i]));
        ck_assert_int_lt(manip_model_frame_parent(asked, indices[i]), 0);
        ck_assert_int_lt(manip_model_frame_inertia(asked, indices[i], out, out, out), 0);
        ck_assert_int_lt(manip_model_describe_coordinate(asked, indices[i], &report), 0);
    }
    ck_assert_ptr_null(manip_model_isa(NULL));
    manip_model_free(NULL);
    manip_model_free(model);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_tree_can_be_read_back, 0, 3);
    tcase_add_test(tests, neutral_lies_within_the_limits);
    tcase_add_test(tests, random_is_uniform_and_repeats);
    tcase_add_test(tests, a_floating_base_flies_a_helix);
    tcase_add_loop_test(tests, integration_moves_frames_at_their_twists, 0, 3);
    tcase_add_loop_test(tests, difference_undoes_integration_in_place, 0, 3);
    tcase_add_test(tests, bad_configurations_leave_the_output);
    tcase_add_test(tests, queries_survive_bad_arguments);
}
