/* Checking a given path, and timing it so that its curve is free too. */
#include "planner/planner.h"

#include "base/ranges.h"
#include "trajectory/trajectory.h"

/* Of a trajectory's tolerance before it stops at a corner, and of a piece of its curve. */
enum { MAX_TOLERANCE_HALVINGS = 2, MAX_DEPTH = 20 };

/* rad or m: the most that a piece of the curve may leave its chord at the first try. */
#define FIRST_SLACK 0.01

static const double *waypoint(const manip_planner *self, const double *waypoints, int32_t i) {
    return mnp_point_of(self, waypoints + (ptrdiff_t)i * self->model->nq);
}

static manip_status check_waypoints(const manip_planner *self, const double *waypoints,
                                    int32_t count) {
    if (!self || count < 1)
        return MANIP_ERROR_ARGUMENT;
    MNP_TRY(mnp_check_rows(self->model, waypoints, count));
    for (ptrdiff_t i = 1; i < count; i++)
        if (!mnp_share_base(self, waypoints + i * self->model->nq, waypoints))
            return MANIP_ERROR_UNSUPPORTED;
    return MANIP_OK;
}

/* The clearances are half of what a search between the same ends would keep. Fails if the first
 * waypoint is not free. */
static manip_status begin(manip_planner *self, const double *waypoints, int32_t count,
                          manip_error *error) {
    mnp_copy(waypoints, self->model->nq, self->start);
    mnp_reset_clearances(self);
    MNP_TRY(mnp_check_end(self, waypoints, "waypoint 0", error));
    mnp_check_end(self, waypoints + ((ptrdiff_t)count - 1) * self->model->nq, "", NULL);
    const manip_status flags = mnp_clearance_flags(self);
    mnp_scale(0.5, 2, self->clearances.general);
    for (int32_t i = 0; i < self->clearances.count; i++)
        self->clearances.exceptions[i].clearance /= 2;
    for (int32_t k = 0; k < count; k++)
        for (int32_t i = 0; i < self->n; i++) {
            const double x = waypoint(self, waypoints, k)[i];
            self->low[i] = k > 0 ? mnp_lesser(self->low[i], x) : x;
            self->high[i] = k > 0 ? mnp_greater(self->high[i], x) : x;
        }
    mnp_motion_check_begin(&self->check, waypoints, self->low, self->high, &self->clearances);
    return flags;
}

static int32_t find_blocked_segment(manip_planner *self, const double *waypoints, int32_t count) {
    for (int32_t i = 0; i + 1 < count; i++)
        if (!mnp_line_is_free(&self->check, waypoint(self, waypoints, i),
                              waypoint(self, waypoints, i + 1), NULL))
            return i;
    return -1;
}

manip_status manip_planner_check(manip_planner *planner, const double *waypoints, int32_t count,
                                 int32_t *blocked) {
    MNP_TRY(blocked ? check_waypoints(planner, waypoints, count) : MANIP_ERROR_ARGUMENT);
    const manip_status flags = begin(planner, waypoints, count, NULL);
    *blocked = flags < 0 ? 0 : find_blocked_segment(planner, waypoints, count);
    return flags < 0 ? MANIP_OK : flags;
}

/* Of a piece from s to s + h: its chord, and how far it can be from that, |p″| h² / 8. */
static double find_chord(manip_planner *self, const mnp_piece *pieces, double s, double h) {
    double largest = 0, unused[2];
    for (int32_t i = 6 * self->model->tree.floating; i < self->n; i++) {
        const double *c = pieces[i].c;
        mnp_piece_evaluate(pieces + i, s, 1, self->from + i, unused, unused + 1);
        const double jerk = 6 * fabs(c[3]) + 24 * fabs(c[4]) + 60 * fabs(c[5]);
        self->slack[i] = (fabs(unused[1]) + jerk * h) * h * h / 8;
        mnp_piece_evaluate(pieces + i, s + h, 1, self->to + i, unused, unused + 1);
        largest = mnp_greater(largest, self->slack[i]);
    }
    return largest;
}

/* Takes shorter chords where one is not proved, and longer ones after. A failure leaves the place
 * in self->from. */
static bool is_piece_free(manip_planner *self, const mnp_piece *pieces) {
    double s = 0;
    for (int depth = 0; s < 1;) {
        const double h = mnp_lesser(ldexp(1, -depth), 1 - s);
        if (find_chord(self, pieces, s, h) <= FIRST_SLACK &&
            mnp_line_is_free(&self->check, self->from, self->to, self->slack)) {
            s += h;
            depth -= depth > 0;
        } else if (++depth > MAX_DEPTH) {
            return false;
        }
    }
    return true;
}

