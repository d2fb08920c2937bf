/* Where forces move the robot, a step's plan u is the acceleration that its model gives. So the
 * estimator needs no dynamics of its own: it integrates u and an offset c for what the model lacks.
 * With z = exp(−bandwidth · h) and the innovation e = reading − q̂, the observer has three poles at
 * z:
 *
 *     q̂ += (1 − z³) e        v̂ += 1.5 (1 − z)² (1 + z) e / h        c += (1 − z)³ e / h²
 *
 * The disturbance gains M times the change of c. A velocity servo is advanced by its model instead,
 * and its offset is a velocity. */
#include "controller/estimator.h"

#include "controller/drives/position_drive.h"

#include <manip/configuration.h>

static void allocate_estimate(mnp_estimate *x, int32_t nv, mnp_arena *arena) {
    double **vectors[] = {&x->q,           &x->v,       &x->servo_velocity,   &x->offset,
                          &x->disturbance, &x->reading, &x->reading_velocity, &x->ages};
    mnp_arena_vectors(arena, nv + 1, vectors, MNP_COUNT(vectors));
}

void mnp_estimator_allocate(mnp_estimator *self, const mnp_control_context *context,
                            mnp_arena *arena) {
    int32_t nv = context->nv;
    mnp_passive_coupling_allocate(&self->coupling, context, arena);
    allocate_estimate(&self->last, nv, arena);
    allocate_estimate(&self->next, nv, arena);
    allocate_estimate(&self->ahead, nv, arena);
    self->fits = mnp_arena_alloc(arena, nv, sizeof *self->fits);
    double **vectors[] = {&self->responses,  &self->servo_change, &self->inputs, &self->motion,
                          &self->innovation, &self->change,       &self->forces};
    mnp_arena_vectors(arena, nv, vectors, MNP_COUNT(vectors));
}

manip_status mnp_estimator_set_up(mnp_estimator *self, const mnp_control_context *context,
                                  manip_error *error) {
    for (int32_t i = 0; i < context->nv; i++) {
        double lag = context->given_lags[i];
        self->responses[i] = lag > 0 ? -expm1(-context->options.period / lag) : 1;
    }
    return context->predicts ? manip_state_create(context->model, NULL, &self->state, error)
                             : MANIP_OK;
}

static void displace(const mnp_control_context *context, const double *motion, double *q) {
    if (context->base.floating)
        manip_configuration_integrate(context->model, q, motion, 1, q);
    else
        mnp_add_scaled(1, motion, context->nv, q);
}

static void find_way(const mnp_control_context *context, const double *from, const double *to,
                     double *way) {
    if (context->base.floating) {
        manip_configuration_difference(context->model, from, to, way);
        return;
    }
    for (int32_t i = 0; i < context->nv; i++)
        way[i] = to[i] - from[i];
}

static bool has_turning_servos(const mnp_control_context *context) {
    return context->base.in_base_axes && context->drives[0].servoed;
}

static void copy_motion(const mnp_control_context *context, const mnp_estimate *from,
                        mnp_estimate *to) {
    mnp_copy(from->q, context->model->nq, to->q);
    mnp_copy(from->v, context->nv, to->v);
    mnp_copy(from->servo_velocity, context->nv, to->servo_velocity);
    mnp_copy(from->offset, context->nv, to->offset);
}

/* Adds what the `change` (nv) of the servos brings about to the passive entries of `values`. */
static void couple(mnp_estimator *self, const mnp_control_context *context, double *change,
                   double *values) {
    mnp_passive_coupling_apply(&self->coupling, context, change);
    for (int32_t i = 0; i < context->nv; i++)
        if (!context->drives[i].actuated)
            values[i] += change[i];
}

/* By a `fraction` of the tick that starts `tick` ticks after the last one did. */
static void advance(mnp_estimator *self, const mnp_control_context *context,
                    const mnp_history *history, double tick, double fraction, mnp_estimate *x) {
    double rate = 1 / context->options.period;
    double time = fraction * context->options.period;
    double *motion = self->motion;
    for (int32_t i = 0; i < context->nv; i++) {
        double input = mnp_history_at(history, i, context->given_delays[i] * rate - tick);
        if (tick == 0)
            self->inputs[i] = input;
        if (context->drives[i].servoed) {
            double change = fraction * self->responses[i] * (input - x->servo_velocity[i]);
            motion[i] = time * (x->servo_velocity[i] + change / 2);
            x->servo_velocity[i] += change;
            self->servo_change[i] = change;
        } else {
            double change = time * (input + x->offset[i]);
            motion[i] = time * (x->v[i] + change / 2);
            x->v[i] += change;
        }
    }
    if (has_turning_servos(context))
        mnp_from_heading((mnp_heading){cos(x->q[2] + motion[2] / 2), sin(x->q[2] + motion[2] / 2)},
                         motion);
    if (self->coupling.rows) {
        if (has_turning_servos(context))
            mnp_from_heading(mnp_heading_at(x->q), self->servo_change);
        couple(self, context, self->servo_change, x->v);
        for (int32_t i = 0; i < context->nv; i++)
            motion[i] += context->drives[i].actuated ? 0 : time * self->servo_change[i] / 2;
    }
    for (int32_t i = 0; i < context->nv; i++)
        motion[i] += context->drives[i].servoed ? time * x->offset[i] : 0;
    displace(context, motion, x->q);
}

