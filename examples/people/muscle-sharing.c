/* Robotics 2010, chapter 11: an orthosis walks a paralysed leg, and seven stimulated muscles learn
 * from stride to stride to take its load. The book names the muscles and the scheme. The leg, the
 * gait and all numbers are ours. */
#include "support/closed_loop.h"
#include "support/draw_robot.h"
#include "support/profiles.h"

#define PERIOD 0.002
#define STRIDE 2.0       /* s */
#define STANCE 0.6       /* of the stride, from the heel's strike */
#define LOAD 350.0       /* N: half of the weight, as a harness takes the rest */
#define MUSCLE_LAG 0.06  /* s */
#define SENSOR_NOISE 0.5 /* N m */
#define LEARNING 0.6     /* of the orthosis's torque, in each stride */

enum { JOINTS = 3, MUSCLES = 7, STRIDES = 12, PHASES = 50, TICKS = 20 /* in a phase */ };

/* Stimulation is allowed from `on` to `off` in the stride. The true force is `error` times that
 * which the stimulator expects. */
static const struct {
    const char *name;
    double strength /* N */, on, off, error;
} muscles[MUSCLES] = {
    {"gluteus maximus", 900, 0.85, 0.35, 1.1}, {"rectus femoris", 700, 0.3, 0.85, 0.9},
    {"vastus medialis", 900, 0.85, 0.4, 1.15}, {"vastus lateralis", 1200, 0.85, 0.4, 0.85},
    {"hamstrings", 900, 0.55, 0.25, 1},        {"tibialis anterior", 500, 0.6, 0.12, 0.9},
    {"gastrocnemius", 1400, 0.12, 0.6, 1.1}};

/* m, about the hip, the knee and the ankle */
static const double moment_arms[JOINTS * MUSCLES] = {-0.06, 0.045, 0,     0,    -0.06, 0,    0, 0,
                                                     -0.04, -0.04, -0.04, 0.03, 0,     0.02, 0, 0,
                                                     0,     0,     0,     0.04, -0.05};

typedef struct {
    loop plant; /* it has no controller */
    int32_t links[JOINTS];
    double vigour; /* the fraction of their force that its muscles have left */
    double forces[MUSCLES];
    uint64_t seed;
} leg;

/* Over all solutions of the allocation. */
static struct { tally met, missed, outside, gain_left; } seen;

static double bump(double phase, double at, double sharpness) {
    return exp(sharpness * (cos(2 * PI * (phase - at)) - 1));
}

static void gait(double phase, double *q) {
    q[0] = 0.15 + 0.33 * cos(2 * PI * (phase + 0.04));
    q[1] = 0.05 + 0.22 * bump(phase, 0.15, 5) + bump(phase, 0.72, 2.5);
    q[2] = 0.17 * bump(phase, 0.45, 3) - 0.35 * bump(phase, 0.64, 8);
}

/* The ground's force rolls from heel to toes, and points at the trunk, 0.3 m over the hip. */
static void push_foot(const leg *self, double phase, double *wrench) {
    double foot[16];
    CHECK(manip_frame_pose(self->plant.state, self->links[2], foot));
    const double along = fmin(phase / STANCE, 1), sole = -0.05 + 0.2 * along;
    const double x = foot[0] * sole - foot[2] * 0.07, z = foot[8] * sole - foot[10] * 0.07;
    wrench[2] = LOAD * (sin(PI * along) + 0.25 * sin(3 * PI * along));
    wrench[0] = wrench[2] * (foot[3] + x) / (foot[11] + z - 0.3);
    wrench[4] += z * wrench[0] - x * wrench[2];
}

