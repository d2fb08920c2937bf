/* Combined control: an arm that takes torques, on a lagging base that takes velocities.
 *
 * The tool holds its orientation and follows a circle of 1 m radius, which the arm alone cannot
 * reach, while the base steers round an obstacle.
 *
 *     demo [ROBOT.urdf FRAME] */
#include "support/draw_robot.h"
#include "support/mobile_arm.h"
#include "support/targets.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define RADIUS 1.0
#define LAP 20.0
#define PERIOD 0.001
#define GOAL 0.1 /* mm */

enum { TICKS = 21000 }; /* one lap, with the ramp */

/* Sized by the arm, and placed so that a base that only followed the tool would hit it. */
typedef struct {
    double base_radius, x, y, radius;
} obstacle;

typedef struct {
    tally distance, angle;
    double min_clearance, tick_times[TICKS];
} results;

static obstacle place_obstacle(double reach) {
    obstacle post = {.base_radius = 0.4 * reach, .radius = 0.3 * reach};
    double from_center = RADIUS + 0.7 * (post.base_radius + post.radius);
    post.x = -from_center * sqrt(0.5);
    post.y = RADIUS + from_center * sqrt(0.5);
    return post;
}

static loop set_up(const mobile_arm *arm, const obstacle *post) {
    double lags[LOOP_ROOM] = {BASE_LAG, BASE_LAG, BASE_LAG};
    manip_controller_options options;
    CHECK(manip_controller_options_init(&options, sizeof options));
    options.period = PERIOD;
    options.lags = lags;
    options.command_steps = BASE_COMMAND_STEPS;
    loop robot = loop_create(arm->model, &options, arm->q, 1);
    slow_down_base(robot.simulator);
    strengthen_weak_joints(arm, &robot);

    manip_task_options task = frame_task(arm->tool, 63);
    CHECK(manip_controller_add_task(robot.controller, &task, NULL, &example_error));

    manip_shape_options base;
    CHECK(manip_shape_options_init(&base, sizeof base));
    base.frame = arm->base;
    base.radius = post->base_radius;
    base.influence = 2 * post->base_radius;
    base.repulsion = 1.3 * post->base_radius;
    CHECK(manip_controller_add_shape(robot.controller, &base, NULL, &example_error));
    double capsule[] = {post->x, post->y, -1, post->x, post->y, 1, post->radius};
    CHECK(manip_controller_set_obstacles(robot.controller, capsule, NULL, 1));
    return robot;
}

static double microseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return 1e6 * (double)now.tv_sec + 1e-3 * (double)now.tv_nsec;
}

/* All that a real robot's tick would do. Returns the time that it took. */
static double control(loop *robot, manip_state *measured, const double *q, const double *v,
                      const target *desired) {
    double start = microseconds();
    CHECK(manip_state_set(measured, q, v));
    send_target(robot->controller, 0, desired);
    manip_status status = manip_controller_step(robot->controller, measured, robot->command);
    double time = microseconds() - start;
    if (status < 0)
        manip_state_explain(measured, status, &example_error);
    CHECK(status);
    return time;
}

static void record_tick(const mobile_arm *arm, const loop *robot, const double *q) {
    record_position("tool", robot->state, arm->tool);
    record_position("base", robot->state, arm->base);
    for (int32_t i = 0; i < manip_model_nv(arm->model); i++) {
        const char *name = manip_model_coordinate_name(arm->model, i);
        record(text("%s position", name), q[i]);
        record(text("%s command", name), robot->command[i]);
    }
}

