/* With the error d, the bandwidth w and the correction c, for the position and the yaw each:
 *
 *     q' = R(yaw) twist + c        c' = 2 w (c* − c)        c* = w d / 2
 *
 * which has both poles at −w. |c'| is at most the acceleration limit a. |c*| is at most the speed
 * limit and √(a |d|), which plans to brake at a / 2 and so leaves room for the lag of c. The twist
 * turns with the yaw of q and not the estimate's, so that a fix cannot make q' jump. */
#include "observer/smooth_pose.h"

#include "base/ranges.h"
#include "math/dense.h"
#include "math/pose.h"
#include "observer/pose_estimate.h"

/* The error must change little while c is held, so a long step is taken in parts: of a quarter of
 * 1 / w, but no less than 1 ms. Their number is bounded, and q gets no nearer in any time left. */
enum { MAX_PARTS = 128 };
static const double part_of_time_constant = 0.25, shortest_part = 0.001;

/* Shortens `x` to a length of `most`, and tells whether it was longer. */
static bool shorten(double *x, int32_t count, double most) {
    double length = sqrt(mnp_dot(x, x, count));
    if (length > most)
        mnp_scale(most / length, count, x);
    return length > most;
}

/* For the position (part 0) or the yaw (part 1). The gains are stable for any step h. */
static bool pull(mnp_smooth_pose *self, const manip_base_filter_options *options, ptrdiff_t part,
                 const double *error, double h) {
    const int32_t count = part == 0 ? 2 : 1;
    const double w = options->bandwidth, a = options->correction_acceleration[part];
    const double *d = error + 2 * part;
    double *c = self->correction + 2 * part, *q = self->q + 2 * part, change[2] = {0};
    const double stopping_speed = sqrt(a * sqrt(mnp_dot(d, d, count)));
    mnp_add_scaled(-expm1(-w * h / 2) / h, d, count, change);
    bool limited =
        shorten(change, count, mnp_lesser(options->correction_speed[part], stopping_speed));
    mnp_add_scaled(-1, c, count, change);
    mnp_scale(-expm1(-2 * w * h), count, change);
    limited = shorten(change, count, a * h) || limited;
    for (int32_t i = 0; i < count; i++) {
        q[i] += h * (c[i] + change[i] / 2);
        c[i] += change[i];
    }
    return limited;
}

void mnp_smooth_pose_error(const mnp_smooth_pose *self, const double *estimate, double *error) {
    mnp_add3(estimate, -1, self->q, error);
    error[2] = remainder(error[2], 2 * MNP_PI);
}

manip_status mnp_smooth_pose_step(mnp_smooth_pose *self, const manip_base_filter_options *options,
                                  const double *twist, double elapsed, const double *estimate) {
    double heading[2], error[3];
    mnp_follow_arc(twist, elapsed, self->q, heading);
    const double longest = mnp_greater(part_of_time_constant / options->bandwidth, shortest_part);
    const int parts = (int)mnp_clip(ceil(elapsed / longest), 1, MAX_PARTS);
    const double h = mnp_lesser(elapsed / parts, longest);
    bool limited = false;
    for (int i = 0; i < parts; i++) {
        mnp_smooth_pose_error(self, estimate, error);
        limited = pull(self, options, 0, error, h);
        limited = pull(self, options, 1, error, h) || limited;
    }
    return limited ? MANIP_LIMITED : MANIP_OK;
}

void mnp_smooth_pose_rate(const mnp_smooth_pose *self, const double *twist, double *v) {
    const double c = cos(self->q[2]), s = sin(self->q[2]);
    mnp_set3(v, c * twist[0] - s * twist[1], s * twist[0] + c * twist[1], twist[2]);
    mnp_add3(v, 1, self->correction, v);
}
