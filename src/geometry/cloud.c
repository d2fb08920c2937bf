/* Building and searching a cloud's tree. */
#include "geometry/cloud.h"

#include "base/random.h"
#include "base/ranges.h"
#include "geometry/sphere_fit.h"
#include "math/dense.h"

enum { LEAF_SIZE = 4, MAX_DEPTH = 32 };

/* A node and its points. */
typedef struct {
    int32_t node, first, count;
} branch;

static branch child(branch parent, int side) {
    const int32_t half = parent.count / 2;
    return (branch){2 * parent.node + 1 + side, parent.first + side * half,
                    side ? parent.count - half : half};
}

static mnp_cloud *allocate(mnp_arena *arena, int32_t capacity) {
    ptrdiff_t leaves = 1;
    while (leaves * LEAF_SIZE < capacity)
        leaves *= 2;
    mnp_cloud *cloud = mnp_arena_alloc(arena, 1, sizeof *cloud);
    mnp_cloud made = {.points = mnp_arena_numbers(arena, 3 * (ptrdiff_t)capacity)};
    made.nodes = mnp_arena_alloc(arena, 2 * leaves, sizeof *made.nodes);
    if (cloud)
        *cloud = made;
    return cloud;
}

mnp_cloud *mnp_cloud_create(int32_t capacity, double radius) {
    mnp_arena arena = {0};
    allocate(&arena, capacity);
    if (!mnp_arena_commit(&arena))
        return NULL;
    mnp_cloud *cloud = allocate(&arena, capacity);
    cloud->radius = radius;
    return cloud;
}

static void swap_points(double *points, ptrdiff_t i, ptrdiff_t j) {
    for (int k = 0; k < 3; k++) {
        const double x = points[3 * i + k];
        points[3 * i + k] = points[3 * j + k];
        points[3 * j + k] = x;
    }
}

/* Hoare's selection: puts the lower half along `axis` first. */
static void split(double *points, ptrdiff_t count, int axis, uint64_t *random) {
    for (ptrdiff_t low = 0, high = count - 1; low < high;) {
        const ptrdiff_t drawn =
            low + (ptrdiff_t)(mnp_random_bits(random) % (uint64_t)(high - low + 1));
        const double pivot = points[3 * drawn + axis];
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (points[3 * i + axis] < pivot)
                i++;
            while (points[3 * j + axis] > pivot)
                j--;
            if (i <= j)
                swap_points(points, i++, j--);
        }
        low = j < count / 2 ? i : low;
        high = i > count / 2 ? j : high;
    }
}

/* Returns the longest axis. */
static int fit_node(const double *points, ptrdiff_t count, mnp_cloud_node *node) {
    int longest = 0;
    for (int k = 0; k < 3; k++) {
        double low = points[k], high = low;
        for (ptrdiff_t i = 1; i < count; i++) {
            low = mnp_lesser(low, points[3 * i + k]);
            high = mnp_greater(high, points[3 * i + k]);
        }
        node->center[k] = (low + high) / 2;
        node->half[k] = (high - low) / 2;
        longest = node->half[k] > node->half[longest] ? k : longest;
    }
    return longest;
}

void mnp_cloud_build(mnp_cloud *cloud) {
    branch stack[MAX_DEPTH] = {{0, 0, cloud->count}};
    uint64_t random = 0;
    for (int depth = cloud->count > 0; depth > 0;) {
        const branch at = stack[--depth];
        double *points = cloud->points + 3 * (ptrdiff_t)at.first;
        const int axis = fit_node(points, at.count, cloud->nodes + at.node);
        if (at.count <= LEAF_SIZE)
            continue;
        split(points, at.count, axis, &random);
        stack[depth++] = child(at, 1);
        stack[depth++] = child(at, 0);
    }
}

/* From a node's box to a point. */
static double find_offset(const mnp_cloud_node *node, const double *point, double *offset) {
    for (int k = 0; k < 3; k++) {
        const double x = point[k] - node->center[k];
        offset[k] = x - mnp_clip(x, -node->half[k], node->half[k]);
    }
    return mnp_length3(offset);
}

static mnp_shape_couple couple_at(const mnp_cloud_search *search, const mnp_convex *b,
                                  const double *place) {
    mnp_shape_couple couple = search->couple;
    couple.b = b;
    mnp_add3(couple.pose.position, -1, place, couple.pose.position);
    return couple;
}

/* By the shape's ball, and then by the shape. `normal` is the last that parted it from a node, and
 * often parts it from the next. */
