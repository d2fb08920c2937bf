/* Which pairs of shapes are checked. */
#ifndef MNP_COLLISION_PAIR_FILTER_H
#define MNP_COLLISION_PAIR_FILTER_H

#include "collision/scene.h"

/* Whether two shapes are checked; the first is on the robot. */
bool mnp_is_checked(const manip_scene *scene, int32_t a, int32_t b);

/* Lists the pairs of parts anew. */
void mnp_list_pairs(manip_scene *scene);

/* Lets the shapes of two frames touch or not; `other` may be negative for all. */
void mnp_allow_links(manip_scene *scene, int32_t frame, int32_t other, bool allowed);

/* Starts with all pairs of links that no joint joins. */
void mnp_choose_link_pairs(manip_scene *scene);

#endif
