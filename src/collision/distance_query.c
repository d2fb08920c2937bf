/* Branch and bound: a pair is passed over as soon as its boxes, its balls or the first steps of GJK
 * show it to be beyond the limit, which falls as the list fills. */
#include "collision/distance_query.h"

#include "base/ranges.h"

void mnp_pair_search_allocate(mnp_pair_search *self, const manip_scene *scene, int32_t capacity,
                              mnp_arena *arena) {
    self->scene = scene;
    self->capacity = capacity;
    self->poses = mnp_arena_alloc(arena, mnp_max_parts(scene), sizeof *self->poses);
    self->centers = mnp_arena_alloc(arena, mnp_max_parts(scene), sizeof *self->centers);
    self->pairs = mnp_arena_alloc(arena, capacity, sizeof *self->pairs);
}

void mnp_place_parts(mnp_pair_search *self, manip_state *state) {
    for (int32_t i = 0; i < self->scene->part_count; i++) {
        const mnp_part *part = self->scene->parts + i;
        self->poses[i] = mnp_body_pose(state, part->body);
        mnp_transform(self->poses + i, part->bound.center, self->centers[i]);
    }
}

mnp_pose mnp_near_shape_pose(const mnp_pair_search *self, const mnp_near_pair *pair, int side) {
    const mnp_pose *own = &self->scene->shapes[pair->shapes[side]].pose;
    return pair->parts[side] < 0 ? *own : mnp_compose(self->poses + pair->parts[side], own);
}

static void move_points(const mnp_pose *pose, mnp_closest_points *closest) {
    mnp_transform(pose, closest->points[0], closest->points[0]);
    mnp_transform(pose, closest->points[1], closest->points[1]);
    mnp_rotate(pose->rotation, closest->normal, closest->normal);
}

static void keep(mnp_pair_search *self, mnp_near_pair *pair) {
    pair->score = self->score ? self->score(self, pair) : pair->closest.distance;
    if (!(pair->score <= self->limit))
        return;
    int32_t place = self->count < self->capacity ? self->count++ : self->count - 1;
    for (; place > 0 && self->pairs[place - 1].score > pair->score; place--)
        self->pairs[place] = self->pairs[place - 1];
    self->pairs[place] = *pair;
    if (self->count == self->capacity)
        self->limit = self->pairs[self->count - 1].score;
}

/* Balls and boxes do not tell how deep an overlap is, so they rule out none. */
static bool is_beyond(double gap, double range) {
    return gap > range && gap > 0;
}

static double envelope_distance(const mnp_envelope *envelope, const double *point) {
    double x[3];
    mnp_add3(point, -1, envelope->pose.position, x);
    mnp_unrotate(envelope->pose.rotation, x, x);
    for (int k = 0; k < 3; k++)
        x[k] -= mnp_clip(x[k], envelope->box.lower[k], envelope->box.upper[k]);
    return mnp_length3(x) - envelope->radius;
}

/* The least gap between a's balls and the box round b, and the way from b to the nearest. */
static double cover_gap(const mnp_scene_shape *a, const mnp_pose *body,
                        const mnp_shape_couple *couple, double *guess) {
    const mnp_ball *balls = a->cover.count ? a->cover.balls : &a->cover.bound;
    double least = INFINITY, nearest[3] = {0};
    for (int32_t i = 0; i < a->cover.count + !a->cover.count; i++) {
        double center[3], offset[3];
        mnp_transform(body, balls[i].center, center);
        for (int k = 0; k < 3; k++)
            offset[k] = mnp_greater(fabs(center[k]) - couple->b->half[k], 0);
        const double gap = mnp_length3(offset) - balls[i].outer;
        if (gap < least) {
            least = gap;
            mnp_copy(center, 3, nearest);
        }
    }
    mnp_guess_normal(couple, nearest, guess);
    return least - couple->b->radius;
}

static void visit_point(mnp_cloud_search *search, const mnp_shape_couple *couple,
                        const double *point) {
    mnp_closest_points *best = search->user, found;
    int on_corner = 0;
    if (!mnp_find_closest(couple, couple->pose.position, search->range, &found, &on_corner))
        return;
    *best = found;
    mnp_add3(found.points[0], 1, point, best->points[0]);
    mnp_copy(point, 3, best->points[1]);
    /* The deepest of many points inside a shape would take long to find, and tell no more. */
    search->range = found.distance + couple->b->radius > 0 ? found.distance : -INFINITY;
}

