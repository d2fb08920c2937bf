/* A two-link arm turns a crank. Each joint has a Matsuoka oscillator that hears only that joint's
 * angle and sets the rest angle of a spring. Nothing plans a circle, and the oscillators do not
 * talk to each other: the closed chain brings them into step. */
#include "support/example.h"

#define PERIOD 0.001
#define STIFFNESS 3.0     /* N m/rad */
#define DAMPING 0.3       /* N m s/rad */
#define OUTPUT_GAIN 0.015 /* rad per unit of an oscillator's output */
#define INPUT_GAIN 100.0  /* units per rad */
enum { N = 3, CRANK = 2, STEPS = 30000 };

/* Two neurons, with their potentials x and their fatigues v. */
typedef struct {
    double x[2], v[2];
} oscillator;

/* Tr ẋi = −xi − w yj − b vi − k max(±input, 0) + s,    Ta v̇i = yi − vi,    y = max(x, 0) */
static oscillator advance(oscillator from, oscillator at, double input, double time) {
    const double Tr = 0.25, Ta = 0.5, w = 2, b = 2.5, k = 1, s = 60;
    for (int i = 0; i < 2; i++) {
        double inhibition = w * fmax(at.x[1 - i], 0) + k * fmax(i ? -input : input, 0);
        from.x[i] += time * (s - at.x[i] - b * at.v[i] - inhibition) / Tr;
        from.v[i] += time * (fmax(at.x[i], 0) - at.v[i]) / Ta;
    }
    return from;
}

/* One midpoint step; returns the output. */
static double oscillate(oscillator *self, double input) {
    *self = advance(*self, advance(*self, *self, input, PERIOD / 2), input, PERIOD);
    return fmax(self->x[0], 0) - fmax(self->x[1], 0);
}

/* The output's mean period over 100 s under a sine, once it has settled. */
static double period_under(double amplitude, double frequency) {
    oscillator alone = {.x = {1, 0}};
    double before = 0, first = 0, last = 0;
    int cycles = -1;
    for (int step = 0; step < 130000; step++) {
        double t = step * PERIOD;
        double output = oscillate(&alone, amplitude * sin(2 * PI * frequency * t));
        if (t > 30 && before <= 0 && output > 0) {
            last = t;
            first = ++cycles ? first : t;
        }
        before = output;
    }
    return (last - first) / cycles;
}

static double slip(double frequency) {
    return 100 * fabs(1 / (period_under(12, frequency) * frequency) - 1);
}

static void check_oscillator(void) {
    double period = period_under(0, 0);
    figure("free period", period, "s");
    figure_at_most("its distance from 1.890 s", fabs(period - 1.890), "s", 0.002);
    figure_at_least("slip against an input at 0.35 Hz", slip(0.35), "%", 2);
    figure_at_most("slip against an input at 0.45 Hz", slip(0.45), "%", 0.1);
    figure_at_most("slip against an input at 0.65 Hz", slip(0.65), "%", 0.1);
    figure_at_least("slip against an input at 0.80 Hz", slip(0.80), "%", 2);
}

typedef struct {
    manip_model *model;
    manip_state *state;
    manip_constraint_set *grip;
    manip_simulator *simulator;
} rig;

static rig make_rig(void) {
    rig self;
    CHECK(manip_model_load(ROBOTS "crank.urdf", NULL, &self.model, &example_error));
    CHECK(manip_state_create(self.model, NULL, &self.state, &example_error));
    CHECK(manip_constraint_set_create(self.model, NULL, &self.grip, &example_error));
    manip_constraint_options point; /* its third row is redundant, as the chain is planar */
    CHECK(manip_constraint_options_init(&point, sizeof point));
    point.frame = require_frame(self.model, "hand");
    point.reference = require_frame(self.model, "handle");
    CHECK(manip_constraint_set_add(self.grip, &point, NULL, &example_error));
    manip_simulator_options options;
    CHECK(manip_simulator_options_init(&options, sizeof options));
    options.period = PERIOD;
    options.friction = 1;
    options.constraints = self.grip;
    CHECK(manip_simulator_create(self.model, &options, &self.simulator, &example_error));
    return self;
}

