/* A pair is near once its room is less than the activation range at its closing speed. If too many
 * are, those with the least room for their stopping distance make the rows. */
#include "controller/scene_distances.h"

void mnp_scene_distances_allocate(mnp_scene_distances *self, const mnp_control_context *context,
                                  mnp_arena *arena) {
    if (!self->scene)
        return;
    const int32_t pairs = context->options.near_pairs;
    mnp_pair_search_allocate(&self->search, self->scene, pairs, arena);
    self->twists = mnp_arena_alloc(arena, mnp_max_parts(self->scene), sizeof *self->twists);
    self->speeds = mnp_arena_numbers(arena, mnp_max_parts(self->scene));
    self->obstacles = mnp_arena_alloc(arena, pairs, sizeof *self->obstacles);
    self->manifolds = mnp_arena_alloc(arena, pairs, sizeof *self->manifolds);
    self->last_manifolds = mnp_arena_alloc(arena, pairs, sizeof *self->manifolds);
    self->bodies = mnp_arena_alloc(arena, 2 * (ptrdiff_t)pairs, sizeof *self->bodies);
    for (int32_t i = 0; i < 2 * pairs; i++) {
        const mnp_matrix J = mnp_arena_matrix(arena, 6, context->nv);
        if (self->bodies)
            self->bodies[i] = (mnp_shape){.options.braking = context->options.braking, .J = J};
    }
}

static void find_twists(mnp_scene_distances *self) {
    const manip_scene *scene = self->scene;
    for (int32_t i = 0; i < scene->part_count; i++) {
        const mnp_part *part = scene->parts + i;
        const int32_t frame = scene->shapes[part->first].frame;
        const mnp_pose *offset = &scene->model->frames[frame].offset;
        double center[3];
        mnp_add3(part->bound.center, -1, offset->position, center);
        mnp_unrotate(offset->rotation, center, center);
        mnp_frame_twist(self->context->state, frame, center, self->twists[i]);
        self->speeds[i] =
            mnp_length3(self->twists[i]) + part->bound.outer * mnp_length3(self->twists[i] + 3);
    }
}

static void velocity_at(const double *twist, const double *origin, const double *point,
                        double *velocity) {
    double arm[3];
    mnp_add3(point, -1, origin, arm);
    mnp_cross(twist + 3, arm, velocity);
    mnp_add3(velocity, 1, twist, velocity);
}

static void side_velocity(const mnp_scene_distances *self, const mnp_near_pair *pair, int side,
                          double *velocity) {
    const mnp_scene_shape *shape = self->scene->shapes + pair->shapes[side];
    const int32_t part = pair->parts[side];
    velocity_at(part < 0 ? shape->twist : self->twists[part],
                part < 0 ? shape->given.position : self->search.centers[part],
                pair->closest.points[side], velocity);
}

/* Of any point of a part, against another part or an obstacle, or with neither against all
 * obstacles. */
static double top_speed(const mnp_scene_distances *self, int32_t part, int32_t other_part,
                        int32_t obstacle) {
    const manip_scene *scene = self->scene;
    if (other_part < 0)
        return self->speeds[part] + (obstacle < 0
                                         ? scene->top_speed
                                         : scene->shapes[scene->link_count + obstacle].top_speed);
    double linear[3], angular[3];
    velocity_at(self->twists[other_part], self->search.centers[other_part],
                self->search.centers[part], linear);
    mnp_add3(self->twists[part], -1, linear, linear);
    mnp_add3(self->twists[part] + 3, -1, self->twists[other_part] + 3, angular);
    return mnp_length3(linear) + scene->parts[part].bound.outer * mnp_length3(angular);
}

static double stopping_distance(const mnp_scene_distances *self, double speed) {
    return mnp_stopping_distance(self->distances, speed + MNP_URGENCY_SPEED,
                                 self->context->options.braking);
}

/* No command keeps an obstacle from a part that is fixed to the world. */
static double range(const mnp_pair_search *search, int32_t part, int32_t other_part,
                    int32_t obstacle) {
    const mnp_scene_distances *self = search->user;
    const manip_controller_options *options = &self->context->options;
    if (!mnp_part_can_move(self->scene, part) &&
        (other_part < 0 || !mnp_part_can_move(self->scene, other_part)))
        return -INFINITY;
    const double speed = top_speed(self, part, other_part, obstacle);
    double room = mnp_activation_range(self->distances, speed, options->braking);
    if (search->count == search->capacity)
        room = mnp_lesser(room, mnp_greater(search->limit, 0) * stopping_distance(self, speed));
    return (other_part < 0 ? options->clearance : options->self_clearance) + room;
}

static double clearance(const mnp_scene_distances *self, const mnp_near_pair *pair) {
    const manip_controller_options *options = &self->context->options;
    return mnp_pair_clearance(&self->search, pair, options->clearance, options->self_clearance);
}

