/* The nearest point of a simplex, by signed volumes (Montanari, Petrinic and Barbieri, 2017). The
 * signs of the origin's barycentric coordinates tell which sides may hold that point. Of those the
 * nearest is taken, and of a flat simplex all are tried. */
#include "geometry/simplex.h"

#include <math.h>

/* The sine of an angle, or a volume over its edges' lengths, below which rounding decides signs. */
#define FLAT 1e-13

/* A point of a simplex; its weights are zero on the vertices that it does not need. */
typedef struct {
    double x[3], square, weights[4];
} candidate;

static inline void on_segment(const mnp_vertex *v, int i, int j, candidate *best) {
    double edge[3], x[3];
    mnp_add3(v[j].w, -1, v[i].w, edge);
    const double along = -mnp_dot3(v[i].w, edge), length = mnp_dot3(edge, edge);
    const double t = along <= 0 ? 0 : along >= length ? 1 : along / length;
    mnp_add3(v[i].w, t, edge, x);
    if (t > 0 && t < 1) /* without the rounding along the edge, which would turn a short x */
        mnp_add3(x, -mnp_dot3(x, edge) / length, edge, x);
    if (!(mnp_dot3(x, x) < best->square))
        return;
    *best = (candidate){{x[0], x[1], x[2]}, mnp_dot3(x, x), {0}};
    best->weights[i] = 1 - t;
    best->weights[j] = t;
}

static void on_triangle(const mnp_vertex *v, int i, int j, int k, candidate *best) {
    double u[3], w[3], n[3], across[3];
    mnp_add3(v[j].w, -1, v[i].w, u);
    mnp_add3(v[k].w, -1, v[i].w, w);
    mnp_cross(u, w, n);
    mnp_cross(n, v[i].w, across);
    const double area = mnp_dot3(n, n);
    const double at_j = -mnp_dot3(across, w), at_k = mnp_dot3(across, u), at_i = area - at_j - at_k;
    const bool is_flat = area <= FLAT * FLAT * mnp_dot3(u, u) * mnp_dot3(w, w);
    if (is_flat || at_i <= 0)
        on_segment(v, j, k, best);
    if (is_flat || at_j <= 0)
        on_segment(v, i, k, best);
    if (is_flat || at_k <= 0)
        on_segment(v, i, j, best);
    if (is_flat || at_i <= 0 || at_j <= 0 || at_k <= 0)
        return;
    const double inverse = 1 / area, height = mnp_dot3(n, v[i].w) * inverse;
    if (!(height * height * area < best->square))
        return;
    *best = (candidate){{height * n[0], height * n[1], height * n[2]}, height * height * area, {0}};
    best->weights[i] = at_i * inverse;
    best->weights[j] = at_j * inverse;
    best->weights[k] = at_k * inverse;
}

static void on_tetrahedron(const mnp_vertex *v, candidate *best) {
    double edges[3][3], weights[4] = {0, 0, 0, 1}, normals[3][3], lengths = 1;
    for (int i = 0; i < 3; i++) {
        mnp_add3(v[i].w, -1, v[3].w, edges[i]);
        lengths *= mnp_dot3(edges[i], edges[i]);
    }
    for (int i = 0; i < 3; i++)
        mnp_cross(edges[(i + 1) % 3], edges[(i + 2) % 3], normals[i]);
    const double volume = mnp_dot3(normals[0], edges[0]);
    const bool is_flat = volume * volume <= FLAT * FLAT * lengths;
    for (int i = 0; i < 3 && !is_flat; i++) {
        weights[i] = -mnp_dot3(normals[i], v[3].w) / volume;
        weights[3] -= weights[i];
    }
    bool is_inside = true;
    for (int i = 0; i < 4; i++)
        if (is_flat || weights[i] <= 0) {
            on_triangle(v, (i + 1) % 4, (i + 2) % 4, (i + 3) % 4, best);
            is_inside = false;
        }
    if (is_inside)
        *best = (candidate){{0}, 0, {weights[0], weights[1], weights[2], weights[3]}};
}

void mnp_simplex_reduce(mnp_simplex *simplex, double *nearest) {
    const mnp_vertex *v = simplex->vertices;
    candidate best = {{v->w[0], v->w[1], v->w[2]}, INFINITY, {1}};
    if (simplex->count == 2)
        on_segment(v, 0, 1, &best);
    else if (simplex->count == 3)
        on_triangle(v, 0, 1, 2, &best);
    else if (simplex->count == 4)
        on_tetrahedron(v, &best);
    int kept = 0;
    for (int i = 0; i < simplex->count; i++)
        if (best.weights[i] > 0) {
            simplex->vertices[kept] = v[i];
            simplex->weights[kept++] = best.weights[i];
        }
    simplex->count = kept;
    memcpy(nearest, best.x, sizeof best.x);
}
