/* A linear gain behind a limit overshoots, and can swing for ever. So each level takes one damped
 * step Δ of inverse kinematics toward its target, within the position limits and distances. That
 * tells which coordinates really serve it, and so how fast it may go. Its feedback becomes
 *
 *     stiffness · A Δ · speed / K
 *
 * which for a small error that meets no limit is the linear one. */
#include "controller/approach.h"

#include "controller/tuning.h"
#include "hqp/singularity.h"
#include "math/pose.h"

void mnp_approach_allocate(mnp_approach *approach, int32_t nv, mnp_arena *arena) {
    double **vectors[] = {
        &approach->velocity[0], &approach->velocity[1],   &approach->detour[0],
        &approach->detour[1],   &approach->step,          &approach->free_step,
        &approach->escape,      &approach->speed.torques, &approach->speed.lengths,
        &approach->weighted,    &approach->damping_target};
    mnp_arena_vectors(arena, nv, vectors, MNP_COUNT(vectors));
}

/* The planning of one step. */
typedef struct {
    mnp_approach *approach;
    const mnp_control_context *context;
    mnp_workspace *work;
    mnp_limits *limits;
    mnp_torque_map *map;
    const mnp_null_space *null_space;
    manip_status flags;

    /* Of the levels above the one at hand. */
    bool is_below_task;
    bool escapes, advances;  /* one of them is stuck; one is on its way */
    mnp_hindrance hindrance; /* the worst */
    double first_error;      /* the size of the first one's error */
} planner;

/* Damping is for motions whose path curves. A base's translation is weak only by its weight. So the
 * damping pulls toward the translation that closes the most of the error, as far as it has room. */
static void pull_base(planner *self, const mnp_matrix *A, const double *error) {
    const mnp_control_context *context = self->context;
    const mnp_hqp_inequalities *room = &self->work->problem.inequalities;
    double *translation = self->approach->damping_target;
    if (context->base.count == 0)
        return;
    for (int32_t j = 0; j < context->base.count; j++) {
        double along = 0;
        double least = MNP_MIN_TRANSLATION_EFFECT / context->scales[j];
        double square = least * least;
        for (int32_t i = 0; context->slides[j] && context->drives[j].actuated && i < A->rows; i++) {
            along += mnp_row(A, i)[j] * error[i];
            square += mnp_row(A, i)[j] * mnp_row(A, i)[j];
        }
        translation[j] = along / square;
    }
    if (mnp_hqp_is_feasible(&self->work->problem, translation))
        return;
    double fraction = 1;
    mnp_hqp_evaluate(&self->work->problem, translation);
    for (int32_t i = 0; i < mnp_inequalities_count(room); i++) {
        double allowed = mnp_clip(room->values[i], room->lower[i], room->upper[i]);
        if (allowed != room->values[i])
            fraction = mnp_lesser(fraction, allowed / room->values[i]);
    }
    mnp_scale(fraction, context->base.count, translation);
}

/* An arm that stretches toward a target out of reach ends between its two elbow branches, and may
 * come back on the other. So the damping pulls toward the posture, by the error that is `left`. */
static void pull_joints(planner *self, double left) {
    const mnp_null_space *null_space = self->null_space;
    const mnp_control_context *context = self->context;
    double *target = self->approach->damping_target;
    double longest = MNP_MAX_APPROACH_TURN * null_space->rate;
    for (int32_t i = context->base.count; i < context->nv; i++)
        longest = mnp_greater(longest, fabs(null_space->feedback[i]) / context->scales[i]);
    double length = mnp_lesser(left, MNP_MAX_POSTURE_PULL);
    for (int32_t i = context->base.count; i < context->nv; i++)
        target[i] = length * null_space->feedback[i] / longest;
}

/* Fills `free_step` for the error `b`, and shortens it so that no coordinate turns too far to be
 * trusted. Gives that fraction. */
static double find_free_step(planner *self, mnp_factored_level *factored, const double *b) {
    const mnp_control_context *context = self->context;
    double *step = self->approach->free_step;
    double longest = MNP_MAX_APPROACH_TURN;
    mnp_hqp_solve_alone(&self->work->cascade, factored, b, step);
    for (int32_t i = 0; i < context->nv; i++)
        longest = mnp_greater(longest, context->slides[i] ? 0 : fabs(step[i]));
    if (longest > MNP_MAX_APPROACH_TURN)
        mnp_scale(MNP_MAX_APPROACH_TURN / longest, context->nv, step);
    return MNP_MAX_APPROACH_TURN / longest;
}

