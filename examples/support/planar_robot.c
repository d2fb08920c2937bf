#include "support/planar_robot.h"

#include "support/draw_robot.h"

enum { BASE = 3, NV = 7 };

static void add_tool_task(const planar_robot *self, int32_t law) {
    manip_task_options task = frame_task(self->tool, 3);
    for (int i = 0; i < 2; i++) {
        task.stiffness[i] = law == MANIP_LAW_OPSPACE ? 2025 : 1000;
        task.damping[i] = law == MANIP_LAW_OPSPACE ? 72 : 160;
    }
    CHECK(manip_controller_add_task(self->loop.controller, &task, NULL, &example_error));
}

static void add_servos(manip_simulator *simulator, planar_settings settings) {
    if (settings.drives == COMBINED)
        slow_down_base(simulator);
    if (settings.drives != ALL_VELOCITY)
        return;
    manip_simulator_servo_options servo;
    CHECK(manip_simulator_servo_options_init(&servo, sizeof servo));
    servo.bandwidth = settings.bandwidth;
    CHECK(manip_simulator_set_servo(simulator, 0, NV, &servo, &example_error));
}

planar_robot planar_create(planar_settings settings) {
    int32_t drives[NV];
    for (int i = 0; i < NV; i++) {
        bool by_velocity =
            i < BASE ? settings.drives != ALL_TORQUE : settings.drives == ALL_VELOCITY;
        drives[i] = by_velocity ? MANIP_DRIVE_VELOCITY : MANIP_DRIVE_TORQUE;
    }
    double lags[NV] = {settings.believed_lag, settings.believed_lag, settings.believed_lag};
    manip_controller_options options;
    CHECK(manip_controller_options_init(&options, sizeof options));
    options.law = settings.law;
    options.period = PLANAR_PERIOD;
    options.drives = drives;
    options.weight = MANIP_WEIGHT_MASS;
    options.torque_weight = settings.law == MANIP_LAW_OPSPACE ? 1 : 10;
    if (settings.torque_weight > 0)
        options.torque_weight = settings.torque_weight;
    options.lags = settings.believed_lag > 0 ? lags : NULL;
    options.command_steps = BASE_COMMAND_STEPS;

    planar_robot self = {.model = load_robot(ROBOTS "planar4.urdf", MANIP_BASE_PLANAR)};
    self.tool = require_frame(self.model, "tool");
    self.loop = loop_create(self.model, &options, (double[NV]){0, 0, 0, -0.9, 0.8, 0.8, 0.8},
                            settings.drives == ALL_VELOCITY ? 10 : 1);
    self.start = target_at(self.loop.state, self.tool);
    add_tool_task(&self, settings.law);
    add_servos(self.loop.simulator, settings);
    return self;
}

void planar_free(planar_robot *self) {
    loop_free(&self->loop);
    manip_model_free(self->model);
}

/* The root of the smaller eigenvalue of the 2x2 matrix J Jᵀ. */
static double arm_singular_value(const planar_robot *self) {
    double J[6 * NV], xx = 0, xy = 0, yy = 0;
    CHECK(manip_frame_jacobian(self->loop.state, self->tool, MANIP_IN_WORLD, J));
    for (int i = BASE; i < NV; i++) {
        xx += J[i] * J[i];
        xy += J[i] * J[NV + i];
        yy += J[NV + i] * J[NV + i];
    }
    return sqrt(fmax(0, (xx + yy) / 2 - hypot((xx - yy) / 2, xy)));
}

planar_result planar_follow_circle(const char *name, planar_settings settings, double radius,
                                   double period, int view) {
    planar_robot robot = planar_create(settings);
    manip_state *state = robot.loop.state;
    int ticks = (int)lround((RAMP + fmax(period, 3)) / PLANAR_PERIOD);
    int lap = (int)lround(period / PLANAR_PERIOD);
    tally error = {0};
    double singular_value = INFINITY;
    for (int tick = 0; tick < ticks; tick++) {
        double t = tick * PLANAR_PERIOD;
        target desired = target_on_ellipse(&robot.start, radius, radius, period, t);
        double distance = distance_to_target(state, robot.tool, &desired);
        if (t >= RAMP) {
            tally_add(&error, distance);
            singular_value = fmin(singular_value, arm_singular_value(&robot));
        }
        if (tick % (ticks / 500) == 0) {
            record(text("%s time", name), t);
            record(text("%s progress", name), 100.0 * tick / ticks);
            record(text("%s error", name), distance);
            if (view >= 0)
                record_position(name, state, robot.tool);
        }
        if (view >= 0 && ticks - tick <= lap && tick % (lap / 8) == 0) {
            plot_box(view, "base", FROM_ABOVE, state, 0, 0.2, 0.2);
            plot_chain(view, "arm", FROM_ABOVE, robot.model, state, robot.tool);
        }
        send_target(robot.loop.controller, 0, &desired);
        loop_tick(&robot.loop);
    }
    planar_free(&robot);
    return (planar_result){error.mean, singular_value};
}