/* One period. Adds the mean over a phase of the orthosis's torque, as measured, to `measured`. */
static void tick(leg *self, double phase, const double *asked, double *measured, tally *squares) {
    double tau[JOINTS] = {0};
    for (int m = 0; m < MUSCLES; m++) {
        const double steady = self->vigour * muscles[m].error * fmax(asked[m], 0);
        self->forces[m] += (steady - self->forces[m]) * PERIOD / MUSCLE_LAG;
        for (int j = 0; j < JOINTS; j++)
            tau[j] += moment_arms[j * MUSCLES + m] * self->forces[m];
    }
    const double about_y[JOINTS + 1] = {-tau[0], tau[1], -tau[2], 0};
    for (int j = 0; j < JOINTS; j++) {
        double wrench[6] = {[4] = about_y[j] - about_y[j + 1]};
        if (j == 2)
            push_foot(self, phase, wrench);
        CHECK(manip_simulator_set_wrench(self->plant.simulator, self->links[j], MANIP_IN_WORLD,
                                         wrench));
    }
    gait(phase + PERIOD / STRIDE, self->plant.command);
    CHECK(manip_simulator_step(self->plant.simulator, self->plant.state, self->plant.command));
    CHECK(manip_simulator_read(self->plant.simulator, NULL, tau));
    for (int j = 0; j < JOINTS; j++) {
        measured[j] += (tau[j] + SENSOR_NOISE * noise(&self->seed)) / TICKS;
        tally_add(squares, tau[j] * tau[j]);
    }
}

/* A torque that is missed must be out of reach: no muscle that is free to pull more, or less, may
 * bring it nearer. */
static void judge(const double *wanted, const double *forces, const double *upper, bool unreached) {
    double miss[JOINTS] = {wanted[0], wanted[1], wanted[2]};
    for (int i = 0; i < JOINTS * MUSCLES; i++)
        miss[i / MUSCLES] -= moment_arms[i] * forces[i % MUSCLES];
    const double length = hypot(hypot(miss[0], miss[1]), miss[2]);
    tally_add(unreached ? &seen.missed : &seen.met, length);
    for (int m = 0; m < MUSCLES; m++) {
        double slope = 0;
        for (int j = 0; j < JOINTS; j++)
            slope += moment_arms[j * MUSCLES + m] * miss[j];
        tally_add(&seen.gain_left, slope * (slope > 0 ? upper[m] - forces[m] : forces[m]));
        tally_add(&seen.outside, fmax(fmax(-forces[m], forces[m] - upper[m]), 0));
    }
}

/* Replaces `torque` by the nearest that the muscles can make, so that learning cannot wind up. */
static void share(manip_allocation *allocation, double phase, double *torque, double *forces) {
    const double lower[MUSCLES] = {0}, wanted[JOINTS] = {torque[0], torque[1], torque[2]};
    double upper[MUSCLES];
    for (int m = 0; m < MUSCLES; m++) {
        const double on = muscles[m].on;
        const bool allowed = fmod(phase - on + 1, 1) < fmod(muscles[m].off - on + 1, 1);
        upper[m] = allowed ? muscles[m].strength : 0;
    }
    CHECK(manip_allocation_set_limits(allocation, lower, upper));
    manip_status status = CHECK(manip_allocation_solve(allocation, wanted, NULL, forces, torque));
    judge(wanted, forces, upper, status & MANIP_UNREACHED);
}

static leg leg_create(const manip_model *model, double vigour) {
    double q[JOINTS], v[JOINTS];
    gait(0, q);
    gait(-PERIOD / STRIDE, v);
    leg self = {.plant.state = state_at(model, q), .vigour = vigour, .seed = 1};
    for (int j = 0; j < JOINTS; j++) {
        self.links[j] = require_frame(model, (const char *[]){"thigh", "shank", "foot"}[j]);
        v[j] = (q[j] - v[j]) / PERIOD; /* a start from rest would add to the first stride's load */
    }
    CHECK(manip_state_set(self.plant.state, q, v));
    manip_simulator_options options;
    CHECK(manip_simulator_options_init(&options, sizeof options));
    options.period = PERIOD;
    options.substeps = 2;
    options.drives =
        (const int32_t[]){MANIP_DRIVE_POSITION, MANIP_DRIVE_POSITION, MANIP_DRIVE_POSITION};
    CHECK(manip_simulator_create(model, &options, &self.plant.simulator, &example_error));
    return self;
}

