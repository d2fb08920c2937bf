/* The shapes' options, and the distance query of a step. */
#include "controller/distances.h"

#include "base/options.h"

static const manip_shape_options defaults = {
    .size = sizeof defaults, .frame = -1, .clearance = 0.02, .braking = 1, .influence = 0.5};

static const mnp_struct_type options_type = {"manip_shape_options", &defaults, "i2 d11"};

manip_status manip_shape_options_init(manip_shape_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

manip_status mnp_shape_read(const mnp_control_context *context, const manip_shape_options *options,
                            mnp_shape *shape, manip_error *error) {
    manip_shape_options *own = &shape->options;
    MNP_TRY(mnp_options_read(&options_type, options, own, error));
    MNP_TRY(mnp_check_frame_option(context, "frame", own->frame, error));
    MNP_TRY(mnp_check_entries("start", own->start, 3, -MNP_LARGEST, MNP_LARGEST, error));
    MNP_TRY(mnp_check_entries("end", own->end, 3, -MNP_LARGEST, MNP_LARGEST, error));
    MNP_TRY(mnp_check_range("radius", own->radius, 0, MNP_LARGEST, error));
    MNP_TRY(mnp_check_range("clearance", own->clearance, -INFINITY, MNP_LARGEST, error));
    MNP_TRY(mnp_check_range("braking", own->braking, 1e-9, INFINITY, error));
    MNP_TRY(mnp_check_range("repulsion", own->repulsion, 0, MNP_LARGEST, error));
    return mnp_check_range("influence", own->influence, 1e-9, MNP_LARGEST, error);
}

static bool is_sphere(const manip_shape_options *options) {
    mnp_capsule capsule;
    mnp_copy(options->start, 3, capsule.start);
    mnp_copy(options->end, 3, capsule.end);
    return mnp_is_sphere(&capsule);
}

static int32_t scene_pairs(const mnp_control_context *context) {
    return context->options.scene ? context->options.near_pairs : 0;
}

int64_t mnp_distances_max_limit_points(const mnp_distances *distances,
                                       const mnp_control_context *context) {
    int64_t count = (int64_t)MNP_MAX_CAPSULE_POINTS * distances->pair_count +
                    (int64_t)MNP_MAX_SCENE_POINTS * scene_pairs(context);
    for (int32_t i = 0; i < distances->shape_count; i++) {
        const manip_shape_options *options = &distances->shapes[i].options;
        int64_t points = is_sphere(options) ? 1 : MNP_MAX_CAPSULE_POINTS;
        if (options->clearance >= 0)
            count += points * context->options.obstacles;
    }
    return count;
}

void mnp_distances_allocate(mnp_distances *distances, const mnp_control_context *context,
                            mnp_arena *arena) {
    ptrdiff_t proximity_count = distances->pair_count + scene_pairs(context) +
                                (ptrdiff_t)distances->shape_count * context->options.obstacles;
    ptrdiff_t point_count = mnp_distances_max_limit_points(distances, context);
    for (int32_t i = 0; i < distances->shape_count; i++) {
        mnp_matrix J = mnp_arena_matrix(arena, 6, context->nv);
        if (arena->base)
            distances->shapes[i].J = J;
        if (distances->shapes[i].options.clearance < 0)
            point_count += context->options.obstacles;
    }
    mnp_proximity *proximities = mnp_arena_alloc(arena, proximity_count, sizeof *proximities);
    mnp_closest_points *points = mnp_arena_alloc(arena, point_count, sizeof *points);
    if (!arena->base)
        return;
    distances->proximities = proximities;
    distances->points = points;
}

mnp_pose mnp_shape_find_motion(mnp_shape *shape, manip_state *state) {
    const mnp_relative_motion motion = mnp_frame_motion(state, shape->options.frame);
    mnp_copy(motion.pose.position, 3, shape->origin);
    mnp_copy(motion.twist, 6, shape->twist);
    mnp_copy(motion.bias, 6, shape->bias);
    mnp_frame_jacobian(state, shape->options.frame, NULL, &shape->J);
    return motion.pose;
}

static void place(mnp_shape *shape, manip_state *state) {
    const manip_shape_options *options = &shape->options;
    const mnp_pose pose = mnp_shape_find_motion(shape, state);
    mnp_transform(&pose, options->start, shape->placed.start);
    mnp_transform(&pose, options->end, shape->placed.end);
    shape->placed.radius = options->radius;
    shape->speed = mnp_length3(shape->twist) +
                   mnp_length3(shape->twist + 3) *
                       mnp_greater(mnp_length3(options->start), mnp_length3(options->end));
}

/* Capsules are cheap, so they get rows from a characteristic length on, and the approach sees them
 * coming. */
static inline void add_if_near(mnp_distances *distances, const mnp_control_context *context,
                               mnp_proximity proximity, const mnp_capsule *second,
                               double second_speed) {
    const mnp_shape *shape = proximity.shape, *other = proximity.other;
    mnp_closest_points *points = distances->points + distances->point_count;
    mnp_capsule_distance(&shape->placed, second, points);
    const double room = points->distance - proximity.min_distance;
    if (room > context->model->reach &&
        (other || shape->options.repulsion == 0 || points->distance > shape->options.influence)) {
        const double braking =
            mnp_lesser(shape->options.braking, other ? other->options.braking : INFINITY);
        distances->smallest = mnp_lesser(distances->smallest, points->distance);
        if (room > mnp_activation_range(distances, shape->speed + second_speed, braking))
            return;
    }
    proximity.points = points;
    proximity.point_count = proximity.min_distance >= 0
                                ? mnp_capsule_end_points(&shape->placed, second, points + 1) + 1
                                : 1;
    mnp_distances_add(distances, &proximity);
}

void mnp_distances_query(mnp_distances *distances, const mnp_control_context *context) {
    mnp_shape *shapes = distances->shapes;
    distances->proximity_count = distances->point_count = 0;
    distances->smallest = INFINITY;
    for (int32_t i = 0; i < distances->shape_count; i++)
        place(&shapes[i], context->state);
    for (int32_t i = 0; i < distances->pair_count; i++) {
        const mnp_shape_pair *pair = &distances->pairs[i];
        add_if_near(distances, context,
                    (mnp_proximity){.shape = &shapes[pair->first],
                                    .other = &shapes[pair->second],
                                    .min_distance = pair->min_distance},
                    &shapes[pair->second].placed, shapes[pair->second].speed);
    }
    for (int32_t i = 0; i < distances->shape_count; i++)
        for (int32_t j = 0; j < distances->obstacle_count; j++)
            add_if_near(distances, context,
                        (mnp_proximity){.shape = &shapes[i],
                                        .obstacle = &distances->obstacles[j],
                                        .min_distance = shapes[i].options.clearance},
                        &distances->obstacles[j].placed,
                        mnp_length3(distances->obstacles[j].velocity));
}
