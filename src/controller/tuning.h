/* The controller's tuning constants, each with its unit and its purpose. The defaults of public
 * options stand with those options.
 *
 * "Scale" is a coordinate's unit: one radian, or for a sliding one the robot's characteristic
 * length. A constant without a unit is a pure number.
 *
 * A test is named beside a constant if it fails once that constant is switched off or far off. The
 * others have no test of their own. */
#ifndef MNP_CONTROLLER_TUNING_H
#define MNP_CONTROLLER_TUNING_H

/* Singularities: docs/theory/singularities.md */

/* 1/s: ω, the rate at which motion dies down in a direction that a task cannot use. */
#define MNP_SINGULAR_DAMPING_RATE 50.0 /* controller.contract */
/* The maximum of ω · period, which keeps a slow loop stable. */
#define MNP_SINGULAR_DAMPING_PER_STEP 0.25

/* s, and periods: the longer of the two times a level's velocity is its travel, which widens the
 * damped zone so that one step cannot jump across it. */
#define MNP_VELOCITY_LOOK_AHEAD 2e-3
#define MNP_VELOCITY_LOOK_AHEAD_PERIODS 0.5
/* s², and periods²: the same for a level's acceleration. */
#define MNP_ACCELERATION_LOOK_AHEAD 1e-4 /* controller.limits */
#define MNP_ACCELERATION_LOOK_AHEAD_PERIODS 4.0

/* A coordinate whose column of a singular level sums to less is not attenuated for that level. */
#define MNP_MIN_ATTENUATED_EFFECT 1e-9 /* controller.continuity */

/* The fraction of a new null-space direction that is used in the first step. It grows by the factor
 * in each further one, so that the posture does not kick an arm that has just lost rank. */
#define MNP_FIRST_RAMP_FRACTION 1e-3 /* controller.continuity */
#define MNP_RAMP_GROWTH 2.0

/* The largest scaled singular value of a task that counts as zero. Lower levels change the task by
 * no more than this times their motion. */
#define MNP_RANK_TOLERANCE 1e-12 /* controller.tasks */
/* The same for the equality constraints, whose rows are either independent or redundant. */
#define MNP_EQUALITY_TOLERANCE 1e-9
/* A motion of unit length that moves the drives by less is unactuated. */
#define MNP_ACTUATION_TOLERANCE 1e-7

/* Inequalities: docs/theory/hierarchical-qp.md */

/* In a row's own unit: the violation that counts as none. */
#define MNP_FEASIBILITY_TOLERANCE 1e-9
/* Relative to 1 + |value|: a row this near to its bound is reported as active. */
#define MNP_ACTIVE_TOLERANCE 1e-7 /* controller.distances */
/* In the motion's unit: limits that change it by less are not reported. */
#define MNP_MIN_REPORTED_CHANGE 1e-6 /* controller.tracking */
/* In the motion's unit: a larger one is refused as not finite, since the QP squares it. */
#define MNP_MAX_MOTION 1e100

/* Relative to trace(H); keeps H positive definite in a level's exact solution. */
#define MNP_MIN_REGULARIZATION 1e-11 /* controller.drives */
/* For each unit of motion, the residual which that regularization explains. */
#define MNP_RESIDUAL_TOLERANCE 1e-6
/* A level is met in full if that takes up to this fraction more motion than its regularized
 * solution, so that a weakly coupled joint is not thrown about. */
#define MNP_MAX_EXTRA_MOTION 0.2 /* controller.continuity */
/* At this multiple of that fraction, which must be above 1, only the regularized one counts. */
#define MNP_EXTRA_MOTION_FADE 2.0

/* Relative to the largest slack scale: how much cheaper motion is than slack in a relaxation. */
#define MNP_RELAXATION_MOTION_SCALE 10.0 /* controller.drives */
/* In a row's own unit: added to every slack scale if the rows that ask for motion cannot end a
 * conflict alone. */
#define MNP_RELAXATION_SLACK_OFFSET 1.0

/* Limits: docs/theory/limits.md */

/* The maximum of limit gain · period, which keeps a slow loop stable. */
#define MNP_LIMIT_GAIN_PER_STEP 0.5
/* Over the limit gain, the time constant of the last stretch before a limit. At 4 the approach is
 * critically damped. */
#define MNP_APPROACH_TIME_CONSTANTS 4.0 /* controller.continuity */
/* The fraction of the limit gain that enforces a speed limit, which is met at full acceleration and
 * would be overshot. */
