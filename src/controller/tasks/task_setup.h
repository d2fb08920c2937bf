/* Making a task, and making it as new again. */
#ifndef MNP_CONTROLLER_TASKS_TASK_SETUP_H
#define MNP_CONTROLLER_TASKS_TASK_SETUP_H

#include "controller/tasks/task.h"

/* The task is released with free(). */
manip_status mnp_task_create(const mnp_control_context *context, const manip_task_options *options,
                             mnp_task **task, manip_error *error);

bool mnp_task_axes_are_valid(const mnp_task_type *type, uint32_t axes, uint32_t force_axes);

/* Forgets the target and all that steps have left. */
void mnp_task_reset(mnp_task *task);

#endif
