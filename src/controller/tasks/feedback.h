/* From a task's errors to the right-hand sides of its level. */
#ifndef MNP_CONTROLLER_TASKS_FEEDBACK_H
#define MNP_CONTROLLER_TASKS_FEEDBACK_H

#include "controller/tasks/impedance.h"

/* Appends the task's rows and right-hand sides to its level. Force rows add the joint forces that
 * they expect to `external` (nv). */
manip_status mnp_task_write(mnp_task *task, const mnp_control_context *context,
                            mnp_impedance *impedance, double *external);

/* After a step that has succeeded. */
void mnp_task_commit(mnp_task *task, const mnp_control_context *context);

#endif
