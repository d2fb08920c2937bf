/* What a limit on the effort's rate needs to know of the torque drives. */
#ifndef MNP_CONTROLLER_DRIVES_TORQUE_DRIVE_H
#define MNP_CONTROLLER_DRIVES_TORQUE_DRIVE_H

#include "controller/drives/drive.h"
#include "controller/torque_map.h"

/* The planned `torques` (nv) that would leave the commands as they are. Before the first step those
 * hold the robot's weight, unless the user has told them. */
void mnp_unchanged_torques(mnp_drives *drives, const mnp_control_context *context,
                           mnp_torque_map *map, double *torques);

#endif
