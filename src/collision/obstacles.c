/* A scene's obstacles: their memory, their poses and their bounds, and who holds them. */
#include "collision/obstacles.h"

#include "base/ranges.h"
#include "geometry/sphere_fit.h"
#include "math/pose.h"

#include <stdlib.h>

/* Beyond any input, and with a square that is finite. */
#define FAR 1e100

static const mnp_bounds nowhere = {{FAR, FAR, FAR}, {-FAR, -FAR, -FAR}};

static void store_box(const manip_scene *scene, int32_t obstacle, const mnp_bounds *box) {
    double numbers[6];
    memcpy(numbers, box, sizeof numbers);
    mnp_store_in_group(numbers, 6, obstacle, scene->boxes);
}

static void allocate(manip_scene *scene, int32_t links, mnp_arena *arena) {
    const ptrdiff_t capacity = scene->obstacle_capacity;
    scene->shapes = mnp_arena_alloc(arena, links + capacity, sizeof *scene->shapes);
    scene->envelopes = mnp_arena_alloc(arena, capacity, sizeof *scene->envelopes);
    scene->boxes = mnp_arena_numbers(arena, 6 * capacity);
}

bool mnp_reserve_shapes(manip_scene *scene, int32_t links, int32_t obstacles) {
    if (obstacles < scene->obstacle_capacity)
        return true;
    manip_scene larger = {.obstacle_capacity = obstacles > 0 ? 2 * obstacles : MNP_OBSTACLE_BLOCK};
    mnp_arena arena = {0};
    allocate(&larger, links, &arena);
    if (!mnp_arena_commit(&arena))
        return false;
    allocate(&larger, links, &arena);
    for (int32_t i = obstacles; i < larger.obstacle_capacity; i++)
        store_box(&larger, i, &nowhere);
    if (scene->obstacle_memory) {
        memcpy(larger.shapes, scene->shapes, (size_t)(links + obstacles) * sizeof *scene->shapes);
        memcpy(larger.envelopes, scene->envelopes, (size_t)obstacles * sizeof *scene->envelopes);
        mnp_copy(scene->boxes, 6 * (ptrdiff_t)obstacles, larger.boxes);
    }
    free(scene->obstacle_memory);
    scene->obstacle_memory = arena.base;
    scene->obstacle_capacity = larger.obstacle_capacity;
    scene->shapes = larger.shapes;
    scene->envelopes = larger.envelopes;
    scene->boxes = larger.boxes;
    return true;
}

void mnp_place_shape(const manip_scene *scene, mnp_scene_shape *shape, const mnp_pose *origin) {
    shape->given = *origin;
    shape->pose = shape->convex.hull ? mnp_compose(origin, &shape->convex.hull->frame) : *origin;
    shape->body = MNP_WORLD;
    if (shape->frame == MANIP_WORLD)
        return;
    const mnp_frame *frame = scene->model->frames + shape->frame;
    shape->body = frame->body;
    shape->pose = mnp_compose(&frame->offset, &shape->pose);
    shape->cover = mnp_shape_cover(&shape->convex);
    mnp_move_cover(&shape->pose, &shape->cover);
}

static mnp_envelope find_envelope(const mnp_scene_shape *shape) {
    const mnp_convex *convex = &shape->convex;
    mnp_envelope envelope = {.pose = shape->pose,
                             .radius = convex->radius,
                             .is_cylinder = convex->core == MNP_CYLINDER,
                             .is_exact = convex->core != MNP_HULL && !shape->cloud};
    for (int k = 0; k < 3; k++) {
        const double middle = shape->cloud ? shape->cloud->nodes->center[k] : 0;
        const bool is_endless = convex->core == MNP_HALF_SPACE;
        envelope.box.lower[k] = is_endless ? -FAR : middle - convex->half[k];
        envelope.box.upper[k] = is_endless ? (k < 2 ? FAR : 0) : middle + convex->half[k];
    }
    return envelope;
}

static mnp_bounds find_box(const mnp_envelope *envelope) {
    mnp_bounds box;
    for (int i = 0; i < 3; i++) {
        box.lower[i] = envelope->pose.position[i] - envelope->radius;
        box.upper[i] = envelope->pose.position[i] + envelope->radius;
        for (int k = 0; k < 3; k++) {
            const double along = envelope->pose.rotation[3 * i + k];
            const double low = along * envelope->box.lower[k],
                         high = along * envelope->box.upper[k];
            box.lower[i] += mnp_lesser(low, high);
            box.upper[i] += mnp_greater(low, high);
        }
    }
    return box;
}

/* A plane's turning counts as far as the robot reaches. */
static double find_top_speed(const manip_scene *scene, const mnp_scene_shape *shape) {
    double offset[3] = {0};
    if (shape->convex.hull || shape->cloud)
        mnp_copy(shape->cloud ? shape->cloud->nodes->center : shape->convex.hull->frame.position, 3,
                 offset);
    const double size = shape->convex.core == MNP_HALF_SPACE
                            ? scene->model->reach
                            : mnp_length3(offset) + mnp_length3(shape->convex.half);
    return mnp_length3(shape->twist) + size * mnp_length3(shape->twist + 3);
}

