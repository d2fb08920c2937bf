/* Robotics 2010, chapter 12: pressure cells in two cuffs lead an arm's orthosis. Each cell asks for
 * a speed along its normal. The book averages the joint speeds that serve each cell alone; here the
 * cells are also solved together, as rows of one task. The arm's modelled weight is taken off the
 * cells, in place of the book's filter. The rate is the book's, and all other numbers are ours. */
#include "support/closed_loop.h"
#include "support/draw_robot.h"
#include "support/plant_errors.h"
#include "support/targets.h"

#include <string.h>

#define PERIOD 0.01
#define ADMITTANCE 0.03 /* m/s for each N */
#define DEAD_BAND 1.0   /* N */
#define SMOOTHING 0.1   /* s */
#define CELL_NOISE 0.1  /* N */
#define CELL_OFFSET 0.2 /* N */
#define SLEEVE 0.03     /* kg at each cuff, which the model lacks */
#define EFFORT 150.0    /* N/m, of the wearer */
#define REST 10.0       /* s, before the wearer moves */
#define MOVE 3.0        /* s */

enum { TICKS = 2000 };
enum { N = 4 }; /* joints, and pairs of opposed cells: along x and y of each cuff */

/* The wearer reaches out, goes to the mouth, and comes back. */
static const double postures[][N] = {
    {0.2, 0.1, 0, 1.3}, {1.0, 0.5, 0.2, 0.8}, {0.7, 0.1, -0.6, 2.0}, {0.2, 0.1, 0, 1.3}};

typedef struct {
    const char *name;
    double averaged; /* 0 stacks the cells; otherwise the factor on their average */
    bool ignores_weight;
} method;

typedef struct {
    loop robot;
    manip_state *measured, *intended;
    manip_inverse *inverse;
    int32_t cuffs[2], hand;
    double speeds[N]; /* that the cells ask for */
    uint64_t seed;
} orthosis;

static void cell_jacobian(const orthosis *self, manip_state *state, double *J) {
    for (size_t c = 0; c < 2; c++) {
        double whole[6 * N];
        CHECK(manip_frame_jacobian(state, self->cuffs[c], MANIP_IN_FRAME, whole));
        memcpy(J + 2 * c * N, whole, sizeof *J * 2 * N);
    }
}

/* The forces f on the cells that pass on the joint torques tau = Jᵀ f. */
static void cell_forces(orthosis *self, manip_state *state, const double *tau, double *f) {
    double J[N * N], transposed[N * N];
    cell_jacobian(self, state, J);
    for (int i = 0; i < N * N; i++)
        transposed[i] = J[i % N * N + i / N];
    CHECK(manip_inverse_set_matrix(self->inverse, transposed));
    CHECK(manip_inverse_solve(self->inverse, tau, f));
}

/* The cuffs bear the arm's weight and inertia. The wearer is slack at first, and then presses each
 * cell in proportion to how far it is from where it should be. */
static void read_cells(orthosis *self, double t, double *f) {
    double wanted[N], q[N], a[N], tau[N], J[N * N];
    memcpy(wanted, postures[0], sizeof wanted);
    for (int k = 1; k < COUNT(postures); k++) {
        const profile s = quintic(t - REST - MOVE * (k - 1), MOVE);
        for (int j = 0; j < N; j++)
            wanted[j] += s.value * (postures[k][j] - postures[k - 1][j]);
    }
    CHECK(manip_state_set(self->intended, wanted, NULL));
    CHECK(manip_state_get(self->robot.state, q, NULL));
    CHECK(manip_simulator_read(self->robot.simulator, a, NULL));
    CHECK(manip_inverse_dynamics(self->robot.state, a, tau));

    cell_forces(self, self->robot.state, tau, f);
    cell_jacobian(self, self->robot.state, J);
    for (int i = 0; i < N; i++) {
        f[i] = CELL_OFFSET + CELL_NOISE * noise(&self->seed) - f[i];
        for (int j = 0; j < N && t >= REST; j++)
            f[i] += EFFORT * J[i * N + j] * (wanted[j] - q[j]);
    }
}

/* Row i alone is served by Jiᵀ speed / |Ji|². The task's rows become the joints themselves. */
static void average(double factor, double *J, double *speeds) {
    double v[N] = {0};
    for (size_t i = 0; i < N; i++) {
        const double *row = J + i * N;
        const double length = hypot(hypot(row[0], row[1]), hypot(row[2], row[3]));
        for (int j = 0; j < N; j++)
            v[j] += factor / N * row[j] * speeds[i] / (length * length);
    }
    for (int i = 0; i < N * N; i++)
        J[i] = i / N == i % N;
    memcpy(speeds, v, sizeof v);
}

static void control(orthosis *self, const method *way, const double *cells) {
    double g[N], weight[N] = {0}, J[N * N], speeds[N];
    CHECK(manip_simulator_measure(self->robot.simulator, self->robot.state, self->measured));
    CHECK(manip_gravity_forces(self->measured, g));
    if (!way->ignores_weight)
        cell_forces(self, self->measured, g, weight);
    for (int i = 0; i < N; i++) {
        const double f = cells[i] + weight[i], intent = copysign(fmax(fabs(f) - DEAD_BAND, 0), f);
        speeds[i] = self->speeds[i] += (ADMITTANCE * intent - self->speeds[i]) * PERIOD / SMOOTHING;
    }
    cell_jacobian(self, self->measured, J);
    if (way->averaged > 0)
        average(way->averaged, J, speeds);
    CHECK(manip_controller_set_rows(self->robot.controller, 0, J, (const double[N]){0}, speeds,
                                    NULL));
    CHECK(manip_controller_step(self->robot.controller, self->measured, self->robot.command));
}

