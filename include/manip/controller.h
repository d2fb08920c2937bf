/** @file
 * The whole-body controller: a hierarchical QP over prioritised tasks and limits, with three laws
 * and any mix of drives.
 *
 * Each step meets, in this order: the equality constraints (passive coordinates, loops, contacts,
 * wheels), the limits, the tasks by priority, and in their null space a reference, whose terms are
 * the objectives. A lower priority acts only in the null space of a higher one.
 * See docs/guide/control.md.
 *
 * A controller belongs to one thread at a time. The calls that take a manip_error may allocate.
 * All others, except the release, are real-time safe: they do not allocate, lock or enter the
 * kernel. A call that fails changes nothing.
 */
#ifndef MANIP_CONTROLLER_H
#define MANIP_CONTROLLER_H

#include <manip/constraint.h>
#include <manip/scene.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_controller manip_controller;

/** How tasks become a command. */
enum {
    /** Solves for accelerations. Torques follow by inverse dynamics, velocities by integration. */
    MANIP_LAW_ACCELERATION,
    /** Resolved rate: solves for velocities. It needs no inertias unless something is passive. */
    MANIP_LAW_RATE,
    /** Torques from the operational-space force, and velocities from its velocity dual. */
    MANIP_LAW_OPSPACE
};

/** The weight W: of all motions that serve the tasks, the controller takes the least uᵀ W u. */
enum {
    /**
     * The mass matrix under the operational-space law, with a passive coordinate, and on a base
     * driven by torque. Otherwise a constant diagonal, in which the base is the heavy part.
     */
    MANIP_WEIGHT_DEFAULT,
    MANIP_WEIGHT_IDENTITY,
    MANIP_WEIGHT_DIAGONAL,       /**< `weight_values` holds the nv entries, all above zero. */
    MANIP_WEIGHT_MATRIX,         /**< `weight_values` holds W, nv x nv, positive definite. */
    MANIP_WEIGHT_INVERSE_MATRIX, /**< `weight_values` holds W⁻¹, which may be singular. */
    /**
     * M, with its torque-driven block times `torque_weight`. A velocity-driven base counts as at
     * least 25 times as heavy as what it carries.
     */
    MANIP_WEIGHT_MASS,
    /**
     * W⁻¹ is the inverse of M's torque-driven block: a push on the end effector causes no
     * null-space motion.
     */
    MANIP_WEIGHT_CONSISTENT
};

/** The inverse that resolves a task. */
enum {
    /** The pseudo-inverse, with weak directions damped near singularities. */
    MANIP_RESOLVE_DAMPED,
    MANIP_RESOLVE_PSEUDO, /**< Damped only where a limit keeps the task from being met. */
    /** The same, and a step fails with MANIP_ERROR_SINGULAR unless every row can be met. */
    MANIP_RESOLVE_EXACT,
    MANIP_RESOLVE_TRANSPOSE /**< W⁻¹ Jᵀ. For the rate law only. */
};

