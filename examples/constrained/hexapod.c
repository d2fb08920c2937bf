/* Three joint-space controllers on a Stewart platform that measures only its struts' lengths, with
 * noise, and believes half of its friction. Each strut stands on a universal joint, the platform
 * moves freely on six massless joints, and a point constraint closes each loop.
 *
 * The chapter of Abdellatif and others gives no geometry, so the robot is ours. Its paths are ten
 * times the printed 20 and 28 mm, on which no strut could reach the printed 1.5 m/s at 3 g, and
 * slow enough to stay below the printed 230 N. */
#include "support/example.h"
#include "support/profiles.h"

#include <string.h>

#define PERIOD 0.0005
#define HEIGHT 0.55
#define NOISE 10e-6       /* m */
#define FORCE_LIMIT 230.0 /* N */
#define CIRCLE_TIME 0.45  /* s per turn */
#define EDGE_TIME 0.35    /* s */
enum { STRUTS = 6, NV = 6 + 3 * STRUTS, STEPS = 6000 };
enum { PID, OBSERVER, SLIDING, SOFT_SLIDING, MAX_LAWS };
enum { LATE = 2 }; /* ticks, of the runs with a delay */

static const char *const law_names[MAX_LAWS] = {"PID", "observer", "sliding mode",
                                                "softer sliding"};

/* The friction that Abdellatif and others identified, and their sliding-mode gains. The last two
 * entries belong to the axes of the universal joints. */
static const double coulomb[] = {8.148, 5.288, 16.574, 7.743, 6.295, 9.525, 0.654, 0.675};
static const double viscous[] = {18.774, 16.092, 4.428, 17.444, 17.915, 3.454};
static const double coulomb_bounds[] = {99.39, 74.43, 129.05, 72.67, 104.74, 140.78, 6.32, 7.15};
static const double viscous_bounds[] = {210.72, 148.49, 228.80, 151.94, 178.42, 221.57};

static int actuator(int strut) {
    return 6 + 3 * strut + 2;
}

/* One end of a strut, `spread` degrees to either side of 0°, 120° and 240°. */
static void place(int strut, double radius, double spread, double *point) {
    int pair = strut / 2;
    double angle = (120 * pair + (strut % 2 ? spread : -spread)) * PI / 180;
    point[0] = radius * cos(angle);
    point[1] = radius * sin(angle);
}

/* A pose at the strut's foot, whose z points along it and whose x is level. Returns its length. */
static double aim(int strut, double *pose) {
    double top[2], foot[2];
    place(strut, 0.15, 50, top);
    place(strut, 0.45, 10, foot);
    double dx = top[0] - foot[0], dy = top[1] - foot[1];
    double level = hypot(dx, dy), length = hypot(level, HEIGHT);
    double c = dx / level, s = dy / level, out = level / length, up = HEIGHT / length;
    double rows[16] = {-s, -up * c, out * c, foot[0], c, -up * s, out * s, foot[1],
                       0,  out,     up,      0,       0, 0,       0,       1};
    memcpy(pose, rows, sizeof rows);
    return length;
}

/* A joint along (0 to 2) or about (3 to 5) an axis, with a massless link of the same name. */
static void add_joint(manip_builder *builder, const char *parent, const char *child, int axis,
                      const double *origin) {
    manip_joint_options joint;
    CHECK(manip_joint_options_init(&joint, sizeof joint));
    joint.type = axis < 3 ? MANIP_JOINT_PRISMATIC : MANIP_JOINT_REVOLUTE;
    joint.name = joint.child = child;
    joint.parent = parent;
    for (int i = 0; i < 3; i++)
        joint.axis[i] = i == axis % 3;
    if (origin)
        memcpy(joint.origin, origin, sizeof joint.origin);
    CHECK(manip_builder_add_link(builder, child, 0, NULL, NULL, &example_error));
    CHECK(manip_builder_add_joint(builder, &joint, &example_error));
}

