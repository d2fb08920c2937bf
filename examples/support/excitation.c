#include "support/excitation.h"

#include "support/profiles.h"

motion sines(int pattern, double size, double t) {
    motion m = {.q = {0, 0.5, 0, 1.1, 0, 0.6, 0}};
    for (int i = 0; i < JOINTS; i++)
        for (int k = 0; k < 3; k++) {
            double rate =
                (0.5 + 0.06 * ((3 * i + pattern) % JOINTS)) * pow(3.1 + 0.13 * pattern, k);
            double amplitude = size * 0.6 / rate, phase = rate * t + i + 2 * k + pattern;
            m.q[i] += amplitude * sin(phase);
            m.v[i] += amplitude * rate * cos(phase);
            m.a[i] -= amplitude * rate * rate * sin(phase);
        }
    return m;
}

void needed_torques(manip_state *state, const double *a, double *tau) {
    double friction[JOINTS];
    CHECK(manip_inverse_dynamics(state, a, tau));
    CHECK(manip_friction_forces(state, tau, SMOOTHING, friction));
    for (int i = 0; i < JOINTS; i++)
        tau[i] += friction[i];
}

static void rig_measure(rig *self) {
    CHECK(manip_state_get(self->plant, self->q, self->v));
    for (int i = 0; i < JOINTS; i++) {
        self->q[i] += 2e-6 * noise(&self->seed);
        self->v[i] += 2e-4 * noise(&self->seed);
    }
    CHECK(manip_state_set(self->measured, self->q, self->v));
}

rig rig_create(const manip_model *plant, const manip_model *believed, motion start) {
    rig self = {.seed = 1};
    manip_simulator_options options;
    CHECK(manip_simulator_options_init(&options, sizeof options));
    options.period = PERIOD;
    options.substeps = 4;
    options.friction = 1;
    options.friction_smoothing = SMOOTHING;
    CHECK(manip_simulator_create(plant, &options, &self.simulator, &example_error));
    CHECK(manip_state_create(plant, NULL, &self.plant, &example_error));
    CHECK(manip_state_create(believed, NULL, &self.measured, &example_error));
    CHECK(manip_state_set(self.plant, start.q, start.v));
    rig_measure(&self);
    return self;
}

void rig_free(rig *self) {
    manip_simulator_free(self->simulator);
    manip_state_free(self->plant);
    manip_state_free(self->measured);
}

void rig_step(rig *self, motion desired) {
    static const double stiffness[JOINTS] = {1000, 1500, 600, 600, 40, 40, 10};
    static const double torque_noise[JOINTS] = {0.05, 0.05, 0.05, 0.05, 0.01, 0.01, 0.01};
    CHECK(manip_state_set(self->measured, desired.q, desired.v));
    needed_torques(self->measured, desired.a, self->tau);
    for (int i = 0; i < JOINTS; i++)
        self->tau[i] +=
            stiffness[i] * (desired.q[i] - self->q[i] + 0.02 * (desired.v[i] - self->v[i]));
    CHECK(manip_simulator_step(self->simulator, self->plant, self->tau));
    for (int i = 0; i < JOINTS; i++)
        self->tau[i] += torque_noise[i] * noise(&self->seed);
    rig_measure(self);
}

manip_model *true_arm(const manip_model *file) {
    manip_builder *builder = NULL;
    manip_model *model = NULL;
    CHECK(manip_builder_from_model(file, &builder, &example_error));
    for (int i = 0; i < JOINTS; i++) {
        const char *link = text("link%d", i + 1), *joint = manip_model_coordinate_name(file, i);
        double mass = 0, center[3], inertia[9], factor = i % 3 == 1 ? 0.8 : 1.2;
        manip_coordinate_report old = {.size = sizeof old};
        CHECK(manip_model_frame_inertia(file, require_frame(file, link), &mass, center, inertia));
        CHECK(manip_model_describe_coordinate(file, i, &old));
        for (int k = 0; k < 9; k++)
            inertia[k] *= factor;
        center[i % 3] += 0.005;
        CHECK(manip_builder_set_inertia(builder, link, factor * mass, center, inertia, NULL));
        CHECK(manip_builder_set_friction(builder, joint, factor * old.coulomb,
                                         (2 - factor) * old.viscous, 0, NULL));
        CHECK(manip_builder_set_armature(builder, joint, i < 4 ? 0.05 : 0.005, NULL));
    }
    CHECK(manip_builder_compile(builder, NULL, &model, &example_error));
    manip_builder_free(builder);
    return model;
}

manip_fit *identify(const manip_model *plant, const manip_model *file) {
    manip_identifier_options options;
    CHECK(manip_identifier_options_init(&options, sizeof options));
    options.period = PERIOD;
    options.friction_smoothing = SMOOTHING;
    options.cutoff = 20; /* above the springs of the wrist, whose ringing is motion too */
    options.held_torques = 1;
    manip_identifier *identifier = NULL;
    CHECK(manip_identifier_create(file, &options, &identifier, &example_error));
    rig arm = rig_create(plant, file, sines(0, 1, 0));
    for (int tick = 0; tick < 20000; tick++) {
        rig before = arm;
        rig_step(&arm, sines(0, 1, tick * PERIOD));
        CHECK(manip_identifier_add(identifier, before.q, NULL, NULL, arm.tau, 1, &example_error));
    }
    manip_fit *fit = NULL;
    if (CHECK(manip_identifier_solve(identifier, &fit, &example_error)) != MANIP_OK)
        example_fail("%s", example_error.message);
    manip_identifier_free(identifier);
    rig_free(&arm);
    return fit;
}
