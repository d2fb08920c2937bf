/* Tread-Walk 2, a vehicle that is driven by walking on its two belts: chapter 13 of Robotics 2010.
 * The belts' motors sense the feet, whose impulse sets the speed or the rate of turn. It spins on
 * the spot, and goes round a corner of 1.2 m by spins and by one pivot.
 *
 * The size, the 90 kg and the cadence are the book's. The track, the tyres, the gains and the
 * driver are ours. A planar base without drives stands for the casters. */
#include "support/closed_loop.h"
#include "support/draw_robot.h"
#include "support/rolling.h"
#include "support/targets.h"

#define PERIOD 0.002
#define RADIUS 0.15
#define HALF_TRACK 0.38
#define ROLLER 0.03     /* m: the radius of a belt's roller */
#define SPEED_GAIN 0.01 /* m/s for each N s */
#define TURN_GAIN 0.016 /* rad/s² for each N */
#define THRESHOLD 20.0  /* N: a weaker kick does not turn it */
#define KICK 60.0       /* N */
#define KICK_TIME 0.5   /* s */

enum { YAW = 2, LEFT, RIGHT, LEFT_BELT, RIGHT_BELT, NV };
typedef enum { STRAIGHT, SPIN, PIVOT } mode; /* which the lever chooses */
static const char *const joints[] = {"left", "right", "left belt", "right belt"};

typedef struct {
    const char *name;
    manip_state *state;
    manip_simulator *simulator;
    manip_scene *scene;
    manip_wheel_set *wheels;
    int32_t frames[4]; /* of the joints */
    double q[NV], time, clearance;
    tally centre_x, centre_y, left_wheel; /* mm from where the last turn began */
} vehicle;

/* With a driver of 60 kg, who stands off centre. */
static manip_model *build(void) {
    manip_builder *builder = NULL;
    CHECK(manip_builder_create(&builder, &example_error));
    add_box_link(builder, "body", 140, (double[]){1.34, 0.84, 1.12}, (double[]){0.08, 0.03, 0.5});
    for (int i = 0; i < 4; i++) {
        double side = i % 2 ? -1 : 1, size = 2 * (i < 2 ? RADIUS : ROLLER);
        add_box_link(builder, joints[i], 2.5, (double[]){size, 0.08, size}, NULL);
        join_link(builder, joints[i], "body", MANIP_JOINT_REVOLUTE, ALONG_Y,
                  (double[]){0, side * (i < 2 ? HALF_TRACK : 0.15), RADIUS});
        CHECK(manip_builder_set_armature(builder, joints[i], i < 2 ? 1 : 0.005, &example_error));
    }
    return finish_vehicle(builder, MANIP_BASE_PLANAR, joints, 4);
}

/* The corridor comes along +x and leaves along +y, with its inner corner at the origin. The outline
 * is the rectangle whose front corners have the book's spin radius of 840 mm. */
static const double walls[][4] = {
    {-0.9, 0.9, 1.8, 1.8}, {-0.25, -1.25, 3.1, 0.1}, {1.25, 0.25, 0.1, 3.1}};

static void add_walls(vehicle *self, const manip_model *model) {
    double pose[16];
    int32_t outline = 0;
    CHECK(manip_scene_create(model, NULL, &self->scene, &example_error));
    CHECK(manip_pose_from_rpy((double[]){self->q[0] + 0.057, self->q[1], 0}, NULL, pose));
    CHECK(manip_scene_add_box(self->scene, pose, (double[]){1.34, 0.84, 1}, &outline,
                              &example_error));
    CHECK(manip_scene_attach(self->scene, outline, 0, self->state));
    for (int i = 0; i < COUNT(walls); i++) {
        CHECK(manip_pose_from_rpy((double[]){walls[i][0], walls[i][1], 0}, NULL, pose));
        CHECK(manip_scene_add_box(self->scene, pose, (double[]){walls[i][2], walls[i][3], 3}, NULL,
                                  &example_error));
    }
}

