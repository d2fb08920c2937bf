/* A goal that cannot be met leaves a residual, which goes on pulling. Where the error hardly
 * changes along some motion, the robot can creep for minutes. So a level that has stalled for a
 * while, under goals that have not changed, settles for what it has reached. */
#ifndef MNP_CONTROLLER_SETTLING_H
#define MNP_CONTROLLER_SETTLING_H

#include "controller/context.h"

typedef struct {
    double stalled;     /* s */
    double fraction;    /* how far it has settled, from 0 to 1 */
    double least_error; /* since the goals changed */
    bool starts;        /* the last good step began to settle, for its own state */

    /* At this step. */
    double error;
    bool stalls;
    bool waits; /* a level above it is still on its way */
} mnp_settling;

/* The fraction that holds at this step. */
static inline double mnp_settled(const mnp_settling *self, const mnp_control_context *context) {
    return context->goals_changed ? 0 : self->fraction;
}

/* Notes a level's `error`, of which its step closes the fraction `closed`. True if the level is on
 * its way. */
bool mnp_settling_note(mnp_settling *self, const mnp_control_context *context, double error,
                       double closed);

/* After a good step. A level settles with one above it that `starts`. */
void mnp_settling_commit(mnp_settling *self, const mnp_control_context *context, bool starts);

#endif
