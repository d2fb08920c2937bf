/* Combined control: an arm that takes torques, on a lagging base that takes velocities.
 *
 * The tool holds its orientation and follows a circle of 1 m radius, which the arm alone cannot
 * reach, while the base steers round an obstacle. The robot has the faults of a real one, or with
 * --exact is the controller's own model.
 *
 *     demo [--exact] [ROBOT.urdf FRAME] */
#include "support/draw_robot.h"
#include "support/imperfect_plant.h"
#include "support/targets.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define RADIUS 1.0
#define LAP 20.0
#define PERIOD 0.001
#define GOAL(exact) ((exact) ? 0.1 : 0.3) /* mm */
#define ANGLE_GOAL 0.1                    /* degrees */

enum { TICKS = 21000 }; /* one lap, with the ramp */

/* Sized by the arm, and placed so that a base that only followed the tool would hit it. */
typedef struct {
    double base_radius, x, y, radius;
} obstacle;

typedef struct {
    tally distance, angle, torque_rate;
    double min_clearance, tick_times[TICKS];
} results;

static obstacle place_obstacle(double reach) {
    obstacle post = {.base_radius = 0.4 * reach, .radius = 0.3 * reach};
    double from_center = RADIUS + 0.7 * (post.base_radius + post.radius);
    post.x = -from_center * sqrt(0.5);
    post.y = RADIUS + from_center * sqrt(0.5);
    return post;
}

static loop exact_loop_create(const mobile_arm *arm) {
    double lags[LOOP_ROOM] = {BASE_LAG, BASE_LAG, BASE_LAG};
    manip_controller_options options;
    CHECK(manip_controller_options_init(&options, sizeof options));
    options.period = PERIOD;
    options.lags = lags;
    options.command_steps = BASE_COMMAND_STEPS;
    loop robot = loop_create(arm->model, &options, arm->q, 1);
    slow_down_base(robot.simulator);
    strengthen_weak_joints(arm, &robot);
    CHECK(manip_gravity_forces(robot.state, robot.command)); /* it starts out holding itself up */
    return robot;
}

