/* A base that stands on contacts has no posture of its own. It goes where the joints take it. */
#ifndef MNP_CONTROLLER_TASKS_STANCE_H
#define MNP_CONTROLLER_TASKS_STANCE_H

#include "controller/contacts.h"

/* Gives the base's passive entries of `motion` (nv) the values that move the contacts least. */
void mnp_carry_base(const mnp_contacts *contacts, const mnp_control_context *context,
                    double *motion);

#endif
