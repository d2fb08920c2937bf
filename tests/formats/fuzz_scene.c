/* libFuzzer's target for a scene's files. Any bytes, as an STL, an OBJ and an SRDF, give a scene
 * that works, or a refusal with a readable message. */
#include "fuzzing.h"

#include <unistd.h>

static const char robot[] =
    "<robot name='r'><link name='a'><collision><geometry><sphere "
    "radius='1'/></geometry></collision>"
    "</link><link name='b'/><joint name='j' type='continuous'><parent link='a'/><child link='b'/>"
    "</joint></robot>";

static void write_file(const char *path, const uint8_t *data, size_t size) {
    FILE *file = fopen(path, "wb");
    REQUIRE(file && fwrite(data, 1, size, file) == size && fclose(file) == 0);
}

static void check_queries(const manip_model *model, manip_scene *scene) {
    manip_state *state = NULL;
    manip_distance_report report = {.size = sizeof report};
    const double q = 0;
    int32_t collides = 0;
    REQUIRE(manip_state_create(model, NULL, &state, NULL) == MANIP_OK);
    REQUIRE(manip_state_set(state, &q, NULL) == MANIP_OK);
    REQUIRE(manip_scene_distance(scene, state, &report, NULL) == MANIP_OK);
    REQUIRE(manip_scene_check(scene, &q, 1, 0, &collides) == MANIP_OK);
    REQUIRE(isfinite(report.distance) && (collides || report.distance > 0));
    manip_state_free(state);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const endings[] = {"srdf", "stl", "obj"};
    manip_model *model = NULL;
    REQUIRE(manip_model_parse(robot, sizeof robot - 1, NULL, &model, NULL) >= 0);
    for (int i = 0; i < 3; i++) {
        char path[64];
        (void)snprintf(path, sizeof path, "fuzz-%d.%s", (int)getpid(), endings[i]);
        const manip_scene_options options = {.size = sizeof options, .srdf = i == 0 ? path : NULL};
        manip_scene *scene = NULL;
        manip_error error = {{0}};
        write_file(path, data, size);
        manip_status status = manip_scene_create(model, &options, &scene, &error);
        if (i > 0 && (status = manip_scene_add_mesh(scene, NULL, path, NULL, NULL, &error)) >= 0)
            check_queries(model, scene);
        REQUIRE(status >= 0 || (error.message[0] && is_utf8(error.message)));
        manip_scene_free(scene);
        REQUIRE(remove(path) == 0);
    }
    manip_model_free(model);
    return 0;
}
