/* The option command_limits: URDF 1.2's rates, <safety_controller> and <ros2_control>. */
#include "model/models.h"
#include "support/intercept.h"

#include <math.h>

#define SAMPLE SOURCE_DIR "/tests/formats/corpus/limits.urdf"

#define RATES(rates) "<limit lower='-2' upper='3' velocity='4' effort='5' " rates "/>"
#define SOFT(lower, upper)                                                                         \
    "<safety_controller soft_lower_limit='" lower "' soft_upper_limit='" upper "'/>"
#define MIN(value) "<param name='min'>" value "</param>"
#define MAX(value) "<param name='max'>" value "</param>"
#define COMMAND(name, rest) "<command_interface name='" name "'>" rest "</command_interface>"
#define CONTROL(joint, rest) "<ros2_control><joint name='" joint "'>" rest "</joint></ros2_control>"
#define DISABLED "<limits enable='false'/>"

#define ARM(type, in_joint, after)                                                                 \
    ROBOT(LINK("a") LINK("b") JOINT("j", type, "a", "b", in_joint) after "")
/* In these two, what is given stands on line 2. */
#define IN_JOINT(text) ARM("revolute", "\n" text, "")
#define IN_CONTROL(text) ARM("revolute", LIMIT, CONTROL("j", "\n" text))
#define WITH_FOLLOWER(in_leader, in_follower)                                                      \
    ARM("revolute", in_leader,                                                                     \
        LINK("c") JOINT("k", "revolute", "b", "c",                                                 \
                        in_follower "<mimic joint='j' multiplier='-2' offset='1'/>"))

#define NONE INFINITY
#define NO_RATES NONE, NONE, NONE
#define PLAIN -2, 3, 4, 5, NO_RATES
#define TIMES_16(text) TIMES_4(TIMES_4(text))
#define TIMES_4(text) text text text text

enum { LIMITS = 7 }; /* lower, upper, velocity, effort, acceleration, deceleration, jerk */

static const manip_model_options applied = {.size = sizeof applied, .command_limits = 1};

static manip_model *parsed(const char *text, const manip_model_options *options) {
    manip_model *model = NULL;
    manip_error error = {{0}};
    manip_status status = manip_model_parse(text, (int64_t)strlen(text), options, &model, &error);
    ck_assert_msg(status == MANIP_OK, "%s", error.message);
    return model;
}

static void assert_limits(const manip_model *model, const char *joint, const double *expected) {
    int32_t i = manip_model_find_coordinate(model, joint);
    double all[4][MAX_SIZE];
    manip_coordinate_report report = {.size = sizeof report};
    assert_ok(manip_model_describe_coordinate(model, i, &report));
    assert_ok(manip_model_limits(model, all[0], all[1], all[2], all[3]));
    const double actual[LIMITS] = {all[0][i],
                                   all[1][i],
                                   all[2][i],
                                   all[3][i],
                                   report.acceleration_limit,
                                   report.deceleration_limit,
                                   report.jerk_limit};
    for (int k = 0; k < LIMITS; k++)
        ck_assert_msg(actual[k] == expected[k], "limit %d of %s is %g, not %g", k, joint, actual[k],
                      expected[k]);
}

static const double turn[] = {-1.5, 2.25, 2.5, 5, 10, 12.5, 500},
                    slide[] = {0, 0.5, 1, 40, 6, 7, 90};

START_TEST(each_limit_is_the_tightest_of_its_sources) {
    const manip_model_options options = {
        .size = sizeof options, .base = MANIP_BASE_FLOATING, .command_limits = 1};
    manip_model *model = NULL;
    assert_ok(manip_model_load(SAMPLE, &options, &model, NULL));
    assert_no_warning(model);
    assert_limits(model, "turn", turn);
    assert_limits(model, "slide", slide);
    assert_limits(model, "base_rz", (double[]){-NONE, NONE, NONE, NONE, NO_RATES});
    manip_model_free(model);
}
END_TEST

START_TEST(they_are_off_by_default_and_for_an_old_program) {
    const manip_model_options old = {.size = 8, .command_limits = 1};
    manip_model *model = NULL;
    assert_ok(manip_model_load(SAMPLE, _i ? &old : NULL, &model, NULL));
    assert_limits(model, "turn", (double[]){PLAIN});
    assert_limits(model, "slide", (double[]){0, 0.5, 1, 50, NO_RATES});
    manip_model_free(model);
}
END_TEST