static double score(const mnp_pair_search *search, const mnp_near_pair *pair) {
    const mnp_scene_distances *self = search->user;
    double velocities[2][3];
    side_velocity(self, pair, 0, velocities[0]);
    side_velocity(self, pair, 1, velocities[1]);
    mnp_add3(velocities[1], -1, velocities[0], velocities[1]);
    const double top = top_speed(self, pair->parts[0], pair->parts[1],
                                 mnp_obstacle_of(self->scene, pair->shapes[1]));
    const double least = self->scene->shapes[pair->shapes[1]].cloud ? 1 : MNP_PASSING_FRACTION;
    const double closing =
        mnp_clip(mnp_dot3(velocities[1], pair->closest.normal), least * top, top);
    const double room = pair->closest.distance - clearance(self, pair);
    return room > mnp_activation_range(self->distances, closing, self->context->options.braking)
               ? INFINITY
               : room / stopping_distance(self, closing);
}

static const mnp_shape *find_body(mnp_scene_distances *self, int32_t shape) {
    const mnp_frame *frames = self->scene->model->frames;
    const int32_t frame = self->scene->shapes[shape].frame;
    mnp_shape *body = self->bodies;
    while (body < self->bodies + self->body_count &&
           frames[body->options.frame].body != frames[frame].body)
        body++;
    if (body == self->bodies + self->body_count) {
        self->body_count++;
        body->options.frame = frame;
        mnp_shape_find_motion(body, self->context->state);
    }
    return body;
}

static const mnp_manifold *find_last(const mnp_scene_distances *self, const mnp_near_pair *pair) {
    for (const mnp_manifold *last = self->last_manifolds;
         last < self->last_manifolds + self->last_count; last++)
        if (last->shapes[0] == pair->shapes[0] && last->shapes[1] == pair->shapes[1] &&
            last->serials[0] == self->scene->shapes[pair->shapes[0]].serial &&
            last->serials[1] == self->scene->shapes[pair->shapes[1]].serial)
            return last;
    return NULL;
}

/* Looks as far along the shape's way as its activation range. Returns the number of `rows`. */
static int32_t add_points_ahead(const mnp_scene_distances *self, int32_t index,
                                const mnp_manifold *last, mnp_closest_points *rows) {
    const mnp_near_pair *pair = self->search.pairs + index;
    const mnp_scene_shape *cloud = self->scene->shapes + pair->shapes[1];
    const int32_t part = pair->parts[0];
    const double speed = top_speed(self, part, -1, mnp_obstacle_of(self->scene, pair->shapes[1]));
    const double room =
        mnp_activation_range(self->distances, speed, self->context->options.braking);
    const double range = clearance(self, pair) + room;
    const double margin =
        mnp_lesser(clearance(self, pair), pair->closest.distance) - MNP_GRAZING_DEPTH;
    double twist[6], other[3], point[3];
    velocity_at(self->twists[part], self->search.centers[part], (const double[3]){0}, twist);
    velocity_at(cloud->twist, cloud->given.position, (const double[3]){0}, other);
    mnp_add3(twist, -1, other, twist);
    mnp_add3(self->twists[part] + 3, -1, cloud->twist + 3, twist + 3);
    mnp_scale(room / mnp_greater(speed, MNP_URGENCY_SPEED), 6, twist);
    const bool has_point = mnp_find_point_ahead(&self->search, pair, twist, margin, range, point);
    return mnp_update_points_ahead(&self->search, pair, last, self->manifolds + index,
                                   has_point ? point : NULL, range, rows);
}

/* The state is that at the horizon, so an obstacle is moved on to there. */
static void add_pair(mnp_scene_distances *self, int32_t index, mnp_distances *distances) {
    const mnp_near_pair *pair = self->search.pairs + index;
    const mnp_manifold *last = find_last(self, pair);
    mnp_closest_points *points = distances->points + distances->point_count;
    mnp_proximity proximity = {.shape = find_body(self, pair->shapes[0]),
                               .min_distance = clearance(self, pair),
                               .points = points};
    proximity.point_count =
        mnp_update_manifold(&self->search, pair, last, self->manifolds + index, points);
    if (self->scene->shapes[pair->shapes[1]].cloud)
        proximity.point_count +=
            add_points_ahead(self, index, last, points + proximity.point_count);
    if (pair->parts[1] >= 0) {
        proximity.other = find_body(self, pair->shapes[1]);
    } else {
        double *velocity = self->obstacles[index].velocity;
        proximity.obstacle = self->obstacles + index;
        side_velocity(self, pair, 1, velocity);
        for (int32_t i = 0; i < proximity.point_count; i++)
            points[i].distance -= self->context->horizon * mnp_dot3(points[i].normal, velocity);
    }
    mnp_distances_add(distances, &proximity);
}

void mnp_scene_distances_query(mnp_scene_distances *self, mnp_distances *distances,
                               const mnp_control_context *context) {
    if (!self->scene)
        return;
    self->context = context;
    self->distances = distances;
    self->body_count = 0;
    self->search.user = self;
    self->search.score = score;
    self->search.range = range;
    mnp_place_parts(&self->search, context->state);
    find_twists(self);
    mnp_find_near_pairs(&self->search, MNP_LARGEST);
    for (int32_t i = 0; i < self->search.count; i++)
        add_pair(self, i, distances);
}

void mnp_scene_distances_commit(mnp_scene_distances *self) {
    if (!self->scene)
        return;
    mnp_manifold *spare = self->last_manifolds;
    self->last_manifolds = self->manifolds;
    self->manifolds = spare;
    self->last_count = self->search.count;
    self->revision = self->scene->revision;
}
