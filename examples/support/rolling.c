#include "support/rolling.h"

void add_box_link(manip_builder *builder, const char *name, double mass, const double *size,
                  const double *center) {
    double inertia[9] = {0};
    for (int i = 0; i < 3; i++)
        inertia[4 * i] = mass * (pow(size[(i + 1) % 3], 2) + pow(size[(i + 2) % 3], 2)) / 12;
    CHECK(manip_builder_add_link(builder, name, mass, center, inertia, &example_error));
}

void join_link(manip_builder *builder, const char *name, const char *parent, int32_t type, int axis,
               const double *place) {
    manip_joint_options joint;
    CHECK(manip_joint_options_init(&joint, sizeof joint));
    joint.type = type;
    joint.name = joint.child = name;
    joint.parent = parent;
    for (int i = 0; i < 3; i++)
        joint.axis[i] = i == axis;
    CHECK(manip_pose_from_rpy(place, NULL, joint.origin));
    CHECK(manip_builder_add_joint(builder, &joint, &example_error));
}

void follow_joint(manip_builder *builder, const char *joint, const char *leader, double ratio) {
    CHECK(manip_builder_couple(builder, joint, &leader, &ratio, 1, 0, &example_error));
}

manip_model *finish_vehicle(manip_builder *builder, int32_t base, const char *const *joints,
                            int count) {
    CHECK(manip_builder_set_order(builder, joints, count, &example_error));
    return finish_robot(builder, base);
}

void add_ground(manip_simulator *simulator, const double *pose, double damping) {
    manip_surface_options ground;
    CHECK(manip_surface_options_init(&ground, sizeof ground));
    ground.pose = pose;
    ground.stiffness = GROUND_STIFFNESS;
    ground.damping = damping;
    ground.friction = 1;
    CHECK(manip_simulator_add_surface(simulator, &ground, &example_error));
}
