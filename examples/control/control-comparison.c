/* Omrčen, Žlajpah and Nemec's comparison of combined, all-torque and all-velocity control, in their
 * null space and on a plant with errors: at a wall, and under 10 N on a link and on the base. What
 * torques on the arm gain is compliance. The servos' gains are ours. */
#include "support/planar_robot.h"

/* N along y: away from the line from shoulder to tool, and across it. The paper gives no direction.
 */
#define OUTWARD (-10.0)
#define INWARD 10.0
#define HOLDS 50.0 /* mm: a tool that stays this near has not diverged */

enum { CONTROLS = 3 };
static const char *const names[CONTROLS] = {"combined", "all torque", "all velocity"};

/* The weight is M itself here, and all-velocity control takes the rate law. */
static planar_settings settings_of(planar_drives drives) {
    return (planar_settings){.drives = drives,
                             .law =
                                 drives == ALL_VELOCITY ? MANIP_LAW_RATE : MANIP_LAW_ACCELERATION,
                             .bandwidth = 1000,
                             .torque_weight = 1,
                             .paper_null_space = true,
                             .with_errors = true};
}

/* Records every tenth tick of a run as a line of `panel`. */
static void trace(int panel, const char *label, int tick, double value) {
    if (tick % 10 != 0)
        return;
    const char *time = text("%d, %s: time", panel, label), *column = text("%d, %s", panel, label);
    if (tick == 0)
        plot_line(panel, label, time, column);
    record(time, tick * PLANAR_PERIOD);
    record(column, value);
}

/* The target moves 7 cm toward a wall that is 2 cm away. Returns the mean force of the last second.
 */
static double press_on_wall(int panel, planar_drives drives) {
    planar_robot robot = planar_create(settings_of(drives));
    planar_add_wall(&robot, robot.start.pose[3] + 0.02);
    tally force = {0};
    for (int tick = 0; tick < 4000; tick++) {
        target desired = robot.start;
        target_shift(&desired, 0, 0.07, quintic(tick * PLANAR_PERIOD, 1));
        planar_tick(&robot, &desired);
        if (tick >= 3000)
            tally_add(&force, planar_contact_force(&robot));
        trace(panel, names[drives], tick, planar_contact_force(&robot));
    }
    planar_free(&robot);
    return force.mean;
}

/* In mm, and NaN if the run is lost. */
typedef struct {
    double yield, worst_error, last_error;
} response;

/* Pushes a frame with `force` along y. The panels take its yielding and the tool's error, and
 * `view` the robot; each may be negative. */
static response push(planar_settings settings, const char *frame_name, double force, int ticks,
                     int yields, int errors, int view) {
    planar_robot robot = planar_create(settings);
    int32_t frame = require_frame(robot.model, frame_name);
    target rest = target_at(robot.loop.state, frame);
    response seen = {0};
    for (int tick = 0; tick <= ticks; tick++) {
        double share = quintic(tick * PLANAR_PERIOD, 0.3).value;
        CHECK(manip_simulator_set_wrench(robot.loop.simulator, frame, MANIP_IN_WORLD,
                                         (double[6]){0, share * force}));
        if (view >= 0 && (tick == 0 || tick == 2000 || tick == ticks))
            planar_draw(&robot, view);
        seen.last_error = planar_tick(&robot, &robot.start);
        seen.worst_error = fmax(seen.worst_error, seen.last_error);
        seen.yield = distance_to_target(robot.loop.state, frame, &rest);
        if (planar_is_lost(&robot, seen.last_error)) {
            seen = (response){NAN, NAN, NAN};
            break;
        }
        if (yields >= 0)
            trace(yields, names[settings.drives], tick, seen.yield);
        if (errors >= 0)
            trace(errors, names[settings.drives], tick, seen.last_error);
    }
    planar_free(&robot);
    return seen;
}

/* Each bound parts what yields from what does not: 2 N is a touch, and 200 N a wall pressed in. */
static void compare_at_wall(void) {
    int panel = plot_panel(PLOT_LOG_Y, "Target 5 cm inside a wall", "time (s)", "force (N)");
    figure_at_most("force on the wall: combined", press_on_wall(panel, COMBINED), "N", 2);
    figure_at_most("  all torque", press_on_wall(panel, ALL_TORQUE), "N", 2);
    figure_at_least("  all velocity", press_on_wall(panel, ALL_VELOCITY), "N", 200);
}

static void compare_pushes(const char *what, const char *frame, bool combined_yields) {
    int yields = plot_panel(PLOT_LINEAR, text("10 N on %s", what), "time (s)", "it yields (mm)");
    int errors = plot_panel(PLOT_LINEAR, "The tool meanwhile", "time (s)", "error (mm)");
    for (int i = 0; i < CONTROLS; i++) {
        response seen =
            push(settings_of((planar_drives)i), frame, OUTWARD, 2000, yields, errors, -1);
        const char *line = text("10 N for 2 s on %s, %s: it yields", what, names[i]);
        if (i == ALL_TORQUE || (i == COMBINED && combined_yields))
            figure_at_least(line, seen.yield, "mm", 10);
        else
            figure_at_most(line, seen.yield, "mm", 1);
        figure("  the tool's worst error", seen.worst_error, "mm");
    }
}

static void push_for_long(void) {
    int view = plot_panel(PLOT_EQUAL, "Combined, after 0, 2 and 100 s", "x (m)", "y (m)");
    planar_settings settings = settings_of(COMBINED);
    response seen = push(settings, "link3", OUTWARD, 100000, -1, -1, view);
    figure_at_most("10 N for 100 s on link 2, combined: the tool's worst error", seen.worst_error,
                   "mm", HOLDS);
    figure("  and its last", seen.last_error, "mm");

    /* Pushed the other way the elbow swings through, and with Kn = 1 the arm flails. That motion is
     * chaotic, so it is printed and not checked. */
    figure("  inward: its worst error",
           push(settings, "link3", INWARD, 100000, -1, -1, -1).worst_error, "mm");
    settings.with_errors = false;
    figure("    on the exact plant",
           push(settings, "link3", INWARD, 100000, -1, -1, -1).worst_error, "mm");
    seen = push((planar_settings){.with_errors = true}, "link3", INWARD, 20000, -1, -1, -1);
    figure_at_most("    in the library's null space, for 20 s", seen.worst_error, "mm", HOLDS);
}

int main(void) {
    compare_at_wall();
    compare_pushes("link 2", "link3", true);
    push_for_long();
    compare_pushes("the base", "platform", false);
    return example_finish(
        "control-comparison",
        "Torques on the arm make it compliant; velocities on the base keep it firm");
}
