/* The three causes of a mass matrix without an inverse, each by its own message. */
#include "model/models.h"

#define AXIS(xyz) "<axis xyz='" xyz "'/>"
// clang-format off
#define RAIL(tip) \
    ROBOT("<link name='w'/>" LINK("a") LINK("b") tip \
          JOINT("turn", "continuous", "w", "a", AXIS("0 0 1")) \
          JOINT("slide", "prismatic", "a", "b", AXIS("1 0 0")) \
          JOINT("wrist", "continuous", "b", "c", AXIS("0 0 1")))
// clang-format on

static const struct {
    const char *text;
    double q[3];
    const char *said, *unsaid;
} cases[] = {
    {RAIL(LINK("c")), {1, 1e7, 2}, "joint 'wrist' is lost in rounding", "no mass"},
    {RAIL("<link name='c'/>"),
     {1, 1e7, 2},
     "joint 'wrist' moves no mass of its own: lock",
     "rounding"},
    {ROBOT(LINK("a") LINK("b") JOINT("j", "spherical", "a", "b", "")),
     {1, M_PI / 2, 2},
     "gimbal lock",
     "rounding"},
};

START_TEST(the_message_names_the_cause) {
    use_isa(_i % ISA_COUNT);
    manip_model *model = model_of(cases[_i / ISA_COUNT].text);
    manip_state *state = state_at(model, cases[_i / ISA_COUNT].q, NULL);
    double a[3];
    manip_error error;
    ck_assert_int_eq(manip_forward_dynamics(state, (double[3]){0}, a), MANIP_ERROR_MASSLESS_JOINT);
    assert_ok(manip_state_explain(state, MANIP_ERROR_MASSLESS_JOINT, &error));
    assert_contains(error.message, cases[_i / ISA_COUNT].said);
    ck_assert_ptr_null(strstr(error.message, cases[_i / ISA_COUNT].unsaid));
    manip_state_free(state);
    manip_model_free(model);
}
END_TEST

// clang-format off
#define LEG(leg, foot) \
    LINK(leg "1") LINK(leg "2") foot \
    JOINT(leg "-hip", "continuous", "trunk", leg "1", ORIGIN) \
    JOINT(leg "-knee", "continuous", leg "1", leg "2", ORIGIN) \
    JOINT(leg "-ankle", "continuous", leg "2", leg "3", ORIGIN)
// clang-format on

/* Those are eliminated side by side. */
START_TEST(the_joint_is_found_among_several_limbs) {
    use_isa(_i);
    manip_model *model = model_of(ROBOT(LINK("trunk") LEG("a", LINK("a3")) LEG(
        "b", "<link name='b3'/>") LEG("c", LINK("c3")) LEG("d", LINK("d3"))));
    manip_state *state = state_at(model, (double[12]){0}, NULL);
    double a[12];
    manip_error error;
    ck_assert_int_eq(manip_forward_dynamics(state, (double[12]){0}, a), MANIP_ERROR_MASSLESS_JOINT);
    assert_ok(manip_state_explain(state, MANIP_ERROR_MASSLESS_JOINT, &error));
    assert_contains(error.message, "joint 'b-ankle' moves no mass");
    manip_state_free(state);
    manip_model_free(model);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_message_names_the_cause, 0, ISA_COUNT * COUNT(cases));
    tcase_add_loop_test(tests, the_joint_is_found_among_several_limbs, 0, ISA_COUNT);
}
