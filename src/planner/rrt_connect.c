/* RRT-Connect (Kuffner and LaValle, 2000). One tree grows from the start and one from the goals.
 * The smaller takes a step toward a sample, and the other then walks toward the new node. */
#include "planner/planner.h"

#include "base/random.h"
#include "base/ranges.h"

/* rad or m: the longest edge, and how far a sample may be from a node that has been blocked (the
 * dynamic domain of Yershova and others, 2005). */
#define STEP 1.5
#define BLOCKED_REACH 3

/* The fraction of samples that are drawn round a node, and the range of their box's half width.
 * They lead a tree out of a narrow place. Smaller boxes only fill that place with nodes. */
#define LOCAL_FRACTION 0.3
#define MIN_LOCAL_WIDTH 0.4
#define MAX_LOCAL_WIDTH 1.8

/* Of one tree. When it is full, the search starts anew. */
enum { MAX_NODES = 1 << 15 };

/* The samples in which their box grows from the ends' to the whole. */
enum { WIDENING_SAMPLES = 4000 };

/* The samples in which no joint is tried the long way round. */
enum { SHORT_WAY_SAMPLES = 4000 };

/* Fills a group, and is never the nearest. */
#define NOWHERE 1e100

void mnp_search_tree_allocate(mnp_search_tree *tree, int32_t n, mnp_arena *arena) {
    tree->points = mnp_arena_numbers(arena, (ptrdiff_t)MAX_NODES * n);
    tree->parents = mnp_arena_alloc(arena, MAX_NODES, sizeof *tree->parents);
    tree->was_blocked = mnp_arena_alloc(arena, MAX_NODES, sizeof *tree->was_blocked);
}

static int32_t add_node(const manip_planner *self, mnp_search_tree *tree, const double *point,
                        int32_t parent) {
    double *group = tree->points + (ptrdiff_t)tree->count * self->n;
    for (int32_t i = 0; tree->count % MNP_POINT_GROUP == 0 && i < MNP_POINT_GROUP * self->n; i++)
        group[i] = NOWHERE;
    mnp_store_in_group(point, self->n, tree->count, tree->points);
    tree->parents[tree->count] = parent;
    tree->was_blocked[tree->count] = false;
    return tree->count++;
}

static void read_node(const manip_planner *self, const mnp_search_tree *tree, int32_t node,
                      double *point) {
    const double *at = tree->points + (ptrdiff_t)(node - node % MNP_POINT_GROUP) * self->n +
                       node % MNP_POINT_GROUP;
    for (ptrdiff_t i = 0; i < self->n; i++)
        point[i] = at[i * MNP_POINT_GROUP];
}

/* Leaves it in self->from. */
static int32_t find_nearest(manip_planner *self, const mnp_search_tree *tree, const double *point) {
    const int32_t node = self->scene->k->nearest_point(tree->points, tree->count, self->n, point);
    read_node(self, tree, node, self->from);
    return node;
}

static void plant_trees(manip_planner *self, int32_t goals) {
    self->trees[0].count = self->trees[1].count = 0;
    add_node(self, self->trees, mnp_point_of(self, self->start), -1);
    for (int32_t i = 0; i < goals; i++)
        add_node(self, self->trees + 1, mnp_point(self, &self->goals, i), -1 - i);
}

static void draw_anywhere(manip_planner *self) {
    const double width = mnp_lesser((double)self->report.iterations / WIDENING_SAMPLES, 1);
    for (int32_t i = 0; i < self->n; i++)
        self->sample[i] = mnp_random_uniform(
            &self->random, self->near_low[i] + width * (self->low[i] - self->near_low[i]),
            self->near_high[i] + width * (self->high[i] - self->near_high[i]));
}

static void draw_near_node(manip_planner *self, const mnp_search_tree *tree) {
    const double width = mnp_random_uniform(&self->random, MIN_LOCAL_WIDTH, MAX_LOCAL_WIDTH);
    read_node(self, tree, (int32_t)mnp_random_uniform(&self->random, 0, tree->count), self->sample);
    for (int32_t i = 0; i < self->n; i++)
        self->sample[i] =
            mnp_clip(self->sample[i] + mnp_random_uniform(&self->random, -width, width),
                     self->low[i], self->high[i]);
}

