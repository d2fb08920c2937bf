/* How well combined control follows circles, from slow to violent, on a base that lags by 50 ms
 * and takes commands at 200 Hz; and what compensating that lag gains. */
#include "support/planar_robot.h"

static void follow_circles(int view) {
    static const struct {
        const char *name;
        double radius, period, error; /* m, s, mm */
        bool watch_arm;
    } circles[] = {{"0.15 m in 20 s", 0.15, 20, 0.001, true},
                   {"0.5 m in 50 s", 0.5, 50, 0.001, true},
                   {"0.5 m in 5 s", 0.5, 5, 0.03, true},
                   {"1 m in 1 s", 1, 1, 5, false}};
    int panel = plot_panel(PLOT_LOG_Y, "Four circles", "share of the run (%)", "error (mm)");
    for (int i = 0; i < COUNT(circles); i++) {
        const char *name = circles[i].name;
        planar_result result = planar_follow_circle(name, (planar_settings){0}, circles[i].radius,
                                                    circles[i].period, i == 2 ? view : -1);
        figure_at_most(text("%s: mean error", name), result.error, "mm", circles[i].error);
        if (circles[i].watch_arm)
            figure_at_least("  the arm's smallest singular value", result.singular_value, "m", 0.1);
        plot_line(panel, name, text("%s progress", name), text("%s error", name));
    }
    plot_line(view, circles[2].name, "0.5 m in 5 s x", "0.5 m in 5 s y");
    planar_settings forces = {.drives = ALL_TORQUE};
    figure("  if the base took forces", planar_follow_circle("all torque", forces, 1, 1, -1).error,
           "mm");
}

static double error_believing(int panel, const char *name, double lag) {
    planar_settings settings = {.torque_weight = 1000, .believed_lag = lag};
    plot_line(panel, name, text("%s time", name), text("%s error", name));
    return planar_follow_circle(name, settings, 0.5, 5, -1).error;
}

static void compensate_lag(void) {
    int panel = plot_panel(PLOT_LOG_Y, "Compensating the lag, 0.5 m in 5 s with k = 1000",
                           "time (s)", "error (mm)");
    double plain = error_believing(panel, "not compensated", 0);
    figure("0.5 m in 5 s with k = 1000: mean error", plain, "mm");
    figure_at_least("  better with the lag compensated",
                    plain / error_believing(panel, "lag known", BASE_LAG), "times", 4);
    figure_at_least("  with the lag believed 30 % too long",
                    plain / error_believing(panel, "30 % too long", 1.3 * BASE_LAG), "times", 2);
    figure_at_least("  with the lag believed 30 % too short",
                    plain / error_believing(panel, "30 % too short", 0.7 * BASE_LAG), "times", 2);
}

int main(void) {
    follow_circles(plot_panel(PLOT_TALL | PLOT_EQUAL, "One lap from above", "x (m)", "y (m)"));
    compensate_lag();
    return example_finish("combined-control",
                          "Combined control follows circles on a base that lags");
}
