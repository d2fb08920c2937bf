/* One step of the controller. run_stages() lists its stages. */
#include "controller/contact_stages.h"
#include "controller/dynamics_rows.h"
#include "controller/lag.h"
#include "controller/limits/braking.h"
#include "controller/pass.h"
#include "controller/reading.h"
#include "controller/slew.h"
#include "controller/softening.h"
#include "controller/tasks/base_following.h"
#include "controller/tasks/move.h"
#include "controller/tuning.h"

static int32_t first_priority(const manip_controller *self) {
    int32_t first = INT32_MAX;
    for (int32_t i = 0; i < self->task_count; i++)
        if (self->tasks[i]->enabled && self->tasks[i]->options.priority < first)
            first = self->tasks[i]->options.priority;
    return first;
}

static manip_status write_tasks(manip_controller *self) {
    manip_status flags = MANIP_OK;
    int32_t first = first_priority(self);
    for (int32_t i = 0; i < self->work.problem.level_count; i++)
        mnp_level_begin(&self->work.levels[i], &self->context);
    for (int32_t i = 0; i < self->task_count; i++) {
        mnp_task *task = self->tasks[i];
        mnp_move_follow(task, &self->context, task->options.priority > first);
        MNP_TRY_FLAGS(flags,
                      mnp_task_write(task, &self->context, &self->task_work, &self->torque_map));
        mnp_base_following_start(task, &self->context);
    }
    if (mnp_observes(&self->context) && self->context.torque_count > 0)
        MNP_TRY(mnp_compliance_write(&self->compliance, &self->context, &self->task_work.inertia,
                                     &self->torque_map, self->tasks, self->task_count,
                                     self->work.levels, self->work.problem.level_count));
    return flags;
}

/* The velocity dual of the operational-space law knows nothing of the torques' plan. So while a
 * limit or a singularity shapes that plan, and for a while after, the servos follow it instead.
 * Gives the time for which they still will. */
static double pause_dual(const manip_controller *self, manip_status flags) {
    const mnp_control_context *context = &self->context;
    if (!context->solves[MNP_VELOCITIES] || context->torque_count == 0)
        return 0;
    if (flags & MANIP_LIMITED || self->work.cascade.attenuation)
        return MNP_DUAL_PAUSE;
    return context->started ? self->dual_pause - context->options.period : 0;
}

static void commit_levels(manip_controller *self) {
    mnp_level *levels = self->work.levels;
    bool settles = false;
    bool lets_go = false;
    for (int32_t i = 1; i < self->work.problem.level_count; i++) {
        mnp_level_commit(&levels[i], i > self->work.first_task ? &levels[i - 1] : NULL, settles,
                         &self->context);
        settles = settles || levels[i].settling.starts;
        lets_go = lets_go || (levels[i].settling.starts && levels[i].lets_go);
    }
    for (int32_t i = 0; i < self->task_count; i++)
        mnp_task_commit(self->tasks[i], &self->context);
    mnp_null_space_commit(&self->null_space, &self->context, settles);
    if (lets_go)
        mnp_null_space_hold(&self->null_space, &self->context);
    mnp_rank_ramp_remember(&self->work.problem, self->work.cascade.levels);
}

static void commit_ringing(manip_controller *self, manip_status flags) {
    const mnp_control_context *context = &self->context;
    mnp_ringing_evidence step = {flags, MNP_ACCELERATIONS, mnp_last_motion(self),
                                 .drift = self->torque_map.drift};
    if (context->solves[MNP_VELOCITIES] && context->torque_count == 0) {
        step.derivative = MNP_VELOCITIES;
        step.motion = self->drives.next.velocity;
    }
    for (int32_t i = 0; i < self->task_count; i++)
        step.feels_force |= mnp_task_feels_force(self->tasks[i]);
    mnp_ringing_commit(&self->ringing, context, &step);
}

static bool is_slewed(const mnp_control_context *context) {
    return context->limits_rates &&
           context->passes[context->final_pass].derivative == MNP_ACCELERATIONS;
}