/* Returns the mean stimulation in the last stride, in % of the full one. */
static double train(const manip_model *model, manip_allocation *allocation, const char *name,
                    double vigour, int view) {
    leg self = leg_create(model, vigour);
    double torques[PHASES][JOINTS] = {{0}}, loads[STRIDES];
    tally stimulation = {0};
    for (int stride = 0; stride < STRIDES; stride++) {
        tally squares = {0};
        for (int k = 0; k < PHASES; k++) {
            double forces[MUSCLES], measured[JOINTS] = {0};
            share(allocation, (k + 0.25) / PHASES, torques[k], forces);
            for (int i = 0; i < TICKS; i++)
                tick(&self, (k + (double)i / TICKS) / PHASES, forces, measured, &squares);
            for (int j = 0; j < JOINTS; j++) /* a phase earlier, as the muscles lag */
                torques[(k + PHASES - 1) % PHASES][j] += LEARNING * measured[j];
            if (stride < STRIDES - 1)
                continue;
            record(text("%s phase", name), 100.0 * k / PHASES);
            for (int m = 0; m < MUSCLES; m++) {
                tally_add(&stimulation, 100 * forces[m] / muscles[m].strength);
                record(text("%s %s", name, muscles[m].name), 100 * forces[m] / muscles[m].strength);
            }
            if (view >= 0 && k % 5 == 0)
                plot_chain(view, name, FROM_THE_SIDE, model, self.plant.state,
                           require_frame(model, "toes"));
        }
        loads[stride] = sqrt(squares.mean);
        record(text("%s stride", name), stride + 1);
        record(text("%s load", name), loads[stride]);
    }
    figure(text("%s: RMS torque of the orthosis, unaided", name), loads[0], "N m");
    figure_at_most(text("%s: what is left of it in the last stride", name),
                   100 * loads[STRIDES - 1] / loads[0], "%", 50);
    figure(text("%s: mean stimulation", name), stimulation.mean, "%");
    loop_free(&self.plant);
    return stimulation.mean;
}

int main(void) {
    manip_model *model = load_robot(ROBOTS "leg.urdf", MANIP_BASE_FIXED);
    double weights[MUSCLES]; /* for the least sum of squared stimulations */
    for (int m = 0; m < MUSCLES; m++)
        weights[m] = pow(1000 / muscles[m].strength, 2);
    manip_allocation_options options;
    CHECK(manip_allocation_options_init(&options, sizeof options));
    options.weights = weights;
    manip_allocation *allocation = NULL;
    CHECK(manip_allocation_create(JOINTS, MUSCLES, &options, &allocation, &example_error));
    CHECK(manip_allocation_set_matrix(allocation, moment_arms));

    const char *const names[2] = {"strong leg", "weak leg"};
    const int view = plot_panel(PLOT_EQUAL | PLOT_NO_LEGEND, "The gait", "x (m)", "z (m)");
    const int load = plot_panel(PLOT_LINEAR, "The orthosis's torque", "stride", "N m, RMS");
    double stimulation[2];
    for (int i = 0; i < 2; i++) {
        stimulation[i] = train(model, allocation, names[i], i ? 0.6 : 1, i ? -1 : view);
        plot_line(load, names[i], text("%s stride", names[i]), text("%s load", names[i]));
        const int panel =
            plot_panel(i ? PLOT_NO_LEGEND : PLOT_LINEAR, text("The %s's last stride", names[i]),
                       "% of the stride", "stimulation (%)");
        plot_level(panel, NULL, 100);
        for (int m = 0; m < MUSCLES; m++)
            plot_line(panel, muscles[m].name, text("%s phase", names[i]),
                      text("%s %s", names[i], muscles[m].name));
    }
    figure_at_least("stimulation, weak leg over strong", stimulation[1] / stimulation[0], "", 1.2);
    /* More than the two first strides, which ask for nothing. */
    figure_at_least("torques reported as met", seen.met.count, "", 2 * PHASES + 1);
    figure_at_most("  their worst miss", seen.met.worst, "N m", 1e-6);
    figure_at_least("torques reported as out of reach", seen.missed.count, "", 1);
    figure("  their worst miss", seen.missed.worst, "N m");
    figure_at_most("most that a muscle could take off half a squared miss", seen.gain_left.worst,
                   "N² m²", 1e-6);
    figure_at_most("worst force below zero or above its limit", seen.outside.worst, "N", 0);
    manip_allocation_free(allocation);
    manip_model_free(model);
    return example_finish("muscle-sharing", "Seven muscles take over the load of a leg's orthosis");
}
