/* A scene knows the robot's shapes from its file. The stretched arm tips away from a ceiling, to
 * which the rim of its flange is nearest. */
#include <manip/manip.h>

#include <math.h>
#include <stdio.h>

int main(void) {
    const double ceiling[16] = {1, 0, 0, 0, 0, -1, 0, 0, 0, 0, -1, 1.2, 0, 0, 0, 1};
    manip_model *model = NULL;
    manip_state *state = NULL;
    manip_scene *scene = NULL;
    manip_error error;
    if (manip_model_load(ROBOTS "arm7.urdf", NULL, &model, &error) < 0 ||
        manip_state_create(model, NULL, &state, &error) < 0 ||
        manip_scene_create(model, NULL, &scene, &error) < 0 ||
        manip_scene_add_plane(scene, ceiling, NULL, &error) < 0) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }

    int wrong = 0;
    for (int i = 1; i <= 4; i++) {
        const double q[7] = {0, 0.1 * i};
        manip_distance_report nearest = {.size = sizeof nearest};
        int32_t collides = 0;
        if (manip_scene_check(scene, q, 1, 0, &collides) < 0 ||
            manip_state_set(state, q, NULL) < 0 ||
            manip_scene_distance(scene, state, &nearest, NULL) < 0)
            return 1;
        const double expected = 1.2 - 0.32 - 0.92 * cos(q[1]) - 0.035 * sin(q[1]);
        printf("at %.1f rad %s is %.4f m away (closed form %.4f), and %s\n", q[1],
               manip_model_frame_name(model, nearest.frame), nearest.distance, expected,
               collides ? "collides" : "is free");
        wrong += fabs(nearest.distance - expected) > 1e-9 || collides != (expected < 0);
    }

    manip_scene_free(scene);
    manip_state_free(state);
    manip_model_free(model);
    return wrong > 0;
}
