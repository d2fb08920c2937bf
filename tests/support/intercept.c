/* A program's own malloc takes the place of every library's. These count, then pass the call on to
 * a sanitizer's allocator if one is linked, or else to glibc's. They run before a sanitizer has set
 * itself up, so this file is compiled without instrumentation. */
#include "support/intercept.h"

#include <check.h>
#include <dlfcn.h>
#include <errno.h>
#include <malloc.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>

#define UNDERLYING(type, name, parameters)                                                         \
    extern type glibc_##name parameters __asm__("__libc_" #name);                                  \
    extern type sanitizer_##name parameters __asm__("__interceptor_" #name) __attribute__((weak))
#define NEXT(name) (sanitizer_##name ? sanitizer_##name : glibc_##name)

UNDERLYING(void *, malloc, (size_t));
UNDERLYING(void *, calloc, (size_t, size_t));
UNDERLYING(void *, realloc, (void *, size_t));
UNDERLYING(void *, memalign, (size_t, size_t));
UNDERLYING(void, free, (void *));

typedef int lock_function(pthread_mutex_t *);
extern lock_function sanitizer_lock __asm__("__interceptor_pthread_mutex_lock")
    __attribute__((weak));

enum { MAX_LIVE_BLOCKS = 1 << 18 };

static atomic_bool watching;
static atomic_long allocations, frees, locks;
static long failing;

static atomic_flag blocks_busy = ATOMIC_FLAG_INIT;
static void *blocks[MAX_LIVE_BLOCKS];
static long live;

static bool must_fail(void) {
    if (!watching || ++allocations != failing)
        return false;
    errno = ENOMEM;
    return true;
}

static void *remember(void *block) {
    if (!watching || !block)
        return block;
    while (atomic_flag_test_and_set(&blocks_busy))
        continue;
    if (live == MAX_LIVE_BLOCKS)
        abort();
    blocks[live++] = block;
    atomic_flag_clear(&blocks_busy);
    return block;
}

/* Whether the block was allocated since the start. */
static bool forget(const void *block) {
    if (!watching || !block)
        return false;
    while (atomic_flag_test_and_set(&blocks_busy))
        continue;
    long i = live - 1;
    while (i >= 0 && blocks[i] != block)
        i--;
    if (i >= 0)
        blocks[i] = blocks[--live];
    atomic_flag_clear(&blocks_busy);
    return i >= 0;
}

void *malloc(size_t size) {
    return must_fail() ? NULL : remember(NEXT(malloc)(size));
}

void *calloc(size_t count, size_t size) {
    return must_fail() ? NULL : remember(NEXT(calloc)(count, size));
}

void *realloc(void *block, size_t size) {
    if (must_fail())
        return NULL;
    bool known = forget(block);
    void *moved = NEXT(realloc)(block, size);
    if (known || !block)
        remember(moved || size == 0 ? moved : block);
    return moved;
}

void *memalign(size_t alignment, size_t size) {
    return must_fail() ? NULL : remember(NEXT(memalign)(alignment, size));
}

void *aligned_alloc(size_t alignment, size_t size) {
    return memalign(alignment, size);
}

int posix_memalign(void **block, size_t alignment, size_t size) {
    void *made = memalign(alignment, size);
    if (!made)
        return ENOMEM;
    *block = made;
    return 0;
}

void free(void *block) {
    if (watching && block)
        frees++;
    forget(block);
    NEXT(free)(block);
}

int pthread_mutex_lock(pthread_mutex_t *mutex) {
    static lock_function *_Atomic next;
    if (!next)
        next = sanitizer_lock ? sanitizer_lock
                              : __extension__(lock_function *)
                                    dlsym(RTLD_NEXT, "pthread_mutex_lock");
    if (watching)
        locks++;
    return next(mutex);
}

void intercept_start(void) {
    intercept_start_failing(0);
}

void intercept_start_failing(long n) {
    allocations = frees = locks = live = 0;
    failing = n;
    watching = true;
}

intercept_counts intercept_stop(void) {
    watching = false;
    return (intercept_counts){allocations, frees, locks, live};
}

void assert_no_allocation(intercept_counts counts) {
    ck_assert_msg(counts.allocations == 0 && counts.frees == 0, "%ld allocations and %ld frees",
                  counts.allocations, counts.frees);
}

void assert_real_time(intercept_counts counts) {
    assert_no_allocation(counts);
    ck_assert_msg(counts.locks == 0, "%ld calls of pthread_mutex_lock", counts.locks);
}

long fail_each_allocation(manip_status (*set_up)(void *user), void *user) {
    /* libc and OpenBLAS keep what they allocate at their first use; that is no leak. */
    ck_assert_int_ge(set_up(user), MANIP_OK);
    for (long n = 1;; n++) {
        intercept_start_failing(n);
        manip_status status = set_up(user);
        intercept_counts counts = intercept_stop();
        bool failed = counts.allocations >= n;
        ck_assert_msg(counts.live == 0, "failing allocation %ld leaks %ld blocks", n, counts.live);
        ck_assert_msg(status >= MANIP_OK || (failed && status == MANIP_ERROR_MEMORY),
                      "failing allocation %ld gives: %s", n, manip_status_string(status));
        if (!failed)
            return counts.allocations;
    }
}
