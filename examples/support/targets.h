/* Moving targets for a controller's tasks, and the distance to them. */
#ifndef EXAMPLES_SUPPORT_TARGETS_H
#define EXAMPLES_SUPPORT_TARGETS_H

#include "support/example.h"
#include "support/profiles.h"

typedef struct {
    double pose[16], twist[6], acceleration[6];
} target;

/* At rest where `frame` is now. */
target target_at(manip_state *state, int32_t frame);

/* Adds `distance` times `motion` along one axis of the world. */
void target_shift(target *self, int axis, double distance, profile motion);

/* The seconds in which the speed along a path rises. */
#define RAMP 2.0

/* On a horizontal ellipse through `start` with half axes `a` along x and `b` along y. It sets out
 * along x and turns left, and after the ramp takes `period` seconds for a lap. */
target target_on_ellipse(const target *start, double a, double b, double period, double t);

void send_target(manip_controller *controller, int32_t task, const target *desired);

/* How far `frame` is from the target's position in mm, and from its orientation in degrees. */
double distance_to_target(manip_state *state, int32_t frame, const target *desired);
double angle_to_target(manip_state *state, int32_t frame, const target *desired);

#endif
