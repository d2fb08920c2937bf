/* A two-link arm turns a crank. Each joint has a Matsuoka oscillator that hears only that joint's
 * angle and sets the rest angle of a spring. Nothing plans a circle, and the oscillators do not
 * talk to each other: the closed chain brings them into step.
 *
 * After Yang, Chong and You, with their first guess of the parameters and with their tuned set. As
 * on their robot the law runs at 200 Hz, and the hand is pushed six times. The crank, the friction,
 * the springs and the gains in and out of the oscillators are ours. Those were found by trial for
 * each set, and neither turns the crank steadily with the other's. */
#include "support/plant_errors.h"

#define PERIOD 0.005
#define OUTPUT_GAIN 0.015 /* rad per unit of an oscillator's output */
enum { N = 3, CRANK = 2, STEPS = 20000, SETTLED = 2000 };

typedef struct {
    double w, Tr, Ta, k, s, b;
} parameters;

/* The chapter omits b. A pair oscillates only if b > w − 1, and both sets take 1.25 w. */
static const parameters first_guess = {2, 0.25, 0.5, 1, 60, 2.5};
static const parameters tuned = {4.012, 1.601, 3.210, 10.010, 57.358, 5.015};

typedef struct {
    double stiffness, damping; /* N m/rad and N m s/rad */
    double input_gain;         /* an oscillator's units per rad */
} springs;

static const springs soft = {3, 0.3, 100}, stiff = {10, 0.05, 30};

/* Two neurons, with their potentials x and their fatigues v. */
typedef struct {
    const parameters *p;
    double x[2], v[2];
} oscillator;

/* Tr ẋi = −xi − w yj − b vi − k max(±input, 0) + s,    Ta v̇i = yi − vi,    y = max(x, 0) */
static oscillator advance(oscillator from, oscillator at, double input, double time) {
    const parameters *p = from.p;
    for (int i = 0; i < 2; i++) {
        double inhibition = p->w * fmax(at.x[1 - i], 0) + p->k * fmax(i ? -input : input, 0);
        from.x[i] += time * (p->s - at.x[i] - p->b * at.v[i] - inhibition) / p->Tr;
        from.v[i] += time * (fmax(at.x[i], 0) - at.v[i]) / p->Ta;
    }
    return from;
}

/* One midpoint step; returns the output. */
static double oscillate(oscillator *self, double input) {
    *self = advance(*self, advance(*self, *self, input, PERIOD / 2), input, PERIOD);
    return fmax(self->x[0], 0) - fmax(self->x[1], 0);
}

