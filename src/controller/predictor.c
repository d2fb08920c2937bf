/* Where forces move the robot, a step's plan is the acceleration that its model gives, so
 * integrating the plans needs no dynamics. A velocity servo is advanced by its model. */
#include "controller/predictor.h"

#include "controller/drives/position_drive.h"

#include <manip/configuration.h>

void mnp_motion_estimate_allocate(mnp_motion_estimate *x, int32_t nv, mnp_arena *arena) {
    double **vectors[] = {&x->q, &x->v, &x->servo_velocity, &x->offset};
    mnp_arena_vectors(arena, nv + 1, vectors, MNP_COUNT(vectors));
}

void mnp_predictor_allocate(mnp_predictor *self, const mnp_control_context *context,
                            mnp_arena *arena) {
    double **vectors[] = {&self->responses,    &self->inputs,    &self->motion,
                          &self->servo_change, &self->extra_way, &self->passive_way};
    mnp_arena_vectors(arena, context->nv, vectors, MNP_COUNT(vectors));
    mnp_passive_coupling_allocate(&self->coupling, context, arena);
}

void mnp_predictor_set_up(mnp_predictor *self, const mnp_control_context *context) {
    for (int32_t i = 0; i < context->nv; i++) {
        double lag = context->given_lags[i];
        self->responses[i] = lag > 0 ? -expm1(-context->options.period / lag) : 1;
    }
}

void mnp_displace(const mnp_control_context *context, const double *motion, double *q) {
    if (context->base.floating)
        manip_configuration_integrate(context->model, q, motion, 1, q);
    else
        mnp_add_scaled(1, motion, context->nv, q);
}

void mnp_find_way(const mnp_control_context *context, const double *from, const double *to,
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

void mnp_motion_estimate_copy(const mnp_control_context *context, const mnp_motion_estimate *from,
                              mnp_motion_estimate *to) {
    mnp_copy(from->q, context->model->nq, to->q);
    mnp_copy(from->v, context->nv, to->v);
    mnp_copy(from->servo_velocity, context->nv, to->servo_velocity);
    mnp_copy(from->offset, context->nv, to->offset);
}

/* Adds what the `change` (nv) of the servos brings about to the passive entries of `values`. */
static void couple(mnp_predictor *self, const mnp_control_context *context, double *change,
                   double *values) {
    mnp_passive_coupling_apply(&self->coupling, context, change);
    for (int32_t i = 0; i < context->nv; i++)
        if (!context->drives[i].actuated)
            values[i] += change[i];
}

/* A position servo without a lag has its new velocity for the whole tick. The others ramp to it. */
static bool is_stepwise(const mnp_control_context *context, int32_t i) {
    return mnp_takes_position(&context->drives[i]) && context->given_lags[i] == 0;
}

void mnp_predictor_advance(mnp_predictor *self, const mnp_control_context *context,
                           const mnp_history *history, double tick, double fraction,
                           mnp_motion_estimate *x) {
    double rate = 1 / context->options.period;
    double time = fraction * context->options.period;
    double *motion = self->motion;
    for (int32_t i = 0; i < context->nv; i++) {
        double input = mnp_history_at(history, i, context->given_delays[i] * rate - tick);
        if (tick == 0)
            self->inputs[i] = input;
        if (context->drives[i].servoed) {
            double change = fraction * self->responses[i] * (input - x->servo_velocity[i]);
            self->extra_way[i] = time * change * (is_stepwise(context, i) ? 1 : 0.5);
            motion[i] = time * x->servo_velocity[i] + self->extra_way[i];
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
        if (has_turning_servos(context)) {
            mnp_from_heading(mnp_heading_at(x->q), self->servo_change);
            mnp_from_heading(mnp_heading_at(x->q), self->extra_way);
        }
        couple(self, context, self->servo_change, x->v);
        couple(self, context, self->extra_way, motion);
    }
    for (int32_t i = 0; i < context->nv; i++)
        motion[i] += context->drives[i].servoed ? time * x->offset[i] : 0;
    mnp_displace(context, motion, x->q);
}

void mnp_predictor_complete(mnp_predictor *self, const mnp_control_context *context,
                            mnp_motion_estimate *x) {
    double *turned = self->motion;
    mnp_copy(x->servo_velocity, context->nv, turned);
    if (has_turning_servos(context))
        mnp_from_heading(mnp_heading_at(x->q), turned);
    for (int32_t i = 0; i < context->nv; i++)
        if (context->drives[i].servoed)
            x->v[i] = turned[i] + x->offset[i];
}

/* Position drives are taken to be where they were sent. */
static void move_to_commands(mnp_predictor *self, const mnp_control_context *context,
                             const mnp_drives *drives, mnp_motion_estimate *x) {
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
    mnp_zero(self->passive_way, context->nv);
    couple(self, context, way, self->passive_way);
    mnp_displace(context, self->passive_way, x->q);
}

void mnp_predictor_look_ahead(mnp_predictor *self, const mnp_control_context *context,
                              const mnp_drives *drives, mnp_motion_estimate *x) {
    double ticks = mnp_lesser(context->horizon / context->options.period, MNP_MAX_DELAY_PERIODS);
    bool has_inputs = context->position_count < context->nv;
    for (int32_t tick = 0; has_inputs && tick < ticks; tick++)
        mnp_predictor_advance(self, context, &drives->history, tick + 1,
                              mnp_lesser(ticks - tick, 1), x);
    mnp_predictor_complete(self, context, x);
    if (context->position_count > 0)
        move_to_commands(self, context, drives, x);
}
