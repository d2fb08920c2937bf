/* Batches. The kernel takes a vector of states at a time. Whatever it leaves, be it a bad row or a
 * model that it does not cover, goes through the calls on a state, so both ways give the same
 * statuses. */
#include "base/options.h"
#include "base/parallel.h"
#include "dynamics/state.h"

#include <manip/batch.h>
#include <manip/dynamics.h>
#include <manip/kinematics.h>

#include <stdatomic.h>
#include <stdlib.h>

/* Work is counted in rows times coordinates. Starting and joining a thread costs some thousands.
 * Threads take chunks of it, so that one which starts late holds up no other. */
enum { MAX_THREADS = 1024, MIN_WORK_PER_THREAD = 4096, WORK_PER_CHUNK = 512 };

typedef struct {
    manip_state *state;
    double *scratch;
} worker;

struct manip_batch {
    manip_model *model;
    int32_t threads;
    worker *workers;
    mnp_thread *running;
};

typedef struct {
    mnp_batch_job job;
    int32_t frame;
    bool vectorised;
    manip_status *statuses;
} request;

static const manip_batch_options defaults = {.size = sizeof defaults, .threads = 1};
static const mnp_struct_type options_type = {"manip_batch_options", &defaults, "i2"};

manip_status manip_batch_options_init(manip_batch_options *options, uint32_t size) {
    return mnp_options_init(&options_type, options, size);
}

static manip_batch *allocate(const manip_model *model, int32_t threads, mnp_arena *arena) {
    const mnp_lanes *lanes = model->lanes;
    manip_batch *batch = mnp_arena_alloc(arena, 1, sizeof *batch), plan = {.threads = threads};
    plan.workers = mnp_arena_alloc(arena, threads, sizeof *plan.workers);
    plan.running = mnp_arena_alloc(arena, threads, sizeof *plan.running);
    for (int32_t i = 0; i < threads; i++) {
        double *scratch = mnp_arena_alloc(arena, mnp_batch_scratch(lanes, model->nq),
                                          (size_t)model->kernels->width * sizeof(double));
        if (batch)
            plan.workers[i].scratch = scratch;
    }
    if (batch)
        *batch = plan;
    return batch;
}

manip_status manip_batch_create(const manip_model *model, const manip_batch_options *options,
                                manip_batch **batch, manip_error *error) {
    if (!model || !batch)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "%s is NULL", model ? "batch" : "model");
    manip_batch_options chosen;
    manip_status status = mnp_options_read(&options_type, options, &chosen, error);
    if (status < 0)
        return status;
    if (chosen.threads < 0 || chosen.threads > MAX_THREADS)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "batch option threads is %d, not 0 to %d",
                        chosen.threads, MAX_THREADS);
    const int32_t threads = chosen.threads ? chosen.threads : mnp_default_threads(MAX_THREADS);
    mnp_arena arena = {0};
    allocate(model, threads, &arena);
    if (!mnp_arena_commit(&arena))
        return MNP_FAIL(error, MANIP_ERROR_MEMORY, "out of memory for a batch");
    manip_batch *made = allocate(model, threads, &arena);
    made->model = mnp_model_retain(model);
    const manip_state_options minimal = {.size = sizeof minimal, .frames = 1};
    for (int32_t i = 0; i < threads && status == MANIP_OK; i++)
        status = manip_state_create(model, &minimal, &made->workers[i].state, error);
    if (status < 0)
        manip_batch_free(made);
    else
        *batch = made;
    return status;
}

void manip_batch_free(manip_batch *batch) {
    if (!batch)
        return;
    for (int32_t i = 0; i < batch->threads; i++)
        manip_state_free(batch->workers[i].state);
    manip_model_free(batch->model);
    free(batch);
}

static manip_status run_row(manip_state *state, const request *r, int64_t row) {
    const mnp_batch_job *job = &r->job;
    const double *input = job->input ? job->input + row * job->nv : NULL;
    double *output = job->output + row * job->output_size;
    const manip_status status =
        manip_state_set(state, job->q + row * job->nq, job->v ? job->v + row * job->nv : NULL);
    if (status < 0)
        return status;
    switch (job->kind) {
    case MNP_BATCH_POSE:
        return manip_frame_pose(state, r->frame, output);
    case MNP_BATCH_JACOBIAN:
        return manip_frame_jacobian(state, r->frame,
                                    job->in_frame ? MANIP_IN_FRAME : MANIP_IN_WORLD, output);
    case MNP_BATCH_MASS_MATRIX:
        return manip_mass_matrix(state, output);
    case MNP_BATCH_INVERSE_DYNAMICS:
        return manip_inverse_dynamics(state, input, output);
    default:
        return manip_forward_dynamics(state, input, output);
    }
}

static manip_status run_rows(const worker *self, const request *r, int64_t first, int64_t end) {
    const mnp_kernels *k = self->state->kernels;
    manip_status overall = MANIP_OK;
    for (; first < end; first += k->width) {
        const int32_t count = end - first < k->width ? (int32_t)(end - first) : k->width;
        const uint32_t left = r->vectorised ? k->batch(&r->job, first, count, self->scratch) : ~0U;
        for (int32_t i = 0; i < count; i++) {
            const manip_status status =
                left >> i & 1 ? run_row(self->state, r, first + i) : MANIP_OK;
            overall |= status < 0 ? MANIP_PARTIAL : MANIP_OK;
            if (r->statuses)
                r->statuses[first + i] = status;
        }
    }
    return overall;
}

