/* A coordinate without a drive. Level 0 has its dynamics, and its command is zero. */
#include "controller/drives/drive.h"

static void command(mnp_drives *drives, const mnp_control_context *context, mnp_drive_group group,
                    const double *torques) {
    (void)context, (void)torques;
    for (int32_t member = 0; member < group.count; member++)
        drives->next.command[group.coordinates[member]] = 0;
}

const mnp_drive_type mnp_passive_drive = {.command = command};
