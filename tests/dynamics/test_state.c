/* The state's promises: no call order, no stale result, clear failures, nothing allocated. */
#include "dynamics/fixture.h"
#include "dynamics/state.h"
#include "support/intercept.h"

#include <pthread.h>

/* Every query on a state, by number, so that one test can put each to the same trial. */
enum { FRAME_QUERIES = 20, QUERIES = 40, ROOM = 4096 };

typedef struct {
    manip_state *state;
    int32_t frame, in;
    const double *input;
    double *out;
} call;

static manip_status frame_query(call c, int which) {
    manip_state *s = c.state;
    double *more = c.out ? c.out + ROOM / 2 : NULL;
    switch (which) {
    case 0:
        return manip_frame_jacobian(s, c.frame, c.in, c.out);
    case 1:
        return manip_frame_twist(s, c.frame, c.in, c.out);
    case 2:
        return manip_frame_bias_acceleration(s, c.frame, c.in, c.out);
    case 3:
        return manip_frame_jacobian_rate(s, c.frame, c.in, c.out);
    case 4:
        return manip_relative_jacobian(s, 2, c.frame, c.in, c.out);
    case 5:
        return manip_articulated_inertia(s, c.frame, c.in, c.out);
    case 6:
        return manip_opspace_inverse_inertia(s, &c.frame, 1, c.in, c.out);
    case 7:
        return manip_generalized_jacobian(s, c.frame, c.in, c.out);
    case 8:
        return manip_momentum_drift(s, c.frame, c.in, c.out);
    case 9:
        return manip_opspace_dynamics(s, (int32_t[]){c.frame, c.frame}, 2, c.in, c.out,
                                      more ? more - 64 : NULL, more, more ? more + 512 : NULL);
    case 10:
        return manip_frame_acceleration(s, c.frame, c.in, c.input, c.out);
    case 11:
        return manip_point_jacobian(s, c.frame, c.input, c.in, c.out);
    case 12:
        return manip_inverse_dynamics_external(s, c.input, &c.frame, 1, c.in, zeros, c.out);
    case 13:
        return manip_inverse_dynamics_external(s, zeros, &c.frame, 1, c.in, c.input, c.out);
    case 14:
        return manip_forward_dynamics_external(s, c.input, &c.frame, 1, c.in, c.input, c.out);
    case 15:
        return manip_frame_pose(s, c.frame, c.out);
    case 16:
        return manip_frame_rpy_jacobian(s, c.frame, c.out);
    case 17:
        return manip_relative_pose(s, c.frame, 2, c.out);
    case 18:
        return manip_relative_pose(s, 2, c.frame, c.out);
    default:
        return manip_manipulability(s, c.frame, 7, c.out, more);
    }
}

static manip_status query(call c, int which) {
    static manip_status (*const plain[])(manip_state *, double *) = {
        manip_mass_matrix,     manip_gravity_forces,          manip_bias_forces,
        manip_coriolis_matrix, manip_kinetic_energy,          manip_potential_energy,
        manip_center_of_mass,  manip_center_of_mass_jacobian, manip_generalized_mass_matrix,
        manip_base_reaction,   manip_generalized_bias_forces, manip_reaction_null_space};
    static const int32_t drives[MAX_NV] = {MANIP_DRIVE_VELOCITY, [6] = MANIP_DRIVE_VELOCITY};
    manip_state *s = c.state;
    double *more = c.out ? c.out + ROOM / 2 : NULL;
    if (which < FRAME_QUERIES)
        return frame_query(c, which);
    if (which < FRAME_QUERIES + COUNT(plain))
        return plain[which - FRAME_QUERIES](s, c.out);
    switch (which) {
    case 32:
        return manip_momentum(s, MANIP_ABOUT_CENTER_OF_MASS, c.out);
    case 33:
        return manip_momentum_matrix(s, MANIP_ABOUT_BASE, c.out);
    case 34:
        return manip_inverse_dynamics(s, c.input, c.out);
    case 35:
        return manip_forward_dynamics(s, c.input, c.out);
    case 36:
        return manip_mass_solve(s, c.input, 2, c.out);
    case 37:
        return manip_hybrid_dynamics(s, drives, c.input, c.out, more);
    case 38:
        return manip_inverse_dynamics_derivatives(s, c.input, c.out, more, NULL);
    default:
        return manip_forward_dynamics_derivatives(s, c.input, c.out, NULL, more);
    }
}

