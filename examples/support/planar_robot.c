#include "support/planar_robot.h"

#include "support/draw_robot.h"
#include "support/plant_errors.h"

/* N m for each kg of a joint's link. The paper gives no friction: this is fitted to its error on a
 * fixed base, so that run proves nothing and the others are predictions. */
#define FRICTION 0.4
#define SERVO_PERIOD 0.0001
#define LOST_DISTANCE 1000 /* mm */
#define LOST_SPEED 300     /* rad/s or m/s */

enum { BASE = 3, JOINTS = 4, NV = BASE + JOINTS };

static manip_controller *make_controller(const planar_robot *self, planar_settings settings,
                                         const int32_t *drives) {
    bool opspace = settings.law == MANIP_LAW_OPSPACE;
    double lags[NV] = {settings.believed_lag, settings.believed_lag, settings.believed_lag};
    manip_controller_options options;
    CHECK(manip_controller_options_init(&options, sizeof options));
    options.law = settings.law;
    options.period = self->period;
    options.drives = drives;
    options.weight = MANIP_WEIGHT_MASS;
    options.resolve = settings.resolve;
    options.observer_bandwidth = settings.observer_bandwidth;
    options.torque_weight = opspace ? 1 : 10;
    if (settings.torque_weight > 0)
        options.torque_weight = settings.torque_weight;
    options.lags = settings.believed_lag > 0 ? lags : NULL;
    options.command_steps = BASE_COMMAND_STEPS;
    manip_controller *controller = NULL;
    CHECK(manip_controller_create(self->model, &options, &controller, &example_error));

    manip_task_options task = frame_task(self->tool, MANIP_AXIS_X | MANIP_AXIS_Y);
    for (int i = 0; i < 2; i++) {
        task.stiffness[i] = opspace ? 2025 : 1000;
        task.damping[i] = opspace ? 72 : 160;
    }
    CHECK(manip_controller_add_task(controller, &task, NULL, &example_error));
    if (settings.paper_null_space) {
        manip_objective_options objectives;
        CHECK(manip_objective_options_init(&objectives, sizeof objectives));
        objectives.damping = 1;
        objectives.posture_gain = objectives.follow_gain = 0;
        CHECK(manip_controller_set_objectives(controller, &objectives));
    }
    return controller;
}

static manip_simulator *make_simulator(const manip_model *plant, planar_settings settings,
                                       const int32_t *drives, double period) {
    int32_t nv = manip_model_nv(plant);
    double delays[NV];
    for (int i = 0; i < NV; i++)
        delays[i] = settings.with_errors ? period : 0;
    manip_simulator_options options;
    CHECK(manip_simulator_options_init(&options, sizeof options));
    options.period = period;
    options.substeps = settings.drives == ALL_VELOCITY || settings.base_bandwidth > 0
                           ? (int32_t)lround(period / SERVO_PERIOD)
                           : 1;
    options.drives = drives;
    options.delays = delays;
    options.friction = 1;
    options.friction_smoothing = 0.02; /* any sharper, and the last link would chatter */
    manip_simulator *simulator = NULL;
    CHECK(manip_simulator_create(plant, &options, &simulator, &example_error));
    if (settings.with_errors)
        add_encoders(simulator, nv - JOINTS, JOINTS, 20);

    manip_simulator_servo_options servo;
    CHECK(manip_simulator_servo_options_init(&servo, sizeof servo));
    servo.bandwidth = settings.bandwidth;
    if (settings.drives == ALL_VELOCITY)
        CHECK(manip_simulator_set_servo(simulator, 0, NV, &servo, &example_error));
    servo.bandwidth = settings.base_bandwidth;
    if (settings.base_bandwidth > 0 && drives[0] == MANIP_DRIVE_VELOCITY)
        CHECK(manip_simulator_set_servo(simulator, 0, BASE, &servo, &example_error));
    else if (settings.drives == COMBINED)
        slow_down_base(simulator);
    return simulator;
}

planar_robot planar_create(planar_settings settings) {
    static const double q[NV] = {0, 0, 0, -0.9, 0.8, 0.8, 0.8};
    static const double masses[NV] = {0, 0, 0, 0.9, 0.6, 0.3, 0.05};
    int first = settings.drives == FIXED_BASE ? BASE : 0;
    int32_t drives[NV];
    double friction[NV];
    for (int i = 0; i < NV; i++) {
        bool by_velocity =
            i < BASE ? settings.drives != ALL_TORQUE : settings.drives == ALL_VELOCITY;
        drives[i] = by_velocity ? MANIP_DRIVE_VELOCITY : MANIP_DRIVE_TORQUE;
        friction[i] = FRICTION * masses[i];
    }
    planar_robot self = {
        .model = load_robot(ROBOTS "planar4.urdf", first ? MANIP_BASE_FIXED : MANIP_BASE_PLANAR),
        .period = settings.period > 0 ? settings.period : PLANAR_PERIOD};
    manip_model *plant =
        settings.with_errors ? model_with_errors(self.model, 1.1, friction + first) : self.model;
    self.tool = require_frame(self.model, "tool");
    self.measured = state_at(self.model, q + first);
    self.loop.state = state_at(plant, q + first);
    self.loop.controller = make_controller(&self, settings, drives + first);
    self.loop.simulator = make_simulator(plant, settings, drives + first, self.period);
    self.start = target_at(self.loop.state, self.tool);
    if (settings.with_errors)
        manip_model_free(plant);
    return self;
}

