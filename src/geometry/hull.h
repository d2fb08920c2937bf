/* The convex hull of points, by Qhull. */
#ifndef MNP_GEOMETRY_HULL_H
#define MNP_GEOMETRY_HULL_H

#include "base/status.h"
#include "geometry/shape.h"

/* Of at least one finite point (three numbers each), which may all lie in a plane or on a line.
 * free() releases the hull. */
manip_status mnp_hull_create(const double *points, int32_t count, mnp_hull **hull,
                             manip_error *error);

#endif
