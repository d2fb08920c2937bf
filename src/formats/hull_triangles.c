/* A hull keeps only its vertices. This joins them into triangles, by adding one at a time: the
 * faces that a vertex sees give way to a cone from it to their rim. */
#include "formats/hull_triangles.h"

#include "geometry/hull.h"

#include <stdlib.h>

/* The time goes with their square. */
enum { MAX_VERTICES = 16384 };

typedef struct {
    int32_t corners[3];
} face;

typedef struct {
    double (*points)[3];
    double tolerance; /* a length */
    face *faces, *seen;
    int32_t count, capacity;
} surface;

/* Positive on the outer side. */
static double height_over(const surface *self, const face *plane, int32_t point) {
    const double *a = self->points[plane->corners[0]];
    double normal[3], x[3];
    mnp_add3(self->points[plane->corners[1]], -1, a, normal);
    mnp_add3(self->points[plane->corners[2]], -1, a, x);
    mnp_cross(normal, x, normal);
    mnp_add3(self->points[point], -1, a, x);
    return mnp_dot3(normal, x) / fmax(mnp_length3(normal), self->tolerance * self->tolerance);
}

static bool has_edge(const face *faces, int32_t count, int32_t from, int32_t to) {
    for (int32_t i = 0; i < 3 * count; i++)
        if (faces[i / 3].corners[i % 3] == from && faces[i / 3].corners[(i + 1) % 3] == to)
            return true;
    return false;
}

/* False if rounding has made more faces than a hull can have. */
static bool add_vertex(surface *self, int32_t vertex) {
    int32_t seen = 0;
    for (int32_t i = self->count - 1; i >= 0; i--)
        if (height_over(self, &self->faces[i], vertex) > self->tolerance) {
            self->seen[seen++] = self->faces[i];
            self->faces[i] = self->faces[--self->count];
        }
    for (int32_t i = 0; i < 3 * seen; i++) {
        const int32_t *corners = self->seen[i / 3].corners, from = corners[i % 3],
                      to = corners[(i + 1) % 3];
        if (has_edge(self->seen, seen, to, from))
            continue;
        if (self->count == self->capacity)
            return false;
        self->faces[self->count++] = (face){{from, to, vertex}};
    }
    return true;
}

/* Starts from both sides of a triangle, as no three vertices of a hull lie on a line, and from
 * the vertex furthest off it. */
static bool join(surface *self, int32_t count) {
    self->faces[0] = (face){{0, 1, 2}};
    self->faces[1] = (face){{0, 2, 1}};
    int32_t furthest = 0;
    for (int32_t i = 3; i < count; i++)
        if (fabs(height_over(self, self->faces, i)) >
            fabs(height_over(self, self->faces, furthest)))
            furthest = i;
    if (fabs(height_over(self, self->faces, furthest)) <= self->tolerance)
        return true;
    self->count = 2;
    bool is_sound = add_vertex(self, furthest);
    for (int32_t i = 3; i < count && is_sound; i++)
        is_sound = add_vertex(self, i);
    return is_sound;
}

static manip_status write_triangles(surface *self, const mnp_hull *hull, mnp_mesh *mesh,
                                    manip_error *error) {
    if (hull->count > MAX_VERTICES)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY,
                        "its hull has more than the limit of %d vertices", MAX_VERTICES);
    for (ptrdiff_t i = 0; i < hull->count; i++)
        for (ptrdiff_t k = 0; k < 3; k++)
            self->points[i][k] = hull->vertices[(i / MNP_POINT_GROUP * 3 + k) * MNP_POINT_GROUP +
                                                i % MNP_POINT_GROUP];
    if (hull->count > 3 && !join(self, hull->count))
        return MNP_FAIL(error, MANIP_ERROR_DESCRIPTION, "its hull is too nearly flat");
    mesh->count = 0;
    for (int32_t i = 0; i < 3 * self->count; i++) {
        double point[3];
        mnp_transform(&hull->frame, self->points[self->faces[i / 3].corners[i % 3]], point);
        MNP_TRY(mnp_mesh_add_point(mesh, point, error));
    }
    return MANIP_OK;
}

manip_status mnp_replace_by_hull(mnp_mesh *mesh, manip_error *error) {
    mnp_hull *hull = NULL;
    MNP_TRY(mnp_hull_create(mesh->points, mesh->count, &hull, error));
    surface self = {.tolerance = 1e-10 * mnp_length3(hull->half), .capacity = 4 * hull->count};
    self.points = calloc((size_t)hull->count, sizeof *self.points);
    self.faces = calloc((size_t)self.capacity, sizeof *self.faces);
    self.seen = calloc((size_t)self.capacity, sizeof *self.seen);
    const manip_status status = self.points && self.faces && self.seen
                                    ? write_triangles(&self, hull, mesh, error)
                                    : MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory");
    free(self.points);
    free(self.faces);
    free(self.seen);
    free(hull);
    return status;
}
