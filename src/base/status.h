/* Reporting failures and checking numbers. */
#ifndef MNP_BASE_STATUS_H
#define MNP_BASE_STATUS_H

#include "base/ieee.h"

#include <manip/status.h>

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

/* No input may be larger, so that products of a few of them cannot overflow. */
#define MNP_LARGEST 1e15

/* Writes a message into `error`, which may be NULL, cutting it between characters. */
void mnp_describe(manip_error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Describes a failure and yields its status; a macro, so that analysers see the value. */
#define MNP_FAIL(error, status, ...) (mnp_describe(error, __VA_ARGS__), (manip_status)(status))

/* Leaves the calling function if `call` fails. */
#define MNP_TRY(call)                                                                              \
    do {                                                                                           \
        manip_status tried = (call);                                                               \
        if (tried < 0)                                                                             \
            return tried;                                                                          \
    } while (0)

/* The same, and otherwise adds its flags to `flags`. */
#define MNP_TRY_FLAGS(flags, call)                                                                 \
    do {                                                                                           \
        manip_status tried = (call);                                                               \
        if (tried < 0)                                                                             \
            return tried;                                                                          \
        (flags) |= tried;                                                                          \
    } while (0)

static inline bool mnp_is_sane(double x) {
    return fabs(x) <= MNP_LARGEST;
}

/* MANIP_ERROR_ARGUMENT for NULL, MANIP_ERROR_NOT_FINITE unless all numbers are sane. */
manip_status mnp_check_array(const double *values, ptrdiff_t count);

/* The same, where NULL is allowed. */
static inline manip_status mnp_check_optional(const double *values, ptrdiff_t count) {
    return values ? mnp_check_array(values, count) : MANIP_OK;
}

#endif
