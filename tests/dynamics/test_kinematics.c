/* Kinematics on random trees, against the plain recursion and finite differences. */
#include "dynamics/fixture.h"
#include "dynamics/queries.h"

static void to_frame(const double *pose, const double *world, double *own) {
    for (int i = 0; i < 6; i++) {
        const double *x = world + i / 3 * 3;
        own[i] = pose[i % 3] * x[0] + pose[4 + i % 3] * x[1] + pose[8 + i % 3] * x[2];
    }
}

static void check_frame(fixture *f, int body, int in) {
    const int frame = f->t.bodies[body].frame;
    const body_motion m = plain_motion(&f->t, f->q, f->v, f->a, body);
    const body_motion coasting = plain_motion(&f->t, f->q, f->v, zeros, body);
    const double *world[] = {m.twist, m.acceleration, coasting.acceleration};
    double expected[3][6], pose[16], six[6], *J = numbers(f, 6 * f->nv);
    for (int i = 0; i < 3; i++) {
        memcpy(expected[i], world[i], sizeof expected[i]);
        if (in == MANIP_IN_FRAME)
            to_frame(m.pose, world[i], expected[i]);
    }
    /* From another pose, so that a block that is needed but skipped would be stale. */
    move(f, f->v, zeros, 1);
    assert_ok(manip_frame_twist(f->state, f->tip, in, six));
    assert_ok(manip_state_set(f->state, f->q, f->v));
    assert_ok(manip_frame_jacobian(f->state, frame, in, J));
    assert_close(times(f, J, f->v, 6), expected[0], 6, 1e-12);
    assert_ok(manip_frame_pose(f->state, frame, pose));
    assert_close(pose, m.pose, 16, 1e-12);
    assert_ok(manip_frame_twist(f->state, frame, in, six));
    assert_close(six, expected[0], 6, 1e-12);
    assert_ok(manip_frame_acceleration(f->state, frame, in, f->a, six));
    assert_close(six, expected[1], 6, 1e-12);
    assert_ok(manip_frame_bias_acceleration(f->state, frame, in, six));
    assert_close(six, expected[2], 6, 1e-12);
    assert_ok(manip_frame_jacobian_rate(f->state, frame, in, J));
    assert_close(times(f, J, f->v, 6), expected[2], 6, 1e-12);
}

TREE_TEST(frames_move_as_in_the_plain_recursion, 200) {
    const int bodies[] = {f->t.tip, f->t.joints / 2, f->t.joints > 0, 0};
    for (int i = 0; i < COUNT(bodies); i++) {
        check_frame(f, bodies[i], MANIP_IN_WORLD);
        check_frame(f, bodies[i], MANIP_IN_FRAME);
    }
}

static manip_status tip_jacobian(fixture *f, double *J) {
    return manip_frame_jacobian(f->state, f->tip, MANIP_IN_WORLD, J);
}

TREE_TEST(the_jacobian_rate_is_its_derivative, 33) {
    double *rate = numbers(f, 6 * f->nv), *expected = numbers(f, 6 * f->nv);
    differentiate(f, f->v, zeros, tip_jacobian, 6 * f->nv, expected);
    assert_ok(manip_frame_jacobian_rate(f->state, f->tip, MANIP_IN_WORLD, rate));
    assert_close(rate, expected, 6 * f->nv, 1e-9);
}

static const double point[3] = {0.1, -0.2, 0.3};

static manip_status point_and_angles(fixture *f, double *out) {
    double T[16];
    const manip_status status = manip_frame_pose(f->state, f->tip, T);
    for (int i = 0; i < 3; i++)
        out[i] =
            T[4 * i] * point[0] + T[4 * i + 1] * point[1] + T[4 * i + 2] * point[2] + T[4 * i + 3];
    out[3] = atan2(T[9], T[10]);
    out[4] = -asin(T[8]);
    out[5] = atan2(T[4], T[0]);
    return status;
}

TREE_TEST(point_and_analytic_jacobians_give_rates, 18) {
    double expected[6], *point_J = numbers(f, 3 * f->nv), *J = numbers(f, 6 * f->nv);
    differentiate(f, f->v, zeros, point_and_angles, 6, expected);
    assert_ok(manip_point_jacobian(f->state, f->tip, point, MANIP_IN_WORLD, point_J));
    assert_close(times(f, point_J, f->v, 3), expected, 3, 1e-9);
    assert_ok(manip_frame_rpy_jacobian(f->state, f->tip, J));
    assert_close(times(f, J, f->v, 6) + 3, expected + 3, 3, 1e-8);
}

static int reference_frame(const fixture *f) {
    return f->t.bodies[f->t.joints / 2].frame;
}

static manip_status relative_pose(fixture *f, double *pose) {
    return manip_relative_pose(f->state, f->tip, reference_frame(f), pose);
}

