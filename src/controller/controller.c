/* Making a controller, and adding to it. */
#include "controller/controller.h"

#include "base/options.h"
#include "base/status.h"
#include "constraint/constraint.h"
#include "controller/survey.h"

#include <stdlib.h>

static const manip_controller_options defaults = {
    .size = sizeof defaults,
    .period = 0.001,
    .torque_weight = 1,
    .singular_threshold = 0.03,
    .command_steps = 1,
    .model_limits = 1,
    .limit_gain = 250,
    .friction_smoothing = 0.01,
    .obstacles = 16,
};

static const mnp_struct_type options_type = {"manip_controller_options", &defaults,
                                             "i2 d2 i2 d4 i2 d2 i2 d4 i2"};

manip_status manip_controller_options_init(manip_controller_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

/* The controller lies at the start of its own memory. */
static manip_controller *allocate(manip_controller *made, mnp_arena *arena) {
    manip_controller *self = mnp_arena_alloc(arena, 1, sizeof *self);
    const mnp_robot *robot = &made->robot;
    int32_t n = robot->nv;
    mnp_robot_allocate(&made->robot, arena);
    mnp_drives_allocate(&made->drives, n, arena);
    mnp_limits_allocate(&made->limits, n, arena);
    mnp_objectives_allocate(&made->objectives, n, arena);
    double **vectors[] = {made->motions,          made->motions + 1, made->last_motions,
                          made->last_motions + 1, &made->made_up,    &made->objective,
                          &made->unlimited,       &made->torques,    &made->spare,
                          &made->origin,          &made->heft};
    mnp_arena_vectors(arena, n, vectors, MNP_COUNT(vectors));
    mnp_mechanism_allocate(&made->mechanism, robot, arena);
    mnp_weight_allocate(&made->weight, robot, arena);
    mnp_task_context_allocate(&made->context, robot, arena);
    made->shapes.obstacles = mnp_arena_alloc(arena, robot->options.obstacles, sizeof(mnp_obstacle));
    return self;
}

static manip_status set_up(manip_controller *self, manip_error *error) {
    mnp_robot *robot = &self->robot;
    self->context.robot = robot;
    self->context.external = self->mechanism.external;
    MNP_TRY(mnp_robot_set_up(robot, error));
    bool needs_inertia =
        robot->torque_count > 0 || (robot->passive_count > 0 && !self->mechanism.constraints);
    if (needs_inertia && !robot->model->has_inertia)
        return MNP_FAIL(error, MANIP_ERROR_NO_INERTIA,
                        "the model has no inertias, which torque drives and passive coordinates "
                        "need: add <inertial> elements, or drive every coordinate by velocity");
    mnp_findings found = {self->spare, self->heft, self->limits.values[MANIP_LIMIT_BRAKING]};
    MNP_TRY(mnp_survey(robot, found, error));
    MNP_TRY(mnp_weight_set_up(&self->weight, robot, found.inertias, error));
    mnp_limits_set_up(&self->limits, robot);
    mnp_drives_set_up(&self->drives, robot);
    return mnp_workspace_rebuild(self, error);
}

static manip_status new_controller(const manip_model *model,
                                   const manip_controller_options *options,
                                   manip_controller **controller, manip_error *error) {
    manip_controller made = {.robot = {.k = model->kernels, .nv = model->nv}};
    const manip_controller_options *own = &made.robot.options;
    MNP_TRY(mnp_options_read(&options_type, options, &made.robot.options, error));
    MNP_TRY(mnp_check_controller_options(own, error));
    if (own->constraints) {
        MNP_TRY(
            mnp_constraint_set_share(own->constraints, model, &made.mechanism.constraints, error));
        made.mechanism.constraint_rows = manip_constraint_set_rows(made.mechanism.constraints);
    }
    mnp_arena arena = {0};
    allocate(&made, &arena);
    if (!mnp_arena_commit(&arena)) {
        manip_constraint_set_free(made.mechanism.constraints);
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for a controller");
    }
    made.robot.model = mnp_model_retain(model);
    *controller = allocate(&made, &arena);
    **controller = made;
    return MANIP_OK;
}

manip_status manip_controller_create(const manip_model *model,
                                     const manip_controller_options *options,
                                     manip_controller **controller, manip_error *error) {
    if (!model || !controller)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "%s is NULL", model ? "controller" : "model");
    manip_controller *self = NULL;
    MNP_TRY(new_controller(model, options, &self, error));
    manip_status status = set_up(self, error);
    if (status < 0)
        manip_controller_free(self);
    else
        *controller = self;
    return status;
}

void manip_controller_free(manip_controller *controller) {
    if (!controller)
        return;
    for (int32_t i = 0; i < controller->task_count; i++)
        free(controller->tasks[i]);
    free(controller->tasks);
    free(controller->shapes.shapes);
    free(controller->shapes.pairs);
    free(controller->work.memory);
    manip_constraint_set_free(controller->mechanism.constraints);
    manip_model_free(controller->robot.model);
    free(controller);
}

/* Counts an item that has been put at the end of its array, if the workspace can grow for it. */
static manip_status admit(manip_controller *controller, int32_t *count, int32_t *index,
                          manip_error *error) {
    ++*count;
    manip_status status = mnp_workspace_rebuild(controller, error);
    if (status < 0)
        --*count;
    else if (index)
        *index = *count - 1;
    return status;
}

static void *grow(void *items, int32_t count, size_t size) {
    return realloc(items, ((size_t)count + 1) * size);
}

manip_status manip_controller_add_task(manip_controller *controller,
                                       const manip_task_options *options, int32_t *task,
                                       manip_error *error) {
    if (!controller)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "controller is NULL");
    int32_t count = controller->task_count;
    mnp_task **tasks = grow(controller->tasks, count, sizeof(mnp_task *));
    if (!tasks)
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for a task");
    controller->tasks = tasks;
    MNP_TRY(mnp_task_create(&controller->robot, options, &tasks[count], error));
    manip_status status = admit(controller, &controller->task_count, task, error);
    if (status < 0)
        free(tasks[count]);
    return status;
}

manip_status manip_controller_add_shape(manip_controller *controller,
                                        const manip_shape_options *options, int32_t *shape,
                                        manip_error *error) {
    if (!controller)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "controller is NULL");
    mnp_shapes *all = &controller->shapes;
    mnp_shape *shapes = grow(all->shapes, all->shape_count, sizeof *shapes);
    if (!shapes)
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for a shape");
    all->shapes = shapes;
    MNP_TRY(mnp_shape_read(&controller->robot, options, &shapes[all->shape_count], error));
    return admit(controller, &all->shape_count, shape, error);
}

manip_status manip_controller_keep_apart(manip_controller *controller, int32_t shape, int32_t other,
                                         double distance, manip_error *error) {
    if (!controller)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "controller is NULL");
    mnp_shapes *all = &controller->shapes;
    if (shape < 0 || other < 0 || shape >= all->shape_count || other >= all->shape_count ||
        shape == other)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "%d and %d are not two of the %d shapes",
                        shape, other, all->shape_count);
    MNP_TRY(mnp_check_range("distance", distance, 0, MNP_LARGEST, error));
    mnp_pair *pairs = grow(all->pairs, all->pair_count, sizeof *pairs);
    if (!pairs)
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for a pair of shapes");
    all->pairs = pairs;
    pairs[all->pair_count] = (mnp_pair){shape, other, distance};
    return admit(controller, &all->pair_count, NULL, error);
}
