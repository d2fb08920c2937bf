/** @file
 * A simulator to try a controller on: RK4, velocity servos, wrenches, friction and soft contact.
 *
 * The simulator advances a state, which is the plant: its model, gravity, payloads and water
 * current are the true ones. The shortest closed loop shares that state with the controller,
 *
 *     manip_controller_step(controller, state, command);
 *     manip_simulator_step(simulator, state, command);
 *
 * and a plant that differs from the controller's model has a state of its own. Joint limits and
 * effort limits of the model are not enforced, so that a test can see them being passed.
 *
 * A simulator takes all its memory when it is made. No other call allocates.
 */
#ifndef MANIP_SIMULATOR_H
#define MANIP_SIMULATOR_H

#include <manip/constraint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_simulator manip_simulator;

/** How a simulator steps, and its capacity. */
typedef struct {
    uint32_t size;
    int32_t substeps; /**< RK4 steps in one period, 1 to 100000. Default 1. */
    double period;    /**< Seconds that one step advances, 1e-9 to 1000. Default 0.001. */
    /** nv of MANIP_DRIVE_*. NULL: planar base by velocity, floating base passive, joints by
     * torque. */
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
} manip_simulator_options;

/**
 * The servo behind a velocity drive.
 *
 * With no `bandwidth` it is infinitely strong, and its velocity obeys lag v' = command − v whatever
 * pushes on it. With no `lag` either, it is perfect: it reaches each command by the end of the
 * step, at constant acceleration.
 *
 * With a `bandwidth` w it is a PI loop on the true dynamics, which runs once in each substep:
 * force = Mii w (e + (w/4) ∫e), with e = command − v. Its integral starts at the force that holds
 * the robot.
 */
typedef struct {
    uint32_t size;
    int32_t command_steps; /**< It takes a new command every so many steps. Default 1. */
    double lag;            /**< s. Default 0. Must be 0 with a bandwidth. */
    double bandwidth;      /**< rad/s. Default 0. */
    double velocity_limit; /**< Commands are clipped to this. Default infinity. */
    double effort_limit;   /**< N or N m, for a PI loop only. Default infinity. */
} manip_simulator_servo_options;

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
MANIP_API manip_status manip_surface_options_init(manip_surface_options *options, uint32_t size);

/** Makes a simulator, which keeps `model` alive. Its servos start out perfect. */
MANIP_API manip_status manip_simulator_create(const manip_model *model,
                                              const manip_simulator_options *options,
                                              manip_simulator **simulator, manip_error *error);

/** Releases a simulator. NULL is allowed. */
MANIP_API void manip_simulator_free(manip_simulator *simulator);

/** Gives each of the `count` velocity-driven coordinates from `first` such a servo. */
MANIP_API manip_status manip_simulator_set_servo(manip_simulator *simulator, int32_t first,
                                                 int32_t count,
                                                 const manip_simulator_servo_options *options,
                                                 manip_error *error);

/** Adds a surface, which every contact point can touch. */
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
 * Applies `wrench` (6: force, then moment about the frame's origin) to the robot at `frame`, until
 * the next call for that frame. NULL takes it away. Real-time safe.
 */
MANIP_API manip_status manip_simulator_set_wrench(manip_simulator *simulator, int32_t frame,
                                                  int32_t in, const double *wrench);

/**
 * Advances `state` by one period; manip_state_get() reads the new q and v. Real-time safe, at four
 * forward dynamics for each substep.
 *
 * @param command nv, as a controller gives it: a force, a velocity, or ignored where passive. NULL
 *                stands for zeros.
 * @return MANIP_ERROR_NOT_FINITE if the motion diverges, which more substeps may fix. After any
 *         failure the state and the simulator are as they were.
 */
MANIP_API manip_status manip_simulator_step(manip_simulator *simulator, manip_state *state,
                                            const double *command);

/**
 * The means over the last step of the acceleration `a` and of the force `tau` that the drives
 * exerted, servos included: nv each, along the coordinates whatever `base_axes` says. Either may be
 * NULL. Zero before a step. Real-time safe.
 */
MANIP_API manip_status manip_simulator_read(const manip_simulator *simulator, double *a,
                                            double *tau);

/**
 * The wrench (6) that the surfaces exert at `state` on the contact points of `frame` and of all
 * frames beyond it, about the origin of `frame`. Real-time safe.
 */
MANIP_API manip_status manip_simulator_contact_wrench(const manip_simulator *simulator,
                                                      manip_state *state, int32_t frame, int32_t in,
                                                      double *wrench);

/** The seconds simulated since the creation or the last reset; 0 for NULL. */
MANIP_API double manip_simulator_time(const manip_simulator *simulator);

/**
 * Clears the time, the wrenches and the memory of servos and contacts, for a new run from another
 * state. Servo settings, points and surfaces stay. Real-time safe.
 */
MANIP_API manip_status manip_simulator_reset(manip_simulator *simulator);

#ifdef __cplusplus
}
#endif

#endif
