/* A drive that takes a torque or a force: tau, less gravity for an arm that adds that itself. */
#include "controller/drives/drive.h"

/* The solve keeps the effort limits. The clip is for its rounding, and for a QP that failed. */
static void command(mnp_drives *drives, const mnp_control_context *context, mnp_drive_group group,
                    double *torques) {
    const double *effort = context->limits[MANIP_LIMIT_EFFORT];
    bool omits_gravity = context->options.omit_gravity;
    if (omits_gravity) {
        mnp_gravity_forces(context->state, drives->gravity);
        mnp_to_drive_axes(&context->base, drives->gravity);
    }
    for (int32_t member = 0; member < group.count; member++) {
        int32_t i = group.coordinates[member];
        if (fabs(torques[i]) > effort[i])
            torques[i] = copysign(effort[i], torques[i]);
        drives->next.command[i] = omits_gravity ? torques[i] - drives->gravity[i] : torques[i];
    }
}

const mnp_drive_type mnp_torque_drive = {.command = command};
