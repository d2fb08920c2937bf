/* A mobile manipulator plans into a shelf, takes a can, and brings it out. A trolley then rolls
 * into its way. The controller keeps clear of that, and the planner finds another way. */
#include "support/closed_loop.h"
#include "support/draw_robot.h"
#include "support/targets.h"

#include <string.h>

#define PERIOD 0.001
#define CLEARANCE 0.02     /* m, of the controller; the planner leaves it room to brake */
#define OFF_PATH 0.1       /* rad or m, from which the robot plans anew */
#define TROLLEY_SPEED 0.5  /* m/s */
#define TROLLEY_TRAVEL 1.4 /* m */

#define AT(x, y, z) ((const double[16]){1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z, 0, 0, 0, 1})

enum { N = 10, WAYPOINTS = 128, MAX_PLANS = 8 };

/* The centre and the edges of each board. The arm's mount is at z = 0. */
static const double boards[][6] = {{2.25, 0, 0.35, 0.5, 0.8, 0.02},
                                   {2.25, 0, 0.7, 0.5, 0.8, 0.02},
                                   {2.25, 0.4, 0.3, 0.5, 0.02, 1.2},
                                   {2.25, -0.4, 0.3, 0.5, 0.02, 1.2},
                                   {2.5, 0, 0.3, 0.02, 0.8, 1.2}};
static const double cart[3] = {0.6, 0.5, 0.25}, trolley[3] = {0.4, 0.6, 1};
static const double home[N] = {-0.6, 0, 0, 0, -0.3, 0, 2, 0, 1.2, 0};

/* The tool points into the shelf, and touches the can's side. */
static const double grasp[16] = {0, 0, 1, 2.27, 0, 1, 0, 0.12, -1, 0, 0, 0.44, 0, 0, 0, 1};

typedef struct {
    manip_model *model;
    manip_scene *scene;
    manip_planner *planner;
    manip_trajectory *trajectory;
    loop robot;
    int32_t tool, mount, can, trolley;
    int above, side; /* panels */
    long tick;
    double trolley_start, trolley_y;
    double least_distance;
    int plans;
} job;

static void furnish(job *self) {
    manip_scene *scene = self->scene;
    int32_t base = 0, floor = 0;
    for (int i = 0; i < COUNT(boards); i++)
        CHECK(manip_scene_add_box(scene, AT(boards[i][0], boards[i][1], boards[i][2]),
                                  boards[i] + 3, NULL, &example_error));
    CHECK(manip_scene_add_cylinder(scene, AT(2.3, 0.12, 0.43), 0.03, 0.14, &self->can, NULL));
    CHECK(manip_scene_add_cylinder(scene, AT(2.1, -0.1, 0.43), 0.03, 0.14, NULL, NULL));
    CHECK(manip_scene_add_box(scene, AT(0.3, TROLLEY_TRAVEL, 0.2), trolley, &self->trolley, NULL));

    /* The file has no base, so the mount holds one, which may touch the floor. */
    CHECK(manip_scene_add_box(scene, AT(0, 0, -cart[2] / 2), cart, &base, NULL));
    CHECK(manip_scene_attach(scene, base, self->mount, NULL));
    CHECK(manip_scene_add_plane(scene, AT(0, 0, -0.3), &floor, NULL));
    CHECK(manip_scene_allow_obstacle(scene, floor, self->mount, 1));
}

static void create_solvers(job *self) {
    const double lags[N] = {BASE_LAG, BASE_LAG, BASE_LAG};
    const double speeds[N] = {0.3, 0.3, 0.4, 0.6, 0.6, 0.6, 0.6, 0.6, 0.6, 0.6};
    manip_controller_options control;
    CHECK(manip_controller_options_init(&control, sizeof control));
    control.scene = self->scene;
    control.clearance = CLEARANCE;
    control.braking = 2;
    control.lags = lags;
    control.command_steps = BASE_COMMAND_STEPS;
    self->robot = loop_create(self->model, &control, home, 1);
    slow_down_base(self->robot.simulator);
    CHECK(manip_controller_set_base_limits(self->robot.controller, 1, 2, 1, 2));

    manip_task_options task;
    CHECK(manip_task_options_init(&task, sizeof task));
    task.kind = MANIP_TASK_JOINTS;
    task.stiffness[0] = 100; /* as much as the lagging base bears without ringing */
    task.damping[0] = 20;
    task.count = N;
    task.coordinates = (const int32_t[N]){0, 1, 2, 3, 4, 5, 6, 7, 8, 9};
    CHECK(manip_controller_add_task(self->robot.controller, &task, NULL, &example_error));

    manip_planner_options planning;
    CHECK(manip_planner_options_init(&planning, sizeof planning));
    planning.waypoints = WAYPOINTS;
    planning.clearance = CLEARANCE + 0.06;
    planning.self_clearance = control.self_clearance + 0.01;
    CHECK(manip_planner_create(self->scene, &planning, &self->planner, &example_error));

    manip_trajectory_options timing;
    CHECK(manip_trajectory_options_init(&timing, sizeof timing));
    timing.waypoints = 2 * WAYPOINTS;
    timing.velocity_limits = speeds;
    timing.tolerance = 0.05;
    timing.intervals = 2000;
    CHECK(manip_trajectory_create(self->model, &timing, &self->trajectory, &example_error));
}

