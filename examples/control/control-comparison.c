/* Combined control beside all-velocity and all-torque control of the same robot. Stiff velocity
 * servos track as well; what torques on the arm gain is compliance. */
#include "support/draw_robot.h"
#include "support/planar_robot.h"
#include "support/targets.h"

static const planar_settings combined = {.drives = COMBINED};
static const planar_settings all_torque = {.drives = ALL_TORQUE};
static const planar_settings all_velocity = {.drives = ALL_VELOCITY, .bandwidth = 300};

static const char *name_of(planar_settings settings) {
    return (const char *[]){"combined", "all torque", "all velocity"}[settings.drives];
}

/* Records every tenth tick of a run as a line of `panel`. */
static void trace(int panel, const char *run, const char *label, int tick, double value) {
    if (tick % 10 != 0)
        return;
    const char *time = text("%s, %s: time", run, label), *column = text("%s, %s", run, label);
    if (tick == 0)
        plot_line(panel, label, time, column);
    record(time, tick * PLANAR_PERIOD);
    record(column, value);
}

static double contact_force(const planar_robot *robot) {
    double wrench[6];
    CHECK(manip_simulator_contact_wrench(robot->loop.simulator, robot->loop.state, 0,
                                         MANIP_IN_WORLD, wrench));
    return hypot(wrench[0], wrench[1]);
}

static void add_surface(planar_robot *robot, int32_t shape, const double *pose, double radius) {
    manip_surface_options surface;
    CHECK(manip_surface_options_init(&surface, sizeof surface));
    surface.shape = shape;
    surface.pose = pose;
    surface.radius = radius;
    surface.stiffness = 5000;
    surface.damping = 5;
    CHECK(manip_simulator_add_surface(robot->loop.simulator, &surface, &example_error));
}

/* The target moves 7 cm toward a wall that is 2 cm away. Returns the lasting force. */
static double press_on_wall(int panel, planar_settings settings) {
    planar_robot robot = planar_create(settings);
    double wall[16];
    CHECK(manip_pose_from_rpy((double[]){robot.start.pose[3] + 0.02, 0, 0},
                              (double[]){0, -PI / 2, 0}, wall));
    add_surface(&robot, MANIP_SURFACE_PLANE, wall, 0);
    CHECK(manip_simulator_add_point(robot.loop.simulator, robot.tool, NULL, 0, &example_error));
    for (int tick = 0; tick < 4000; tick++) {
        target desired = robot.start;
        target_shift(&desired, 0, 0.07, quintic(tick * PLANAR_PERIOD, 1));
        send_target(robot.loop.controller, 0, &desired);
        trace(panel, "wall force", name_of(settings), tick, contact_force(&robot));
        loop_tick(&robot.loop);
    }
    double force = contact_force(&robot);
    planar_free(&robot);
    return force;
}

/* Pushes sideways with 10 N for 2 s. Returns how far the frame has given way by then, in mm. */
static double push(int panel, planar_settings settings, const char *frame_name) {
    planar_robot robot = planar_create(settings);
    int32_t frame = require_frame(robot.model, frame_name);
    target rest = target_at(robot.loop.state, frame);
    double yield = 0;
    for (int tick = 0; tick < 3500; tick++) {
        double t = tick * PLANAR_PERIOD;
        double force = 10 * (quintic(t, 0.3).value - quintic(t - 2, 0.3).value);
        CHECK(manip_simulator_set_wrench(robot.loop.simulator, frame, MANIP_IN_WORLD,
                                         (double[6]){0, force}));
        double distance = distance_to_target(robot.loop.state, frame, &rest);
        if (tick == 2000)
            yield = distance;
        trace(panel, text("%s yields", frame_name), name_of(settings), tick, distance);
        loop_tick(&robot.loop);
    }
    planar_free(&robot);
    return yield;
}

/* The tool moves on while a post that the controller does not know meets the second link. Returns
 * the highest force; `error` is the tool's. */
static double graze_post(int panel, int view, planar_settings settings, tally *error) {
    const double x = 0.44, y = -0.33, radius = 0.04;
    planar_robot robot = planar_create(settings);
    double post[16];
    CHECK(manip_pose_from_rpy((double[]){x, y, 0}, NULL, post));
    add_surface(&robot, MANIP_SURFACE_CYLINDER, post, radius);
    for (int i = 0; i <= 10; i++)
        CHECK(manip_simulator_add_point(robot.loop.simulator, require_frame(robot.model, "link2"),
                                        (double[]){0.025 * i, 0, 0}, 0.02, &example_error));
    if (view >= 0)
        plot_circle(view, "unseen post", x, y, radius);
    tally force = {0};
    for (int tick = 0; tick <= 4000; tick++) {
        target desired = robot.start;
        target_shift(&desired, 1, -0.1, quintic(tick * PLANAR_PERIOD, 3));
        send_target(robot.loop.controller, 0, &desired);
        tally_add(&force, contact_force(&robot));
        tally_add(error, distance_to_target(robot.loop.state, robot.tool, &desired));
        trace(panel, "post force", name_of(settings), tick, contact_force(&robot));
        if (view >= 0 && tick % 750 == 0)
            plot_chain(view, name_of(settings), FROM_ABOVE, robot.model, robot.loop.state,
                       robot.tool);
        loop_tick(&robot.loop);
    }
    planar_free(&robot);
    return force.worst;
}

