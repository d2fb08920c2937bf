/* Bringing a slewed acceleration back within the other limits. */
#ifndef MNP_CONTROLLER_SLEW_ROWS_H
#define MNP_CONTROLLER_SLEW_ROWS_H

#include "controller/controller.h"

/* One slewing in progress. */
typedef struct {
    manip_controller *controller;
    const mnp_control_context *context;
    mnp_slew_workspace *work;
    mnp_hqp_cascade *cascade;
    mnp_pass pass;
    bool is_last;       /* of the passes that give a command */
    bool gives_torques; /* so it is the last */
    bool is_corrected;  /* a later pass commands the servos that do not lag */
} mnp_slewing;

/* Whether this pass has the last word on coordinate i. */
static inline bool mnp_decides(const mnp_slewing *self, int32_t i) {
    const mnp_control_context *context = self->context;
    if (!context->drives[i].servoed)
        return self->is_last && context->drives[i].actuated;
    return self->pass.compensates_lag ? !context->lagging[i]
                                      : context->lagging[i] || !self->is_corrected;
}

/* For `rows` that the limits have written for the pass. */
void mnp_lift_undecided_rows(const mnp_slewing *self, mnp_hqp_inequalities *rows);

/* Moves `a` (nv), and the map's torques, into the problem's rows and the windows of the rates. */
void mnp_slew_within_rows(mnp_slewing *self, double *a);

#endif