/* Fills `step` from `free_step`, and tells whether they differ. */
static bool constrain_step(planner *self, mnp_factored_level *factored) {
    mnp_approach *approach = self->approach;
    mnp_workspace *work = self->work;
    int32_t n = self->context->nv;
    mnp_copy(approach->free_step, n, approach->step);
    if (mnp_hqp_is_feasible(&work->problem, approach->step))
        return false;
    mnp_hqp_constrain_alone(&work->constrained, &work->cascade, factored, approach->step);
    bool changed = false;
    for (int32_t i = 0; i < n; i++)
        changed =
            changed || fabs(approach->step[i] - approach->free_step[i]) > MNP_MIN_REPORTED_STEP;
    if (changed) {
        mnp_limits_mark_active(self->limits, MNP_STEP_PASS, &work->problem);
        self->flags |= MANIP_LIMITED;
    }
    return true;
}

/* At an exact singularity no motion changes the error to first order, and the robot would stay. So
 * for a moment the levels below get a tiny step, toward the longer side of each range. Its entries
 * differ, so that it lies in no plane of symmetry. */
static void escape(planner *self, mnp_level *level) {
    const mnp_control_context *context = self->context;
    const double *q = context->q + context->q_shift;
    level->is_stuck = true;
    if (!context->started || level->stuck < MNP_ESCAPE_START || level->stuck > MNP_ESCAPE_END)
        return;
    for (int32_t i = 0; i < context->nv; i++) {
        bool down = q[i] - context->limits[MANIP_LIMIT_LOWER][i] >
                    context->limits[MANIP_LIMIT_UPPER][i] - q[i];
        self->approach->escape[i] =
            (down ? -1 : 1) * MNP_ESCAPE_STEP * context->scales[i] * sqrt(i + 1);
    }
    self->escapes = true;
}

/* A level's step, with the squares of the errors that go with it. */
typedef struct {
    double trusted; /* the fraction of the error that the step is for */
    double error;   /* that fraction */
    double range;   /* its part that any motion in the null space above could close */
    double closed;  /* by the step */
    bool constrained;
} level_step;

/* Fills `step` and `free_step`, and shortens `error` to what they are for. */
static level_step find_step(planner *self, mnp_factored_level *factored, double *error) {
    const mnp_control_context *context = self->context;
    mnp_hqp_problem *problem = &self->work->problem;
    const mnp_matrix *A = &factored->level->A;
    level_step found = {.range = mnp_inverse_squared_range(context->k, &factored->inverse, error)};
    found.trusted = mnp_lesser(1, MNP_MAX_APPROACH_STEP / sqrt(found.range));
    mnp_scale(found.trusted, A->rows, error);
    problem->damping_growth = MNP_APPROACH_DAMPING_GROWTH;
    problem->damping_target = self->is_below_task ? NULL : self->approach->damping_target;
    if (!self->is_below_task) {
        mnp_zero(self->approach->damping_target, context->nv);
        pull_base(self, A, error);
        pull_joints(self, sqrt(mnp_dot(error, error, A->rows)));
    }
    double shortening = find_free_step(self, factored, error);
    if (shortening < 1) {
        self->approach->turns_far = true;
        found.trusted *= shortening;
        mnp_scale(shortening, A->rows, error);
        mnp_scale(shortening, context->base.count, self->approach->damping_target);
        problem->damping_growth /= shortening;
    }
    found.range *= found.trusted * found.trusted;
    found.error = mnp_dot(error, error, A->rows);
    found.constrained = constrain_step(self, factored);
    return found;
}

/* The levels below fade as the limits leave this one less than it would close without them. */
static void attenuate_below(planner *self, int32_t index, mnp_level *level, double squared_closed) {
    const mnp_matrix *A = &self->work->cascade.nonempty[index]->level->A;
    double unblocked = 0;
    for (int32_t i = 0; i < A->rows; i++)
        unblocked += pow(mnp_dot(mnp_row(A, i), self->approach->free_step, A->columns), 2);
    double fraction = sqrt(sqrt(squared_closed / unblocked) / MNP_MIN_UNBLOCKED_PROGRESS);
    if (1 - fraction > level->found.blocked &&
        mnp_hqp_moves_active_row_below(&self->work->cascade, index)) {
        level->found.blocked = 1 - fraction;
        mnp_hqp_mark_blocked(&self->work->cascade, index, fraction);
    }
}

