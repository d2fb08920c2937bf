/* The metric W, in which a solution is shortest, and bases of subspaces that are orthonormal in it.
 * W x is called a weighted vector. A diagonal W takes no matrix products. */
#ifndef MNP_HQP_METRIC_H
#define MNP_HQP_METRIC_H

#include "math/dense.h"

/* The columns of Z span the subspace, with Zᵀ W Z = I. */
typedef struct {
    mnp_matrix Z, Zt;
    const double *diagonal; /* of Z if it has no other entries, or NULL */
} mnp_basis;

typedef struct {
    mnp_matrix W;    /* the caller fills this, and then factors */
    mnp_basis basis; /* of the whole space */
    /* Added to the diagonal of W while inequalities are enforced, so that a variable of next to no
     * weight is not thrown about to meet them. NULL for none. */
    const double *floor;

    mnp_matrix cholesky;
    double *W_diagonal, *Z_diagonal;
} mnp_metric;

mnp_basis mnp_basis_allocate(mnp_arena *arena, int32_t variables);
mnp_metric mnp_metric_allocate(mnp_arena *arena, int32_t variables);

/* Makes `basis` from W. Returns -1, or the first row whose pivot is not above its entry of
 * `pivot_tolerances` (NULL for zeros). */
int32_t mnp_metric_factor(const mnp_kernels *k, mnp_metric *metric, const double *pivot_tolerances);

/* Declares a factored W to be diagonal and constant. */
void mnp_metric_use_diagonal(mnp_metric *metric);

/* A basis of the vectors that are zero wherever `fixed` is set, for a W that has been factored. */
void mnp_metric_subspace(const mnp_kernels *k, mnp_metric *metric, const bool *fixed,
                         mnp_basis *basis);

/* weighted = W x */
void mnp_weigh(const mnp_kernels *k, const mnp_metric *metric, const double *x, double *weighted);

/* z = Zᵀ weighted: the coordinates of x's projection onto the subspace. */
void mnp_basis_coordinates(const mnp_kernels *k, const mnp_basis *basis, const double *weighted,
                           double *z);

/* x += Z z; `product` is scratch of x's size. */
void mnp_basis_add(const mnp_kernels *k, const mnp_basis *basis, const double *z, double *product,
                   double *x);

/* AZ = A Z */
void mnp_basis_restrict(const mnp_kernels *k, const mnp_basis *basis, const mnp_matrix *A,
                        mnp_matrix *AZ);

#endif
