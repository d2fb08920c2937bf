/* Making a controller, adding tasks and shapes to it, and freeing it. */
#include "controller/controller.h"

#include "constraint/constraint.h"
#include "controller/controller_options.h"
#include "controller/drives/servo_model.h"
#include "controller/dynamics_rows.h"
#include "controller/tasks/task_setup.h"

#include <stdlib.h>

enum { MAX_INEQUALITIES = 1 << 20 };

/* The controller lies at the start of its own memory. */
static manip_controller *allocate(manip_controller *made, mnp_arena *arena) {
    manip_controller *self = mnp_arena_alloc(arena, 1, sizeof *self);
    mnp_control_context *context = &made->context;
    int32_t n = context->nv;
    mnp_context_allocate(context, arena);
    mnp_drives_allocate(&made->drives, context, arena);
    mnp_estimator_allocate(&made->estimator, context, arena);
    mnp_compliance_allocate(&made->compliance, n, arena);
    mnp_limits_allocate(&made->limits, context, arena);
    mnp_null_space_allocate(&made->null_space, n, arena);
    for (int i = 0; i < MNP_DERIVATIVES; i++) {
        made->motions[i] = mnp_arena_numbers(arena, n);
        made->last_motions[i] = mnp_arena_numbers(arena, n);
    }
    double **vectors[] = {
        &made->weighted_reference, &made->task_space_error, &made->predicted,
        &made->compensated,        &made->unconstrained,    &made->weighted_last_motion,
        &made->damping_target,     &made->lag_velocity,     &made->zeros,
        &made->last_compensated,   &made->slewed,           &made->slew.last,
        &made->slew.first,         &made->slew.change,      &made->slew.origin,
        &made->slew.unchanged,     &made->slew.torques};
    mnp_arena_vectors(arena, n, vectors, MNP_COUNT(vectors));
    double **usages[] = {&made->slew.usage, &made->slew.first_usage, &made->slew.rest_usage};
    mnp_arena_vectors(arena, 2 * (ptrdiff_t)n, usages, MNP_COUNT(usages));
    mnp_torque_map_allocate(&made->torque_map, context, arena);
    mnp_weight_allocate(&made->weight, context, arena);
    mnp_inverse_inertia_allocate(&made->task_work.inertia, context, arena);
    mnp_impedance_allocate(&made->task_work.impedance, context, arena);
    mnp_approach_allocate(&made->approach, n, arena);
    mnp_default_braking_allocate(&made->braking, n, arena);
    mnp_ringing_allocate(&made->ringing, n, arena);
    mnp_overload_allocate(&made->overload, n, arena);
    mnp_zero_order_hold_allocate(&made->hold, n, arena);
    mnp_unwrapping_allocate(&made->unwrapping, n, arena);
    mnp_contact_switch_allocate(&made->contact_switch, n, arena);
    made->balance.J = mnp_arena_matrix(arena, 3, n);
    mnp_scene_distances_allocate(&made->scene, context, arena);
    made->distances.obstacles =
        mnp_arena_alloc(arena, context->options.obstacles, sizeof(mnp_obstacle));
    return self;
}

/* For the present tasks, shapes, pairs and contacts. A failure leaves the old workspace. */
static manip_status rebuild_workspace(manip_controller *self, manip_error *error) {
    int64_t inequality_rows = mnp_limits_max_rows(&self->limits);
    if (inequality_rows > MAX_INEQUALITIES)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY,
                        "shapes, pairs and obstacles make more than %d distances",
                        MAX_INEQUALITIES);
    const mnp_workspace_plan plan = {
        .context = &self->context,
        .weight = &self->weight,
        .tasks = self->tasks,
        .distances = &self->distances,
        .contacts = &self->contacts,
        .task_count = self->task_count,
        .equality_rows = mnp_dynamics_max_rows(&self->context, &self->torque_map),
        .inequality_rows = (int32_t)inequality_rows,
    };
    MNP_TRY(mnp_workspace_rebuild(&self->work, &plan, error));
    self->has_report = false;
    self->context.goals_changed = true;
    self->ramp.fraction = 1;
    return MANIP_OK;
}

static manip_status set_up(manip_controller *self, manip_error *error) {
    mnp_control_context *context = &self->context;
    MNP_TRY(mnp_context_set_up(context, error));
    bool needs_inertia =
        context->torque_count > 0 || (context->passive_count > 0 && !self->torque_map.constraints);
    if (needs_inertia && !context->model->has_inertia)
        return MNP_FAIL(error, MANIP_ERROR_NO_INERTIA,
                        "the model has no inertias, which torque drives and passive coordinates "
                        "need: add <inertial> elements, or drive every coordinate by velocity");
    self->torque_map.contacts = &self->contacts;
    self->torque_map.contact_forces = &self->work.contact_forces;
    self->torque_map.matrix = &self->work.torque_matrix;
    mnp_limits_set_up(&self->limits, context, &self->distances, &self->torque_map);
    MNP_TRY(manip_state_create(context->model, NULL, &self->braking.sampler.state, error));
    mnp_sample_inertias(&self->braking.sampler, context, self->weight.mean_inertias,
                        self->torque_map.inertia_bounds);
    mnp_default_braking_set_up(&self->braking, context, self->weight.mean_inertias);
    self->hold.state = self->braking.sampler.state;
    MNP_TRY(mnp_estimator_set_up(&self->estimator, context, error));
    mnp_unwrapping_set_up(&self->unwrapping, context);
    MNP_TRY(mnp_weight_set_up(&self->weight, context, error));
    MNP_TRY(mnp_torque_map_set_up(&self->torque_map, context));
    mnp_drives_set_up(&self->drives, context);
    mnp_servo_model_set_up(&self->drives, context);
    return rebuild_workspace(self, error);
}

