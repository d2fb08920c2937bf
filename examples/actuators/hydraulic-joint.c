/* The hydraulic elbow of Robotics 2010, chapter 1: a vane between two compressible chambers, behind
 * a servovalve, on oil and on water. The spool and both pressures are states of an actuator.
 *
 * The book gives the supply, the torque, the stroke, the friction, the leaks, and the valves' flows
 * and speed. The dead volume, the bulk moduli, the load, the valve's law and all gains are ours. */
#include "support/example.h"

#define PERIOD 0.001
#define SUPPLY 210e5                 /* Pa */
#define DISPLACEMENT (1280 / SUPPLY) /* m³/rad */
#define HALF_STROKE (0.75 * PI)
#define DEAD_VOLUME 30e-6 /* m³ */
#define SPOOL_RATE (2 * PI * 167)
#define PER_MINUTE (1e-3 / 60) /* a litre per minute, in m³/s */
#define LEVER 0.8              /* m, to the load */

enum { SPOOL, PRESSURE_1, PRESSURE_2, STATES };

typedef struct {
    const char *name;
    double viscous, dry;  /* the joint's friction */
    double modulus, leak; /* Pa; m³/s across the vane at the supply's pressure */
    double flow;          /* m³/s through one open edge of the spool at that pressure */
    double volume;        /* m³ of each chamber in mid-stroke */
    bool pressure_valve;  /* the chambers push back on the spool; else a flow servovalve */
} hydraulics;

#define CHAMBER (DEAD_VOLUME + DISPLACEMENT * HALF_STROKE)
static const hydraulics oil = {"oil",   93.0, 28.6, 1.4e9, 0.3 * PER_MINUTE, 11.5 * PER_MINUTE,
                               CHAMBER, false};
static const hydraulics water = {"water",           60.1,    17.3, 2.2e9, 1.1 * PER_MINUTE,
                                 11.5 * PER_MINUTE, CHAMBER, false};

static double clip(double x, double limit) {
    return fmax(-limit, fmin(x, limit));
}

/* Into a chamber: from the supply at an opening above zero, and else to the tank. */
static double inflow(const hydraulics *self, double opening, double pressure) {
    double drop = opening > 0 ? SUPPLY - pressure : pressure;
    return self->flow * opening * copysign(sqrt(fabs(drop) / SUPPLY), drop);
}

/* The command is the valve's current, from −1 to 1. Each chamber obeys (V / β) P' = Q − V'. */
static manip_status vane(void *user, manip_state *state, const double *q, const double *v,
                         const double *command, const double *x, double *x_rate, double *tau) {
    (void)state;
    const hydraulics *self = user;
    double difference = x[PRESSURE_1] - x[PRESSURE_2], swept = DISPLACEMENT * q[0];
    double demand = command[0] - (self->pressure_valve ? difference / SUPPLY : 0);
    double across = DISPLACEMENT * v[0] + self->leak * difference / SUPPLY;
    x_rate[SPOOL] = SPOOL_RATE * (clip(demand, 1) - x[SPOOL]);
    x_rate[PRESSURE_1] =
        self->modulus / (self->volume + swept) * (inflow(self, x[SPOOL], x[PRESSURE_1]) - across);
    x_rate[PRESSURE_2] =
        self->modulus / (self->volume - swept) * (inflow(self, -x[SPOOL], x[PRESSURE_2]) + across);
    tau[0] = DISPLACEMENT * difference;
    return MANIP_OK;
}

/* The arm is level at q = 0. Its friction and load are `scale` times the true ones. */
static manip_state *elbow(const hydraulics *fluid, double scale, manip_model **model) {
    manip_builder *builder = NULL;
    manip_state *state = NULL;
    CHECK(manip_builder_from_dh(MANIP_DH_STANDARD, (double[]){LEVER, 0, 0, 0}, NULL, 1, &builder,
                                &example_error));
    CHECK(manip_builder_set_gravity(builder, (double[]){0, -9.81, 0}, &example_error));
    CHECK(manip_builder_set_inertia(builder, "link1", 20 * scale, NULL, NULL, &example_error));
    CHECK(manip_builder_set_friction(builder, "joint1", scale * fluid->dry, scale * fluid->viscous,
                                     0, &example_error));
    CHECK(manip_builder_compile(builder, NULL, model, &example_error));
    CHECK(manip_state_create(*model, NULL, &state, &example_error));
    CHECK(manip_state_set(state, (double[]){0}, NULL));
    manip_builder_free(builder);
    return state;
}

