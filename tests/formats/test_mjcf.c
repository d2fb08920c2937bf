/* MJCF from text: its conventions against URDF's, inertias against closed forms, and its faults. */
#include "mjcf_models.h"
#include "model/builder.h"
#include "model/model.h"

#define RIGHT_ANGLE "1.5707963267948966"
#define OWN_INERTIA                                                                                \
    "<inertial pos='0.1 0.2 0.3' mass='2' fullinertia='0.2 0.3 0.4 0.01 0.02 0.03'/>"
#define TURNED(orientation, rest)                                                                  \
    MJCF("<body name='b' pos='1 2 3' " orientation ">" HINGE("j") OWN_INERTIA "</body>", rest)

/* Each turns x to y, y to z and z to x. */
static const char *const same_as_urdf[] = {
    TURNED("quat='3 3 3 3'", ""),
    TURNED("axisangle='1 1 1 120'", ""),
    TURNED("xyaxes='0 2 0 0 1 1'", ""),
    TURNED("euler='90 90 0'", ""),
    TURNED("euler='90 0 90'", "<compiler eulerseq='XYZ'/>"),
    TURNED("euler='" RIGHT_ANGLE " 0 " RIGHT_ANGLE "'",
           "<compiler angle='radian'/><compiler eulerseq='zyx'/>"),
    MJCF("<frame pos='1 2 0' zaxis='1 0 0'><body name='b' pos='-3 0 0' euler='0 0 90'>" HINGE("j")
             OWN_INERTIA "</body></frame>",
         ""),
    MJCF("<body name='b' pos='1 2 3' euler='90 90 30'><joint name='j' ref='30'/>" OWN_INERTIA
         "</body>",
         ""),
    MJCF("<body name='b' pos='1 2 3' quat='1 1 1 1' childclass='c'><joint name='j' "
         "armature='0'/>" OWN_INERTIA "</body>",
         "<default><default class='up'><default class='c'/><joint axis='0 0 2'/></default>"
         "<joint axis='1 0 0' armature='1'/></default>"),
};

START_TEST(each_form_gives_the_same_robot) {
    manip_model *model = model_of(same_as_urdf[_i]);
    assert_no_warning(model);
    // clang-format off
    assert_same_robot(model, model_of(ROBOT("<link name='world'/>" LINK("b") JOINT("j", "continuous", "world", "b",
        "<axis xyz='0 0 1'/><origin xyz='1 2 3' rpy='" RIGHT_ANGLE " 0 " RIGHT_ANGLE "'/>"))));
    // clang-format on
}
END_TEST

START_TEST(joints_apply_in_order_about_their_points) {
    manip_model *model =
        model_of(MJCF("<body><joint type='slide' axis='0 1 0' ref='1'/><joint pos='1 0 0'/>" BALL
                      "<site name='tip' pos='0 0 2'/></body>",
                      ""));
    ck_assert_str_eq(coordinates_of(model), "body1_joint body1_joint_2");
    manip_state *state = state_at(model, (double[]){4, M_PI / 2}, NULL);
    double pose[16];
    assert_ok(manip_frame_pose(state, manip_model_find_frame(model, "tip"), pose));
    assert_close(pose, ((double[]){0, -1, 0, 1, 1, 0, 0, 2, 0, 0, 1, 2}), 12, 1e-15);
    manip_state_free(state);
    manip_model_free(model);
}
END_TEST

START_TEST(a_free_joint_is_the_pose_in_the_world) {
    manip_model *model = model_of(
        MJCF("<body name='b' pos='0 0 1' euler='0 0 30'><freejoint/>" OWN_INERTIA "</body>",
             "<default><joint armature='1'/></default>"));
    assert_no_warning(model);
    ck_assert_str_eq(manip_model_coordinate_name(model, 0), "base_x");
    assert_same_robot(model, model_of(ROBOT("<link name='world'/>" LINK("b")
                                                JOINT("base", "floating", "world", "b", ""))));
}
END_TEST

#define UNIT(geom) "<geom density='1' " geom "/>"
#define CORNER "vertex='0 0 0 1 0 0 0 1 0 0 0 1' face='0 2 1 0 1 3 0 3 2 1 2 3' "
#define OF_MESH(mesh)                                                                              \
    ONE_BODY(UNIT("type='mesh' mesh='m'"), "<asset><mesh name='m' " mesh "/></asset>")

