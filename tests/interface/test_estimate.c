/* Bad arguments to identification, calibration and the observers. */
#include "interface/arm.h"

#include <string.h>

/* A pendulum, since a fit of the whole arm is too slow to repeat for every fault. */
static const char text[] =
    "<robot name='r'><link name='a'/><link name='b'><inertial><origin xyz='0.5 0 0'/>"
    "<mass value='2'/><inertia ixx='1' iyy='1' izz='1' ixy='0' ixz='0' iyz='0'/></inertial></link>"
    "<joint name='j' type='continuous'><parent link='a'/><child link='b'/><axis xyz='0 1 0'/>"
    "</joint></robot>";
static manip_model *pendulum;

enum { NP = 14, SAMPLES = 40 };

static void regressors(void) {
    manip_regressor *regressor = NULL;
    manip_state *own = NULL;
    manip_model *other = NULL;
    const double parameters[NP] = {2, 1, 0, 0, 1, 0, 0, 1.5, 0, 1.5, 0.1, 0.1, 0.1, 0.1};
    CALL(manip_regressor_create, handle(pendulum), made(&regressor), message());
    CALL(manip_regressor_count, handle(regressor));
    CALL_FOR_TEXT(manip_regressor_name, handle(regressor), below(NP, 0));
    CALL(manip_regressor_parameters, handle(regressor), out(NP));
    CALL(manip_state_create, pendulum, NULL, &own, message());
    CALL(manip_state_set, own, some, some);
    CALL(manip_regressor_evaluate, handle(regressor), of_model(own, state), in(some, 1), number(0),
         out(NP));
    CALL(manip_regressor_combinations, handle(regressor), bits(MANIP_PARAMETERS_ALL), number(0),
         room(4), room(4 * NP), room_or_null(8 * NP * NP), message());
    CALL(manip_regressor_make_model, handle(regressor), in(parameters, NP), made(&other),
         message());
    CALL(manip_model_mass, other, out(1));
    manip_model_free(other);
    manip_state_free(own);
    FREE(manip_regressor_free, regressor);
}

static void identifiers(void) {
    manip_identifier *identifier = NULL;
    manip_fit *fit = NULL;
    manip_model *fitted = NULL;
    DEFAULTS(manip_identifier_options, options);
    options.noise = ones;
    CALL(manip_identifier_create, handle(pendulum), OPTIONS(options), made(&identifier), message());
    CALL(manip_identifier_add, handle(identifier), in(some, SAMPLES),
         in_or_null(some + SAMPLES, SAMPLES), in_or_null(some + 2 * SAMPLES, SAMPLES),
         in(some + 3 * SAMPLES, SAMPLES), counted(SAMPLES), message());
    CALL(manip_identifier_end_record, handle(identifier));
    CALL(manip_identifier_solve, handle(identifier), made(&fit), message());
    FREE(manip_identifier_free, identifier);
    CALL(manip_fit_describe, handle(fit), REPORT(manip_fit_report));
    CALL(manip_fit_describe_parameter, handle(fit), below(NP, 0), REPORT(manip_parameter_report));
    CALL(manip_fit_describe_combination, handle(fit), below(NP, 0), REPORT(manip_parameter_report),
         out_or_null(NP));
    CALL(manip_fit_noise, handle(fit), out(1));
    CALL(manip_fit_make_model, handle(fit), made(&fitted), message());
    manip_model_free(fitted);
    FREE(manip_fit_free, fit);
}

static void calibrate(bool with_poses) {
    enum { POSTURES = 4, PARAMETERS = 18 };
    double angles[POSTURES] = {0, 1, 2, 3}, positions[POSTURES][3], poses[POSTURES][16];
    for (int k = 0; k < POSTURES; k++) {
        const double position[3] = {cos(angles[k]), some[k] / 100, -sin(angles[k])};
        memcpy(positions[k], position, sizeof position);
        manip_pose_from_rpy(position, (const double[]){0, angles[k], 0}, poses[k]);
    }
    manip_calibration *calibration = NULL;
    manip_builder *builder = NULL;
    DEFAULTS(manip_calibration_options, options);
    options.folds = 2;
    CALL(manip_calibration_create, handle(pendulum), below(2, 1), in(angles, POSTURES),
         with_poses ? NULL : in(positions[0], 3 * POSTURES),
         with_poses ? in(poses[0], 16 * POSTURES) : NULL, counted(POSTURES), OPTIONS(options),
         made(&calibration), message());
    CALL(manip_calibration_describe, handle(calibration), REPORT(manip_calibration_report));
    CALL(manip_calibration_describe_parameter, handle(calibration), below(PARAMETERS, 11),
         REPORT(manip_parameter_report));
    CALL(manip_calibration_errors, handle(calibration), out(6 * POSTURES));
    CALL(manip_calibration_poses, handle(calibration), out_or_null(16), out_or_null(16));
    CALL(manip_builder_from_model, pendulum, &builder, message());
    CALL(manip_calibration_apply, handle(calibration), handle(builder), message());
    manip_builder_free(builder);
    FREE(manip_calibration_free, calibration);
}

static void calibrations_by_positions(void) {
    calibrate(false);
}

static void calibrations_by_poses(void) {
    calibrate(true);
}

static void least_squares(void) {
    manip_rls *rls = NULL;
    DEFAULTS(manip_rls_options, options);
    options.initial = options.uncertainty = ones;
    CALL(manip_rls_create, below(1025, 3), OPTIONS(options), made(&rls), message());
    CALL(manip_rls_update, handle(rls), in(some, 12), in(some, 4), counted(4));
    CALL(manip_rls_estimate, handle(rls), out(3), out_or_null(3));
    CALL(manip_rls_reset, handle(rls));
    FREE(manip_rls_free, rls);
}

static void observers(void) {
    manip_observer *observer = NULL;
    DEFAULTS(manip_observer_options, options);
    CALL(manip_observer_create, handle(model), OPTIONS(options), made(&observer), message());
    for (int tick = 0; tick < 3; tick++) {
        move_arm();
        CALL(manip_observer_step, handle(observer), STATE, in(some, nv), out(nv));
    }
    CALL(manip_observer_wrench, handle(observer), STATE, TOOL, IN_FRAME, bits(63), in(some, nv),
         out(6));
    CALL(manip_observer_reset, handle(observer));
    FREE(manip_observer_free, observer);
}

static void payloads(void) {
    manip_payload_estimator *estimator = NULL;
    DEFAULTS(manip_payload_estimator_options, options);
    options.noise = ones;
    CALL(manip_payload_estimator_create, handle(model), TOOL, OPTIONS(options), made(&estimator),
         message());
    for (int tick = 0; tick < 3; tick++) {
        move_arm();
        CALL(manip_payload_estimator_step, handle(estimator), STATE, in(some, nv),
             REPORT(manip_payload_report));
    }
    CALL(manip_payload_estimator_reset, handle(estimator));
    FREE(manip_payload_estimator_free, estimator);
}

static void (*const scripts[])(void) = {regressors,
                                        identifiers,
                                        least_squares,
                                        observers,
                                        payloads,
                                        calibrations_by_positions,
                                        calibrations_by_poses};

START_TEST(estimators_survive) {
    assert_ok(manip_model_parse(text, sizeof text - 1, NULL, &pendulum, NULL));
    try_on_arm(MANIP_BASE_FIXED, scripts[_i]);
    manip_model_free(pendulum);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, estimators_survive, 0, COUNT(scripts));
}