typedef struct {
    hydraulics fluid;
    manip_state *plant, *believed;
    manip_simulator *simulator;
    double integral;
} bench;

/* Commands act 1 ms late, and the controller's model is 10 % too light. */
static void set_up(bench *self, bool blocked) {
    manip_model *model = NULL, *data_sheet = NULL;
    manip_constraint_set *stop = NULL;
    self->plant = elbow(&self->fluid, 1, &model);
    self->believed = elbow(&self->fluid, 0.9, &data_sheet);
    manip_constraint_options held;
    CHECK(manip_constraint_options_init(&held, sizeof held));
    held.frame = require_frame(model, "link1");
    held.axes = 2;
    CHECK(manip_constraint_set_create(model, NULL, &stop, &example_error));
    CHECK(manip_constraint_set_add(stop, &held, NULL, &example_error));
    manip_simulator_options options;
    CHECK(manip_simulator_options_init(&options, sizeof options));
    options.substeps = 4;
    options.friction = 1;
    options.delays = (double[]){PERIOD};
    options.constraints = blocked ? stop : NULL;
    CHECK(manip_simulator_create(model, &options, &self->simulator, &example_error));
    manip_actuator_options actuator;
    CHECK(manip_actuator_options_init(&actuator, sizeof actuator));
    actuator.states = STATES;
    actuator.initial_state = (double[]){0, SUPPLY / 2, SUPPLY / 2};
    CHECK(manip_simulator_add_actuator(self->simulator, vane, &self->fluid, 0, 1, &actuator,
                                       &example_error));
    manip_constraint_set_free(stop);
    manip_model_free(model);
    manip_model_free(data_sheet);
}

static void take_down(bench *self) {
    manip_simulator_free(self->simulator);
    manip_state_free(self->plant);
    manip_state_free(self->believed);
}

static double sensed_torque(const bench *self) {
    double x[STATES];
    CHECK(manip_simulator_get_actuator_states(self->simulator, x));
    return DISPLACEMENT * (x[PRESSURE_1] - x[PRESSURE_2]);
}

/* PI on the pressures' torque, with a double pole at −80 /s in mid-stroke, plus the flow that the
 * vane sweeps. The integral rests while the valve is wide open. */
static void force_loop(bench *self, double torque, double speed) {
    const double w = 80, full_flow = self->fluid.flow / sqrt(2);
    double gain = 2 * DISPLACEMENT * self->fluid.modulus / CHAMBER * full_flow; /* N m/s */
    double error = torque - sensed_torque(self);
    double current = DISPLACEMENT * speed / full_flow + (2 * w * error + self->integral) / gain;
    if (fabs(current) < 1)
        self->integral += w * w * error * PERIOD;
    CHECK(manip_simulator_step(self->simulator, self->plant, &current));
}

/* The overshoot in %, against a stop. */
static double torque_step(hydraulics fluid, int panel) {
    bench rig = {.fluid = fluid};
    set_up(&rig, true);
    tally torque = {0};
    for (int tick = 0; tick < 150; tick++) {
        tally_add(&torque, sensed_torque(&rig));
        record(text("%s ms", fluid.name), tick);
        record(text("%s torque", fluid.name), sensed_torque(&rig));
        force_loop(&rig, 160, 0);
    }
    plot_line(panel, fluid.name, text("%s ms", fluid.name), text("%s torque", fluid.name));
    figure_at_most(text("%s: error 0.15 s after a step of 160 N m", fluid.name),
                   fabs(sensed_torque(&rig) - 160), "N m", 1.6);
    take_down(&rig);
    return 100 * (torque.worst / 160 - 1);
}

