/* The forces of a robot that needs no contact to stand. They are its targets, as far as the cones
 * and the efforts allow, and no solve changes them: it would relieve an effort limit with a force
 * that a soft surface gives only later. */
#ifndef MNP_CONTROLLER_PRESSING_H
#define MNP_CONTROLLER_PRESSING_H

#include "controller/contacts.h"

/* Changes the contacts' `targets` to that. `loads` and `pressing` are nv each, as scratch. */
manip_status mnp_limit_pressing(mnp_contacts *contacts, const mnp_control_context *context,
                                double *loads, double *pressing);

#endif