static const struct {
    const char *text;
    double expected[7]; /* mass, centre, moments */
} inertias[] = {
    {ONE_BODY(UNIT("type='box' size='1'"), "<default><geom size='9 2 3'/></default>"),
     {48, 0, 0, 0, 208, 160, 80}},
    {ONE_BODY(UNIT("type='ellipsoid' size='1 2 3' mass='5'"), ""), {5, 0, 0, 0, 13, 10, 5}},
    {ONE_BODY(UNIT("type='cylinder' size='1' fromto='0 0 0 6 0 0' mass='4'"), ""),
     {4, 3, 0, 0, 2, 13, 13}},
    /* The cylinder has 3 of the mass, and the caps 2. */
    {ONE_BODY(UNIT("type='capsule' size='1 1' mass='5'"), ""), {5, 0, 0, 0, 6.05, 6.05, 2.3}},
    {ONE_BODY(UNIT("size='1' shellinertia='true' mass='3'"), ""), {3, 0, 0, 0, 2, 2, 2}},
    {ONE_BODY(UNIT("type='box' size='1 1 1' shellinertia='true'"), ""),
     {24, 0, 0, 0, 80. / 3, 80. / 3, 80. / 3}},
    {ONE_BODY(UNIT("size='1' mass='5'")
                  UNIT("size='1' mass='5' pos='0 0 2' contype='0' conaffinity='0'")
                      UNIT("size='1' group='6'"),
              ""),
     {10, 0, 0, 1, 14, 14, 4}},
    {ONE_BODY(OWN_INERTIA UNIT("size='1' mass='5'"),
              "<compiler inertiafromgeom='true' settotalmass='10'/>"),
     {10, 0, 0, 0, 4, 4, 4}},
    {ONE_BODY("<inertial pos='1 0 0' mass='0' diaginertia='7 1 0'/>",
              "<compiler boundmass='2' boundinertia='1' balanceinertia='true'/>"),
     {2, 1, 0, 0, 3, 3, 3}},
    {OF_MESH(CORNER "inertia='exact' scale='-2 2 2'"), {4. / 3, -0.5, 0.5, 0.5, 0.4, 0.4, 0.4}},
    {OF_MESH(CORNER "refpos='1 0 0' refquat='0 0 0 1'"),
     {1. / 6, 0.75, -0.25, 0.25, 0.0125, 0.0125, 0.0125}},
};

START_TEST(inertias_have_their_closed_form) {
    assert_inertia(model_of(inertias[_i].text), inertias[_i].expected, 1e-14);
}
END_TEST

START_TEST(drives_come_along) {
    manip_model *model = loaded(LINKAGE);
    ck_assert_str_eq(coordinates_of(model), "crank knee left rocker");
    double lower[4], effort[4];
    assert_ok(manip_model_limits(model, lower, NULL, NULL, effort));
    assert_close(((double[]){lower[0], lower[2], effort[0], effort[2]}),
                 ((double[]){-M_PI / 3, -0.04, 50, 70}), 4, 1e-16);
    ck_assert(isinf(lower[1]) && isinf(effort[1]));
    manip_coordinate_report joints[4];
    for (int i = 0; i < 4; i++) {
        joints[i].size = sizeof *joints;
        assert_ok(manip_model_describe_coordinate(model, i, &joints[i]));
        ck_assert_int_eq(joints[i].passive, i % 2);
    }
    assert_close(((double[]){joints[0].armature, joints[0].viscous, joints[2].coulomb,
                             joints[1].stiffness, joints[1].spring_rest}),
                 ((double[]){0.01 + 25 * 25 * 0.0001, 0.1, 0.3, 3, M_PI / 6}), 5, 1e-15);
    manip_model_free(model);
}
END_TEST

#define FLAGGED(flags)                                                                             \
    MJCF(BODY("b", "<joint name='j' type='slide' range='0 1' stiffness='2' damping='3' "           \
                   "frictionloss='4'/>" HINGE("k") BALL),                                          \
         "<equality><joint joint1='k' joint2='j'/></equality>"                                     \
         "<actuator><motor joint='j' gear='2' damping='1'/></actuator><option>" flags "</option>")

