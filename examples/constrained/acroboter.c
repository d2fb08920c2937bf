/* The planar ACROBOTER of Zelei and Stépán, controlled by servo-constraints.
 *
 * A carriage P1 runs on the ceiling. A cable leads down to a connector P2, and two more to the ends
 * P3 and P4 of a swinging unit, which has a fan. That makes six degrees of freedom and five inputs.
 * The model is in natural coordinates, with the unit's length as a constraint.
 *
 * The paper's plant is its model. Ours is also run with errors. */
#include "support/example.h"
#include "support/profiles.h"

#include <string.h>

enum { X1, X2, Z2, X3, Z3, X4, Z4, N };
enum { CARRIAGE, MAIN_CABLE, LEFT_CABLE, RIGHT_CABLE, FAN, INPUTS };
enum { ELEVATION = 1 }; /* among the outputs */

static const double period = 0.01, duration = 8, gravity = 9.81;
static const double carriage_mass = 20, connector_mass = 0.5, nominal_mass = 9.3, length = 0.4;
static const double center[2] = {0.2, 0.05}, fan[2] = {0.2, -0.05}; /* in the unit, from P3 */
static const double central_inertia = 0.4;

/* Adds the forces on P3 and P4 that do what (fx, fz) does at `point` of the unit. */
static void push_unit(const double *point, double fx, double fz, double *forces) {
    double a = point[0] / length, b = point[1] / length;
    double on_p4[2] = {a * fx + b * fz, a * fz - b * fx};
    forces[X3] += fx - on_p4[0];
    forces[Z3] += fz - on_p4[1];
    forces[X4] += on_p4[0];
    forces[Z4] += on_p4[1];
}

/* The constant M, or its inverse. The unit's block is [m3, c + d R; c − d R, m4], with R the turn
 * by 90°, and inverts as a 2x2 complex matrix does. */
static void mass_matrix(double unit_mass, bool inverse, double *M) {
    double a = center[0] / length, b = center[1] / length;
    double m4 = central_inertia / (length * length) + unit_mass * (a * a + b * b);
    double m3 = unit_mass * (1 - 2 * a) + m4, c = unit_mass * a - m4, d = unit_mass * b;
    double scale = inverse ? 1 / (m3 * m4 - c * c - d * d) : 1, off = inverse ? -scale : 1;
    M[X1 * N + X1] = inverse ? 1 / carriage_mass : carriage_mass;
    M[X2 * N + X2] = M[Z2 * N + Z2] = inverse ? 1 / connector_mass : connector_mass;
    M[X3 * N + X3] = M[Z3 * N + Z3] = scale * (inverse ? m4 : m3);
    M[X4 * N + X4] = M[Z4 * N + Z4] = scale * (inverse ? m3 : m4);
    M[X3 * N + X4] = M[X4 * N + X3] = M[Z3 * N + Z4] = M[Z4 * N + Z3] = off * c;
    M[Z3 * N + X4] = M[X4 * N + Z3] = off * d;
    M[X3 * N + Z4] = M[Z4 * N + X3] = -off * d;
}

/* A unit tension in the cable from the connector to the point whose x is `end`. */
static void pull_cable(const double *q, int end, double *forces) {
    double dx = q[end] - q[X2], dz = (end == X1 ? 0 : q[end + 1]) - q[Z2];
    double distance = hypot(dx, dz);
    forces[X2] = dx / distance;
    forces[Z2] = dz / distance;
    forces[end] = -forces[X2];
    if (end != X1)
        forces[end + 1] = -forces[Z2];
}

static void find_forces(double unit_mass, const double *q, double *Q, double *H) {
    Q[Z2] = -connector_mass * gravity;
    push_unit(center, 0, -unit_mass * gravity, Q);
    double columns[INPUTS][N] = {[CARRIAGE][X1] = 1};
    pull_cable(q, X1, columns[MAIN_CABLE]);
    pull_cable(q, X3, columns[LEFT_CABLE]);
    pull_cable(q, X4, columns[RIGHT_CABLE]);
    push_unit(fan, (q[X4] - q[X3]) / length, (q[Z4] - q[Z3]) / length, columns[FAN]);
    for (int i = 0; i < N; i++)
        for (int k = 0; k < INPUTS; k++)
            H[i * INPUTS + k] = columns[k][i];
}