/* From −1 to 1 rad, by computed torque with friction, over the force loop. */
static void position_step(hydraulics fluid, int panel) {
    bench rig = {.fluid = fluid};
    set_up(&rig, false);
    double q = -1, v = 0, highest = q, settled = 0;
    CHECK(manip_state_set(rig.plant, &q, NULL));
    for (int tick = 0; tick < 2000; tick++) {
        CHECK(manip_simulator_measure(rig.simulator, rig.plant, rig.believed));
        CHECK(manip_state_get(rig.believed, &q, &v));
        double a = clip(225 * (1 - q) - 30 * v, 40), load = 0, friction = 0;
        CHECK(manip_inverse_dynamics(rig.believed, &a, &load));
        CHECK(manip_friction_forces(rig.believed, &load, 0.05, &friction));
        force_loop(&rig, load + friction, v);
        highest = fmax(highest, q);
        settled = fabs(q - 1) > 0.1 ? tick * PERIOD : settled;
        record(text("%s time", fluid.name), tick * PERIOD);
        record(text("%s angle", fluid.name), q);
    }
    plot_line(panel, fluid.name, text("%s time", fluid.name), text("%s angle", fluid.name));
    figure_at_most(text("%s: a step of 2 rad is within 5 %% after", fluid.name), settled, "s", 1.2);
    figure_at_most("  its overshoot", 100 * fmax(highest - 1, 0) / 2, "%", 3);
    figure_at_most("  its last error, as 10 mm at the load", 1000 * fabs(q - 1), "mrad", 12.5);
    take_down(&rig);
}

/* The book's pressure servovalve for water, on closed volumes: its gain at 20 Hz. */
static double valve_gain(const char *name, double volume, int panel) {
    bench rig = {.fluid = water};
    rig.fluid.pressure_valve = true;
    rig.fluid.flow = 22 * PER_MINUTE;
    rig.fluid.leak = 1.2 * PER_MINUTE;
    rig.fluid.volume = volume;
    set_up(&rig, true);
    tally swing = {0};
    for (int tick = 0; tick < 200; tick++) {
        double current = 0.1 * sin(2 * PI * 20 * tick * PERIOD);
        CHECK(manip_simulator_step(rig.simulator, rig.plant, &current));
        double pressure = sensed_torque(&rig) / DISPLACEMENT;
        tally_add(&swing, tick < 100 ? 0 : pressure);
        record(text("%s ms", name), tick + 1);
        record(name, pressure / 1e5);
    }
    plot_line(panel, name, text("%s ms", name), name);
    take_down(&rig);
    return swing.worst / (0.1 * SUPPLY);
}

int main(void) {
    int force = plot_panel(PLOT_LINEAR, "A step of torque, against a stop", "time (ms)", "N m");
    int angle = plot_panel(PLOT_LINEAR, "A step of 2 rad, with 20 kg", "time (s)", "rad");
    int valve = plot_panel(PLOT_LINEAR, "A pressure valve at 20 Hz", "time (ms)", "bar");
    hydraulics tight = water;
    tight.name = "water, oil's leak";
    tight.leak = oil.leak;
    figure_at_most("  its overshoot", torque_step(oil, force), "%", 82);
    double leaky = torque_step(water, force);
    figure_at_most("  its overshoot", leaky, "%", 48);
    figure_at_least("  it overshoots more by", torque_step(tight, force) - leaky, "%", 1);
    position_step(oil, angle);
    position_step(water, angle);
    double small = valve_gain("dead volumes", DEAD_VOLUME, valve);
    double large = valve_gain("whole chambers", CHAMBER, valve);
    figure_at_least("the pressure valve's gain at 20 Hz, on the chambers", large, "", sqrt(0.5));
    figure_at_least("  on their dead volumes alone it is higher by", small - large, "", 0.01);
    return example_finish("hydraulic-joint", "A hydraulic elbow on oil and on water");
}