/** What is fixed for a controller's life. Arrays are copied. */
typedef struct {
    uint32_t size;
    int32_t law;   /**< Default MANIP_LAW_ACCELERATION. */
    double period; /**< Seconds between steps, 1e-9 to 1000. Default 0.001. */
    /**
     * nv of MANIP_DRIVE_*. NULL: planar base by velocity, floating base passive, joints by torque.
     * Under the rate law NULL drives the joints by velocity, and a torque drive is refused.
     */
    const int32_t *drives;

    int32_t weight;              /**< Default MANIP_WEIGHT_DEFAULT. */
    int32_t resolve;             /**< Default MANIP_RESOLVE_DAMPED. */
    const double *weight_values; /**< For the weights that name it. */
    double torque_weight;        /**< k of MANIP_WEIGHT_MASS, 1 to 1e6. Default 1. */
    /** The scaled singular value at which damping sets in, 1e-6 to 1. Default 0.03. */
    double singular_threshold;

    /**
     * nv, in s: the first-order lag of each servo. The coordinates without a lag
     * compensate for those that have one. NULL, the default, compensates no lag. The
     * operational-space law then takes the servos to follow at once, and torque drives compensate
     * for their acceleration.
     */
    const double *lags;
    /** Velocity servos with a lag, or with a longer delay than the other drives, take a command at
     * the first step and then every so many. Default 1.
     */
    int32_t command_steps;
    /** The axes of a planar base's x and y commands and of their limits. Default MANIP_IN_WORLD. */
    int32_t base_axes;
    /**
     * Both above zero make a velocity-driven planar base a differential drive, with its axle
     * through the base's origin and forward along its x. Its limits are expressed in its own frame.
     * In m; `wheel_track` is the distance between the wheels. Default 0.
     */
    double wheel_radius, wheel_track;

    /** Nonzero, the default: start with the model's limits, not with none. */
    int32_t model_limits;
    /** Nonzero leaves g out of the torques, for arms that add it. Default 0. */
    int32_t omit_gravity;
    /** How hard a limit is enforced, in 1/s, up to half the step rate. Default 100, which
     * bears commands that are 5 ms late. For speed limits it is at most 0.38 / (5 ms + period / 2).
     */
    double limit_gain;
    /** The fraction of the model's friction that is added to the torques, 0 to 1. Default 0. */
    double friction_compensation;
    /** The speed over which dry friction changes its sign. Default 0.01. */
    double friction_smoothing;

    /** Loops and bilateral contacts that the robot obeys; NULL, the default, for none. */
    const manip_constraint_set *constraints;
    int32_t obstacles; /**< Maximum number of obstacles, 0 to 1024. Default 16. */
    uint32_t reserved; /**< Zero. */

    /**
     * nv, in s: from a measurement until its command acts, up to 4000 periods. The step then plans
     * for the state and the targets as they will be. NULL, the default: none.
     */
    const double *delays;
    /**
     * 1/s: an observer filters the positions, finds the velocities from them, and cancels the
     * torques that the model lacks. From 10 up; it is capped at 0.8 / `period`, and 100 suits a
     * loop of 1 kHz. 0, the default: no observer.
     */
    double observer_bandwidth;
    /**
     * rad, or characteristic lengths: how far a position drive may rest from its command, above
     * zero. Infinity switches MANIP_NOT_FOLLOWING off. Default 0.05.
     */
    double following_error;

    /** The robot keeps clear of this scene's obstacles, and of itself. Default NULL, none. */
    const manip_scene *scene;
    /** m: the distances that it keeps to those, and between its links. Default 0.02 and 0.01. */
    double clearance, self_clearance;
    double braking;      /**< m/s²: with which it plans to stop before them. Default 1. */
    int32_t near_pairs;  /**< The most pairs of shapes that a step keeps apart. Default 24. */
    uint32_t reserved_2; /**< Zero. */
} manip_controller_options;

/** What a task controls. An end effector's pose is a frame task. */
enum {
    MANIP_TASK_FRAME,          /**< The pose of `frame` in the world or in `reference`. */
    MANIP_TASK_POINTING,       /**< `direction` of `frame` points at the target's position. */
    MANIP_TASK_CENTER_OF_MASS, /**< It goes to the target's position, on axes 0 to 2. */
    MANIP_TASK_JOINTS,         /**< The positions of `coordinates`. */
    MANIP_TASK_ROWS,           /**< `count` rows from manip_controller_set_rows(). */
    /**
     * About the centre of mass, on axes 3 to 5, in N m s. It goes to zero at the rate `damping`, or
     * to the angular part of the target's twist, whose acceleration is then its rate.
     */
    MANIP_TASK_ANGULAR_MOMENTUM
};

