/* Seeded random numbers, which are the same on every machine. */
#ifndef MNP_BASE_RANDOM_H
#define MNP_BASE_RANDOM_H

#include "base/ranges.h"

#include <math.h>
#include <stdint.h>

/* SplitMix64 (Steele, Lea and Flood, 2014). */
static inline uint64_t mnp_random_bits(uint64_t *state) {
    uint64_t z = *state += 0x9E3779B97F4A7C15U;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9U;
    z = (z ^ z >> 27) * 0x94D049BB133111EBU;
    return z ^ z >> 31;
}

static inline double mnp_random_uniform(uint64_t *state, double lower, double upper) {
    double fraction = (double)(mnp_random_bits(state) >> 11) * 0x1p-53;
    return mnp_lesser(lower + (upper - lower) * fraction, upper);
}

#endif
