/* One pass of a step: a solve for velocities or accelerations, or the one that compensates a lag.
 */
#ifndef MNP_CONTROLLER_PASS_H
#define MNP_CONTROLLER_PASS_H

#include "controller/controller.h"

/* Gives each level the travel by which its damped zone widens. Call it before factoring. */
void mnp_find_travels(manip_controller *self);

/* Sets the solver's problem for a plan, with the cascade factored and the approach planned. */
void mnp_pass_set_plan(manip_controller *self, mnp_derivative derivative, mnp_rank_ramp ramp);

/* Whether the cascade's solution u keeps the limits. If so, the torque map has its torques. */
bool mnp_pass_keeps_limits(manip_controller *self, mnp_pass pass, const mnp_hqp_cascade *cascade,
                           const double *u);

/* Replaces the unconstrained solution u, and its torques. Returns flags. */
manip_status mnp_pass_solve_within_limits(manip_controller *self, mnp_pass pass,
                                          mnp_hqp_cascade *cascade, double *u);

#endif
