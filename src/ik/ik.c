/* The inverse kinematics solver: its options, memory and tasks. */
#include "ik/ik.h"

#include "base/options.h"
#include "base/ranges.h"
#include "math/pose.h"

#include <stdlib.h>

enum { MAX_TASKS = 256, ALL_AXES = 63, COLLISION_ROWS = 4 };

static const manip_ik_options defaults = {
    .size = sizeof defaults,
    .tasks = 4,
    .iterations = 4000,
    .restarts = -1,
    .position_tolerance = 1e-6,
    .rotation_tolerance = 1e-6,
};
static const mnp_struct_type options_type = {"manip_ik_options", &defaults, "i4 d7"};

static const manip_ik_task_options task_defaults = {
    .size = sizeof task_defaults,
    .frame = -1,
    .axes = ALL_AXES,
    .in = MANIP_IN_WORLD,
    .reference = MANIP_WORLD,
    .position_weight = 1,
    .rotation_weight = 1,
};
static const mnp_struct_type task_type = {"manip_ik_task_options", &task_defaults, "i6 d2"};

manip_status manip_ik_options_init(manip_ik_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

manip_status manip_ik_task_options_init(manip_ik_task_options *options, uint32_t size) {
    return mnp_options_init(&task_type, options, size);
}

static manip_status read_options(const manip_ik_options *given, manip_ik_options *options,
                                 manip_error *error) {
    manip_status status = mnp_options_read(&options_type, given, options, error);
    const mnp_range ranges[] = {
        {"tasks", options->tasks, 1, MAX_TASKS},
        {"iterations", options->iterations, 1, INT32_MAX},
        {"restarts", options->restarts, -1, INT32_MAX},
        {"position_tolerance", options->position_tolerance, 1e-15, MNP_LARGEST},
        {"rotation_tolerance", options->rotation_tolerance, 1e-15, MNP_LARGEST},
        {"clearance", options->clearance, 0, MNP_LARGEST},
        {"self_clearance", options->self_clearance, 0, MNP_LARGEST},
    };
    return status < 0 ? status : mnp_check_ranges(ranges, MNP_COUNT(ranges), error);
}

static void allocate(manip_ik *self, mnp_arena *arena) {
    int32_t nq = self->model->nq, nv = self->model->nv, rows = 6 * self->options.tasks;
    if (self->scene) {
        rows += COLLISION_ROWS;
        mnp_pair_search_allocate(&self->search, self->scene, COLLISION_ROWS, arena);
    }
    self->tasks = mnp_arena_alloc(arena, self->options.tasks, sizeof *self->tasks);
    self->coordinates = mnp_arena_alloc(arena, nv, sizeof *self->coordinates);
    mnp_ik_point *points[] = {&self->current, &self->trial, &self->best};
    for (int i = 0; i < 3; i++) {
        points[i]->q = mnp_arena_numbers(arena, nq);
        points[i]->error = mnp_arena_numbers(arena, rows);
    }
    self->selection = mnp_arena_matrix(arena, rows, 6);
    self->frame_jacobian = mnp_arena_matrix(arena, 6, nv);
    self->J = mnp_arena_matrix(arena, rows, nv);
    self->inverse = mnp_inverse_allocate(arena, rows, nv);
    self->start = mnp_arena_numbers(arena, nq);
    self->gradient = mnp_arena_numbers(arena, nv);
    self->scales = mnp_arena_numbers(arena, nv);
    self->step = mnp_arena_numbers(arena, nv);
}

static void describe_coordinates(manip_ik *self) {
    const manip_model *model = self->model;
    for (int32_t j = 0; j < model->nv; j++) {
        const mnp_coordinate *coordinate = model->coordinates + j;
        self->coordinates[j] = (mnp_ik_coordinate){
            .lower = coordinate->lower,
            .upper = coordinate->upper,
            .held = self->options.held && self->options.held[j],
            .prismatic = mnp_coordinate_slides(model, j),
            .periodic = mnp_coordinate_is_periodic(model, j),
        };
    }
    self->options.held = NULL;
}

static manip_status check_held_base(const manip_model *model, const int32_t *held,
                                    manip_error *error) {
    for (int j = 1; held && model->base == MANIP_BASE_FLOATING && j < 6; j++)
        if (!held[j] != !held[j / 3 * 3])
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                            "held splits the floating base at %s: hold all three of its position, "
                            "or of its rotation, or none",
                            model->coordinates[j].name);
    return MANIP_OK;
}

