/* The limits of the coordinates, and the bounds that they put on one step. */
#ifndef MNP_CONTROLLER_JOINT_LIMITS_H
#define MNP_CONTROLLER_JOINT_LIMITS_H

#include "controller/bounds.h"
#include "controller/drives.h"

enum { MNP_LIMIT_KINDS = MANIP_LIMIT_BRAKING + 1 };

/* In rad or reaches: a robot that rests on a limit is not reported as outside it. */
#define MNP_LIMIT_SLACK 1e-4

typedef struct {
    double *values[MNP_LIMIT_KINDS]; /* nv each */
    uint32_t *active;                /* nv: bits of the limits that have held this step */
} mnp_limits;

void mnp_limits_allocate(mnp_limits *limits, int32_t nv, mnp_arena *arena);

/* All but the braking, which the survey gives. */
void mnp_limits_set_up(mnp_limits *limits, const mnp_robot *robot);

manip_status mnp_limits_set(mnp_limits *limits, const mnp_robot *robot, int32_t limit,
                            int32_t coordinate, double value);

/* The speed from which `braking` stops within `distance`; negative past it. The last stretch is an
 * exponential approach, as a square root's infinite slope at zero would chatter. */
double mnp_stopping_speed(const mnp_robot *robot, double distance, double braking);

/* Starts `bounds` with the limits on position, velocity and acceleration; with `prompt_only` not
 * those of lagging coordinates. Returns MANIP_OUTSIDE_LIMIT if a position is past its limit. */
manip_status mnp_limits_bound(const mnp_limits *limits, const mnp_robot *robot,
                              const mnp_drives *drives, const double *q, mnp_order order,
                              bool prompt_only, mnp_bounds *bounds);

/* Adds the limits on which the bounds' last solution lies to `active`. */
void mnp_limits_note_active(mnp_limits *limits, const mnp_robot *robot, const mnp_drives *drives,
                            mnp_order order, const mnp_bounds *bounds);

#endif
