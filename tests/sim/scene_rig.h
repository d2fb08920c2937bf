/* A plant with a scene, and objects in it. */
#ifndef TESTS_SIM_SCENE_RIG_H
#define TESTS_SIM_SCENE_RIG_H

#include "rig.h"

#include <stdio.h>

#define SOLID(name, mass, moment, shape)                                                           \
    "<link name='" name "'><inertial><mass value='" #mass "'/><inertia ixx='" #moment              \
    "' iyy='" #moment "' izz='" #moment "' ixy='0' ixz='0' iyz='0'/></inertial>"                   \
    "<collision><geometry>" shape "</geometry></collision></link>"

/* Each is 2 HALF high, wide and, but for the capsule's caps, long. */
enum { BOX, HULL, CYLINDER, CAPSULE, SPHERE, SHAPE_COUNT };
#define HALF 0.03

typedef struct {
    double matrix[16];
} placement;

static inline placement placed(double x, double y, double z, double roll, double pitch,
                               double yaw) {
    placement self;
    assert_ok(manip_pose_from_rpy((double[]){x, y, z}, (double[]){roll, pitch, yaw}, self.matrix));
    return self;
}

static inline placement at(double x, double y, double z) {
    return placed(x, y, z, 0, 0, 0);
}

static inline placement within(placement parent, placement child) {
    assert_ok(manip_pose_compose(parent.matrix, child.matrix, child.matrix));
    return child;
}

/* The simulator keeps the scene alive, so rig_free() releases it. */
static inline manip_scene *rig_start_in_scene(rig *self) {
    manip_scene *scene = NULL;
    assert_ok(manip_scene_create(self->model, NULL, &scene, NULL));
    self->options.scene = scene;
    rig_start(self);
    manip_scene_free(scene);
    return scene;
}

static inline manip_scene *scene_of(const rig *self) {
    return (manip_scene *)self->options.scene;
}

/* With a robot that has no shapes. */
static inline rig empty_world(double friction) {
    rig self = rig_load(CART(""), MANIP_BASE_FIXED);
    self.options.contact_friction = friction;
    rig_start_in_scene(&self);
    return self;
}

static inline void switch_off_gravity(rig *self) {
    assert_ok(manip_state_set_gravity(self->state, (double[3]){0}));
}

/* A hull has the corners of the box. */
static inline int32_t add_shape(rig *self, int shape, double half, placement pose) {
    manip_scene *scene = scene_of(self);
    const double edge = 2 * half;
    double corners[8][3];
    for (int i = 0; i < 24; i++)
        corners[i / 3][i % 3] = (i / 3) >> (i % 3) & 1 ? half : -half;
    int32_t index = -1;
    if (shape == BOX)
        assert_ok(
            manip_scene_add_box(scene, pose.matrix, (double[]){edge, edge, edge}, &index, NULL));
    else if (shape == HULL)
        assert_ok(manip_scene_add_hull(scene, pose.matrix, *corners, 8, &index, NULL));
    else if (shape == CYLINDER)
        assert_ok(manip_scene_add_cylinder(scene, pose.matrix, half, edge, &index, NULL));
    else
        assert_ok(manip_scene_add_capsule(scene, pose.matrix, half, shape == CAPSULE ? edge : 0,
                                          &index, NULL));
    return index;
}

static inline int32_t add_object(rig *self, int shape, double mass, placement pose) {
    const int32_t index = add_shape(self, shape, HALF, pose);
    assert_ok(manip_simulator_add_object(self->simulator, index, mass, NULL, NULL, NULL));
    return index;
}

typedef struct {
    double pose[16], position[3], twist[6];
} sighting;

static inline sighting look_at(const rig *self, int32_t object) {
    sighting seen;
    assert_ok(manip_simulator_get_object(self->simulator, object, seen.pose, seen.twist));
    for (int k = 0; k < 3; k++)
        seen.position[k] = seen.pose[4 * k + 3];
    return seen;
}

static inline void launch(rig *self, int32_t object, const double *twist) {
    assert_ok(
        manip_simulator_set_object(self->simulator, object, look_at(self, object).pose, twist));
}

static inline double length_of(const double *x) {
    return sqrt(x[0] * x[0] + x[1] * x[1] + x[2] * x[2]);
}

/* The farthest that a point at HALF from the origin may have moved. */
static inline double moved(const sighting *before, const sighting *after) {
    double error[6];
    assert_ok(manip_pose_error(before->pose, after->pose, error));
    return length_of(error) + HALF * length_of(error + 3);
}

#endif
