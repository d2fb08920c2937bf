/* The ten inertial parameters of a body, and their pseudo-inertia.
 *
 * The pseudo-inertia is the 4x4 matrix J = ∫ (1, x) (1, x)ᵀ dm. It is linear in the parameters, and
 * some mass distribution has them exactly if it is positive semidefinite (Wensing, Kim and Slotine,
 * 2018). */
#ifndef MNP_IDENTIFICATION_PSEUDO_INERTIA_H
#define MNP_IDENTIFICATION_PSEUDO_INERTIA_H

#include "kernel/spatial.h"

#include <stdbool.h>

enum { MNP_BODY_PARAMETERS = 10 };

/* The parameters are the fields of mnp_inertia, in order. */
_Static_assert(sizeof(mnp_inertia) == MNP_BODY_PARAMETERS * sizeof(double), "no padding");

static inline mnp_inertia mnp_inertia_of(const double *parameters) {
    mnp_inertia inertia;
    memcpy(&inertia, parameters, sizeof inertia);
    return inertia;
}

typedef struct {
    double at[4][4];
} mnp_square;

mnp_square mnp_pseudo_inertia(const mnp_inertia *inertia);
mnp_inertia mnp_inertia_from_pseudo(const mnp_square *J);

/* The lower triangular L with A = L Lᵀ, over the first `order` rows and columns. False if that part
 * is not positive definite. */
bool mnp_square_factor(const mnp_square *A, int order, mnp_square *L);

/* L⁻¹, for a lower triangular L. */
mnp_square mnp_square_invert_lower(const mnp_square *L, int order);

/* T A Tᵀ */
mnp_square mnp_square_congruence(const mnp_square *T, const mnp_square *A);

/* Spreads the mass of J, which is above zero, by `radius` in every direction, and by as much more
 * as it takes to make J positive definite. Returns the factor of the result. */
mnp_square mnp_regularize_inertia(mnp_square *J, double radius);

/* The symmetric matrix with these ten coordinates in an orthonormal basis, and the way back. The
 * first coordinate is the first entry. */
mnp_square mnp_square_unpack(const double *coordinates);
void mnp_square_pack(const mnp_square *A, double *coordinates);

#endif
