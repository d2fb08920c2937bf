/* The expanding polytope (van den Bergen, 2001). A polytope inside A − B grows at its face nearest
 * to the origin, until that face is one of A − B. */
#include "geometry/penetration.h"

#include <math.h>
#include <stdint.h>

enum { MAX_VERTICES = 128, MAX_FACES = 2 * MAX_VERTICES };

/* m: the gap at which the depth is found, and the height at which a point lies in a plane. */
#define TOLERANCE 1e-9
#define COPLANAR 1e-12

typedef struct {
    double normal[3], height; /* outward, and over the origin */
    uint8_t corners[3];
} face;

typedef struct {
    const mnp_shape_couple *couple;
    mnp_vertex vertices[MAX_VERTICES];
    face faces[MAX_FACES];
    int vertex_count, face_count;
    double depth, outward[3]; /* the least extent of A − B so far, and its direction */
} polytope;

/* The vertex of A − B that lies farthest along a unit direction. */
static mnp_vertex probe(polytope *self, const double *direction) {
    const mnp_vertex vertex = mnp_lowest_vertex(
        self->couple, (const double[]){-direction[0], -direction[1], -direction[2]});
    if (mnp_dot3(vertex.w, direction) < self->depth) {
        self->depth = mnp_dot3(vertex.w, direction);
        memcpy(self->outward, direction, sizeof self->outward);
    }
    return vertex;
}

static void normalize(double *x) {
    const double length = mnp_length3(x);
    mnp_set3(x, x[0] / length, x[1] / length, x[2] / length);
}

/* A unit vector at right angles to the edges between the first vertices. */
static void find_across(const polytope *self, double *across) {
    double edge[3] = {1, 0, 0}, other[3] = {0};
    if (self->vertex_count > 1)
        mnp_add3(self->vertices[1].w, -1, self->vertices[0].w, edge);
    other[fabs(edge[0]) > fabs(edge[1])] = 1;
    if (self->vertex_count > 2)
        mnp_add3(self->vertices[2].w, -1, self->vertices[0].w, other);
    mnp_cross(edge, other, across);
    normalize(across);
}

/* Adds vertices until there are four. False if A − B is flat, and so has no depth. */
static bool span_space(polytope *self) {
    while (self->vertex_count < 4) {
        double across[3], reach[2];
        mnp_vertex ends[2];
        find_across(self, across);
        for (int side = 0; side < 2; side++) {
            ends[side] = probe(self, across);
            reach[side] = mnp_dot3(ends[side].w, across) - mnp_dot3(self->vertices[0].w, across);
            mnp_set3(across, -across[0], -across[1], -across[2]);
        }
        if (!(self->depth > TOLERANCE && fmax(reach[0], reach[1]) > TOLERANCE))
            return false;
        self->vertices[self->vertex_count++] = ends[reach[1] > reach[0]];
    }
    return true;
}

/* A face without area is never the nearest, and goes with the next vertex. */
static void add_face(polytope *self, int a, int b, int c) {
    face *made = &self->faces[self->face_count++];
    double u[3], w[3];
    mnp_add3(self->vertices[b].w, -1, self->vertices[a].w, u);
    mnp_add3(self->vertices[c].w, -1, self->vertices[a].w, w);
    *made = (face){.height = INFINITY, .corners = {(uint8_t)a, (uint8_t)b, (uint8_t)c}};
    mnp_cross(u, w, made->normal);
    if (!(mnp_length3(made->normal) > 1e-14 * mnp_length3(u) * mnp_length3(w)))
        return;
    normalize(made->normal);
    made->height = mnp_dot3(made->normal, self->vertices[a].w);
}

static void add_tetrahedron(polytope *self) {
    add_face(self, 0, 1, 2);
    const bool is_inverted =
        mnp_dot3(self->faces->normal, self->vertices[3].w) > self->faces->height;
    const int b = 1 + is_inverted, c = 2 - is_inverted;
    self->face_count = 0;
    add_face(self, 0, b, c);
    add_face(self, 0, 3, b);
    add_face(self, b, 3, c);
    add_face(self, c, 3, 0);
}

static bool is_seen(const face *f, const double *point) {
    return isinf(f->height) || mnp_dot3(f->normal, point) > f->height - COPLANAR;
}