static void roll_trolley(job *self, double time) {
    const double travel = fmin(TROLLEY_SPEED * fmax(time - self->trolley_start, 0), TROLLEY_TRAVEL);
    const double twist[6] = {0, travel > 0 && travel < TROLLEY_TRAVEL ? -TROLLEY_SPEED : 0};
    self->trolley_y = TROLLEY_TRAVEL - travel;
    CHECK(manip_scene_set_pose(self->scene, self->trolley, AT(0.3, self->trolley_y, 0.2), twist));
}

/* One period. Returns how far the robot is from `q`. */
static double tick(job *self, const double *q, const double *v, const double *a) {
    const double time = PERIOD * (double)self->tick;
    manip_distance_report nearest = {.size = sizeof nearest};
    double actual[N], off = 0;
    roll_trolley(self, time);
    CHECK(manip_scene_distance(self->scene, self->robot.state, &nearest, NULL));
    if (nearest.other_frame == MANIP_WORLD)
        self->least_distance = fmin(self->least_distance, nearest.distance);
    CHECK(manip_state_get(self->robot.state, actual, NULL));
    for (int i = 0; i < N; i++)
        off = fmax(off, fabs(actual[i] - q[i]));
    if (self->tick++ % 10 == 0) {
        record("time", time);
        record("distance", 100 * nearest.distance);
        record("off the plan", 1000 * off);
        record_position("tool", self->robot.state, self->tool);
        record_position("base", self->robot.state, self->mount);
    }
    CHECK(manip_controller_set_joint_target(self->robot.controller, 0, q, v, a));
    loop_tick(&self->robot);
    return off;
}

static void hold(job *self, const double *q, double seconds) {
    for (long i = lround(seconds / PERIOD); i > 0; i--)
        tick(self, q, NULL, NULL);
}

static void draw(const job *self, const char *label) {
    plot_box(self->above, label, FROM_ABOVE, self->robot.state, self->mount, cart[0], cart[1]);
    plot_chain(self->above, label, FROM_ABOVE, self->model, self->robot.state, self->tool);
    plot_chain(self->side, label, FROM_THE_SIDE, self->model, self->robot.state, self->tool);
}

/* False if the controller had to leave the plan. */
static bool follow(job *self) {
    double duration = 0, q[N], v[N], a[N];
    CHECK(manip_trajectory_duration(self->trajectory, &duration));
    for (long i = 0; PERIOD * (double)i < duration + 0.7; i++) {
        CHECK(manip_trajectory_sample(self->trajectory, PERIOD * (double)i, q, v, a));
        if (tick(self, q, v, a) > OFF_PATH)
            return false;
    }
    return true;
}

/* To the tool's `pose`, or without one home. */
static void go(job *self, const double *pose) {
    static double path[WAYPOINTS][N];
    for (;;) {
        double q[N];
        int32_t count = 0;
        if (++self->plans > MAX_PLANS)
            example_fail("error: the robot does not get through");
        CHECK(manip_state_get(self->robot.state, q, NULL));
        CHECK(pose ? manip_planner_solve_pose(self->planner, q, self->tool, pose, MANIP_AXES_ALL,
                                              path[0], &count, &example_error)
                   : manip_planner_solve(self->planner, q, home, path[0], &count, &example_error));
        CHECK(manip_planner_time(self->planner, path[0], count, self->trajectory, self->robot.state,
                                 &example_error));
        if (follow(self))
            return;
        CHECK(manip_state_get(self->robot.state, q, NULL));
        hold(self, q, 1.5);
        draw(self, "held up");
    }
}

