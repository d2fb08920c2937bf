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
/* λ² for each unit of a residual, times ω for velocities and ω² for accelerations. */
#define MNP_DAMPING_GROWTH 3.0 /* controller.distances */
/* The maximum of ω · period, which keeps a slow loop stable. */
#define MNP_SINGULAR_DAMPING_PER_STEP 0.25

/* s: this times a level's velocity is its travel, which widens the damped zone so that the level
 * slows before its singularity. */
#define MNP_VELOCITY_LOOK_AHEAD 2e-3 /* controller.continuity */
/* s²: the same for a level's acceleration. */
#define MNP_ACCELERATION_LOOK_AHEAD 1e-4 /* robots.controller */
/* 1/s: that acceleration counts for no more than its feedback, and this times the level's rate. */
#define MNP_MAX_LOOK_AHEAD_DAMPING 60.0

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
#define MNP_MAX_EXTRA_MOTION 0.1 /* controller.continuity */
/* At this multiple of that fraction, which must be above 1, only the regularized one counts. */
#define MNP_EXTRA_MOTION_FADE 20.0 /* controller.rest */

/* Relative to that of motion: the weight of the forces that contacts exert against each other.
 * With less, a task that is denied squeezes hard for the least gain, and chatters. */
#define MNP_INTERNAL_FORCE_WEIGHT 1.0 /* campaign.campaign */

/* Relative to the largest slack scale: how much cheaper motion is than slack in a relaxation. */
#define MNP_RELAXATION_MOTION_SCALE 10.0 /* controller.drives */
/* The same where joints yield to their effort limits. Those that need not yield do by its inverse
 * square. */
#define MNP_SAG_MOTION_SCALE 1e5

/* The approach: docs/theory/approach.md */

/* Scales: the longest error that one step of inverse kinematics is trusted with. */
#define MNP_MAX_APPROACH_STEP 0.3 /* controller.limits */
/* rad: nor does such a step turn any coordinate further. */
#define MNP_MAX_APPROACH_TURN 0.5 /* controller.drives */
/* λ² of a step, for each unit of an error that it cannot close. Near the best that can be reached,
 * the loop's gain is the task's times the curvature over this. */
#define MNP_APPROACH_DAMPING_GROWTH 0.5 /* robots.controller */
/* Relative to that on a frame's origin: a base's translation with less effect on a task is damped
 * like any motion. */
#define MNP_MIN_TRANSLATION_EFFECT 0.1 /* controller.approach */
/* Scales: the most by which that damping pulls the first task's joints toward their posture. */
#define MNP_MAX_POSTURE_PULL 0.013 /* robots.controller */
/* Scales: limits that change a step by less are not reported. */
#define MNP_MIN_REPORTED_STEP 1e-7
/* 1/s: a velocity that closes no error, as a force row's, counts as this times one. */
#define MNP_VELOCITY_HORIZON_RATE 5.0
/* An impedance whose step closes less of its error is pulled straight at its target instead, as
 * Λ⁻¹ K e is no gradient once the limits have a say. */
#define MNP_MIN_SHAPED_FRACTION 0.9

/* The fraction of the deceleration that the limits allow on which an approach plans. The rest is
 * for curvature and for the other levels. */
#define MNP_APPROACH_BRAKING_FRACTION 0.4 /* controller.approach */
/* The same where all drives take positions, and the plan is thus all that happens. */
#define MNP_POSITION_BRAKING_FRACTION 0.6
/* The fraction of its effort limit that a joint is taken to have left, whatever its load takes. */
#define MNP_MIN_APPROACH_RESERVE 0.05
/* Scales/s²: the deceleration that a passive joint is taken to have. */
#define MNP_PASSIVE_BRAKING 2.0
/* rad: the first task moves no faster than stops every turning coordinate within this. */
#define MNP_MAX_STOPPING_TRAVEL 0.5 /* controller.rates */

/* Scales: the same for every coordinate, at the levels below a task. */
#define MNP_MAX_NULL_SPACE_TRAVEL 0.15 /* controller.approach */
/* The fraction of a speed limit that those levels may use. It falls to the second as the lag of
 * their step grows to the third, in s. */
