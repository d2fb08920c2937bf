/* One step of the controller. run_stages() lists its stages. */
#include "controller/controller.h"

#include "controller/drives/servo_model.h"
#include "controller/dynamics_rows.h"
#include "controller/tasks/base_following.h"
#include "controller/tasks/feedback.h"
#include "controller/tuning.h"

static void read_state(manip_controller *self, manip_state *state) {
    mnp_control_context *context = &self->context;
    context->state = state;
    context->q = mnp_state_q(state);
    context->v = mnp_state_v(state);
    mnp_copy(context->v, context->nv, context->measured_velocity);
    mnp_mobile_base_begin(&context->base, context->q, context->measured_velocity);
    memset(context->active_limits, 0, (size_t)context->nv * sizeof *context->active_limits);
    self->limits.active_rows = 0;
    self->impedance.has_inverse_mass = false;
}

static manip_status write_tasks(manip_controller *self) {
    for (int32_t i = 0; i < self->work.problem.level_count; i++)
        self->work.levels[i].A->rows = 0;
    for (int32_t i = 0; i < self->task_count; i++) {
        mnp_task *task = self->tasks[i];
        MNP_TRY(mnp_task_write(task, &self->context, &self->impedance, self->torque_map.external));
        mnp_base_following_start(task, &self->context);
    }
    return MANIP_OK;
}

/* A level's travel is ‖b‖ times the look-ahead. With both derivatives the larger one counts. */
static manip_status factor(manip_controller *self, mnp_hqp_cascade *cascade,
                           const mnp_basis *basis) {
    const mnp_control_context *context = &self->context;
    mnp_hqp_problem *problem = &self->work.problem;
    const double *look_ahead = context->look_ahead;
    for (int32_t i = 1; i < problem->level_count; i++) {
        mnp_hqp_level *level = &problem->levels[i];
        level->squared_travel = 0;
        for (int d = 0; d < MNP_DERIVATIVES; d++) {
            const double *b = self->work.levels[i].b[d];
            double square = context->solves[d]
                                ? look_ahead[d] * look_ahead[d] * mnp_dot(b, b, level->A.rows)
                                : 0;
            if (square > level->squared_travel)
                level->squared_travel = square;
        }
    }
    return mnp_hqp_factor(cascade, problem, basis);
}

/* Ṅ needs J̇ of every row. */
static bool has_projector_rate(const manip_controller *self) {
    if (self->context.options.law != MANIP_LAW_ACCELERATION ||
        !self->null_space.options.projector_rate || self->work.levels[0].A->rows > 0)
        return false;
    for (int32_t i = 0; i < self->task_count; i++)
        if (self->tasks[i]->row_count > 0 && !self->tasks[i]->type->subtract_jacobian_rate)
            return false;
    return true;
}

/* The reference gains Ṅ x, for x = φ̇ − v (Omrčen, Žlajpah and Nemec, 2006):
 *
 *     N Ṅ x = N W⁻¹ (Ẇ y − J̇ᵀ f)        y = (I − N) x        Jᵀ f = W y */
static void add_projector_rate(manip_controller *self) {
    mnp_hqp_cascade *cascade = &self->work.cascade;
    double *y = self->weight.varies ? self->task_space_error : NULL;
    mnp_hqp_multipliers(cascade, self->null_space.velocity_error, y);
    if (y)
        mnp_weight_add_rate(&self->weight, &self->context, y, self->weighted_reference);
    for (int32_t i = 0; i < self->task_count; i++) {
        mnp_task *task = self->tasks[i];
        if (task->row_count == 0)
            continue;
        const double *f = cascade->levels[task->level - self->work.levels].multipliers;
        task->type->subtract_jacobian_rate(task, &self->context, f + task->first_row,
                                           self->weighted_reference);
    }
}

/* Where a level cannot be met, λ² grows by |b| / ω for velocities and by |b| / ω² for
 * accelerations, which caps how fast an unreachable target swings the robot. */
