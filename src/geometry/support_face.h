/* The face, line or point with which a convex core meets something in a direction. */
#ifndef MNP_GEOMETRY_SUPPORT_FACE_H
#define MNP_GEOMETRY_SUPPORT_FACE_H

#include "geometry/shape.h"

enum { MNP_MAX_FACE_CORNERS = 8 };

typedef struct {
    int count;                               /* 1 for a point, 2 for a line */
    double corners[MNP_MAX_FACE_CORNERS][3]; /* in turn, and all on the core */
    double normal[3];                        /* outward; zero for a point or a line */
    double curvature_radius;                 /* of the surface, across a line */
} mnp_support_face;

/* For a bounded shape at `pose`, and a unit `direction`; that and the result are in the pose's
 * parent. A face with more corners, such as a cylinder's cap, gives a polygon inside it. Real-time
 * safe; linear in the size of a hull. */
mnp_support_face mnp_find_support_face(const mnp_convex *shape, const mnp_pose *pose,
                                       const double *direction);

/* Cuts a polygon down to its edge that lies farthest along `direction`. */
void mnp_keep_leading_edge(mnp_support_face *face, const double *direction);

/* Two unit vectors that complete a unit `normal` to right-handed axes. */
void mnp_tangents(const double *normal, double *first, double *second);

#endif
