/* The inequalities of one solve, and the hierarchy's solution within them. */
#ifndef MNP_CONTROLLER_BOUNDS_H
#define MNP_CONTROLLER_BOUNDS_H

#include "controller/hierarchy.h"
#include "math/qp.h"

/* Row i < nv is the coordinate i, and row nv + j is row j of A. */
typedef struct {
    mnp_matrix A;
    double *lower, *upper;
    int32_t first_distance, first_torque; /* rows; torques come last */
    double *values;                       /* of all rows, after mnp_bounds_solve() */

    /* Workspace. */
    mnp_qp qp;
    mnp_matrix hessian, metric, factor, directions, loose_rows;
    double *candidate, *trial, *best, *difference, *momentum, *z, *spare;
} mnp_bounds;

void mnp_bounds_allocate(mnp_bounds *bounds, int32_t nv, int32_t rows, mnp_arena *arena);

/* Adds a row of zeros and returns it. */
double *mnp_bounds_add_row(mnp_bounds *bounds, double lower, double upper);

bool mnp_bounds_hold(const mnp_kernels *k, mnp_bounds *bounds, const double *u);

/* -1 or 1 if `values` puts that row on or past its lower or upper side, and otherwise 0. */
int mnp_bounds_side(const mnp_bounds *bounds, int32_t row);

/* As mnp_hierarchy_solve(), within the bounds. Where they contradict each other they are widened,
 * the torques last, and the result is MANIP_OUTSIDE_LIMIT. */
manip_status mnp_bounds_solve(mnp_bounds *bounds, mnp_hierarchy *hierarchy,
                              const mnp_request *request, double *u);

#endif
