/* Bad arguments to poses, models and the builder. */
#include "interface/arm.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static const char text[] = "<robot name='r'><link name='a'/><link name='b'/>"
                           "<joint name='j' type='continuous'><parent link='a'/><child link='b'/>"
                           "</joint></robot>";
static const double inertia[9] = {0.1, 0, 0, 0, 0.1, 0, 0, 0, 0.1};
static char scratch_file[] = "/tmp/manip-parameters-XXXXXX";

static void poses(void) {
    CALL(manip_pose_compose, in(pose, 16), in(pose, 16), out(16));
    CALL(manip_pose_invert, in(pose, 16), out(16));
    CALL(manip_pose_from_quaternion, in_or_null(some, 3), in_or_null(some, 4), out(16));
    CALL(manip_pose_to_quaternion, in(pose, 16), out_or_null(3), out(4));
    CALL(manip_pose_from_rpy, in_or_null(some, 3), in_or_null(some, 3), out(16));
    CALL(manip_pose_to_rpy, in(pose, 16), out_or_null(3), out(3));
    CALL(manip_pose_exp, in(some, 6), out(16));
    CALL(manip_pose_log, in(pose, 16), out(6));
    CALL(manip_pose_error, in(pose, 16), in(identity, 16), out(6));
    CALL(manip_configuration_neutral, handle(model), out(nq));
    CALL(manip_configuration_random, handle(model), 1, out(nq));
    CALL(manip_configuration_integrate, handle(model), in(q, nq), in(some, nv), number(1), out(nq));
    CALL(manip_configuration_difference, handle(model), in(q, nq), in(some, nq), out(nv));
}

static void queries(void) {
    const size_t bytes = (size_t)nv * sizeof(double);
    CALL(manip_version, );
    CALL_FOR_TEXT(manip_status_string, INT32_MIN);
    CALL(manip_model_nq, handle(model));
    CALL(manip_model_nv, handle(model));
    CALL(manip_model_base, handle(model));
    CALL_FOR_TEXT(manip_model_isa, handle(model));
    CALL(manip_model_gravity, handle(model), out(3));
    CALL(manip_model_mass, handle(model), out(1));
    CALL_FOR_TEXT(manip_model_coordinate_name, handle(model), below(nv, 0));
    CALL(manip_model_find_coordinate, handle(model), name_of("joint2"));
    CALL(manip_model_describe_coordinate, handle(model), below(nv, 7),
         REPORT(manip_coordinate_report));
    CALL(manip_model_limits, handle(model), room_or_null(bytes), room_or_null(bytes),
         room_or_null(bytes), room_or_null(bytes));
    CALL(manip_model_frame_count, handle(model));
    CALL(manip_model_find_frame, handle(model), name_of("tool"));
    CALL_FOR_TEXT(manip_model_frame_name, handle(model), TOOL);
    CALL(manip_model_frame_parent, handle(model), TOOL);
    CALL_FOR_TEXT(manip_model_frame_joint, handle(model), TOOL);
    CALL(manip_model_frame_inertia, handle(model), below(frames, elbow), out_or_null(1),
         out_or_null(3), out_or_null(9));
}

static void serializing(void) {
    static char data[1 << 15];
    int64_t length = 0;
    manip_model *copy = NULL;
    manip_model_serialize(model, data, sizeof data, &length, NULL);
    CALL(manip_model_serialize, handle(model), room_or_null((size_t)length),
         counted((int32_t)length), room(sizeof length), message());
    CALL(manip_model_deserialize, handle(data), counted((int32_t)length), made(&copy), message());
    FREE(manip_model_free, copy);
}

static void loading(void) {
    manip_model *loaded = NULL, *parsed = NULL;
    manip_builder *builders[3] = {0};
    DEFAULTS(manip_model_options, options);
    CALL(manip_model_load, handle(ARM_FILE), OPTIONS(options), made(&loaded), message());
    CALL(manip_model_parse, handle(text), counted(sizeof text - 1), OPTIONS(options), made(&parsed),
         message());
    CALL(manip_builder_load, handle(ARM_FILE), made(builders), message());
    CALL(manip_builder_parse, handle(text), counted(sizeof text - 1), made(builders + 1),
         message());
    CALL(manip_builder_from_model, handle(loaded), made(builders + 2), message());
    CALL(manip_model_write_parameters, handle(parsed), handle(scratch_file), message());
    for (int i = 0; i < 3; i++)
        FREE(manip_builder_free, builders[i]);
    FREE(manip_model_free, loaded);
    FREE(manip_model_free, parsed);
}

static void loading_mjcf(void) {
    manip_model *loaded = NULL;
    manip_constraint_set *set = NULL;
    CALL(manip_model_load, handle(SOURCE_DIR "/tests/formats/mjcf-corpus/linkage.xml"), NULL,
         made(&loaded), message());
    CALL(manip_constraint_set_create, loaded, NULL, &set, message());
    CALL(manip_constraint_set_add_loops, handle(set), NULL, message());
    CALL(manip_constraint_set_rows, set);
    manip_constraint_set_free(set);
    manip_model_free(loaded);
}