static const struct {
    const char *text, *warning;
    double expected[5]; /* coordinates, whether it has a range, stiffness, viscous, Coulomb */
} flagged[] = {
    {FLAGGED("<flag limit='disable'/><flag limit='enable'/>"), NULL, {1, 1, 2, 7, 4}},
    {FLAGGED("<flag equality='disable'/>"), "no couplings", {2, 1, 2, 7, 4}},
    {FLAGGED("<flag limit='disable'/><flag spring='enable'/>"), "no ranges", {1, 0, 2, 7, 4}},
    {FLAGGED("<flag spring='disable'/>"), "no springs", {1, 1, 0, 7, 4}},
    {FLAGGED("<flag damper='disable'/>"), "no viscous", {1, 1, 2, 0, 4}},
    {FLAGGED("<flag frictionloss='disable'/>"), "no Coulomb", {1, 1, 2, 7, 0}},
    {FLAGGED("<flag constraint='disable'/>"), "or equalities", {2, 0, 2, 7, 0}},
    {FLAGGED("<flag contact='disable'/>"), "keeps its collision", {1, 1, 2, 7, 4}},
    {FLAGGED("<flag actuation='disable'/>"), "keeps its actuators", {1, 1, 2, 7, 4}},
    {FLAGGED("<flag limits='disable'/>"), "meant to be 'limit'", {1, 1, 2, 7, 4}},
};

START_TEST(flags_switch_off_what_they_name) {
    manip_model *model = model_of(flagged[_i].text);
    manip_coordinate_report joint = {.size = sizeof joint};
    double upper[2];
    assert_ok(manip_model_describe_coordinate(model, 0, &joint));
    assert_ok(manip_model_limits(model, NULL, upper, NULL, NULL));
    assert_close(
        ((double[]){model->nv, upper[0] == 1, joint.stiffness, joint.viscous, joint.coulomb}),
        flagged[_i].expected, 5, 1e-15);
    if (flagged[_i].warning)
        assert_contains(warning_with(model, flagged[_i].warning), "<flag>");
    else
        assert_no_warning(model);
    manip_model_free(model);
}
END_TEST

/* The second equality names a follower on its left, and the third runs through a chain. */
START_TEST(equalities_couple_joints_and_their_springs) {
#define CHAIN                                                                                      \
    BODY("b",                                                                                      \
         "<joint name='p' stiffness='5' springref='1'/><joint name='q' axis='1 0 0' ref='1'/>"     \
         "<joint name='r' axis='0 1 0'/><joint name='s'/><joint name='t' "                         \
         "type='slide'/>" OWN_INERTIA)
    manip_model *full = model_of(MJCF(CHAIN, "<compiler angle='radian'/>"));
    manip_model *model = model_of(MJCF(
        CHAIN,
        "<compiler angle='radian'/><equality>"
        "<joint joint1='p' joint2='q' polycoef='1 2'/><joint joint1='p' joint2='r' polycoef='0 4'/>"
        "<joint joint1='s' joint2='p'/><joint joint1='t' polycoef='3'/><joint joint1='r' "
        "active='false'/></equality>"));
    ck_assert_str_eq(coordinates_of(model), "r");
    manip_state *state = state_at(model, (double[]){2}, NULL);
    double force = 0;
    assert_ok(manip_spring_forces(state, &force));
    ck_assert_double_eq_tol(force, 4 * 5 * (4 * 2 - 1), 1e-13);
    manip_state_free(state);
    assert_reduces(model, full, (double[]){4, 2, 1, 4, 0}, (double[]){0, 0.5, 0, 0, 3});
}
END_TEST

/* The four-bar is closed as it is drawn, and its ends part by the chord of a turn of the rocker. */
START_TEST(loops_and_exclusions_survive_an_attachment) {
    manip_builder *builder = builder_of(ROBOT(LINK("table"))), *linkage = NULL;
    assert_ok(manip_builder_load(LINKAGE, &linkage, NULL));
    assert_ok(manip_builder_attach(builder, linkage, "x/", "table", NULL, NULL));
    manip_builder_free(linkage);
    manip_model *model = compiled(builder, MANIP_BASE_FIXED);
    manip_constraint_set *set = NULL;
    int32_t count = 0;
    assert_ok(manip_constraint_set_create(model, NULL, &set, NULL));
    assert_ok(manip_constraint_set_add_loops(set, &count, NULL));
    ck_assert(count == 1 && manip_constraint_set_rows(set) == 3);
    for (int i = 0; i < 2; i++) {
        manip_state *state = state_at(model, (double[]){M_PI / 18, 0, 0, i * M_PI / 3}, NULL);
        double error[3];
        assert_ok(manip_constraint_evaluate(set, state, error, NULL, NULL));
        ck_assert_double_eq_tol(mnp_length3(error), i * 0.3, 1e-15);
        manip_state_free(state);
    }
    ck_assert_int_eq(model->description->count.exclusions, 1);
    const int32_t *links = model->description->exclusions->links;
    ck_assert_int_eq(model->frame_of_link[links[0]], manip_model_find_frame(model, "x/rocker"));
    ck_assert_int_eq(model->frame_of_link[links[1]], manip_model_find_frame(model, "x/coupler"));
    manip_constraint_set_free(set);
    manip_model_free(model);
}
END_TEST

