/* The cruising submarine R-One of Robotics 2010, chapter 18, crosses a shear current: by plain
 * pursuit of its goal, and on the fastest route, by Zermelo's law. The axes are the book's, z down.
 *
 * The book gives the current, the ends, and a linear model of sway, roll and yaw. Its table of
 * added masses is misprinted, so the masses and drags here are fitted to that model. Heave, pitch,
 * the thruster's lags and travel, and the autopilot are ours. */
#include "support/example.h"

#define PERIOD 0.1
#define SPEED 1.544          /* m/s, through the water */
#define SHEAR (-SPEED / 100) /* 1/s: the current along y, for each metre of x */
#define SURGE_DRAG 236.0     /* kg/m: half of the book's −X_u, over the speed */
#define MAX_DEFLECTION 0.6   /* rad */
#define MAX_TIME 1000.0
#define DEGREE (PI / 180)

enum { SURGE, SWAY, HEAVE, ROLL, PITCH, YAW, NV };
enum { THRUST, DEFLECTION, STATES };

static const double start[2] = {-186, 366};
static const int lateral[3] = {SWAY, ROLL, YAW};

static manip_model *build_vehicle(void) {
    const double mass = 4401, added_mass[NV] = {237.6, 4656, 4656, 4.8, 17510, 17510};
    const double drag[3][3] = {{1810.3, 0.3, -3178}, {516, 1165.6, -1502}, {-2972, 2.1, 31038}};
    manip_fluid_options water;
    CHECK(manip_fluid_options_init(&water, sizeof water));
    water.displaced_mass = mass;
    water.center_of_buoyancy[2] = -0.05692;
    for (int i = 0; i < NV; i++)
        water.added_mass[7 * i] = added_mass[i];
    water.added_mass[6 * SWAY + YAW] = water.added_mass[6 * YAW + SWAY] = -751;
    for (int i = 0; i < 9; i++)
        water.linear_drag_matrix[6 * lateral[i / 3] + lateral[i % 3]] = drag[i / 3][i % 3];
    water.quadratic_drag[SURGE] = SURGE_DRAG;
    water.linear_drag[HEAVE] = 2820;
    water.linear_drag[PITCH] = 39351;

    manip_builder *builder = NULL;
    manip_model *model = NULL;
    CHECK(manip_builder_create(&builder, &example_error));
    CHECK(manip_builder_set_gravity(builder, (double[]){0, 0, 9.81}, &example_error));
    CHECK(manip_builder_add_link(builder, "hull", mass, NULL,
                                 (double[]){100, 0, 157.5, 0, 10000, 0, 157.5, 0, 10000},
                                 &example_error));
    CHECK(manip_builder_set_fluid(builder, "hull", &water, &example_error));
    manip_model_options options;
    CHECK(manip_model_options_init(&options, sizeof options));
    options.base = MANIP_BASE_FLOATING;
    CHECK(manip_builder_compile(builder, &options, &model, &example_error));
    manip_builder_free(builder);
    return model;
}

/* The vehicle's derivatives at its cruising speed, against the matrix of the book's equation 5b. */
static void compare_linear_models(manip_state *state) {
    const double book[3][4] = {{-0.2097, 0.0053, -0.5388, 0.0112},
                               {-4.7444, -11.2192, 16.1215, -23.6516},
                               {-0.1185, 0.0643, -1.1931, 0.1357}};
    double by_q[NV][NV], by_v[NV][NV];
    CHECK(manip_state_set(state, (double[]){0, 0, 0, 0, 0, 0, 1}, (double[NV]){SPEED}));
    CHECK(manip_forward_dynamics_derivatives(state, (double[NV]){SURGE_DRAG * SPEED * SPEED}, *by_q,
                                             *by_v, NULL));
    tally error = {0};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 4; j++) {
            double ours = j < 3 ? by_v[lateral[i]][lateral[j]] : by_q[lateral[i]][ROLL];
            tally_add(&error, 100 * (ours / book[i][j] - 1));
        }
    figure_at_most("the linear model's worst entry is off the book's by", error.worst, "%", 1);
}

