#include "controller/task.h"

#include "base/options.h"
#include "base/status.h"

#include <stdlib.h>

enum { MAX_USER_ROWS = 1024 };

static const manip_task_options defaults = {
    .size = sizeof defaults,
    .frame = -1,
    .axes = MNP_ALL_AXES,
    .stiffness = {900, 900, 900, 900, 900, 900},
    .damping = {60, 60, 60, 60, 60, 60},
    .rate_gain = {10, 10, 10, 10, 10, 10},
    .reference = MANIP_WORLD,
    .direction = {0, 0, 1},
    .weight = 1,
    .max_speed = {INFINITY, INFINITY},
    .damping_ratio = 1,
    .force_gain = {0.5, 0.5, 0.5, 0.5, 0.5, 0.5},
    .force_integral_gain = {10, 10, 10, 10, 10, 10},
    .force_integral_limit = {20, 20, 20, 2, 2, 2},
    .admittance = {0.001, 0.001, 0.001, 0.05, 0.05, 0.05},
};

static const mnp_struct_type options_type = {"manip_task_options", &defaults,
                                             "i4 d18 i4 d7 i2 d25"};

manip_status manip_task_options_init(manip_task_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

static manip_status check_numbers(const manip_task_options *options, manip_error *error) {
    const struct {
        const char *name;
        const double *values;
        int32_t count;
        double low, high;
    } ranges[] = {
        {"stiffness", options->stiffness, 6, 0, MNP_LARGEST},
        {"damping", options->damping, 6, 0, MNP_LARGEST},
        {"rate_gain", options->rate_gain, 6, 0, MNP_LARGEST},
        {"direction", options->direction, 3, -MNP_LARGEST, MNP_LARGEST},
        {"weight", &options->weight, 1, 1e-6, 1e6},
        {"max_speed", options->max_speed, 2, 0, INFINITY},
        {"damping_ratio", &options->damping_ratio, 1, 0, MNP_LARGEST},
        {"force_gain", options->force_gain, 6, 0, MNP_LARGEST},
        {"force_integral_gain", options->force_integral_gain, 6, 0, MNP_LARGEST},
        {"force_integral_limit", options->force_integral_limit, 6, 0, INFINITY},
        {"admittance", options->admittance, 6, 0, MNP_LARGEST},
    };
    for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++)
        for (int32_t j = 0; j < ranges[i].count; j++)
            MNP_TRY(mnp_check_range(ranges[i].name, ranges[i].values[j], ranges[i].low,
                                    ranges[i].high, error));
    MNP_TRY(mnp_check_range("priority", options->priority, 0, INT32_MAX, error));
    MNP_TRY(mnp_check_range("in", options->in, MANIP_IN_WORLD, MANIP_IN_FRAME, error));
    return mnp_check_range("kind", options->kind, MANIP_TASK_FRAME, MANIP_TASK_ROWS, error);
}

bool mnp_task_axes_are_valid(const manip_task_options *options, uint32_t axes,
                             uint32_t force_axes) {
    if ((axes | force_axes) > MNP_ALL_AXES)
        return false;
    if (options->kind == MANIP_TASK_FRAME)
        return (axes | force_axes) != 0;
    return force_axes == 0 &&
           (options->kind != MANIP_TASK_CENTER_OF_MASS || (axes & MNP_LINEAR_AXES) != 0);
}

static manip_status check_space(const mnp_robot *robot, const manip_task_options *options,
                                manip_error *error) {
    bool on_frame = options->kind == MANIP_TASK_FRAME;
    bool pointing = options->kind == MANIP_TASK_POINTING;
    if (on_frame || pointing)
        MNP_TRY(mnp_check_frame_option(robot, "frame", options->frame, error));
    if (options->reference != MANIP_WORLD)
        MNP_TRY(mnp_check_frame_option(robot, "reference", options->reference, error));
    if (!on_frame && !pointing && options->reference != MANIP_WORLD)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "option reference needs a task on a frame");
    if (!mnp_task_axes_are_valid(options, options->axes, options->force_axes))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "options axes (%u) and force_axes (%u) must select rows that the task has",
                        options->axes, options->force_axes);
    if (options->impedance && (!on_frame || robot->torque_count == 0))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "option impedance needs a frame task and torque drives");
    if (pointing && mnp_dot3(options->direction, options->direction) < 1e-24)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "option direction is zero");
    if (options->kind == MANIP_TASK_CENTER_OF_MASS && !robot->model->has_inertia)
        return MNP_FAIL(error, MANIP_ERROR_NO_INERTIA,
                        "a centre-of-mass task needs masses, but the model has no inertias");
    return MANIP_OK;
}