/* A housing of 1 kg swings, and a rod of 2.5 kg slides in it. The rod's frame is its upper end. */
static void add_strut(manip_builder *builder, int strut, double friction) {
    const char *cross = text("cross%d", strut), *housing = text("housing%d", strut);
    const char *rod = text("rod%d", strut);
    const double inertia[9] = {0.04, 0, 0, 0, 0.04, 0, 0, 0, 0.001};
    double foot[16], top[16] = {[0] = 1, [5] = 1, [10] = 1, [15] = 1};
    top[11] = aim(strut, foot);
    manip_error *error = &example_error;
    add_joint(builder, "ground", cross, 3, foot);
    add_joint(builder, cross, housing, 4, NULL);
    add_joint(builder, housing, rod, 2, top);
    CHECK(manip_builder_set_inertia(builder, housing, 1, (double[]){0, 0, 0.1}, NULL, error));
    CHECK(manip_builder_set_inertia(builder, rod, 2.5, (double[]){0, 0, -0.35}, inertia, error));
    CHECK(manip_builder_set_limits(builder, rod, -0.3, 0.3, 3, FORCE_LIMIT, error));
    CHECK(manip_builder_set_friction(builder, cross, friction * coulomb[6], 0, 0, error));
    CHECK(manip_builder_set_friction(builder, housing, friction * coulomb[7], 0, 0, error));
    CHECK(manip_builder_set_friction(builder, rod, friction * coulomb[strut],
                                     friction * viscous[strut], 0, error));
}

typedef struct {
    manip_model *model;
    manip_constraint_set *loops;
} hexapod;

/* `friction` is the fraction of the true friction that the model has. */
static hexapod make_hexapod(double friction) {
    static const char *const chain[] = {"ground", "x", "y", "z", "roll", "pitch", "platform"};
    const double inertia[9] = {0.025, 0, 0, 0, 0.025, 0, 0, 0, 0.05};
    hexapod self;
    manip_builder *builder;
    CHECK(manip_builder_create(&builder, &example_error));
    CHECK(manip_builder_add_link(builder, "ground", 0, NULL, NULL, &example_error));
    for (int axis = 0; axis < 6; axis++)
        add_joint(builder, chain[axis], chain[axis + 1], axis, NULL);
    CHECK(manip_builder_set_inertia(builder, "platform", 4, NULL, inertia, &example_error));
    for (int strut = 0; strut < STRUTS; strut++)
        add_strut(builder, strut, friction);
    CHECK(manip_builder_compile(builder, NULL, &self.model, &example_error));
    manip_builder_free(builder);
    manip_constraint_set_options drift;
    CHECK(manip_constraint_set_options_init(&drift, sizeof drift));
    drift.stiffness = 1e4;
    drift.damping = 200;
    CHECK(manip_constraint_set_create(self.model, &drift, &self.loops, &example_error));
    for (int strut = 0; strut < STRUTS; strut++) {
        manip_constraint_options ball;
        double top[2];
        CHECK(manip_constraint_options_init(&ball, sizeof ball));
        ball.frame = require_frame(self.model, text("rod%d", strut));
        ball.reference = require_frame(self.model, "platform");
        place(strut, 0.15, 50, top);
        ball.anchor[3] = top[0];
        ball.anchor[7] = top[1];
        CHECK(manip_constraint_set_add(self.loops, &ball, NULL, &example_error));
    }
    return self;
}

/* Softer sliding has wider boundary layers and less integral gain, by one factor. A factor of 4
 * still oscillates at a delay of 1 ms. */
