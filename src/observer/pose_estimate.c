/* The Kalman filter's two steps, and the vote among outliers. */
#include "observer/pose_estimate.h"

#include "base/ranges.h"
#include "math/dense.h"
#include "math/pose.h"
#include "observer/matrix3.h"

/* Two wild fixes can agree by chance. */
enum { MIN_VOTES = 3 };

/* rad²: a yaw that is known so well can be linearised about. */
static const double aligned_variance = 0.01;

/* The chord of an arc that turns by 2 a lies along the heading halfway, and is sin a / a as long.
 */
void mnp_follow_arc(const double *twist, double duration, double *pose, double *heading) {
    double a = twist[2] * duration / 2;
    double chord = a == 0 ? duration : duration * (sin(a) / a);
    double c = cos(pose[2] + a), s = sin(pose[2] + a);
    pose[0] += chord * (c * twist[0] - s * twist[1]);
    pose[1] += chord * (s * twist[0] + c * twist[1]);
    pose[2] += 2 * a;
    heading[0] = c;
    heading[1] = s;
}

/* P = F P Fᵀ + G Q Gᵀ. An error of the yaw turns the chord, which gives F. The noise enters halfway
 * along it, in the base's axes, which gives G. */
static void predict(mnp_gaussian_pose *self, const double *twist, double duration,
                    const double *Q) {
    const double x = self->x[0], y = self->x[1];
    double heading[2], P[9] = {0};
    mnp_follow_arc(twist, duration, self->x, heading);
    const double dx = self->x[0] - x, dy = self->x[1] - y, c = heading[0], s = heading[1];
    const double F[9] = {1, 0, -dy, 0, 1, dx, 0, 0, 1};
    const double G[9] = {c, -s, -dy / 2, s, c, dx / 2, 0, 0, 1};
    mnp_add_congruent3(F, self->P, P);
    mnp_add_congruent3(G, Q, P);
    mnp_copy(P, 9, self->P);
}

void mnp_pose_estimate_predict(mnp_pose_estimate *self, const manip_base_filter_options *options,
                               const double *twist, double time) {
    const double duration = time - self->time;
    if (duration <= 0)
        return;
    const double speed = sqrt(twist[0] * twist[0] + twist[1] * twist[1]);
    double Q[9] = {0};
    for (ptrdiff_t i = 0; i < 3; i++)
        Q[4 * i] = duration * (pow(options->noise_per_meter[i], 2) * speed +
                               pow(options->noise_per_radian[i], 2) * fabs(twist[2]) +
                               pow(options->noise_per_second[i], 2));
    predict(&self->best, twist, duration, Q);
    if (self->votes > 0 && self->aligning) {
        double motion[3] = {0}, heading[2];
        mnp_follow_arc(twist, duration, motion, heading);
        mnp_track_alignment_predict(&self->alignment, motion, Q);
    } else if (self->votes > 0) {
        predict(&self->rival, twist, duration, Q);
    }
    self->time = time;
}

/* z − x, with the yaw the short way round. */
static void find_innovation(const mnp_gaussian_pose *self, const mnp_pose_fix *fix, double *e) {
    for (int i = 0; i < 3; i++)
        e[i] = fix->measures[i] ? fix->z[i] - self->x[i] : 0;
    e[2] = remainder(e[2], 2 * MNP_PI);
}

/* With S = H P Hᵀ + R and K = P Hᵀ S⁻¹, and only if eᵀ S⁻¹ e is within the gate:
 *
 *     x += K e        P = (I − K H) P (I − K H)ᵀ + K R Kᵀ        (Joseph's form)
 *
 * H has a 1 on its diagonal where the fix measures, and S has one where it does not. */
static bool correct(mnp_gaussian_pose *self, const mnp_pose_fix *fix, double gate) {
    double e[3], weighted[3], PH[9], S[9], L[9], K[9], kept[9], P[9] = {0};
    for (int i = 0; i < 9; i++) {
        PH[i] = fix->measures[i % 3] ? self->P[i] : 0;
        S[i] = fix->measures[i / 3] ? PH[i] + fix->R[i] : i % 4 == 0;
    }
    if (!mnp_cholesky3(S, 0, L))
        return false;
    find_innovation(self, fix, e);
    mnp_cholesky3_solve(L, e, weighted);
    if (!(mnp_dot3(e, weighted) <= gate))
        return false;
    for (ptrdiff_t i = 0; i < 3; i++) {
        mnp_cholesky3_solve(L, PH + 3 * i, K + 3 * i);
        self->x[i] += mnp_dot3(K + 3 * i, e);
    }
    for (int i = 0; i < 9; i++)
        kept[i] = (i % 4 == 0) - K[i];
    mnp_add_congruent3(kept, self->P, P);
    mnp_add_congruent3(K, fix->R, P);
    mnp_copy(P, 9, self->P);
    return true;
}

