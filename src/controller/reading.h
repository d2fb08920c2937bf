/* The start of a step. */
#ifndef MNP_CONTROLLER_READING_H
#define MNP_CONTROLLER_READING_H

#include "controller/controller.h"

/* Gives the context the reading, and the state at the horizon. */
manip_status mnp_read_state(manip_controller *self, manip_state *state);

#endif