static void commit(manip_controller *self, manip_status flags, mnp_rank_ramp ramp,
                   double dual_pause) {
    mnp_control_context *context = &self->context;
    for (int d = 0; d < MNP_DERIVATIVES; d++) {
        double *old = self->last_motions[d];
        self->last_motions[d] = self->motions[d];
        self->motions[d] = old;
    }
    self->was_slewed = is_slewed(context);
    commit_levels(self);
    mnp_warm_start_commit(&self->work.constrained.warm_start);
    if (self->contacts.count > 0)
        mnp_contact_stage_commit(self);
    mnp_lag_commit(self);
    commit_ringing(self, flags);
    mnp_weight_commit(&self->weight, context,
                      flags & MANIP_DAMPED || context->detuning > 1 || self->approach.turns_far);
    mnp_unwrapping_commit(&self->unwrapping);
    mnp_scene_distances_commit(&self->scene);
    mnp_overload_commit(&self->overload, context, self->approach.has_error);
    mnp_torque_map_commit(&self->torque_map, context, mnp_last_motion(self));
    mnp_limits_commit(&self->limits, mnp_last_motion(self));
    mnp_estimator_commit(&self->estimator, context,
                         context->torque_count > 0 ? mnp_last_motion(self) : NULL,
                         mnp_drives_commit(&self->drives, context));
    mnp_copy(context->q + context->q_shift, context->nv, context->last_q);
    mnp_copy(context->v, context->nv, context->last_v);
    self->ramp = ramp;
    self->dual_pause = dual_pause;
    context->followed = context->follows;
    context->elapsed = context->options.period;
    context->goals_changed = false;
    context->started = self->has_report = true;
}

/* A plan of velocities goes on from its own solution, which the servos then track. */
static manip_status follow(manip_controller *self, int32_t index, mnp_pass pass,
                           mnp_hqp_cascade *cascade, const double *u) {
    const mnp_control_context *context = &self->context;
    bool is_last = index == context->final_pass;
    bool slews = is_last ? context->limits_rates : context->limits_jerks && pass.commands_servos;
    if (pass.commands_servos && (!slews || pass.derivative == MNP_VELOCITIES))
        mnp_drives_follow(&self->drives, context, pass, u);
    if (!slews)
        return MANIP_OK;
    manip_status flags = mnp_slew(self, index, cascade, u);
    pass.tracks_velocities = pass.derivative == MNP_VELOCITIES;
    pass.derivative = MNP_ACCELERATIONS;
    if (pass.commands_servos)
        mnp_drives_follow(&self->drives, context, pass, self->slewed);
    return flags;
}

static void correct_torques(manip_controller *self, const double *a) {
    double *corrections = self->drives.next.corrections;
    mnp_copy(self->torque_map.torques, self->context.nv, corrections);
    mnp_zero_order_hold_correct(&self->hold, &self->context, a, &self->torque_map);
    for (int32_t i = 0; i < self->context.nv; i++)
        corrections[i] = self->torque_map.torques[i] - corrections[i];
}

static manip_status begin(manip_controller *self, manip_state *state) {
    const mnp_control_context *context = &self->context;
    mnp_workspace *work = &self->work;
    self->context.goals_changed |= mnp_scene_has_changed(&self->scene);
    MNP_TRY(mnp_read_state(self, state));
    mnp_warm_start_begin(&work->constrained.warm_start);
    manip_status flags = mnp_drives_begin(&self->drives, &self->context);
    if (self->contacts.count > 0)
        MNP_TRY_FLAGS(flags, mnp_contact_stage_begin(self));
    mnp_torque_map_begin(&self->torque_map, context, self->estimator.next.disturbance);
    if (self->contacts.count > 0)
        mnp_slip_damper_add(&work->slip_damper, &self->contacts, &self->context,
                            self->torque_map.external);
    mnp_default_braking_follow_loads(&self->braking, &self->context);
    return flags;
}

static void find_distances(manip_controller *self) {
    const mnp_control_context *context = &self->context;
    if (mnp_has_distances(&self->distances, context))
        self->distances.reaction_time = mnp_reaction_time(context);
    mnp_distances_query(&self->distances, context);
    mnp_scene_distances_query(&self->scene, &self->distances, context);
}

static void leave_out_base(manip_controller *self) {
    for (int32_t i = 0; i < self->task_count; i++)
        mnp_task_leave_out_base(self->tasks[i], &self->context);
    if (self->work.first_task > 1)
        mnp_leave_out_servoed_base(&self->context, self->work.levels[1].A);
}

