/** @file
 * Robots under water.
 *
 * Links get their added mass, buoyancy and drag from manip_builder_set_fluid(). Added mass is then
 * part of M, of C and of the momentum, and buoyancy is part of g. Drag and the current's effect are
 * part of h, and so of inverse and forward dynamics, but not of C.
 *
 * With ν the twist of a link through the water, in its own frame, the drag on it is −D(ν) ν, where
 *
 *     D(ν) = diag(linear_drag + quadratic_drag |ν|) + L + Σ |ν[k]| Q[k].
 *
 * The matrices L and Q[k] couple the axes, as fins and the lift of a slender hull do. Their entries
 * are the hydrodynamic coefficients with the sign reversed. Drag never adds energy if the symmetric
 * part of each is positive semidefinite, which is not checked.
 */
#ifndef MANIP_FLUID_H
#define MANIP_FLUID_H

#include <manip/state.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * Sets the water's velocity: 3 numbers in m/s in the world frame, taken as uniform and steady. Zero
 * at first. Real-time safe.
 */
MANIP_API manip_status manip_state_set_current(manip_state *state, const double *current);

#ifdef __cplusplus
}
#endif

#endif
