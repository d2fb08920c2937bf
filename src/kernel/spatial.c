/* Quaternion conversions and the algebra of spatial inertias. */
#include "kernel/spatial.h"

#include <math.h>

/* Where entry (i, j) lies among the six of a symmetric matrix. */
static const int packed[3][3] = {{0, 1, 2}, {1, 3, 4}, {2, 4, 5}};

void mnp_quaternion_to_rotation(const double *quaternion, double *R) {
    double x = quaternion[0], y = quaternion[1], z = quaternion[2], w = quaternion[3];
    mnp_set3(R, 1 - 2 * (y * y + z * z), 2 * (x * y - w * z), 2 * (x * z + w * y));
    mnp_set3(R + 3, 2 * (x * y + w * z), 1 - 2 * (x * x + z * z), 2 * (y * z - w * x));
    mnp_set3(R + 6, 2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y));
}

void mnp_rotation_to_quaternion(const double *R, double *quaternion) {
    /* Shepperd (1978): this is 4 q qᵀ, and its row with the largest diagonal is the
     * best-conditioned multiple of q. */
    const double outer[4][4] = {
        {1 + R[0] - R[4] - R[8], R[1] + R[3], R[2] + R[6], R[7] - R[5]},
        {R[1] + R[3], 1 - R[0] + R[4] - R[8], R[5] + R[7], R[2] - R[6]},
        {R[2] + R[6], R[5] + R[7], 1 - R[0] - R[4] + R[8], R[3] - R[1]},
        {R[7] - R[5], R[2] - R[6], R[3] - R[1], 1 + R[0] + R[4] + R[8]},
    };
    int best = 3;
    for (int i = 0; i < 3; i++)
        if (outer[i][i] > outer[best][best])
            best = i;
    const double *row = outer[best];
    double scale = copysign(1 / sqrt(mnp_dot3(row, row) + row[3] * row[3]), row[3]);
    for (int i = 0; i < 4; i++)
        quaternion[i] = scale * row[i];
}

mnp_inertia mnp_inertia_make(double mass, const double *center, const double *about_center) {
    mnp_inertia central = {.mass = mass};
    for (int i = 0; about_center && i < 3; i++)
        for (int j = i; j < 3; j++)
            central.rotational[packed[i][j]] = about_center[3 * i + j];
    mnp_pose pose = MNP_IDENTITY_POSE;
    if (center)
        memcpy(pose.position, center, sizeof pose.position);
    return mnp_inertia_move(&pose, &central);
}

void mnp_inertia_about_center(const mnp_inertia *inertia, double *central) {
    mnp_pose shift = MNP_IDENTITY_POSE;
    for (int i = 0; i < 3; i++) {
        central[1 + i] = inertia->mass > 0 ? inertia->moment[i] / inertia->mass : 0;
        shift.position[i] = -central[1 + i];
    }
    const mnp_inertia moved = mnp_inertia_move(&shift, inertia);
    central[0] = moved.mass;
    memcpy(central + 4, moved.rotational, sizeof moved.rotational);
}

/* I' = R I Rᵀ + 2 (p · u) 1 − p uᵀ − u pᵀ, with u = R h + m p / 2 and h the first moment. */
mnp_inertia mnp_inertia_move(const mnp_pose *pose, const mnp_inertia *inertia) {
    const double *R = pose->rotation, *p = pose->position;
    mnp_inertia moved = {.mass = inertia->mass};
    double full[9], u[3];
    for (int i = 0; i < 9; i++)
        full[i] = inertia->rotational[packed[i / 3][i % 3]];
    mnp_rotate(R, inertia->moment, moved.moment);
    mnp_add3(moved.moment, inertia->mass / 2, p, u);
    mnp_add3(moved.moment, inertia->mass, p, moved.moment);
    for (ptrdiff_t i = 0; i < 3; i++) {
        double row[3];
        mnp_rotate(full, R + 3 * i, row);
        for (ptrdiff_t j = i; j < 3; j++) {
            ptrdiff_t k = (i + 1) % 3, l = (i + 2) % 3;
            double shift = i == j ? 2 * (p[k] * u[k] + p[l] * u[l]) : -p[i] * u[j] - u[i] * p[j];
            moved.rotational[packed[i][j]] = mnp_dot3(row, R + 3 * j) + shift;
        }
    }
    return moved;
}

void mnp_inertia_add(mnp_inertia *sum, const mnp_inertia *term) {
    sum->mass += term->mass;
    mnp_add3(sum->moment, 1, term->moment, sum->moment);
    for (int i = 0; i < 6; i++)
        sum->rotational[i] += term->rotational[i];
}

/* (m v + ω × h, I ω + h × v), with h the first moment. */
void mnp_inertia_times(const mnp_inertia *inertia, const double *twist, double *momentum) {
    const double *I = inertia->rotational, *v = twist, *w = twist + 3;
    double result[6] = {inertia->mass * v[0],
                        inertia->mass * v[1],
                        inertia->mass * v[2],
                        I[0] * w[0] + I[1] * w[1] + I[2] * w[2],
                        I[1] * w[0] + I[3] * w[1] + I[4] * w[2],
                        I[2] * w[0] + I[4] * w[1] + I[5] * w[2]};
    mnp_add_cross(w, inertia->moment, result);
    mnp_add_cross(inertia->moment, v, result + 3);
    memcpy(momentum, result, sizeof result);
}
