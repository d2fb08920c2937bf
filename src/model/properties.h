/* What a builder and a compiled model both know of a joint's friction and spring, and of a link
 * in water. */
#ifndef MNP_MODEL_PROPERTIES_H
#define MNP_MODEL_PROPERTIES_H

#include <stdint.h>

typedef struct {
    double coulomb, viscous, offset;
    double driving_efficiency, driven_efficiency; /* 1 for no loss */
} mnp_friction;

typedef struct {
    double stiffness, rest;
} mnp_spring;

/* A link in water; all expressed in its frame, about its origin. */
typedef struct {
    int32_t frame;
    double added_mass[36];
    double displaced_mass, center_of_buoyancy[3];
    double linear_drag[6], quadratic_drag[6];
    double linear_drag_matrix[36], quadratic_drag_matrices[216];
} mnp_submerged;

#endif
