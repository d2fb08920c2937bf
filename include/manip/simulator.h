/** @file
 * A simulator to try a controller on: RK4, servos, actuators with a state, wrenches, friction, soft
 * contact, free objects, and the faults of real hardware: delays, imperfect sensors and checks of
 * the commands' rates.
 *
 * The simulator advances a state, which is the plant: its model, gravity, payloads and water
 * current are the true ones. The shortest closed loop shares that state with the controller,
 *
 *     manip_controller_step(controller, state, command);
 *     manip_simulator_step(simulator, state, command);
 *
 * and a plant that differs from the controller's model has a state of its own, which
 * manip_simulator_measure() reads into the controller's. Joint limits and effort limits of the
 * model are not enforced, so that a test can see them being passed.
 *
 * A simulator takes all its memory when it is made. No other call allocates.
 */
#ifndef MANIP_SIMULATOR_H
#define MANIP_SIMULATOR_H

#include <manip/constraint.h>
#include <manip/controller.h>
#include <manip/scene.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_simulator manip_simulator;

/** How a simulator steps, and its capacity. Arrays are copied. */
typedef struct {
    uint32_t size;
    int32_t substeps; /**< RK4 steps in one period, 1 to 100000. Default 1. */
    double period;    /**< Seconds that one step advances, 1e-9 to 1000. Default 0.001. */
    /** nv of MANIP_DRIVE_*. NULL: planar base by velocity, floating base passive, joints by
     * torque. A floating base, and x and y along a base's own axes, take no position drive. */
    const int32_t *drives;
    /** The axes of a planar base's x and y commands and servos: MANIP_IN_WORLD, the default, or
     * MANIP_IN_FRAME for the base's own. Then x and y need the same drive and servo. */
    int32_t base_axes;
    int32_t friction; /**< Nonzero: the model's joint friction acts. Default 0. */
    int32_t points;   /**< Maximum number of contact points, 0 to 1024. Default 16. */
    int32_t surfaces; /**< Maximum number of contact surfaces, 0 to 256. Default 4. */
    /** Rows that the motion obeys; NULL, the default, for none. */
    const manip_constraint_set *constraints;
    /** Nonzero, the default: after each step q and v are put back on the rows, so that they never
     * drift. Zero leaves drift to the set's own stiffness and damping. */
    int32_t project;
    uint32_t reserved; /**< Zero. */
    /** Dry joint friction follows tanh(v / this), in rad/s or m/s. Default 0.01. A joint chatters
     * unless this exceeds half of what friction alone takes off its speed in one substep. */
    double friction_smoothing;

    /**
     * nv, in s: from a measurement until its command acts, up to 4000 periods. A delay of two
     * periods makes the command of step k act in step k + 2, and a fraction of a period blends two
     * commands. Until the first arrives, a torque drive holds the robot against its nominal
     * gravity, and a servo keeps its starting velocity or position. NULL, the default: none.
     */
    const double *delays;
    /**
     * The model from which the robot computes its nominal gravity. It has the plant's coordinates,
     * is kept alive, and carries only the payloads of manip_simulator_set_nominal_payloads(). NULL,
     * the default: the robot knows the plant exactly, payloads included.
     */
    const manip_model *nominal_model;
    /** Nonzero: torque drives add the nominal gravity forces at the start of each step, without
     * delay. The counterpart of a controller's `omit_gravity`. Default 0. */
    int32_t add_gravity;
    uint32_t seed; /**< Of the sensors' noise. Default 0. */

    /**
     * A scene of the same model, whose obstacles become solid to the robot's shapes, to what the
     * scene has it hold, to its contact points and to objects. That holds also for pairs that the
     * scene allows to touch, but not for point clouds. The simulator keeps the scene alive, sees
     * its changes and never changes it. NULL, the default: none, and the fields below are unused.
     */
    const manip_scene *scene;
    int32_t objects; /**< Maximum number of free objects, 0 to 256. Default 8. */
    /** Maximum number of points at which shapes touch, or are about to, 1 to 16384. A box on a face
     * takes 4 to 8. Default 256. */
    int32_t contacts;
    /** N/m at each such point, under the law of manip_surface_options. It is integrated implicitly,
     * so that light bodies need no shorter substep. Default 100000. */
    double contact_stiffness;
    double contact_damping;  /**< N s/m at each such point. Default 1000. */
    double contact_friction; /**< Coulomb's coefficient. Default 1. */
} manip_simulator_options;

