/* The public searches: to configurations, and to a pose. */
#include "planner/planner.h"

#include "base/random.h"
#include "base/ranges.h"
#include "ik/ik.h"
#include "math/pose.h"

/* Inverse kinematics gives up to so many goals, in so many tries. */
enum { POSE_GOALS = 8, POSE_TRIES = 32 };

static manip_status check_call(const manip_planner *self, const double *start,
                               const double *waypoints, const int32_t *count, manip_error *error) {
    if (!self || !waypoints || !count)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the planner or a place for its path is NULL");
    const manip_status status = mnp_check_rows(self->model, start, 1);
    return status < 0 ? MNP_FAIL(error, status, "the start is NULL, or no configuration") : status;
}

/* A repeated waypoint is a stop to a trajectory. */
static void append(manip_planner *self, const double *point, bool stops, double *waypoints,
                   int32_t *count) {
    for (int k = 0; k <= stops; k++) {
        if (waypoints)
            mnp_point_to_q(self, point, waypoints + (ptrdiff_t)*count * self->model->nq);
        ++*count;
    }
}

/* Returns the number of waypoints, and without room for them only counts. */
static int32_t write_path(manip_planner *self, double *waypoints) {
    const mnp_point_list *path = &self->path;
    int32_t count = 0;
    self->report.length = 0;
    append(self, path->points, false, waypoints, &count);
    for (int32_t i = 1; i < path->count; i++) {
        const double *from = mnp_point(self, path, i - 1), *to = mnp_point(self, path, i);
        self->report.length += mnp_edge_length(self, from, to);
        const bool turns = mnp_edge_corners(self, from, to);
        if (turns && mnp_point_distance(self, from, self->corners) > 0)
            append(self, self->corners, true, waypoints, &count);
        if (turns && mnp_point_distance(self, to, self->corners + self->n) > 0)
            append(self, self->corners + self->n, true, waypoints, &count);
        append(self, to, self->options.differential && i + 1 < path->count, waypoints, &count);
    }
    return count;
}

static void begin(manip_planner *self) {
    self->random = self->options.seed;
    self->report = (manip_planner_report){.size = sizeof self->report, .goal = -1};
}

static manip_status search(manip_planner *self, double *waypoints, int32_t *count,
                           manip_error *error) {
    self->report.clearance = mnp_least_clearance(self, false);
    if (!mnp_find_path(self))
        return MNP_FAIL(error, MANIP_ERROR_NOT_CONVERGED,
                        "no path was found in the budget of %d iterations",
                        self->options.iterations);
    mnp_shorten_path(self);
    const int32_t needed = write_path(self, NULL);
    if (needed > self->options.waypoints)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY,
                        "the path has %d waypoints, and the option waypoints allows %d", needed,
                        self->options.waypoints);
    *count = write_path(self, waypoints);
    return mnp_clearance_flags(self);
}

manip_status manip_planner_solve_any(manip_planner *planner, const double *start,
                                     const double *goals, int32_t count, double *waypoints,
                                     int32_t *waypoint_count, manip_error *error) {
    MNP_TRY(check_call(planner, start, waypoints, waypoint_count, error));
    if (count < 1 || count > MNP_MAX_GOALS)
        return MNP_FAIL(error, count < 1 ? MANIP_ERROR_ARGUMENT : MANIP_ERROR_CAPACITY,
                        "there are %d goals, and there must be 1 to %d", count, MNP_MAX_GOALS);
    const manip_status status = mnp_check_rows(planner->model, goals, count);
    if (status < 0)
        return MNP_FAIL(error, status, "a goal is NULL, or no configuration");
    begin(planner);
    MNP_TRY(mnp_read_ends(planner, start, goals, count, error));
    return search(planner, waypoints, waypoint_count, error);
}

manip_status manip_planner_solve(manip_planner *planner, const double *start, const double *goal,
                                 double *waypoints, int32_t *waypoint_count, manip_error *error) {
    return manip_planner_solve_any(planner, start, goal, 1, waypoints, waypoint_count, error);
}

