/* What the robot does with the freedom that the tasks leave: a wanted velocity φ̇ and its rate. */
#ifndef MNP_CONTROLLER_OBJECTIVES_H
#define MNP_CONTROLLER_OBJECTIVES_H

#include "controller/joint_limits.h"
#include "controller/task.h"

typedef struct {
    manip_objective_options options;
    bool has_posture, has_user_velocity;
    double *rest, *rest_velocity, *rest_acceleration;
    double *user_velocity, *user_acceleration;
    double *wanted, *wanted_rate; /* φ̇ and φ̈ at this step */
    double *gradient;
} mnp_objectives;

void mnp_objectives_allocate(mnp_objectives *objectives, int32_t nv, mnp_arena *arena);

/* Checks all but `task`. */
manip_status mnp_objective_options_read(const manip_objective_options *given,
                                        manip_objective_options *options);

/* Whether a task could be the one that the base follows. */
bool mnp_task_can_lead(const mnp_task *task);

/* Takes the offset from the base to the frame of a task that starts. */
void mnp_task_note_offset(mnp_task *task, const mnp_robot *robot, const double *q);

/* Fills `wanted` and `wanted_rate`. `lead` may be NULL; `started` is false at the first step. */
void mnp_objectives_evaluate(mnp_objectives *objectives, const mnp_robot *robot,
                             const mnp_limits *limits, const mnp_task *lead, manip_state *state,
                             bool started);

#endif
