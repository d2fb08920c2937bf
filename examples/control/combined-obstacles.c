/* Omrčen, Žlajpah and Nemec's large circle among obstacles and along a wall, on the plant of
 * combined-control.c. The base is repelled by a low post that it sees. Nothing sees the board that
 * bumps into the arm, or the wall: the arm just yields. Their places and sizes are ours. */
#include "support/draw_robot.h"
#include "support/planar_robot.h"

#define RADIUS 0.5
#define BASE_RADIUS 0.15
#define POST_RADIUS 0.05
#define BUMP_TIME 0.8 /* s, in which the board advances */
#define BUMP_DEPTH 0.1
#define TOUCH 8.0 /* N: twice what the paper estimates for a bump */

enum { TICKS = 52000, BUMP_TICKS = 13000 };

static const double post[2] = {0.4, 0.25}; /* where the base would go */

typedef struct {
    const char *name;
    bool post, board, wall;
    double printed_error; /* mm */
} scenario;

/* Repulsion alone, as in the paper: no limit keeps the distance. */
static void show_post(manip_controller *controller) {
    manip_shape_options base;
    CHECK(manip_shape_options_init(&base, sizeof base));
    base.frame = 0;
    base.radius = BASE_RADIUS;
    base.clearance = -1;
    base.repulsion = 0.05;
    base.influence = 0.3;
    CHECK(manip_controller_add_shape(controller, &base, NULL, &example_error));
    double capsule[7] = {post[0], post[1], 0, post[0], post[1], 0, POST_RADIUS};
    CHECK(manip_controller_set_obstacles(controller, capsule, NULL, 1));
}

typedef struct {
    double start[2], normal[2];
} board;

/* Now and then a board sets out from the end of link 2, across that link, and withdraws. Returns
 * the force of their contact. */
static double bump(planar_robot *robot, board *self, int tick) {
    int32_t elbow = require_frame(robot->model, "link3");
    target now = target_at(robot->loop.state, elbow);
    CHECK(manip_frame_twist(robot->loop.state, elbow, MANIP_IN_WORLD, now.twist));
    if (tick % BUMP_TICKS == 0) {
        target link = target_at(robot->loop.state, require_frame(robot->model, "link2"));
        *self = (board){{now.pose[3], now.pose[7]}, {link.pose[1], link.pose[5]}};
    }
    double t = tick % BUMP_TICKS * PLANAR_PERIOD, wrench[6] = {0};
    profile out = quintic(t, BUMP_TIME), back = quintic(t - BUMP_TIME, BUMP_TIME);
    double depth = BUMP_DEPTH * (out.value - back.value),
           rate = BUMP_DEPTH * (out.rate - back.rate);
    for (int i = 0; i < 2; i++) {
        depth -= self->normal[i] * (now.pose[4 * i + 3] - self->start[i]);
        rate -= self->normal[i] * now.twist[i];
    }
    bool touches = tick >= BUMP_TICKS && t < 2 * BUMP_TIME && depth > 0;
    double force = touches ? fmax(0, PLANAR_STIFFNESS * depth + 10 * rate) : 0;
    for (int i = 0; i < 2; i++)
        wrench[i] = force * self->normal[i];
    CHECK(manip_simulator_set_wrench(robot->loop.simulator, elbow, MANIP_IN_WORLD, wrench));
    return force;
}

static void run(scenario is, int view, int errors, int forces) {
    planar_robot robot =
        planar_create((planar_settings){.paper_null_space = true, .with_errors = true});
    if (is.post)
        show_post(robot.loop.controller);
    if (is.wall)
        planar_add_wall(&robot, robot.start.pose[3] + RADIUS - 0.05);
    board unseen = {0};
    tally error = {0}, force = {0};
    double gap = INFINITY;
    for (int tick = 0; tick < TICKS; tick++) {
        double t = tick * PLANAR_PERIOD;
        double contact = is.board ? bump(&robot, &unseen, tick) : planar_contact_force(&robot);
        target desired = target_on_ellipse(&robot.start, RADIUS, RADIUS, 50, t);
        double distance = planar_tick(&robot, &desired);
        if (t >= RAMP)
            tally_add(&error, distance);
        tally_add(&force, contact);
        target base = target_at(robot.loop.state, 0);
        gap = fmin(gap, hypot(base.pose[3] - post[0], base.pose[7] - post[1]) - BASE_RADIUS -
                            POST_RADIUS);
        if (tick % 40 == 0) {
            record(text("%s time", is.name), t);
            record(text("%s error", is.name), distance);
            record(text("%s force", is.name), contact);
            record_position(is.name, robot.loop.state, 0);
        }
        if (is.post && is.board && tick % 10000 == 0)
            planar_draw(&robot, view);
    }
    planar_free(&robot);
    plot_line(view, is.name, text("%s x", is.name), text("%s y", is.name));
    plot_line(errors, is.name, text("%s time", is.name), text("%s error", is.name));
    if (is.wall)
        figure("wall 5 cm inside the circle: mean error", error.mean, "mm");
    else
        figure_at_most(text("%s: mean error", is.name), error.mean, "mm", is.printed_error);
    figure("  worst error", error.worst, "mm");
    if (is.post)
        figure_at_least("  the base clears the post by", 1000 * gap, "mm", 20);
    if (is.board || is.wall) {
        plot_line(forces, is.name, text("%s time", is.name), text("%s force", is.name));
        figure_at_most("  highest force", force.worst, "N", TOUCH);
        figure_at_least("  which is a contact", force.worst, "N", 0.1);
    }
}

int main(void) {
    static const scenario scenarios[] = {
        {"board", .board = true, .printed_error = 6.9},
        {"post", .post = true, .printed_error = 8.6},
        {"both", .post = true, .board = true, .printed_error = 8.0},
        {"wall", .wall = true}};
    int view = plot_panel(PLOT_TALL | PLOT_EQUAL, "The base's paths, and the robot with both",
                          "x (m)", "y (m)");
    int errors = plot_panel(PLOT_LINEAR, "Error of the tool", "time (s)", "mm");
    int forces = plot_panel(PLOT_LINEAR, "Force on the board or the wall", "time (s)", "N");
    plot_circle(view, NULL, post[0], post[1], POST_RADIUS);
    for (int i = 0; i < COUNT(scenarios); i++)
        run(scenarios[i], view, errors, forces);
    return example_finish("combined-obstacles",
                          "The base avoids what it sees, and the arm yields to the rest");
}
