/* From the last acceleration a₀ and the planned one a:
 *
 *     a₀ + s (a − a₀)        with the largest s ≤ 1 that keeps every rate
 *
 * One s serves all coordinates, so a task that both leave at rest stays at rest. Only the part of
 * the change that the first task needs may get a larger one. Where the result passes another limit,
 * the levels keep as much of it as they can, by priority. */
#include "controller/slew.h"

#include "controller/drives/torque_drive.h"
#include "controller/limits/friction_cone.h"
#include "controller/slew_rows.h"
#include "controller/softening.h"

/* Between the coordinates' accelerations and the rates of the drives' velocities. */
static void to_drive_rates(const mnp_control_context *context, double *a) {
    mnp_to_drive_axes(&context->base, a);
    for (int32_t i = 0; context->base.in_base_axes && i < 2; i++)
        a[i] += mnp_turning_rate(&context->base, context->drive_velocity, i);
}

static void from_drive_rates(const mnp_control_context *context, double *a) {
    if (!context->base.in_base_axes)
        return;
    for (int32_t i = 0; i < 2; i++)
        a[i] -= mnp_turning_rate(&context->base, context->drive_velocity, i);
    mnp_from_heading(context->base.heading, a);
}

/* Moves the part of `rest` (nv) that the first task sees into `first`. */
static void split(mnp_slewing *self, double *rest, double *first) {
    mnp_hqp_cascade *cascade = self->cascade;
    int32_t index = cascade->nonempty_count > 0 && cascade->nonempty[0]->is_equality;
    mnp_zero(first, self->context->nv);
    if (!self->is_last || index == cascade->nonempty_count)
        return;
    mnp_factored_level *factored = cascade->nonempty[index];
    double *b = self->controller->work.levels[factored - cascade->levels].feedforward;
    self->controller->work.problem.damping_target = NULL;
    mnp_apply(self->context->k, &factored->level->A, rest, b);
    mnp_hqp_solve_alone(cascade, factored, b, first);
    mnp_add_scaled(-1, first, self->context->nv, rest);
}

/* The acceleration with which the servos go after the planned velocities u. */
static void track_velocities(mnp_slewing *self, const double *u, double *a) {
    const mnp_control_context *context = self->context;
    double *first = self->work->first;
    double gain = 1 / context->step_time;
    mnp_copy(u, context->nv, a);
    mnp_to_drive_axes(&context->base, a);
    for (int32_t i = 0; i < context->nv; i++)
        a[i] = context->drives[i].servoed && mnp_decides(self, i)
                   ? gain * (a[i] - context->drive_velocity[i])
                   : 0;
    if (context->base.in_base_axes)
        mnp_from_heading(context->base.heading, a);
    split(self, a, first);
    mnp_scale(mnp_softening(self->controller, a, gain), context->nv, a);
    mnp_add_scaled(mnp_softening(self->controller, first, gain), first, context->nv, a);
    mnp_to_drive_axes(&context->base, a);
    double excess = 1;
    for (int32_t i = 0; i < context->nv; i++)
        if (mnp_decides(self, i))
            excess = mnp_greater(excess, fabs(a[i]) / context->limits[MANIP_LIMIT_ACCELERATION][i]);
    mnp_scale(1 / excess, context->nv, a);
    from_drive_rates(context, a);
}

static void find_last(mnp_slewing *self) {
    const mnp_control_context *context = self->context;
    double *last = self->work->last;
    mnp_copy_optional(context->started ? self->controller->torque_map.last_acceleration : NULL,
                      context->nv, last);
    to_drive_rates(context, last);
    for (int32_t i = 0; i < context->nv; i++)
        if (context->drives[i].servoed)
            last[i] = context->drive_acceleration[i];
}

/* From a₀ to `a`. What this pass does not decide keeps its plan, and level 0 holds for both. */
static void find_change(mnp_slewing *self, const double *a) {
    const mnp_control_context *context = self->context;
    mnp_hqp_cascade *cascade = self->cascade;
    mnp_slew_workspace *work = self->work;
    double *start = work->origin;
    mnp_copy(a, context->nv, start);
    to_drive_rates(context, start);
    for (int32_t i = 0; i < context->nv; i++)
        if (mnp_decides(self, i) || (self->gives_torques && !context->drives[i].actuated))
            start[i] = work->last[i];
    from_drive_rates(context, start);
    if (self->is_last && !self->pass.tracks_velocities && cascade->nonempty_count > 0 &&
        cascade->nonempty[0]->is_equality)
        mnp_hqp_add_level(cascade, cascade->nonempty[0], start);
    for (int32_t i = 0; i < context->nv; i++)
        work->change[i] = a[i] - start[i];
}

/* A `usage` has nv changes of the drives' accelerations and then nv of their torques. This makes
 * them fractions of what one step allows. */
static void divide_by_rates(const mnp_slewing *self, double *usage) {
    const mnp_control_context *context = self->context;
    int32_t n = context->nv;
    for (int32_t i = 0; i < n; i++) {
        bool has_torque = self->gives_torques && context->drives[i].takes_torque;
        usage[i] =
            mnp_decides(self, i) ? usage[i] / (context->step_time * context->jerk_limits[i]) : 0;
        usage[n + i] =
            has_torque ? usage[n + i] / (context->step_time * context->effort_rates[i]) : 0;
    }
}

