/* A controller in closed loop with the simulator. */
#ifndef TEST_CONTROLLER_CLOSED_LOOP_H
#define TEST_CONTROLLER_CLOSED_LOOP_H

#include "support/test.h"

#include <stdio.h>
#include <string.h>

#define ARM7 SOURCE_DIR "/examples/robots/arm7.urdf"

enum { MAX_SIZE = 48 };

/* A robot file, its tool and a good posture of its joints. */
typedef struct {
    const char *path, *tool;
    double posture[MAX_SIZE];
} rig_robot;

static const rig_robot arm7 = {ARM7, "tool", {0, 0.5, 0, 1.4, 0, 1.24, 0}};

typedef struct {
    manip_model *model;
    manip_state *state;
    manip_controller *controller;
    manip_simulator *simulator;
    manip_controller_options options; /* change these between rig_load() and rig_start() */
    manip_simulator_options plant;
    int32_t drives[MAX_SIZE];
    int32_t nv, base_count, tool;
    double q[MAX_SIZE], v[MAX_SIZE], command[MAX_SIZE];
    double time;
    manip_status flags; /* of all steps so far */
} rig;

static inline void rig_set(rig *r) {
    assert_ok(manip_state_set(r->state, r->q, r->v));
}

/* Takes the model over. */
static inline void rig_adopt(rig *r, manip_model *model, const char *tool) {
    *r = (rig){.model = model, .nv = manip_model_nv(model)};
    r->tool = manip_model_find_frame(model, tool);
    r->base_count = base_size(manip_model_base(model));
    assert_ok(manip_configuration_neutral(model, r->q));
    assert_ok(manip_state_create(model, NULL, &r->state, NULL));
    assert_ok(manip_controller_options_init(&r->options, sizeof r->options));
    assert_ok(manip_simulator_options_init(&r->plant, sizeof r->plant));
    rig_set(r);
}

static inline void rig_load(rig *r, const rig_robot *robot, int32_t base) {
    manip_model_options options;
    manip_model *model = NULL;
    assert_ok(manip_model_options_init(&options, sizeof options));
    options.base = base;
    ck_assert_int_ge(manip_model_load(robot->path, &options, &model, NULL), 0);
    rig_adopt(r, model, robot->tool);
    int32_t joints = r->nv - r->base_count;
    memcpy(r->q + manip_model_nq(model) - joints, robot->posture, (size_t)joints * sizeof(double));
    rig_set(r);
}

static inline void rig_drive(rig *r, int32_t base, int32_t joints) {
    for (int32_t i = 0; i < r->nv; i++)
        r->drives[i] = i < r->base_count ? base : joints;
    r->options.drives = r->drives;
}

/* Makes the controller, and a plant with the same period, drives, axes and constraints. */
static inline void rig_start(rig *r) {
    manip_error error = {""};
    ck_assert_msg(manip_controller_create(r->model, &r->options, &r->controller, &error) == 0, "%s",
                  error.message);
    if (r->options.law == MANIP_LAW_RATE && !r->options.drives)
        rig_drive(r, r->base_count == 6 ? MANIP_DRIVE_PASSIVE : MANIP_DRIVE_VELOCITY,
                  MANIP_DRIVE_VELOCITY);
    r->plant.period = r->options.period;
    r->plant.drives = r->options.drives;
    r->plant.base_axes = r->options.base_axes;
    r->plant.constraints = r->options.constraints;
    ck_assert_msg(manip_simulator_create(r->model, &r->plant, &r->simulator, &error) == 0, "%s",
                  error.message);
}

static inline void rig_lag_base(rig *r, double lag, int32_t command_steps) {
    manip_simulator_servo_options servo;
    assert_ok(manip_simulator_servo_options_init(&servo, sizeof servo));
    servo.lag = lag;
    servo.command_steps = command_steps;
    assert_ok(manip_simulator_set_servo(r->simulator, 0, r->base_count, &servo, NULL));
}

static inline void rig_push_tool(rig *r, const double *wrench) {
    assert_ok(manip_simulator_set_wrench(r->simulator, r->tool, MANIP_IN_WORLD, wrench));
}

static inline void rig_free(rig *r) {
    manip_model_free(r->model);
    manip_simulator_free(r->simulator);
    manip_controller_free(r->controller);
    manip_state_free(r->state);
}

static inline manip_task_options task_on(int32_t frame, uint32_t axes) {
    manip_task_options options;
    assert_ok(manip_task_options_init(&options, sizeof options));
    options.frame = frame;
    options.axes = axes;
    return options;
}

static inline int32_t rig_add(rig *r, const manip_task_options *options) {
    manip_error error = {""};
    int32_t task = -1;
    ck_assert_msg(manip_controller_add_task(r->controller, options, &task, &error) == 0, "%s",
                  error.message);
    return task;
}

static inline int32_t rig_add_tool(rig *r, uint32_t axes) {
    manip_task_options options = task_on(r->tool, axes);
    return rig_add(r, &options);
}

