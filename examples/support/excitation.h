/* What the examples of estimation share: the seven-joint arm, simulated with friction, under a
 * computed-torque law that follows sums of sines. */
#ifndef EXAMPLES_SUPPORT_EXCITATION_H
#define EXAMPLES_SUPPORT_EXCITATION_H

#include "support/example.h"

enum { JOINTS = 7 };
#define PERIOD 0.001

/* The speed over which the plant's dry friction turns round, rad/s. */
#define SMOOTHING 0.02

typedef struct {
    double q[JOINTS], v[JOINTS], a[JOINTS];
} motion;

/* About the pose with the tool down. `pattern` picks the frequencies; a `size` of 1 uses most of
 * each joint's range and speed. */
motion sines(int pattern, double size, double t);

/* The torques that the model of `state` takes for the acceleration `a`, friction included. */
void needed_torques(manip_state *state, const double *a, double *tau);

typedef struct {
    manip_simulator *simulator;
    manip_state *plant;
    manip_state *measured; /* of the controller's model */
    double q[JOINTS], v[JOINTS];
    double tau[JOINTS]; /* over the last tick, as a noisy sensor reads it */
    uint64_t seed;
} rig;

rig rig_create(const manip_model *plant, const manip_model *believed, motion start);

void rig_free(rig *self);

/* One tick: feedforward along the desired motion, and a spring and a damper in each joint. */
void rig_step(rig *self, motion desired);

/* The arm as it really is: every mass and friction 20 % above or below its file's, the centres of
 * mass 5 mm off, and rotors that the file does not know. */
manip_model *true_arm(const manip_model *file);

/* Moves the plant for 20 s under the file's model, and fits the log of positions and torques. */
manip_fit *identify(const manip_model *plant, const manip_model *file);

#endif
