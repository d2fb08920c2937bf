#include "base/status.h"
#include "controller/controller.h"

#include <stdlib.h>

enum { MAX_ROWS = 1 << 20 };

/* The least priority of a task that is above `priority`, or -1. */
static int32_t next_priority(const manip_controller *controller, int32_t priority) {
    int32_t next = -1;
    for (int32_t i = 0; i < controller->task_count; i++) {
        int32_t own = controller->tasks[i]->options.priority;
        if (own > priority && (next < 0 || own < next))
            next = own;
    }
    return next;
}

static mnp_level plan_level(const manip_controller *controller, int32_t priority) {
    mnp_level level = {.priority = priority, .sensitivity = 1, .least_weight = INFINITY};
    if (priority < 0)
        level.capacity = mnp_mechanism_capacity(&controller->mechanism, &controller->robot);
    for (int32_t i = 0; i < controller->task_count; i++) {
        const mnp_task *task = controller->tasks[i];
        if (task->options.priority != priority)
            continue;
        level.capacity += task->capacity;
        level.least_weight = fmin(level.least_weight, task->options.weight);
        if (task->on_base)
            level.sensitivity = controller->weight.base_sensitivity;
    }
    return level;
}

static void allocate_level(mnp_workspace *work, const manip_controller *controller, int32_t index,
                           int32_t priority, mnp_arena *arena) {
    const mnp_robot *robot = &controller->robot;
    mnp_level level = plan_level(controller, priority);
    level.J = mnp_arena_matrix(arena, level.capacity, robot->nv);
    level.demands[MNP_VELOCITIES] = mnp_arena_numbers(arena, level.capacity);
    level.demands[MNP_ACCELERATIONS] = mnp_arena_numbers(arena, level.capacity);
    level.forces = mnp_arena_numbers(arena, level.capacity);
    if (work->levels)
        work->levels[index] = level;
    mnp_hierarchy_allocate_level(&work->hierarchy, index, level.capacity, arena);
    if (robot->lagging_count > 0)
        mnp_hierarchy_allocate_level(&work->correction, index, level.capacity, arena);
}

static void allocate(mnp_workspace *work, const manip_controller *controller, int32_t bound_rows,
                     mnp_arena *arena) {
    const mnp_robot *robot = &controller->robot;
    work->levels = mnp_arena_alloc(arena, work->level_count, sizeof *work->levels);
    mnp_hierarchy_allocate(&work->hierarchy, robot, work->levels, work->level_count, arena);
    if (robot->lagging_count > 0)
        mnp_hierarchy_allocate(&work->correction, robot, work->levels, work->level_count, arena);
    for (int32_t i = 0, priority = -1; i < work->level_count; i++) {
        allocate_level(work, controller, i, priority, arena);
        priority = next_priority(controller, priority);
    }
    mnp_bounds_allocate(&work->bounds, robot->nv, bound_rows, arena);
    for (int32_t i = 0; i < controller->shapes.shape_count; i++) {
        mnp_matrix J = mnp_arena_matrix(arena, 6, robot->nv);
        if (arena->base)
            controller->shapes.shapes[i].J = J;
    }
}

static void seat_tasks(manip_controller *controller) {
    for (int32_t i = 0; i < controller->task_count; i++) {
        mnp_task *task = controller->tasks[i];
        task->level = controller->work.levels;
        while (task->level->priority != task->options.priority)
            task->level++;
    }
}

manip_status mnp_workspace_rebuild(manip_controller *controller, manip_error *error) {
    const mnp_robot *robot = &controller->robot;
    int64_t bound_rows = 2 + (1 + robot->carried) * robot->torque_count +
                         mnp_shapes_capacity(&controller->shapes, robot);
    if (bound_rows > MAX_ROWS)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY,
                        "shapes, pairs and obstacles make more than %d distances", MAX_ROWS);
    mnp_workspace work = {.level_count = 1};
    for (int32_t p = next_priority(controller, -1); p >= 0; p = next_priority(controller, p))
        work.level_count++;
    mnp_arena arena = {0};
    allocate(&work, controller, (int32_t)bound_rows, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for the controller's workspace");
    allocate(&work, controller, (int32_t)bound_rows, &arena);
    work.memory = arena.base;
    free(controller->work.memory);
    controller->work = work;
    controller->has_report = false;
    controller->handover.share = 1;
    seat_tasks(controller);
    return MANIP_OK;
}
