/* Hulls from mesh files. */
#ifndef MNP_COLLISION_MESHES_H
#define MNP_COLLISION_MESHES_H

#include "collision/scene.h"

/* `folder` is as mnp_find_mesh() takes it. */
manip_status mnp_load_hull(const manip_scene *scene, const char *name, const char *folder,
                           const double *scale, mnp_hull **hull, manip_error *error);

#endif
