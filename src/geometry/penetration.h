/* How deep two convex cores overlap. Real-time safe. */
#ifndef MNP_GEOMETRY_PENETRATION_H
#define MNP_GEOMETRY_PENETRATION_H

#include "geometry/simplex.h"

/* From a `simplex` that holds or touches the origin, which becomes that of the deepest points.
 * Moving the first core by the result along `normal` (3) ends the overlap. No shorter move does,
 * unless the steps run out, as they may deep inside a cylinder. */
double mnp_penetration(const mnp_shape_couple *couple, mnp_simplex *simplex, double *normal);

#endif