static bool takes_input(int which) {
    return (which >= 10 && which <= 14) || which >= 34;
}

/* By the articulated-body factor, with and without a map, and by the dense inverse. */
static call start_floating(fixture *f, int variant, double *out) {
    static const int features[] = {TREE_ARMATURE, TREE_REORDERED, TREE_MIMICS};
    fixture_start(f, tree_create(11, 12, TREE_BUSH, MANIP_BASE_FLOATING, features[variant]));
    memset(out, 0, ROOM * sizeof *out);
    return (call){f->state, f->tip, MANIP_IN_FRAME, f->a, out};
}

START_TEST(no_query_depends_on_the_one_before) {
    static double alone[ROOM], after[ROOM], scrap[ROOM];
    fixture f;
    call c = start_floating(&f, _i, alone);
    for (int second = 0; second < QUERIES; second++) {
        memset(alone, 0, sizeof alone);
        manip_state_set(f.state, f.q, f.v);
        c.out = alone;
        ck_assert_int_ge(query(c, second), 0);
        for (int first = 0; first < QUERIES; first++) {
            memset(after, 0, sizeof after);
            c.out = scrap;
            move(&f, f.v, f.a, 1);
            query(c, second);
            manip_state_set(f.state, f.q, f.v);
            query(c, second);
            query(c, first);
            c.out = after;
            if (query(c, second) < 0 || relative_error(after, alone, ROOM) != 0)
                ck_abort_msg("query %d changes after query %d", second, first);
        }
    }
    fixture_free(&f);
}
END_TEST

static void expect_refusal(call c, int which, manip_status expected) {
    static const double untouched[ROOM];
    ck_assert_msg(query(c, which) == expected, "query %d gives %d", which, query(c, which));
    ck_assert(!c.out || relative_error(c.out, untouched, ROOM) == 0);
}

START_TEST(bad_arguments_give_a_status_and_write_nothing) {
    static double out[ROOM];
    fixture f;
    const call good = start_floating(&f, _i, out);
    const double bad_numbers[] = {NAN, INFINITY, -1e300};
    for (int which = 0; which < QUERIES; which++) {
        call c = good;
        c.state = NULL;
        expect_refusal(c, which, MANIP_ERROR_ARGUMENT);
        c = good;
        c.out = NULL;
        if (which != 9 && which < 38)
            expect_refusal(c, which, MANIP_ERROR_ARGUMENT);
        c = good;
        for (int i = 0; i < 2 && which < FRAME_QUERIES; i++) {
            c.frame = i ? -1 : manip_model_frame_count(f.t.model);
            expect_refusal(c, which, MANIP_ERROR_ARGUMENT);
        }
        c = good;
        c.in = 2;
        if (which < 15)
            expect_refusal(c, which, MANIP_ERROR_ARGUMENT);
        c = good;
        for (int i = 0; i <= COUNT(bad_numbers) && takes_input(which); i++) {
            double input[MAX_NV] = {0, 0, bad_numbers[i % COUNT(bad_numbers)]};
            c.input = i < COUNT(bad_numbers) ? input : NULL;
            expect_refusal(c, which, c.input ? MANIP_ERROR_NOT_FINITE : MANIP_ERROR_ARGUMENT);
        }
    }
    fixture_free(&f);
}
END_TEST

START_TEST(queries_fail_from_a_failed_set_until_a_good_one) {
    static double out[ROOM];
    fixture f;
    call c = start_floating(&f, _i, out);
    for (int i = 0; i < f.t.nq + f.nv; i++) {
        double *number = i < f.t.nq ? &f.q[i] : &f.v[i - f.t.nq], kept = *number;
        *number = i % 2 ? NAN : -INFINITY;
        ck_assert_int_eq(manip_state_set(f.state, f.q, f.v), MANIP_ERROR_NOT_FINITE);
        *number = kept;
    }
    for (int which = 0; which < QUERIES; which++)
        expect_refusal(c, which, MANIP_ERROR_STATE_NOT_SET);
    ck_assert_int_eq(manip_state_get(f.state, out, NULL), MANIP_ERROR_STATE_NOT_SET);
    ck_assert_int_eq(manip_state_set(f.state, NULL, f.v), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_state_set(f.state, zeros, f.v), MANIP_ERROR_ZERO_QUATERNION);
    assert_ok(manip_state_set(f.state, f.q, f.v));
    for (int which = 0; which < QUERIES; which++)
        ck_assert(query(c, which) >= 0 && !isnan(relative_error(out, out, ROOM)));
    fixture_free(&f);
}
END_TEST

