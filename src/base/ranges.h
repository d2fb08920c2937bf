/* Ranges: holding a number within one, and refusing options that lie outside theirs. */
#ifndef MNP_BASE_RANGES_H
#define MNP_BASE_RANGES_H

#include "base/memory.h"
#include "base/status.h"

/* The least number that counts as above zero, so that its inverse is sane. */
#define MNP_SMALLEST (1 / MNP_LARGEST)

typedef struct {
    const char *name;
    double value, low, high;
} mnp_range;

/* Fails for a value outside its range: with MANIP_ERROR_NOT_FINITE if it is not sane, and otherwise
 * with MANIP_ERROR_ARGUMENT. A range may take in infinity. */
manip_status mnp_check_range(const char *name, double value, double low, double high,
                             manip_error *error);

/* The same for several. */
manip_status mnp_check_ranges(const mnp_range *ranges, ptrdiff_t count, manip_error *error);

/* The same for the entries of the option `name`, which may be NULL. */
manip_status mnp_check_entries(const char *name, const double *values, ptrdiff_t count, double low,
                               double high, manip_error *error);

/* Fails with MANIP_ERROR_ARGUMENT unless `value` is one of the constants after `error`. They are
 * listed, as a frozen enum can only grow at its end, so that its order means nothing. */
#define MNP_CHECK_CHOICE(name, value, error, ...)                                                  \
    mnp_check_choice(name, value, (const int32_t[]){__VA_ARGS__},                                  \
                     MNP_COUNT(((const int32_t[]){__VA_ARGS__})), #__VA_ARGS__, error)
manip_status mnp_check_choice(const char *name, int32_t value, const int32_t *choices,
                              ptrdiff_t count, const char *listed, manip_error *error);

/* False for NaN. */
static inline bool mnp_is_within(double x, double low, double high) {
    return x >= low && x <= high;
}

/* fmin and fmax are calls into libm unless NaN is ruled out. */
static inline double mnp_lesser(double a, double b) {
    return b < a ? b : a;
}

static inline double mnp_greater(double a, double b) {
    return b > a ? b : a;
}

static inline double mnp_clip(double x, double low, double high) {
    return mnp_lesser(low > x ? low : x, high);
}

#endif