void planar_free(planar_robot *self) {
    loop_free(&self->loop);
    manip_state_free(self->measured);
    manip_model_free(self->model);
}

double planar_tick(planar_robot *self, const target *desired) {
    double distance = distance_to_target(self->loop.state, self->tool, desired);
    send_target(self->loop.controller, 0, desired);
    loop_tick_measured(&self->loop, self->measured);
    return distance;
}

bool planar_is_lost(const planar_robot *self, double distance) {
    double v[NV] = {0};
    CHECK(manip_state_get(self->loop.state, NULL, v));
    for (int i = 0; i < NV; i++)
        if (fabs(v[i]) > LOST_SPEED)
            return true;
    return distance > LOST_DISTANCE;
}

void planar_add_wall(planar_robot *self, double x) {
    double pose[16];
    CHECK(manip_pose_from_rpy((double[]){x, 0, 0}, (double[]){0, -PI / 2, 0}, pose));
    manip_surface_options wall;
    CHECK(manip_surface_options_init(&wall, sizeof wall));
    wall.pose = pose;
    wall.stiffness = PLANAR_STIFFNESS;
    wall.damping = 5;
    CHECK(manip_simulator_add_surface(self->loop.simulator, &wall, &example_error));
    CHECK(manip_simulator_add_point(self->loop.simulator, self->tool, NULL, 0, &example_error));
}

double planar_contact_force(const planar_robot *self) {
    double wrench[6];
    CHECK(manip_simulator_contact_wrench(self->loop.simulator, self->loop.state, 0, MANIP_IN_WORLD,
                                         wrench));
    return hypot(wrench[0], wrench[1]);
}

void planar_draw(const planar_robot *self, int view) {
    plot_box(view, "base", FROM_ABOVE, self->loop.state, 0, 0.2, 0.2);
    plot_chain(view, "arm", FROM_ABOVE, self->model, self->loop.state, self->tool);
}

/* The root of the smaller eigenvalue of the 2x2 matrix J Jᵀ. */
static double arm_singular_value(const planar_robot *self) {
    int32_t nv = manip_model_nv(self->model);
    double J[6 * NV], xx = 0, xy = 0, yy = 0;
    CHECK(manip_frame_jacobian(self->loop.state, self->tool, MANIP_IN_WORLD, J));
    for (int i = nv - JOINTS; i < nv; i++) {
        xx += J[i] * J[i];
        xy += J[i] * J[nv + i];
        yy += J[nv + i] * J[nv + i];
    }
    return sqrt(fmax(0, (xx + yy) / 2 - hypot((xx - yy) / 2, xy)));
}

planar_result planar_follow_circle(const char *name, planar_settings settings, double radius,
                                   double period, int view) {
    planar_robot robot = planar_create(settings);
    int ticks = (int)lround((RAMP + fmax(period, fmin(3, 5 * period))) / robot.period);
    int lap = (int)lround(period / robot.period);
    tally error = {0};
    double least = INFINITY, distance = 0;
    for (int tick = 0; tick < ticks && !planar_is_lost(&robot, distance); tick++) {
        double t = tick * robot.period, singular_value = arm_singular_value(&robot);
        if (view >= 0 && ticks - tick <= lap && tick % (lap / 8) == 0)
            planar_draw(&robot, view);
        target desired = target_on_ellipse(&robot.start, radius, radius, period, t);
        distance = planar_tick(&robot, &desired);
        if (t >= RAMP) {
            tally_add(&error, distance);
            least = fmin(least, singular_value);
        }
        if (tick % (ticks / 500) == 0) {
            record(text("%s time", name), t);
            record(text("%s progress", name), 100.0 * tick / ticks);
            record(text("%s error", name), distance);
            record(text("%s singular value", name), singular_value);
            if (view >= 0)
                record_position(name, robot.loop.state, robot.tool);
        }
    }
    bool lost = planar_is_lost(&robot, distance);
    planar_free(&robot);
    return lost ? (planar_result){INFINITY, 0} : (planar_result){error.mean, least};
}
