/* URDF as people save it, and in full. */
#include "model/models.h"

#include <iconv.h>

#define ARM_WITH(link_b, joint_rest)                                                               \
    LINK("a") "<link name='b'>" link_b "</link>" JOINT("j", "revolute", "a", "b", joint_rest)
#define ARM_PARTS ARM_WITH(INERTIAL, ORIGIN LIMIT)
#define ARM ROBOT(ARM_PARTS)
#define IN_JOINT(text) ROBOT(ARM_WITH(INERTIAL, text))
#define IN_LINK(text) ROBOT(ARM_WITH(text, ORIGIN LIMIT))
#define MASS(value)                                                                                \
    "<inertial><origin xyz='0.1 0.2 0.3'/><mass value='" value "'/>" INERTIA "</inertial>"

static const char *const same_as_arm[] = {
    "\r\n \t<?xml version='1.0'?>" ARM,
    "\xEF\xBB\xBF<!-- a --><?xml version='7' encoding='utf-16'?><?xml-model x?>" ARM,
    "\xEF\xBB\xBF\xEF\xBB\xBFxacro: a line that went to the wrong stream\n" ARM "\n\x1A\r\n",
    "<?xml version='1.0' encoding='Shift_JIS'?><!-- \x83\x8D \x01 -->" ARM "<!-- end --->",
    "<!DOCTYPE robot SYSTEM 'urdf.dtd'>" ARM,
    "<!DOCTYPE robot [<!ENTITY kg '2'>]>" IN_LINK(MASS("&kg;")),
    ROBOT("<!-- -- <!-- " LINK("a") " ---->" ARM_PARTS),
    ROBOT("<gazebo><![CDATA[ <!-- ]]></gazebo>" ARM_PARTS "<!-- -->"),
    ROBOT(ARM_PARTS "<gazebo>" LINK("a") "<x:y z:w='1'/><xacro:if/></gazebo>"),
    ROBOT(ARM_PARTS "<transmission><joint name='j'/></transmission><drake:joint/>"),
    "<u:robot xmlns='urn:x'>" LINK("a") "<u:link name='b'>" INERTIAL "</u:link>" JOINT(
        "j", "revolute", "a", "b", ORIGIN LIMIT) "</u:robot>",
    IN_LINK("<visual><origin xyz='${x}'/></visual>" INERTIAL "<contact><inertia/></contact>"),
    IN_JOINT(ORIGIN LIMIT "<safety_controller k='x'/><calibration/><axis xyz='7 0 0'/>"),
    IN_JOINT(LIMIT "<origin xyz='&#9;.3\xC2\xA0\xE2\x88\x92"
                   "1e-1&#10;+0.20 ' rpy='4E-1 00.5 -.6e+0'/>"),
    IN_JOINT(LIMIT "<origin xyz='0.3, -0.1 , 0.2' rpy='0.4,0.5,-0.6'/>"),
    IN_JOINT(LIMIT ORIGIN "<axis xyz=' 1,0,0 '/>"),
    IN_JOINT(LIMIT ORIGIN "<axis xyz='1, 0 0'/>"),
    IN_LINK(MASS("2.")),
    IN_LINK(MASS("0.000000000000000000000000000000000000000000000000002e51")),
    IN_LINK(MASS("200000000000000000000000000000000000000000000000000e-50")),
};

START_TEST(spellings_give_the_same_robot) {
    manip_model *model = model_of(same_as_arm[_i]);
    assert_no_warning(model);
    assert_same_robot(model, model_of(ARM));
}
END_TEST

START_TEST(a_spherical_joint_is_three_hinges) {
    // clang-format off
    manip_model *hinges = model_of(ROBOT(
        LINK("a") LINK("b") "<link name='x'/><link name='y'/>"
        JOINT("j_rx", "revolute", "a", "x", ORIGIN LIMIT "<axis xyz='1 0 0'/>")
        JOINT("j_ry", "revolute", "x", "y", LIMIT "<axis xyz='0 1 0'/>")
        JOINT("j_rz", "revolute", "y", "b", LIMIT "<axis xyz='0 0 1'/>")));
    manip_model *model = model_of(ROBOT(
        LINK("a") LINK("b") JOINT("j", "spherical", "a", "b", ORIGIN LIMIT "<axis xyz='0 0 0'/>")));
    // clang-format on
    double upper[3];
    assert_ok(manip_model_limits(model, NULL, upper, NULL, NULL));
    assert_close(upper, ((double[]){3, 3, 3}), 3, 0);
    ck_assert_str_eq(coordinates_of(model), "j_rx j_ry j_rz");
    assert_contains(warning_with(model, "three hinges"), "line 1: joint 'j'");
    assert_same_robot(model, hinges);
}
END_TEST