static manip_joint_controller *make_controller(const hexapod *belief, int law) {
    static const int32_t feedbacks[MAX_LAWS] = {MANIP_FEEDBACK_PID, MANIP_FEEDBACK_OBSERVER,
                                                MANIP_FEEDBACK_SLIDING, MANIP_FEEDBACK_SLIDING};
    double softer = law == SOFT_SLIDING ? 8 : 1;
    int32_t drives[NV];
    double KP[NV], KI[NV], KD[NV], bounds[2 * NV] = {0}, layers[2 * NV], integrals[2 * NV];
    for (int j = 0; j < NV; j++) {
        int strut = j / 3 - 2, axis = j % 3;
        bool driven = strut >= 0 && axis == 2;
        drives[j] = driven ? MANIP_DRIVE_TORQUE : MANIP_DRIVE_PASSIVE;
        KP[j] = 38000;
        KI[j] = 85000;
        KD[j] = law == PID ? 1000 : 1400;
        bounds[j] = strut < 0 ? 0 : coulomb_bounds[driven ? strut : STRUTS + axis];
        bounds[NV + j] = driven ? viscous_bounds[strut] : 0;
        layers[j] = layers[NV + j] = softer * (driven ? 0.16 : 0.06);
        integrals[j] = (driven ? 500 : 50) * bounds[j] / softer;
        integrals[NV + j] = 500 * bounds[NV + j] / softer;
    }
    manip_joint_controller_options options;
    CHECK(manip_joint_controller_options_init(&options, sizeof options));
    options.feedback = feedbacks[law];
    options.period = PERIOD;
    options.drives = drives;
    options.constraints = belief->loops;
    options.proportional_gains = KP;
    options.integral_gains = KI;
    options.derivative_gains = KD;
    options.derivative_filter = 0.002; /* or the noise alone would saturate the PID */
    options.friction_bounds = bounds;
    options.boundary_layers = layers;
    options.friction_integral_gains = integrals;
    manip_joint_controller *controller;
    CHECK(manip_joint_controller_create(belief->model, &options, &controller, &example_error));
    return controller;
}

/* The platform's x and y. Both paths start at rest. */
typedef void path(double t, profile *xy);

static void circle(double t, profile *xy) {
    const double radius = 0.1, turning = 2 * PI / CIRCLE_TIME;
    profile ramp = quintic_ramp(t, 0.5);
    double rate = turning * ramp.rate, acceleration = turning * ramp.acceleration;
    double x = radius * cos(turning * ramp.value), y = radius * sin(turning * ramp.value);
    xy[0] = (profile){x, -y * rate, -x * rate * rate - y * acceleration};
    xy[1] = (profile){y, x * rate, -y * rate * rate + x * acceleration};
}

static void square(double t, profile *xy) {
    static const double corners[5][2] = {{1, 1}, {-1, 1}, {-1, -1}, {1, -1}, {1, 1}};
    int edge = (int)(t / EDGE_TIME);
    profile along = quintic(t - edge * EDGE_TIME, EDGE_TIME);
    for (int i = 0; i < 2; i++) {
        double from = 0.14 * corners[edge % 4][i], way = 0.14 * corners[edge % 4 + 1][i] - from;
        xy[i] = (profile){from + way * along.value, way * along.rate, way * along.acceleration};
    }
}

/* Inverse kinematics: the struts follow the platform, which is held. `q` holds the last answer. */
static void desire(const hexapod *belief, const profile *xy, double *q, manip_state *desired,
                   double *a) {
    static const int32_t platform[NV] = {1, 1, 1, 1, 1, 1};
    double v[NV] = {xy[0].rate, xy[1].rate}, guess[NV] = {xy[0].acceleration, xy[1].acceleration};
    q[0] = xy[0].value;
    q[1] = xy[1].value;
    CHECK(manip_constraint_assemble(belief->loops, platform, q, q));
    CHECK(manip_state_set(desired, q, NULL));
    CHECK(manip_constraint_complete_velocity(belief->loops, desired, platform, v, v));
    CHECK(manip_state_set(desired, q, v));
    CHECK(manip_constraint_complete_acceleration(belief->loops, desired, platform, guess, a));
}

/* One controller with a plant of its own. */
typedef struct {
    manip_joint_controller *controller;
    manip_simulator *simulator;
    manip_state *plant;
    uint64_t seed;
    double commands[LATE + 1][NV]; /* the newest first */
    tally squared_error, force;
} trial;

