/* From the last acceleration a₀ and the planned one a:
 *
 *     a₀ + s (a − a₀)        with the largest s ≤ 1 that keeps every rate
 *
 * One s serves all coordinates, so a task that both leave at rest stays at rest. Where that point
 * passes another limit, the levels keep as much of it as they can, by priority. */
#include "controller/slew.h"

#include "controller/drives/torque_drive.h"

double mnp_slew_softening(manip_controller *self, const double *a, double gain) {
    double time = mnp_slew_time(&self->context, &self->torque_map, a, self->slew.torques);
    return time > 0 ? mnp_within_jerk(time, gain, 1) / time : 1;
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
    mnp_pass pass;
    bool is_last;                   /* of the passes, so that it gives the torques */
    bool is_corrected;              /* a later pass commands the servos that do not lag */
    double fraction;                /* s */
    int32_t binding, binding_limit; /* the coordinate and the MANIP_LIMIT_* that set it */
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

/* The acceleration with which the servos go after the planned velocities. */
static void track_velocities(slewing *self, const double *u, double *a) {
    const mnp_control_context *context = self->context;
    double excess = 1;
    mnp_copy(u, context->nv, a);
    mnp_to_drive_axes(&context->base, a);
    for (int32_t i = 0; i < context->nv; i++)
        a[i] = context->drives[i].servoed && decides(self, i)
                   ? (a[i] - context->drive_velocity[i]) / context->step_time
                   : 0;
    double time = 0;
    for (int32_t i = 0; i < context->nv; i++)
        time = mnp_greater(time, fabs(a[i]) / context->limits[MANIP_LIMIT_JERK][i]);
    if (time > 0)
        mnp_scale(mnp_within_jerk(time, 1 / context->step_time, 1) / time, context->nv, a);
    for (int32_t i = 0; i < context->nv; i++)
        excess = mnp_greater(excess, fabs(a[i]) / context->limits[MANIP_LIMIT_ACCELERATION][i]);
    mnp_scale(1 / excess, context->nv, a);
    from_drive_rates(context, a);
}

/* Fills `last` along the drives' axes, and `change` from a₀ to `a`. The others keep their plan. */
static void find_change(slewing *self, mnp_hqp_cascade *cascade, const double *a) {
    const mnp_control_context *context = self->context;
    mnp_slew_workspace *work = self->work;
    double *start = work->change;
    mnp_copy_optional(context->started ? self->controller->torque_map.last_acceleration : NULL,
                      context->nv, work->last);
    to_drive_rates(context, work->last);
    mnp_copy(a, context->nv, start);
    to_drive_rates(context, start);
    for (int32_t i = 0; i < context->nv; i++) {
        if (context->drives[i].servoed)
            work->last[i] = context->drive_acceleration[i];
        if (decides(self, i) ||
            (self->is_last && context->torque_count > 0 && !context->drives[i].actuated))
            start[i] = work->last[i];
    }
    from_drive_rates(context, start);
    if (self->is_last && !self->pass.tracks_velocities && cascade->nonempty_count > 0 &&
        cascade->nonempty[0]->is_equality)
        mnp_hqp_add_level(cascade, cascade->nonempty[0], start);
    for (int32_t i = 0; i < context->nv; i++)
        work->change[i] = a[i] - start[i];
}

/* Lowers s so that a value which ends at `end`, after this `change`, stays within `room` of `last`.
 */
static void fit(slewing *self, int32_t limit, int32_t i, double end, double change, double last) {
    double room = self->context->step_time * mnp_command_limit(self->context, limit, i);
    double beyond = (end - last) * copysign(1, change) - room;
    if (!(beyond > 0))
        return;
    double fraction = beyond < fabs(change) ? 1 - beyond / fabs(change) : 0;
    if (fraction < self->fraction) {
        self->fraction = fraction;
        self->binding = i;
        self->binding_limit = limit;
    }
}

static void fit_jerks(slewing *self, const double *a) {
    const mnp_control_context *context = self->context;
    mnp_slew_workspace *work = self->work;
    mnp_copy(a, context->nv, work->rates);
    to_drive_rates(context, work->rates);
    mnp_copy(work->change, context->nv, work->torques);
    mnp_to_drive_axes(&context->base, work->torques);
    for (int32_t i = 0; i < context->nv; i++)
        if (decides(self, i))
            fit(self, MANIP_LIMIT_JERK, i, work->rates[i], work->torques[i], work->last[i]);
}

static void fit_efforts(slewing *self) {
    const mnp_control_context *context = self->context;
    mnp_slew_workspace *work = self->work;
    mnp_torque_map *map = &self->controller->torque_map;
    mnp_torque_map_inertial(map, context, work->change, work->torques);
    for (int32_t i = 0; i < context->nv; i++)
        if (context->drives[i].takes_torque)
            fit(self, MANIP_LIMIT_EFFORT_RATE, i, map->torques[i], work->torques[i],
                work->unchanged[i]);
}

static bool gives_torques(const slewing *self) {
    return self->is_last && self->context->torque_count > 0;
}

static bool keeps_rates(slewing *self, const double *a) {
    const mnp_control_context *context = self->context;
    const mnp_slew_workspace *work = self->work;
    const double *torques = self->controller->torque_map.torques;
    const double time = (1 + MNP_COMMAND_MARGIN) * context->step_time;
    mnp_copy(a, context->nv, work->rates);
    to_drive_rates(context, work->rates);
    for (int32_t i = 0; i < context->nv; i++) {
        if (decides(self, i) &&
            fabs(work->rates[i] - work->last[i]) > time * context->limits[MANIP_LIMIT_JERK][i])
            return false;
        if (gives_torques(self) && context->drives[i].takes_torque &&
            fabs(torques[i] - work->unchanged[i]) >
                time * context->limits[MANIP_LIMIT_EFFORT_RATE][i])
            return false;
    }
    return true;
}

/* A coordinate's other limits yield to its jerk. Its row may be one of those along a base's axes.
 */
static void narrow_to_jerks(slewing *self, mnp_hqp_inequalities *rows) {
    const mnp_control_context *context = self->context;
    for (int32_t i = 0; i < context->nv; i++) {
        double room = context->step_time * mnp_command_limit(context, MANIP_LIMIT_JERK, i);
        bool turns = context->base.in_base_axes && i < 2;
        double middle = self->work->last[i] -
                        (turns ? mnp_turning_rate(&context->base, context->drive_velocity, i) : 0);
        int32_t row = turns ? context->nv + i : i;
        if (!decides(self, i))
            continue;
        rows->lower[row] = mnp_clip(rows->lower[row], middle - room, middle + room);
        rows->upper[row] = mnp_clip(rows->upper[row], middle - room, middle + room);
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
        double room = context->step_time * mnp_command_limit(context, MANIP_LIMIT_EFFORT_RATE, i);
        double effort = context->limits[MANIP_LIMIT_EFFORT][i];
        double middle = self->work->unchanged[i];
        double bias = map->torques[i] - mnp_dot(mnp_row(&rows->C, row), a, n);
        rows->lower[n + row] = mnp_clip(-effort, middle - room, middle + room) - bias;
        rows->upper[n + row] = mnp_clip(effort, middle - room, middle + room) - bias;
    }
}

/* Each level keeps A a as far as the rows allow. A conflict between them lasts only until the
 * acceleration has caught up, so it is not reported. */
static void solve_within_rows(slewing *self, mnp_hqp_cascade *cascade, double *a) {
    manip_controller *controller = self->controller;
    const mnp_control_context *context = self->context;
    mnp_hqp_problem *problem = &controller->work.problem;
    narrow_to_jerks(self, &problem->inequalities);
    if (gives_torques(self))
        append_efforts(self, a, &problem->inequalities);
    mnp_copy(a, context->nv, self->work->origin);
    problem->origin = self->work->origin;
    problem->weighted_reference = NULL;
    problem->damping_target = NULL;
    problem->damping_growth = MNP_DAMPING_GROWTH / pow(context->singular_damping_rate, 2);
    problem->slack_metric = gives_torques(self) ? mnp_mass_matrix(context->state) : NULL;
    problem->slack_metric_firmness = MNP_JOINT_FIRMNESS;
    for (int32_t i = 0; i < problem->level_count; i++) {
        problem->levels[i].b = controller->work.levels[i].feedforward;
        mnp_apply(context->k, &problem->levels[i].A, a, problem->levels[i].b);
    }
    mnp_hqp_solve_constrained(&controller->work.constrained, cascade, a);
    if (gives_torques(self))
        mnp_torque_map_apply(&controller->torque_map, context, a, controller->torque_map.torques);
}

manip_status mnp_slew(manip_controller *controller, int32_t index, mnp_hqp_cascade *cascade,
                      const double *u) {
    const mnp_control_context *context = &controller->context;
    mnp_hqp_problem *problem = &controller->work.problem;
    mnp_torque_map *map = &controller->torque_map;
    double *a = controller->slewed;
    slewing self = {controller, context, &controller->slew, context->passes[index], .fraction = 1};
    self.pass.tracks_velocities = self.pass.derivative == MNP_VELOCITIES;
    self.pass.derivative = MNP_ACCELERATIONS;
    self.is_last = index + 1 == context->pass_count;
    self.is_corrected = !self.is_last && context->passes[index + 1].compensates_lag &&
                        context->passes[index + 1].commands_servos;
    if (self.pass.tracks_velocities)
        track_velocities(&self, u, a);
    else
        mnp_copy(u, context->nv, a);

    find_change(&self, cascade, a);
    fit_jerks(&self, a);
    if (gives_torques(&self)) {
        mnp_unchanged_torques(&controller->drives, context, map, self.work->unchanged);
        fit_efforts(&self);
        mnp_add_scaled(self.fraction - 1, self.work->torques, context->nv, map->torques);
    }
    mnp_add_scaled(self.fraction - 1, self.work->change, context->nv, a);
    bool keeps = keeps_rates(&self, a);
    if (keeps && self.fraction == 1 && !self.pass.tracks_velocities)
        return MANIP_OK;

    if (self.fraction < 1)
        context->active_limits[self.binding] |= 1U << self.binding_limit;
    mnp_limits_write_rows(&controller->limits, self.pass, &problem->inequalities);
    if (!self.pass.tracks_velocities)
        mnp_hqp_widen(problem, u, 0); /* as far as the plan had to relax them */
    bool is_feasible = keeps && mnp_hqp_is_feasible(problem, a);
    if (!is_feasible)
        solve_within_rows(&self, cascade, a);
    return is_feasible && self.fraction == 1 ? MANIP_OK : MANIP_LIMITED;
}
