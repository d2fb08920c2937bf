/* What the parts of the planner share. See docs/theory/planning.md.
 *
 * A point is nv coordinates: a q without its first entry if the base floats. The first six then
 * stay as they are, and count for nothing. */
#ifndef MNP_PLANNER_PLANNER_H
#define MNP_PLANNER_PLANNER_H

#include "collision/distance_query.h"
#include "planner/motion_check.h"

#include <manip/ik.h>
#include <manip/planner.h>

enum { MNP_MAX_PATH_POINTS = 4096, MNP_MAX_GOALS = 256 };

/* m: what every path keeps where its ends do, so that rounding and a later check cannot undo it. */
#define MNP_MIN_CLEARANCE 1e-4

typedef struct {
    int32_t count;
    double *points;    /* in groups, for the kernel nearest_point */
    int32_t *parents;  /* of a root: −1 less the index of its goal */
    bool *was_blocked; /* an edge from the node */
} mnp_search_tree;

typedef struct {
    int32_t count;
    double *points;
} mnp_point_list;

struct manip_planner {
    manip_scene *scene;
    const manip_model *model;
    manip_planner_options options; /* without its arrays */
    int32_t n;
    double *lower, *upper;
    bool *held, *wraps; /* a whole turn of it changes nothing, and it has no limits */

    mnp_motion_check check;
    mnp_pair_search search;
    manip_state *state;
    manip_ik *ik;

    /* Of the present call. */
    uint64_t random;
    mnp_clearances clearances;
    double *start;                /* nq */
    double *low, *high;           /* the box of the samples, and of all points */
    double *near_low, *near_high; /* the one in which they start */
    mnp_point_list goals, path, draft;
    int32_t *goal_indices;
    int32_t short_goals; /* the later ones take a joint without limits the long way round */
    double *poses;       /* the configurations that reach a pose; nq each */
    mnp_search_tree trees[2];
    double *sample, *from, *to, *corners, *slack, *q;
    manip_planner_report report;
    void *memory;
};

static inline double *mnp_point(const manip_planner *self, const mnp_point_list *list, int32_t i) {
    return list->points + (ptrdiff_t)i * self->n;
}

static inline double mnp_point_distance(const manip_planner *self, const double *a,
                                        const double *b) {
    double square = 0;
    for (int32_t i = 0; i < self->n; i++)
        square += (a[i] - b[i]) * (a[i] - b[i]);
    return sqrt(square);
}

/* Keeps a coordinate exactly where both have it. */
static inline void mnp_interpolate(const manip_planner *self, const double *a, const double *b,
                                   double fraction, double *point) {
    for (int32_t i = 0; i < self->n; i++)
        point[i] = a[i] + fraction * (b[i] - a[i]);
}

/* The point of a q (nq). */
static inline const double *mnp_point_of(const manip_planner *self, const double *q) {
    return q + self->model->nq - self->n;
}

/* Whether two q (nq) have the same floating base, if any. */
static inline bool mnp_share_base(const manip_planner *self, const double *a, const double *b) {
    for (int i = 0; self->model->tree.floating && i < 7; i++)
        if (fabs(a[i] - b[i]) > 1e-9)
            return false;
    return true;
}

/* The q (nq) of a point, with the start's floating base. */
static inline void mnp_point_to_q(const manip_planner *self, const double *point, double *q) {
    const int32_t shift = self->model->nq - self->n;
    mnp_copy(point, self->n, q + shift);
    mnp_copy(self->start, 7 * shift, q);
}

/* clearances.c */

/* Sets the clearances to those of the options. */
void mnp_reset_clearances(manip_planner *self);

/* The least that any pair keeps: to obstacles, or if `is_own` between the robot's own shapes. */
double mnp_least_clearance(const manip_planner *self, bool is_own);

/* MANIP_LIMITED if that is less than the options ask for. */
manip_status mnp_clearance_flags(const manip_planner *self);

/* Fails, with its name in the message, for a q that is in collision. Otherwise lowers the clearance
 * of each pair to what it keeps there. */
manip_status mnp_check_end(manip_planner *self, const double *q, const char *name,
                           manip_error *error);

/* ends.c */

/* Reads the start and the goals, and makes the motion check ready for the search. */
manip_status mnp_read_ends(manip_planner *self, const double *start, const double *goals,
                           int32_t count, manip_error *error);

/* edge.c: a straight line, or for a differential drive a turn, a drive and a turn. */

/* Writes the two points between those into self->corners. False if the edge is straight. */
bool mnp_edge_corners(manip_planner *self, const double *from, const double *to);
bool mnp_edge_is_free(manip_planner *self, const double *from, const double *to);
double mnp_edge_length(manip_planner *self, const double *from, const double *to);

/* rrt_connect.c */

void mnp_search_tree_allocate(mnp_search_tree *tree, int32_t n, mnp_arena *arena);

/* From the start to one of the goals, into self->path. False once the iterations are spent. */
bool mnp_find_path(manip_planner *self);

/* shortcut.c */

void mnp_shorten_path(manip_planner *self);

#endif