static void complete_servo_velocities(mnp_estimator *self, const mnp_control_context *context,
                                      mnp_estimate *x) {
    double *turned = self->motion;
    mnp_copy(x->servo_velocity, context->nv, turned);
    if (has_turning_servos(context))
        mnp_from_heading(mnp_heading_at(x->q), turned);
    for (int32_t i = 0; i < context->nv; i++)
        if (context->drives[i].servoed)
            x->v[i] = turned[i] + x->offset[i];
}

static void start(const mnp_control_context *context, mnp_estimate *x) {
    mnp_copy(context->reading, context->model->nq, x->q);
    mnp_copy(context->v, context->nv, x->v);
    mnp_copy(context->measured_velocity, context->nv, x->servo_velocity);
    mnp_zero(x->offset, context->nv);
    mnp_zero(x->ages, context->nv);
}

/* The three gains for q̂, v̂ and c. Without an observer the reading is taken as it is. */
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
        x->offset[i] +=
            mnp_lesser(MNP_DRIFT_RATE, 1 / context->elapsed) * (context->v[i] - x->v[i]);
        x->v[i] = context->v[i];
        return e;
    }
    self->change[i] = gains.acceleration * e;
    x->offset[i] += self->change[i];
    x->v[i] += gains.velocity * e;
    return gains.position * e;
}

/* Odometry repeats its last reading until it has a new one. A servo's observer has two poles, and
 * is slow enough for the time T between those: q̂ += (1 − z²) e, offset += (1 − z)² e / T. */
static double correct_servo(mnp_estimator *self, const mnp_control_context *context, int32_t i,
                            double e) {
    const mnp_estimate *last = &self->last;
    mnp_estimate *x = &self->next;
    int32_t entry = i + context->q_shift;
    bool repeats = context->reading[entry] == last->reading[entry] &&
                   context->v[i] == last->reading_velocity[i];
    double age = last->ages[i] + context->elapsed;
    x->ages[i] = repeats ? age : 0;
    if (repeats && age < MNP_MAX_READING_AGE)
        return 0;
    if (!mnp_observes(context)) {
        x->servo_velocity[i] = context->measured_velocity[i];
        return e;
    }
    double T = last->ages[i] < MNP_MAX_READING_AGE ? age : context->elapsed;
    double z =
        exp(-mnp_lesser(context->options.observer_bandwidth * T, MNP_SERVO_BANDWIDTH_PER_READING));
    x->offset[i] += (1 - z) * (1 - z) * e / T;
    return (1 - z * z) * e;
}

/* A reading that has jumped, as in a new simulation or a new fix of a base, says nothing of speeds.
 */
static void correct(mnp_estimator *self, const mnp_control_context *context) {
    observer_gains gains = gains_for(context->options.observer_bandwidth, context->elapsed);
    double *e = self->innovation;
    find_way(context, self->next.q, context->reading, e);
    for (int32_t i = 0; i < context->nv; i++) {
        bool jumped = mnp_observes(context) && fabs(e[i]) > MNP_MAX_INNOVATION * context->scales[i];
        double share = context->drives[i].servoed
                           ? correct_servo(self, context, i, jumped ? 0 : e[i])
                           : correct_moved(self, context, gains, i, jumped ? 0 : e[i]);
        e[i] = jumped && (!context->drives[i].servoed || self->next.ages[i] == 0) ? e[i] : share;
    }
    displace(context, e, self->next.q);
}

static void estimate(mnp_estimator *self, const mnp_control_context *context,
                     const mnp_history *history) {
    mnp_estimate *x = &self->next;
    double ticks = context->elapsed / context->options.period;
    mnp_zero(self->change, context->nv);
    if (context->started)
        copy_motion(context, &self->last, x);
    if (context->started && ticks < MNP_MAX_SKIPPED_TICKS + 1) {
        for (int32_t tick = -history->skipped; tick <= 0; tick++)
            advance(self, context, history, tick, tick < 0 ? 1 : ticks - history->skipped, x);
        correct(self, context);
    } else {
        start(context, x);
    }
    if (context->started && ticks >= MNP_MAX_SKIPPED_TICKS + 1 && mnp_observes(context))
        mnp_copy(self->last.offset, context->nv, x->offset); /* the inputs leave it out */
    mnp_copy(context->reading, context->model->nq, x->reading);
    mnp_copy(context->v, context->nv, x->reading_velocity);
    complete_servo_velocities(self, context, x);
}

