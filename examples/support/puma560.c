/* The figures are those of Corke's Robotics Toolbox, which follows Corke and Armstrong-Hélouvry
 * (1994). Dry friction is the mean of its two directions. */
#include "support/puma560.h"

#include "support/closed_loop.h"

enum { JOINTS = 6 };

static const double table[JOINTS][4] = {
    {0, PI / 2, 0, 0},      {0.4318, 0, 0, 0},  {0.0203, -PI / 2, 0.15005, 0},
    {0, PI / 2, 0.4318, 0}, {0, -PI / 2, 0, 0}, {0, 0, 0, 0}};

static const struct {
    double mass, center[3], inertia[3];
} links[JOINTS] = {{0, {0, 0, 0}, {0, 0.35, 0}},
                   {17.4, {-0.3638, 0.006, 0.2275}, {0.13, 0.524, 0.539}},
                   {4.8, {-0.0203, -0.0141, 0.070}, {0.066, 0.086, 0.0125}},
                   {0.82, {0, 0.019, 0}, {1.8e-3, 1.3e-3, 1.8e-3}},
                   {0.34, {0, 0, 0}, {0.3e-3, 0.4e-3, 0.3e-3}},
                   {0.09, {0, 0, 0.032}, {0.15e-3, 0.15e-3, 0.04e-3}}};

/* At the motor's shaft. */
static const struct {
    double gear, inertia, viscous, coulomb;
} motors[JOINTS] = {{62.6111, 200e-6, 1.48e-3, 0.415},  {107.815, 200e-6, 0.817e-3, 0.0985},
                    {53.7063, 200e-6, 1.38e-3, 0.1185}, {76.0364, 33e-6, 71.2e-6, 14.05e-3},
                    {71.923, 33e-6, 82.6e-6, 11.88e-3}, {76.686, 33e-6, 36.7e-6, 7.23e-3}};

static void describe_joint(manip_builder *builder, int i, double scale) {
    const double *I = links[i].inertia;
    double inertia[9] = {scale * I[0], 0, 0, 0, scale * I[1], 0, 0, 0, scale * I[2]};
    CHECK(manip_builder_set_inertia(builder, text("link%d", i + 1), scale * links[i].mass,
                                    links[i].center, inertia, &example_error));
    const char *joint = text("joint%d", i + 1);
    double gear = motors[i].gear;
    CHECK(manip_builder_set_armature(builder, joint, scale * gear * gear * motors[i].inertia,
                                     &example_error));
    CHECK(manip_builder_set_friction(builder, joint, scale * gear * motors[i].coulomb,
                                     scale * gear * gear * motors[i].viscous, 0, &example_error));
}

manip_model *build_puma(double scale) {
    manip_builder *builder = NULL;
    CHECK(manip_builder_from_dh(MANIP_DH_STANDARD, (const double *)table, NULL, JOINTS, &builder,
                                &example_error));
    for (int i = 0; i < JOINTS; i++)
        describe_joint(builder, i, scale);
    double pad[16];
    CHECK(manip_pose_from_rpy((double[]){0, 0, 0.15}, NULL, pad));
    CHECK(manip_builder_add_frame(builder, "tool", "link6", pad, &example_error));
    CHECK(manip_builder_set_inertia(builder, "tool", scale * 0.5, (double[]){0, 0, -0.04}, NULL,
                                    &example_error));
    return finish_robot(builder, MANIP_BASE_PLANAR);
}