#define MNP_NULL_SPACE_SPEED_FRACTION 0.8
#define MNP_LAGGING_SPEED_FRACTION 0.5
#define MNP_NULL_SPACE_LAG 0.033
/* Steps/s: a slow coordinate holds them back no further than this, and then falls behind. */
#define MNP_MIN_NULL_SPACE_RATE 2.0
/* Scales: the most that they move a coordinate that has a speed limit, in one period and that
 * fraction of the lag which a task above is left with. */
#define MNP_MAX_NULL_SPACE_STRIDE 0.01
#define MNP_STRIDE_LAG_FRACTION 0.3
/* A task below another, with servos of the lag L that make this fraction of its step or more: */
#define MNP_LAGGING_STEP_FRACTION 0.1
/* the maximum of its rate · L, */
#define MNP_MAX_LOWER_RATE_PER_LAG 0.25 /* campaign.campaign */
/* scales: of a coordinate's acceleration · L², */
#define MNP_LAGGING_ACCELERATION 4e-3 /* controller.approach */
/* scales: and the speed · L that is allowed in any case. */
#define MNP_HARMLESS_LAG_TRAVEL 3e-3
/* They move at half speed once a level above misses one over this of its demand. That is forgotten
 * with the time constant, in s. */
#define MNP_SHORTFALL_YIELD 10.0 /* controller.continuity */
#define MNP_SHORTFALL_MEMORY 0.3
/* s: once that level has stalled for so long, its shortfall slows them no more. */
#define MNP_STALLED_SHORTFALL_TIME 2.0 /* campaign.campaign */
/* s: the time constant with which a shortfall or a lag is learned, or the command would jump. */
#define MNP_HINDRANCE_RISE_TIME 0.05 /* controller.continuity */
/* Times the first task's shortfall: by how much more a solve within the limits is damped. A
 * task that takes all the acceleration there is would otherwise whirl the arm. */
#define MNP_SHORTFALL_DAMPING 20.0 /* campaign.campaign */
/* A shortfall, or a lag in s, that is forgotten within one more time constant. */
#define MNP_NEGLIGIBLE_HINDRANCE 1e-3
/* They are attenuated once the limits leave a level above less than this of its step. */
#define MNP_MIN_UNBLOCKED_PROGRESS 0.25
/* s: the time constant with which that ends, as it switches with the rows that are active. */
#define MNP_BLOCKED_MEMORY 0.1 /* campaign.campaign */

/* A level that has lost rank is stuck if no step could close this fraction of its squared error. */
#define MNP_MIN_STUCK_FRACTION 1e-3
/* Scales: the step that frees it, and the times in s between which that is taken. */
#define MNP_ESCAPE_STEP 1e-6 /* controller.rest */
#define MNP_ESCAPE_START 0.02
#define MNP_ESCAPE_END 0.5

/* A level stalls while its step closes less of its error than the first fraction, or less than the
 * second while the error does not fall. */
#define MNP_STALL_FRACTION 0.5
#define MNP_SURE_FRACTION 0.98
/* s: once it has stalled for the first, it settles within the second. */
#define MNP_STALL_TIME 6.0 /* controller.rest */
#define MNP_SETTLING_TIME 1.0
/* Scales/s: an error that falls faster wins that time back. */
#define MNP_STALL_RATE 0.1
/* Scales: a level with a smaller error has arrived. */
#define MNP_ARRIVED_ERROR 5e-3
/* Scales/s: a slower robot is at rest, and need not settle. */
#define MNP_REST_SPEED 2e-3

/* Ringing: docs/theory/approach.md */

/* Scales/s: a velocity that comes back by less has not turned round. It is far above noise. */
#define MNP_SWING_PLAY 0.3
/* The same for the command of a servo that lags, which has little noise, and rings at a low speed
 * if its lag is longer than declared. */
