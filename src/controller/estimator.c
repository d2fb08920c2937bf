/* With z = exp(−bandwidth · h) and the innovation e = reading − q̂, the observer has three poles at
 * z:
 *
 *     q̂ += (1 − z³) e        v̂ += 1.5 (1 − z)² (1 + z) e / h        offset += (1 − z)³ e / h²
 *
 * The disturbance gains M times the offset's change. */
#include "controller/estimator.h"

static void allocate_estimate(mnp_estimate *x, int32_t nv, mnp_arena *arena) {
    double **vectors[] = {&x->disturbance, &x->reading,   &x->reading_velocity,
                          &x->ages,        &x->residuals, &x->jumps};
    mnp_arena_vectors(arena, nv + 1, vectors, MNP_COUNT(vectors));
    mnp_motion_estimate_allocate(&x->motion, nv, arena);
}

void mnp_estimator_allocate(mnp_estimator *self, const mnp_control_context *context,
                            mnp_arena *arena) {
    int32_t nv = context->nv;
    mnp_predictor_allocate(&self->predictor, context, arena);
    allocate_estimate(&self->last, nv, arena);
    allocate_estimate(&self->next, nv, arena);
    mnp_motion_estimate_allocate(&self->ahead, nv, arena);
    self->fits = mnp_arena_alloc(arena, nv, sizeof *self->fits);
    double **vectors[] = {&self->innovation, &self->change, &self->forces, &self->response,
                          &self->moving};
    mnp_arena_vectors(arena, nv, vectors, MNP_COUNT(vectors));
}

manip_status mnp_estimator_set_up(mnp_estimator *self, const mnp_control_context *context,
                                  manip_error *error) {
    mnp_predictor_set_up(&self->predictor, context);
    return context->predicts ? manip_state_create(context->model, NULL, &self->state, error)
                             : MANIP_OK;
}

static void start(const mnp_control_context *context, mnp_estimate *x) {
    mnp_copy(context->reading, context->model->nq, x->motion.q);
    mnp_copy(context->v, context->nv, x->motion.v);
    mnp_copy(context->measured_velocity, context->nv, x->motion.servo_velocity);
    mnp_zero(x->motion.offset, context->nv);
    mnp_zero(x->ages, context->nv);
    mnp_zero(x->residuals, context->nv);
    mnp_zero(x->jumps, context->nv);
}

/* The three gains for q̂, v̂ and the offset. Without an observer the reading is taken as it is. */
typedef struct {
    double position, velocity, acceleration;
} observer_gains;

static observer_gains gains_for(double bandwidth, double h) {
    double z = exp(-bandwidth * h);
    double w = 1 - z;
    return (observer_gains){1 - z * z * z, 1.5 * w * w * (1 + z) / h, w * w * w / (h * h)};
}

/* Gives the part of the innovation e that q̂ takes. */
static double correct_moved(mnp_estimator *self, const mnp_control_context *context,
                            observer_gains gains, int32_t i, double e) {
    mnp_estimate *x = &self->next;
    if (!mnp_observes(context)) {
        x->motion.offset[i] +=
            mnp_lesser(MNP_DRIFT_RATE, 1 / context->elapsed) * (context->v[i] - x->motion.v[i]);
        x->motion.v[i] = context->v[i];
        return e;
    }
    self->change[i] = gains.acceleration * e;
    x->motion.offset[i] += self->change[i];
    x->motion.v[i] += gains.velocity * e;
    return gains.position * e;
}

/* A servo's observer has two poles, and is slow enough for the time T between its readings:
 * q̂ += (1 − z²) e, offset += (1 − z)² e / T. */
static double correct_servo(mnp_estimator *self, const mnp_control_context *context, int32_t i,
                            double e, double T) {
    mnp_estimate *x = &self->next;
    if (!mnp_observes(context)) {
        x->motion.servo_velocity[i] = context->measured_velocity[i];
        return e;
    }
    double z =
        exp(-mnp_lesser(context->options.observer_bandwidth * T, MNP_SERVO_BANDWIDTH_PER_READING));
    x->motion.offset[i] += (1 - z) * (1 - z) * e / T;
    return (1 - z * z) * e;
}