static manip_status relative_jacobian(fixture *f, double *J) {
    return manip_relative_jacobian(f->state, f->tip, reference_frame(f), MANIP_IN_WORLD, J);
}

TREE_TEST(relative_motion_is_the_rate_of_the_relative_pose, 18) {
    double T[16], rate[16], from[16], to[16], *J = numbers(f, 6 * f->nv);
    assert_ok(relative_pose(f, T));
    assert_ok(manip_frame_pose(f->state, reference_frame(f), from));
    assert_ok(manip_frame_pose(f->state, f->tip, to));
    assert_close(product(f, from, T, false, 4, 4, 4), to, 16, 1e-12);

    differentiate(f, f->v, zeros, relative_pose, 16, rate);
    double twist[6] = {rate[3], rate[7], rate[11]}, own[6];
    rate[3] = rate[7] = rate[11] = 0;
    const double *spin = product(f, rate, T, true, 4, 4, 4);
    mnp_set3(twist + 3, spin[9], spin[2], spin[4]);
    assert_ok(relative_jacobian(f, J));
    assert_close(times(f, J, f->v, 6), twist, 6, 1e-9);
    to_frame(T, twist, own);
    assert_ok(manip_relative_jacobian(f->state, f->tip, reference_frame(f), MANIP_IN_FRAME, J));
    assert_close(times(f, J, f->v, 6), own, 6, 1e-9);

    static _Alignas(MNP_ALIGNMENT) double storage[6 * MAX_NV];
    mnp_matrix J_rate = {storage, 0, 0, MAX_NV};
    differentiate(f, f->v, zeros, relative_jacobian, 6 * f->nv, J);
    const mnp_relative_motion motion =
        mnp_frame_relative(f->state, f->tip, reference_frame(f), NULL, &J_rate);
    assert_close(motion.twist, twist, 6, 1e-9);
    assert_close(motion.bias, times(f, J, f->v, 6), 6, 1e-9);
    for (int r = 0; r < 6; r++)
        assert_close(mnp_row(&J_rate, r), &J[r * f->nv], f->nv, 1e-9);
}

enum { X_Z_AND_PITCH = 1 | 4 | 16 };

static manip_status manipulability(fixture *f, double *w) {
    return manip_manipulability(f->state, f->tip, X_Z_AND_PITCH, w, NULL);
}

TREE_TEST(manipulability_matches_its_determinant_and_rate, 18) {
    double w = NAN, rate = NAN, *gradient = numbers(f, f->nv), *J = numbers(f, 6 * f->nv);
    const manip_status status = manip_manipulability(f->state, f->tip, X_Z_AND_PITCH, &w, gradient);
    assert_ok(tip_jacobian(f, J));
    const double *G = product(f, J, J, true, 6, f->nv, 6);
    const double rows[3][3] = {{G[0], G[2], G[4]}, {G[12], G[14], G[16]}, {G[24], G[26], G[28]}};
    double normal[3];
    mnp_cross(rows[1], rows[2], normal);
    assert_close((double[]){w * w}, (double[]){mnp_dot3(rows[0], normal)}, 1, 1e-11);
    ck_assert_int_eq(status, w == 0 ? MANIP_DAMPED : MANIP_OK);
    differentiate(f, f->v, zeros, manipulability, 1, &rate);
    assert_close(times(f, gradient, f->v, 1), &rate, 1, 1e-8);
}

START_TEST(many_turns_lose_only_the_digits_of_the_angle) {
    use_isa(_i);
    tree t = tree_create(3, 8, TREE_CHAIN, MANIP_BASE_FIXED, 0);
    fixture f;
    fixture_start(&f, t);
    for (int power = 0; power < 8; power++) {
        double pose[16];
        for (int i = 1; i <= 8; i++)
            f.q[i - 1] = t.bodies[i].prismatic ? 0 : random_between(-1, 1) * pow(10, power);
        assert_ok(manip_state_set(f.state, f.q, NULL));
        assert_ok(manip_frame_pose(f.state, f.tip, pose));
        const body_motion m = plain_motion(&t, f.q, zeros, zeros, t.tip);
        assert_close(pose, m.pose, 16, 1e-14);
    }
    fixture_free(&f);
}
END_TEST

void add_tests(TCase *tests) {
    add_tree_test(tests, frames_move_as_in_the_plain_recursion);
    add_tree_test(tests, the_jacobian_rate_is_its_derivative);
    add_tree_test(tests, point_and_analytic_jacobians_give_rates);
    add_tree_test(tests, relative_motion_is_the_rate_of_the_relative_pose);
    add_tree_test(tests, manipulability_matches_its_determinant_and_rate);
    add_tree_test(tests, many_turns_lose_only_the_digits_of_the_angle);
}