START_TEST(a_quaternion_s_length_and_sign_do_not_matter) {
    static double expected[ROOM], out[ROOM];
    fixture f;
    call c = start_floating(&f, _i, expected);
    double q[MAX_NV];
    assert_ok(query(c, 35));
    memcpy(q, f.q, sizeof q);
    for (int i = 3; i < 7; i++)
        q[i] *= -1.003;
    assert_ok(manip_state_set(f.state, q, f.v));
    c.out = out;
    assert_ok(query(c, 35));
    assert_close(out, expected, f.nv, 1e-11);
    assert_ok(manip_state_get(f.state, q, NULL));
    ck_assert_double_eq_tol(mnp_dot(q + 3, q + 3, 4), 1, 1e-15);
    assert_close(q, f.q, 3, 0);
    fixture_free(&f);
}
END_TEST

typedef struct {
    const fixture *f;
    manip_state *state;
    double out[ROOM];
    int failures;
} runner;

static void *run_all_queries(void *argument) {
    runner *r = argument;
    const call c = {r->state, r->f->tip, MANIP_IN_WORLD, r->f->a, r->out};
    r->failures += manip_state_set(r->state, r->f->q, r->f->v) < 0;
    r->failures += manip_state_set_payload(r->state, c.frame, 2, c.input, NULL) < 0;
    r->failures += manip_state_set_gravity(r->state, c.input) < 0;
    for (int which = 0; which < QUERIES; which++)
        r->failures += query(c, which) < 0;
    r->failures += manip_state_clear_payload(r->state, c.frame) < 0;
    return NULL;
}

START_TEST(queries_neither_allocate_nor_lock_and_fit_a_small_stack) {
    static runner r;
    fixture f;
    start_floating(&f, _i, r.out);
    r = (runner){.f = &f, .state = f.state};
    intercept_start();
    run_all_queries(&r);
    assert_real_time(intercept_stop());
    pthread_t thread;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, (size_t)128 * 1024);
    ck_assert_int_eq(pthread_create(&thread, &attributes, run_all_queries, &r), 0);
    pthread_join(thread, NULL);
    ck_assert_int_eq(r.failures, 0);
    fixture_free(&f);
}
END_TEST

static manip_status create_and_free(void *model) {
    manip_state *state = NULL;
    const manip_status status = manip_state_create(model, NULL, &state, NULL);
    manip_state_free(state);
    return status;
}

START_TEST(set_up_names_its_failures_and_keeps_the_model_alive) {
    manip_model *model = random_model(1, 3, TREE_CHAIN, MANIP_BASE_FIXED);
    manip_state *state = NULL;
    manip_error error;
    double out[ROOM];
    ck_assert_int_eq(fail_each_allocation(create_and_free, model), 1);
    manip_state_options options = {.size = sizeof options, .frames = 0};
    ck_assert_int_eq(manip_state_create(model, &options, &state, &error), MANIP_ERROR_ARGUMENT);
    ck_assert_ptr_nonnull(strstr(error.message, "frames"));
    options = (manip_state_options){.size = sizeof options, .frames = 1, .payloads = 1};
    assert_ok(manip_state_create(model, &options, &state, &error));
    manip_model_free(model);
    ck_assert_int_eq(manip_mass_matrix(state, out), MANIP_ERROR_STATE_NOT_SET);
    assert_ok(manip_state_set(state, zeros, NULL));
    ck_assert_int_eq(manip_opspace_inverse_inertia(state, (int32_t[]){1, 2}, 2, 0, out),
                     MANIP_ERROR_CAPACITY);
    assert_ok(manip_opspace_dynamics(state, NULL, 0, 0, NULL, NULL, NULL, out));
    assert_close(out, ((double[]){1, 0, 0, 0, 1, 0, 0, 0, 1}), 9, 0);
    ck_assert_int_eq(manip_generalized_jacobian(state, 1, 0, out), MANIP_ERROR_NOT_FLOATING);
    ck_assert_int_eq(manip_momentum(state, MANIP_ABOUT_BASE, out), MANIP_ERROR_NOT_FLOATING);
    assert_ok(manip_state_set_payload(state, 1, 1, NULL, NULL));
    assert_ok(manip_state_set_payload(state, 1, 2, NULL, NULL));
    ck_assert_int_eq(manip_state_set_payload(state, 2, 1, NULL, NULL), MANIP_ERROR_CAPACITY);
    ck_assert_int_eq(manip_state_set_payload(state, 1, -1, NULL, NULL), MANIP_ERROR_ARGUMENT);
    ck_assert_int_eq(manip_state_set_payload(state, 1, NAN, NULL, NULL), MANIP_ERROR_NOT_FINITE);
    ck_assert_int_eq(manip_state_set_payload(state, 1, 1, NULL, (double[9]){1, 0, 0, 0, -1}),
                     MANIP_ERROR_ARGUMENT);
    manip_state_free(state);
}
END_TEST

