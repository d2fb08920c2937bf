/* Resolved-rate control of a planar two-link arm, v = J#(ẋd + K e), after Cieślak's lecture: four
 * inverses on targets in and out of reach, then a moving target with and without feedforward,
 * last on a plant with errors. */
#include "support/draw_robot.h"
#include "support/plant_errors.h"
#include "support/targets.h"

#define UPPER_ARM 0.75
#define FOREARM 0.5
#define PERIOD 0.001

enum { TOOL = 2 }; /* the frame link2 */

static const double start_q[] = {-0.6, 1.5};

static const struct {
    const char *name;
    int32_t resolve;
} inverses[] = {{"inverse", MANIP_RESOLVE_EXACT},
                {"pseudo-inverse", MANIP_RESOLVE_PSEUDO},
                {"transpose", MANIP_RESOLVE_TRANSPOSE},
                {"damped", MANIP_RESOLVE_DAMPED}};

static manip_model *build_arm(double excess) {
    manip_builder *builder = NULL;
    manip_model *model = NULL;
    const double table[] = {UPPER_ARM + excess, 0, 0, 0, FOREARM + excess, 0, 0, 0};
    CHECK(manip_builder_from_dh(MANIP_DH_STANDARD, table, NULL, 2, &builder, &example_error));
    CHECK(manip_builder_compile(builder, NULL, &model, &example_error));
    manip_builder_free(builder);
    return model;
}

static loop set_up(const manip_model *model, int32_t resolve, double gain) {
    manip_controller_options options;
    CHECK(manip_controller_options_init(&options, sizeof options));
    options.law = MANIP_LAW_RATE;
    options.period = PERIOD;
    options.weight = MANIP_WEIGHT_IDENTITY;
    options.resolve = resolve;
    loop arm = loop_create(model, &options, start_q, 1);
    manip_task_options task = frame_task(TOOL, 3);
    task.rate_gain[0] = task.rate_gain[1] = gain;
    CHECK(manip_controller_add_task(arm.controller, &task, NULL, &example_error));
    return arm;
}

typedef struct {
    double first_error, last_error; /* mm */
    double top_speed;               /* rad/s */
} outcome;

/* Heads for (x, y) with K = 1 for 8 s, or until the plain inverse gives up. */
static outcome reach(const manip_model *model, int inverse, const char *run, double x, double y,
                     int view) {
    loop arm = set_up(model, inverses[inverse].resolve, 1);
    const char *label = inverses[inverse].name;
    target desired = target_at(arm.state, TOOL);
    desired.pose[3] = x;
    desired.pose[7] = y;
    send_target(arm.controller, 0, &desired);
    outcome result = {.first_error = distance_to_target(arm.state, TOOL, &desired)};
    for (int tick = 0; tick <= 8000; tick++) {
        result.last_error = distance_to_target(arm.state, TOOL, &desired);
        manip_status status = manip_controller_step(arm.controller, arm.state, arm.command);
        if (status == MANIP_ERROR_SINGULAR)
            break;
        CHECK(status);
        double speed = hypot(arm.command[0], arm.command[1]);
        result.top_speed = fmax(result.top_speed, speed);
        if (tick % 10 == 0) {
            record(text("%s, %s: time", run, label), tick * PERIOD);
            record(text("%s, %s: error", run, label), result.last_error);
            record(text("%s, %s: speed", run, label), speed);
            record_position(text("%s, %s:", run, label), arm.state, TOOL);
        }
        if (inverses[inverse].resolve == MANIP_RESOLVE_DAMPED && tick % 8000 == 0)
            plot_chain(view, NULL, FROM_ABOVE, model, arm.state, TOOL);
        CHECK(manip_simulator_step(arm.simulator, arm.state, arm.command));
    }
    loop_free(&arm);
    return result;
}

/* The three true inverses coincide here, so every other line is dashed. */
static void plot_run(int panel, int inverse, const char *run, const char *x, const char *y) {
    const char *label = inverses[inverse].name;
    (inverse % 2 ? plot_dashed : plot_line)(panel, label, text("%s, %s: %s", run, label, x),
                                            text("%s, %s: %s", run, label, y));
}

static int add_view(const char *title, double x, double y) {
    int view = plot_panel(PLOT_EQUAL, title, "x (m)", "y (m)");
    plot_circle(view, NULL, x, y, 0.04);
    return view;
}

static void reach_inside(const manip_model *model) {
    int view = add_view("A target within reach", 0.1, 0.9);
    int panel = plot_panel(PLOT_LOG_Y, "Its error falls as exp(−K t)", "time (s)", "error (mm)");
    for (int i = 0; i < COUNT(inverses); i++) {
        outcome result = reach(model, i, "in reach", 0.1, 0.9, view);
        if (inverses[i].resolve == MANIP_RESOLVE_TRANSPOSE)
            figure_at_most("in reach, transpose: share of the error left after 8 s",
                           100 * result.last_error / result.first_error, "%", 20);
        else
            figure_at_most(text("in reach, %s: rate of decay off K by", inverses[i].name),
                           100 * fabs(log(result.first_error / result.last_error) / 8 - 1), "%", 1);
        plot_run(view, i, "in reach", "x", "y");
        plot_run(panel, i, "in reach", "time", "error");
    }
}

