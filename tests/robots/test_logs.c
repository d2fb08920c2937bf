/* Identification and calibration on measurements of real robots, from figaroh-examples (CNRS and
 * Toward SAS). */
#include "identification/fixtures.h"
#include "robots/robots.h"

#include <stdio.h>

static const double pi = 3.14159265358979323846;

/* Reads `rows` x `columns` numbers below a header. */
static double *read_table(const char *path, ptrdiff_t rows, ptrdiff_t columns) {
    FILE *file = path ? fopen(path, "r") : NULL;
    double *table = calloc((size_t)(rows * columns), sizeof *table);
    char line[1024];
    if (!file || !table || !fgets(line, sizeof line, file))
        ck_abort_msg("a log is missing from the outside data");
    for (ptrdiff_t k = 0; k < rows; k++) {
        char *at = fgets(line, sizeof line, file), *end = NULL;
        for (ptrdiff_t i = 0; i < columns; i++, at = end + 1) {
            table[k * columns + i] = at ? strtod(at, &end) : 0;
            if (!at || end == at)
                ck_abort_msg("row %td of %s is short", k, path);
        }
    }
    ck_assert_int_eq(fclose(file), 0);
    return table;
}

static manip_model *compile(manip_builder *builder) {
    manip_model *model = NULL;
    assert_ok(manip_builder_compile(builder, NULL, &model, NULL));
    manip_builder_free(builder);
    return model;
}

/* The sixth motor turns with both wrist joints, and has friction of its own. */
static manip_model *load_tx40(void) {
    manip_builder *builder = NULL;
    manip_joint_options motor;
    assert_ok(manip_builder_load(OUTSIDE_LOG("tx40/tx40_mdh_modified.urdf"), &builder, NULL));
    assert_ok(manip_joint_options_init(&motor, sizeof motor));
    motor.name = "motor_6";
    motor.parent = "link_4";
    assert_ok(manip_builder_add_joint(builder, &motor, NULL));
    assert_ok(manip_builder_couple(builder, "motor_6", (const char *[]){"joint_5", "joint_6"},
                                   (double[]){1, 1}, 2, 0, NULL));
    return compile(builder);
}

/* In place. The motors' angles are G (q − q₀), and the joints' torques Gᵀ times the motors'. */
static void to_joints(double *q, double *tau) {
    static const double gears[6] = {32, 32, 45, -48, 45, 32};
    for (int i = 0; i < 6; i++) {
        q[i] /= gears[i];
        tau[i] *= gears[i];
    }
    q[1] -= pi / 2;
    q[2] += pi / 2;
    q[5] -= q[4];
    tau[4] += tau[5];
}

/* In place, so that the test stays quick: the mean of each `block` of rows. */
static void average(double *table, ptrdiff_t rows, int block) {
    for (ptrdiff_t at = 0; at < 6 * (rows / block); at++) {
        double sum = 0;
        for (ptrdiff_t k = 0; k < block; k++)
            sum += table[6 * (at / 6 * block + k) + at % 6];
        table[at] = sum / block;
    }
}

static double fitted(const manip_fit *fit, const char *joint, const char *kind) {
    char name[64];
    snprintf(name, sizeof name, "%s.%s", joint, kind);
    manip_parameter_report found = {.size = sizeof found};
    int32_t index = 0;
    do
        assert_ok(manip_fit_describe_parameter(fit, index++, &found));
    while (strcmp(found.name, name) != 0);
    return found.value;
}

/* The publishers' viscous friction is a matrix, with the sixth motor's off its diagonal. Their
 * entries for the joints 5 and 6 are on the diagonal, and so include the motor's. */
