/* Spheres and capsules on the robot, obstacles, and the distances between them at one step. */
#ifndef MNP_CONTROLLER_DISTANCES_H
#define MNP_CONTROLLER_DISTANCES_H

#include "controller/context.h"
#include "geometry/capsule_distance.h"

/* The rows of a scene's pair: its closest point, those of its manifold, and a cloud's points ahead.
 */
enum {
    MNP_MANIFOLD_POINTS = 4,
    MNP_POINTS_AHEAD = 3,
    MNP_MAX_SCENE_POINTS = 1 + MNP_MANIFOLD_POINTS + MNP_POINTS_AHEAD
};

typedef struct {
    manip_shape_options options;

    /* At this step, in the world. The motion is that of the frame's origin. */
    mnp_capsule placed;
    double origin[3], twist[6], bias[6];
    double speed; /* of its fastest point */
    mnp_matrix J;
} mnp_shape;

typedef struct {
    mnp_capsule placed;
    double velocity[3];
} mnp_obstacle;

/* Two shapes that are kept apart. */
typedef struct {
    int32_t first, second;
    double min_distance;
} mnp_shape_pair;

/* A shape, and either another shape or an obstacle, at this step. */
typedef struct {
    const mnp_shape *shape, *other;
    const mnp_obstacle *obstacle;
    double min_distance;              /* negative if the distance is no limit */
    const mnp_closest_points *points; /* the closest first; more only for a limit */
    int32_t point_count;
} mnp_proximity;

typedef struct {
    mnp_shape *shapes;
    mnp_shape_pair *pairs;
    mnp_obstacle *obstacles;
    int32_t shape_count, pair_count, obstacle_count;

    /* At this step, those that are near: the pairs, each shape with each obstacle, and a scene's.
     */
    mnp_proximity *proximities;
    mnp_closest_points *points;
    ptrdiff_t proximity_count, point_count;
    double smallest;      /* infinity without any */
    double reaction_time; /* s for which a distance may close before it is braked in full */
} mnp_distances;

static inline bool mnp_has_distances(const mnp_distances *distances,
                                     const mnp_control_context *context) {
    return distances->shape_count > 0 || context->options.scene;
}

static inline double mnp_stopping_distance(const mnp_distances *distances, double speed,
                                           double braking) {
    return speed * (speed / (2 * braking) + distances->reaction_time);
}

/* The room from which on a pair that closes at `speed` gets its rows. They are still slack there.
 */
static inline double mnp_activation_range(const mnp_distances *distances, double speed,
                                          double braking) {
    return mnp_stopping_distance(distances, MNP_ACTIVATION_FACTOR * speed + MNP_ACTIVATION_SPEED,
                                 braking);
}

static inline void mnp_distances_add(mnp_distances *distances, const mnp_proximity *proximity) {
    distances->proximities[distances->proximity_count++] = *proximity;
    distances->point_count += proximity->point_count;
    distances->smallest = mnp_lesser(distances->smallest, proximity->points->distance);
}

/* Finds the motion and the Jacobian of a shape's frame, and returns its pose. */
mnp_pose mnp_shape_find_motion(mnp_shape *shape, manip_state *state);

manip_status mnp_shape_read(const mnp_control_context *context, const manip_shape_options *options,
                            mnp_shape *shape, manip_error *error);

/* The maximum number of points of all proximities that are limits. */
int64_t mnp_distances_max_limit_points(const mnp_distances *distances,
                                       const mnp_control_context *context);

/* Room for a step with the present shapes and pairs. Measuring leaves `distances` as it is. */
void mnp_distances_allocate(mnp_distances *distances, const mnp_control_context *context,
                            mnp_arena *arena);

/* Places the shapes, and finds their proximities. `reaction_time` must be set. */
void mnp_distances_query(mnp_distances *distances, const mnp_control_context *context);

/* The `wrench` (6) about the shape's origin of the force size · normal at `point`, and the `arm`
 * (3) from that origin to the point. */
static inline void mnp_shape_wrench(const mnp_shape *shape, const double *point, double size,
                                    const double *normal, double *wrench, double *arm) {
    mnp_set3(wrench, size * normal[0], size * normal[1], size * normal[2]);
    mnp_add3(point, -1, shape->origin, arm);
    mnp_cross(arm, wrench, wrench + 3);
}

#endif
