/** @file
 * Momentum, and the dynamics of a robot whose base floats free.
 *
 * b marks the base's six coordinates and m the other nv − 6. Every call is real-time safe. Except
 * for the momentum about the centre of mass, they give MANIP_ERROR_NOT_FLOATING on other bases, and
 * those that invert Mb give MANIP_ERROR_MASSLESS_BASE where it is singular.
 */
#ifndef MANIP_FLOATING_H
#define MANIP_FLOATING_H

#include <manip/state.h>

#ifdef __cplusplus
extern "C" {
#endif

/** The point and the axes of a momentum. */
enum {
    MANIP_ABOUT_CENTER_OF_MASS, /**< Expressed in the world frame. */
    MANIP_ABOUT_BASE            /**< The base's origin, in the base frame: Mb vb + Mbm vm. */
};

/** Linear, then angular momentum, in kg m/s and kg m²/s. O(n). */
MANIP_API manip_status manip_momentum(manip_state *state, int32_t about, double *momentum);

/** The 6 x nv matrix A with momentum = A v. O(n). */
MANIP_API manip_status manip_momentum_matrix(manip_state *state, int32_t about, double *A);

/** Jb* = −Mb⁻¹ Mbm, 6 x (nv − 6): the base's twist, in the base frame, at zero momentum. O(n). */
MANIP_API manip_status manip_base_reaction(manip_state *state, double *reaction);

/**
 * The generalized Jacobian J* = Jm + Jb Jb*, 6 x (nv − 6): the frame's twist per joint velocity at
 * zero momentum. O(n).
 */
MANIP_API manip_status manip_generalized_jacobian(manip_state *state, int32_t frame, int32_t in,
                                                  double *J);

/** The twist Jb Mb⁻¹ momentum (6) that the momentum adds: twist = J* vm + drift. O(n). */
MANIP_API manip_status manip_momentum_drift(manip_state *state, int32_t frame, int32_t in,
                                            double *drift);

/** M* = Mm − Mbmᵀ Mb⁻¹ Mbm, (nv − 6) square. With a passive base, M* am + h* = taum. O(n²). */
MANIP_API manip_status manip_generalized_mass_matrix(manip_state *state, double *M);

/** h* = hm − Mbmᵀ Mb⁻¹ hb, nv − 6. O(n). */
MANIP_API manip_status manip_generalized_bias_forces(manip_state *state, double *h);

/**
 * The orthogonal projector, (nv − 6) square, onto the joint velocities that do not turn the base:
 * the reaction null space, which is that of the angular rows of Jb*. O(n²).
 */
MANIP_API manip_status manip_reaction_null_space(manip_state *state, double *projector);

#ifdef __cplusplus
}
#endif

#endif
