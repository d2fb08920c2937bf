/* The weighted inverse, which every law, the IK and the public pseudo-inverse component.
 *
 * With a factor L of the weight, W⁻¹ = L Lᵀ, and the weighted Jacobian A = J L,
 *
 *     J# = L A⁺        N = I − L A⁺ J
 *
 * so all the work is on A. A Cholesky factor of its Gram matrix serves while a bound proves that no
 * singular value is under the threshold, and an SVD otherwise. Damping is zero from the threshold
 * up, so the two agree where they meet. Nothing here allocates or locks. */
#ifndef MNP_MATH_WEIGHTED_INVERSE_H
#define MNP_MATH_WEIGHTED_INVERSE_H

#include "math/dense.h"

/* L from a positive definite W, which is overwritten. Returns -1, or the failed row as
 * mnp_cholesky. */
int32_t mnp_weight_factor(const mnp_kernels *k, mnp_matrix *W, const double *pivot_tolerances,
                          mnp_matrix *L);

/* L (n x rank) from a symmetric W⁻¹, which is overwritten; false unless it is positive
 * semidefinite. */
bool mnp_inverse_weight_factor(mnp_matrix *W_inverse, mnp_matrix *L);

/* A direction with singular value σ is inverted as σ / (σ² + λ²), where
 * λ = damping (1 − σ² / threshold²) under the threshold. */
typedef struct {
    double threshold, damping;
    double tolerance; /* σ up to this, or up to 1e-13 of the largest, does not count as rank */
} mnp_damping;

/* λ² at `sigma`, with `extra` added to damping². */
double mnp_damping_squared(const mnp_damping *damping, double sigma, double extra);

typedef struct {
    mnp_matrix A; /* the caller fills this, with its rows and columns, and then factors */
    int32_t rank;
    bool damped; /* one of the min(rows, columns) singular values is under the threshold, or nil */

    mnp_damping damping;
    bool fast, refine, decomposed;
    mnp_matrix At, gram_inverse, Ut, Vt, reflectors;
    double *values, *lambdas; /* σ, and λ² of the last solve */
    double *left, *left_residual, *right, *right_correction, *pivot_tolerances;
} mnp_inverse;

/* Room for an A up to this size. */
mnp_inverse mnp_inverse_allocate(mnp_arena *arena, int32_t rows, int32_t columns);

/* A must be finite, and stay as it is while the functions below are used. */
void mnp_inverse_factor(const mnp_kernels *k, mnp_inverse *inverse, mnp_damping damping);

/* For a Levenberg step: λ² in every direction, and never an SVD. Only the solves may follow. False
 * if λ² drowns in the rounding of a singular A. */
bool mnp_inverse_factor_uniform(const mnp_kernels *k, mnp_inverse *inverse, double lambda_squared);

/* z = A⁺ b, damped. */
void mnp_inverse_solve(const mnp_kernels *k, mnp_inverse *inverse, const double *b, double *z);

/* The same, but damping pulls each weak direction toward `target` (columns; NULL for zero), and
 * damping² grows by `growth` times that direction's component of b. */
void mnp_inverse_solve_toward(const mnp_kernels *k, mnp_inverse *inverse, const double *b,
                              const double *target, double growth, double *z);

/* f = A⁺ᵀ z, damped. */
void mnp_inverse_solve_transposed(const mnp_kernels *k, mnp_inverse *inverse, const double *z,
                                  double *f);

/* z becomes (I − A⁺ A) z with the undamped A⁺: a true projector. */
void mnp_inverse_project(const mnp_kernels *k, mnp_inverse *inverse, double *z);

/* An orthonormal basis of that null space, as the columns of `basis`: columns x (columns − rank).
 */
void mnp_inverse_null_basis(const mnp_kernels *k, mnp_inverse *inverse, mnp_matrix *basis);

/* H = Aᵀ A + Σ λ² v vᵀ, the Hessian of the cost that the last solve minimised. */
void mnp_inverse_hessian(const mnp_kernels *k, const mnp_inverse *inverse, mnp_matrix *H);

/* ‖A A⁺ b‖² with the undamped A⁺: the square of as much of b as any z can give. */
double mnp_inverse_squared_range(const mnp_kernels *k, mnp_inverse *inverse, const double *b);

/* The last of the min(rows, columns) singular values, or infinity if there is none. Takes an SVD.
 */
double mnp_inverse_smallest(const mnp_kernels *k, mnp_inverse *inverse);

#endif
