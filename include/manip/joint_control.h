/** @file
 * Robust joint-space control from measured positions alone, for serial and parallel robots.
 *
 * The command is the inverse dynamics and the model's friction along the desired motion, plus
 * feedback on e = q − qd of the driven coordinates. A parallel robot therefore needs neither its
 * forward kinematics nor sensors on its passive joints.
 */
#ifndef MANIP_JOINT_CONTROL_H
#define MANIP_JOINT_CONTROL_H

#include <manip/constraint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_joint_controller manip_joint_controller;

/** The feedback, in rising order of accuracy. */
enum {
    MANIP_FEEDBACK_PID,      /**< −KP e − KI ∫e − KD ė, with ė from differences. */
    MANIP_FEEDBACK_OBSERVER, /**< −KD s, where s estimates ė + Λ₁ e through a linear observer. */
    MANIP_FEEDBACK_SLIDING /**< The observer, and a sliding-mode correction of the friction. */
};

/**
 * How a joint controller works. Arrays are copied, and their entries are not negative. Gains of
 * passive coordinates have no effect, except in the last three arrays. Those have one entry for
 * each friction parameter: the nv Coulomb levels, then the nv viscous coefficients.
 */
typedef struct {
    uint32_t size;
    int32_t feedback; /**< MANIP_FEEDBACK_OBSERVER by default. */
    double period;    /**< Seconds between steps, 1e-9 to 1000. Default 0.001. */
    /** nv, by torque or passive; MANIP_DRIVE_VELOCITY and MANIP_DRIVE_POSITION are refused. NULL: a
     * floating base is passive, all else driven by torque. */
    const int32_t *drives;
    /** The closed loops, which passive coordinates need. NULL for a serial robot. */
    const manip_constraint_set *constraints;
    const double *effort_limits; /**< nv, N or N m, may be infinite. NULL: the model's. */
    double blend_time; /**< Seconds over which the first error fades; 0 for none. Default 0.5. */
    double friction_smoothing; /**< See manip_friction_forces(). Default 0.01 rad/s or m/s. */

    const double *derivative_gains;   /**< KD: nv, N s/m or N m s/rad. Every feedback needs it. */
    const double *proportional_gains; /**< KP: nv. PID needs it. */
    const double *integral_gains;     /**< KI of PID: nv; NULL for none. */
    double derivative_filter;         /**< PID: time constant of a low-pass on ė, s. Default 0. */

    double tracking_rate;   /**< Λ₁, 1/s: the stiffness is KD Λ₁. Default 42. */
    double estimation_rate; /**< Λ₂, 1/s, below 2 / period: the observer's one pole. Default 42. */
    double observer_rate;   /**< lD, 1/s, below 2 / period: its other pole. Default 180. */

    const double *friction_bounds; /**< ρ: 2 nv, the largest error; 0 leaves one out. */
    const double *boundary_layers; /**< ε: 2 nv, above 0 where ρ is. Sliding needs ρ and ε. */
    const double *friction_integral_gains; /**< KI inside the layers: 2 nv; NULL for none. */
} manip_joint_controller_options;

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_joint_controller_options_init(manip_joint_controller_options *options,
                                                           uint32_t size);

/** Makes a joint controller, which keeps `model` alive. */
MANIP_API manip_status manip_joint_controller_create(const manip_model *model,
                                                     const manip_joint_controller_options *options,
                                                     manip_joint_controller **controller,
                                                     manip_error *error);

/** Releases a joint controller. NULL is allowed. */
MANIP_API void manip_joint_controller_free(manip_joint_controller *controller);

/**
 * One step, real-time safe: O(n) on a serial robot, O(n³) with closed loops. The first step takes
 * the robot to move at the desired velocity, so start a trajectory at rest.
 *
 * @param desired      The desired q and v of all coordinates, which close the loops, with the
 *                     gravity and payloads to compensate.
 * @param acceleration The desired one, nv; NULL for zero.
 * @param measured     nq positions, of which only the driven ones are read.
 * @param command      nv forces and torques, 0 where passive.
 * @return MANIP_LIMITED if an effort limit saturated the command; the integrals are then frozen.
 *         MANIP_ERROR_SINGULAR where the drives leave a motion of the loops free.
 */
MANIP_API manip_status manip_joint_controller_step(manip_joint_controller *controller,
                                                   manip_state *desired, const double *acceleration,
                                                   const double *measured, double *command);

/** Clears the observer and the integrals, so the next step starts a blend. Real-time safe. */
MANIP_API manip_status manip_joint_controller_reset(manip_joint_controller *controller);

#ifdef __cplusplus
}
#endif

#endif
