/** @file
 * Trajectories along a path through waypoints, in joints or in pose.
 *
 * manip_trajectory_plan() gives a smooth motion within limits of velocity and acceleration.
 * manip_trajectory_plan_time_optimal() gives the fastest, within those of torque and jerk too.
 * All memory is taken at creation: the other calls do not allocate or lock. Any number of threads
 * may sample one trajectory while none plans it.
 */
#ifndef MANIP_TRAJECTORY_H
#define MANIP_TRAJECTORY_H

#include <manip/model.h>
#include <manip/state.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_trajectory manip_trajectory;

/**
 * Capacity and limits. Limits lie above zero, and infinity means none. The linear and angular ones
 * bound the lengths of the vectors of a pose, or of a floating base, whose six entries in the
 * arrays are ignored.
 */
typedef struct {
    uint32_t size;
    int32_t waypoints; /**< Maximum number of waypoints in one plan, 2 to 1,000,000. Default 64. */
    /** nv speeds. NULL: the model's limits, and 1 rad/s or m/s where it has none. */
    const double *velocity_limits;
    /** nv accelerations. NULL: the model's limits, or else each velocity limit per half a second;
     * at most the model's limits of deceleration. */
    const double *acceleration_limits;
    double linear_velocity;      /**< m/s. Default 0.25. */
    double angular_velocity;     /**< rad/s. Default 1. */
    double linear_acceleration;  /**< m/s². Default 0.5. */
    double angular_acceleration; /**< rad/s². Default 2. */
    /**
     * How far the path may leave the waypoints and the straight lines between them, to round
     * corners and smooth noise: a Euclidean distance over all coordinates, in rad and m. 0, the
     * default: the path passes through the waypoints, and bends freely between them.
     */
    double tolerance;
    /** nv torques or forces, for time-optimal plans. NULL: the model's limits. */
    const double *effort_limits;
    /** nv jerks, for time-optimal plans. NULL: the model's limits, which most models lack. */
    const double *jerk_limits;
    /**
     * The grid of time-optimal plans, 16 to 1,000,000 intervals. 250 for each bend of the path,
     * and at least 1,000, come within 1 % of the least time. 0, the default, takes no memory for
     * such plans.
     */
    int32_t intervals;
    uint32_t reserved; /**< Zero. */
} manip_trajectory_options;

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_trajectory_options_init(manip_trajectory_options *options,
                                                     uint32_t size);

/** Makes a trajectory whose points are configurations (nq) of `model`, with nv rates. */
MANIP_API manip_status manip_trajectory_create(const manip_model *model,
                                               const manip_trajectory_options *options,
                                               manip_trajectory **trajectory, manip_error *error);

/**
 * Makes a trajectory whose points are 4x4 poses (16), with 6 rates in the world frame, as
 * manip_controller_set_target() takes them. The arrays of the options play no part.
 */
MANIP_API manip_status manip_trajectory_create_pose(const manip_trajectory_options *options,
                                                    manip_trajectory **trajectory,
                                                    manip_error *error);

/** Releases a trajectory. NULL is allowed. */
MANIP_API void manip_trajectory_free(manip_trajectory *trajectory);

/**
 * Replaces the plan by one that passes through `waypoints`, from rest at time 0 to rest, with
 * continuous acceleration. Two waypoints give the quintic move along the straight line. A waypoint
 * given twice in a row is a stop, unless both its neighbours lie within twice the tolerance. An
 * orientation turns the short way to the next. Joints stay within their position limits if the
 * waypoints do; if not, the status has MANIP_OUTSIDE_LIMIT. The cost grows with count times nv, and
 * only a plan of a few waypoints is real-time safe.
 *
 * @param waypoints `count` points, one after another; at least two.
 * @param durations count − 1 times from each waypoint to the next, of at least 1e-6 s. If they
 *                  would pass a limit, all are stretched by one factor, with MANIP_LIMITED. NULL
 *                  chooses short ones, at which the trajectory just reaches a limit. With
 *                  durations, the tolerance holds at the waypoints only.
 */
MANIP_API manip_status manip_trajectory_plan(manip_trajectory *trajectory, const double *waypoints,
                                             int32_t count, const double *durations);

/**
 * Replaces the plan by the fastest motion along a path through `waypoints` that ends at rest and
 * keeps the limits of velocity, acceleration, effort and jerk. Efforts include gravity, payloads,
 * rotors, friction and transmission losses. Without a limit of jerk the acceleration jumps. Stops
 * and position limits are as in manip_trajectory_plan(). Needs the option `intervals`, with which
 * the cost grows; not real-time safe.
 *
 * If the robot cannot hold or pass a place, or starts too fast to stay on the path, the status is
 * MANIP_ERROR_INFEASIBLE, and `error` names the joint and the place. A failure keeps the last plan.
 *
 * @param waypoints    `count` configurations (nq), one after another; at least two.
 * @param velocity     nv, at the first waypoint; the path leaves along it. NULL: at rest.
 * @param acceleration nv, of a moving start. NULL: zero. It counts only with a limit of jerk.
 * @param state        Gives its gravity and payloads; it need not be set. NULL: the model's own.
 */
MANIP_API manip_status manip_trajectory_plan_time_optimal(
    manip_trajectory *trajectory, const double *waypoints, int32_t count, const double *velocity,
    const double *acceleration, const manip_state *state, manip_error *error);

/**
 * Writes the time in s (1 number) at which the last waypoint is reached. Before the first plan this
 * call and those below give MANIP_ERROR_STATE_NOT_SET. O(1), real-time safe.
 */
MANIP_API manip_status manip_trajectory_duration(const manip_trajectory *trajectory,
                                                 double *duration);

/** Writes the `time` in s (1 number) of the waypoint at `index`. O(1), real-time safe. */
MANIP_API manip_status manip_trajectory_waypoint_time(const manip_trajectory *trajectory,
                                                      int32_t index, double *time);

/**
 * Writes the `point` (nq or 16), `velocity` and `acceleration` (nv or 6) at `time`; each may be
 * NULL. Before the start and after the end the trajectory rests there; a moving start gives its
 * sample of time 0. O(nv + log count + log intervals), real-time safe.
 */
MANIP_API manip_status manip_trajectory_sample(const manip_trajectory *trajectory, double time,
                                               double *point, double *velocity,
                                               double *acceleration);

#ifdef __cplusplus
}
#endif

#endif
