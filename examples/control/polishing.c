/* The three experiments of Oetomo, Ang, Jamisola and Khatib, under the operational-space law: a
 * PUMA 560 on a moving or a standing base holds its tool still, presses on a table, and polishes a
 * canopy whose shape it does not know.
 *
 * The pad touches at four points on its rim. The controller knows nothing of the canopy, and turns
 * the tool by holding two moments at zero.
 *
 * The plant's masses and friction are 10 % above the controller's, its dry friction sets in more
 * sharply than the controller believes, and all sensors are noisy. It has no backlash, flexible
 * joints or delay, so its errors of position are far below the paper's 10 to 70 mm and predict no
 * real PUMA's. Their bound is the job's instead. The canopy, the pad and the force gains are ours;
 * those gains are well above the defaults, and the paper's bounds on the force need a soft pad. */
#include "support/closed_loop.h"
#include "support/draw_robot.h"
#include "support/puma560.h"
#include "support/targets.h"

#define PERIOD 0.001
#define PAD_RADIUS 0.06
#define CANOPY_RADIUS 0.6
#define SOFT_PAD 6000.0 /* N/m */
#define HARD_PAD 60000.0
#define ON_PATH 3.0 /* mm: a twentieth of the pad's radius, by which strokes may overlap */

enum { BASE = 3, NV = 9 };
enum { X = 1, Y = 2, Z = 4, ABOUT_X = 8, ABOUT_Y = 16, ABOUT_Z = 32 };

static const double start_posture[NV] = {0, 0, 0, 0, PI / 4, PI, 0, -PI / 4, 0};

typedef struct {
    manip_model *model, *true_model;
    loop loop; /* its state is the plant */
    manip_state *measured;
    int32_t tool;
    target start, base_start;
    double wrench[6], sensed[6]; /* on the tool, along its axes */
    uint64_t seed;
} puma;

static manip_controller *make_controller(const puma *self, uint32_t force_axes) {
    manip_controller_options options;
    CHECK(manip_controller_options_init(&options, sizeof options));
    options.law = MANIP_LAW_OPSPACE;
    options.period = PERIOD;
    options.friction_compensation = 1;
    options.friction_smoothing = 0.015;
    manip_controller *controller = NULL;
    CHECK(manip_controller_create(self->model, &options, &controller, &example_error));
    manip_task_options task = frame_task(self->tool, 63);
    task.in = MANIP_IN_FRAME;
    task.force_axes = force_axes;
    for (int i = 0; i < 6; i++) {
        /* A tilting pad has little moment to offer, so its rows get more gain and less damping. */
        bool tilts = i >= 3 && force_axes >> i & 1;
        task.stiffness[i] = 2025;
        task.damping[i] = tilts ? 20 : 72;
        task.force_gain[i] = tilts ? 10 : 4;
        task.force_integral_gain[i] = tilts ? 50 : 40;
    }
    CHECK(manip_controller_add_task(controller, &task, NULL, &example_error));
    return controller;
}

static manip_simulator *make_simulator(const puma *self) {
    manip_simulator_options options;
    CHECK(manip_simulator_options_init(&options, sizeof options));
    options.period = PERIOD;
    options.friction = 1;
    options.friction_smoothing = 0.01;
    manip_simulator *simulator = NULL;
    CHECK(manip_simulator_create(self->true_model, &options, &simulator, &example_error));
    slow_down_base(simulator);
    for (int i = 0; i < 4; i++) {
        double point[] = {PAD_RADIUS * cos(i * PI / 2), PAD_RADIUS * sin(i * PI / 2), 0};
        CHECK(manip_simulator_add_point(simulator, self->tool, point, 0, &example_error));
    }
    return simulator;
}

static void stop_base(const puma *self) {
    manip_task_options task = frame_task(-1, MANIP_AXES_ALL);
    task.kind = MANIP_TASK_JOINTS;
    task.count = BASE;
    task.coordinates = (const int32_t[]){0, 1, 2};
    CHECK(manip_controller_add_task(self->loop.controller, &task, NULL, &example_error));
}

static puma puma_create(uint32_t force_axes) {
    puma self = {.model = build_puma(1), .true_model = build_puma(1.1), .seed = 1};
    self.tool = require_frame(self.model, "tool");
    CHECK(manip_state_create(self.model, NULL, &self.measured, &example_error));
    CHECK(manip_state_create(self.true_model, NULL, &self.loop.state, &example_error));
    CHECK(manip_state_set(self.loop.state, start_posture, NULL));
    self.loop.controller = make_controller(&self, force_axes);
    self.loop.simulator = make_simulator(&self);
    self.start = target_at(self.loop.state, self.tool);
    self.base_start = target_at(self.loop.state, 0);
    return self;
}

static void puma_free(puma *self) {
    loop_free(&self->loop);
    manip_state_free(self->measured);
    manip_model_free(self->model);
    manip_model_free(self->true_model);
}

