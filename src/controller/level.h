/* One priority of the task stack, as the controller writes it. Level 0 has the equality
 * constraints. */
#ifndef MNP_CONTROLLER_LEVEL_H
#define MNP_CONTROLLER_LEVEL_H

#include "controller/context.h"

/* Rows A u = b, scaled to have no unit of length. */
typedef struct {
    mnp_matrix *A;              /* the solver's */
    double *b[MNP_DERIVATIVES]; /* the desired velocities and accelerations */
    int32_t priority;           /* -1 for level 0 */
    double min_weight;          /* of its tasks */
} mnp_level;

#endif
