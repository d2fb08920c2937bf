/* Sums, principal axes and integrals of mass. */
#include "geometry/mass_properties.h"

#include "base/memory.h"
#include "kernel/sparse.h"
#include "math/dense.h"
#include "math/svd.h"

#include <math.h>

/* Of the cube of its size: a hull with less volume is flat. */
#define MIN_VOLUME_FRACTION 1e-9

/* S += weight x yᵀ */
static void add_outer(double *S, double weight, const double *x, const double *y) {
    for (ptrdiff_t i = 0; i < 3; i++)
        mnp_add3(S + 3 * i, weight * x[i], y, S + 3 * i);
}

/* sum += weight R S Rᵀ */
static void add_rotated(double *sum, double weight, const double *R, const double *S) {
    for (ptrdiff_t i = 0; i < 3; i++) {
        double row[3];
        mnp_rotate(R, S + 3 * i, row);
        add_outer(sum, weight, (const double[]){R[i], R[3 + i], R[6 + i]}, row);
    }
}

static double trace_of(const double *S) {
    return S[0] + S[4] + S[8];
}

mnp_mass mnp_mass_along(const mnp_pose *pose, double mass, const double *diagonal) {
    const double S[9] = {[0] = diagonal[0], [4] = diagonal[1], [8] = diagonal[2]};
    mnp_mass result = {.mass = mass};
    memcpy(result.center, pose->position, sizeof result.center);
    add_rotated(result.moments, 1, pose->rotation, S);
    return result;
}

/* S = trace(I) / 2 − I */
mnp_mass mnp_mass_from_inertia(double mass, const double *inertia) {
    const double *I = inertia, half = (I[0] + I[1] + I[2]) / 2;
    return (mnp_mass){.mass = mass,
                      .moments = {half - I[0], -I[3], -I[4], -I[3], half - I[1], -I[5], -I[4],
                                  -I[5], half - I[2]}};
}

void mnp_mass_inertia(const mnp_mass *mass, double *inertia) {
    const double *S = mass->moments;
    for (int i = 0; i < 9; i++)
        inertia[i] = (i % 4 == 0 ? trace_of(S) : 0) - (S[i] + S[i % 3 * 3 + i / 3]) / 2;
}

/* S = S₁ + S₂ + m₁ m₂ / (m₁ + m₂) d dᵀ, where d joins the two centres. */
void mnp_mass_add(mnp_mass *sum, double scale, const mnp_mass *term, const mnp_pose *pose) {
    const double added = scale * term->mass, total = sum->mass + added;
    const double fraction = total != 0 ? added / total : 1;
    double d[3];
    mnp_transform(pose, term->center, d);
    mnp_add3(d, -1, sum->center, d);
    add_rotated(sum->moments, scale, pose->rotation, term->moments);
    add_outer(sum->moments, sum->mass * fraction, d, d);
    mnp_add3(sum->center, fraction, d, sum->center);
    sum->mass = total;
}

/* A shift makes S positive definite, so that its singular vectors are its eigenvectors. */
mnp_pose mnp_principal_axes(const mnp_mass *mass, double *diagonal) {
    _Alignas(MNP_ALIGNMENT) double shifted[3][MNP_GROUP] = {{0}}, axes[3][MNP_GROUP] = {{0}};
    double shift = 0, values[3];
    for (int i = 0; i < 9; i++)
        shift += 2 * fabs(mass->moments[i]);
    for (int i = 0; i < 9; i++)
        shifted[i / 3][i % 3] = (i % 4 == 0) + (shift > 0 ? mass->moments[i] / shift : 0);
    mnp_matrix A = {shifted[0], 3, 3, MNP_GROUP}, Ut = {axes[0], 3, 3, MNP_GROUP};
    mnp_svd(&A, &Ut, values);
    mnp_cross(axes[2], axes[1], axes[0]);
    mnp_pose pose;
    memcpy(pose.position, mass->center, sizeof pose.position);
    for (ptrdiff_t i = 0; i < 3; i++) {
        diagonal[i] = (values[2 - i] - 1) * shift;
        mnp_set3(pose.rotation + 3 * i, axes[2][i], axes[1][i], axes[0][i]);
    }
    return pose;
}

/* Adds a triangle (9) itself, or the tetrahedron that it forms with `apex`, to a mass and its first
 * and second moments about that apex. A simplex of n corners x with the sum s has
 *
 *     ∫ x dm = m s / n        ∫ x xᵀ dm = m (Σ x xᵀ + s sᵀ) / (n (n + 1))
 */
