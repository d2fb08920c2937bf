/* The public trajectory: planning from waypoints, and sampling. */
#include "trajectory/trajectory.h"

#include "base/ranges.h"
#include "math/dense.h"
#include "math/pose.h"

#include <manip/pose.h>

/* Up to the first crowding of the waypoints a plan is a spline in time. Up to the second it is one
 * unless that lasts longer than a timed path by more than the factor. */
static const double sparse_crowding = 3, max_crowding = 100, max_spline_delay = 1.1;

static manip_status read_pose(const manip_trajectory *self, const double *point, mnp_knot *knot,
                              mnp_piece *pieces) {
    double position[3];
    manip_status status = MANIP_OK;
    if (self->of_poses) {
        status = manip_pose_to_quaternion(point, position, knot->quaternion);
    } else {
        mnp_copy(point, 3, position);
        status = mnp_quaternion_read(point + 3, knot->quaternion);
    }
    for (int j = 0; j < 3 && status == MANIP_OK; j++)
        pieces[j].c[0] = position[j];
    return status;
}

static manip_status read_waypoint(const manip_trajectory *self, const double *point,
                                  mnp_spline *draft, int32_t index) {
    mnp_piece *pieces = mnp_pieces(draft, index);
    memset(pieces, 0, (size_t)draft->channel_count * sizeof *pieces);
    manip_status status =
        draft->has_pose ? read_pose(self, point, draft->knots + index, pieces) : MANIP_OK;
    for (int32_t j = mnp_first_joint(draft); j < draft->channel_count && status >= 0; j++) {
        double value = pieces[j].c[0] = point[draft->has_pose ? j + 1 : j];
        if (value < self->channels[j].lower || value > self->channels[j].upper)
            status = MANIP_OUTSIDE_LIMIT;
    }
    return status;
}

manip_status mnp_read_waypoints(const manip_trajectory *self, const double *waypoints,
                                int32_t count, const double *durations, mnp_spline *spline) {
    manip_status flags = mnp_check_array(waypoints, (ptrdiff_t)count * self->point_size);
    if (flags == MANIP_OK)
        flags = mnp_check_optional(durations, count - 1);
    spline->count = count;
    for (int32_t i = 0; i < count && flags >= 0; i++) {
        double duration = durations && i + 1 < count ? durations[i] : 1;
        if (duration < 1e-6)
            return MANIP_ERROR_ARGUMENT;
        spline->knots[i].duration = duration;
        manip_status status =
            read_waypoint(self, waypoints + (ptrdiff_t)i * self->point_size, spline, i);
        flags = status < 0 ? status : flags | status;
    }
    if (flags >= 0)
        mnp_spline_connect(spline);
    return flags;
}

const mnp_spline *mnp_draft_path(manip_trajectory *self, const double *waypoints, int32_t count,
                                 mnp_departure departure) {
    mnp_spline *path = &self->draft.spline;
    const bool smooths = self->smoother.tolerance > 0;
    if (smooths) {
        mnp_read_waypoints(self, waypoints, count, NULL, &self->polyline);
        if (mnp_path_smooth(&self->smoother, &self->polyline, departure, path))
            return &self->polyline;
        if (departure.tangent)
            return NULL;
    }
    mnp_read_waypoints(self, waypoints, count, NULL, path);
    /* The polyline itself is within any tolerance. */
    for (int32_t i = 0; smooths && i < count; i++)
        path->knots[i].stop = true;
    mnp_path_interpolate(path, departure);
    return path;
}

manip_status mnp_accept_draft(manip_trajectory *self, const mnp_spline *waypoints) {
    mnp_plan draft = self->draft;
    draft.count = waypoints->count;
    if (draft.law.count > 0)
        mnp_law_passing_times(&draft.law, waypoints, draft.times);
    for (int32_t i = 0; draft.law.count == 0 && i < draft.count; i++)
        draft.times[i] = waypoints->knots[i].time;
    double size = 0;
    for (ptrdiff_t i = 0; i < (ptrdiff_t)draft.spline.count * draft.spline.channel_count; i++)
        size += mnp_dot(draft.spline.pieces[i].c, draft.spline.pieces[i].c, 6);
    const double duration =
        draft.law.count > 0 ? draft.law.nodes[draft.law.count].time : draft.times[draft.count - 1];
    if (!mnp_is_sane(duration) || !(size < 1e100))
        return MANIP_ERROR_NOT_FINITE;
    self->draft = self->plan;
    self->plan = draft;
    return MANIP_OK;
}

