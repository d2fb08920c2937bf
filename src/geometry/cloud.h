/* A point cloud, as a k-d tree with a bounding box at each node. */
#ifndef MNP_GEOMETRY_CLOUD_H
#define MNP_GEOMETRY_CLOUD_H

#include "geometry/convex_distance.h"

typedef struct {
    double center[3], half[3];
} mnp_cloud_node;

/* In one allocation. Node i has the children 2 i + 1 and 2 i + 2, with half of its points each. */
typedef struct {
    int32_t count;
    double radius; /* of each point */
    double *points;
    mnp_cloud_node *nodes;
} mnp_cloud;

/* Room for `capacity` points, of which it has none; NULL without memory. free() releases it. */
mnp_cloud *mnp_cloud_create(int32_t capacity, double radius);

/* Sorts the points that have been written into a tree. */
void mnp_cloud_build(mnp_cloud *cloud);

typedef struct mnp_cloud_search mnp_cloud_search;
struct mnp_cloud_search {
    mnp_shape_couple couple; /* the shape, and its pose in the cloud's frame; `b` is not read */
    mnp_ball bound;          /* round the shape, in that frame; set by the search */
    double range;            /* `visit` may lower it; −∞ ends the search */
    /* Gets the shape and the ball of one point, in the frame of that ball. */
    void (*visit)(mnp_cloud_search *self, const mnp_shape_couple *couple, const double *point);
    /* May be NULL. Whether the box of a node, at `center`, need not be entered. */
    bool (*is_clear)(mnp_cloud_search *self, const mnp_shape_couple *couple, const double *center);
    void *user;
};

/* Visits every point that may lie within the range, the nearer ones mostly first. */
void mnp_cloud_visit(const mnp_cloud *cloud, mnp_cloud_search *search);

/* Of the points that the shape would come within `margin` of, finds the `nearest` (3) that is now
 * within `range`. The shape moves by `twist` (6) for a unit of time, with each of its points on a
 * straight line. That twist is in the cloud's frame, and at its origin. False if there is none. */
bool mnp_cloud_find_ahead(const mnp_cloud *cloud, const mnp_shape_couple *couple,
                          const double *twist, double margin, double range, double *nearest);

#endif
