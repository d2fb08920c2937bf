/* From the last acceleration a₀ and the planned one a:
 *
 *     a₀ + s (a − a₀)        with the largest s ≤ 1 that keeps every rate
 *
 * One s serves all coordinates, so a task that both leave at rest stays at rest. Only the part of
 * the change that the first task needs may get a larger one. Where the result passes another limit,
 * the levels keep as much of it as they can, by priority. */
#include "controller/slew.h"

#include "controller/drives/torque_drive.h"

double mnp_slew_softening(manip_controller *self, const double *a, double gain) {
    double time = mnp_slew_time(&self->context, &self->torque_map, a, self->slew.torques);
    return mnp_within_jerk(time, gain, 1) / time;
}

/* Feedback that holds a load causes no acceleration, so only its sum with the drift counts. */
void mnp_slew_soften_levels(manip_controller *self) {
    const mnp_control_context *context = &self->context;
    mnp_hqp_cascade *cascade = &self->work.cascade;
    self->work.problem.damping_target = NULL;
    for (int32_t i = 0; i < cascade->nonempty_count; i++) {
        mnp_factored_level *factored = cascade->nonempty[i];
        mnp_level *level = &self->work.levels[factored - cascade->levels];
        const mnp_feedback *feedback = &level->feedback[MNP_ACCELERATIONS];
        double *b = level->b[MNP_ACCELERATIONS];
        double *net = level->feedforward;
        if (factored->is_equality || !(feedback->damping > 0))
            continue;
        for (int32_t j = 0; j < level->A->rows; j++)
            net[j] = b[j] - net[j] +
                     (mnp_observes(context)
                          ? 0
                          : mnp_dot(mnp_row(level->A, j), self->torque_map.drift, context->nv));
        mnp_hqp_solve_alone(cascade, factored, net, self->slew.change);
        mnp_add_scaled(mnp_slew_softening(self, self->slew.change, feedback->damping) - 1, net,
                       level->A->rows, b);
    }
}

/* One slewing in progress. */
typedef struct {
    manip_controller *controller;
    const mnp_control_context *context;
    mnp_slew_workspace *work;
    mnp_hqp_cascade *cascade;
    mnp_pass pass;
    bool is_last;       /* of the passes that give a command */
    bool gives_torques; /* so it is the last */
    bool is_corrected;  /* a later pass commands the servos that do not lag */
} slewing;

