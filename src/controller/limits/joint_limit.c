/* The limits on each coordinate's position, speed and acceleration. They make one interval for its
 * motion, in which position yields to speed, and both to acceleration. With the stopping speed s:
 *
 *     velocity        u ≤ clip(clip(s, ±v_max), v ± period a_max)
 *     acceleration    u ≤ clip(clip(gain (s − v), speed gain (±v_max − v)), ±a_max)
 *
 * and the same from below. For an acceleration, s is taken 1 / gain ahead. */
#include "controller/limits/braking.h"
#include "controller/limits/limit.h"

/* A floating base has no position limits, nor have x and y along a base's own axes. */
static bool has_position(const mnp_control_context *context, int32_t coordinate) {
    return coordinate >= (context->base.in_base_axes ? 2 : 6 * context->base.floating);
}

/* The operational-space law can step a base's command, and a lagging base accelerates after the
 * plan did. Nothing else keeps that within what the arm's efforts can carry. */
static bool departs_from_plan(const mnp_control_context *context, int32_t coordinate) {
    return (context->options.law == MANIP_LAW_OPSPACE || context->lagging[coordinate]) &&
           context->torque_count > 0 && mnp_is_servoed_base(context, coordinate);
}

/* The default braking comes from the effort limits. */
static void set_defaults(const mnp_control_context *context) {
    const mnp_coordinate none = {.lower = -INFINITY,
                                 .upper = INFINITY,
                                 .velocity = INFINITY,
                                 .acceleration = INFINITY,
                                 .deceleration = INFINITY,
                                 .jerk = INFINITY};
    double *const *limits = context->limits;
    for (int32_t i = 0; i < context->nv; i++) {
        const mnp_coordinate *given =
            context->options.model_limits ? &context->model->coordinates[i] : &none;
        const mnp_coordinate *range = has_position(context, i) ? given : &none;
        limits[MANIP_LIMIT_LOWER][i] = range->lower;
        limits[MANIP_LIMIT_UPPER][i] = range->upper;
        limits[MANIP_LIMIT_VELOCITY][i] = given->velocity;
        limits[MANIP_LIMIT_JERK][i] = given->jerk;
        double *acceleration = &limits[MANIP_LIMIT_ACCELERATION][i];
        *acceleration = fmin(given->acceleration, given->deceleration);
        if (isinf(*acceleration) && departs_from_plan(context, i))
            *acceleration = MNP_UNPLANNED_BASE_ACCELERATION * context->scales[i];
    }
}

static bool accepts(const mnp_control_context *context, int32_t limit, int32_t i, double value) {
    double *const *limits = context->limits;
    if (limit == MANIP_LIMIT_LOWER)
        return isinf(value) ? value < 0
                            : has_position(context, i) && value <= limits[MANIP_LIMIT_UPPER][i];
    if (limit == MANIP_LIMIT_UPPER)
        return isinf(value) ? value > 0
                            : has_position(context, i) && value >= limits[MANIP_LIMIT_LOWER][i];
    return value > 0;
}

/* nv each. */
typedef struct {
    double *braking;
    double *lower, *upper; /* on the plan's acceleration, which later passes of the step share */
} workspace;

static void *allocate(mnp_arena *arena, int32_t nv) {
    workspace *work = mnp_arena_alloc(arena, 1, sizeof *work);
    workspace made = {0};
    double **vectors[] = {&made.braking, &made.lower, &made.upper};
    mnp_arena_vectors(arena, nv, vectors, MNP_COUNT(vectors));
    if (work)
        *work = made;
    return work;
}

/* The coordinates' own rows need no room. Two more serve x and y along a base's own axes. */
static int64_t max_rows(const mnp_limit *self) {
    (void)self;
    return 2;
}

/* The stopping speeds `horizon` seconds from now. A lagging servo is taken to be where its commands
 * so far will take it. */
