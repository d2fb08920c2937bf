/* The faults of a real robot whose joints all take velocities or positions. */
#ifndef EXAMPLES_SUPPORT_SERVO_PLANT_H
#define EXAMPLES_SUPPORT_SERVO_PLANT_H

#include "support/example.h"

/* A simulator of the `truth` for `controller`, with encoders of 14 bits. Its servos have this `lag`
 * and `delay`, in s, whatever the controller was told. */
manip_simulator *servo_plant_create(const manip_controller *controller, const manip_model *truth,
                                    double lag, double delay);

#endif
