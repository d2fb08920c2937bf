/* The memory of the velocity drives: the integrated command, and a model of servos that lag.
 * All is kept along the drives' axes, which for x and y of a turned base are the base's own. */
#ifndef MNP_CONTROLLER_DRIVES_H
#define MNP_CONTROLLER_DRIVES_H

#include "controller/robot.h"

typedef struct {
    double *command, *held, *estimate;
    double *vigor; /* the largest acceleration that was planned of late */
    int32_t phase; /* steps since the servos last took a command */
} mnp_drive_memory;

typedef struct {
    mnp_drive_memory last, next; /* `next` becomes `last` once a step has succeeded */
    bool started;
    double *responses; /* (1 − exp(−period / lag)) / period */

    /* At this step. */
    mnp_heading heading;
    double yaw_rate;
    double *measured;
    double *speeds; /* the last command of a velocity drive, and what is measured for the others */
} mnp_drives;

void mnp_drives_allocate(mnp_drives *drives, int32_t nv, mnp_arena *arena);
void mnp_drives_set_up(mnp_drives *drives, const mnp_robot *robot);
void mnp_drives_begin(mnp_drives *drives, const mnp_robot *robot, const manip_state *state);

/* What the turning of the axes adds to the rate of entry 0 or 1 of a `velocity` along them. */
static inline double mnp_turning_rate(const mnp_drives *drives, const double *velocity, int32_t i) {
    return i == 0 ? drives->yaw_rate * velocity[1] : -drives->yaw_rate * velocity[0];
}

typedef struct {
    const double *speed, *acceleration; /* limits */
    const uint32_t *active;             /* bits of MANIP_LIMIT_* */
} mnp_drive_limits;

/* Sets the next commands from a planned motion (nv); with `prompt_only` not the lagging ones. */
void mnp_drives_advance(mnp_drives *drives, const mnp_robot *robot, mnp_order order,
                        const double *motion, mnp_drive_limits limits, bool prompt_only);

/* Advances the servo model, and replaces the lagging entries of `motion` by what it predicts. */
void mnp_drives_predict(mnp_drives *drives, const mnp_robot *robot, mnp_order order,
                        double *motion);

void mnp_drives_commit(mnp_drives *drives);

#endif
