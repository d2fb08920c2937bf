/** @file
 * Joint-space dynamics: M a + C v + g = tau + Jᵀ f, with f acting on the robot.
 *
 * Armature and payloads are part of M; friction is a term of its own. Forces are in N and N m,
 * matrices row-major and written whole. Every call is real-time safe. A model without any inertia
 * gives MANIP_ERROR_NO_INERTIA. Calls that solve with M are O(n), or O(n³) on a model with coupled
 * joints or added mass, and give MANIP_ERROR_MASSLESS_JOINT or MANIP_ERROR_MASSLESS_BASE where M is
 * singular.
 */
#ifndef MANIP_DYNAMICS_H
#define MANIP_DYNAMICS_H

#include <manip/state.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The mass matrix M, nv x nv. O(n²). */
MANIP_API manip_status manip_mass_matrix(manip_state *state, double *M);

/** The gravity forces g, nv. O(n). */
MANIP_API manip_status manip_gravity_forces(manip_state *state, double *g);

/** The bias forces h = C v + g, nv. O(n). */
MANIP_API manip_status manip_bias_forces(manip_state *state, double *h);

/** The Coriolis matrix C in Christoffel form, nv x nv, for which Ṁ = C + Cᵀ. O(n²). */
MANIP_API manip_status manip_coriolis_matrix(manip_state *state, double *C);

/** Inverse dynamics: tau = M a + C v + g; both nv. O(n). */
MANIP_API manip_status manip_inverse_dynamics(manip_state *state, const double *a, double *tau);

/** Forward dynamics: a = M⁻¹ (tau − C v − g); both nv. */
MANIP_API manip_status manip_forward_dynamics(manip_state *state, const double *tau, double *a);

/**
 * Inverse dynamics under `wrenches` (count x 6: force, then moment about the frame's origin), which
 * act on the robot at `frames` (count). O(n count).
 */
MANIP_API manip_status manip_inverse_dynamics_external(manip_state *state, const double *a,
                                                       const int32_t *frames, int32_t count,
                                                       int32_t in, const double *wrenches,
                                                       double *tau);

/** Forward dynamics under wrenches, given as for manip_inverse_dynamics_external(). */
MANIP_API manip_status manip_forward_dynamics_external(manip_state *state, const double *tau,
                                                       const int32_t *frames, int32_t count,
                                                       int32_t in, const double *wrenches,
                                                       double *a);

/**
 * Hybrid dynamics: completes the equation of motion when some accelerations and the other forces
 * are known. Only the coordinates with a known force need to move mass.
 *
 * @param drives  nv. MANIP_DRIVE_VELOCITY and MANIP_DRIVE_POSITION mark a known acceleration, the
 *                others a known force.
 * @param given   nv: that acceleration or force.
 * @param a, tau  nv each, written whole. `tau` may be NULL.
 */
MANIP_API manip_status manip_hybrid_dynamics(manip_state *state, const int32_t *drives,
                                             const double *given, double *a, double *tau);

/** Applies M⁻¹ to each row of `forces` (count x nv), giving `result` (count x nv). */
MANIP_API manip_status manip_mass_solve(manip_state *state, const double *forces, int32_t count,
                                        double *result);

/**
 * The 6x6 articulated inertia at the origin of `frame`: that of its body, cut from its parent, with
 * its whole subtree free to move. Couplings are cut too, but a joint whose ratios are all zero is
 * locked. A frame that is fixed to the world gives MANIP_ERROR_ARGUMENT. O(n).
 */
MANIP_API manip_status manip_articulated_inertia(manip_state *state, int32_t frame, int32_t in,
                                                 double *inertia);

/** ½ vᵀ M v, in J. O(n). */
MANIP_API manip_status manip_kinetic_energy(manip_state *state, double *energy);

/** The potential of g, in J; zero with the moving mass at the world's origin. O(n). */
MANIP_API manip_status manip_potential_energy(manip_state *state, double *energy);

/** The centre of mass in the world, 3 numbers, of all that is not fixed to the world. O(n). */
MANIP_API manip_status manip_center_of_mass(manip_state *state, double *center);

/** The 3 x nv Jacobian of manip_center_of_mass(), expressed in the world frame. O(n). */
MANIP_API manip_status manip_center_of_mass_jacobian(manip_state *state, double *J);

#ifdef __cplusplus
}
#endif

#endif
