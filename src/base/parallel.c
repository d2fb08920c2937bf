/* The only place where the library starts threads. OpenMP would end the process when one cannot
 * start, and hang after a fork. */
#include "base/parallel.h"

#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

static long usable_processors(void) {
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed)
                                                               : sysconf(_SC_NPROCESSORS_ONLN);
}

int32_t mnp_default_threads(int32_t maximum) {
    const char *setting = getenv("OMP_NUM_THREADS");
    long count = setting ? strtol(setting, NULL, 10) : 0;
    if (count < 1)
        count = usable_processors();
    return count < 1 ? 1 : count > maximum ? maximum : (int32_t)count;
}

static void *run_thread(void *argument) {
    const mnp_thread *self = argument;
    self->job(self->shared, self->index);
    return NULL;
}

void mnp_run_parallel(mnp_parallel_job *job, void *shared, mnp_thread *threads, int32_t count) {
    /* A caller that was cancelled in pthread_join() would leave the others on its stack. */
    int cancel_state = 0;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    int32_t started = 1;
    for (; started < count; started++) {
        mnp_thread *thread = &threads[started];
        *thread = (mnp_thread){.job = job, .shared = shared, .index = started};
        if (pthread_create(&thread->id, NULL, run_thread, thread) != 0)
            break;
    }
    job(shared, 0);
    for (int32_t i = 1; i < started; i++)
        pthread_join(threads[i].id, NULL);
    pthread_setcancelstate(cancel_state, &cancel_state);
}