static manip_status dynamics(void *user, const double *q, const double *v, double *M, double *Q,
                             double *H) {
    (void)user;
    (void)v;
    mass_matrix(nominal_mass, false, M);
    find_forces(nominal_mass, q, Q, H);
    return MANIP_OK;
}

/* The carriage, the connector above the unit, the unit's middle, and its tilt. */
static manip_status output(void *user, const double *q, double *g) {
    (void)user;
    g[0] = q[X1];
    g[1] = q[Z2] - (q[Z3] + q[Z4]) / 2;
    g[2] = (q[X3] + q[X4]) / 2;
    g[3] = (q[Z3] + q[Z4]) / 2;
    g[4] = q[Z3] - q[Z4];
    return MANIP_OK;
}

static manip_status constraint(void *user, const double *q, double *phi) {
    (void)user;
    *phi = pow(q[X3] - q[X4], 2) + pow(q[Z3] - q[Z4], 2) - length * length;
    return MANIP_OK;
}

static manip_status constraint_jacobian(void *user, const double *q, double *Phi) {
    (void)user;
    Phi[X3] = 2 * (q[X3] - q[X4]);
    Phi[Z3] = 2 * (q[Z3] - q[Z4]);
    Phi[X4] = -Phi[X3];
    Phi[Z4] = -Phi[Z3];
    return MANIP_OK;
}

