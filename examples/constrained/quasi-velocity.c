/* A slide with two links keeps its tip on a table, follows a path and presses with 50 N, all by
 * feedback on quasi-velocities. The law runs once inside the integrator, where it must be exact,
 * and once held at 1 kHz. Last it meets a plant with errors, against which it has no integral. */
#include "support/plant_errors.h"
#include "support/profiles.h"

#define PERIOD 0.001
#define PRESSURE 50.0 /* N */
#define DECAY 5.0     /* Kd, 1/s */
enum { N = 3, STEPS = 7000, DECAY_STEPS = 2000, SETTLED_STEPS = 5000 };

typedef struct {
    manip_model *model;
    manip_state *state;
    manip_constraint_set *table;
    manip_quasi *quasi;
    int32_t tip;
} arm;

typedef struct {
    double tau[N], desired[2], error[2], composite[2];
} command;

typedef struct {
    tally decay_error, position_error, force_error;
    double first_composite, decay_rate;
} outcome;

/* It takes the model over. */
static arm make_arm(manip_model *model) {
    arm self = {.model = model};
    CHECK(manip_state_create(self.model, NULL, &self.state, &example_error));
    CHECK(manip_constraint_set_create(self.model, NULL, &self.table, &example_error));
    manip_constraint_options surface;
    CHECK(manip_constraint_options_init(&surface, sizeof surface));
    surface.frame = self.tip = require_frame(self.model, "tip");
    surface.axes = MANIP_CONSTRAINT_SURFACE;
    CHECK(manip_constraint_set_add(self.table, &surface, NULL, &example_error));
    manip_quasi_options options;
    CHECK(manip_quasi_options_init(&options, sizeof options));
    options.constraints = self.table;
    options.position_gain = 3;
    options.velocity_gain = DECAY;
    CHECK(manip_quasi_create(self.model, &options, &self.quasi, &example_error));
    return self;
}

static void free_arm(arm *self) {
    manip_quasi_free(self->quasi);
    manip_constraint_set_free(self->table);
    manip_state_free(self->state);
    manip_model_free(self->model);
}

static manip_simulator *make_simulator(const arm *plant) {
    manip_simulator_options options;
    CHECK(manip_simulator_options_init(&options, sizeof options));
    options.period = PERIOD;
    options.constraints = plant->table;
    options.friction = 1;
    manip_simulator *simulator = NULL;
    CHECK(manip_simulator_create(plant->model, &options, &simulator, &example_error));
    return simulator;
}

static profile wave(double t, double amplitude, double frequency, double mean) {
    double sine = amplitude * sin(frequency * t);
    return (profile){mean + sine, amplitude * frequency * cos(frequency * t),
                     -frequency * frequency * sine};
}

/* The minimal coordinates are the tip's x and the last link's angle from the vertical. */
static manip_status control(const arm *self, double t, command *out) {
    double q[N], pose[16], J[6 * N], J_rate[6 * N], ur[2];
    CHECK(manip_state_get(self->state, q, NULL));
    CHECK(manip_frame_pose(self->state, self->tip, pose));
    CHECK(manip_frame_jacobian(self->state, self->tip, MANIP_IN_WORLD, J));
    CHECK(manip_frame_jacobian_rate(self->state, self->tip, MANIP_IN_WORLD, J_rate));
    for (int j = 0; j < N; j++) { /* the first row, of x, stays */
        J[N + j] = j > 0;
        J_rate[N + j] = 0;
    }
    profile x = wave(t, 0.3, 0.6 * PI, 0.5), angle = wave(t, PI / 6, PI, PI / 12);
    *out = (command){.desired = {x.value, angle.value},
                     .error = {x.value - pose[3], angle.value - (q[1] + q[2] - 1.5 * PI)}};
    CHECK(manip_quasi_update(self->quasi, self->state));
    manip_status status =
        manip_quasi_track(self->quasi, J, J_rate, out->error, (double[]){x.rate, angle.rate},
                          (double[]){x.acceleration, angle.acceleration}, ur, out->composite);
    return status < 0 ? status
                      : manip_quasi_joint_forces(self->quasi, ur, (double[]){PRESSURE}, out->tau);
}

