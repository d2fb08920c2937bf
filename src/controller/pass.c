/* The problems of the passes, and their solution within the limits. */
#include "controller/pass.h"

#include "controller/softening.h"
#include "controller/tuning.h"

/* The square of what a level asks for: its feedback for as much of the error as a step is trusted
 * with, or its whole right-hand side if that is more. A high damping gain must not make that follow
 * the measured velocity closely, or the two would chatter. */
static double squared_demand(const mnp_level *level, const mnp_control_context *context,
                             mnp_derivative derivative) {
    const mnp_feedback *feedback = &level->feedback[derivative];
    int32_t rows = level->A->rows;
    double square = mnp_dot(feedback->terms, feedback->terms, rows);
    double most = MNP_MAX_APPROACH_STEP * feedback->stiffness;
    double trusted = square > most * most ? most / sqrt(square) : 1;
    double own = trusted * trusted * square;
    double whole = 0;
    for (int32_t i = 0; i < rows; i++) {
        double entry = level->b[derivative][i] + trusted * feedback->terms[i];
        whole += entry * entry;
    }
    if (derivative == MNP_VELOCITIES || whole <= own)
        return mnp_greater(own, whole);
    double rates = 0;
    for (int32_t i = 0; i < rows; i++)
        rates += pow(
            MNP_MAX_LOOK_AHEAD_DAMPING * mnp_dot(mnp_row(level->A, i), context->v, context->nv), 2);
    return mnp_lesser(whole, own + rates);
}

/* A level's travel is the look-ahead times that. With both derivatives the larger one counts. */
void mnp_find_travels(manip_controller *self) {
    const mnp_control_context *context = &self->context;
    static const double look_ahead[] = {[MNP_VELOCITIES] = MNP_VELOCITY_LOOK_AHEAD,
                                        [MNP_ACCELERATIONS] = MNP_ACCELERATION_LOOK_AHEAD};
    for (int32_t i = 1; i < self->work.problem.level_count; i++) {
        double *travel = &self->work.problem.levels[i].squared_travel;
        *travel = 0;
        for (int d = 0; d < MNP_DERIVATIVES; d++)
            if (context->solves[d])
                *travel = mnp_greater(
                    *travel, look_ahead[d] * look_ahead[d] *
                                 squared_demand(&self->work.levels[i], context, (mnp_derivative)d));
    }
}

/* Ṅ needs J̇ of every row. */
static bool has_projector_rate(const manip_controller *self) {
    if (self->context.options.law != MANIP_LAW_ACCELERATION ||
        !self->null_space.options.projector_rate || self->work.levels[0].A->rows > 0 ||
        mnp_has_contacts(&self->contacts))
        return false;
    for (int32_t i = 0; i < self->task_count; i++)
        if (mnp_task_is_solved(self->tasks[i]) && !self->tasks[i]->type->subtract_jacobian_rate)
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
        if (!mnp_task_is_solved(task))
            continue;
        const double *f = cascade->levels[task->level - self->work.levels].multipliers;
        task->type->subtract_jacobian_rate(task, &self->context, f + task->first_row,
                                           self->weighted_reference);
    }
}

/* Where a level cannot be met, λ² grows with |b| / ω for velocities and with |b| / ω² for
 * accelerations, which caps how fast an unreachable target swings the robot. */
static void select_derivative(manip_controller *self, mnp_derivative derivative) {
    mnp_hqp_problem *problem = &self->work.problem;
    double rate = self->context.singular_damping_rate;
    for (int32_t i = 0; i < problem->level_count; i++)
        problem->levels[i].b = self->work.levels[i].b[derivative];
    problem->damping_growth =
        MNP_DAMPING_GROWTH / (derivative == MNP_VELOCITIES ? rate : rate * rate);
}

/* w, or w − v. A servo bears a rate ω of no more than 1 / lag. */
static void write_damping_target(manip_controller *self, mnp_derivative derivative, const double *w,
                                 double *target) {
    const mnp_control_context *context = &self->context;
    for (int32_t i = 0; i < context->nv; i++)
        target[i] = derivative == MNP_VELOCITIES
                        ? w[i]
                        : (w[i] - context->v[i] + context->lag_velocity[i]) /
                              mnp_greater(context->singular_damping_rate * context->lags[i], 1);
    if (derivative == MNP_ACCELERATIONS && context->limits_rates)
        mnp_soften_damping_target(self, target);
}

/* As the approach does with each level's feedback. */
static void keep_reference_in_cones(manip_controller *self) {
    mnp_hqp_solve_alone(&self->work.cascade, NULL, self->weighted_reference, self->unconstrained);
    const double use = mnp_cone_use(&self->context, &self->torque_map, self->unconstrained);
    if (use > MNP_FEEDBACK_CONE_FRACTION)
        mnp_scale(MNP_FEEDBACK_CONE_FRACTION / use, self->context.nv, self->weighted_reference);
}

/* The tasks, and below them the null-space reference. Weak directions are pulled toward the
 * approach's velocity w, or toward the acceleration ω (w − v). */
