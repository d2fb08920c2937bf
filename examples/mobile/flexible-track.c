/* WORMY, a single track round six vertebrae, which steers by bending: chapter 14 of Robotics 2010.
 * It turns at full bend, follows a winding path, takes a step of its speed, and bends upward.
 *
 * Its size, its mass and its angles are the book's. The belt is one tyre under each vertebra, all
 * on one motor, and a planar base without drives keeps the body upright. The path, the belt's
 * resistance and the gain are ours. */
#include "support/closed_loop.h"
#include "support/draw_robot.h"
#include "support/profiles.h"
#include "support/rolling.h"

#define PERIOD 0.001
#define PITCH 0.2 /* m, from one vertebra to the next */
#define DISC 0.04
#define RADIUS 0.1
#define MASS 12.4
/* The book prints neither. They are chosen so that its request of 1.25 m/s settles at its 1 m/s. */
#define RESISTANCE 20.0 /* N */
#define GAIN 80.0       /* N for each m/s */

enum { VERTEBRAE = 6, HINGES = 2 * (VERTEBRAE - 1), BEND = 3, BELT, NV };

typedef struct {
    manip_model *model;
    manip_state *state;
    manip_simulator *simulator;
    int32_t vertebrae[VERTEBRAE];
    double middle[3], speed; /* x and y of the centre of mass, and the heading there */
} track;

/* A disc is two hinges, a sixth from its ends: its chord is then an arc's, to second order. The
 * tendon bends all hinges alike, so BEND is the angle of one. */
static manip_model *build(int axis) {
    manip_builder *builder = NULL;
    CHECK(manip_builder_create(&builder, &example_error));
    const double reach = PITCH / 2 - DISC / 3;
    for (int i = 0; i < VERTEBRAE; i++) {
        const char *name = text("vertebra %d", i), *tyre = text("tyre %d", i);
        const char *disc = text("disc %d", i), *hinge = text("hinge %d", i);
        add_box_link(builder, name, MASS / VERTEBRAE - 0.4, (double[]){0.16, 0.2, 0.2}, NULL);
        add_box_link(builder, tyre, 0.4, (double[]){0.2, 0.1, 0.2}, NULL);
        join_link(builder, tyre, name, MANIP_JOINT_REVOLUTE, ALONG_Y, NULL);
        if (i == 0)
            continue;
        CHECK(manip_builder_add_link(builder, disc, 0, NULL, NULL, &example_error));
        CHECK(manip_builder_add_link(builder, hinge, 0, NULL, NULL, &example_error));
        join_link(builder, disc, text("vertebra %d", i - 1), MANIP_JOINT_REVOLUTE, axis,
                  (double[]){reach, 0, 0});
        join_link(builder, hinge, disc, MANIP_JOINT_REVOLUTE, axis, (double[]){2 * DISC / 3, 0, 0});
        join_link(builder, name, hinge, MANIP_JOINT_FIXED, axis, (double[]){reach, 0, 0});
        follow_joint(builder, tyre, "tyre 0", 1);
        follow_joint(builder, hinge, "disc 1", 1);
        if (i > 1)
            follow_joint(builder, disc, "disc 1", 1);
    }
    CHECK(manip_builder_set_friction(builder, "tyre 0", RESISTANCE * RADIUS, 0, 0, &example_error));
    CHECK(manip_builder_set_armature(builder, "tyre 0", 0.05, &example_error));
    return finish_vehicle(builder, MANIP_BASE_PLANAR, (const char *[]){"disc 1", "tyre 0"}, 2);
}

