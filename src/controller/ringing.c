/* Counting the reversals of each coordinate's velocity, and of the change in its planned motion. */
#include "controller/ringing.h"

#include "controller/tuning.h"

void mnp_ringing_allocate(mnp_ringing *self, int32_t nv, mnp_arena *arena) {
    self->swings = mnp_arena_alloc(arena, nv, sizeof *self->swings);
    self->chatters = mnp_arena_alloc(arena, nv, sizeof *self->chatters);
}

/* Whether the velocity has come back from its extreme by more than `play`. */
static bool reverses(mnp_swing *swing, double velocity, double play) {
    double retreat = swing->rises ? swing->extreme - velocity : velocity - swing->extreme;
    if (retreat > 0 && retreat <= play)
        return false;
    swing->extreme = velocity;
    swing->rises = swing->rises != (retreat > 0);
    return retreat > 0;
}

/* A swing that met no limit and no singularity is the linear loop's, or the surroundings' doing.
 * One under changing goals may be what the user wants. */
static bool swings(mnp_ringing *self, const mnp_control_context *context, bool meets_limit) {
    double kept = mnp_greater(1 - context->options.period / MNP_REVERSAL_MEMORY, 0);
    bool found = false;
    for (int32_t i = 0; i < context->nv; i++) {
        mnp_swing *swing = &self->swings[i];
        double velocity = context->drive_velocity[i];
        if (!context->follows || context->goals_changed || !context->drives[i].actuated) {
            *swing = (mnp_swing){.extreme = velocity};
            continue;
        }
        swing->reversals *= kept;
        swing->met_limit |= meets_limit;
        if (!reverses(swing, velocity, MNP_SWING_PLAY * context->scales[i]) || !swing->met_limit)
            continue;
        swing->met_limit = false;
        found |= ++swing->reversals > MNP_MAX_REVERSALS;
    }
    return found;
}

static bool chatters(mnp_ringing *self, const mnp_control_context *context, bool meets_limit,
                     double play, const double *motion) {
    bool found = false;
    for (int32_t i = 0; i < context->nv; i++) {
        mnp_chatter *last = &self->chatters[i];
        double change = context->follows ? motion[i] - last->value : 0;
        bool alternates = meets_limit && change * last->change < 0 &&
                          fabs(change) > play * context->scales[i] && context->drives[i].actuated;
        found |= alternates && last->alternations + 1 >= MNP_CHATTER_STEPS;
        *last = (mnp_chatter){motion[i], change, alternates ? last->alternations + !found : 0};
    }
    return found;
}

void mnp_ringing_commit(mnp_ringing *self, const mnp_control_context *context, manip_status flags,
                        mnp_derivative derivative, const double *motion) {
    double period = context->options.period;
    bool meets_limit = flags & (MANIP_LIMITED | MANIP_DAMPED);
    double detuning = mnp_detuning(self, context);
    self->hold -= period;
    if (swings(self, context, meets_limit)) {
        detuning *= MNP_DETUNING_FACTOR;
        self->hold = MNP_DETUNING_HOLD;
    }
    if (self->hold < 0)
        detuning *= 1 - period / MNP_RETUNING_TIME;
    self->detuning = mnp_clip(detuning, 1, MNP_MAX_DETUNING);

    double play = derivative == MNP_VELOCITIES ? MNP_CHATTER_VELOCITY : MNP_CHATTER_ACCELERATION;
    double left = context->follows ? self->smoothing - period / MNP_SMOOTHING_TIME : 0;
    self->smoothing = chatters(self, context, meets_limit, play, motion) ? 1 : mnp_greater(left, 0);
}
