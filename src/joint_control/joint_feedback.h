/* The feedback of the joint controller. It knows nothing of the robot but errors and speeds. */
#ifndef MNP_JOINT_CONTROL_JOINT_FEEDBACK_H
#define MNP_JOINT_CONTROL_JOINT_FEEDBACK_H

#include <manip/joint_control.h>

/* Per coordinate. PID keeps the last e and its filtered rate, the observer q̂ − qd and z − q̇d. */
typedef struct {
    double position, rate;
    double integral[2]; /* as forces: PID's in the first; Coulomb and viscous corrections */
} mnp_feedback_memory;

typedef struct {
    double bound, layer, integral;
} mnp_sliding_gains;

typedef struct {
    double proportional, integral, derivative;
    mnp_sliding_gains sliding[2]; /* Coulomb, viscous */
} mnp_feedback_gains;

/* Checks the gains and rates that the chosen feedback uses. */
manip_status mnp_feedback_check(const manip_joint_controller_options *options, int32_t nv,
                                manip_error *error);

mnp_feedback_gains mnp_feedback_gains_of(const manip_joint_controller_options *options, int32_t nv,
                                         int32_t coordinate);

/* Each of the three advances `memory` by one period. They read no array of `options`. */

/* The force for the error `e`. */
double mnp_feedback_pid(const manip_joint_controller_options *options,
                        const mnp_feedback_gains *gains, double e, mnp_feedback_memory *memory);

/* s = s₁ − s₂, the estimate of ė + Λ₁ e. */
double mnp_feedback_observe(const manip_joint_controller_options *options, double e,
                            mnp_feedback_memory *memory);

/* The correction of the friction of a coordinate that should move at `speed` and has `s`. */
double mnp_feedback_slide(const manip_joint_controller_options *options,
                          const mnp_feedback_gains *gains, double speed, double s,
                          mnp_feedback_memory *memory);

#endif