static manip_status new_controller(const manip_model *model,
                                   const manip_controller_options *options,
                                   manip_controller **controller, manip_error *error) {
    manip_controller made = {.context = {.k = model->kernels, .nv = model->nv}};
    manip_controller_options *own = &made.context.options;
    MNP_TRY(mnp_controller_options_read(options, model->nv, own, error));
    if (own->constraints)
        MNP_TRY(
            mnp_constraint_set_share(own->constraints, model, &made.torque_map.constraints, error));
    manip_status status =
        own->scene ? mnp_scene_share(own->scene, model, &made.scene.scene, error) : MANIP_OK;
    mnp_arena arena = {0};
    allocate(&made, &arena);
    if (status >= 0 && !mnp_arena_commit(&arena))
        status = MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for a controller");
    if (status < 0) {
        manip_constraint_set_free(made.torque_map.constraints);
        manip_scene_free(made.scene.scene);
        return status;
    }
    made.context.model = mnp_model_retain(model);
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
    free(controller->distances.shapes);
    free(controller->distances.pairs);
    free(controller->contacts.list);
    free(controller->work.memory);
    manip_constraint_set_free(controller->torque_map.constraints);
    manip_scene_free(controller->scene.scene);
    manip_state_free(controller->estimator.state);
    manip_state_free(controller->braking.sampler.state);
    manip_model_free(controller->context.model);
    free(controller);
}

/* Counts an item that has been put at the end of its array, if the workspace can grow for it. */
static manip_status admit(manip_controller *controller, int32_t *count, int32_t *index,
                          manip_error *error) {
    ++*count;
    manip_status status = rebuild_workspace(controller, error);
    if (status < 0)
        --*count;
    else if (index)
        *index = *count - 1;
    return status;
}

manip_status mnp_admit_contact(manip_controller *self, int32_t *index, manip_error *error) {
    return admit(self, &self->contacts.count, index, error);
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
    MNP_TRY(mnp_task_create(&controller->context, options, &tasks[count], error));
    manip_status status = admit(controller, &controller->task_count, task, error);
    if (status < 0)
        free(tasks[count]);
    return status;
}

/* From the last frame back, as an end effector is usually among the last. */
static manip_status refuse_frame(const manip_model *model, const char *name, manip_error *error) {
    enum { ROOM_FOR_COUNT = 24 };
    mnp_describe(error, "there is no frame '%.60s'; the model has", name);
    for (int32_t i = model->frame_count - 1; error && i >= 0; i--) {
        const char *frame = model->frames[i].name;
        if (strlen(error->message) + strlen(frame) + ROOM_FOR_COUNT > sizeof error->message)
            return MNP_FAIL(error, MANIP_ERROR_UNKNOWN_NAME, "%s and %d more", error->message,
                            i + 1);
        mnp_describe(error, "%s %s%s", error->message, frame, i > 0 ? "," : "");
    }
    return MANIP_ERROR_UNKNOWN_NAME;
}

manip_status manip_controller_add_frame_task(manip_controller *controller, const char *name,
                                             uint32_t axes, int32_t *task, manip_error *error) {
    if (!controller || !name)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "%s is NULL", name ? "controller" : "name");
    manip_task_options options;
    manip_task_options_init(&options, sizeof options);
    options.frame = manip_model_find_frame(controller->context.model, name);
    options.axes = axes;
    if (options.frame < 0)
        return refuse_frame(controller->context.model, name, error);
    return manip_controller_add_task(controller, &options, task, error);
}

manip_status manip_controller_add_shape(manip_controller *controller,
                                        const manip_shape_options *options, int32_t *shape,
                                        manip_error *error) {
    if (!controller)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "controller is NULL");
    mnp_distances *all = &controller->distances;
    mnp_shape *shapes = grow(all->shapes, all->shape_count, sizeof *shapes);
    if (!shapes)
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for a shape");
    all->shapes = shapes;
    MNP_TRY(mnp_shape_read(&controller->context, options, &shapes[all->shape_count], error));
    return admit(controller, &all->shape_count, shape, error);
}

manip_status manip_controller_keep_apart(manip_controller *controller, int32_t shape, int32_t other,
                                         double distance, manip_error *error) {
    if (!controller)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "controller is NULL");
    mnp_distances *all = &controller->distances;
    if (shape < 0 || other < 0 || shape >= all->shape_count || other >= all->shape_count ||
        shape == other)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "%d and %d are not two of the %d shapes",
                        shape, other, all->shape_count);
    MNP_TRY(mnp_check_range("distance", distance, 0, MNP_LARGEST, error));
    mnp_shape_pair *pairs = grow(all->pairs, all->pair_count, sizeof *pairs);
    if (!pairs)
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for a pair of shapes");
    all->pairs = pairs;
    pairs[all->pair_count] = (mnp_shape_pair){shape, other, distance};
    return admit(controller, &all->pair_count, NULL, error);
}
