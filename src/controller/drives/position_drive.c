/* A servo that takes a position: the integral of the velocity that a velocity drive would get. */
#include "controller/drives/velocity_drive.h"

static void command(mnp_drives *drives, const mnp_control_context *context, mnp_drive_group group,
                    double *torques) {
    (void)torques;
    for (int32_t member = 0; member < group.count; member++) {
        int32_t i = group.coordinates[member];
        double last = context->started ? drives->last.command[i] : context->q[i + context->q_shift];
        drives->next.command[i] = last + context->options.period * drives->next.velocity[i];
    }
}

const mnp_drive_type mnp_position_drive = {.follow = mnp_follow_with_velocity, .command = command};
