/* Spheres and capsules on the robot: their distances as limits, and their repulsion. */
#ifndef MNP_CONTROLLER_SHAPES_H
#define MNP_CONTROLLER_SHAPES_H

#include "controller/bounds.h"

typedef struct {
    double start[3], end[3], radius;
} mnp_capsule;

typedef struct {
    manip_shape_options options;

    /* At this step; the motion is that of the frame's origin. */
    mnp_capsule placed;
    double origin[3], twist[6], bias[6];
    mnp_matrix J;
} mnp_shape;

typedef struct {
    mnp_capsule placed;
    double velocity[3];
} mnp_obstacle;

typedef struct {
    int32_t first, second;
    double distance;
} mnp_pair;

typedef struct {
    mnp_shape *shapes;
    mnp_pair *pairs;
    mnp_obstacle *obstacles;
    int32_t shape_count, pair_count, obstacle_count;
    double smallest_distance; /* at this step */
} mnp_shapes;

manip_status mnp_shape_read(const mnp_robot *robot, const manip_shape_options *options,
                            mnp_shape *shape, manip_error *error);

/* The most rows that mnp_shapes_bound() adds. */
int64_t mnp_shapes_capacity(const mnp_shapes *shapes, const mnp_robot *robot);

void mnp_shapes_place(mnp_shapes *shapes, manip_state *state);

/* Adds the repulsion from the obstacles to `wanted` (nv). */
void mnp_shapes_repel(mnp_shapes *shapes, const mnp_robot *robot, double *wanted);

/* Adds rows that let each least distance be approached no faster than it can be stopped at. Returns
 * MANIP_OUTSIDE_LIMIT if one is undercut. */
manip_status mnp_shapes_bound(mnp_shapes *shapes, const mnp_robot *robot, mnp_order order,
                              mnp_bounds *bounds);

#endif