START_TEST(a_scene_leaves_excluded_pairs_out) {
    manip_model *model = loaded(LINKAGE);
    manip_scene *scene = NULL;
    const int32_t rocker = manip_model_find_frame(model, "rocker");
    assert_ok(manip_scene_create(model, NULL, &scene, NULL));
    ck_assert(manip_scene_checks_links(scene, rocker, manip_model_find_frame(model, "crank")));
    ck_assert(!manip_scene_checks_links(scene, rocker, manip_model_find_frame(model, "coupler")));
    manip_scene_free(scene);
    manip_model_free(model);
}
END_TEST

/* q = cos t, for a unit mass and stiffness. */
START_TEST(a_simulated_spring_swings) {
    manip_model *model = model_of(
        MJCF(BODY("b", "<joint type='slide' axis='1 0 0' stiffness='1'/><geom size='1' mass='1'/>"),
             ""));
    manip_state *state = state_at(model, (double[]){1}, NULL);
    manip_simulator *simulator = NULL;
    double q = 0;
    assert_ok(manip_simulator_create(model, NULL, &simulator, NULL));
    for (int step = 0; step < 1000; step++)
        assert_ok(manip_simulator_step(simulator, state, (double[]){0}));
    assert_ok(manip_state_get(state, &q, NULL));
    ck_assert_double_eq_tol(q, cos(1), 1e-9);
    manip_simulator_free(simulator);
    manip_state_free(state);
    manip_model_free(model);
}
END_TEST

START_TEST(the_controller_holds_a_spring) {
    manip_model *model = model_of(
        MJCF(BODY("b", "<joint type='slide' axis='1 0 0' stiffness='7'/><geom size='1' mass='1'/>"),
             ""));
    manip_state *state = state_at(model, (double[]){2}, NULL);
    manip_controller *controller = NULL;
    double force = 0;
    assert_ok(manip_controller_create(model, NULL, &controller, NULL));
    assert_ok(manip_controller_step(controller, state, &force));
    ck_assert_double_eq_tol(force, 14, 1e-12);
    manip_controller_free(controller);
    manip_state_free(state);
    manip_model_free(model);
}
END_TEST

typedef struct {
    const char *text, *words[2];
} outcome;

#define ACTUATED(actuator) ONE_BODY(BALL "<site name='s'/>", "<actuator>" actuator "</actuator>")
#define TWO_BODIES(rest) MJCF(BODY("a", HINGE("i") BALL) BODY("b", HINGE("j") BALL), rest)
#define MESH_GEOM "<geom type='mesh' mesh='m'/>"
#define MESH_FILE "<asset><mesh file='parts/m.stl'/></asset>"

