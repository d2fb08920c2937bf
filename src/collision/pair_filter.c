/* The rules on pairs, and the public calls that change them. */
#include "collision/pair_filter.h"

static bool is_child(const manip_scene *scene, int32_t body, int32_t parent) {
    return body >= 0 && scene->model->tree.joints[body].parent == parent;
}

static bool may_touch(const manip_scene *scene, int32_t obstacle_shape, int32_t other) {
    const mnp_scene_shape *obstacle = scene->shapes + obstacle_shape,
                          *shape = scene->shapes + other;
    if (obstacle_shape < scene->link_count || shape->frame == MANIP_WORLD)
        return false;
    return (obstacle->allowed[shape->frame / 64] >> shape->frame % 64 & 1) ||
           (obstacle->frame != MANIP_WORLD &&
            (shape->body == obstacle->body || is_child(scene, shape->body, obstacle->body)));
}

bool mnp_is_checked(const manip_scene *scene, int32_t a, int32_t b) {
    if (a < scene->link_count && b < scene->link_count)
        return mnp_find_link_pair(scene, a, b)->is_checked;
    return !may_touch(scene, b, a) && !may_touch(scene, a, b);
}

/* The least room of two parts' shapes; infinity if none are checked. */
static float least_room(const manip_scene *scene, const mnp_part *first, const mnp_part *second) {
    float least = INFINITY;
    for (int32_t a = first->first; a < first->first + first->count; a++)
        for (int32_t b = second->first; b < second->first + second->count; b++)
            if (mnp_is_checked(scene, a, b))
                least = fminf(least, a < scene->link_count ? mnp_find_link_pair(scene, a, b)->room
                                                           : MNP_AMPLE_ROOM);
    return least;
}

/* The pairs that are always near come first, so that a search for the nearest can pass over most
 * others. */
void mnp_list_pairs(manip_scene *scene) {
    int32_t near_count = 0;
    scene->pair_count = 0;
    scene->revision++;
    for (int32_t a = 0; a < scene->part_count; a++)
        for (int32_t b = 0; b < a; b++) {
            const float room = least_room(scene, scene->parts + a, scene->parts + b);
            if (isinf(room))
                continue;
            const int32_t place = room < MNP_AMPLE_ROOM ? near_count++ : scene->pair_count;
            scene->pairs[scene->pair_count++] = scene->pairs[place];
            scene->pairs[place] = (mnp_index_pair){a, b};
        }
}

void mnp_choose_link_pairs(manip_scene *scene) {
    for (int32_t a = 0; a < scene->link_count; a++)
        for (int32_t b = 0; b < a; b++) {
            const int32_t later = scene->shapes[a].body, earlier = scene->shapes[b].body;
            mnp_find_link_pair(scene, a, b)->is_checked =
                later != earlier && !is_child(scene, later, earlier);
        }
}

void mnp_allow_links(manip_scene *scene, int32_t frame, int32_t other, bool allowed) {
    const mnp_scene_shape *shapes = scene->shapes;
    for (int32_t a = 0; a < scene->link_count; a++)
        for (int32_t b = 0; shapes[a].frame == frame && b < scene->link_count; b++)
            if ((other < 0 || shapes[b].frame == other) && shapes[a].body != shapes[b].body)
                mnp_find_link_pair(scene, a, b)->is_checked = !allowed;
}

static bool is_frame(const manip_scene *scene, int32_t frame) {
    return scene && frame >= 0 && frame < scene->model->frame_count;
}

manip_status manip_scene_allow_links(manip_scene *scene, int32_t frame, int32_t other_frame,
                                     int32_t allowed) {
    if (!is_frame(scene, frame) || !is_frame(scene, other_frame))
        return MANIP_ERROR_ARGUMENT;
    mnp_allow_links(scene, frame, other_frame, allowed);
    mnp_list_pairs(scene);
    return MANIP_OK;
}

int32_t manip_scene_checks_links(const manip_scene *scene, int32_t frame, int32_t other_frame) {
    if (!is_frame(scene, frame) || !is_frame(scene, other_frame))
        return MANIP_ERROR_ARGUMENT;
    for (int32_t a = 0; a < scene->link_count; a++)
        for (int32_t b = 0; scene->shapes[a].frame == frame && b < scene->link_count; b++)
            if (scene->shapes[b].frame == other_frame && mnp_is_checked(scene, a, b))
                return 1;
    return 0;
}

manip_status manip_scene_allow_obstacle(manip_scene *scene, int32_t obstacle, int32_t frame,
                                        int32_t allowed) {
    const mnp_scene_shape *shape = mnp_find_obstacle(scene, obstacle);
    if (!shape || !is_frame(scene, frame))
        return MANIP_ERROR_ARGUMENT;
    const uint64_t bit = (uint64_t)1 << frame % 64;
    shape->allowed[frame / 64] = (shape->allowed[frame / 64] & ~bit) | (allowed ? bit : 0);
    if (scene->part_count > scene->body_part_count)
        mnp_list_pairs(scene);
    scene->revision++;
    return MANIP_OK;
}