static const struct {
    const char *name, *mark;
} encodings[] = {{"UTF-8", ""},    {"WINDOWS-1252", ""},         {"UTF-16LE", ""},
                 {"UTF-16BE", ""}, {"UTF-16LE", "\xEF\xBB\xBF"}, {"UTF-16BE", "\xEF\xBB\xBF"},
                 {"UTF-32LE", ""}, {"UTF-32LE", "\xEF\xBB\xBF"}, {"UTF-32BE", "\xEF\xBB\xBF"}};

START_TEST(names_come_out_as_utf8) {
    char name[32], text[256], bytes[1024] = {0};
    stpcpy(stpcpy(name, "Gelenk-äŒ€-é"), encodings[_i].name[0] == 'U' ? "腕🤖" : "");
    size_t left = (size_t)sprintf(text, "%s<?xml encoding='%s'?><robot><link name='%s'/></robot>",
                                  encodings[_i].mark, encodings[_i].name, name);
    size_t room = sizeof bytes;
    char *from = text, *to = bytes;
    iconv_t converter = iconv_open(encodings[_i].name, "UTF-8");
    ck_assert_uint_eq(iconv(converter, &from, &left, &to, &room), 0);
    iconv_close(converter);
    for (int nuls = 0; nuls < 6; nuls += 5) {
        manip_model *model = NULL;
        assert_ok(manip_model_parse(bytes, to - bytes + nuls, NULL, &model, NULL));
        ck_assert_str_eq(manip_model_frame_name(model, 0), name);
        assert_no_warning(model);
        manip_model_free(model);
    }
}
END_TEST

START_TEST(numbers_round_as_the_compiler_does) {
    manip_model *model =
        model_of(IN_JOINT("<limit lower='-0.1234567890123456789' upper='9007199254.740993' "
                          "velocity='4.9406564584124654e-324' effort='1.7976931348623157e+308'/>"));
    double lower = 0, upper = 0, velocity = 0, effort = 0;
    assert_ok(manip_model_limits(model, &lower, &upper, &velocity, &effort));
    ck_assert(lower == -0.1234567890123456789 && upper == 9007199254.740993);
    ck_assert(velocity == 4.9406564584124654e-324 && effort == INFINITY);
    manip_model_free(model);
}
END_TEST

typedef struct {
    const char *text, *words[2];
} outcome;

