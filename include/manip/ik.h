/** @file
 * Inverse kinematics within joint limits, for chosen axes of one or more end effectors or other
 * frames.
 *
 * The solver descends from the given start, and where that stalls, from random configurations,
 * first near it, that depend on the seed alone: the same call gives the same answer. It needs no
 * inertias, and belongs to one thread at a time. Setting targets and solving do not allocate or
 * lock, and the budget of iterations bounds their time.
 */
#ifndef MANIP_IK_H
#define MANIP_IK_H

#include <manip/scene.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_ik manip_ik;

/** Capacity, iteration budget and tolerances. */
typedef struct {
    uint32_t size;
    int32_t tasks; /**< Maximum number of tasks, 1 to 256. Default 4. */
    /**
     * Maximum number of configurations that one solve tries, its start included; at least 1.
     * Default 4000.
     */
    int32_t iterations;
    /**
     * Maximum number of restarts. The default, −1, leaves them to the budget. A restart may land
     * far from the start, so follow a moving target with 0.
     */
    int32_t restarts;
    uint64_t seed;             /**< Of the restarts. Default 0. */
    double position_tolerance; /**< m, on the length of a task's selected error. Default 1e-6. */
    double rotation_tolerance; /**< rad, likewise. Default 1e-6. */
    const int32_t *held; /**< nv; nonzero keeps a coordinate at its start. Default NULL, none. */
    /** A solution is to be free in this scene. Default NULL, none. */
    const manip_scene *scene;
    /** m: what it keeps to the scene's obstacles, and between links. Default 0. */
    double clearance, self_clearance;
} manip_ik_options;

/** A frame to place, such as an end effector. */
typedef struct {
    uint32_t size;
    int32_t frame; /**< Default -1, which must be replaced. */
    /**
     * Bit i selects row i of manip_pose_error(). Default 63, all. With one of the three rotation
     * bits clear, the frame may take any angle about that axis.
     */
    uint32_t axes;
    /** MANIP_IN_WORLD, the default, or MANIP_IN_FRAME for the frame's own axes at its target. */
    int32_t in;
    /** A frame that takes the world's place, for the target too. Default MANIP_WORLD. */
    int32_t reference;
    uint32_t reserved; /**< Zero. */
    /**
     * Factors on the errors, 1e-6 to 1e6, which decide which solution is closest when the target
     * cannot be reached. At the defaults of 1, one radian counts as much as a quarter of the
     * robot's characteristic length.
     */
    double position_weight, rotation_weight;
} manip_ik_task_options;

/** How a solve went. Set `size` before the call. */
typedef struct {
    uint32_t size;
    int32_t iterations;    /**< Configurations tried. */
    int32_t restarts;      /**< 0 if the start or its surroundings were enough. */
    int32_t worst_task;    /**< The one that is farthest off, in tolerances; -1 if there is none. */
    double position_error; /**< m, the largest among the tasks. */
    double rotation_error; /**< rad, likewise. */
} manip_ik_report;

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_ik_options_init(manip_ik_options *options, uint32_t size);

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_ik_task_options_init(manip_ik_task_options *options, uint32_t size);

/** Makes a solver, which keeps `model` alive. */
MANIP_API manip_status manip_ik_create(const manip_model *model, const manip_ik_options *options,
                                       manip_ik **ik, manip_error *error);

/** Releases a solver. NULL is allowed. */
MANIP_API void manip_ik_free(manip_ik *ik);

/** Adds a task and writes its index to `task` (1 number; may be NULL). They count from 0. */
MANIP_API manip_status manip_ik_add_task(manip_ik *ik, const manip_ik_task_options *options,
                                         int32_t *task, manip_error *error);

/**
 * Sets the 4x4 `pose` that a task's frame is to take. With NULL, as before the first call, the
 * frame keeps the pose that it has at each solve's start. O(1).
 */
MANIP_API manip_status manip_ik_set_target(manip_ik *ik, int32_t task, const double *pose);

/**
 * Finds a configuration within the position limits that meets all tasks. Coordinates that move no
 * task keep their start, unless they make way in a scene. An iteration takes O(nv rows²) for all
 * the selected rows.
 *
 * @param start  nq, moved inside the limits first; NULL for the middle of each range.
 * @param q      nq; may be `start`.
 * @param report May be NULL.
 * @return MANIP_OK, or MANIP_UNREACHED with the closest solution in `q`, and then also
 *         MANIP_LIMITED if a limit keeps it from getting closer. MANIP_OUTSIDE_LIMIT if a held
 *         coordinate is outside its limits, or that solution lacks the scene's clearances.
 */
MANIP_API manip_status manip_ik_solve(manip_ik *ik, const double *start, double *q,
                                      manip_ik_report *report);

#ifdef __cplusplus
}
#endif

#endif
