/* The centroid and inertia of a convex shape of uniform density. */
#ifndef MNP_GEOMETRY_MASS_PROPERTIES_H
#define MNP_GEOMETRY_MASS_PROPERTIES_H

#include "geometry/shape.h"

/* Of a bounded shape of unit mass, in its frame: the `centroid` (3), and the `inertia` (3x3) about
 * that. A flat hull has no volume to weigh, and gets zeros. */
void mnp_mass_properties(const mnp_convex *shape, double *centroid, double *inertia);

#endif