#define MNP_LAGGING_SWING_PLAY 0.05 /* controller.approach */
/* s: the time constant with which reversals are forgotten. More than so many are a swing. */
#define MNP_REVERSAL_MEMORY 1.5
#define MNP_MAX_REVERSALS 3.5 /* campaign.campaign */
/* A swing is a push if this fraction of it was not planned. Nothing is detuned for so many s. */
#define MNP_PUSHED_FRACTION 0.5 /* controller.rest */
#define MNP_PUSH_MEMORY 2.0
/* Each further reversal slows the levels below a task by this factor, up to the second. */
#define MNP_DETUNING_FACTOR 1.4
#define MNP_MAX_DETUNING 30.0
/* The first task is slowed by this power of that: it is less often the cause, and more is lost. */
#define MNP_FIRST_TASK_DETUNING 0.7
/* s: the detuning stays for the first, and then falls with the second as its time constant. */
#define MNP_DETUNING_HOLD 0.5
#define MNP_RETUNING_TIME 2.0

/* A solution chatters if it turns round so many times in a row, by these scales/s or scales/s². */
#define MNP_CHATTER_STEPS 3
#define MNP_CHATTER_VELOCITY 0.005
#define MNP_CHATTER_ACCELERATION 0.1
/* It is then filtered with a lag of so many periods, which fades within the last time in s. Up to
 * the lag in s, the default gains still bear the undeclared delay. */
#define MNP_SMOOTHING_PERIODS 3.0 /* campaign.campaign */
#define MNP_MAX_SMOOTHING_LAG 8e-3
#define MNP_SMOOTHING_TIME 0.5

/* Gains */

/* The maximum of damping · period, and of a rate gain · period. From 2 the loop is unstable. */
#define MNP_MAX_GAIN_PER_STEP 1.8 /* controller.flags */
/* What a larger one is capped to, which bears a period of delay. */
#define MNP_CAPPED_GAIN_PER_STEP 0.5
/* rad or m: a smaller error is rounding, which a high gain would turn into noise. */
#define MNP_ROUNDING_ERROR 1e-12
/* Behind a lag that nothing hides, the maxima of that lag times the damping, times
 * stiffness / damping, and times a rate gain. Each loop then has a damping ratio of 0.25 or more.
 */
#define MNP_MAX_DAMPING_PER_LAG 1.5
#define MNP_MAX_APPROACH_PER_LAG 0.4
#define MNP_MAX_RATE_GAIN_PER_LAG 1.0
/* s: the time constant with which a level forgets such a lag. */
#define MNP_LAG_MEMORY 2.0

/* Limits: docs/theory/limits.md */

/* The maximum of limit gain · period, which keeps a slow loop stable. */
#define MNP_LIMIT_GAIN_PER_STEP 0.5
/* s: the delay of a command that a speed limit bears, though nobody declared it. */
#define MNP_UNDECLARED_DELAY 5e-3 /* controller.braking */
/* The maximum of that limit's gain times the whole delay. Up to 1 / e nothing overshoots. */
#define MNP_SPEED_GAIN_PER_DELAY 0.38
/* Over the limit gain, the time constant of the last stretch before a limit. At 4 the approach is
 * critically damped. */
#define MNP_APPROACH_TIME_CONSTANTS 4.0 /* controller.continuity */
/* The fraction of the coordinates' stopping time for which a distance is taken to close at its
 * present speed. A half would leave no margin. */
#define MNP_DISTANCE_STOPPING_FRACTION 1.0 /* controller.braking */
/* s: that time is found from smoothed velocities, or it would chatter with the bound that it sets.
 */
#define MNP_DISTANCE_SMOOTHING_TIME 0.05
/* m/rad or m/m: less is rounding, by which no coordinate may be thrown to keep a distance. */
#define MNP_MIN_DISTANCE_GRADIENT 1e-9
/* A pair gets its rows where it would have to brake at this times its closing speed, plus so many
 * m/s. One that only passes counts as closing at the fraction of its speed, as its corners may. */
#define MNP_ACTIVATION_FACTOR 1.25
#define MNP_ACTIVATION_SPEED 0.25
#define MNP_PASSING_FRACTION 0.3
/* m/s: added to the closing speeds by which too many near pairs are ranked. */
#define MNP_URGENCY_SPEED 0.05 /* controller.scene */
/* m: points of a pair that are nearer to each other count as one. And the slope, from the closest
 * point, above which an earlier one is dropped. */