/* One RK4 step of x = (q, q̇) with the law evaluated at every stage. */
static void step_with_law(const arm *self, double t) {
    static const double at[] = {0, 0.5, 0.5, 1}, weights[] = {1, 2, 2, 1};
    double start[2 * N], x[2 * N], end[2 * N], rate[2 * N] = {0};
    CHECK(manip_state_get(self->state, start, start + N));
    CHECK(manip_state_get(self->state, end, end + N));
    for (int stage = 0; stage < 4; stage++) {
        for (int i = 0; i < 2 * N; i++)
            x[i] = start[i] + at[stage] * PERIOD * rate[i];
        command law;
        CHECK(manip_state_set(self->state, x, x + N));
        CHECK(control(self, t + at[stage] * PERIOD, &law));
        CHECK(manip_state_get(self->state, NULL, rate));
        CHECK(
            manip_constrained_forward_dynamics(self->table, self->state, law.tau, rate + N, NULL));
        for (int i = 0; i < 2 * N; i++)
            end[i] += weights[stage] / 6 * PERIOD * rate[i];
    }
    CHECK(manip_state_set(self->state, end, end + N));
}

static double table_force(const arm *self, const double *tau) {
    double a[N], net[N], force;
    CHECK(manip_friction_forces(self->state, NULL, 0.01, net));
    for (int j = 0; j < N; j++)
        net[j] = tau[j] - net[j];
    CHECK(manip_constrained_forward_dynamics(self->table, self->state, net, a, &force));
    return force;
}

static void judge(outcome *result, int step, const command *law, double force) {
    double t = step * PERIOD, composite = hypot(law->composite[0], law->composite[1]);
    if (step == 0)
        result->first_composite = composite;
    if (step <= DECAY_STEPS)
        tally_add(&result->decay_error,
                  composite / (result->first_composite * exp(-DECAY * t)) - 1);
    if (step == DECAY_STEPS / 2)
        result->decay_rate = log(result->first_composite / composite) / t;
    if (step >= SETTLED_STEPS) {
        tally_add(&result->position_error, law->error[0]);
        tally_add(&result->position_error, law->error[1]);
    }
    tally_add(&result->force_error, force - PRESSURE);
}

static void log_step(const char *run, int step, const command *law, double force) {
    record(text("%s time", run), step * PERIOD);
    record(text("%s composite", run), hypot(law->composite[0], law->composite[1]));
    record(text("%s force", run), force);
    for (int i = 0; i < 2; i++) {
        record(text("%s theta%d", run, i + 1), law->desired[i] - law->error[i]);
        record(text("%s desired%d", run, i + 1), law->desired[i]);
    }
}

static void draw_arm(const arm *self, int panel) {
    static const char *const joints[] = {"upper", "lower", "tip"};
    double points[6], pose[16];
    for (int i = 0; i < 3; i++) {
        CHECK(manip_frame_pose(self->state, require_frame(self->model, joints[i]), pose));
        points[2 * i] = pose[3];
        points[2 * i + 1] = pose[11];
    }
    plot_stick(panel, "arm", points, 3);
}

/* With a simulator the command is held over each period. The arm is drawn unless `panel` is
 * negative. */
static outcome run(const arm *self, const arm *plant, const char *name, manip_simulator *simulator,
                   int panel) {
    outcome result = {0};
    CHECK(manip_state_set(plant->state, (double[]){0.12907496, 1.04700519, 3.76538379}, NULL));
    for (int step = 0; step < STEPS; step++) {
        command law;
        if (plant != self)
            CHECK(manip_simulator_measure(simulator, plant->state, self->state));
        CHECK(control(self, step * PERIOD, &law));
        if (simulator)
            CHECK(manip_simulator_step(simulator, plant->state, law.tau));
        double force = table_force(plant, law.tau);
        if (!simulator)
            step_with_law(self, step * PERIOD);
        judge(&result, step, &law, force);
        if (step % 10 == 0)
            log_step(name, step, &law, force);
        if (panel >= 0 && step >= SETTLED_STEPS && step <= SETTLED_STEPS + 500 && step % 100 == 0)
            draw_arm(self, panel);
    }
    return result;
}

