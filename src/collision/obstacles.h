/* Adding and placing a scene's shapes. */
#ifndef MNP_COLLISION_OBSTACLES_H
#define MNP_COLLISION_OBSTACLES_H

#include "collision/pair_filter.h"

/* Makes room for the links' shapes and more than `obstacles`. False without memory. */
bool mnp_reserve_shapes(manip_scene *scene, int32_t links, int32_t obstacles);

/* Gives a shape the pose of its origin in its frame. */
void mnp_place_shape(const manip_scene *scene, mnp_scene_shape *shape, const mnp_pose *origin);

/* Adds an obstacle that takes over the hull or cloud, or else releases that. */
manip_status mnp_add_obstacle(manip_scene *scene, const mnp_pose *pose, mnp_convex convex,
                              mnp_cloud *cloud, int32_t *obstacle, manip_error *error);

/* Reads a caller's pose for an obstacle of a scene; either may be NULL. */
manip_status mnp_read_obstacle_pose(const manip_scene *scene, const double *matrix, mnp_pose *pose,
                                    manip_error *error);

#endif
