/* Distances between segments (Lumelsky, 1985). */
#include "geometry/capsule_distance.h"

#include "base/ranges.h"
#include "math/dense.h"
#include "math/pose.h"

/* Points nearer than this, in m, give no normal. */
#define COINCIDENT 1e-12

/* Axes count as parallel up to this square of the tangent of their angle. */
#define PARALLEL 1e-14

static inline void closest_on_axis(const mnp_capsule *capsule, const double *point,
                                   double *closest) {
    double axis[3];
    double offset[3];
    mnp_add3(capsule->end, -1, capsule->start, axis);
    mnp_add3(point, -1, capsule->start, offset);
    double square = mnp_dot3(axis, axis);
    double along = square > 0 ? mnp_clip(mnp_dot3(axis, offset) / square, 0, 1) : 0;
    mnp_add3(capsule->start, along, axis, closest);
}

/* Completes points that have been found. */
static inline void measure(const mnp_capsule *a, const mnp_capsule *b, mnp_closest_points *found) {
    double offset[3];
    mnp_add3(found->points[0], -1, found->points[1], offset);
    double length = sqrt(mnp_dot3(offset, offset));
    if (length > COINCIDENT)
        mnp_set3(found->normal, offset[0] / length, offset[1] / length, offset[2] / length);
    else
        mnp_set3(found->normal, 0, 0, 1);
    found->distance = length - a->radius - b->radius;
}

/* With the axes u and w, and d from a's start to b's, a's line is closest to b's at
 *
 *     start + u (w·w u·d − u·w w·d) / (u·u w·w − (u·w)²)
 *
 * From that point, clipped to the axis, two projections reach the closest pair. */
void mnp_capsule_distance(const mnp_capsule *a, const mnp_capsule *b, mnp_closest_points *found) {
    double u[3];
    double w[3];
    double d[3];
    mnp_add3(a->end, -1, a->start, u);
    mnp_add3(b->end, -1, b->start, w);
    mnp_add3(b->start, -1, a->start, d);
    double uw = mnp_dot3(u, w);
    double ww = mnp_dot3(w, w);
    double determinant = mnp_dot3(u, u) * ww - uw * uw;
    double along = 0;
    if (determinant > PARALLEL * uw * uw)
        along = mnp_clip((ww * mnp_dot3(u, d) - uw * mnp_dot3(w, d)) / determinant, 0, 1);
    double *on_a = found->points[0];
    double *on_b = found->points[1];
    mnp_add3(a->start, along, u, on_a);
    closest_on_axis(b, on_a, on_b);
    closest_on_axis(a, on_b, on_a);
    measure(a, b, found);
}

int mnp_capsule_end_points(const mnp_capsule *a, const mnp_capsule *b, mnp_closest_points *found) {
    if (mnp_is_sphere(a) || mnp_is_sphere(b))
        return 0;
    for (int i = 0; i < 4; i++) {
        int side = i / 2;
        const mnp_capsule *own = side ? b : a;
        mnp_closest_points *next = &found[i];
        mnp_copy(i % 2 ? own->end : own->start, 3, next->points[side]);
        closest_on_axis(side ? a : b, next->points[side], next->points[1 - side]);
        measure(a, b, next);
    }
    return 4;
}