/* From the last command to `a`, whose torques the map has. */
static void find_usage(const mnp_slewing *self, const double *a, double *usage) {
    int32_t n = self->context->nv;
    mnp_copy(a, n, usage);
    to_drive_rates(self->context, usage);
    for (int32_t i = 0; i < n; i++) {
        usage[i] -= self->work->last[i];
        usage[n + i] = self->controller->torque_map.torques[i] - self->work->unchanged[i];
    }
    divide_by_rates(self, usage);
}

static void find_usage_of_change(const mnp_slewing *self, const double *change, double *usage) {
    mnp_copy(change, self->context->nv, usage);
    mnp_to_drive_axes(&self->context->base, usage);
    if (self->gives_torques)
        mnp_torque_map_inertial(&self->controller->torque_map, self->context, change,
                                usage + self->context->nv);
    divide_by_rates(self, usage);
}

/* The entry that uses the most, if that is more than is allowed, or else -1. */
static int32_t worst_breach(const mnp_slewing *self, const double *usage) {
    int32_t worst = -1;
    double most = 1 + MNP_COMMAND_MARGIN / 2;
    for (int32_t i = 0; i < 2 * self->context->nv; i++)
        if (fabs(usage[i]) > most) {
            most = fabs(usage[i]);
            worst = i;
        }
    return worst;
}

/* The largest s from 0 to 1 for which `usage` + s `change` passes ±1 nowhere along the change. */
static double largest_fraction(const mnp_slewing *self, const double *usage, const double *change) {
    double fraction = 1;
    for (int32_t i = 0; i < 2 * self->context->nv; i++) {
        double room = mnp_greater(1 - usage[i] * copysign(1, change[i]), 0);
        if (fraction * fabs(change[i]) > room)
            fraction = room / fabs(change[i]);
    }
    return fraction;
}

/* Takes `a`, with its torques and usage, back toward a₀. */
static void scale_change(mnp_slewing *self, double *a) {
    const mnp_control_context *context = self->context;
    mnp_slew_workspace *work = self->work;
    int32_t n = context->nv;
    find_usage_of_change(self, work->change, work->rest_usage);
    mnp_add_scaled(-1, work->rest_usage, 2 * n, work->usage);
    double common = largest_fraction(self, work->usage, work->rest_usage);
    split(self, work->change, work->first);
    find_usage_of_change(self, work->first, work->first_usage);
    mnp_add_scaled(-1, work->first_usage, 2 * n, work->rest_usage);
    mnp_scale(1 / MNP_FIRST_TASK_RATE_FRACTION, 2 * n, work->first_usage);
    double first = mnp_greater(common, largest_fraction(self, work->usage, work->first_usage));
    mnp_add_scaled(first * MNP_FIRST_TASK_RATE_FRACTION, work->first_usage, 2 * n, work->usage);
    double rest = first > common ? largest_fraction(self, work->usage, work->rest_usage) : common;
    mnp_add_scaled(rest, work->rest_usage, 2 * n, work->usage);
    for (int32_t i = 0; i < n; i++) {
        work->change[i] = (rest - 1) * work->change[i] + (first - 1) * work->first[i];
        a[i] += work->change[i];
    }
    if (!self->gives_torques)
        return;
    mnp_torque_map_inertial(&self->controller->torque_map, context, work->change, work->torques);
    mnp_add_scaled(1, work->torques, n, self->controller->torque_map.torques);
}

manip_status mnp_slew(manip_controller *controller, int32_t index, mnp_hqp_cascade *cascade,
                      const double *u) {
    const mnp_control_context *context = &controller->context;
    const mnp_pass *next = &context->passes[index + 1];
    mnp_hqp_problem *problem = &controller->work.problem;
    double *a = controller->slewed;
    int32_t n = context->nv;
    mnp_slewing self = {controller,
                        context,
                        &controller->slew,
                        cascade,
                        context->passes[index],
                        .is_last = index == context->final_pass};
    self.pass.tracks_velocities = self.pass.derivative == MNP_VELOCITIES;
    self.pass.derivative = MNP_ACCELERATIONS;
    self.gives_torques = self.is_last && context->torque_count > 0;
    self.is_corrected = !self.is_last && next->compensates_lag && next->commands_servos;
    if (self.pass.tracks_velocities)
        track_velocities(&self, u, a);
    else
        mnp_copy(u, n, a);
    if (self.gives_torques)
        mnp_unchanged_torques(&controller->drives, context, &controller->torque_map,
                              self.work->unchanged);

    find_last(&self);
    find_usage(&self, a, self.work->usage);
    int32_t worst = worst_breach(&self, self.work->usage);
    if (worst < 0 && !self.pass.tracks_velocities)
        return MANIP_OK;
    if (worst >= 0) {
        context->active_limits[worst % n] |=
            1U << (worst < n ? MANIP_LIMIT_JERK : MANIP_LIMIT_EFFORT_RATE);
        find_change(&self, a);
        scale_change(&self, a);
    }

    mnp_limits_write_rows(&controller->limits, self.pass, &problem->inequalities);
    if (!self.pass.tracks_velocities)
        mnp_hqp_widen(problem, u, 0); /* as far as the plan had to relax them */
    mnp_lift_undecided_rows(&self, &problem->inequalities);
    bool is_feasible = worst_breach(&self, self.work->usage) < 0 &&
                       mnp_hqp_is_feasible(problem, a) &&
                       (!self.is_last || self.pass.tracks_velocities ||
                        mnp_cones_hold(&controller->torque_map, a));
    if (!is_feasible)
        mnp_slew_within_rows(&self, a);
    return is_feasible && worst < 0 ? MANIP_OK : MANIP_LIMITED;
}
