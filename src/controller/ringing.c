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

/* A swing that met no limit and no singularity is the linear loop's own. One under changing goals
 * may be what the user wants, and one that the plans did not ask for is a push. */
static bool swings(mnp_ringing *self, const mnp_control_context *context, bool meets_limit,
                   const mnp_ringing_evidence *step) {
    double period = context->options.period;
    double kept = mnp_greater(1 - period / MNP_REVERSAL_MEMORY, 0);
    bool found = false;
    self->pushed = step->feels_force ? MNP_PUSH_MEMORY : context->follows * (self->pushed - period);
    for (int32_t i = 0; i < context->nv; i++) {
        mnp_swing *swing = &self->swings[i];
        double velocity = context->drive_velocity[i];
        double play =
            (context->lagging[i] ? MNP_LAGGING_SWING_PLAY : MNP_SWING_PLAY) * context->scales[i];
        if (!context->follows || context->goals_changed || !context->drives[i].actuated) {
            *swing = (mnp_swing){.extreme = velocity, .start = velocity};
            continue;
        }
        swing->reversals *= kept;
        swing->unplanned += period * step->drift[i];
        swing->met_limit |= meets_limit;
        if (!reverses(swing, velocity, play))
            continue;
        if (fabs(swing->unplanned) > MNP_PUSHED_FRACTION * (fabs(velocity - swing->start) + play))
            self->pushed = MNP_PUSH_MEMORY;
        swing->reversals += swing->met_limit;
        found |= swing->met_limit && swing->reversals > MNP_MAX_REVERSALS;
        swing->start = velocity;
        swing->unplanned = 0;
        swing->met_limit = false;
    }
    return found && self->pushed <= 0;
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

void mnp_ringing_commit(mnp_ringing *self, const mnp_control_context *context,
                        const mnp_ringing_evidence *step) {
    double period = context->options.period;
    bool meets_limit = step->flags & (MANIP_LIMITED | MANIP_DAMPED);
    double detuning = mnp_detuning(self, context);
    self->hold -= period;
    if (swings(self, context, meets_limit, step)) {
        detuning *= MNP_DETUNING_FACTOR;
        self->hold = MNP_DETUNING_HOLD;
    }
    if (self->hold < 0)
        detuning *= 1 - period / MNP_RETUNING_TIME;
    self->detuning = mnp_clip(detuning, 1, MNP_MAX_DETUNING);

    double play =
        step->derivative == MNP_VELOCITIES ? MNP_CHATTER_VELOCITY : MNP_CHATTER_ACCELERATION;
    double left = context->follows ? self->smoothing - period / MNP_SMOOTHING_TIME : 0;
    self->smoothing =
        chatters(self, context, meets_limit, play, step->motion) ? 1 : mnp_greater(left, 0);
}