#define MNP_MANIFOLD_SPACING 0.003
#define MNP_MANIFOLD_SLOPE 0.1 /* controller.scene */
/* m: a cloud's point that would come less far into the clearance is not braked for ahead, or a wall
 * that a shape slides along would count. */
#define MNP_GRAZING_DEPTH 0.003

/* The fraction of its acceleration limit with which a torque drive plans to brake. What a wrong
 * model makes it fall behind, it could never make up at the limit itself. */
#define MNP_BRAKING_ACCELERATION_FRACTION 0.8 /* controller.braking */

/* s: a joint counts as overloaded until its effort limit has been idle for this long. */
#define MNP_OVERLOAD_TIME 1.0
/* Relative: a speed this far past its limit is not reported as outside it. */
#define MNP_OVERSPEED_TOLERANCE 0.01
/* Scales: a robot that rests this far past a limit is not reported as outside it. */
#define MNP_OUTSIDE_TOLERANCE 1e-4 /* controller.limits */
/* Relative: a bound this near to a limit's value is reported as that limit. */
#define MNP_LIMIT_MATCH_TOLERANCE 1e-6
/* Scales/s²: the default acceleration limit of a base that does not follow the torques' plan. */
#define MNP_UNPLANNED_BASE_ACCELERATION 10.0 /* controller.drives */

/* rad or m, and that per s²: they stand in for no limit and for instant braking, so that one
 * formula gives every stopping speed. */
#define MNP_MAX_STOPPING_DISTANCE 1e100
#define MNP_MAX_DECELERATION 1e6

/* The motion that really happens */

/* 1/s: how fast the limits learn of an acceleration that the plan lacks. */
#define MNP_DRIFT_RATE 80.0 /* controller.delays */
/* 1/s: how fast the plan learns of a force on a passive joint, such as its friction. */
#define MNP_PASSIVE_FORCE_RATE 40.0 /* campaign.campaign */
/* Scales: a joint this far from where its velocity took it has been moved, as in a new simulation.
 */
#define MNP_MAX_POSITION_SURPRISE 0.02
/* 1/s: times the period, the fraction of a torque drive's speed limit that is kept in hand for what
 * its acceleration drifts while the torque is held. */
#define MNP_SPEED_MARGIN_RATE 4.0 /* controller.rates */
#define MNP_MAX_SPEED_MARGIN 0.1
/* Fractions of a speed limit: between these, the torques come to be those of the middle of the
 * period. */
#define MNP_HOLD_CORRECTION_START 0.6
#define MNP_HOLD_CORRECTION_FULL 0.85

/* The fraction of the desired force from which a contact counts in full. */
#define MNP_FULL_CONTACT_FRACTION 0.5 /* controller.force */
/* The fraction of a coordinate's acceleration that a force which no sensor confirms may cause. */
#define MNP_MAX_UNMEASURED_FRACTION 0.5

/* The default braking, which a URDF file does not give */

/* How many random configurations are sampled for inertias and gravity. */
#define MNP_INERTIA_SAMPLES 32 /* controller.limits */
/* Relative: they are sampled anew once gravity or the payloads have changed by this. */
#define MNP_LOAD_TOLERANCE 0.05 /* controller.overload */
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
/* Periods: the lag given to servos under the operational-space law where the user gave none. The
 * torque drives then compensate for the acceleration that the velocity command really causes. */
#define MNP_OPSPACE_SERVO_LAG 1e-3 /* controller.drives */

/* Lags: the time constant with which the null space forgets the velocity that a lag has left. */
#define MNP_LAG_VELOCITY_MEMORY 6.0
/* Scales: a level with this error gets half of the compensation for a lag. */
#define MNP_COMPENSATED_ERROR 0.1

/* s: under that law, the servos follow the accelerations until no limit has acted for this long. */
#define MNP_DUAL_PAUSE 0.5

/* Real hardware: docs/theory/hardware.md */

/* Periods: the longest delay, and the most ticks without a step that the estimator crosses. */
#define MNP_MAX_DELAY_PERIODS 4000
#define MNP_MAX_SKIPPED_TICKS 100
/* s: a servo's reading that repeats for longer is no old one: the servo stands still. */
#define MNP_MAX_READING_AGE 0.11
/* The maximum of a servo's observer bandwidth times the time between its readings. */
#define MNP_SERVO_BANDWIDTH_PER_READING 0.3
/* 1/s: a slower observer finds the velocities too late for any useful gain. A faster one than the
 * second over the period bears no error of the model. */