static const outcome warned[] = {
    {MJCF(BODY("b", "\n<joint name='j' type='ball'/>" BALL), ""),
     {"line 2: joint 'j'", "three hinges"}},
    {MJCF(BODY("b", "<joint type='free' armature='1'/>" BALL), ""), {"<joint>", "armature"}},
    {ONE_BODY(BALL "<joint axsi='1 0 0'/>", ""), {"'axis'", "'axsi'"}},
    {ONE_BODY(BALL "<body rpy='0 0 1'/>", ""), {"unknown", "'rpy'"}},
    {ONE_BODY(BALL "<goem/>", ""), {"<body>", "<goem>"}},
    {ONE_BODY(BALL "<site name='b'/>", ""), {"site 'b'", "'b_site'"}},
    {ONE_BODY(BALL "<joint range='1 -1'/>", ""), {"unlimited", "empty range"}},
    {ONE_BODY(BALL "<joint stiffness='1 2'/>", ""), {"stiffness", "linear"}},
    {ONE_BODY(BALL "<body gravcomp='1'/>", ""), {"ignored", "gravcomp"}},
    {ONE_BODY(BALL, "<tendon><spatial name='t'/></tendon>"), {"ignored", "spatial 't'"}},
    {ONE_BODY(BALL, "<tendon><fixed name='t' range='0 1'/></tendon>"), {"ignored", "fixed 't'"}},
    {ONE_BODY("<inertial mass='1' diaginertia='1 1 3'/>", ""), {"'b'", "impossible"}},
    {ACTUATED("<motor site='s'/>"), {"<motor>", "no joint"}},
    {ACTUATED("<general joint='j' gainprm='2' ctrlrange='-1 3' gear='-1'/>"),
     {"limit 2 ", "-6 to 2"}},
    {TWO_BODIES("<equality><joint joint1='i' joint2='j' polycoef='0 1 1'/></equality>"),
     {"ignored", "linear"}},
    {TWO_BODIES(
         "<equality><joint joint1='i' joint2='j'/><joint joint1='j' joint2='i'/></equality>"),
     {"ignored", "already"}},
    {TWO_BODIES("<equality><weld body1='a'/></equality>"), {"<weld>", "add_loops"}},
    {TWO_BODIES("<default><geom conaffinity='2'/></default>"), {"1 pairs", "contype"}},
    {MJCF("<geom type='plane'/>" BODY("b", ""), ""), {"<geom>", "obstacle"}},
    {MJCF(BODY("a", MESH_GEOM BODY("b", HINGE("j") BALL)), MESH_FILE), {"body 'a'", "m.stl"}},
    {MJCF(BODY("\xE9paule", ""), ""), {"'épaule'", "encoding"}},
};

START_TEST(oddities_are_warned_of) {
    manip_model *model = model_of(warned[_i].text);
    assert_contains(warning_with(model, warned[_i].words[1]), warned[_i].words[0]);
    manip_model_free(model);
}
END_TEST

static const outcome refused[] = {
    {"<mujoco/>", {"<mujoco>", "no <body>"}},
    {ONE_BODY("\n\n<body pos='0,1 0 0'/>", ""), {"line 3: <body>", "decimal points"}},
    {ONE_BODY("<body pos='1 2'/>", ""), {"3 numbers", "pos=\"1 2\""}},
    {ONE_BODY("<body pos='1 2 1e99'/>", ""), {"above 1e15", "pos"}},
    {ONE_BODY("<body quat='0 0 0 0'/>", ""), {"quaternion", "zero"}},
    {ONE_BODY("<body quat='1 0 0 0' euler='0 0 0'/>", ""), {"quat", "euler"}},
    {ONE_BODY("<body xyaxes='1 0 0 2 0 0'/>", ""), {"xyaxes", "direction"}},
    {ONE_BODY("\n" BODY("b", ""), ""), {"line 2: body 'b'", "line 1"}},
    {ONE_BODY(BODY("world", ""), ""), {"two links", "'world'"}},
    {ONE_BODY("<joint type='screw'/>", ""), {"hinge slide", "screw"}},
    {ONE_BODY("<joint axis='0 0 0'/>", ""), {"axis", "zero"}},
    {ONE_BODY("<joint damping='-1'/>", ""), {"line 1", "damping"}},
    {ONE_BODY("<joint class='arm'/>", ""), {"unknown", "class=\"arm\""}},
    {ONE_BODY("<joint name='k' type='ball'/>" HINGE("k_rx"), ""), {"'k_rx'", "taken"}},
    {ONE_BODY("<freejoint/>", ""), {"<freejoint>", "only joint"}},
    {ONE_BODY("<geom/>", ""), {"<geom>", "size"}},
    {ONE_BODY(BALL, "<default>\n<geom mass='1kg'/></default>"), {"line 2", "1kg"}},
    {ONE_BODY(BALL, "<default><default/></default>"), {"<default>", "class"}},
    {ONE_BODY(BALL, "<compiler eulerseq='rpy'/>"), {"eulerseq", "rpy"}},
    {ONE_BODY(BALL, "<compiler coordinate='global'/>"), {"local", "global"}},
    {ONE_BODY(OWN_INERTIA OWN_INERTIA, ""), {"<inertial>", "second"}},
    {ONE_BODY("<inertial/>", ""), {"<inertial>", "'mass'"}},
    {ONE_BODY("<replicate count='2'/>", ""), {"<replicate>", "not supported"}},
    {ONE_BODY("<include file='arm.xml'/>", ""), {"from a file", "arm.xml"}},
    {ONE_BODY(MESH_GEOM, ""), {"unknown mesh", "\"m\""}},
    {ONE_BODY(MESH_GEOM, MESH_FILE), {"for its mass", "parts/m.stl"}},
    {OF_MESH("vertex='0 0 0 1 0 0 0 1 0' face='0 1 3'"), {"'m'", "not among the 3"}},
    {OF_MESH("vertex='0 0 0 1 0 0 0 1 0' face='0 1 2'"), {"'m'", "no volume"}},
    {OF_MESH("vertex='0 0 0 1 0 0 0 1 0 0 0 1' face='0 1 2 0 3 1 0 2 3 1 3 2' inertia='exact'"),
     {"'m'", "inward"}},
    {OF_MESH("builtin='sphere' params='1'"), {"'m'", "builtin meshes are not supported"}},
    {ACTUATED("<motor joint='k'/>"), {"unknown joint", "\"k\""}},
    {TWO_BODIES("<equality><connect body1='a'/></equality>"), {"<connect>", "'anchor'"}},
    {TWO_BODIES("<equality><weld body1='a' body2='a'/></equality>"), {"<weld>", "itself"}},
    {TWO_BODIES("<contact><exclude body1='a'/></contact>"), {"<exclude>", "'body2'"}},
    {MJCF(BODY("a", "<freejoint/>") BODY("b", "<freejoint/>"), ""), {"'base_2'", "lock"}},
};

