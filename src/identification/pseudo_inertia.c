/* Conversions to and from the pseudo-inertia, and the 4x4 algebra that it needs. */
#include "identification/pseudo_inertia.h"

#include <math.h>

/* J = (m, hᵀ; h, ½ trace(I) 1 − I), with h the first moment. */
mnp_square mnp_pseudo_inertia(const mnp_inertia *inertia) {
    const double *h = inertia->moment, *I = inertia->rotational;
    double half_trace = (I[0] + I[3] + I[5]) / 2;
    return (mnp_square){{{inertia->mass, h[0], h[1], h[2]},
                         {h[0], half_trace - I[0], -I[1], -I[2]},
                         {h[1], -I[1], half_trace - I[3], -I[4]},
                         {h[2], -I[2], -I[4], half_trace - I[5]}}};
}

mnp_inertia mnp_inertia_from_pseudo(const mnp_square *J) {
    double xx = J->at[1][1], yy = J->at[2][2], zz = J->at[3][3];
    return (mnp_inertia){J->at[0][0],
                         {J->at[0][1], J->at[0][2], J->at[0][3]},
                         {yy + zz, -J->at[1][2], -J->at[1][3], xx + zz, -J->at[2][3], xx + yy}};
}

bool mnp_square_factor(const mnp_square *A, int order, mnp_square *L) {
    *L = (mnp_square){{{0}}};
    for (int i = 0; i < order; i++)
        for (int j = 0; j <= i; j++) {
            double remainder = A->at[i][j];
            for (int k = 0; k < j; k++)
                remainder -= L->at[i][k] * L->at[j][k];
            if (i == j && !(remainder > 0))
                return false;
            L->at[i][j] = i == j ? sqrt(remainder) : remainder / L->at[j][j];
        }
    return true;
}

mnp_square mnp_square_invert_lower(const mnp_square *L, int order) {
    mnp_square inverse = {{{0}}};
    for (int i = 0; i < order; i++)
        for (int j = 0; j <= i; j++) {
            double remainder = i == j;
            for (int k = j; k < i; k++)
                remainder -= L->at[i][k] * inverse.at[k][j];
            inverse.at[i][j] = remainder / L->at[i][i];
        }
    return inverse;
}

/* A Bᵀ */
static mnp_square times_transposed(const mnp_square *A, const mnp_square *B) {
    mnp_square product = {{{0}}};
    for (int i = 0; i < 4; i++)
        for (int j = 0; j < 4; j++)
            for (int k = 0; k < 4; k++)
                product.at[i][j] += A->at[i][k] * B->at[j][k];
    return product;
}

mnp_square mnp_square_congruence(const mnp_square *T, const mnp_square *A) {
    mnp_square half = times_transposed(T, A);
    return times_transposed(&half, T);
}

mnp_square mnp_regularize_inertia(mnp_square *J, double radius) {
    enum { DOUBLINGS = 2100 }; /* from the smallest double to the largest */
    mnp_square L;
    double spread = fmax(J->at[0][0] * radius * radius, 1e-300);
    for (int attempt = 0; attempt < DOUBLINGS; attempt++) {
        for (int i = 1; i < 4; i++)
            J->at[i][i] += spread;
        if (mnp_square_factor(J, 4, &L))
            break;
        spread *= 2;
    }
    return L;
}

mnp_square mnp_square_unpack(const double *coordinates) {
    mnp_square A;
    for (int i = 0; i < 4; i++)
        for (int j = 0; j <= i; j++)
            A.at[i][j] = A.at[j][i] = *coordinates++ * (i == j ? 1 : sqrt(0.5));
    return A;
}

void mnp_square_pack(const mnp_square *A, double *coordinates) {
    for (int i = 0; i < 4; i++)
        for (int j = 0; j <= i; j++)
            *coordinates++ = A->at[i][j] * (i == j ? 1 : sqrt(2.0));
}
