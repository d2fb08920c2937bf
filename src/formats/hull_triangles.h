/* The convex hull of a mesh's points, as a mesh. */
#ifndef MNP_FORMATS_HULL_TRIANGLES_H
#define MNP_FORMATS_HULL_TRIANGLES_H

#include "formats/mesh_file.h"

/* Replaces the points, of which there is at least one, by the triangles of their hull. Those face
 * outward, and there are none if the points lie in a plane. */
manip_status mnp_replace_by_hull(mnp_mesh *mesh, manip_error *error);

#endif
