/* What a position drive needs before a step is planned. */
#ifndef MNP_CONTROLLER_DRIVES_POSITION_DRIVE_H
#define MNP_CONTROLLER_DRIVES_POSITION_DRIVE_H

#include "controller/drives/drive.h"

/* Fills the drives' `positions`. */
void mnp_position_drives_recall(mnp_drives *drives, const mnp_control_context *context);

/* Where coordinate i will be at the horizon if it follows its commands, and its velocity there. */
double mnp_position_at_horizon(const mnp_drives *drives, const mnp_control_context *context,
                               int32_t i, double *velocity);

/* Compares the readings with the commands. A drive that has fallen behind gets position limits
 * about its reading, so that its command brakes and comes back. Returns flags. */
manip_status mnp_position_drives_supervise(mnp_drives *drives, mnp_control_context *context);

#endif
