/* Weakening the feedback on velocities to what the limits on jerk and on the efforts' rate can
 * follow. See docs/theory/hardware.md. */
#ifndef MNP_CONTROLLER_SOFTENING_H
#define MNP_CONTROLLER_SOFTENING_H

#include "controller/controller.h"

/* The factor for an acceleration `a` (nv) that is `gain` times a velocity error. */
double mnp_softening(manip_controller *self, const double *a, double gain);

/* Each level's desired acceleration, once the approach is planned. */
void mnp_soften_levels(manip_controller *self);

/* The null-space reference's acceleration. */
void mnp_soften_reference(manip_controller *self);

/* A `target` (nv) that is the velocity error of the damping near a singularity. */
void mnp_soften_damping_target(manip_controller *self, double *target);

#endif
