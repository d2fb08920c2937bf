/* How fast a level may move along its step Δ and still stop in time. Speeds and distances count in
 * such steps. See docs/theory/approach.md. */
#ifndef MNP_CONTROLLER_APPROACH_SPEED_H
#define MNP_CONTROLLER_APPROACH_SPEED_H

#include "controller/torque_map.h"

typedef struct {
    const double *step; /* nv */
    double rate;        /* K, in 1/s */
    double distance;    /* to the target */
    double fastest;     /* what the linear feedback asks for */
    bool is_below_task;
    double lag_above; /* s: the longest lag that a task above is left with */

    /* Of a task, in scales/s: its fastest coordinate's speed in the last step, and where to note
     * this one's. NULL for the reference. */
    double last_peak_speed, *peak_speed;
} mnp_approach_request;

/* nv each. */
typedef struct {
    double *lengths; /* of the step along the drives' axes */
    double *torques;
} mnp_approach_speed_workspace;

/* At most `fastest`. */
double mnp_approach_speed(const mnp_approach_request *request, const mnp_control_context *context,
                          mnp_torque_map *map, const mnp_approach_speed_workspace *work);

/* The `wanted` yaw rate of a differential drive, which is `rate` times a turn, as far as the base's
 * own limits allow. */
double mnp_steering_speed(const mnp_control_context *context, double wanted, double rate);

/* With contacts: roughly the fraction of their cones that the acceleration `a` (nv) takes. */
double mnp_cone_use(const mnp_control_context *context, mnp_torque_map *map, const double *a);

#endif