static void set_twist(manip_scene *scene, mnp_scene_shape *shape, const double *twist) {
    const double before = shape->top_speed;
    mnp_copy_optional(twist, 6, shape->twist);
    shape->top_speed = find_top_speed(scene, shape);
    if (before == scene->top_speed && shape->top_speed < before) {
        scene->top_speed = 0;
        for (int32_t i = 0; i < scene->obstacle_count; i++)
            scene->top_speed =
                mnp_greater(scene->top_speed, scene->shapes[scene->link_count + i].top_speed);
    }
    scene->top_speed = mnp_greater(scene->top_speed, shape->top_speed);
}

static mnp_part *find_part(const manip_scene *scene, int32_t obstacle) {
    mnp_part *part = scene->parts + scene->body_part_count;
    while (part->first != scene->link_count + obstacle)
        part++;
    return part;
}

static void move_obstacle(manip_scene *scene, int32_t obstacle, const mnp_pose *pose,
                          const double *twist) {
    mnp_scene_shape *shape = scene->shapes + scene->link_count + obstacle;
    const bool is_held = shape->frame != MANIP_WORLD;
    mnp_place_shape(scene, shape, pose);
    set_twist(scene, shape, is_held ? NULL : twist);
    scene->envelopes[obstacle] = find_envelope(shape);
    const bool is_empty = shape->cloud && shape->cloud->count == 0;
    const mnp_bounds box = is_held || is_empty ? nowhere : find_box(scene->envelopes + obstacle);
    store_box(scene, obstacle, &box);
    if (is_held) {
        find_part(scene, obstacle)->body = shape->body;
        find_part(scene, obstacle)->bound = shape->cover.bound;
    }
    scene->revision++;
}

manip_status mnp_add_obstacle(manip_scene *scene, const mnp_pose *pose, mnp_convex convex,
                              mnp_cloud *cloud, int32_t *obstacle, manip_error *error) {
    mnp_scene_shape shape = {.convex = convex,
                             .cloud = cloud,
                             .frame = MANIP_WORLD,
                             .exists = true,
                             .serial = scene->revision + 1};
    int32_t index = scene->first_unused;
    while (mnp_find_obstacle(scene, index))
        index++;
    shape.allowed = calloc((size_t)scene->model->frame_count / 64 + 1, sizeof *shape.allowed);
    if (index == MNP_MAX_OBSTACLES || !shape.allowed ||
        !mnp_reserve_shapes(scene, scene->link_count, index)) {
        mnp_release_shape(&shape);
        return index == MNP_MAX_OBSTACLES
                   ? MNP_FAIL(error, MANIP_ERROR_CAPACITY, "more than the limit of %d obstacles",
                              MNP_MAX_OBSTACLES)
                   : MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for an obstacle");
    }
    scene->shapes[scene->link_count + index] = shape;
    scene->obstacle_count += index == scene->obstacle_count;
    scene->first_unused = index + 1;
    move_obstacle(scene, index, pose, NULL);
    if (obstacle)
        *obstacle = index;
    return MANIP_OK;
}

manip_status mnp_read_obstacle_pose(const manip_scene *scene, const double *matrix, mnp_pose *pose,
                                    manip_error *error) {
    if (!scene)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the scene is NULL");
    *pose = MNP_IDENTITY_POSE;
    manip_status status = matrix ? mnp_pose_read(matrix, pose) : MANIP_OK;
    if (status < 0)
        return MNP_FAIL(error, status, "the obstacle's pose is not a finite, rigid, row-major 4x4");
    return MANIP_OK;
}

static manip_status add_primitive(manip_scene *scene, const double *matrix, mnp_convex convex,
                                  int32_t *obstacle, manip_error *error) {
    mnp_pose pose;
    MNP_TRY(mnp_read_obstacle_pose(scene, matrix, &pose, error));
    return mnp_add_obstacle(scene, &pose, convex, NULL, obstacle, error);
}

manip_status manip_scene_add_box(manip_scene *scene, const double *pose, const double *size,
                                 int32_t *obstacle, manip_error *error) {
    if (!size)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the box's size is NULL");
    MNP_TRY(mnp_check_entries("size", size, 3, 0, MNP_LARGEST, error));
    return add_primitive(scene, pose, mnp_box_shape(size), obstacle, error);
}

static manip_status check_round(double radius, double length, manip_error *error) {
    MNP_TRY(mnp_check_range("radius", radius, 0, MNP_LARGEST, error));
    return mnp_check_range("length", length, 0, MNP_LARGEST, error);
}

manip_status manip_scene_add_cylinder(manip_scene *scene, const double *pose, double radius,
                                      double length, int32_t *obstacle, manip_error *error) {
    MNP_TRY(check_round(radius, length, error));
    return add_primitive(scene, pose, mnp_cylinder_shape(radius, length), obstacle, error);
}

