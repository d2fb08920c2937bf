/* The public time-optimal plan: its moving start, and the message when there is none. */
#include "base/ranges.h"
#include "dynamics/queries.h"
#include "trajectory/trajectory.h"

/* A fast start may need a wider bend. Beyond three times its chord a cubic overshoots its end. */
enum { MAX_TANGENT = 3 };

/* A start may be a sample of an earlier plan, which passes a limit by no more than this. */
static const double start_excess = 1e-4;

typedef struct {
    const double *waypoints, *velocity, *acceleration;
    int32_t count;
    double speed; /* the length of the velocity */
    double chord; /* of the first segment */
} request;

static manip_status check_start(const manip_trajectory *self, const request *r,
                                manip_error *error) {
    for (int32_t j = 0; j < self->model->nv; j++) {
        const mnp_channel *channel = self->channels + j;
        const char *name = self->model->coordinates[j].name;
        const double v = r->speed > 0 ? r->velocity[j] : 0, q = r->waypoints[j];
        const double a = r->acceleration ? fabs(r->acceleration[j]) : 0;
        if (a > (r->speed > 0 ? (1 + start_excess) * channel->acceleration : 1e-9))
            return MNP_FAIL(
                error, MANIP_ERROR_INFEASIBLE, "joint '%s' starts at an acceleration of %g, %s",
                name, a, r->speed > 0 ? "beyond its limit" : "but a start at rest must have none");
        if (fabs(v) > (1 + start_excess) * channel->velocity)
            return MNP_FAIL(error, MANIP_ERROR_INFEASIBLE,
                            "joint '%s' starts at a speed of %g, beyond its limit of %g", name,
                            fabs(v), channel->velocity);
        if ((v > 0 && q >= channel->upper) || (v < 0 && q <= channel->lower))
            return MNP_FAIL(error, MANIP_ERROR_INFEASIBLE,
                            "joint '%s' starts at a position limit, and moves beyond it", name);
        if (r->chord == 0 && v != 0)
            return MNP_FAIL(error, MANIP_ERROR_INFEASIBLE,
                            "joint '%s' moves at waypoint 0, which is repeated and so a stop",
                            name);
    }
    return MANIP_OK;
}

/* The ṡ of the start, which makes q′ = v / ṡ. A slow start gets a short tangent, so that it hardly
 * bends the path, and so does one that has little room before a position limit. */
static double start_rate(const manip_trajectory *self, const request *r, double tangent_length) {
    if (self->smoother.tolerance > 0)
        return r->speed;
    double rate = r->speed / tangent_length, acceleration = INFINITY;
    for (int32_t j = 0; j < self->model->nv; j++) {
        const mnp_channel *channel = self->channels + j;
        const double v = r->velocity[j], limit = v > 0 ? channel->upper : channel->lower;
        if (v != 0)
            rate = fmax(rate, 0.401 * r->chord * v / (limit - r->waypoints[j]));
        acceleration = fmin(acceleration, fmin(channel->acceleration, 2 * channel->velocity));
        acceleration = fmin(acceleration, cbrt(r->chord * pow(self->timer.limits.jerks[j] / 4, 2)));
    }
    return isfinite(acceleration) ? fmax(rate, sqrt(acceleration * r->chord / 12) / tangent_length)
                                  : rate;
}

/* a = q′ u + q″ ṡ²: returns the u that takes the part along the path, and leaves the rest to q″. */
static double find_bend(manip_trajectory *self, const request *r, double rate) {
    const int32_t nv = self->model->nv;
    mnp_zero(self->bend, nv);
    if (!r->acceleration)
        return 0;
    const double u =
        mnp_dot(self->tangent, r->acceleration, nv) / mnp_dot(self->tangent, self->tangent, nv);
    for (int32_t j = 0; j < nv; j++)
        self->bend[j] = (r->acceleration[j] - self->tangent[j] * u) / (rate * rate);
    return u;
}

/* To keep a position limit, the path may have changed how it departs. */
static manip_status check_departure(const manip_trajectory *self, mnp_departure departure,
                                    manip_error *error) {
    const mnp_spline *path = &self->draft.spline;
    const double h = path->knots->duration;
    for (int32_t j = 0; j < path->channel_count; j++) {
        const double *c = path->pieces[j].c;
        const double change = fabs(c[1] - h * departure.tangent[j]) +
                              (departure.bend ? fabs(c[2] - h * h * departure.bend[j] / 2) : 0);
        if (change > 1e-9 * h + 1e-13 * (1 + fabs(c[0])))
            return MNP_FAIL(error, MANIP_ERROR_INFEASIBLE,
                            "joint '%s' starts too fast toward its position limit",
                            self->model->coordinates[j].name);
    }
    return MANIP_OK;
}

/* The waypoint before a node of the grid, plus the fraction of the way to the next. */
static double waypoint_place(const manip_trajectory *self, const mnp_spline *waypoints,
                             int32_t node) {
    const mnp_grid_node *grid = self->timer.grid;
    int32_t stops = 0, i = 0;
    for (int32_t k = 1; k <= node; k++)
        stops += grid[k].interval.stop;
    while (stops > 0)
        stops -= waypoints->knots[++i].stop;
    const double s = grid[node].interval.s;
    while (s > 0 && !waypoints->knots[i + 1].stop && waypoints->knots[i + 1].time <= s)
        i++;
    return i + mnp_piece_fraction(waypoints->knots + i, &grid[node].interval, 0);
}