static const outcome warned[] = {
    {IN_JOINT(ORIGIN), {"joint 'j'", "no <limit>"}},
    {IN_JOINT("<limit velocity='1' effort='1'/>"), {"joint 'j'", "lower or upper"}},
    {IN_JOINT("<limit lower='0' upper='0' velocity='1' effort='1'/>"), {"'j'", "empty range"}},
    {IN_JOINT("<limit lower='0' upper='1' velocity='0' effort='1'/>"), {"'j'", "velocity"}},
    {IN_JOINT("<limit lower='0' upper='1' velocity='1'/>"), {"'j'", "effort"}},
    {IN_JOINT(LIMIT "<axis/>"), {"'j'", "1 0 0"}},
    {IN_JOINT(LIMIT "<origin ryp='0 0 1'/>"), {"'ryp'", "'rpy'"}},
    {IN_JOINT(LIMIT "<dynamics dampin='1'/>"), {"'dampin'", "'damping'"}},
    {IN_JOINT(LIMIT "<orgin xyz='0 0 1'/>"), {"<orgin>", "<origin>"}},
    {IN_JOINT(LIMIT "<Axis xyz='0 0 1'/>"), {"<Axis>", "<axis>"}},
    {IN_JOINT(LIMIT ORIGIN ORIGIN), {"'j'", "second <origin>"}},
    {IN_JOINT(LIMIT "<mimic joint='thumb'/>"), {"'j'", "'thumb'"}},
    {IN_LINK(INERTIAL "<mass value='1'/>"), {"link 'b'", "<inertial>"}},
    {IN_LINK("<inertial>" INERTIA "</inertial>"), {"link 'b'", "no <mass>"}},
    {IN_LINK("<inertial><mass value='1'/></inertial>"), {"link 'b'", "no <inertia>"}},
    {IN_LINK("<inertial><mass/>" INERTIA "</inertial>"), {"link 'b'", "no value"}},
    {IN_LINK(MASS("0")), {"link 'b'", "impossible"}},
    {IN_LINK("<inertial><mass value='1'/><inertia ixx='1' iyy='1' izz='2.01' ixy='0' ixz='0' "
             "iyz='0'/></inertial>"),
     {"link 'b'", "impossible"}},
    {IN_LINK("<inertial><mass value='1'/><inertia ixx='1' iyy='1' izz='1' ixy='0.6' ixz='0' "
             "iyz='0'/></inertial>"),
     {"link 'b'", "impossible"}},
    {IN_LINK("<xacro:box_inertia m='1'/>"), {"link 'b'", "xacro"}},
    {IN_LINK(""), {"no moving link", "<inertial>"}},
    {ROBOT(ARM_PARTS "\n<link name='c'/>" JOINT("k", "continuous", "b", "c", "")),
     {"line 2: joint 'k' moves no mass", "lock it or give it armature"}},
    {ROBOT(ARM_PARTS "<link name='c'><inertial><origin xyz='1 0 0'/><mass value='1'/></inertial>"
                     "</link>" JOINT("k", "continuous", "b", "c", "")),
     {"joint 'k'", "moves no mass"}},
    {"<?xml version='1.0' encoding='koi8-r'?><robot><link name='\xD2\xD5'/></robot>",
     {"encoding", "UTF-8"}},
    {"<robot><link name='\xE9paule'/></robot>", {"'épaule'", "encoding"}},
};

START_TEST(oddities_are_warned_of) {
    manip_model *model = model_of(warned[_i].text);
    const char *warning = warning_with(model, warned[_i].words[1]);
    assert_contains(warning, warned[_i].words[0]);
    manip_model_free(model);
}
END_TEST