/** A task. Pointing, joint and user rows all take entry 0 of each gain. */
typedef struct {
    uint32_t size;
    int32_t frame; /**< Default -1, which a task on a frame must replace. */
    /** Bit i selects row i of the twist, expressed as `in` says. Default 63, all. */
    uint32_t axes;
    int32_t priority; /**< 0, the default, comes first. Equal priorities share a level. */
    /**
     * 1/s², 1/s: an error that meets no limit obeys e'' + damping e' + stiffness e = 0. Defaults
     * 900 and 60. Gains that are unstable at the period are capped.
     */
    double stiffness[6], damping[6];
    double rate_gain[6]; /**< 1/s: K of the rate law and of the velocity dual. Default 10. */

    int32_t kind; /**< Default MANIP_TASK_FRAME. */
    /** MANIP_IN_FRAME expresses axes, gains, errors and wrenches in `frame`, not in the world. */
    int32_t in;
    /** A frame that takes the world's place, for targets too. Default MANIP_WORLD. */
    int32_t reference;
    int32_t count; /**< The number of `coordinates`, or of the user's rows (up to 1024). */
    /** Indices in v. NULL, the default, takes all that are neither passive nor a mobile base's. */
    const int32_t *coordinates;
    double direction[3]; /**< The axis that points, in `frame`. Default (0, 0, 1). */
    /**
     * Its weight in a conflict within its level, 1e-6 to 1e6. At equal weights an error of one
     * radian counts as much as one of the robot's characteristic length. Default 1.
     */
    double weight;
    /** Maximum approach speed to the target, or of an admittance: m/s, rad/s. Default infinity. */
    double max_speed[2];

    /**
     * Nonzero makes a frame task a Cartesian impedance: `stiffness` is in N/m and N m/rad, and
     * `damping` is not used, as each mode of Λ and the stiffness is damped by `damping_ratio`.
     *
     * Where no torque drive moves the frame it is an admittance: a `virtual_mass` on that spring,
     * driven by the measured wrench less the desired one. Its damper is `damping` in N s/m and
     * N m s/rad, or what `damping_ratio` asks for if that is more.
     */
    int32_t impedance;
    /** Rows of a frame task that control force instead of motion, whatever `axes` says. */
    uint32_t force_axes;
    double damping_ratio; /**< Default 1. */
    /**
     * With e the desired wrench less the measured one, torque drives apply desired + force_gain e
     * + force_integral_gain ∫e, and `damping` slows their motion. Defaults 0.5 and 10 /s.
     */
    double force_gain[6], force_integral_gain[6];
    double force_integral_limit[6]; /**< Maximum of the integral term. Default 20 N, 2 N m. */
    /** Where velocities serve a force row: speed per missing force. Default 0.001 and 0.05. */
    double admittance[6];

    double virtual_mass[6]; /**< Of an admittance, in kg and kg m², above zero. Default 0.5. */
    /** The force and the moment that an admittance ignores. Default 1.25 N and 0.1 N m. */
    double dead_band[2];
} manip_task_options;

/**
 * How a task goes to a goal. Each array has one number for each coordinate of a joint task. For the
 * others it has two, which bound the lengths of the linear and the angular vector. A move keeps the
 * task's `max_speed`, and that of a joint task takes at most 90 % of the joints' limits.
 */
typedef struct {
    uint32_t size;
    uint32_t reserved; /**< Zero. */
    /** NULL: 0.25 m/s and 1 rad/s, but for a joint at most half of its limit. */
    const double *velocity_limits;
    const double *acceleration_limits; /**< NULL: each speed per half a second. */
    const double
        *jerk_limits; /**< May be infinite. NULL: each acceleration per tenth of a second. */
    double position_tolerance; /**< m: the error with which it has arrived. Default 0.001. */
    double rotation_tolerance; /**< rad, likewise. Default 0.005. */
} manip_move_options;

/** How far a move has come. */
enum {
    MANIP_MOVE_NONE, /**< The task has no goal. */
    MANIP_MOVE_UNDER_WAY,
    MANIP_MOVE_ARRIVED, /**< It stays so until the next goal. */
    /** The robot is not at the goal, and has come no nearer for 2 s. It still tries. */
    MANIP_MOVE_STOPPED_SHORT
};

