/* A drive that takes a torque or a force: tau, less gravity for an arm that adds that itself. */
#include "controller/drives/torque_drive.h"

void mnp_unchanged_torques(mnp_drives *drives, const mnp_control_context *context,
                           mnp_torque_map *map, double *torques) {
    mnp_drive_memory *last = &drives->last;
    bool holds_weight =
        !context->started && !drives->applied.has_command && !context->options.omit_gravity;
    if (holds_weight)
        mnp_torque_map_weight(map, context, torques);
    for (int32_t i = 0; i < context->nv; i++) {
        if (holds_weight && context->drives[i].takes_torque)
            last->command[i] = mnp_clip(torques[i], -context->limits[MANIP_LIMIT_EFFORT][i],
                                        context->limits[MANIP_LIMIT_EFFORT][i]);
        torques[i] = last->command[i] + drives->gravity[i] - last->corrections[i];
    }
}

/* The solve keeps the limits. The clips are for its rounding, and for a QP that failed. */
static void command(mnp_drives *drives, const mnp_control_context *context, mnp_drive_group group,
                    const double *torques) {
    const double *effort = context->limits[MANIP_LIMIT_EFFORT];
    for (int32_t member = 0; member < group.count; member++) {
        int32_t i = group.coordinates[member];
        double *sent = &drives->next.command[i];
        double change = context->step_time * context->effort_rates[i];
        *sent = mnp_clip(torques[i], -effort[i], effort[i]) - drives->gravity[i];
        if (fabs(*sent - drives->last.command[i]) > change)
            *sent = drives->last.command[i] + copysign(change, *sent - drives->last.command[i]);
    }
}

const mnp_drive_type mnp_torque_drive = {.command = command};