static manip_status aim_ik(manip_planner *self, int32_t frame, const double *pose, uint32_t axes,
                           manip_error *error) {
    manip_ik *ik = self->ik;
    manip_ik_task_options task;
    manip_ik_task_options_init(&task, sizeof task);
    task.frame = frame;
    task.axes = axes;
    ik->task_count = ik->row_count = 0;
    MNP_TRY(manip_ik_add_task(ik, &task, NULL, error));
    const manip_status status = pose ? manip_ik_set_target(ik, 0, pose) : MANIP_ERROR_ARGUMENT;
    if (status < 0)
        return MNP_FAIL(error, status, "the pose is not a finite, rigid, row-major 4x4");
    for (int32_t i = 0; i < self->n; i++) {
        ik->coordinates[i].lower = self->lower[i];
        ik->coordinates[i].upper = self->upper[i];
        ik->coordinates[i].held = self->held[i];
    }
    return MANIP_OK;
}

/* From the start, and then from random points. Leaves the solutions in self->poses. */
static int32_t find_pose_goals(manip_planner *self, double clearance, double self_clearance) {
    const int32_t nq = self->model->nq;
    int32_t count = 0;
    self->ik->options.clearance = clearance;
    self->ik->options.self_clearance = self_clearance;
    mnp_copy(self->start, nq, self->q);
    for (int32_t k = 0; k < POSE_TRIES && count < POSE_GOALS; k++) {
        self->ik->options.seed = mnp_random_bits(&self->random);
        const manip_status status =
            manip_ik_solve(self->ik, self->q, self->poses + (ptrdiff_t)count * nq, NULL);
        count += status >= 0 && !(status & MANIP_UNREACHED);
        for (int32_t i = 0; i < self->n; i++)
            self->sample[i] =
                mnp_coordinate_slides(self->model, i)
                    ? mnp_random_uniform(&self->random, self->near_low[i], self->near_high[i])
                    : mnp_random_uniform(&self->random, self->low[i], self->high[i]);
        mnp_point_to_q(self, self->sample, self->q);
    }
    return count;
}

/* Whether the pose is out of reach, or only blocked. */
static manip_status refuse_pose(manip_planner *self, manip_error *error) {
    manip_ik_report report = {.size = sizeof report};
    manip_scene *scene = self->ik->scene;
    manip_error cause = {"no solution of inverse kinematics is free"};
    self->ik->scene = NULL;
    const int32_t count = find_pose_goals(self, 0, 0);
    manip_ik_solve(self->ik, self->start, self->q, &report);
    self->ik->scene = scene;
    if (count == 0)
        return MNP_FAIL(error, MANIP_ERROR_INFEASIBLE,
                        "the pose is out of reach by %.3g m and %.3g rad%s", report.position_error,
                        report.rotation_error,
                        self->model->tree.floating ? ", and a floating base is not planned" : "");
    mnp_check_end(self, self->poses, "the pose", &cause);
    return MNP_FAIL(error, MANIP_ERROR_INFEASIBLE, "%s", cause.message);
}

manip_status manip_planner_solve_pose(manip_planner *planner, const double *start, int32_t frame,
                                      const double *pose, uint32_t axes, double *waypoints,
                                      int32_t *waypoint_count, manip_error *error) {
    MNP_TRY(check_call(planner, start, waypoints, waypoint_count, error));
    MNP_TRY(aim_ik(planner, frame, pose, axes, error));
    begin(planner);
    MNP_TRY(mnp_read_ends(planner, start, NULL, 0, error));
    int32_t found = 0;
    /* The clearances with room to leave the goal, a quarter of that, and at last none. */
    for (int round = 0; round < 3 && found == 0; round++) {
        const double factor = round < 2 ? 1.12 / (1 + 3 * round) : 0;
        found =
            find_pose_goals(planner, factor * planner->clearances.general[0] + 10 * MNP_TOUCHING,
                            factor * planner->clearances.general[1] + 10 * MNP_TOUCHING);
    }
    if (found == 0)
        return refuse_pose(planner, error);
    MNP_TRY(mnp_read_ends(planner, start, planner->poses, found, error));
    return search(planner, waypoints, waypoint_count, error);
}
