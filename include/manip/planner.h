/** @file
 * A planner of collision-free paths in joint space, mobile bases included.
 *
 * A path is a list of waypoints with straight segments between them, each proved free of the
 * scene's shapes along its whole length. The same call gives the same path. All memory is taken at
 * creation: the other calls do not allocate or lock, and the budget of iterations bounds their
 * time.
 */
#ifndef MANIP_PLANNER_H
#define MANIP_PLANNER_H

#include <manip/scene.h>
#include <manip/trajectory.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_planner manip_planner;

/** Capacity, budget and clearances. A floating base stays where it starts. */
typedef struct {
    uint32_t size;
    int32_t waypoints;  /**< Maximum number in a path, 2 to 4096. Default 256. */
    int32_t iterations; /**< Maximum number of samples in one search. Default 1,000,000. */
    int32_t shortcuts;  /**< How many to try on a path; 0 leaves it as it was found. Default 200. */
    /** 1: a planar base only turns on the spot and drives straight, with stops. Default 0. */
    int32_t differential;
    uint32_t reserved; /**< Zero. */
    uint64_t seed;     /**< Default 0. */
    /**
     * m: to obstacles, and between links. Default 0. A pair of shapes that has less at an end of a
     * path keeps nine tenths of that, with MANIP_LIMITED. Links that are fixed to the world keep
     * none.
     */
    double clearance, self_clearance;
    /** nv positions each, within the model's limits. NULL: those limits. */
    const double *lower, *upper;
    const int32_t *held; /**< nv; nonzero keeps a coordinate at its start. Default NULL, none. */
} manip_planner_options;

/** How the last search went, whether or not it found a path. Set `size` before the call. */
typedef struct {
    uint32_t size;
    int32_t iterations; /**< Samples drawn; 0 if the straight line was free. */
    int32_t goal;       /**< The index of the goal that was reached, or -1. */
    uint32_t reserved;  /**< Zero. */
    double length;      /**< Of the path, Euclidean over all coordinates in rad and m. */
    double clearance;   /**< m: the least that a shape had to keep to an obstacle. */
} manip_planner_report;

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_planner_options_init(manip_planner_options *options, uint32_t size);

/** Makes a planner for a scene and its model. */
MANIP_API manip_status manip_planner_create(const manip_scene *scene,
                                            const manip_planner_options *options,
                                            manip_planner **planner, manip_error *error);

/** Releases a planner. NULL is allowed. */
MANIP_API void manip_planner_free(manip_planner *planner);

/**
 * Finds a short path from `start` to `goal` (nq each). Writes its `waypoint_count` (1 number) and
 * its `waypoints`, ends included, which need room for the option `waypoints` times nq. A joint
 * without limits may end whole turns from the goal.
 *
 * MANIP_ERROR_INFEASIBLE: an end is in collision or past a limit, and `error` says which and with
 * what. MANIP_ERROR_NOT_CONVERGED: the iterations are spent.
 */
MANIP_API manip_status manip_planner_solve(manip_planner *planner, const double *start,
                                           const double *goal, double *waypoints,
                                           int32_t *waypoint_count, manip_error *error);

/** The same to any of up to 256 `goals` (count x nq). Those that are not free are left out. */
MANIP_API manip_status manip_planner_solve_any(manip_planner *planner, const double *start,
                                               const double *goals, int32_t count,
                                               double *waypoints, int32_t *waypoint_count,
                                               manip_error *error);

/**
 * The same to a 4x4 `pose` of `frame`, by several solutions of inverse kinematics. Bit i of `axes`
 * selects row i of manip_pose_error(), in the world.
 */
MANIP_API manip_status manip_planner_solve_pose(manip_planner *planner, const double *start,
                                                int32_t frame, const double *pose, uint32_t axes,
                                                double *waypoints, int32_t *waypoint_count,
                                                manip_error *error);

/** Fills `report`. */
MANIP_API manip_status manip_planner_describe(const manip_planner *planner,
                                              manip_planner_report *report);

/**
 * Checks the straight segments between `waypoints` (count x nq) in the scene as it is now, at half
 * of the clearances. Writes the index of the first that is `blocked` (1 number), or -1.
 * MANIP_LIMITED: an end lacks a clearance, so that pair was held to less, as in a search.
 */
MANIP_API manip_status manip_planner_check(manip_planner *planner, const double *waypoints,
                                           int32_t count, int32_t *blocked);

/**
 * Plans `trajectory` along `waypoints` (count x nq) from rest to rest, and proves its curve free at
 * half of the clearances, with MANIP_LIMITED as above. Where a rounded corner is not, it rounds
 * less, and at last stops there, for which the trajectory needs room for twice as many waypoints.
 * The plan is time-optimal if the trajectory has `intervals`, with the loads of `state` (may be
 * NULL). A failure keeps its last plan.
 */
MANIP_API manip_status manip_planner_time(manip_planner *planner, const double *waypoints,
                                          int32_t count, manip_trajectory *trajectory,
                                          const manip_state *state, manip_error *error);

#ifdef __cplusplus
}
#endif

#endif