/* The tyres are 1 % from their nominal radius, and carry 600 N each. */
static vehicle create(const manip_model *model, const char *name, double x, double y) {
    static const int32_t drives[NV] = {
        MANIP_DRIVE_PASSIVE,  MANIP_DRIVE_PASSIVE,  MANIP_DRIVE_PASSIVE, MANIP_DRIVE_VELOCITY,
        MANIP_DRIVE_VELOCITY, MANIP_DRIVE_VELOCITY, MANIP_DRIVE_VELOCITY};
    vehicle self = {.name = name, .q = {x, y}, .clearance = INFINITY};
    self.state = state_at(model, self.q);
    manip_simulator_options options;
    CHECK(manip_simulator_options_init(&options, sizeof options));
    options.period = PERIOD;
    options.drives = drives;
    CHECK(manip_simulator_create(model, &options, &self.simulator, &example_error));
    manip_simulator_servo_options servo;
    CHECK(manip_simulator_servo_options_init(&servo, sizeof servo));
    servo.bandwidth = 80;
    CHECK(manip_simulator_set_servo(self.simulator, LEFT, 4, &servo, &example_error));
    for (int i = 0; i < 4; i++)
        self.frames[i] = require_frame(model, joints[i]);
    for (int i = 0; i < 2; i++)
        CHECK(manip_simulator_add_point(self.simulator, self.frames[i], NULL,
                                        RADIUS * (i ? 0.99 : 1), &example_error));
    double pose[16];
    CHECK(manip_pose_from_rpy((double[]){0, 0, 600 / GROUND_STIFFNESS}, NULL, pose));
    add_ground(self.simulator, pose, 500);
    CHECK(manip_wheel_set_create((double[]){0, HALF_TRACK, 0, RADIUS, 0, -HALF_TRACK, 0, RADIUS}, 2,
                                 NULL, &self.wheels, &example_error));
    add_walls(&self, model);
    return self;
}

static void destroy(vehicle *self) {
    manip_wheel_set_free(self->wheels);
    manip_scene_free(self->scene);
    manip_simulator_free(self->simulator);
    manip_state_free(self->state);
}

/* The chapter's law, which sees only the torques of the belts' motors. `rate` is its speed or its
 * rate of turn. The book's speed changes in steps; this one follows the impulse smoothly. */
static void control(vehicle *self, mode lever, double *rate, double *command) {
    double tau[NV], twist[3] = {0};
    CHECK(manip_simulator_read(self->simulator, NULL, tau));
    double left = -tau[LEFT_BELT] / ROLLER, right = -tau[RIGHT_BELT] / ROLLER;
    if (lever == STRAIGHT) {
        twist[0] = *rate += PERIOD * SPEED_GAIN * (left + right);
    } else {
        twist[2] = *rate +=
            PERIOD * TURN_GAIN * ((right > THRESHOLD) * right - (left > THRESHOLD) * left);
        twist[0] = lever == PIVOT ? HALF_TRACK * *rate : 0;
    }
    CHECK(manip_wheel_set_speeds(self->wheels, twist, NULL, command + LEFT));
    command[LEFT_BELT] = command[RIGHT_BELT] = lever == STRAIGHT ? 0.5 * *rate / ROLLER : 0;
}

static void tick(vehicle *self, mode lever, const double *feet, double *rate) {
    double command[NV] = {0};
    control(self, lever, rate, command);
    for (int i = 0; i < 2; i++)
        CHECK(manip_simulator_set_wrench(self->simulator, self->frames[2 + i], MANIP_IN_FRAME,
                                         (double[]){0, 0, 0, 0, ROLLER * feet[i], 0}));
    CHECK(manip_simulator_step(self->simulator, self->state, command));
    CHECK(manip_state_get(self->state, self->q, NULL));
    self->time = manip_simulator_time(self->simulator);
    if (lround(self->time / PERIOD) % 10 != 0)
        return;
    manip_distance_report nearest = {.size = sizeof nearest};
    CHECK(manip_scene_distance(self->scene, self->state, &nearest, NULL));
    self->clearance = fmin(self->clearance, 1000 * nearest.distance);
    record(text("%s time", self->name), self->time);
    record(text("%s yaw", self->name), self->q[YAW] * 180 / PI);
    record(text("%s left", self->name), feet[0]);
    record(text("%s right", self->name), feet[1]);
    record_position(self->name, self->state, 0);
}

static double kick(double t) {
    return t > 0 && t < KICK_TIME ? KICK * sin(PI * t / KICK_TIME) : 0;
}

/* The driver kicks once to start. When as much is left of `amount` (m or rad) as that kick took, a
 * second one stops the vehicle. Going straight, the feet also walk, at 58 steps a minute. */