/* Under the operational-space law the tool stands still while the base drives an ellipse of 40 by
 * 14 cm. Returns the mean error in mm. */
static double drive_ellipse(int panel, double period) {
    planar_robot robot = planar_create((planar_settings){.law = MANIP_LAW_OPSPACE});
    manip_objective_options objectives;
    CHECK(manip_objective_options_init(&objectives, sizeof objectives));
    objectives.follow_gain = 0;
    CHECK(manip_controller_set_objectives(robot.loop.controller, &objectives));
    double rest[7], q[7];
    CHECK(manip_state_get(robot.loop.state, rest, NULL));
    target origin = target_at(robot.loop.state, 0);
    tally error = {0}, base_error = {0};
    for (int tick = 0; tick * PLANAR_PERIOD < RAMP + period; tick++) {
        target base = target_on_ellipse(&origin, 0.2, 0.07, period, tick * PLANAR_PERIOD);
        rest[0] = base.pose[3];
        rest[1] = base.pose[7];
        CHECK(manip_controller_set_posture(
            robot.loop.controller, rest, (double[7]){base.twist[0], base.twist[1]},
            (double[7]){base.acceleration[0], base.acceleration[1]}));
        double distance = distance_to_target(robot.loop.state, robot.tool, &robot.start);
        if (tick * PLANAR_PERIOD >= RAMP)
            tally_add(&error, distance);
        CHECK(manip_state_get(robot.loop.state, q, NULL));
        tally_add(&base_error, 1000 * hypot(q[0] - rest[0], q[1] - rest[1]));
        trace(panel, "ellipse error", text("lap of %g s", period), tick, distance);
        loop_tick(&robot.loop);
    }
    planar_free(&robot);
    figure_at_most(text("ellipse in %g s: the base's worst error", period), base_error.worst, "mm",
                   20);
    return error.mean;
}

static void compare_compliance(void) {
    int panel = plot_panel(PLOT_LOG_Y, "Target 5 cm inside a wall", "time (s)", "force (N)");
    figure_at_most("force on the wall: combined", press_on_wall(panel, combined), "N", 2);
    figure_at_least("  all velocity", press_on_wall(panel, all_velocity), "N", 200);

    panel = plot_panel(PLOT_LINEAR, "10 N on the end of link 2", "time (s)", "it yields (mm)");
    figure_at_least("link 2 yields to 10 N: combined", push(panel, combined, "link3"), "mm", 100);
    figure_at_most("  all velocity", push(panel, all_velocity, "link3"), "mm", 5);

    panel = plot_panel(PLOT_LINEAR, "10 N on the base", "time (s)", "it yields (mm)");
    figure_at_most("the base yields to 10 N: combined", push(panel, combined, "platform"), "mm",
                   1e-6);
    figure_at_least("  all torque", push(panel, all_torque, "platform"), "mm", 0.5);
}

static void compare_at_post(void) {
    int view = plot_panel(PLOT_EQUAL, "A link yields to an unseen post", "x (m)", "y (m)");
    int panel = plot_panel(PLOT_LOG_Y, "Force on that post", "time (s)", "force (N)");
    tally error = {0}, stiff_error = {0};
    double force = graze_post(panel, view, combined, &error);
    figure_at_most("highest force on an unseen post: combined", force, "N", 10);
    figure_at_most("  the tool's worst error", error.worst, "mm", 10);
    figure_at_least("  all velocity", graze_post(panel, -1, all_velocity, &stiff_error), "N",
                    10 * force);
}

static void compare_tracking(void) {
    planar_settings soft = all_velocity;
    soft.bandwidth = 100;
    figure_at_most("circle of 1 m in 1 s: all velocity, servos of 300 rad/s",
                   planar_follow_circle("fast servos", all_velocity, 1, 1, -1).error, "mm", 5);
    figure("  servos of 100 rad/s", planar_follow_circle("slow servos", soft, 1, 1, -1).error,
           "mm");

    int panel = plot_panel(PLOT_LOG_Y, "Tool still, base on an ellipse", "time (s)", "error (mm)");
    figure_at_most("  the tool's mean error", drive_ellipse(panel, 30), "mm", 0.003);
    figure_at_most("  the tool's mean error", drive_ellipse(panel, 10), "mm", 0.03);
}

int main(void) {
    compare_compliance();
    compare_at_post();
    compare_tracking();
    return example_finish(
        "control-comparison",
        "Torques on the arm make it compliant; velocities on the base keep it firm");
}
