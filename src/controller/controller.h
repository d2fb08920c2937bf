/* The controller's parts. */
#ifndef MNP_CONTROLLER_CONTROLLER_H
#define MNP_CONTROLLER_CONTROLLER_H

#include "controller/mechanism.h"
#include "controller/objectives.h"
#include "controller/shapes.h"

/* All whose size depends on the tasks and shapes. Adding one makes it anew. */
typedef struct {
    void *memory;
    mnp_level *levels; /* physics, and then one for each priority */
    int32_t level_count;
    mnp_hierarchy hierarchy;
    mnp_hierarchy correction; /* of the coordinates that make up for a lag */
    mnp_bounds bounds;
} mnp_workspace;

/* When a level loses rank, the levels below gain freedom at once. They take it up gradually. */
typedef struct {
    int32_t level;
    double share; /* 1 when done */
} mnp_handover;

struct manip_controller {
    mnp_robot robot;
    mnp_task **tasks;
    int32_t task_count;
    mnp_weight weight;
    mnp_mechanism mechanism;
    mnp_drives drives;
    mnp_limits limits;
    mnp_objectives objectives;
    mnp_shapes shapes;
    mnp_task_context context;
    mnp_workspace work;
    double *heft; /* from the survey */

    /* From the last good step. */
    bool has_report;
    mnp_handover handover;
    double *last_motions[MNP_ORDERS];

    /* At this step; nv each. */
    double *motions[MNP_ORDERS];
    double *made_up; /* the last motion with lags made up for */
    double *objective, *unlimited, *torques, *spare, *origin;
    int32_t active_distances;
};

/* Lays the workspace out for the present tasks and shapes. A failure leaves the old one. */
manip_status mnp_workspace_rebuild(manip_controller *controller, manip_error *error);

/* The parts of a step before the solves: rows, objectives and the factored hierarchy. Returns
 * flags. */
manip_status mnp_controller_prepare(manip_controller *controller, manip_state *state);

/* Fills `objective` with the momentum that the objectives ask for. */
void mnp_controller_aim(manip_controller *controller, manip_state *state, mnp_order order);

/* The motion u (nv) within the limits, and for an acceleration its `torques`. Returns flags. */
manip_status mnp_controller_solve(manip_controller *controller, manip_state *state,
                                  mnp_hierarchy *hierarchy, const mnp_request *request, double *u);

#endif