/* The servos lag by 40 ms and act 10 ms late, of which the controller is not told. */
static orthosis orthosis_create(const manip_model *model) {
    orthosis self = {

        .robot.state = state_at(model, postures[0]),
        .measured = state_at(model, postures[0]),
        .intended = state_at(model, postures[0]),
        .cuffs = {require_frame(model, "upper_cuff"), require_frame(model, "lower_cuff")},
        .hand = require_frame(model, "hand"),
        .seed = 1};
    manip_controller_options options;
    CHECK(manip_controller_options_init(&options, sizeof options));
    options.law = MANIP_LAW_RATE;
    options.period = PERIOD;
    CHECK(manip_controller_create(model, &options, &self.robot.controller, &example_error));
    manip_task_options task = frame_task(-1, MANIP_AXES_ALL);
    task.kind = MANIP_TASK_ROWS;
    task.count = N;
    CHECK(manip_controller_add_task(self.robot.controller, &task, NULL, &example_error));
    CHECK(manip_inverse_create(N, N, NULL, &self.inverse, &example_error));
    self.robot.simulator = servo_plant_create(self.robot.controller, model, 0.04, 0.01, 14);
    for (int c = 0; c < 2; c++)
        CHECK(manip_state_set_payload(self.robot.state, self.cuffs[c], SLEEVE, NULL, NULL));
    return self;
}

typedef struct {
    tally drift, error, stray; /* mm, of the hand: at rest, off its intended place, off its path */
    tally asked, missed;       /* the cells' speeds in motion */
} outcome;

static void tally_speeds(const orthosis *self, outcome *seen) {
    for (int c = 0; c < 2; c++) {
        double twist[6];
        CHECK(manip_frame_twist(self->robot.state, self->cuffs[c], MANIP_IN_FRAME, twist));
        for (int axis = 0; axis < 2; axis++) {
            tally_add(&seen->asked, self->speeds[2 * c + axis]);
            tally_add(&seen->missed, self->speeds[2 * c + axis] - twist[axis]);
        }
    }
}

/* In mm, to the nearest of the places where the hand was meant to be. */
static double distance_to_path(const orthosis *self, const target *path, int count) {
    const target hand = target_at(self->robot.state, self->hand);
    double least = INFINITY;
    for (int k = 0; k < count; k++) {
        double squared = 0;
        for (int i = 3; i < 12; i += 4)
            squared += (path[k].pose[i] - hand.pose[i]) * (path[k].pose[i] - hand.pose[i]);
        least = fmin(least, squared);
    }
    return 1000 * sqrt(least);
}

static outcome run(const manip_model *model, const method *way, int ticks) {
    static target path[TICKS];
    orthosis self = orthosis_create(model);
    outcome seen = {0};
    for (int tick = 0; tick < ticks; tick++) {
        const double t = tick * PERIOD;
        double cells[N];
        read_cells(&self, t, cells);
        control(&self, way, cells);
        path[tick] = target_at(self.intended, self.hand);
        const double stray = distance_to_path(&self, path, tick + 1);
        const double error = distance_to_target(self.robot.state, self.hand, &path[tick]);
        tally_add(t < REST ? &seen.drift : &seen.error, error);
        if (t >= REST) {
            tally_add(&seen.stray, stray);
            tally_speeds(&self, &seen);
        }
        if (tick % 4 == 0) {
            record(text("%s time", way->name), t);
            record(text("%s error", way->name), stray);
            record_position(way->name, self.robot.state, self.hand);
            record_position(text("%s intent", way->name), self.intended, self.hand);
        }
        CHECK(manip_simulator_step(self.robot.simulator, self.robot.state, self.robot.command));
    }
    loop_free(&self.robot);
    manip_state_free(self.measured);
    manip_state_free(self.intended);
    manip_inverse_free(self.inverse);
    return seen;
}

int main(void) {
    /* N times the average is exact for cells at right angles, and so its fairest rival. */
    const method ways[] = {
        {"stacked", 0, false}, {"averaged", 1, false}, {"4 x averaged", N, false}};
    manip_model *model = load_robot(ROBOTS "human-arm.urdf", MANIP_BASE_FIXED);
    const int view = plot_panel(PLOT_EQUAL, "The hand, from the side", "x (m)", "z (m)");
    const int error = plot_panel(PLOT_LINEAR, "Off the intended path", "time (s)", "mm");
    outcome seen[COUNT(ways)];
    double miss[COUNT(ways)];
    for (int i = 0; i < COUNT(ways); i++) {
        const char *name = ways[i].name;
        seen[i] = run(model, &ways[i], TICKS);
        miss[i] = 100 * seen[i].missed.sum / seen[i].asked.sum;
        figure(text("%s: miss of the cells' speeds", name), miss[i], "%");
        figure("  the hand trails the intent on average by", seen[i].error.mean, "mm");
        figure("  and leaves its path by at most", seen[i].stray.worst, "mm");
        plot_line(view, name, text("%s x", name), text("%s z", name));
        plot_line(error, name, text("%s time", name), text("%s error", name));
    }
    plot_dashed(view, "intended", "stacked intent x", "stacked intent z");
    figure_at_most("miss of the speeds, stacked over the better average",
                   miss[0] / fmin(miss[1], miss[2]), "", 0.5);
    figure_at_most("off the path, stacked over the better average",
                   seen[0].stray.worst / fmin(seen[1].stray.worst, seen[2].stray.worst), "", 0.5);
    figure_at_most("drift of a slack arm in 10 s", seen[0].drift.worst, "mm", 1);
    const method raw = {"with its weight", 0, true};
    figure("  with its weight left on the cells", run(model, &raw, TICKS / 2).drift.worst, "mm");
    manip_model_free(model);
    return example_finish("exoskeleton", "Pressure cells in two cuffs lead an arm's orthosis");
}