static void select_derivative(manip_controller *self, mnp_derivative derivative) {
    mnp_hqp_problem *problem = &self->work.problem;
    double rate = self->context.singular_damping_rate;
    for (int32_t i = 0; i < problem->level_count; i++)
        problem->levels[i].b = self->work.levels[i].b[derivative];
    problem->damping_growth = 1 / (derivative == MNP_VELOCITIES ? rate : rate * rate);
}

/* The tasks, and below them the null-space reference. Weak directions are pulled toward the
 * acceleration −ω v, or toward no velocity. */
static void set_plan_problem(manip_controller *self, mnp_derivative derivative,
                             mnp_rank_ramp ramp) {
    const mnp_control_context *context = &self->context;
    mnp_workspace *work = &self->work;
    mnp_hqp_problem *problem = &work->problem;
    select_derivative(self, derivative);
    problem->origin = NULL;
    problem->weighted_reference = self->weighted_reference;
    problem->damping_target = derivative == MNP_ACCELERATIONS ? context->v : NULL;
    problem->damping_target_scale = -context->singular_damping_rate;
    mnp_weigh(context->k, problem->metric, mnp_null_space_reference(&self->null_space, derivative),
              self->weighted_reference);
    if (derivative == MNP_ACCELERATIONS && has_projector_rate(self))
        add_projector_rate(self);
    mnp_hqp_attenuate_reference(&work->cascade);
    if (ramp.fraction < 1)
        mnp_rank_ramp_apply(problem, work->cascade.levels, ramp, self->last_motions[derivative],
                            self->weighted_last_motion);
}

/* The lagging coordinates are fixed at the servo model's prediction. The others move as little from
 * the plan as keeps A u the same on every level. Damping here only weakens the compensation, and
 * the tasks are not singular, so it raises no flag. */
static void set_compensation_problem(manip_controller *self, mnp_derivative derivative) {
    const mnp_control_context *context = &self->context;
    mnp_hqp_problem *problem = &self->work.problem;
    const double *planned = self->motions[derivative];
    mnp_copy(planned, context->nv, self->predicted);
    mnp_servo_model_predict(&self->drives, context, derivative, self->predicted);
    problem->origin = self->predicted;
    problem->weighted_reference = NULL;
    problem->damping_target = NULL;
    for (int32_t i = 0; i < problem->level_count; i++)
        mnp_apply(context->k, &problem->levels[i].A, planned, problem->levels[i].b);
    factor(self, &self->work.lag_free_cascade, &self->weight.lag_free);
}

/* Each level's own solution must keep the limits too, or it would depend on the levels below. If
 * all hold, the torque map has the torques of u. */
static bool keeps_limits(manip_controller *self, mnp_pass pass, const mnp_hqp_cascade *cascade,
                         const double *u) {
    if (!mnp_hqp_is_feasible(cascade->problem, u))
        return false;
    mnp_torque_map_update(&self->torque_map, &self->context, pass, u);
    if (!mnp_limits_costly_rows_hold(&self->limits, pass, u, u))
        return false;
    for (int32_t i = 0; i < cascade->nonempty_count; i++) {
        const mnp_factored_level *level = cascade->nonempty[i];
        if (!level->is_equality &&
            !(mnp_hqp_is_feasible(cascade->problem, level->solution) &&
              mnp_limits_costly_rows_hold(&self->limits, pass, u, level->solution)))
            return false;
    }
    return true;
}

/* Replaces the unconstrained solution u, and its torques. Returns flags. */
static manip_status solve_within_limits(manip_controller *self, mnp_pass pass,
                                        mnp_hqp_cascade *cascade, double *u) {
    mnp_hqp_problem *problem = &self->work.problem;
    int32_t n = self->context.nv;
    for (int32_t i = 0; i < n; i++)
        if (!(fabs(u[i]) < MNP_MAX_MOTION))
            return MANIP_ERROR_NOT_FINITE;
    mnp_copy(u, n, self->unconstrained);
    manip_status flags = mnp_limits_append_costly_rows(&self->limits, pass, &problem->inequalities);
    flags |= mnp_hqp_solve_constrained(&self->work.constrained, cascade, u);
    mnp_torque_map_update(&self->torque_map, &self->context, pass, u);
    bool changed = false;
    for (int32_t i = 0; i < n; i++)
        changed = changed || fabs(u[i] - self->unconstrained[i]) > MNP_MIN_REPORTED_CHANGE;
    if (!changed)
        return flags;
    mnp_limits_mark_active(&self->limits, pass, problem);
    return flags | MANIP_LIMITED;
}