static void describe_obstacle(const manip_trajectory *self, const mnp_spline *waypoints,
                              bool is_accelerating, manip_error *error) {
    static const char *const limits[] = {[MNP_ROW_ACCELERATION] = "acceleration",
                                         [MNP_ROW_EFFORT] = "effort",
                                         [MNP_ROW_DRIVING_EFFORT] = "effort",
                                         [MNP_ROW_VELOCITY] = "velocity",
                                         [MNP_ROW_JERK] = "jerk"};
    const mnp_obstacle *obstacle = &self->timer.obstacle;
    const char *name = self->model->coordinates[obstacle->name.channel].name;
    const double place = waypoint_place(self, waypoints, obstacle->node);
    const double effort = self->timer.limits.efforts[obstacle->name.channel];
    if (obstacle->load > 0)
        mnp_describe(error, "joint '%s' needs an effort of %.4g at waypoint %.2f, and has %.4g",
                     name, obstacle->load * effort, place, effort);
    else
        mnp_describe(error, "joint '%s' cannot keep its %s limit at waypoint %.2f%s", name,
                     limits[obstacle->name.kind], place,
                     self->timer.start_x == 0 ? ""
                     : is_accelerating
                         ? ": the start is too fast for this path, or accelerates too hard"
                         : ": the start is too fast for this path");
}

static manip_status try_plan(manip_trajectory *self, const request *r, double tangent_length,
                             manip_error *error) {
    const double rate = r->speed > 0 ? start_rate(self, r, tangent_length) : 0;
    for (int32_t j = 0; rate > 0 && j < self->model->nv; j++)
        self->tangent[j] = r->velocity[j] / rate;
    const double start_u = rate > 0 ? find_bend(self, r, rate) : 0;
    const mnp_departure departure = {rate > 0 ? self->tangent : NULL,
                                     self->has_jerk ? self->bend : NULL};
    const mnp_spline *places = mnp_draft_path(self, r->waypoints, r->count, departure);
    if (!places)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY,
                        "no path from a moving start fits a tolerance as small as %g",
                        self->smoother.tolerance);
    if (departure.tangent)
        MNP_TRY(check_departure(self, departure, error));
    manip_status status =
        mnp_time_optimally(&self->timer, &self->draft.spline, self->intervals, rate * rate, start_u,
                           self->has_jerk, &self->draft.law);
    if (status == MANIP_ERROR_INFEASIBLE)
        describe_obstacle(self, places, r->acceleration != NULL, error);
    else if (status < 0)
        mnp_describe(error, "the path stops too often for %d intervals: each stop takes three",
                     self->intervals);
    else if ((status = mnp_accept_draft(self, places)) < 0)
        mnp_describe(error, "the plan's duration or its path is out of range");
    return status;
}

static manip_status check_call(const manip_trajectory *self, const request *r,
                               const manip_state *state, manip_error *error) {
    const int32_t count = r->count;
    if (!self)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the trajectory is NULL");
    if (!self->model)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY,
                        "a time-optimal plan needs a trajectory of joints with the option "
                        "intervals, such as 1000");
    if (count < 2 || count > self->capacity)
        return MNP_FAIL(error, count < 2 ? MANIP_ERROR_ARGUMENT : MANIP_ERROR_CAPACITY,
                        "count is %d, and the option waypoints allows 2 to %d", count,
                        self->capacity);
    if (mnp_check_optional(r->velocity, self->model->nv) < 0 ||
        mnp_check_optional(r->acceleration, self->model->nv) < 0)
        return MNP_FAIL(error, MANIP_ERROR_NOT_FINITE,
                        "the start's velocity or acceleration is NaN, infinite or above 1e15");
    if (mnp_state_copy_loads(self->timer.limits.state, state ? state : self->unloaded) < 0)
        return MNP_FAIL(error, MANIP_ERROR_OTHER_MODEL, "the state is of another model");
    return MANIP_OK;
}

manip_status manip_trajectory_plan_time_optimal(manip_trajectory *trajectory,
                                                const double *waypoints, int32_t count,
                                                const double *velocity, const double *acceleration,
                                                const manip_state *state, manip_error *error) {
    request r = {waypoints, velocity, acceleration, count, 0, 0};
    MNP_TRY(check_call(trajectory, &r, state, error));
    if (!trajectory->has_jerk)
        r.acceleration = NULL;
    mnp_spline *draft = &trajectory->draft.spline;
    const manip_status flags = mnp_read_waypoints(trajectory, waypoints, count, NULL, draft);
    if (flags < 0)
        return MNP_FAIL(error, flags, "the waypoints are %s",
                        waypoints ? "NaN, infinite or above 1e15" : "NULL");
    if (velocity) {
        mnp_path_measure(draft);
        r.chord = draft->knots[0].duration;
        r.speed = sqrt(mnp_dot(velocity, velocity, trajectory->model->nv));
        /* What rounding leaves of a stop is no motion. */
        r.speed = r.speed < 1e-12 ? 0 : r.speed;
    }
    if (r.speed > 0 || r.acceleration)
        MNP_TRY(check_start(trajectory, &r, error));
    manip_error first;
    manip_status status = try_plan(trajectory, &r, 1, &first);
    const bool may_widen = r.speed > 0 && trajectory->smoother.tolerance == 0;
    for (int k = 2; may_widen && k <= MAX_TANGENT && status == MANIP_ERROR_INFEASIBLE; k++)
        status = try_plan(trajectory, &r, k, NULL) < 0 ? status : MANIP_OK;
    return status < 0 ? MNP_FAIL(error, status, "%s", first.message) : flags;
}
