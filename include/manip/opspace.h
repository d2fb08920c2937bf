/** @file
 * Operational-space dynamics (Khatib, 1987) of any number of end effectors or other frames:
 *
 *     Λ ẍ + μ + p = F
 *
 * J stacks the Jacobians of `frames` (count), so it has m = 6 count rows. `count` may reach the
 * `frames` of manip_state_options. Every call is real-time safe, and solves with M as described in
 * dynamics.h, once for each row: O(m² n) on a plain tree.
 */
#ifndef MANIP_OPSPACE_H
#define MANIP_OPSPACE_H

#include <manip/state.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Λ⁻¹ = J M⁻¹ Jᵀ, m x m. */
MANIP_API manip_status manip_opspace_inverse_inertia(manip_state *state, const int32_t *frames,
                                                     int32_t count, int32_t in,
                                                     double *inverse_inertia);

/**
 * The terms of operational-space control; any of the four may be NULL. Where Λ⁻¹ is nearly singular
 * its weak directions are damped and the status is MANIP_DAMPED; N stays a true projector, as it is
 * formed with the undamped J̄. The inversion adds O(m³), and N adds O(m n²).
 *
 * @param inertia   Λ, m x m.
 * @param bias      μ + p = Λ (J M⁻¹ h − J̇ v), m.
 * @param inverse   The dynamically consistent inverse J̄ = M⁻¹ Jᵀ Λ, nv x m.
 * @param projector The null-space projector N = I − J̄ J, nv x nv. A torque Nᵀ tau does not
 *                  accelerate the frames.
 */
MANIP_API manip_status manip_opspace_dynamics(manip_state *state, const int32_t *frames,
                                              int32_t count, int32_t in, double *inertia,
                                              double *bias, double *inverse, double *projector);

#ifdef __cplusplus
}
#endif

#endif
