/* WorkPartner feels the ground through its wheels and legs: chapter 22 of Robotics 2010. It senses
 * roughness, slope, rolling resistance and slip from its encoders, torques and inclinometer.
 *
 * The mass, the wheels' places and radius, the obstacles and the resistances are the book's. The
 * rest is ours. The legs are slides that share one free twist, in place of the body's middle joint.
 * The simulator has no soil, so its resistance is dry friction at the wheels' axles. */
#include "support/closed_loop.h"
#include "support/profiles.h"
#include "support/rolling.h"

#define PERIOD 0.001
#define MASS 270.0
#define RADIUS 0.23
#define DEGREES (180 / PI)
#define TILT_NOISE (0.1 / DEGREES) /* of each reading of roll and pitch */
#define SLOPE (18 / DEGREES)

enum { FRONT_LEFT, FRONT_RIGHT, REAR_LEFT, REAR_RIGHT, WHEELS };
enum { FIRST_WHEEL = 7, NV = FIRST_WHEEL + WHEELS }; /* in v, after the base and the twist */
static const char *const joints[] = {"leg 0", "wheel 0", "wheel 1", "wheel 2", "wheel 3"};
static const double places[WHEELS][3] = {
    {0.725, 0.5}, {0.725, -0.5}, {-0.725, 0.5}, {-0.725, -0.5}};

typedef struct {
    manip_model *model;
    manip_state *state, *sensed; /* the second knows the tilt, but neither place nor heading */
    manip_scene *scene;
    manip_simulator *simulator;
    int32_t frames[WHEELS];
    double ground[16], q[NV + 1], v[NV], torques[NV];
    uint64_t seed;
} rover;

static manip_model *build(double resistance) {
    manip_builder *builder = NULL;
    CHECK(manip_builder_create(&builder, &example_error));
    add_box_link(builder, "body", MASS - 80, (double[]){1.4, 0.8, 0.5}, (double[]){0, 0, 0.35});
    for (int i = 0; i < WHEELS; i++) {
        const char *leg = text("leg %d", i), *wheel = joints[1 + i];
        add_box_link(builder, leg, 10, (double[]){0.1, 0.1, 0.5}, NULL);
        add_box_link(builder, wheel, 10, (double[]){0.4, 0.1, 0.4}, NULL);
        join_link(builder, leg, "body", MANIP_JOINT_PRISMATIC, ALONG_Z, places[i]);
        join_link(builder, wheel, leg, MANIP_JOINT_REVOLUTE, ALONG_Y, NULL);
        CHECK(manip_builder_set_armature(builder, wheel, 2, &example_error));
        CHECK(manip_builder_set_friction(builder, wheel, resistance * RADIUS / WHEELS, 0, 0,
                                         &example_error));
        if (i > 0)
            follow_joint(builder, leg, "leg 0", i == REAR_RIGHT ? 1 : -1);
    }
    CHECK(manip_builder_set_friction(builder, "leg 0", 0, 500, 0, &example_error));
    return finish_vehicle(builder, MANIP_BASE_FLOATING, joints, COUNT(joints));
}

/* It stands on a plane that rises along x by `slope`. Obstacles have the friction `grip`. */
static rover create(double resistance, double slope, double grip) {
    rover self = {.model = build(resistance), .seed = 1};
    CHECK(manip_pose_from_rpy(NULL, (double[]){0, -slope, 0}, self.ground));
    CHECK(manip_pose_to_quaternion(self.ground, NULL, self.q + 3));
    for (int i = 0; i < 3; i++)
        self.q[i] = (RADIUS - 9.81 * MASS / WHEELS / GROUND_STIFFNESS) * self.ground[4 * i + 2];
    self.state = state_at(self.model, self.q);
    self.sensed = state_at(self.model, self.q);
    CHECK(manip_scene_create(self.model, NULL, &self.scene, &example_error));
    manip_simulator_options options;
    CHECK(manip_simulator_options_init(&options, sizeof options));
    options.friction = 1;
    options.friction_smoothing = 0.1;
    options.scene = self.scene;
    options.contact_stiffness = GROUND_STIFFNESS;
    options.contact_friction = grip;
    CHECK(manip_simulator_create(self.model, &options, &self.simulator, &example_error));
    add_ground(self.simulator, self.ground, 2000);
    for (int i = 0; i < WHEELS; i++) {
        self.frames[i] = require_frame(self.model, joints[1 + i]);
        CHECK(manip_simulator_add_point(self.simulator, self.frames[i], NULL, RADIUS,
                                        &example_error));
    }
    return self;
}

static void destroy(rover *self) {
    manip_simulator_free(self->simulator);
    manip_scene_free(self->scene);
    manip_state_free(self->sensed);
    manip_state_free(self->state);
    manip_model_free(self->model);
}

