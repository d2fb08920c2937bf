/* The motion in Robotics 2010, chapters 19, 23 and 24: a robot points at cards with its nearer arm,
 * turns its gaze at a limited speed, and gives a thing to a moving hand. The gaze's speed and the
 * rate of the commands are the book's. The robot and all other numbers are ours. */
#include "support/closed_loop.h"
#include "support/draw_robot.h"
#include "support/plant_errors.h"
#include "support/targets.h"

#define PERIOD 0.05
#define DEGREE (PI / 180)
#define GAZE_SPEED 15.0     /* degrees/s */
#define TURN 6.0            /* s, for each card and for the handover */
#define TRACKER_NOISE 0.002 /* m, on each axis of the person's hand */
#define TRACKER_DELAY 0.05  /* s */

enum { N = 10, LEFT = 0, RIGHT = 1 };
enum { GAZE, POINT, GIVE = POINT + 2 }; /* tasks; add the side */

static const char *const sides[2] = {"left_", "right_"};
static const double home[N] = {0, 0.3, 0.1, 0.1, 0, 1.2, 0.1, -0.1, 0, 1.2};
static const double cards[][3] = {{0.7, 0.35, -0.45}, {0.8, -0.3, -0.45}, {0.9, 0.1, -0.45}};

typedef struct {
    manip_model *model;
    loop robot;
    manip_state *measured;
    int32_t eyes, hands[2];
    int view, ticks;
    tally gaze_speed;
} humanoid;

/* With `error` = 1 each shoulder is 2 mm and 0.3 degrees off its drawing. */
static manip_model *assemble(double error) {
    manip_builder *torso = NULL, *arm = NULL;
    manip_model *model = NULL;
    CHECK(manip_builder_load(ROBOTS "torso.urdf", &torso, &example_error));
    CHECK(manip_builder_load(ROBOTS "human-arm.urdf", &arm, &example_error));
    for (int side = LEFT; side <= RIGHT; side++) {
        double shoulder[16];
        CHECK(manip_pose_from_rpy((const double[]){0, side == LEFT ? 0.2 : -0.2, 0.002 * error},
                                  (const double[]){0, 0, 0.3 * DEGREE * error}, shoulder));
        CHECK(manip_builder_attach(torso, arm, sides[side], "chest", shoulder, &example_error));
    }
    CHECK(manip_builder_compile(torso, NULL, &model, &example_error));
    manip_builder_free(arm);
    manip_builder_free(torso);
    return model;
}

static void add_tasks(const humanoid *self) {
    for (int i = GAZE; i <= GIVE + RIGHT; i++) {
        manip_task_options task =
            frame_task(i == GAZE ? self->eyes : self->hands[(i - POINT) % 2], MANIP_AXES_POSITION);
        task.kind = i < GIVE ? MANIP_TASK_POINTING : MANIP_TASK_FRAME;
        task.direction[0] = i == GAZE ? 1 : 0;
        task.direction[2] = i == GAZE ? 0 : -1; /* along the forearm */
        task.max_speed[0] = 0.3;
        task.max_speed[1] = i == GAZE ? GAZE_SPEED * DEGREE : 1;
        for (int axis = 0; axis < 6; axis++)
            task.rate_gain[axis] = 5;
        CHECK(manip_controller_add_task(self->robot.controller, &task, NULL, &example_error));
        CHECK(manip_controller_enable_task(self->robot.controller, i, i == GAZE));
    }
}