/* Position drives are taken to be where they were sent. */
static void move_to_commands(mnp_estimator *self, const mnp_control_context *context,
                             const mnp_drives *drives) {
    mnp_estimate *x = &self->ahead;
    double *way = self->motion;
    for (int32_t i = 0; i < context->nv; i++) {
        double *position = &x->q[i + context->q_shift];
        way[i] = -*position;
        self->servo_change[i] = -x->v[i];
        if (mnp_takes_position(&context->drives[i]))
            *position = mnp_position_at_horizon(drives, context, i, &x->v[i]);
        way[i] += *position;
        self->servo_change[i] += x->v[i];
    }
    if (!self->coupling.rows)
        return;
    couple(self, context, self->servo_change, x->v);
    mnp_zero(self->innovation, context->nv);
    couple(self, context, way, self->innovation);
    displace(context, self->innovation, x->q);
}

static void look_ahead(mnp_estimator *self, const mnp_control_context *context,
                       const mnp_drives *drives) {
    mnp_estimate *x = &self->ahead;
    double ticks = mnp_lesser(context->horizon / context->options.period, MNP_MAX_DELAY_PERIODS);
    bool has_inputs = context->position_count < context->nv;
    copy_motion(context, &self->next, x);
    for (int32_t tick = 0; has_inputs && tick < ticks; tick++)
        advance(self, context, &drives->history, tick + 1, mnp_lesser(ticks - tick, 1), x);
    complete_servo_velocities(self, context, x);
    if (context->position_count > 0)
        move_to_commands(self, context, drives);
}

static void update_disturbance(mnp_estimator *self, const mnp_control_context *context) {
    mnp_apply_transposed(context->k, mnp_mass_matrix(context->state), self->change, self->forces);
    mnp_add_missing_inertia(context, self->change, self->forces);
    for (int32_t i = 0; i < context->nv; i++)
        self->next.disturbance[i] = context->started && !context->drives[i].servoed
                                        ? self->last.disturbance[i] + self->forces[i]
                                        : 0;
}

manip_status mnp_estimator_predict(mnp_estimator *self, mnp_control_context *context,
                                   const mnp_drives *drives, const mnp_matrix *equalities) {
    mnp_passive_coupling_update(&self->coupling, context, equalities);
    estimate(self, context, &drives->history);
    look_ahead(self, context, drives);
    mnp_state_copy_loads(self->state, context->measured_state);
    MNP_TRY(manip_state_set(self->state, self->ahead.q, self->ahead.v));
    find_way(context, context->reading, self->ahead.q, context->prediction);
    context->adds_inertia =
        mnp_dot(context->added_inertias, context->added_inertias, context->nv) > 0;
    context->state = self->state;
    context->q = mnp_state_q(self->state);
    context->v = mnp_state_v(self->state);
    if (mnp_observes(context) && context->torque_count > 0)
        update_disturbance(self, context);
    return MANIP_OK;
}

static void learn_inertias(mnp_estimator *self, const mnp_control_context *context,
                           bool expects_pushes) {
    mnp_inertia_sample sample = {exp(-context->options.observer_bandwidth * context->elapsed),
                                 .expects_pushes = expects_pushes};
    if (!context->started)
        memset(self->fits, 0, (size_t)context->nv * sizeof *self->fits);
    for (int32_t i = context->base.count; context->started && i < context->nv; i++) {
        sample.input = self->inputs[i];
        sample.offset = self->last.offset[i];
        sample.force_change = self->forces[i];
        if (context->drives[i].takes_torque)
            self->last.disturbance[i] +=
                mnp_missing_inertia_learn(&self->fits[i], context, i, &sample);
    }
}

/* The observer's offset is part of the plan already, as the torques cancel its disturbance. */
void mnp_estimator_commit(mnp_estimator *self, const mnp_control_context *context, const double *a,
                          double *inputs, bool expects_pushes) {
    mnp_estimate old = self->last;
    if (!inputs) {
        mnp_copy(context->q, context->model->nq, old.q);
        mnp_copy(context->v, context->nv, old.v);
        return;
    }
    self->last = self->next;
    self->next = old;
    bool is_planned = mnp_observes(context) && context->torque_count > 0;
    for (int32_t i = 0; i < context->nv; i++)
        if (!context->drives[i].servoed)
            inputs[i] = (a ? a[i] : 0) - (is_planned ? self->last.offset[i] : 0);
    if (is_planned)
        learn_inertias(self, context, expects_pushes);
}
