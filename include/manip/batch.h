/** @file
 * Batches: many states in one call, for planners and learning.
 *
 * Inputs and outputs hold `count` rows one after another, each laid out as for the call of the same
 * name on a state; `count` may be 0. Gravity is the model's, and there are no payloads.
 *
 * A bad row gets its failure in `statuses` (count; may be NULL) and its output is left as it was.
 * The other rows are computed and get MANIP_OK, and the call returns MANIP_PARTIAL.
 *
 * A batch belongs to one calling thread at a time. With one thread its calls do not allocate or
 * lock. With more, a call with enough rows starts threads, which does both, and joins them before
 * it returns, so the process may fork between calls. If a thread cannot start, the others do its
 * work.
 */
#ifndef MANIP_BATCH_H
#define MANIP_BATCH_H

#include <manip/state.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct manip_batch manip_batch;

/** How a batch works. */
typedef struct {
    uint32_t size;
    /** 1 to 1024, or 0 for OMP_NUM_THREADS if set, or else one for each processor. Default 1. */
    int32_t threads;
} manip_batch_options;

/** Fills the first `size` bytes of `options` with the defaults. */
MANIP_API manip_status manip_batch_options_init(manip_batch_options *options, uint32_t size);

/** Makes a batch, which keeps `model` alive. Its memory does not depend on `count`. */
MANIP_API manip_status manip_batch_create(const manip_model *model,
                                          const manip_batch_options *options, manip_batch **batch,
                                          manip_error *error);

/** Releases a batch. NULL is allowed. */
MANIP_API void manip_batch_free(manip_batch *batch);

/** From `q` (count x nq) to `pose` (count x 4 x 4). */
MANIP_API manip_status manip_batch_frame_pose(manip_batch *batch, int32_t frame, const double *q,
                                              int64_t count, double *pose, manip_status *statuses);

/** From `q` (count x nq) to `J` (count x 6 x nv). */
MANIP_API manip_status manip_batch_frame_jacobian(manip_batch *batch, int32_t frame, int32_t in,
                                                  const double *q, int64_t count, double *J,
                                                  manip_status *statuses);

/** From `q` (count x nq) to `M` (count x nv x nv). */
MANIP_API manip_status manip_batch_mass_matrix(manip_batch *batch, const double *q, int64_t count,
                                               double *M, manip_status *statuses);

/** From `q` (count x nq), `v` (NULL for rest) and `a` to `tau`, which are count x nv. */
MANIP_API manip_status manip_batch_inverse_dynamics(manip_batch *batch, const double *q,
                                                    const double *v, const double *a, int64_t count,
                                                    double *tau, manip_status *statuses);

/** From `q` (count x nq), `v` (NULL for rest) and `tau` to `a`, which are count x nv. */
MANIP_API manip_status manip_batch_forward_dynamics(manip_batch *batch, const double *q,
                                                    const double *v, const double *tau,
                                                    int64_t count, double *a,
                                                    manip_status *statuses);

#ifdef __cplusplus
}
#endif

#endif
