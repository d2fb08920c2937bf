/* Chooses the kernels' instruction set at run time. */
#include "kernel/kernels.h"

#include <stdlib.h>
#include <strings.h>

const mnp_kernels *mnp_kernels_choose(void) {
#if defined(__x86_64__)
    const char *cap = getenv("MANIP_ISA");
    bool allow_avx512 = !cap || !*cap || strcasecmp(cap, "avx512") == 0;
    bool allow_avx2 = allow_avx512 || strcasecmp(cap, "avx2") == 0;
    /* These also ask whether the operating system saves the wide registers. */
    __builtin_cpu_init();
    bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    bool has_avx512 = has_avx2 && __builtin_cpu_supports("bmi2") &&
                      __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                      __builtin_cpu_supports("avx512vl");
    if (allow_avx512 && has_avx512)
        return &mnp_kernels_avx512;
    if (allow_avx2 && has_avx2)
        return &mnp_kernels_avx2;
#endif
    return &mnp_kernels_baseline;
}