#define MNP_MIN_OBSERVER_BANDWIDTH 10.0
#define MNP_OBSERVER_BANDWIDTH_PER_STEP 0.8
/* The maximum of the speed limits' gain over that bandwidth, so that a joint nears its limit no
 * faster than the observer finds what the model lacks. */
#define MNP_SPEED_GAIN_PER_BANDWIDTH 0.25
/* Scales: the most that an acceleration times the period squared counts for in a prediction. Beyond
 * that the step cannot follow the robot, and its Coriolis forces would feed back without bound. */
#define MNP_MAX_PREDICTED_STEP 1.0 /* controller.contact_runs */
/* Scales/s and scales: a reading that leaves its estimate faster, and by more, has jumped. */
#define MNP_MAX_INNOVATION_RATE 10.0
#define MNP_MIN_READING_JUMP 0.01 /* controller.observer */
/* The fraction of a torque drive's speed limit that is kept in hand for the estimate's error. */
#define MNP_ESTIMATED_SPEED_MARGIN 0.05
/* The same for an observer whose model has no rotors, and which has yet to learn them. */
#define MNP_ROTORLESS_SPEED_MARGIN 0.12
/* The fraction of an effort limit up to which a disturbance is cancelled. */
#define MNP_MAX_DISTURBANCE 0.5 /* controller.observer */

/* Scales/s³: a smaller jerk tells little of a joint's inertia, and one under the second nothing. */
#define MNP_MIN_TELLING_JERK 30.0
#define MNP_NEGLIGIBLE_JERK 6.0
/* Scales²/s⁵: the ∫ jerk² that the model's own inertia counts for, and that which is never
 * forgotten. What is beyond that fades with the time constant in s. */
#define MNP_PRIOR_INERTIA_EVIDENCE 20.0
#define MNP_LASTING_INERTIA_EVIDENCE 2000.0
#define MNP_INERTIA_MEMORY 0.2
/* s: the shortest time constants with which the fit closes its error, and with which it grows. */
#define MNP_INERTIA_LEARNING_TIME 0.03
#define MNP_INERTIA_GROWTH_TIME 0.02
/* Of a joint's own inertia: what it may lack without any being added. */
#define MNP_HARMLESS_INERTIA 0.5
/* Scales/s²: a joint is taken to lack no more inertia than its effort limit gives this to. */
#define MNP_MIN_ROTOR_ACCELERATION 20.0

/* Relative: what a limit on the differences of a command keeps in hand for their rounding. */
#define MNP_COMMAND_MARGIN 1e-6 /* controller.rates */
/* The fraction of the jerk on which feedback plans to take its acceleration back. */
#define MNP_JERK_FRACTION 0.8 /* controller.rates */
/* The fraction of the rates that the first task may take before the others have their part. */
#define MNP_FIRST_TASK_RATE_FRACTION 0.5
/* Of ∛(jerk distance²): the speed before a stop. With that fraction it overshoots from 0.62. */
#define MNP_JERK_SPEED_FRACTION 0.66 /* controller.rates */

/* Of the option `following_error`: a drive that has fallen behind follows again once it moves by
 * this. */
#define MNP_RESUMED_FRACTION 0.1
/* Scales/s: a robot whose first reading is slower in every coordinate is taken to rest. */
#define MNP_START_SPEED_NOISE 0.02 /* controller.position_drives */

/* The fraction of the servos' response by which an admittance leads its wrench. More would raise
 * the loop's gain beyond what the delay bears. */
#define MNP_WRENCH_LEAD 0.5
/* The fraction of that response with which the wrench is filtered for its slope. */
#define MNP_WRENCH_FILTER_FRACTION 0.05
/* s: a wrench that turns round sooner swings; the second holds if an acceleration limit has acted.
 */
#define MNP_WRENCH_SWING_TIME 0.25
#define MNP_SATURATED_SWING_TIME 1.0 /* controller.admittance */
/* Each such reversal multiplies the mass and the damper by the first, or by as much as brings
 * stiffness · response time / damper down to the second; in all by no more than the third. */
