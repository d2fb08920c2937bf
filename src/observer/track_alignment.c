/* A Kalman filter on the position p and the heading u = (cos yaw, sin yaw). A motion by d and a
 * turn by a, in the base's frame, are linear in these:
 *
 *     p += [dx −dy; dy dx] u        u = R(a) u
 *
 * So nothing is linearised about a yaw that may be wrong. The price is that |u| is free, and scales
 * the track. It must come out near 1. */
#include "observer/track_alignment.h"

#include "base/ranges.h"
#include "math/dense.h"

enum { X, Y, COS, SIN, N };

void mnp_track_alignment_start(mnp_track_alignment *self, const mnp_pose_fix *fix) {
    const double *z = fix->z, *R = fix->R;
    *self = (mnp_track_alignment){{z[0], z[1], 0, 0},
                                  {R[0], R[1], 0, 0, R[3], R[4], 0, 0, 0, 0, 1, 0, 0, 0, 0, 1}};
}

static void multiply(const double *A, const double *x, double *product) {
    for (ptrdiff_t i = 0; i < N; i++)
        product[i] = mnp_dot(A + N * i, x, N);
}

/* P = A P Aᵀ */
static void transform(const double *A, double *P) {
    double AP[N * N];
    for (ptrdiff_t i = 0; i < N; i++)
        multiply(P, A + N * i, AP + N * i);
    for (ptrdiff_t i = 0; i < N; i++)
        for (ptrdiff_t j = 0; j <= i; j++)
            P[N * i + j] = P[N * j + i] = mnp_dot(AP + N * i, A + N * j, N);
}

/* As the yaw is open, the noise is the same in all directions. */
void mnp_track_alignment_predict(mnp_track_alignment *self, const double *motion, const double *Q) {
    const double dx = motion[0], dy = motion[1], c = cos(motion[2]), s = sin(motion[2]);
    const double F[N * N] = {1, 0, dx, -dy, 0, 1, dy, dx, 0, 0, c, -s, 0, 0, s, c};
    double x[N];
    multiply(F, self->x, x);
    mnp_copy(x, N, self->x);
    for (ptrdiff_t i = 0; i < N; i++)
        self->P[(N + 1) * i] += i < COS ? mnp_greater(Q[0], Q[4]) : Q[8];
    transform(F, self->P);
}

/* Takes in z = h x with the variance r, in Joseph's form. Returns the squared Mahalanobis distance.
 */
static double measure(mnp_track_alignment *self, const double *h, double z, double r) {
    double K[N], kept[N * N];
    multiply(self->P, h, K);
    const double e = z - mnp_dot(h, self->x, N), S = mnp_dot(h, K, N) + r;
    if (!(S > 0))
        return INFINITY;
    for (int i = 0; i < N; i++) {
        K[i] /= S;
        self->x[i] += K[i] * e;
    }
    for (int i = 0; i < N * N; i++)
        kept[i] = (i / N == i % N) - K[i / N] * h[i % N];
    transform(kept, self->P);
    for (int i = 0; i < N * N; i++)
        self->P[i] += K[i / N] * K[i % N] * r;
    return e * e / S;
}

static double measure_yaw(mnp_track_alignment *self, double yaw, double variance) {
    const double distance = measure(self, (double[N]){[COS] = 1}, cos(yaw), variance);
    return distance + measure(self, (double[N]){[SIN] = 1}, sin(yaw), variance);
}

/* Takes in |u| = 1. */
static double normalize(mnp_track_alignment *self) {
    const double yaw = atan2(self->x[SIN], self->x[COS]);
    return measure(self, (double[N]){0, 0, cos(yaw), sin(yaw)}, 1, 0);
}

bool mnp_track_alignment_correct(mnp_track_alignment *self, const mnp_pose_fix *fix, double gate) {
    mnp_track_alignment next = *self;
    const double *z = fix->z, *R = fix->R;
    double distance = 0;
    if (fix->measures[0]) {
        const double k = R[1] / R[0]; /* the error of y − k x is independent of that of x */
        distance += measure(&next, (double[N]){1, 0}, z[0], R[0]);
        distance += measure(&next, (double[N]){-k, 1}, z[1] - k * z[0], R[4] - k * R[1]);
    }
    if (fix->measures[2])
        distance += measure_yaw(&next, z[2], R[8]);
    mnp_track_alignment unscaled = next;
    if (!(distance <= gate && normalize(&unscaled) <= gate))
        return false;
    *self = next;
    return true;
}

double mnp_track_alignment_yaw_variance(const mnp_track_alignment *self) {
    return mnp_greater(self->P[N * COS + COS], self->P[N * SIN + SIN]);
}

bool mnp_track_alignment_excludes(const mnp_track_alignment *self, double yaw, double gate) {
    mnp_track_alignment trial = *self;
    return measure_yaw(&trial, yaw, 0) > gate;
}

mnp_gaussian_pose mnp_track_alignment_pose(const mnp_track_alignment *self) {
    mnp_track_alignment unscaled = *self;
    normalize(&unscaled);
    const double *x = unscaled.x, yaw = atan2(x[SIN], x[COS]);
    transform((double[N *N]){1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -sin(yaw), cos(yaw)}, unscaled.P);
    mnp_gaussian_pose pose = {.x = {x[X], x[Y], yaw}};
    for (int i = 0; i < 9; i++)
        pose.P[i] = unscaled.P[i / 3 * N + i % 3];
    return pose;
}

void mnp_track_alignment_place(const mnp_track_alignment *self, mnp_gaussian_pose *pose) {
    const double *x = self->x, *P = self->P;
    *pose = (mnp_gaussian_pose){{x[X], x[Y], pose->x[2]},
                                {P[0], P[1], 0, P[N], P[N + 1], 0, 0, 0, pose->P[8]}};
}
