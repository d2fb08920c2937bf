/* A scene's lifetime. Making one is in scene_setup.c, so that a program without scenes links no
 * reader of meshes. */
#include "collision/scene.h"

#include <stdlib.h>

manip_status mnp_scene_share(const manip_scene *scene, const manip_model *model,
                             manip_scene **shared, manip_error *error) {
    if (scene->model != model)
        return MNP_FAIL(error, MANIP_ERROR_OTHER_MODEL, "the scene is of another model");
    *shared = (manip_scene *)scene;
    atomic_fetch_add_explicit(&(*shared)->references, 1, memory_order_relaxed);
    return MANIP_OK;
}

void mnp_release_shape(mnp_scene_shape *shape) {
    free((void *)shape->convex.hull);
    free(shape->cloud);
    free(shape->allowed);
    *shape = (mnp_scene_shape){.frame = MANIP_WORLD};
}

void manip_scene_free(manip_scene *scene) {
    if (!scene || atomic_fetch_sub_explicit(&scene->references, 1, memory_order_acq_rel) > 1)
        return;
    for (int32_t i = 0; i < scene->link_count + scene->obstacle_count; i++)
        mnp_release_shape(scene->shapes + i);
    manip_model_free(scene->model);
    free(scene->search_path);
    free(scene->obstacle_memory);
    free(scene->memory);
    free(scene);
}

int32_t manip_scene_shape_count(const manip_scene *scene) {
    return scene ? scene->link_count : MANIP_ERROR_ARGUMENT;
}

manip_error mnp_shape_name(const manip_scene *scene, int32_t shape) {
    const int32_t frame = scene->shapes[shape].frame, obstacle = mnp_obstacle_of(scene, shape);
    manip_error name;
    if (obstacle < 0)
        mnp_describe(&name, "link '%.60s'", scene->model->frames[frame].name);
    else if (frame == MANIP_WORLD)
        mnp_describe(&name, "obstacle %d", obstacle);
    else
        mnp_describe(&name, "obstacle %d on '%.60s'", obstacle, scene->model->frames[frame].name);
    return name;
}
