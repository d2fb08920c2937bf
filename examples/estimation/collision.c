/* A moving arm notices and measures a push of 10 N on its tool, from noisy joint torques alone. The
 * observer's model is identified from the plant, and so has the errors that a real one would. */
#include "support/excitation.h"

enum { PUSH_START = 2000, PUSH_END = 2600, SETTLING = 50, TICKS = 3200 };
static const double push[6] = {6, -4.8, -6.4, 0, 0, 0}, force = 10, threshold = 3;

static double distance(const double *a, const double *b) {
    return hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
}

static void observe(rig *arm, manip_observer *observer, int32_t tool) {
    const double none[3] = {0};
    tally quiet = {0}, error = {0};
    double noticed = INFINITY;
    for (int tick = 0; tick < TICKS; tick++) {
        bool pushed = tick >= PUSH_START && tick < PUSH_END;
        CHECK(
            manip_simulator_set_wrench(arm->simulator, tool, MANIP_IN_WORLD, pushed ? push : NULL));
        rig_step(arm, sines(5, 0.4, tick * PERIOD));

        double external[JOINTS], wrench[6];
        CHECK(manip_observer_step(observer, arm->measured, arm->tau, external));
        CHECK(manip_observer_wrench(observer, arm->measured, tool, MANIP_IN_WORLD, 7, external,
                                    wrench));

        double size = distance(wrench, none), since = (tick + 1 - PUSH_START) * PERIOD;
        if (tick < PUSH_START || tick >= PUSH_END + SETTLING)
            tally_add(&quiet, size);
        if (pushed && size > threshold)
            noticed = fmin(noticed, since);
        if (pushed && tick >= PUSH_START + SETTLING)
            tally_add(&error, distance(wrench, push));
        record("time", (tick + 1) * PERIOD);
        for (int i = 0; i < 3; i++) {
            record(text("estimated %c", "xyz"[i]), wrench[i]);
            record(text("true %c", "xyz"[i]), pushed ? push[i] : 0);
        }
        if (tick >= PUSH_START - 20 && tick < PUSH_START + 60) {
            record("since the push", 1000 * since);
            record("size", size);
        }
    }
    figure_at_most("largest force seen in free motion", quiet.worst, "N", threshold / 2);
    figure_at_most("push noticed after", 1000 * noticed, "ms", 20);
    figure("mean error of the force from 50 ms on", 100 * error.mean / force, "%");
    figure_at_most("worst error of the force from 50 ms on", 100 * error.worst / force, "%", 5);
}

static void plot(void) {
    int panel = plot_panel(PLOT_LINEAR, "Force on the tool, true dashed", "time (s)", "N");
    for (int i = 0; i < 3; i++) {
        plot_line(panel, text("%c", "xyz"[i]), "time", text("estimated %c", "xyz"[i]));
        plot_dashed(panel, NULL, "time", text("true %c", "xyz"[i]));
    }
    panel = plot_panel(PLOT_LINEAR, "The start of the push", "time since it began (ms)", "N");
    plot_line(panel, "size", "since the push", "size");
    plot_level(panel, "threshold", threshold);
}

int main(void) {
    manip_model *file = NULL, *identified = NULL;
    CHECK(manip_model_load(ROBOTS "arm7.urdf", NULL, &file, &example_error));
    manip_model *plant = true_arm(file);
    manip_fit *fit = identify(plant, file);
    CHECK(manip_fit_make_model(fit, &identified, &example_error));

    manip_observer_options options;
    CHECK(manip_observer_options_init(&options, sizeof options));
    options.friction_smoothing = SMOOTHING;
    manip_observer *observer = NULL;
    CHECK(manip_observer_create(identified, &options, &observer, &example_error));
    rig arm = rig_create(plant, identified, sines(5, 0.4, 0));
    observe(&arm, observer, require_frame(file, "tool"));
    plot();

    rig_free(&arm);
    manip_observer_free(observer);
    manip_fit_free(fit);
    manip_model_free(identified);
    manip_model_free(plant);
    manip_model_free(file);
    return example_finish("collision",
                          "A push of 10 N, found in the joint torques of a moving arm");
}
