/* The public calls on free objects: making one of an obstacle, and reading and setting its motion.
 */
#include "base/ranges.h"
#include "geometry/mass_properties.h"
#include "math/pose.h"
#include "sim/scene_contact.h"

/* Of an inertia's trace: what rounding may leave of asymmetry, and the least principal moment. */
#define ASYMMETRY 1e-6
#define MIN_MOMENT 1e-12

const mnp_scene_shape *mnp_object_shape(const manip_simulator *self, int32_t object) {
    const mnp_scene_shape *shape = mnp_find_obstacle(self->scene, self->objects[object].obstacle);
    return shape && shape->serial == self->objects[object].serial ? shape : NULL;
}

int32_t mnp_find_object(const manip_simulator *self, int32_t obstacle) {
    for (int32_t i = 0; self && i < self->object_count; i++)
        if (self->objects[i].obstacle == obstacle && mnp_object_shape(self, i))
            return i;
    return -1;
}

static manip_status check_obstacle(const manip_simulator *self, int32_t obstacle,
                                   manip_error *error) {
    if (!self->scene)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "objects need the simulator's option scene");
    const mnp_scene_shape *shape = mnp_find_obstacle(self->scene, obstacle);
    if (!shape)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the scene has no obstacle %d", obstacle);
    if (mnp_find_object(self, obstacle) >= 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "obstacle %d is an object already", obstacle);
    if (shape->cloud || shape->convex.core == MNP_HALF_SPACE)
        return MNP_FAIL(error, MANIP_ERROR_UNSUPPORTED,
                        "obstacle %d is a %s, which cannot be an object", obstacle,
                        shape->cloud ? "point cloud" : "plane");
    if (shape->frame != MANIP_WORLD)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "obstacle %d is held by '%.60s': attach it to the world first", obstacle,
                        self->model->frames[shape->frame].name);
    return MANIP_OK;
}

/* By cofactors. False unless it is symmetric and its leading minors are positive. */
static bool invert_inertia(const double *inertia, double *inverse) {
    const double trace = inertia[0] + inertia[4] + inertia[8];
    bool is_symmetric = true;
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3;
        mnp_cross(inertia + 3 * j, inertia + 3 * ((i + 2) % 3), inverse + 3 * i);
        is_symmetric &= fabs(inertia[3 * i + j] - inertia[3 * j + i]) <= ASYMMETRY * trace;
    }
    const double determinant = mnp_dot3(inertia, inverse);
    if (!(is_symmetric && inertia[0] > 0 && inverse[8] > 0 &&
          determinant > MIN_MOMENT * trace * trace * trace))
        return false;
    mnp_scale(1 / determinant, 9, inverse);
    return true;
}

static void weigh_shape(const mnp_convex *convex, mnp_object *object) {
    const mnp_pose frame = convex->hull ? convex->hull->frame : MNP_IDENTITY_POSE;
    double inertia[9];
    mnp_mass_properties(convex, object->center, inertia);
    mnp_transform(&frame, object->center, object->center);
    mnp_rotate_tensor(frame.rotation, inertia, object->inertia);
    mnp_scale(object->mass, 9, object->inertia);
}

static manip_status weigh(const mnp_convex *convex, const double *center, const double *inertia,
                          mnp_object *object, manip_error *error) {
    MNP_TRY(mnp_check_range("mass", object->mass, MNP_SMALLEST, MNP_LARGEST, error));
    MNP_TRY(mnp_check_entries("center", center, 3, -MNP_LARGEST, MNP_LARGEST, error));
    MNP_TRY(mnp_check_entries("inertia", inertia, 9, -MNP_LARGEST, MNP_LARGEST, error));
    weigh_shape(convex, object);
    if (center)
        mnp_copy(center, 3, object->center);
    if (inertia)
        mnp_copy(inertia, 9, object->inertia);
    if (invert_inertia(object->inertia, object->inverse_inertia))
        return MANIP_OK;
    return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "obstacle %d: %s", object->obstacle,
                    inertia ? "the inertia is not symmetric and positive definite"
                            : "its shape has no volume, so it needs an inertia");
}

manip_status manip_simulator_add_object(manip_simulator *simulator, int32_t obstacle, double mass,
                                        const double *center, const double *inertia,
                                        manip_error *error) {
    if (!simulator)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "manip_simulator_add_object: no simulator");
    MNP_TRY(check_obstacle(simulator, obstacle, error));
    const mnp_scene_shape *shape = mnp_find_obstacle(simulator->scene, obstacle);
    mnp_object object = {.obstacle = obstacle, .serial = shape->serial, .mass = mass};
    MNP_TRY(weigh(&shape->convex, center, inertia, &object, error));
    int32_t slot = 0;
    while (slot < simulator->object_count && mnp_object_shape(simulator, slot))
        slot++;
    if (slot == simulator->options.objects)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY,
                        "the simulator has room for %d objects: raise its option objects", slot);
    simulator->object_count += slot == simulator->object_count;
    simulator->objects[slot] = object;
    simulator->last.objects[slot] = mnp_object_motion_at(&object, &shape->given, shape->twist);
    return MANIP_OK;
}

/* Its friction springs were anchored where it no longer is. */
static void release_contacts(manip_simulator *self, uint64_t serial) {
    for (int32_t i = 0; i < self->last.contact_count; i++) {
        mnp_scene_contact *contact = &self->last.contacts[i];
        if (contact->keys[0] == serial || contact->keys[1] == serial)
            contact->stretch_limit = 0;
    }
}

manip_status manip_simulator_set_object(manip_simulator *simulator, int32_t obstacle,
                                        const double *pose, const double *twist) {
    const int32_t slot = mnp_find_object(simulator, obstacle);
    if (slot < 0)
        return MANIP_ERROR_ARGUMENT;
    mnp_pose own = MNP_IDENTITY_POSE;
    double velocity[6];
    if (pose)
        MNP_TRY(mnp_pose_read(pose, &own));
    MNP_TRY(mnp_check_optional(twist, 6));
    mnp_copy_optional(twist, 6, velocity);
    simulator->last.objects[slot] = mnp_object_motion_at(&simulator->objects[slot], &own, velocity);
    release_contacts(simulator, simulator->objects[slot].serial);
    return MANIP_OK;
}

manip_status manip_simulator_get_object(const manip_simulator *simulator, int32_t obstacle,
                                        double *pose, double *twist) {
    const int32_t slot = mnp_find_object(simulator, obstacle);
    if (slot < 0)
        return MANIP_ERROR_ARGUMENT;
    const mnp_object_motion *motion = &simulator->last.objects[slot];
    const mnp_pose own = mnp_object_pose(&simulator->objects[slot], motion);
    if (pose)
        mnp_pose_to_matrix(&own, pose);
    if (twist) {
        double lever[3];
        mnp_object_twist(&simulator->objects[slot], motion, twist);
        mnp_add3(own.position, -1, motion->center, lever);
        mnp_add_cross(twist + 3, lever, twist);
    }
    return MANIP_OK;
}