manip_status manip_scene_add_capsule(manip_scene *scene, const double *pose, double radius,
                                     double length, int32_t *obstacle, manip_error *error) {
    MNP_TRY(check_round(radius, length, error));
    return add_primitive(scene, pose, mnp_capsule_shape(radius, length), obstacle, error);
}

manip_status manip_scene_add_sphere(manip_scene *scene, const double *pose, double radius,
                                    int32_t *obstacle, manip_error *error) {
    return manip_scene_add_capsule(scene, pose, radius, 0, obstacle, error);
}

manip_status manip_scene_add_plane(manip_scene *scene, const double *pose, int32_t *obstacle,
                                   manip_error *error) {
    return add_primitive(scene, pose, (mnp_convex){.core = MNP_HALF_SPACE}, obstacle, error);
}

static void set_holder(manip_scene *scene, int32_t obstacle, int32_t frame, const mnp_pose *pose) {
    mnp_scene_shape *shape = scene->shapes + scene->link_count + obstacle;
    const bool changes_pairs = shape->frame != MANIP_WORLD || frame != MANIP_WORLD;
    if (shape->frame != MANIP_WORLD) {
        mnp_part *part = find_part(scene, obstacle);
        *part = scene->parts[--scene->part_count];
    }
    shape->frame = frame;
    if (frame != MANIP_WORLD)
        scene->parts[scene->part_count++] =
            (mnp_part){.first = scene->link_count + obstacle, .count = 1};
    move_obstacle(scene, obstacle, pose, NULL);
    if (changes_pairs)
        mnp_list_pairs(scene);
}

manip_status manip_scene_remove(manip_scene *scene, int32_t obstacle, manip_error *error) {
    mnp_scene_shape *shape = mnp_find_obstacle(scene, obstacle);
    if (!shape)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the scene has no obstacle %d", obstacle);
    set_holder(scene, obstacle, MANIP_WORLD, &MNP_IDENTITY_POSE);
    store_box(scene, obstacle, &nowhere);
    mnp_release_shape(shape);
    scene->first_unused = obstacle < scene->first_unused ? obstacle : scene->first_unused;
    return MANIP_OK;
}

static bool are_equal(const double *a, const double *b, int count) {
    int same = 0;
    while (same < count && a[same] == (b ? b[same] : 0))
        same++;
    return same == count;
}

/* The same pose again is no change, so that a controller's tasks can settle. */
manip_status manip_scene_set_pose(manip_scene *scene, int32_t obstacle, const double *pose,
                                  const double *twist) {
    const mnp_scene_shape *shape = mnp_find_obstacle(scene, obstacle);
    mnp_pose own;
    MNP_TRY(shape ? mnp_read_obstacle_pose(scene, pose, &own, NULL) : MANIP_ERROR_ARGUMENT);
    MNP_TRY(mnp_check_optional(twist, 6));
    if (!are_equal(own.rotation, shape->given.rotation, 9) ||
        !are_equal(own.position, shape->given.position, 3) || !are_equal(shape->twist, twist, 6))
        move_obstacle(scene, obstacle, &own, twist);
    return MANIP_OK;
}

manip_status manip_scene_get_pose(const manip_scene *scene, int32_t obstacle, double *pose) {
    const mnp_scene_shape *shape = mnp_find_obstacle(scene, obstacle);
    if (!shape || !pose)
        return MANIP_ERROR_ARGUMENT;
    mnp_pose_to_matrix(&shape->given, pose);
    return MANIP_OK;
}

static mnp_pose holder_pose(manip_state *state, int32_t frame) {
    return state && frame != MANIP_WORLD ? mnp_frame_pose(state, frame) : MNP_IDENTITY_POSE;
}

manip_status manip_scene_attach(manip_scene *scene, int32_t obstacle, int32_t frame,
                                manip_state *state) {
    const mnp_scene_shape *shape = mnp_find_obstacle(scene, obstacle);
    if (!shape || frame < MANIP_WORLD || frame >= scene->model->frame_count)
        return MANIP_ERROR_ARGUMENT;
    if (state)
        MNP_TRY(mnp_state_check(state, scene->model));
    if (frame != MANIP_WORLD && (shape->cloud || shape->convex.core == MNP_HALF_SPACE))
        return MANIP_ERROR_UNSUPPORTED;
    if (frame != MANIP_WORLD && shape->frame == MANIP_WORLD &&
        scene->part_count == mnp_max_parts(scene))
        return MANIP_ERROR_CAPACITY;
    const mnp_pose from = holder_pose(state, shape->frame), to = holder_pose(state, frame);
    const mnp_pose placed = mnp_compose(&from, &shape->given), back = mnp_pose_inverse(&to);
    const mnp_pose pose = mnp_compose(&back, &placed);
    set_holder(scene, obstacle, frame, &pose);
    return MANIP_OK;
}
