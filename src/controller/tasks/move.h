/* A move: an online trajectory that takes a task's target to a goal, and the test of arrival. */
#ifndef MNP_CONTROLLER_TASKS_MOVE_H
#define MNP_CONTROLLER_TASKS_MOVE_H

#include "controller/tasks/task.h"
#include "trajectory/pose_profile.h"

struct mnp_move {
    int32_t progress;     /* MANIP_MOVE_* */
    bool has_plan;        /* the target is its sample at `time` */
    bool needs_plan;      /* the goal is newer than that */
    bool from_robot;      /* and the target is not to be gone on from */
    bool misses_goal;     /* it lies past a position limit */
    double tolerances[2]; /* m and rad */
    double time, duration;
    double time_left; /* until its arrival is judged */
    double offset;    /* in tolerances: of a goal that is so near its target as to be no new one */
    bool keeps_progress;  /* for such a goal */
    double least_error;   /* in tolerances, since the plan ended */
    double near, stalled; /* s for which the error has been within them, and has not fallen */

    /* For each coordinate, or a pose's two vectors: as they were asked for, and as planned with. */
    mnp_vector_limits *limits, *plan_limits;
    bool has_acceleration_limits, has_jerk_limits; /* other than the defaults */

    /* Of a pose target. */
    mnp_pose goal;
    mnp_pose_profile *profile;

    /* Of a joint target: one for each coordinate. */
    mnp_jerk_problem *problems;
    mnp_jerk_profile *profiles;
};

/* NULL for a type of task that cannot move. */
mnp_move *mnp_move_allocate(const mnp_task *task, mnp_arena *arena);

/* Notes that the goal or the limits have changed. */
void mnp_move_change(mnp_task *task, const mnp_control_context *context);

/* Forgets the goal, and leaves the target as it is. */
void mnp_move_cancel(mnp_task *task);

/* Plans for the goal anew, from the robot's state. */
void mnp_move_restart(mnp_task *task);

/* Sets the target of this step. Below a task it has no rates, since only feedback is slowed to what
 * leaves that task undisturbed. */
void mnp_move_follow(mnp_task *task, mnp_control_context *context, bool is_below_task);

/* The task's `max_speed`, or less while a robot that has fallen behind its move catches up. */
double mnp_move_approach_speed(const mnp_task *task, int32_t part);

void mnp_move_commit(mnp_task *task, const mnp_control_context *context);

#endif
