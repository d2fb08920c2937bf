/* The output stage: each type of drive turns the solution into its own kind of command. The table
 * of types is in model/drive_traits.h. All vectors here are along the drives' axes. */
#ifndef MNP_CONTROLLER_DRIVES_DRIVE_H
#define MNP_CONTROLLER_DRIVES_DRIVE_H

#include "controller/context.h"

/* What the drives remember between steps; nv each. `last` and `next` change places once a step has
 * succeeded, so a drive writes all that it uses of `next` in every step. */
typedef struct {
    double *command;
    double *velocity;          /* that a servo is to have */
    double *planned;           /* the same before a lag was compensated */
    double *peak_acceleration; /* the largest that was planned of late */
    double *held, *estimate; /* of the servo model: the command that it follows, and its velocity */
    int32_t phase;           /* steps since the servos last took a command */
} mnp_drive_memory;

/* The coordinates that have one type of drive. */
typedef struct {
    int32_t *coordinates;
    int32_t count;
} mnp_drive_group;

typedef struct {
    mnp_drive_memory last, next;
    mnp_drive_group *groups; /* one for each MANIP_DRIVE_* */
    double *responses;       /* of the servo model */
    double *gravity;
} mnp_drives;

typedef struct {
    /* After each pass that commands the servos, or NULL: sets `next` from the solution (nv). A pass
     * that compensates for lag has no say over the lagging coordinates. */
    void (*follow)(mnp_drives *drives, const mnp_control_context *context, mnp_drive_group group,
                   mnp_pass pass, const double *motion);

    /* Writes its entries of the next `command`. It may correct its own `torques` (nv). */
    void (*command)(mnp_drives *drives, const mnp_control_context *context, mnp_drive_group group,
                    double *torques);
} mnp_drive_type;

void mnp_drives_allocate(mnp_drives *drives, int32_t nv, mnp_arena *arena);
void mnp_drives_set_up(mnp_drives *drives, const mnp_control_context *context);

/* Fills the context's `drive_velocity`. The first step starts from the measured velocity. */
void mnp_drives_begin(mnp_drives *drives, const mnp_control_context *context);

void mnp_drives_follow(mnp_drives *drives, const mnp_control_context *context, mnp_pass pass,
                       const double *motion);

/* Fills the next `command`, and fails if that is not finite. */
manip_status mnp_drives_command(mnp_drives *drives, const mnp_control_context *context,
                                double *torques);

void mnp_drives_commit(mnp_drives *drives);

/* The last `command` (nv), along the axes that the user chose. */
void mnp_drives_write_command(const mnp_drives *drives, const mnp_control_context *context,
                              double *command);

#endif
