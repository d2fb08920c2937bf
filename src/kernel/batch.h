/* A job for the batch kernel, which has one state in each lane of a vector. */
#ifndef MNP_KERNEL_BATCH_H
#define MNP_KERNEL_BATCH_H

#include "kernel/lanes.h"
#include "kernel/matrix.h"

typedef enum {
    MNP_BATCH_POSE,
    MNP_BATCH_JACOBIAN,
    MNP_BATCH_INVERSE_DYNAMICS,
    MNP_BATCH_MASS_MATRIX,
    MNP_BATCH_FORWARD_DYNAMICS
} mnp_batch_kind;

/* The mass matrix keeps all of M for a vector of states, and so do the forward dynamics of coupled
 * joints. They take no more coordinates. */
enum { MNP_BATCH_DENSE_LIMIT = 64 };

typedef struct {
    const mnp_lanes *lanes;
    int32_t nq, nv;
    bool coupled;
    const double *gravity;

    mnp_batch_kind kind;
    int32_t lane;   /* of the frame; not the world */
    mnp_pose frame; /* in that lane's body */
    bool in_frame;
    const double *q, *v, *input; /* the last two may be NULL */
    double *output;
    int32_t output_size; /* of a row */
} mnp_batch_job;

/* Vectors of scratch: for each slot, for each lane, and for the largest output. */
enum { MNP_BATCH_PER_SLOT = 29, MNP_BATCH_PER_LANE = 27 };

static inline ptrdiff_t mnp_batch_scratch(const mnp_lanes *lanes, int32_t nq) {
    const ptrdiff_t n = mnp_padded(nq), square = n <= MNP_BATCH_DENSE_LIMIT + MNP_GROUP ? n * n : 0;
    return MNP_BATCH_PER_SLOT * (ptrdiff_t)lanes->slot_count +
           MNP_BATCH_PER_LANE * (ptrdiff_t)lanes->count + 5 * n + 6 * n + square + 16 + MNP_GROUP;
}

#endif