static void bound_positions(const mnp_control_context *context, double horizon,
                            double *restrict braking, double *restrict lower,
                            double *restrict upper) {
    const double *q = context->q + context->q_shift;
    const double *q_min = context->lower;
    const double *q_max = context->upper;
    const double *a_max = context->limits[MANIP_LIMIT_ACCELERATION];
    const double *planned = context->limits[MANIP_LIMIT_BRAKING];
    double time = mnp_approach_time(context);
    for (int32_t i = 0; i < context->nv; i++) {
        double position = q[i] + context->lags[i] * context->measured_velocity[i] +
                          horizon * context->drive_velocity[i];
        bool falls_behind = context->drives[i].takes_torque || !isinf(context->jerks[i]);
        braking[i] = mnp_finite_braking(mnp_lesser(
            planned[i], (falls_behind ? MNP_BRAKING_ACCELERATION_FRACTION : 1) * a_max[i]));
        double rounding = mnp_lesser(MNP_FEASIBILITY_TOLERANCE, (q_max[i] - q_min[i]) / 2);
        lower[i] = mnp_finite_distance(q_min[i] + rounding - position);
        upper[i] = mnp_finite_distance(q_max[i] - rounding - position);
    }
    for (int32_t i = 0; context->limits_rates && i < context->nv; i++) {
        double b = braking[i];
        lower[i] = mnp_stopping_speed(lower[i], b,
                                      time + mnp_build_up_time(lower[i], b, context->jerks[i]));
        upper[i] = mnp_stopping_speed(upper[i], b,
                                      time + mnp_build_up_time(upper[i], b, context->jerks[i]));
    }
    for (int32_t i = 0; !context->limits_rates && i < context->nv; i++) { /* vectorized */
        lower[i] = mnp_stopping_speed(lower[i], braking[i], time);
        upper[i] = mnp_stopping_speed(upper[i], braking[i], time);
    }
}

static double planned_speed_limit(const mnp_control_context *context, int32_t i) {
    return (context->drives[i].takes_torque ? 1 - context->speed_margin : 1) *
           context->limits[MANIP_LIMIT_VELOCITY][i];
}

/* The three below turn the stopping speeds of one side into its bounds. */
static void bound_accelerations(const mnp_control_context *context, double *restrict side) {
    const double *v = context->drive_velocity;
    double gain = context->limit_gain;
    for (int32_t i = 0; i < context->nv; i++) {
        double v_max = planned_speed_limit(context, i);
        side[i] = mnp_clip(gain * (side[i] - v[i]), context->speed_gain * (-v_max - v[i]),
                           context->speed_gain * (v_max - v[i]));
    }
}

static void bound_slewed_accelerations(const mnp_control_context *context,
                                       const double *restrict speeds, double *restrict side) {
    const double *v = context->drive_velocity;
    double gain = context->limit_gain;
    double speed_gain = context->speed_gain;
    for (int32_t i = 0; i < context->nv; i++) {
        double v_max = planned_speed_limit(context, i);
        double jerk = context->jerks[i];
        side[i] = mnp_clip(mnp_within_jerk(gain * (speeds[i] - v[i]), gain, jerk),
                           mnp_within_jerk(speed_gain * (-v_max - v[i]), speed_gain, jerk),
                           mnp_within_jerk(speed_gain * (v_max - v[i]), speed_gain, jerk));
    }
}

static void bound_velocities(const mnp_control_context *context, const double *v,
                             double *restrict side) {
    for (int32_t i = 0; i < context->nv; i++) {
        double v_max = planned_speed_limit(context, i);
        double a_max =
            context->drives[i].servoed ? context->limits[MANIP_LIMIT_ACCELERATION][i] : INFINITY;
        double change = context->step_time * a_max;
        side[i] = mnp_clip(mnp_clip(side[i], -v_max, v_max), v[i] - change, v[i] + change);
    }
}

/* The bounds that a limited jerk sets are on the real acceleration alone, for the reason below. */
static void hold_slewed(const mnp_limit *self, int32_t i, double *lower, double *upper) {
    const workspace *work = self->memory;
    const mnp_torque_map *map = self->torque_map;
    double least = work->lower[i];
    double most = work->upper[i];
    *lower = mnp_lesser(*lower, least);
    *upper = mnp_greater(*upper, most);
    mnp_hold_with_offsets(map->drift[i], map->without_contact[i], lower, upper);
    *lower = mnp_clip(*lower, least - map->drift[i], most - map->drift[i]);
    *upper = mnp_clip(*upper, least - map->drift[i], most - map->drift[i]);
}

