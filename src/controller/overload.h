/* Joints whose effort limit cannot hold their load. They sag, and nothing else moves to help them.
 */
#ifndef MNP_CONTROLLER_OVERLOAD_H
#define MNP_CONTROLLER_OVERLOAD_H

#include "controller/limits/limit.h"
#include "controller/workspace.h"

/* For each coordinate, the seconds for which it still counts as overloaded. */
typedef struct {
    double *times, *last_times;
    bool base_waited;
} mnp_overload;

void mnp_overload_allocate(mnp_overload *overload, int32_t nv, mnp_arena *arena);

/* Fills the map's `reserves`, and the context's `sagging` and `overloaded`. Returns flags. */
manip_status mnp_overload_detect(mnp_overload *overload, mnp_control_context *context,
                                 mnp_torque_map *map);

/* Makes a solution u what will really happen: each joint that it asks too much of gives all its
 * effort and falls behind, and every other coordinate keeps its acceleration. */
void mnp_overload_sag(mnp_control_context *context, mnp_limits *limits, mnp_workspace *work,
                      mnp_hqp_cascade *cascade, mnp_pass pass, double *u);

/* The base waits on while the tasks have an error and the same goals. */
void mnp_overload_commit(mnp_overload *overload, const mnp_control_context *context,
                         bool has_error);

#endif
