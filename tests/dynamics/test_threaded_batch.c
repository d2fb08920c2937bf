/* Batches large enough for several threads: in a forked child, and where no thread can start. */
#include "support/test.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { NV = 7, ROWS = 20011, BAD_ROW = ROWS - 2 };

static double q[ROWS * NV], expected[ROWS * NV], tau[ROWS * NV];
static manip_status statuses[ROWS];

static manip_batch *batch_of(int32_t threads) {
    const manip_batch_options options = {.size = sizeof options, .threads = threads};
    manip_model *model = NULL;
    manip_batch *batch = NULL;
    manip_model_load(SOURCE_DIR "/examples/robots/arm7.urdf", NULL, &model, NULL);
    manip_batch_create(model, &options, &batch, NULL);
    manip_model_free(model);
    return batch;
}

static void run_on_one_thread(void) {
    random_fill(q, ROWS * NV, 1.5);
    q[BAD_ROW * NV] = NAN;
    manip_batch *batch = batch_of(1);
    ck_assert_int_eq(manip_batch_inverse_dynamics(batch, q, q, q, ROWS, expected, NULL),
                     MANIP_PARTIAL);
    manip_batch_free(batch);
}

static bool agrees(manip_batch *batch) {
    memset(tau, 0, sizeof tau);
    memset(statuses, 1, sizeof statuses);
    bool same = manip_batch_inverse_dynamics(batch, q, q, q, ROWS, tau, statuses) == MANIP_PARTIAL;
    for (int i = 0; i < ROWS; i++)
        same &= statuses[i] == (i == BAD_ROW ? MANIP_ERROR_NOT_FINITE : MANIP_OK);
    return same && relative_error(tau, expected, ROWS * NV) == 0;
}

static double seconds(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* The fraction of the processor time that other threads than the caller's spend. */
static double work_of_others(manip_batch *batch) {
    double all = -seconds(CLOCK_PROCESS_CPUTIME_ID), own = -seconds(CLOCK_THREAD_CPUTIME_ID);
    ck_assert_int_eq(manip_batch_inverse_dynamics(batch, q, q, q, ROWS, tau, NULL), MANIP_PARTIAL);
    own += seconds(CLOCK_THREAD_CPUTIME_ID);
    all += seconds(CLOCK_PROCESS_CPUTIME_ID);
    return 1 - own / all;
}

START_TEST(threads_share_the_rows_and_change_no_result) {
    static const int32_t counts[] = {0, 2, 5, 1024};
    setenv("OMP_NUM_THREADS", "3", 1);
    run_on_one_thread();
    manip_batch *batch = batch_of(counts[_i]);
    ck_assert(agrees(batch));
    /* On a busy machine the caller may finish before another thread gets a processor. */
    bool shared = false;
    for (int attempt = 0; attempt < 500 && !shared; attempt++)
        shared = work_of_others(batch) > 0.2;
    ck_assert(shared);
    manip_batch_free(batch);
}
END_TEST

START_TEST(a_forked_child_runs_old_and_new_batches) {
    run_on_one_thread();
    manip_batch *batch = batch_of(2);
    ck_assert(agrees(batch));
    const pid_t child = fork();
    if (child == 0) {
        signal(SIGALRM, SIG_DFL);
        alarm(20);
        _exit(agrees(batch) && agrees(batch_of(2)) ? 0 : 1);
    }
    int status = -1;
    ck_assert_int_eq(waitpid(child, &status, 0), child);
    ck_assert_int_eq(status, 0);
    ck_assert(agrees(batch));
    manip_batch_free(batch);
}
END_TEST

static void *idle(void *argument) {
    return argument;
}

START_TEST(the_caller_does_the_work_of_threads_that_cannot_start) {
    run_on_one_thread();
    manip_batch *batch = batch_of(4);
    pthread_attr_t usual, impossible;
    pthread_t thread;
    pthread_getattr_default_np(&usual);
    pthread_attr_init(&impossible);
    pthread_attr_setstacksize(&impossible, (size_t)1 << 60);
    pthread_setattr_default_np(&impossible);
    ck_assert_int_ne(pthread_create(&thread, NULL, idle, NULL), 0);
    ck_assert(agrees(batch));
    pthread_setattr_default_np(&usual);
    manip_batch_free(batch);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, threads_share_the_rows_and_change_no_result, 0, 4);
    tcase_add_test(tests, a_forked_child_runs_old_and_new_batches);
    tcase_add_test(tests, the_caller_does_the_work_of_threads_that_cannot_start);
}