typedef struct {
    const worker *workers;
    const request *request;
    int64_t count, chunk;
    _Atomic int64_t next;
    _Atomic manip_status overall;
} row_queue;

static void run_chunks(void *shared, int32_t thread) {
    row_queue *queue = shared;
    manip_status overall = MANIP_OK;
    for (int64_t first; (first = atomic_fetch_add(&queue->next, queue->chunk)) < queue->count;) {
        const int64_t end =
            queue->count - first > queue->chunk ? first + queue->chunk : queue->count;
        overall |= run_rows(&queue->workers[thread], queue->request, first, end);
    }
    atomic_fetch_or(&queue->overall, overall);
}

static manip_status run_in_parallel(manip_batch *batch, const request *r, int64_t count) {
    const int64_t work_per_row = r->job.nv + 1;
    const int64_t useful = count / (MIN_WORK_PER_THREAD / work_per_row + 1);
    const int32_t threads = useful < batch->threads ? (int32_t)useful : batch->threads;
    if (threads <= 1)
        return run_rows(batch->workers, r, 0, count);
    row_queue queue = {.workers = batch->workers,
                       .request = r,
                       .count = count,
                       .chunk = (WORK_PER_CHUNK / work_per_row / MNP_GROUP + 1) * MNP_GROUP};
    mnp_run_parallel(run_chunks, &queue, batch->running, threads);
    return queue.overall;
}

static bool suits_kernel(const manip_state *state, mnp_batch_kind kind) {
    const manip_model *model = state->model;
    if (model->submerged_count > 0)
        return false;
    if (kind == MNP_BATCH_INVERSE_DYNAMICS)
        return true;
    const bool empty_base = model->tree.floating && model->tree.root_inertia.mass == 0;
    if (kind == MNP_BATCH_FORWARD_DYNAMICS && (empty_base || !model->map.coupled))
        return !empty_base;
    return model->nv <= MNP_BATCH_DENSE_LIMIT;
}

static manip_status run(manip_batch *batch, request r, int64_t count) {
    mnp_batch_job *job = &r.job;
    const bool dynamic = job->kind != MNP_BATCH_POSE && job->kind != MNP_BATCH_JACOBIAN;
    const bool driven = dynamic && job->kind != MNP_BATCH_MASS_MATRIX;
    if (!batch || count < 0 || (count > 0 && (!job->q || !job->output || (driven && !job->input))))
        return MANIP_ERROR_ARGUMENT;
    const manip_model *model = batch->model;
    const int32_t nv = model->nv;
    if (dynamic && !model->has_inertia)
        return MANIP_ERROR_NO_INERTIA;
    if (dynamic) {
        job->output_size = driven ? nv : nv * nv;
        r.vectorised = suits_kernel(batch->workers->state, job->kind);
    } else {
        if (!mnp_is_frame(batch->workers->state, r.frame))
            return MANIP_ERROR_ARGUMENT;
        job->output_size = job->kind == MNP_BATCH_POSE ? 16 : 6 * nv;
        job->lane = mnp_frame_lane(batch->workers->state, r.frame);
        job->frame = model->frames[r.frame].offset;
        r.vectorised = job->lane >= 0;
    }
    job->lanes = model->lanes;
    job->nq = model->nq;
    job->nv = nv;
    job->coupled = model->map.coupled;
    job->gravity = model->gravity;
    return run_in_parallel(batch, &r, count);
}

manip_status manip_batch_frame_pose(manip_batch *batch, int32_t frame, const double *q,
                                    int64_t count, double *pose, manip_status *statuses) {
    const mnp_batch_job job = {.kind = MNP_BATCH_POSE, .q = q, .output = pose};
    return run(batch, (request){.job = job, .frame = frame, .statuses = statuses}, count);
}

manip_status manip_batch_frame_jacobian(manip_batch *batch, int32_t frame, int32_t in,
                                        const double *q, int64_t count, double *J,
                                        manip_status *statuses) {
    if (!mnp_is_axes(in))
        return MANIP_ERROR_ARGUMENT;
    const mnp_batch_job job = {
        .kind = MNP_BATCH_JACOBIAN, .in_frame = in == MANIP_IN_FRAME, .q = q, .output = J};
    return run(batch, (request){.job = job, .frame = frame, .statuses = statuses}, count);
}

manip_status manip_batch_mass_matrix(manip_batch *batch, const double *q, int64_t count, double *M,
                                     manip_status *statuses) {
    const mnp_batch_job job = {.kind = MNP_BATCH_MASS_MATRIX, .q = q, .output = M};
    return run(batch, (request){.job = job, .statuses = statuses}, count);
}

manip_status manip_batch_inverse_dynamics(manip_batch *batch, const double *q, const double *v,
                                          const double *a, int64_t count, double *tau,
                                          manip_status *statuses) {
    const mnp_batch_job job = {
        .kind = MNP_BATCH_INVERSE_DYNAMICS, .q = q, .v = v, .input = a, .output = tau};
    return run(batch, (request){.job = job, .statuses = statuses}, count);
}

manip_status manip_batch_forward_dynamics(manip_batch *batch, const double *q, const double *v,
                                          const double *tau, int64_t count, double *a,
                                          manip_status *statuses) {
    const mnp_batch_job job = {
        .kind = MNP_BATCH_FORWARD_DYNAMICS, .q = q, .v = v, .input = tau, .output = a};
    return run(batch, (request){.job = job, .statuses = statuses}, count);
}