static bool find_in_cloud(const mnp_cloud *cloud, const mnp_shape_couple *couple, double range,
                          mnp_near_pair *pair) {
    mnp_cloud_search search = {
        .couple = *couple, .range = range, .visit = visit_point, .user = &pair->closest};
    pair->closest.distance = INFINITY;
    pair->on_corner = 1;
    mnp_cloud_visit(cloud, &search);
    return pair->closest.distance < INFINITY;
}

static void try_shapes(mnp_pair_search *self, mnp_near_pair pair, double range) {
    const mnp_scene_shape *a = self->scene->shapes + pair.shapes[0];
    const mnp_scene_shape *b = self->scene->shapes + pair.shapes[1];
    if (!mnp_is_checked(self->scene, pair.shapes[0], pair.shapes[1]))
        return;
    const mnp_pose pose = mnp_near_shape_pose(self, &pair, 1), back = mnp_pose_inverse(&pose);
    const mnp_pose body = mnp_compose(&back, self->poses + pair.parts[0]);
    mnp_shape_couple couple = {self->scene->k, &a->convex, &b->convex, body};
    double guess[3] = {0, 0, 1};
    if (!b->cloud && b->convex.core != MNP_HALF_SPACE &&
        is_beyond(cover_gap(a, &body, &couple, guess), range))
        return;
    couple.pose = mnp_compose(&body, &a->pose);
    if (b->cloud ? find_in_cloud(b->cloud, &couple, range, &pair)
                 : mnp_find_closest(&couple, guess, range, &pair.closest, &pair.on_corner)) {
        move_points(&pose, &pair.closest);
        keep(self, &pair);
    }
}

static double find_range(const mnp_pair_search *self, int32_t part, int32_t other_part,
                         int32_t obstacle) {
    return self->range ? self->range(self, part, other_part, obstacle) : self->limit;
}

static double ball_gap(const double *a, double radius_a, const double *b, double radius_b) {
    return mnp_distance3(a, b) - radius_a - radius_b;
}

static void try_parts(mnp_pair_search *self, mnp_index_pair parts) {
    const manip_scene *scene = self->scene;
    const mnp_part *first = scene->parts + parts.first, *second = scene->parts + parts.second;
    double range = find_range(self, parts.first, parts.second, -1);
    if (is_beyond(ball_gap(self->centers[parts.first], first->bound.outer,
                           self->centers[parts.second], second->bound.outer),
                  range))
        return;
    for (int32_t a = first->first; a < first->first + first->count; a++) {
        const mnp_ball *own = &scene->shapes[a].cover.bound;
        double center[3], other_center[3];
        mnp_transform(self->poses + parts.first, own->center, center);
        for (int32_t b = second->first; b < second->first + second->count; b++) {
            const mnp_ball *other = &scene->shapes[b].cover.bound;
            const double limit = self->limit;
            mnp_transform(self->poses + parts.second, other->center, other_center);
            if (!is_beyond(ball_gap(center, own->outer, other_center, other->outer), range))
                try_shapes(self,
                           (mnp_near_pair){.shapes = {a, b}, .parts = {parts.first, parts.second}},
                           range);
            if (self->limit < limit)
                range = find_range(self, parts.first, parts.second, -1);
        }
    }
}

static void try_obstacle(mnp_pair_search *self, int32_t obstacle) {
    const manip_scene *scene = self->scene;
    for (int32_t i = scene->part_count - 1; i >= 0; i--) {
        const mnp_part *part = scene->parts + i;
        const double range = find_range(self, i, -1, obstacle);
        const double gap =
            envelope_distance(scene->envelopes + obstacle, self->centers[i]) - part->bound.outer;
        for (int32_t a = part->first; a < part->first + part->count && !is_beyond(gap, range); a++)
            try_shapes(
                self,
                (mnp_near_pair){.shapes = {a, scene->link_count + obstacle}, .parts = {i, -1}},
                range);
    }
}

