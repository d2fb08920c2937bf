/* OpenBLAS maps a large buffer in the first call that needs one, and cannot report a failure: it
 * tries for ever, or ends the process. */
#ifndef MNP_MATH_BLAS_BUFFER_H
#define MNP_MATH_BLAS_BUFFER_H

#include "base/memory.h"

/* Makes the arena's commit claim that buffer, and fail if there is no room for it. */
void mnp_need_blas_buffer(mnp_arena *arena);

#endif
