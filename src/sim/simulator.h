/* The simulator's state, and what its files call in each other. */
#ifndef MNP_SIM_SIMULATOR_H
#define MNP_SIM_SIMULATOR_H

#include "dynamics/queries.h"
#include "model/drive_traits.h"

#include <manip/simulator.h>

typedef struct {
    manip_simulator_servo_options options;
    double start_gain, slope_gain; /* a lagging servo's acceleration per error, over a substep */
} mnp_servo;

typedef struct {
    int32_t frame;
    double position[3], radius;
} mnp_contact_point;

typedef struct {
    int32_t shape;
    mnp_pose pose;
    double radius, stiffness, damping, friction;
} mnp_surface;

typedef struct {
    bool active;
    int32_t in;
    double wrench[6];
} mnp_applied_wrench;

/* All that a step changes. The simulator has two: a step works on a copy and swaps on success. */
typedef struct {
    double *y;        /* what RK4 integrates: q, v, then the stretch of each contact (3) */
    double *command;  /* nv: the one that each drive holds */
    double *integral; /* nv: of a PI servo, as a force; NaN until it has run */
    double *a, *tau;  /* nv: means over the last step */
} mnp_simulator_memory;

struct manip_simulator {
    manip_model *model;
    manip_simulator_options options;
    manip_constraint_set *constraints;
    void *block;
    double substep; /* seconds */
    int64_t steps;
    mnp_simulator_memory last, next;

    mnp_drive_traits *drives; /* nv */
    mnp_servo *servos;
    int32_t *prescribed;    /* nv booleans: the acceleration is known, and not the force */
    int32_t *hybrid_drives; /* the same, as manip_hybrid_dynamics() takes it */
    int32_t prescribed_count;

    mnp_applied_wrench *wrenches; /* one for each frame */
    int32_t wrench_count, point_count, surface_count;
    mnp_contact_point *points;
    mnp_surface *surfaces;

    /* During a substep a drive gives start + slope s, for s from 0 to 1, in its own frame: an
     * acceleration where that is prescribed, and else a force. */
    double *start, *slope;
    double *stage, *rate, *sum;                        /* as long as y */
    double *tau, *loads, *friction, *given, *required; /* nv */
    double *multipliers;
};

/* The numbers in y that the stretches take. */
static inline int32_t mnp_stretch_count(const manip_simulator *self) {
    return 3 * self->point_count * self->options.surfaces;
}

/* actuators.c */

void mnp_actuators_init(manip_simulator *self);

/* Hands the drives the command of a step. */
void mnp_actuators_command(manip_simulator *self, const double *command);

/* Sets `start` and `slope` for substep number `index` of a step. */
void mnp_actuators_plan(manip_simulator *self, manip_state *state, int32_t index);

/* The drives' accelerations or forces along the coordinates, at the fraction `s` of a substep. */
void mnp_actuators_output(const manip_simulator *self, const manip_state *state, double s,
                          double *output);

/* soft_contact.c */

/* Lets go of the stretch that friction cannot hold at `state`. */
void mnp_contacts_slip(const manip_simulator *self, manip_state *state, double *stretch);

/* Adds the contacts' joint forces to `loads`, and writes the rate of `stretch`. */
void mnp_contacts_apply(const manip_simulator *self, manip_state *state, const double *stretch,
                        double *stretch_rate, double *loads);

/* equations_of_motion.c */

/* Writes the `rate` of `y`, to which `state` is set, and the drives' forces into self->tau. */
manip_status mnp_equations_of_motion(manip_simulator *self, manip_state *state, double s,
                                     const double *y, double *rate);

#endif
