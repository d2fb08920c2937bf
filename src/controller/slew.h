/* The limits on jerk and on the efforts' rate. A plan is made without them, but with feedback that
 * they can follow. The acceleration then goes from the last one toward that plan as far as they
 * allow. See docs/theory/hardware.md. */
#ifndef MNP_CONTROLLER_SLEW_H
#define MNP_CONTROLLER_SLEW_H

#include "controller/controller.h"

/* For the solution u of pass number `index`: fills the controller's `slewed` with the acceleration
 * that the drives get, and the torque map with its torques. Returns flags. */
manip_status mnp_slew(manip_controller *self, int32_t index, mnp_hqp_cascade *cascade,
                      const double *u);

#endif
