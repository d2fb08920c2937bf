/* Sorting the tasks into levels, and allocating the solver for them. */
#include "controller/workspace.h"

#include "controller/tuning.h"

#include <stdlib.h>

static mnp_hqp_settings solver_settings(const mnp_workspace_plan *plan) {
    const mnp_control_context *context = plan->context;
    static const mnp_hqp_inverse inverses[] = {
        [MANIP_RESOLVE_DAMPED] = MNP_INVERSE_DAMPED,
        [MANIP_RESOLVE_PSEUDO] = MNP_INVERSE_UNDAMPED,
        [MANIP_RESOLVE_EXACT] = MNP_INVERSE_UNDAMPED,
        [MANIP_RESOLVE_TRANSPOSE] = MNP_INVERSE_TRANSPOSE,
    };
    return (mnp_hqp_settings){
        .inverse = inverses[context->options.resolve],
        .singular_threshold = context->options.singular_threshold,
        .rank_tolerance = MNP_RANK_TOLERANCE,
        .equality_tolerance =
            plan->contacts->count > 0 ? MNP_CONTACT_RANK_TOLERANCE : MNP_EQUALITY_TOLERANCE,
        .unattenuated = context->base.differential ? 3 : 0, /* the yaw, which steers */
        .min_attenuated_effect = MNP_MIN_ATTENUATED_EFFECT,
        .first_ramp_fraction = MNP_FIRST_RAMP_FRACTION,
        .ramp_growth = MNP_RAMP_GROWTH,
        .feasibility_tolerance = MNP_FEASIBILITY_TOLERANCE,
        .active_tolerance = MNP_ACTIVE_TOLERANCE,
        .min_regularization = MNP_MIN_REGULARIZATION,
        .residual_tolerance = MNP_RESIDUAL_TOLERANCE,
        .max_extra_motion = MNP_MAX_EXTRA_MOTION,
        .fade_ratio = MNP_EXTRA_MOTION_FADE,
        .auxiliary_weight = MNP_INTERNAL_FORCE_WEIGHT,
        .motion_scale = MNP_RELAXATION_MOTION_SCALE,
        .metric_motion_scale = MNP_SAG_MOTION_SCALE,
    };
}

/* The least priority of a task that is above `priority`, or -1. */
static int32_t next_priority(const mnp_workspace_plan *plan, int32_t priority) {
    int32_t next = -1;
    for (int32_t i = 0; i < plan->task_count; i++) {
        int32_t own = plan->tasks[i]->options.priority;
        if (own > priority && (next < 0 || own < next))
            next = own;
    }
    return next;
}

/* A task that only the heavy base can serve has small singular values without being singular. */
static void allocate_level(mnp_workspace *work, const mnp_workspace_plan *plan, int32_t index,
                           int32_t priority, mnp_arena *arena) {
    int32_t n = plan->context->nv;
    int32_t rows = index == 0                 ? plan->equality_rows
                   : index < work->first_task ? mnp_contacts_max_rows(plan->contacts)
                                              : 0;
    mnp_level level = {.priority = priority, .min_weight = INFINITY};
    mnp_hqp_level solver_level = {.typical_singular_value = 1};
    for (int32_t i = 0; i < plan->task_count; i++) {
        const mnp_task *task = plan->tasks[i];
        if (task->options.priority != priority)
            continue;
        rows += task->size;
        level.min_weight = fmin(level.min_weight, task->options.weight);
        if (task->on_base)
            solver_level.typical_singular_value = plan->weight->base_singular_value;
    }
    level.max_rows = rows;
    level.feedforward = mnp_arena_numbers(arena, rows);
    level.lag_rates = mnp_arena_numbers(arena, rows);
    level.damping_target = mnp_arena_numbers(arena, n);
    solver_level.A = mnp_arena_matrix(arena, rows, n);
    for (int d = 0; d < MNP_DERIVATIVES; d++) {
        level.b[d] = mnp_arena_numbers(arena, rows);
        level.feedback[d].shaping = mnp_arena_numbers(arena, rows);
        level.approach_velocity[d] = mnp_arena_numbers(arena, n);
        level.feedback[d].damping_terms = mnp_arena_numbers(arena, rows);
        level.feedback[d].plain_damping = mnp_arena_numbers(arena, rows);
        level.feedback[d].terms = mnp_arena_numbers(arena, rows);
    }
    mnp_hqp_cascade_allocate_level(&work->cascade, arena, index, rows, n);
    if (plan->context->lagging_count > 0)
        mnp_hqp_cascade_allocate_level(&work->lag_free_cascade, arena, index, rows, n);
    if (!work->levels)
        return;
    work->problem.levels[index] = solver_level;
    level.A = &work->problem.levels[index].A;
    work->levels[index] = level;
}