#define MNP_WRENCH_SWING_FACTOR 2.0 /* controller.admittance */
#define MNP_SWING_GAIN 0.7
#define MNP_MAX_HEAVINESS 100.0
/* s: the time constants with which they fall back, under a load and without one. */
#define MNP_HELD_HEAVINESS_MEMORY 4.0
#define MNP_FREE_HEAVINESS_MEMORY 0.5

/* Contacts: docs/theory/contacts.md */

/* Relative: what a cone's faces keep in hand for rounding. */
#define MNP_CONE_MARGIN 1e-9
/* The fraction of a rectangle's sides that its centre of pressure may use. On the very edge it
 * would rock. */
#define MNP_SOLE_FRACTION 0.9
/* The fraction of what the cones allow that a level's feedback may ask for. */
#define MNP_FEEDBACK_CONE_FRACTION 0.6 /* campaign.campaign */
/* And this many times what its feedforward takes, besides. */
#define MNP_FEEDBACK_PER_FEEDFORWARD 2.0
/* With contacts, the largest scaled singular value of level 0 that counts as zero, as at a
 * stretched knee. */
#define MNP_CONTACT_RANK_TOLERANCE 1e-4
/* An engagement this near to 0 or 1 has arrived there. */
#define MNP_RAMP_ROUNDING 1e-9
/* The least engagement by which a contact's share of the load is scaled. */
#define MNP_MIN_CONTACT_SHARE 1e-3
/* Of all normal forces: a contact with less is given friction and moments as if it had this. */
#define MNP_MIN_CONTACT_LOAD 0.01
/* m/s: the slip that halves a cone. A lower speed would chatter on a light foot behind a delay. */
#define MNP_SLIP_SPEED 0.5
/* m/s and rad/s: a contact that moves faster touches nothing. */
#define MNP_LOST_SPEED 2.0
#define MNP_LOST_ANGULAR_SPEED 10.0
/* N/kg: times the robot's mass, the greatest force of a contact that is half made. */
#define MNP_CONTACT_RISE 5.0
/* 1/s: how fast the observer forgets a disturbance that contacts bear. */
#define MNP_CONTACT_FORGETTING_RATE 200.0
/* N/kg: forces and torques that a clip changes by less have kept their limits. */
#define MNP_FORCE_ROUNDING 1e-5
/* N/kg: the least normal force with which an approach plans to brake. */
#define MNP_MIN_SUPPORT 0.5
/* And the least fraction of the friction, where standing takes most of it. */
#define MNP_MIN_SPARE_FRICTION 0.05
/* A contact whose normal is less upright adds nothing to the support polygon. */
#define MNP_MIN_SUPPORT_COSINE 0.5
/* Of an effort limit: what standing or pressing may take. */
#define MNP_STANDING_EFFORT_FRACTION 0.9
/* Of the weight: the supports are taken to bear at least this together. */
#define MNP_MIN_TOTAL_SHARE 1.1
/* 1/s: the capture point nears its margin at no more than this rate. */
#define MNP_BALANCE_GAIN 10.0
/* Within the margin it is brought back with this fraction of what the feet can do. */
#define MNP_BALANCE_RECOVERY 0.5
/* Characteristic lengths: contacts with a shorter lever do not turn the posture's base. */
#define MNP_STANCE_DAMPING 0.01
/* Characteristic lengths: with the robot's mass, the inertia by which a momentum is divided. */
#define MNP_RADIUS_OF_GYRATION 0.3

/* Moves: docs/guide/control.md */

/* m/s and rad/s: the default speeds. A joint's is at most the fraction of its limit. */
#define MNP_MOVE_SPEED 0.25
#define MNP_MOVE_ANGULAR_SPEED 1.0
#define MNP_MOVE_SPEED_FRACTION 0.5
/* s: by default a move reaches its speed within the first, and its acceleration within the second.
 */
