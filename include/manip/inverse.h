/** @file
 * The weighted and damped pseudo-inverse of any m x n matrix J, and its null-space projector.
 *
 *     J# = W⁻¹ Jᵀ (J W⁻¹ Jᵀ)⁺        N = I − J# J
 *
 * x = J# b has the least xᵀ W x among the x that minimise ‖J x − b‖. Singular values and rank are
 * those of J L, where W⁻¹ = L Lᵀ. Matrices are row-major. The first query after a change factors J,
 * at O(m n (m + n)); queries give MANIP_ERROR_STATE_NOT_SET until a matrix is set. They return
 * MANIP_DAMPED if the rank is under min(m, n) or a singular value is under the threshold.
 *
 * An inverse belongs to one thread at a time. Up to 32 rows, all calls but creation and release are
 * real-time safe. Above that the factoring uses LAPACK, which may lock and allocate.
 */
#ifndef MANIP_INVERSE_H
#define MANIP_INVERSE_H

#include <manip/status.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_inverse manip_inverse;

/**
 * A direction with the singular value σ is inverted as σ / (σ² + λ²). From the threshold up λ is
 * zero; under it, λ = damping (1 − σ² / threshold²). The defaults give the Moore-Penrose inverse.
 */
typedef struct {
    uint32_t size;
    uint32_t reserved; /**< Zero. */
    double threshold;  /**< Default 0. Infinity damps every direction alike. */
    /** λ at σ = 0. The default, −1, takes the threshold, for a gain near 1 / threshold. */
    double damping;
    double tolerance; /**< σ up to this, or to 1e-13 of the largest, is zero. Default 0. */
} manip_inverse_options;

/** What the matrix is like. Set `size` before the call. */
typedef struct {
    uint32_t size;
    int32_t rank;
    double smallest_singular_value; /**< The last of min(m, n); 0 for an empty matrix. */
} manip_inverse_report;

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_inverse_options_init(manip_inverse_options *options, uint32_t size);

/**
 * Makes an inverse for matrices of `rows` x `columns`, with the identity as its weight. Each may be
 * 0 to 65536; memory grows with columns times (rows + columns).
 */
MANIP_API manip_status manip_inverse_create(int32_t rows, int32_t columns,
                                            const manip_inverse_options *options,
                                            manip_inverse **inverse, manip_error *error);

/** Releases an inverse. NULL is allowed. */
MANIP_API void manip_inverse_free(manip_inverse *inverse);

/** Copies the matrix `J` (m x n). */
MANIP_API manip_status manip_inverse_set_matrix(manip_inverse *inverse, const double *J);

/**
 * Sets the weight `W` (n x n; NULL for the identity), such as the mass matrix. One that is not
 * symmetric and positive definite gives MANIP_ERROR_ARGUMENT. O(n³).
 */
MANIP_API manip_status manip_inverse_set_weight(manip_inverse *inverse, const double *W);

/**
 * Sets the weight by its inverse (n x n; NULL for the identity), which is symmetric and positive
 * semidefinite. It may be singular: a zero row and column keep that coordinate out of J# b. O(n³).
 */
MANIP_API manip_status manip_inverse_set_inverse_weight(manip_inverse *inverse,
                                                        const double *W_inverse);

/** Writes x = J# b (n) for `b` (m), which may be the same array. */
MANIP_API manip_status manip_inverse_solve(manip_inverse *inverse, const double *b, double *x);

/** Writes J# (n x m). */
MANIP_API manip_status manip_inverse_matrix(manip_inverse *inverse, double *pseudo_inverse);

/** Writes N x (n) for `x` (n), which may be the same array. */
MANIP_API manip_status manip_inverse_project(manip_inverse *inverse, const double *x,
                                             double *projected);

/**
 * Writes N (n x n). It is built from the undamped J#, so N N = N however near a singularity is, and
 * J N = 0 unless a singular W⁻¹ takes rank from J.
 */
MANIP_API manip_status manip_inverse_projector(manip_inverse *inverse, double *N);

/** Writes the rank and the smallest singular value. Takes an SVD, if factoring did not. */
MANIP_API manip_status manip_inverse_describe(manip_inverse *inverse, manip_inverse_report *report);

#ifdef __cplusplus
}
#endif

#endif
