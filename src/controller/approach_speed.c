/* If the coordinates can shed B steps/s², then x steps before the target a level moves at
 *
 *     K x up to x = B / K², and √(2 B x − B² / K²) beyond
 *
 * This is the law of a proximate time-optimal servomechanism. */
#include "controller/approach_speed.h"

#include "controller/tuning.h"

/* Of a step, in the coordinates' scales. */
typedef struct {
    double longest, longest_turn;
    double lag; /* s: the longest, where each counts by its coordinate's part in the step */
} step_size;

static step_size measure(const mnp_control_context *context, const double *step, double *lengths) {
    step_size size = {0};
    mnp_copy(step, context->nv, lengths);
    mnp_to_drive_axes(&context->base, lengths);
    for (int32_t i = 0; i < context->nv; i++) {
        lengths[i] = fabs(lengths[i]);
        double length = context->slides[i] ? lengths[i] / context->scales[i] : lengths[i];
        size.longest = mnp_greater(size.longest, length);
        size.longest_turn = mnp_greater(size.longest_turn, context->slides[i] ? 0 : length);
        size.lag = mnp_greater(size.lag, context->lags[i] * length);
    }
    size.lag = size.longest > 0 ? size.lag / size.longest : 0;
    return size;
}

/* The steps within which the robot is to be able to stop. The path of a turning coordinate curves,
 * which one step does not see. Below a task every path does, and to miss its end would move that
 * task. */
static double max_travel(const mnp_approach_request *request, step_size size) {
    if (request->is_below_task)
        return mnp_lesser(1, MNP_MAX_NULL_SPACE_TRAVEL / size.longest);
    return size.longest_turn > 0 ? MNP_MAX_STOPPING_TRAVEL / size.longest_turn : INFINITY;
}

/* Below a task, a coordinate that meets its speed limit leaves that task to the others, which may
 * be too slow to take over. And the task is off by what the null space turns in a period or a lag.
 */
static double null_space_speed(const mnp_approach_request *request,
                               const mnp_control_context *context, const double *lengths,
                               double lag) {
    double lagging = mnp_lesser(lag / MNP_NULL_SPACE_LAG, 1);
    double fraction = MNP_NULL_SPACE_SPEED_FRACTION +
                      lagging * (MNP_LAGGING_SPEED_FRACTION - MNP_NULL_SPACE_SPEED_FRACTION);
    double stride = MNP_MAX_NULL_SPACE_STRIDE /
                    (context->options.period + MNP_STRIDE_LAG_FRACTION * request->lag_above);
    double by_stride = request->fastest;
    double by_limits = request->fastest;
    for (int32_t i = 0; i < context->nv; i++) {
        double limit = fraction * context->limits[MANIP_LIMIT_VELOCITY][i];
        if (isinf(limit) || !context->drives[i].actuated)
            continue;
        if (by_limits * lengths[i] > limit)
            by_limits = limit / lengths[i];
        if (by_stride * lengths[i] > stride * context->scales[i])
            by_stride = stride * context->scales[i] / lengths[i];
    }
    return mnp_clip(by_limits, MNP_MIN_NULL_SPACE_RATE, by_stride);
}

/* What a joint at its speed limit leaves of the first task falls to the base. The step does not
 * show that, and under limited rates the base could not shed such speed in time. */
static double within_joint_speeds(const mnp_control_context *context, const double *lengths,
                                  double speed) {
    double allowed = speed;
    for (int32_t i = context->base.count; i < context->nv; i++) {
        double limit = context->limits[MANIP_LIMIT_VELOCITY][i];
        if (context->drives[i].actuated && allowed * lengths[i] > limit)
            allowed = limit / lengths[i];
    }
    return mnp_clip(allowed, MNP_MIN_NULL_SPACE_RATE, speed);
}

/* A lagging servo starts late and stops late, and the others may be unable to make up for that. So
 * a task below another gathers speed and closes its error slowly enough for the servo. */
static double lagging_speed(const mnp_approach_request *request, const mnp_control_context *context,
                            step_size size, double speed) {
    double lag = mnp_lesser(size.lag / MNP_LAGGING_STEP_FRACTION, context->max_lag);
    if (lag > 0) {
        double harmless = MNP_HARMLESS_LAG_TRAVEL / lag;
        double closing = mnp_greater(harmless, MNP_MAX_LOWER_RATE_PER_LAG * size.longest / lag);
        double starting = mnp_greater(harmless, request->last_peak_speed) +
                          context->options.period * MNP_LAGGING_ACCELERATION / (lag * lag);
        speed = mnp_lesser(speed, mnp_lesser(closing, starting) / size.longest);
    }
    *request->peak_speed = speed * size.longest;
    return speed;
}

/* The three below lower B to what their limits allow. */
static double within_accelerations(const mnp_control_context *context, const double *lengths,
                                   double B) {
    for (int32_t i = 0; i < context->nv; i++) {
        double limit = mnp_acceleration_limit(context, i);
        if (B * lengths[i] > limit)
            B = limit / lengths[i];
    }
    return B;
}

/* |T M Δ| B ≤ reserve. The bounds on M usually show that without M. */
static double within_efforts(const mnp_control_context *context, mnp_torque_map *map,
                             const double *step, double *torques, double B) {
    const double *bounds = map->inertia_bounds;
    bool suffices = mnp_inertia_bounds_hold(map, context);
    double size = 0;
    for (int32_t i = 0; i < context->nv; i++)
        size += bounds[i] * fabs(step[i]);
    for (int32_t i = 0; suffices && i < context->nv; i++)
        suffices = B * bounds[i] * size <= map->reserves[i];
    if (suffices)
        return B;
    mnp_torque_map_inertial(map, context, step, torques);
    for (int32_t i = 0; i < context->nv; i++)
        if (B * fabs(torques[i]) > map->reserves[i])
            B = map->reserves[i] / fabs(torques[i]);
    return B;
}