#define MNP_SPEED_GAIN_FRACTION 0.4 /* controller.drives */
/* Scales: a robot that rests this far past a limit is not reported as outside it. */
#define MNP_OUTSIDE_TOLERANCE 1e-4 /* controller.limits */
/* Relative: a bound this near to a limit's value is reported as that limit. */
#define MNP_LIMIT_MATCH_TOLERANCE 1e-6
/* Scales/s²: the default acceleration limit of a base under the operational-space law, whose
 * velocity command could otherwise jump. */
#define MNP_OPSPACE_BASE_ACCELERATION 10.0 /* controller.drives */

/* rad or m, and that per s²: they stand in for no limit and for instant braking, so that one
 * formula gives every stopping speed. */
#define MNP_MAX_STOPPING_DISTANCE 1e100
#define MNP_MAX_DECELERATION 1e6

/* The default braking, which a URDF file does not give */

/* How many random configurations are sampled for inertias and gravity. */
#define MNP_INERTIA_SAMPLES 32 /* controller.limits */
/* Times the largest Mii in the sample: a margin for the configurations that it missed. */
#define MNP_INERTIA_MARGIN 2.0
/* The fraction of the torque left by gravity that braking plans on. The remainder is for Coriolis
 * forces and model error. */
#define MNP_BRAKING_TORQUE_FRACTION 0.7
/* The fraction of its effort limit that a joint is taken to have left, even if gravity takes more.
 */
#define MNP_MIN_TORQUE_RESERVE 0.2 /* robots.controller */
/* How many times harder than the heaviest joint a light one may brake. */
#define MNP_MAX_BRAKING_RATIO 4.0
/* A joint that causes a smaller fraction of a drive's load is not slowed for that drive. */
#define MNP_MIN_LOAD_FRACTION 1e-3
/* Scales/s²: the braking of a joint and of a base for which nothing is known, and the maximum. */
#define MNP_UNKNOWN_JOINT_BRAKING 10.0
#define MNP_UNKNOWN_BASE_BRAKING 1.0
#define MNP_MAX_BRAKING 50.0

/* Drives: docs/theory/combined-control.md */

/* The anti-windup band: |v_cmd − v| ≤ time · a_peak + fraction · |v| + offset. The time is the
 * longer of one in s and a multiple of the declared lag, and the offset is in scales/s. */
#define MNP_WINDUP_TIME 0.25 /* controller.drives */
#define MNP_WINDUP_LAGS 3.0
#define MNP_WINDUP_SPEED_FRACTION 0.1
#define MNP_WINDUP_SPEED_OFFSET 0.01
/* In multiples of that time: the time constant with which a_peak is forgotten. */
#define MNP_PEAK_MEMORY 2.0
/* 1/s: a command that an acceleration limit saturates leaks toward the measured velocity. */
#define MNP_WINDUP_LEAK_RATE 5.0
/* Periods: the lag given to servos under the operational-space law where the user gave none. The
 * torque drives then compensate for the acceleration that the velocity command really causes. */
#define MNP_OPSPACE_SERVO_LAG 1e-3 /* controller.drives */

/* The weight */

/* How many times heavier than the arm a mobile base counts, so that the arm does the fast work. */
#define MNP_BASE_WEIGHT 25.0 /* controller.drives */
/* Relative to a joint's: the weight that stands in for a zero of W⁻¹. The projectors of a regular W
 * stay exact even where the other coordinates lose rank. */
#define MNP_IMMOVABLE_WEIGHT 1e8 /* controller.null_space */
/* Relative to the arm's inertia: keeps W regular where a servo moves no mass. */
#define MNP_MIN_SERVO_WEIGHT 1e-6
/* A joint that weighs this many times the lightest counts as frozen, and sets no typical weight. */
#define MNP_FROZEN_WEIGHT 1e4
/* Relative to √(Wii Wjj): the asymmetry of a user's W that counts as rounding. */
#define MNP_SYMMETRY_TOLERANCE 1e-9

/* Tasks and the null space */

/* Characteristic lengths: a differential drive steers as if it were pulled at least this far ahead
 * of its axle, or it would stall before a target at its side. */
#define MNP_MIN_STEERING_ARM 0.25
/* Characteristic lengths: a nearer target has no direction to point in. */
#define MNP_MIN_POINTING_DISTANCE 1e-3
/* N/m or N m/rad: an impedance's modes are found with at least this stiffness, as they divide by
 * it. */
#define MNP_MIN_MODAL_STIFFNESS 1e-9
/* The fraction of its influence below which an obstacle's repulsion grows no further. */
#define MNP_MIN_REPULSION_DISTANCE 0.01

#endif
