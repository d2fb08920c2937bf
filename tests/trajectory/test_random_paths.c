/* Random robots, paths and limits, all features combined. Each plan is sampled at 10 kHz and judged
 * by inverse dynamics and finite differences. `./run check paths` runs many more. */
#include "support/intercept.h"
#include "trajectory/polyline.h"

#include <stdio.h>
#include <string.h>

enum { MAX_JOINTS = 8, ROOM = 400, MAX_SAMPLES = 60000 };
enum { VELOCITY, ACCELERATION, EFFORT, JERK, KINDS };

static const double period = 1e-4;

static struct {
    manip_model *model;
    manip_state *state;
    manip_trajectory *trajectory;
    manip_trajectory_options options;
    int seed, n, count;
    bool optimal, moving, weak;
    double lower[MAX_JOINTS], upper[MAX_JOINTS], limits[KINDS][MAX_JOINTS];
    double waypoints[ROOM * MAX_JOINTS], start[MAX_JOINTS], start_acceleration[MAX_JOINTS];
} t;

static struct {
    int plans, refusals;
    double loads[KINDS];
} tally;

static bool chance(double probability) {
    return random_between(0, 1) < probability;
}

static void draw_robot(void) {
    double table[MAX_JOINTS][4];
    int32_t types[MAX_JOINTS] = {0};
    t.n = 1 + random_below(MAX_JOINTS);
    for (int j = 0; j < t.n; j++) {
        random_fill(table[j], 4, 0.5);
        table[j][1] *= 6;
        types[j] = chance(0.15) ? MANIP_JOINT_PRISMATIC : MANIP_JOINT_REVOLUTE;
    }
    manip_builder *builder = NULL;
    assert_ok(manip_builder_from_dh(MANIP_DH_STANDARD, table[0], types, t.n, &builder, NULL));
    const bool rubs = chance(0.5), loses = chance(0.3);
    for (int j = 0; j < t.n; j++) {
        char link[24], joint[24];
        double center[3];
        snprintf(link, sizeof link, "link%d", j + 1);
        snprintf(joint, sizeof joint, "joint%d", j + 1);
        random_fill(center, 3, 0.2);
        t.lower[j] = -(t.upper[j] = types[j] == MANIP_JOINT_PRISMATIC ? 0.5 : random_between(1, 3));
        assert_ok(manip_builder_set_inertia(builder, link, decades(-0.5, 0.7), center,
                                            (double[]){0.02, 0, 0, 0, 0.02, 0, 0, 0, 0.02}, NULL));
        assert_ok(manip_builder_set_limits(builder, joint, t.lower[j], t.upper[j], 1, 1, NULL));
        assert_ok(manip_builder_set_armature(builder, joint, random_between(0, 0.2), NULL));
        if (rubs)
            assert_ok(manip_builder_set_friction(builder, joint, random_between(0, 3),
                                                 decades(-1, 1), random_between(-1, 1), NULL));
        if (loses)
            assert_ok(manip_builder_set_efficiency(builder, joint, random_between(0.6, 1),
                                                   random_between(0.4, 1), NULL));
    }
    ck_assert_int_ge(manip_builder_compile(builder, NULL, &t.model, NULL), 0);
    manip_builder_free(builder);
    assert_ok(manip_state_create(t.model, NULL, &t.state, NULL));
    if (chance(0.5))
        assert_ok(manip_state_set_payload(t.state, manip_model_frame_count(t.model) - 1,
                                          random_between(0, 5), NULL, NULL));
    if (chance(0.2))
        assert_ok(manip_state_set_gravity(t.state, (double[]){5, 0, 3}));
}

/* A planner's few waypoints or a recording's many, some of them repeated or nearly so. */
static void draw_path(void) {
    const bool dense = chance(0.4);
    const double noise = dense && chance(0.4) ? decades(-8, -3) : 0,
                 size = chance(0.2) ? decades(-3, 0) : 1;
    const double repeats = chance(0.3) ? (dense ? 0.02 : 0.3) : 0;
    double places[ROOM], waves[3][MAX_JOINTS];
    t.count = dense ? 20 + random_below(ROOM - 20) : 2 + random_below(6);
    spread(places, t.count, chance(0.5));
    for (int k = 0; k < 3; k++)
        random_fill(waves[k], t.n, k ? 6 : 1.1);
    for (int i = 0; i < t.count; i++) {
        const double gap = i > 1 && chance(repeats) ? (chance(0.3) ? 0 : decades(-12, -2)) : -1;
        for (int j = 0; j < t.n; j++) {
            double *q = t.waypoints + i * t.n + j;
            *q = dense ? waves[0][j] * sin(waves[1][j] * places[i] + waves[2][j])
                       : random_between(-1.1, 1.1);
            *q = size * t.upper[j] * *q + noise * random_between(-1, 1);
            *q = gap < 0 ? *q : q[-t.n] + gap * random_between(-1, 1);
            *q = fmin(fmax(*q, t.lower[j]), t.upper[j]);
        }
    }
    t.options.tolerance = chance(0.4) ? fmax(decades(-5, -0.5) * size, 5 * noise) : 0;
}