/**
 * The servo behind a velocity or position drive.
 *
 * With no `bandwidth` it is infinitely strong, and its velocity obeys lag v' = command − v whatever
 * pushes on it. With no `lag` either, it is perfect: it reaches each command by the end of the
 * step, at constant acceleration.
 *
 * With a `bandwidth` w it is a PI loop on the true dynamics, which runs once in each substep:
 * force = Mii w (e + (w/4) ∫e), with e = command − v. Its integral starts at the force that holds
 * the robot.
 *
 * A position servo follows a ramp from one command to the next, which takes `command_steps` steps
 * and is no steeper than `velocity_limit`. A perfect one ends each step on that ramp and at its
 * velocity. With a `lag`, lag q' = ramp − q. With a `bandwidth`, the PI loop gets the velocity
 * ramp' + (w/4) (ramp − q).
 */
typedef struct {
    uint32_t size;
    int32_t command_steps; /**< It takes a new command every so many steps. Default 1. */
    double lag;            /**< s. Default 0. Must be 0 with a bandwidth. */
    double bandwidth;      /**< rad/s. Default 0. */
    double velocity_limit; /**< m/s or rad/s: commands are clipped to it. Default infinity. */
    double effort_limit;   /**< N or N m, for a PI loop only. Default infinity. */
} manip_simulator_servo_options;

/**
 * The equations of an actuator with a state x of its own, such as a motor's current or the
 * pressures behind a valve. The simulator integrates x together with q and v.
 *
 * It is called at each stage of RK4, and once more in a substep in which the robot touches a scene.
 * Those are trial points, so it must keep all its memory in x. It may query `state`, but may
 * neither change it nor call the simulator. The outputs arrive zeroed. A negative status, NaN or
 * infinity makes the step give MANIP_ERROR_CALLBACK.
 *
 * @param state   The plant, whose configuration is `q` (nq) and velocity `v` (nv).
 * @param command One for each of the actuator's coordinates, in any unit: the step's command after
 *                its delay, plus the nominal gravity under `add_gravity`. Zero where passive.
 * @param x       The actuator's `states` numbers.
 * @param x_rate  Their time derivative.
 * @param tau     The force on each of its coordinates, which acts in place of the command: before
 *                the joint's friction and losses, and along `base_axes`.
 */
typedef manip_status (*manip_actuator_callback)(void *user, manip_state *state, const double *q,
                                                const double *v, const double *command,
                                                const double *x, double *x_rate, double *tau);

/** The size of an actuator, and how it starts. Arrays are copied. */
typedef struct {
    uint32_t size;
    /** The length of x, from 0. Default 1, or in Python the length of an `initial_state`. All
     * actuators together may have 32 nv. */
    int32_t states;
    const double *initial_state; /**< x at first and after a reset. NULL, the default: zeros. */
    /** One for each of its coordinates: what counts as commanded before its first step, by delays
     * and by the check of the rate. NULL, the default: zeros. */
    const double *initial_command;
} manip_actuator_options;

/** Where a measured velocity comes from. */
enum {
    MANIP_SENSOR_VELOCITY_TRUE, /**< The plant's own. */
    /** The difference of the last two position readings. The first reading has the plant's own. */
    MANIP_SENSOR_VELOCITY_DIFFERENCE,
    MANIP_SENSOR_VELOCITY_NONE /**< Always zero, without noise. */
};