/* The servos take positions a period late, and lag by 80 ms where the controller expects 60. */
static humanoid humanoid_create(void) {
    manip_model *drawing = assemble(0);
    humanoid self = {.model = assemble(1)};
    self.eyes = require_frame(self.model, "eyes");
    for (int side = LEFT; side <= RIGHT; side++)
        self.hands[side] = require_frame(self.model, text("%shand", sides[side]));
    int32_t drives[N];
    double lags[N], delays[N];
    for (int i = 0; i < N; i++) {
        drives[i] = MANIP_DRIVE_POSITION;
        lags[i] = 0.06;
        delays[i] = PERIOD;
    }
    manip_controller_options options;
    CHECK(manip_controller_options_init(&options, sizeof options));
    options.period = PERIOD;
    options.law = MANIP_LAW_RATE;
    options.drives = drives;
    options.lags = lags;
    options.delays = delays;
    CHECK(manip_controller_create(drawing, &options, &self.robot.controller, &example_error));
    self.robot.simulator = servo_plant_create(self.robot.controller, self.model, 0.08, PERIOD, 14);
    self.robot.state = state_at(self.model, home);
    self.measured = state_at(drawing, home);
    manip_model_free(drawing);
    add_tasks(&self);
    return self;
}

static target target_from(const double *position) {
    target self = {0};
    CHECK(manip_pose_from_rpy(position, NULL, self.pose));
    return self;
}

/* The angle in degrees by which `sign` times an `axis` of `frame` misses the target. */
static double aim_error(const humanoid *self, int32_t frame, int axis, double sign,
                        const target *at) {
    double seen[16];
    CHECK(manip_pose_invert(target_at(self->robot.state, frame).pose, seen));
    CHECK(manip_pose_compose(seen, at->pose, seen));
    const double p[3] = {seen[3], seen[7], seen[11]};
    return atan2(hypot(p[(axis + 1) % 3], p[(axis + 2) % 3]), sign * p[axis]) / DEGREE;
}

/* One period, in which `task` and the gaze go to the same place. */
static void tick(humanoid *self, int32_t task, const target *desired) {
    loop *robot = &self->robot;
    send_target(robot->controller, task, desired);
    CHECK(manip_controller_set_target(robot->controller, GAZE, desired->pose, NULL, NULL));
    CHECK(manip_simulator_measure(robot->simulator, robot->state, self->measured));
    CHECK(manip_controller_step(robot->controller, self->measured, robot->command));
    CHECK(manip_simulator_step(robot->simulator, robot->state, robot->command));
    double twist[6];
    CHECK(manip_frame_twist(robot->state, self->eyes, MANIP_IN_FRAME, twist));
    const double speed = hypot(twist[4], twist[5]) / DEGREE;
    tally_add(&self->gaze_speed, speed);
    record("time", ++self->ticks * PERIOD);
    record("gaze speed", speed);
    record("gaze error", aim_error(self, self->eyes, 0, 1, desired));
}

static int nearer_side(const humanoid *self, const target *place) {
    return distance_to_target(self->measured, self->hands[LEFT], place) <
                   distance_to_target(self->measured, self->hands[RIGHT], place)
               ? LEFT
               : RIGHT;
}

/* After each card the arm has a second to go back, so the next choice is made from rest. */
static void point_at_cards(humanoid *self) {
    const target rest[2] = {target_at(self->robot.state, self->hands[LEFT]),
                            target_at(self->robot.state, self->hands[RIGHT])};
    tally pointing = {0}, gaze = {0}, idle = {0};
    for (int c = 0; c < COUNT(cards); c++) {
        const target card = target_from(cards[c]);
        const int32_t task = POINT + nearer_side(self, &card);
        CHECK(manip_controller_enable_task(self->robot.controller, task, 1));
        for (long i = lround((TURN - 1) / PERIOD); i > 0; i--)
            tick(self, task, &card);

        const int side = cards[c][1] > 0 ? LEFT : RIGHT, other = 1 - side;
        tally_add(&pointing, aim_error(self, self->hands[side], 2, -1, &card));
        tally_add(&gaze, aim_error(self, self->eyes, 0, 1, &card));
        tally_add(&idle, distance_to_target(self->robot.state, self->hands[other], &rest[other]));
        plot_chain(self->view, "pointing", FROM_ABOVE, self->model, self->robot.state,
                   self->hands[side]);
        plot_circle(self->view, "cards", cards[c][0], cards[c][1], 0.03);

        CHECK(manip_controller_enable_task(self->robot.controller, task, 0));
        for (long i = lround(1 / PERIOD); i > 0; i--)
            tick(self, task, &card);
    }
    figure_at_most("the arm on the card's side misses it by", pointing.worst, "deg", 1);
    figure_at_most("the other hand is off its rest by", idle.worst, "mm", 10);
    figure_at_most("the gaze misses the card by", gaze.worst, "deg", 1);
}