static void drive(vehicle *self, mode lever, double amount) {
    const double start[3] = {self->q[0], self->q[1], self->q[YAW]}, begun = self->time;
    const target wheel = target_at(self->state, self->frames[0]);
    double rate = 0, run_up = 0, stop = 20;
    if (lever != STRAIGHT)
        self->centre_x = self->centre_y = self->left_wheel = (tally){0};
    while (self->time - begun < stop + KICK_TIME + 0.2) {
        const double t = self->time - begun;
        double dx = self->q[0] - start[0], dy = self->q[1] - start[1];
        double done = lever == STRAIGHT ? hypot(dx, dy) : self->q[YAW] - start[YAW];
        if (t <= KICK_TIME)
            run_up = done;
        else if (amount - done <= run_up)
            stop = fmin(stop, t);
        double gait = t < stop ? 30 * sin(PI * t * 58 / 60) : 0;
        if (lever == STRAIGHT) {
            tick(self, lever, (double[]){gait - kick(t - stop), kick(t) - gait}, &rate);
            continue;
        }
        tick(self, lever, (double[]){kick(t - stop), kick(t)}, &rate);
        tally_add(&self->centre_x, 1000 * dx);
        tally_add(&self->centre_y, 1000 * dy);
        tally_add(&self->left_wheel, distance_to_target(self->state, self->frames[0], &wheel));
    }
}

static void draw_rectangle(int panel, const char *label, const double *pose, const double *box) {
    double corners[8];
    for (int i = 0; i < 4; i++) {
        double x = box[0] + (i < 2 ? 0.5 : -0.5) * box[2],
               y = box[1] + (i % 3 ? 0.5 : -0.5) * box[3];
        corners[2 * i] = pose[0] + cos(pose[2]) * x - sin(pose[2]) * y;
        corners[2 * i + 1] = pose[1] + sin(pose[2]) * x + cos(pose[2]) * y;
    }
    plot_polygon(panel, label, corners, 4);
}

/* `turns` equal turns, and between them the sides of a polygon about the inner corner. One spin of
 * 90° would sweep the rectangle into the outer wall. */
static vehicle take_corner(const manip_model *model, const char *name, mode lever, int turns) {
    const double offset = lever == SPIN ? 0.45 : 0.46, angle = PI / 2 / turns;
    int view = plot_panel(PLOT_EQUAL | PLOT_NO_LEGEND, text("Round the corner by %s", name),
                          "x (m)", "y (m)");
    for (int i = 0; i < COUNT(walls); i++)
        draw_rectangle(view, NULL, (double[]){0, 0, 0}, walls[i]);
    vehicle self = create(model, name, -1, -offset);
    for (int i = 0; i <= turns; i++) {
        /* The driver looks where the vehicle is, and so errors do not add up. */
        double along = self.q[0] * cos(self.q[YAW]) + self.q[1] * sin(self.q[YAW]);
        double end = lever == SPIN ? offset * tan(angle / 2) : offset - HALF_TRACK;
        drive(&self, STRAIGHT, (i < turns ? end : 1) - along);
        draw_rectangle(view, name, self.q, (double[]){0.057, 0, 1.34, 0.84});
        if (i < turns)
            drive(&self, lever, (i + 1) * angle - self.q[YAW]);
    }
    plot_line(view, name, text("%s x", name), text("%s y", name));
    figure_at_least(text("the corner by %s: clearance", name), self.clearance, "mm", 0);
    figure_at_least("  it leaves along the corridor, by", self.q[1], "m", 0.9);
    return self;
}

int main(void) {
    manip_model *model = build();
    vehicle spin = create(model, "spin", 5, -5);
    drive(&spin, SPIN, PI / 2);
    figure_at_most("a spin misses 90 degrees by", fabs(spin.q[YAW] * 180 / PI - 90), "deg", 2.9);
    figure_at_most("  its centre moves along x by", spin.centre_x.worst, "mm", 36);
    figure_at_most("  and along y by", spin.centre_y.worst, "mm", 38);
    vehicle spins = take_corner(model, "spins", SPIN, 6);
    vehicle pivot = take_corner(model, "a pivot", PIVOT, 1);
    figure_at_most("  the pivot misses 90 degrees by", fabs(pivot.q[YAW] * 180 / PI - 90), "deg",
                   4.6);
    figure_at_most("  its left wheel moves by", pivot.left_wheel.worst, "mm", 36);
    destroy(&spin);
    destroy(&spins);
    destroy(&pivot);
    manip_model_free(model);

    int feet = plot_panel(PLOT_LINEAR, "The feet, in the run with a pivot", "time (s)", "N");
    plot_line(feet, "left foot", "a pivot time", "a pivot left");
    plot_line(feet, "right foot", "a pivot time", "a pivot right");
    int yaw = plot_panel(PLOT_LINEAR, "Heading", "time (s)", "degrees");
    plot_line(yaw, "spins", "spins time", "spins yaw");
    plot_line(yaw, "a pivot", "a pivot time", "a pivot yaw");
    return example_finish("tread-walk",
                          "Tread-Walk is steered by the feet round a corner of 1.2 m");
}
