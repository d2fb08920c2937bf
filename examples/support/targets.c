#include "support/targets.h"

target target_at(manip_state *state, int32_t frame) {
    target self = {0};
    CHECK(manip_frame_pose(state, frame, self.pose));
    return self;
}

void target_shift(target *self, int axis, double distance, profile motion) {
    self->pose[4 * axis + 3] += distance * motion.value;
    self->twist[axis] += distance * motion.rate;
    self->acceleration[axis] += distance * motion.acceleration;
}

target target_on_ellipse(const target *start, double a, double b, double period, double t) {
    profile time = quintic_ramp(t, RAMP);
    double w = 2 * PI / period, rate = w * time.rate, acceleration = w * time.acceleration;
    double s = sin(w * time.value), c = cos(w * time.value);
    target self = *start;
    target_shift(&self, 0, a, (profile){s, c * rate, c * acceleration - s * rate * rate});
    target_shift(&self, 1, b, (profile){1 - c, s * rate, s * acceleration + c * rate * rate});
    return self;
}

void send_target(manip_controller *controller, int32_t task, const target *desired) {
    CHECK(manip_controller_set_target(controller, task, desired->pose, desired->twist,
                                      desired->acceleration));
}

static double error_norm(manip_state *state, int32_t frame, const target *desired, int first) {
    double pose[16], error[6];
    CHECK(manip_frame_pose(state, frame, pose));
    CHECK(manip_pose_error(pose, desired->pose, error));
    const double *e = error + first;
    return sqrt(e[0] * e[0] + e[1] * e[1] + e[2] * e[2]);
}

double distance_to_target(manip_state *state, int32_t frame, const target *desired) {
    return 1000 * error_norm(state, frame, desired, 0);
}

double angle_to_target(manip_state *state, int32_t frame, const target *desired) {
    return 180 / PI * error_norm(state, frame, desired, 3);
}