// clang-format off
static const struct {
    const char *text;
    double limits[LIMITS];
} sound[] = {
    {IN_JOINT(RATES("acceleration='6'")), {-2, 3, 4, 5, 6, 6, NONE}},
    {IN_JOINT(RATES("deceleration='6' jerk='1e30'")), {-2, 3, 4, 5, NONE, 6, NONE}},
    {IN_JOINT(RATES("acceleration='6' deceleration='inf'")), {-2, 3, 4, 5, 6, NONE, NONE}},
    {IN_JOINT(SOFT("-1", "10") LIMIT), {-1, 3, 4, 5, NO_RATES}},
    {IN_JOINT(LIMIT "<safety_controller k_velocity='1'/>"), {PLAIN}},
    {ARM("continuous", SOFT("-7", "8"), ""), {-7, 8, NONE, NONE, NO_RATES}},
    {ARM("continuous", "", CONTROL("j", COMMAND("position", MAX("9")))),
     {-NONE, 9, NONE, NONE, NO_RATES}},
    {IN_CONTROL(COMMAND("velocity", MIN("-3") MAX("2")) COMMAND("effort", MIN("-1"))),
     {-2, 3, 2, 1, NO_RATES}},
    {IN_CONTROL(COMMAND("velocity", MIN("-9") MAX("9")) COMMAND("position", MIN("-9"))), {PLAIN}},
    {IN_CONTROL(COMMAND("acceleration", MAX("6"))), {-2, 3, 4, 5, 6, 6, NONE}},
    {IN_CONTROL(COMMAND("acceleration", MIN("-7"))), {-2, 3, 4, 5, 7, 7, NONE}},
    {IN_CONTROL(COMMAND("position", MAX(TIMES_16(TIMES_16(" \n")) "1.&#53;<![CDATA[0]]><!-- rad --> "))),
     {-2, 1.5, 4, 5, NO_RATES}},
    {IN_CONTROL(COMMAND("position", MAX("1<note>2</note>"))), {-2, 1, 4, 5, NO_RATES}},
    {IN_CONTROL(COMMAND("position", MAX("1")) DISABLED), {PLAIN}},
    {IN_CONTROL(COMMAND("position", "<limits enable='False'/>" MAX("1")) COMMAND("effort", MAX("1"))),
     {-2, 3, 4, 1, NO_RATES}},
    {IN_CONTROL(COMMAND("stiffness", MAX("x")) COMMAND("position", "<param name='p'>x</param>")),
     {PLAIN}},
    {ARM("revolute", LIMIT, CONTROL("j", DISABLED) CONTROL("j", COMMAND("position", MAX("1")))
                            CONTROL("j", COMMAND("position", MIN("0") MAX("2")))),
     {0, 1, 4, 5, NO_RATES}},
    {ARM("revolute", LIMIT, CONTROL("unknown", COMMAND("position", "")) "<ros_control/>"), {PLAIN}},
    /* k = 1 − 2 j */
    {WITH_FOLLOWER(RATES("acceleration='6' deceleration='1'"),
                   RATES("acceleration='8' jerk='30'") SOFT("0", "2")),
     {-0.5, 0.5, 2, 5, 4, 1, 15}},
    {ARM("revolute", LIMIT, LINK("c") JOINT("k", "continuous", "b", "c", "<mimic joint='j'/>")
                            CONTROL("k", COMMAND("effort", MAX("1")) COMMAND("velocity", MAX("3")))),
     {-2, 3, 3, 5, NO_RATES}},
};