static const outcome refused[] = {
    {"", {"empty", ""}},
    {"\xFF\xFE", {"empty", ""}},
    {"robot.urdf", {"no XML", ""}},
    {"<robot/>", {"no links", ""}},
    {"<robot><xacro:arm/></robot>", {"no links", "xacro"}},
    {"<!--\n\n--><sdf/>", {"line 3", "SDF"}},
    {"<mujocoinclude/>", {"MJCF", "<robot>"}},
    {"<robot>\r\n" LINK("a") "\r\n<!-- ", {"line 3", "cut short"}},
    {"<robot>\n<link name='a'></robot>", {"line 2", "mismatched tag"}},
    {ARM LINK("late"), {"line 1", "malformed"}},
    {ROBOT("<link/>"), {"<link>", "'name'"}},
    {ROBOT(LINK("${prefix}a")), {"xacro", "${prefix}a"}},
    {ROBOT(ARM_PARTS LINK("b")), {"two links", "'b'"}},
    {ROBOT(ARM_PARTS LINK("table")), {"'table'", "root"}},
    {ROBOT(ARM_PARTS JOINT("k", "fixed", "b", "a", "")), {"loop", "joint"}},
    {ROBOT(ARM_PARTS LINK("c") LINK("d") JOINT("k", "fixed", "c", "d", "")
               JOINT("l", "fixed", "d", "c", "")),
     {"loop", "joint"}},
    {ROBOT(ARM_PARTS LINK("c") JOINT("k", "fixed", "c", "c", "")), {"'k'", "itself"}},
    {ROBOT(ARM_PARTS JOINT("k", "fixed", "b", "palm", "")), {"'k'", "'palm'"}},
    {ROBOT(ARM_PARTS "<joint name='k' type='revolute'><parent link='a'/></joint>"),
     {"'k'", "<child>"}},
    {ROBOT(ARM_PARTS "<joint name='k'/>"), {"'k'", "'type'"}},
    {ROBOT(ARM_PARTS LINK("c") JOINT("k", "floating", "b", "c", "")), {"'k'", "root"}},
    {ROBOT(ARM_PARTS LINK("c") JOINT("k", "floating", "a", "c", "")), {"'j'", "'k' must be alone"}},
    {ROBOT(LINK("w") LINK("a") LINK("b") JOINT("f", "floating", "w", "a", "")
               JOINT("f_x", "continuous", "a", "b", "")),
     {"'f'", "taken"}},
    {IN_JOINT(LIMIT "<mimic joint='j'/>"), {"'j'", "mimic"}},
    {IN_JOINT(LIMIT "<origin xyz=''/>"), {"'j'", "3 numbers"}},
    {IN_JOINT(LIMIT "<origin xyz='1 2 3 4'/>"), {"'j'", "3 numbers"}},
    {IN_JOINT(LIMIT "<origin xyz='0,5 1'/>"), {"decimal points", "0,5 1"}},
    {IN_JOINT(LIMIT "<origin xyz='0,5, -1'/>"), {"decimal points", "0,5, -1"}},
    {IN_JOINT(LIMIT "<origin xyz='0,1 0,2 0,3'/>"), {"decimal points", "0,1 0,2"}},
    {IN_JOINT(LIMIT "<origin xyz='1,, 2, 3'/>"), {"'j'", "3 numbers"}},
    {IN_JOINT(LIMIT "<origin xyz='1, 2, 3,'/>"), {"'j'", "3 numbers"}},
    {ROBOT(ARM_PARTS LINK("c") LINK("d") JOINT("k_ry", "continuous", "b", "c", "")
               JOINT("k", "spherical", "b", "d", "")),
     {"'k'", "taken"}},
    {IN_JOINT(LIMIT "<origin xyz='1-2-3'/>"), {"'j'", "3 numbers"}},
    {IN_JOINT(LIMIT "<origin rpy='0 0 pi'/>"), {"'j'", "0 0 pi"}},
    {IN_JOINT(LIMIT "<dynamics damping='-1'/>"), {"'j'", "damping"}},
    {IN_JOINT("<limit lower='nan'/>"), {"'j'", "nan"}},
    {IN_LINK(MASS("2kg")), {"'b'", "2kg"}},
    {IN_LINK(MASS("2e")), {"'b'", "2e"}},
    {IN_LINK(MASS(".")), {"'b'", "1 number"}},
    {IN_LINK(MASS("0x2")), {"'b'", "0x2"}},
    {IN_LINK(MASS("1e999999999999")), {"'b'", "infinite"}},
    {"<!DOCTYPE robot SYSTEM 'urdf.dtd'>" IN_LINK(MASS("2&zeros;")), {"entity", "line 1"}},
    {"<!DOCTYPE robot [<!ENTITY more SYSTEM 'more.xml'>]>" ROBOT(ARM_PARTS "&more;"),
     {"external entity", ""}},
    {"<!DOCTYPE robot [<!ATTLIST mass value CDATA '1'>]>" ARM, {"ATTLIST", ""}},
};

START_TEST(faults_are_refused_by_name) {
    manip_model *model = NULL;
    manip_error error;
    const char *text = refused[_i].text;
    ck_assert_int_eq(manip_model_parse(text, (int64_t)strlen(text), NULL, &model, &error),
                     MANIP_ERROR_DESCRIPTION);
    ck_assert_ptr_null(model);
    assert_contains(error.message, refused[_i].words[0]);
    assert_contains(error.message, refused[_i].words[1]);
}
END_TEST

START_TEST(unreadable_files_are_named) {
    manip_model *model = NULL;
    manip_error error;
    ck_assert_int_eq(manip_model_load("no/such.urdf", NULL, &model, &error), MANIP_ERROR_FILE);
    assert_contains(error.message, "no/such.urdf");
    ck_assert_int_eq(manip_model_load(".", NULL, &model, &error), MANIP_ERROR_FILE);
    assert_contains(error.message, "directory");
}
END_TEST