/* The target leaves the workspace at 7.36 s. Returns the time at which the law gives up. */
static double run_out_of_reach(const arm *self, manip_simulator *simulator) {
    command law;
    int step = STEPS;
    for (; step < STEPS + 1000 && control(self, step * PERIOD, &law) >= 0; step++)
        CHECK(manip_simulator_step(simulator, self->state, law.tau));
    if (control(self, step * PERIOD, &law) != MANIP_ERROR_SINGULAR)
        example_fail("a target out of reach went unnoticed");
    return step * PERIOD;
}

/* Its links are 2 % heavier, its joints have dry friction, and it has encoders. */
static void run_with_errors(const arm *self) {
    arm plant = make_arm(model_with_errors(self->model, 1.02, (double[]){0.5, 0.1, 0.1}));
    manip_simulator *simulator = make_simulator(&plant);
    add_encoders(simulator, 0, N, 20);
    CHECK(manip_quasi_reset(self->quasi));
    outcome wrong = run(self, &plant, "with errors", simulator, -1);
    figure_at_most("with errors: error, 5 to 7 s", wrong.position_error.worst, "m, rad", 0.05);
    figure_at_most("with errors: force error", wrong.force_error.worst, "N", PRESSURE / 10);
    manip_simulator_free(simulator);
    free_arm(&plant);
}

static void plot(void) {
    int panel = plot_panel(PLOT_LINEAR, "Tracking, held at 1 kHz", "time (s)", "m, rad");
    plot_line(panel, "tip x", "held time", "held theta1");
    plot_line(panel, "link angle", "held time", "held theta2");
    plot_dashed(panel, NULL, "held time", "held desired1");
    plot_dashed(panel, NULL, "held time", "held desired2");
    panel = plot_panel(PLOT_LOG_Y, "Composite error", "time (s)", "sqrt(kg) m/s");
    plot_line(panel, "continuous", "continuous time", "continuous composite");
    plot_line(panel, "held", "held time", "held composite");
    plot_line(panel, "with errors", "with errors time", "with errors composite");
    panel = plot_panel(PLOT_LINEAR, "Force of the table", "time (s)", "N");
    plot_line(panel, "continuous", "continuous time", "continuous force");
    plot_line(panel, "held", "held time", "held force");
    plot_line(panel, "with errors", "with errors time", "with errors force");
}

int main(void) {
    arm self = make_arm(load_robot(ROBOTS "prr.urdf", MANIP_BASE_FIXED));
    manip_simulator *simulator = make_simulator(&self);
    int panel = plot_panel(PLOT_EQUAL, "The arm from 5 to 5.5 s", "x (m)", "z (m)");
    plot_level(panel, NULL, 0);

    outcome exact = run(&self, &self, "continuous", NULL, -1);
    figure("composite error at the start", exact.first_composite, "");
    figure_at_most("continuous: departure from exp(-5 t)", exact.decay_error.worst, "", 1e-4);
    figure_at_most("continuous: error, 5 to 7 s", exact.position_error.worst, "m, rad", 1e-6);
    figure_at_most("continuous: force error", exact.force_error.worst, "N", 1e-6);
    outcome held = run(&self, &self, "held", simulator, panel);
    figure_at_least("held: rate of decay", held.decay_rate, "1/s", 4.7);
    figure_at_most("held: rate of decay", held.decay_rate, "1/s", 5.3);
    figure_at_most("held: error, 5 to 7 s", held.position_error.worst, "m, rad", 3e-3);
    figure_at_most("held: force error", held.force_error.worst, "N", 0.5);
    figure_at_most("held: stops as singular at", run_out_of_reach(&self, simulator), "s", 7.37);
    run_with_errors(&self);

    plot();
    manip_simulator_free(simulator);
    free_arm(&self);
    return example_finish("quasi-velocity", "Motion and force control through quasi-velocities");
}