/** The sensor of a coordinate, in m or rad. Noise is Gaussian and white. The default is exact. */
typedef struct {
    uint32_t size;
    /** It reads at the first step and then every so many, and repeats its position and velocity in
     * between. Default 1. */
    int32_t reading_steps;
    double resolution;     /**< Positions are rounded to multiples of this. Default 0, for none. */
    double position_noise; /**< Standard deviation, before the rounding. Default 0. */
    double velocity_noise; /**< Standard deviation, in m/s or rad/s. Default 0. */
    int32_t velocity;      /**< Default MANIP_SENSOR_VELOCITY_TRUE. */
    uint32_t reserved;     /**< Zero. */
} manip_simulator_sensor_options;

/** What the checks of the commands have found since the last reset. Set `size` before the call. */
typedef struct {
    uint32_t size;
    int32_t breaches;         /**< The steps that returned MANIP_OUTSIDE_LIMIT. */
    int32_t worst_coordinate; /**< In v; -1 while `worst_ratio` is 0. */
    int32_t worst_limit;      /**< A MANIP_LIMIT_*; -1 while `worst_ratio` is 0. */
    double worst_ratio;       /**< The largest magnitude of a checked value over its limit. */
    double worst_time;        /**< s: the start of the step whose command had it. */
} manip_simulator_report;

/** The shape of a contact surface, in its own frame. */
enum {
    MANIP_SURFACE_PLANE,   /**< Solid below z = 0. */
    MANIP_SURFACE_SPHERE,  /**< Solid, about the origin. */
    MANIP_SURFACE_CYLINDER /**< Solid and endless, about the z axis. */
};

/**
 * A surface that is fixed in the world. A point that is a depth d inside it is pushed out with
 * max(0, stiffness d + damping d'). Along the surface the same spring and damper hold the point,
 * until they would pass `friction` times that force; then it slides.
 */
typedef struct {
    uint32_t size;
    int32_t shape;      /**< Default MANIP_SURFACE_PLANE. */
    const double *pose; /**< 4x4, in the world. NULL, the default, is the identity. */
    double radius;      /**< m, above zero for a sphere or a cylinder. Default 0. */
    double stiffness;   /**< N/m for each point. Default 10000. */
    double damping;     /**< N s/m for each point. Default 0. */
    double friction;    /**< Coulomb's coefficient. Default 0. */
} manip_surface_options;

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_simulator_options_init(manip_simulator_options *options,
                                                    uint32_t size);

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_simulator_servo_options_init(manip_simulator_servo_options *options,
                                                          uint32_t size);

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_actuator_options_init(manip_actuator_options *options, uint32_t size);

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_simulator_sensor_options_init(manip_simulator_sensor_options *options,
                                                           uint32_t size);

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_surface_options_init(manip_surface_options *options, uint32_t size);

/** Makes a simulator, which keeps `model` alive. Its servos start out perfect. */
MANIP_API manip_status manip_simulator_create(const manip_model *model,
                                              const manip_simulator_options *options,
                                              manip_simulator **simulator, manip_error *error);

/**
 * Makes a simulator of the robot that `controller` expects. It has the controller's period, drives,
 * base axes, lags, `command_steps`, delays and constraints, adds gravity if the controller omits
 * it, and checks the commands against the controller's present limits. The controller may be freed.
 * Its scene is not taken over: contact needs the option `scene`.
 *
 * @param model   The true model, with the same coordinates; the controller's is then the
 *                `nominal_model`. NULL: the controller's, and the robot knows the plant exactly.
 * @param options May be NULL. Its `delays`, `constraints` and `nominal_model` replace those above
 *                unless they are NULL; another model needs constraints of its own. Its `period`,
 *                `drives`, `base_axes` and `add_gravity` are not used.
 */
MANIP_API manip_status manip_simulator_create_for_controller(const manip_controller *controller,
                                                             const manip_model *model,
                                                             const manip_simulator_options *options,
                                                             manip_simulator **simulator,
                                                             manip_error *error);

/** Releases a simulator. NULL is allowed. */
MANIP_API void manip_simulator_free(manip_simulator *simulator);

/** Gives each of the `count` velocity or position drives from `first` (in v) such a servo. */
MANIP_API manip_status manip_simulator_set_servo(manip_simulator *simulator, int32_t first,
                                                 int32_t count,
                                                 const manip_simulator_servo_options *options,
                                                 manip_error *error);