START_TEST(names_stay_text) {
    static const char *const written[] = {"%s%n", "a,&quot;b", "$x$", "=1+1", "&lt;!-- --> &amp;"};
    static const char *const meant[] = {"%s%n", "a,\"b", "$x$", "=1+1", "<!-- --> &"};
    char text[1024];
    (void)sprintf(text, ROBOT(LINK("a") LINK("b") JOINT("%s", "revolute", "a", "b", "")),
                  written[_i]);
    manip_builder *builder = builder_of(text);
    manip_error error;
    ck_assert_int_lt(manip_builder_set_armature(builder, meant[_i], -1, &error), 0);
    assert_contains(error.message, meant[_i]);
    manip_model *model = compiled(builder, MANIP_BASE_FIXED);
    ck_assert_str_eq(manip_model_coordinate_name(model, 0), meant[_i]);
    assert_contains(manip_model_warning(model, 0), meant[_i]);
    manip_model_free(model);
}
END_TEST

START_TEST(limits_and_friction_are_read) {
    manip_model *model = model_of(ROBOT(LINK("a") LINK("b") LINK("c") JOINT(
        "j", "prismatic", "a", "b",
        LIMIT "<dynamics damping='1' friction='2' offset='-3' armature='4' "
              "driving_efficiency='0.5' driven_efficiency='0.25'/>")
                                            JOINT("k", "continuous", "b", "c", LIMIT)));
    double lower[2], upper[2], velocity[2], effort[2];
    assert_ok(manip_model_limits(model, lower, upper, velocity, effort));
    ck_assert(lower[0] == -2 && upper[0] == 3 && velocity[0] == 4 && effort[0] == 5);
    ck_assert(lower[1] == -INFINITY && upper[1] == INFINITY && velocity[1] == 4 && effort[1] == 5);
    manip_coordinate_report j = {.size = sizeof j};
    assert_ok(manip_model_describe_coordinate(model, 0, &j));
    ck_assert(j.type == MANIP_JOINT_PRISMATIC && j.viscous == 1 && j.coulomb == 2 &&
              j.offset == -3);
    ck_assert(j.armature == 4 && j.driving_efficiency == 0.5 && j.driven_efficiency == 0.25);
    manip_model_free(model);
}
END_TEST

START_TEST(a_quaternion_may_stand_for_rpy) {
    assert_same_robot(model_of(IN_JOINT(LIMIT "<origin quat_xyzw='0 1 0 1'/>")),
                      model_of(IN_JOINT(LIMIT "<origin rpy='0 1.5707963267948966 0'/>")));
}
END_TEST

// clang-format off
#define HAND(on_weld, on_middle, on_tip, on_stuck) ROBOT( \
    LINK("a") LINK("b") LINK("c") LINK("d") LINK("e") LINK("f") \
    JOINT("tip", "revolute", "c", "d", ORIGIN LIMIT on_tip) \
    JOINT("middle", "prismatic", "b", "c", ORIGIN LIMIT on_middle) \
    JOINT("knuckle", "revolute", "a", "b", ORIGIN LIMIT) \
    JOINT("weld", "fixed", "a", "e", on_weld) \
    JOINT("stuck", "continuous", "e", "f", ORIGIN on_stuck))
// clang-format on

START_TEST(mimics_chain_and_narrow_the_limits) {
    manip_model *model = model_of(HAND("<mimic joint='knuckle' offset='1'/>",
                                       "<mimic joint='knuckle' multiplier='-2' offset='0.5'/>",
                                       "<mimic joint='middle' multiplier='0.25' offset='0.1'/>",
                                       "<mimic joint='weld' offset='0.7'/>"));
    assert_no_warning(model);
    ck_assert_str_eq(coordinates_of(model), "knuckle");
    double limits[3];
    assert_ok(manip_model_limits(model, limits, limits + 1, limits + 2, NULL));
    assert_close(limits, ((double[]){-1.25, 1.25, 2}), 3, 1e-15);
    assert_reduces(model, model_of(HAND("", "", "", "")), (double[]){1, -2, -0.5, 0},
                   (double[]){0, 0.5, 0.225, 0.7});
}
END_TEST

START_TEST(a_follower_cannot_freeze_its_leader) {
    manip_model *model = model_of(HAND("", "<mimic joint='knuckle' offset='5'/>", "", ""));
    assert_contains(warning_with(model, "no room"), "'middle'");
    double lower[3], upper[3];
    assert_ok(manip_model_limits(model, lower, upper, NULL, NULL));
    ck_assert(lower[0] == -2 && upper[0] == 3);
    manip_model_free(model);
}
END_TEST