/* The time since the last reading of coordinate i that counted, or 0 if this one does not. Odometry
 * repeats its last reading until it has a new one. */
static double time_since_reading(mnp_estimator *self, const mnp_control_context *context,
                                 int32_t i) {
    const mnp_estimate *last = &self->last;
    int32_t entry = i + context->q_shift;
    if (!context->drives[i].servoed)
        return context->elapsed;
    bool repeats = context->reading[entry] == last->reading[entry] &&
                   context->v[i] == last->reading_velocity[i];
    double age = last->ages[i] + context->elapsed;
    self->next.ages[i] = repeats ? age : 0;
    if (repeats && age < MNP_MAX_READING_AGE)
        return 0;
    return last->ages[i] < MNP_MAX_READING_AGE ? age : context->elapsed;
}

/* A reading that jumps, by a glitch or a new fix of a base, says nothing of speeds or forces. One
 * that jumps on in the same direction has had a blow, and its speed is the jump's. The disturbance
 * is then learned anew, as nothing would correct a wrong one that causes such jumps. */
static void correct(mnp_estimator *self, const mnp_control_context *context) {
    observer_gains gains = gains_for(context->options.observer_bandwidth, context->elapsed);
    double *e = self->innovation;
    mnp_find_way(context, self->next.motion.q, context->reading, e);
    for (int32_t i = 0; i < context->nv; i++) {
        double T = time_since_reading(self, context, i);
        double *residual = &self->next.residuals[i];
        *residual = self->last.residuals[i];
        self->next.jumps[i] = 0;
        if (T == 0) {
            e[i] = 0;
            continue;
        }
        double most =
            mnp_greater(MNP_MAX_INNOVATION_RATE * T, MNP_MIN_READING_JUMP) * context->scales[i];
        double smooth = fabs(e[i] - *residual) > most ? *residual : e[i];
        self->next.jumps[i] = e[i] - smooth;
        if (self->next.jumps[i] * self->last.jumps[i] > 0 && !context->drives[i].servoed) {
            self->next.motion.v[i] += self->next.jumps[i] / T;
            self->had_blow = true;
        }
        *residual =
            smooth - (context->drives[i].servoed ? correct_servo(self, context, i, smooth, T)
                                                 : correct_moved(self, context, gains, i, smooth));
        e[i] -= *residual;
    }
    mnp_displace(context, e, self->next.motion.q);
}

static void estimate(mnp_estimator *self, const mnp_control_context *context,
                     const mnp_history *history) {
    mnp_estimate *x = &self->next;
    double ticks = context->elapsed / context->options.period;
    mnp_zero(self->change, context->nv);
    self->had_blow = false;
    if (mnp_drives_start_anew(context)) {
        start(context, x);
    } else {
        mnp_motion_estimate_copy(context, &self->last.motion, &x->motion);
        for (int32_t tick = -history->skipped; tick <= 0; tick++)
            mnp_predictor_advance(&self->predictor, context, history, tick,
                                  tick < 0 ? 1 : ticks - history->skipped, &x->motion);
        correct(self, context);
    }
    mnp_copy(context->reading, context->model->nq, x->reading);
    mnp_copy(context->v, context->nv, x->reading_velocity);
    mnp_predictor_complete(&self->predictor, context, &x->motion);
}

static void update_disturbance(mnp_estimator *self, const mnp_control_context *context) {
    mnp_apply_transposed(context->k, mnp_mass_matrix(context->state), self->change, self->forces);
    mnp_add_missing_inertia(context, self->change, self->forces);
    for (int32_t i = 0; i < context->nv; i++)
        self->next.disturbance[i] =
            context->started && !self->had_blow && !context->drives[i].servoed
                ? self->last.disturbance[i] + self->forces[i]
                : 0;
}

