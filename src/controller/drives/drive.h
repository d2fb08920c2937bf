/* The output stage: each type of drive turns the solution into its own kind of command. The table
 * of types is in model/drive_traits.h. All vectors here are along the drives' axes. */
#ifndef MNP_CONTROLLER_DRIVES_DRIVE_H
#define MNP_CONTROLLER_DRIVES_DRIVE_H

#include "controller/drives/history.h"

/* What the drives remember between steps; nv each. `last` and `next` change places once a step has
 * succeeded, so a drive writes all that it uses of `next` in every step. */
typedef struct {
    double *command;
    double *velocity;          /* that a servo is to have */
    double *acceleration;      /* from the one before */
    double *wanted;            /* the velocity before its jerk was limited */
    double *planned;           /* and before a lag was compensated */
    double *corrections;       /* that a torque got after it was planned */
    double *peak_speed;        /* the largest that a position drive was sent at of late */
    double *waits_at;          /* its command, once it has fallen behind; NaN while it follows */
    double *waits_since;       /* its reading then */
    double *peak_acceleration; /* the largest that was planned of late */
    double *held, *estimate; /* of the servo model: the command that it follows, and its velocity */
    int32_t phase;           /* steps since the servos last took a command */
} mnp_drive_memory;

/* The coordinates that have one type of drive. */
typedef struct {
    int32_t *coordinates;
    int32_t count;
} mnp_drive_group;

/* What the user says that the robot took; nv each, along the user's axes. */
typedef struct {
    double *command, *velocity, *acceleration;
    bool has_command, has_velocity, has_acceleration;
} mnp_applied;

typedef struct {
    mnp_drive_memory last, next;
    mnp_history history;
    mnp_applied applied;
    mnp_heading heading;     /* of the last reading, by which the user turns the command back */
    mnp_drive_group *groups; /* one for each MANIP_DRIVE_* */
    double *responses;       /* of the servo model */
    double *gravity;         /* that the robot adds itself */
    double *torque_surplus;  /* of the applied command over the last one */
    double *positions;       /* from which the position drives go on */
    double *lower, *upper;   /* for the context, while one of them waits */
} mnp_drives;

typedef struct {
    /* The last parts of mnp_drives_recall() and of mnp_drives_begin(), or NULL. */
    void (*recall)(mnp_drives *drives, const mnp_control_context *context);
    manip_status (*begin)(mnp_drives *drives, mnp_control_context *context);

    /* After each pass that commands the servos, or NULL: sets `next` from the solution (nv). A pass
     * that compensates for lag has no say over the lagging coordinates. */
    void (*follow)(mnp_drives *drives, const mnp_control_context *context, mnp_drive_group group,
                   mnp_pass pass, const double *motion);

    /* Writes its entries of the next `command`. `torques` has nv. */
    void (*command)(mnp_drives *drives, const mnp_control_context *context, mnp_drive_group group,
                    const double *torques);
} mnp_drive_type;

/* At the first step, and after a gap in which nobody knows what the robot did. */
static inline bool mnp_drives_start_anew(const mnp_control_context *context) {
    return !context->started || context->elapsed > MNP_MAX_SKIPPED_TICKS * context->options.period;
}

/* Whether its servo takes a command only every `command_steps`. */
static inline bool mnp_is_held(const mnp_control_context *context, int32_t i) {
    return context->lagging[i] && context->options.command_steps > 1 &&
           !mnp_takes_position(&context->drives[i]);
}

void mnp_drives_allocate(mnp_drives *drives, const mnp_control_context *context, mnp_arena *arena);
void mnp_drives_set_up(mnp_drives *drives, const mnp_control_context *context);

/* At the measured state: brings `last` up to date with what was applied, or at the first step with
 * the measurement. Returns whether there is a `torque_surplus`. */
bool mnp_drives_recall(mnp_drives *drives, const mnp_control_context *context);

/* At the horizon: tells the context of the last commands. Returns flags. */
manip_status mnp_drives_begin(mnp_drives *drives, mnp_control_context *context);

void mnp_drives_follow(mnp_drives *drives, const mnp_control_context *context, mnp_pass pass,
                       const double *motion);

/* Fills the next `command`, and fails if that is not finite. */
manip_status mnp_drives_command(mnp_drives *drives, const mnp_control_context *context,
                                const double *torques);

/* Returns the history's new inputs, with those of the servos filled; NULL if nothing predicts. */
double *mnp_drives_commit(mnp_drives *drives, const mnp_control_context *context);

/* The last `command` (nv), along the axes that the user chose. */
void mnp_drives_write_command(const mnp_drives *drives, const mnp_control_context *context,
                              double *command);

#endif