START_TEST(faults_are_refused_by_name) {
    manip_model *model = NULL;
    manip_error error;
    const char *text = refused[_i].text;
    ck_assert_int_lt(manip_model_parse(text, (int64_t)strlen(text), NULL, &model, &error), 0);
    ck_assert_ptr_null(model);
    for (int i = 0; i < 2; i++)
        assert_contains(error.message, refused[_i].words[i]);
}
END_TEST

static const struct {
    const char *before, *repeated, *after;
    int count;
    const char *limit;
} too_large[] = {
    {"<worldbody>", "<body>", "", 300, "256"},
    {"<worldbody>", "<body/>", "</worldbody>", 70000, "65536"},
    {"<worldbody><body>", "<joint/>", "</body></worldbody>", 2049, "2048"},
    {"<worldbody><body>", "<joint/>", "</body></worldbody>", 70000, "65536"},
    {"<worldbody><body name='", "n", "'/></worldbody>", 1025, "1024"},
    {"<default>", "<geom/>", "</default>", 65, "64"},
    {"<keyframe>", "<key/>", "</keyframe>", 1 << 20, "1048576"},
};

START_TEST(limits_are_named) {
    char *text = malloc(8 * (size_t)too_large[_i].count + 128);
    char *end = stpcpy(stpcpy(text, "<mujoco>"), too_large[_i].before);
    for (int i = 0; i < too_large[_i].count; i++)
        end = stpcpy(end, too_large[_i].repeated);
    end = stpcpy(stpcpy(end, too_large[_i].after), "</mujoco>");
    manip_model *model = NULL;
    manip_error error;
    const manip_status status = manip_model_parse(text, end - text, NULL, &model, &error);
    free(text);
    ck_assert_int_eq(status, MANIP_ERROR_CAPACITY);
    assert_contains(error.message, too_large[_i].limit);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, each_form_gives_the_same_robot, 0, COUNT(same_as_urdf));
    tcase_add_test(tests, joints_apply_in_order_about_their_points);
    tcase_add_test(tests, a_free_joint_is_the_pose_in_the_world);
    tcase_add_loop_test(tests, inertias_have_their_closed_form, 0, COUNT(inertias));
    tcase_add_test(tests, drives_come_along);
    tcase_add_loop_test(tests, flags_switch_off_what_they_name, 0, COUNT(flagged));
    tcase_add_test(tests, equalities_couple_joints_and_their_springs);
    tcase_add_test(tests, loops_and_exclusions_survive_an_attachment);
    tcase_add_test(tests, a_scene_leaves_excluded_pairs_out);
    tcase_add_test(tests, a_simulated_spring_swings);
    tcase_add_test(tests, the_controller_holds_a_spring);
    tcase_add_loop_test(tests, oddities_are_warned_of, 0, COUNT(warned));
    tcase_add_loop_test(tests, faults_are_refused_by_name, 0, COUNT(refused));
    tcase_add_loop_test(tests, limits_are_named, 0, COUNT(too_large));
}
