/* The shapes that can touch in a scene, each placed in the world with its twist. */
#ifndef MNP_SIM_COLLIDERS_H
#define MNP_SIM_COLLIDERS_H

#include "sim/scene_contact.h"

/* Writes the robot's shapes, held obstacles and contact points, and returns their number. */
int32_t mnp_robot_colliders(const manip_simulator *self, manip_state *state,
                            mnp_collider *colliders);

/* The same for the objects, as they are in self->next. */
int32_t mnp_object_colliders(const manip_simulator *self, mnp_collider *colliders);

/* Of an obstacle that nothing holds. */
mnp_collider mnp_obstacle_collider(const mnp_scene_shape *shape);

/* Of a surface; of an endless cylinder, as much as lies within `reach` of `point` along it. */
mnp_collider mnp_surface_collider(const manip_simulator *self, int32_t surface, const double *point,
                                  double reach);

/* Of the collider's body, at a `point` of the world. */
static inline void mnp_collider_velocity(const mnp_collider *collider, const double *point,
                                         double *velocity) {
    mnp_add3(point, -1, collider->center, velocity);
    mnp_cross(collider->twist + 3, velocity, velocity);
    mnp_add3(velocity, 1, collider->twist, velocity);
}

#endif