/* A surface whose highest point lies 3 mm below the pad. */
static void add_workpiece(puma *self, int32_t shape, double radius, double stiffness,
                          double *pose) {
    const double *tool = self->start.pose;
    CHECK(manip_pose_from_rpy((double[]){tool[3], tool[7], tool[11] - 0.003 - radius}, NULL, pose));
    manip_surface_options surface;
    CHECK(manip_surface_options_init(&surface, sizeof surface));
    surface.shape = shape;
    surface.pose = pose;
    surface.radius = radius;
    surface.stiffness = stiffness / 4;
    surface.damping = 5;
    surface.friction = 0.3;
    CHECK(manip_simulator_add_surface(self->loop.simulator, &surface, &example_error));
}

/* Noisy encoders, and a noisy wrist sensor behind a filter of 2 ms. */
static void sense(puma *self) {
    double q[NV], v[NV];
    CHECK(manip_state_get(self->loop.state, q, v));
    for (int i = 0; i < NV; i++) {
        q[i] += 1e-5 * noise(&self->seed);
        v[i] += 2e-4 * noise(&self->seed);
    }
    CHECK(manip_state_set(self->measured, q, v));
    CHECK(manip_simulator_contact_wrench(self->loop.simulator, self->loop.state, self->tool,
                                         MANIP_IN_FRAME, self->wrench));
    for (int i = 0; i < 6; i++) {
        double reading = self->wrench[i] + (i < 3 ? 0.2 : 0.005) * noise(&self->seed);
        self->sensed[i] += -expm1(-PERIOD / 0.002) * (reading - self->sensed[i]);
    }
}

/* Asks for `force` against the pad, and no moment. */
static void tick(puma *self, double force) {
    loop *closed = &self->loop;
    sense(self);
    CHECK(manip_controller_set_wrench(closed->controller, 0, (double[6]){0, 0, -force},
                                      self->sensed));
    CHECK(manip_controller_step(closed->controller, self->measured, closed->command));
    CHECK(manip_simulator_step(closed->simulator, closed->state, closed->command));
}

/* Moves the base on an ellipse of 40 by 14 cm, in the null space of the tool's task. */
static void lead_base(puma *self, double period, double t) {
    manip_objective_options objectives;
    CHECK(manip_objective_options_init(&objectives, sizeof objectives));
    objectives.follow_gain = 0;
    CHECK(manip_controller_set_objectives(self->loop.controller, &objectives));
    target base = target_on_ellipse(&self->base_start, 0.2, 0.07, period, t);
    double rest[NV] = {base.pose[3], base.pose[7]};
    for (int i = BASE; i < NV; i++)
        rest[i] = start_posture[i];
    CHECK(manip_controller_set_posture(self->loop.controller, rest,
                                       (double[NV]){base.twist[0], base.twist[1]},
                                       (double[NV]){base.acceleration[0], base.acceleration[1]}));
}

static void hold_still(int panel, const char *name, double period) {
    puma robot = puma_create(0);
    send_target(robot.loop.controller, 0, &robot.start);
    tally error = {0}, travel = {0};
    for (int k = 0; k * PERIOD < period + RAMP / 2; k++) {
        lead_base(&robot, period, k * PERIOD);
        tick(&robot, 0);
        double distance = distance_to_target(robot.loop.state, robot.tool, &robot.start);
        tally_add(&error, distance);
        tally_add(&travel, target_at(robot.loop.state, 0).pose[3]);
        if (k % 20 == 0) {
            record(text("%s: time", name), k * PERIOD);
            record(text("%s: error", name), distance);
        }
    }
    puma_free(&robot);
    plot_line(panel, name, text("%s: time", name), text("%s: error", name));
    figure_at_most(text("tool still, %s: worst error", name), error.worst, "mm", ON_PATH);
    figure_at_least("  the base swings out by", 1000 * travel.worst, "mm", 180);
}

/* The first 2 s make contact. A step of 5 N is given 0.1 s to come inside the band. Returns the
 * worst error. */
static double press_in_steps(const char *name, bool stands, double pad) {
    puma robot = puma_create(Z);
    if (stands)
        stop_base(&robot);
    double table[16];
    add_workpiece(&robot, MANIP_SURFACE_PLANE, 0, pad, table);
    tally error = {0};
    for (int k = 0; k < 14000; k++) {
        double t = k * PERIOD, desired = (k / 2000 % 2 ? 15 : 20) * quintic(t, 1).value;
        if (!stands)
            lead_base(&robot, 10, t - 2);
        tick(&robot, desired);
        if (k >= 2000 && k % 2000 >= 100)
            tally_add(&error, -robot.wrench[2] - desired);
        if (k % 5 == 0) {
            record(text("steps, %s: time", name), t);
            record(text("steps, %s: force", name), -robot.wrench[2]);
        }
    }
    puma_free(&robot);
    return error.worst;
}

/* Strokes to either side along x that creep along y. Height and tilt are left to the force rows. */
static target stroke(puma *self, double length, double t) {
    target desired = target_on_ellipse(&self->start, length, 0, 10, t);
    target_shift(&desired, 1, 0.008, quintic_ramp(t, RAMP));
    double twist[6];
    CHECK(manip_frame_twist(self->measured, self->tool, MANIP_IN_WORLD, twist));
    desired.pose[11] = target_at(self->measured, self->tool).pose[11];
    desired.twist[2] = twist[2];
    return desired;
}

