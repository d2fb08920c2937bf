/* What contacts add to the stages of a step, in this order. */
#ifndef MNP_CONTROLLER_CONTACT_STAGES_H
#define MNP_CONTROLLER_CONTACT_STAGES_H

#include "controller/controller.h"

/* Their rows, and what the tasks and the observer leave to them. Returns flags. */
manip_status mnp_contact_stage_begin(manip_controller *self);

/* Once level 0 is factored: leaves the part of the measured drift that keeps the contacts. */
void mnp_contact_stage_project_drift(manip_controller *self);

/* For the plan `a` (nv) without inequalities, which it may change. */
void mnp_contact_stage_plan(manip_controller *self, double *a);

/* Finds the forces of the final acceleration `a` (nv), once the drives have their commands. If the
 * contacts could not be held, `a` becomes what those commands will really cause. Returns flags. */
manip_status mnp_contact_stage_finish(manip_controller *self, double *a);

void mnp_contact_stage_commit(manip_controller *self);

#endif
