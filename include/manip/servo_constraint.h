/** @file
 * Servo-constraints: computed torque for underactuated systems, which have fewer inputs than
 * degrees of freedom.
 *
 * The task is one equation g(q) = p(t) for each input. A step finds the rest of the desired motion
 * qd, and the inputs u that give it, from
 *
 *     M q̈d = Q + H u + Φᵀ λ − KP (qd − q) − KD (q̇d − q̇)      g(qd) = p      φ(qd) = 0
 *
 * by an implicit formula and Newton's method. There are n coordinates, l inputs and m geometric
 * constraints φ, whose Jacobian is Φ. The motion that the task leaves free must be stable, and p
 * smooth: the inputs follow its second derivative, or its fourth for a hanging load.
 *
 * Callbacks are also called a little off the desired motion, up to one period along it. Only
 * creating and freeing allocate. A step uses LAPACK, so it may take OpenBLAS's mutex.
 */
#ifndef MANIP_SERVO_CONSTRAINT_H
#define MANIP_SERVO_CONSTRAINT_H

#include <manip/state.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_servo_solver manip_servo_solver;

/** The formula for the desired motion. */
enum {
    MANIP_SERVO_BACKWARD_EULER, /**< First order. */
    MANIP_SERVO_BDF2            /**< Second order, at the same cost. */
};

/** In the `frames` of a task: this row is a coordinate. A failed look-up never gives it. */
enum { MANIP_SERVO_COORDINATE = 0x7fffffff };

/** Gives `M` (n x n), the forces `Q` (n) and the input matrix `H` (n x l) at `q` and `v` (n). */
typedef manip_status (*manip_servo_dynamics_callback)(void *user, const double *q, const double *v,
                                                      double *M, double *Q, double *H);

/** Gives a function of `q` (n), or its Jacobian, with one row of n for each of its entries. */
typedef manip_status (*manip_servo_function_callback)(void *user, const double *q, double *result);

/**
 * Gives the derivatives of M a − Q − H u − Φᵀ λ by q and by v, n x n each, at `q`, `v` and `a` (n),
 * `u` (l) and `multipliers` (m).
 */
typedef manip_status (*manip_servo_derivatives_callback)(void *user, const double *q,
                                                         const double *v, const double *a,
                                                         const double *u, const double *multipliers,
                                                         double *by_q, double *by_v);

/**
 * A system given by callbacks, in coordinates whose rate is v. Their outputs arrive zeroed. A
 * negative status or a number that is not finite makes the step give MANIP_ERROR_CALLBACK.
 * Differences stand in for each optional callback that is NULL.
 */
typedef struct {
    uint32_t size;
    int32_t coordinates; /**< n, 1 to 2048. */
    int32_t inputs;      /**< l, from 1 to n − m. */
    int32_t constraints; /**< m; the rows of Φ must be independent. */
    void *user;          /**< Must outlive the solver. */
    manip_servo_dynamics_callback dynamics;
    manip_servo_function_callback output;              /**< g, l numbers. */
    manip_servo_function_callback constraint;          /**< φ, m numbers; not needed if m is 0. */
    manip_servo_function_callback output_jacobian;     /**< Optional: l x n. */
    manip_servo_function_callback constraint_jacobian; /**< Optional: Φ, m x n. */
    manip_servo_derivatives_callback derivatives;      /**< Optional. */
} manip_servo_system_options;

/** The task of a model with passive joints. Its inputs are the driven coordinates, in order. */
typedef struct {
    uint32_t size;
    int32_t count; /**< l: the rows of g, as many as there are driven coordinates. */
    /** nv, by torque or passive; MANIP_DRIVE_VELOCITY and MANIP_DRIVE_POSITION are refused. NULL: a
     * floating base is passive, all else driven by torque. */
    const int32_t *drives;
    const int32_t *frames; /**< `count`: each row's frame, or MANIP_SERVO_COORDINATE. */
    /** `count`. For a frame, 0 to 2 are its position in the world, and 3 to 5 its rotation vector,
     * whose angle must stay below π. For a coordinate, the index in v of a joint. */
    const int32_t *axes;
    double friction_smoothing; /**< See manip_friction_forces(); above 0. Default 0.01. */
} manip_servo_task_options;

