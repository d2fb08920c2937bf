#include "controller/joint_limits.h"

#include "base/status.h"

/* A speed limit is met at full acceleration, so it takes hold more gently than a position limit. */
#define SPEED_GAIN_SHARE 0.4

#define DUAL_ACCELERATION 10.0

/* Stand in for no limit and for instant braking, so that one formula serves. */
#define FARTHEST 1e100
#define HARDEST_BRAKING 1e6

void mnp_limits_allocate(mnp_limits *limits, int32_t nv, mnp_arena *arena) {
    for (int kind = 0; kind < MNP_LIMIT_KINDS; kind++)
        limits->values[kind] = mnp_arena_numbers(arena, nv);
    limits->active = mnp_arena_alloc(arena, nv, sizeof *limits->active);
}

static bool has_position(const mnp_robot *robot, int32_t coordinate) {
    return coordinate >= (robot->turned ? 2 : 6 * robot->q_shift);
}

/* The velocity dual can step the base's command, which the torques know nothing of. */
static bool would_jump(const mnp_robot *robot, int32_t coordinate) {
    return robot->options.law == MANIP_LAW_OPSPACE && robot->torque_count > 0 &&
           coordinate < robot->base_count && robot->drives[coordinate] == MANIP_DRIVE_VELOCITY;
}

void mnp_limits_set_up(mnp_limits *limits, const mnp_robot *robot) {
    const mnp_coordinate none = {NULL, 0, -INFINITY, INFINITY, INFINITY, INFINITY};
    for (int32_t i = 0; i < robot->nv; i++) {
        const mnp_coordinate *given =
            robot->options.model_limits ? &robot->model->coordinates[i] : &none;
        const mnp_coordinate *range = has_position(robot, i) ? given : &none;
        limits->values[MANIP_LIMIT_LOWER][i] = range->lower;
        limits->values[MANIP_LIMIT_UPPER][i] = range->upper;
        limits->values[MANIP_LIMIT_VELOCITY][i] = given->velocity;
        limits->values[MANIP_LIMIT_ACCELERATION][i] =
            would_jump(robot, i) ? DUAL_ACCELERATION * robot->lengths[i] : INFINITY;
        limits->values[MANIP_LIMIT_EFFORT][i] = given->effort;
    }
}

static bool is_valid(const mnp_limits *limits, const mnp_robot *robot, int32_t limit, int32_t i,
                     double value) {
    if (limit == MANIP_LIMIT_LOWER)
        return isinf(value)
                   ? value < 0
                   : has_position(robot, i) && value <= limits->values[MANIP_LIMIT_UPPER][i];
    if (limit == MANIP_LIMIT_UPPER)
        return isinf(value)
                   ? value > 0
                   : has_position(robot, i) && value >= limits->values[MANIP_LIMIT_LOWER][i];
    return value > 0;
}

manip_status mnp_limits_set(mnp_limits *limits, const mnp_robot *robot, int32_t limit,
                            int32_t coordinate, double value) {
    if (!isinf(value) && !mnp_is_sane(value))
        return MANIP_ERROR_NOT_FINITE;
    if (!is_valid(limits, robot, limit, coordinate, value))
        return MANIP_ERROR_ARGUMENT;
    limits->values[limit][coordinate] = value;
    return MANIP_OK;
}

/* The time constant of the last stretch. Four times that of the velocity loop leaves no overshoot.
 */
static double approach_time(const mnp_robot *robot) {
    return 4 / robot->limit_gain;
}

/* The root of distance = v² / (2 braking) + time v. */
static inline double stopping_speed(double distance, double braking, double time) {
    double room = fabs(distance) < FARTHEST ? fabs(distance) : FARTHEST;
    double rate = braking < HARDEST_BRAKING ? braking : HARDEST_BRAKING;
    return copysign(sqrt(rate * (rate * time * time + 2 * room)) - rate * time, distance);
}

double mnp_stopping_speed(const mnp_robot *robot, double distance, double braking) {
    return stopping_speed(distance, braking, approach_time(robot));
}

/* The speeds that the position limits allow `horizon` seconds from now. A lagging servo is judged
 * by where its commands so far will take it. */
static void bound_positions(const mnp_limits *limits, const mnp_robot *robot,
                            const mnp_drives *drives, const double *q, double horizon,
                            double *restrict lower, double *restrict upper) {
    double time = approach_time(robot);
    double *const *values = limits->values;
    for (int32_t i = 0; i < robot->nv; i++) {
        double position = q[i] + robot->lags[i] * drives->measured[i] + horizon * drives->speeds[i];
        double braking =
            mnp_lesser(values[MANIP_LIMIT_BRAKING][i], values[MANIP_LIMIT_ACCELERATION][i]);
        lower[i] = stopping_speed(values[MANIP_LIMIT_LOWER][i] - position, braking, time);
        upper[i] = stopping_speed(values[MANIP_LIMIT_UPPER][i] - position, braking, time);
    }
}

/* Where limits disagree, position yields to velocity, and both to acceleration. */
static void bound_accelerations(const mnp_limits *limits, const mnp_robot *robot,
                                const double *speeds, double *restrict side) {
    double gain = robot->limit_gain;
    for (int32_t i = 0; i < robot->nv; i++) {
        double fastest = limits->values[MANIP_LIMIT_VELOCITY][i];
        double most = limits->values[MANIP_LIMIT_ACCELERATION][i];
        double change = mnp_clip(side[i] - speeds[i], SPEED_GAIN_SHARE * (-fastest - speeds[i]),
                                 SPEED_GAIN_SHARE * (fastest - speeds[i]));
        side[i] = mnp_clip(gain * change, -most, most);
    }
}

