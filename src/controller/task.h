/* A task: its settings and target, and the rows that it gives its level at each step. */
#ifndef MNP_CONTROLLER_TASK_H
#define MNP_CONTROLLER_TASK_H

#include "controller/hierarchy.h"

enum { MNP_LINEAR_AXES = 7, MNP_ALL_AXES = 63 };

/* One controlled value x, with the rate J v. */
typedef struct {
    int32_t axis;        /* which gains it takes */
    bool angular;        /* which `max_speed` */
    double scale;        /* of its row in the level */
    double error;        /* the target less x */
    double rate;         /* of x */
    double velocity;     /* of the target */
    double acceleration; /* of the target, less J̇ v */
} mnp_task_row;

typedef struct {
    manip_task_options options;
    int32_t capacity; /* most rows */
    int32_t *coordinates;
    bool on_base; /* the joints may have no say in it */
    bool enabled, has_target, has_measurement;
    bool started; /* has been through a good step since it came on */

    /* The target of a task in space, or for the others one number a row. */
    mnp_pose target;
    double twist[6], acceleration[6];
    double *positions, *velocities, *accelerations;
    double desired[6], measured[6], integral[6], next_integral[6];
    double base_offset[3]; /* from the base to the frame, at the start */

    /* At this step. Rows that control motion come before those that control force. */
    mnp_level *level;
    int32_t first_row, row_count, motion_count;
    mnp_task_row *rows;
    mnp_matrix J;         /* of the frame, or the user's */
    mnp_matrix selection; /* the level's rows are this times J */
    mnp_pose pose;
    double approach; /* the share of the linear error that `max_speed` lets count */
} mnp_task;

/* What tasks share within a step. */
typedef struct {
    const mnp_robot *robot;
    manip_state *state;
    double *external; /* nv: force rows add the forces that they expect */
    bool has_mobility;
    mnp_matrix mobility; /* the inverse of M without the velocity drives, zero for those */
    mnp_matrix rows, columns, product, inverse_inertia, modes, mode_axes;
    double *spare;
} mnp_task_context;

void mnp_task_context_allocate(mnp_task_context *context, const mnp_robot *robot, mnp_arena *arena);

/* The task is released with free(). */
manip_status mnp_task_create(const mnp_robot *robot, const manip_task_options *options,
                             mnp_task **task, manip_error *error);

bool mnp_task_axes_are_valid(const manip_task_options *options, uint32_t axes, uint32_t force_axes);

/* Forgets the target and all that steps have left. */
void mnp_task_reset(mnp_task *task);

/* Appends the task's rows and demands to its level. */
manip_status mnp_task_write(mnp_task *task, mnp_task_context *context);

/* Fills `rows`, `J` and `selection` of a task in space, with its rows scaled by `weight`. */
manip_status mnp_task_measure(mnp_task *task, const mnp_task_context *context, double weight);

/* Replace the plain demands of force rows, and of a spring's motion rows. */
void mnp_task_apply_force(mnp_task *task, mnp_task_context *context);
manip_status mnp_task_apply_spring(mnp_task *task, mnp_task_context *context, const double *shares);

/* sum −= J̇ᵀ f for the rows of a frame task, with f the `forces` of its level. */
void mnp_task_subtract_rate(const mnp_task *task, mnp_task_context *context, double *sum);

/* The rows of the twist that control motion. */
static inline uint32_t mnp_motion_axes(const mnp_task *task) {
    return task->options.axes & ~task->options.force_axes;
}

static inline bool mnp_is_in_space(const mnp_task *task) {
    return task->options.kind < MANIP_TASK_JOINTS;
}

#endif