static void add_simplex(mnp_mass *sum, double *first, const double *triangle, mnp_mesh_rule rule,
                        const double *apex) {
    const double n = rule == MNP_AREAS ? 3 : 4;
    double x[4][3] = {{0}}, normal[3], edge[3];
    for (ptrdiff_t k = 0; k < 3; k++) {
        mnp_add3(triangle + 3 * k, -1, apex, x[k]);
        mnp_add3(x[3], 1, x[k], x[3]);
    }
    mnp_add3(x[1], -1, x[0], normal);
    mnp_add3(x[2], -1, x[0], edge);
    mnp_cross(normal, edge, normal);
    const double volume = mnp_dot3(normal, x[0]) / 6;
    const double m = rule == MNP_AREAS              ? mnp_length3(normal) / 2
                     : rule == MNP_ABSOLUTE_VOLUMES ? fabs(volume)
                                                    : volume;
    sum->mass += m;
    mnp_add3(first, m / n, x[3], first);
    for (int k = 0; k < 4; k++)
        add_outer(sum->moments, m / (n * (n + 1)), x[k], x[k]);
}

/* With the moments about `apex`. */
static mnp_mass integrate(const double *triangles, int32_t count, mnp_mesh_rule rule,
                          const double *apex) {
    mnp_mass sum = {0};
    double first[3] = {0};
    for (ptrdiff_t i = 0; i < count; i++)
        add_simplex(&sum, first, triangles + 9 * i, rule, apex);
    mnp_add3(apex, sum.mass != 0 ? 1 / sum.mass : 0, first, sum.center);
    return sum;
}

/* Absolute volumes depend on the apex. These three are MuJoCo's: any point for the surface's
 * centroid, that for the centre, and the centre for the mass and its moments. */
mnp_mass mnp_mesh_mass(const double *triangles, int32_t count, mnp_mesh_rule rule) {
    if (count == 0)
        return (mnp_mass){0};
    const mnp_mass surface = integrate(triangles, count, MNP_AREAS, triangles);
    const mnp_mass rough = integrate(triangles, count, rule, surface.center);
    mnp_mass mass = integrate(triangles, count, rule, rough.center);
    memcpy(mass.center, rough.center, sizeof mass.center);
    return mass;
}

/* A cylinder of half length a, and two half balls whose centroids are 3 r / 8 beyond its ends. */
static void capsule_covariance(double r, double a, double *C) {
    const double ball = r > 0 ? 2 * r / (2 * r + 3 * a) : 0;
    C[0] = C[4] = r * r * (ball / 5 + (1 - ball) / 4);
    C[8] = ball * (r * r / 5 + 3 * a * r / 4 + a * a) + (1 - ball) * a * a / 3;
}

static void hull_covariance(const mnp_hull *hull, double *centroid, double *C) {
    mnp_mass sum = {0};
    double apex[3], first[3] = {0};
    mnp_hull_vertex(hull, 0, apex);
    for (int32_t face = 0; face < hull->face_count; face++) {
        double triangle[9];
        for (ptrdiff_t k = 0; k < 3; k++)
            mnp_hull_vertex(hull, hull->faces[face][k], triangle + 3 * k);
        add_simplex(&sum, first, triangle, MNP_ABSOLUTE_VOLUMES, apex);
    }
    if (!(sum.mass > MIN_VOLUME_FRACTION * pow(mnp_length3(hull->half), 3)))
        return;
    mnp_scale(1 / sum.mass, 3, first);
    mnp_add_scaled(1 / sum.mass, sum.moments, 9, C);
    add_outer(C, -1, first, first);
    mnp_add3(apex, 1, first, centroid);
}

void mnp_mass_properties(const mnp_convex *shape, double *centroid, double *inertia) {
    mnp_mass unit = {.mass = 1};
    double *C = unit.moments;
    mnp_zero(centroid, 3);
    if (shape->core == MNP_HULL)
        hull_covariance(shape->hull, centroid, C);
    else if (mnp_is_capsule(shape))
        capsule_covariance(shape->radius, shape->half[2], C);
    else
        for (int k = 0; k < 3; k++)
            C[4 * k] =
                shape->half[k] * shape->half[k] / (shape->core == MNP_CYLINDER && k < 2 ? 4 : 3);
    mnp_mass_inertia(&unit, inertia);
}
