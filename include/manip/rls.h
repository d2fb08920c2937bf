/** @file
 * Recursive least squares with forgetting, for any equations y = row · x.
 *
 * The estimate minimises the squared errors, each weighted by forgetting to the power of its age in
 * updates, plus the squares of (x − initial) / uncertainty. That last term is never forgotten, so
 * without excitation the estimate returns to `initial` and its variance stays bounded. Every call
 * but creation and release is real-time safe.
 */
#ifndef MANIP_RLS_H
#define MANIP_RLS_H

#include <manip/status.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_rls manip_rls;

/** The memory of an estimate, and what is known before any equation. */
typedef struct {
    uint32_t size;
    uint32_t reserved;         /**< Zero. */
    double forgetting;         /**< Above 0, up to the default of 1, which forgets nothing. */
    const double *initial;     /**< n. NULL: zeros. */
    const double *uncertainty; /**< n standard deviations, from 1e-15. NULL: 1e6 each. */
} manip_rls_options;

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_rls_options_init(manip_rls_options *options, uint32_t size);

/** Makes an estimate of `n` unknowns, 1 to 1,024. */
MANIP_API manip_status manip_rls_create(int32_t n, const manip_rls_options *options,
                                        manip_rls **rls, manip_error *error);

/** Releases an estimate. NULL is allowed. */
MANIP_API void manip_rls_free(manip_rls *rls);

/**
 * Forgets once, then takes in `count` equations, which may be none: `rows` (count x n) and their
 * `values` (count). Divide each by the standard deviation of its noise. O(count n²).
 */
MANIP_API manip_status manip_rls_update(manip_rls *rls, const double *rows, const double *values,
                                        int32_t count);

/**
 * Writes the estimate `x` (n) and its `standard_errors` (n; may be NULL). MANIP_UNDETERMINED while
 * `initial` dominates: the squares of standard error over uncertainty add up to a half. O(n³).
 */
MANIP_API manip_status manip_rls_estimate(manip_rls *rls, double *x, double *standard_errors);

/** Forgets all equations. */
MANIP_API manip_status manip_rls_reset(manip_rls *rls);

#ifdef __cplusplus
}
#endif

#endif