/**
 * The null-space reference: what the robot does as far as the tasks leave it free. The terms add up
 * to a desired velocity, together with repulsion and manip_controller_set_null_velocity(). No gain
 * may be negative.
 */
typedef struct {
    uint32_t size;
    /**
     * The primary task: the frame task that the base follows and whose manipulability counts. -1,
     * the default, takes the one of the highest priority that is on and moves a frame's origin in
     * the world.
     */
    int32_t task;
    double damping;      /**< Kn in 1/s: how fast the desired velocity is taken up. Default 10. */
    double posture_gain; /**< 1/s, toward the rest posture. Default 5. */
    /**
     * 1/s: a driven base keeps its starting offset to the task's target. At 0 the base's position
     * is part of the posture instead. Default 5.
     */
    double follow_gain;
    double centering_gain; /**< 1/s, away from position limits, growing cubically. Default 0. */
    double manipulability_gain; /**< Times the gradient of manip_manipulability(). Default 0. */
    /**
     * Nonzero, the default: the acceleration law has its term in Ṅ, if all tasks are on frames or
     * joints and there is no passive coordinate, constraint or differential drive.
     */
    int32_t projector_rate;
    uint32_t reserved; /**< Zero. */
} manip_objective_options;

/** The limits of a coordinate. Those of a passive one are ignored. */
enum {
    MANIP_LIMIT_LOWER,
    MANIP_LIMIT_UPPER,
    MANIP_LIMIT_VELOCITY,
    /** None by default, but 10 rad/s² or characteristic lengths/s² for a velocity-driven base that
     * carries torque drives, if it lags, any rate is limited or the law is the operational-space
     * one. */
    MANIP_LIMIT_ACCELERATION,
    MANIP_LIMIT_EFFORT, /**< Of a torque drive; gravity and friction count toward it. */
    /** The deceleration planned before a position limit; by default cautious, from the present
     * effort limits and payloads. */
    MANIP_LIMIT_BRAKING,
    /** N m/s or N/s: of a torque drive's command as it is sent, from step to step. Default none. */
    MANIP_LIMIT_EFFORT_RATE,
    /** Of a servo's command as it is sent, and of a torque drive's plan. Default none. */
    MANIP_LIMIT_JERK
};

/** A sphere or capsule on the robot. Distances are between surfaces, in m. */
typedef struct {
    uint32_t size;
    int32_t frame; /**< Default -1, which must be replaced. */
    /** The ends of its axis, in `frame`; equal for a sphere. Default 0. */
    double start[3], end[3];
    double radius; /**< Default 0. */
    /** The minimum distance to every obstacle, kept as a limit. Negative for none. Default 0.02. */
    double clearance;
    double braking; /**< The deceleration planned before a minimum distance, m/s². Default 1. */
    /**
     * An obstacle at a distance d under `influence` adds the objective of moving away from it at
     * repulsion (influence / d − 1). In m/s, default 0; and in m, default 0.5.
     */
    double repulsion, influence;
} manip_shape_options;

/**
 * A contact that can only push, and holds by friction: a point, a ball or a flat rectangle. The
 * default is a point on level ground. See docs/guide/contacts.md.
 */
typedef struct {
    uint32_t size;
    int32_t frame; /**< Default -1, which must be replaced. */
    /** Coulomb's coefficient, up to 100. At 0 it slides freely along the surface. Default 0.5. */
    double friction;
    int32_t reference; /**< The frame that it pushes against. Default MANIP_WORLD. */
    /** MANIP_IN_FRAME fixes `normal` in `frame`. Default MANIP_IN_WORLD: in the `reference`. */
    int32_t in;
    double normal[3]; /**< The direction in which the surface pushes `frame`. Default (0, 0, 1). */
    double point[3];  /**< m, in `frame`: the point, or the centre of the shape. Default 0. */
    double radius;    /**< m: above zero for a ball, which rolls. Default 0. */
    /**
     * m: both above zero for a rectangle. They are along x and y of `frame` if the normal is
     * nearest to its z, along y and z for its x, and along z and x for its y. Its centre of
     * pressure keeps to 90 % of them. Default 0.
     */
    double half_size[2];
    double min_force, max_force; /**< N, along the normal. Default 0 and infinity. */
    double ramp_time;            /**< s in which it is made or broken. Default 0.05. */
    double damping;              /**< 1/s: how fast its limb stops a slip. Default 50. */
} manip_contact_options;