/* While a level above falls short, a motion below it would use up what that level needs next.
 * And all slow down while the robot swings. */
static double give_way(planner *self, double speed, double fastest) {
    speed /= 1 + MNP_SHORTFALL_YIELD * self->hindrance.shortfall;
    double detuning = self->context->detuning;
    if (detuning > 1)
        speed /= self->is_below_task ? detuning : pow(detuning, MNP_FIRST_TASK_DETUNING);
    self->flags |= speed < fastest ? MANIP_LIMITED : MANIP_OK;
    return speed;
}

/* A step that closes all of its error is taken to go on to the target. One that closes little is
 * near the best that can be reached. */
static double level_speed(planner *self, mnp_feedback *feedback, level_step step) {
    double extent =
        feedback->squared_step > 0 ? sqrt(feedback->squared_error / feedback->squared_step) : 1;
    double progress = step.closed < step.range ? step.closed / step.range : 1;
    const mnp_approach_request request = {
        .step = self->approach->step,
        .rate = feedback->rate,
        .distance = 1 + (extent / step.trusted - 1) * mnp_lesser(step.closed / step.error, 1),
        .fastest = feedback->rate * (1 + (1 / step.trusted - 1) * progress),
        .is_below_task = self->is_below_task,
        .last_peak_speed = feedback->last_peak_speed,
        .peak_speed = &feedback->peak_speed,
        .lag_above = self->hindrance.lag};
    return give_way(self,
                    mnp_approach_speed(&request, self->context, self->map, &self->approach->speed),
                    request.fastest);
}

/* An impedance is itself as far as its step is `closed`, its `speed` is the linear one, and the
 * solves have met it. */
static void add_shaping(mnp_level *level, mnp_derivative derivative, double closed, double speed) {
    const mnp_feedback *feedback = &level->feedback[derivative];
    double part = (closed - MNP_MIN_SHAPED_FRACTION) / (1 - MNP_MIN_SHAPED_FRACTION);
    part = speed * mnp_clip(part, 0, 1) / (1 + MNP_SHORTFALL_YIELD * level->hindrance.shortfall);
    mnp_add_scaled(part, feedback->shaping, level->A->rows, level->b[derivative]);
    mnp_add_scaled(1 - part, feedback->plain_damping, level->A->rows, level->b[derivative]);
}

static void plan_level(planner *self, int32_t index, mnp_level *level, mnp_derivative derivative) {
    const mnp_control_context *context = self->context;
    mnp_approach *approach = self->approach;
    mnp_factored_level *factored = self->work->cascade.nonempty[index];
    mnp_feedback *feedback = &level->feedback[derivative];
    double *error = feedback->terms;
    double *closed = factored->residual;
    int32_t rows = level->A->rows;
    if (!(feedback->rate > 0))
        return;
    if (derivative == MNP_ACCELERATIONS && mnp_level_has_lag_rates(level, context))
        mnp_add_scaled(feedback->stiffness / feedback->rate, level->lag_rates, rows,
                       level->b[derivative]);
    mnp_scale(1 / feedback->stiffness, rows, error);
    for (int32_t i = 0; self->escapes && i < rows; i++)
        error[i] += mnp_dot(mnp_row(level->A, i), approach->escape, context->nv);
    if (!(mnp_dot(error, error, rows) > 0))
        return;

    level_step step = find_step(self, factored, error);
    if (context->options.resolve == MANIP_RESOLVE_TRANSPOSE) /* which is no inverse */
        mnp_copy(error, rows, closed);
    else
        mnp_apply(context->k, level->A, approach->step, closed);
    step.closed = mnp_dot(closed, closed, rows);
    double fraction = sqrt(step.closed / step.error);
    if (step.constrained)
        attenuate_below(self, index, level, step.closed);
    if (mnp_rank_deficit(factored) > 0 && step.range < (1 - MNP_MIN_STUCK_FRACTION) * step.error)
        escape(self, level);
    if (derivative == context->passes[0].derivative) {
        double size = sqrt(feedback->squared_error);
        self->advances |= mnp_settling_note(&level->settling, context, size, fraction);
        self->first_error = self->is_below_task ? self->first_error : size;
        approach->has_error |= size >= MNP_ARRIVED_ERROR;
    }

    double speed = level_speed(self, feedback, step);
    double *b = level->b[derivative];
    mnp_add_scaled(speed / feedback->rate * feedback->stiffness, closed, rows, b);
    if (feedback->is_shaped)
        add_shaping(level, derivative, fraction, speed / feedback->rate * step.trusted);
    mnp_add_scaled(speed, approach->step, context->nv, approach->velocity[derivative]);
    if (!step.constrained)
        return;
    mnp_add_scaled(speed, approach->step, context->nv, approach->detour[derivative]);
    mnp_add_scaled(-speed, approach->free_step, context->nv, approach->detour[derivative]);
}

