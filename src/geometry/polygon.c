/* Gift wrapping (Jarvis, 1973), and the signed distance from the edges. */
#include "geometry/polygon.h"

#include "base/ranges.h"
#include "math/givens.h"

/* The sine up to which three points count as lying on a line. */
static const double straight = 1e-9;

/* (b − a) × (c − a), and the same with a dot. */
static double turn(const double *a, const double *b, const double *c) {
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

static double along(const double *a, const double *b, const double *c) {
    return (b[0] - a[0]) * (c[0] - a[0]) + (b[1] - a[1]) * (c[1] - a[1]);
}

/* Whether c lies to the right of the line from a through b, or further along it. */
static bool wraps_wider(const double *a, const double *b, const double *c) {
    const double left = turn(a, b, c), to_b = along(a, b, b), to_c = along(a, c, c);
    return fabs(left) > straight * sqrt(to_b * to_c) ? left < 0 : to_c > to_b;
}

/* The point that is furthest from any other is a corner. */
int32_t mnp_wrap_polygon(double (*points)[2], int32_t count) {
    int32_t corners = 0, next = 0;
    for (int32_t i = 1; i < count; i++)
        if (along(points[0], points[i], points[i]) > along(points[0], points[next], points[next]))
            next = i;
    while (corners < count && (corners == 0 || next > 0)) {
        mnp_swap(points[corners], points[next], 2);
        next = 0;
        for (int32_t i = ++corners; i < count; i++)
            if (wraps_wider(points[corners - 1], points[next], points[i]))
                next = i;
    }
    return corners;
}

double mnp_polygon_margin(const double *corners, int32_t count, const double *x) {
    double distance = INFINITY;
    bool inside = count > 2;
    for (ptrdiff_t i = 0; i < count; i++) {
        const double *a = corners + 2 * i, *b = corners + 2 * ((i + 1) % count);
        const double square = along(a, b, b);
        const double s = square > 0 ? mnp_clip(along(a, b, x) / square, 0, 1) : 0;
        distance =
            fmin(distance, hypot(a[0] + s * (b[0] - a[0]) - x[0], a[1] + s * (b[1] - a[1]) - x[1]));
        inside = inside && turn(a, b, x) >= 0;
    }
    return inside ? distance : -distance;
}