static void draw(const rig *self, int panel) {
    static const char *const joints[] = {"upper", "lower", "hand", "crank"};
    double points[8], pose[16];
    for (int i = 0; i < 4; i++) {
        CHECK(manip_frame_pose(self->state, require_frame(self->model, joints[i]), pose));
        points[2 * i] = pose[3];
        points[2 * i + 1] = pose[7];
    }
    plot_stick(panel, "arm", points, 3);
    plot_stick(panel, "crank", points + 4, 2);
}

/* Returns the crank's turns in the last two thirds of the run. */
static double run(const rig *self, const char *name, double input_gain, tally *gap, int panel) {
    static const double rest[2] = {-0.83, 1.66}; /* the hand over the axle */
    oscillator neurons[2] = {{.x = {1, 0}}, {.x = {1, 0}}};
    double q[N] = {rest[0], rest[1], 1}, v[N], settled_angle = 0;
    CHECK(manip_constraint_assemble(self->grip, (int32_t[]){0, 0, 1}, q, q));
    CHECK(manip_state_set(self->state, q, NULL));
    CHECK(manip_simulator_reset(self->simulator));
    for (int step = 0; step < STEPS; step++) {
        double tau[N] = {0}, error[3];
        CHECK(manip_state_get(self->state, q, v));
        for (int j = 0; j < 2; j++) {
            double output = oscillate(&neurons[j], input_gain * (q[j] - rest[j]));
            tau[j] = STIFFNESS * (rest[j] + OUTPUT_GAIN * output - q[j]) - DAMPING * v[j];
        }
        CHECK(manip_simulator_step(self->simulator, self->state, tau));
        CHECK(manip_constraint_evaluate(self->grip, self->state, error, NULL, NULL));
        tally_add(gap, hypot(error[0], error[1]));
        if (step == STEPS / 3)
            settled_angle = q[CRANK];
        if (step % 20 == 0) {
            record(text("%s time", name), step * PERIOD);
            record(text("%s turns", name), q[CRANK] / (2 * PI));
            record(text("%s shoulder", name), q[0] - rest[0]);
            record(text("%s elbow", name), q[1] - rest[1]);
        }
        if (input_gain > 0 && step >= STEPS - 1000 && step % 125 == 0)
            draw(self, panel);
    }
    return fabs(q[CRANK] - settled_angle) / (2 * PI);
}

int main(void) {
    check_oscillator();
    rig self = make_rig();
    int panel = plot_panel(PLOT_EQUAL | PLOT_TALL, "The last second", "x (m)", "y (m)");
    plot_circle(panel, NULL, 0.3, 0, 0.08);
    tally gap = {0};
    figure_at_least("turns from 10 to 30 s", run(&self, "hearing", INPUT_GAIN, &gap, panel), "",
                    10);
    figure_at_most("the same with deaf oscillators", run(&self, "deaf", 0, &gap, panel), "", 1);
    figure_at_most("gap between hand and handle", gap.worst, "m", 1e-9);

    panel = plot_panel(PLOT_LINEAR, "Crank", "time (s)", "turns");
    plot_line(panel, "with the joints' angles as inputs", "hearing time", "hearing turns");
    plot_line(panel, "without inputs", "deaf time", "deaf turns");
    panel = plot_panel(PLOT_LINEAR, "Joints, with inputs", "time (s)", "rad from rest");
    plot_line(panel, "shoulder", "hearing time", "hearing shoulder");
    plot_line(panel, "elbow", "hearing time", "hearing elbow");
    manip_simulator_free(self.simulator);
    manip_constraint_set_free(self.grip);
    manip_state_free(self.state);
    manip_model_free(self.model);
    return example_finish("crank", "Two neural oscillators fall into step through a crank");
}