#define MNP_MOVE_ACCELERATION_TIME 0.5
#define MNP_MOVE_JERK_TIME 0.1
/* The most of a joint's limits that its move takes. The rest is for the feedback. */
#define MNP_MAX_MOVE_FRACTION 0.9
/* Scales: a robot that is further from its target starts a new move from where it is. */
#define MNP_MOVE_RESTART_ERROR 0.05
/* s: an error that is within the tolerance for less may be swinging through. */
#define MNP_MOVE_REST_TIME 0.03
/* A move has stopped short once its error has not fallen by so many tolerances in so many s. */
#define MNP_MOVE_MIN_GAIN 0.2
#define MNP_MOVE_STALL_TIME 2.0

/* The weight */

/* How many times heavier than the arm a mobile base counts, so that the arm does the fast work. */
#define MNP_BASE_WEIGHT 25.0 /* controller.drives */
/* The same behind a dead time. While the joints stick, the base alone answers a task's stiff
 * feedback. */
#define MNP_DELAYED_BASE_WEIGHT 75.0
/* Relative to a joint's: the weight that stands in for a zero of W⁻¹. The projectors of a regular W
 * stay exact even where the other coordinates lose rank. */
#define MNP_IMMOVABLE_WEIGHT 1e8 /* controller.null_space */
/* Scales/s: a faster passive joint spins. It then has this floor, relative to a driven joint's. */
#define MNP_SPIN_SPEED 4.0 /* controller.approach */
#define MNP_SPIN_FLOOR 3.0
/* How many times heavier still a base counts while it waits for an arm with a passive joint, which
 * it could otherwise swing. */
#define MNP_WAITING_BASE_WEIGHT 1e4 /* campaign.campaign */
/* s: a mass weight gains its floor within the first of a singularity, and loses it within the
 * second. */
#define MNP_FLOOR_RISE_TIME 0.1 /* campaign.campaign */
#define MNP_FLOOR_FALL_TIME 0.5
/* Relative to the arm's inertia: keeps W regular where a servo moves no mass. */
#define MNP_MIN_SERVO_WEIGHT 1e-6
/* A joint that weighs this many times the lightest counts as frozen, and sets no typical weight. */
#define MNP_FROZEN_WEIGHT 1e4
/* Relative to √(Wii Wjj): the asymmetry of a user's W that counts as rounding. */
#define MNP_SYMMETRY_TOLERANCE 1e-9

/* Tasks and the null space */

/* Characteristic lengths: a differential drive steers as if it were pulled at least this far ahead
 * of its axle, or it would stall before a target at its side. */
#define MNP_MIN_STEERING_ARM 0.25 /* controller.rest */
/* rad/s²: it steers so that it can stop turning at this, unless its limit is lower. */
#define MNP_MAX_STEERING_BRAKING 2.0
/* Scales: below this error of the first task, it comes to steer as gently as the null space moves.
 */
#define MNP_STEERING_ERROR 0.02 /* campaign.campaign */
/* rad: with the tool beside its axle, its heading is held by a spring that slips beyond this. */
#define MNP_HEADING_PLAY 0.03 /* controller.rest */
/* It then steers by so many times the error that its arm cannot close toward the axle. */
#define MNP_INWARD_STEERING 10.0 /* robots.controller */
/* Scales/s: a slower base has come to rest. */
#define MNP_BASE_REST_SPEED 1e-4
/* rad: a reading that jumps by a full turn, give or take this, has wrapped. */
#define MNP_WRAP_TOLERANCE 1.0
/* Relative to its free inverse inertia: a row with less is held already by those before it. */
#define MNP_HELD_ROW_TOLERANCE 1e-9
/* Characteristic lengths: a nearer target has no direction to point in. */
#define MNP_MIN_POINTING_DISTANCE 1e-3
/* Relative to that of the heaviest torque drive: the most inertia that an impedance is taken to
 * have in a direction that servos can serve. */
#define MNP_MAX_IMPEDANCE_INERTIA 50.0
/* An eigenvalue of its inverse inertia that falls short of that bound gains this times the lack. */
#define MNP_INERTIA_RAISE 20.0
/* N/m or N m/rad: an impedance's modes are found with at least this stiffness, as they divide by
 * it. */
#define MNP_MIN_MODAL_STIFFNESS 1e-9
/* The fraction of its influence below which an obstacle's repulsion grows no further. */
#define MNP_MIN_REPULSION_DISTANCE 0.01

#endif
