/* What the velocity drive has for any servo. */
#ifndef MNP_CONTROLLER_DRIVES_VELOCITY_DRIVE_H
#define MNP_CONTROLLER_DRIVES_VELOCITY_DRIVE_H

#include "controller/drives/drive.h"

/* A follow() that sets the next `velocity`, with anti-windup and within the limits. */
void mnp_follow_with_velocity(mnp_drives *drives, const mnp_control_context *context,
                              mnp_drive_group group, mnp_pass pass, const double *motion);

#endif
