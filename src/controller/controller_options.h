/* Reading a controller's options into its context. */
#ifndef MNP_CONTROLLER_CONTROLLER_OPTIONS_H
#define MNP_CONTROLLER_CONTROLLER_OPTIONS_H

#include "controller/context.h"

/* Takes the caller's options, and checks all that needs no model. */
manip_status mnp_controller_options_read(const manip_controller_options *given, int32_t nv,
                                         manip_controller_options *options, manip_error *error);

/* For a context that has its `nv`. */
void mnp_context_allocate(mnp_control_context *context, mnp_arena *arena);

/* Checks the remaining options against the model, and fills in all but the limits. */
manip_status mnp_context_set_up(mnp_control_context *context, manip_error *error);

#endif
