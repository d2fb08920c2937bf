/* A task: its options and target, and the rows that it gives its level at each step. The table of
 * types is in task.c. */
#ifndef MNP_CONTROLLER_TASKS_TASK_H
#define MNP_CONTROLLER_TASKS_TASK_H

#include "controller/level.h"

typedef struct mnp_task mnp_task;
typedef struct mnp_move mnp_move;

/* Which public call sets a task's target. */
typedef enum { MNP_POSE_TARGET, MNP_JOINT_TARGET, MNP_ROWS_TARGET } mnp_target_kind;

typedef struct {
    mnp_target_kind target;
    bool on_frame;            /* it takes the options `frame` and `reference` */
    bool controls_pose;       /* it takes `in`, force rows and an impedance, and can be primary */
    bool has_no_position;     /* it controls only a rate, so it takes no move */
    uint32_t selectable_axes; /* `axes` or `force_axes` must have one of these; 0 if it has none */

    /* Checks and normalizes the options that only this type reads; may be NULL. */
    manip_status (*check)(const mnp_control_context *context, manip_task_options *options,
                          manip_error *error);

    /* The size of its target and error. NULL for a pose target, whose size is 6. */
    int32_t (*max_rows)(const mnp_control_context *context, const manip_task_options *options);

    /* Completes a new task, whose `on_base` is true so far; may be NULL. */
    void (*set_up)(mnp_task *task, const mnp_control_context *context);

    /* Fills `rows` and their counts, and writes J, scaled by `weight`, to mnp_task_rows(). */
    manip_status (*evaluate)(mnp_task *task, const mnp_control_context *context, double weight);

    /* sum −= J̇ᵀ f for those scaled rows. NULL if J̇ is not known. */
    void (*subtract_jacobian_rate)(mnp_task *task, const mnp_control_context *context,
                                   const double *f, double *sum);

    /* Adds the rows' errors to a public `error` of zeros. NULL puts each row's in its own entry. */
    void (*write_error)(const mnp_task *task, double *error);
} mnp_task_type;

/* One controlled value x, with the rate J v. */
typedef struct {
    int32_t axis;        /* which gains it takes */
    bool angular;        /* which `max_speed` */
    double scale;        /* of its row in the level */
    double error;        /* the target less x */
    double pursued;      /* the part of the error that the task has not settled for */
    double rate;         /* of x */
    double velocity;     /* of the target */
    double acceleration; /* of the target, less J̇ v */
} mnp_task_row;

/* Of the force or the moment that drives an admittance. */
typedef struct {
    /* Since it last turned round. */
    double peak[3];
    double time;         /* s */
    double slope, speed; /* the largest: of the load, and of the frame */
    bool saturated;      /* an acceleration limit has acted */

    double heaviness; /* the factor on the mass and the damper, from 1 up */
} mnp_wrench_swing;

typedef struct {
    double filtered[6]; /* the wrench */
    mnp_wrench_swing swings[2];
} mnp_admittance_memory;

struct mnp_task {
    const mnp_task_type *type;
    manip_task_options options;
    int32_t size;         /* the maximum number of rows */
    int32_t *coordinates; /* of a joint target */
    bool on_base;         /* the joints may have no effect on it */
    bool enabled, has_target, has_measurement;
    uint32_t held_axes; /* by contacts */
    bool started;       /* has been through a good step since it came on */

    /* A pose target, or for the others one number a row. */
    mnp_pose target;
    double twist[6], acceleration[6];
    double *positions, *velocities, *accelerations;
    double desired[6], measured[6], integral[6], next_integral[6]; /* wrenches */
    mnp_admittance_memory admittance, next_admittance;
    mnp_move *move;        /* which may set that target; NULL if its type has none */
    double *residuals;     /* the errors that it settles for, one for each row */
    double base_offset[3]; /* from the base to the frame, at the start */

    /* At this step. Rows that control motion come before those that control force. */
    mnp_level *level;
    int32_t first_row, row_count, motion_count;
    mnp_task_row *rows;
    mnp_matrix J;         /* room for 6 x nv, or the user's rows */
    mnp_matrix selection; /* room for 6 x 6; the level's rows are this times J */
    mnp_pose pose;        /* that it controls, if any */
    bool is_admittance;
    double approach_fraction; /* of the linear error that `max_speed` lets count */

    /* Workspace of subtract_jacobian_rate(), and the second of the force rows too. */
    mnp_matrix J_rate;
    double *joint_forces;
};

/* The error of the last step, as manip_controller_task_error() gives it. */
void mnp_task_error(const mnp_task *task, double *error);

/* The first `count` of the task's rows in its level. */
static inline mnp_matrix mnp_task_rows(const mnp_task *task, int32_t count) {
    return mnp_rows(task->level->A, task->first_row, count);
}

/* Their right-hand sides. */
static inline double *mnp_task_desired(const mnp_task *task, mnp_derivative derivative) {
    return task->level->b[derivative] + task->first_row;
}

/* The feedback on their errors, which those still lack. */
static inline double *mnp_task_feedback(const mnp_task *task, mnp_derivative derivative) {
    return task->level->feedback[derivative].terms + task->first_row;
}

/* Whether it takes its present value as its target in this step. */
static inline bool mnp_task_needs_target(const mnp_task *task) {
    return !task->has_target && !task->started;
}

/* Leaves out the axes that contacts hold. Without a target it holds the pose at which they let go.
 */
static inline void mnp_task_leave_out(mnp_task *task, uint32_t held_axes) {
    if (!task->type->controls_pose)
        return;
    task->started = task->started && (task->has_target || !(task->held_axes & ~held_axes));
    task->held_axes = held_axes;
}

/* The rows of the twist that control motion. */
static inline uint32_t mnp_motion_axes(const mnp_task *task) {
    return task->options.axes & ~task->options.force_axes & ~task->held_axes;
}

static inline bool mnp_is_moved_by_torques(const mnp_control_context *context, const double *row) {
    double by_torques = 0;
    for (int32_t i = 0; i < context->nv; i++)
        by_torques += context->drives[i].takes_torque ? row[i] * row[i] : 0;
    return by_torques > MNP_RANK_TOLERANCE * MNP_RANK_TOLERANCE;
}

/* Whether the solve has its rows in this step. One that has let go still evaluates them. */
static inline bool mnp_task_is_solved(const mnp_task *task) {
    return task->row_count > 0 && task->level->A->rows > 0;
}

/* Whether its force rows measure any wrench in this step. */
static inline bool mnp_task_feels_force(const mnp_task *task) {
    return task->row_count > task->motion_count && task->has_measurement &&
           mnp_dot(task->measured, task->measured, 6) > 0;
}

/* Whether it could be the task that the base follows. */
static inline bool mnp_task_can_be_primary(const mnp_task *task) {
    return task->type->controls_pose && task->options.reference < 0;
}

#endif
