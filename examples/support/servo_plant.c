#include "support/servo_plant.h"

#include "support/closed_loop.h"

manip_simulator *servo_plant_create(const manip_controller *controller, const manip_model *truth,
                                    double lag, double delay) {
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

    manip_simulator_sensor_options encoder;
    CHECK(manip_simulator_sensor_options_init(&encoder, sizeof encoder));
    encoder.resolution = 2 * PI / (1 << 14);
    encoder.velocity = MANIP_SENSOR_VELOCITY_DIFFERENCE;
    CHECK(manip_simulator_set_sensor(plant, 0, joints, &encoder, &example_error));
    return plant;
}