/* What the builder holds shows in the dynamics of its model. */
static void compile_and_free(manip_builder *builder) {
    manip_model *built = NULL;
    manip_state *its = NULL;
    DEFAULTS(manip_model_options, options);
    CALL(manip_builder_compile, handle(builder), OPTIONS(options), made(&built), message());
    CALL(manip_state_create, built, NULL, &its, message());
    int32_t n = built ? manip_model_nv(built) : 0;
    CALL(manip_state_set, its, some, some);
    CALL(manip_forward_dynamics, its, some, out(n));
    CALL(manip_friction_forces, its, some, 0, out(n));
    CALL(manip_spring_forces, its, out(n));
    CALL(manip_model_limits, built, room_or_null(8 * (size_t)n), NULL, NULL, NULL);
    manip_state_free(its);
    manip_model_free(built);
    manip_builder_free(builder);
}

static void adding(void) {
    manip_builder *builder = NULL, *other = NULL;
    CALL(manip_builder_create, made(&builder), message());
    CALL(manip_builder_add_link, builder, "a", 0, NULL, NULL, message());
    CALL(manip_builder_add_link, handle(builder), handle("b"), number(1), in_or_null(some, 3),
         in_or_null(inertia, 9), message());
    DEFAULTS(manip_joint_options, joint);
    joint.name = "j";
    joint.parent = "a";
    joint.child = "b";
    CALL(manip_builder_add_joint, handle(builder), OPTIONS(joint), message());
    CALL(manip_builder_add_frame, handle(builder), handle("c"), name_of("b"), in_or_null(pose, 16),
         message());
    const int32_t types[] = {MANIP_JOINT_FIXED, MANIP_JOINT_FIXED};
    CALL(manip_builder_from_dh, below(2, MANIP_DH_MODIFIED), in(some, 8),
         all_below_or_null(3, types, 2), counted(2), made(&other), message());
    CALL(manip_builder_attach, handle(builder), handle(other), "x", name_of("c"),
         in_or_null(pose, 16), message());
    manip_builder_free(other);
    compile_and_free(builder);
}

static void editing(void) {
    manip_builder *builder = NULL;
    const char *const joints[] = {"joint4", "joint2", "joint1", "joint6"};
    CALL(manip_builder_from_model, model, &builder, message());
    CALL(manip_builder_lock, handle(builder), name_of("joint5"), number(0.1), message());
    CALL(manip_builder_keep_only, handle(builder), handle(joints), counted(4), message());
    CALL(manip_builder_set_order, handle(builder), handle(joints), counted(2), message());
    CALL(manip_builder_couple, handle(builder), name_of("joint6"), handle(joints), in(some, 2),
         counted(2), number(0.1), message());
    CALL(manip_builder_set_gravity, handle(builder), in(some, 3), message());
    CALL(manip_builder_set_inertia, handle(builder), name_of("tool"), number(1),
         in_or_null(some, 3), in_or_null(inertia, 9), message());
    CALL(manip_builder_set_limits, handle(builder), name_of("joint1"), limit(-1), limit(1),
         limit(1), limit(1), message());
    CALL(manip_builder_set_armature, handle(builder), name_of("joint1"), number(1), message());
    CALL(manip_builder_set_friction, handle(builder), name_of("joint1"), number(1), number(1),
         number(1), message());
    CALL(manip_builder_set_spring, handle(builder), name_of("joint1"), number(1), number(1),
         message());
    CALL(manip_builder_set_efficiency, handle(builder), name_of("joint1"), number(0.9), number(0.8),
         message());
    DEFAULTS(manip_fluid_options, fluid);
    fluid.displaced_mass = 1;
    CALL(manip_builder_set_fluid, handle(builder), name_of("tool"), OPTIONS(fluid), message());
    compile_and_free(builder);
}

static void warnings(void) {
    manip_builder *builder = NULL;
    manip_model *odd = NULL;
    const double impossible[9] = {1, 0, 0, 0, 0.1, 0, 0, 0, 0.1};
    CALL(manip_builder_create, &builder, message());
    CALL(manip_builder_add_link, builder, "a", 1, NULL, impossible, message());
    CALL(manip_builder_compile, builder, NULL, &odd, message());
    CALL_FOR_TEXT(manip_model_warning, handle(odd), below(1, 0));
    manip_builder_free(builder);
    manip_model_free(odd);
}

START_TEST(poses_and_queries_survive) {
    try_on_arm(MANIP_BASE_FLOATING, _i ? poses : queries);
}
END_TEST

static void (*const makers[])(void) = {loading, loading_mjcf, serializing,
                                       adding,  editing,      warnings};

START_TEST(making_models_survives) {
    ck_assert_int_eq(close(mkstemp(scratch_file)), 0);
    try_on_arm(MANIP_BASE_FIXED, makers[_i]);
    remove(scratch_file);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, poses_and_queries_survive, 0, 2);
    tcase_add_loop_test(tests, making_models_survives, 0, COUNT(makers));
}
