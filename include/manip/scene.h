/** @file
 * A scene: the robot's collision shapes, its surroundings, and the distances between them.
 *
 * Every shape is convex, so a mesh counts as its hull. Lengths are in m. A `pose` is a 4x4 of the
 * shape's centre in the world, and NULL is the identity. A call that adds an obstacle writes its
 * index to `obstacle` (1 number; may be NULL): the lowest that is not in use.
 *
 * A controller, inverse kinematics and a planner that take a scene keep it alive, and see its
 * changes. They only read it, so several may run in different threads while none changes it.
 */
#ifndef MANIP_SCENE_H
#define MANIP_SCENE_H

#include <manip/state.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_scene manip_scene;

/** Where the robot's meshes are, and which of its links may touch. */
typedef struct {
    uint32_t size;
    uint32_t reserved; /**< Zero. */
    /** The path of an SRDF, whose disabled pairs of links are not checked. Default NULL. */
    const char *srdf;
    /** Folders of packages or meshes, with colons between them, to look in first. Default NULL. */
    const char *search_path;
} manip_scene_options;

/**
 * The two shapes that are nearest to each other. The first is on the robot or held by it. Set
 * `size` before the call.
 */
typedef struct {
    uint32_t size;
    int32_t frame;          /**< That carries the first shape; -1 if no pair is checked. */
    int32_t obstacle;       /**< The held obstacle that it is, or -1 for a link's own shape. */
    int32_t other_frame;    /**< Of the second shape; MANIP_WORLD if nothing holds it. */
    int32_t other_obstacle; /**< The obstacle that it is, or -1 for a link's own shape. */
    uint32_t reserved;      /**< Zero. */
    double distance;        /**< Negative for an overlap; infinity if no pair is checked. */
    double point[3];        /**< On the first shape, in the world. */
    double other_point[3];  /**< On the second. */
    double normal[3];       /**< The direction in which the first shape gets away fastest. */
} manip_distance_report;

/** The kinds of shape that a file gives its links. */
enum {
    MANIP_SHAPE_BOX,      /**< Its dimensions are the full edges. */
    MANIP_SHAPE_CYLINDER, /**< Along z: radius, length and 0. */
    MANIP_SHAPE_CAPSULE,  /**< Along z: radius, length without the caps, and 0. Or a sphere. */
    MANIP_SHAPE_MESH      /**< Its dimensions are the scale. */
};

/** A collision shape as the robot's file gives it. Set `size` before the call. */
typedef struct {
    uint32_t size;
    int32_t type;         /**< One of MANIP_SHAPE_. */
    int32_t frame;        /**< That carries it. */
    uint32_t reserved;    /**< Zero. */
    double pose[16];      /**< In that frame. */
    double dimensions[3]; /**< By its type. */
    const char *mesh;     /**< The name for manip_find_mesh(), or "". Lives as long as the model. */
    const char *folder;   /**< That of the robot's file, likewise; "" for one parsed from text. */
} manip_link_shape_report;

/** The number of collision shapes in the model's file, malformed ones too. Negative for NULL. */
MANIP_API int32_t manip_model_shape_count(const manip_model *model);

/**
 * Describes the collision shape at `index`, in the order of the file, and reads no mesh. One that
 * is malformed gives MANIP_ERROR_DESCRIPTION and its cause.
 */
MANIP_API manip_status manip_model_describe_shape(const manip_model *model, int32_t index,
                                                  manip_link_shape_report *report,
                                                  manip_error *error);

/**
 * Looks for the mesh `name` where a scene would, for a robot whose file is in the absolute `folder`
 * ("" for the working directory). `search_path` is that of the options, and may be NULL. `length`
 * gets the number of bytes of its path, below 4096. If `path` is NULL, nothing else is written;
 * otherwise it has room for `capacity` bytes, and fewer than `length` give MANIP_ERROR_CAPACITY.
 * With more, a NUL ends the path. Not real-time safe.
 */
MANIP_API manip_status manip_find_mesh(const char *name, const char *folder,
                                       const char *search_path, char *path, int64_t capacity,
                                       int64_t *length, manip_error *error);

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_scene_options_init(manip_scene_options *options, uint32_t size);

/**
 * Makes a scene with the collision shapes of the model's file, and reads their meshes. Any two
 * links are checked against each other, unless they are one rigid body, are joined by one joint,
 * are disabled by the SRDF, or overlap in all of 256 random configurations.
 */
MANIP_API manip_status manip_scene_create(const manip_model *model,
                                          const manip_scene_options *options, manip_scene **scene,
                                          manip_error *error);

/** Releases a scene. NULL is allowed. */
MANIP_API void manip_scene_free(manip_scene *scene);

/** Adds a box with the full edges `size` (3). */
MANIP_API manip_status manip_scene_add_box(manip_scene *scene, const double *pose,
                                           const double *size, int32_t *obstacle,
                                           manip_error *error);

/** Adds a cylinder along its z. */
MANIP_API manip_status manip_scene_add_cylinder(manip_scene *scene, const double *pose,
                                                double radius, double length, int32_t *obstacle,
                                                manip_error *error);

/** Adds a capsule along its z, whose `length` is without its caps. */
MANIP_API manip_status manip_scene_add_capsule(manip_scene *scene, const double *pose,
                                               double radius, double length, int32_t *obstacle,
                                               manip_error *error);

