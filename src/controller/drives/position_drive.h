/* What the estimator needs to know of a position drive. */
#ifndef MNP_CONTROLLER_DRIVES_POSITION_DRIVE_H
#define MNP_CONTROLLER_DRIVES_POSITION_DRIVE_H

#include "controller/drives/drive.h"

/* Where coordinate i will be at the horizon if it follows its commands, and its velocity there. */
double mnp_position_at_horizon(const mnp_drives *drives, const mnp_control_context *context,
                               int32_t i, double *velocity);

#endif