/* It starts straight along x, with its middle at the origin. Bent about y, it is off the ground. */
static track create(int axis) {
    const int32_t base = axis == ALONG_Z ? MANIP_DRIVE_PASSIVE : MANIP_DRIVE_VELOCITY;
    const int32_t drives[NV] = {base, base, base, MANIP_DRIVE_POSITION, MANIP_DRIVE_TORQUE};
    track self = {.model = build(axis)};
    self.state = state_at(self.model, (double[NV]){-2.5 * PITCH});
    manip_simulator_options options;
    CHECK(manip_simulator_options_init(&options, sizeof options));
    options.drives = drives;
    options.friction = 1;
    options.friction_smoothing = 0.1;
    CHECK(manip_simulator_create(self.model, &options, &self.simulator, &example_error));
    manip_simulator_servo_options tendon;
    CHECK(manip_simulator_servo_options_init(&tendon, sizeof tendon));
    tendon.lag = 0.05;
    tendon.velocity_limit = PI / 2 / HINGES; /* a full bend takes a second */
    CHECK(manip_simulator_set_servo(self.simulator, BEND, 1, &tendon, &example_error));
    for (int i = 0; i < VERTEBRAE; i++) {
        self.vertebrae[i] = require_frame(self.model, text("vertebra %d", i));
        CHECK(manip_simulator_add_point(self.simulator,
                                        require_frame(self.model, text("tyre %d", i)), NULL, RADIUS,
                                        &example_error));
    }
    double pose[16], sinkage = 9.81 * MASS / VERTEBRAE / GROUND_STIFFNESS;
    CHECK(manip_pose_from_rpy((double[]){0, 0, sinkage - RADIUS}, NULL, pose));
    if (axis == ALONG_Z)
        add_ground(self.simulator, pose, 200);
    return self;
}

static void destroy(track *self) {
    manip_simulator_free(self->simulator);
    manip_state_free(self->state);
    manip_model_free(self->model);
}

/* The chapter's proportional control of the belt. `bend` is from head to tail, up to ±90°. */
static void tick(track *self, double speed, double bend) {
    double v[NV], command[NV] = {0}, a[16], b[16], twist[6];
    CHECK(manip_state_get(self->state, NULL, v));
    command[BEND] = fmax(-PI / 2, fmin(bend, PI / 2)) / HINGES;
    command[BELT] = RADIUS * GAIN * (speed - RADIUS * v[BELT]);
    CHECK(manip_simulator_step(self->simulator, self->state, command));
    CHECK(manip_frame_pose(self->state, self->vertebrae[2], a));
    CHECK(manip_frame_pose(self->state, self->vertebrae[3], b));
    CHECK(manip_frame_twist(self->state, self->vertebrae[2], MANIP_IN_FRAME, twist));
    CHECK(manip_center_of_mass(self->state, self->middle));
    self->middle[2] = atan2(b[7] - a[7], b[3] - a[3]);
    self->speed = twist[0];
}

static void draw(const track *self, int panel, int view) {
    for (int i = 0; i < VERTEBRAE; i++)
        plot_box(panel, "vertebrae", view, self->state, self->vertebrae[i], PITCH - DISC, 0.2);
}

/* Half the width of a vertebra's lap, in mm. */
static double turning_radius(void) {
    int view = plot_panel(PLOT_EQUAL | PLOT_NO_LEGEND, "At full bend", "x (m)", "y (m)");
    track self = create(ALONG_Z);
    double pose[16], low = INFINITY, high = -INFINITY;
    for (int k = 0; k < 11000; k++) {
        tick(&self, 0.75, PI / 2);
        if (k < 2000 || k % 20 != 0)
            continue;
        CHECK(manip_frame_pose(self.state, self.vertebrae[2], pose));
        low = fmin(low, pose[7]);
        high = fmax(high, pose[7]);
        record_position("lap", self.state, self.vertebrae[2]);
    }
    draw(&self, view, FROM_ABOVE);
    plot_line(view, "driven", "lap x", "lap y");
    destroy(&self);
    return 1000 * (high - low) / 2;
}

/* Its tightest radius is 0.8 m. */
static double path(double x) {
    return x > 0.5 ? 0.5 * (1 - cos(sqrt(2.5) * (x - 0.5))) : 0;
}

/* It steers as a car does, by pure pursuit of a point 0.4 m ahead. It leads its centre of mass, as
 * a bend first swings the middle vertebrae the wrong way. Returns the worst error in mm. */
