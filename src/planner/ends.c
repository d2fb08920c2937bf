/* The start and the goals of a search, and the box in which samples are drawn. */
#include "planner/planner.h"

#include "base/ranges.h"
#include "math/pose.h"

/* rad or m: by which a measured start may be past a limit, and a goal whose limit was rounded. */
#define START_TOLERANCE 0.01
#define GOAL_TOLERANCE 1e-4

/* rad or m: of an end. A walk between the trees takes time in proportion. */
#define MAX_COORDINATE 1e5

/* rad: by how much the first samples lie beyond the ends. */
#define NEAR_ANGLE 1.5

static manip_status check_limits(const manip_planner *self, const double *point, const char *name,
                                 double tolerance, manip_error *error) {
    const double *start = mnp_point_of(self, self->start);
    for (int32_t i = 6 * self->model->tree.floating; i < self->n; i++) {
        const char *joint = self->model->coordinates[i].name;
        if (fabs(point[i]) > MAX_COORDINATE)
            return MNP_FAIL(error, MANIP_ERROR_CAPACITY,
                            "at %s, joint '%s' is past the limit of %g", name, joint,
                            MAX_COORDINATE);
        if (self->held[i] && fabs(point[i] - start[i]) > START_TOLERANCE)
            return MNP_FAIL(error, MANIP_ERROR_INFEASIBLE,
                            "at %s, joint '%s' is at %g, but it is held at %g", name, joint,
                            point[i], start[i]);
        if (!self->held[i] &&
            (point[i] < self->lower[i] - tolerance || point[i] > self->upper[i] + tolerance))
            return MNP_FAIL(error, MANIP_ERROR_INFEASIBLE,
                            "at %s, joint '%s' is at %g, past its range of %g to %g", name, joint,
                            point[i], self->lower[i], self->upper[i]);
    }
    return MANIP_OK;
}

static manip_status add_goal(manip_planner *self, const double *q, int32_t index, const char *name,
                             manip_error *error) {
    const double *start = mnp_point_of(self, self->start), *given = mnp_point_of(self, q);
    double *goal = mnp_point(self, &self->goals, self->goals.count);
    if (!mnp_share_base(self, q, self->start))
        return MNP_FAIL(error, MANIP_ERROR_UNSUPPORTED,
                        "a floating base is not planned: give the goal the start's");
    MNP_TRY(check_limits(self, given, name, GOAL_TOLERANCE, error));
    for (int32_t i = 0; i < self->n; i++) {
        const double turns = self->wraps[i] ? round((start[i] - given[i]) / (2 * MNP_PI)) : 0;
        goal[i] = self->held[i] ? start[i] : given[i] + 2 * MNP_PI * turns;
    }
    mnp_point_to_q(self, goal, self->q);
    MNP_TRY(mnp_check_end(self, self->q, name, error));
    self->goal_indices[self->goals.count++] = index;
    return MANIP_OK;
}

/* The short way of a joint without limits may be blocked. */
static void add_long_ways(manip_planner *self) {
    const double *start = mnp_point_of(self, self->start);
    self->short_goals = self->goals.count;
    for (int32_t k = 0; k < self->short_goals; k++)
        for (int32_t i = 0; i < self->n && self->goals.count < MNP_MAX_GOALS; i++) {
            if (!self->wraps[i] || self->held[i])
                continue;
            double *goal = mnp_point(self, &self->goals, self->goals.count);
            mnp_copy(mnp_point(self, &self->goals, k), self->n, goal);
            goal[i] += copysign(2 * MNP_PI, start[i] - goal[i]);
            self->goal_indices[self->goals.count++] = self->goal_indices[k];
        }
}

/* How far from the world's origin the obstacles reach, planes aside. */
static double scene_size(const manip_scene *scene) {
    double size = 0;
    for (int32_t i = 0; i < scene->obstacle_count; i++) {
        const mnp_scene_shape *shape = scene->shapes + scene->link_count + i;
        const mnp_envelope *envelope = scene->envelopes + i;
        if (shape->exists && shape->convex.core != MNP_HALF_SPACE)
            size = mnp_greater(size, mnp_length3(envelope->pose.position) + envelope->radius +
                                         mnp_length3(envelope->box.lower) +
                                         mnp_length3(envelope->box.upper));
    }
    return size;
}

/* Samples lie near the ends at first. Those of a slide without limits at last lie round all
 * obstacles. */
static void find_box(manip_planner *self) {
    const double *start = mnp_point_of(self, self->start);
    double size = -1;
    for (int32_t i = 0; i < self->n; i++) {
        double low = start[i], high = start[i];
        for (int32_t k = 0; k < self->goals.count; k++) {
            low = mnp_lesser(low, mnp_point(self, &self->goals, k)[i]);
            high = mnp_greater(high, mnp_point(self, &self->goals, k)[i]);
        }
        const bool slides = mnp_coordinate_slides(self->model, i);
        const double margin = slides ? 2 * self->model->reach + (high - low) / 4 : MNP_PI;
        if (slides && size < 0 && !self->held[i] && isinf(self->upper[i] - self->lower[i]))
            size = scene_size(self->scene);
        const double far = slides ? size + margin : 0;
        const double lower = self->held[i] ? low : mnp_lesser(self->lower[i], low);
        const double upper = self->held[i] ? high : mnp_greater(self->upper[i], high);
        self->low[i] = isinf(lower) ? mnp_lesser(low - margin, slides ? -far : low) : lower;
        self->high[i] = isinf(upper) ? mnp_greater(high + margin, slides ? far : high) : upper;
        self->near_low[i] = mnp_greater(self->low[i], low - (slides ? margin : NEAR_ANGLE));
        self->near_high[i] = mnp_lesser(self->high[i], high + (slides ? margin : NEAR_ANGLE));
    }
}

manip_status mnp_read_ends(manip_planner *self, const double *start, const double *goals,
                           int32_t count, manip_error *error) {
    const int32_t nq = self->model->nq;
    manip_error first;
    manip_status refusal = MANIP_OK;
    mnp_copy(start, nq, self->start);
    mnp_reset_clearances(self);
    MNP_TRY(check_limits(self, mnp_point_of(self, start), "the start", START_TOLERANCE, error));
    MNP_TRY(mnp_check_end(self, start, "the start", error));
    self->goals.count = 0;
    for (int32_t i = 0; i < count; i++) {
        const manip_status status =
            add_goal(self, goals + (ptrdiff_t)i * nq, i, count > 1 ? "goal 0" : "the goal",
                     i == 0 ? &first : NULL);
        refusal = i == 0 ? status : refusal;
    }
    if (count > 0 && self->goals.count == 0)
        return MNP_FAIL(error, refusal, "%s%s", count > 1 ? "no goal can be used: " : "",
                        first.message);
    add_long_ways(self);
    find_box(self);
    mnp_motion_check_begin(&self->check, start, self->low, self->high, &self->clearances);
    return MANIP_OK;
}
