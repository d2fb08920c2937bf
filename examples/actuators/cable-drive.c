/* The screw-and-cable drives of the ABLE exoskeleton, in Robotics 2010, chapter 10: the forearm's
 * cage of three rods, which shortens as it twists; a drive's hysteresis of force; and an arm on
 * such drives that a person leads by the hand, without a force sensor.
 *
 * The cage's sizes, the efficiencies, the ratio and the torque are the book's. All masses, the
 * arm's lengths and its idle friction, at 2 % of the torque, are ours. */
#include "support/example.h"
#include "support/profiles.h"

#define PERIOD 0.001
#define FIXED_ARCH 0.065 /* m, its radius */
#define MOBILE_ARCH 0.045
#define ROD 0.251
#define CAPACITY 13.0 /* N m */

enum { TWIST, SLIDE, CAGE_NV = 8 };

typedef struct {
    manip_model *model;
    manip_state *state;
    manip_simulator *simulator;
} plant;

/* Frees the builder. */
static plant compile(manip_builder *builder) {
    plant self = {0};
    CHECK(manip_builder_compile(builder, NULL, &self.model, &example_error));
    CHECK(manip_state_create(self.model, NULL, &self.state, &example_error));
    manip_builder_free(builder);
    return self;
}

static void start(plant *self, const double *q, const int32_t *drives,
                  const manip_constraint_set *loops) {
    manip_simulator_options options;
    CHECK(manip_simulator_options_init(&options, sizeof options));
    options.friction = 1;
    options.drives = drives;
    options.constraints = loops;
    CHECK(manip_simulator_create(self->model, &options, &self->simulator, &example_error));
    CHECK(manip_state_set(self->state, q, NULL));
}

static void plant_free(plant *self) {
    manip_simulator_free(self->simulator);
    manip_state_free(self->state);
    manip_model_free(self->model);
}

/* A massless cross and a rod along z, on the fixed arch at the angle of its `index`. */
static void add_rod(manip_builder *cage, int index) {
    const double angle = 2 * PI * index / 3;
    manip_joint_options joint;
    CHECK(manip_joint_options_init(&joint, sizeof joint));
    joint.child = "link0";
    for (int axis = 0; axis < 2; axis++) {
        joint.parent = joint.child;
        joint.name = joint.child = text(axis ? "rod%d" : "cross%d", index);
        const double radius = axis ? 0 : FIXED_ARCH;
        CHECK(manip_pose_from_rpy((double[]){radius * cos(angle), radius * sin(angle), 0},
                                  (double[]){0, 0, axis ? 0 : angle}, joint.origin));
        joint.axis[0] = 1 - axis;
        joint.axis[1] = axis;
        joint.axis[2] = 0;
        CHECK(manip_builder_add_link(cage, joint.child, 0.02 * axis, (double[]){0, 0, ROD / 2},
                                     NULL, &example_error));
        CHECK(manip_builder_add_joint(cage, &joint, &example_error));
    }
}

