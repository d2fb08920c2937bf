/* Scalar algebra of 3-vectors, poses, six-vectors and inertias. Outputs may alias inputs. */
#ifndef MNP_KERNEL_SPATIAL_H
#define MNP_KERNEL_SPATIAL_H

#include <stddef.h>
#include <string.h>

typedef struct {
    double rotation[9]; /* row-major */
    double position[3];
} mnp_pose;

/* About a frame's origin, so that inertias in one frame add. */
typedef struct {
    double mass;
    double moment[3];     /* mass times the centre of mass */
    double rotational[6]; /* xx, xy, xz, yy, yz, zz */
} mnp_inertia;

#define MNP_IDENTITY_POSE ((mnp_pose){{1, 0, 0, 0, 1, 0, 0, 0, 1}, {0, 0, 0}})

static inline void mnp_set3(double *out, double x, double y, double z) {
    out[0] = x;
    out[1] = y;
    out[2] = z;
}

static inline double mnp_dot3(const double *a, const double *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static inline double mnp_length3(const double *a) {
    return __builtin_sqrt(mnp_dot3(a, a));
}

static inline double mnp_dot6(const double *a, const double *b) {
    return mnp_dot3(a, b) + mnp_dot3(a + 3, b + 3);
}

/* out = a + scale b */
static inline void mnp_add3(const double *a, double scale, const double *b, double *out) {
    mnp_set3(out, a[0] + scale * b[0], a[1] + scale * b[1], a[2] + scale * b[2]);
}

static inline double mnp_distance3(const double *a, const double *b) {
    double offset[3];
    mnp_add3(a, -1, b, offset);
    return mnp_length3(offset);
}

static inline void mnp_cross(const double *a, const double *b, double *out) {
    mnp_set3(out, a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]);
}

/* out += a × b */
static inline void mnp_add_cross(const double *a, const double *b, double *out) {
    double product[3];
    mnp_cross(a, b, product);
    mnp_add3(out, 1, product, out);
}

/* out = R x */
static inline void mnp_rotate(const double *R, const double *x, double *out) {
    mnp_set3(out, mnp_dot3(R, x), mnp_dot3(R + 3, x), mnp_dot3(R + 6, x));
}

/* out = Rᵀ x */
static inline void mnp_unrotate(const double *R, const double *x, double *out) {
    mnp_set3(out, R[0] * x[0] + R[3] * x[1] + R[6] * x[2], R[1] * x[0] + R[4] * x[1] + R[7] * x[2],
             R[2] * x[0] + R[5] * x[1] + R[8] * x[2]);
}

static inline void mnp_rotate6(const double *R, const double *x, double *out) {
    mnp_rotate(R, x, out);
    mnp_rotate(R, x + 3, out + 3);
}

static inline void mnp_unrotate6(const double *R, const double *x, double *out) {
    mnp_unrotate(R, x, out);
    mnp_unrotate(R, x + 3, out + 3);
}

/* out = R x + p */
static inline void mnp_transform(const mnp_pose *pose, const double *x, double *out) {
    mnp_rotate(pose->rotation, x, out);
    mnp_add3(out, 1, pose->position, out);
}

static inline mnp_pose mnp_compose(const mnp_pose *a, const mnp_pose *b) {
    mnp_pose product;
    for (int i = 0; i < 9; i += 3)
        mnp_unrotate(b->rotation, a->rotation + i, product.rotation + i);
    mnp_transform(a, b->position, product.position);
    return product;
}

static inline mnp_pose mnp_pose_inverse(const mnp_pose *pose) {
    const double *R = pose->rotation;
    mnp_pose inverse = {{R[0], R[3], R[6], R[1], R[4], R[7], R[2], R[5], R[8]}, {0, 0, 0}};
    double back[3];
    mnp_unrotate(R, pose->position, back);
    mnp_add3(inverse.position, -1, back, inverse.position);
    return inverse;
}

static inline void mnp_pose_to_matrix(const mnp_pose *pose, double *matrix) {
    for (ptrdiff_t i = 0; i < 3; i++) {
        memcpy(matrix + 4 * i, pose->rotation + 3 * i, 3 * sizeof(double));
        matrix[4 * i + 3] = pose->position[i];
    }
    mnp_set3(matrix + 12, 0, 0, 0);
    matrix[15] = 1;
}

/* The rotation of a unit quaternion (x, y, z, w). */
void mnp_quaternion_to_rotation(const double *quaternion, double *R);
void mnp_rotation_to_quaternion(const double *R, double *quaternion);

/* From the centre of mass and the 3x3 inertia about it; NULL stands for zero in both. */
mnp_inertia mnp_inertia_make(double mass, const double *center, const double *about_center);

/* The inverse of that, as ten numbers: the mass, its centre, and the six of the inertia about it.
 */
void mnp_inertia_about_center(const mnp_inertia *inertia, double *central);

/* An inertia given in the frame at `pose`, expressed in that pose's parent. */
mnp_inertia mnp_inertia_move(const mnp_pose *pose, const mnp_inertia *inertia);

void mnp_inertia_add(mnp_inertia *sum, const mnp_inertia *term);

/* The momentum of a twist; both linear part first. */
void mnp_inertia_times(const mnp_inertia *inertia, const double *twist, double *momentum);

#endif
