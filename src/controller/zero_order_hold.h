/* A torque is held over the period, while the dynamics change. So the mean acceleration differs
 * from the plan, and in a slow loop a fast joint would pass its speed limit. */
#ifndef MNP_CONTROLLER_ZERO_ORDER_HOLD_H
#define MNP_CONTROLLER_ZERO_ORDER_HOLD_H

#include "controller/torque_map.h"

typedef struct {
    manip_state *state; /* in the middle of the period */
    double *q, *v, *torques;
    int32_t *known; /* with `given`, the problem of hybrid dynamics */
    double *given;
} mnp_zero_order_hold;

void mnp_zero_order_hold_allocate(mnp_zero_order_hold *hold, int32_t nv, mnp_arena *arena);

/* Near a speed limit, moves the map's `torques` to those that give the acceleration `a` in the
 * middle of the period. */
void mnp_zero_order_hold_correct(mnp_zero_order_hold *hold, const mnp_control_context *context,
                                 const double *a, mnp_torque_map *map);

#endif
