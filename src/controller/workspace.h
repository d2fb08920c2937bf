/* The solver's problem and memory, whose sizes depend on the tasks, shapes and contacts. */
#ifndef MNP_CONTROLLER_WORKSPACE_H
#define MNP_CONTROLLER_WORKSPACE_H

#include "controller/distances.h"
#include "controller/slip_damper.h"
#include "controller/tasks/task.h"
#include "controller/torque_map.h"
#include "controller/weight.h"
#include "hqp/constrained_level.h"

/* The solves that recur in each step, and so have a warm start of their own. */
enum {
    MNP_APPROACH_SERIES,
    MNP_SLEW_SERIES,
    MNP_FIRST_PASS_SERIES,
    MNP_SERIES_COUNT = MNP_FIRST_PASS_SERIES + MNP_DERIVATIVES + 1
};

typedef struct {
    void *memory;
    mnp_level *levels;  /* level 0, and from `first_task` on one for each priority */
    int32_t first_task; /* the level before that has the contacts' rows */
    mnp_hqp_problem problem;
    mnp_hqp_cascade cascade;
    mnp_hqp_cascade lag_free_cascade; /* with the lagging coordinates fixed */
    mnp_constrained_solver constrained;
    mnp_contact_forces contact_forces;
    mnp_slip_damper slip_damper;
    mnp_torque_matrix torque_matrix;
} mnp_workspace;

typedef struct {
    const mnp_control_context *context;
    const mnp_weight *weight;
    mnp_task *const *tasks;
    mnp_distances *distances;
    mnp_contacts *contacts;
    int32_t task_count, equality_rows, inequality_rows;
} mnp_workspace_plan;

/* Makes the workspace anew, and points the tasks, shapes and contacts at it. A failure leaves all
 * as it was.
 */
manip_status mnp_workspace_rebuild(mnp_workspace *work, const mnp_workspace_plan *plan,
                                   manip_error *error);

#endif