/* It sways at up to 0.13 m/s. */
static target persons_hand(double t) {
    return target_from((const double[]){0.45 + 0.04 * sin(0.9 * t), -0.15 + 0.1 * sin(1.2 * t),
                                        -0.2 + 0.03 * cos(1.1 * t)});
}

/* An alpha-beta filter, with β near α² / (2 − α), gives the hand's velocity, and with it makes up
 * for the tracker's delay. */
static target track(target *estimate, double t, uint64_t *seed) {
    const target seen = persons_hand(t - TRACKER_DELAY);
    target now = *estimate;
    for (int axis = 0; axis < 3; axis++) {
        double *x = &estimate->pose[4 * axis + 3], *v = &estimate->twist[axis];
        *x += *v * PERIOD;
        const double surprise = seen.pose[4 * axis + 3] + TRACKER_NOISE * noise(seed) - *x;
        *x += 0.6 * surprise;
        *v += 0.25 * surprise / PERIOD;
        now.pose[4 * axis + 3] = *x + *v * TRACKER_DELAY;
        now.twist[axis] = *v;
    }
    return now;
}

static void hand_over(humanoid *self) {
    target estimate = persons_hand(-TRACKER_DELAY);
    const int side = nearer_side(self, &estimate);
    uint64_t seed = 1;
    tally gap = {0};
    CHECK(manip_controller_enable_task(self->robot.controller, GIVE + side, 1));
    for (int i = 0; i < lround(TURN / PERIOD); i++) {
        const target desired = track(&estimate, i * PERIOD, &seed);
        tick(self, GIVE + side, &desired);
        const target hand = persons_hand((i + 1) * PERIOD);
        const double distance = distance_to_target(self->robot.state, self->hands[side], &hand);
        if (i >= lround(2 / PERIOD))
            tally_add(&gap, distance);
        record("handover time", self->ticks * PERIOD);
        record("gap", distance);
        record("person x", hand.pose[3]);
        record("person y", hand.pose[7]);
    }
    plot_chain(self->view, "giving", FROM_ABOVE, self->model, self->robot.state, self->hands[side]);
    figure("mean gap to the moving hand, from 2 s on", gap.mean, "mm");
    figure_at_most("worst gap", gap.worst, "mm", 20);
}

int main(void) {
    humanoid self = humanoid_create();
    self.view = plot_panel(PLOT_EQUAL | PLOT_TALL, "From above", "x (m)", "y (m)");
    point_at_cards(&self);
    hand_over(&self);
    figure_at_most("top speed of the gaze", self.gaze_speed.worst, "deg/s", 1.05 * GAZE_SPEED);

    plot_dashed(self.view, "the person's hand", "person x", "person y");
    const int gaze = plot_panel(PLOT_LINEAR, "The gaze", "time (s)", "degrees, or degrees/s");
    plot_line(gaze, "error", "time", "gaze error");
    plot_line(gaze, "speed", "time", "gaze speed");
    plot_level(gaze, NULL, GAZE_SPEED);
    const int gap = plot_panel(PLOT_LOG_Y, "Between the hands", "time (s)", "mm");
    plot_line(gap, "giving", "handover time", "gap");
    plot_level(gap, NULL, 20);
    loop_free(&self.robot);
    manip_state_free(self.measured);
    manip_model_free(self.model);
    return example_finish("gestures", "Pointing, a slow gaze and a handover, at 20 Hz");
}
