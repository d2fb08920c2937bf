/* Which shapes touch in the coming substep, and where. A point that persists keeps the stretch of
 * its friction spring, so that what sticks does not creep. */
#include "base/ranges.h"
#include "geometry/contact_patch.h"
#include "sim/colliders.h"

/* m/s²: shapes that close no faster than this are found before they overlap. */
#define CLOSING_ACCELERATION 100.0

typedef struct {
    manip_simulator *simulator;
    const mnp_collider *a, *b;
    mnp_contact_law law;
} collider_pair;

/* The gap that two shapes could close in a substep. */
static double find_range(double speed, double h) {
    return (speed + CLOSING_ACCELERATION * h) * h;
}

/* Of any point of a bounded collider, or more. */
static double top_speed(const mnp_collider *collider) {
    const double reach = collider->size + mnp_distance3(collider->center, collider->pose.position);
    return mnp_length3(collider->twist) + reach * mnp_length3(collider->twist + 3);
}

/* The same against the body of another. */
static double top_relative_speed(const mnp_collider *collider, const mnp_collider *other) {
    double own[3], others[3];
    mnp_collider_velocity(collider, collider->pose.position, own);
    mnp_collider_velocity(other, collider->pose.position, others);
    return mnp_distance3(own, others) +
           collider->size * mnp_distance3(collider->twist + 3, other->twist + 3);
}

/* With the point of contact following the centre c of the smaller shape, each body adds
 * ω × (c' − v) to the rate of its velocity there. */
static void find_velocity(const collider_pair *pair, const double *point, mnp_contact_rows *rows) {
    const mnp_collider *a = pair->a, *b = pair->b;
    double other[3], approach[3];
    mnp_collider_velocity(a, point, rows->velocity);
    mnp_collider_velocity(b, point, other);
    mnp_add3(rows->velocity, -1, other, rows->velocity);
    mnp_add3(b->twist, -1, a->twist, approach);
    mnp_cross((a->size > b->size ? a : b)->twist + 3, approach, rows->bias);
}

static void add_contact(const collider_pair *pair, const mnp_contact_patch *patch, int i) {
    manip_simulator *self = pair->simulator;
    const mnp_collider *a = pair->a, *b = pair->b;
    mnp_contact_rows *rows = &self->touching->rows[self->next.contact_count];
    mnp_scene_contact *contact = &self->next.contacts[self->next.contact_count++];
    double point[3];
    mnp_transform(&b->pose, patch->points[i], point);
    *contact = (mnp_scene_contact){.keys = {a->key, b->key}, .frame = a->frame};
    mnp_copy(a->anchor, 3, contact->anchor);
    mnp_add3(point, -1, a->center, contact->lever);
    *rows = (mnp_contact_rows){
        .law = pair->law, .objects = {a->object, b->object}, .depth = -patch->gaps[i]};
    mnp_add3(point, -1, b->center, rows->other_lever);
    mnp_rotate(b->pose.rotation, patch->normal, rows->axes[0]);
    mnp_tangents(rows->axes[0], rows->axes[1], rows->axes[2]);
    find_velocity(pair, point, rows);
}

static const mnp_scene_contact *nearest(const mnp_scene_contact *contacts, int32_t count,
                                        const mnp_scene_contact *to) {
    const mnp_scene_contact *best = NULL;
    for (const mnp_scene_contact *other = contacts; other < contacts + count; other++)
        if (other->keys[0] == to->keys[0] && other->keys[1] == to->keys[1] &&
            (!best ||
             mnp_distance3(other->lever, to->lever) < mnp_distance3(best->lever, to->lever)))
            best = other;
    return best;
}

/* A point persists if it and an earlier one are each other's nearest. Its stretch turns with the
 * bodies about the normal, grows by their sliding, and gives way to what friction could hold. */
static void inherit(const collider_pair *pair, int32_t first) {
    manip_simulator *self = pair->simulator;
    const mnp_contact_workspace *work = self->touching;
    for (int32_t i = first; i < self->next.contact_count; i++) {
        mnp_scene_contact *contact = &self->next.contacts[i];
        const mnp_scene_contact *earlier = nearest(work->previous, work->previous_count, contact);
        if (!earlier || nearest(self->next.contacts + first, self->next.contact_count - first,
                                earlier) != contact)
            continue;
        mnp_contact_rows *rows = &work->rows[i];
        const double *normal = rows->axes[0];
        const double spin =
            (mnp_dot3(pair->a->twist + 3, normal) + mnp_dot3(pair->b->twist + 3, normal)) / 2;
        double rate[3];
        mnp_cross(normal, earlier->stretch, rate);
        mnp_add3(rows->velocity, spin, rate, rate);
        mnp_add3(earlier->stretch, self->substep, rate, contact->stretch);
        mnp_clip_tangential(normal, earlier->stretch_limit, contact->stretch);
        for (int k = 0; k < 3; k++)
            rows->force[k] = mnp_dot3(rows->axes[k], earlier->force);
    }
}

