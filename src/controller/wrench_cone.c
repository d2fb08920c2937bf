/* A point has a pyramid of eight faces. A rectangle with the half sides X and Y has the wrenches of
 * square pyramids at its corners (Caron, Pham and Nakamura, 2015). With m = μ / √2:
 *
 *     |fx|, |fy| ≤ m fz        |nx| ≤ Y fz        |ny| ≤ X fz
 *     ±nz ≤ m (X + Y) fz − |Y fx ± m nx| − |X fy ± m ny| */
#include "controller/wrench_cone.h"

#include "base/ranges.h"
#include "controller/tuning.h"
#include "math/dense.h"
#include "math/pose.h"

enum { PYRAMID_FACES = 8 };

/* Keeps the components that the contact has. */
static void add_face(mnp_wrench_cone *cone, const double *face) {
    for (int32_t i = 0; i < cone->size; i++)
        cone->faces[cone->face_count][i] = face[cone->axes[i]];
    cone->face_count++;
}

/* Its edges lie along the axes, where it thus has all of the friction. */
static void add_pyramid(mnp_wrench_cone *cone, double friction) {
    const double half = MNP_PI / PYRAMID_FACES;
    for (int i = 0; i < PYRAMID_FACES; i++)
        add_face(cone, (const double[6]){cos((2 * i + 1) * half), sin((2 * i + 1) * half),
                                         -friction * cos(half)});
}

static void add_rectangle(mnp_wrench_cone *cone, double m, double X, double Y) {
    for (int s = -1; s <= 1; s += 2) {
        add_face(cone, (const double[6]){0, 0, -Y, s});
        add_face(cone, (const double[6]){0, 0, -X, 0, s});
        if (m == 0)
            continue;
        add_face(cone, (const double[6]){s, 0, -m});
        add_face(cone, (const double[6]){0, s, -m});
        for (int a = -1; a <= 1; a += 2)
            for (int b = -1; b <= 1; b += 2)
                add_face(cone,
                         (const double[6]){a * Y, b * X, -m * (X + Y), a * s * m, b * s * m, s});
    }
}

mnp_wrench_cone mnp_wrench_cone_make(double friction, const double *half_size) {
    const double inside = 1 - MNP_CONE_MARGIN, X = half_size[0], Y = half_size[1];
    const double scales[] = {friction, friction, 1, Y, X, friction * (X + Y) / 2};
    mnp_wrench_cone cone = {.friction = friction, .half_size = {X, Y}};
    for (int32_t axis = 0; axis < 6; axis++) {
        if (scales[axis] == 0)
            continue;
        cone.normal = axis == 2 ? cone.size : cone.normal;
        cone.scales[cone.size] = scales[axis];
        cone.axes[cone.size++] = axis;
    }
    if (mnp_is_rectangle(&cone))
        add_rectangle(&cone, inside * friction / sqrt(2), MNP_SOLE_FRACTION * X,
                      MNP_SOLE_FRACTION * Y);
    else if (friction > 0)
        add_pyramid(&cone, inside * friction);
    return cone;
}

double mnp_wrench_cone_excess(const mnp_wrench_cone *cone, const double *f) {
    double excess = -f[cone->normal];
    for (int32_t i = 0; i < cone->face_count; i++)
        excess = mnp_greater(excess, mnp_dot(cone->faces[i], f, cone->size));
    return excess;
}

/* The other components shrink together, toward the cone's axis. */
void mnp_wrench_cone_clip(const mnp_wrench_cone *cone, double max_force, double *f) {
    const double normal = mnp_clip(f[cone->normal], 0, max_force);
    double fraction = 1;
    f[cone->normal] = 0;
    for (int32_t i = 0; i < cone->face_count; i++) {
        const double used = mnp_dot(cone->faces[i], f, cone->size);
        const double room = -cone->faces[i][cone->normal] * normal;
        if (fraction * used > room)
            fraction = room / used;
    }
    mnp_scale(fraction, cone->size, f);
    f[cone->normal] = normal;
}