/* The main thruster, which swivels. Both its thrust and its deflection lag by 0.5 s. */
static manip_status thruster(void *user, manip_state *state, const double *q, const double *v,
                             const double *command, const double *x, double *x_rate, double *tau) {
    (void)user, (void)state, (void)q, (void)v;
    double deflection = fmax(-MAX_DEFLECTION, fmin(command[DEFLECTION], MAX_DEFLECTION));
    x_rate[THRUST] = (command[THRUST] - x[THRUST]) / 0.5;
    x_rate[DEFLECTION] = (deflection - x[DEFLECTION]) / 0.5;
    tau[SURGE] = x[THRUST] * cos(x[DEFLECTION]);
    tau[SWAY] = -399 * sin(x[DEFLECTION]); /* the book's, at the cruising thrust */
    tau[YAW] = 1758 * sin(x[DEFLECTION]);
    return MANIP_OK;
}

static manip_simulator *simulate(const manip_model *model) {
    int32_t drives[NV];
    for (int i = 0; i < NV; i++)
        drives[i] = MANIP_DRIVE_TORQUE;
    manip_simulator *simulator = NULL;
    manip_simulator_options options;
    CHECK(manip_simulator_options_init(&options, sizeof options));
    options.period = PERIOD;
    options.drives = drives;
    options.delays = (double[NV]){PERIOD, PERIOD};
    CHECK(manip_simulator_create(model, &options, &simulator, &example_error));
    manip_actuator_options actuator;
    CHECK(manip_actuator_options_init(&actuator, sizeof actuator));
    actuator.states = STATES;
    actuator.initial_state = actuator.initial_command = (double[NV]){SURGE_DRAG * SPEED * SPEED};
    CHECK(
        manip_simulator_add_actuator(simulator, thruster, NULL, 0, NV, &actuator, &example_error));
    return simulator;
}

/* Zermelo's law in this current: ψ' = sin²ψ ∂v/∂x. */
static double zermelo_rate(double course) {
    return SHEAR * sin(course) * sin(course);
}

/* The book's scan of first courses, for a point without inertia. */
static double scan(double duration) {
    double best = 0, least = INFINITY;
    for (int degrees = 0; degrees < 360; degrees++) {
        double x = start[0], y = start[1], course = degrees * DEGREE;
        for (int second = 0; second < duration; second++) {
            y += SPEED * sin(course) + SHEAR * x;
            x += SPEED * cos(course);
            course += zermelo_rate(course);
            if (hypot(x, y) < least)
                least = hypot(x, y), best = degrees * DEGREE;
        }
    }
    return best;
}

typedef struct {
    double arrival; /* s, until it is within 1 m; NaN if it never is */
    double miss;    /* m, the least distance */
} voyage;

/* Flies Zermelo's law from `course`, or pursuit if that is NaN, and records it if it has a `name`.
 * The autopilot holds the speed and the course through the water, which a Doppler log measures: the
 * hull slips sideways as the current changes, so that course is not its heading. */
