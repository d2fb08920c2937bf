/* Makes OpenBLAS claim its buffer during set-up, once there is known to be room. */
#include "math/blas_buffer.h"

#include <lapacke.h>
#include <sys/mman.h>

/* OpenBLAS's BUFFER_SIZE on x86-64, and room for the pages that it adds. */
enum { BUFFER_BYTES = 129 << 20 };

/* Weak, as a system can put OpenBLAS behind any LAPACK's name after the build. */
extern int openblas_get_num_threads(void) __attribute__((weak));

/* OpenBLAS does not tell whether it has a buffer to spare, so this always asks for the room. */
static bool claim_buffer(void) {
    if (!openblas_get_num_threads)
        return true;
    void *room =
        mmap(NULL, BUFFER_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED)
        return false;
    munmap(room, BUFFER_BYTES);
    double A[4] = {2, 1, 1, 2};
    lapack_int pivots[2];
    LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, 2, 2, A, 2, pivots);
    return true;
}

void mnp_need_blas_buffer(mnp_arena *arena) {
    arena->before_commit = claim_buffer;
}
