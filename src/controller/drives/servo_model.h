/* The prediction of servos that follow their command with a first-order lag. */
#ifndef MNP_CONTROLLER_DRIVES_SERVO_MODEL_H
#define MNP_CONTROLLER_DRIVES_SERVO_MODEL_H

#include "controller/drives/drive.h"

void mnp_servo_model_set_up(mnp_drives *drives, const mnp_control_context *context);

/* Advances the model under this step's commands, and replaces the lagging entries of `motion` (nv,
 * along the coordinates' axes) by what it predicts. */
void mnp_servo_model_predict(mnp_drives *drives, const mnp_control_context *context,
                             mnp_derivative derivative, double *motion);

#endif
