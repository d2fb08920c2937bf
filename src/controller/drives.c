#include "controller/drives.h"

#include <math.h>

/* 1/s: a command that an acceleration limit holds back leaks toward the measured velocity. */
#define LEAK_RATE 5.0

/* s: the longest lag that a servo is believed to have, unless a longer one is given. */
#define LONGEST_LAG 0.25

static mnp_drive_memory take_memory(int32_t nv, mnp_arena *arena) {
    mnp_drive_memory memory = {0};
    memory.command = mnp_arena_numbers(arena, nv);
    memory.vigor = mnp_arena_numbers(arena, nv);
    memory.held = mnp_arena_numbers(arena, nv);
    memory.estimate = mnp_arena_numbers(arena, nv);
    return memory;
}

void mnp_drives_allocate(mnp_drives *drives, int32_t nv, mnp_arena *arena) {
    drives->last = take_memory(nv, arena);
    drives->next = take_memory(nv, arena);
    drives->responses = mnp_arena_numbers(arena, nv);
    drives->measured = mnp_arena_numbers(arena, nv);
    drives->speeds = mnp_arena_numbers(arena, nv);
}

void mnp_drives_set_up(mnp_drives *drives, const mnp_robot *robot) {
    double period = robot->options.period;
    for (int32_t i = 0; i < robot->nv; i++)
        if (robot->lags[i] > 0)
            drives->responses[i] = -expm1(-period / robot->lags[i]) / period;
}

void mnp_drives_begin(mnp_drives *drives, const mnp_robot *robot, const manip_state *state) {
    double *measured = drives->measured;
    mnp_copy(mnp_state_v(state), robot->nv, measured);
    if (robot->turned) {
        double yaw = mnp_state_q(state)[2];
        drives->heading = (mnp_heading){cos(yaw), sin(yaw)};
        drives->yaw_rate = measured[2];
        mnp_to_heading(drives->heading, measured, measured + 1);
        if (robot->differential)
            measured[1] = 0;
    }
    if (!drives->started) {
        mnp_copy(measured, robot->nv, drives->last.command);
        mnp_copy(measured, robot->nv, drives->last.estimate);
        mnp_zero(drives->last.vigor, robot->nv);
        drives->last.phase = 0;
    }
    for (int32_t i = 0; i < robot->nv; i++)
        drives->speeds[i] =
            robot->drives[i] == MANIP_DRIVE_VELOCITY ? drives->last.command[i] : measured[i];
}

/* Entry i of a motion, along the drives' axes. */
static double along_drive(const mnp_drives *drives, const mnp_robot *robot, mnp_order order,
                          const double *motion, int32_t i) {
    if (!robot->turned || i > 1)
        return motion[i];
    double turned[2] = {motion[0], motion[1]};
    mnp_to_heading(drives->heading, turned, turned + 1);
    return turned[i] +
           (order == MNP_ACCELERATIONS ? mnp_turning_rate(drives, drives->speeds, i) : 0);
}

/* The command itself is integrated, as adding to the measured velocity would let a lag eat the
 * gain. It stays as near to that velocity as a lag or a small error of the servo explains, so that
 * it does not wind up while the drive is blocked or off. */
static double integrate(mnp_drives *drives, const mnp_robot *robot, int32_t i, double acceleration,
                        bool held_back) {
    double period = robot->options.period;
    double last = drives->last.command[i];
    double measured = drives->measured[i];
    double lag = mnp_clip(3 * robot->lags[i], LONGEST_LAG, INFINITY);
    double vigor =
        mnp_clip(fabs(acceleration), drives->last.vigor[i] * (1 - period / (2 * lag)), INFINITY);
    double band = lag * vigor + 0.1 * fabs(measured) + 0.01 * robot->lengths[i];
    if (held_back)
        acceleration += fmin(LEAK_RATE, 1 / period) * (measured - last);
    drives->next.vigor[i] = vigor;
    return mnp_clip(last + period * acceleration, measured - band, measured + band);
}

void mnp_drives_advance(mnp_drives *drives, const mnp_robot *robot, mnp_order order,
                        const double *motion, mnp_drive_limits limits, bool prompt_only) {
    double period = robot->options.period;
    for (int32_t i = 0; i < robot->nv; i++) {
        if (robot->drives[i] != MANIP_DRIVE_VELOCITY || (prompt_only && robot->lags[i] > 0))
            continue;
        double last = drives->last.command[i];
        double command = along_drive(drives, robot, order, motion, i);
        if (order == MNP_ACCELERATIONS)
            command = integrate(drives, robot, i, command,
                                limits.active[i] & 1U << MANIP_LIMIT_ACCELERATION);
        double most = period * limits.acceleration[i];
        command = mnp_clip(command, -limits.speed[i], limits.speed[i]);
        drives->next.command[i] = mnp_clip(command, last - most, last + most);
    }
    if (robot->differential)
        drives->next.command[1] = 0;
}

/* â = (held − v̂)(1 − exp(−period / lag)) / period, and the mean velocity is held − lag â. */
void mnp_drives_predict(mnp_drives *drives, const mnp_robot *robot, mnp_order order,
                        double *motion) {
    const mnp_drive_memory *last = &drives->last;
    mnp_drive_memory *next = &drives->next;
    next->phase = (last->phase + 1) % robot->options.command_steps;
    for (int32_t i = 0; i < robot->nv; i++) {
        if (robot->lags[i] == 0)
            continue;
        next->held[i] = last->phase == 0 ? next->command[i] : last->held[i];
        double acceleration = (next->held[i] - last->estimate[i]) * drives->responses[i];
        next->estimate[i] = last->estimate[i] + robot->options.period * acceleration;
        motion[i] =
            order == MNP_VELOCITIES ? next->held[i] - robot->lags[i] * acceleration : acceleration;
    }
    if (!robot->turned || robot->lags[0] == 0)
        return;
    for (int32_t i = 0; order == MNP_ACCELERATIONS && i < 2; i++)
        motion[i] -= mnp_turning_rate(drives, last->estimate, i);
    mnp_from_heading(drives->heading, motion, motion + 1);
}

void mnp_drives_commit(mnp_drives *drives) {
    mnp_drive_memory spent = drives->last;
    drives->last = drives->next;
    drives->next = spent;
    drives->started = true;
}
