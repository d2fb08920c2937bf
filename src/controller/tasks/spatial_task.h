/* What the tasks with a pose target have in common. Each measures, compares with its target, adds
 * rows that select from a 6 x nv Jacobian, and finishes. */
#ifndef MNP_CONTROLLER_TASKS_SPATIAL_TASK_H
#define MNP_CONTROLLER_TASKS_SPATIAL_TASK_H

#include "controller/tasks/task.h"

/* Six-vectors, linear part first. `velocity` and `acceleration` are the target's; `bias` is J̇ v. */
typedef struct {
    double error[6], twist[6], bias[6], velocity[6], acceleration[6];
} mnp_tracking;

/* The set_up() of a task on a frame. */
void mnp_set_up_on_frame(mnp_task *task, const mnp_control_context *context);

/* Fills the task's `pose` and `J`, and the `twist` and `bias`, as seen from its reference. */
void mnp_measure_frame(mnp_task *task, const mnp_control_context *context, mnp_tracking *now);

/* Makes the present pose a target at rest. */
void mnp_hold_pose(mnp_task *task);

/* Fills the linear `error`, and the target's `velocity` and `acceleration`. */
void mnp_compare_with_target(const mnp_task *task, mnp_tracking *now);

/* For the frame's `axis` to stay aligned with the target's while the two spin about it at different
 * rates, the desired angular acceleration gains ((ωd − ω) · axis) axis × ω. */
void mnp_add_spin_coupling(const double *axis, mnp_tracking *now);

/* Adds the row for entry `axis` of `now`, and returns its row of the selection, which is zero. */
double *mnp_add_spatial_row(mnp_task *task, const mnp_tracking *now, int32_t axis, double scale);

/* Adds a row for each bit of `axes`, along the axes that the option `in` names. */
void mnp_add_axis_rows(mnp_task *task, const mnp_control_context *context, const mnp_tracking *now,
                       uint32_t axes, double weight);

/* Writes selection · J to the level. */
void mnp_finish_spatial_rows(mnp_task *task, const mnp_control_context *context);

#endif