/* Leaves the new node in self->sample, or returns −1. */
static int32_t extend(manip_planner *self, mnp_search_tree *tree) {
    if (mnp_random_uniform(&self->random, 0, 1) < LOCAL_FRACTION)
        draw_near_node(self, tree);
    else
        draw_anywhere(self);
    const int32_t nearest = find_nearest(self, tree, self->sample);
    const double distance = mnp_point_distance(self, self->from, self->sample);
    if (tree->was_blocked[nearest] && distance > BLOCKED_REACH)
        return -1;
    if (distance > STEP)
        mnp_interpolate(self, self->from, self->sample, STEP / distance, self->sample);
    if (mnp_edge_is_free(self, self->from, self->sample))
        return add_node(self, tree, self->sample, nearest);
    tree->was_blocked[nearest] = true;
    return -1;
}

/* Walks toward self->sample. Returns the node from which one more edge gets there, or −1. */
static int32_t connect(manip_planner *self, mnp_search_tree *tree) {
    int32_t node = find_nearest(self, tree, self->sample);
    const double distance = mnp_point_distance(self, self->from, self->sample);
    for (int32_t left = (int32_t)ceil(distance / STEP); left > 1; left--) {
        mnp_interpolate(self, self->from, self->sample, 1.0 / left, self->to);
        if (tree->count == MAX_NODES || !mnp_edge_is_free(self, self->from, self->to))
            return -1;
        node = add_node(self, tree, self->to, node);
        mnp_copy(self->to, self->n, self->from);
    }
    return mnp_edge_is_free(self, self->from, self->sample) ? node : -1;
}

static int32_t count_to_root(const mnp_search_tree *tree, int32_t node) {
    int32_t count = 0;
    for (; node >= 0; node = tree->parents[node])
        count++;
    return count;
}

/* `nodes` are those of both trees between which the last edge lies. */
static bool trace_path(manip_planner *self, const int32_t *nodes) {
    const int32_t before = count_to_root(self->trees, nodes[0]);
    self->path.count = before + count_to_root(self->trees + 1, nodes[1]);
    for (int side = 0; side < 2 && self->path.count <= MNP_MAX_PATH_POINTS; side++) {
        int32_t node = nodes[side];
        for (int32_t i = before - !side; node >= 0; i += side ? 1 : -1) {
            read_node(self, self->trees + side, node, mnp_point(self, &self->path, i));
            node = self->trees[side].parents[node];
        }
        self->report.goal = self->goal_indices[-1 - node];
    }
    return self->path.count <= MNP_MAX_PATH_POINTS;
}

/* To the nearest goal that is in sight. */
static bool go_straight(manip_planner *self) {
    const double *start = mnp_point_of(self, self->start);
    int32_t best = -1;
    double least = INFINITY;
    for (int32_t i = 0; i < self->short_goals; i++) {
        const double length = mnp_edge_length(self, start, mnp_point(self, &self->goals, i));
        if (length < least && mnp_edge_is_free(self, start, mnp_point(self, &self->goals, i))) {
            least = length;
            best = i;
        }
    }
    return best >= 0 && trace_path(self, (const int32_t[]){0, best});
}

bool mnp_find_path(manip_planner *self) {
    mnp_search_tree *trees = self->trees;
    const int32_t patience = (int32_t)mnp_lesser(SHORT_WAY_SAMPLES, self->options.iterations / 2.0);
    int32_t goals = self->short_goals;
    plant_trees(self, goals);
    if (go_straight(self))
        return true;
    while (self->report.iterations < self->options.iterations) {
        const bool adds_goals = self->report.iterations++ == patience && goals < self->goals.count;
        goals = adds_goals ? self->goals.count : goals;
        if (adds_goals || trees[0].count == MAX_NODES || trees[1].count == MAX_NODES)
            plant_trees(self, goals);
        const int side = trees[1].count - goals < trees[0].count;
        int32_t nodes[2];
        if ((nodes[side] = extend(self, trees + side)) >= 0 &&
            (nodes[!side] = connect(self, trees + !side)) >= 0 && trace_path(self, nodes))
            return true;
    }
    return false;
}