static void run(const mobile_arm *arm, manip_state *measured, const obstacle *post, int view,
                results *seen) {
    loop robot = set_up(arm, post);
    target start = target_at(robot.state, arm->tool);
    seen->min_clearance = INFINITY;
    for (int tick = 0; tick < TICKS; tick++) {
        double t = tick * PERIOD, q[LOOP_ROOM], v[LOOP_ROOM];
        target desired = target_on_ellipse(&start, RADIUS, RADIUS, LAP, t);
        CHECK(manip_state_get(robot.state, q, v));
        seen->tick_times[tick] = control(&robot, measured, q, v, &desired);

        double distance = distance_to_target(robot.state, arm->tool, &desired);
        double clearance = hypot(q[0] - post->x, q[1] - post->y) - post->radius - post->base_radius;
        seen->min_clearance = fmin(seen->min_clearance, clearance);
        if (t >= RAMP) {
            tally_add(&seen->distance, distance);
            tally_add(&seen->angle, angle_to_target(robot.state, arm->tool, &desired));
        }
        if (tick % 10 == 0) {
            record("time", t);
            record("error (mm)", distance);
            record("gap to the obstacle (m)", clearance);
            record("unsteered x", desired.pose[3] - start.pose[3]);
            record("unsteered y", desired.pose[7] - start.pose[7]);
            record_tick(arm, &robot, q);
        }
        if (tick % 2500 == 1000) {
            plot_circle(view, "base", q[0], q[1], post->base_radius);
            plot_chain(view, "arm", FROM_ABOVE, arm->model, robot.state, arm->tool);
        }
        CHECK(manip_simulator_step(robot.simulator, robot.state, robot.command));
    }
    loop_free(&robot);
}

static int describe_picture(const mobile_arm *arm, manip_state *state, const obstacle *post) {
    int view = plot_panel(PLOT_TALL | PLOT_EQUAL, "From above, every 2.5 s", "x (m)", "y (m)");
    plot_line(view, "base", "base x", "base y");
    plot_circle(view, "obstacle", post->x, post->y, post->radius);
    plot_line(view, "tool", "tool x", "tool y");
    int side = plot_panel(PLOT_EQUAL | PLOT_NO_LEGEND, "The robot from the side", "x (m)", "z (m)");
    double r = post->base_radius;
    target tool = target_at(state, arm->tool);
    plot_polygon(side, "base", (double[]){-r, 0, r, 0, r, -r / 2, -r, -r / 2}, 4);
    plot_circle(side, "tool", tool.pose[3], tool.pose[11], r / 8);
    plot_chain(side, "arm", FROM_THE_SIDE, arm->model, state, arm->tool);
    int error = plot_panel(PLOT_LOG_Y, "The tool stays on its path", "time (s)", "error (mm)");
    plot_line(error, "tool", "time", "error (mm)");
    plot_level(error, text("goal: %g mm", GOAL), GOAL);
    plot_dashed(view, "base without the obstacle", "unsteered x", "unsteered y");
    return view;
}

static int compare_times(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void report(const manip_model *model, results *seen) {
    figure_at_most("mean error of the tool after the ramp", seen->distance.mean, "mm", GOAL);
    figure("worst error", seen->distance.worst, "mm");
    figure_at_most("worst error of its orientation", seen->angle.worst, "deg", 0.1);
    figure_at_least("least gap between base and obstacle", 1000 * seen->min_clearance, "mm", 10);
    qsort(seen->tick_times, TICKS, sizeof(double), compare_times);
    figure("time per tick, median", seen->tick_times[TICKS / 2], "us");
    printf("%-58s %10s\n", "instruction set", manip_model_isa(model));
}

/* "demo-ur5" for "robots/ur5.urdf". */
static const char *output_name(const char *path) {
    const char *slash = strrchr(path, '/'), *file = slash ? slash + 1 : path;
    size_t length = strcspn(file, ".");
    return text("demo-%.*s", length < 100 ? (int)length : 100, file);
}

int main(int argc, char **argv) {
    if (argc > 3)
        example_fail("usage: demo [ROBOT.urdf FRAME]");
    mobile_arm arm =
        load_mobile_arm(argc > 1 ? argv[1] : ROBOTS "arm7.urdf", argc > 2 ? argv[2] : "tool");
    manip_state *measured = NULL;
    CHECK(manip_state_create(arm.model, NULL, &measured, &example_error));
    CHECK(manip_state_set(measured, arm.q, NULL));
    obstacle post = place_obstacle(fmax(target_at(measured, arm.tool).pose[3], 0.2));

    static results seen;
    run(&arm, measured, &post, describe_picture(&arm, measured, &post), &seen);
    report(arm.model, &seen);
    manip_state_free(measured);
    manip_model_free(arm.model);
    return example_finish(
        argc > 1 ? output_name(argv[1]) : "demo",
        "The tool follows a circle beyond the arm's reach while the base steers round an obstacle");
}