/* The part of the cones that a level's right-hand side `b` would take. */
static double cone_use(planner *self, int32_t index, const double *b) {
    self->work->problem.damping_target = NULL;
    mnp_hqp_solve_alone(&self->work->cascade, self->work->cascade.nonempty[index], b,
                        self->approach->step);
    return mnp_cone_use(self->context, self->map, self->approach->step);
}

/* Feedback far beyond the cones would switch between their corners, and leave feet without load or
 * on their edges. So it is scaled as a whole, to keep some of them in hand. It must still be able
 * to outweigh a feedforward that they cannot give. */
static void plan_level_on_contacts(planner *self, int32_t index, mnp_level *level) {
    double *b = level->b[MNP_ACCELERATIONS];
    double *feedback = level->feedback[MNP_ACCELERATIONS].damping_terms;
    const int32_t rows = level->A->rows;
    mnp_add_scaled(-1, b, rows, feedback);
    plan_level(self, index, level, MNP_ACCELERATIONS);
    mnp_add_scaled(1, b, rows, feedback);
    const double use = cone_use(self, index, feedback);
    if (use <= MNP_FEEDBACK_CONE_FRACTION)
        return;
    mnp_add_scaled(-1, feedback, rows, b);
    const double allowed = MNP_FEEDBACK_CONE_FRACTION +
                           MNP_FEEDBACK_PER_FEEDFORWARD * mnp_greater(cone_use(self, index, b), 0);
    mnp_add_scaled(mnp_lesser(allowed / use, 1), feedback, rows, b);
    self->flags |= allowed < use ? MANIP_LIMITED : MANIP_OK;
}

/* The reference is soft, and a lower speed would weaken it against a push too. So it keeps its
 * stiffness, as far as that accelerates it no more than a limit at `speed` would allow:
 *
 *     Kn stiffened − D s ≤ limit gain (Kn speed / D − s)        D = Kn + posture gain
 *
 * where s is its present speed along the step. */
static double stiffened_speed(planner *self, const mnp_null_space *null_space, double speed) {
    const mnp_control_context *context = self->context;
    mnp_approach *approach = self->approach;
    double D = null_space->damping + null_space->posture_gain;
    double gain = context->limit_gain / (1 + context->limit_gain * context->max_lag / 2);
    mnp_weigh(context->k, self->work->problem.metric, approach->step, approach->weighted);
    double s = mnp_dot(approach->weighted, context->v, context->nv) /
               mnp_dot(approach->weighted, approach->step, context->nv);
    return gain * speed / D - (gain - D) * s / null_space->damping;
}

/* Under a weight that varies, the projected error is no gradient. On joints that turn without end
 * it can lead away from the posture for ever. So from half a turn on, a step counts only as far as
 * it leads back. */
static double descent(const mnp_control_context *context, const double *error, double trusted,
                      const double *step) {
    double turn = 0, along = 0, square = 0;
    for (int32_t i = context->base.count; i < context->nv; i++) {
        if (context->slides[i])
            continue;
        turn = mnp_greater(turn, fabs(error[i]) / trusted);
        along += error[i] * step[i];
        square += step[i] * step[i];
    }
    if (turn <= MNP_PI || along >= square)
        return 1;
    return mnp_greater(mnp_greater(along / square, 0), 1 - (turn - MNP_PI));
}

