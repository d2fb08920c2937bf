/* Building robots by hand and from tables, and editing them. */
#include "model/models.h"

#define PI 3.14159265358979323846
#define NAMES(...) ((const char *const[]){__VA_ARGS__})

/* What INERTIAL says. */
static const double center[3] = {0.1, 0.2, 0.3};
static const double inertia[9] = {0.2, 0.01, 0.02, 0.01, 0.3, 0.03, 0.02, 0.03, 0.4};

static const double quarter_turn[16] = {0, -1, 0, 1, 1, 0, 0, 2, 0, 0, 1, 3, 0, 0, 0, 1};
#define QUARTER_TURN "<origin xyz='1 2 3' rpy='0 0 1.5707963267948966'/>"

static manip_joint_options joint_between(const char *name, const char *parent, const char *child) {
    manip_joint_options joint;
    assert_ok(manip_joint_options_init(&joint, sizeof joint));
    joint.name = name;
    joint.parent = parent;
    joint.child = child;
    return joint;
}

START_TEST(a_built_robot_equals_its_file) {
    manip_builder *builder = NULL;
    assert_ok(manip_builder_create(&builder, NULL));
    assert_ok(manip_builder_add_link(builder, "a", 0, NULL, NULL, NULL));
    assert_ok(manip_builder_add_link(builder, "b", 2, center, inertia, NULL));
    manip_joint_options joint = joint_between("j", "a", "b");
    memcpy(joint.origin, quarter_turn, sizeof quarter_turn);
    assert_ok(manip_builder_add_joint(builder, &joint, NULL));
    assert_ok(manip_builder_add_frame(builder, "tool", "b", quarter_turn, NULL));
    assert_same_robot(compiled(builder, MANIP_BASE_FIXED),
                      model_of(ROBOT(LINK("a") LINK("b") "<link name='tool'/>" JOINT(
                          "j", "continuous", "a", "b", QUARTER_TURN "<axis xyz='0 0 1'/>")
                                         JOINT("k", "fixed", "b", "tool", QUARTER_TURN))));
}
END_TEST

static manip_model *from_table(int32_t convention, const double *table, const int32_t *types,
                               int32_t count) {
    manip_builder *builder = NULL;
    assert_ok(manip_builder_from_dh(convention, table, types, count, &builder, NULL));
    for (int32_t i = 1; i <= count; i++) {
        char name[16];
        (void)sprintf(name, "link%d", i);
        assert_ok(manip_builder_set_inertia(builder, name, 2, center, inertia, NULL));
    }
    return compiled(builder, MANIP_BASE_FIXED);
}

// clang-format off
#define UP "1.5707963267948966"
#define PUMA_LINKS \
    LINK("link0") LINK("link1") LINK("link2") LINK("link3") LINK("link4") LINK("link5") LINK("link6")
