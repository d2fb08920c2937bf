/* Braking a point in space, within limits on the lengths of its acceleration and jerk. */
#ifndef MNP_TRAJECTORY_VECTOR_BRAKING_H
#define MNP_TRAJECTORY_VECTOR_BRAKING_H

typedef struct {
    double position[3], velocity[3], acceleration[3];
} mnp_vector_state;

/* The same state, with time running backwards. */
static inline mnp_vector_state mnp_reversed(mnp_vector_state state) {
    for (int i = 0; i < 3; i++)
        state.velocity[i] = -state.velocity[i];
    return state;
}

/* On the vectors' lengths. Any may be infinite, but not both acceleration and jerk. */
typedef struct {
    double velocity, acceleration, jerk;
} mnp_vector_limits;

enum { MNP_BRAKING_PIECES = 4 };

/* The acceleration is linear from each knot to the next. */
typedef struct {
    mnp_vector_state knots[MNP_BRAKING_PIECES], end;
    double durations[MNP_BRAKING_PIECES], duration;
} mnp_vector_braking;

/* Takes the acceleration straight to zero, and then the speed down to `speed` along a line. */
void mnp_vector_brake(const mnp_vector_state *start, const mnp_vector_limits *limits, double speed,
                      mnp_vector_braking *braking);

/* Takes no time, and ends in `state`. */
void mnp_vector_braking_skip(const mnp_vector_state *state, mnp_vector_braking *braking);

/* At a `time` from zero. After the end it keeps its velocity. */
mnp_vector_state mnp_vector_braking_sample(const mnp_vector_braking *braking, double time);

#endif
