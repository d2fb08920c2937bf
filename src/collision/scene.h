/* The layout of a scene. See docs/theory/collision.md. */
#ifndef MNP_COLLISION_SCENE_H
#define MNP_COLLISION_SCENE_H

#include "base/status.h"
#include "dynamics/queries.h"
#include "geometry/cloud.h"

#include <manip/scene.h>

enum { MNP_MAX_LINK_SHAPES = 1024, MNP_MAX_HELD = 128, MNP_MAX_OBSTACLES = 1 << 20 };

/* Obstacles are scanned in blocks, with a bit for each. */
enum { MNP_OBSTACLE_BLOCK = 64 };

/* A link's shape, or an obstacle. */
typedef struct {
    mnp_convex convex; /* of a cloud, its bounding box */
    mnp_cloud *cloud;
    int32_t frame; /* MANIP_WORLD for an obstacle that nothing holds */
    int32_t body;
    mnp_pose pose;   /* of `convex`, in the body */
    mnp_cover cover; /* in the body; only of the robot's shapes */

    /* Of an obstacle. */
    bool exists;
    uint64_t serial;   /* tells it from an earlier one of its index */
    mnp_pose given;    /* the user's pose, in `frame` */
    double twist[6];   /* of that */
    double top_speed;  /* of any of its points */
    uint64_t *allowed; /* a bit for each frame that may touch it */
} mnp_scene_shape;

/* Two shapes of links. */
typedef struct {
    bool is_checked;
    float room; /* m: the largest distance that sampling has found, up to MNP_AMPLE_ROOM */
} mnp_link_pair;

#define MNP_AMPLE_ROOM 0.1F

typedef struct mnp_scene_queries mnp_scene_queries;

struct manip_scene {
    manip_model *model;
    const mnp_kernels *k;
    atomic_int references;
    uint64_t revision; /* counts the changes */
    char *search_path;

    /* The links' shapes by body, and then the obstacles. */
    mnp_scene_shape *shapes;
    int32_t link_count, obstacle_count, obstacle_capacity;
    int32_t first_unused; /* no obstacle below it has been removed */
    mnp_envelope *envelopes;
    double *boxes; /* in groups; empty for an obstacle that is held or removed */
    double top_speed;
    void *obstacle_memory;

    /* The bodies that have shapes, and then the held obstacles. */
    mnp_part *parts;
    int32_t body_part_count, part_count;
    mnp_link_pair *link_pairs; /* link_count x link_count */
    mnp_index_pair *pairs;     /* of parts with something to check; those with little room first */
    int32_t pair_count;

    mnp_scene_queries *queries; /* the workspace of the public calls */
    void *memory;
};

static inline int32_t mnp_max_parts(const manip_scene *scene) {
    return scene->body_part_count + MNP_MAX_HELD;
}

static inline int32_t mnp_max_pairs(const manip_scene *scene) {
    return mnp_max_parts(scene) * (mnp_max_parts(scene) - 1) / 2;
}

static inline mnp_link_pair *mnp_find_link_pair(const manip_scene *scene, int32_t a, int32_t b) {
    return &scene->link_pairs[a < b ? a * scene->link_count + b : b * scene->link_count + a];
}

/* NULL unless it exists. */
static inline mnp_scene_shape *mnp_find_obstacle(const manip_scene *scene, int32_t obstacle) {
    if (!scene || obstacle < 0 || obstacle >= scene->obstacle_count)
        return NULL;
    mnp_scene_shape *shape = scene->shapes + scene->link_count + obstacle;
    return shape->exists ? shape : NULL;
}

static inline bool mnp_part_can_move(const manip_scene *scene, int32_t part) {
    return scene->parts[part].body >= (scene->model->tree.floating ? MNP_ROOT : 0);
}

/* The obstacle that a shape is, or -1. */
static inline int32_t mnp_obstacle_of(const manip_scene *scene, int32_t shape) {
    return shape < scene->link_count ? -1 : shape - scene->link_count;
}

/* Links that can never be far apart keep at most half of what they can. */
static inline double mnp_self_clearance(const manip_scene *scene, int32_t a, int32_t b,
                                        double wanted) {
    if (a >= scene->link_count || b >= scene->link_count)
        return wanted;
    const float room = mnp_find_link_pair(scene, a, b)->room;
    return room < MNP_AMPLE_ROOM && room / 2 < wanted ? room / 2 : wanted;
}

/* The obstacles of the block from `first` on whose boxes meet `bounds`. */
static inline uint64_t mnp_obstacles_within(const manip_scene *scene, int32_t first,
                                            const mnp_bounds *bounds) {
    const int32_t left = scene->obstacle_count - first;
    return scene->k->overlapping_boxes(scene->boxes + 6 * (ptrdiff_t)first,
                                       left < MNP_OBSTACLE_BLOCK ? left : MNP_OBSTACLE_BLOCK,
                                       bounds);
}

/* Two shapes whose bodies are at these poses; NULL is the world's. */
static inline mnp_shape_couple mnp_couple_of(const manip_scene *scene, int32_t a,
                                             const mnp_pose *body_a, int32_t b,
                                             const mnp_pose *body_b) {
    const mnp_scene_shape *first = scene->shapes + a, *second = scene->shapes + b;
    const mnp_pose from = mnp_compose(body_a, &first->pose);
    const mnp_pose to = body_b ? mnp_compose(body_b, &second->pose) : second->pose;
    const mnp_pose back = mnp_pose_inverse(&to);
    return (mnp_shape_couple){scene->k, &first->convex, &second->convex, mnp_compose(&back, &from)};
}

/* Keeps a scene alive until a matching manip_scene_free(); fails unless it is of `model`. */
manip_status mnp_scene_share(const manip_scene *scene, const manip_model *model,
                             manip_scene **shared, manip_error *error);

void mnp_release_shape(mnp_scene_shape *shape);

/* For messages: "link 'hand'", or "obstacle 3". */
manip_error mnp_shape_name(const manip_scene *scene, int32_t shape);

#endif
