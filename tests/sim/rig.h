/* Small plants whose motion is known in closed form. */
#ifndef TESTS_SIM_RIG_H
#define TESTS_SIM_RIG_H

#include "support/test.h"

#include <string.h>

#define GRAVITY 9.81
#define ARM7 SOURCE_DIR "/examples/robots/arm7.urdf"

#define LINK(name, mass, ixx, iyy, izz)                                                            \
    "<link name='" name "'><inertial><mass value='" #mass "'/><inertia ixx='" #ixx "' iyy='" #iyy  \
    "' izz='" #izz "' ixy='0' ixz='0' iyz='0'/></inertial></link>"
#define SLIDER(parent, child, axis, more)                                                          \
    "<joint name='" child "_joint' type='prismatic'><parent link='" parent                         \
    "'/><child link='" child "'/><axis xyz='" axis                                                 \
    "'/><limit lower='-99' upper='99' effort='99' velocity='99'/>" more "</joint>"
#define ROBOT(parts) "<robot name='rig'>" parts "</robot>"

/* A uniform ball of 2 kg and radius 0.1 m, and 2 kg that slide along x. */
#define BALL ROBOT(LINK("body", 2, 0.008, 0.008, 0.008))
#define CART(more)                                                                                 \
    ROBOT("<link name='ground'/>" LINK("body", 2, 1, 1, 1) SLIDER("ground", "body", "1 0 0", more))

enum { ROOM = 16 };

typedef struct {
    manip_model *model;
    manip_state *state;
    manip_simulator *simulator;
    manip_simulator_options options; /* change these before rig_start() */
    int32_t body;
    double q[ROOM], v[ROOM];
} rig;

/* From URDF text, or from the path of a file. */
static inline rig rig_load(const char *urdf, int32_t base) {
    rig self = {0};
    manip_model_options options;
    assert_ok(manip_model_options_init(&options, sizeof options));
    options.base = base;
    if (urdf[0] == '<')
        assert_ok(manip_model_parse(urdf, (int64_t)strlen(urdf), &options, &self.model, NULL));
    else
        assert_ok(manip_model_load(urdf, &options, &self.model, NULL));
    assert_ok(manip_simulator_options_init(&self.options, sizeof self.options));
    assert_ok(manip_configuration_neutral(self.model, self.q));
    self.body = manip_model_find_frame(self.model, "body");
    return self;
}

static inline void rig_start(rig *self) {
    assert_ok(manip_state_create(self->model, NULL, &self->state, NULL));
    assert_ok(manip_state_set(self->state, self->q, self->v));
    assert_ok(manip_simulator_create(self->model, &self->options, &self->simulator, NULL));
}

static inline void rig_run(rig *self, const double *command, int steps) {
    manip_status status = MANIP_OK;
    for (int i = 0; i < steps && status == MANIP_OK; i++)
        status = manip_simulator_step(self->simulator, self->state, command);
    assert_ok(status);
    assert_ok(manip_state_get(self->state, self->q, self->v));
}

static inline double rig_energy(rig *self) {
    double kinetic = 0, potential = 0;
    assert_ok(manip_kinetic_energy(self->state, &kinetic));
    assert_ok(manip_potential_energy(self->state, &potential));
    return kinetic + potential;
}

/* The model goes first, as the others must keep it alive. */
static inline void rig_free(rig *self) {
    manip_model_free(self->model);
    manip_state_free(self->state);
    manip_simulator_free(self->simulator);
}

static inline manip_simulator_servo_options default_servo(void) {
    manip_simulator_servo_options servo;
    assert_ok(manip_simulator_servo_options_init(&servo, sizeof servo));
    return servo;
}

static inline manip_simulator_sensor_options default_sensor(void) {
    manip_simulator_sensor_options sensor;
    assert_ok(manip_simulator_sensor_options_init(&sensor, sizeof sensor));
    return sensor;
}

static inline manip_surface_options default_surface(void) {
    manip_surface_options surface;
    assert_ok(manip_surface_options_init(&surface, sizeof surface));
    return surface;
}

#endif
