#include "support/contact_rig.h"

static void add_simulator(contact_rig *self, double friction, double stiffness) {
    manip_simulator_options options;
    CHECK(manip_simulator_options_init(&options, sizeof options));
    options.friction = 1;
    options.scene = self->scene;
    options.contact_friction = friction;
    options.contact_stiffness = stiffness;
    options.contact_damping = 0.01 * stiffness;
    CHECK(manip_simulator_create_for_controller(self->controller, NULL, &options, &self->simulator,
                                                &example_error));
    manip_simulator_sensor_options sensor;
    CHECK(manip_simulator_sensor_options_init(&sensor, sizeof sensor));
    sensor.resolution = 6e-6;
    sensor.velocity_noise = 2e-4;
    CHECK(manip_simulator_set_sensor(self->simulator, 0, manip_model_nv(self->model), &sensor,
                                     &example_error));
}

contact_rig contact_rig_create(const char *path, const double *q, const int32_t *drives,
                               double friction, double stiffness) {
    contact_rig self = {.model = load_robot(path, MANIP_BASE_FIXED)};
    self.plant = state_at(self.model, q);
    self.measured = state_at(self.model, q);
    CHECK(manip_scene_create(self.model, NULL, &self.scene, &example_error));
    double delays[LOOP_ROOM];
    for (int i = 0; i < LOOP_ROOM; i++)
        delays[i] = 2 * RIG_PERIOD;
    manip_controller_options options;
    CHECK(manip_controller_options_init(&options, sizeof options));
    options.period = RIG_PERIOD;
    options.drives = drives;
    options.delays = delays;
    CHECK(manip_controller_create(self.model, &options, &self.controller, &example_error));
    add_simulator(&self, friction, stiffness);
    return self;
}

void contact_rig_free(contact_rig *self) {
    manip_simulator_free(self->simulator);
    manip_controller_free(self->controller);
    manip_state_free(self->measured);
    manip_state_free(self->plant);
    manip_scene_free(self->scene);
    manip_model_free(self->model);
}

void contact_rig_control(contact_rig *self) {
    CHECK(manip_simulator_measure(self->simulator, self->plant, self->measured));
    CHECK(manip_controller_step(self->controller, self->measured, self->command));
}

void contact_rig_advance(contact_rig *self) {
    CHECK(manip_simulator_step(self->simulator, self->plant, self->command));
}