/* On all driven joints. */
static inline int32_t rig_add_joints(rig *r, int32_t priority) {
    manip_task_options options = task_on(-1, 63);
    options.kind = MANIP_TASK_JOINTS;
    options.priority = priority;
    return rig_add(r, &options);
}

/* One limit of the coordinates from `first` up to `end`. */
static inline void rig_limit(rig *r, int32_t limit, int32_t first, int32_t end, double value) {
    for (int32_t i = first; i < end; i++)
        assert_ok(manip_controller_set_limit(r->controller, limit, i, value));
}

static inline void rig_limit_base(rig *r, double speed, double acceleration) {
    rig_limit(r, MANIP_LIMIT_VELOCITY, 0, r->base_count, speed);
    rig_limit(r, MANIP_LIMIT_ACCELERATION, 0, r->base_count, acceleration);
}

static inline manip_objective_options default_objectives(void) {
    manip_objective_options options;
    assert_ok(manip_objective_options_init(&options, sizeof options));
    return options;
}

/* Check's assertions are too slow for every tick, so this one speaks only when it fails. */
static inline manip_status must(manip_status status) {
    if (status < 0)
        ck_abort_msg("%s", manip_status_string(status));
    return status;
}

static inline manip_status rig_tick(rig *r) {
    manip_status status = must(manip_controller_step(r->controller, r->state, r->command));
    must(manip_simulator_step(r->simulator, r->state, r->command));
    must(manip_state_get(r->state, r->q, r->v));
    r->time += r->options.period;
    r->flags |= status;
    return status;
}

static inline void rig_run(rig *r, double seconds) {
    for (long i = lround(seconds / r->options.period); i > 0; i--)
        rig_tick(r);
}

static inline double norm(const double *x, int count) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += x[i] * x[i];
    return sqrt(sum);
}

/* From the plant's pose of `frame` to `target`: 0 for the distance, 3 for the angle. */
static inline double rig_miss(rig *r, int32_t frame, const double *target, int part) {
    double pose[16];
    double error[6];
    must(manip_frame_pose(r->state, frame, pose));
    must(manip_pose_error(pose, target, error));
    return norm(error + part, 3);
}

/* The pose of `frame`, moved along the world's axes. */
static inline void rig_offset(rig *r, int32_t frame, double x, double y, double z, double *pose) {
    assert_ok(manip_frame_pose(r->state, frame, pose));
    pose[3] += x;
    pose[7] += y;
    pose[11] += z;
}

/* Gives task 0 the tool's pose, moved along the world's axes, as its `target`. */
static inline void rig_send_tool(rig *r, double x, double y, double z, double *target) {
    rig_offset(r, r->tool, x, y, z, target);
    assert_ok(manip_controller_set_target(r->controller, 0, target, NULL, NULL));
}

/* A horizontal circle through `start`, whose speed rises over the first two seconds. */
typedef struct {
    double start[16], radius, lap;
} circle;

static inline void circle_at(const circle *c, double time, double *pose, double *twist,
                             double *acceleration) {
    double full = 2 * M_PI / c->lap;
    double s = fmin(time / 2, 1);
    double angle = full * (2 * s * s * s * s * (2.5 - 3 * s + s * s) + fmax(time - 2, 0));
    double rate = full * s * s * s * (10 - 15 * s + 6 * s * s);
    double change = full * 15 * s * s * (1 - s) * (1 - s);
    double x = c->radius * cos(angle);
    double y = c->radius * sin(angle);
    memcpy(pose, c->start, sizeof c->start);
    memset(twist, 0, 6 * sizeof *twist);
    memset(acceleration, 0, 6 * sizeof *acceleration);
    pose[3] += x - c->radius;
    pose[7] += y;
    twist[0] = -rate * y;
    twist[1] = rate * x;
    acceleration[0] = -change * y - rate * rate * x;
    acceleration[1] = change * x - rate * rate * y;
}

/* Task 0 follows the circle until `end`. Gives the tool's mean error from the time `from`. */
static inline double rig_follow(rig *r, const circle *c, double from, double end) {
    double sum = 0;
    long count = 0;
    while (r->time < end) {
        double pose[16];
        double twist[6];
        double acceleration[6];
        circle_at(c, r->time, pose, twist, acceleration);
        must(manip_controller_set_target(r->controller, 0, pose, twist, acceleration));
        if (r->time >= from) {
            sum += rig_miss(r, r->tool, pose, 0);
            count++;
        }
        rig_tick(r);
    }
    return sum / (double)count;
}

static inline circle rig_circle(rig *r, double radius, double lap) {
    circle c = {.radius = radius, .lap = lap};
    assert_ok(manip_frame_pose(r->state, r->tool, c.start));
    return c;
}

/* Prints a measured figure, which docs/guide/control.md quotes, and holds it to a bound. */
#define assert_figure(name, value, bound)                                                          \
    do {                                                                                           \
        double figure = (value);                                                                   \
        printf("%s [%d]: %.3g\n", name, _i, figure);                                               \
        fflush(stdout);                                                                            \
        ck_assert_double_le(figure, bound);                                                        \
    } while (0)

#endif