/* The rival has from the fix all that it measures. A missing position is the estimate's. A missing
 * yaw is left open, as a wrong one may be the very cause of the outliers. */
static void start_rival(mnp_pose_estimate *self, const mnp_pose_fix *fix) {
    self->rival_time = fix->time;
    self->votes = 1;
    self->aligning = !fix->measures[2];
    if (self->aligning) {
        mnp_track_alignment_start(&self->alignment, fix);
        return;
    }
    double e[3];
    find_innovation(&self->best, fix, e);
    mnp_add3(self->best.x, 1, e, self->rival.x);
    for (int i = 0; i < 9; i++)
        self->rival.P[i] =
            fix->measures[i / 3] || fix->measures[i % 3] ? fix->R[i] : self->best.P[i];
}

static void end_alignment(mnp_pose_estimate *self) {
    const mnp_gaussian_pose aligned = mnp_track_alignment_pose(&self->alignment);
    self->rival = aligned;
    self->aligning = false;
}

static bool correct_rival(mnp_pose_estimate *self, const mnp_pose_fix *fix, double gate) {
    if (!self->aligning)
        return correct(&self->rival, fix, gate);
    if (!mnp_track_alignment_correct(&self->alignment, fix, gate))
        return false;
    if (mnp_track_alignment_yaw_variance(&self->alignment) < aligned_variance)
        end_alignment(self);
    return true;
}

/* An alignment goes on without its votes, as it may yet find another yaw. With coarse fixes, a new
 * one would never get long enough. */
static void clear_votes(mnp_pose_estimate *self) {
    self->votes = self->aligning;
    self->rival_time = INFINITY;
}

/* If the track is too short to tell the yaw, the estimate keeps its own. */
static void relocalize(mnp_pose_estimate *self, double gate) {
    if (self->aligning && mnp_track_alignment_excludes(&self->alignment, self->best.x[2], gate))
        end_alignment(self);
    if (self->aligning)
        mnp_track_alignment_place(&self->alignment, &self->best);
    else
        self->best = self->rival;
    clear_votes(self);
    self->relocalizations += self->relocalizations < INT32_MAX;
}

/* Such a rival would collect the outliers that chance brings, however far apart, and win. */
static bool rival_is_the_estimate(const mnp_pose_estimate *self, double gate) {
    mnp_gaussian_pose trial = self->best, rival = self->aligning ? self->best : self->rival;
    if (self->aligning)
        mnp_track_alignment_place(&self->alignment, &rival);
    mnp_pose_fix as_fix = {.measures = {true, true, !self->aligning}};
    mnp_copy(rival.x, self->aligning ? 2 : 3, as_fix.z);
    mnp_copy(rival.P, self->aligning ? 6 : 9, as_fix.R);
    return correct(&trial, &as_fix, gate);
}

/* The outliers hold a majority vote (Boyer and Moore), so wild ones among them do not keep the
 * rival from winning. A single fix that fits only the estimate ends it. */
int32_t mnp_pose_estimate_correct(mnp_pose_estimate *self, const manip_base_filter_options *options,
                                  const mnp_pose_fix *fix) {
    const bool fits_rival = self->votes > 0 && correct_rival(self, fix, options->gate);
    if (correct(&self->best, fix, options->gate)) {
        if (!fits_rival)
            self->votes = 0;
        else if (rival_is_the_estimate(self, options->gate))
            clear_votes(self);
        self->fix_time = fix->time;
        return MANIP_FIX_TAKEN;
    }
    if (!fits_rival) {
        if (--self->votes <= 0)
            start_rival(self, fix);
        return MANIP_FIX_OUTLIER;
    }
    self->votes += self->votes < INT32_MAX;
    self->rival_time = mnp_lesser(self->rival_time, fix->time);
    if (self->votes < MIN_VOTES || fix->time - self->rival_time < options->relocalization_time)
        return MANIP_FIX_OUTLIER;
    relocalize(self, options->gate);
    self->fix_time = fix->time;
    return MANIP_FIX_RELOCALIZED;
}