/**
 * How near the robot is to tipping. The support polygon is the hull, seen from above, of the
 * contacts with the world that push upward. The points lie at its mean height. A margin is the
 * distance inside it, and negative outside. Set `size` before the call.
 */
typedef struct {
    uint32_t size;
    int32_t contacts; /**< That make the polygon. With none, the margins are minus infinity. */
    /** m, in the world: the zero-moment point of all planned forces from the world. */
    double center_of_pressure[3];
    /** c + ċ √(height / g), for the centre of mass c. If all those contacts slide, as wheels do, ċ
     * is relative to the first one's frame. */
    double capture_point[3];
    double static_margin;   /**< m: of c. Below zero the robot cannot stand still. */
    double pressure_margin; /**< m: of the centre of pressure. At zero it starts to tip. */
    double capture_margin;  /**< m: of the capture point. Below zero it must take a step. */
} manip_balance_report;

/** What the last step found. Set `size` before the call. */
typedef struct {
    uint32_t size;
    int32_t rows;          /**< Of all tasks that were on. */
    int32_t rank;          /**< How many of them were independent. */
    int32_t active_limits; /**< Coordinates, distances and faces of cones that were at a limit. */
    /** The smallest over the levels, scaled as `singular_threshold`; infinity without tasks. */
    double smallest_singular_value;
    double smallest_distance; /**< Over shapes, obstacles and pairs, and a scene's near pairs;
                                 infinity without any. */
} manip_controller_report;

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_controller_options_init(manip_controller_options *options,
                                                     uint32_t size);

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_task_options_init(manip_task_options *options, uint32_t size);

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_objective_options_init(manip_objective_options *options,
                                                    uint32_t size);

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_shape_options_init(manip_shape_options *options, uint32_t size);

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_move_options_init(manip_move_options *options, uint32_t size);

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_contact_options_init(manip_contact_options *options, uint32_t size);

/** Makes a controller, which keeps `model` alive. Without tasks it holds the posture. */
MANIP_API manip_status manip_controller_create(const manip_model *model,
                                               const manip_controller_options *options,
                                               manip_controller **controller, manip_error *error);

/** Releases a controller. NULL is allowed. */
MANIP_API void manip_controller_free(manip_controller *controller);

/** Adds a task, which is on, and gives its index in `task` (may be NULL): 0, 1 and so on. */
MANIP_API manip_status manip_controller_add_task(manip_controller *controller,
                                                 const manip_task_options *options, int32_t *task,
                                                 manip_error *error);

/**
 * Adds a frame task with the default options on the `axes` of the frame called `name`. If there is
 * no such frame, the error lists those that there are.
 */
MANIP_API manip_status manip_controller_add_frame_task(manip_controller *controller,
                                                       const char *name, uint32_t axes,
                                                       int32_t *task, manip_error *error);

/**
 * How many numbers a task's error has: one for each coordinate of a joint task or row of the
 * user's, and 6 for the others. Negative for a task that does not exist.
 */
MANIP_API int32_t manip_controller_task_size(const manip_controller *controller, int32_t task);

/** The task's MANIP_TASK_*. Negative for a task that does not exist. */
MANIP_API int32_t manip_controller_task_kind(const manip_controller *controller, int32_t task);

/**
 * Sends a task to a `goal`: a 4x4 pose for a frame or centre-of-mass task, or one position for each
 * coordinate of a joint task. The steps that follow take its target there along a jerk-limited
 * trajectory, from rest on a straight line. A new goal may come at any time, and the same call
 * again changes nothing. Setting a target, or a reset, ends the move.
 */
