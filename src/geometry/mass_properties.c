/* Each shape gives its covariance C, the mean of x xᵀ about the centroid. Then I = trace(C) − C. */
#include "geometry/mass_properties.h"

#include "math/dense.h"

#include <math.h>

/* Of the cube of its size: a hull with less volume is flat. */
#define MIN_VOLUME_FRACTION 1e-9

/* A cylinder of half length a, and two half balls whose centroids are 3 r / 8 beyond its ends. */
static void capsule_covariance(double r, double a, double *C) {
    const double ball = r > 0 ? 2 * r / (2 * r + 3 * a) : 0;
    C[0] = C[4] = r * r * (ball / 5 + (1 - ball) / 4);
    C[8] = ball * (r * r / 5 + 3 * a * r / 4 + a * a) + (1 - ball) * a * a / 3;
}

static void add_outer_product(double scale, const double *x, double *C) {
    for (int i = 0; i < 3; i++)
        mnp_add3(C + 3 * i, scale * x[i], x, C + 3 * i);
}

/* Tetrahedra from one vertex to each face. With s the sum of its corners x, one of volume V has
 * ∫ x = V s / 4 and ∫ x xᵀ = V (s sᵀ + Σ x xᵀ) / 20. */
static void hull_covariance(const mnp_hull *hull, double *centroid, double *C) {
    double apex[3], volume = 0, first[3] = {0}, second[9] = {0};
    mnp_hull_vertex(hull, 0, apex);
    for (int32_t face = 0; face < hull->face_count; face++) {
        double x[3][3], sum[3] = {0}, across[3];
        for (int k = 0; k < 3; k++) {
            mnp_hull_vertex(hull, hull->faces[face][k], x[k]);
            mnp_add3(x[k], -1, apex, x[k]);
            mnp_add3(sum, 1, x[k], sum);
        }
        mnp_cross(x[0], x[1], across);
        const double V = fabs(mnp_dot3(across, x[2])) / 6;
        volume += V;
        mnp_add3(first, V / 4, sum, first);
        add_outer_product(V / 20, sum, second);
        for (int k = 0; k < 3; k++)
            add_outer_product(V / 20, x[k], second);
    }
    if (!(volume > MIN_VOLUME_FRACTION * pow(mnp_length3(hull->half), 3)))
        return;
    mnp_scale(1 / volume, 3, first);
    mnp_add_scaled(1 / volume, second, 9, C);
    add_outer_product(-1, first, C);
    mnp_add3(apex, 1, first, centroid);
}

void mnp_mass_properties(const mnp_convex *shape, double *centroid, double *inertia) {
    double C[9] = {0};
    mnp_zero(centroid, 3);
    if (shape->core == MNP_HULL)
        hull_covariance(shape->hull, centroid, C);
    else if (mnp_is_capsule(shape))
        capsule_covariance(shape->radius, shape->half[2], C);
    else
        for (int k = 0; k < 3; k++)
            C[4 * k] =
                shape->half[k] * shape->half[k] / (shape->core == MNP_CYLINDER && k < 2 ? 4 : 3);
    for (int i = 0; i < 9; i++)
        inertia[i] = (i % 4 == 0 ? C[0] + C[4] + C[8] : 0) - C[i];
}
