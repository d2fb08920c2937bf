/* The workspace of a scene's public queries. */
#ifndef MNP_COLLISION_SCENE_QUERIES_H
#define MNP_COLLISION_SCENE_QUERIES_H

#include "collision/scene.h"

mnp_scene_queries *mnp_scene_queries_allocate(const manip_scene *scene, mnp_arena *arena);

#endif
