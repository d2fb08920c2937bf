/* A laser tracker measures a reflector on an arm whose file is millimetres off. The calibrated
 * model is then compared with the true arm on postures that it has never seen. */
#include "support/example.h"
#include "support/profiles.h"

enum { JOINTS = 7, POSTURES = 100, TRIALS = 300 };
static const double tracker_noise = 5e-5; /* m along each axis */
static uint64_t seed = 1;

static void stray(double *values, int count, double deviation) {
    for (int i = 0; i < count; i++)
        values[i] += deviation * noise(&seed);
}

/* The robot at `base` in the tracker's frame, with its reflector at `tool`. Frees the builder. */
static manip_model *make_cell(manip_builder *robot, const double *base, const double *tool) {
    manip_builder *cell = NULL;
    manip_model *model = NULL;
    CHECK(manip_builder_add_frame(robot, "reflector", "tool", tool, &example_error));
    CHECK(manip_builder_create(&cell, &example_error));
    CHECK(manip_builder_add_link(cell, "tracker", 0, NULL, NULL, &example_error));
    CHECK(manip_builder_attach(cell, robot, NULL, "tracker", base, &example_error));
    CHECK(manip_builder_compile(cell, NULL, &model, &example_error));
    manip_builder_free(cell);
    manip_builder_free(robot);
    return model;
}

/* The file's chain, with each joint off by 0.5 mm and 0.1°, and its zero by 0.3°. */
static manip_model *true_cell(const manip_model *file) {
    manip_builder *robot = NULL;
    manip_state *state = NULL;
    CHECK(manip_state_create(file, NULL, &state, &example_error));
    CHECK(manip_state_set(state, (const double[JOINTS]){0}, NULL));
    CHECK(manip_builder_create(&robot, &example_error));
    CHECK(manip_builder_add_link(robot, "mount", 0, NULL, NULL, &example_error));
    for (int j = 0; j <= JOINTS; j++) {
        int32_t frame = require_frame(file, j < JOINTS ? text("link%d", j + 1) : "tool");
        int32_t parent = manip_model_frame_parent(file, frame);
        manip_joint_options joint;
        CHECK(manip_joint_options_init(&joint, sizeof joint));
        joint.type = j < JOINTS ? MANIP_JOINT_REVOLUTE : MANIP_JOINT_FIXED;
        joint.name = manip_model_frame_joint(file, frame);
        joint.parent = manip_model_frame_name(file, parent);
        joint.child = manip_model_frame_name(file, frame);
        double J[6][JOINTS], twist[6] = {0}, fault[16], zero = 0.3 * PI / 180 * noise(&seed);
        CHECK(manip_frame_jacobian(state, frame, MANIP_IN_FRAME, J[0]));
        for (int i = 0; i < 3 && j < JOINTS; i++) {
            joint.axis[i] = J[3 + i][j];
            twist[3 + i] = zero * joint.axis[i];
        }
        stray(twist, 3, 5e-4);
        stray(twist + 3, 3, 0.1 * PI / 180);
        CHECK(manip_pose_exp(twist, fault));
        CHECK(manip_relative_pose(state, frame, parent, joint.origin));
        CHECK(manip_pose_compose(joint.origin, fault, joint.origin));
        CHECK(manip_builder_add_link(robot, joint.child, 0, NULL, NULL, &example_error));
        CHECK(manip_builder_add_joint(robot, &joint, &example_error));
    }
    manip_state_free(state);
    double base[16], tool[16];
    CHECK(manip_pose_from_rpy((double[]){2.5, -0.8, -0.4}, (double[]){0.02, -0.01, 2.4}, base));
    CHECK(manip_pose_from_rpy((double[]){0.08, 0.03, 0.05}, NULL, tool));
    return make_cell(robot, base, tool);
}

static manip_model *calibrated_cell(const manip_model *file, const manip_calibration *calibration) {
    manip_builder *robot = NULL;
    double base[16], tool[16];
    CHECK(manip_builder_from_model(file, &robot, &example_error));
    CHECK(manip_calibration_apply(calibration, robot, &example_error));
    CHECK(manip_calibration_poses(calibration, base, tool));
    return make_cell(robot, base, tool);
}

