/* A step: its solves, the command, and what is remembered. */
#include "base/status.h"
#include "controller/controller.h"

/* The share of new freedom that is taken up in the first step; it doubles with each further one. */
#define FIRST_HANDOVER 1e-3

static int32_t rank_deficit(const mnp_stage *stage) {
    const mnp_matrix *A = &stage->inverse.A;
    return (A->rows < A->columns ? A->rows : A->columns) - stage->inverse.rank;
}

/* An arm that stretches toward an unreachable target converges on its singularity until the rank
 * drops. Without a handover the posture would then kick it at full strength. */
static mnp_handover next_handover(const manip_controller *self) {
    const mnp_hierarchy *hierarchy = &self->work.hierarchy;
    mnp_handover handover = {self->handover.level, mnp_clip(2 * self->handover.share, 0, 1)};
    for (int32_t i = hierarchy->stage_count - 1; self->drives.started && i >= 0; i--) {
        const mnp_level *level = hierarchy->stages[i]->level;
        int32_t index = (int32_t)(level - hierarchy->levels);
        int32_t deficit = rank_deficit(hierarchy->stages[i]);
        if (index > 0 && level->J.rows == level->last_rows && deficit > level->last_deficit)
            handover = (mnp_handover){index, FIRST_HANDOVER};
        else if (index == handover.level && deficit < level->last_deficit)
            handover.share = 1;
    }
    return handover;
}

static void blend(const double *from, double share, int32_t count, double *to) {
    for (int32_t i = 0; i < count; i++)
        to[i] = from[i] + share * (to[i] - from[i]);
}

static void hand_over(manip_controller *self, mnp_handover handover, mnp_order order) {
    const mnp_robot *robot = &self->robot;
    const double *last = self->last_motions[order];
    for (int32_t i = handover.level + 1; i < self->work.level_count; i++) {
        mnp_level *level = &self->work.levels[i];
        mnp_apply(robot->k, &level->J, last, level->forces);
        blend(level->forces, handover.share, level->J.rows, level->demands[order]);
    }
    mnp_weigh(robot->k, &self->weight, last, self->spare);
    blend(self->spare, handover.share, robot->nv, self->objective);
}

static void command_velocities(manip_controller *self, mnp_order order, const double *motion,
                               bool prompt_only) {
    mnp_drive_limits limits = {self->limits.values[MANIP_LIMIT_VELOCITY],
                               self->limits.values[MANIP_LIMIT_ACCELERATION], self->limits.active};
    mnp_drives_advance(&self->drives, &self->robot, order, motion, limits, prompt_only);
}

/* The order whose solve commands the velocity drives. */
static mnp_order commanding_order(const mnp_robot *robot) {
    return robot->solves[MNP_VELOCITIES] ? MNP_VELOCITIES : MNP_ACCELERATIONS;
}

static manip_status plan(manip_controller *self, manip_state *state, mnp_handover handover,
                         mnp_order order) {
    mnp_request request = {order, NULL, self->objective,
                           order == MNP_ACCELERATIONS ? mnp_state_v(state) : NULL};
    mnp_controller_aim(self, state, order);
    mnp_hierarchy_restrain_objective(&self->work.hierarchy, &request, self->objective);
    if (handover.share < 1)
        hand_over(self, handover, order);
    manip_status status =
        mnp_controller_solve(self, state, &self->work.hierarchy, &request, self->motions[order]);
    if (status >= 0 && order == commanding_order(&self->robot))
        command_velocities(self, order, self->motions[order], false);
    return status;
}

/* The lagging coordinates will do what the servo model says. The others change their plan as little
 * as gives every level what the plan gave it. */
static manip_status make_up_for_lag(manip_controller *self, manip_state *state, mnp_order order) {
    const mnp_robot *robot = &self->robot;
    mnp_workspace *work = &self->work;
    const double *planned = self->motions[order];
    mnp_copy(planned, robot->nv, self->origin);
    mnp_drives_predict(&self->drives, robot, order, self->origin);
    for (int32_t i = 0; i < work->level_count; i++)
        mnp_apply(robot->k, &work->levels[i].J, planned, work->levels[i].demands[order]);
    mnp_hierarchy_factor(&work->correction, &self->weight, &self->weight.prompt);
    mnp_request request = {order, self->origin, NULL, NULL};
    manip_status status =
        mnp_controller_solve(self, state, &work->correction, &request, self->made_up);
    if (status >= 0 && order == commanding_order(robot))
        command_velocities(self, order, self->made_up, true);
    return status;
}

