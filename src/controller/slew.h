/* The limits on jerk and on the efforts' rate. A plan is made without them, but with feedback that
 * they can follow. The acceleration then goes from the last one toward that plan as far as they
 * allow. See docs/theory/hardware.md. */
#ifndef MNP_CONTROLLER_SLEW_H
#define MNP_CONTROLLER_SLEW_H

#include "controller/controller.h"

/* Weakens each level's feedback on its velocity. Call it once the approach is planned. */
void mnp_slew_soften_levels(manip_controller *self);

/* The same for an acceleration `a` (nv) that is `gain` times a velocity error. Gives the factor. */
double mnp_slew_softening(manip_controller *self, const double *a, double gain);

/* For the solution u of pass number `index`: fills the controller's `slewed` with the acceleration
 * that the drives get, and the torque map with its torques. Returns flags. */
manip_status mnp_slew(manip_controller *self, int32_t index, mnp_hqp_cascade *cascade,
                      const double *u);

#endif
