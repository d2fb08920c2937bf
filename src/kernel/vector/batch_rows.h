/* The workspace of a batch, and moving a vector's worth of rows in and out of it. Each lane of a
 * vector holds one state here, but "lane" in a name still means a joint's place in mnp_lanes. */
#ifndef MNP_KERNEL_VECTOR_BATCH_ROWS_H
#define MNP_KERNEL_VECTOR_BATCH_ROWS_H

#include "kernel/vector/coordinates.h"
#include "kernel/vector/limbs.h"

/* Expressed in the body's frame. The acceleration is classical, less gravity. */
typedef struct {
    wide omega[3], omega_rate[3], acceleration[3];
} batch_motion;

typedef struct {
    articulated_body body;
    wide mass, trace; /* its size as a rigid body */
} batch_subtree;

/* What a body hands on to its children, or they to it, in each of the sweeps. */
typedef union {
    struct {
        wide quaternion[4], p[3];
    };
    batch_motion motion;
    batch_subtree subtree;
    wide acceleration[6];
} batch_slot;

typedef struct {
    wide q, sine, cosine, force[6]; /* for the recursion in the bodies' frames */
    wide half_sine, half_cosine, S[6], inertia[INERTIA_SIZE]; /* in the common frame */
} batch_body;

_Static_assert(sizeof(batch_slot) == MNP_BATCH_PER_SLOT * sizeof(wide), "see kernel/batch.h");
_Static_assert(sizeof(batch_body) == MNP_BATCH_PER_LANE * sizeof(wide), "see kernel/batch.h");

typedef struct {
    const mnp_batch_job *job;
    batch_slot *slots;
    batch_body *bodies;
    wide *q, *v, *input, *tau, *pivot_tolerances, *output;
    wide base_quaternion[4];
    mask good;
} batch_work;

/* Turns `count` rows of an array into vectors across the rows. Numbers that are not sane become 0.
 */
static void gather(batch_work *work, const double *array, int64_t first, int32_t count,
                   int32_t columns, wide *vectors) {
    for (int32_t j = 0; j < columns; j += W) {
        wide square[W];
        EACH(i, W) {
            square[i] = array && i < count
                            ? load_first(array + (first + i) * columns + j, columns - j)
                            : splat(0);
        }
        transpose_square(square);
        EACH(i, W) {
            const mask sane = is_sane(square[i]);
            work->good &= sane;
            vectors[j + i] = keep(sane, square[i]);
        }
    }
}

static uint32_t scatter(const batch_work *work, const wide *vectors, int64_t first, int32_t count) {
    const int32_t columns = work->job->output_size;
    const wide good = keep(work->good, splat(1));
    uint32_t failed = 0;
    for (int32_t i = 0; i < count; i++)
        failed |= (uint32_t)(good[i] == 0) << i;
    const uint32_t wanted = ((1U << count) - 1) & ~failed;
    double *rows = work->job->output + first * columns;
    for (int32_t j = 0; j < columns; j += W) {
        wide square[W];
        EACH(i, W)
            square[i] = vectors[j + i];
        transpose_square(square);
        EACH(i, W) {
            if (wanted >> i & 1)
                store_first(rows + i * columns + j, square[i], columns - j);
        }
    }
    return failed;
}

/* A lane's number, from the coordinates' numbers x. */
INLINE wide mapped(const mnp_batch_job *job, int32_t lane, const wide *x) {
    const mnp_sparse *G = &job->lanes->map.G;
    if (job->lanes->map.identity)
        return x[lane];
    wide sum = splat(0);
    for (int32_t e = G->starts[lane]; e < G->starts[lane + 1]; e++)
        sum += G->entries[e].ratio * x[G->entries[e].column];
    return sum;
}

INLINE wide lane_position(const batch_work *work, int32_t lane) {
    const mnp_batch_job *job = work->job;
    return mapped(job, lane, work->q + (job->nq - job->nv)) + job->lanes->map.offsets[lane];
}

INLINE void clear(wide *x, ptrdiff_t count) {
    memset(x, 0, (size_t)count * sizeof *x);
}

/* Adds a lane's number to the coordinates' numbers x. */
INLINE void add_mapped(const mnp_batch_job *job, int32_t lane, wide number, wide *x) {
    const mnp_sparse *G = &job->lanes->map.G;
    if (job->lanes->map.identity) {
        x[lane] += number;
        return;
    }
    for (int32_t e = G->starts[lane]; e < G->starts[lane + 1]; e++)
        x[G->entries[e].column] += G->entries[e].ratio * number;
}

#endif
