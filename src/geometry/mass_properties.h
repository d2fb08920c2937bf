/* Masses with their centres and second moments: their sums, their principal axes, and those of a
 * mesh or a convex shape. */
#ifndef MNP_GEOMETRY_MASS_PROPERTIES_H
#define MNP_GEOMETRY_MASS_PROPERTIES_H

#include "geometry/shape.h"
#include "kernel/spatial.h"

#include <stdint.h>

typedef struct {
    double mass, center[3];
    double moments[9]; /* S = ∫ x xᵀ dm about the centre; the inertia is trace(S) 1 − S */
} mnp_mass;

/* A mass at the origin of `pose`, whose S is `diagonal` along the axes of that pose. */
mnp_mass mnp_mass_along(const mnp_pose *pose, double mass, const double *diagonal);

/* From an inertia as xx, yy, zz, xy, xz, yz, at the origin. */
mnp_mass mnp_mass_from_inertia(double mass, const double *inertia);

/* Writes 9 numbers, about the centre. */
void mnp_mass_inertia(const mnp_mass *mass, double *inertia);

/* Adds `scale` times `term`, which is given in the frame at `pose`. */
void mnp_mass_add(mnp_mass *sum, double scale, const mnp_mass *term, const mnp_pose *pose);

/* The reverse of mnp_mass_along(). The `diagonal` ascends, so z is the longest axis. */
mnp_pose mnp_principal_axes(const mnp_mass *mass, double *diagonal);

typedef enum {
    MNP_SIGNED_VOLUMES,   /* exact for a closed surface; negative if it faces inward */
    MNP_ABSOLUTE_VOLUMES, /* exact for a convex one, whichever way its triangles face */
    MNP_AREAS             /* a shell */
} mnp_mesh_rule;

/* Of `count` triangles, 9 numbers each, at a density of 1. */
mnp_mass mnp_mesh_mass(const double *triangles, int32_t count, mnp_mesh_rule rule);

/* For 1 kg of uniform density, in the shape's frame: the `centroid` (3), and the `inertia` (9)
 * about it. */
void mnp_mass_properties(const mnp_convex *shape, double *centroid, double *inertia);

#endif
