/* Of the faces at the farthest vertex, the one whose normal is nearest to the direction. */
#include "geometry/support_face.h"

#include "math/dense.h"

#include <math.h>

/* Of a hull's size: vertices so near to a triangle's plane belong to its face. It covers the
 * rounding of mesh files. */
#define COPLANAR 1e-4

#define DIAGONAL 0.70710678118654752

static const double compass[MNP_MAX_FACE_CORNERS][2] = {
    {1, 0},  {DIAGONAL, DIAGONAL},   {0, 1},  {-DIAGONAL, DIAGONAL},
    {-1, 0}, {-DIAGONAL, -DIAGONAL}, {0, -1}, {DIAGONAL, -DIAGONAL}};

void mnp_tangents(const double *normal, double *first, double *second) {
    double axis[3] = {0};
    axis[fabs(normal[0]) > 0.61] = 1; /* no common face lies at this switch */
    mnp_cross(normal, axis, first);
    mnp_scale(1 / mnp_length3(first), 3, first);
    mnp_cross(normal, first, second);
}

static void add_corner(mnp_support_face *face, const double *corner) {
    for (int i = 0; i < face->count; i++)
        if (mnp_distance3(face->corners[i], corner) == 0)
            return;
    mnp_copy(corner, 3, face->corners[face->count++]);
}

/* Along z, through (x, y). */
static void add_line(mnp_support_face *face, double x, double y, double half_length) {
    add_corner(face, (const double[]){x, y, -half_length});
    add_corner(face, (const double[]){x, y, half_length});
}

static void box_face(const double *half, const double *direction, mnp_support_face *face) {
    int axis = fabs(direction[1]) > fabs(direction[0]);
    axis = fabs(direction[2]) > fabs(direction[axis]) ? 2 : axis;
    face->normal[axis] = copysign(1, direction[axis]);
    for (int i = 1; i < MNP_MAX_FACE_CORNERS; i += 2) {
        double corner[3];
        corner[axis] = copysign(half[axis], direction[axis]);
        for (int k = 0; k < 2; k++)
            corner[(axis + 1 + k) % 3] = copysign(half[(axis + 1 + k) % 3], compass[i][k]);
        add_corner(face, corner);
    }
}

static void cylinder_face(const double *half, const double *direction, mnp_support_face *face) {
    if (fabs(direction[2]) < DIAGONAL) {
        const double scale = half[0] / hypot(direction[0], direction[1]);
        add_line(face, scale * direction[0], scale * direction[1], half[2]);
        face->curvature_radius = half[0];
        return;
    }
    face->normal[2] = copysign(1, direction[2]);
    for (int i = 0; i < MNP_MAX_FACE_CORNERS; i++)
        add_corner(face, (const double[]){half[0] * compass[i][0], half[0] * compass[i][1],
                                          half[2] * face->normal[2]});
}

static int32_t farthest_vertex(const mnp_hull *hull, const double *direction) {
    int32_t farthest = 0;
    double reach = -INFINITY, x[3];
    for (int32_t i = 0; i < hull->count; i++) {
        mnp_hull_vertex(hull, i, x);
        if (mnp_dot3(x, direction) > reach) {
            reach = mnp_dot3(x, direction);
            farthest = i;
        }
    }
    return farthest;
}

static const double *best_normal(const mnp_hull *hull, int32_t vertex, const double *direction) {
    const double *best = NULL;
    for (int32_t i = 0; i < hull->face_count; i++) {
        const int32_t *corners = hull->faces[i];
        if ((corners[0] == vertex || corners[1] == vertex || corners[2] == vertex) &&
            (!best || mnp_dot3(hull->normals[i], direction) > mnp_dot3(best, direction)))
            best = hull->normals[i];
    }
    return best ? best : direction;
}

/* The outermost vertices of the plane, toward each point of a compass, come in turn. The compass is
 * turned off the hull's axes, along which edges would tie. */
static void hull_face(const mnp_hull *hull, const double *direction, mnp_support_face *face) {
    const int32_t vertex = farthest_vertex(hull, direction);
    double x[3], axes[2][3], reach[MNP_MAX_FACE_CORNERS],
        outermost[MNP_MAX_FACE_CORNERS][3] = {{0}};
    mnp_copy(best_normal(hull, vertex, direction), 3, face->normal);
    mnp_tangents(face->normal, axes[0], axes[1]);
    mnp_hull_vertex(hull, vertex, x);
    const double lowest = mnp_dot3(x, face->normal) - COPLANAR * mnp_length3(hull->half);
    for (int k = 0; k < MNP_MAX_FACE_CORNERS; k++)
        reach[k] = -INFINITY;
    for (int32_t i = 0; i < hull->count; i++) {
        mnp_hull_vertex(hull, i, x);
        if (mnp_dot3(x, face->normal) < lowest)
            continue;
        const double u = mnp_dot3(x, axes[0]), w = mnp_dot3(x, axes[1]);
        for (int k = 0; k < MNP_MAX_FACE_CORNERS; k++) {
            const double along = compass[k][0] * (u + w / 8) + compass[k][1] * (w - u / 8);
            if (along > reach[k]) {
                reach[k] = along;
                mnp_copy(x, 3, outermost[k]);
            }
        }
    }
    for (int k = 0; k < MNP_MAX_FACE_CORNERS; k++)
        add_corner(face, outermost[k]);
}

mnp_support_face mnp_find_support_face(const mnp_convex *shape, const mnp_pose *pose,
                                       const double *direction) {
    mnp_support_face face = {.curvature_radius = shape->radius};
    double own[3];
    mnp_unrotate(pose->rotation, direction, own);
    if (shape->core == MNP_HULL)
        hull_face(shape->hull, own, &face);
    else if (shape->core == MNP_CYLINDER)
        cylinder_face(shape->half, own, &face);
    else if (mnp_is_capsule(shape))
        add_line(&face, 0, 0, shape->half[2]);
    else
        box_face(shape->half, own, &face);
    if (face.count < 3)
        mnp_zero(face.normal, 3);
    mnp_rotate(pose->rotation, face.normal, face.normal);
    for (int i = 0; i < face.count; i++)
        mnp_transform(pose, face.corners[i], face.corners[i]);
    return face;
}

void mnp_keep_leading_edge(mnp_support_face *face, const double *direction) {
    if (face->count < 3)
        return;
    double ends[2][3] = {{0}}, reach = -INFINITY;
    for (int i = 0; i < face->count; i++) {
        const double *from = face->corners[i], *to = face->corners[(i + 1) % face->count];
        const double along = mnp_dot3(from, direction) + mnp_dot3(to, direction);
        if (along > reach) {
            reach = along;
            mnp_copy(from, 3, ends[0]);
            mnp_copy(to, 3, ends[1]);
        }
    }
    memcpy(face->corners, ends, sizeof ends);
    mnp_zero(face->normal, 3);
    face->count = 2;
}