/* A polynomial on 0 to 1 stays within the sum of its coefficients' sizes. */
static bool is_curve_free(manip_planner *self, const mnp_spline *curve) {
    for (int32_t k = 0; k < curve->count; k++)
        for (int32_t i = 0; i < self->n; i++) {
            const double *c = mnp_pieces(curve, k)[i].c;
            const double size = fabs(c[1]) + fabs(c[2]) + fabs(c[3]) + fabs(c[4]) + fabs(c[5]);
            self->low[i] = mnp_lesser(self->low[i], c[0] - size);
            self->high[i] = mnp_greater(self->high[i], c[0] + size);
        }
    mnp_motion_check_begin(&self->check, self->start, self->low, self->high, &self->clearances);
    mnp_copy(mnp_point_of(self, self->start), self->n, self->from);
    for (int32_t k = 0; k + 1 < curve->count; k++)
        if (!is_piece_free(self, mnp_pieces(curve, k)))
            return false;
    return true;
}

static bool is_stop(const manip_planner *self, int32_t i) {
    const double *all = self->draft.points;
    return i == 0 || i + 1 == self->draft.count ||
           mnp_point_distance(self, waypoint(self, all, i), waypoint(self, all, i - 1)) == 0 ||
           mnp_point_distance(self, waypoint(self, all, i), waypoint(self, all, i + 1)) == 0;
}

/* Repeats the draft's waypoint that is nearest to self->from, among those that are no stop yet. */
static bool add_stop(manip_planner *self) {
    mnp_point_list *draft = &self->draft;
    const ptrdiff_t nq = self->model->nq;
    int32_t nearest = -1;
    double least = INFINITY;
    for (int32_t i = 0; i < draft->count; i++) {
        const double distance =
            mnp_point_distance(self, self->from, waypoint(self, draft->points, i));
        if (distance < least && !is_stop(self, i)) {
            least = distance;
            nearest = i;
        }
    }
    if (nearest < 0)
        return false;
    mnp_copy(draft->points + nearest * nq, (draft->count++ - nearest) * nq,
             draft->points + (nearest + 1) * nq);
    return true;
}

static manip_status plan_draft(manip_planner *self, manip_trajectory *trajectory,
                               const manip_state *state, manip_error *error) {
    const mnp_point_list *draft = &self->draft;
    if (draft->count > trajectory->capacity)
        return MNP_FAIL(
            error, MANIP_ERROR_CAPACITY,
            "the trajectory's option waypoints is %d, and with its stops the path needs "
            "at least %d",
            trajectory->capacity, draft->count);
    if (trajectory->intervals > 0)
        return manip_trajectory_plan_time_optimal(trajectory, draft->points, draft->count, NULL,
                                                  NULL, state, error);
    const manip_status status =
        manip_trajectory_plan(trajectory, draft->points, draft->count, NULL);
    return status < 0 ? MNP_FAIL(error, status, "the trajectory's plan is out of range") : status;
}

/* Changes the trajectory's tolerance. */
static manip_status find_free_plan(manip_planner *self, manip_trajectory *trajectory,
                                   const manip_state *state, manip_error *error) {
    for (int halvings = 0;; halvings++) {
        const manip_status status = plan_draft(self, trajectory, state, error);
        if (status < 0 || is_curve_free(self, &trajectory->plan.spline))
            return status;
        mnp_withdraw_plan(trajectory);
        if (trajectory->smoother.tolerance > 0 && halvings < MAX_TOLERANCE_HALVINGS)
            trajectory->smoother.tolerance /= 2;
        else if (add_stop(self))
            continue;
        else if (trajectory->smoother.tolerance > 0)
            trajectory->smoother.tolerance = 0;
        else
            return MNP_FAIL(error, MANIP_ERROR_INFEASIBLE,
                            "the path is too near an obstacle for its curve to be proved free");
    }
}

manip_status manip_planner_time(manip_planner *planner, const double *waypoints, int32_t count,
                                manip_trajectory *trajectory, const manip_state *state,
                                manip_error *error) {
    if (count > MNP_MAX_PATH_POINTS)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY, "more than the limit of %d waypoints",
                        MNP_MAX_PATH_POINTS);
    manip_status status = count < 2 || !trajectory ? MANIP_ERROR_ARGUMENT
                                                   : check_waypoints(planner, waypoints, count);
    if (status < 0)
        return MNP_FAIL(error, status,
                        "this needs a planner, a trajectory, and two or more finite "
                        "waypoints between which no floating base moves");
    if (trajectory->of_poses || trajectory->point_size != planner->model->nq ||
        trajectory->plan.spline.channel_count != planner->n)
        return MNP_FAIL(error, MANIP_ERROR_OTHER_MODEL,
                        "the trajectory is not of the scene's joints");
    manip_status flags = MANIP_OK;
    MNP_TRY_FLAGS(flags, begin(planner, waypoints, count, error));
    const int32_t blocked = find_blocked_segment(planner, waypoints, count);
    if (blocked >= 0)
        return MNP_FAIL(error, MANIP_ERROR_INFEASIBLE, "the way from waypoint %d to %d is blocked",
                        blocked, blocked + 1);
    const double tolerance = trajectory->smoother.tolerance;
    mnp_copy(waypoints, (ptrdiff_t)count * planner->model->nq, planner->draft.points);
    planner->draft.count = count;
    if (planner->options.differential) /* which could not follow a rounded corner */
        trajectory->smoother.tolerance = 0;
    status = find_free_plan(planner, trajectory, state, error);
    trajectory->smoother.tolerance = tolerance;
    return status < 0 ? status : status | flags;
}
