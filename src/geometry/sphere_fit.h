/* Balls that cover a shape. It is cut into slabs across its longest axis, and a ball that holds a
 * slab's corners holds the slab. */
#ifndef MNP_GEOMETRY_SPHERE_FIT_H
#define MNP_GEOMETRY_SPHERE_FIT_H

#include "geometry/shape.h"

/* The surface of a hull, in its frame. */
typedef struct {
    int32_t vertex_count, face_count;
    double *vertices; /* three numbers each */
    int32_t *faces;   /* three vertices each */
    double *planes;   /* n and d for each face, with n · x + d ≤ 0 inside */
} mnp_polytope;

/* Of any bounded shape, in its frame. Real-time safe. */
mnp_cover mnp_shape_cover(const mnp_convex *shape);

/* `half` is of its bounding box. False without memory. */
bool mnp_fit_cover(const mnp_polytope *polytope, const double *half, mnp_cover *cover);

/* From a frame at `pose` into that pose's parent. */
void mnp_move_cover(const mnp_pose *pose, mnp_cover *cover);

#endif
