/* Runs one job on several threads, none of which outlives the call. So a process may fork between
 * calls, and no thread waits or spins while the library is idle. */
#ifndef MNP_BASE_PARALLEL_H
#define MNP_BASE_PARALLEL_H

#include <pthread.h>
#include <stdint.h>

/* Takes work from `shared` until none is left. `thread` is 0 in the caller's. */
typedef void mnp_parallel_job(void *shared, int32_t thread);

typedef struct {
    pthread_t id;
    mnp_parallel_job *job;
    void *shared;
    int32_t index;
} mnp_thread;

/* OMP_NUM_THREADS if it is set, or else the processors that the calling thread may use. */
int32_t mnp_default_threads(int32_t maximum);

/* `threads` is room for `count`, the caller's included. Those that cannot start are left out. */
void mnp_run_parallel(mnp_parallel_job *job, void *shared, mnp_thread *threads, int32_t count);

#endif
