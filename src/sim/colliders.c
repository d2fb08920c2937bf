/* Colliders from links, contact points, objects, obstacles and surfaces. */
#include "sim/colliders.h"

/* The key of an obstacle or an object is its serial. The others lie above any of those. */
enum { LINK_KEYS = 1, POINT_KEYS, SURFACE_KEYS };

static uint64_t make_key(uint64_t kind, int32_t index) {
    return kind << 60 | (uint64_t)index;
}

static mnp_collider at_rest(uint64_t key, const mnp_convex *convex, const mnp_pose *pose) {
    mnp_collider collider = {
        .key = key, .convex = *convex, .pose = *pose, .frame = -1, .object = -1};
    collider.size = convex->core == MNP_HALF_SPACE ? INFINITY : mnp_outer_radius(convex);
    mnp_copy(pose->position, 3, collider.center);
    return collider;
}

static mnp_collider on_frame(manip_state *state, uint64_t key, const mnp_convex *convex,
                             int32_t frame, const mnp_pose *in_frame) {
    const mnp_pose carrier = mnp_frame_pose(state, frame), pose = mnp_compose(&carrier, in_frame);
    mnp_collider collider = at_rest(key, convex, &pose);
    collider.frame = frame;
    mnp_copy(in_frame->position, 3, collider.anchor);
    mnp_frame_twist(state, frame, collider.anchor, collider.twist);
    return collider;
}

/* Of a shape's core, from that of its origin. */
static mnp_pose core_pose(const mnp_scene_shape *shape, const mnp_pose *origin) {
    return shape->convex.hull ? mnp_compose(origin, &shape->convex.hull->frame) : *origin;
}

int32_t mnp_robot_colliders(const manip_simulator *self, manip_state *state,
                            mnp_collider *colliders) {
    const manip_scene *scene = self->scene;
    int32_t count = 0;
    for (const mnp_part *part = scene->parts; part < scene->parts + scene->part_count; part++)
        for (int32_t i = part->first; i < part->first + part->count; i++) {
            const mnp_scene_shape *shape = scene->shapes + i;
            const int32_t obstacle = mnp_obstacle_of(scene, i);
            const uint64_t key = obstacle < 0 ? make_key(LINK_KEYS, i) : shape->serial;
            const mnp_pose pose = core_pose(shape, &shape->given);
            if (mnp_find_object(self, obstacle) < 0)
                colliders[count++] = on_frame(state, key, &shape->convex, shape->frame, &pose);
        }
    for (int32_t i = 0; i < self->point_count; i++) {
        const mnp_contact_point *point = &self->points[i];
        const mnp_convex ball = mnp_capsule_shape(point->radius, 0);
        mnp_pose pose = MNP_IDENTITY_POSE;
        mnp_copy(point->position, 3, pose.position);
        colliders[count++] = on_frame(state, make_key(POINT_KEYS, i), &ball, point->frame, &pose);
    }
    return count;
}

int32_t mnp_object_colliders(const manip_simulator *self, mnp_collider *colliders) {
    int32_t count = 0;
    for (int32_t i = 0; i < self->object_count; i++) {
        const mnp_scene_shape *shape = mnp_object_shape(self, i);
        if (!shape)
            continue;
        const mnp_object_motion *motion = &self->next.objects[i];
        const mnp_pose origin = mnp_object_pose(&self->objects[i], motion);
        const mnp_pose pose = core_pose(shape, &origin);
        mnp_collider *collider = &colliders[count++];
        *collider = at_rest(shape->serial, &shape->convex, &pose);
        collider->object = i;
        mnp_copy(motion->center, 3, collider->center);
        mnp_object_twist(&self->objects[i], motion, collider->twist);
    }
    return count;
}

mnp_collider mnp_obstacle_collider(const mnp_scene_shape *shape) {
    mnp_collider collider = at_rest(shape->serial, &shape->convex, &shape->pose);
    mnp_copy(shape->given.position, 3, collider.center);
    mnp_copy(shape->twist, 6, collider.twist);
    return collider;
}

mnp_collider mnp_surface_collider(const manip_simulator *self, int32_t surface, const double *point,
                                  double reach) {
    const mnp_surface *given = &self->surfaces[surface];
    mnp_convex convex = {.core = MNP_HALF_SPACE};
    mnp_pose pose = given->pose;
    if (given->shape == MANIP_SURFACE_SPHERE)
        convex = mnp_capsule_shape(given->radius, 0);
    if (given->shape == MANIP_SURFACE_CYLINDER) {
        double axis[3] = {pose.rotation[2], pose.rotation[5], pose.rotation[8]}, offset[3];
        mnp_add3(point, -1, pose.position, offset);
        mnp_add3(pose.position, mnp_dot3(offset, axis), axis, pose.position);
        convex = mnp_capsule_shape(given->radius, 2 * reach);
    }
    return at_rest(make_key(SURFACE_KEYS, surface), &convex, &pose);
}