typedef struct {
    uint8_t ends[3 * MAX_FACES][2];
    int count;
} edge_list;

static int find_edge(const edge_list *edges, int from, int to) {
    int i = 0;
    while (i < edges->count && (edges->ends[i][0] != from || edges->ends[i][1] != to))
        i++;
    return i;
}

static bool borders(const edge_list *edges, const face *f) {
    for (int k = 0; k < 3; k++)
        if (find_edge(edges, f->corners[(k + 1) % 3], f->corners[k]) < edges->count)
            return true;
    return false;
}

/* Two faces that go cancel the edge between them, which leaves the rim of the hole. */
static void remove_face(polytope *self, int index, edge_list *rim) {
    const face gone = self->faces[index];
    self->faces[index] = self->faces[--self->face_count];
    for (int k = 0; k < 3; k++) {
        const uint8_t edge[2] = {gone.corners[k], gone.corners[(k + 1) % 3]};
        const int twin = find_edge(rim, edge[1], edge[0]);
        if (twin < rim->count)
            memmove(rim->ends[twin], rim->ends[--rim->count], sizeof edge);
        else
            memcpy(rim->ends[rim->count++], edge, sizeof edge);
    }
}

/* The hole grows from the nearest face, so that rounding cannot open a second one. */
static bool add_vertex(polytope *self, int nearest, const mnp_vertex *vertex) {
    edge_list rim;
    rim.count = 0;
    remove_face(self, nearest, &rim);
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        for (int i = self->face_count - 1; i >= 0; i--)
            if (is_seen(self->faces + i, vertex->w) && borders(&rim, self->faces + i)) {
                remove_face(self, i, &rim);
                has_grown = true;
            }
    }
    if (rim.count < 3 || self->face_count + rim.count > MAX_FACES)
        return false;
    self->vertices[self->vertex_count++] = *vertex;
    for (int i = 0; i < rim.count; i++)
        add_face(self, rim.ends[i][0], rim.ends[i][1], self->vertex_count - 1);
    return true;
}

static void expand(polytope *self) {
    for (bool goes_on = true; goes_on;) {
        int nearest = 0;
        for (int i = 1; i < self->face_count; i++)
            nearest = self->faces[i].height < self->faces[nearest].height ? i : nearest;
        if (isinf(self->faces[nearest].height))
            return;
        const mnp_vertex vertex = probe(self, self->faces[nearest].normal);
        goes_on = self->depth - self->faces[nearest].height > TOLERANCE &&
                  self->vertex_count < MAX_VERTICES && add_vertex(self, nearest, &vertex);
    }
}

/* A face of A − B is several triangles, of which one holds the deepest point. */
static void find_deepest(const polytope *self, mnp_simplex *deepest) {
    double least = INFINITY;
    for (const face *f = self->faces; f < self->faces + self->face_count; f++) {
        mnp_simplex triangle = {.count = 3};
        double nearest[3];
        if (f->height > self->depth + TOLERANCE)
            continue;
        for (int k = 0; k < 3; k++)
            triangle.vertices[k] = self->vertices[f->corners[k]];
        mnp_simplex_reduce(&triangle, nearest);
        mnp_add3(nearest, -self->depth, self->outward, nearest);
        if (mnp_dot3(nearest, nearest) < least) {
            least = mnp_dot3(nearest, nearest);
            *deepest = triangle;
        }
    }
}

double mnp_penetration(const mnp_shape_couple *couple, mnp_simplex *simplex, double *normal) {
    polytope self;
    self.couple = couple;
    self.vertex_count = simplex->count;
    self.face_count = 0;
    self.depth = INFINITY;
    mnp_set3(self.outward, 0, 0, 1);
    memcpy(self.vertices, simplex->vertices, (size_t)simplex->count * sizeof *self.vertices);
    probe(&self, (const double[]){-normal[0], -normal[1], -normal[2]});
    if (span_space(&self)) {
        add_tetrahedron(&self);
        expand(&self);
        find_deepest(&self, simplex);
    }
    mnp_set3(normal, -self.outward[0], -self.outward[1], -self.outward[2]);
    return self.depth;
}
