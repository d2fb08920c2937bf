/* The first half of a step: what the robot is asked to do. */
#include "controller/controller.h"

static manip_status write_levels(manip_controller *self, manip_state *state) {
    const mnp_robot *robot = &self->robot;
    for (int32_t i = 0; i < self->work.level_count; i++)
        self->work.levels[i].J.rows = 0;
    mnp_mechanism_begin(&self->mechanism, robot, state, self->drives.started);
    self->context.state = state;
    self->context.has_mobility = false;
    for (int32_t i = 0; i < self->task_count; i++) {
        mnp_task *task = self->tasks[i];
        MNP_TRY(mnp_task_write(task, &self->context));
        if (!task->started && task->enabled && robot->base_count > 0 && mnp_task_can_lead(task))
            mnp_task_note_offset(task, robot, mnp_state_q(state));
    }
    return mnp_mechanism_write_rows(&self->mechanism, robot, &self->drives, state,
                                    self->work.levels);
}

static const mnp_task *find_lead(const manip_controller *self) {
    int32_t chosen = self->objectives.options.task;
    if (chosen >= 0)
        return self->tasks[chosen]->enabled ? self->tasks[chosen] : NULL;
    const mnp_task *lead = NULL;
    for (int32_t i = 0; i < self->task_count; i++) {
        const mnp_task *task = self->tasks[i];
        if (task->enabled && mnp_task_can_lead(task) && (mnp_motion_axes(task) & MNP_LINEAR_AXES) &&
            (!lead || task->options.priority < lead->options.priority))
            lead = task;
    }
    return lead;
}

static bool meets_every_row(const mnp_hierarchy *hierarchy) {
    for (int32_t i = 0; i < hierarchy->stage_count; i++) {
        const mnp_stage *stage = hierarchy->stages[i];
        if (stage->level != hierarchy->levels && stage->inverse.rank < stage->level->J.rows)
            return false;
    }
    return true;
}

manip_status mnp_controller_prepare(manip_controller *controller, manip_state *state) {
    const mnp_robot *robot = &controller->robot;
    mnp_weight *weight = &controller->weight;
    mnp_drives_begin(&controller->drives, robot, state);
    MNP_TRY(write_levels(controller, state));
    mnp_objectives_evaluate(&controller->objectives, robot, &controller->limits,
                            find_lead(controller), state, controller->drives.started);
    mnp_shapes_place(&controller->shapes, state);
    mnp_shapes_repel(&controller->shapes, robot, controller->objectives.wanted);
    MNP_TRY(mnp_weight_update(weight, robot, state));
    manip_status status = mnp_hierarchy_factor(&controller->work.hierarchy, weight, &weight->all);
    if (robot->options.resolve == MANIP_RESOLVE_EXACT &&
        !meets_every_row(&controller->work.hierarchy))
        return MANIP_ERROR_SINGULAR;
    return status;
}

/* Ṅ needs J̇ of every row. */
static bool has_projector_rate(const manip_controller *self) {
    if (self->robot.options.law != MANIP_LAW_ACCELERATION ||
        !self->objectives.options.projector_rate || self->work.levels[0].J.rows > 0)
        return false;
    for (int32_t i = 0; i < self->task_count; i++) {
        int32_t kind = self->tasks[i]->options.kind;
        if (self->tasks[i]->row_count > 0 && kind != MANIP_TASK_FRAME && kind != MANIP_TASK_JOINTS)
            return false;
    }
    return true;
}

/* N Ṅ x = N W⁻¹ (Ẇ y − J̇ᵀ f), where y = J# J x and Jᵀ f = W y. */
static void add_projector_rate(manip_controller *self, manip_state *state, const double *x) {
    double *y = self->weight.varies ? self->origin : NULL;
    mnp_hierarchy_split(&self->work.hierarchy, x, y);
    if (y)
        mnp_weight_add_rate(&self->weight, &self->robot, state, y, self->objective);
    for (int32_t i = 0; i < self->task_count; i++)
        if (self->tasks[i]->row_count > 0 && self->tasks[i]->options.kind == MANIP_TASK_FRAME)
            mnp_task_subtract_rate(self->tasks[i], &self->context, self->objective);
}

/* φ̇ for velocities, and φ̈ + Kn (φ̇ − v) + Ṅ (φ̇ − v) for accelerations. */
void mnp_controller_aim(manip_controller *controller, manip_state *state, mnp_order order) {
    const mnp_robot *robot = &controller->robot;
    const mnp_objectives *objectives = &controller->objectives;
    const double *wanted = objectives->wanted;
    double *lacking = controller->spare;
    if (order == MNP_ACCELERATIONS) {
        const double *v = mnp_state_v(state);
        double *acceleration = controller->origin;
        for (int32_t i = 0; i < robot->nv; i++) {
            lacking[i] = wanted[i] - v[i];
            acceleration[i] = objectives->wanted_rate[i] + objectives->options.damping * lacking[i];
        }
        wanted = acceleration;
    }
    mnp_weigh(robot->k, &controller->weight, wanted, controller->objective);
    if (order == MNP_ACCELERATIONS && has_projector_rate(controller))
        add_projector_rate(controller, state, lacking);
}
