/* Convex polygons in a plane. */
#ifndef MNP_GEOMETRY_POLYGON_H
#define MNP_GEOMETRY_POLYGON_H

#include <stdint.h>

/* Moves the corners of the hull of `count` points to their front, counterclockwise, and returns how
 * many there are. O(count · corners). */
int32_t mnp_wrap_polygon(double (*points)[2], int32_t count);

/* How far x (2) lies inside such a hull; negative outside. It may be a point or a segment. */
double mnp_polygon_margin(const double *corners, int32_t count, const double *x);

#endif
