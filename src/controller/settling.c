/* Telling a stall, and timing it. */
#include "controller/settling.h"

#include "controller/tuning.h"

static double least_error(const mnp_settling *self, const mnp_control_context *context) {
    return context->goals_changed || self->waits ? INFINITY : self->least_error;
}

/* A step that closes the whole error will get there, however long something holds the robot, unless
 * a passive joint has a say. One that closes most of it must show that it does. A level that has
 * been there is not on its way again when those below disturb it, or they would never settle. */
bool mnp_settling_note(mnp_settling *self, const mnp_control_context *context, double error,
                       double closed) {
    bool is_sure = closed > MNP_SURE_FRACTION && !context->is_underactuated;
    bool gains = error < least_error(self, context);
    bool arrived = error < MNP_ARRIVED_ERROR;
    bool was_there = arrived || least_error(self, context) < MNP_ARRIVED_ERROR;
    self->error = error;
    self->stalls = closed < MNP_STALL_FRACTION || !(is_sure || gains || arrived);
    return !self->stalls && !was_there && mnp_settled(self, context) == 0;
}

static bool is_moving(const mnp_control_context *context) {
    for (int32_t i = 0; i < context->nv; i++)
        if (fabs(context->drive_velocity[i]) > MNP_REST_SPEED * context->scales[i])
            return true;
    return false;
}

/* A robot at rest need not settle. One that still stalls and moves after it has, settles anew. */
void mnp_settling_commit(mnp_settling *self, const mnp_control_context *context, bool starts) {
    double period = context->options.period;
    double least = least_error(self, context);
    double gain = isinf(least) ? 0 : mnp_greater(least - self->error, 0);
    self->least_error = mnp_lesser(least, self->error);
    self->starts = false;
    if (context->goals_changed)
        self->stalled = 0;
    if (context->goals_changed || self->waits) {
        self->fraction = 0;
        return;
    }
    if (self->stalls)
        self->stalled = mnp_greater(self->stalled + period - gain / MNP_STALL_RATE, 0);
    self->starts = (starts && (self->stalls || self->fraction > 0)) ||
                   (self->stalls && self->stalled >= MNP_STALL_TIME && is_moving(context));
    if (self->starts)
        self->stalled = MNP_STALL_TIME - 2 * MNP_SETTLING_TIME;
    if (self->starts || self->fraction > 0)
        self->fraction = mnp_lesser(self->fraction + period / MNP_SETTLING_TIME, 1);
}
