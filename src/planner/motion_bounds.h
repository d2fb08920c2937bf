/* How fast any point of a part can move, and how its way can bend, along a straight line in joint
 * space. See docs/theory/planning.md. */
#ifndef MNP_PLANNER_MOTION_BOUNDS_H
#define MNP_PLANNER_MOTION_BOUNDS_H

#include "collision/lane_check.h"

/* With the line's parameter from 0 to 1: m, of the first and second derivatives, and of how far the
 * true curve may be from the line. */
typedef struct {
    double speed, bend, slack;
} mnp_motion_bound;

/* Two parts, as seen from the nearest body that carries both. */
typedef struct {
    int32_t ancestor, levels[2]; /* the joints between it and each */
} mnp_pair_chain;

typedef struct {
    const manip_scene *scene;
    int32_t max_depth;
    int32_t *depths;          /* by joint: how many move its body */
    double *radii;            /* by part and level: its greatest distance from that joint's axis */
    mnp_motion_bound *bounds; /* by part and level: from the joints up to there */
    mnp_pair_chain *chains;   /* by pair */
} mnp_motion_bounds;

void mnp_motion_bounds_allocate(mnp_motion_bounds *self, const manip_scene *scene,
                                mnp_arena *arena);

/* For the scene as it is, and coordinates from `lower` to `upper` (nv, finite). */
void mnp_motion_bounds_prepare(mnp_motion_bounds *self, const double *lower, const double *upper);

/* For the joints' `changes` along a line, and their `slacks` (may be NULL). */
void mnp_motion_bounds_update(mnp_motion_bounds *self, const double *changes, const double *slacks);

static inline mnp_motion_bound mnp_bound_at(const mnp_motion_bounds *self, int32_t part,
                                            int32_t level) {
    return self->bounds[(ptrdiff_t)part * (self->max_depth + 1) + level];
}

/* In the world. */
static inline mnp_motion_bound mnp_part_bound(const mnp_motion_bounds *self, int32_t part) {
    const int32_t body = self->scene->parts[part].body;
    return mnp_bound_at(self, part, body < 0 ? 0 : self->depths[body]);
}

static inline mnp_motion_bound mnp_pair_bound(const mnp_motion_bounds *self, int32_t pair) {
    const mnp_index_pair parts = self->scene->pairs[pair];
    const mnp_motion_bound a = mnp_bound_at(self, parts.first, self->chains[pair].levels[0]);
    const mnp_motion_bound b = mnp_bound_at(self, parts.second, self->chains[pair].levels[1]);
    return (mnp_motion_bound){a.speed + b.speed, a.bend + b.bend, a.slack + b.slack};
}

#endif
