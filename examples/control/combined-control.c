/* The free motions of Omrčen, Žlajpah and Nemec's hardware, with their gains and their null space,
 * on a plant with errors: two circles, on a fixed and on a mobile base. Their weight's factor k
 * decides whether the base helps before the arm has stretched.
 *
 * The paper gives the base's mass and the range of the links'. The lengths, the start, the base's
 * lag and the plant's errors are ours. */
#include "support/planar_robot.h"

static const planar_settings paper = {.paper_null_space = true, .with_errors = true};

static void plot_column(int panel, const char *run, const char *column) {
    plot_line(panel, run, text("%s time", run), text("%s %s", run, column));
}

/* A plant that is much better than the paper's would make its figure too easy. */
static void compare_with_paper(const char *run, double error, double printed) {
    figure_at_most(text("%s: mean error", run), error, "mm", printed);
    figure_at_least("  as a fraction of the paper's", error / printed, "", 0.5);
}

static void follow_small_circle(int panel) {
    planar_settings fixed = paper;
    fixed.drives = FIXED_BASE;
    figure("0.15 m in 20 s, fixed base: mean error, fitted to 7.5",
           planar_follow_circle("fixed base", fixed, 0.15, 20, -1).error, "mm");
    compare_with_paper("0.15 m in 20 s, mobile base",
                       planar_follow_circle("mobile base", paper, 0.15, 20, -1).error, 8.5);
    plot_column(panel, "fixed base", "error");
    plot_column(panel, "mobile base", "error");
}

static void follow_large_circle(int view, int errors, int reach) {
    planar_settings fixed = paper, plain = paper, library = {.with_errors = true};
    fixed.drives = FIXED_BASE;
    plain.torque_weight = 1;
    figure_at_least("0.5 m in 50 s, fixed base, out of reach: mean error",
                    planar_follow_circle("no base", fixed, 0.5, 50, -1).error, "mm", 10 * 7.5);

    planar_result result = planar_follow_circle("k = 10", paper, 0.5, 50, view);
    compare_with_paper("0.5 m in 50 s, mobile base, k = 10", result.error, 7.5);
    figure_at_least("  the arm's smallest singular value", result.singular_value, "m", 0.1);

    /* The arm's friction helps to pull the base along. Without it, k = 10 is too little. */
    planar_settings exact = {.paper_null_space = true};
    figure("  and on the exact plant",
           planar_follow_circle("exact", exact, 0.5, 50, -1).singular_value, "m");

    result = planar_follow_circle("k = 1", plain, 0.5, 50, -1);
    figure("the same with k = 1: mean error", result.error, "mm");
    figure_at_most("  the arm's smallest singular value", result.singular_value, "m", 0.1);

    /* Here the base carries an arm that hardly moves, so its friction and k hardly matter. */
    result = planar_follow_circle("library", library, 0.5, 50, -1);
    figure("the same in the library's null space: mean error", result.error, "mm");
    figure_at_least("  the arm's smallest singular value", result.singular_value, "m", 0.1);

    plot_line(view, "k = 10", "k = 10 x", "k = 10 y");
    const char *runs[] = {"k = 10", "k = 1", "library", "no base"};
    for (int i = 0; i < COUNT(runs); i++) {
        plot_column(errors, runs[i], "error");
        plot_column(reach, runs[i], "singular value");
    }
}

int main(void) {
    int view = plot_panel(PLOT_EQUAL, "The large circle from above", "x (m)", "y (m)");
    follow_small_circle(plot_panel(PLOT_LINEAR, "0.15 m in 20 s", "time (s)", "error (mm)"));
    int errors = plot_panel(PLOT_LOG_Y | PLOT_NO_LEGEND, "0.5 m in 50 s", "time (s)", "error (mm)");
    int reach = plot_panel(PLOT_LINEAR, "The arm's smallest singular value", "time (s)", "m");
    follow_large_circle(view, errors, reach);
    return example_finish("combined-control", "Combined control on the paper's circles");
}