/* The output's mean period over 100 s under a sine, once it has settled. */
static double period_under(const parameters *p, double amplitude, double frequency) {
    oscillator alone = {p, .x = {1, 0}};
    double before = 0, first = 0, last = 0;
    int cycles = -1;
    for (int step = 0; step * PERIOD < 130; step++) {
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
    return 100 * fabs(1 / (period_under(&first_guess, 12, frequency) * frequency) - 1);
}

static void check_oscillator(void) {
    double period = period_under(&first_guess, 0, 0);
    figure("free period of the tuned set", period_under(&tuned, 0, 0), "s");
    figure("of the first guess", period, "s");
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
    manip_model *file = load_robot(ROBOTS "crank.urdf", MANIP_BASE_FIXED);
    self.model = model_with_errors(file, 1, (double[]){0.02, 0.02, 0});
    manip_model_free(file);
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
    options.substeps = 2;
    options.delays = (const double[]){PERIOD, PERIOD, 0};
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

/* 2 N for a second, at the chapter's times, from each side in turn. */
static void push_hand(const rig *self, double t) {
    static const double times[] = {15, 28, 44, 57, 73, 89};
    double wrench[6] = {0};
    for (int i = 0; i < COUNT(times); i++)
        if (t >= times[i] && t < times[i] + 1)
            wrench[i % 2] = i % 4 < 2 ? -2 : 2;
    CHECK(manip_simulator_set_wrench(self->simulator, require_frame(self->model, "hand"),
                                     MANIP_IN_WORLD, wrench));
}

/* From 10 s on. Whole turns count either way, as a push may reverse the crank. */
typedef struct {
    double turns;
    tally power, gap;
} outcome;

static outcome run(const rig *self, const char *name, const parameters *p, springs joint,
                   int view) {
    static const double rest[2] = {-0.83, 1.66}; /* the hand over the axle */
    oscillator neurons[2] = {{p, .x = {1, 0}}, {p, .x = {1, 0}}};
    double q[N] = {rest[0], rest[1], 1}, v[N], mark = 0;
    CHECK(manip_constraint_assemble(self->grip, (int32_t[]){0, 0, 1}, q, q));
    CHECK(manip_state_set(self->state, q, NULL));
    CHECK(manip_simulator_reset(self->simulator));
    outcome seen = {0};
    for (int step = 0; step < STEPS; step++) {
        double tau[N] = {0}, error[3];
        CHECK(manip_state_get(self->state, q, v));
        for (int j = 0; j < 2; j++) {
            double output = oscillate(&neurons[j], joint.input_gain * (q[j] - rest[j]));
            tau[j] =
                joint.stiffness * (rest[j] + OUTPUT_GAIN * output - q[j]) - joint.damping * v[j];
        }
        push_hand(self, step * PERIOD);
        CHECK(manip_simulator_step(self->simulator, self->state, tau));
        CHECK(manip_constraint_evaluate(self->grip, self->state, error, NULL, NULL));
        tally_add(&seen.gap, hypot(error[0], error[1]));
        if (step < SETTLED) {
            mark = q[CRANK];
        } else {
            if (fabs(q[CRANK] - mark) >= 2 * PI) {
                seen.turns++;
                mark = q[CRANK];
            }
            tally_add(&seen.power, fabs(tau[0] * v[0]) + fabs(tau[1] * v[1]));
        }
        if (step % 8 == 0) {
            record(text("%s time", name), step * PERIOD);
            record(text("%s turns", name), q[CRANK] / (2 * PI));
            record(text("%s speed", name), v[CRANK] / (2 * PI));
        }
        if (view >= 0 && step >= STEPS - 64 && step % 8 == 0)
            draw(self, view);
    }
    return seen;
}

static void try_set(const rig *self, const char *name, const parameters *p, springs own,
                    springs other, int view) {
    outcome seen = run(self, name, p, own, view);
    figure_at_least(text("%s: turns from 10 to 100 s", name), seen.turns, "", 45);
    figure("  mean power of the joints", seen.power.mean, "W");
    figure_at_most("  gap between hand and handle", seen.gap.worst, "m", 1e-9);
    own.input_gain = 0;
    figure_at_most("  turns with the inputs cut",
                   run(self, p == &tuned ? "tuned, deaf" : "first guess, deaf", p, own, -1).turns,
                   "", 1);
    seen = run(self, p == &tuned ? "tuned, soft" : "first guess, stiff", p, other, -1);
    figure("  turns with the other's springs", seen.turns, "");
    figure("    mean power", seen.power.mean, "W");
}

int main(void) {
    check_oscillator();
    rig self = make_rig();
    int view = plot_panel(PLOT_EQUAL | PLOT_TALL, "The tuned set's last turn", "x (m)", "y (m)");
    plot_circle(view, NULL, 0.3, 0, 0.08);
    try_set(&self, "first guess", &first_guess, soft, stiff, -1);
    try_set(&self, "tuned", &tuned, stiff, soft, view);

    const char *names[] = {"first guess", "tuned", "tuned, deaf"};
    int turns = plot_panel(PLOT_LINEAR, "Crank", "time (s)", "turns");
    int speed = plot_panel(PLOT_NO_LEGEND, "Its speed under six pushes", "time (s)", "turns/s");
    for (int i = 0; i < COUNT(names); i++) {
        plot_line(turns, names[i], text("%s time", names[i]), text("%s turns", names[i]));
        plot_line(speed, names[i], text("%s time", names[i]), text("%s speed", names[i]));
    }
    manip_simulator_free(self.simulator);
    manip_constraint_set_free(self.grip);
    manip_state_free(self.state);
    manip_model_free(self.model);
    return example_finish("crank", "Two neural oscillators fall into step through a crank");
}
