/* From a reading to the state at the horizon: an observer, and a prediction through the commands
 * that are on their way. See docs/theory/hardware.md. */
#ifndef MNP_CONTROLLER_ESTIMATOR_H
#define MNP_CONTROLLER_ESTIMATOR_H

#include "controller/drives/drive.h"
#include "controller/missing_inertia.h"
#include "controller/passive_coupling.h"

/* At the time of a reading; nv each, and nq for q and `reading`. */
typedef struct {
    double *q, *v;
    double *servo_velocity; /* of a servo's model, along the drives' axes */
    /* What the inputs lack: an acceleration where forces move the robot, and else a velocity. */
    double *offset;
    double *disturbance;                /* the joint forces that the model lacks */
    double *reading, *reading_velocity; /* by which a repeated reading is known */
    double *ages;                       /* s since a servo's reading changed */
} mnp_estimate;

typedef struct {
    mnp_estimate last, next; /* they change places once a step has succeeded */
    mnp_estimate ahead;      /* only its motion is used */
    manip_state *state;      /* at the horizon */
    mnp_passive_coupling coupling;
    double *servo_change;  /* nv: of the velocity */
    mnp_inertia_fit *fits; /* nv */
    double *inputs;        /* nv: that acted in the last tick */
    double *responses;     /* the fraction of its error that a servo closes in a period */
    double *motion, *innovation, *change, *forces; /* nv each */
} mnp_estimator;

void mnp_estimator_allocate(mnp_estimator *self, const mnp_control_context *context,
                            mnp_arena *arena);
manip_status mnp_estimator_set_up(mnp_estimator *self, const mnp_control_context *context,
                                  manip_error *error);

/* Replaces the context's measured state, q and v by those at the horizon. `equalities` are the
 * rows of level 0 from the last step. */
manip_status mnp_estimator_predict(mnp_estimator *self, mnp_control_context *context,
                                   const mnp_drives *drives, const mnp_matrix *equalities);

/* Completes the history's new `inputs` (may be NULL) from the planned acceleration `a`, which
 * is NULL under the rate law. */
void mnp_estimator_commit(mnp_estimator *self, const mnp_control_context *context, const double *a,
                          double *inputs, bool expects_pushes);

#endif
