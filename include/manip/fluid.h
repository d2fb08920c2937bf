/** @file
 * Robots under water.
 *
 * Links get their added mass, buoyancy and drag from manip_builder_set_fluid(). Added mass is then
 * part of M, of C and of the momentum, and buoyancy is part of g. Drag and the current's effect are
 * part of h, and so of inverse and forward dynamics, but not of C.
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