/* The angle in degrees between the pad's axis and the way to the canopy's centre. */
static double angle_off_normal(const double *pad, const double *canopy) {
    double along = 0, square = 0;
    for (int row = 0; row < 12; row += 4) {
        double way = canopy[row + 3] - pad[row + 3];
        along += way * pad[row + 2];
        square += way * way;
    }
    return 180 / PI * acos(fmin(1, along / sqrt(square)));
}

static void draw_canopy(int view, const double *center) {
    double arc[2 * 31];
    for (int i = 0; i < 31; i++) {
        arc[2 * i] = center[3] + CANOPY_RADIUS * sin(0.05 * (i - 15));
        arc[2 * i + 1] = center[11] + CANOPY_RADIUS * cos(0.05 * (i - 15));
    }
    plot_polygon(view, "canopy", arc, 31);
}

/* Draws into `view` unless that is negative. Returns the force's worst error. */
static double polish(const char *name, bool stands, double stiffness, int view) {
    puma robot = puma_create(Z | ABOUT_X | ABOUT_Y);
    if (stands)
        stop_base(&robot);
    double canopy[16], length = stands ? 0.15 : 0.25; /* the arm alone does not reach further */
    add_workpiece(&robot, MANIP_SURFACE_SPHERE, CANOPY_RADIUS, stiffness, canopy);
    if (view >= 0)
        draw_canopy(view, canopy);
    sense(&robot);
    tally error = {0}, off_normal = {0}, tilt = {0}, path = {0}, travel = {0};
    for (int k = 0; k < 23000; k++) {
        double t = k * PERIOD;
        target desired = stroke(&robot, length, t - 2),
               pad = target_at(robot.loop.state, robot.tool);
        send_target(robot.loop.controller, 0, &desired);
        tick(&robot, 10 * quintic(t, 1).value);
        double angle = angle_off_normal(pad.pose, canopy),
               lean = 180 / PI * acos(fmin(1, -pad.pose[10]));
        if (t >= 2) {
            tally_add(&error, -robot.wrench[2] - 10);
            tally_add(&off_normal, angle);
            tally_add(&tilt, lean);
            tally_add(&path, distance_to_target(robot.loop.state, robot.tool, &desired));
        }
        tally_add(&travel, distance_to_target(robot.loop.state, 0, &robot.base_start));
        if (k % 10 == 0) {
            record(text("canopy, %s: time", name), t);
            record(text("canopy, %s: force", name), -robot.wrench[2]);
        }
        if (view >= 0 && (k == 5500 || k == 8000 || k == 10500))
            plot_chain(view, "arm", FROM_THE_SIDE, robot.true_model, robot.loop.state, robot.tool);
    }
    puma_free(&robot);
    if (stiffness == HARD_PAD)
        return error.worst;
    figure_at_most(text("canopy, %s: worst error of the path", name), path.worst, "mm", ON_PATH);
    figure("  the base moves by", travel.worst, "mm");
    figure_at_least("  the tool tilts by up to", tilt.worst, "deg",
                    180 / PI * asin(length / CANOPY_RADIUS));
    figure_at_most("  and is off the normal by at most", off_normal.worst, "deg", 2);
    return error.worst;
}

static void plot_forces(const char *run, const char *title) {
    const char *names[] = {"moving base", "standing base"};
    int panel = plot_panel(PLOT_LINEAR, title, "time (s)", "N");
    for (int i = 0; i < COUNT(names); i++)
        plot_line(panel, names[i], text("%s, %s: time", run, names[i]),
                  text("%s, %s: force", run, names[i]));
}

int main(void) {
    int view = plot_panel(PLOT_EQUAL | PLOT_NO_LEGEND, "The tool finds the canopy's normal",
                          "x (m)", "z (m)");
    int panel = plot_panel(PLOT_LINEAR, "Tool still, base on an ellipse", "time (s)", "error (mm)");
    hold_still(panel, "lap of 30 s", 30);
    hold_still(panel, "lap of 10 s", 10);
    figure_at_most("force steps, moving base: worst error",
                   press_in_steps("moving base", false, SOFT_PAD), "N", 2.5);
    figure_at_most("  standing base", press_in_steps("standing base", true, SOFT_PAD), "N", 2.5);
    figure("  moving base, a pad ten times as stiff", press_in_steps("hard pad", false, HARD_PAD),
           "N");
    const char *force = "  worst error of the force of 10 N";
    figure_at_most(force, polish("moving base", false, SOFT_PAD, view), "N", 2);
    figure_at_most(force, polish("standing base", true, SOFT_PAD, -1), "N", 2);
    figure("canopy, moving base, a pad ten times as stiff", polish("hard pad", false, HARD_PAD, -1),
           "N");
    plot_forces("steps", "Steps between 20 and 15 N");
    plot_forces("canopy", "Polishing at 10 N");
    return example_finish("polishing", "A PUMA 560 on a moving base polishes an unknown canopy");
}