/* Efforts lie somewhat above all that standing takes, unless the robot is to be weak. */
static void draw_limits(void) {
    double *efforts = t.limits[EFFORT], q[MAX_JOINTS], g[MAX_JOINTS];
    memset(efforts, 0, sizeof t.limits[0]);
    for (int k = 0; k < 500; k++) {
        for (int j = 0; j < t.n; j++)
            q[j] = random_between(t.lower[j], t.upper[j]);
        manip_state_set(t.state, q, NULL);
        manip_gravity_forces(t.state, g);
        for (int j = 0; j < t.n; j++)
            efforts[j] = fmax(efforts[j], fabs(g[j]));
    }
    const bool free = t.optimal && chance(0.4), jerks = t.optimal && chance(0.4);
    const double ramp = decades(-2.7, 0);
    t.weak = t.optimal && chance(0.1);
    for (int j = 0; j < t.n; j++) {
        const double acceleration = decades(0.5, 1.7);
        t.limits[VELOCITY][j] = decades(0, 0.8);
        t.limits[ACCELERATION][j] = free ? INFINITY : acceleration;
        t.limits[JERK][j] = jerks ? acceleration / ramp : INFINITY;
        efforts[j] =
            t.optimal ? (t.weak ? 0.9 : 1.9) * efforts[j] + random_between(6, 20) : INFINITY;
    }
}

/* Roughly along the first segment, or anywhere. */
static void draw_start(void) {
    const double stray = chance(0.5) ? 0 : decades(-3, 0.5);
    double top = 1e-300, length = 0;
    for (int j = 0; j < t.n; j++)
        length = hypot(length, t.waypoints[t.n + j] - t.waypoints[j]);
    for (int j = 0; j < t.n; j++) {
        t.start[j] = t.waypoints[t.n + j] - t.waypoints[j] + stray * length * random_between(-1, 1);
        top = fmax(top, fabs(t.start[j]) / t.limits[VELOCITY][j]);
    }
    const double speed = chance(0.1) ? 1 : decades(-2.5, 0);
    t.moving = t.optimal && chance(0.4);
    for (int j = 0; j < t.n; j++)
        t.start[j] *= t.moving ? speed / top : 0;
    if (t.moving && chance(0.5))
        random_fill(t.start_acceleration, t.n, 3 * speed);
}

static void require(bool holds, const char *what, double value) {
    if (!holds)
        ck_abort_msg("PATHS_FIRST=%d: %s %.9g", t.seed, what, value);
}

typedef struct {
    double q[MAX_JOINTS], v[MAX_JOINTS], a[MAX_JOINTS];
} sample;

static sample at(double time) {
    sample s;
    require(manip_trajectory_sample(t.trajectory, time, s.q, s.v, s.a) == MANIP_OK, "no sample",
            time);
    return s;
}

/* A difference is a mean of the derivative, so it keeps the same limit, and the trapezoid rule errs
 * by at most a quarter of the period times the next limit. */
static void judge_step(const sample *s, const sample *next, double *loads) {
    double load[MAX_JOINTS], friction[MAX_JOINTS];
    manip_state_set(t.state, s->q, s->v);
    manip_inverse_dynamics(t.state, s->a, load);
    manip_friction_forces(t.state, load, 0, friction);
    for (int j = 0; j < t.n; j++) {
        const double v = (next->q[j] - s->q[j]) / period, a = (next->v[j] - s->v[j]) / period;
        const double values[KINDS] = {fmax(fabs(v), fabs(s->v[j])), fmax(fabs(a), fabs(s->a[j])),
                                      load[j] + friction[j], (next->a[j] - s->a[j]) / period};
        for (int k = 0; k < KINDS; k++)
            loads[k] = fmax(loads[k], fabs(values[k]) / t.limits[k][j]);
        require(fabs(s->q[j]) <= t.upper[j] + 1e-12, "position", s->q[j]);
        require(fabs(v - (s->v[j] + next->v[j]) / 2) <= t.limits[ACCELERATION][j] * period / 3,
                "velocity is no derivative", v);
        require(fabs(a - (s->a[j] + next->a[j]) / 2) <= t.limits[JERK][j] * period / 3,
                "acceleration is no derivative", a);
    }
}

static void judge_limits(double duration) {
    double loads[KINDS] = {0};
    const double stride = fmax(period, duration / MAX_SAMPLES);
    for (int k = 0; k * stride < duration; k++) {
        const sample s = at(k * stride), next = at(k * stride + period);
        judge_step(&s, &next, loads);
    }
    for (int k = 0; k < KINDS; k++) {
        static const char *const names[] = {"velocity", "acceleration", "effort", "jerk"};
        require(loads[k] <= (t.optimal ? 1.001 : 1), names[k], loads[k]);
        tally.loads[k] = fmax(tally.loads[k], loads[k]);
    }
}