#define AT(xyz, roll) "<origin xyz='" xyz "' rpy='" roll " 0 0'/>"
#define ABOUT_Z "<axis xyz='0 0 1'/>"
#define MODIFIED_ROW(from, to, origin) \
    JOINT("joint" #to, "continuous", "link" #from, "link" #to, origin ABOUT_Z)

static const char modified_puma[] = ROBOT(
    PUMA_LINKS
    MODIFIED_ROW(0, 1, AT("0 0 0", "0"))
    MODIFIED_ROW(1, 2, AT("0 0 0", "-" UP))
    MODIFIED_ROW(2, 3, AT("0.4318 0 0.15005", "0"))
    MODIFIED_ROW(3, 4, AT("0.0203 0.4318 0", "-" UP))
    MODIFIED_ROW(4, 5, AT("0 0 0", UP))
    MODIFIED_ROW(5, 6, AT("0 0 0", "-" UP)));

/* A standard row puts the link's frame at its far end, so the file needs a hub before each. */
#define STANDARD_ROW(from, to, origin) \
    "<link name='hub" #to "'/>" \
    JOINT("joint" #to, "continuous", "link" #from, "hub" #to, ABOUT_Z) \
    JOINT("to" #to, "fixed", "hub" #to, "link" #to, origin)

static const char standard_puma[] = ROBOT(
    PUMA_LINKS
    STANDARD_ROW(0, 1, AT("0 0 0.6718", UP))
    STANDARD_ROW(1, 2, AT("0.4318 0 0", "0"))
    STANDARD_ROW(2, 3, AT("0.0203 0 0.15005", "-" UP))
    STANDARD_ROW(3, 4, AT("0 0 0.4318", UP))
    STANDARD_ROW(4, 5, AT("0 0 0", "-" UP))
    STANDARD_ROW(5, 6, AT("0 0 0", "0")));
// clang-format on

START_TEST(a_puma_from_its_modified_table_equals_its_file) {
    const double table[6][4] = {{0, 0, 0, 0},
                                {0, -PI / 2, 0, 0},
                                {0.4318, 0, 0.15005, 0},
                                {0.0203, -PI / 2, 0.4318, 0},
                                {0, PI / 2, 0, 0},
                                {0, -PI / 2, 0, 0}};
    assert_same_robot(from_table(MANIP_DH_MODIFIED, *table, NULL, 6), model_of(modified_puma));
}
END_TEST

START_TEST(a_puma_from_its_standard_table_equals_its_file) {
    const double table[6][4] = {
        {0, PI / 2, 0.6718, 0}, {0.4318, 0, 0, 0},  {0.0203, -PI / 2, 0.15005, 0},
        {0, PI / 2, 0.4318, 0}, {0, -PI / 2, 0, 0}, {0, 0, 0, 0}};
    manip_model *model = from_table(MANIP_DH_STANDARD, *table, NULL, 6);
    ck_assert_int_eq(manip_model_frame_count(model), 7);
    ck_assert_int_eq(manip_model_frame_parent(model, 3), 2);
    ck_assert_str_eq(manip_model_frame_joint(model, 3), "joint3");
    assert_same_robot(model, model_of(standard_puma));
}
END_TEST

/* One row of each type, against the textbook matrices. */
START_TEST(a_row_gives_its_matrix) {
    const int32_t convention = _i / 3, type = _i % 3;
    const double row[4] = {0.3, 0.7, 0.2, -0.4}, q = 0.5, a = row[0];
    const double d = row[2] + (type == MANIP_JOINT_PRISMATIC) * q;
    const double theta = row[3] + (type == MANIP_JOINT_REVOLUTE) * q;
    const double ca = cos(row[1]), sa = sin(row[1]), c = cos(theta), s = sin(theta);
    const double expected[2][12] = {
        [MANIP_DH_STANDARD] = {c, -s * ca, s * sa, a * c, s, c * ca, -c * sa, a * s, 0, sa, ca, d},
        [MANIP_DH_MODIFIED] = {c, -s, 0, a, s * ca, c * ca, -sa, -sa * d, s * sa, c * sa, ca,
                               ca * d}};
    manip_model *model = from_table(convention, row, &type, 1);
    manip_state *state = state_at(model, &q, NULL);
    double pose[16];
    assert_ok(manip_frame_pose(state, 1, pose));
    assert_close(pose, expected[convention], 12, 1e-15);
    manip_state_free(state);
    manip_model_free(model);
}
END_TEST

START_TEST(a_locked_model_equals_the_full_one) {
    manip_builder *builder = builder_of(TREE);
    assert_ok(manip_builder_couple(builder, "j4", NAMES("j1"), (double[]){2}, 1, 0.1, NULL));
    assert_ok(manip_builder_lock(builder, "j1", 0.4, NULL));
    assert_ok(manip_builder_lock(builder, "j2", -0.3, NULL));
    manip_model *model = compiled(builder, MANIP_BASE_FIXED);
    ck_assert_str_eq(coordinates_of(model), "j3");
    assert_no_warning(model);
    assert_reduces(model, model_of(TREE), (double[]){0, 0, 1, 0}, (double[]){0.4, -0.3, 0, 0.9});
}
END_TEST

START_TEST(a_lock_outside_the_limits_warns_and_can_be_undone) {
    manip_builder *builder = builder_of(TREE);
    assert_ok(manip_builder_lock(builder, "j1", 7, NULL));
    manip_model *locked = compiled(builder, MANIP_BASE_FIXED);
    assert_contains(warning_with(locked, "outside its limits"), "'j1'");
    assert_ok(manip_builder_from_model(locked, &builder, NULL));
    manip_model_free(locked);
    assert_ok(manip_builder_couple(builder, "j1", NULL, NULL, 0, 0, NULL));
    manip_model *freed = compiled(builder, MANIP_BASE_FIXED);
    assert_no_warning(freed);
    assert_same_robot(freed, model_of(TREE));
}
END_TEST

START_TEST(keep_only_locks_the_rest) {
    manip_builder *builder = builder_of(TREE);
    assert_ok(manip_builder_set_limits(builder, "j3", 0.5, 1, 1, 1, NULL));
    assert_ok(manip_builder_lock(builder, "j2", 0.2, NULL));
    assert_ok(manip_builder_keep_only(builder, NAMES("j4", "j1"), 2, NULL));
    assert_reduces(compiled(builder, MANIP_BASE_FIXED), model_of(TREE),
                   (double[]){1, 0, 0, 0, 0, 0, 0, 1}, (double[]){0, 0.2, 0.5, 0});
}
END_TEST

START_TEST(keep_only_spares_the_base) {
    manip_model *model = compiled(builder_of(TREE), _i);
    manip_builder *builder = NULL;
    assert_ok(manip_builder_from_model(model, &builder, NULL));
    manip_model_free(model);
    assert_ok(manip_builder_keep_only(builder, NULL, 0, NULL));
    model = compiled(builder, MANIP_BASE_FIXED);
    ck_assert_int_eq(manip_model_nv(model), base_size(_i));
    ck_assert_int_eq(manip_model_base(model), _i);
    manip_model_free(model);
}
END_TEST

START_TEST(an_order_permutes_the_coordinates) {
    manip_builder *builder = builder_of(TREE);
    assert_ok(manip_builder_set_order(builder, NAMES("j4", "j2"), 2, NULL));
    manip_model *model = NULL;
    assert_ok(manip_builder_compile(builder, NULL, &model, NULL));
    assert_reduces(model, model_of(TREE),
                   (double[]){0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 1, 0, 0, 0}, (double[4]){0});
    model = compiled(builder, MANIP_BASE_PLANAR);
    ck_assert_str_eq(coordinates_of(model), "base_x base_y base_yaw j4 j2 j1 j3");
    assert_ok(manip_builder_from_model(model, &builder, NULL));
    manip_model_free(model);
    assert_ok(manip_builder_set_order(builder, NAMES("j1", "base_x"), 2, NULL));
    manip_error error;
    ck_assert_int_lt(manip_builder_compile(builder, NULL, &model, &error), 0);
    assert_contains(error.message, "'base_x'");
    manip_builder_free(builder);
}
END_TEST

/* Motors m1 and m2 drive j3 and j4 through a differential, and j2 is a screw on j3. */
static manip_model *differential(double armature) {
    manip_builder *builder = builder_of(TREE);
    for (int i = 0; i < 2; i++) {
        manip_joint_options motor = joint_between(i ? "m2" : "m1", "a", NULL);
        assert_ok(manip_builder_add_joint(builder, &motor, NULL));
        assert_ok(manip_builder_set_armature(builder, motor.name, armature, NULL));
    }
    assert_ok(manip_builder_couple(builder, "j2", NAMES("j3"), (double[]){0.1}, 1, 0, NULL));
    assert_ok(
        manip_builder_couple(builder, "j3", NAMES("m1", "m2"), (double[]){0.5, 0.5}, 2, 1, NULL));
    assert_ok(
        manip_builder_couple(builder, "j4", NAMES("m1", "m2"), (double[]){0.5, -0.5}, 2, 0, NULL));
    return compiled(builder, MANIP_BASE_FIXED);
}

START_TEST(coupled_joints_conserve_power) {
    manip_model *model = differential(0);
    ck_assert_str_eq(coordinates_of(model), "j1 m1 m2");
    assert_no_warning(model);
    assert_reduces(model, model_of(TREE),
                   (double[]){1, 0, 0, 0, 0.05, 0.05, 0, 0.5, 0.5, 0, 0.5, -0.5},
                   (double[]){0, 0.1, 1, 0});
}
END_TEST

START_TEST(armature_adds_to_the_diagonal) {
    double M[2][9];
    for (int i = 0; i < 2; i++) {
        manip_model *model = differential(0.25 * i);
        manip_state *state = state_at(model, center, NULL);
        assert_ok(manip_mass_matrix(state, M[i]));
        manip_state_free(state);
        manip_model_free(model);
    }
    M[0][4] += 0.25;
    M[0][8] += 0.25;
    assert_close(M[1], M[0], 9, 1e-14);
}
END_TEST

START_TEST(terms_that_cancel_leave_a_fixed_joint) {
    manip_builder *builder = builder_of(TREE);
    assert_ok(manip_builder_couple(builder, "j2", NAMES("j1"), (double[]){2}, 1, 0, NULL));
    assert_ok(
        manip_builder_couple(builder, "j3", NAMES("j1", "j2"), (double[]){2, -1}, 2, 1, NULL));
    assert_reduces(compiled(builder, MANIP_BASE_FIXED), model_of(TREE),
                   (double[]){1, 0, 2, 0, 0, 0, 0, 1}, (double[]){0, 0, 1, 0});
}
END_TEST

START_TEST(both_fixes_of_a_massless_joint_work) {
    manip_builder *builder = builder_of(TREE);
    assert_ok(manip_builder_set_inertia(builder, "d", 0, NULL, NULL, NULL));
    if (_i == 1)
        assert_ok(manip_builder_lock(builder, "j3", 0, NULL));
    if (_i == 2)
        assert_ok(manip_builder_set_armature(builder, "j3", 0.01, NULL));
    manip_model *model = compiled(builder, MANIP_BASE_FIXED);
    double zero[4] = {0}, a[4];
    manip_state *state = state_at(model, zero, NULL);
    ck_assert_int_eq(manip_forward_dynamics(state, zero, a), _i ? 0 : MANIP_ERROR_MASSLESS_JOINT);
    ck_assert_int_eq(warning_with(model, "'j3' moves no mass") != NULL, _i == 0);
    manip_state_free(state);
    manip_model_free(model);
}
END_TEST

// clang-format off
#define GRIPPER(p) \
    LINK(p "b") LINK(p "c") LINK(p "a") \
    JOINT(p "j1", "revolute", p "a", p "b", ORIGIN LIMIT) \
    JOINT(p "j2", "prismatic", p "a", p "c", ORIGIN LIMIT "<mimic joint='" p "j1' multiplier='3'/>")
// clang-format on

START_TEST(an_attached_robot_equals_one_file) {
    manip_builder *builder = builder_of(ROBOT(GRIPPER("")));
    manip_error error;
    ck_assert_int_lt(manip_builder_attach(builder, builder, NULL, "c", NULL, &error), 0);
    assert_contains(error.message, "prefix");
    assert_ok(manip_builder_attach(builder, builder, "left/", "c", quarter_turn, NULL));
    manip_model *model = compiled(builder, _i);
    ck_assert_int_eq(manip_model_find_coordinate(model, "left/j1"), manip_model_nv(model) - 1);
    assert_same_robot(model, compiled(builder_of(ROBOT(GRIPPER("") GRIPPER("left/") JOINT(
                                          "bolt", "fixed", "c", "left/a", QUARTER_TURN))),
                                      _i));
}
END_TEST

START_TEST(attaching_keeps_order_fluid_and_warnings) {
    manip_builder *builder = builder_of(TREE),
                  *other = builder_of(ROBOT(TREE_PARTS "\n<xacro:m/>"));
    manip_fluid_options fluid = {.size = sizeof fluid, .linear_drag = {1}};
    assert_ok(manip_builder_set_fluid(builder, "a", &fluid, NULL));
    fluid = (manip_fluid_options){.size = sizeof fluid, .displaced_mass = 2};
    memcpy(fluid.center_of_buoyancy, center, sizeof center);
    assert_ok(manip_builder_set_fluid(other, "e", &fluid, NULL));
    assert_ok(manip_builder_set_order(builder, NAMES("j4", "j3", "j2", "j1"), 4, NULL));
    assert_ok(manip_builder_set_order(other, NAMES("j4"), 1, NULL));
    assert_ok(manip_builder_attach(builder, other, "x", "d", NULL, NULL));
    manip_builder_free(other);
    manip_model *model = compiled(builder, MANIP_BASE_FIXED);
    ck_assert_str_eq(coordinates_of(model), "j4 j3 j2 j1 xj4 xj1 xj2 xj3");
    assert_contains(warning_with(model, "xacro"), "line 2");
    double q[8] = {0}, g[8];
    manip_state *state = state_at(model, q, NULL);
    assert_ok(manip_gravity_forces(state, g));
    ck_assert_double_gt(fabs(g[0]), 0.1);
    ck_assert_double_lt(fabs(g[4]), 1e-13); /* its link is as heavy as the water */
    manip_state_free(state);
    manip_model_free(model);
}
END_TEST

START_TEST(a_model_gives_its_builder_back) {
    manip_model *model = compiled(builder_of(TREE), _i);
    manip_builder *builder = NULL;
    assert_ok(manip_builder_from_model(model, &builder, NULL));
    manip_model *again = compiled(builder, MANIP_BASE_FIXED);
    assert_ok(manip_builder_from_model(model, &builder, NULL));
    assert_same_robot(again, model);
    int32_t other = _i == MANIP_BASE_PLANAR ? MANIP_BASE_FLOATING : MANIP_BASE_PLANAR;
    model = compiled(builder, other);
    ck_assert_str_eq(manip_model_coordinate_name(model, 0), "base_x");
    assert_same_robot(model, compiled(builder_of(TREE), other));
}
END_TEST

START_TEST(a_planar_base_takes_limits) {
    manip_model *model = compiled(builder_of(TREE), MANIP_BASE_PLANAR);
    manip_builder *builder = NULL;
    assert_ok(manip_builder_from_model(model, &builder, NULL));
    manip_model_free(model);
    assert_ok(
        manip_builder_set_limits(builder, "base_y", -INFINITY, INFINITY, 0.5, INFINITY, NULL));
    model = compiled(builder, MANIP_BASE_PLANAR);
    double velocity[7];
    assert_ok(manip_model_limits(model, NULL, NULL, velocity, NULL));
    ck_assert(velocity[0] == INFINITY && velocity[1] == 0.5);
    manip_model_free(model);
}
END_TEST

START_TEST(a_base_avoids_the_robots_names) {
    manip_model *model = compiled(
        builder_of(ROBOT(LINK("a") LINK("b") JOINT("base_yaw", "continuous", "a", "b", ""))),
        MANIP_BASE_PLANAR);
    ck_assert_str_eq(coordinates_of(model), "base2_x base2_y base2_yaw base_yaw");
    manip_model_free(model);
}
END_TEST

START_TEST(a_payload_and_gravity_equal_those_of_the_model) {
    manip_builder *builder =
        builder_of(ROBOT(TREE_PARTS LINK("load") JOINT("k", "fixed", "d", "load", "")));
    assert_ok(manip_builder_set_gravity(builder, center, NULL));
    manip_model *loaded = compiled(builder, MANIP_BASE_FIXED), *bare = model_of(TREE);
    double q[4], v[4], a[4], tau[4], expected[4];
    random_fill(q, 4, 1);
    random_fill(v, 4, 1);
    random_fill(a, 4, 1);
    manip_state *state = state_at(bare, q, v), *loaded_state = state_at(loaded, q, v);
    assert_ok(
        manip_state_set_payload(state, manip_model_find_frame(bare, "d"), 2, center, inertia));
    assert_ok(manip_state_set_gravity(state, center));
    assert_ok(manip_inverse_dynamics(state, a, tau));
    assert_ok(manip_inverse_dynamics(loaded_state, a, expected));
    assert_close(tau, expected, 4, 1e-13);
    manip_state_free(state);
    manip_state_free(loaded_state);
    manip_model_free(bare);
    manip_model_free(loaded);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, a_built_robot_equals_its_file);
    tcase_add_test(tests, a_puma_from_its_modified_table_equals_its_file);
    tcase_add_test(tests, a_puma_from_its_standard_table_equals_its_file);
    tcase_add_loop_test(tests, a_row_gives_its_matrix, 0, 6);
    tcase_add_test(tests, a_locked_model_equals_the_full_one);
    tcase_add_test(tests, a_lock_outside_the_limits_warns_and_can_be_undone);
    tcase_add_test(tests, keep_only_locks_the_rest);
    tcase_add_loop_test(tests, keep_only_spares_the_base, 0, 3);
    tcase_add_test(tests, an_order_permutes_the_coordinates);
    tcase_add_test(tests, coupled_joints_conserve_power);
    tcase_add_test(tests, armature_adds_to_the_diagonal);
    tcase_add_test(tests, terms_that_cancel_leave_a_fixed_joint);
    tcase_add_loop_test(tests, both_fixes_of_a_massless_joint_work, 0, 3);
    tcase_add_loop_test(tests, an_attached_robot_equals_one_file, 0, 3);
    tcase_add_test(tests, attaching_keeps_order_fluid_and_warnings);
    tcase_add_loop_test(tests, a_model_gives_its_builder_back, 0, 3);
    tcase_add_test(tests, a_planar_base_takes_limits);
    tcase_add_test(tests, a_base_avoids_the_robots_names);
    tcase_add_test(tests, a_payload_and_gravity_equal_those_of_the_model);
}
