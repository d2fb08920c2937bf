#include "support/profiles.h"

#include "support/example.h"

/* In (0, 1), from the high bits of a linear congruential generator. */
static double uniform(uint64_t *seed) {
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return ((double)(*seed >> 12) + 0.5) * 0x1p-52;
}

double noise(uint64_t *seed) {
    double radius = sqrt(-2 * log(uniform(seed)));
    return radius * cos(2 * PI * uniform(seed));
}

profile quintic(double t, double duration) {
    double s = fmin(fmax(t / duration, 0), 1);
    return (profile){s * s * s * (10 - 15 * s + 6 * s * s),
                     30 * s * s * (1 - s) * (1 - s) / duration,
                     60 * s * (1 - s) * (1 - 2 * s) / (duration * duration)};
}

profile quintic_ramp(double t, double duration) {
    double s = fmin(fmax(t / duration, 0), 1);
    profile speed = quintic(t, duration);
    double distance = duration * s * s * s * s * (2.5 - 3 * s + s * s) + fmax(t - duration, 0);
    return (profile){distance, speed.value, speed.rate};
}