/* An acceleration limit is on the real acceleration alone. If the plan had to keep it too, a load
 * that the model lacks could not be held. Only a contact that may be missing counts beside that. */
static void hold_real_accelerations(const mnp_limit *self, mnp_hqp_inequalities *rows) {
    const mnp_torque_map *map = self->torque_map;
    for (int32_t i = 0; i < self->context->nv; i++) {
        double most = self->context->limits[MANIP_LIMIT_ACCELERATION][i];
        double least = -most;
        if (self->context->limits_rates)
            hold_slewed(self, i, &rows->lower[i], &rows->upper[i]);
        else
            mnp_hold_with_offsets(map->drift[i], map->without_contact[i], &rows->lower[i],
                                  &rows->upper[i]);
        if (isinf(most))
            continue;
        if (map->without_contact[i] != 0) {
            mnp_hold_with_offsets(map->drift[i], map->without_contact[i], &least, &most);
        } else {
            least -= map->drift[i];
            most -= map->drift[i];
        }
        rows->lower[i] = mnp_clip(rows->lower[i], least, most);
        rows->upper[i] = mnp_clip(rows->upper[i], least, most);
    }
}

/* The velocity from which a velocity pass accelerates. A plan goes on from the last plan: the
 * compensation of a lag is no part of it. */
static const double *last_velocity(const mnp_control_context *context, mnp_pass pass) {
    return pass.compensates_lag ? context->wanted_velocity : context->planned_velocity;
}

static void lift_bounds(mnp_hqp_inequalities *rows, int32_t i) {
    rows->lower[i] = -INFINITY;
    rows->upper[i] = INFINITY;
}

/* By how much the rate of x or y along the base's own axes exceeds the motion along them. */
static double turning_rate(const mnp_control_context *context, mnp_pass pass, int32_t i) {
    bool turns = context->base.in_base_axes && i < 2 && pass.derivative == MNP_ACCELERATIONS;
    return turns ? mnp_turning_rate(&context->base, context->drive_velocity, i) : 0;
}

static void move_to_base_axes(const mnp_control_context *context, mnp_pass pass,
                              mnp_hqp_inequalities *rows) {
    for (int32_t i = 0; i < 2; i++) {
        double turning = turning_rate(context, pass, i);
        double *row = mnp_inequalities_append(rows, rows->lower[i] - turning,
                                              rows->upper[i] - turning, rows->labels[i]);
        mnp_select_base_axis(&context->base, i, row);
        lift_bounds(rows, i);
    }
}

/* For a `velocity` along the drives' axes. */
static bool is_outside(const mnp_control_context *context, const double *q,
                       const double *velocity) {
    q += context->q_shift;
    for (int32_t i = 0; i < context->nv; i++) {
        double room = mnp_lesser(q[i] - context->limits[MANIP_LIMIT_LOWER][i],
                                 context->limits[MANIP_LIMIT_UPPER][i] - q[i]);
        bool too_fast = fabs(velocity[i]) >
                        (1 + MNP_OVERSPEED_TOLERANCE) * context->limits[MANIP_LIMIT_VELOCITY][i];
        if ((too_fast || room < -MNP_OUTSIDE_TOLERANCE * context->scales[i]) &&
            context->drives[i].actuated)
            return true;
    }
    return false;
}

static void label_rows(const mnp_limit *self, mnp_hqp_inequalities *rows) {
    for (int32_t i = 0; i < self->context->nv; i++)
        rows->labels[i] = (mnp_row_label){{self->kind, i},
                                          self->context->drives[i].servoed ? MNP_SERVO_FIRMNESS
                                                                           : MNP_JOINT_FIRMNESS};
}

static void append_room(const mnp_limit *self, mnp_hqp_inequalities *rows) {
    const mnp_control_context *context = self->context;
    const double *q = context->q + context->q_shift;
    label_rows(self, rows);
    for (int32_t i = 0; i < context->nv; i++) {
        rows->lower[i] = mnp_lesser(context->lower[i] - q[i], 0);
        rows->upper[i] = -mnp_lesser(q[i] - context->upper[i], 0);
        if (!context->drives[i].actuated)
            lift_bounds(rows, i);
    }
}

