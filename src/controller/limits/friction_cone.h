/* The contacts' cones as a limit, for the stage that solves again within the limits on rates. */
#ifndef MNP_CONTROLLER_LIMITS_FRICTION_CONE_H
#define MNP_CONTROLLER_LIMITS_FRICTION_CONE_H

#include "controller/limits/limit.h"

/* Whether the forces of the acceleration a (nv) lie in the cones and within their bounds. */
bool mnp_cones_hold(mnp_torque_map *map, const double *a);

/* Appends those rows, and gives all rows the internal forces as auxiliary variables. */
void mnp_append_cones(mnp_torque_map *map, const mnp_control_context *context, int32_t kind,
                      mnp_hqp_inequalities *rows);

#endif
