/* libFuzzer's target for URDF and MJCF: any bytes give a model that works, or a refusal with a
 * readable message. */
#include "fuzzing.h"

enum { MAX_COORDINATES = 2048, MAX_ROWS = 1024 };

static void check_names(const manip_model *model) {
    for (int32_t i = 0; manip_model_warning(model, i); i++)
        REQUIRE(*manip_model_warning(model, i) && is_utf8(manip_model_warning(model, i)));
    for (int32_t i = 0; i < manip_model_frame_count(model); i++) {
        REQUIRE(is_utf8(manip_model_frame_name(model, i)));
        REQUIRE(manip_model_find_frame(model, manip_model_frame_name(model, i)) == i);
        REQUIRE(manip_model_frame_parent(model, i) != i);
    }
    for (int32_t i = 0; i < manip_model_nv(model); i++)
        REQUIRE(manip_model_find_coordinate(model, manip_model_coordinate_name(model, i)) == i);
}

static void check_loops(const manip_model *model, manip_state *state) {
    static double error[MAX_ROWS];
    manip_constraint_set *set = NULL;
    REQUIRE(manip_constraint_set_create(model, NULL, &set, NULL) == MANIP_OK);
    const manip_status status = manip_constraint_set_add_loops(set, NULL, NULL);
    REQUIRE(status == MANIP_OK || status == MANIP_ERROR_CAPACITY);
    if (manip_constraint_evaluate(set, state, error, NULL, NULL) >= 0)
        for (int32_t i = 0; i < manip_constraint_set_rows(set); i++)
            REQUIRE(isfinite(error[i]));
    manip_constraint_set_free(set);
}

static void check_motion(const manip_model *model) {
    static double q[MAX_COORDINATES + 1], lower[MAX_COORDINATES], upper[MAX_COORDINATES],
        tau[MAX_COORDINATES];
    int32_t nv = manip_model_nv(model), shift = manip_model_nq(model) - nv;
    REQUIRE(nv <= MAX_COORDINATES);
    REQUIRE(manip_configuration_random(model, 1, q) == MANIP_OK);
    REQUIRE(manip_model_limits(model, lower, upper, NULL, NULL) == MANIP_OK);
    for (int32_t i = 0; i < nv; i++)
        REQUIRE(lower[i] <= q[i + shift] && q[i + shift] <= upper[i]);
    manip_state *state = NULL;
    REQUIRE(manip_state_create(model, NULL, &state, NULL) == MANIP_OK);
    REQUIRE(manip_state_set(state, q, NULL) == MANIP_OK);
    double pose[16];
    REQUIRE(manip_frame_pose(state, manip_model_frame_count(model) - 1, pose) == MANIP_OK);
    for (int i = 0; i < 16; i++)
        REQUIRE(isfinite(pose[i]));
    if (manip_gravity_forces(state, tau) >= 0)
        for (int32_t i = 0; i < nv; i++)
            REQUIRE(isfinite(tau[i]));
    REQUIRE(manip_spring_forces(state, tau) == MANIP_OK);
    for (int32_t i = 0; i < nv; i++)
        REQUIRE(isfinite(tau[i]));
    check_loops(model, state);
    manip_state_free(state);
}

static void check_round_trip(const manip_model *model) {
    manip_builder *builder = NULL;
    manip_model *again = NULL;
    REQUIRE(manip_builder_from_model(model, &builder, NULL) == MANIP_OK);
    REQUIRE(manip_builder_compile(builder, NULL, &again, NULL) == MANIP_OK);
    REQUIRE(manip_model_nq(again) == manip_model_nq(model));
    REQUIRE(manip_model_base(again) == manip_model_base(model));
    manip_model_free(again);
    manip_builder_free(builder);
}

/* The option changes no coordinate, and widens no limit. */
static void check_command_limits(const manip_model *model) {
    static double before[4][MAX_COORDINATES], after[4][MAX_COORDINATES];
    const manip_model_options options = {.size = sizeof options, .command_limits = 1};
    manip_builder *builder = NULL;
    manip_model *limited = NULL;
    REQUIRE(manip_builder_from_model(model, &builder, NULL) == MANIP_OK);
    REQUIRE(manip_builder_compile(builder, &options, &limited, NULL) == MANIP_OK);
    REQUIRE(manip_model_nv(limited) == manip_model_nv(model));
    check_names(limited);
    check_motion(limited);
    REQUIRE(manip_model_limits(model, before[0], before[1], before[2], before[3]) == MANIP_OK);
    REQUIRE(manip_model_limits(limited, after[0], after[1], after[2], after[3]) == MANIP_OK);
    for (int32_t i = 0; i < manip_model_nv(model); i++) {
        REQUIRE(after[0][i] >= before[0][i]);
        for (int k = 1; k < 4; k++)
            REQUIRE(after[k][i] <= before[k][i]);
        manip_coordinate_report report = {.size = sizeof report};
        REQUIRE(manip_model_describe_coordinate(limited, i, &report) == MANIP_OK);
        REQUIRE(report.acceleration_limit > 0 && report.deceleration_limit > 0 &&
                report.jerk_limit > 0);
    }
    manip_model_free(limited);
    manip_builder_free(builder);
}

static void check_scene(const manip_model *model) {
    static double q[MAX_COORDINATES + 1];
    manip_scene *scene = NULL;
    manip_error error = {{0}};
    int32_t collides = -1;
    if (manip_scene_create(model, NULL, &scene, &error) < 0) {
        REQUIRE(error.message[0] && is_utf8(error.message));
        return;
    }
    REQUIRE(manip_configuration_random(model, 1, q) == MANIP_OK);
    REQUIRE(manip_scene_check(scene, q, 1, 0, &collides) < 0 || collides == 0 || collides == 1);
    manip_scene_free(scene);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const manip_model_options options = {.size = sizeof options, .base = (int32_t)(size % 3)};
    manip_model *model = NULL;
    manip_error error = {{0}};
    if (manip_model_parse((const char *)data, (int64_t)size, &options, &model, &error) < 0) {
        REQUIRE(!model && error.message[0] && is_utf8(error.message));
        return 0;
    }
    REQUIRE(options.base == MANIP_BASE_FIXED || manip_model_base(model) == options.base);
    check_names(model);
    check_motion(model);
    check_round_trip(model);
    check_command_limits(model);
    check_scene(model);
    manip_model_free(model);
    return 0;
}
