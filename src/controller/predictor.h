/* Advancing a state through the commands that the robot has been sent. */
#ifndef MNP_CONTROLLER_PREDICTOR_H
#define MNP_CONTROLLER_PREDICTOR_H

#include "controller/drives/drive.h"
#include "controller/passive_coupling.h"

/* nv each, and nq for q. */
typedef struct {
    double *q, *v;
    double *servo_velocity; /* of a servo's model, along the drives' axes */
    /* What the inputs lack: an acceleration where forces move the robot, and else a velocity. */
    double *offset;
} mnp_motion_estimate;

/* nv each. */
typedef struct {
    mnp_passive_coupling coupling;
    double *responses; /* the fraction of its error that a servo closes in a period */
    double *inputs;    /* that acted in the last tick */
    double *motion, *servo_change, *extra_way, *passive_way;
} mnp_predictor;

void mnp_motion_estimate_allocate(mnp_motion_estimate *x, int32_t nv, mnp_arena *arena);
void mnp_motion_estimate_copy(const mnp_control_context *context, const mnp_motion_estimate *from,
                              mnp_motion_estimate *to);

/* q += motion, and way = to − from, for any base. */
void mnp_displace(const mnp_control_context *context, const double *motion, double *q);
void mnp_find_way(const mnp_control_context *context, const double *from, const double *to,
                  double *way);

void mnp_predictor_allocate(mnp_predictor *self, const mnp_control_context *context,
                            mnp_arena *arena);
void mnp_predictor_set_up(mnp_predictor *self, const mnp_control_context *context);

/* By a `fraction` of the tick that starts `tick` ticks after the last one did. The servos' entries
 * of v wait for mnp_predictor_complete(). */
void mnp_predictor_advance(mnp_predictor *self, const mnp_control_context *context,
                           const mnp_history *history, double tick, double fraction,
                           mnp_motion_estimate *x);
void mnp_predictor_complete(mnp_predictor *self, const mnp_control_context *context,
                            mnp_motion_estimate *x);

/* From the reading to the horizon. */
void mnp_predictor_look_ahead(mnp_predictor *self, const mnp_control_context *context,
                              const mnp_drives *drives, mnp_motion_estimate *x);

#endif