TREE_TEST(a_payload_equals_the_same_mass_in_the_model, 11) {
    const tree_body *load = &f->t.bodies[f->t.tip];
    const double moon[3] = {0.3, 0, -1.6};
    manip_builder *builder = NULL;
    manip_model *model = NULL;
    manip_state *built = NULL;
    double before[MAX_NV], actual[MAX_NV], expected[MAX_NV];
    assert_ok(manip_builder_from_model(f->t.model, &builder, NULL));
    assert_ok(
        manip_builder_set_inertia(builder, "tip", load->mass, load->center, load->inertia, NULL));
    assert_ok(manip_builder_set_gravity(builder, moon, NULL));
    assert_ok(manip_builder_compile(builder, NULL, &model, NULL));
    assert_ok(manip_state_create(model, NULL, &built, NULL));
    assert_ok(manip_state_set(built, f->q, f->v));
    assert_ok(manip_forward_dynamics(built, f->a, expected));

    assert_ok(manip_forward_dynamics(f->state, f->a, before));
    assert_ok(manip_state_set_payload(f->state, f->tip, load->mass, load->center, load->inertia));
    assert_ok(manip_forward_dynamics(f->state, f->a, actual));
    assert_ok(manip_state_set_gravity(f->state, moon));
    assert_ok(manip_forward_dynamics(f->state, f->a, actual));
    assert_close(actual, expected, f->nv, 1e-10);
    assert_ok(manip_state_clear_payload(f->state, f->tip));
    assert_ok(manip_state_set_gravity(f->state, (double[]){0, 0, -9.81}));
    assert_ok(manip_forward_dynamics(f->state, f->a, actual));
    assert_close(actual, before, f->nv, 0);
    manip_state_free(built);
    manip_model_free(model);
    manip_builder_free(builder);
}

/* The tree's state, after the links from `first` up to `end` have lost their mass. */
static manip_state *emptied(fixture *f, int first, int end, const char *armature_on) {
    manip_builder *builder = NULL;
    manip_model *model = NULL;
    manip_state *state = NULL;
    assert_ok(manip_builder_from_model(f->t.model, &builder, NULL));
    for (int i = first; i < end; i++) {
        const char *link = manip_model_frame_name(f->t.model, f->t.bodies[i].frame);
        assert_ok(manip_builder_set_inertia(builder, link, 0, NULL, NULL, NULL));
    }
    if (armature_on)
        assert_ok(manip_builder_set_armature(builder, armature_on, 1e-3, NULL));
    assert_ok(manip_builder_compile(builder, NULL, &model, NULL));
    assert_ok(manip_state_create(model, NULL, &state, NULL));
    assert_ok(manip_state_set(state, f->q, f->v));
    manip_model_free(model);
    manip_builder_free(builder);
    return state;
}