static void avoid(manip_controller *controller, const mobile_arm *arm, const obstacle *post) {
    manip_shape_options base;
    CHECK(manip_shape_options_init(&base, sizeof base));
    base.frame = arm->base;
    base.radius = post->base_radius;
    base.influence = 2 * post->base_radius;
    base.repulsion = 1.3 * post->base_radius;
    CHECK(manip_controller_add_shape(controller, &base, NULL, &example_error));
    double capsule[] = {post->x, post->y, -1, post->x, post->y, 1, post->radius};
    CHECK(manip_controller_set_obstacles(controller, capsule, NULL, 1));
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

static void run(const mobile_arm *arm, loop *robot, manip_state *measured, const obstacle *post,
                int view, results *seen) {
    target start = target_at(robot->state, arm->tool);
    seen->min_clearance = INFINITY;
    for (int tick = 0; tick < TICKS; tick++) {
        double t = tick * PERIOD, q[LOOP_ROOM], v[LOOP_ROOM], last[LOOP_ROOM];
        target desired = target_on_ellipse(&start, RADIUS, RADIUS, LAP, t);
        memcpy(last, robot->command, sizeof last);
        CHECK(manip_simulator_measure(robot->simulator, robot->state, measured));
        CHECK(manip_state_get(measured, q, v));
        seen->tick_times[tick] = control(robot, measured, q, v, &desired);
        for (int32_t i = BASE_COORDINATES; i < manip_model_nv(arm->model); i++)
            tally_add(&seen->torque_rate, (robot->command[i] - last[i]) / PERIOD);

        /* The figures are of where the robot truly is. */
        CHECK(manip_state_get(robot->state, q, NULL));
        double distance = distance_to_target(robot->state, arm->tool, &desired);
        double clearance = hypot(q[0] - post->x, q[1] - post->y) - post->radius - post->base_radius;
        seen->min_clearance = fmin(seen->min_clearance, clearance);
        if (t >= RAMP) {
            tally_add(&seen->distance, distance);
            tally_add(&seen->angle, angle_to_target(robot->state, arm->tool, &desired));
        }
        if (tick % 10 == 0) {
            record("time", t);
            record("error (mm)", distance);
            record("gap to the obstacle (m)", clearance);
            record("unsteered x", desired.pose[3] - start.pose[3]);
            record("unsteered y", desired.pose[7] - start.pose[7]);
            record_tick(arm, robot, q);
        }
        if (tick % 2500 == 1000) {
            plot_circle(view, "base", q[0], q[1], post->base_radius);
            plot_chain(view, "arm", FROM_ABOVE, arm->model, robot->state, arm->tool);
        }
        CHECK(manip_simulator_step(robot->simulator, robot->state, robot->command));
    }
}

static int describe_picture(const mobile_arm *arm, manip_state *state, const obstacle *post,
                            double goal) {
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
    plot_level(error, text("goal for the mean: %g mm", goal), goal);
    plot_dashed(view, "base without the obstacle", "unsteered x", "unsteered y");
    return view;
}

static int compare_times(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void report_commands(const loop *robot, bool exact, double torque_rate) {
    if (exact) { /* that plant takes any command */
        figure("worst torque rate", torque_rate, "N m/s");
        return;
    }
    double limit = 0;
    CHECK(manip_controller_get_limit(robot->controller, MANIP_LIMIT_EFFORT_RATE, BASE_COORDINATES,
                                     &limit));
    figure_at_most("worst torque rate", torque_rate, "N m/s", limit);
    manip_simulator_report checks = {.size = sizeof checks};
    CHECK(manip_simulator_describe(robot->simulator, &checks));
    figure_at_most("commands that passed a limit", checks.breaches, "", 0);
}

static void report(const manip_model *model, const loop *robot, bool exact, results *seen) {
    figure_at_most("mean error of the tool after the ramp", seen->distance.mean, "mm", GOAL(exact));
    figure("worst error", seen->distance.worst, "mm");
    /* Dry friction jerks the wrist at each reversal, before an observer can know of it. */
    if (exact) {
        figure_at_most("worst error of its orientation", seen->angle.worst, "deg", ANGLE_GOAL);
    } else {
        figure("worst error of its orientation", seen->angle.worst, "deg");
        figure_at_most("mean error of its orientation", seen->angle.mean, "deg", ANGLE_GOAL);
    }
    figure_at_least("least gap between base and obstacle", 1000 * seen->min_clearance, "mm", 10);
    report_commands(robot, exact, seen->torque_rate.worst);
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

/* Takes `flag` out of the arguments, wherever it stands. */
static bool take_flag(const char *flag, int *argc, char **argv) {
    int given = *argc;
    *argc = 1;
    for (int i = 1; i < given; i++)
        if (strcmp(argv[i], flag) != 0)
            argv[(*argc)++] = argv[i];
    return *argc < given;
}

int main(int argc, char **argv) {
    bool exact = take_flag("--exact", &argc, argv);
    if (argc > 3 || (argc > 1 && strncmp(argv[1], "--", 2) == 0))
        example_fail("usage: demo [--exact] [ROBOT.urdf FRAME]");
    const char *tool = argc > 2 ? argv[2] : "tool";
    mobile_arm arm = load_mobile_arm(argc > 1 ? argv[1] : ROBOTS "arm7.urdf", tool);
    manip_model *data_sheet = NULL;
    loop robot = exact ? exact_loop_create(&arm) : imperfect_loop_create(&arm, PERIOD, &data_sheet);
    manip_state *measured = state_at(exact ? arm.model : data_sheet, arm.q);
    obstacle post = place_obstacle(fmax(target_at(measured, arm.tool).pose[3], 0.2));
    CHECK(manip_controller_add_frame_task(robot.controller, tool, MANIP_AXES_ALL, NULL,
                                          &example_error));
    avoid(robot.controller, &arm, &post);

    static results seen;
    run(&arm, &robot, measured, &post, describe_picture(&arm, measured, &post, GOAL(exact)), &seen);
    report(arm.model, &robot, exact, &seen);
    loop_free(&robot);
    manip_state_free(measured);
    manip_model_free(data_sheet);
    manip_model_free(arm.model);
    return example_finish(
        argc > 1 ? output_name(argv[1]) : "demo",
        "The tool follows a circle beyond the arm's reach while the base steers round an obstacle");
}
