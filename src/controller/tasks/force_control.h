/* The rows of a frame task that control force instead of motion. */
#ifndef MNP_CONTROLLER_TASKS_FORCE_CONTROL_H
#define MNP_CONTROLLER_TASKS_FORCE_CONTROL_H

#include "controller/tasks/inverse_inertia.h"
#include "controller/tasks/task.h"

/* Writes their right-hand sides, and adds the forces that they expect to the map. Returns flags. */
manip_status mnp_force_rows_write(mnp_task *task, const mnp_control_context *context,
                                  mnp_inverse_inertia *inertia, mnp_torque_map *map);

/* Keeps their integrals. */
void mnp_force_rows_commit(mnp_task *task, const mnp_control_context *context);

#endif
