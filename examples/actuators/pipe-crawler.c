/* The pipe crawler of Robotics 2010, chapter 15. A rotor with three tilted wheels screws a hull up
 * a pipe against the flow, and the voltage of one DC motor holds its speed. The book's PID runs
 * beside inverse dynamics with a momentum observer, which stands in for its fuzzy controller.
 *
 * The PID's gains, the period, the 12 V and the speeds are the book's. It prints no value of the
 * robot or the flow, so those are ours, chosen to put its PID near the printed rise times. */
#include "support/example.h"

#define PERIOD 0.01
#define ARM 0.05    /* m, from the axis to a wheel's centre */
#define WHEEL 0.025 /* its radius */
#define TILT (10 * PI / 180)
#define LEAD ((ARM + WHEEL) * tan(TILT)) /* m/rad */
#define MOTOR_CONSTANT 0.22              /* N m/A */
#define RESISTANCE 2.0                   /* ohm, when cold */
#define INDUCTANCE 0.005                 /* H */

enum { TICKS = 500, FIRST_FLOW_TICK = 100 };

/* A joint that turns `ratio` times as far as the rotor. */
static void add_geared(manip_builder *builder, manip_joint_options *joint, double ratio) {
    CHECK(manip_builder_add_joint(builder, joint, &example_error));
    CHECK(manip_builder_couple(builder, joint->name, (const char *[]){"rotor"}, &ratio, 1, 0,
                               &example_error));
}

/* Each wheel rolls along the helix, so its axle is across that. */
static void add_wheel(manip_builder *builder, int index) {
    const double angle = 2 * PI * index / 3;
    manip_joint_options joint;
    CHECK(manip_joint_options_init(&joint, sizeof joint));
    joint.name = joint.child = text("wheel%d", index);
    joint.parent = "rotor";
    CHECK(manip_pose_from_rpy((double[]){ARM * cos(angle), ARM * sin(angle), 0},
                              (double[]){TILT, 0, angle}, joint.origin));
    CHECK(manip_builder_add_link(builder, joint.child, 0.04, NULL,
                                 (double[]){7e-6, 0, 0, 0, 7e-6, 0, 0, 0, 12.5e-6},
                                 &example_error));
    add_geared(builder, &joint, -(ARM + WHEEL) / (WHEEL * cos(TILT)));
}

/* Its one coordinate is the rotor's angle. The hull's mass and friction are scaled. */
static manip_model *build_crawler(double scale) {
    manip_builder *builder = NULL;
    manip_model *model = NULL;
    CHECK(manip_builder_create(&builder, &example_error));
    CHECK(manip_builder_add_link(builder, "pipe", 0, NULL, NULL, &example_error));
    CHECK(manip_builder_add_link(builder, "hull", 2 * scale, NULL, NULL, &example_error));
    CHECK(manip_builder_add_link(builder, "rotor", 0.5, NULL,
                                 (double[]){6e-4, 0, 0, 0, 6e-4, 0, 0, 0, 1e-3}, &example_error));
    manip_joint_options joint;
    CHECK(manip_joint_options_init(&joint, sizeof joint));
    joint.name = joint.child = "rotor";
    joint.parent = "hull";
    CHECK(manip_builder_add_joint(builder, &joint, &example_error));
    CHECK(manip_builder_set_friction(builder, "rotor", 0.04 * scale, 1e-3 * scale, 0,
                                     &example_error));
    joint.type = MANIP_JOINT_PRISMATIC;
    joint.name = joint.child = "hull";
    joint.parent = "pipe";
    add_geared(builder, &joint, LEAD);
    for (int i = 0; i < 3; i++)
        add_wheel(builder, i);
    manip_fluid_options water;
    CHECK(manip_fluid_options_init(&water, sizeof water));
    water.displaced_mass = 1.5;
    water.quadratic_drag[2] = 1000 * 0.01 / 2; /* ρ Cd A / 2 */
    CHECK(manip_builder_set_fluid(builder, "hull", &water, &example_error));
    CHECK(manip_builder_compile(builder, NULL, &model, &example_error));
    manip_builder_free(builder);
    return model;
}