TREE_TEST(a_joint_without_mass_is_named_and_cured, 18) {
    const int last = f->t.joints, nv = f->nv;
    if (last < 2 || nv < last + 3 * f->t.base || f->t.bodies[last].armature > 0)
        return;
    const char *name = manip_model_coordinate_name(f->t.model, f->t.bodies[last].coordinate);
    manip_state *state = emptied(f, last, last + 1, NULL);
    manip_error error;
    double out[MAX_NV];
    int32_t drives[MAX_NV] = {0};
    assert_ok(manip_inverse_dynamics(state, f->a, out));
    ck_assert_int_eq(manip_forward_dynamics(state, f->a, out), MANIP_ERROR_MASSLESS_JOINT);
    assert_ok(manip_state_explain(state, MANIP_ERROR_MASSLESS_JOINT, &error));
    ck_assert_msg(strstr(error.message, name) && strstr(error.message, "armature"), "%s",
                  error.message);
    drives[f->t.bodies[last].coordinate] = MANIP_DRIVE_VELOCITY;
    assert_ok(manip_hybrid_dynamics(state, drives, f->a, out, NULL));
    manip_state_free(state);
    state = emptied(f, last, last + 1, name);
    assert_ok(manip_forward_dynamics(state, f->a, out));
    manip_state_free(state);
}

/* On a chain, the first joint then has nothing to push against. */
START_TEST(a_base_without_mass_and_a_model_without_inertia_say_so) {
    use_isa(_i);
    for (int joints = 1; joints < 40; joints++) {
        fixture f;
        double out[MAX_NV];
        fixture_start(&f, tree_create((uint64_t)joints, joints, TREE_CHAIN, MANIP_BASE_FLOATING,
                                      joints % 2 && joints > 3 ? TREE_REORDERED : 0));
        manip_state *state = emptied(&f, 0, 1, NULL);
        ck_assert_int_eq(manip_forward_dynamics(state, f.a, out), MANIP_ERROR_MASSLESS_BASE);
        manip_state_free(state);
        state = emptied(&f, 0, joints + 1, NULL);
        assert_ok(manip_frame_pose(state, f.tip, out));
        ck_assert_int_eq(manip_gravity_forces(state, out), MANIP_ERROR_NO_INERTIA);
        assert_ok(manip_state_set_payload(state, f.tip, 1, NULL, NULL));
        ck_assert_int_eq(manip_momentum_drift(state, f.tip, 0, out), MANIP_ERROR_MASSLESS_BASE);
        manip_state_free(state);
        fixture_free(&f);
    }
}
END_TEST

START_TEST(a_chain_of_2000_joints_runs) {
    enum { JOINTS = 2000 };
    static double q[JOINTS], v[JOINTS], a[JOINTS], tau[JOINTS], expected[JOINTS];
    use_isa(_i);
    tree t = tree_create(2, JOINTS, TREE_CHAIN, MANIP_BASE_FIXED, 0);
    manip_state *state = NULL;
    assert_ok(manip_state_create(t.model, NULL, &state, NULL));
    random_state(t.model, q, v);
    random_fill(tau, JOINTS, 1);
    assert_ok(manip_state_set(state, q, NULL));
    memset(v, 0, sizeof v);
    assert_ok(manip_forward_dynamics(state, tau, a));
    plain_inverse_dynamics(&t, q, v, a, -9.81, expected);
    assert_ok(manip_gravity_forces(state, v));
    mnp_add_scaled(1, v, JOINTS, tau);
    mnp_add_scaled(1, v, JOINTS, expected);
    assert_close(tau, expected, JOINTS, 1e-10);
    manip_state_free(state);
    tree_free(&t);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, no_query_depends_on_the_one_before, 0, 3);
    tcase_add_loop_test(tests, bad_arguments_give_a_status_and_write_nothing, 0, 3);
    tcase_add_loop_test(tests, queries_fail_from_a_failed_set_until_a_good_one, 0, 3);
    tcase_add_loop_test(tests, a_quaternion_s_length_and_sign_do_not_matter, 0, 3);
    tcase_add_loop_test(tests, queries_neither_allocate_nor_lock_and_fit_a_small_stack, 0, 3);
    tcase_add_test(tests, set_up_names_its_failures_and_keeps_the_model_alive);
    add_tree_test(tests, a_payload_equals_the_same_mass_in_the_model);
    add_tree_test(tests, a_joint_without_mass_is_named_and_cured);
    add_tree_test(tests, a_base_without_mass_and_a_model_without_inertia_say_so);
    add_tree_test(tests, a_chain_of_2000_joints_runs);
}
