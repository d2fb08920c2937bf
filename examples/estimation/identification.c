/* Identifies an arm whose file is 20 % off, checks the new model on another motion, and then finds
 * the mass of a load that the arm picks up. */
#include "support/excitation.h"

static void report_fit(const manip_fit *fit, const manip_model *plant) {
    manip_fit_report report = {.size = sizeof report};
    CHECK(manip_fit_describe(fit, &report));
    figure("parameters", report.parameters, "");
    figure("combinations seen", report.combinations - report.unseen, "");
    figure("condition number", report.condition_number, "");
    double truth[14 * JOINTS], weights[14 * JOINTS];
    manip_regressor *regressor = NULL;
    CHECK(manip_regressor_create(plant, &regressor, &example_error));
    CHECK(manip_regressor_parameters(regressor, truth));
    manip_regressor_free(regressor);
    tally scores = {0};
    for (int32_t j = 0; j < report.combinations; j++) {
        manip_parameter_report combination = {.size = sizeof combination};
        CHECK(manip_fit_describe_combination(fit, j, &combination, weights));
        double error = combination.value;
        for (int i = 0; i < COUNT(truth); i++)
            error -= weights[i] * truth[i];
        tally_add(&scores, error / combination.standard_error);
    }
    figure_at_most("worst error of a combination", scores.worst, "standard errors", 5);
}

/* Each model's torques against the plant's, along a motion that the fit has not seen. */
static void validate(const manip_model *const *models) {
    static const char *const names[3] = {"true", "file", "identified"};
    manip_state *states[3] = {NULL};
    double squares[3] = {0};
    enum { SAMPLES = 1000 };
    for (int m = 0; m < 3; m++)
        CHECK(manip_state_create(models[m], NULL, &states[m], &example_error));
    for (int k = 0; k < SAMPLES; k++) {
        motion other = sines(3, 1, 0.01 * k);
        double tau[3][JOINTS];
        record("time", 0.01 * k);
        for (int m = 0; m < 3; m++) {
            CHECK(manip_state_set(states[m], other.q, other.v));
            needed_torques(states[m], other.a, tau[m]);
            double square = 0;
            for (int i = 0; i < JOINTS; i++)
                square += pow(tau[m][i] - tau[0][i], 2) / JOINTS;
            squares[m] += square / SAMPLES;
            record(text("%s shoulder torque", names[m]), tau[m][1]);
            if (m > 0)
                record(text("%s error", names[m]), sqrt(square));
        }
    }
    for (int m = 0; m < 3; m++)
        manip_state_free(states[m]);
    figure("RMS torque error of the file", sqrt(squares[1]), "N m");
    figure("RMS torque error, identified", sqrt(squares[2]), "N m");
    figure_at_least("the error falls", sqrt(squares[1] / squares[2]), "times", 10);
}

/* The load arrives unannounced at 1 s, and each estimate goes straight back to the controller. */
static void pick_up(const manip_model *plant, const manip_model *identified) {
    const double mass = 2, center[3] = {0.02, -0.01, 0.06};
    const double inertia[9] = {0.004, 0, 0, 0, 0.004, 0, 0, 0, 0.003};
    int32_t tool = require_frame(plant, "tool");
    manip_payload_estimator_options options;
    CHECK(manip_payload_estimator_options_init(&options, sizeof options));
    options.friction_smoothing = SMOOTHING;
    manip_payload_estimator *estimator = NULL;
    CHECK(manip_payload_estimator_create(identified, tool, &options, &estimator, &example_error));
    rig arm = rig_create(plant, identified, sines(5, 0.4, 0));
    manip_payload_report load = {.size = sizeof load};
    double last_off = 0;
    for (int tick = 0; tick < 5000; tick++) {
        if (tick == 1000)
            CHECK(manip_state_set_payload(arm.plant, tool, mass, center, inertia));
        rig_step(&arm, sines(5, 0.4, tick * PERIOD));
        if (CHECK(manip_payload_estimator_step(estimator, arm.measured, arm.tau, &load)) ==
            MANIP_OK)
            CHECK(manip_state_set_payload(arm.measured, tool, load.mass, load.center, NULL));
        if (fabs(load.mass - mass) > 0.02 * mass)
            last_off = (tick + 1 - 1000) * PERIOD;
        if (tick == 2999)
            figure_at_most("error of the mass after 2 s", 100 * fabs(load.mass / mass - 1), "%", 2);
        if (tick % 5 == 0) {
            record("load time", tick * PERIOD);
            record("true mass", tick < 1000 ? 0 : mass);
            record("estimated mass", load.mass);
        }
    }
    figure_at_most("mass within 2 % for good after", last_off, "s", 2);
    double off = hypot(load.center[0] - center[0], load.center[1] - center[1]);
    figure("error of its centre after 4 s", 1000 * hypot(off, load.center[2] - center[2]), "mm");
    manip_payload_estimator_free(estimator);
    rig_free(&arm);
}

static void plot(void) {
    int panel = plot_panel(PLOT_LINEAR, "Shoulder torque on another motion", "time (s)", "N m");
    plot_line(panel, "file", "time", "file shoulder torque");
    plot_line(panel, "identified", "time", "identified shoulder torque");
    plot_dashed(panel, "true", "time", "true shoulder torque");
    panel = plot_panel(PLOT_LOG_Y, "Torque error, RMS over the joints", "time (s)", "N m");
    plot_line(panel, "file", "time", "file error");
    plot_line(panel, "identified", "time", "identified error");
    panel = plot_panel(PLOT_LINEAR, "Picking up a load", "time (s)", "kg");
    plot_line(panel, "identified", "load time", "estimated mass");
    plot_dashed(panel, "true", "load time", "true mass");
}

int main(void) {
    manip_model *file = NULL, *identified = NULL;
    CHECK(manip_model_load(ROBOTS "arm7.urdf", NULL, &file, &example_error));
    manip_model *plant = true_arm(file);
    manip_fit *fit = identify(plant, file);
    CHECK(manip_fit_make_model(fit, &identified, &example_error));
    report_fit(fit, plant);
    validate((const manip_model *[]){plant, file, identified});
    pick_up(plant, identified);
    plot();
    manip_fit_free(fit);
    manip_model_free(identified);
    manip_model_free(plant);
    manip_model_free(file);
    return example_finish("identification",
                          "Twenty seconds of motion correct a file that is 20 % off");
}