static double dot(const double *a, const double *b, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* The rate of the plant's y = (q, v), with Baumgarte's φ'' + 2 α φ' + β² φ = 0. */
static void plant_rate(double unit_mass, const double *y, const double *u, double *rate) {
    const double alpha = 40, beta = 60, *v = y + N;
    double M[N][N] = {{0}}, Q[N] = {0}, H[N][INPUTS] = {{0}}, Phi[N] = {0}, Phi_rate[N] = {0};
    double phi = 0, response[N], *a = rate + N;
    find_forces(unit_mass, y, Q, *H);
    constraint(NULL, y, &phi);
    constraint_jacobian(NULL, y, Phi);
    constraint_jacobian(NULL, v, Phi_rate); /* Φ is linear in q */
    mass_matrix(unit_mass, true, *M);
    for (int i = 0; i < N; i++)
        Q[i] += dot(H[i], u, INPUTS);
    for (int i = 0; i < N; i++) {
        a[i] = dot(M[i], Q, N);
        response[i] = dot(M[i], Phi, N);
    }
    double excess =
        dot(Phi, a, N) + dot(Phi_rate, v, N) + 2 * alpha * dot(Phi, v, N) + beta * beta * phi;
    for (int i = 0; i < N; i++) {
        rate[i] = v[i];
        a[i] -= response[i] * excess / dot(Phi, response, N);
    }
}

static void plant_step(double unit_mass, double *y, const double *u) {
    static const double reach[4] = {0, 0.5, 0.5, 1}, weight[4] = {1, 2, 2, 1};
    double start[2 * N], stage[2 * N], rate[2 * N] = {0};
    memcpy(start, y, sizeof start);
    for (int k = 0; k < 4; k++) {
        for (int i = 0; i < 2 * N; i++)
            stage[i] = start[i] + reach[k] * period * rate[i];
        plant_rate(unit_mass, stage, u, rate);
        for (int i = 0; i < 2 * N; i++)
            y[i] += weight[k] * period / 6 * rate[i];
    }
}

typedef struct {
    const char *name; /* NULL: not recorded */
    int32_t method;
    bool printed_gains, linear_ramps; /* as in the paper */
    bool with_errors; /* the unit is 10 % heavier, and sensors have noise of 0.1 mm and 1 mm/s */
    bool late;        /* inputs act a tick late */
} experiment;

typedef struct {
    tally iterations, stretch, error, last_elevation, last_others;
    double lowest_tension, time; /* the time ends where the robot is 100 mm off */
    int limited;
} outcome;

static double ramp(const experiment *run, double t, double from, double to) {
    return run->linear_ramps ? fmin(fmax((t - from) / (to - from), 0), 1)
                             : quintic(t - from, to - from).value;
}

static manip_servo_solver *make_solver(const experiment *run) {
    static const double KP[2][N] = {{1000, 0, 100, 100, 300, 100, 300}, {150, 0, 10, 1, 3, 1, 3}};
    static const double KD[2][N] = {{250, 0.5, 10, 40, 20, 40, 20},
                                    {1000, 0.5, 10, 15, 20, 15, 20}};
    static const double lower[INPUTS] = {-INFINITY, 0, 0, 0, -INFINITY};
    static const double start[N] = {0, 0, -0.7, -0.2, -1.5, 0.2, -1.5};
    manip_servo_system_options system;
    CHECK(manip_servo_system_options_init(&system, sizeof system));
    system.coordinates = N;
    system.inputs = INPUTS;
    system.constraints = 1;
    system.dynamics = dynamics;
    system.output = output;
    system.constraint = constraint;
    system.constraint_jacobian = constraint_jacobian;
    manip_servo_solver_options options;
    CHECK(manip_servo_solver_options_init(&options, sizeof options));
    options.method = run->method;
    options.period = period;
    options.proportional_gains = KP[run->printed_gains];
    options.derivative_gains = KD[run->printed_gains];
    options.lower = lower;
    manip_servo_solver *solver = NULL;
    CHECK(manip_servo_solver_create(&system, &options, &solver, &example_error));
    CHECK(manip_servo_solver_start(solver, start, NULL));
    return solver;
}

/* Tallies the errors at time t, in mm, and returns the largest. */
static double measure(const double *q, const double *target, double t, outcome *result) {
    double g[INPUTS], largest = 0;
    output(NULL, q, g);
    for (int k = 0; k < INPUTS; k++) {
        double error = 1000 * fabs(g[k] - target[k]);
        largest = fmax(largest, error);
        if (t >= 2)
            tally_add(&result->error, error);
        if (t >= duration - 1)
            tally_add(k == ELEVATION ? &result->last_elevation : &result->last_others, error);
    }
    tally_add(&result->stretch, 1000 * (hypot(q[X4] - q[X3], q[Z4] - q[Z3]) - length));
    return largest;
}

static void inspect(const manip_servo_solver *solver, outcome *result) {
    manip_servo_report report = {.size = sizeof report};
    double demand[INPUTS];
    CHECK(manip_servo_solver_describe(solver, &report));
    CHECK(manip_servo_solver_solution(solver, NULL, NULL, NULL, demand, NULL));
    tally_add(&result->iterations, report.iterations);
    for (int k = MAIN_CABLE; k <= RIGHT_CABLE; k++)
        result->lowest_tension = fmin(result->lowest_tension, demand[k]);
}

static void photograph(int panel, int tick, const double *q, const double *u) {
    record("time", tick * period);
    record("x", (q[X3] + q[X4]) / 2);
    record("z", (q[Z3] + q[Z4]) / 2);
    record("main cable", u[MAIN_CABLE]);
    record("left cable", u[LEFT_CABLE]);
    record("right cable", u[RIGHT_CABLE]);
    record("fan", u[FAN]);
    double points[] = {q[X1], 0, q[X2], q[Z2], q[X3], q[Z3], q[X4], q[Z4], q[X2], q[Z2]};
    if (tick >= 200 && tick <= 400 && tick % 40 == 0)
        plot_stick(panel, "robot", points, COUNT(points) / 2);
}

/* `panel` takes the stroboscopic picture, unless it is negative. */
static outcome simulate(experiment run, int panel) {
    manip_servo_solver *solver = make_solver(&run);
    double dx = length / 2 * cos(0.05), dz = length / 2 * sin(0.05), u[INPUTS], last_u[INPUTS];
    uint64_t seed = 1;
    double y[2 * N] = {0.02, 0.01, -0.72, 0.03 - dx, -1.52 - dz, 0.03 + dx, -1.52 + dz};
    outcome result = {.lowest_tension = INFINITY};
    for (int tick = 0; tick <= lround(duration / period); tick++) {
        double t = result.time = tick * period, w = ramp(&run, t, 2, 4);
        double target[INPUTS] = {0.4 * ramp(&run, t, 3, 4), 0.8 - 0.2 * w, 0.2 * w, -1.5 + 0.4 * w};
        double error = measure(y, target, t, &result);
        if (error > 100)
            break;
        double seen[2 * N];
        for (int i = 0; i < 2 * N; i++)
            seen[i] = y[i] + (run.with_errors ? (i < N ? 1e-4 : 1e-3) * noise(&seed) : 0);
        result.limited += CHECK(manip_servo_solver_step(solver, seen, seen + N, target, u)) > 0;
        inspect(solver, &result);
        if (run.name)
            record(run.name, error);
        if (panel >= 0)
            photograph(panel, tick, y, u);
        plant_step(nominal_mass * (run.with_errors ? 1.1 : 1), y,
                   run.late && tick > 0 ? last_u : u);
        memcpy(last_u, u, sizeof u);
    }
    manip_servo_solver_free(solver);
    return result;
}

static void judge(const char *name, const outcome *result) {
    figure_at_least(text("%s: time on course", name), result->time, "s", duration);
    figure_at_most(text("%s: Newton iterations", name), result->iterations.worst, "", 4);
    figure_at_most(text("%s: violation of the length", name), result->stretch.worst, "mm", 0.01);
    figure_at_most(text("%s: task error after 2 s", name), result->error.worst, "mm", 10);
    figure_at_most(text("%s: last second, elevation", name), result->last_elevation.worst, "mm", 5);
    figure_at_most(text("%s: last second, the others", name), result->last_others.worst, "mm", 1);
    figure_at_least(text("%s: lowest tension", name), result->lowest_tension, "N", 30);
}

int main(void) {
    int scene = plot_panel(PLOT_EQUAL | PLOT_TALL, "Every 0.4 s from 2 to 4 s", "x (m)", "z (m)");
    plot_level(scene, NULL, 0);
    outcome euler =
        simulate((experiment){.name = "backward Euler", .method = MANIP_SERVO_BACKWARD_EULER}, -1);
    outcome bdf2 = simulate((experiment){.name = "BDF2", .method = MANIP_SERVO_BDF2}, scene);
    judge("backward Euler", &euler);
    judge("BDF2", &bdf2);
    figure_at_most("task error, BDF2 over backward Euler", bdf2.error.worst / euler.error.worst, "",
                   0.5);

    /* Nothing integrates, so the extra weight sags by its ratio to the gains: 15 mm. */
    outcome wrong =
        simulate((experiment){"with errors", MANIP_SERVO_BDF2, .with_errors = true}, -1);
    figure_at_least("plant with errors: time on course", wrong.time, "s", duration);
    figure_at_most("plant with errors: task error after 2 s", wrong.error.worst, "mm", 30);
    figure_at_least("plant with errors: lowest tension", wrong.lowest_tension, "N", 30);
    outcome late = simulate((experiment){.method = MANIP_SERVO_BDF2, .late = true}, -1);
    figure("inputs 10 ms late: time on course", late.time, "s");
    figure("inputs 10 ms late: task error after 2 s", late.error.worst, "mm");

    outcome printed = simulate((experiment){.printed_gains = true}, -1);
    outcome linear = simulate((experiment){.linear_ramps = true}, -1);
    figure("the paper's gains: time on course", printed.time, "s");
    figure("the paper's ramps: lowest tension demanded", linear.lowest_tension, "N");
    figure_at_least("the paper's ramps: steps reported as limited", linear.limited, "", 1);

    plot_line(scene, "middle of the unit", "x", "z");
    int errors = plot_panel(PLOT_LOG_Y, "Largest error of the five outputs", "time (s)", "mm");
    plot_line(errors, "backward Euler", "time", "backward Euler");
    plot_line(errors, "BDF2", "time", "BDF2");
    plot_line(errors, "with errors", "time", "with errors");
    int inputs = plot_panel(PLOT_LINEAR, "Inputs under BDF2", "time (s)", "N");
    const char *names[] = {"main cable", "left cable", "right cable", "fan"};
    for (int k = 0; k < COUNT(names); k++)
        plot_line(inputs, names[k], "time", names[k]);
    return example_finish("acroboter", "Five inputs steer the six freedoms of a ceiling robot");
}