/* Of the normal forces that hold the robot: the part that a step per s² takes for its friction, or
 * for the shift of the load if that is more; and the part that it adds to them. */
typedef struct {
    double taken, added;
} cone_use;

static cone_use find_cone_use(const mnp_control_context *context, mnp_torque_map *map,
                              const double *step) {
    const mnp_contacts *contacts = map->contacts;
    const double *forces = mnp_contact_forces_inertial(map->contact_forces, step);
    double friction = 0, shift = 0, added = 0;
    for (const mnp_contact *c = contacts->list; c < contacts->list + contacts->count; c++) {
        double needed[6] = {0};
        for (int32_t i = 0; mnp_contact_holds(c) && i < c->cone.size; i++)
            needed[c->cone.axes[i]] = forces[c->first_row + i] / c->cone.scales[i];
        friction += sqrt(needed[0] * needed[0] + needed[1] * needed[1]) + fabs(needed[5]);
        shift += fabs(needed[2]) + mnp_greater(fabs(needed[3]), fabs(needed[4]));
        added += needed[2];
    }
    const double support =
        mnp_greater(map->contact_forces->support, MNP_MIN_SUPPORT * context->mass);
    return (cone_use){mnp_greater(friction, shift - fabs(added)) / support, added / support};
}

static double within_cones(const mnp_control_context *context, mnp_torque_map *map,
                           const double *step, double B) {
    const cone_use use = find_cone_use(context, map, step);
    const double needed = use.taken + fabs(use.added), left = map->contact_forces->spare_friction;
    return B * needed > left ? left / needed : B;
}

double mnp_cone_use(const mnp_control_context *context, mnp_torque_map *map, const double *a) {
    const cone_use use = find_cone_use(context, map, a);
    return use.taken - use.added;
}

/* In steps/s³ the limits allow J = 1 / slew time, and a stop within x steps a fraction of ∛(J x²).
 */
static double within_jerks(const mnp_control_context *context, mnp_torque_map *map,
                           const double *step, double x, double *torques, double speed) {
    double time = mnp_slew_time(context, map, step, torques);
    double cube = speed / MNP_JERK_SPEED_FRACTION;
    return cube * cube * cube * time > x * x ? MNP_JERK_SPEED_FRACTION * cbrt(x * x / time) : speed;
}

/* Beyond the linear zone the distance is taken as it will be after the lag T:
 *
 *     (s + B T)² = 2 B x − B² (1 / K² − 2 T / K − T²) */
double mnp_approach_speed(const mnp_approach_request *request, const mnp_control_context *context,
                          mnp_torque_map *map, const mnp_approach_speed_workspace *work) {
    step_size size = measure(context, request->step, work->lengths);
    double K = request->rate;
    double x = request->distance;
    double speed = request->fastest;
    if (!(size.longest > 0))
        return speed;
    /* Even without limits, the damping near a singularity must have time to act. */
    if (context->options.resolve == MANIP_RESOLVE_DAMPED &&
        speed * size.longest_turn > MNP_MAX_APPROACH_TURN * context->singular_damping_rate)
        speed = mnp_clip(MNP_MAX_APPROACH_TURN * context->singular_damping_rate / size.longest_turn,
                         K, speed);
    if (request->is_below_task)
        speed = mnp_lesser(speed, null_space_speed(request, context, work->lengths, size.lag));
    if (request->is_below_task && request->peak_speed)
        speed = lagging_speed(request, context, size, speed);
    if (context->limits_rates && context->base.count > 0 && context->drives[0].actuated)
        speed = within_joint_speeds(context, work->lengths, speed);
    double travel = max_travel(request, size);
    if (context->limits_rates)
        speed =
            within_jerks(context, map, request->step, mnp_lesser(x, travel), work->torques, speed);
    double fraction = context->position_count == context->nv ? MNP_POSITION_BRAKING_FRACTION
                                                             : MNP_APPROACH_BRAKING_FRACTION;
    double enough = mnp_greater(K * K * x, speed * speed / (2 * travel)) / fraction;
    double B = within_accelerations(context, work->lengths, enough);
    if (context->torque_count > 0)
        B = within_efforts(context, map, request->step, work->torques, B);
    if (mnp_has_contacts(map->contacts))
        B = within_cones(context, map, request->step, B);
    if (B >= enough)
        return speed;
    B *= fraction;
    speed = mnp_lesser(speed, sqrt(2 * B * travel));
    double T = size.lag + context->options.period;
    if (B >= K * K * x)
        return speed;
    return mnp_lesser(speed, sqrt(2 * B * x - B * B * (1 / (K * K) - 2 * T / K - T * T)) - B * T);
}

double mnp_steering_speed(const mnp_control_context *context, double wanted, double rate) {
    double *const *limits = context->limits;
    double braking = MNP_APPROACH_BRAKING_FRACTION *
                     mnp_lesser(limits[MANIP_LIMIT_ACCELERATION][2], MNP_MAX_STEERING_BRAKING);
    double most = mnp_lesser(sqrt(2 * braking * fabs(wanted) / rate),
                             MNP_NULL_SPACE_SPEED_FRACTION * limits[MANIP_LIMIT_VELOCITY][2]);
    return mnp_clip(wanted, -most, most);
}
