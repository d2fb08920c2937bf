/* The table of tasks, and making a task from its options. */
#include "controller/tasks/task_setup.h"

#include "base/options.h"
#include "controller/tasks/move.h"

/* One row for each type: its public value, and the NAME of mnp_NAME_task in NAME_task.c. */
#define MNP_TASK_TABLE(ROW)                                                                        \
    ROW(MANIP_TASK_FRAME, frame)                                                                   \
    ROW(MANIP_TASK_POINTING, pointing)                                                             \
    ROW(MANIP_TASK_CENTER_OF_MASS, com)                                                            \
    ROW(MANIP_TASK_JOINTS, joint)                                                                  \
    ROW(MANIP_TASK_ROWS, user)                                                                     \
    ROW(MANIP_TASK_ANGULAR_MOMENTUM, momentum)

#define DECLARATION(value, name) extern const mnp_task_type mnp_##name##_task;
MNP_TASK_TABLE(DECLARATION)

#define ENTRY(value, name) [value] = &mnp_##name##_task,
static const mnp_task_type *const types[] = {MNP_TASK_TABLE(ENTRY)};
enum { TYPE_COUNT = sizeof types / sizeof(const mnp_task_type *) };

static const manip_task_options defaults = {
    .size = sizeof defaults,
    .frame = -1,
    .axes = MANIP_AXES_ALL,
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
    .virtual_mass = {0.5, 0.5, 0.5, 0.5, 0.5, 0.5},
    .dead_band = {1.25, 0.1},
};

static const mnp_struct_type options_type = {"manip_task_options", &defaults,
                                             "i4 d18 i4 d7 i2 d33"};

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
        {"virtual_mass", options->virtual_mass, 6, MNP_SMALLEST, MNP_LARGEST},
        {"dead_band", options->dead_band, 2, 0, MNP_LARGEST},
    };
    for (size_t i = 0; i < sizeof ranges / sizeof *ranges; i++)
        for (int32_t j = 0; j < ranges[i].count; j++)
            MNP_TRY(mnp_check_range(ranges[i].name, ranges[i].values[j], ranges[i].low,
                                    ranges[i].high, error));
    MNP_TRY(mnp_check_range("priority", options->priority, 0, INT32_MAX, error));
    return mnp_check_axes_choice("in", options->in, error);
}

bool mnp_task_axes_are_valid(const mnp_task_type *type, uint32_t axes, uint32_t force_axes) {
    uint32_t selected = axes | force_axes;
    return selected <= MANIP_AXES_ALL && (type->controls_pose || force_axes == 0) &&
           (type->selectable_axes == 0 || (selected & type->selectable_axes) != 0);
}

static manip_status check_traits(const mnp_control_context *context, const mnp_task_type *type,
                                 const manip_task_options *options, manip_error *error) {
    if (type->on_frame)
        MNP_TRY(mnp_check_frame_option(context, "frame", options->frame, error));
    if (options->reference != MANIP_WORLD)
        MNP_TRY(mnp_check_frame_option(context, "reference", options->reference, error));
    if (!type->on_frame && options->reference != MANIP_WORLD)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "option reference needs a task on a frame");
    if (!mnp_task_axes_are_valid(type, options->axes, options->force_axes))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "options axes (%u) and force_axes (%u) must select rows that the task has",
                        options->axes, options->force_axes);
    if (options->impedance && !type->controls_pose)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "option impedance needs a frame task");
    return MANIP_OK;
}

static manip_status read_options(const mnp_control_context *context,
                                 const manip_task_options *given, mnp_task *task,
                                 manip_error *error) {
    manip_task_options *options = &task->options;
    MNP_TRY(mnp_options_read(&options_type, given, options, error));
    MNP_TRY(check_numbers(options, error));
    if (options->kind < 0 || options->kind >= TYPE_COUNT)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "kind is %d, no MANIP_TASK_*", options->kind);
    const mnp_task_type *type = task->type = types[options->kind];
    MNP_TRY(check_traits(context, type, options, error));
    if (type->check)
        MNP_TRY(type->check(context, options, error));
    if (!type->controls_pose)
        options->in = MANIP_IN_WORLD;
    task->size = type->max_rows ? type->max_rows(context, options) : 6;
    return MANIP_OK;
}

/* The task lies at the start of its own memory. */
static mnp_task *allocate(mnp_task *task, int32_t nv, mnp_arena *arena) {
    mnp_task *self = mnp_arena_alloc(arena, 1, sizeof *self);
    mnp_target_kind target = task->type->target;
    int32_t listed = target == MNP_POSE_TARGET ? 0 : task->size;
    double **vectors[] = {&task->positions, &task->velocities, &task->accelerations};
    mnp_arena_vectors(arena, listed, vectors, MNP_COUNT(vectors));
    task->coordinates = mnp_arena_alloc(arena, listed, sizeof *task->coordinates);
    task->residuals = mnp_arena_numbers(arena, task->size);
    task->rows = mnp_arena_alloc(arena, task->size, sizeof *task->rows);
    task->J = mnp_arena_matrix(arena, target == MNP_ROWS_TARGET ? task->size : 6, nv);
    task->selection = mnp_arena_matrix(arena, 6, 6);
    task->J_rate = mnp_arena_matrix(arena, 6, nv);
    task->joint_forces = mnp_arena_numbers(arena, nv);
    task->move = mnp_move_allocate(task, arena);
    return self;
}

manip_status mnp_task_create(const mnp_control_context *context, const manip_task_options *options,
                             mnp_task **task, manip_error *error) {
    mnp_task made = {.enabled = true, .on_base = true};
    MNP_TRY(read_options(context, options, &made, error));
    mnp_arena arena = {0};
    allocate(&made, context->nv, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for a task");
    *task = allocate(&made, context->nv, &arena);
    if (made.type->set_up)
        made.type->set_up(&made, context);
    made.options.coordinates = NULL; /* the caller's array */
    **task = made;
    return MANIP_OK;
}

void mnp_task_reset(mnp_task *task) {
    task->has_target = task->has_measurement = task->started = false;
    mnp_zero(task->desired, 6);
    mnp_move_cancel(task);
}