/* NOLINTNEXTLINE(readability-function-size): the list of the stages is kept whole. */
static manip_status run_stages(manip_controller *self, manip_state *state) {
    const mnp_control_context *context = &self->context;
    mnp_workspace *work = &self->work;

    /* 1. Begin: the state at the horizon, the drives' memory, contacts, and external forces. */
    manip_status flags = MANIP_OK;
    MNP_TRY_FLAGS(flags, begin(self, state));

    /* 2. Distances, once for the repulsion and the limits. */
    find_distances(self);

    /* 3. Equalities: the tasks, level 0 with the forces that they expect, and the reference. */
    MNP_TRY_FLAGS(flags, write_tasks(self));
    MNP_TRY(mnp_dynamics_write_rows(context, &self->torque_map, &work->levels[0],
                                    &work->levels[work->first_task - 1]));
    flags |= mnp_overload_detect(&self->overload, &self->context, &self->torque_map);
    if (context->base_waits)
        leave_out_base(self);
    flags |= mnp_null_space_evaluate(&self->null_space, context, self->tasks, self->task_count,
                                     &self->distances, &self->contacts);

    /* 4. Factor, and plan how fast each level closes its error. */
    MNP_TRY(mnp_weight_update(&self->weight, context));
    mnp_find_travels(self);
    flags |= mnp_hqp_factor(&work->cascade, &work->problem, &self->weight.metric.basis);
    if (context->options.resolve == MANIP_RESOLVE_EXACT && !mnp_hqp_has_full_rank(&work->cascade))
        return MANIP_ERROR_SINGULAR;
    if (mnp_has_contacts(&self->contacts) && context->follows)
        mnp_contact_stage_project_drift(self);
    flags |= mnp_approach_plan(&self->approach, context, work, &self->limits, &self->torque_map,
                               &self->null_space);
    if (context->limits_rates && context->solves[MNP_ACCELERATIONS])
        mnp_soften_levels(self);
    mnp_rank_ramp ramp = context->started
                             ? mnp_rank_ramp_next(&work->problem, work->cascade.levels, self->ramp)
                             : self->ramp;
    double pause = pause_dual(self, flags);
    double *u = NULL;
    for (int32_t i = pause > 0; i < context->pass_count; i++) {
        mnp_pass pass = context->passes[i];
        mnp_hqp_cascade *cascade = pass.compensates_lag ? &work->lag_free_cascade : &work->cascade;
        u = pass.compensates_lag ? self->compensated : self->motions[pass.derivative];

        /* 5. Solve, and check the limits. They usually hold, and then no torque row is formed. */
        if (pass.compensates_lag)
            mnp_lag_set_compensation(self, pass.derivative);
        else
            mnp_pass_set_plan(self, pass.derivative, ramp);
        mnp_hqp_solve(cascade, u);
        if (self->contacts.count > 0 && pass.derivative == MNP_ACCELERATIONS &&
            !pass.compensates_lag)
            mnp_contact_stage_plan(self, u);
        flags |= mnp_limits_write_rows(&self->limits, pass, &work->problem.inequalities);

        /* 6. Solve with inequalities. */
        work->constrained.series = MNP_FIRST_PASS_SERIES + i;
        if (!mnp_pass_keeps_limits(self, pass, cascade, u))
            MNP_TRY_FLAGS(flags, mnp_pass_solve_within_limits(self, pass, cascade, u));

        /* 7. Slew and lag: the servos take their command, within the limits on rates. If some lag,
         * one more pass fixes those at their prediction, and repeats 5 and 6 for the other
         * coordinates. */
        if (pass.compensates_lag)
            mnp_lag_note_levels(self);
        else
            pause = pause_dual(self, flags);
        pass.commands_servos |= pause > 0 && !pass.compensates_lag;
        flags |= follow(self, i, pass, cascade, u);
    }

    /* 8. Command: each drive in its own kind. */
    double *a = is_slewed(context) ? self->slewed : u;
    if (context->torque_count > 0)
        correct_torques(self, a);
    MNP_TRY(mnp_drives_command(&self->drives, context, self->torque_map.torques));
    if (mnp_has_contacts(&self->contacts))
        MNP_TRY_FLAGS(flags, mnp_contact_stage_finish(self, a));

    /* 9. Commit all memory, now that nothing can fail. */
    commit(self, flags, ramp, pause);
    return flags;
}

manip_status manip_controller_step(manip_controller *controller, manip_state *state,
                                   double *command) {
    if (!controller || !command)
        return MANIP_ERROR_ARGUMENT;
    MNP_TRY(mnp_state_check(state, controller->context.model));
    controller->has_report = false;
    manip_status status = run_stages(controller, state);
    if (status >= 0)
        mnp_drives_write_command(&controller->drives, &controller->context, command);
    else if (status == MANIP_ERROR_MASSLESS_JOINT)
        mnp_state_copy_explanation(state, controller->context.state);
    return status;
}