/* Round all parts, each with its range. */
static mnp_bounds find_bounds(const mnp_pair_search *self) {
    mnp_bounds bounds = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    for (int32_t i = 0; i < self->scene->part_count; i++) {
        const double range = mnp_clip(find_range(self, i, -1, -1), 0, 1e30);
        const double reach = self->scene->parts[i].bound.outer + range;
        for (int k = 0; k < 3; k++) {
            bounds.lower[k] = mnp_lesser(bounds.lower[k], self->centers[i][k] - reach);
            bounds.upper[k] = mnp_greater(bounds.upper[k], self->centers[i][k] + reach);
        }
    }
    return bounds;
}

void mnp_find_near_pairs(mnp_pair_search *self, double limit) {
    const manip_scene *scene = self->scene;
    self->limit = limit;
    self->count = 0;
    for (int32_t i = 0; i < scene->pair_count; i++)
        try_parts(self, scene->pairs[i]);
    if (scene->obstacle_count == 0)
        return;
    mnp_bounds bounds = find_bounds(self);
    for (int32_t first = 0; first < scene->obstacle_count; first += MNP_OBSTACLE_BLOCK) {
        const double before = self->limit;
        for (uint64_t near = mnp_obstacles_within(scene, first, &bounds); near; near &= near - 1)
            try_obstacle(self, first + __builtin_ctzll(near));
        if (self->limit < before)
            bounds = find_bounds(self);
    }
}

mnp_closest_points mnp_closest_to_point(const mnp_pair_search *self, const mnp_near_pair *pair,
                                        int side, const double *point) {
    const mnp_scene_shape *shapes = self->scene->shapes;
    const mnp_convex ball = mnp_capsule_shape(shapes[pair->shapes[side]].convex.radius, 0);
    const mnp_pose own = mnp_near_shape_pose(self, pair, side);
    const mnp_pose other = mnp_near_shape_pose(self, pair, !side);
    mnp_shape_couple couple = {self->scene->k, &ball, &shapes[pair->shapes[!side]].convex,
                               MNP_IDENTITY_POSE};
    double *x = couple.pose.position, guess[3];
    mnp_transform(&own, point, x);
    mnp_add3(x, -1, other.position, x);
    mnp_unrotate(other.rotation, x, x);
    mnp_unrotate(other.rotation, pair->closest.normal, guess);
    mnp_scale(side ? -1 : 1, 3, guess);
    mnp_closest_points found;
    int on_corner = 0;
    mnp_find_closest(&couple, guess, INFINITY, &found, &on_corner);
    move_points(&other, &found);
    if (side == 0)
        return found;
    mnp_closest_points swapped = {.distance = found.distance};
    mnp_copy(found.points[1], 3, swapped.points[0]);
    mnp_copy(found.points[0], 3, swapped.points[1]);
    mnp_add3(swapped.normal, -1, found.normal, swapped.normal);
    return swapped;
}

bool mnp_find_point_ahead(const mnp_pair_search *self, const mnp_near_pair *pair,
                          const double *twist, double margin, double range, double *point) {
    const mnp_scene_shape *cloud = self->scene->shapes + pair->shapes[1];
    const mnp_shape_couple couple = mnp_couple_of(
        self->scene, pair->shapes[0], self->poses + pair->parts[0], pair->shapes[1], NULL);
    double own[6];
    mnp_cross(twist + 3, cloud->pose.position, own);
    mnp_add3(own, 1, twist, own);
    mnp_unrotate(cloud->pose.rotation, own, own);
    mnp_unrotate(cloud->pose.rotation, twist + 3, own + 3);
    return mnp_cloud_find_ahead(cloud->cloud, &couple, own, margin, range, point);
}

void mnp_pair_gradient(const mnp_pair_search *self, manip_state *state, const mnp_near_pair *pair,
                       double *gradient) {
    mnp_zero(gradient, self->scene->model->nv);
    for (int side = 0; side < 2 && pair->parts[side] >= 0; side++) {
        const int32_t frame = self->scene->shapes[pair->shapes[side]].frame;
        double wrench[6] = {0}, arm[3];
        mnp_add3(wrench, side ? -1 : 1, pair->closest.normal, wrench);
        mnp_add3(pair->closest.points[side], -1, mnp_frame_pose(state, frame).position, arm);
        mnp_cross(arm, wrench, wrench + 3);
        mnp_add_wrench(state, frame, NULL, wrench, gradient);
    }
}