/* Scales the draft's fitted spline to its limits, by no less than `least`. The polynomials run over
 * s, so a common factor on the durations leaves them as they are. */
static double scale_spline(mnp_plan *draft, double least) {
    mnp_spline *spline = &draft->spline;
    const double time_scale = fmax(mnp_spline_time_scale(spline), least);
    double time = 0;
    for (int32_t i = 0; i < spline->count; i++) {
        spline->knots[i].time = time;
        spline->knots[i].duration *= time_scale;
        time += spline->knots[i].duration;
    }
    draft->law.count = 0;
    return time_scale;
}

static manip_status draft_along_path(manip_trajectory *self, const double *waypoints, int32_t count,
                                     const mnp_spline **places) {
    *places = mnp_draft_path(self, waypoints, count, (mnp_departure){0});
    return mnp_time_smoothly(&self->timer, &self->draft.spline, &self->draft.law);
}

/* A spline in time has the least jerk. But a relative error e in a duration h is an acceleration of
 * about e v / h, so between crowded waypoints no balancing of durations makes it fast. There the
 * shape and the timing are found apart. */
static manip_status draft_without_durations(manip_trajectory *self, const double *waypoints,
                                            int32_t count, const mnp_spline **places) {
    mnp_plan *draft = &self->draft;
    const double crowding = mnp_spline_guess_durations(&draft->spline);
    double longest = INFINITY;
    if (crowding > sparse_crowding) {
        MNP_TRY(draft_along_path(self, waypoints, count, places));
        if (crowding > max_crowding)
            return MANIP_OK;
        longest = max_spline_delay * draft->law.nodes[draft->law.count].time;
        mnp_read_waypoints(self, waypoints, count, NULL, &draft->spline);
        mnp_spline_guess_durations(&draft->spline);
    }
    if (mnp_spline_balance(&draft->spline)) {
        /* The lower bound leaves some time to a trajectory that goes nowhere. */
        scale_spline(draft, 0.1);
        if (!(draft->spline.knots[count - 1].time > longest))
            return MANIP_OK;
    }
    return draft_along_path(self, waypoints, count, places);
}

manip_status manip_trajectory_plan(manip_trajectory *trajectory, const double *waypoints,
                                   int32_t count, const double *durations) {
    if (!trajectory || count < 2)
        return MANIP_ERROR_ARGUMENT;
    if (count > trajectory->capacity)
        return MANIP_ERROR_CAPACITY;
    mnp_plan *draft = &trajectory->draft;
    const mnp_spline *places = &draft->spline;
    const bool smooths = trajectory->smoother.tolerance > 0 && count > 2;
    manip_status flags = MANIP_OK;
    MNP_TRY_FLAGS(flags,
                  mnp_read_waypoints(trajectory, waypoints, count, durations, &draft->spline));
    if (durations) {
        if (smooths)
            mnp_smooth_in_time(&trajectory->smoother, &draft->spline);
        mnp_spline_fit(&draft->spline);
        flags |= scale_spline(draft, 1) > 1 ? MANIP_LIMITED : MANIP_OK;
    } else if (smooths) {
        MNP_TRY(draft_along_path(trajectory, waypoints, count, &places));
    } else {
        MNP_TRY(draft_without_durations(trajectory, waypoints, count, &places));
    }
    MNP_TRY(mnp_accept_draft(trajectory, places));
    return flags;
}

static manip_status check_plan(const manip_trajectory *self) {
    if (!self)
        return MANIP_ERROR_ARGUMENT;
    return self->plan.count > 0 ? MANIP_OK : MANIP_ERROR_STATE_NOT_SET;
}

manip_status manip_trajectory_waypoint_time(const manip_trajectory *trajectory, int32_t index,
                                            double *time) {
    manip_status status = check_plan(trajectory);
    if (status < 0)
        return status;
    if (!time || index < 0 || index >= trajectory->plan.count)
        return MANIP_ERROR_ARGUMENT;
    *time = trajectory->plan.times[index];
    return MANIP_OK;
}

