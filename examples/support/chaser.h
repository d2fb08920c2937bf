/* The space robot of Abiko and Hirzinger: a satellite with a four-joint torso, a head and two arms,
 * without gravity. Their chapter gives no dimensions, so all are ours. */
#ifndef EXAMPLES_SUPPORT_CHASER_H
#define EXAMPLES_SUPPORT_CHASER_H

#include "support/plant_errors.h"
#include "support/targets.h"

#define CHASER_PERIOD 0.001
#define CHASER_WAIT 1.0     /* s */
#define CHASER_APPROACH 4.0 /* s */

enum { CHASER_BASE = 6, CHASER_JOINTS = 18, CHASER_NV = CHASER_BASE + CHASER_JOINTS };
enum { HAND, HEAD, BODY, OPERATIONAL_POINTS };

extern const double chaser_posture[CHASER_NV + 1];

typedef struct {
    manip_model *model;
    loop loop; /* its state is the plant; it has no controller yet */
    manip_state *measured;
    int32_t drives[CHASER_NV];
    int32_t frames[OPERATIONAL_POINTS];
    target starts[OPERATIONAL_POINTS];
} chaser;

/* A plant with errors is 10 % heavier, has dry friction and 20-bit encoders, and gets its commands
 * 2 ms late. The base's pose and twist are measured exactly. */
chaser chaser_create(bool thrusters, bool with_errors);
void chaser_free(chaser *self);

/* The handle of a target that starts 16 cm from the hand, drifts at 14 mm/s and spins about it at
 * 0.02 rad/s; and the hand's way there, which waits and then approaches. */
target chaser_handle(const chaser *self, double t);
target chaser_approach(const chaser *self, double t);

/* How far an operational point has turned since the start, in degrees. */
double chaser_turn(const chaser *self, int point);

void chaser_draw(const chaser *self, int view);

#endif