manip_status mnp_estimator_predict(mnp_estimator *self, mnp_control_context *context,
                                   const mnp_drives *drives, const mnp_matrix *equalities) {
    mnp_passive_coupling_update(&self->predictor.coupling, context, equalities);
    estimate(self, context, &drives->history);
    mnp_motion_estimate_copy(context, &self->next.motion, &self->ahead);
    mnp_predictor_look_ahead(&self->predictor, context, drives, &self->ahead);
    mnp_state_copy_loads(self->state, context->measured_state);
    MNP_TRY(manip_state_set(self->state, self->ahead.q, self->ahead.v));
    mnp_find_way(context, context->reading, self->ahead.q, context->prediction);
    context->adds_inertia =
        mnp_dot(context->added_inertias, context->added_inertias, context->nv) > 0;
    context->state = self->state;
    context->q = mnp_state_q(self->state);
    context->v = mnp_state_v(self->state);
    if (mnp_observes(context) && context->torque_count > 0)
        update_disturbance(self, context);
    return MANIP_OK;
}

/* A foot that has left the ground lacks its planned force. Cancelling that would keep it in the
 * air. M held d moves the robot as d does, and has no such part. */
void mnp_estimator_leave_out_contacts(mnp_estimator *self, const mnp_control_context *context,
                                      const mnp_matrix *held, const double *kept) {
    double *d = self->next.disturbance;
    const double fraction = mnp_lesser(MNP_CONTACT_FORGETTING_RATE * context->elapsed, 1);
    mnp_apply_transposed(context->k, held, d, self->response);
    if (kept)
        mnp_add_scaled(1, kept, context->nv, self->response);
    mnp_apply_transposed(context->k, mnp_mass_matrix(context->state), self->response, self->moving);
    mnp_add_missing_inertia(context, self->response, self->moving);
    for (int32_t i = 0; i < context->nv; i++)
        if (!context->drives[i].servoed)
            d[i] += fraction * (self->moving[i] - d[i]);
}

static void learn_inertias(mnp_estimator *self, const mnp_control_context *context) {
    mnp_inertia_sample sample = {.pole =
                                     exp(-context->options.observer_bandwidth * context->elapsed)};
    if (!context->started)
        memset(self->fits, 0, (size_t)context->nv * sizeof *self->fits);
    for (int32_t i = context->base.count; i < context->nv; i++) {
        if (mnp_drives_start_anew(context))
            self->fits[i] = (mnp_inertia_fit){.inertia = self->fits[i].inertia,
                                              .evidence = self->fits[i].evidence};
        sample.input = mnp_drives_start_anew(context) ? 0 : self->predictor.inputs[i];
        sample.offset = self->last.motion.offset[i];
        sample.force_change = self->forces[i];
        if (context->drives[i].takes_torque)
            self->last.disturbance[i] +=
                mnp_missing_inertia_learn(&self->fits[i], context, i, &sample);
    }
}

/* The observer's offset is part of the plan already, as the torques cancel its disturbance. */
void mnp_estimator_commit(mnp_estimator *self, const mnp_control_context *context, const double *a,
                          double *inputs) {
    mnp_estimate old = self->last;
    if (!inputs) {
        mnp_copy(context->q, context->model->nq, old.motion.q);
        mnp_copy(context->v, context->nv, old.motion.v);
        return;
    }
    self->last = self->next;
    self->next = old;
    const double most = MNP_MAX_PREDICTED_STEP / pow(context->options.period, 2);
    bool is_planned = mnp_observes(context) && context->torque_count > 0;
    for (int32_t i = 0; i < context->nv; i++)
        if (!context->drives[i].servoed)
            inputs[i] =
                (a ? mnp_clip(a[i], -most * context->scales[i], most * context->scales[i]) : 0) -
                (is_planned ? self->last.motion.offset[i] : 0);
    if (is_planned)
        learn_inertias(self, context);
}
