/** @file
 * Poses, velocities and Jacobians of frames, such as an end effector's.
 *
 * Matrices are row-major. `in` is MANIP_IN_WORLD or MANIP_IN_FRAME. Accelerations are classical:
 * the time derivative of the twist in the world frame, which MANIP_IN_FRAME only rotates. Units are
 * m, rad and s. Every call is O(n), real-time safe, and needs no inertias.
 */
#ifndef MANIP_KINEMATICS_H
#define MANIP_KINEMATICS_H

#include <manip/state.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The 4x4 pose of `frame` in the world. */
MANIP_API manip_status manip_frame_pose(manip_state *state, int32_t frame, double *pose);

/** The 6 x nv geometric Jacobian: twist = J v. */
MANIP_API manip_status manip_frame_jacobian(manip_state *state, int32_t frame, int32_t in,
                                            double *J);

/** The twist J v, 6 numbers. */
MANIP_API manip_status manip_frame_twist(manip_state *state, int32_t frame, int32_t in,
                                         double *twist);

/** The acceleration at a = 0 and without gravity, J̇ v, 6 numbers. */
MANIP_API manip_status manip_frame_bias_acceleration(manip_state *state, int32_t frame, int32_t in,
                                                     double *bias);

/** The acceleration J a + J̇ v, 6 numbers, for `a` (nv). */
MANIP_API manip_status manip_frame_acceleration(manip_state *state, int32_t frame, int32_t in,
                                                const double *a, double *acceleration);

/** J̇, 6 x nv: the time derivative of the Jacobian in the world frame, rotated if `in` asks. */
MANIP_API manip_status manip_frame_jacobian_rate(manip_state *state, int32_t frame, int32_t in,
                                                 double *J_rate);

/**
 * The analytic Jacobian, 6 x nv. It maps v to the origin's velocity in the world frame and the
 * rates of roll, pitch and yaw, where R = Rz(yaw) Ry(pitch) Rx(roll). Within 1e-6 rad of a pitch of
 * ±90° it gives MANIP_ERROR_SINGULAR.
 */
MANIP_API manip_status manip_frame_rpy_jacobian(manip_state *state, int32_t frame, double *J);

/** The 3 x nv Jacobian of the velocity of `point` (3, in the frame), which moves with `frame`. */
MANIP_API manip_status manip_point_jacobian(manip_state *state, int32_t frame, const double *point,
                                            int32_t in, double *J);

/** The 4x4 pose of `frame` in the frame `reference`. */
MANIP_API manip_status manip_relative_pose(manip_state *state, int32_t frame, int32_t reference,
                                           double *pose);

/**
 * The 6 x nv Jacobian of `frame` as seen from `reference`, which takes the world's place:
 * MANIP_IN_WORLD gives the rates of manip_relative_pose() along the axes of `reference`.
 */
MANIP_API manip_status manip_relative_jacobian(manip_state *state, int32_t frame, int32_t reference,
                                               int32_t in, double *J);

/**
 * Yoshikawa's manipulability sqrt(det(J Jᵀ)) of the rows of the Jacobian in the world frame that
 * the bits of `axes` select (63 for all), and its `gradient` (nv; may be NULL), such that its rate
 * is gradient · v. At a singularity both are zero and the status is MANIP_DAMPED.
 */
MANIP_API manip_status manip_manipulability(manip_state *state, int32_t frame, uint32_t axes,
                                            double *manipulability, double *gradient);

#ifdef __cplusplus
}
#endif

#endif