/** Adds a sphere. */
MANIP_API manip_status manip_scene_add_sphere(manip_scene *scene, const double *pose, double radius,
                                              int32_t *obstacle, manip_error *error);

/** Adds a plane, with all that lies behind it: z ≤ 0 in the frame at `pose`. */
MANIP_API manip_status manip_scene_add_plane(manip_scene *scene, const double *pose,
                                             int32_t *obstacle, manip_error *error);

/**
 * Adds the hull of a mesh file, times `scale` (3; NULL for ones). `pose` is that of the mesh's
 * origin. The file is looked for as the robot's are, but from the working directory.
 */
MANIP_API manip_status manip_scene_add_mesh(manip_scene *scene, const double *pose,
                                            const char *path, const double *scale,
                                            int32_t *obstacle, manip_error *error);

/** Adds the hull of `points` (count x 3), which are in the frame at `pose`. */
MANIP_API manip_status manip_scene_add_hull(manip_scene *scene, const double *pose,
                                            const double *points, int32_t count, int32_t *obstacle,
                                            manip_error *error);

/**
 * Adds a point cloud: a ball of `radius` at each of up to 3,000,000 `points` (count x 3), which are
 * in the frame at `pose`. Points with a NaN are left out. With a `state` (may be NULL), so are the
 * robot's own: those whose ball comes within `padding` of it, or of what it holds.
 */
MANIP_API manip_status manip_scene_add_cloud(manip_scene *scene, const double *pose,
                                             const double *points, int32_t count, double radius,
                                             manip_state *state, double padding, int32_t *obstacle,
                                             manip_error *error);

/** Takes an obstacle away. Its index is free for the next. */
MANIP_API manip_status manip_scene_remove(manip_scene *scene, int32_t obstacle, manip_error *error);

/**
 * Moves an obstacle to `pose`: in the world, or in the frame that holds it. `twist` (6; NULL for
 * rest) is that of the pose in the world, and lets a controller give way in time. It counts only
 * while nothing holds the obstacle. Real-time safe.
 */
MANIP_API manip_status manip_scene_set_pose(manip_scene *scene, int32_t obstacle,
                                            const double *pose, const double *twist);

/** Writes the `pose` (4x4) of an obstacle: in the world, or in the frame that holds it. */
MANIP_API manip_status manip_scene_get_pose(const manip_scene *scene, int32_t obstacle,
                                            double *pose);

/**
 * Lets `frame` hold an obstacle, or with MANIP_WORLD lets go of it. The obstacle stays where it is
 * at `state`. Without a state (NULL) it keeps the numbers of its pose, which are then in `frame`.
 *
 * A held obstacle is checked as a part of the robot, but not against its own rigid body and those
 * that are one joint further out, such as fingers. Up to 128 may be held, and no plane or cloud.
 * Real-time safe.
 */
MANIP_API manip_status manip_scene_attach(manip_scene *scene, int32_t obstacle, int32_t frame,
                                          manip_state *state);

/**
 * Lets an obstacle touch `frame` and what that holds, or with `allowed` = 0 no longer. Real-time
 * safe.
 */
MANIP_API manip_status manip_scene_allow_obstacle(manip_scene *scene, int32_t obstacle,
                                                  int32_t frame, int32_t allowed);

/** Lets two links touch, or with `allowed` = 0 has them checked. Real-time safe. */
MANIP_API manip_status manip_scene_allow_links(manip_scene *scene, int32_t frame,
                                               int32_t other_frame, int32_t allowed);

/** 1 if some shapes of two links are checked against each other, and 0 if not. Negative for NULL or
 * a frame that does not exist. */
MANIP_API int32_t manip_scene_checks_links(const manip_scene *scene, int32_t frame,
                                           int32_t other_frame);

/** The number of shapes that the model's file gives the robot. Negative for NULL. */
MANIP_API int32_t manip_scene_shape_count(const manip_scene *scene);

/**
 * For each of `count` configurations `q` (count x nq), writes to `collides` (count) a 1 if the
 * robot touches itself or comes within `clearance` of an obstacle, and a 0 if not. Under 1e-6 m of
 * room may count as none. Several configurations cost little more than one. Real-time safe.
 */
MANIP_API manip_status manip_scene_check(manip_scene *scene, const double *q, int32_t count,
                                         double clearance, int32_t *collides);

/**
 * Finds the least distance at `state`, over all pairs that are checked. `gradient` (nv; may be
 * NULL) times v is its rate while the obstacles stand. Where several points of a cloud lie inside a
 * shape, the depth is that of any. Real-time safe.
 */
MANIP_API manip_status manip_scene_distance(manip_scene *scene, manip_state *state,
                                            manip_distance_report *report, double *gradient);

/**
 * Finds the pairs of shapes that are at most `max_distance` apart at `state`, the nearest first and
 * at most `capacity` of them, 1 to 1024. Of a cloud, each shape gets its nearest point. All outputs
 * but `pair_count` (1 number) may be NULL, and only so many of their rows are written. Real-time
 * safe.
 *
 * @param distances capacity
 * @param pairs     capacity x 4: frame, obstacle, other_frame and other_obstacle, as in the report
 * @param points    capacity x 6: point and other_point
 * @param gradients capacity x nv
 */
MANIP_API manip_status manip_scene_distances(manip_scene *scene, manip_state *state,
                                             double max_distance, int32_t capacity,
                                             double *distances, int32_t *pairs, double *points,
                                             double *gradients, int32_t *pair_count);

#ifdef __cplusplus
}
#endif

#endif
