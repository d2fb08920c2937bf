/* The limits that a file sets on a joint's commands, beyond the range, speed and effort of its
 * <limit>. They reach a model only through the option command_limits. */
#ifndef MNP_MODEL_COMMAND_LIMITS_H
#define MNP_MODEL_COMMAND_LIMITS_H

#include "base/status.h"

/* A missing one is infinite. */
typedef struct {
    double lower, upper, velocity, effort, acceleration, deceleration, jerk;
} mnp_command_limits;

#define MNP_NO_COMMAND_LIMITS                                                                      \
    ((mnp_command_limits){-INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY, INFINITY})

static inline void mnp_tighten_limits(mnp_command_limits *limits, const mnp_command_limits *more) {
    limits->lower = fmax(limits->lower, more->lower);
    limits->upper = fmin(limits->upper, more->upper);
    limits->velocity = fmin(limits->velocity, more->velocity);
    limits->effort = fmin(limits->effort, more->effort);
    limits->acceleration = fmin(limits->acceleration, more->acceleration);
    limits->deceleration = fmin(limits->deceleration, more->deceleration);
    limits->jerk = fmin(limits->jerk, more->jerk);
}

/* Whether the range `lower` to `upper`, cut down to `low` to `high`, still holds more than a point,
 * or the one point that it had. */
static inline bool mnp_leaves_room(double lower, double upper, double low, double high) {
    low = fmax(lower, low);
    high = fmin(upper, high);
    return low <= MNP_LARGEST && high >= -MNP_LARGEST &&
           (low < high || (low == high && lower == upper));
}

#endif