static trial start_trial(const hexapod *truth, const hexapod *belief, int law, const double *q) {
    trial self = {.controller = make_controller(belief, law), .seed = 1};
    manip_simulator_options options;
    CHECK(manip_simulator_options_init(&options, sizeof options));
    options.period = PERIOD;
    options.constraints = truth->loops;
    options.project = 0; /* the set's stiffness and damping keep the loops closed, at less cost */
    CHECK(manip_simulator_create(truth->model, &options, &self.simulator, &example_error));
    CHECK(manip_state_create(truth->model, NULL, &self.plant, &example_error));
    CHECK(manip_state_set(self.plant, q, NULL));
    return self;
}

/* The command acts `delay` ticks late. Returns the first strut's error. */
static double tick(trial *self, int delay, manip_state *desired, const double *q_desired,
                   const double *a) {
    double q[NV], measured[NV] = {0}, command[NV], sharp[NV], soft[NV];
    CHECK(manip_state_get(self->plant, q, NULL));
    for (int strut = 0; strut < STRUTS; strut++) {
        int at = actuator(strut);
        measured[at] = q[at] + NOISE * noise(&self->seed);
        tally_add(&self->squared_error, pow(q[at] - q_desired[at], 2));
    }
    CHECK(manip_joint_controller_step(self->controller, desired, a, measured, command));
    memmove(self->commands[1], self->commands[0], LATE * sizeof command);
    for (int age = 0; age <= (manip_simulator_time(self->simulator) > 0 ? 0 : LATE); age++)
        memcpy(self->commands[age], command, sizeof command);
    memcpy(command, self->commands[delay], sizeof command);
    /* The true friction sets in over 0.01 m/s in the struts, and 0.02 rad/s at their feet. */
    CHECK(manip_friction_forces(self->plant, NULL, 0.01, sharp));
    CHECK(manip_friction_forces(self->plant, NULL, 0.02, soft));
    for (int j = 6; j < NV; j++) {
        tally_add(&self->force, command[j]);
        command[j] -= j % 3 == 2 ? sharp[j] : soft[j];
    }
    CHECK(manip_simulator_step(self->simulator, self->plant, command));
    return q[actuator(0)] - q_desired[actuator(0)];
}

static double widest_gap(const hexapod *truth, const trial *trials) {
    tally gap = {0};
    for (int law = PID; law <= SLIDING; law++) {
        double error[3 * STRUTS];
        CHECK(manip_constraint_evaluate(truth->loops, trials[law].plant, error, NULL, NULL));
        for (int i = 0; i < COUNT(error); i++)
            tally_add(&gap, error[i]);
    }
    return gap.worst;
}

/* Forward kinematics: from the home pose and the struts' lengths alone, find the platform. */
static double locating_error(const hexapod *belief, const trial *self) {
    double actual[NV], q[NV] = {0, 0, HEIGHT};
    int32_t struts[NV] = {0};
    CHECK(manip_state_get(self->plant, actual, NULL));
    for (int strut = 0; strut < STRUTS; strut++) {
        struts[actuator(strut)] = 1;
        q[actuator(strut)] = actual[actuator(strut)];
    }
    CHECK(manip_constraint_assemble(belief->loops, struts, q, q));
    return hypot(hypot(q[0] - actual[0], q[1] - actual[1]), q[2] - actual[2]);
}