void mnp_pass_set_plan(manip_controller *self, mnp_derivative derivative, mnp_rank_ramp ramp) {
    const mnp_control_context *context = &self->context;
    mnp_workspace *work = &self->work;
    mnp_hqp_problem *problem = &work->problem;
    select_derivative(self, derivative);
    problem->origin = NULL;
    problem->weighted_reference = self->weighted_reference;
    problem->damping_target = self->damping_target;
    problem->damping_target_scale =
        derivative == MNP_ACCELERATIONS ? context->singular_damping_rate : 1;
    write_damping_target(self, derivative, self->approach.velocity[derivative],
                         self->damping_target);
    for (int32_t i = 1; i < problem->level_count; i++) {
        mnp_level *level = &work->levels[i];
        write_damping_target(self, derivative, level->approach_velocity[derivative],
                             level->damping_target);
        problem->levels[i].damping_target = level->damping_target;
    }
    const double *reference = mnp_null_space_reference(&self->null_space, context, derivative,
                                                       self->approach.detour[derivative]);
    if (derivative == MNP_ACCELERATIONS && mnp_observes(context) && context->torque_count > 0)
        mnp_add_scaled(1, self->compliance.response, context->nv, self->null_space.reference);
    if (derivative == MNP_ACCELERATIONS && context->limits_rates)
        mnp_soften_reference(self);
    mnp_weigh(context->k, problem->metric, reference, self->weighted_reference);
    if (derivative == MNP_ACCELERATIONS && mnp_stands(&self->contacts, context))
        keep_reference_in_cones(self);
    if (derivative == MNP_ACCELERATIONS && has_projector_rate(self))
        add_projector_rate(self);
    mnp_hqp_attenuate_reference(&work->cascade);
    if (ramp.fraction < 1)
        mnp_rank_ramp_apply(problem, work->cascade.levels, ramp, self->last_motions[derivative],
                            self->weighted_last_motion);
}

/* Each level's own solution must keep the limits too, or it would depend on the levels below. */
bool mnp_pass_keeps_limits(manip_controller *self, mnp_pass pass, const mnp_hqp_cascade *cascade,
                           const double *u) {
    if (!mnp_hqp_is_feasible(cascade->problem, u) ||
        mnp_unsmoothed_fraction(&self->ringing, &self->context) < 1)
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

static bool has_acceleration_limits(const mnp_control_context *context) {
    for (int32_t i = 0; i < context->nv; i++)
        if (context->drives[i].actuated && !isinf(context->limits[MANIP_LIMIT_ACCELERATION][i]))
            return true;
    return false;
}

/* Whether acceleration limits tie a plan of velocities to the last one. */
static bool continues_last_plan(const mnp_control_context *context, mnp_pass pass) {
    if (pass.derivative != MNP_VELOCITIES || pass.compensates_lag || !context->follows)
        return false;
    for (int32_t i = 0; i < context->nv; i++)
        if (context->drives[i].servoed && !isinf(context->limits[MANIP_LIMIT_ACCELERATION][i]))
            return true;
    return false;
}

/* Takes u only part of the way from the last one, and then to the nearest point that keeps level 0
 * and the limits. */
static void smooth(manip_controller *self, mnp_pass pass, mnp_hqp_cascade *cascade, double *u) {
    const mnp_control_context *context = &self->context;
    double kept = 1 - mnp_unsmoothed_fraction(&self->ringing, context);
    const double *last =
        pass.compensates_lag ? self->last_compensated : self->last_motions[pass.derivative];
    if (kept == 0)
        return;
    for (int32_t i = 0; i < context->nv; i++)
        if (!(pass.compensates_lag && context->lagging[i]))
            u[i] += kept * (last[i] - u[i]);
    if (cascade->nonempty_count > 0 && cascade->nonempty[0]->is_equality)
        mnp_hqp_add_level(cascade, cascade->nonempty[0], u);
    mnp_hqp_relax(&self->work.constrained, cascade, u);
}

manip_status mnp_pass_solve_within_limits(manip_controller *self, mnp_pass pass,
                                          mnp_hqp_cascade *cascade, double *u) {
    mnp_hqp_problem *problem = &self->work.problem;
    int32_t n = self->context.nv;
    for (int32_t i = 0; i < n; i++)
        if (!(fabs(u[i]) < MNP_MAX_MOTION))
            return MANIP_ERROR_NOT_FINITE;
    mnp_copy(u, n, self->unconstrained);
    manip_status flags = mnp_limits_append_costly_rows(&self->limits, pass, &problem->inequalities);
    bool gives_torques = mnp_gives_torques(&self->context, pass);
    problem->slack_metric = gives_torques ? mnp_mass_matrix(self->context.state) : NULL;
    problem->slack_metric_firmness = MNP_JOINT_FIRMNESS;
    problem->last_x =
        continues_last_plan(&self->context, pass) ? self->last_motions[MNP_VELOCITIES] : NULL;
    double growth = problem->damping_growth;
    if (problem->level_count > self->work.first_task && has_acceleration_limits(&self->context))
        problem->damping_growth *=
            1 +
            MNP_SHORTFALL_DAMPING * self->work.levels[self->work.first_task].hindrance.shortfall;
    flags |= mnp_hqp_solve_constrained(&self->work.constrained, cascade, u);
    problem->last_x = NULL;
    problem->damping_growth = growth;
    for (int32_t i = 0; !pass.compensates_lag && i < cascade->nonempty_count; i++)
        self->work.levels[cascade->nonempty[i] - cascade->levels].found.shortfall =
            cascade->nonempty[i]->shortfall;
    bool changed = false;
    for (int32_t i = 0; i < n; i++)
        changed = changed || fabs(u[i] - self->unconstrained[i]) > MNP_MIN_REPORTED_CHANGE;
    if (changed) {
        mnp_limits_mark_active(&self->limits, pass, problem);
        flags |= MANIP_LIMITED;
    }
    smooth(self, pass, cascade, u);
    if (gives_torques && self->context.overloaded) {
        mnp_overload_sag(&self->context, &self->limits, &self->work, cascade, pass, u);
        flags |= MANIP_LIMITED;
    }
    mnp_torque_map_add_internal(&self->torque_map, problem->inequalities.y,
                                problem->inequalities.auxiliary);
    mnp_torque_map_update(&self->torque_map, &self->context, pass, u);
    return flags;
}