MANIP_API manip_status manip_controller_move_to(manip_controller *controller, int32_t task,
                                                const double *goal,
                                                const manip_move_options *options);

/** The MANIP_MOVE_* of a task. Negative for a task that does not exist. */
MANIP_API int32_t manip_controller_move_progress(const manip_controller *controller, int32_t task);

/**
 * Sets the target of a frame, pointing, centre-of-mass or momentum task, in the world: a 4x4
 * `pose`, a `twist` (6) and an `acceleration` (6). The last two may be NULL for zeros. A task
 * without a target holds the pose that it has at its first step.
 */
MANIP_API manip_status manip_controller_set_target(manip_controller *controller, int32_t task,
                                                   const double *pose, const double *twist,
                                                   const double *acceleration);

/** The same for a joint task, with one number for each of its coordinates in each array. */
MANIP_API manip_status manip_controller_set_joint_target(manip_controller *controller, int32_t task,
                                                         const double *position,
                                                         const double *velocity,
                                                         const double *acceleration);

/**
 * Sets a task of the user's rows, which is idle until then. Call it before every step.
 *
 * @param J            count x nv: the task's value x has the rate J v.
 * @param error        count: the target less x.
 * @param velocity     count: the target's rate. NULL for zeros.
 * @param acceleration count: the target's acceleration less J̇ v. NULL for zeros.
 */
MANIP_API manip_status manip_controller_set_rows(manip_controller *controller, int32_t task,
                                                 const double *J, const double *error,
                                                 const double *velocity,
                                                 const double *acceleration);

/**
 * Sets the `desired` and `measured` wrenches (6 each) of a frame task. Both act on the
 * robot, at the frame's origin and along the task's axes, so pressing down on a table is a positive
 * z in the world. With `measured` NULL the force is applied without feedback. An admittance yields
 * to their difference.
 */
MANIP_API manip_status manip_controller_set_wrench(manip_controller *controller, int32_t task,
                                                   const double *desired, const double *measured);

/** Replaces a task's gains, 6 numbers each; NULL keeps what it has. */
MANIP_API manip_status manip_controller_set_gains(manip_controller *controller, int32_t task,
                                                  const double *stiffness, const double *damping,
                                                  const double *rate_gain);

/** Replaces `axes` and `force_axes` of a task that has axes, as on making contact. */
MANIP_API manip_status manip_controller_set_axes(manip_controller *controller, int32_t task,
                                                 uint32_t axes, uint32_t force_axes);

/** Switches a task on or off. One without a target holds the pose at which it comes on. */
MANIP_API manip_status manip_controller_enable_task(manip_controller *controller, int32_t task,
                                                    int32_t enabled);

/** Replaces the objectives; NULL restores the defaults. */
MANIP_API manip_status manip_controller_set_objectives(manip_controller *controller,
                                                       const manip_objective_options *options);

/**
 * Sets the rest posture `q` (nq), with its velocity `v` and acceleration `a` (nv each; NULL for
 * zeros). Until then it is the configuration at the first step, and a mobile base that loses a task
 * stays where it stops.
 */
MANIP_API manip_status manip_controller_set_posture(manip_controller *controller, const double *q,
                                                    const double *v, const double *a);

/** Adds `v` (nv) to the null-space reference's velocity, and its rate `a` (nv). NULL is zero. */
MANIP_API manip_status manip_controller_set_null_velocity(manip_controller *controller,
                                                          const double *v, const double *a);

/**
 * Replaces one MANIP_LIMIT_* of `coordinate` (in v). An infinite `value` lifts it. Positions must
 * keep lower ≤ upper, and the others be above zero. A floating base, and x and y of a planar one
 * whose limits are expressed in its own frame, take no position limits.
 */
MANIP_API manip_status manip_controller_set_limit(manip_controller *controller, int32_t limit,
                                                  int32_t coordinate, double value);

/**
 * Replaces the velocity and acceleration limits of a mobile base: in m/s and m/s² for each of its
 * translations, and in rad/s and rad/s² for each rotation. Fails for a fixed base.
 */