/* L i' = u − R i − K v, in a winding that is warm. */
static manip_status motor(void *user, manip_state *state, const double *q, const double *v,
                          const double *voltage, const double *current, double *rate, double *tau) {
    (void)user, (void)state, (void)q;
    *rate = (*voltage - 1.1 * RESISTANCE * *current - MOTOR_CONSTANT * *v) / INDUCTANCE;
    *tau = MOTOR_CONSTANT * *current;
    return MANIP_OK;
}

/* Voltages act 2 ms late, and the tachometer is noisy. */
static manip_simulator *simulate(const manip_model *model, double holding_voltage) {
    manip_simulator *simulator = NULL;
    manip_simulator_options options;
    CHECK(manip_simulator_options_init(&options, sizeof options));
    options.period = PERIOD;
    options.substeps = 10;
    options.friction = 1;
    options.friction_smoothing = 0.1;
    options.delays = (double[]){0.002};
    CHECK(manip_simulator_create(model, &options, &simulator, &example_error));
    manip_actuator_options winding;
    CHECK(manip_actuator_options_init(&winding, sizeof winding));
    winding.initial_state = (double[]){holding_voltage / RESISTANCE};
    winding.initial_command = &holding_voltage;
    CHECK(manip_simulator_add_actuator(simulator, motor, NULL, 0, 1, &winding, &example_error));
    manip_simulator_sensor_options sensor;
    CHECK(manip_simulator_sensor_options_init(&sensor, sizeof sensor));
    sensor.velocity_noise = 0.02;
    CHECK(manip_simulator_set_sensor(simulator, 0, 1, &sensor, &example_error));
    return simulator;
}

/* Neither law knows of the flow. Both start from the voltage that carries the weight. */
typedef struct {
    manip_state *measured;
    manip_observer *observer;
    double holding_voltage, integral, last_error, torque;
} regulator;

static double within_supply(double voltage) {
    return fmax(-12, fmin(voltage, 12));
}

static double book_pid(regulator *self, double wanted, double speed) {
    double error = wanted - speed, change = (error - self->last_error) / PERIOD;
    self->integral += error * PERIOD;
    self->last_error = error;
    return within_supply(20.4 * error + 250 * self->integral + 0.1285 * change +
                         self->holding_voltage);
}

/* The observer is told the torque that the voltage should give, so it sees the motor's error too.
 */
static double observed(regulator *self, double wanted, double speed) {
    double a = 50 * (wanted - speed) / LEAD, external = 0, load = 0, friction = 0;
    double back_emf = MOTOR_CONSTANT * speed / LEAD;
    CHECK(manip_observer_step(self->observer, self->measured, &self->torque, &external));
    CHECK(manip_inverse_dynamics(self->measured, &a, &load));
    CHECK(manip_friction_forces(self->measured, &load, 0.1, &friction));
    double voltage =
        within_supply(RESISTANCE / MOTOR_CONSTANT * (load + friction - external) + back_emf);
    self->torque = MOTOR_CONSTANT / RESISTANCE * (voltage - back_emf);
    return voltage;
}

/* Down the pipe, in m/s: a step up and back, and then a sine. */
static double flow(double t) {
    return t < 1 ? 0 : t < 2 ? 1.5 : t < 3 ? 0 : 0.75 * (1 - cos(2 * PI * (t - 3)));
}

typedef struct {
    double rise; /* s, from 5 to 95 % */
    tally error; /* in the flow, as a fraction */
} result;