/** How a solver works. Arrays are copied. */
typedef struct {
    uint32_t size;
    int32_t method; /**< MANIP_SERVO_BDF2 by default. */
    double period;  /**< Seconds between steps, 1e-6 to 1000. Default 0.01. */
    /** On g and φ in their units, and on forces relative to the largest or to 1. Default 1e-9. */
    double tolerance;
    const double *proportional_gains; /**< The diagonal of KP: n, not negative. NULL for zeros. */
    const double *derivative_gains;   /**< The diagonal of KD, likewise. */
    const double *lower; /**< l bounds on u, may be infinite. NULL: none, or a model's efforts. */
    const double *upper; /**< The same from above. */
    /** Maximum number of Newton iterations in a step, 1 to 1000. Default 20. */
    int32_t iterations;
    uint32_t reserved; /**< Zero. */
} manip_servo_solver_options;

/** About the last good step. Set `size` before the call. */
typedef struct {
    uint32_t size;
    int32_t iterations; /**< Newton matrices that it took. */
    double residual;    /**< What was left, measured as `tolerance` is. */
} manip_servo_report;

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_servo_system_options_init(manip_servo_system_options *options,
                                                       uint32_t size);

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_servo_task_options_init(manip_servo_task_options *options,
                                                     uint32_t size);

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_servo_solver_options_init(manip_servo_solver_options *options,
                                                       uint32_t size);

/** Makes a solver for a system given by callbacks. */
MANIP_API manip_status manip_servo_solver_create(const manip_servo_system_options *system,
                                                 const manip_servo_solver_options *options,
                                                 manip_servo_solver **solver, manip_error *error);

/**
 * Makes a solver for `model`, which it keeps alive. Then n is nv, m is 0, and every q has nq
 * entries. Q includes the joints' friction, but not the losses of their transmissions.
 */
MANIP_API manip_status manip_servo_solver_create_for_model(
    const manip_model *model, const manip_servo_task_options *task,
    const manip_servo_solver_options *options, manip_servo_solver **solver, manip_error *error);

/** Releases a solver. NULL is allowed. */
MANIP_API void manip_servo_solver_free(manip_servo_solver *solver);

/**
 * Starts the desired motion at `q` (n) and `v` (n; NULL for rest), one period before the next step.
 * They should meet the task and the constraints, since the step closes any gap within that period;
 * the robot itself may be elsewhere. Until this call, steps give MANIP_ERROR_STATE_NOT_SET.
 * Real-time safe.
 */
MANIP_API manip_status manip_servo_solver_start(manip_servo_solver *solver, const double *q,
                                                const double *v);

/**
 * Advances the desired motion by one period and writes the inputs `u` (l). The `target` p (l) and
 * the measured `q` (n) and `v` (n; NULL for rest) belong to the same instant. An iteration costs
 * O(n³), and O(n) calls of the callbacks where Jacobians are missing.
 *
 * @return MANIP_LIMITED if `u` saturated; the desired motion goes on regardless.
 *         MANIP_ERROR_SINGULAR if the inputs cannot move the outputs, MANIP_ERROR_NOT_CONVERGED or
 *         MANIP_ERROR_CALLBACK. After a failure the last good solution is kept.
 */
MANIP_API manip_status manip_servo_solver_step(manip_servo_solver *solver, const double *q,
                                               const double *v, const double *target, double *u);

/**
 * The same for a solver of a model, measuring `state`, whose gravity and payloads hold from now on.
 * `command` has nv entries, 0 where passive.
 */
MANIP_API manip_status manip_servo_solver_step_state(manip_servo_solver *solver, manip_state *state,
                                                     const double *target, double *command);

/**
 * The last good solution: the desired `q`, `v` and `a` (n each), the inputs before saturation in
 * `demand` (l), and the `multipliers` λ (m). Each may be NULL. Real-time safe.
 */
MANIP_API manip_status manip_servo_solver_solution(const manip_servo_solver *solver, double *q,
                                                   double *v, double *a, double *demand,
                                                   double *multipliers);

/** Describes the last good step; zeros before the first. Real-time safe. */
MANIP_API manip_status manip_servo_solver_describe(const manip_servo_solver *solver,
                                                   manip_servo_report *report);

#ifdef __cplusplus
}
#endif

#endif
