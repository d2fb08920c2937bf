/* Braking a point in space. The velocity moves along two straight lines, so its length is largest
 * at an end of the first. */
#include "trajectory/vector_braking.h"

#include "kernel/spatial.h"

#include <math.h>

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

static void append(mnp_vector_braking *self, int piece, const double *acceleration, double time) {
    self->knots[piece] = self->end;
    self->durations[piece] = time;
    self->duration += time;
    self->end = advance(&self->knots[piece], acceleration, time);
}

void mnp_vector_braking_skip(const mnp_vector_state *state, mnp_vector_braking *braking) {
    braking->end = *state;
    braking->duration = 0;
}

void mnp_vector_brake(const mnp_vector_state *start, const mnp_vector_limits *limits, double speed,
                      mnp_vector_braking *braking) {
    const double zero[3] = {0};
    mnp_vector_braking_skip(start, braking);
    append(braking, 0, zero, mnp_length3(start->acceleration) / limits->jerk);

    double from = mnp_length3(braking->end.velocity);
    double deceleration[3] = {0};
    double ramp = 0;
    double hold = 0;
    if (from > speed) {
        double peak = fmin(limits->acceleration, sqrt((from - speed) * limits->jerk));
        ramp = peak / limits->jerk;
        hold = fmax((from - speed) / peak - ramp, 0);
        mnp_add3(zero, -peak / from, braking->end.velocity, deceleration);
    }
    append(braking, 1, deceleration, ramp);
    append(braking, 2, deceleration, hold);
    append(braking, 3, zero, ramp);
    if (speed == 0)
        mnp_set3(braking->end.velocity, 0, 0, 0);
}

mnp_vector_state mnp_vector_braking_sample(const mnp_vector_braking *braking, double time) {
    double left = time;
    for (int k = 0; k < MNP_BRAKING_PIECES && time < braking->duration; k++) {
        const mnp_vector_state *knot = &braking->knots[k];
        if (left < braking->durations[k]) {
            const mnp_vector_state *next = k + 1 < MNP_BRAKING_PIECES ? knot + 1 : &braking->end;
            double acceleration[3];
            mnp_add3(next->acceleration, -1, knot->acceleration, acceleration);
            mnp_add3(knot->acceleration, left / braking->durations[k], acceleration, acceleration);
            return advance(knot, acceleration, left);
        }
        left -= braking->durations[k];
    }
    return advance(&braking->end, braking->end.acceleration, time - braking->duration);
}
