/* An arm with a payload is sent to a goal, and on its way to another. Three timings take it there:
 * a smooth spline, an online trajectory, and the time-optimal timing of a path. */
#include "support/closed_loop.h"

#include <string.h>

#define PERIOD 0.001
#define PAYLOAD 5.0      /* kg */
#define ACCELERATION 6.0 /* rad/s²: low enough for the timings that know no torques */
#define JERK 500.0       /* rad/s³ */
#define RESERVE 0.9      /* of the robot's limits; the rest is for the feedback */

enum { N = 7, SWITCH_TICK = 500 };
typedef enum { SPLINE, ONLINE, TIME_OPTIMAL } timing;
static const char *const names[] = {"spline", "online", "time-optimal"};

static const double start[N] = {-1.2, 0.9, 0, 1.1, 0, 0.9, 0};
static const double first_goal[N] = {1.3, 0.3, 0.4, 1.6, 0.3, 1.1, 1};
static const double last_goal[N] = {0.6, 1.2, -0.6, 0.5, -0.8, 0.4, -1};

typedef struct {
    double q[N], v[N], a[N];
} motion;

typedef struct {
    timing kind;
    manip_trajectory *trajectory;
    manip_online_trajectory *online;
    double speeds[N], efforts[N];
} planner;

static planner create_planner(const manip_model *model, timing kind) {
    planner self = {.kind = kind};
    double accelerations[N], jerks[N];
    CHECK(manip_model_limits(model, NULL, NULL, self.speeds, self.efforts));
    for (int i = 0; i < N; i++) {
        self.speeds[i] *= RESERVE;
        self.efforts[i] *= RESERVE;
        accelerations[i] = kind == TIME_OPTIMAL ? INFINITY : ACCELERATION;
        jerks[i] = JERK;
    }
    if (kind == ONLINE) {
        manip_online_trajectory_options options;
        CHECK(manip_online_trajectory_options_init(&options, sizeof options));
        options.velocity_limits = self.speeds;
        options.acceleration_limits = accelerations;
        options.jerk_limits = jerks;
        CHECK(manip_online_trajectory_create(N, &options, &self.online, &example_error));
        return self;
    }
    manip_trajectory_options options;
    CHECK(manip_trajectory_options_init(&options, sizeof options));
    options.velocity_limits = self.speeds;
    options.acceleration_limits = accelerations;
    if (kind == TIME_OPTIMAL) {
        options.jerk_limits = jerks;
        options.effort_limits = self.efforts;
        options.intervals = 1000;
    }
    CHECK(manip_trajectory_create(model, &options, &self.trajectory, &example_error));
    return self;
}

/* Returns the duration. `loads` has the payload. */
static double plan(planner *self, const motion *from, const double *goal, manip_state *loads) {
    double duration = 0, waypoints[2][N];
    if (self->kind == ONLINE) {
        CHECK(manip_online_trajectory_plan(self->online, from->q, from->v, from->a, goal, NULL,
                                           NULL));
        CHECK(manip_online_trajectory_duration(self->online, &duration));
        return duration;
    }
    memcpy(waypoints[0], from->q, sizeof from->q);
    memcpy(waypoints[1], goal, sizeof from->q);
    if (self->kind == SPLINE)
        CHECK(manip_trajectory_plan(self->trajectory, waypoints[0], 2, NULL));
    else
        CHECK(manip_trajectory_plan_time_optimal(self->trajectory, waypoints[0], 2, from->v,
                                                 from->a, loads, &example_error));
    CHECK(manip_trajectory_duration(self->trajectory, &duration));
    return duration;
}

static motion sample(const planner *self, double time) {
    motion m;
    if (self->kind == ONLINE)
        CHECK(manip_online_trajectory_sample(self->online, time, m.q, m.v, m.a));
    else
        CHECK(manip_trajectory_sample(self->trajectory, time, m.q, m.v, m.a));
    return m;
}

/* The largest entry, over its limit if there are `limits`. */
static double largest(const double *values, const double *limits) {
    double found = 0;
    for (int i = 0; i < N; i++)
        found = fmax(found, fabs(values[i]) / (limits ? limits[i] : 1));
    return found;
}

typedef struct {
    double first_duration, arrival;
    tally speed, effort, jerk, error;
} outcome;

static void note(outcome *result, const planner *p, const loop *arm, const motion *now,
                 const motion *before, int tick) {
    double q[N], jerk[N];
    CHECK(manip_state_get(arm->state, q, NULL));
    for (int i = 0; i < N; i++) {
        jerk[i] = (now->a[i] - before->a[i]) / PERIOD;
        tally_add(&result->error, 1000 * (q[i] - now->q[i]));
    }
    const double speed = 100 * largest(now->v, p->speeds);
    const double effort = 100 * largest(arm->command, p->efforts);
    tally_add(&result->speed, speed);
    tally_add(&result->effort, effort);
    tally_add(&result->jerk, largest(jerk, NULL));
    const char *name = names[p->kind];
    record(text("%s: time", name), tick * PERIOD);
    record(text("%s: joint 1", name), q[0]);
    record(text("%s: joint 2", name), q[1]);
    record(text("%s: speed", name), speed);
    record(text("%s: effort", name), effort);
}