static const struct {
    const char *text, *warning;
    double limits[LIMITS];
} malformed[] = {
    {IN_JOINT(RATES("acceleration='fast' jerk='9'")),
     "'j': acceleration is ignored, as it is not a number: \"fast\"", {-2, 3, 4, 5, NONE, NONE, 9}},
    {IN_JOINT(RATES("acceleration='6' deceleration='-7'")),
     "'j': deceleration is ignored, as -7 is not above zero", {-2, 3, 4, 5, 6, 6, NONE}},
    {IN_JOINT(RATES("jerk='nan'")), "'j': jerk is ignored", {PLAIN}},
    {IN_JOINT(RATES("jerk='0'")), "'j': jerk is ignored", {PLAIN}},
    {IN_JOINT(RATES("jerk='1,5'")), "decimal point", {PLAIN}},
    {IN_JOINT(RATES("aceleration='1'")), "meant to be 'acceleration'", {PLAIN}},
    {IN_JOINT(LIMIT SOFT("${x}", "1")), "xacro", {-2, 1, 4, 5, NO_RATES}},
    {IN_JOINT(LIMIT SOFT("0", "0")), "0 to 0 of <safety_controller> is ignored, as it is empty",
     {PLAIN}},
    {IN_JOINT(LIMIT SOFT("1", "-1")), "is empty", {PLAIN}},
    {IN_JOINT(LIMIT SOFT("3", "4")), "no room", {PLAIN}},
    {ARM("continuous", "\n" SOFT("1e20", "inf"), ""), "is empty", {-NONE, NONE, NONE, NONE, NO_RATES}},
    {IN_JOINT(LIMIT "<safety_controller soft_upper_limit='1'/>"), "has no soft_lower_limit",
     {-2, 1, 4, 5, NO_RATES}},
    {IN_CONTROL(COMMAND("position", MIN("") MAX("1"))), "'j': the min of position is ignored",
     {-2, 1, 4, 5, NO_RATES}},
    {IN_CONTROL(COMMAND("position", MAX("1 2"))), "not a number", {PLAIN}},
    {IN_CONTROL(COMMAND("position", MAX("1." TIMES_16(TIMES_16("0")) "x"))), "not a number", {PLAIN}},
    {IN_CONTROL(COMMAND("position", MIN("1") MAX("-1")) COMMAND("effort", MAX("1"))),
     "1 to -1 of <ros2_control>", {-2, 3, 4, 1, NO_RATES}},
    {ARM("revolute", LIMIT SOFT("-1", "1"), CONTROL("j", "\n" COMMAND("position", MIN("2")))),
     "no room", {-1, 1, 4, 5, NO_RATES}},
    {IN_CONTROL(COMMAND("velocity", MIN("2") MAX("1"))), "the velocity range 2 to 1", {PLAIN}},
    {IN_CONTROL(COMMAND("velocity", MAX("-1"))), "the max of velocity is ignored", {PLAIN}},
    {IN_CONTROL(COMMAND("effort", MIN("0") MAX("2"))), "the min of effort is ignored",
     {-2, 3, 4, 2, NO_RATES}},
    {IN_CONTROL("<limits enable='no'/>" COMMAND("effort", MAX("2"))), "neither true nor false",
     {-2, 3, 4, 2, NO_RATES}},
    {ARM("revolute", LIMIT, "\n" CONTROL("x", COMMAND("effort", MAX("2")))), "no joint 'x'", {PLAIN}},
    {ARM("revolute", LIMIT, "\n<ros2_control><joint>" COMMAND("effort", MAX("2"))
                            "</joint></ros2_control>"), "no joint ''", {PLAIN}},
    {ARM("revolute", LIMIT, LINK("c") JOINT("k", "fixed", "b", "c", SOFT("x", "y"))
                            "\n" CONTROL("k", COMMAND("effort", MAX("2")))), "'k' is fixed", {PLAIN}},
};
// clang-format on

START_TEST(sound_limits_are_read) {
    manip_model *model = parsed(sound[_i].text, &applied);
    assert_no_warning(model);
    assert_limits(model, "j", sound[_i].limits);
    manip_model_free(model);
}
END_TEST

START_TEST(malformed_limits_warn_and_are_ignored) {
    for (int on = 0; on < 2; on++) {
        manip_model *model = parsed(malformed[_i].text, on ? &applied : NULL);
        assert_contains(manip_model_warning(model, 0), "line 2: joint '");
        assert_contains(manip_model_warning(model, 0), malformed[_i].warning);
        ck_assert_pstr_eq(manip_model_warning(model, 1), NULL);
        if (on)
            assert_limits(model, "j", malformed[_i].limits);
        manip_model_free(model);
    }
}
END_TEST

/* The follower's <limit> leaves j the range −1 to 1.5, which the soft range misses. */
START_TEST(a_soft_range_yields_to_a_followers_hard_one) {
    manip_model *model = parsed(WITH_FOLLOWER(LIMIT SOFT("2", "3"), LIMIT), &applied);
    assert_contains(manip_model_warning(model, 0),
                    "line 1: joint 'j' has a range for its commands");
    assert_limits(model, "j", (double[]){-1, 1.5, 2, 5, NO_RATES});
    manip_model_free(model);
}
END_TEST

