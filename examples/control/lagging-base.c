/* What a base that lags by 50 ms, and takes commands at 200 Hz, costs combined control, and what
 * compensating the lag gains. The robot is that of combined-control.c, under the library's own null
 * space: the base follows the target, and the arm only makes up for what the base misses. */
#include "support/planar_robot.h"

static double error_of(int panel, const char *name, planar_settings settings, double believed_lag) {
    settings.believed_lag = believed_lag;
    plot_line(panel, name, text("%s time", name), text("%s error", name));
    return planar_follow_circle(name, settings, 0.5, 5, -1).error;
}

static void compensate_on_exact_plant(void) {
    const planar_settings exact = {0};
    int panel = plot_panel(PLOT_LOG_Y, "0.5 m in 5 s, exact plant", "time (s)", "error (mm)");
    double plain = error_of(panel, "not compensated", exact, 0);
    figure_at_most("0.5 m in 5 s, exact plant: mean error", plain, "mm", 0.03);
    figure_at_least("  better with the lag compensated",
                    plain / error_of(panel, "lag known", exact, BASE_LAG), "times", 4);
    figure_at_least("  with the lag believed 30 % too long",
                    plain / error_of(panel, "30 % too long", exact, 1.3 * BASE_LAG), "times", 2);
    figure_at_least("  with the lag believed 30 % too short",
                    plain / error_of(panel, "30 % too short", exact, 0.7 * BASE_LAG), "times", 2);
    figure_at_most("1 m in 1 s, exact plant, not compensated: mean error",
                   planar_follow_circle("fast", exact, 1, 1, -1).error, "mm", 5);
}

/* Compensating moves the arm more, and its friction then costs more than the lag did. */
static void compensate_with_errors(void) {
    planar_settings settings = {.with_errors = true};
    int panel = plot_panel(PLOT_LOG_Y, "The same, plant with errors", "time (s)", "error (mm)");
    figure("0.5 m in 5 s, plant with errors: mean error",
           error_of(panel, "lag unknown", settings, 0), "mm");
    figure("  with the lag compensated", error_of(panel, "compensated", settings, BASE_LAG), "mm");
    settings.observer_bandwidth = 100;
    figure_at_most("  and the observer", error_of(panel, "and observed", settings, BASE_LAG), "mm",
                   1);
}

/* Under the operational-space law the tool stands still while the base drives an ellipse of 40 by
 * 14 cm. Returns the mean error in mm. */
static double drive_ellipse(int panel, const char *name, double period) {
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
        if (tick % 20 == 0) {
            record(text("%s time", name), tick * PLANAR_PERIOD);
            record(text("%s error", name), distance);
        }
        loop_tick(&robot.loop);
    }
    planar_free(&robot);
    plot_line(panel, name, text("%s time", name), text("%s error", name));
    figure_at_most(text("ellipse in %g s: the base's worst error", period), base_error.worst, "mm",
                   20);
    return error.mean;
}

int main(void) {
    compensate_on_exact_plant();
    compensate_with_errors();
    int panel = plot_panel(PLOT_LOG_Y, "Tool still, base on an ellipse", "time (s)", "error (mm)");
    figure_at_most("  the tool's mean error", drive_ellipse(panel, "lap of 30 s", 30), "mm", 0.003);
    figure_at_most("  the tool's mean error", drive_ellipse(panel, "lap of 10 s", 10), "mm", 0.03);
    return example_finish("lagging-base", "The arm makes up for a base that lags");
}
