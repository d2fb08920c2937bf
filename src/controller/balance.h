/* How near the robot is to tipping. */
#ifndef MNP_CONTROLLER_BALANCE_H
#define MNP_CONTROLLER_BALANCE_H

#include "controller/contacts.h"

/* Of the last step, in the world. */
typedef struct {
    double center[3], velocity[3]; /* of mass */
    double gravity[3];
    mnp_matrix J; /* room for 3 x nv */
} mnp_balance;

void mnp_balance_commit(mnp_balance *self, const mnp_control_context *context);

/* Overwrites `points`, which has four for each contact. `size` is left to the caller. */
void mnp_balance_describe(const mnp_balance *self, const mnp_contacts *contacts,
                          double (*points)[2], manip_balance_report *report);

#endif