static void allocate(mnp_workspace *work, const mnp_workspace_plan *plan, mnp_arena *arena) {
    mnp_hqp_problem *problem = &work->problem;
    int32_t n = problem->variables;
    int32_t count = problem->level_count;
    int32_t forces = mnp_contacts_max_rows(plan->contacts);
    work->levels = mnp_arena_alloc(arena, count, sizeof *work->levels);
    problem->levels = mnp_arena_alloc(arena, count, sizeof *problem->levels);
    work->cascade = mnp_hqp_cascade_allocate(arena, n, count);
    if (plan->context->lagging_count > 0)
        work->lag_free_cascade = mnp_hqp_cascade_allocate(arena, n, count);
    for (int32_t i = 0, priority = -1; i < count; i++) {
        allocate_level(work, plan, i, priority, arena);
        priority = i + 1 < work->first_task ? -1 : next_priority(plan, priority);
    }
    problem->inequalities = mnp_inequalities_allocate(arena, n, forces, plan->inequality_rows);
    work->constrained = mnp_constrained_solver_allocate(
        arena, problem->k,
        (mnp_constrained_size){n, forces, count, plan->inequality_rows, MNP_SERIES_COUNT});
    mnp_distances_allocate(plan->distances, plan->context, arena);
    mnp_contacts_allocate(plan->contacts, n, arena);
    work->slip_damper = mnp_slip_damper_allocate(arena, plan->contacts, n);
    work->contact_forces = mnp_contact_forces_allocate(arena, plan->contacts, plan->context);
    int32_t torques = plan->context->torque_count > 0 ? n : 0;
    work->torque_matrix.rows = mnp_arena_matrix(arena, torques, n + forces);
    work->torque_matrix.columns = mnp_arena_matrix(arena, n + forces, torques);
}

/* A robot that needs no contact to stand can let one slip, rather than pass a limit or whip through
 * a singularity. Its contacts get a damped level of their own, within the inequalities. */
static bool contacts_yield(const mnp_workspace_plan *plan) {
    return plan->contacts->count > 0 && plan->context->passive_count == 0 &&
           plan->context->options.resolve == MANIP_RESOLVE_DAMPED;
}

manip_status mnp_workspace_rebuild(mnp_workspace *work, const mnp_workspace_plan *plan,
                                   manip_error *error) {
    const int32_t first_task = 1 + contacts_yield(plan);
    mnp_workspace made = {.first_task = first_task,
                          .problem = {.k = plan->context->k,
                                      .variables = plan->context->nv,
                                      .level_count = first_task,
                                      .metric = &plan->weight->metric,
                                      .settings = solver_settings(plan)}};
    for (int32_t p = next_priority(plan, -1); p >= 0; p = next_priority(plan, p))
        made.problem.level_count++;
    mnp_arena arena = {0};
    allocate(&made, plan, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for the controller's workspace");
    allocate(&made, plan, &arena);
    made.memory = arena.base;
    free(work->memory);
    *work = made;
    for (int32_t i = 0; i < plan->task_count; i++) {
        mnp_task *task = plan->tasks[i];
        task->level = work->levels;
        while (task->level->priority != task->options.priority)
            task->level++;
    }
    return MANIP_OK;
}
