/** @file
 * Online trajectories: time-optimal and jerk-limited, from any state to any state.
 *
 * All joints arrive together, on a straight line where that costs no time. A plan takes
 * microseconds, so the target may change in any tick: plan anew from the present sample. All memory
 * is taken at creation, and every other call is real-time safe. Any number of threads may sample
 * one trajectory while none plans it. Every array has one number for each of the `count` joints,
 * in rad or m, and s.
 */
#ifndef MANIP_ONLINE_TRAJECTORY_H
#define MANIP_ONLINE_TRAJECTORY_H

#include <manip/status.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_online_trajectory manip_online_trajectory;

/**
 * The limits. Those of the rates lie above zero. Infinity means none, but each joint needs a limit
 * of acceleration or of jerk.
 */
typedef struct {
    uint32_t size;
    /** 1: keep to a straight line whenever the displacement and all rates are parallel, as from
     * rest to rest, even if that takes longer. Default 0. */
    int32_t straight;
    const double *velocity_limits;     /**< count speeds. NULL: 1 rad/s or m/s. */
    const double *acceleration_limits; /**< count accelerations. NULL: 2 rad/s² or m/s². */
    const double *jerk_limits;         /**< count jerks. NULL: none. */
    const double *lower;               /**< count least positions. NULL: none. */
    const double *upper;               /**< count greatest positions. NULL: none. */
} manip_online_trajectory_options;

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status
manip_online_trajectory_options_init(manip_online_trajectory_options *options, uint32_t size);

/** Makes an online trajectory of `count` joints, 1 to 10,000. */
MANIP_API manip_status
manip_online_trajectory_create(int32_t count, const manip_online_trajectory_options *options,
                               manip_online_trajectory **trajectory, manip_error *error);

/**
 * Makes an online trajectory of a pose. Its positions are 4x4 poses (16), with 6 rates in the world
 * frame, as manip_controller_set_target() takes them. Each array of limits has two numbers, which
 * bound the lengths of the linear and the angular vector. The defaults are 0.25 m/s and 1 rad/s,
 * and 0.5 m/s² and 2 rad/s². It takes no position limits, and is always straight where it can be.
 */
MANIP_API manip_status
manip_online_trajectory_create_pose(const manip_online_trajectory_options *options,
                                    manip_online_trajectory **trajectory, manip_error *error);

/** Releases an online trajectory. NULL is allowed. */
MANIP_API void manip_online_trajectory_free(manip_online_trajectory *trajectory);

/**
 * Changes the limits for the plans to come; the present plan stays. Each array (count) is as in the
 * options, and NULL keeps those limits. O(count), real-time safe.
 */
MANIP_API manip_status manip_online_trajectory_set_limits(manip_online_trajectory *trajectory,
                                                          const double *velocity_limits,
                                                          const double *acceleration_limits,
                                                          const double *jerk_limits,
                                                          const double *lower, const double *upper);

/**
 * Replaces the plan by the fastest motion from a state, at time 0, to a target. Each array has
 * count numbers, and rates that are NULL are zero. Without a `target_position` it is the fastest
 * change to the target's rates, so three NULL targets are a stop. It does not fail for finite
 * numbers. Typically O(count), real-time safe.
 *
 * - MANIP_OUTSIDE_LIMIT: the start is past a limit or bound to pass one, and brakes back inside
 *   first. Or the target accelerates so that it is bound to pass the speed limit afterwards.
 * - MANIP_UNREACHED: the limits rule out the target, and the plan ends at one that they allow.
 * - MANIP_LIMITED: a position limit changed the motion, which may then not be the fastest.
 */
MANIP_API manip_status manip_online_trajectory_plan(manip_online_trajectory *trajectory,
                                                    const double *position, const double *velocity,
                                                    const double *acceleration,
                                                    const double *target_position,
                                                    const double *target_velocity,
                                                    const double *target_acceleration);

/**
 * Writes the time in s (1 number) at which the target is reached. Before the first plan this call
 * and the next give MANIP_ERROR_STATE_NOT_SET. O(1), real-time safe.
 */
MANIP_API manip_status manip_online_trajectory_duration(const manip_online_trajectory *trajectory,
                                                        double *duration);

/**
 * Writes the `position`, `velocity` and `acceleration` (count each) at `time`; each may be NULL.
 * Before time 0 that is the start. After a moving target each joint ramps its acceleration to zero
 * and keeps its velocity, until it has to brake for a position limit. O(count), real-time safe.
 */
MANIP_API manip_status manip_online_trajectory_sample(const manip_online_trajectory *trajectory,
                                                      double time, double *position,
                                                      double *velocity, double *acceleration);

#ifdef __cplusplus
}
#endif

#endif
