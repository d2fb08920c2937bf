/** @file
 * Friction in joints and transmissions: M a + C v + g + friction = tau + Jᵀ f.
 *
 * A joint at speed w resists with offset + viscous w + coulomb s(w). The direction s(w) is
 * tanh(w / smoothing), or the sign of w (0 at rest) for a `smoothing` of 0; `smoothing` is a speed
 * in rad/s or m/s. A mimic or coupled joint acts on the coordinates that move it.
 *
 * The drive of a coordinate also loses a fraction of the load that it delivers. While it drives the
 * load it needs load / driving efficiency, and while the load drives it, it sees load times the
 * driven efficiency. That loss is scaled by |s| too. An efficiency below 0.001 counts as 0.001.
 *
 * The parameters are the model's, from its file or its builder. All calls are O(n), real-time
 * safe, and need no inertias. Friction is that at the state's velocity.
 */
#ifndef MANIP_FRICTION_H
#define MANIP_FRICTION_H

#include <manip/state.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * The `friction` (nv) while the drives deliver `load` (nv; NULL for none), which is what
 * manip_inverse_dynamics() gives. The drives must then apply load + friction.
 */
MANIP_API manip_status manip_friction_forces(manip_state *state, const double *load,
                                             double smoothing, double *friction);

/**
 * The `friction` (nv) while the drives apply `tau` (nv; another array), so that tau − friction is
 * the input of manip_forward_dynamics(). This is the exact inverse of manip_friction_forces().
 */
MANIP_API manip_status manip_friction_forces_from_drive(manip_state *state, const double *tau,
                                                        double smoothing, double *friction);

/**
 * The `forces` (nv) that hold the joints' springs at the state's configuration: stiffness times
 * (position − rest) for each joint. Like friction they stand beside M a + C v + g, and
 * manip_inverse_dynamics(), manip_forward_dynamics() and the potential energy leave them out.
 */
MANIP_API manip_status manip_spring_forces(manip_state *state, double *forces);

#ifdef __cplusplus
}
#endif

#endif