static manip_status check_lists(const mnp_robot *robot, const manip_task_options *options,
                                manip_error *error) {
    if (options->kind == MANIP_TASK_ROWS)
        return mnp_check_range("count", options->count, 1, MAX_USER_ROWS, error);
    if (options->kind != MANIP_TASK_JOINTS || !options->coordinates)
        return MANIP_OK;
    MNP_TRY(mnp_check_range("count", options->count, 1, robot->nv, error));
    for (int32_t i = 0; i < options->count; i++)
        MNP_TRY(mnp_check_range("coordinates", options->coordinates[i], 6 * robot->q_shift,
                                robot->nv - 1, error));
    return MANIP_OK;
}

/* Counts a joint task's coordinates, and writes them unless `coordinates` is NULL. */
static int32_t list_coordinates(const mnp_robot *robot, const manip_task_options *options,
                                int32_t *coordinates) {
    if (options->coordinates) {
        if (coordinates)
            memcpy(coordinates, options->coordinates, (size_t)options->count * sizeof *coordinates);
        return options->count;
    }
    int32_t count = 0;
    for (int32_t i = robot->base_count; i < robot->nv; i++) {
        if (robot->drives[i] == MANIP_DRIVE_PASSIVE)
            continue;
        if (coordinates)
            coordinates[count] = i;
        count++;
    }
    return count;
}

static mnp_task *allocate(mnp_task *task, const mnp_robot *robot, mnp_arena *arena) {
    mnp_task *self = mnp_arena_alloc(arena, 1, sizeof *self);
    int32_t listed = mnp_is_in_space(task) ? 0 : task->capacity;
    int32_t rows = task->options.kind == MANIP_TASK_JOINTS ? 0 : task->capacity;
    task->coordinates = mnp_arena_alloc(arena, listed, sizeof *task->coordinates);
    task->positions = mnp_arena_numbers(arena, listed);
    task->velocities = mnp_arena_numbers(arena, listed);
    task->accelerations = mnp_arena_numbers(arena, listed);
    task->rows = mnp_arena_alloc(arena, task->capacity, sizeof *task->rows);
    task->J = mnp_arena_matrix(arena, rows, robot->nv);
    task->selection = mnp_arena_matrix(arena, 6, 6);
    return self;
}

static bool is_on_base(const mnp_task *task, const mnp_robot *robot) {
    if (task->options.kind <= MANIP_TASK_POINTING) {
        int32_t base_joints = robot->q_shift ? 0 : robot->base_count;
        return robot->model->frames[task->options.frame].body < base_joints;
    }
    if (task->options.kind != MANIP_TASK_JOINTS)
        return true;
    for (int32_t i = 0; i < task->capacity; i++)
        if (task->coordinates[i] < robot->base_count)
            return true;
    return false;
}

static manip_status read_options(const mnp_robot *robot, const manip_task_options *given,
                                 manip_task_options *options, manip_error *error) {
    MNP_TRY(mnp_options_read(&options_type, given, options, error));
    MNP_TRY(check_numbers(options, error));
    MNP_TRY(check_space(robot, options, error));
    MNP_TRY(check_lists(robot, options, error));
    double length = sqrt(mnp_dot3(options->direction, options->direction));
    for (int i = 0; length > 0 && i < 3; i++)
        options->direction[i] /= length;
    if (options->kind != MANIP_TASK_FRAME)
        options->in = MANIP_IN_WORLD;
    return MANIP_OK;
}

manip_status mnp_task_create(const mnp_robot *robot, const manip_task_options *options,
                             mnp_task **task, manip_error *error) {
    mnp_task made = {.enabled = true, .capacity = 6};
    MNP_TRY(read_options(robot, options, &made.options, error));
    if (made.options.kind == MANIP_TASK_JOINTS)
        made.capacity = list_coordinates(robot, &made.options, NULL);
    else if (made.options.kind == MANIP_TASK_ROWS)
        made.capacity = made.options.count;
    mnp_arena arena = {0};
    allocate(&made, robot, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for a task");
    *task = allocate(&made, robot, &arena);
    if (made.options.kind == MANIP_TASK_JOINTS)
        list_coordinates(robot, &made.options, made.coordinates);
    made.options.coordinates = NULL;
    made.on_base = is_on_base(&made, robot);
    **task = made;
    return MANIP_OK;
}

void mnp_task_reset(mnp_task *task) {
    task->has_target = task->has_measurement = task->started = false;
    mnp_zero(task->desired, 6);
}