static manip_status set_up(manip_ik *self, manip_error *error) {
    if (self->options.scene)
        MNP_TRY(mnp_scene_share(self->options.scene, self->model, &self->scene, error));
    mnp_arena arena = {0};
    allocate(self, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "no memory for inverse kinematics of %d tasks",
                        self->options.tasks);
    allocate(self, &arena);
    self->memory = arena.base;
    describe_coordinates(self);
    return manip_state_create(self->model, NULL, &self->state, error);
}

manip_status manip_ik_create(const manip_model *model, const manip_ik_options *options,
                             manip_ik **ik, manip_error *error) {
    if (!model || !ik)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the model or the place for the IK is NULL");
    manip_ik_options read;
    manip_status status = read_options(options, &read, error);
    if (status < 0 || (status = check_held_base(model, read.held, error)) < 0)
        return status;
    manip_ik *self = malloc(sizeof *self);
    if (!self)
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "no memory for inverse kinematics");
    *self =
        (manip_ik){.model = mnp_model_retain(model), .options = read, .length = model->reach / 4};
    status = set_up(self, error);
    if (status < 0)
        manip_ik_free(self);
    else
        *ik = self;
    return status;
}

void manip_ik_free(manip_ik *ik) {
    if (!ik)
        return;
    manip_state_free(ik->state);
    manip_scene_free(ik->scene);
    manip_model_free(ik->model);
    free(ik->memory);
    free(ik);
}

static manip_status read_task(const manip_model *model, const manip_ik_task_options *given,
                              manip_ik_task_options *task, manip_error *error) {
    MNP_TRY(mnp_options_read(&task_type, given, task, error));
    MNP_TRY(mnp_check_axes_choice("in", task->in, error));
    const mnp_range ranges[] = {
        {"frame", task->frame, 0, model->frame_count - 1},
        {"axes", task->axes, 1, ALL_AXES},
        {"reference", task->reference, MANIP_WORLD, model->frame_count - 1},
        {"reserved", task->reserved, 0, 0},
        {"position_weight", task->position_weight, 1e-6, 1e6},
        {"rotation_weight", task->rotation_weight, 1e-6, 1e6},
    };
    return mnp_check_ranges(ranges, MNP_COUNT(ranges), error);
}

manip_status manip_ik_add_task(manip_ik *ik, const manip_ik_task_options *options, int32_t *task,
                               manip_error *error) {
    if (!ik)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the IK is NULL");
    if (ik->task_count == ik->options.tasks)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY,
                        "the IK is full: raise tasks in manip_ik_options above %d", ik->task_count);
    manip_ik_task_options read;
    manip_status status = read_task(ik->model, options, &read, error);
    if (status < 0)
        return status;
    if (task)
        *task = ik->task_count;
    ik->tasks[ik->task_count++] = (mnp_ik_task){.options = read};
    ik->row_count += __builtin_popcount(read.axes);
    return MANIP_OK;
}

manip_status manip_ik_set_target(manip_ik *ik, int32_t task, const double *pose) {
    if (!ik || task < 0 || task >= ik->task_count)
        return MANIP_ERROR_ARGUMENT;
    manip_status status = pose ? mnp_pose_read(pose, &ik->tasks[task].target) : MANIP_OK;
    if (status == MANIP_OK)
        ik->tasks[task].has_target = pose != NULL;
    return status;
}
