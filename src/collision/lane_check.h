/* Yes or no for one configuration in each lane. Balls decide most pairs in all lanes at once, and
 * the shapes themselves the rest. Real-time safe. */
#ifndef MNP_COLLISION_LANE_CHECK_H
#define MNP_COLLISION_LANE_CHECK_H

#include "base/ranges.h"
#include "collision/pair_filter.h"

enum { MNP_MAX_DOUBTS = 64 };

/* Two shapes that the balls could not decide in some lanes. */
typedef struct {
    int32_t a, b;
    int32_t part, pair; /* of a; and among the scene's pairs, or -1 if b is an obstacle */
    uint32_t lanes;
} mnp_doubt;

enum { MNP_MAX_EXCEPTIONS = 64 };

/* What shapes are to keep: to obstacles, and between the robot's own. Some pairs may keep less. */
typedef struct {
    double general[2];
    int32_t count;
    struct {
        int32_t a, b;
        double clearance;
    } exceptions[MNP_MAX_EXCEPTIONS];
} mnp_clearances;

static inline double mnp_clearance_of(const mnp_clearances *self, const manip_scene *scene,
                                      int32_t a, int32_t b, bool are_own) {
    double clearance =
        are_own ? mnp_self_clearance(scene, a, b, self->general[1]) : self->general[0];
    for (int32_t i = 0; i < self->count; i++)
        if (self->exceptions[i].a == a && self->exceptions[i].b == b)
            clearance = mnp_lesser(clearance, self->exceptions[i].clearance);
    return clearance;
}

typedef struct mnp_lane_check mnp_lane_check;
struct mnp_lane_check {
    const manip_scene *scene;
    int32_t width;
    double *joints, *poses, *centers; /* in lanes */

    /* How near each part may come to an obstacle, and each pair; negative to pass over it. */
    double *margins, *pair_margins;
    double *reaches; /* of each pair's centres */

    mnp_clearances clearances;
    bool stops_at_first; /* a hit in one lane counts for all */
    /* Returns the lanes that are hit. */
    uint32_t (*resolve)(mnp_lane_check *self, const mnp_doubt *doubt);

    uint32_t open; /* the lanes without a hit so far */
    mnp_doubt doubts[MNP_MAX_DOUBTS];
    int32_t doubt_count;
};

void mnp_lane_check_allocate(mnp_lane_check *self, const manip_scene *scene, mnp_arena *arena);

/* Room for the poses of all bodies, in lanes. */
double *mnp_allocate_lane_poses(const manip_scene *scene, mnp_arena *arena);

/* Fails unless `count` configurations are finite, with quaternions that give a rotation. */
manip_status mnp_check_rows(const manip_model *model, const double *q, int32_t count);

/* Sets the poses of the world and the root in a lane, from a checked q; NULL for the origin. */
void mnp_set_root(const manip_scene *scene, const double *q, int32_t lane, double *poses);

/* The position of a joint of the tree, or without its offset its change, from `x` (nv). */
static inline double mnp_joint_value(const mnp_map *map, int32_t joint, const double *x) {
    double sum = 0;
    for (int32_t i = map->starts[joint]; i < map->starts[joint + 1]; i++)
        sum += map->entries[i].ratio * x[map->entries[i].coordinate];
    return sum;
}

static inline mnp_pose mnp_lane_pose(const double *poses, int32_t width, int32_t body,
                                     int32_t lane) {
    const double *at = poses + (ptrdiff_t)(body - MNP_WORLD) * MNP_POSE_VECTORS * width + lane;
    mnp_pose pose;
    for (ptrdiff_t i = 0; i < 9; i++)
        pose.rotation[i] = at[i * width];
    for (ptrdiff_t i = 0; i < 3; i++)
        pose.position[i] = at[(9 + i) * width];
    return pose;
}

mnp_shape_couple mnp_lane_couple(const mnp_lane_check *self, const double *poses,
                                 const mnp_doubt *doubt, int32_t lane);

/* What a doubt's shapes must keep. */
double mnp_doubt_clearance(const mnp_lane_check *self, const mnp_doubt *doubt);

/* Completes `reaches` once the margins are set. */
void mnp_lane_check_set_reaches(mnp_lane_check *self);

/* With the `joints`, the root and the margins set: those of `lanes` that are hit. */
uint32_t mnp_check_lanes(mnp_lane_check *self, uint32_t lanes);

/* Sets the margins and `resolve` for mnp_check_configurations(). */
void mnp_begin_configurations(mnp_lane_check *self, double clearance, double self_clearance);

/* A bit for each of up to `width` checked configurations that is hit. */
uint32_t mnp_check_configurations(mnp_lane_check *self, const double *q, int32_t count);

#endif