static void find_reflector(const manip_model *cell, const double *q, double *position) {
    manip_state *state = NULL;
    double pose[16], rpy[3];
    CHECK(manip_state_create(cell, NULL, &state, &example_error));
    CHECK(manip_state_set(state, q, NULL));
    CHECK(manip_frame_pose(state, require_frame(cell, "reflector"), pose));
    CHECK(manip_pose_to_rpy(pose, position, rpy));
    manip_state_free(state);
}

/* The RMS distance in mm between the two cells' reflectors, on new postures. */
static double true_error(const manip_model *file, const manip_model *cell,
                         const manip_model *truth) {
    double sum = 0;
    for (uint64_t k = 0; k < TRIALS; k++) {
        double q[JOINTS], predicted[3], actual[3];
        CHECK(manip_configuration_random(file, POSTURES + k, q));
        find_reflector(cell, q, predicted);
        find_reflector(truth, q, actual);
        for (int i = 0; i < 3; i++)
            sum += pow(predicted[i] - actual[i], 2) / TRIALS;
    }
    return 1000 * sqrt(sum);
}

static void plot(void) {
    int panel =
        plot_panel(PLOT_LOG_Y, "Error of the reflector's position", "postures measured", "mm RMS");
    plot_line(panel, "nominal", "postures", "nominal");
    plot_line(panel, "left out", "postures", "left out");
    plot_dashed(panel, "true", "postures", "true");
    plot_level(panel, "noise", 1000 * sqrt(3) * tracker_noise);
    panel = plot_panel(PLOT_NO_LEGEND, "Combinations unseen", "postures measured", "count");
    plot_line(panel, NULL, "postures", "unseen");
}

int main(void) {
    manip_model *file = NULL;
    CHECK(manip_model_load(ROBOTS "arm7.urdf", NULL, &file, &example_error));
    manip_model *truth = true_cell(file);
    double q[POSTURES][JOINTS], positions[POSTURES][3], error = NAN;
    for (int k = 0; k < POSTURES; k++) {
        CHECK(manip_configuration_random(file, (uint64_t)k, q[k]));
        find_reflector(truth, q[k], positions[k]);
        stray(positions[k], 3, tracker_noise);
    }

    static const int32_t counts[] = {6, 8, 10, 12, 15, 20, 25, 30, 40, 60, 80, POSTURES};
    manip_calibration_report report = {.size = sizeof report};
    for (int i = 0; i < COUNT(counts); i++) {
        manip_calibration *calibration = NULL;
        CHECK(manip_calibration_create(file, require_frame(file, "tool"), q[0], positions[0], NULL,
                                       counts[i], NULL, &calibration, &example_error));
        CHECK(manip_calibration_describe(calibration, &report));
        manip_model *cell = calibrated_cell(file, calibration);
        error = true_error(file, cell, truth);
        record("postures", counts[i]);
        record("nominal", 1000 * report.nominal_position_error);
        record("left out", 1000 * report.left_out_position_error);
        record("fitted", 1000 * report.position_error);
        record("true", error);
        record("unseen", report.unseen);
        manip_model_free(cell);
        manip_calibration_free(calibration);
    }

    double noise_mm = 1000 * sqrt(3) * tracker_noise;
    figure_at_least("combinations", report.combinations, "", 4 * JOINTS + 3);
    figure_at_most("of those unseen", report.unseen, "", 0);
    figure_at_least("left out, base and tool only", 1000 * report.nominal_position_error, "mm", 1);
    figure_at_most("left out, calibrated", 1000 * report.left_out_position_error, "mm",
                   1.3 * noise_mm);
    figure_at_most("against the true arm", error, "mm", noise_mm / 2);
    plot();
    manip_model_free(truth);
    manip_model_free(file);
    return example_finish("calibration", "A laser tracker corrects an arm's geometry");
}