static manip_status solve_all(manip_controller *self, manip_state *state, mnp_handover handover) {
    const mnp_robot *robot = &self->robot;
    manip_status flags = MANIP_OK;
    memset(self->limits.active, 0, (size_t)robot->nv * sizeof *self->limits.active);
    self->active_distances = 0;
    for (int order = 0; order < MNP_ORDERS; order++) {
        manip_status status =
            robot->solves[order] ? plan(self, state, handover, (mnp_order)order) : 0;
        MNP_TRY(status);
        flags |= status;
    }
    if (robot->lagging_count == 0)
        return flags;
    manip_status status = make_up_for_lag(self, state, mnp_final_order(robot));
    return status < 0 ? status : flags | status;
}

/* Into `spare`, so that a failure leaves the caller's command alone. */
static manip_status gather_command(manip_controller *self, manip_state *state) {
    const mnp_robot *robot = &self->robot;
    double *command = self->spare;
    mnp_zero(command, robot->nv);
    if (robot->options.omit_gravity && robot->torque_count > 0) {
        mnp_gravity_forces(state, command);
        if (robot->turned)
            mnp_to_heading(self->drives.heading, command, command + 1);
    }
    for (int32_t i = 0; i < robot->nv; i++) {
        if (robot->drives[i] == MANIP_DRIVE_TORQUE)
            command[i] = self->torques[i] - command[i];
        else
            command[i] =
                robot->drives[i] == MANIP_DRIVE_VELOCITY ? self->drives.next.command[i] : 0;
    }
    if (robot->turned && robot->options.base_axes == MANIP_IN_WORLD)
        mnp_from_heading(self->drives.heading, command, command + 1);
    return mnp_check_array(command, robot->nv);
}

/* While a drive is saturated, a force's integral may only shrink. */
static void commit_integrals(const manip_controller *self, mnp_task *task) {
    bool saturated = false;
    for (int32_t i = 0; i < self->robot.nv; i++)
        saturated = saturated || self->limits.active[i] & 1U << MANIP_LIMIT_EFFORT;
    for (int32_t i = task->motion_count; i < task->row_count; i++) {
        int32_t axis = task->rows[i].axis;
        if (!saturated || fabs(task->next_integral[axis]) < fabs(task->integral[axis]))
            task->integral[axis] = task->next_integral[axis];
    }
}

static void commit(manip_controller *self, mnp_handover handover) {
    for (int32_t i = 0; i < self->task_count; i++) {
        mnp_task *task = self->tasks[i];
        task->started = task->enabled;
        if (task->row_count > task->motion_count)
            commit_integrals(self, task);
    }
    for (int32_t i = 0; i < self->work.level_count; i++) {
        mnp_level *level = &self->work.levels[i];
        level->last_rows = level->J.rows;
        level->last_deficit = rank_deficit(&self->work.hierarchy.all_stages[i]);
    }
    for (int order = 0; order < MNP_ORDERS; order++) {
        double *spent = self->last_motions[order];
        self->last_motions[order] = self->motions[order];
        self->motions[order] = spent;
    }
    mnp_mechanism_commit(&self->mechanism, &self->robot, self->torques);
    mnp_drives_commit(&self->drives);
    self->handover = handover;
    self->has_report = true;
}

manip_status manip_controller_step(manip_controller *controller, manip_state *state,
                                   double *command) {
    if (!controller || !command)
        return MANIP_ERROR_ARGUMENT;
    MNP_TRY(mnp_state_check(state, controller->robot.model));
    controller->has_report = false;
    manip_status prepared = mnp_controller_prepare(controller, state);
    MNP_TRY(prepared);
    mnp_handover handover = next_handover(controller);
    manip_status solved = solve_all(controller, state, handover);
    MNP_TRY(solved);
    MNP_TRY(gather_command(controller, state));
    commit(controller, handover);
    mnp_copy(controller->spare, controller->robot.nv, command);
    return prepared | solved;
}
