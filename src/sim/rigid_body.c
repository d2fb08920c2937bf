/* The motion of a free object: m v' = m g + f and L' = moment, with ω = R I⁻¹ Rᵀ L.
 *
 * The wrench is constant over a substep, so all but the orientation is integrated exactly. */
#include "math/pose.h"
#include "sim/scene_contact.h"

void mnp_rotate_tensor(const double *R, const double *A, double *rotated) {
    for (int i = 0; i < 3; i++) {
        mnp_rotate(A, R + 3 * i, rotated + 3 * i);
        mnp_rotate(R, rotated + 3 * i, rotated + 3 * i);
    }
}

/* R A Rᵀ x */
static void apply_tensor(const double *R, const double *A, const double *x, double *product) {
    mnp_unrotate(R, x, product);
    mnp_rotate(A, product, product);
    mnp_rotate(R, product, product);
}

mnp_pose mnp_object_pose(const mnp_object *object, const mnp_object_motion *motion) {
    mnp_pose pose;
    mnp_quaternion_to_rotation(motion->quaternion, pose.rotation);
    mnp_rotate(pose.rotation, object->center, pose.position);
    mnp_add3(motion->center, -1, pose.position, pose.position);
    return pose;
}

void mnp_object_twist(const mnp_object *object, const mnp_object_motion *motion, double *twist) {
    double R[9];
    mnp_quaternion_to_rotation(motion->quaternion, R);
    mnp_copy(motion->velocity, 3, twist);
    apply_tensor(R, object->inverse_inertia, motion->momentum, twist + 3);
}

mnp_object_motion mnp_object_motion_at(const mnp_object *object, const mnp_pose *pose,
                                       const double *twist) {
    mnp_object_motion motion;
    double lever[3];
    mnp_rotate(pose->rotation, object->center, lever);
    mnp_add3(pose->position, 1, lever, motion.center);
    mnp_copy(twist, 3, motion.velocity);
    mnp_add_cross(twist + 3, lever, motion.velocity);
    mnp_rotation_to_quaternion(pose->rotation, motion.quaternion);
    apply_tensor(pose->rotation, object->inertia, twist + 3, motion.momentum);
    return motion;
}

/* Euler's equation: ω' = I⁻¹ (L × ω). */
mnp_object_dynamics mnp_object_dynamics_at(const mnp_object *object,
                                           const mnp_object_motion *motion, const double *gravity) {
    mnp_object_dynamics dynamics = {0};
    double R[9], *angular = dynamics.acceleration + 3;
    mnp_quaternion_to_rotation(motion->quaternion, R);
    mnp_rotate_tensor(R, object->inverse_inertia, dynamics.inverse_inertia);
    mnp_copy(gravity, 3, dynamics.acceleration);
    mnp_rotate(dynamics.inverse_inertia, motion->momentum, angular);
    mnp_cross(motion->momentum, angular, angular);
    mnp_rotate(dynamics.inverse_inertia, angular, angular);
    return dynamics;
}

static void normalize(const double *quaternion, double *unit) {
    const double length = sqrt(mnp_dot(quaternion, quaternion, 4));
    for (int i = 0; i < 4; i++)
        unit[i] = quaternion[i] / length;
}

/* For the quaternion (u, w) and ω in the world: u' = ½ (w ω + ω × u) and w' = −½ u · ω. */
static void quaternion_rate(const mnp_object *object, const double *quaternion,
                            const double *momentum, double *rate) {
    double unit[4], R[9], half[3];
    normalize(quaternion, unit);
    mnp_quaternion_to_rotation(unit, R);
    apply_tensor(R, object->inverse_inertia, momentum, half);
    mnp_scale(0.5, 3, half);
    mnp_cross(half, quaternion, rate);
    mnp_add3(rate, quaternion[3], half, rate);
    rate[3] = -mnp_dot3(quaternion, half);
}

static void turn(const mnp_object *object, const double *moment, double h,
                 mnp_object_motion *motion) {
    double end[4], rate[4] = {0};
    mnp_copy(motion->quaternion, 4, end);
    for (int k = 0; k < MNP_RK4_STAGES; k++) {
        double stage[4], momentum[3];
        mnp_copy(motion->quaternion, 4, stage);
        mnp_add_scaled(mnp_rk4_times[k] * h, rate, 4, stage);
        mnp_add3(motion->momentum, mnp_rk4_times[k] * h, moment, momentum);
        quaternion_rate(object, stage, momentum, rate);
        mnp_add_scaled(mnp_rk4_weights[k] * h, rate, 4, end);
    }
    normalize(end, motion->quaternion);
    mnp_add3(motion->momentum, h, moment, motion->momentum);
}

manip_status mnp_object_advance(const mnp_object *object, const mnp_object_dynamics *dynamics,
                                double h, mnp_object_motion *motion) {
    double acceleration[3], twist[6];
    mnp_add3(dynamics->acceleration, 1 / object->mass, dynamics->wrench, acceleration);
    mnp_add3(motion->center, h, motion->velocity, motion->center);
    mnp_add3(motion->center, h * h / 2, acceleration, motion->center);
    mnp_add3(motion->velocity, h, acceleration, motion->velocity);
    turn(object, dynamics->wrench + 3, h, motion);
    mnp_object_twist(object, motion, twist);
    MNP_TRY(mnp_check_array(twist, 6));
    return mnp_check_array(motion->center, 3);
}
