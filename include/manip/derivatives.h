/** @file
 * Analytic derivatives of the dynamics.
 *
 * Each output is nv x nv, row-major, and may be NULL; entry (i, j) is the derivative of result i by
 * input j. Column j of `by_q` is taken along entry j of v, as manip_configuration_integrate() moves
 * q. Both calls are O(n²), or O(n³) where solving with M is, and real-time safe. Each link under
 * water adds O(d²), for the d joints that carry it. The water's current counts as constant.
 */
#ifndef MANIP_DERIVATIVES_H
#define MANIP_DERIVATIVES_H

#include <manip/state.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Of manip_inverse_dynamics() at `a` (nv). `by_a` is M. */
MANIP_API manip_status manip_inverse_dynamics_derivatives(manip_state *state, const double *a,
                                                          double *by_q, double *by_v, double *by_a);

/** Of manip_forward_dynamics() at `tau` (nv). `by_tau` is M⁻¹. */
MANIP_API manip_status manip_forward_dynamics_derivatives(manip_state *state, const double *tau,
                                                          double *by_q, double *by_v,
                                                          double *by_tau);

#ifdef __cplusplus
}
#endif

#endif