static double follow_path(void) {
    int view = plot_panel(PLOT_EQUAL, "Along a winding path", "x (m)", "y (m)");
    track self = create(ALONG_Z);
    const double *at = self.middle;
    tally error = {0};
    for (int k = 0; k < 15000; k++) {
        double slope = atan2(path(at[0] + 0.001) - path(at[0] - 0.001), 0.002);
        double dx = 0.4 * cos(slope), dy = path(at[0] + dx) - at[1];
        double curvature = 2 * (dy * cos(at[2]) - dx * sin(at[2])) / (dx * dx + dy * dy);
        tally_add(&error, 1000 * (at[1] - path(at[0])) * cos(slope));
        tick(&self, 0.75, curvature * (VERTEBRAE - 1) * PITCH);
        if (k % 20 == 0) {
            record("x", at[0]);
            record("y", at[1]);
            record("path", path(at[0]));
        }
        if (k % 4500 == 1200)
            draw(&self, view, FROM_ABOVE);
    }
    plot_line(view, "driven", "x", "y");
    plot_dashed(view, "wanted", "x", "path");
    figure_at_least("it follows the path for", at[0], "m", 5);
    destroy(&self);
    return error.worst;
}

static double speed_after_a_second(void) {
    track self = create(ALONG_Z);
    double reached = 0;
    for (int k = 0; k < 3000; k++) {
        tick(&self, k < 2000 ? 1.25 : 0, 0);
        reached = k == 999 ? self.speed : reached;
        if (k % 10 == 0) {
            record("time", k * PERIOD);
            record("speed", self.speed);
        }
    }
    plot_line(plot_panel(PLOT_NO_LEGEND, "A request of 1.25 m/s for 2 s", "time (s)", "m/s"),
              "driven", "time", "speed");
    destroy(&self);
    return reached;
}

/* The belt runs straight across each gap, above and below. Returns the sum of those spans, in mm.
 */
static double belt_in_gaps(const track *self) {
    double length = 0, a[16], b[16];
    for (int i = 0; i < 2 * (VERTEBRAE - 1); i++) {
        double half = (PITCH - DISC) / 2, height = i % 2 ? RADIUS : -RADIUS, span[3];
        CHECK(manip_frame_pose(self->state, self->vertebrae[i / 2], a));
        CHECK(manip_frame_pose(self->state, self->vertebrae[i / 2 + 1], b));
        for (int j = 0; j < 3; j++)
            span[j] = b[4 * j + 3] - a[4 * j + 3] - half * (a[4 * j] + b[4 * j]) +
                      height * (b[4 * j + 2] - a[4 * j + 2]);
        length += 1000 * hypot(span[0], span[2]);
    }
    return length;
}

static double slack_when_bent_up(void) {
    track self = create(ALONG_Y);
    double straight = belt_in_gaps(&self);
    for (int k = 0; k < 2000; k++)
        tick(&self, 0, -70 * PI / 180 * quintic(k * PERIOD, 1.5).value);
    double slack = straight - belt_in_gaps(&self);
    draw(&self, plot_panel(PLOT_EQUAL | PLOT_NO_LEGEND, "Bent upward by 70°", "x (m)", "z (m)"),
         FROM_THE_SIDE);
    destroy(&self);
    return slack;
}

int main(void) {
    double radius = turning_radius();
    figure("turning radius at 90 degrees of bend", radius, "mm");
    figure_at_most("  from the book's 640 mm", 100 * fabs(radius / 640 - 1), "%", 3);
    figure_at_most("  and is off it by less than half its width", follow_path(), "mm", 100);
    double speed = speed_after_a_second(), slack = slack_when_bent_up();
    figure("speed 1 s after the step", speed, "m/s");
    figure_at_most("  from the book's 1 m/s", 100 * fabs(speed - 1), "%", 10);
    figure("slack of the belt at 70 degrees upward", slack, "mm");
    figure_at_most("  from the 1.0 mm of the book's equation", fabs(slack - 1), "mm", 0.05);
    return example_finish("flexible-track", "A single flexible track steers by bending its body");
}
