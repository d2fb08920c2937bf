/* The limits on each coordinate's position, speed and acceleration. They make one interval for its
 * motion, in which position yields to speed, and both to acceleration. With the stopping speed s:
 *
 *     velocity        u ≤ clip(clip(s, ±v_max), v ± period a_max)
 *     acceleration    u ≤ clip(gain clip(s − v, fraction (±v_max − v)), ±a_max)
 *
 * and the same from below. For an acceleration, s is taken 1 / gain ahead. */
#include "controller/limits/braking.h"
#include "controller/limits/limit.h"

/* A floating base has no position limits, nor have x and y along a base's own axes. */
static bool has_position(const mnp_control_context *context, int32_t coordinate) {
    return coordinate >= (context->base.in_base_axes ? 2 : 6 * context->base.floating);
}

/* The operational-space law can step a base's command, which the torques know nothing of. */
static bool command_can_jump(const mnp_control_context *context, int32_t coordinate) {
    return context->options.law == MANIP_LAW_OPSPACE && context->torque_count > 0 &&
           mnp_is_servoed_base(context, coordinate);
}

/* The default braking comes from inertia sampling. */
static void set_defaults(const mnp_control_context *context) {
    const mnp_coordinate none = {NULL, 0, -INFINITY, INFINITY, INFINITY, INFINITY};
    double *const *limits = context->limits;
    for (int32_t i = 0; i < context->nv; i++) {
        const mnp_coordinate *given =
            context->options.model_limits ? &context->model->coordinates[i] : &none;
        const mnp_coordinate *range = has_position(context, i) ? given : &none;
        limits[MANIP_LIMIT_LOWER][i] = range->lower;
        limits[MANIP_LIMIT_UPPER][i] = range->upper;
        limits[MANIP_LIMIT_VELOCITY][i] = given->velocity;
        limits[MANIP_LIMIT_ACCELERATION][i] =
            command_can_jump(context, i) ? MNP_OPSPACE_BASE_ACCELERATION * context->scales[i]
                                         : INFINITY;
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

/* Its memory is the braking of each coordinate. */
static void *allocate(mnp_arena *arena, int32_t nv) {
    return mnp_arena_numbers(arena, nv);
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
    const double *q_min = context->limits[MANIP_LIMIT_LOWER];
    const double *q_max = context->limits[MANIP_LIMIT_UPPER];
    const double *a_max = context->limits[MANIP_LIMIT_ACCELERATION];
    const double *planned = context->limits[MANIP_LIMIT_BRAKING];
    double time = mnp_approach_time(context);
    for (int32_t i = 0; i < context->nv; i++) {
        double position = q[i] + context->lags[i] * context->measured_velocity[i] +
                          horizon * context->drive_velocity[i];
        braking[i] = mnp_finite_braking(mnp_lesser(planned[i], a_max[i]));
        lower[i] = mnp_finite_distance(q_min[i] - position);
        upper[i] = mnp_finite_distance(q_max[i] - position);
    }
    for (int32_t i = 0; i < context->nv; i++) { /* apart, so that the roots are vectorized */
        lower[i] = mnp_stopping_speed(lower[i], braking[i], time);
        upper[i] = mnp_stopping_speed(upper[i], braking[i], time);
    }
}

/* The two below turn the stopping speeds of one side into its bounds. */
static void bound_accelerations(const mnp_control_context *context, double *restrict side) {
    const double *v = context->drive_velocity;
    double gain = context->limit_gain;
    for (int32_t i = 0; i < context->nv; i++) {
        double v_max = context->limits[MANIP_LIMIT_VELOCITY][i];
        double a_max = context->limits[MANIP_LIMIT_ACCELERATION][i];
        double change = mnp_clip(side[i] - v[i], MNP_SPEED_GAIN_FRACTION * (-v_max - v[i]),
                                 MNP_SPEED_GAIN_FRACTION * (v_max - v[i]));
        side[i] = mnp_clip(gain * change, -a_max, a_max);
    }
}

static void bound_velocities(const mnp_control_context *context, double *restrict side) {
    const double *v = context->drive_velocity;
    for (int32_t i = 0; i < context->nv; i++) {
        double v_max = context->limits[MANIP_LIMIT_VELOCITY][i];
        double change = context->options.period * context->limits[MANIP_LIMIT_ACCELERATION][i];
        side[i] = mnp_clip(mnp_clip(side[i], -v_max, v_max), v[i] - change, v[i] + change);
    }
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

static bool is_outside(const mnp_control_context *context) {
    const double *q = context->q + context->q_shift;
    for (int32_t i = 0; i < context->nv; i++) {
        double room = mnp_lesser(q[i] - context->limits[MANIP_LIMIT_LOWER][i],
                                 context->limits[MANIP_LIMIT_UPPER][i] - q[i]);
        if (room < 0 && room < -MNP_OUTSIDE_TOLERANCE * context->scales[i] &&
            context->drives[i].actuated)
            return true;
    }
    return false;
}

static manip_status append(const mnp_limit *self, mnp_pass pass, mnp_hqp_inequalities *rows) {
    const mnp_control_context *context = self->context;
    int32_t n = context->nv;
    if (pass.derivative == MNP_ACCELERATIONS) {
        bound_positions(context, 1 / context->limit_gain, self->memory, rows->lower, rows->upper);
        bound_accelerations(context, rows->lower);
        bound_accelerations(context, rows->upper);
    } else {
        bound_positions(context, 0, self->memory, rows->lower, rows->upper);
        bound_velocities(context, rows->lower);
        bound_velocities(context, rows->upper);
    }
    for (int32_t i = 0; i < n; i++)
        rows->labels[i] = (mnp_row_label){{self->kind, i}, MNP_MOTION_FIRMNESS, i};
    for (int32_t i = 0; (context->passive_count > 0 || pass.compensates_lag) && i < n; i++)
        if (!context->drives[i].actuated || (pass.compensates_lag && context->lagging[i]))
            lift_bounds(rows, i);
    if (context->base.in_base_axes)
        move_to_base_axes(context, pass, rows);
    return is_outside(context) ? MANIP_OUTSIDE_LIMIT : MANIP_OK;
}

/* Inverts the equations above, from the outer clip inward. */
static int32_t identify(const mnp_control_context *context, mnp_pass pass, int32_t i, int side,
                        double bound) {
    const double nearly = 1 - MNP_LIMIT_MATCH_TOLERANCE;
    double v = context->drive_velocity[i];
    double motion = bound + turning_rate(context, pass, i);
    bool accelerates = pass.derivative == MNP_ACCELERATIONS;
    double acceleration = accelerates ? motion : (motion - v) / context->options.period;
    double speed =
        accelerates ? v + motion / (MNP_SPEED_GAIN_FRACTION * context->limit_gain) : motion;
    if (fabs(acceleration) > nearly * context->limits[MANIP_LIMIT_ACCELERATION][i])
        return MANIP_LIMIT_ACCELERATION;
    if (side * speed > nearly * context->limits[MANIP_LIMIT_VELOCITY][i])
        return MANIP_LIMIT_VELOCITY;
    return side > 0 ? MANIP_LIMIT_UPPER : MANIP_LIMIT_LOWER;
}

const mnp_limit_type mnp_joint_limit = {
    .values = 1U << MANIP_LIMIT_LOWER | 1U << MANIP_LIMIT_UPPER | 1U << MANIP_LIMIT_VELOCITY |
              1U << MANIP_LIMIT_ACCELERATION | 1U << MANIP_LIMIT_BRAKING,
    .set_defaults = set_defaults,
    .accepts = accepts,
    .allocate = allocate,
    .max_rows = max_rows,
    .append = append,
    .identify = identify,
};