/* A box whose top has its centre at `place` on the ground, and rises along x by `slope`. */
static void add_block(rover *self, const double *place, double slope, double length) {
    double top[16], pose[16];
    CHECK(manip_pose_from_rpy(place, (double[]){0, -slope, 0}, top));
    CHECK(manip_pose_from_rpy((double[]){0, 0, -0.15}, NULL, pose));
    CHECK(manip_pose_compose(top, pose, pose));
    CHECK(manip_pose_compose(self->ground, pose, pose));
    CHECK(
        manip_scene_add_box(self->scene, pose, (double[]){length, 0.8, 0.3}, NULL, &example_error));
}

/* Each wheel has a proportional loop on its speed. */
static void tick(rover *self, double speed) {
    for (int i = FIRST_WHEEL; i < NV; i++)
        self->torques[i] = 100 * (speed / RADIUS - self->v[i]);
    CHECK(manip_simulator_step(self->simulator, self->state, self->torques));
    CHECK(manip_state_get(self->state, self->q, self->v));
}

typedef struct {
    double roughness, pitch;
} terrain;

/* The roughness is the angle between the front and rear axles seen from the front, plus that
 * between the left and right ones seen from the side. The pitch is that of the plane nearest to the
 * wheels. */
static terrain sense(rover *self) {
    double q[NV + 1] = {0}, pose[16], rpy[3], p[WHEELS][3], rows[WHEELS][3], heights[WHEELS],
                  plane[3];
    CHECK(manip_frame_pose(self->state, 0, pose));
    CHECK(manip_pose_to_rpy(pose, NULL, rpy));
    for (int i = 0; i < 2; i++)
        rpy[i] += TILT_NOISE * noise(&self->seed);
    CHECK(manip_pose_from_rpy(NULL, (double[]){rpy[0], rpy[1], 0}, pose));
    CHECK(manip_pose_to_quaternion(pose, NULL, q + 3));
    q[7] = self->q[7];
    CHECK(manip_state_set(self->sensed, q, NULL));
    for (int i = 0; i < WHEELS; i++) {
        CHECK(manip_frame_pose(self->sensed, self->frames[i], pose));
        for (int j = 0; j < 3; j++)
            rows[i][j] = p[i][j] = pose[4 * j + 3];
        heights[i] = p[i][2];
        rows[i][2] = 1;
    }
    static const int axles[4][3] = {{FRONT_LEFT, FRONT_RIGHT, ALONG_Y},
                                    {REAR_LEFT, REAR_RIGHT, ALONG_Y},
                                    {FRONT_LEFT, REAR_LEFT, ALONG_X},
                                    {FRONT_RIGHT, REAR_RIGHT, ALONG_X}};
    double angles[4];
    for (int i = 0; i < 4; i++) {
        const double *a = p[axles[i][0]], *b = p[axles[i][1]];
        angles[i] = atan2(a[2] - b[2], a[axles[i][2]] - b[axles[i][2]]);
    }
    manip_rls *fit = NULL;
    CHECK(manip_rls_create(3, NULL, &fit, &example_error));
    CHECK(manip_rls_update(fit, (const double *)rows, heights, WHEELS));
    CHECK(manip_rls_estimate(fit, plane, NULL));
    manip_rls_free(fit);
    return (terrain){fabs(angles[0] - angles[1]) + fabs(angles[2] - angles[3]), atan(plane[0])};
}

/* The mean rim speed of the wheels, without the one that is furthest from the mean of all. */
static double sense_speed(const rover *self) {
    const double *w = self->v + FIRST_WHEEL;
    double sum = w[0] + w[1] + w[2] + w[3], odd = w[0];
    for (int i = 1; i < WHEELS; i++)
        odd = fabs(w[i] - sum / 4) > fabs(odd - sum / 4) ? w[i] : odd;
    return RADIUS * (sum - odd) / 3;
}

/* It is set down on blocks under the front left wheel, and for a `count` of 2 the rear right one.
 */
static void stand_on_blocks(int count, double expected) {
    rover self = create(130, 0, 1);
    for (int i = 0; i < count; i++)
        add_block(&self, (double[]){i ? -0.725 : 0.725, i ? -0.5 : 0.5, RADIUS}, 0, 0.8);
    self.q[2] += RADIUS + 0.01;
    CHECK(manip_state_set(self.state, self.q, NULL));
    for (int k = 0; k < 3000; k++)
        tick(&self, 0);
    double roughness = DEGREES * sense(&self).roughness;
    figure(text("roughness with %s 0.23 m up", count == 1 ? "one wheel" : "two opposite wheels"),
           roughness, "deg");
    figure_at_most(text("  from the book's %g", expected), fabs(roughness - expected), "deg", 0.5);
    destroy(&self);
}

