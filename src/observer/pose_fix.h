/* A pose in the plane with its covariance: as it is estimated, and as it is measured. */
#ifndef MNP_OBSERVER_POSE_FIX_H
#define MNP_OBSERVER_POSE_FIX_H

#include <stdbool.h>

typedef struct {
    double x[3], P[9];
} mnp_gaussian_pose;

/* Entries that are not measured are zero, and so are their rows and columns of R. x and y are
 * measured together. */
typedef struct {
    double time, z[3], R[9];
    bool measures[3];
} mnp_pose_fix;

#endif
