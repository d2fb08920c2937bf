/* The closest points of two capsules. A sphere is a capsule whose axis has no length. */
#ifndef MNP_GEOMETRY_CAPSULE_DISTANCE_H
#define MNP_GEOMETRY_CAPSULE_DISTANCE_H

#include <stdbool.h>

typedef struct {
    double start[3], end[3], radius;
} mnp_capsule;

typedef struct {
    double points[2][3]; /* on the axes of the first and the second capsule */
    double normal[3];    /* from the second point to the first; z where they coincide */
    double distance;     /* between the surfaces there; negative where they overlap */
} mnp_closest_points;

enum { MNP_MAX_CAPSULE_POINTS = 5 };

static inline bool mnp_is_sphere(const mnp_capsule *capsule) {
    return capsule->start[0] == capsule->end[0] && capsule->start[1] == capsule->end[1] &&
           capsule->start[2] == capsule->end[2];
}

/* Axes within 1e-7 rad count as parallel, so the distance may be too long by that times their
 * length. */
void mnp_capsule_distance(const mnp_capsule *a, const mnp_capsule *b, mnp_closest_points *found);

/* The closest points jump as two axes pass through parallel. So unless one is a sphere, this gives
 * for each of the four ends the closest point of the other axis. Returns how many. */
int mnp_capsule_end_points(const mnp_capsule *a, const mnp_capsule *b, mnp_closest_points *found);

#endif
