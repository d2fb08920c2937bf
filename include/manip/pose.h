/** @file
 * Poses and rotations.
 *
 * A pose is a row-major 4x4 homogeneous matrix, 16 numbers. Wherever the library takes one, it
 * repairs errors up to 1e-5, such as those of single precision, and refuses with
 * MANIP_ERROR_ARGUMENT a matrix that scales, shears or mirrors, or whose last row is not
 * (0, 0, 0, 1). Units are m and rad. Outputs may overlap inputs. Every call is O(1) and real-time
 * safe.
 */
#ifndef MANIP_POSE_H
#define MANIP_POSE_H

#include <manip/status.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The product `a` `b`: the pose of a frame that is at `b` relative to the frame at `a`. */
MANIP_API manip_status manip_pose_compose(const double *a, const double *b, double *product);

/** The inverse of a pose. */
MANIP_API manip_status manip_pose_invert(const double *pose, double *inverse);

/**
 * The pose at `position` (3; NULL for the origin) with the rotation of `quaternion` (x, y, z, w;
 * NULL for none), which is normalised first. One shorter than 1e-6 gives
 * MANIP_ERROR_ZERO_QUATERNION.
 */
MANIP_API manip_status manip_pose_from_quaternion(const double *position, const double *quaternion,
                                                  double *pose);

/** A pose's `position` (3; may be NULL) and unit `quaternion` (x, y, z, w), with w ≥ 0. */
MANIP_API manip_status manip_pose_to_quaternion(const double *pose, double *position,
                                                double *quaternion);

/**
 * The pose at `position` (3; NULL for the origin) with the rotation Rz(yaw) Ry(pitch) Rx(roll), as
 * in URDF, of `rpy` (roll, pitch, yaw; NULL for none).
 */
MANIP_API manip_status manip_pose_from_rpy(const double *position, const double *rpy, double *pose);

/**
 * A pose's `position` (3; may be NULL) and `rpy` (3), with the pitch in [−π/2, π/2] and the others
 * in [−π, π]. At a pitch of ±π/2, where roll and yaw turn about one axis, the yaw is zero.
 */
MANIP_API manip_status manip_pose_to_rpy(const double *pose, double *position, double *rpy);

/**
 * The pose that a frame reaches from the identity in unit time with a constant `twist` (6, linear
 * part first) in its own frame. With a linear part of zero this is the turn by a rotation vector.
 */
MANIP_API manip_status manip_pose_exp(const double *twist, double *pose);

/**
 * The `twist` (6) whose manip_pose_exp() is `pose`. Its last three numbers are the rotation vector,
 * axis times angle, with the angle in [0, π].
 */
MANIP_API manip_status manip_pose_log(const double *pose, double *twist);

/**
 * The `error` (6) that the controller and inverse kinematics drive to zero: the desired position
 * less the actual one, then the rotation vector that turns the actual orientation into the desired
 * one. Both are expressed in the frame in which the poses are given.
 */
MANIP_API manip_status manip_pose_error(const double *actual, const double *desired, double *error);

#ifdef __cplusplus
}
#endif

#endif