/* Only its part in the null space is a step. The rest is scaled alike, for the term in Ṅ. */
static void plan_reference(planner *self, mnp_null_space *null_space) {
    const mnp_control_context *context = self->context;
    mnp_approach *approach = self->approach;
    const double *attenuation = self->work->cascade.attenuation;
    double *error = null_space->feedback;
    int32_t n = context->nv;
    double steering = context->base.differential ? error[2] : 0;
    mnp_scale(1 / null_space->rate, n, error);
    if (self->escapes)
        mnp_add_scaled(1, approach->escape, n, error);
    mnp_weigh(context->k, self->work->problem.metric, error, approach->weighted);
    double trusted = find_free_step(self, NULL, approach->weighted);
    mnp_scale(trusted, n, error);
    if (constrain_step(self, NULL)) {
        mnp_add_scaled(1, approach->step, n, error);
        mnp_add_scaled(-1, approach->free_step, n, error);
    }
    for (int32_t i = 0; null_space->settling.stalls && i < n; i++)
        null_space->step[i] = (attenuation ? attenuation[i] : 1) * approach->step[i] / trusted;
    const mnp_approach_request request = {.step = approach->step,
                                          .rate = null_space->rate,
                                          .distance = 1 / trusted,
                                          .fastest = null_space->rate / trusted,
                                          .is_below_task = self->is_below_task};
    double speed = mnp_approach_speed(&request, context, self->map, &approach->speed);
    if (speed < request.fastest && context->torque_count > 0 && null_space->damping > 0)
        speed = mnp_clip(stiffened_speed(self, null_space, speed), speed, request.fastest);
    speed = give_way(self, speed, request.fastest);
    mnp_scale(speed * descent(context, error, trusted, approach->step), n, error);
    /* A differential drive gets to its target only by steering. So until the first task is there,
     * that is not slowed for the arm's part in the step. */
    if (context->base.differential)
        error[2] += mnp_lesser(self->first_error / MNP_STEERING_ERROR, 1) *
                    (mnp_steering_speed(context, steering, null_space->rate) - error[2]);
}

/* A level that stalls, as against an obstacle, is denied for good. It needs nothing next, so those
 * below need not crawl for it. */
static double passing_shortfall(const mnp_level *level, const mnp_control_context *context) {
    const double stalled = context->goals_changed ? 0 : level->settling.stalled;
    return level->hindrance.shortfall * mnp_greater(1 - stalled / MNP_STALLED_SHORTFALL_TIME, 0) *
           (1 - mnp_settled(&level->settling, context));
}

manip_status mnp_approach_plan(mnp_approach *approach, const mnp_control_context *context,
                               mnp_workspace *work, mnp_limits *limits, mnp_torque_map *map,
                               mnp_null_space *null_space) {
    planner self = {approach, context, work, limits, map, null_space, .flags = MANIP_OK};
    for (int32_t i = 0; i < work->problem.level_count; i++)
        work->problem.levels[i].damping_target = NULL;
    const bool stands = mnp_stands(map->contacts, context);
    work->problem.origin = NULL;
    work->constrained.series = MNP_APPROACH_SERIES;
    work->problem.damping_target_scale = 1;
    mnp_limits_write_room(limits, &work->problem.inequalities);
    approach->has_error = approach->turns_far = false;
    for (int d = 0; d < MNP_DERIVATIVES; d++)
        if (context->solves[d]) {
            mnp_zero(approach->velocity[d], context->nv);
            mnp_zero(approach->detour[d], context->nv);
        }
    for (int32_t i = 0; i < work->cascade.nonempty_count; i++) {
        if (work->cascade.nonempty[i]->is_equality)
            continue;
        mnp_level *level = &work->levels[work->cascade.nonempty[i] - work->cascade.levels];
        level->settling.waits = self.advances;
        for (int d = 0; d < MNP_DERIVATIVES; d++)
            if (context->solves[d]) {
                if (d == MNP_ACCELERATIONS && stands)
                    plan_level_on_contacts(&self, i, level);
                else
                    plan_level(&self, i, level, (mnp_derivative)d);
                mnp_copy(approach->velocity[d], context->nv, level->approach_velocity[d]);
            }
        mnp_hqp_mark_blocked(&work->cascade, i, 1 - level->hindrance.blocked);
        self.is_below_task = true;
        self.hindrance.lag = mnp_greater(self.hindrance.lag, level->hindrance.lag);
        self.hindrance.shortfall =
            mnp_greater(self.hindrance.shortfall, passing_shortfall(level, context));
    }
    null_space->settling.waits = self.advances;
    plan_reference(&self, null_space);
    return self.flags;
}
