/** @file
 * Control allocation: shares a wrench among actuators with limits, such as tendons and muscles,
 * which only pull, or thrusters.
 *
 * Column j of B (m x n, for m rows and n actuators) is the wrench of actuator j at unit force. Its
 * rows may as well be joint torques, and B may have any rank. Within lower ≤ f ≤ upper, the forces
 * f minimise
 *
 *     first  Σ row_weights[i] (B f − wrench)[i]²,   then  Σ weights[j] (f − preferred)[j]².
 *
 * The order is strict: a wrench that can be made is made, whatever the weights. An allocation
 * belongs to one thread at a time. All calls but creation and release are real-time safe.
 * See docs/guide/allocation.md.
 */
#ifndef MANIP_ALLOCATION_H
#define MANIP_ALLOCATION_H

#include <manip/status.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_allocation manip_allocation;

/** The weights of the two sums. Only the ratios within each array matter. */
typedef struct {
    uint32_t size;
    uint32_t reserved; /**< Zero. */
    /** n, 1e-4 to 1e4: an actuator of greater weight does less. NULL: ones. */
    const double *weights;
    /** m, 1e-6 to 1e6: a row of greater weight is missed by less. 0 ignores it. NULL: ones. */
    const double *row_weights;
} manip_allocation_options;

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_allocation_options_init(manip_allocation_options *options,
                                                     uint32_t size);

/** Makes an allocation of a wrench of `rows` numbers to so many `actuators`, each 1 to 1024. */
MANIP_API manip_status manip_allocation_create(int32_t rows, int32_t actuators,
                                               const manip_allocation_options *options,
                                               manip_allocation **allocation, manip_error *error);

/** Releases an allocation. NULL is allowed. */
MANIP_API void manip_allocation_free(manip_allocation *allocation);

/** Copies the matrix `B` (m x n, row-major). It may change in every tick. */
MANIP_API manip_status manip_allocation_set_matrix(manip_allocation *allocation, const double *B);

/**
 * Replaces the limits of the forces, of which there are none at first: `lower` and `upper` (n
 * each). NULL or an infinite entry stands for no limit, and equal limits fix a force. A lower limit
 * above its upper one gives MANIP_ERROR_ARGUMENT.
 */
MANIP_API manip_status manip_allocation_set_limits(manip_allocation *allocation,
                                                   const double *lower, const double *upper);

/**
 * Writes the `forces` (n) for a `wrench` (m), in the units that B relates. They keep the
 * limits exactly. The search starts from the last solution, which changes only its time and its
 * rounding. O(n³ + n m²) while the same limits are active.
 *
 * @param preferred n: a pretension, say, or the last forces. NULL for zeros.
 * @param achieved  m: B times the forces. May be NULL.
 * @return The flags MANIP_LIMITED if a force is at a limit, and MANIP_UNREACHED if no forces within
 *         the limits make the wrench. MANIP_ERROR_STATE_NOT_SET until a matrix is set.
 */
MANIP_API manip_status manip_allocation_solve(manip_allocation *allocation, const double *wrench,
                                              const double *preferred, double *forces,
                                              double *achieved);

#ifdef __cplusplus
}
#endif

#endif