MANIP_API manip_status manip_controller_set_base_limits(manip_controller *controller, double speed,
                                                        double acceleration, double angular_speed,
                                                        double angular_acceleration);

/** Reads one MANIP_LIMIT_* of `coordinate`. */
MANIP_API manip_status manip_controller_get_limit(const manip_controller *controller, int32_t limit,
                                                  int32_t coordinate, double *value);

/** Attaches a shape to the robot, and gives its index in `shape` (may be NULL): 0, 1 and so on. */
MANIP_API manip_status manip_controller_add_shape(manip_controller *controller,
                                                  const manip_shape_options *options,
                                                  int32_t *shape, manip_error *error);

/** Keeps two shapes at least `distance` apart, as a limit. */
MANIP_API manip_status manip_controller_keep_apart(manip_controller *controller, int32_t shape,
                                                   int32_t other, double distance,
                                                   manip_error *error);

/**
 * Adds one of up to 64 contacts, which is on, and gives its index in `contact` (may be NULL): 0, 1
 * and so on. The rate law takes none. While a contact with friction holds, the tasks on its frame
 * leave out the rows that it holds.
 */
MANIP_API manip_status manip_controller_add_contact(manip_controller *controller,
                                                    const manip_contact_options *options,
                                                    int32_t *contact, manip_error *error);

/**
 * Makes or breaks a contact. Its force rises or falls over its `ramp_time`, and it holds the frame
 * until that is over. At a first step it is on or off at once.
 */
MANIP_API manip_status manip_controller_enable_contact(manip_controller *controller,
                                                       int32_t contact, int32_t enabled);

/** Replaces a contact's `friction`, and its `normal` (3) unless that is NULL. */
MANIP_API manip_status manip_controller_set_contact_surface(manip_controller *controller,
                                                            int32_t contact, const double *normal,
                                                            double friction);

/**
 * Sets the `wrench` (6; NULL for zero, the default) that a contact is to exert on its frame, about
 * the point of contact. The plan comes as near to it as the motion and the limits allow, so it
 * chooses a squeeze, or how the feet share the load.
 *
 * @param in MANIP_IN_WORLD or MANIP_IN_FRAME: the axes of the wrench.
 */
MANIP_API manip_status manip_controller_set_contact_target(manip_controller *controller,
                                                           int32_t contact, int32_t in,
                                                           const double *wrench);

/**
 * Keeps the capture point `margin` (m) inside the part of the support polygon over which the bounds
 * on the contacts' forces and the efforts let the robot stand, as a limit. Negative, the default,
 * lifts it, as a gait that falls onto its next foot needs. It rests while the polygon has no area,
 * or the robot leans on something.
 */
MANIP_API manip_status manip_controller_keep_balance(manip_controller *controller, double margin);

/**
 * Replaces the obstacles.
 *
 * @param obstacles  count x 7: the two ends of a capsule's axis in the world, and its radius. A
 *                   sphere has equal ends. May be NULL if `count` is 0.
 * @param velocities count x 3; NULL if they stand still.
 */
MANIP_API manip_status manip_controller_set_obstacles(manip_controller *controller,
                                                      const double *obstacles,
                                                      const double *velocities, int32_t count);

/**
 * Gives joint forces `tau` (nv; NULL for none) that act on the robot and that its model lacks. The
 * torque drives cancel them in full, until the next call or a reset.
 */
MANIP_API manip_status manip_controller_set_external_torque(manip_controller *controller,
                                                            const double *tau);

/**
 * Gives the true time from the last step to the next, in s, for that step only. Zero, which
 * robots report for their first tick, stands for the period.
 * Commands are taken to have been held meanwhile, and positions to have gone on at their speed.
 */
MANIP_API manip_status manip_controller_set_elapsed(manip_controller *controller, double seconds);

