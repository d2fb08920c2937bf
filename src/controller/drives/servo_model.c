/* A servo with the lag T, over one period:
 *
 *     â = (held command − v̂) (1 − exp(−period / T)) / period        v̂ += period â
 *
 * Its mean velocity is the held command − T â. The model runs on v̂, as the measured velocity makes
 * the compensation worse than none when T is wrong. */
#include "controller/drives/servo_model.h"

void mnp_servo_model_set_up(mnp_drives *drives, const mnp_control_context *context) {
    double period = context->options.period;
    for (int32_t i = 0; i < context->nv; i++)
        if (context->lagging[i])
            drives->responses[i] = -expm1(-period / context->lags[i]) / period;
}

void mnp_servo_model_predict(mnp_drives *drives, const mnp_control_context *context,
                             mnp_derivative derivative, double *motion) {
    const mnp_drive_memory *last = &drives->last;
    mnp_drive_memory *next = &drives->next;
    next->phase = (last->phase + 1) % context->options.command_steps;
    for (int32_t i = 0; i < context->nv; i++) {
        if (!context->lagging[i])
            continue;
        next->held[i] = last->phase == 0 ? next->velocity[i] : last->held[i];
        double acceleration = (next->held[i] - last->estimate[i]) * drives->responses[i];
        next->estimate[i] = last->estimate[i] + context->options.period * acceleration;
        motion[i] = derivative == MNP_VELOCITIES ? next->held[i] - context->lags[i] * acceleration
                                                 : acceleration;
    }
    if (!context->base.in_base_axes || !context->lagging[0])
        return;
    for (int32_t i = 0; derivative == MNP_ACCELERATIONS && i < 2; i++)
        motion[i] -= mnp_turning_rate(&context->base, last->estimate, i);
    mnp_from_heading(context->base.heading, motion);
}