static void bound_velocities(const mnp_limits *limits, const mnp_robot *robot, const double *speeds,
                             double *restrict side) {
    for (int32_t i = 0; i < robot->nv; i++) {
        double fastest = limits->values[MANIP_LIMIT_VELOCITY][i];
        double most = robot->options.period * limits->values[MANIP_LIMIT_ACCELERATION][i];
        side[i] =
            mnp_clip(mnp_clip(side[i], -fastest, fastest), speeds[i] - most, speeds[i] + most);
    }
}

static bool is_outside(const mnp_limits *limits, const mnp_robot *robot, const double *q) {
    for (int32_t i = 0; i < robot->nv; i++) {
        double room = mnp_lesser(q[i] - limits->values[MANIP_LIMIT_LOWER][i],
                                 limits->values[MANIP_LIMIT_UPPER][i] - q[i]);
        if (room < 0 && room < -MNP_LIMIT_SLACK * robot->lengths[i] &&
            robot->drives[i] != MANIP_DRIVE_PASSIVE)
            return true;
    }
    return false;
}

/* Moves the bounds of x and y into two rows along the base's own axes. */
static void turn_base_bounds(const mnp_drives *drives, mnp_order order, mnp_bounds *bounds) {
    for (int32_t i = 0; i < 2; i++) {
        double turning =
            order == MNP_ACCELERATIONS ? mnp_turning_rate(drives, drives->speeds, i) : 0;
        double *row =
            mnp_bounds_add_row(bounds, bounds->lower[i] - turning, bounds->upper[i] - turning);
        row[i] = 1;
        mnp_from_heading(drives->heading, row, row + 1);
        bounds->lower[i] = -INFINITY;
        bounds->upper[i] = INFINITY;
    }
}

/* An acceleration steers the velocity toward the stopping speed one time constant ahead. */
manip_status mnp_limits_bound(const mnp_limits *limits, const mnp_robot *robot,
                              const mnp_drives *drives, const double *q, mnp_order order,
                              bool prompt_only, mnp_bounds *bounds) {
    bool accelerates = order == MNP_ACCELERATIONS;
    double *sides[] = {bounds->lower, bounds->upper};
    q += robot->q_shift;
    bound_positions(limits, robot, drives, q, accelerates ? 1 / robot->limit_gain : 0, sides[0],
                    sides[1]);
    for (int side = 0; side < 2; side++)
        (accelerates ? bound_accelerations : bound_velocities)(limits, robot, drives->speeds,
                                                               sides[side]);
    for (int32_t i = 0; (robot->passive_count > 0 || prompt_only) && i < robot->nv; i++) {
        if (robot->drives[i] == MANIP_DRIVE_PASSIVE || (prompt_only && robot->lags[i] > 0)) {
            bounds->lower[i] = -INFINITY;
            bounds->upper[i] = INFINITY;
        }
    }
    bounds->A.rows = 0;
    if (robot->turned)
        turn_base_bounds(drives, order, bounds);
    bounds->first_distance = bounds->first_torque = robot->nv + bounds->A.rows;
    return is_outside(limits, robot, q) ? MANIP_OUTSIDE_LIMIT : MANIP_OK;
}

/* Which limit gave the `bound` on that side. */
static uint32_t limit_at(const mnp_limits *limits, const mnp_robot *robot, double speed,
                         mnp_order order, int32_t i, int side, double bound) {
    bool accelerates = order == MNP_ACCELERATIONS;
    double acceleration = accelerates ? bound : (bound - speed) / robot->options.period;
    double aim = accelerates ? speed + bound / (SPEED_GAIN_SHARE * robot->limit_gain) : bound;
    if (fabs(acceleration) > (1 - 1e-6) * limits->values[MANIP_LIMIT_ACCELERATION][i])
        return MANIP_LIMIT_ACCELERATION;
    if (side * aim > (1 - 1e-6) * limits->values[MANIP_LIMIT_VELOCITY][i])
        return MANIP_LIMIT_VELOCITY;
    return side > 0 ? MANIP_LIMIT_UPPER : MANIP_LIMIT_LOWER;
}

void mnp_limits_note_active(mnp_limits *limits, const mnp_robot *robot, const mnp_drives *drives,
                            mnp_order order, const mnp_bounds *bounds) {
    int32_t torque_row = bounds->first_torque;
    for (int32_t i = 0; i < robot->nv; i++) {
        bool turned = robot->turned && i < 2;
        int32_t row = turned ? robot->nv + i : i;
        int side = mnp_bounds_side(bounds, row);
        double bound = side > 0 ? bounds->upper[row] : bounds->lower[row];
        if (turned && order == MNP_ACCELERATIONS)
            bound += mnp_turning_rate(drives, drives->speeds, i);
        if (side != 0)
            limits->active[i] |=
                1U << limit_at(limits, robot, drives->speeds[i], order, i, side, bound);
        if (order != MNP_ACCELERATIONS || robot->drives[i] != MANIP_DRIVE_TORQUE)
            continue;
        if (mnp_bounds_side(bounds, torque_row) != 0 ||
            (robot->carried && mnp_bounds_side(bounds, torque_row + robot->torque_count) != 0))
            limits->active[i] |= 1U << MANIP_LIMIT_EFFORT;
        torque_row++;
    }
}