START_TEST(a_planar_joint_is_two_slides_and_a_turn) {
    manip_model *model = model_of(
        ROBOT(ARM_PARTS LINK("c") JOINT("p", "planar", "b", "c", ORIGIN "<axis xyz='0 1 0'/>")));
    ck_assert_str_eq(coordinates_of(model), "j p_x p_y p_yaw");
    ck_assert_int_eq(manip_model_base(model), MANIP_BASE_FIXED);
    ck_assert_int_eq(manip_model_frame_parent(model, 2), 1);
    assert_same_robot(
        model, model_of(ROBOT(ARM_PARTS LINK("c") "<link name='u'/><link name='w'/>" JOINT(
                   "1", "prismatic", "b", "u", ORIGIN "<axis xyz='0 0 1'/>")
                                  JOINT("2", "prismatic", "u", "w", "<axis xyz='1 0 0'/>")
                                      JOINT("3", "continuous", "w", "c", "<axis xyz='0 1 0'/>"))));
}
END_TEST

#define ON_ROOT(type, rest) ROBOT(LINK("world") ARM_PARTS JOINT("root", type, "world", "a", rest))

START_TEST(a_root_joint_stays_or_is_replaced) {
    const char *const texts[] = {ON_ROOT("planar", "<axis xyz='0 0 1'/>"), ON_ROOT("floating", ""),
                                 ON_ROOT("planar", ORIGIN), ON_ROOT("floating", ORIGIN)};
    int32_t base = _i % 2 ? MANIP_BASE_FLOATING : MANIP_BASE_PLANAR;
    manip_model *own = model_of(texts[_i % 2]);
    ck_assert_int_eq(manip_model_base(own), base);
    ck_assert_str_eq(coordinates_of(own), _i % 2 ? "root_x root_y root_z root_rx root_ry root_rz j"
                                                 : "root_x root_y root_yaw j");
    assert_same_robot(compiled(builder_of(ARM), base), own);
    manip_model *replaced = compiled(builder_of(texts[2 + _i / 2]), base);
    ck_assert_str_eq(manip_model_coordinate_name(replaced, 0), "base_x");
    assert_same_robot(replaced, model_of(texts[_i % 2]));
}
END_TEST

START_TEST(a_floating_root_starts_at_its_origin) {
    manip_model *model = model_of(ON_ROOT("floating", ORIGIN));
    manip_model *welded = model_of(ON_ROOT("fixed", ORIGIN));
    manip_state *state = state_at(model, (double[]){0, 0, 0, 0, 0, 0, 1, 0.3}, NULL);
    manip_state *welded_state = state_at(welded, (double[]){0.3}, NULL);
    assert_same_poses(model, state, welded, welded_state);
    manip_state_free(state);
    manip_state_free(welded_state);
    manip_model_free(model);
    manip_model_free(welded);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_spherical_joint_is_three_hinges);
    tcase_add_loop_test(tests, spellings_give_the_same_robot, 0, COUNT(same_as_arm));
    tcase_add_loop_test(tests, names_come_out_as_utf8, 0, COUNT(encodings));
    tcase_add_test(tests, numbers_round_as_the_compiler_does);
    tcase_add_loop_test(tests, oddities_are_warned_of, 0, COUNT(warned));
    tcase_add_loop_test(tests, faults_are_refused_by_name, 0, COUNT(refused));
    tcase_add_test(tests, unreadable_files_are_named);
    tcase_add_loop_test(tests, names_stay_text, 0, 5);
    tcase_add_test(tests, limits_and_friction_are_read);
    tcase_add_test(tests, a_quaternion_may_stand_for_rpy);
    tcase_add_test(tests, mimics_chain_and_narrow_the_limits);
    tcase_add_test(tests, a_follower_cannot_freeze_its_leader);
    tcase_add_test(tests, a_planar_joint_is_two_slides_and_a_turn);
    tcase_add_loop_test(tests, a_root_joint_stays_or_is_replaced, 0, 4);
    tcase_add_test(tests, a_floating_root_starts_at_its_origin);
}
