#include "support/plant_errors.h"

void scale_masses(manip_builder *builder, const manip_model *model, double scale) {
    for (int32_t f = 0; f < manip_model_frame_count(model); f++) {
        double mass = 0, center[3], inertia[9];
        CHECK(manip_model_frame_inertia(model, f, &mass, center, inertia));
        for (int i = 0; i < 9; i++)
            inertia[i] *= scale;
        CHECK(manip_builder_set_inertia(builder, manip_model_frame_name(model, f), mass * scale,
                                        center, inertia, &example_error));
    }
}

manip_model *model_with_errors(const manip_model *model, double scale, const double *friction) {
    manip_builder *builder = NULL;
    CHECK(manip_builder_from_model(model, &builder, &example_error));
    scale_masses(builder, model, scale);
    for (int32_t i = 0; i < manip_model_nv(model); i++)
        if (friction[i] > 0)
            CHECK(manip_builder_set_friction(builder, manip_model_coordinate_name(model, i),
                                             friction[i], 0, 0, &example_error));
    manip_model *plant = NULL;
    CHECK(manip_builder_compile(builder, NULL, &plant, &example_error));
    manip_builder_free(builder);
    return plant;
}

void add_encoders(manip_simulator *simulator, int32_t first, int32_t count, int bits) {
    manip_simulator_sensor_options encoder;
    CHECK(manip_simulator_sensor_options_init(&encoder, sizeof encoder));
    encoder.resolution = 2 * PI / (1 << bits);
    encoder.velocity = MANIP_SENSOR_VELOCITY_DIFFERENCE;
    CHECK(manip_simulator_set_sensor(simulator, first, count, &encoder, &example_error));
}

manip_simulator *servo_plant_create(const manip_controller *controller, const manip_model *truth,
                                    double lag, double delay, int encoder_bits) {
    const int32_t joints = manip_model_nv(truth);
    double delays[LOOP_ROOM];
    for (int32_t i = 0; i < joints; i++)
        delays[i] = delay;
    manip_simulator_options options;
    CHECK(manip_simulator_options_init(&options, sizeof options));
    options.delays = delays;
    options.substeps = 4;
    manip_simulator *plant = NULL;
    CHECK(
        manip_simulator_create_for_controller(controller, truth, &options, &plant, &example_error));

    manip_simulator_servo_options servo;
    CHECK(manip_simulator_servo_options_init(&servo, sizeof servo));
    servo.lag = lag;
    CHECK(manip_simulator_set_servo(plant, 0, joints, &servo, &example_error));
    add_encoders(plant, 0, joints, encoder_bits);
    return plant;
}

void loop_tick_measured(loop *self, manip_state *measured) {
    CHECK(manip_simulator_measure(self->simulator, self->state, measured));
    CHECK(manip_controller_step(self->controller, measured, self->command));
    CHECK(manip_simulator_step(self->simulator, self->state, self->command));
}
