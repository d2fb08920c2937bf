/* Braking a point in space. The velocity moves along two straight lines, so its length is largest
 * at an end of the first. */
#include "trajectory/vector_braking.h"

#include "kernel/spatial.h"

#include <math.h>
#include <stdbool.h>

/* rad: vectors at a smaller angle are parallel. */
#define PARALLEL 1e-9

/* The state at `time`, when the acceleration has come linearly to `acceleration`. */
static mnp_vector_state advance(const mnp_vector_state *x, const double *acceleration,
                                double time) {
    mnp_vector_state next;
    for (int i = 0; i < 3; i++) {
        double a = x->acceleration[i];
        next.position[i] =
            x->position[i] + time * (x->velocity[i] + time * (a / 3 + acceleration[i] / 6));
        next.velocity[i] = x->velocity[i] + time * (a + acceleration[i]) / 2;
        next.acceleration[i] = acceleration[i];
    }
    return next;
}

void mnp_vector_braking_start(const mnp_vector_state *state, mnp_vector_braking *braking) {
    braking->count = 0;
    braking->end = *state;
    braking->duration = 0;
}

void mnp_vector_braking_append(mnp_vector_braking *braking, const double *acceleration,
                               double time) {
    int piece = braking->count++;
    braking->knots[piece] = braking->end;
    braking->durations[piece] = time;
    braking->duration += time;
    braking->end = advance(&braking->knots[piece], acceleration, time);
}

void mnp_vector_braking_slow(mnp_vector_braking *braking, const mnp_vector_limits *limits,
                             double speed) {
    const double zero[3] = {0};
    double from = mnp_length3(braking->end.velocity);
    if (!(from > speed))
        return;
    double present = mnp_length3(braking->end.acceleration);
    double peak =
        fmin(limits->acceleration, sqrt((from - speed) * limits->jerk + present * present / 2));
    double rise = fabs(peak - present) / limits->jerk;
    double fall = peak / limits->jerk;
    double held = from - speed - (rise * (present + peak) + fall * peak) / 2;
    double deceleration[3];
    mnp_add3(zero, -peak / from, braking->end.velocity, deceleration);
    mnp_vector_braking_append(braking, deceleration, rise);
    mnp_vector_braking_append(braking, deceleration, fmax(held / peak, 0));
    mnp_vector_braking_append(braking, zero, fall);
    if (speed == 0)
        mnp_set3(braking->end.velocity, 0, 0, 0);
}

/* Whether it slows along a line already, and has further to go than its ramp to zero takes. */
static bool is_slowing(const mnp_vector_state *x, const mnp_vector_limits *limits, double speed) {
    double across[3];
    double from = mnp_length3(x->velocity);
    double present = mnp_length3(x->acceleration);
    mnp_cross(x->velocity, x->acceleration, across);
    return mnp_dot3(x->velocity, x->acceleration) < 0 &&
           mnp_length3(across) <= PARALLEL * from * present &&
           from - speed > present * present / (2 * limits->jerk);
}

void mnp_vector_brake(const mnp_vector_state *start, const mnp_vector_limits *limits, double speed,
                      mnp_vector_braking *braking) {
    mnp_vector_braking_start(start, braking);
    if (!is_slowing(start, limits, speed))
        mnp_vector_braking_append(braking, (double[3]){0},
                                  mnp_length3(start->acceleration) / limits->jerk);
    mnp_vector_braking_slow(braking, limits, speed);
}

mnp_vector_state mnp_vector_braking_sample(const mnp_vector_braking *braking, double time) {
    double left = time;
    for (int k = 0; k < braking->count && time < braking->duration; k++) {
        const mnp_vector_state *knot = &braking->knots[k];
        if (left < braking->durations[k]) {
            const mnp_vector_state *next = k + 1 < braking->count ? knot + 1 : &braking->end;
            double acceleration[3];
            mnp_add3(next->acceleration, -1, knot->acceleration, acceleration);
            mnp_add3(knot->acceleration, left / braking->durations[k], acceleration, acceleration);
            return advance(knot, acceleration, left);
        }
        left -= braking->durations[k];
    }
    return advance(&braking->end, braking->end.acceleration, time - braking->duration);
}