static void reach_outside(const manip_model *model) {
    const double x = 1.2, y = 0.9, shortfall = 1000 * (hypot(x, y) - UPPER_ARM - FOREARM);
    int view = add_view("A target out of reach", x, y);
    int panel = plot_panel(PLOT_LOG_Y, "Undamped inverses thrash", "time (s)", "speed (rad/s)");
    for (int i = 0; i < COUNT(inverses); i++) {
        outcome result = reach(model, i, "out of reach", x, y, view);
        const char *what = text("out of reach, %s: top speed", inverses[i].name);
        plot_run(panel, i, "out of reach", "time", "speed");
        if (inverses[i].resolve == MANIP_RESOLVE_EXACT ||
            inverses[i].resolve == MANIP_RESOLVE_PSEUDO) {
            figure_at_least(what, result.top_speed, "rad/s", 100);
            continue;
        }
        figure_at_most(what, result.top_speed, "rad/s", 20);
        const char *left = "  distance from the nearest point after 8 s";
        if (inverses[i].resolve == MANIP_RESOLVE_DAMPED)
            figure_at_most(left, result.last_error - shortfall, "mm", 1);
        else
            figure(left, result.last_error - shortfall, "mm");
        plot_run(view, i, "out of reach", "x", "y");
    }
}

/* Each link is 1 mm longer, and the servos take commands 4 ms late and lag by 30 ms. */
static void replace_plant(loop *arm) {
    manip_model *plant = build_arm(0.001);
    manip_simulator_free(arm->simulator);
    arm->simulator = servo_plant_create(arm->controller, plant, 0.03, 0.004, 20);
    manip_state_free(arm->state);
    arm->state = state_at(plant, start_q);
    manip_model_free(plant);
}

/* Without feedforward, a target that circles at w with speed s is missed by s / √(K² + w²). */
static void track(const manip_model *model, const char *label, double gain, bool feedforward,
                  bool with_errors, int view, int panel) {
    const double radius = 0.25, period = 4, w = 2 * PI / period;
    loop arm = set_up(model, MANIP_RESOLVE_DAMPED, gain);
    if (with_errors)
        replace_plant(&arm);
    manip_state *measured = state_at(model, start_q);
    target start = target_at(arm.state, TOOL);
    tally last_lap = {0};
    for (int tick = 0; tick <= 12000; tick++) {
        target desired = target_on_ellipse(&start, -radius, radius, period, tick * PERIOD);
        CHECK(manip_controller_set_target(arm.controller, 0, desired.pose,
                                          feedforward ? desired.twist : NULL, NULL));
        double error = distance_to_target(arm.state, TOOL, &desired);
        if (tick * PERIOD > 2 * period)
            tally_add(&last_lap, error);
        if (tick % 20 == 0) {
            record(text("%s: time", label), tick * PERIOD);
            record(text("%s: error", label), error);
            record_position(text("%s:", label), arm.state, TOOL);
        }
        loop_tick_measured(&arm, measured);
    }
    manip_state_free(measured);
    loop_free(&arm);
    plot_line(view, label, text("%s: x", label), text("%s: y", label));
    plot_line(panel, label, text("%s: time", label), text("%s: error", label));
    double lag = 1000 * radius * w / hypot(gain, w);
    if (feedforward) {
        figure_at_most(text("circling, %s: mean error", label), last_lap.mean, "mm",
                       lag / (with_errors ? 5 : 100));
    } else {
        figure(text("circling, %s: mean error", label), last_lap.mean, "mm");
        figure_at_most("  off the closed form by", 100 * fabs(last_lap.mean / lag - 1), "%", 1);
    }
}

int main(void) {
    manip_model *model = build_arm(0);
    reach_inside(model);
    reach_outside(model);
    int view = plot_panel(PLOT_EQUAL | PLOT_NO_LEGEND, "A target on a circle", "x (m)", "y (m)");
    int panel = plot_panel(PLOT_LOG_Y, "Feedforward beats gain", "time (s)", "error (mm)");
    track(model, "K = 1", 1, false, false, view, panel);
    track(model, "K = 10", 10, false, false, view, panel);
    track(model, "K = 1, feedforward", 1, true, false, view, panel);
    track(model, "K = 10, feedforward", 10, true, false, view, panel);
    track(model, "the same with errors", 10, true, true, view, panel);
    manip_model_free(model);
    return example_finish("resolved-rate", "Resolved-rate control of a two-link arm");
}
