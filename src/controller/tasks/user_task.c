/* Rows that the user gives before each step. Its `positions` are their errors at the reading. */
#include "controller/tasks/task.h"

enum { MAX_ROWS = 1024 };

static manip_status check(const mnp_control_context *context, manip_task_options *options,
                          manip_error *error) {
    (void)context;
    return mnp_check_range("count", options->count, 1, MAX_ROWS, error);
}

static int32_t max_rows(const mnp_control_context *context, const manip_task_options *options) {
    (void)context;
    return options->count;
}

static manip_status evaluate(mnp_task *task, const mnp_control_context *context, double weight) {
    int32_t count = task->has_target ? task->size : 0;
    mnp_matrix rows = mnp_task_rows(task, count);
    for (int32_t i = 0; i < count; i++) {
        const double *given = mnp_row(&task->J, i);
        task->rows[i] = (mnp_task_row){.scale = weight,
                                       .error = task->positions[i] -
                                                mnp_dot(given, context->prediction, context->nv),
                                       .rate = mnp_dot(given, context->v, context->nv),
                                       .velocity = task->velocities[i],
                                       .acceleration = task->accelerations[i]};
        mnp_zero(mnp_row(&rows, i), context->nv);
        mnp_add_scaled(weight, given, context->nv, mnp_row(&rows, i));
    }
    task->row_count = task->motion_count = count;
    return MANIP_OK;
}

const mnp_task_type mnp_user_task = {
    .target = MNP_ROWS_TARGET,
    .check = check,
    .max_rows = max_rows,
    .evaluate = evaluate,
};
