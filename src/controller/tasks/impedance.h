/* A frame task as a Cartesian impedance: a spring and a damper on the robot's own inertia. */
#ifndef MNP_CONTROLLER_TASKS_IMPEDANCE_H
#define MNP_CONTROLLER_TASKS_IMPEDANCE_H

#include "controller/tasks/inverse_inertia.h"
#include "controller/tasks/task.h"

/* The workspace of all such tasks. */
typedef struct {
    mnp_matrix J_inverse_mass, Jt, inverse_inertia; /* J M⁻¹, Jᵀ and Λ⁻¹ */
    mnp_matrix modes, mode_axes;
} mnp_impedance;

void mnp_impedance_allocate(mnp_impedance *impedance, const mnp_control_context *context,
                            mnp_arena *arena);

/* Writes the desired accelerations of the task's motion rows, with these `fractions` of its linear
 * and angular error. Returns flags. */
manip_status mnp_impedance_write(mnp_impedance *impedance, mnp_inverse_inertia *inertia,
                                 mnp_task *task, const mnp_control_context *context,
                                 const mnp_torque_map *map, const double *fractions);

#endif