static manip_status collide(const collider_pair *pair) {
    manip_simulator *self = pair->simulator;
    const mnp_collider *a = pair->a, *b = pair->b;
    const double speed = a->size < b->size ? top_relative_speed(a, b) : top_relative_speed(b, a);
    const double range = find_range(speed, self->substep);
    if (mnp_distance3(a->pose.position, b->pose.position) > a->size + b->size + range)
        return MANIP_OK;
    const mnp_pose back = mnp_pose_inverse(&b->pose);
    const mnp_shape_couple couple = {self->scene->k, &a->convex, &b->convex,
                                     mnp_compose(&back, &a->pose)};
    mnp_contact_patch patch;
    mnp_find_contact_patch(&couple, range, &patch);
    const int32_t first = self->next.contact_count;
    if (patch.count > self->options.contacts - first)
        return MANIP_ERROR_CAPACITY;
    for (int i = 0; i < patch.count; i++)
        add_contact(pair, &patch, i);
    inherit(pair, first);
    return MANIP_OK;
}

static manip_status collide_with_obstacles(collider_pair pair, double reach) {
    const manip_scene *scene = pair.simulator->scene;
    mnp_bounds bounds;
    for (int k = 0; k < 3; k++) {
        bounds.lower[k] = pair.a->pose.position[k] - reach;
        bounds.upper[k] = pair.a->pose.position[k] + reach;
    }
    for (int32_t first = 0; first < scene->obstacle_count; first += MNP_OBSTACLE_BLOCK)
        for (uint64_t near = mnp_obstacles_within(scene, first, &bounds); near; near &= near - 1) {
            const int32_t obstacle = first + __builtin_ctzll(near);
            const mnp_scene_shape *shape = mnp_find_obstacle(scene, obstacle);
            if (!shape || shape->cloud || mnp_find_object(pair.simulator, obstacle) >= 0)
                continue;
            const mnp_collider other = mnp_obstacle_collider(shape);
            MNP_TRY(collide(&(collider_pair){pair.simulator, pair.a, &other, pair.law}));
        }
    return MANIP_OK;
}

static manip_status collide_with_surfaces(manip_simulator *self, const mnp_collider *object,
                                          double reach) {
    for (int32_t i = 0; i < self->surface_count; i++) {
        const mnp_surface *surface = &self->surfaces[i];
        const mnp_collider other = mnp_surface_collider(self, i, object->pose.position, reach);
        const mnp_contact_law law = {surface->stiffness, surface->damping, surface->friction};
        MNP_TRY(collide(&(collider_pair){self, object, &other, law}));
    }
    return MANIP_OK;
}

/* A fixed base may stand in the floor. */
static bool can_move(const manip_model *model, const mnp_collider *collider) {
    return collider->frame < 0 ||
           model->frames[collider->frame].body >= (model->tree.floating ? MNP_ROOT : 0);
}

manip_status mnp_detect_contacts(manip_simulator *self, manip_state *state) {
    mnp_contact_workspace *work = self->touching;
    work->previous_count = self->next.contact_count;
    memcpy(work->previous, self->next.contacts,
           (size_t)work->previous_count * sizeof *work->previous);
    self->next.contact_count = 0;
    const mnp_contact_law law = {self->options.contact_stiffness, self->options.contact_damping,
                                 self->options.contact_friction};
    const int32_t on_robot = mnp_robot_colliders(self, state, work->colliders);
    const int32_t count = on_robot + mnp_object_colliders(self, work->colliders + on_robot);
    for (int32_t i = 0; i < count; i++) {
        const mnp_collider *a = &work->colliders[i];
        const double reach =
            a->size + find_range(top_speed(a) + self->scene->top_speed, self->substep);
        if (can_move(self->model, a))
            MNP_TRY(collide_with_obstacles((collider_pair){self, a, NULL, law}, reach));
        if (i >= on_robot)
            MNP_TRY(collide_with_surfaces(self, a, reach));
        for (int32_t j = i < on_robot ? on_robot : i + 1; j < count; j++)
            MNP_TRY(collide(&(collider_pair){self, a, &work->colliders[j], law}));
    }
    return MANIP_OK;
}
