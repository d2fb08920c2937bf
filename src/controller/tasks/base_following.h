/* A driven base keeps its starting offset to the target of the primary task, so that the arm does
 * not stretch into its singularity. */
#ifndef MNP_CONTROLLER_TASKS_BASE_FOLLOWING_H
#define MNP_CONTROLLER_TASKS_BASE_FOLLOWING_H

#include "controller/tasks/task.h"

/* Takes that offset, for a task that has just been written and could become the primary one. */
void mnp_base_following_start(mnp_task *task, const mnp_control_context *context);

/* Whether a differential drive has its offset there, where no turn changes its sideways part. */
bool mnp_is_beside_axle(const mnp_task *primary, const mnp_control_context *context);

/* Replaces the base's translation in the null-space reference φ̇, which is `feedforward` plus
 * `feedback`, and φ̈ (nv each), and a differential drive's yaw too. `gain` is in 1/s. */
void mnp_base_follow(const mnp_task *primary, const mnp_control_context *context, double gain,
                     double *feedforward, double *feedback, double *acceleration);

#endif