static void judge_path(void) {
    const double allowed = t.options.tolerance + 1e-11;
    double before = 0, time = 0;
    for (int i = 0; i < t.count; i++) {
        const double *point = t.waypoints + i * t.n;
        before = time;
        manip_trajectory_waypoint_time(t.trajectory, i, &time);
        require(time >= before, "a waypoint comes early", i);
        const double miss = segment_distance(at(time).q, point, point, t.n);
        require(miss <= allowed, "a waypoint is missed by", miss);
        for (int k = 1; i > 0 && t.options.tolerance > 0 && k < 50; k++) {
            const sample s = at(before + (time - before) * k / 50);
            const double distance = segment_distance(s.q, point - t.n, point, t.n);
            require(distance <= allowed, "a segment is left by", distance);
        }
    }
    assert_close(at(0).q, t.waypoints, t.n, 1e-14);
    assert_close(at(0).v, t.start, t.n, 1e-9);
    if (isfinite(t.limits[JERK][0]))
        assert_close(at(0).a, t.start_acceleration, t.n, 1e-5);
    assert_close(at(time).v, (double[MAX_JOINTS]){0}, t.n, 1e-12);
}

/* Whether the start stops well before it could leave the path, even at a tenth of its limits.
 * Efforts leave about 1 N m or more for inertias of some kg m². */
static bool can_stop_at_once(void) {
    double time = 0, speed = 0, room = t.options.tolerance > 0 ? t.options.tolerance : INFINITY;
    for (int j = 0; j < t.n; j++) {
        const double v = fabs(t.start[j]);
        time = fmax(time, 10 * v / fmin(t.limits[ACCELERATION][j], 0.5) +
                              sqrt(40 * v / t.limits[JERK][j]));
        speed = hypot(speed, v);
        room = fmin(room, t.start_acceleration[j] == 0 ? t.upper[j] - fabs(t.waypoints[j]) : 0);
    }
    const double *next = t.waypoints + t.n;
    return speed * time < fmin(room, segment_distance(t.waypoints, next, next, t.n));
}

static void run(int seed) {
    memset(&t, 0, sizeof t);
    random_seed((uint64_t)(t.seed = seed));
    assert_ok(manip_trajectory_options_init(&t.options, sizeof t.options));
    t.optimal = chance(0.75);
    draw_robot();
    draw_path();
    draw_limits();
    draw_start();
    t.options.waypoints = t.count;
    t.options.velocity_limits = t.limits[VELOCITY];
    t.options.acceleration_limits = t.limits[ACCELERATION];
    if (t.optimal) {
        t.options.effort_limits = t.limits[EFFORT];
        t.options.jerk_limits = t.limits[JERK];
        t.options.intervals = t.count + (int)decades(1.3, 3.2);
    }
    assert_ok(manip_trajectory_create(t.model, &t.options, &t.trajectory, NULL));
    manip_error error = {0};
    intercept_start();
    const manip_status status =
        t.optimal ? manip_trajectory_plan_time_optimal(t.trajectory, t.waypoints, t.count, t.start,
                                                       t.start_acceleration, t.state, &error)
                  : manip_trajectory_plan(t.trajectory, t.waypoints, t.count, NULL);
    assert_real_time(intercept_stop());
    double duration = 0;
    if (status == MANIP_OK) {
        assert_ok(manip_trajectory_duration(t.trajectory, &duration));
        judge_limits(duration);
        judge_path();
        tally.plans++;
    } else {
        const bool explained =
            (t.moving && !can_stop_at_once() && strstr(error.message, "start")) ||
            (t.weak && strstr(error.message, "effort"));
        require(status == MANIP_ERROR_INFEASIBLE && explained, error.message, status);
        tally.refusals++;
    }
    manip_trajectory_free(t.trajectory);
    manip_state_free(t.state);
    manip_model_free(t.model);
}

START_TEST(every_plan_keeps_its_limits_and_its_path) {
    const int first = setting("PATHS_FIRST", 1), runs = setting("PATHS_RUNS", 16);
    for (int seed = first; seed < first + runs; seed++)
        run(seed);
    printf("%d plans, %d refusals; at most %.5f of a limit of velocity, %.5f of acceleration, "
           "%.5f of effort and %.5f of jerk\n",
           tally.plans, tally.refusals, tally.loads[VELOCITY], tally.loads[ACCELERATION],
           tally.loads[EFFORT], tally.loads[JERK]);
    ck_assert_int_le(tally.refusals, 1 + runs / 4);
}

void add_tests(TCase *tests) {
    tcase_set_timeout(tests, 60 + setting("PATHS_RUNS", 0));
    tcase_add_test(tests, every_plan_keeps_its_limits_and_its_path);
}
