/* Level 0: the equality constraints that no task can override.
 *
 *     wheels                 no motion along a differential drive's own y
 *     loops and contacts     A a + bias = 0                    A v = 0
 *     unactuated motions s   sᵀ M a = sᵀ (external − h)        sᵀ M u = sᵀ M v
 *
 * The right column is for velocities: a change of the actuated ones keeps the momentum along s.
 * A motion on which contacts can do work has no row, as their forces balance it. */
#ifndef MNP_CONTROLLER_DYNAMICS_ROWS_H
#define MNP_CONTROLLER_DYNAMICS_ROWS_H

#include "controller/level.h"
#include "controller/torque_map.h"

int32_t mnp_dynamics_max_rows(const mnp_control_context *context, const mnp_torque_map *map);

/* Appends the rows to `level`, once `external` is complete, and those of the contacts to
 * `contact_level`, which may be the same. Also factors the actuation map, and the contacts' forces.
 */
manip_status mnp_dynamics_write_rows(const mnp_control_context *context, mnp_torque_map *map,
                                     mnp_level *level, mnp_level *contact_level);

#endif
