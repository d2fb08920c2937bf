/* What the last step found. */
#include "base/options.h"
#include "controller/controller.h"

#include "controller/tasks/move.h"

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
    const mnp_control_context *context = &controller->context;
    const mnp_hqp_cascade *cascade = &controller->work.cascade;
    manip_controller_report found = empty;
    for (int32_t i = 0; i < cascade->nonempty_count; i++) {
        mnp_factored_level *factored = cascade->nonempty[i];
        if (factored - cascade->levels < controller->work.first_task)
            continue;
        double smallest = mnp_inverse_smallest(context->k, &factored->inverse);
        found.rows += factored->level->A.rows;
        found.rank += factored->inverse.rank;
        found.smallest_singular_value =
            fmin(found.smallest_singular_value, smallest / factored->level->typical_singular_value);
    }
    found.active_limits = controller->limits.active_rows;
    for (int32_t i = 0; i < context->nv; i++)
        found.active_limits += context->active_limits[i] != 0;
    found.smallest_distance = controller->distances.smallest;
    return mnp_report_write(&report_type, &found, report);
}

int32_t manip_controller_task_size(const manip_controller *controller, int32_t task) {
    if (!controller || task < 0 || task >= controller->task_count)
        return MANIP_ERROR_ARGUMENT;
    return controller->tasks[task]->size;
}

int32_t manip_controller_task_kind(const manip_controller *controller, int32_t task) {
    MNP_TRY(manip_controller_task_size(controller, task));
    return controller->tasks[task]->options.kind;
}

int32_t manip_controller_move_progress(const manip_controller *controller, int32_t task) {
    MNP_TRY(manip_controller_task_size(controller, task));
    const mnp_move *move = controller->tasks[task]->move;
    return move ? move->progress : MANIP_MOVE_NONE;
}

manip_status manip_controller_task_error(const manip_controller *controller, int32_t task,
                                         double *error) {
    MNP_TRY(check(controller, error));
    MNP_TRY(manip_controller_task_size(controller, task));
    mnp_task_error(controller->tasks[task], error);
    return MANIP_OK;
}

manip_status manip_controller_active_limits(const manip_controller *controller, uint32_t *active) {
    MNP_TRY(check(controller, active));
    memcpy(active, controller->context.active_limits,
           (size_t)controller->context.nv * sizeof *active);
    return MANIP_OK;
}

manip_status manip_controller_motion(const manip_controller *controller, double *motion) {
    MNP_TRY(check(controller, motion));
    mnp_copy(mnp_last_motion(controller), controller->context.nv, motion);
    return MANIP_OK;
}

manip_status manip_controller_estimate(const manip_controller *controller, double *q, double *v,
                                       double *disturbance) {
    MNP_TRY(check(controller, controller));
    const mnp_estimate *estimate = &controller->estimator.last;
    if (q)
        mnp_copy(estimate->motion.q, controller->context.model->nq, q);
    if (v)
        mnp_copy(estimate->motion.v, controller->context.nv, v);
    if (disturbance)
        mnp_copy(estimate->disturbance, controller->context.nv, disturbance);
    return MANIP_OK;
}

manip_status manip_controller_balance(manip_controller *controller, manip_balance_report *report) {
    static const manip_balance_report none = {.size = sizeof none};
    static const mnp_struct_type type = {"manip_balance_report", &none, "i2 d9"};
    MNP_TRY(check(controller, report));
    if (controller->contacts.count == 0)
        return MANIP_ERROR_ARGUMENT;
    manip_balance_report found = none;
    mnp_balance_describe(&controller->balance, &controller->contacts, &found);
    return mnp_report_write(&type, &found, report);
}

manip_status manip_controller_wheel_speeds(const manip_controller *controller, double *speeds) {
    MNP_TRY(check(controller, speeds));
    if (!controller->context.base.differential)
        return MANIP_ERROR_ARGUMENT;
    mnp_wheel_speeds(&controller->context.options, controller->drives.last.velocity, speeds);
    return MANIP_OK;
}