static result run(const char *name, double (*law)(regulator *, double, double), double wanted) {
    manip_model *model = build_crawler(1.1), *data_sheet = build_crawler(1);
    manip_state *plant = NULL;
    regulator control = {0};
    manip_observer_options observer;
    CHECK(manip_observer_options_init(&observer, sizeof observer));
    observer.period = PERIOD;
    observer.bandwidth = 50;
    observer.friction_smoothing = 0.1;
    CHECK(manip_observer_create(data_sheet, &observer, &control.observer, &example_error));
    CHECK(manip_state_create(data_sheet, NULL, &control.measured, &example_error));
    CHECK(manip_state_create(model, NULL, &plant, &example_error));
    CHECK(manip_state_set(plant, (double[]){0}, NULL));
    CHECK(manip_state_set(control.measured, (double[]){0}, NULL));
    CHECK(manip_gravity_forces(control.measured, &control.torque));
    control.holding_voltage = RESISTANCE / MOTOR_CONSTANT * control.torque;
    manip_simulator *simulator = simulate(model, control.holding_voltage);

    result seen = {0};
    double twist[6] = {0}, before = 0, passed[2] = {NAN, NAN}, v = 0;
    for (int tick = 0; tick < TICKS; tick++) {
        double t = tick * PERIOD;
        CHECK(manip_frame_twist(plant, require_frame(model, "hull"), MANIP_IN_WORLD, twist));
        double now = twist[2] / wanted;
        for (int k = 0; k < 2; k++)
            if (isnan(passed[k]) && now >= 0.05 + 0.9 * k)
                passed[k] = t - PERIOD * (now - 0.05 - 0.9 * k) / (now - before);
        before = now;
        if (tick >= FIRST_FLOW_TICK)
            tally_add(&seen.error, now - 1);
        CHECK(manip_state_set_current(plant, (double[]){0, 0, -flow(t)}));
        CHECK(manip_simulator_measure(simulator, plant, control.measured));
        CHECK(manip_state_get(control.measured, NULL, &v));
        double voltage = law(&control, wanted, LEAD * v);
        CHECK(manip_simulator_step(simulator, plant, &voltage));
        record(text("%s %g speed", name, wanted), twist[2]);
        record(text("%s %g voltage", name, wanted), voltage);
    }
    seen.rise = passed[1] - passed[0];
    manip_simulator_free(simulator);
    manip_observer_free(control.observer);
    manip_state_free(control.measured);
    manip_state_free(plant);
    manip_model_free(data_sheet);
    manip_model_free(model);
    return seen;
}

int main(void) {
    const double speeds[] = {0.1, 0.15, 0.3};
    const double fuzzy_rise[] = {0.04, 0.047, 0.086}, pid_rise[] = {0.2, 0.18, 0.158};
    int speed = plot_panel(PLOT_TALL, "Speed of the hull", "time (s)", "m/s");
    for (int i = 0; i < COUNT(speeds); i++) {
        result pid = run("PID", book_pid, speeds[i]), ours = run("observer", observed, speeds[i]);
        figure_at_most(text("rise time to %g m/s with the observer", speeds[i]), ours.rise, "s",
                       fuzzy_rise[i]);
        figure("  with the PID", pid.rise, "s");
        figure_at_least("  their ratio", pid.rise / ours.rise, "", pid_rise[i] / fuzzy_rise[i]);
        figure("  mean error of the PID in the flow", 100 * pid.error.mean, "%");
        figure_at_most("  of the observer, at most half", 100 * ours.error.mean, "%",
                       50 * pid.error.mean);
        plot_line(speed, "PID", "time", text("PID %g speed", speeds[i]));
        plot_line(speed, "observer", "time", text("observer %g speed", speeds[i]));
    }
    for (int tick = 0; tick < TICKS; tick++) {
        record("time", tick * PERIOD);
        record("flow", flow(tick * PERIOD));
    }
    plot_line(plot_panel(PLOT_LINEAR, "Flow against it", "time (s)", "m/s"), NULL, "time", "flow");
    int voltage = plot_panel(PLOT_LINEAR, "Voltage at 0.3 m/s", "time (s)", "V");
    plot_line(voltage, "PID", "time", "PID 0.3 voltage");
    plot_line(voltage, "observer", "time", "observer 0.3 voltage");
    return example_finish("pipe-crawler", "A crawler holds its speed against the flow in a pipe");
}
