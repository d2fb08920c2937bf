/* What makes a plant differ from its controller's model: masses, friction, encoders and servos. */
#ifndef EXAMPLES_SUPPORT_PLANT_ERRORS_H
#define EXAMPLES_SUPPORT_PLANT_ERRORS_H

#include "support/closed_loop.h"

/* Gives the links of `builder` the masses and inertias of `model`, times `scale`. */
void scale_masses(manip_builder *builder, const manip_model *model, double scale);

/* A new model with those masses, and with the dry `friction` (nv) wherever that is not zero. */
manip_model *model_with_errors(const manip_model *model, double scale, const double *friction);

/* Gives the `count` coordinates from `first` encoders, whose differences are the speeds. */
void add_encoders(manip_simulator *simulator, int32_t first, int32_t count, int bits);

/* A simulator of the `truth` for a `controller` whose joints all take velocities or positions. Its
 * servos have this `lag` and `delay`, in s, whatever the controller was told. */
manip_simulator *servo_plant_create(const manip_controller *controller, const manip_model *truth,
                                    double lag, double delay, int encoder_bits);

/* One period, in which the controller sees only what the sensors read into `measured`. */
void loop_tick_measured(loop *self, manip_state *measured);

#endif
