/* Functions of time for the examples: quintics and noise. */
#ifndef EXAMPLES_SUPPORT_PROFILES_H
#define EXAMPLES_SUPPORT_PROFILES_H

#include <stdint.h>

/* Normal noise with a standard deviation of 1. Equal seeds give equal streams. */
double noise(uint64_t *seed);

/* A function of time with its first two derivatives. */
typedef struct {
    double value, rate, acceleration;
} profile;

/* Rises from 0 at t = 0 to 1 at `duration`, at rest at both ends. */
profile quintic(double t, double duration);

/* The distance covered by a speed that rises as quintic() does, and then stays at 1. */
profile quintic_ramp(double t, double duration);

#endif