/**
 * Puts one `actuator` between the commands and the `count` coordinates from `first` (in v). They
 * must be passive or driven by torque, and have no actuator yet. `user` must outlive the simulator.
 * A step stays real-time safe if the callback is. Commands that are still delayed are dropped.
 *
 * Choose `substeps` so that period / substeps is below the actuator's shortest time constant, such
 * as a motor's L / R. From 2.8 times that, x diverges and a step gives MANIP_ERROR_NOT_FINITE.
 */
MANIP_API manip_status manip_simulator_add_actuator(manip_simulator *simulator,
                                                    manip_actuator_callback actuator, void *user,
                                                    int32_t first, int32_t count,
                                                    const manip_actuator_options *options,
                                                    manip_error *error);

/** The sum of the actuators' `states`; negative for NULL. */
MANIP_API int32_t manip_simulator_actuator_state_count(const manip_simulator *simulator);

/** Writes that many numbers: each actuator's x, in the order of their adding. Real-time safe. */
MANIP_API manip_status manip_simulator_get_actuator_states(const manip_simulator *simulator,
                                                           double *x);

/** Replaces those numbers. Real-time safe. */
MANIP_API manip_status manip_simulator_set_actuator_states(manip_simulator *simulator,
                                                           const double *x);

/** Gives each of the `count` coordinates from `first` (in v) such a sensor; not a floating base. */
MANIP_API manip_status manip_simulator_set_sensor(manip_simulator *simulator, int32_t first,
                                                  int32_t count,
                                                  const manip_simulator_sensor_options *options,
                                                  manip_error *error);

/**
 * Checks the commands of `coordinate` (in v) against a `value` above zero; infinity, the default,
 * lifts the check. Real-time safe.
 *
 * Rates are backward differences of the commands that a drive takes, along its own axes and before
 * any delay or clipping. The first command counts against the torque that holds the robot, or
 * against its starting position and velocity.
 *
 * @param limit A torque drive checks MANIP_LIMIT_EFFORT, with added gravity, and
 *              MANIP_LIMIT_EFFORT_RATE, without. A servo checks MANIP_LIMIT_VELOCITY,
 *              MANIP_LIMIT_ACCELERATION and MANIP_LIMIT_JERK. Each ignores those of the other. The
 *              remaining kinds are refused.
 */
MANIP_API manip_status manip_simulator_set_limit(manip_simulator *simulator, int32_t limit,
                                                 int32_t coordinate, double value);

/**
 * Tells the robot of its load: its nominal gravity from now on includes the payloads that `state`
 * has now. That is a state of `nominal_model`, without which the call fails. Real-time safe.
 */
MANIP_API manip_status manip_simulator_set_nominal_payloads(manip_simulator *simulator,
                                                            const manip_state *state);

/** Adds a surface, which every contact point and every object can touch. */
MANIP_API manip_status manip_simulator_add_surface(manip_simulator *simulator,
                                                   const manip_surface_options *options,
                                                   manip_error *error);

/**
 * Adds a contact point at `point` (3, in `frame`; NULL for its origin). With a `radius` above zero
 * it is the centre of a ball.
 */
MANIP_API manip_status manip_simulator_add_point(manip_simulator *simulator, int32_t frame,
                                                 const double *point, double radius,
                                                 manip_error *error);

/**
 * Makes an `obstacle` of the option `scene` a free object: a rigid body outside q, under the
 * plant's gravity. It starts with the obstacle's pose and twist, and from then on the simulator
 * takes only its shape from the scene. It ends when the obstacle is removed. A plane, a point cloud
 * and an obstacle that a frame holds are refused.
 *
 * @param mass    kg, above zero.
 * @param center  3: the centre of mass, in the frame of the obstacle's pose. NULL: the centroid.
 * @param inertia Symmetric, positive definite 3x3 about the centre of mass, in that frame, kg m².
 *                NULL: that of the shape at uniform density, about its centroid.
 */
