/* Compensating for servos that lag. See docs/theory/combined-control.md. */
#ifndef MNP_CONTROLLER_LAG_H
#define MNP_CONTROLLER_LAG_H

#include "controller/controller.h"

/* Sets and factors the problem that compensates the lag of a plan's servos. */
void mnp_lag_set_compensation(manip_controller *self, mnp_derivative derivative);

/* After a compensation: notes the lag that each level is left with. */
void mnp_lag_note_levels(manip_controller *self);

/* After a good step. A plan of accelerations that saw the velocity which a lag leaves would damp
 * it through that same lag, and ring. So, as in a Smith predictor, the damping terms leave out the
 * velocity δ by which the lag and its compensation have lately departed from the plan. */
void mnp_lag_commit(manip_controller *self);

#endif