/* The mobile arch turns and slides on the mast. Only the rods' ball joints set how far it is. */
static void twist_the_cage(void) {
    manip_builder *builder = NULL;
    CHECK(manip_builder_from_dh(MANIP_DH_STANDARD, (double[8]){0},
                                (int32_t[]){MANIP_JOINT_REVOLUTE, MANIP_JOINT_PRISMATIC}, 2,
                                &builder, &example_error));
    CHECK(manip_builder_set_inertia(builder, "link2", 0.2, NULL,
                                    (double[]){2e-4, 0, 0, 0, 2e-4, 0, 0, 0, 4e-4},
                                    &example_error));
    for (int i = 0; i < 3; i++)
        add_rod(builder, i);
    plant cage = compile(builder);
    manip_constraint_set *loops = NULL;
    CHECK(manip_constraint_set_create(cage.model, NULL, &loops, &example_error));
    for (int i = 0; i < 3; i++) {
        manip_constraint_options ball;
        CHECK(manip_constraint_options_init(&ball, sizeof ball));
        ball.frame = require_frame(cage.model, text("rod%d", i));
        ball.offset[11] = ROD;
        ball.reference = require_frame(cage.model, "link2");
        ball.anchor[3] = MOBILE_ARCH * cos(2 * PI * i / 3);
        ball.anchor[7] = MOBILE_ARCH * sin(2 * PI * i / 3);
        CHECK(manip_constraint_set_add(loops, &ball, NULL, &example_error));
    }
    double q[CAGE_NV] = {[SLIDE] = ROD}, v[CAGE_NV] = {0};
    CHECK(manip_constraint_assemble(loops, (int32_t[CAGE_NV]){[TWIST] = 1}, q, q));
    start(&cage, q, NULL, loops);
    const double z = q[SLIDE];
    tally shortening = {0}, disagreement = {0};
    for (int tick = 0; tick < 2000; tick++) {
        double t = tick * PERIOD,
               goal = PI / 3 * (quintic(t, 0.5).value - 2 * quintic(t - 0.7, 1).value);
        double torque[CAGE_NV] = {[TWIST] = 10 * (goal - q[TWIST]) - 0.1 * v[TWIST]};
        CHECK(manip_simulator_step(cage.simulator, cage.state, torque));
        CHECK(manip_state_get(cage.state, q, v));
        double book = z - sqrt(z * z + 2 * FIXED_ARCH * MOBILE_ARCH * (cos(q[TWIST]) - 1));
        tally_add(&shortening, 1000 * (z - q[SLIDE]));
        tally_add(&disagreement, 1e6 * (z - q[SLIDE] - book));
        record("twist", q[TWIST] * 180 / PI);
        record("shortening", 1000 * (z - q[SLIDE]));
    }
    figure("twisted by 60 deg, the cage shortens by", shortening.worst, "mm");
    figure_at_most("  from the book's rounded 6 mm", fabs(shortening.worst - 6), "mm", 0.5);
    figure_at_most("  and at worst from its equation", disagreement.worst, "um", 1);
    plot_line(plot_panel(PLOT_NO_LEGEND, "The cage shortens as it twists", "twist (deg)", "mm"),
              "cage", "twist", "shortening");
    manip_constraint_set_free(loops);
    plant_free(&cage);
}

/* Up to two links of 0.3 m in a vertical plane, each on a drive of ratio 71. */
static manip_builder *build_arm(int joints, double mass, double efficiency, double idle) {
    manip_builder *arm = NULL;
    CHECK(manip_builder_from_dh(MANIP_DH_STANDARD, (double[]){0.3, 0, 0, 0, 0.3, 0, 0, 0}, NULL,
                                joints, &arm, &example_error));
    CHECK(manip_builder_set_gravity(arm, (double[]){0, -9.81, 0}, &example_error));
    for (int i = 1; i <= joints; i++) {
        const char *joint = text("joint%d", i);
        CHECK(manip_builder_set_inertia(arm, text("link%d", i), mass / i, (double[]){-0.15, 0, 0},
                                        NULL, &example_error));
        CHECK(manip_builder_set_armature(arm, joint, 71 * 71 * 7e-6, &example_error));
        CHECK(manip_builder_set_friction(arm, joint, idle * CAPACITY, 0, 0, &example_error));
        CHECK(manip_builder_set_efficiency(arm, joint, efficiency, efficiency, &example_error));
    }
    return arm;
}

