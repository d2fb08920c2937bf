/* When a contact comes or goes, other rows govern its frame, and the solution would jump. So the
 * tasks and the reference ask for that jump back, and less of it as the contact's ramp goes on. */
#ifndef MNP_CONTROLLER_CONTACT_SWITCH_H
#define MNP_CONTROLLER_CONTACT_SWITCH_H

#include "controller/contacts.h"
#include "hqp/cascade.h"

typedef struct {
    double *jump;          /* nv: the last acceleration less the new one */
    double fraction, rate; /* of it that is still asked for, and how fast that falls in 1/s */
} mnp_fading_jump;

typedef struct {
    mnp_fading_jump last, next;
    double *weighted; /* nv */
    double *yielding; /* nv: another shift of the plan, for the force that a contact lacks */
} mnp_contact_switch;

void mnp_contact_switch_allocate(mnp_contact_switch *self, int32_t nv, mnp_arena *arena);

/* Asks for a `fraction` of the `shift` (nv) more, of the levels from `first` on and of the
 * reference, and solves for `a` again. `weighted` (nv) is scratch. */
void mnp_shift_solution(mnp_hqp_cascade *cascade, int32_t first, double fraction,
                        const double *shift, double *weighted, double *a);

/* For the solution `a` (nv) of the cascade's plan of accelerations. Changes the right-hand sides
 * from the level `first_task` on, and solves again. */
void mnp_contact_switch_blend(mnp_contact_switch *self, const mnp_contacts *contacts,
                              const mnp_control_context *context, mnp_hqp_cascade *cascade,
                              int32_t first_task, const double *last_a, double *a);

void mnp_contact_switch_commit(mnp_contact_switch *self);

#endif