static voyage fly(manip_simulator *simulator, manip_state *state, double course, double duration,
                  const char *name) {
    const bool pursuit = isnan(course);
    double yaw = pursuit ? atan2(-start[1], -start[0]) : course, current = SHEAR * start[0];
    double q[NV + 1] = {start[0], start[1], 0, 0, 0, sin(yaw / 2), cos(yaw / 2)};
    double v[NV] = {SPEED + current * sin(yaw), current * cos(yaw)}, twist[6], x[STATES];
    double thrust = SURGE_DRAG * SPEED * SPEED, trim = 0;
    CHECK(manip_state_set(state, q, v));
    CHECK(manip_simulator_reset(simulator));
    voyage seen = {NAN, INFINITY};
    for (int tick = 0; tick * PERIOD < duration && !(name && seen.miss < 1); tick++) {
        CHECK(manip_state_get(state, q, v));
        current = SHEAR * q[0];
        CHECK(manip_state_set_current(state, (double[]){0, current, 0}));
        CHECK(manip_frame_twist(state, 0, MANIP_IN_WORLD, twist));
        seen.miss = fmin(seen.miss, hypot(q[0], q[1]));
        if (seen.miss < 1 && isnan(seen.arrival))
            seen.arrival = tick * PERIOD;
        course = pursuit ? atan2(-q[1], -q[0]) : course;
        double slow = SPEED - hypot(twist[0], twist[1] - current);
        double error = remainder(course - atan2(twist[1] - current, twist[0]), 2 * PI);
        double command[NV] = {
            [THRUST] = thrust + 3000 * slow, [DEFLECTION] = trim + 6 * error - 20 * v[YAW]};
        thrust += 600 * slow * PERIOD;
        trim += fabs(command[DEFLECTION]) < MAX_DEFLECTION ? 0.4 * error * PERIOD : 0;
        CHECK(manip_simulator_step(simulator, state, command));
        course += zermelo_rate(course) * PERIOD;
        if (name && tick % 5 == 0) {
            CHECK(manip_simulator_get_actuator_states(simulator, x));
            record(text("%s time", name), tick * PERIOD);
            record(text("%s x", name), q[0]);
            record(text("%s y", name), q[1]);
            record(text("%s error", name), error / DEGREE);
            record(text("%s deflection", name), x[DEFLECTION] / DEGREE);
        }
    }
    return seen;
}

static void report(const char *name, voyage seen, double book) {
    figure(text("time to come within 1 m, by %s", name), seen.arrival, "s");
    figure_at_most(text("  from the book's %g s", book), 100 * fabs(seen.arrival / book - 1), "%",
                   0.5);
}

int main(void) {
    manip_model *model = build_vehicle();
    manip_state *state = NULL;
    CHECK(manip_state_create(model, NULL, &state, &example_error));
    compare_linear_models(state);
    manip_simulator *simulator = simulate(model);
    voyage pursuit = fly(simulator, state, NAN, MAX_TIME, "pursuit");
    report("pursuit", pursuit, 739.2);

    /* No route that is slower than pursuit matters. The simulated vehicle refines the scan. */
    const double duration = fmin(pursuit.arrival, MAX_TIME), guess = scan(duration);
    double low = guess - DEGREE, high = guess + DEGREE;
    for (int halving = 0; halving < 12; halving++) {
        double middle = (low + high) / 2, step = (high - low) / 20;
        if (fly(simulator, state, middle - step, duration, NULL).miss <
            fly(simulator, state, middle + step, duration, NULL).miss)
            high = middle + step;
        else
            low = middle - step;
    }
    figure("the fastest route's first course", low / DEGREE, "deg");
    report("Zermelo", fly(simulator, state, low, duration, "Zermelo"), 353.7);
    manip_simulator_free(simulator);
    manip_state_free(state);
    manip_model_free(model);

    int map = plot_panel(PLOT_TALL | PLOT_EQUAL, "Routes; the current is −x / 65 s along y",
                         "x (m)", "y (m)");
    int error = plot_panel(PLOT_LINEAR, "Error of the course", "time (s)", "degrees");
    int swivel = plot_panel(PLOT_LINEAR, "Deflection of the thruster", "time (s)", "degrees");
    const char *names[] = {"pursuit", "Zermelo"};
    for (int i = 0; i < COUNT(names); i++) {
        plot_line(map, names[i], text("%s x", names[i]), text("%s y", names[i]));
        plot_line(error, names[i], text("%s time", names[i]), text("%s error", names[i]));
        plot_line(swivel, names[i], text("%s time", names[i]), text("%s deflection", names[i]));
    }
    plot_circle(map, NULL, 0, 0, 8);
    return example_finish("auv-route", "A submarine's fastest route through a shear current");
}