static manip_status find_flags(const mnp_control_context *context) {
    bool outside =
        is_outside(context, context->q, context->measured_velocity) ||
        (context->predicts && is_outside(context, context->reading, context->reading_velocity));
    return outside ? MANIP_OUTSIDE_LIMIT : MANIP_OK;
}

static manip_status append(const mnp_limit *self, mnp_pass pass, mnp_hqp_inequalities *rows) {
    const mnp_control_context *context = self->context;
    workspace *work = self->memory;
    int32_t n = context->nv;
    if (pass.derivative == MNP_VELOCITIES) {
        bound_positions(context, 0, work->braking, rows->lower, rows->upper);
        bound_velocities(context, last_velocity(context, pass), rows->lower);
        bound_velocities(context, last_velocity(context, pass), rows->upper);
    } else if (pass.compensates_lag && !pass.tracks_velocities) {
        mnp_copy(work->lower, n, rows->lower);
        mnp_copy(work->upper, n, rows->upper);
    } else {
        bound_positions(context, 1 / context->limit_gain, work->braking, rows->lower, rows->upper);
        if (context->limits_rates) {
            bound_slewed_accelerations(context, rows->lower, work->lower);
            bound_slewed_accelerations(context, rows->upper, work->upper);
        }
        bound_accelerations(context, rows->lower);
        bound_accelerations(context, rows->upper);
        hold_real_accelerations(self, rows);
        mnp_copy(rows->lower, n, work->lower);
        mnp_copy(rows->upper, n, work->upper);
    }
    label_rows(self, rows);
    for (int32_t i = 0; (context->passive_count > 0 || pass.compensates_lag) && i < n; i++)
        if (!context->drives[i].actuated || (pass.compensates_lag && context->lagging[i]))
            lift_bounds(rows, i);
    if (context->base.in_base_axes)
        move_to_base_axes(context, pass, rows);
    return pass.compensates_lag ? MANIP_OK : find_flags(context);
}

/* Inverts the equations above, from the outer clip inward. */
static int32_t identify(const mnp_limit *self, mnp_pass pass, int32_t i, int side, double bound) {
    const mnp_control_context *context = self->context;
    if (pass.is_step)
        return side > 0 ? MANIP_LIMIT_UPPER : MANIP_LIMIT_LOWER;
    const double nearly = 1 - MNP_LIMIT_MATCH_TOLERANCE;
    bool accelerates = pass.derivative == MNP_ACCELERATIONS;
    double v = (accelerates ? context->drive_velocity : last_velocity(context, pass))[i];
    double motion = bound + turning_rate(context, pass, i);
    double acceleration =
        accelerates ? motion + self->torque_map->drift[i] : (motion - v) / context->step_time;
    double by_speed =
        mnp_within_jerk(context->speed_gain * (nearly * planned_speed_limit(context, i) - side * v),
                        context->speed_gain, context->jerks[i]);
    if (fabs(acceleration) > nearly * context->limits[MANIP_LIMIT_ACCELERATION][i])
        return MANIP_LIMIT_ACCELERATION;
    if (side * motion > (accelerates ? by_speed : nearly * planned_speed_limit(context, i)))
        return MANIP_LIMIT_VELOCITY;
    return side > 0 ? MANIP_LIMIT_UPPER : MANIP_LIMIT_LOWER;
}

const mnp_limit_type mnp_joint_limit = {
    .values = 1U << MANIP_LIMIT_LOWER | 1U << MANIP_LIMIT_UPPER | 1U << MANIP_LIMIT_VELOCITY |
              1U << MANIP_LIMIT_ACCELERATION | 1U << MANIP_LIMIT_BRAKING | 1U << MANIP_LIMIT_JERK,
    .set_defaults = set_defaults,
    .accepts = accepts,
    .allocate = allocate,
    .max_rows = max_rows,
    .append = append,
    .append_room = append_room,
    .identify = identify,
};
