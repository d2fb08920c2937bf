#include "support/test.h"

#include <stdlib.h>

static uint64_t stream = 1;

int32_t nth_law(int index) {
    static const int32_t laws[LAW_COUNT] = {MANIP_LAW_ACCELERATION, MANIP_LAW_RATE,
                                            MANIP_LAW_OPSPACE};
    return laws[index % LAW_COUNT];
}

int32_t nth_base(int index) {
    static const int32_t bases[BASE_COUNT] = {MANIP_BASE_FIXED, MANIP_BASE_PLANAR,
                                              MANIP_BASE_FLOATING};
    return bases[index % BASE_COUNT];
}

int32_t base_size(int32_t base) {
    return base == MANIP_BASE_FLOATING ? 6 : base == MANIP_BASE_PLANAR ? 3 : 0;
}

void use_isa(int index) {
    static const char *const names[ISA_COUNT] = {"avx512", "avx2", "baseline"};
    setenv("MANIP_ISA", names[index], 1);
}

void random_seed(uint64_t seed) {
    stream = seed * 0x9E3779B97F4A7C15U + 1;
}

double random_between(double low, double high) {
    stream = stream * 6364136223846793005U + 1442695040888963407U;
    return low + (high - low) * (double)(stream >> 11) * 0x1p-53;
}

void random_fill(double *values, int count, double magnitude) {
    for (int i = 0; i < count; i++)
        values[i] = random_between(-magnitude, magnitude);
}

double relative_error(const double *actual, const double *expected, int count) {
    double worst = 0, scale = 1;
    for (int i = 0; i < count; i++) {
        double difference = fabs(actual[i] - expected[i]);
        if (isnan(difference))
            return NAN;
        worst = fmax(worst, difference);
        scale = fmax(scale, fabs(expected[i]));
    }
    return worst / scale;
}
