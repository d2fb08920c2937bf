/* Distances between segments (Lumelsky, 1985). */
#include "geometry/capsule_distance.h"

#include "base/ranges.h"
#include "math/dense.h"
#include "math/pose.h"

/* Points nearer than this, in m, give no normal. */
#define COINCIDENT 1e-12

/* Axes count as parallel up to this square of the tangent of their angle. */
#define PARALLEL 1e-14

static void closest_on_axis(const mnp_capsule *capsule, const double *point, double *closest) {
    double axis[3];
    double offset[3];
    mnp_add3(capsule->end, -1, capsule->start, axis);
    mnp_add3(point, -1, capsule->start, offset);
    double square = mnp_dot3(axis, axis);
    double along = square > 0 ? mnp_clip(mnp_dot3(axis, offset) / square, 0, 1) : 0;
    mnp_add3(capsule->start, along, axis, closest);
}

static mnp_closest_points between(const mnp_capsule *a, const mnp_capsule *b, const double *on_a,
                                  const double *on_b) {
    mnp_closest_points found = {.normal = {0, 0, 1}};
    double offset[3];
    mnp_copy(on_a, 3, found.points[0]);
    mnp_copy(on_b, 3, found.points[1]);
    mnp_add3(on_a, -1, on_b, offset);
    double length = sqrt(mnp_dot3(offset, offset));
    if (length > COINCIDENT)
        mnp_set3(found.normal, offset[0] / length, offset[1] / length, offset[2] / length);
    found.distance = length - a->radius - b->radius;
    return found;
}

/* With the axes u and w, and d from a's start to b's, a's line is closest to b's at
 *
 *     start + u (w·w u·d − u·w w·d) / (u·u w·w − (u·w)²)
 *
 * From that point, clipped to the axis, two projections reach the closest pair. */
mnp_closest_points mnp_capsule_distance(const mnp_capsule *a, const mnp_capsule *b) {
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
    double on_a[3];
    double on_b[3];
    mnp_add3(a->start, along, u, on_a);
    closest_on_axis(b, on_a, on_b);
    closest_on_axis(a, on_b, on_a);
    return between(a, b, on_a, on_b);
}

int mnp_capsule_points(const mnp_capsule *a, const mnp_capsule *b, mnp_closest_points *found) {
    found[0] = mnp_capsule_distance(a, b);
    if (mnp_is_sphere(a) || mnp_is_sphere(b))
        return 1;
    for (int end = 0; end < 2; end++) {
        const double *of_a = end ? a->end : a->start;
        const double *of_b = end ? b->end : b->start;
        double closest[3];
        closest_on_axis(b, of_a, closest);
        found[1 + end] = between(a, b, of_a, closest);
        closest_on_axis(a, of_b, closest);
        found[3 + end] = between(a, b, closest, of_b);
    }
    return MNP_MAX_CAPSULE_POINTS;
}
