/* A path smooth enough for a hanging load. */
#ifndef TEST_SERVO_CONSTRAINT_SERVO_PATH_H
#define TEST_SERVO_CONSTRAINT_SERVO_PATH_H

#include <math.h>

/* Rises from 0 to 1 in 2 s with a speed of 0.5 (16/5) sin⁶(π t / 2), so that six derivatives vanish
 * at both ends. `derivative` is 0 or 2. */
static inline double servo_path(double t, int derivative) {
    double x = M_PI * fmin(fmax(t / 2, 0), 1);
    if (derivative == 2)
        return 4.8 * M_PI * pow(sin(x), 5) * cos(x);
    return (x - 0.75 * sin(2 * x) + 0.15 * sin(4 * x) - sin(6 * x) / 60) / M_PI;
}

#endif
