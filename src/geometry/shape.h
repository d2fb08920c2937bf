/* Convex shapes, each in its own frame: a core, grown by a radius. A sphere and a capsule are boxes
 * without width that have a radius. */
#ifndef MNP_GEOMETRY_SHAPE_H
#define MNP_GEOMETRY_SHAPE_H

#include "kernel/kernels.h"

typedef enum {
    MNP_BOX,
    MNP_CYLINDER, /* along z; half[0] and half[1] are its radius */
    MNP_HULL,
    MNP_HALF_SPACE /* z ≤ 0 */
} mnp_core;

/* A convex hull, in one allocation. Its frame is at the middle of its bounding box. */
typedef struct {
    int32_t count;    /* of vertices */
    double *vertices; /* as the kernel `support` takes them */
    double half[3];   /* of the bounding box */
    mnp_pose frame;   /* in that of the points that it was made from */
    mnp_cover cover;
    int32_t face_count;
    int32_t (*faces)[3];  /* the vertices of each triangle, in no order */
    double (*normals)[3]; /* of each triangle, outward */
} mnp_hull;

static inline void mnp_hull_vertex(const mnp_hull *hull, ptrdiff_t index, double *vertex) {
    const double *x =
        hull->vertices + index / MNP_POINT_GROUP * 3 * MNP_POINT_GROUP + index % MNP_POINT_GROUP;
    mnp_set3(vertex, x[0], x[MNP_POINT_GROUP], x[2 * MNP_POINT_GROUP]);
}

typedef struct {
    mnp_core core;
    double half[3], radius;
    const mnp_hull *hull;
    const double
        *sweep; /* NULL, or a way (3) along which a box is swept; only for mnp_separate() */
} mnp_convex;

static inline mnp_convex mnp_box_shape(const double *size) {
    return (mnp_convex){.core = MNP_BOX, .half = {size[0] / 2, size[1] / 2, size[2] / 2}};
}

/* `length` is that of the axis, without the caps. */
static inline mnp_convex mnp_capsule_shape(double radius, double length) {
    return (mnp_convex){.core = MNP_BOX, .half = {0, 0, length / 2}, .radius = radius};
}

static inline mnp_convex mnp_cylinder_shape(double radius, double length) {
    return (mnp_convex){.core = MNP_CYLINDER, .half = {radius, radius, length / 2}};
}

static inline mnp_convex mnp_hull_shape(const mnp_hull *hull) {
    return (mnp_convex){
        .core = MNP_HULL, .half = {hull->half[0], hull->half[1], hull->half[2]}, .hull = hull};
}

/* Whether the core is a point or a segment. */
static inline bool mnp_is_capsule(const mnp_convex *shape) {
    return shape->core == MNP_BOX && shape->half[0] == 0 && shape->half[1] == 0;
}

/* No point of a bounded shape is farther than this from its origin. */
static inline double mnp_outer_radius(const mnp_convex *shape) {
    return mnp_length3(shape->half) + shape->radius;
}

/* A point of a bounded core that lies farthest along `direction`. */
static inline void mnp_support(const mnp_kernels *k, const mnp_convex *shape,
                               const double *direction, double *point) {
    if (shape->core == MNP_HULL) {
        k->support(shape->hull->vertices, shape->hull->count, direction, point);
        return;
    }
    for (int i = 0; i < 3; i++)
        point[i] = __builtin_copysign(shape->half[i], direction[i]);
    if (shape->core == MNP_CYLINDER) {
        double across = __builtin_sqrt(direction[0] * direction[0] + direction[1] * direction[1]);
        double scale = across > 1e-150 ? shape->half[0] / across : 0;
        point[0] = scale * direction[0];
        point[1] = scale * direction[1];
    } else if (shape->sweep && mnp_dot3(shape->sweep, direction) > 0) {
        mnp_add3(point, 1, shape->sweep, point);
    }
}

#endif