START_TEST(a_planar_joints_soft_range_bounds_its_slides) {
    manip_model *model = parsed(ARM("planar", RATES("jerk='9'") SOFT("-1", "1"),
                                    CONTROL("j_y", COMMAND("effort", MAX("2")))),
                                &applied);
    assert_limits(model, "j_x", (double[]){-1, 1, 4, 5, NONE, NONE, 9});
    assert_limits(model, "j_y", (double[]){-1, 1, 4, 2, NONE, NONE, 9});
    assert_limits(model, "j_yaw", (double[]){-NONE, NONE, 4, 5, NONE, NONE, 9});
    manip_model_free(model);
}
END_TEST

START_TEST(they_survive_edits) {
    manip_builder *builder = builder_of(TREE), *part = NULL;
    manip_model *model = NULL;
    assert_ok(manip_builder_load(SAMPLE, &part, NULL));
    assert_ok(manip_builder_attach(builder, part, "x/", "d", NULL, NULL));
    assert_ok(manip_builder_lock(builder, "x/slide", 0.25, NULL));
    assert_ok(manip_builder_set_limits(builder, "x/turn", -1, 9, 9, 9, NULL));
    assert_ok(manip_builder_compile(builder, &applied, &model, NULL));
    const double edited[] = {-1, 2.25, 2.5, 9, 10, 12.5, 500};
    assert_limits(model, "x/turn", edited);
    manip_builder_free(part);

    /* Compiling has not switched them on in the builder, but one made from the model keeps them. */
    manip_model *plain = compiled(builder, MANIP_BASE_FIXED);
    assert_limits(plain, "x/turn", (double[]){-1, 9, 9, 9, NO_RATES});
    assert_ok(manip_builder_from_model(model, &builder, NULL));
    assert_ok(manip_builder_couple(builder, "x/slide", NULL, NULL, 0, 0, NULL));
    manip_model *again = compiled(builder, MANIP_BASE_FIXED);
    assert_limits(again, "x/turn", edited);
    assert_limits(again, "x/slide", slide);
    manip_model_free(again);
    manip_model_free(plain);
    manip_model_free(model);
}
END_TEST

/* A quintic move over d in the time T peaks at an acceleration of 10/√3 d / T². */
START_TEST(a_trajectory_keeps_to_them) {
    static const struct {
        const char *text;
        double given, expected;
    } cases[] = {{IN_JOINT(RATES("acceleration='20'")), 0, 20},
                 {IN_JOINT(RATES("acceleration='20' deceleration='3'")), 0, 3},
                 {IN_JOINT(RATES("deceleration='20'")), 0, 8},
                 {IN_JOINT(RATES("acceleration='3'")), 5, 5}};
    manip_model *model = parsed(cases[_i].text, &applied);
    manip_trajectory_options options;
    assert_ok(manip_trajectory_options_init(&options, sizeof options));
    options.acceleration_limits = cases[_i].given > 0 ? &cases[_i].given : NULL;
    manip_trajectory *trajectory = NULL;
    double T = 0;
    assert_ok(manip_trajectory_create(model, &options, &trajectory, NULL));
    assert_ok(manip_trajectory_plan(trajectory, (double[]){0, 0.5}, 2, NULL));
    assert_ok(manip_trajectory_duration(trajectory, &T));
    ck_assert_double_eq_tol(10 / sqrt(3) * 0.5 / (T * T) / cases[_i].expected, 1, 0.01);
    manip_trajectory_free(trajectory);
    manip_model_free(model);
}
END_TEST

static manip_status load_sample(void *unused) {
    (void)unused;
    manip_model *model = NULL;
    manip_status status = manip_model_load(SAMPLE, &applied, &model, NULL);
    manip_model_free(model);
    return status;
}

START_TEST(any_allocation_may_fail) {
    ck_assert_int_gt(fail_each_allocation(load_sample, NULL), 20);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, each_limit_is_the_tightest_of_its_sources);
    tcase_add_loop_test(tests, they_are_off_by_default_and_for_an_old_program, 0, 2);
    tcase_add_loop_test(tests, sound_limits_are_read, 0, COUNT(sound));
    tcase_add_loop_test(tests, malformed_limits_warn_and_are_ignored, 0, COUNT(malformed));
    tcase_add_test(tests, a_soft_range_yields_to_a_followers_hard_one);
    tcase_add_test(tests, a_planar_joints_soft_range_bounds_its_slides);
    tcase_add_test(tests, they_survive_edits);
    tcase_add_loop_test(tests, a_trajectory_keeps_to_them, 0, 4);
    tcase_add_test(tests, any_allocation_may_fail);
}
