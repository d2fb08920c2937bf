/* Omrčen, Žlajpah and Nemec's case for better tracking: on a circle of 1 m radius in 1 s combined,
 * all-torque and all-velocity control do alike, and in 0.1 s all-velocity control falls far behind.
 *
 * That lap takes 400 g. The claim holds only with an exact model, a base that is all but perfect,
 * a loop of 10 kHz and the library's null space. The paper prints no gains for it: these are ours.
 * An error of infinity stands for a run that diverged. */
#include "support/planar_robot.h"

#include <stdio.h>

static const char *const names[] = {"combined", "all torque", "all velocity"};

static planar_settings stiff_servos(planar_drives drives, double lap) {
    return (planar_settings){.drives = drives,
                             .law =
                                 drives == ALL_VELOCITY ? MANIP_LAW_RATE : MANIP_LAW_ACCELERATION,
                             .bandwidth = 1000,
                             .base_bandwidth = 3000,
                             .period = lap / 1000};
}

static void compare(double lap, bool with_errors, double *errors) {
    const char *plant = with_errors ? "plant with errors" : "exact plant";
    int panel =
        plot_panel(PLOT_LOG_Y, text("A lap in %g s, %s", lap, plant), "time (s)", "error (mm)");
    for (int i = 0; i < COUNT(names); i++) {
        planar_settings settings = stiff_servos((planar_drives)i, lap);
        settings.with_errors = with_errors;
        char run[64];
        snprintf(run, sizeof run, "%g s, %s, %s", lap, plant, names[i]);
        errors[i] = planar_follow_circle(run, settings, 1, lap, -1).error;
        figure(text("%s: mean error", run), errors[i], "mm");
        plot_line(panel, names[i], text("%s time", run), text("%s error", run));
    }
}

static void take_conditions_away(void) {
    planar_settings lagging = stiff_servos(COMBINED, 0.1), paper = lagging;
    lagging.base_bandwidth = 0;
    figure("0.1 s, exact, combined, on the base that lags",
           planar_follow_circle("lagging", lagging, 1, 0.1, -1).error, "mm");
    paper.paper_null_space = true;
    paper.resolve = MANIP_RESOLVE_PSEUDO;
    figure("  in the paper's null space", planar_follow_circle("paper", paper, 1, 0.1, -1).error,
           "mm");
}

int main(void) {
    double e[3];
    compare(1, false, e);
    compare(1, true, e);
    figure_at_most("  the worst over the best",
                   fmax(fmax(e[0], e[1]), e[2]) / fmin(fmin(e[0], e[1]), e[2]), "", 3);
    compare(0.1, false, e);
    figure_at_most("  combined over all torque", e[COMBINED] / e[ALL_TORQUE], "", 3);
    figure_at_least("  all velocity over combined", e[ALL_VELOCITY] / e[COMBINED], "", 10);
    compare(0.1, true, e);
    take_conditions_away();
    return example_finish("fast-circles", "Torques track better only where the model is exact");
}
