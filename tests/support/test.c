#include "support/test.h"

#include <stdlib.h>

static uint64_t stream = 1;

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
