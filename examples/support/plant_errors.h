/* What makes a plant differ from its controller's model: masses, friction and encoders. */
#ifndef EXAMPLES_SUPPORT_PLANT_ERRORS_H
#define EXAMPLES_SUPPORT_PLANT_ERRORS_H

#include "support/closed_loop.h"

/* Gives the links of `builder` the masses and inertias of `model`, times `scale`. */
void scale_masses(manip_builder *builder, const manip_model *model, double scale);

/* A new model with those masses, and with the dry `friction` (nv) wherever that is not zero. */
manip_model *model_with_errors(const manip_model *model, double scale, const double *friction);

/* Gives the `count` coordinates from `first` 20-bit encoders, whose differences are the speeds. */
void add_encoders(manip_simulator *simulator, int32_t first, int32_t count);

/* One period, in which the controller sees only what the sensors read into `measured`. */
void loop_tick_measured(loop *self, manip_state *measured);

#endif
