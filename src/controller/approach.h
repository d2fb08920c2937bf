/* The approach: how fast each level may close its error, given the room and the braking that the
 * limits leave. See docs/theory/approach.md. */
#ifndef MNP_CONTROLLER_APPROACH_H
#define MNP_CONTROLLER_APPROACH_H

#include "controller/approach_speed.h"
#include "controller/limits/limit.h"
#include "controller/tasks/null_space.h"
#include "controller/workspace.h"

/* All arrays have nv entries. */
typedef struct {
    /* The velocity at which the tasks close their errors, and its part that goes round a limit. */
    double *velocity[MNP_DERIVATIVES], *detour[MNP_DERIVATIVES];
    bool has_error; /* some level has not arrived */
    bool turns_far; /* the step of some task had to be shortened */

    double *step, *free_step; /* of one level: within the limits, and without them */
    double *damping_target;   /* of the first task's step */
    double *escape;           /* from an exact singularity */
    double *weighted;
    mnp_approach_speed_workspace speed;
} mnp_approach;

void mnp_approach_allocate(mnp_approach *approach, int32_t nv, mnp_arena *arena);

/* For a factored cascade: adds each level's feedback to its right-hand sides, and reshapes that of
 * the null-space reference. Returns flags. */
manip_status mnp_approach_plan(mnp_approach *approach, const mnp_control_context *context,
                               mnp_workspace *work, mnp_limits *limits, mnp_torque_map *map,
                               mnp_null_space *null_space);

#endif
