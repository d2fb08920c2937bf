/* Rotations and poses beyond kernel/spatial.h. All is real-time safe. A rotation R is 9 numbers,
 * row-major; a rotation vector is axis times angle. Outputs may not overlap inputs. */
#ifndef MNP_MATH_POSE_H
#define MNP_MATH_POSE_H

#include "kernel/spatial.h"

#include <manip/status.h>

#include <stdbool.h>

#define MNP_PI 3.14159265358979323846

/* Reads a caller's 4x4. Rounding up to 1e-5, as of single precision or six printed digits, is
 * repaired; NULL and what is not a rigid pose give MANIP_ERROR_ARGUMENT and leave `pose` alone. */
manip_status mnp_pose_read(const double *matrix, mnp_pose *pose);

/* Normalises a finite quaternion, or gives MANIP_ERROR_ZERO_QUATERNION and leaves `unit` alone. */
manip_status mnp_quaternion_read(const double *quaternion, double *unit);

void mnp_quaternion_exp(const double *vector, double *quaternion);
void mnp_rotation_exp(const double *vector, double *R);

/* R = exp(vector) R, in place. */
void mnp_rotation_turn(const double *vector, double *R);

/* The angle lies in [0, π]. */
void mnp_rotation_log(const double *R, double *vector);

/* log(desired actualᵀ): the turn from `actual` to `desired`, expressed in their parent's frame. */
void mnp_rotation_error(const double *actual, const double *desired, double *error);

/* With bit i of `axes` set where the rotation about axis i counts: the one axis that is left free,
 * or -1 unless there is exactly one. */
static inline int32_t mnp_free_axis(uint32_t axes) {
    return axes == 6 ? 0 : axes == 5 ? 1 : axes == 3 ? 2 : -1;
}

/* mnp_rotation_error(), but with one axis free the shortest rotation that aligns that axis. It is
 * the frame's own if `in_frame`, and otherwise its parent's. Zero if no axis counts. */
void mnp_orientation_error(const double *actual, const double *desired, uint32_t axes,
                           bool in_frame, double *error);

static inline void mnp_rotation_column(const double *R, int32_t i, double *column) {
    mnp_set3(column, R[i], R[3 + i], R[6 + i]);
}

/* The difference of the positions, then mnp_rotation_error(). */
void mnp_pose_error(const mnp_pose *actual, const mnp_pose *desired, double *error);

/* The shortest rotation vector that turns the direction `from` into `to`; neither need be a unit
 * vector. Opposite ones give half a turn about some normal, and a zero one gives zero. */
void mnp_rotation_between(const double *from, const double *to, double *vector);

/* The pose after following a constant twist, along the moving frame's own axes, for unit time. */
mnp_pose mnp_pose_exp(const double *twist);
void mnp_pose_log(const mnp_pose *pose, double *twist);

/* The angular velocity and acceleration of exp(vector) R₀, along the parent's axes, from the first
 * and second derivatives of the rotation vector. */
void mnp_rotation_motion(const double *vector, const double *first, const double *second,
                         double *velocity, double *acceleration);

/* The other way: the rotation vector's first derivative, for an angle below 2π. */
void mnp_rotation_vector_rate(const double *vector, const double *velocity, double *first);

/* R = Rz(yaw) Ry(pitch) Rx(roll). The pitch comes back in [−π/2, π/2], the others in [−π, π]. */
void mnp_rpy_to_rotation(const double *rpy, double *R);
void mnp_rotation_to_rpy(const double *R, double *rpy);

#endif
