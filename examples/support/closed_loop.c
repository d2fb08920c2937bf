#include "support/closed_loop.h"

manip_model *load_robot(const char *path, int32_t base) {
    manip_model_options options;
    CHECK(manip_model_options_init(&options, sizeof options));
    options.base = base;
    manip_model *model = NULL;
    CHECK(manip_model_load(path, &options, &model, &example_error));
    return model;
}

manip_model *finish_robot(manip_builder *builder, int32_t base) {
    manip_model_options options;
    CHECK(manip_model_options_init(&options, sizeof options));
    options.base = base;
    manip_model *model = NULL;
    CHECK(manip_builder_compile(builder, &options, &model, &example_error));
    manip_builder_free(builder);
    return model;
}

manip_state *state_at(const manip_model *model, const double *q) {
    manip_state *state = NULL;
    CHECK(manip_state_create(model, NULL, &state, &example_error));
    CHECK(manip_state_set(state, q, NULL));
    return state;
}

loop loop_create(const manip_model *model, const manip_controller_options *options, const double *q,
                 int32_t substeps) {
    int32_t by_velocity[LOOP_ROOM];
    for (int i = 0; i < LOOP_ROOM; i++)
        by_velocity[i] = MANIP_DRIVE_VELOCITY;
    manip_simulator_options plant;
    CHECK(manip_simulator_options_init(&plant, sizeof plant));
    plant.period = options->period;
    plant.substeps = substeps;
    plant.drives =
        options->law == MANIP_LAW_RATE && !options->drives ? by_velocity : options->drives;
    loop self = {.state = state_at(model, q)};
    CHECK(manip_controller_create(model, options, &self.controller, &example_error));
    CHECK(manip_simulator_create(model, &plant, &self.simulator, &example_error));
    return self;
}

void loop_free(loop *self) {
    manip_simulator_free(self->simulator);
    manip_controller_free(self->controller);
    manip_state_free(self->state);
}

void loop_tick(loop *self) {
    CHECK(manip_controller_step(self->controller, self->state, self->command));
    CHECK(manip_simulator_step(self->simulator, self->state, self->command));
}

void slow_down_base(manip_simulator *simulator) {
    manip_simulator_servo_options servo;
    CHECK(manip_simulator_servo_options_init(&servo, sizeof servo));
    servo.lag = BASE_LAG;
    servo.command_steps = BASE_COMMAND_STEPS;
    CHECK(manip_simulator_set_servo(simulator, 0, 3, &servo, &example_error));
}

manip_task_options frame_task(int32_t frame, uint32_t axes) {
    manip_task_options task;
    CHECK(manip_task_options_init(&task, sizeof task));
    task.frame = frame;
    task.axes = axes;
    return task;
}