/* The left wheels cross a ramp that is 30 cm high and 140 cm long. */
static void cross_ramp(void) {
    rover self = create(130, 0, 1);
    for (int side = -1; side <= 1; side += 2)
        add_block(&self, (double[]){1.7 + 0.35 * side, 0.5, 0.15}, -side * atan2(0.3, 0.7),
                  hypot(0.3, 0.7));
    tally peaks[2] = {{0}};
    double between = INFINITY;
    for (int k = 0; k < 9000; k++) {
        tick(&self, 0.5);
        if (k % 10 != 0)
            continue;
        terrain felt = sense(&self);
        tally_add(&peaks[self.q[0] > 1.7], DEGREES * felt.roughness);
        between = fabs(self.q[0] - 1.7) < 0.3 ? fmin(between, DEGREES * felt.roughness) : between;
        record("distance", self.q[0]);
        record("roughness", DEGREES * felt.roughness);
        record("pitch", DEGREES * felt.pitch);
    }
    figure_at_least("the ramp: roughness at the front wheel, above a block's", peaks[0].worst,
                    "deg", 22);
    figure_at_least("  at the rear wheel", peaks[1].worst, "deg", 22);
    figure_at_most("  and between them, where the book's robot is level", between, "deg", 3);
    destroy(&self);
}

/* The wheels' energy per distance, less the work against gravity and the gain in speed. */
static void measure_resistance(const char *soil, double resistance, double slope) {
    rover self = create(resistance, slope, 1);
    double energy = 0, distance = 0, rise = 0, first_speed = 0;
    tally slope_error = {0};
    for (int k = 0; k < 2000; k++) {
        tick(&self, 0.7);
        if (k < 500) {
            first_speed = sense_speed(&self);
            continue;
        }
        for (int i = FIRST_WHEEL; i < NV; i++)
            energy += self.torques[i] * self.v[i] * PERIOD;
        distance += sense_speed(&self) * PERIOD;
        if (k % 50 != 0)
            continue;
        const double pitch = sense(&self).pitch;
        rise += sin(pitch) * sense_speed(&self) * 50 * PERIOD;
        tally_add(&slope_error, pitch - slope);
    }
    double gained = MASS * (9.81 * rise + (pow(sense_speed(&self), 2) - pow(first_speed, 2)) / 2);
    double sensed = (energy - gained) / distance;
    figure(text("rolling resistance of %s", soil), sensed, "J/m");
    figure_at_most(text("  from the true %g", resistance), 100 * fabs(sensed / resistance - 1), "%",
                   10);
    figure_at_most(text("  worst error of the slope of %g degrees", DEGREES * slope),
                   DEGREES * slope_error.worst, "deg", 0.5);
    destroy(&self);
}

/* Up the slope, the rear left wheel meets a sheet of ice. */
static void slip_on_ice(void) {
    rover self = create(130, SLOPE, 0.1);
    add_block(&self, (double[]){-0.05, 0.5, 0.01}, 0, 0.6);
    tally error = {0}, slip = {0};
    for (int k = 0; k < 3000; k++) {
        tick(&self, 0.6);
        if (k < 400 || k % 5 != 0)
            continue;
        double rim = RADIUS * self.v[FIRST_WHEEL + REAR_LEFT], twist[6];
        CHECK(manip_frame_twist(self.state, self.frames[REAR_LEFT], MANIP_IN_WORLD, twist));
        double truth = 100 * (1 - (twist[0] * cos(SLOPE) + twist[2] * sin(SLOPE)) / rim);
        double sensed = 100 * (1 - sense_speed(&self) / rim);
        if (truth > 10) {
            tally_add(&slip, truth);
            tally_add(&error, sensed - truth);
        }
        record("time", k * PERIOD);
        record("true slip", truth);
        record("sensed slip", sensed);
    }
    figure_at_least("slip of the rear left wheel on ice", slip.mean, "%", 10);
    figure_at_most("  mean error of its estimate, in points", error.mean, "", 3);
    destroy(&self);
}

int main(void) {
    stand_on_blocks(1, 22);
    stand_on_blocks(2, 44);
    cross_ramp();
    measure_resistance("hard ground, uphill", 130, SLOPE);
    measure_resistance("sand", 600, 0);
    measure_resistance("snow, downhill", 900, -SLOPE);
    slip_on_ice();

    int ramp = plot_panel(PLOT_LINEAR, "The left wheels cross a ramp of 30 x 140 cm",
                          "distance (m)", "degrees");
    plot_line(ramp, "roughness", "distance", "roughness");
    plot_line(ramp, "pitch", "distance", "pitch");
    int ice = plot_panel(PLOT_LINEAR, "The rear left wheel meets ice on a slope of 18°", "time (s)",
                         "slip (%)");
    plot_line(ice, "sensed", "time", "sensed slip");
    plot_dashed(ice, "true", "time", "true slip");
    return example_finish("terrain-sensing",
                          "WorkPartner feels the ground through its wheels and legs");
}