/* The can may touch its board, which is obstacle 0, until it has been lifted. */
static void take_can(job *self) {
    double lifted[16];
    memcpy(lifted, grasp, sizeof lifted);
    lifted[11] += 0.08;
    CHECK(manip_scene_attach(self->scene, self->can, self->tool, self->robot.state));
    CHECK(manip_state_set_payload(self->robot.state, self->tool, 0.4, NULL, NULL));
    CHECK(manip_scene_allow_obstacle(self->scene, 0, self->tool, 1));
    go(self, lifted);
    CHECK(manip_scene_allow_obstacle(self->scene, 0, self->tool, 0));
}

static void draw_box(int panel, const char *label, int view, const double *center,
                     const double *size) {
    const double x = center[0], y = center[view], a = size[0] / 2, b = size[view] / 2;
    plot_polygon(panel, label,
                 (const double[]){x - a, y - b, x + a, y - b, x + a, y + b, x - a, y + b}, 4);
}

static void draw_picture(const job *self) {
    for (int i = 0; i < COUNT(boards); i++) {
        if (i >= 2)
            draw_box(self->above, NULL, FROM_ABOVE, boards[i], boards[i] + 3);
        if (i < 2 || i == 4)
            draw_box(self->side, NULL, FROM_THE_SIDE, boards[i], boards[i] + 3);
    }
    for (int end = 0; end < 2; end++)
        draw_box(self->above, "trolley", FROM_ABOVE,
                 (const double[]){0.3, end ? self->trolley_y : TROLLEY_TRAVEL}, trolley);
    plot_circle(self->above, NULL, 2.3, 0.12, 0.03);
    plot_circle(self->above, NULL, 2.1, -0.1, 0.03);
    plot_line(self->above, "tool", "tool x", "tool y");
    plot_dashed(self->above, "base", "base x", "base y");
    plot_line(self->side, "tool", "tool x", "tool z");
    const int distance = plot_panel(PLOT_LINEAR, "The least distance", "time (s)", "cm");
    plot_line(distance, "of any pair", "time", "distance");
    plot_level(distance, NULL, 100 * CLEARANCE);
    const int off = plot_panel(PLOT_LINEAR, "Off the plan", "time (s)", "mm or mrad");
    plot_line(off, "the worst coordinate", "time", "off the plan");
}

int main(void) {
    job self = {.model = load_robot(ROBOTS "arm7.urdf", MANIP_BASE_PLANAR),
                .above = plot_panel(PLOT_EQUAL, "From above", "x (m)", "y (m)"),
                .side = plot_panel(PLOT_EQUAL | PLOT_NO_LEGEND, "From the side", "x (m)", "z (m)"),
                .trolley_start = INFINITY,
                .least_distance = INFINITY};
    self.tool = require_frame(self.model, "tool");
    self.mount = require_frame(self.model, "mount");
    CHECK(manip_scene_create(self.model, NULL, &self.scene, &example_error));
    furnish(&self);
    create_solvers(&self);

    CHECK(manip_scene_allow_obstacle(self.scene, self.can, require_frame(self.model, "link7"), 1));
    go(&self, grasp);
    draw(&self, "at the can");
    target goal = {.twist = {0}};
    memcpy(goal.pose, grasp, sizeof grasp);
    figure_at_most("the tool's error at the can",
                   distance_to_target(self.robot.state, self.tool, &goal), "mm", 1);
    take_can(&self);
    const int plans_before = self.plans;
    self.trolley_start = PERIOD * (double)self.tick;
    go(&self, NULL);
    draw(&self, "home");

    figure_at_least("plans for the way home", self.plans - plans_before, "", 2);
    figure_at_most("off its home at the end", 1000 * tick(&self, home, NULL, NULL), "mrad", 1);
    figure_at_least("least distance to an obstacle", 1000 * self.least_distance, "mm",
                    900 * CLEARANCE);
    figure("time for the job", PERIOD * (double)self.tick, "s");
    draw_picture(&self);
    loop_free(&self.robot);
    manip_trajectory_free(self.trajectory);
    manip_planner_free(self.planner);
    manip_scene_free(self.scene);
    manip_model_free(self.model);
    return example_finish("shelf", "A mobile manipulator takes a can from a shelf");
}
