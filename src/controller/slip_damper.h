/* The joint forces that stop a foot which slips or rocks under a passive base. */
#ifndef MNP_CONTROLLER_SLIP_DAMPER_H
#define MNP_CONTROLLER_SLIP_DAMPER_H

#include "controller/contacts.h"

typedef struct {
    int32_t *joints;  /* of one contact's limb */
    double *share;    /* theirs, of its slip */
    double *velocity; /* nv: without the slips */
    mnp_matrix inertia, columns, apparent_inertia;
} mnp_slip_damper;

mnp_slip_damper mnp_slip_damper_allocate(mnp_arena *arena, const mnp_contacts *contacts,
                                         int32_t nv);

/* Adds the dampers of the contacts that have one to the `external` forces (nv), which the drives
 * then oppose. Takes the slips out of the context's `drive_velocity` and `joint_velocity`. */
void mnp_slip_damper_add(mnp_slip_damper *self, const mnp_contacts *contacts,
                         mnp_control_context *context, double *external);

#endif
