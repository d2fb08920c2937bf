/* A hull keeps only its vertices. This joins them into triangles, by adding one at a time: the
 * faces that a vertex sees give way to a cone from it to their rim.
 *
 * With rounding, that fails on nearly coplanar points. So the faces are chosen for the points
 * rounded to a grid, on which the test is exact. */
#include "formats/hull_triangles.h"

#include "geometry/hull.h"

#include <stdlib.h>

enum {
    MAX_VERTICES = 16384, /* the time goes with their square */
    HALF_GRID = 1 << 19   /* so that a determinant fits in 64 bits */
};

typedef struct {
    int32_t corners[3];
} face;

typedef struct {
    int64_t (*grid)[3];
    face *faces, *seen; /* a closed surface has fewer than twice its vertices */
    int32_t count;
} surface;

/* Six times the volume between a face and a point; positive on the outer side. */
static int64_t volume_over(const surface *self, face plane, const int64_t *point) {
    const int64_t *a = self->grid[plane.corners[0]], *b = self->grid[plane.corners[1]],
                  *c = self->grid[plane.corners[2]];
    int64_t volume = 0;
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3, k = (i + 2) % 3;
        volume +=
            (point[i] - a[i]) * ((b[j] - a[j]) * (c[k] - a[k]) - (b[k] - a[k]) * (c[j] - a[j]));
    }
    return volume;
}

static bool has_edge(const face *faces, int32_t count, int32_t from, int32_t to) {
    for (int32_t i = 0; i < 3 * count; i++)
        if (faces[i / 3].corners[i % 3] == from && faces[i / 3].corners[(i + 1) % 3] == to)
            return true;
    return false;
}

static void add_vertex(surface *self, int32_t vertex) {
    int32_t seen = 0;
    for (int32_t i = self->count - 1; i >= 0; i--)
        if (volume_over(self, self->faces[i], self->grid[vertex]) > 0) {
            self->seen[seen++] = self->faces[i];
            self->faces[i] = self->faces[--self->count];
        }
    for (int32_t i = 0; i < 3 * seen; i++) {
        const int32_t *corners = self->seen[i / 3].corners, from = corners[i % 3],
                      to = corners[(i + 1) % 3];
        if (!has_edge(self->seen, seen, to, from))
            self->faces[self->count++] = (face){{from, to, vertex}};
    }
}

/* Whether its normal has some component. */
static bool has_area(const surface *self, face plane) {
    const int64_t *a = self->grid[plane.corners[0]];
    return volume_over(self, plane, (const int64_t[]){a[0] + 1, a[1], a[2]}) ||
           volume_over(self, plane, (const int64_t[]){a[0], a[1] + 1, a[2]}) ||
           volume_over(self, plane, (const int64_t[]){a[0], a[1], a[2] + 1});
}

/* Starts from both sides of a triangle and a vertex off its plane, if there are such. */
static void join(surface *self, int32_t count) {
    int32_t b = 1;
    while (b < count && memcmp(self->grid[0], self->grid[b], sizeof *self->grid) == 0)
        b++;
    int32_t c = b + 1;
    while (c < count && !has_area(self, (face){{0, b, c}}))
        c++;
    int32_t d = c + 1;
    while (d < count && volume_over(self, (face){{0, b, c}}, self->grid[d]) == 0)
        d++;
    if (d >= count)
        return;
    self->faces[self->count++] = (face){{0, b, c}};
    self->faces[self->count++] = (face){{0, c, b}};
    add_vertex(self, d);
    for (int32_t i = 1; i < count; i++)
        add_vertex(self, i);
}

/* In the hull's frame. */
static double coordinate_of(const mnp_hull *hull, ptrdiff_t vertex, ptrdiff_t axis) {
    return hull->vertices[(vertex / MNP_POINT_GROUP * 3 + axis) * MNP_POINT_GROUP +
                          vertex % MNP_POINT_GROUP];
}

static manip_status write_triangles(surface *self, const mnp_hull *hull, mnp_mesh *mesh,
                                    manip_error *error) {
    if (hull->count > MAX_VERTICES)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY,
                        "its hull has more than the limit of %d vertices", MAX_VERTICES);
    for (int k = 0; k < 3; k++) {
        /* The floor keeps a flat hull flat. */
        const double extent = fmax(hull->half[k], 1e-6 * mnp_length3(hull->half) + 1e-30);
        for (int32_t i = 0; i < hull->count; i++)
            self->grid[i][k] =
                llround(HALF_GRID * fmax(-1, fmin(coordinate_of(hull, i, k) / extent, 1)));
    }
    join(self, hull->count);
    mesh->count = 0;
    for (int32_t i = 0; i < 3 * self->count; i++) {
        double point[3];
        for (int k = 0; k < 3; k++)
            point[k] = coordinate_of(hull, self->faces[i / 3].corners[i % 3], k);
        mnp_transform(&hull->frame, point, point);
        MNP_TRY(mnp_mesh_add_point(mesh, point, error));
    }
    return MANIP_OK;
}

manip_status mnp_replace_by_hull(mnp_mesh *mesh, manip_error *error) {
    mnp_hull *hull = NULL;
    MNP_TRY(mnp_hull_create(mesh->points, mesh->count, &hull, error));
    surface self = {0};
    self.grid = calloc((size_t)hull->count, sizeof *self.grid);
    self.faces = calloc(2 * (size_t)hull->count, sizeof *self.faces);
    self.seen = calloc(2 * (size_t)hull->count, sizeof *self.seen);
    const manip_status status = self.grid && self.faces && self.seen
                                    ? write_triangles(&self, hull, mesh, error)
                                    : MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory");
    free(self.grid);
    free(self.faces);
    free(self.seen);
    free(hull);
    return status;
}