/* Whether this pass has the last word on coordinate i. */
static bool decides(const slewing *self, int32_t i) {
    const mnp_control_context *context = self->context;
    if (!context->drives[i].servoed)
        return self->is_last && context->drives[i].actuated;
    return self->pass.compensates_lag ? !context->lagging[i]
                                      : context->lagging[i] || !self->is_corrected;
}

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
static void split(slewing *self, double *rest, double *first) {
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
static void track_velocities(slewing *self, const double *u, double *a) {
    const mnp_control_context *context = self->context;
    double *first = self->work->first;
    double gain = 1 / context->step_time;
    mnp_copy(u, context->nv, a);
    mnp_to_drive_axes(&context->base, a);
    for (int32_t i = 0; i < context->nv; i++)
        a[i] = context->drives[i].servoed && decides(self, i)
                   ? gain * (a[i] - context->drive_velocity[i])
                   : 0;
    if (context->base.in_base_axes)
        mnp_from_heading(context->base.heading, a);
    split(self, a, first);
    mnp_scale(mnp_slew_softening(self->controller, a, gain), context->nv, a);
    mnp_add_scaled(mnp_slew_softening(self->controller, first, gain), first, context->nv, a);
    mnp_to_drive_axes(&context->base, a);
    double excess = 1;
    for (int32_t i = 0; i < context->nv; i++)
        if (decides(self, i))
            excess = mnp_greater(excess, fabs(a[i]) / context->limits[MANIP_LIMIT_ACCELERATION][i]);
    mnp_scale(1 / excess, context->nv, a);
    from_drive_rates(context, a);
}

static void find_last(slewing *self) {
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
static void find_change(slewing *self, const double *a) {
    const mnp_control_context *context = self->context;
    mnp_hqp_cascade *cascade = self->cascade;
    mnp_slew_workspace *work = self->work;
    double *start = work->origin;
    mnp_copy(a, context->nv, start);
    to_drive_rates(context, start);
    for (int32_t i = 0; i < context->nv; i++)
        if (decides(self, i) || (self->gives_torques && !context->drives[i].actuated))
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
static void divide_by_rates(const slewing *self, double *usage) {
    const mnp_control_context *context = self->context;
    int32_t n = context->nv;
    for (int32_t i = 0; i < n; i++) {
        bool has_torque = self->gives_torques && context->drives[i].takes_torque;
        usage[i] = decides(self, i) ? usage[i] / (context->step_time * context->jerk_limits[i]) : 0;
        usage[n + i] =
            has_torque ? usage[n + i] / (context->step_time * context->effort_rates[i]) : 0;
    }
}

/* From the last command to `a`, whose torques the map has. */
static void find_usage(const slewing *self, const double *a, double *usage) {
    int32_t n = self->context->nv;
    mnp_copy(a, n, usage);
    to_drive_rates(self->context, usage);
    for (int32_t i = 0; i < n; i++) {
        usage[i] -= self->work->last[i];
        usage[n + i] = self->controller->torque_map.torques[i] - self->work->unchanged[i];
    }
    divide_by_rates(self, usage);
}

static void find_usage_of_change(const slewing *self, const double *change, double *usage) {
    mnp_copy(change, self->context->nv, usage);
    mnp_to_drive_axes(&self->context->base, usage);
    if (self->gives_torques)
        mnp_torque_map_inertial(&self->controller->torque_map, self->context, change,
                                usage + self->context->nv);
    divide_by_rates(self, usage);
}

/* The entry that uses the most, if that is more than is allowed, or else -1. */
static int32_t worst_breach(const slewing *self, const double *usage) {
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
static double largest_fraction(const slewing *self, const double *usage, const double *change) {
    double fraction = 1;
    for (int32_t i = 0; i < 2 * self->context->nv; i++) {
        double room = mnp_greater(1 - usage[i] * copysign(1, change[i]), 0);
        if (fraction * fabs(change[i]) > room)
            fraction = room / fabs(change[i]);
    }
    return fraction;
}

/* Takes `a`, with its torques and usage, back toward a₀. */
static void scale_change(slewing *self, double *a) {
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

/* That of x or y along a base's own axes is the first or second of C. */
static int32_t own_row(const mnp_control_context *context, int32_t i) {
    return context->base.in_base_axes && i < 2 ? context->nv + i : i;
}

/* Rows on what a later pass decides are left to that. The others would otherwise make up for a
 * motion that never happens. */
static void lift_undecided_rows(const slewing *self, mnp_hqp_inequalities *rows) {
    int32_t n = self->context->nv;
    for (int32_t i = 0; !self->is_last && i < n; i++)
        for (int32_t row = 0; !decides(self, i) && row < mnp_inequalities_count(rows); row++)
            if (row < n ? row == i : mnp_row(&rows->C, row - n)[i] != 0) {
                rows->lower[row] = -INFINITY;
                rows->upper[row] = INFINITY;
            }
}

/* A coordinate's other limits yield to its jerk. */
static void narrow_to_jerks(slewing *self, mnp_hqp_inequalities *rows) {
    const mnp_control_context *context = self->context;
    for (int32_t i = 0; i < context->nv; i++) {
        double room = context->step_time * context->jerk_limits[i];
        bool turns = context->base.in_base_axes && i < 2;
        double middle = self->work->last[i] -
                        (turns ? mnp_turning_rate(&context->base, context->drive_velocity, i) : 0);
        int32_t row = own_row(context, i);
        if (!decides(self, i))
            continue;
        rows->lower[row] = mnp_clip(rows->lower[row], middle - room, middle + room);
        rows->upper[row] = mnp_clip(rows->upper[row], middle - room, middle + room);
    }
}

/* A base that may relieve an overloaded joint by accelerating would do so for ever. */
static void pin_base(const slewing *self, const double *a, mnp_hqp_problem *problem) {
    const mnp_control_context *context = self->context;
    mnp_hqp_inequalities *rows = &problem->inequalities;
    mnp_hqp_evaluate(problem, a);
    for (int32_t i = 0; i < context->base.count; i++) {
        int32_t row = own_row(context, i);
        if (context->drives[i].servoed)
            rows->lower[row] = rows->upper[row] =
                mnp_clip(rows->values[row], rows->lower[row], rows->upper[row]);
    }
}

/* The effort limits yield to their rates too. */
static void append_efforts(slewing *self, const double *a, mnp_hqp_inequalities *rows) {
    const mnp_control_context *context = self->context;
    mnp_torque_map *map = &self->controller->torque_map;
    double *column = self->work->torques;
    int32_t n = context->nv;
    int32_t first = rows->C.rows;
    for (int32_t i = 0; i < n; i++)
        if (context->drives[i].takes_torque)
            mnp_inequalities_append(rows, 0, 0, (mnp_row_label){{0, i}, MNP_EFFORT_FIRMNESS});
    for (int32_t j = 0; j < n; j++) {
        mnp_torque_map_column(map, context, j, column);
        for (int32_t row = first; row < rows->C.rows; row++)
            mnp_row(&rows->C, row)[j] = column[rows->labels[n + row].source.index];
    }
    for (int32_t row = first; row < rows->C.rows; row++) {
        int32_t i = rows->labels[n + row].source.index;
        double room = context->step_time * context->effort_rates[i];
        double effort = context->limits[MANIP_LIMIT_EFFORT][i];
        double middle = self->work->unchanged[i];
        double bias = map->torques[i] - mnp_dot(mnp_row(&rows->C, row), a, n);
        rows->lower[n + row] = mnp_clip(-effort, middle - room, middle + room) - bias;
        rows->upper[n + row] = mnp_clip(effort, middle - room, middle + room) - bias;
    }
}

/* Each level keeps A a as far as the rows allow. A conflict between them lasts only until the
 * acceleration has caught up, so it is not reported. */
static void solve_within_rows(slewing *self, double *a) {
    manip_controller *controller = self->controller;
    const mnp_control_context *context = self->context;
    mnp_hqp_problem *problem = &controller->work.problem;
    narrow_to_jerks(self, &problem->inequalities);
    if (context->overloaded)
        pin_base(self, a, problem);
    if (self->gives_torques)
        append_efforts(self, a, &problem->inequalities);
    mnp_copy(a, context->nv, self->work->origin);
    problem->origin = self->work->origin;
    problem->weighted_reference = NULL;
    problem->damping_target = NULL;
    problem->damping_growth = MNP_DAMPING_GROWTH / pow(context->singular_damping_rate, 2);
    problem->slack_metric = self->gives_torques ? mnp_mass_matrix(context->state) : NULL;
    problem->slack_metric_firmness = MNP_JOINT_FIRMNESS;
    for (int32_t i = 0; i < problem->level_count; i++) {
        problem->levels[i].b = controller->work.levels[i].feedforward;
        mnp_apply(context->k, &problem->levels[i].A, a, problem->levels[i].b);
    }
    mnp_hqp_solve_constrained(&controller->work.constrained, self->cascade, a);
    if (self->gives_torques)
        mnp_torque_map_apply(&controller->torque_map, context, a, controller->torque_map.torques);
}

manip_status mnp_slew(manip_controller *controller, int32_t index, mnp_hqp_cascade *cascade,
                      const double *u) {
    const mnp_control_context *context = &controller->context;
    const mnp_pass *next = &context->passes[index + 1];
    mnp_hqp_problem *problem = &controller->work.problem;
    double *a = controller->slewed;
    int32_t n = context->nv;
    slewing self = {controller,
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
    lift_undecided_rows(&self, &problem->inequalities);
    bool is_feasible = worst_breach(&self, self.work->usage) < 0 && mnp_hqp_is_feasible(problem, a);
    if (!is_feasible)
        solve_within_rows(&self, a);
    return is_feasible && worst < 0 ? MANIP_OK : MANIP_LIMITED;
}
