/* A controller and a simulated robot in a solid scene. Torques act 2 ms late, positions come from
 * 20-bit encoders, velocities have noise, and the controller knows of no friction in the joints
 * and of no payload on `plant`. */
#ifndef EXAMPLES_SUPPORT_CONTACT_RIG_H
#define EXAMPLES_SUPPORT_CONTACT_RIG_H

#include "support/closed_loop.h"

#define RIG_PERIOD 0.001

typedef struct {
    manip_model *model;
    manip_scene *scene;
    manip_state *plant, *measured;
    manip_controller *controller;
    manip_simulator *simulator;
    double command[LOOP_ROOM];
} contact_rig;

/* At rest at `q`, without tasks or obstacles. `drives` may be NULL. `friction` and `stiffness`
 * (N/m) are those of the scene's contacts. */
contact_rig contact_rig_create(const char *path, const double *q, const int32_t *drives,
                               double friction, double stiffness);
void contact_rig_free(contact_rig *self);

/* Reads the sensors, and computes `command`. */
void contact_rig_control(contact_rig *self);

/* Lets the plant run for one period under `command`. */
void contact_rig_advance(contact_rig *self);

#endif