static void commit(manip_controller *self, mnp_rank_ramp ramp) {
    for (int32_t i = 0; i < self->task_count; i++)
        mnp_task_commit(self->tasks[i], &self->context);
    for (int d = 0; d < MNP_DERIVATIVES; d++) {
        double *old = self->last_motions[d];
        self->last_motions[d] = self->motions[d];
        self->motions[d] = old;
    }
    mnp_rank_ramp_remember(&self->work.problem, self->work.cascade.levels);
    mnp_torque_map_commit(&self->torque_map, &self->context);
    mnp_limits_commit(&self->limits, mnp_last_motion(self));
    mnp_drives_commit(&self->drives);
    self->ramp = ramp;
    self->context.started = self->has_report = true;
}

static manip_status run_stages(manip_controller *self, manip_state *state) {
    const mnp_control_context *context = &self->context;
    mnp_workspace *work = &self->work;

    /* 1. Begin: the state, the drives' memory, and friction as the first external force. */
    read_state(self, state);
    mnp_drives_begin(&self->drives, context);
    mnp_torque_map_begin(&self->torque_map, context);

    /* 2. Distances, once for the repulsion and the limits. */
    mnp_distances_query(&self->distances, context);

    /* 3. Equalities: the tasks, level 0 with the forces that they expect, and the reference. */
    MNP_TRY(write_tasks(self));
    MNP_TRY(mnp_dynamics_write_rows(context, &self->torque_map, &work->levels[0]));
    mnp_null_space_evaluate(&self->null_space, context, self->tasks, self->task_count,
                            &self->distances);

    /* 4. Factor, and in each pass solve without inequalities. */
    MNP_TRY(mnp_weight_update(&self->weight, context));
    manip_status flags = factor(self, &work->cascade, &self->weight.metric.basis);
    if (context->options.resolve == MANIP_RESOLVE_EXACT && !mnp_hqp_has_full_rank(&work->cascade))
        return MANIP_ERROR_SINGULAR;
    mnp_rank_ramp ramp = context->started
                             ? mnp_rank_ramp_next(&work->problem, work->cascade.levels, self->ramp)
                             : self->ramp;
    for (int32_t i = 0; i < context->pass_count; i++) {
        mnp_pass pass = context->passes[i];
        mnp_hqp_cascade *cascade = pass.compensates_lag ? &work->lag_free_cascade : &work->cascade;
        double *u = pass.compensates_lag ? self->compensated : self->motions[pass.derivative];
        if (!pass.compensates_lag)
            set_plan_problem(self, pass.derivative, ramp);
        mnp_hqp_solve(cascade, u);

        /* 5. Check the limits. They usually hold, and then the torque rows are not formed. */
        flags |= mnp_limits_write_rows(&self->limits, pass, &work->problem.inequalities);
        if (!keeps_limits(self, pass, cascade, u)) {
            /* 6. Solve with inequalities. */
            manip_status limited = solve_within_limits(self, pass, cascade, u);
            MNP_TRY(limited);
            flags |= limited;
        }

        /* 7. Lag: the servos take their command. If some lag, one more pass fixes those at their
         * prediction, and repeats 4 to 6 for the other coordinates. */
        if (pass.commands_servos)
            mnp_drives_follow(&self->drives, context, pass, u);
        if (i + 1 < context->pass_count && context->passes[i + 1].compensates_lag)
            set_compensation_problem(self, pass.derivative);
    }

    /* 8. Command: each drive in its own kind. */
    MNP_TRY(mnp_drives_command(&self->drives, context, self->torque_map.torques));

    /* 9. Commit all memory, now that nothing can fail. */
    commit(self, ramp);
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
    return status;
}
