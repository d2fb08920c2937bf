/* The distance of two convex shapes. All is in the frame of the second, and real-time safe. Only
 * the second may be a half space. */
#ifndef MNP_GEOMETRY_CONVEX_DISTANCE_H
#define MNP_GEOMETRY_CONVEX_DISTANCE_H

#include "geometry/capsule_distance.h"
#include "geometry/simplex.h"

/* m: shapes that are nearer than this touch. It covers what rounding leaves open. */
#define MNP_TOUCHING 1e-9

/* lower ≤ distance ≤ upper, between the surfaces. Where the cores overlap, `upper` is that of cores
 * which just touch. */
typedef struct {
    double lower, upper;
    double normal[3]; /* of the planes that are `lower` apart; from the second shape to the first */
} mnp_separation;

/* The gap between the two shapes' extents along a unit `normal`, which no distance is less than. */
double mnp_gap_along(const mnp_shape_couple *couple, const double *normal);

/* What a caller needs to know of a distance. The search ends once one of these is shown. */
typedef struct {
    double far;      /* it is more than this */
    double near;     /* it is at most this */
    double accuracy; /* lower − near is at least this fraction of upper − near; 1 for never */
} mnp_distance_question;

/* Starts along `guess` (3), of any length. */
mnp_separation mnp_separate(const mnp_shape_couple *couple, const double *guess,
                            mnp_distance_question question);

/* False if the shapes are more than `range` apart. Otherwise their closest points on the cores, or
 * for an overlap the shortest way out. `on_corner` is the side whose point is nearer to being a
 * vertex. */
bool mnp_find_closest(const mnp_shape_couple *couple, const double *guess, double range,
                      mnp_closest_points *found, int *on_corner);

/* A direction from the second shape toward the first one's `point` (3), to start with. */
void mnp_guess_normal(const mnp_shape_couple *couple, const double *point, double *guess);

#endif
