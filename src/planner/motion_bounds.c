/* With r_j a point's greatest distance from the axis of joint j, or 1 if that slides, and w = |Δq|:
 *
 *     |x′| ≤ Σ r_j w_j        |x″| ≤ Σ w_i (r_i w_i + 2 Σ r_j w_j)
 *
 * In the second, i runs over the joints that turn, and j over those beyond i. */
#include "planner/motion_bounds.h"

#include "base/ranges.h"

void mnp_motion_bounds_allocate(mnp_motion_bounds *self, const manip_scene *scene,
                                mnp_arena *arena) {
    const mnp_tree *tree = &scene->model->tree;
    const ptrdiff_t parts = mnp_max_parts(scene);
    self->scene = scene;
    self->max_depth = 0;
    self->depths = mnp_arena_alloc(arena, tree->count, sizeof *self->depths);
    for (int32_t j = 0; j < tree->count; j++) {
        int32_t depth = 0;
        for (int32_t body = j; body >= 0; body = tree->joints[body].parent)
            depth++;
        self->max_depth = depth > self->max_depth ? depth : self->max_depth;
        if (self->depths)
            self->depths[j] = depth;
    }
    self->radii = mnp_arena_numbers(arena, parts * self->max_depth);
    self->bounds = mnp_arena_alloc(arena, parts * (self->max_depth + 1), sizeof *self->bounds);
    self->chains = mnp_arena_alloc(arena, mnp_max_pairs(scene), sizeof *self->chains);
}

/* A ball holds all places that the part can take in a body's frame. Each joint widens it. */
static void find_radii(const mnp_motion_bounds *self, int32_t part, const double *lower,
                       const double *upper) {
    const manip_model *model = self->scene->model;
    double *radius = self->radii + (ptrdiff_t)part * self->max_depth;
    mnp_ball ball = self->scene->parts[part].bound;
    for (int32_t j = self->scene->parts[part].body; j >= 0; j = model->tree.joints[j].parent) {
        const mnp_joint *joint = model->tree.joints + j;
        if (joint->prismatic) {
            ball.center[2] += model->map.offsets[j];
            for (int32_t i = model->map.starts[j]; i < model->map.starts[j + 1]; i++) {
                const mnp_map_entry entry = model->map.entries[i];
                ball.center[2] +=
                    entry.ratio * (upper[entry.coordinate] + lower[entry.coordinate]) / 2;
                ball.outer +=
                    fabs(entry.ratio) * (upper[entry.coordinate] - lower[entry.coordinate]) / 2;
            }
        } else {
            ball.outer += sqrt(ball.center[0] * ball.center[0] + ball.center[1] * ball.center[1]);
            ball.center[0] = ball.center[1] = 0;
        }
        *radius++ = joint->prismatic ? 1 : ball.outer;
        mnp_transform(&joint->placement, ball.center, ball.center);
    }
}

/* A parent comes before its children. */
static mnp_pair_chain find_chain(const mnp_tree *tree, int32_t a, int32_t b) {
    mnp_pair_chain chain = {0};
    while (a != b && (a >= 0 || b >= 0)) {
        chain.levels[a < b]++;
        *(a < b ? &b : &a) = tree->joints[a < b ? b : a].parent;
    }
    chain.ancestor = a;
    return chain;
}

void mnp_motion_bounds_prepare(mnp_motion_bounds *self, const double *lower, const double *upper) {
    const manip_scene *scene = self->scene;
    for (int32_t i = 0; i < scene->part_count; i++)
        find_radii(self, i, lower, upper);
    for (int32_t i = 0; i < scene->pair_count; i++)
        self->chains[i] = find_chain(&scene->model->tree, scene->parts[scene->pairs[i].first].body,
                                     scene->parts[scene->pairs[i].second].body);
}

void mnp_motion_bounds_update(mnp_motion_bounds *self, const double *changes,
                              const double *slacks) {
    const mnp_joint *joints = self->scene->model->tree.joints;
    for (ptrdiff_t part = 0; part < self->scene->part_count; part++) {
        const double *radius = self->radii + part * self->max_depth;
        mnp_motion_bound sum = {0}, *bound = self->bounds + part * (self->max_depth + 1);
        for (int32_t j = self->scene->parts[part].body; j >= 0; j = joints[j].parent, radius++) {
            const double w = fabs(changes[j]);
            sum.bend += joints[j].prismatic ? 0 : w * (*radius * w + 2 * sum.speed);
            sum.speed += *radius * w;
            sum.slack += slacks ? *radius * slacks[j] : 0;
            *++bound = sum;
        }
    }
}