static outcome run(const manip_model *model, timing kind) {
    manip_controller_options options;
    manip_task_options task;
    CHECK(manip_controller_options_init(&options, sizeof options));
    CHECK(manip_task_options_init(&task, sizeof task));
    task.kind = MANIP_TASK_JOINTS;
    loop arm = loop_create(model, &options, start, 1);
    CHECK(manip_controller_add_task(arm.controller, &task, NULL, &example_error));
    CHECK(manip_state_set_payload(arm.state, require_frame(model, "tool"), PAYLOAD, NULL, NULL));

    planner p = create_planner(model, kind);
    motion now = {.v = {0}};
    memcpy(now.q, start, sizeof start);
    outcome result = {.first_duration = plan(&p, &now, first_goal, arm.state)};
    /* A spline starts at rest, so it has to finish its first move. */
    const int switch_tick =
        kind == SPLINE ? (int)ceil(result.first_duration / PERIOD) : SWITCH_TICK;
    result.arrival = INFINITY;
    for (int tick = 0, planned = 0; tick * PERIOD < result.arrival + 0.1; tick++) {
        const motion before = now;
        now = sample(&p, (tick - planned) * PERIOD);
        if (tick == switch_tick) {
            planned = tick;
            result.arrival = tick * PERIOD + plan(&p, &now, last_goal, arm.state);
        }
        CHECK(manip_controller_set_joint_target(arm.controller, 0, now.q, now.v, now.a));
        CHECK(manip_controller_step(arm.controller, arm.state, arm.command));
        note(&result, &p, &arm, &now, &before, tick);
        CHECK(manip_simulator_step(arm.simulator, arm.state, arm.command));
    }
    manip_online_trajectory_free(p.online);
    manip_trajectory_free(p.trajectory);
    loop_free(&arm);
    return result;
}

static void plot(int panel, timing kind, const char *x, const char *y) {
    plot_line(panel, names[kind], text("%s: %s", names[kind], x), text("%s: %s", names[kind], y));
}

int main(void) {
    manip_model *model = load_robot(ROBOTS "arm7.urdf", MANIP_BASE_FIXED);
    const int path = plot_panel(PLOT_EQUAL, "The paths", "joint 1 (rad)", "joint 2 (rad)");
    const int joint =
        plot_panel(PLOT_LINEAR, "The goal changes at 0.5 s", "time (s)", "joint 1 (rad)");
    const int speed =
        plot_panel(PLOT_LINEAR, "The fastest joint", "time (s)", "% of its speed limit");
    const int effort =
        plot_panel(PLOT_LINEAR, "The most loaded drive", "time (s)", "% of its effort limit");
    plot_circle(path, NULL, first_goal[0], first_goal[1], 0.04);
    plot_circle(path, NULL, last_goal[0], last_goal[1], 0.04);
    plot_level(speed, NULL, 100);
    plot_level(effort, NULL, 100);

    /* Joint 1 is the slowest on the first move: a quintic peaks at 15/8 of its mean speed, and an
     * S-curve lasts d / V + V / A + A / J. */
    const double V = RESERVE * 2.2, cruise = (first_goal[0] - start[0]) / V;
    const double closed_forms[] = {15 * cruise / 8,
                                   cruise + V / ACCELERATION + ACCELERATION / JERK};
    double slower = INFINITY;
    for (timing kind = SPLINE; kind <= TIME_OPTIMAL; kind++) {
        const outcome result = run(model, kind);
        figure(text("%s: planned time to the first goal", names[kind]), result.first_duration, "s");
        if (kind != TIME_OPTIMAL)
            figure_at_most("  off the closed form by",
                           100 * fabs(result.first_duration / closed_forms[kind] - 1), "%", 0.2);
        if (kind == SPLINE)
            figure("  arrival at the second", result.arrival, "s");
        else
            figure_at_most("  arrival at the second", result.arrival, "s", slower);
        figure_at_most("  top speed, of the plan's limit", result.speed.worst, "%", 100.1);
        figure_at_most("  top torque, of the plan's limit", result.effort.worst, "%",
                       100 / RESERVE);
        figure_at_most("  top jerk", result.jerk.worst, "rad/s³", 1.001 * JERK);
        figure_at_most("  worst error of a joint", result.error.worst, "mrad", 1);
        slower = result.arrival;
        plot(path, kind, "joint 1", "joint 2");
        plot(joint, kind, "time", "joint 1");
        plot(speed, kind, "time", "speed");
        plot(effort, kind, "time", "effort");
    }
    manip_model_free(model);
    return example_finish("retargeting", "A moving arm gets a new goal, under three timings");
}
