/* Robots and logs that the tests of the estimators share. */
#ifndef TEST_IDENTIFICATION_FIXTURES_H
#define TEST_IDENTIFICATION_FIXTURES_H

#include "support/intercept.h"
#include "support/test.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_NV = 64, MAX_NP = 800 };

#define ARM_PATH SOURCE_DIR "/examples/robots/arm7.urdf"

static inline manip_model *load_model(const char *path, int32_t base) {
    manip_model *model = NULL;
    manip_error error = {""};
    const manip_model_options options = {.size = 2 * sizeof(int32_t), .base = base};
    ck_assert_msg(manip_model_load(path, &options, &model, &error) >= 0, "%s", error.message);
    return model;
}

static inline manip_model *parse_model(const char *text) {
    manip_model *model = NULL;
    manip_error error = {""};
    ck_assert_msg(manip_model_parse(text, (int64_t)strlen(text), NULL, &model, &error) >= 0, "%s",
                  error.message);
    return model;
}

static inline manip_state *make_state(const manip_model *model) {
    manip_state *state = NULL;
    assert_ok(manip_state_create(model, NULL, &state, NULL));
    return state;
}

static inline manip_regressor *make_regressor(const manip_model *model) {
    manip_regressor *regressor = NULL;
    assert_ok(manip_regressor_create(model, &regressor, NULL));
    return regressor;
}

typedef struct {
    double q[MAX_NV + 1], v[MAX_NV], a[MAX_NV], tau[MAX_NV];
} sample;

/* Sets the state, and the torques that the sample's motion takes, friction included. */
static inline void find_torques(manip_state *state, int32_t nv, double smoothing, sample *motion) {
    double friction[MAX_NV];
    if (manip_state_set(state, motion->q, motion->v) < 0 ||
        manip_inverse_dynamics(state, motion->a, motion->tau) < 0 ||
        manip_friction_forces(state, motion->tau, smoothing, friction) < 0)
        ck_abort_msg("the sample has no torques");
    for (int32_t i = 0; i < nv; i++)
        motion->tau[i] += friction[i];
}

static inline sample random_sample(const manip_model *model, manip_state *state) {
    int32_t nv = manip_model_nv(model);
    sample motion;
    manip_configuration_random(model, (uint64_t)random_between(0, 1e15), motion.q);
    random_fill(motion.v, nv, 2);
    random_fill(motion.a, nv, 8);
    find_torques(state, nv, 0, &motion);
    return motion;
}

/* Two sines for each joint, of up to 1.2 Hz. */
static inline sample smooth_motion(int32_t nv, double t) {
    sample motion = {0};
    for (int32_t i = 0; i < nv; i++)
        for (int k = 0; k < 2; k++) {
            double rate = k ? 4.1 + 0.53 * i : 1.3 - 0.11 * i, size = k ? 0.2 : 1.2;
            double phase = rate * t + i * (k + 1);
            motion.q[i] += size * sin(phase);
            motion.v[i] += size * rate * cos(phase);
            motion.a[i] -= size * rate * rate * sin(phase);
        }
    return motion;
}

/* Uniform, with this standard deviation. */
static inline void add_noise(double *values, int32_t count, double deviation) {
    for (int32_t i = 0; i < count; i++)
        values[i] += sqrt(3) * deviation * random_between(-1, 1);
}

/* The model with every link's mass and centre off by up to `fraction`, and other joints. */
static inline manip_model *perturbed_model(const manip_model *model, double fraction) {
    manip_builder *builder = NULL;
    manip_model *result = NULL;
    assert_ok(manip_builder_from_model(model, &builder, NULL));
    for (int32_t frame = 0; frame < manip_model_frame_count(model); frame++) {
        double mass = 0, center[3], inertia[9], factor = 1 + random_between(-fraction, fraction);
        manip_model_frame_inertia(model, frame, &mass, center, inertia);
        for (int i = 0; i < 9; i++)
            inertia[i] *= factor;
        add_noise(center, 3, 0.05 * fraction);
        assert_ok(manip_builder_set_inertia(builder, manip_model_frame_name(model, frame),
                                            factor * mass, center, inertia, NULL));
    }
    int32_t base = manip_model_base(model);
    for (int32_t i = base_size(base); i < manip_model_nv(model); i++) {
        const char *name = manip_model_coordinate_name(model, i);
        assert_ok(manip_builder_set_armature(builder, name, random_between(0.01, 0.1), NULL));
        assert_ok(manip_builder_set_friction(builder, name, random_between(0.2, 1),
                                             random_between(0.2, 1), random_between(-0.1, 0.1),
                                             NULL));
    }
    assert_ok(manip_builder_compile(builder, NULL, &result, NULL));
    manip_builder_free(builder);
    return result;
}

/* The worst relative difference of the two models' torques at random states. */
static inline double torque_difference(const manip_model *actual, const manip_model *expected) {
    manip_state *actual_state = make_state(actual), *expected_state = make_state(expected);
    int32_t nv = manip_model_nv(expected);
    double worst = 0;
    for (int k = 0; k < 20; k++) {
        sample truth = random_sample(expected, expected_state), guess = truth;
        find_torques(actual_state, nv, 0, &guess);
        double error = relative_error(guess.tau, truth.tau, nv);
        worst = error > worst || isnan(error) ? error : worst;
    }
    manip_state_free(actual_state);
    manip_state_free(expected_state);
    return worst;
}

/* The relative difference between Y p and inverse dynamics with friction, at a random state. */
static inline double regressor_difference(const manip_model *model) {
    manip_regressor *regressor = make_regressor(model);
    manip_state *state = make_state(model);
    int32_t nv = manip_model_nv(model), np = manip_regressor_count(regressor);
    static double Y[MAX_NV * MAX_NP];
    double parameters[MAX_NP], product[MAX_NV] = {0};
    ck_assert(nv <= MAX_NV && np <= MAX_NP);
    sample motion = random_sample(model, state);
    find_torques(state, nv, 0.5, &motion);
    assert_ok(manip_regressor_parameters(regressor, parameters));
    assert_ok(manip_regressor_evaluate(regressor, state, motion.a, 0.5, Y));
    for (int32_t i = 0; i < nv * np; i++)
        product[i / np] += Y[i] * parameters[i % np];
    manip_state_free(state);
    manip_regressor_free(regressor);
    return relative_error(product, motion.tau, nv);
}

static inline void assert_mentions(const manip_error *error, const char *part) {
    ck_assert_msg(strstr(error->message, part), "'%s' lacks '%s'", error->message, part);
}

#endif
