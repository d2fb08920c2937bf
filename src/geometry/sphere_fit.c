/* Fitting the balls of a cover. */
#include "geometry/sphere_fit.h"

#include "base/ranges.h"

#include <stdlib.h>

/* The thickness of a slab, over the shape's half width. A round slab then fills 93 % of its ball's
 * radius. */
#define SLAB_THICKNESS 0.8

#define NO_INNER_BALL (-1e30)

enum { CENTERING_STEPS = 100 };

typedef struct {
    int axis;
    int32_t count;
    double thickness;
} slabs;

static slabs choose_slabs(const double *half, double radius) {
    int axis = half[2] >= half[0] && half[2] >= half[1] ? 2 : half[1] > half[0];
    double width = radius + mnp_greater(half[(axis + 1) % 3], half[(axis + 2) % 3]);
    double wanted = 2 * half[axis] / mnp_greater(SLAB_THICKNESS * width, MNP_SMALLEST);
    int32_t count = (int32_t)mnp_clip(ceil(wanted), 1, MNP_MAX_COVER);
    return (slabs){axis, count, 2 * half[axis] / count};
}

/* Round the part of a box or cylinder that lies within `reach` of `place` on an axis. */
static mnp_ball primitive_ball(const mnp_convex *shape, int axis, double place, double reach) {
    mnp_ball ball = {.inner = INFINITY};
    double corner[3];
    ball.center[axis] = place;
    for (int i = 0; i < 3; i++) {
        corner[i] = i == axis ? reach : shape->half[i];
        ball.inner = mnp_lesser(ball.inner, shape->half[i] - fabs(ball.center[i]));
    }
    if (shape->core == MNP_CYLINDER && (axis == 2 || place == 0))
        mnp_set3(corner, shape->half[0], 0, corner[2]);
    ball.outer = mnp_length3(corner) + shape->radius;
    ball.inner += shape->radius;
    return ball;
}

mnp_cover mnp_shape_cover(const mnp_convex *shape) {
    if (shape->core == MNP_HULL)
        return shape->hull->cover;
    const slabs cut = choose_slabs(shape->half, shape->radius);
    const double half = shape->half[cut.axis];
    mnp_cover cover = {.bound = primitive_ball(shape, cut.axis, 0, half),
                       .count = cut.count > 1 ? cut.count : 0};
    for (int32_t i = 0; i < cover.count; i++)
        cover.balls[i] =
            primitive_ball(shape, cut.axis, (i + 0.5) * cut.thickness - half, cut.thickness / 2);
    return cover;
}

static const double *farthest(const double *points, ptrdiff_t count, const double *center,
                              double *distance) {
    const double *found = points;
    double largest = 0;
    for (const double *point = points; point < points + 3 * count; point += 3) {
        double offset[3];
        mnp_add3(point, -1, center, offset);
        found = mnp_dot3(offset, offset) > largest ? point : found;
        largest = mnp_greater(largest, mnp_dot3(offset, offset));
    }
    *distance = sqrt(largest);
    return found;
}

/* The centre takes ever smaller steps toward the farthest point (Bădoiu and Clarkson, 2003). */
static mnp_ball enclose(const mnp_polytope *polytope, const double *points, ptrdiff_t count) {
    mnp_ball ball = {.outer = INFINITY, .inner = INFINITY};
    double center[3] = {0};
    for (int step = 1; step <= CENTERING_STEPS; step++) {
        double radius = 0, toward[3];
        mnp_add3(farthest(points, count, center, &radius), -1, center, toward);
        if (radius < ball.outer) {
            ball.outer = radius;
            memcpy(ball.center, center, sizeof center);
        }
        mnp_add3(center, 1.0 / step, toward, center);
    }
    for (ptrdiff_t i = 0; i < polytope->face_count; i++) {
        const double *plane = polytope->planes + 4 * i;
        ball.inner = mnp_lesser(ball.inner, -mnp_dot3(plane, ball.center) - plane[3]);
    }
    ball.inner = ball.inner > 0 && polytope->face_count > 0 ? ball.inner : NO_INNER_BALL;
    return ball;
}

/* The vertices within a slab, and the points where edges enter it. Returns their number. */
static ptrdiff_t find_corners(const mnp_polytope *polytope, int axis, const double *sides,
                              double *corners) {
    ptrdiff_t count = 0;
    for (ptrdiff_t i = 0; i < polytope->vertex_count; i++)
        if (mnp_is_within(polytope->vertices[3 * i + axis], sides[0], sides[1]))
            memcpy(corners + 3 * count++, polytope->vertices + 3 * i, 3 * sizeof *corners);
    for (ptrdiff_t i = 0; i < 3 * (ptrdiff_t)polytope->face_count; i++) {
        const double *a = polytope->vertices + 3 * (ptrdiff_t)polytope->faces[i];
        const double *b =
            polytope->vertices + 3 * (ptrdiff_t)polytope->faces[i / 3 * 3 + (i + 1) % 3];
        double edge[3];
        mnp_add3(b, -1, a, edge);
        for (int side = 0; side < 2; side++)
            if ((a[axis] < sides[side]) != (b[axis] < sides[side]))
                mnp_add3(a, (sides[side] - a[axis]) / edge[axis], edge, corners + 3 * count++);
    }
    return count;
}

bool mnp_fit_cover(const mnp_polytope *polytope, const double *half, mnp_cover *cover) {
    const slabs cut = choose_slabs(half, 0);
    const size_t room = (size_t)polytope->vertex_count + 4 * (size_t)polytope->face_count;
    double *corners = malloc(3 * room * sizeof *corners);
    if (!corners)
        return false;
    cover->bound = enclose(polytope, polytope->vertices, polytope->vertex_count);
    cover->count = cut.count > 1 && polytope->face_count > 0 ? cut.count : 0;
    for (int32_t i = 0; i < cover->count; i++) {
        const double sides[] = {i > 0 ? i * cut.thickness - half[cut.axis] : -INFINITY,
                                i + 1 < cut.count ? (i + 1) * cut.thickness - half[cut.axis]
                                                  : INFINITY};
        cover->balls[i] =
            enclose(polytope, corners, find_corners(polytope, cut.axis, sides, corners));
    }
    free(corners);
    return true;
}

void mnp_move_cover(const mnp_pose *pose, mnp_cover *cover) {
    mnp_transform(pose, cover->bound.center, cover->bound.center);
    for (int32_t i = 0; i < cover->count; i++)
        mnp_transform(pose, cover->balls[i].center, cover->balls[i].center);
}
