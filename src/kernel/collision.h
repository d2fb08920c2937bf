/* What the collision kernels work on. They have one configuration in each lane, and filter by
 * balls: those that cover a shape prove it free, and those inside it prove a hit. */
#ifndef MNP_KERNEL_COLLISION_H
#define MNP_KERNEL_COLLISION_H

#include "kernel/tree.h"

enum { MNP_MAX_COVER = 8, MNP_MAX_WIDTH = 8 };

/* Powers of two. */
enum { MNP_MAX_HULL_VERTICES = 1 << 16, MNP_MAX_SCANNED_POINTS = 1 << 24 };

/* Of a body in all lanes: the 12 numbers of an mnp_pose, each a vector. Poses are stored from the
 * world's on, so that of a body is at body − MNP_WORLD. */
enum { MNP_POSE_VECTORS = 12 };

/* Points are stored in groups of this many: all their x, then their y, then their z. The last
 * group is filled up with copies. Bounding boxes likewise, with six numbers each. */
enum { MNP_POINT_GROUP = 8 };

static inline void mnp_store_in_group(const double *numbers, ptrdiff_t size, ptrdiff_t index,
                                      double *groups) {
    for (ptrdiff_t i = 0; i < size; i++)
        groups[(index / MNP_POINT_GROUP * size + i) * MNP_POINT_GROUP + index % MNP_POINT_GROUP] =
            numbers[i];
}

typedef struct {
    double center[3];
    double outer; /* the radius that covers */
    double inner; /* the one that lies inside the shape; very negative if none does */
} mnp_ball;

/* One ball round a shape, and a few smaller ones that cover it together. */
typedef struct {
    mnp_ball bound, balls[MNP_MAX_COVER];
    int32_t count; /* 0 if the bound is as good */
} mnp_cover;

typedef struct {
    double lower[3], upper[3];
} mnp_bounds;

/* A box or a cylinder that holds an obstacle, grown by a radius. */
typedef struct {
    mnp_pose pose;
    mnp_bounds box; /* in that frame; of a cylinder, upper[0] is the radius */
    double radius;
    bool is_cylinder;
    bool is_exact; /* it is the obstacle itself */
} mnp_envelope;

/* A bit for each lane. */
typedef struct {
    uint32_t near, hit;
} mnp_lane_verdict;

/* Shapes that move as one: those of a body, or a held obstacle. */
typedef struct {
    int32_t body;
    int32_t first, count; /* among the scene's shapes */
    mnp_ball bound;       /* in the body */
} mnp_part;

typedef struct {
    int32_t first, second;
} mnp_index_pair;

#endif