manip_status manip_trajectory_duration(const manip_trajectory *trajectory, double *duration) {
    return manip_trajectory_waypoint_time(trajectory, trajectory ? trajectory->plan.count - 1 : 0,
                                          duration);
}

/* The last knot from `low` to `last` whose parameter is at most `place`, or `low`. */
static int32_t find_knot(const mnp_spline *spline, int32_t low, int32_t last, double place) {
    int32_t high = last + 1;
    while (high - low > 1) {
        int32_t middle = (low + high) / 2;
        if (spline->knots[middle].time <= place)
            low = middle;
        else
            high = middle;
    }
    return low;
}

/* A place on the spline, and the first two derivatives of its parameter by time. */
typedef struct {
    int32_t knot;
    double fraction, speed, u;
} cursor;

static cursor locate(const mnp_plan *plan, double time) {
    const mnp_spline *spline = &plan->spline;
    if (plan->law.count == 0) {
        const int32_t knot = find_knot(spline, 0, spline->count - 1, time);
        const double rate = 1 / spline->knots[knot].duration;
        return (cursor){knot, mnp_clip((time - spline->knots[knot].time) * rate, 0, 1), 1, 0};
    }
    const mnp_law_node *node = mnp_law_find(&plan->law, time);
    const mnp_interval *interval = &node->interval;
    if (interval->kind == MNP_PAUSING || (time <= 0 && node->x == 0))
        return (cursor){interval->piece, 0, 0, 0};
    const mnp_path_motion motion = mnp_law_at_time(node, time - node->time);
    const int32_t last = mnp_last_piece(spline, interval, &node[1].interval);
    const int32_t knot = find_knot(spline, interval->piece, last, interval->s + motion.distance);
    return (cursor){knot, mnp_piece_fraction(spline->knots + knot, interval, motion.distance),
                    motion.speed, motion.u};
}

static void sample_pose(const manip_trajectory *self, cursor at, double *point, double *velocity,
                        double *acceleration) {
    const mnp_spline *spline = &self->plan.spline;
    double values[6], twist[6], rate[6], quaternion[4];
    mnp_spline_pose(spline, at.knot, at.fraction, values, twist, rate);
    for (int j = 0; j < 6; j++) {
        rate[j] = rate[j] * at.speed * at.speed + twist[j] * at.u;
        twist[j] *= at.speed;
    }
    mnp_knot_orientation(spline->knots + at.knot, values + MNP_ROTATION_CHANNEL, quaternion);
    mnp_pose pose = {.position = {values[0], values[1], values[2]}};
    mnp_quaternion_to_rotation(quaternion, pose.rotation);
    if (!self->of_poses) {
        /* A floating base's v is expressed in its own frame, and a is the derivative of that. */
        mnp_add_cross(twist, twist + 3, rate);
        mnp_unrotate6(pose.rotation, twist, twist);
        mnp_unrotate6(pose.rotation, rate, rate);
    }
    if (point && self->of_poses) {
        mnp_pose_to_matrix(&pose, point);
    } else if (point) {
        mnp_copy(values, 3, point);
        mnp_copy(quaternion, 4, point + 3);
    }
    if (velocity)
        mnp_copy(twist, 6, velocity);
    if (acceleration)
        mnp_copy(rate, 6, acceleration);
}

manip_status manip_trajectory_sample(const manip_trajectory *trajectory, double time, double *point,
                                     double *velocity, double *acceleration) {
    manip_status status = check_plan(trajectory);
    if (status < 0 || (status = mnp_check_array(&time, 1)) < 0)
        return status;
    const mnp_spline *plan = &trajectory->plan.spline;
    const cursor at = locate(&trajectory->plan, time);
    const double rate = mnp_knot_rate(plan->knots + at.knot);
    if (plan->has_pose)
        sample_pose(trajectory, at, point, velocity, acceleration);
    for (int32_t j = mnp_first_joint(plan); j < plan->channel_count; j++) {
        double value = 0, first = 0, second = 0;
        mnp_piece_evaluate(mnp_pieces(plan, at.knot) + j, at.fraction, rate, &value, &first,
                           &second);
        if (velocity)
            velocity[j] = first * at.speed;
        if (acceleration)
            acceleration[j] = second * at.speed * at.speed + first * at.u;
        if (point)
            point[plan->has_pose ? j + 1 : j] = value;
    }
    return MANIP_OK;
}
