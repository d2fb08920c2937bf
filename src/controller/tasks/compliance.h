/* The observer's disturbance is cancelled only where a task is to be stiff. Force rows, impedances
 * and the null space are left to yield to it, as they would without an observer. */
#ifndef MNP_CONTROLLER_TASKS_COMPLIANCE_H
#define MNP_CONTROLLER_TASKS_COMPLIANCE_H

#include "controller/tasks/inverse_inertia.h"
#include "controller/tasks/task.h"

/* Vectors of nv. */
typedef struct {
    double *bounded; /* the part of the disturbance that may be cancelled */
    double *direction;
    double *response;      /* to all of it, with the stiff rows so far held */
    mnp_matrix directions; /* in which those rows would move the robot, at unit energy */
} mnp_compliance;

void mnp_compliance_allocate(mnp_compliance *self, int32_t nv, mnp_arena *arena);

/* Adds the yielding to each task's desired acceleration, and leaves the null space's in `response`.
 */
manip_status mnp_compliance_write(mnp_compliance *self, const mnp_control_context *context,
                                  mnp_inverse_inertia *inertia, const mnp_torque_map *map,
                                  mnp_task *const *tasks, int32_t task_count,
                                  const mnp_level *levels, int32_t level_count);

#endif