MANIP_API manip_status manip_simulator_add_object(manip_simulator *simulator, int32_t obstacle,
                                                  double mass, const double *center,
                                                  const double *inertia, manip_error *error);

/**
 * Moves the object that was made of `obstacle` to `pose` (4x4, in the world; NULL is the identity).
 * `twist` (6; NULL for rest) is the velocity of that pose's origin and the angular velocity, in the
 * world. Real-time safe.
 */
MANIP_API manip_status manip_simulator_set_object(manip_simulator *simulator, int32_t obstacle,
                                                  const double *pose, const double *twist);

/**
 * Writes an object's `pose` (4x4) and `twist` (6), as above; either may be NULL. The scene learns
 * of them only if they are passed to manip_scene_set_pose(). Real-time safe.
 */
MANIP_API manip_status manip_simulator_get_object(const manip_simulator *simulator,
                                                  int32_t obstacle, double *pose, double *twist);

/**
 * Applies `wrench` (6: force, then moment about the frame's origin) to the robot at `frame`, until
 * the next call for that frame. NULL takes it away. Real-time safe.
 */
MANIP_API manip_status manip_simulator_set_wrench(manip_simulator *simulator, int32_t frame,
                                                  int32_t in, const double *wrench);

/**
 * Advances `state` by one period; manip_state_get() reads the new q and v. Real-time safe, at four
 * forward dynamics for each substep, and up to nv + 2 more while anything touches in a scene.
 *
 * @param command nv, as a controller gives it: a force, a velocity, a position, or ignored where
 *                passive; or an actuator's input. NULL stands for zeros, and for the last command
 *                of a position drive.
 * @return The flag MANIP_OUTSIDE_LIMIT if the command passes a limit of manip_simulator_set_limit()
 *         by over a millionth; it is carried out all the same. MANIP_ERROR_NOT_FINITE if the motion
 *         diverges, which more substeps may fix. MANIP_ERROR_CAPACITY if the option `contacts` is
 *         too low. After any failure the state and the simulator are as they were.
 */
MANIP_API manip_status manip_simulator_step(manip_simulator *simulator, manip_state *state,
                                            const double *command);

/**
 * Sets q and v of `measured` to what the sensors read of `plant`. `measured` is another state, of
 * any model with the same coordinates, and keeps its gravity and payloads. Call it once before each
 * step; a second call reads the same. Real-time safe, O(n).
 */
MANIP_API manip_status manip_simulator_measure(manip_simulator *simulator, const manip_state *plant,
                                               manip_state *measured);

/** Reports on the checks of the commands. Real-time safe. */
MANIP_API manip_status manip_simulator_describe(const manip_simulator *simulator,
                                                manip_simulator_report *report);

/**
 * The means over the last step of the acceleration `a` and of the force `tau` that the drives
 * exerted, servos included: nv each, along the coordinates whatever `base_axes` says. Either may be
 * NULL. Zero before a step. Real-time safe.
 */
MANIP_API manip_status manip_simulator_read(const manip_simulator *simulator, double *a,
                                            double *tau);

/**
 * The wrench (6) that the surfaces exert at `state` on the contact points of `frame` and of all
 * frames beyond it, about the origin of `frame`. With a scene, it includes what obstacles and
 * objects exerted on those frames in the last substep. Real-time safe.
 */
MANIP_API manip_status manip_simulator_contact_wrench(const manip_simulator *simulator,
                                                      manip_state *state, int32_t frame, int32_t in,
                                                      double *wrench);

/** The seconds simulated since the creation or the last reset; 0 for NULL. */
MANIP_API double manip_simulator_time(const manip_simulator *simulator);

/**
 * Clears the time, the wrenches, the report, the delayed commands and the memory of servos, sensors
 * and contacts, for a new run from another state. The noise repeats, and actuators return to their
 * initial states. The settings of servos and sensors, limits, nominal payloads, points and surfaces
 * stay. Like the robot, objects keep their pose and twist. Real-time safe.
 */
MANIP_API manip_status manip_simulator_reset(manip_simulator *simulator);

#ifdef __cplusplus
}
#endif

#endif
