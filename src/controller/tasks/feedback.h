/* From a task's errors to the right-hand sides of its level. */
#ifndef MNP_CONTROLLER_TASKS_FEEDBACK_H
#define MNP_CONTROLLER_TASKS_FEEDBACK_H

#include "controller/tasks/impedance.h"

/* What the tasks share. */
typedef struct {
    mnp_inverse_inertia inertia;
    mnp_impedance impedance;
} mnp_task_workspace;

/* Appends the task's rows, right-hand sides and feedback to its level. Force rows add the forces
 * that they expect to the map. Returns flags. */
manip_status mnp_task_write(mnp_task *task, const mnp_control_context *context,
                            mnp_task_workspace *work, mnp_torque_map *map);

/* The error of a sagging arm is not a servoed base's to close. Takes the base out of the rows of a
 * task that is not on the base itself. */
void mnp_task_leave_out_base(mnp_task *task, const mnp_control_context *context);

/* After a step that has succeeded. */
void mnp_task_commit(mnp_task *task, const mnp_control_context *context);

#endif
