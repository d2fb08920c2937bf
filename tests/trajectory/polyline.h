/* What the tests of paths share. */
#ifndef TEST_TRAJECTORY_POLYLINE_H
#define TEST_TRAJECTORY_POLYLINE_H

#include "support/test.h"

#include <stdlib.h>

static inline double decades(double low, double high) {
    return pow(10, random_between(low, high));
}

static inline int by_value(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* From 0 to 1, evenly or at random. */
static inline void spread(double *places, int count, bool even) {
    for (int i = 0; i < count; i++)
        places[i] = even || i == 0 || i + 1 == count ? i / (count - 1.0) : random_between(0, 1);
    qsort(places, (size_t)count, sizeof *places, by_value);
}

/* From the segment between the points a and b. */
static inline double segment_distance(const double *point, const double *a, const double *b,
                                      int size) {
    double along = 0, length = 1e-300, square = 0;
    for (int j = 0; j < size; j++) {
        along += (point[j] - a[j]) * (b[j] - a[j]);
        length += (b[j] - a[j]) * (b[j] - a[j]);
    }
    along = fmin(fmax(along / length, 0), 1);
    for (int j = 0; j < size; j++)
        square += pow(point[j] - a[j] - along * (b[j] - a[j]), 2);
    return sqrt(square);
}

/* The runs of a random test: a sample, or what the environment asks for. */
static inline int setting(const char *name, int otherwise) {
    const char *text = getenv(name);
    return text ? (int)strtol(text, NULL, 10) : otherwise;
}

#endif
