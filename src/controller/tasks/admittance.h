/* A frame that only servos move, as a mass on a spring and a damper that the measured wrench
 * drives. */
#ifndef MNP_CONTROLLER_TASKS_ADMITTANCE_H
#define MNP_CONTROLLER_TASKS_ADMITTANCE_H

#include "controller/tasks/task.h"

/* For a task whose rows are written. */
bool mnp_is_admittance(const mnp_task *task, const mnp_control_context *context);

/* Writes the right-hand sides of its motion rows. */
void mnp_admittance_write(mnp_task *task, const mnp_control_context *context);

void mnp_admittance_commit(mnp_task *task, const mnp_control_context *context);

#endif
