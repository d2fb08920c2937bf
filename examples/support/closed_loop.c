#include "support/closed_loop.h"

manip_model *load_robot(const char *path, int32_t base) {
    manip_model_options options;
    CHECK(manip_model_options_init(&options, sizeof options));
    options.base = base;
    manip_model *model = NULL;
    CHECK(manip_model_load(path, &options, &model, &example_error));
    return model;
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
    loop self = {0};
    CHECK(manip_state_create(model, NULL, &self.state, &example_error));
    CHECK(manip_state_set(self.state, q, NULL));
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

target target_at(manip_state *state, int32_t frame) {
    target self = {0};
    CHECK(manip_frame_pose(state, frame, self.pose));
    return self;
}

void target_shift(target *self, int axis, double distance, profile motion) {
    self->pose[4 * axis + 3] += distance * motion.value;
    self->twist[axis] += distance * motion.rate;
    self->acceleration[axis] += distance * motion.acceleration;
}

target target_on_ellipse(const target *start, double a, double b, double period, double t) {
    profile time = quintic_ramp(t, RAMP);
    double w = 2 * PI / period, rate = w * time.rate, acceleration = w * time.acceleration;
    double s = sin(w * time.value), c = cos(w * time.value);
    target self = *start;
    target_shift(&self, 0, a, (profile){s, c * rate, c * acceleration - s * rate * rate});
    target_shift(&self, 1, b, (profile){1 - c, s * rate, s * acceleration + c * rate * rate});
    return self;
}

void send_target(manip_controller *controller, int32_t task, const target *desired) {
    CHECK(manip_controller_set_target(controller, task, desired->pose, desired->twist,
                                      desired->acceleration));
}

static double error_norm(manip_state *state, int32_t frame, const target *desired, int first) {
    double pose[16], error[6];
    CHECK(manip_frame_pose(state, frame, pose));
    CHECK(manip_pose_error(pose, desired->pose, error));
    const double *e = error + first;
    return sqrt(e[0] * e[0] + e[1] * e[1] + e[2] * e[2]);
}

double distance_to_target(manip_state *state, int32_t frame, const target *desired) {
    return 1000 * error_norm(state, frame, desired, 0);
}

double angle_to_target(manip_state *state, int32_t frame, const target *desired) {
    return 180 / PI * error_norm(state, frame, desired, 3);
}

void record_position(const char *name, manip_state *state, int32_t frame) {
    double pose[16];
    CHECK(manip_frame_pose(state, frame, pose));
    for (int axis = 0; axis < 3; axis++)
        record(text("%s %c", name, 'x' + axis), pose[4 * axis + 3]);
}

void plot_chain(int panel, const char *label, int view, const manip_model *model,
                manip_state *state, int32_t frame) {
    double points[2 * LOOP_ROOM], pose[16];
    int count = 0;
    for (; frame >= 0 && count < LOOP_ROOM; frame = manip_model_frame_parent(model, frame)) {
        CHECK(manip_frame_pose(state, frame, pose));
        points[2 * count] = pose[3];
        points[2 * count + 1] = pose[4 * view + 3];
        count++;
    }
    plot_stick(panel, label, points, count);
}

void plot_box(int panel, const char *label, int view, manip_state *state, int32_t frame,
              double width, double height) {
    double corners[8], pose[16];
    CHECK(manip_frame_pose(state, frame, pose));
    const double *up = pose + 4 * view;
    for (int i = 0; i < 4; i++) {
        double x = (i == 1 || i == 2 ? 0.5 : -0.5) * width, y = (i < 2 ? -0.5 : 0.5) * height;
        corners[2 * i] = pose[3] + pose[0] * x + pose[view] * y;
        corners[2 * i + 1] = up[3] + up[0] * x + up[view] * y;
    }
    plot_polygon(panel, label, corners, 4);
}
