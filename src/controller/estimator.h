/* From a reading to the state at the horizon: an observer, and a prediction through the commands
 * that are on their way. See docs/theory/hardware.md. */
#ifndef MNP_CONTROLLER_ESTIMATOR_H
#define MNP_CONTROLLER_ESTIMATOR_H

#include "controller/missing_inertia.h"
#include "controller/predictor.h"

/* At the time of a reading; nv each, and nq for `reading`. */
typedef struct {
    mnp_motion_estimate motion;
    double *disturbance;                /* the joint forces that the model lacks */
    double *reading, *reading_velocity; /* by which a repeated reading is known */
    double *ages;                       /* s since a servo's reading changed */
    double *residuals;                  /* of the last new reading, from q */
    double *jumps;                      /* of this reading; mostly zero */
} mnp_estimate;

typedef struct {
    mnp_estimate last, next; /* they change places once a step has succeeded */
    mnp_predictor predictor;
    mnp_motion_estimate ahead; /* at the horizon */
    manip_state *state;        /* likewise */
    bool had_blow;             /* at this step */
    mnp_inertia_fit *fits;     /* nv */
    double *innovation, *change,
        *forces;               /* nv each: e, and the changes of offset and disturbance */
    double *response, *moving; /* nv each: to the disturbance, and its part that causes that */
} mnp_estimator;

void mnp_estimator_allocate(mnp_estimator *self, const mnp_control_context *context,
                            mnp_arena *arena);
manip_status mnp_estimator_set_up(mnp_estimator *self, const mnp_control_context *context,
                                  manip_error *error);

/* Replaces the context's measured state, q and v by those at the horizon. `equalities` are the
 * rows of level 0 from the last step. */
manip_status mnp_estimator_predict(mnp_estimator *self, mnp_control_context *context,
                                   const mnp_drives *drives, const mnp_matrix *equalities);

/* Fades out the part of the disturbance that contacts bear. `held` is the inverse inertia with the
 * contacts at rest. What causes the acceleration `kept` (nv, or NULL) stays. */
void mnp_estimator_leave_out_contacts(mnp_estimator *self, const mnp_control_context *context,
                                      const mnp_matrix *held, const double *kept);

/* Completes the history's new `inputs` (may be NULL) from the planned acceleration `a`, which
 * is NULL without torque drives. */
void mnp_estimator_commit(mnp_estimator *self, const mnp_control_context *context, const double *a,
                          double *inputs);

#endif
