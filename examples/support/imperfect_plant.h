/* The faults of a real arm that takes torques, and of its base. docs/guide/simulated-robots.md
 * lists them. */
#ifndef EXAMPLES_SUPPORT_IMPERFECT_PLANT_H
#define EXAMPLES_SUPPORT_IMPERFECT_PLANT_H

#include "support/mobile_arm.h"

/* A plant with those faults, and a controller without tasks that knows only its data sheet. The
 * controller's model, which the caller frees, is `data_sheet`. */
loop imperfect_loop_create(const mobile_arm *arm, double period, manip_model **data_sheet);

#endif
