/* The identifier says when a log is in degrees, and only then. */
#include "identification/fixtures.h"

#include <stdio.h>

#define DEGREES (180 / 3.14159265358979323846)
#define LIMITS(lower, upper)                                                                       \
    "<limit lower='" #lower "' upper='" #upper "' effort='9' velocity='1'/>"

/* One joint moves as center + speed t + sin 3t. Its log is scaled, and then wrapped. */
static const struct {
    const char *type, *limits;
    double center, speed;
    double q_scale, v_scale, wrap; /* a v_scale of 0 leaves v out */
    const char *cause;             /* NULL for an honest log */
} logs[] = {
    {"revolute", LIMITS(-2, 2), 0, 0, DEGREES, 0, 0, "angles seem to be in degrees"},
    {"revolute", LIMITS(-3, 0), -1.5, 0, DEGREES, DEGREES, 0, "limits of -3 to 0"},
    {"revolute", LIMITS(-2, 2), 0, 0, DEGREES, 0, 360, "angles seem to be in degrees"},
    {"continuous", "", 0, 2, DEGREES, 1, 0, "angles seem to be in degrees"},
    {"continuous", "", 0, 9, DEGREES, 1, 360, "angles seem to be in degrees"},
    {"revolute", LIMITS(-2, 2), 0, 0, 1, DEGREES, 0, "speeds seem to be in degrees"},
    {"revolute", LIMITS(-2, 2), 0, 0, 1, 1, 0, NULL},
    {"revolute", LIMITS(-0.5, 0.5), 0, 0, 1, 0, 0, NULL},
    {"revolute", LIMITS(-1, 1), 0, 0, 1, 1, 360 / DEGREES, NULL},
    {"revolute", LIMITS(-400, 400), 0, 60, 1, 0, 0, NULL},
    {"revolute", LIMITS(0, 0), 0, 60, 1, 1, 0, NULL},
    {"continuous", "", 500, 60, 1, 0, 0, NULL},
    {"continuous", LIMITS(-3, 3), 0, 60, 1, 1, 0, NULL},
    {"continuous", "", 0, 60, 1, 1, 360 / DEGREES, NULL},
    {"prismatic", LIMITS(0, 100), 50, 5, 1, 1, 0, NULL},
    {"prismatic", LIMITS(0, 1), 50, 5, 1, 0, 0, NULL},
};

START_TEST(degrees_are_named_and_honest_logs_pass) {
    char text[600];
    snprintf(text, sizeof text,
             "<robot name='r'><link name='a'/><link name='b'><inertial><origin xyz='0.5 0 0'/>"
             "<mass value='2'/><inertia ixx='1' iyy='1' izz='1' ixy='0' ixz='0' iyz='0'/>"
             "</inertial></link><joint name='swing' type='%s'><parent link='a'/><child link='b'/>"
             "<axis xyz='0 1 0'/>%s</joint></robot>",
             logs[_i].type, logs[_i].limits);
    manip_model *model = parse_model(text);
    manip_state *state = make_state(model);
    manip_identifier_options options;
    assert_ok(manip_identifier_options_init(&options, sizeof options));
    options.period = 0.005;
    manip_identifier *identifier = NULL;
    assert_ok(manip_identifier_create(model, &options, &identifier, NULL));
    for (int k = 0; k < 1000; k++) {
        double t = k * options.period, wrap = logs[_i].wrap;
        sample motion = {.q = {logs[_i].center + logs[_i].speed * t + sin(3 * t)},
                         .v = {logs[_i].speed + 3 * cos(3 * t)},
                         .a = {-9 * sin(3 * t)}};
        find_torques(state, 1, 0, &motion);
        double q = logs[_i].q_scale * motion.q[0], v = logs[_i].v_scale * motion.v[0];
        q -= wrap > 0 ? wrap * floor(q / wrap) : 0;
        assert_ok(manip_identifier_add(identifier, &q, logs[_i].v_scale > 0 ? &v : NULL, NULL,
                                       motion.tau, 1, NULL));
    }
    manip_fit *fit = NULL;
    manip_error error = {""};
    manip_status status = manip_identifier_solve(identifier, &fit, &error);
    ck_assert_int_ge(status, 0);
    ck_assert_int_eq(status & MANIP_OUTSIDE_LIMIT, logs[_i].cause ? MANIP_OUTSIDE_LIMIT : 0);
    if (logs[_i].cause) {
        assert_mentions(&error, logs[_i].cause);
        assert_mentions(&error, "'swing'");
    }
    manip_fit_free(fit);
    manip_identifier_free(identifier);
    manip_state_free(state);
    manip_model_free(model);
}
END_TEST

/* The base is far from its origin, and a quaternion shifts the joints' places in q. */
START_TEST(the_joint_is_named_on_any_base) {
    manip_model *model = load_model(ARM_PATH, nth_base(_i));
    manip_state *state = make_state(model);
    manip_identifier *identifier = NULL;
    assert_ok(manip_identifier_create(model, NULL, &identifier, NULL));
    for (int in_degrees = 0; in_degrees < 2; in_degrees++) {
        sample motion = random_sample(model, state);
        for (int i = 0; i < 3 && nth_base(_i) != MANIP_BASE_FIXED; i++)
            motion.q[i] = 300;
        motion.q[manip_model_nq(model) - 2] = in_degrees ? DEGREES : 1;
        assert_ok(
            manip_identifier_add(identifier, motion.q, motion.v, motion.a, motion.tau, 1, NULL));
        manip_fit *fit = NULL;
        manip_error error = {""};
        manip_status status = manip_identifier_solve(identifier, &fit, &error);
        ck_assert_int_ge(status, 0);
        ck_assert_int_eq((status & MANIP_OUTSIDE_LIMIT) != 0, in_degrees);
        ck_assert_int_eq(strstr(error.message, "'joint6' reaches 57.3") != NULL, in_degrees);
        manip_fit_free(fit);
    }
    manip_identifier_free(identifier);
    manip_state_free(state);
    manip_model_free(model);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, degrees_are_named_and_honest_logs_pass, 0, COUNT(logs));
    tcase_add_loop_test(tests, the_joint_is_named_on_any_base, 0, BASE_COUNT);
}
