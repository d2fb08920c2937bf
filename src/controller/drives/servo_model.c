/* A servo with the lag T, over one period from the horizon:
 *
 *     â = (held command − v̂) (1 − exp(−period / T)) / period        v̂ += period â
 *
 * Its mean velocity is the held command − T â. The model runs on v̂, as the measured velocity makes
 * the compensation worse than none when T is wrong. */
#include "controller/drives/servo_model.h"

void mnp_servo_model_set_up(mnp_drives *drives, const mnp_control_context *context) {
    double period = context->options.period;
    for (int32_t i = 0; i < context->nv; i++)
        drives->responses[i] =
            (context->servo_lags[i] > 0 ? -expm1(-period / context->servo_lags[i]) : 1) / period;
}

/* The command that acts from the horizon on. Within a period of dead time it is partly this step's.
 */
static double acting_command(const mnp_drives *drives, const mnp_control_context *context,
                             int32_t i, double ticks_ago) {
    double age = context->dead_times[i] / context->options.period + ticks_ago - 1;
    double newest = drives->next.held[i];
    if (age <= -1)
        return newest;
    double older =
        context->predicts ? mnp_history_at(&drives->history, i, age) : drives->last.held[i];
    return age < 0 ? older - age * (newest - older) : older;
}

void mnp_servo_model_predict(mnp_drives *drives, const mnp_control_context *context,
                             mnp_derivative derivative, double *motion) {
    const mnp_drive_memory *last = &drives->last;
    mnp_drive_memory *next = &drives->next;
    double period = context->options.period;
    int32_t skipped = drives->history.skipped;
    int64_t phase = (int64_t)last->phase + skipped;
    bool takes_command = last->phase == 0 || phase >= context->options.command_steps;
    next->phase = (int32_t)((phase + 1) % context->options.command_steps);
    for (int32_t i = 0; i < context->nv; i++) {
        if (!context->lagging[i])
            continue;
        next->held[i] =
            takes_command || !mnp_is_held(context, i) ? next->velocity[i] : last->held[i];
        double estimate = last->estimate[i];
        for (int32_t tick = skipped; tick > 0; tick--)
            estimate += period * (acting_command(drives, context, i, tick) - estimate) *
                        drives->responses[i];
        double command = acting_command(drives, context, i, 0);
        double acceleration = (command - estimate) * drives->responses[i];
        next->estimate[i] = estimate + period * acceleration;
        motion[i] = derivative == MNP_VELOCITIES ? command - context->servo_lags[i] * acceleration
                                                 : acceleration;
    }
    if (!context->base.in_base_axes || !context->lagging[0])
        return;
    for (int32_t i = 0; derivative == MNP_ACCELERATIONS && i < 2; i++)
        motion[i] -= mnp_turning_rate(&context->base, last->estimate, i);
    mnp_from_heading(context->base.heading, motion);
}