START_TEST(the_tx40_has_its_published_friction) {
    enum { ROWS = 45000, BLOCK = 5, SAMPLES = ROWS / BLOCK };
    static const struct {
        const char *joint;
        double viscous, coulomb, tolerance;
    } published[] = {{"joint_1", 8.05, 7.14, 0.05}, {"joint_2", 5.53, 8.26, 0.05},
                     {"joint_3", 1.97, 6.34, 0.05}, {"joint_4", 1.11, 2.48, 0.05},
                     {"joint_5", 1.86, 3.03, 0.15}, {"joint_6", 0.65, 0.282, 0.15},
                     {"motor_6", 0.616, 1.95, 0.15}};
    double *q = read_table(OUTSIDE_LOG("tx40/pos_read_data.csv"), ROWS, 6);
    double *tau = read_table(OUTSIDE_LOG("tx40/curr_data.csv"), ROWS, 6);
    average(q, ROWS, BLOCK);
    average(tau, ROWS, BLOCK);
    for (ptrdiff_t k = 0; k < SAMPLES; k++)
        to_joints(q + 6 * k, tau + 6 * k);
    manip_model *model = load_tx40();
    manip_identifier_options options;
    assert_ok(manip_identifier_options_init(&options, sizeof options));
    options.period = BLOCK / 5000.0;
    manip_identifier *identifier = NULL;
    manip_fit *fit = NULL;
    assert_ok(manip_identifier_create(model, &options, &identifier, NULL));
    assert_ok(manip_identifier_add(identifier, q, NULL, NULL, tau, SAMPLES, NULL));
    manip_status status = manip_identifier_solve(identifier, &fit, NULL);
    ck_assert_int_eq(status & ~MANIP_UNDETERMINED, 0);
    for (int i = 0; i < COUNT(published); i++) {
        const char *joint = published[i].joint;
        double viscous = fitted(fit, joint, "viscous"), coulomb = fitted(fit, joint, "coulomb");
        if (i == 4 || i == 5)
            viscous += fitted(fit, "motor_6", "viscous");
        double errors[2] = {viscous / published[i].viscous - 1, coulomb / published[i].coulomb - 1};
        printf("%s: viscous %.3f (%+.1f %%), dry %.3f (%+.1f %%)\n", joint, viscous,
               100 * errors[0], coulomb, 100 * errors[1]);
        fflush(stdout);
        ck_assert_double_le(fabs(errors[0]), published[i].tolerance);
        ck_assert_double_le(fabs(errors[1]), published[i].tolerance);
    }
    manip_fit_free(fit);
    manip_identifier_free(identifier);
    manip_model_free(model);
    free(q);
    free(tau);
}
END_TEST

/* A row has four markers, of which the first is used, and then the joints. */
START_TEST(the_tiago_is_calibrated_within_3_9_mm) {
    enum { POSTURES = 34, JOINTS = 8, COLUMNS = 12 + JOINTS };
    static const char *const joints[JOINTS] = {"torso_lift_joint", "arm_1_joint", "arm_2_joint",
                                               "arm_3_joint",      "arm_4_joint", "arm_5_joint",
                                               "arm_6_joint",      "arm_7_joint"};
    double *table =
        read_table(OUTSIDE_LOG("tiago/qualysis_base_hand_calibration.csv"), POSTURES, COLUMNS);
    double q[POSTURES][JOINTS], positions[POSTURES][3];
    for (ptrdiff_t k = 0; k < POSTURES; k++) {
        memcpy(positions[k], table + k * COLUMNS, sizeof *positions);
        memcpy(q[k], table + k * COLUMNS + 12, sizeof *q);
    }
    free(table);
    manip_builder *builder = NULL;
    assert_ok(manip_builder_load(OUTSIDE_LOG("tiago/tiago_48_schunk.urdf"), &builder, NULL));
    assert_ok(manip_builder_keep_only(builder, joints, JOINTS, NULL));
    manip_model *model = compile(builder);
    manip_calibration *calibration = NULL;
    manip_status status =
        manip_calibration_create(model, manip_model_find_frame(model, "arm_tool_link"), q[0],
                                 positions[0], NULL, POSTURES, NULL, &calibration, NULL);
    ck_assert_int_eq(status & ~MANIP_UNDETERMINED, 0);
    manip_calibration_report report = {.size = sizeof report};
    assert_ok(manip_calibration_describe(calibration, &report));
    printf("TIAGo, mm RMS: %.2f nominal, %.2f left out, %.2f fitted; %d of %d unseen\n",
           1e3 * report.nominal_position_error, 1e3 * report.left_out_position_error,
           1e3 * report.position_error, report.unseen, report.combinations);
    fflush(stdout);
    ck_assert_int_eq(report.combinations, 4 * 7 + 2 + 3);
    ck_assert_double_le(report.left_out_position_error, 3.9e-3);
    ck_assert_double_gt(report.nominal_position_error, 3.9e-3);
    manip_calibration_free(calibration);
    manip_model_free(model);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, the_tx40_has_its_published_friction);
    tcase_add_test(tests, the_tiago_is_calibrated_within_3_9_mm);
}