static bool is_far(const mnp_cloud *cloud, const mnp_cloud_node *node, mnp_cloud_search *search,
                   double *normal) {
    double offset[3];
    const double gap = find_offset(node, search->bound.center, offset) - cloud->radius;
    if (gap - search->bound.outer > search->range)
        return true;
    if (gap - search->bound.inner < (search->is_clear ? 0 : search->range))
        return false;
    const mnp_convex box = {.core = MNP_BOX,
                            .half = {node->half[0], node->half[1], node->half[2]},
                            .radius = cloud->radius};
    const mnp_shape_couple couple = couple_at(search, &box, node->center);
    if (search->is_clear)
        return search->is_clear(search, &couple, node->center);
    const mnp_separation found =
        mnp_separate(&couple, mnp_dot3(normal, offset) > 0 ? normal : offset,
                     (mnp_distance_question){search->range, search->range, 1});
    if (found.lower > search->range)
        mnp_copy(found.normal, 3, normal);
    return found.lower > search->range;
}

void mnp_cloud_visit(const mnp_cloud *cloud, mnp_cloud_search *search) {
    const mnp_convex ball = mnp_capsule_shape(cloud->radius, 0);
    branch stack[MAX_DEPTH] = {{0, 0, cloud->count}};
    double normal[3] = {0}, offset[3];
    search->bound = mnp_shape_cover(search->couple.a).bound;
    mnp_transform(&search->couple.pose, search->bound.center, search->bound.center);
    for (int depth = cloud->count > 0; depth > 0 && search->range > -INFINITY;) {
        const branch at = stack[--depth];
        if (is_far(cloud, cloud->nodes + at.node, search, normal))
            continue;
        if (at.count > LEAF_SIZE) {
            const mnp_cloud_node *children = cloud->nodes + child(at, 0).node;
            const int nearer = find_offset(children + 1, search->bound.center, offset) <
                               find_offset(children, search->bound.center, offset);
            stack[depth++] = child(at, !nearer);
            stack[depth++] = child(at, nearer);
            continue;
        }
        for (int32_t i = at.first; i < at.first + at.count && search->range > -INFINITY; i++) {
            const double *point = cloud->points + 3 * (ptrdiff_t)i;
            const mnp_shape_couple couple = couple_at(search, &ball, point);
            search->visit(search, &couple, point);
        }
    }
}

typedef struct {
    const double *twist;
    double margin, *nearest;
    bool has_found;
} look_ahead;

/* Whether a box at `center` passes the shape, as the shape sees it move. */
static bool passes(const look_ahead *self, const mnp_shape_couple *couple, const double *center) {
    mnp_shape_couple swept = *couple;
    mnp_convex box = *couple->b;
    double way[3], guess[3];
    mnp_cross(center, self->twist + 3, way);
    mnp_add3(way, -1, self->twist, way);
    box.sweep = way;
    box.radius += mnp_length3(self->twist + 3) * mnp_length3(box.half);
    swept.b = &box;
    mnp_guess_normal(couple, couple->pose.position, guess);
    const mnp_distance_question question = {self->margin, self->margin, 1};
    return mnp_separate(&swept, guess, question).lower > self->margin;
}

static bool is_node_aside(mnp_cloud_search *search, const mnp_shape_couple *couple,
                          const double *center) {
    const mnp_distance_question question = {search->range, search->range, 1};
    return passes(search->user, couple, center) ||
           mnp_separate(couple, couple->pose.position, question).lower > search->range;
}

/* A point that is nearer by under a tenth tells no more, and a wall has many. */
static void try_point_ahead(mnp_cloud_search *search, const mnp_shape_couple *couple,
                            const double *point) {
    look_ahead *self = search->user;
    if (passes(self, couple, point))
        return;
    const mnp_distance_question question = {search->range, -INFINITY, 1};
    const double distance = mnp_separate(couple, couple->pose.position, question).lower;
    if (distance > search->range)
        return;
    mnp_copy(point, 3, self->nearest);
    self->has_found = true;
    search->range = distance > self->margin ? distance - (distance - self->margin) / 10 : -INFINITY;
}

bool mnp_cloud_find_ahead(const mnp_cloud *cloud, const mnp_shape_couple *couple,
                          const double *twist, double margin, double range, double *nearest) {
    look_ahead self = {.twist = twist, .margin = margin};
    self.nearest = nearest;
    mnp_cloud_search search = {.couple = *couple,
                               .range = range,
                               .visit = try_point_ahead,
                               .is_clear = is_node_aside,
                               .user = &self};
    mnp_cloud_visit(cloud, &search);
    return self.has_found;
}