/* The motor slowly winds a spring up to the drive's capacity, and is then driven back by it. */
static void wind_a_spring(double idle, int loop_panel, int efficiency_panel) {
    const double rho = 0.95;
    const char *name = text("idle friction %g %%", 100 * idle);
    plot_line(loop_panel, name, text("%g input", idle), text("%g output", idle));
    plot_line(efficiency_panel, name, text("%g load", idle), text("%g efficiency", idle));
    manip_builder *builder = build_arm(1, 0, rho, idle);
    CHECK(manip_builder_set_spring(builder, "joint1", CAPACITY, 0, &example_error));
    plant drive = compile(builder);
    start(&drive, (double[]){0}, (int32_t[]){MANIP_DRIVE_VELOCITY}, NULL);
    double input = 0, output = 0, speed = 0.25, best = 0;
    tally off_the_law = {0};
    for (int tick = 0, since = 0; output >= 0 && tick < 9000; tick++, since++) {
        CHECK(manip_simulator_step(drive.simulator, drive.state, &speed));
        CHECK(manip_simulator_read(drive.simulator, NULL, &input));
        CHECK(manip_spring_forces(drive.state, &output));
        if (since == 0) /* the step in which the rotor turns round */
            continue;
        double law = speed > 0 ? rho * (input - idle * CAPACITY) : (input + idle * CAPACITY) / rho;
        tally_add(&off_the_law, 100 * (output - law) / CAPACITY);
        record(text("%g input", idle), input);
        record(text("%g output", idle), output);
        if (speed > 0) {
            best = output / input;
            record(text("%g load", idle), 100 * input / CAPACITY);
            record(text("%g efficiency", idle), best);
        }
        if (speed > 0 && input >= CAPACITY)
            speed = -speed, since = -1;
    }
    figure(text("with %g %% of idle friction, the efficiency reaches", 100 * idle), best, "");
    figure_at_most("  the loop leaves the book's two slopes by", off_the_law.worst, "%", 0.1);
    plant_free(&drive);
}

/* A person's hand, as a spring and damper, leads the arm round a circle of 0.2 m in 4 s. The motors
 * cancel the weight and a `fraction` of the losses, by a model that is 2 % too light. */
static double lead_by_hand(const char *name, double fraction, int panel) {
    plant arm = compile(build_arm(2, 2.5, 0.94, 0.02));
    plant believed = compile(build_arm(2, 0.98 * 2.5, 0.94, 0.02));
    start(&arm, (double[]){-1.2, 1.5}, NULL, NULL);
    const int32_t hand = require_frame(arm.model, "link2");
    double first[16], pose[16], twist[6], torque[2], losses[2];
    CHECK(manip_frame_pose(arm.state, hand, first));
    tally effort = {0};
    for (int tick = 0; tick < 4000; tick++) {
        double t = tick * PERIOD, angle = 2 * PI * quintic(t, 4).value;
        CHECK(manip_frame_pose(arm.state, hand, pose));
        CHECK(manip_frame_twist(arm.state, hand, MANIP_IN_WORLD, twist));
        double force[6] = {300 * (first[3] + 0.1 * sin(angle) - pose[3]) - 30 * twist[0],
                           300 * (first[7] + 0.1 * (1 - cos(angle)) - pose[7]) - 30 * twist[1]};
        CHECK(manip_simulator_set_wrench(arm.simulator, hand, MANIP_IN_WORLD, force));
        CHECK(manip_simulator_measure(arm.simulator, arm.state, believed.state));
        CHECK(manip_gravity_forces(believed.state, torque));
        CHECK(manip_friction_forces(believed.state, torque, 0.03, losses));
        for (int i = 0; i < 2; i++)
            torque[i] += fraction * losses[i];
        CHECK(manip_simulator_step(arm.simulator, arm.state, torque));
        tally_add(&effort, hypot(force[0], force[1]));
        record(text("%s time", name), t);
        record(name, hypot(force[0], force[1]));
    }
    plot_line(panel, name, text("%s time", name), name);
    plant_free(&arm);
    plant_free(&believed);
    return effort.worst;
}

int main(void) {
    twist_the_cage();
    int loop = plot_panel(PLOT_LINEAR, "Hysteresis of a drive", "input (N m)", "output (N m)");
    int efficiency = plot_panel(PLOT_LINEAR, "Its efficiency", "input (% of capacity)", "");
    wind_a_spring(0.02, loop, efficiency);
    wind_a_spring(0.1, loop, efficiency);
    int hand = plot_panel(PLOT_LINEAR, "Force that leads the arm", "time (s)", "N");
    figure("worst force at the hand, with the weight cancelled",
           lead_by_hand("weight cancelled", 0, hand), "N");
    figure_at_most("  and 80 % of the losses too", lead_by_hand("losses too", 0.8, hand), "N", 3);
    return example_finish("cable-drive", "The screw-and-cable drives of an exoskeleton");
}
