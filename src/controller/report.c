/* What the last step found. */
#include "base/options.h"
#include "controller/controller.h"

#include <math.h>

static const manip_controller_report empty = {.size = sizeof empty,
                                              .smallest_singular_value = INFINITY};

static const mnp_struct_type report_type = {"manip_controller_report", &empty, "i4 d2"};

static manip_status check(const manip_controller *controller, const void *output) {
    if (!controller || !output)
        return MANIP_ERROR_ARGUMENT;
    return controller->has_report ? MANIP_OK : MANIP_ERROR_STATE_NOT_SET;
}

manip_status manip_controller_describe(manip_controller *controller,
                                       manip_controller_report *report) {
    MNP_TRY(check(controller, report));
    mnp_hierarchy *hierarchy = &controller->work.hierarchy;
    manip_controller_report found = empty;
    for (int32_t i = 0; i < hierarchy->stage_count; i++) {
        mnp_stage *stage = hierarchy->stages[i];
        if (stage->level == hierarchy->levels)
            continue;
        double smallest = mnp_inverse_smallest(controller->robot.k, &stage->inverse);
        found.rows += stage->level->J.rows;
        found.rank += stage->inverse.rank;
        found.smallest_singular_value =
            fmin(found.smallest_singular_value, smallest / stage->level->sensitivity);
    }
    found.active_limits = controller->active_distances;
    for (int32_t i = 0; i < controller->robot.nv; i++)
        found.active_limits += controller->limits.active[i] != 0;
    found.smallest_distance = controller->shapes.smallest_distance;
    return mnp_report_write(&report_type, &found, report);
}

int32_t manip_controller_task_size(const manip_controller *controller, int32_t task) {
    if (!controller || task < 0 || task >= controller->task_count)
        return MANIP_ERROR_ARGUMENT;
    return controller->tasks[task]->capacity;
}

manip_status manip_controller_task_error(const manip_controller *controller, int32_t task,
                                         double *error) {
    MNP_TRY(check(controller, error));
    MNP_TRY(manip_controller_task_size(controller, task));
    const mnp_task *self = controller->tasks[task];
    mnp_zero(error, self->capacity);
    for (int32_t i = 0; i < self->row_count; i++) {
        const mnp_task_row *row = &self->rows[i];
        if (self->options.kind == MANIP_TASK_POINTING)
            mnp_add_scaled(row->error / row->scale, mnp_row(&self->selection, i) + 3, 3, error + 3);
        else
            error[mnp_is_in_space(self) ? row->axis : i] = row->error;
    }
    return MANIP_OK;
}

manip_status manip_controller_active_limits(const manip_controller *controller, uint32_t *active) {
    MNP_TRY(check(controller, active));
    memcpy(active, controller->limits.active, (size_t)controller->robot.nv * sizeof *active);
    return MANIP_OK;
}

manip_status manip_controller_motion(const manip_controller *controller, double *motion) {
    MNP_TRY(check(controller, motion));
    const mnp_robot *robot = &controller->robot;
    const double *planned = controller->last_motions[mnp_final_order(robot)];
    mnp_copy(robot->lagging_count > 0 ? controller->made_up : planned, robot->nv, motion);
    return MANIP_OK;
}

manip_status manip_controller_wheel_speeds(const manip_controller *controller, double *speeds) {
    MNP_TRY(check(controller, speeds));
    if (!controller->robot.differential)
        return MANIP_ERROR_ARGUMENT;
    const manip_controller_options *options = &controller->robot.options;
    const double *command = controller->drives.last.command;
    double turning = 0.5 * options->wheel_track * command[2];
    speeds[0] = (command[0] - turning) / options->wheel_radius;
    speeds[1] = (command[0] + turning) / options->wheel_radius;
    return MANIP_OK;
}
