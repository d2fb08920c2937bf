/* From the caller's state to the one that a step plans for. */
#include "controller/reading.h"

/* A program may also step at unrelated states, or at one state again and again. Nothing is learned
 * from those. But a robot that has moved and now rests repeats its readings too. */
static bool follows_last_state(const mnp_control_context *context) {
    const double *q = context->q + context->q_shift;
    double period = context->elapsed;
    bool is_new = context->started && context->followed;
    for (int32_t i = 6 * context->base.floating; context->started && i < context->nv; i++) {
        double moved = q[i] - context->last_q[i];
        double mean_velocity = (context->v[i] + context->last_v[i]) / 2;
        double surprise =
            fabs(moved - period * mean_velocity) - period * fabs(context->v[i] - mean_velocity);
        if (surprise > MNP_MAX_POSITION_SURPRISE * context->scales[i] && i >= context->base.count)
            return false; /* a base's odometry may jump */
        is_new = is_new || moved != 0 || context->v[i] != context->last_v[i];
    }
    return is_new;
}

static void read_velocity(mnp_control_context *context) {
    context->joint_velocity = context->v;
    mnp_copy(context->v, context->nv, context->measured_velocity);
    mnp_mobile_base_begin(&context->base, context->q, context->measured_velocity);
}

/* A torque other than the one that was sent causes another acceleration than the planned one. */
static manip_status correct_last_input(manip_controller *self) {
    const mnp_control_context *context = &self->context;
    mnp_inverse_inertia *inertia = &self->task_work.inertia;
    inertia->is_known = false;
    MNP_TRY(mnp_inverse_inertia_start(inertia, context, &self->torque_map));
    if (context->base.in_base_axes)
        mnp_from_heading(context->base.heading, self->drives.torque_surplus);
    mnp_apply_transposed(context->k, &inertia->held, self->drives.torque_surplus,
                         inertia->response);
    mnp_add_scaled(1, inertia->response, context->nv, mnp_history_newest(&self->drives.history));
    mnp_add_scaled(1, inertia->response, context->nv, self->torque_map.last_acceleration);
    return MANIP_OK;
}

manip_status mnp_read_state(manip_controller *self, manip_state *state) {
    mnp_control_context *context = &self->context;
    const mnp_applied *applied = &self->drives.applied;
    context->state = context->measured_state = state;
    context->q = context->reading = mnp_unwrap(&self->unwrapping, context, mnp_state_q(state),
                                               applied->has_command ? applied->command : NULL);
    context->v = mnp_state_v(state);
    context->step_time = mnp_lesser(context->elapsed, context->options.period);
    read_velocity(context);
    if (mnp_drives_recall(&self->drives, context))
        MNP_TRY(correct_last_input(self));
    if (context->predicts) {
        mnp_copy(context->measured_velocity, context->nv, context->reading_velocity);
        MNP_TRY(mnp_estimator_predict(&self->estimator, context, &self->drives,
                                      self->work.levels[0].A));
        read_velocity(context);
    }
    context->follows = follows_last_state(context);
    context->lag_velocity = context->follows ? self->lag_velocity : self->zeros;
    context->detuning = mnp_detuning(&self->ringing, context);
    memset(context->active_limits, 0, (size_t)context->nv * sizeof *context->active_limits);
    self->limits.active_rows = 0;
    self->task_work.inertia.is_known = false;
    return MANIP_OK;
}
