/* Simplices of the difference A − B of two convex cores, and their point nearest to the origin. */
#ifndef MNP_GEOMETRY_SIMPLEX_H
#define MNP_GEOMETRY_SIMPLEX_H

#include "geometry/shape.h"

/* Two shapes, in the frame of the second. */
typedef struct {
    const mnp_kernels *k;
    const mnp_convex *a, *b;
    mnp_pose pose; /* of a */
} mnp_shape_couple;

typedef struct {
    double w[3]; /* a point of A less one of B */
    double b[3]; /* that of B */
} mnp_vertex;

typedef struct {
    int count;
    mnp_vertex vertices[4];
    double weights[4];
} mnp_simplex;

/* The vertex of A − B that lies farthest against `normal`. */
static inline mnp_vertex mnp_lowest_vertex(const mnp_shape_couple *couple, const double *normal) {
    mnp_vertex vertex;
    double against[3], a[3];
    mnp_unrotate(couple->pose.rotation, normal, against);
    mnp_set3(against, -against[0], -against[1], -against[2]);
    mnp_support(couple->k, couple->a, against, a);
    mnp_support(couple->k, couple->b, normal, vertex.b);
    mnp_transform(&couple->pose, a, a);
    mnp_add3(a, -1, vertex.b, vertex.w);
    return vertex;
}

/* Keeps the vertices that the `nearest` point (3) needs, with its weights on them. Four remain only
 * if they hold the origin. */
void mnp_simplex_reduce(mnp_simplex *simplex, double *nearest);

#endif