/**
 * Gives the `command` (nv) that the robot really took last, for the next step to go on from. Call
 * it before the first step too: otherwise the robot is taken to hold its own weight, at its
 * measured position and velocity.
 *
 * @param velocity     nv, of the position drives' commands. NULL keeps what was sent, or before the
 *                     first step takes the measured one.
 * @param acceleration nv, of all servos' commands. NULL keeps what was sent, or takes zero.
 */
MANIP_API manip_status manip_controller_set_applied(manip_controller *controller,
                                                    const double *command, const double *velocity,
                                                    const double *acceleration);

/**
 * Computes `command` (nv) at `state`: a torque, a velocity, a position, or 0 where passive. O(n m²)
 * for m task rows on one level with a diagonal weight, and O(n³) otherwise or while limits are
 * active.
 *
 * The reading of a continuous joint or of a base's yaw may wrap. Its turns count from the first
 * step.
 *
 * @return The flags MANIP_DAMPED near a singularity, MANIP_LIMITED when a limit shaped the command
 *         or a gain was capped, MANIP_OUTSIDE_LIMIT when the robot is past a limit of position,
 *         speed or distance or cannot keep them all, and MANIP_UNREACHED when a task that stalled
 *         has settled for what it reached. MANIP_NOT_FOLLOWING tells of a position drive that
 *         has fallen behind; its command then waits for it. After a failure `command` is
 *         stale: stop the robot.
 */
MANIP_API manip_status manip_controller_step(manip_controller *controller, manip_state *state,
                                             double *command);

/**
 * Clears integrators, the servo model, the observer, the external torque and all targets, with
 * wrenches, contacts' targets, rows, the rest posture and the null velocity, so that the next step
 * starts from the measured state. Tasks, contacts, gains, limits and obstacles stay.
 */
MANIP_API manip_status manip_controller_reset(manip_controller *controller);

/**
 * Reports on the last step, at the cost of one SVD for each level.
 *
 * This call, and the others below that tell of the last step, give MANIP_ERROR_STATE_NOT_SET unless
 * a step has succeeded since the last set-up call, reset, or step that failed in its computation.
 */
MANIP_API manip_status manip_controller_describe(manip_controller *controller,
                                                 manip_controller_report *report);

/**
 * The target less the actual value of a task at the last step, along the task's axes. Joint tasks
 * and the user's rows have one number a row. The others have 6, linear part first, with the error
 * of the wrench on force rows. Rows that were free or off are zero.
 */
MANIP_API manip_status manip_controller_task_error(const manip_controller *controller, int32_t task,
                                                   double *error);

/** For each coordinate (nv), the bits 1 << MANIP_LIMIT_* that held it in the last step. */
MANIP_API manip_status manip_controller_active_limits(const manip_controller *controller,
                                                      uint32_t *active);

/** The acceleration (nv) that the last step planned, or under the rate law the velocity. */
MANIP_API manip_status manip_controller_motion(const manip_controller *controller, double *motion);

/**
 * What the last step took the robot to be at the time of its measurement: `q` (nq), `v` (nv), and
 * the joint forces `disturbance` (nv) that act on it beyond the model and all that the controller
 * was told. Those are zero without an observer, and for servos. Each may be NULL.
 */
MANIP_API manip_status manip_controller_estimate(const manip_controller *controller, double *q,
                                                 double *v, double *disturbance);

/**
 * The `wrench` (6) that the last step planned a contact to exert on its frame: about the point of
 * contact, along the world's axes, and inside the cone. Zero for a contact that is off.
 */
MANIP_API manip_status manip_controller_contact_wrench(const manip_controller *controller,
                                                       int32_t contact, double *wrench);

/** Reports on the balance at the last step. Fails for a controller without contacts. */
MANIP_API manip_status manip_controller_balance(manip_controller *controller,
                                                manip_balance_report *report);

/** A differential drive's last command as `speeds` of the left and right wheel (2), in rad/s. */
MANIP_API manip_status manip_controller_wheel_speeds(const manip_controller *controller,
                                                     double *speeds);

#ifdef __cplusplus
}
#endif

#endif
