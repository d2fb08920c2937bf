/* Recursive least squares, for other estimators to embed; see manip/rls.h. */
#ifndef MNP_MATH_RLS_H
#define MNP_MATH_RLS_H

#include "base/memory.h"

#include <manip/rls.h>

struct manip_rls {
    int32_t n;
    double decay;                  /* the root of the forgetting factor */
    double *initial, *uncertainty; /* n; the owner fills them in */
    double *R;                     /* n x (n + 1): the factor of the equations, values last */
    double *whole;                 /* the same with the prior */
    double *row, *x, *errors;
};

manip_rls mnp_rls_allocate(mnp_arena *arena, int32_t n, double forgetting);

void mnp_rls_forget(manip_rls *rls);

/* Takes in one finite equation, times `scale`. */
void mnp_rls_add(manip_rls *rls, double scale, const double *row, double value);

/* Finds rls->x and rls->errors. */
void mnp_rls_solve(manip_rls *rls);

#endif