/* The chapter shows only the order of the three. These bounds keep its steps apart. */
static void judge(const char *name, const trial *trials, int delay) {
    static const double bounds[] = {350, 200, 30};
    double rms[MAX_LAWS], peak = 0;
    for (int law = 0; law < (delay ? MAX_LAWS : SOFT_SLIDING); law++) {
        const char *line = text("%s, %s: RMS error", name, law_names[law]);
        rms[law] = 1e6 * sqrt(trials[law].squared_error.mean);
        peak = fmax(peak, trials[law].force.worst);
        if (delay)
            figure(line, rms[law], "µm");
        else
            figure_at_most(line, rms[law], "µm", bounds[law]);
    }
    figure_at_least(text("%s: PID over observer", name), rms[PID] / rms[OBSERVER], "", 1.25);
    if (delay) {
        figure_at_least(text("%s: observer over softer sliding", name),
                        rms[OBSERVER] / rms[SOFT_SLIDING], "", 1.25);
        return;
    }
    figure_at_least(text("%s: observer over sliding mode", name), rms[OBSERVER] / rms[SLIDING], "",
                    5);
    figure_at_most(text("%s: peak force", name), peak, "N", FORCE_LIMIT - 1);
}

static void draw_from_above(int panel, const profile *xy) {
    double platform[2 * STRUTS];
    for (int strut = 0; strut < STRUTS; strut++) {
        double ends[4];
        place(strut, 0.45, 10, ends);
        place(strut, 0.15, 50, ends + 2);
        for (int i = 0; i < 2; i++)
            platform[2 * strut + i] = ends[2 + i] += xy[i].value;
        plot_stick(panel, NULL, ends, 2);
    }
    plot_polygon(panel, "platform", platform, STRUTS);
}

static void compare(const hexapod *truth, const hexapod *belief, const char *name, path *follow,
                    int delay, int view) {
    int laws = delay ? MAX_LAWS : SOFT_SLIDING;
    double q[NV] = {0, 0, HEIGHT}, a[NV];
    profile xy[2];
    trial trials[MAX_LAWS];
    manip_state *desired;
    CHECK(manip_state_create(belief->model, NULL, &desired, &example_error));
    for (int step = 0; step < STEPS; step++) {
        follow(step * PERIOD, xy);
        desire(belief, xy, q, desired, a);
        for (int law = 0; law < laws; law++) {
            if (step == 0)
                trials[law] = start_trial(truth, belief, law, q);
            double error = tick(&trials[law], delay, desired, q, a);
            if (step % 4 == 0)
                record(text("%s %s", name, law_names[law]), 1e6 * error);
        }
        if (step % 4 == 0) {
            record(text("%s time", name), step * PERIOD);
            record(text("%s x", name), xy[0].value);
            record(text("%s y", name), xy[1].value);
        }
    }
    if (follow == square)
        draw_from_above(view, xy);
    if (!delay) {
        plot_line(view, "paths", text("%s x", name), text("%s y", name));
        figure_at_most(text("%s: gap in the loops at the end", name), widest_gap(truth, trials),
                       "m", 1e-8);
        figure_at_most(text("%s: error of forward kinematics", name),
                       locating_error(belief, trials), "m", 1e-8);
    }
    judge(name, trials, delay);
    int panel = plot_panel(PLOT_LINEAR, text("Error of strut 1 on the %s", name), "time (s)", "µm");
    for (int law = 0; law < laws; law++) {
        plot_line(panel, law_names[law], text("%s time", name),
                  text("%s %s", name, law_names[law]));
        manip_joint_controller_free(trials[law].controller);
        manip_simulator_free(trials[law].simulator);
        manip_state_free(trials[law].plant);
    }
    manip_state_free(desired);
}

int main(void) {
    hexapod truth = make_hexapod(1), belief = make_hexapod(0.5);
    int view = plot_panel(PLOT_EQUAL, "From above", "x (m)", "y (m)");
    compare(&truth, &belief, "square", square, 0, view);
    compare(&truth, &belief, "circle", circle, 0, view);
    compare(&truth, &belief, "circle, 1 ms late", circle, LATE, view);
    manip_constraint_set_free(truth.loops);
    manip_constraint_set_free(belief.loops);
    manip_model_free(truth.model);
    manip_model_free(belief.model);
    return example_finish("hexapod",
                          "Sliding mode beats unknown friction, until the commands are late");
}
