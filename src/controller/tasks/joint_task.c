/* The positions of chosen coordinates; by default of all actuated joints. */
#include "controller/tasks/task.h"

static manip_status check(const mnp_control_context *context, manip_task_options *options,
                          manip_error *error) {
    if (!options->coordinates)
        return MANIP_OK;
    MNP_TRY(mnp_check_range("count", options->count, 1, context->nv, error));
    for (int32_t i = 0; i < options->count; i++)
        MNP_TRY(mnp_check_range("coordinates", options->coordinates[i], 6 * context->base.floating,
                                context->nv - 1, error));
    return MANIP_OK;
}

static int32_t max_rows(const mnp_control_context *context, const manip_task_options *options) {
    if (options->coordinates)
        return options->count;
    int32_t count = 0;
    for (int32_t i = context->base.count; i < context->nv; i++)
        count += context->drives[i].actuated;
    return count;
}

static void set_up(mnp_task *task, const mnp_control_context *context) {
    const int32_t *given = task->options.coordinates;
    int32_t joint = context->base.count;
    task->on_base = false;
    for (int32_t i = 0; i < task->size; i++) {
        while (!given && !context->drives[joint].actuated)
            joint++;
        task->coordinates[i] = given ? given[i] : joint++;
        task->on_base |= task->coordinates[i] < context->base.count;
    }
}

static manip_status evaluate(mnp_task *task, const mnp_control_context *context, double weight) {
    const double *q = context->q + context->q_shift;
    mnp_matrix rows = mnp_task_rows(task, task->size);
    for (int32_t i = 0; i < task->size; i++) {
        int32_t j = task->coordinates[i];
        if (mnp_task_needs_target(task)) {
            task->positions[i] = q[j];
            task->velocities[i] = task->accelerations[i] = 0;
        }
        task->rows[i] = (mnp_task_row){.angular = true,
                                       .scale = weight / context->scales[j],
                                       .error = task->positions[i] - q[j],
                                       .rate = context->joint_velocity[j],
                                       .velocity = task->velocities[i],
                                       .acceleration = task->accelerations[i]};
        mnp_zero(mnp_row(&rows, i), context->nv);
        mnp_row(&rows, i)[j] = task->rows[i].scale;
    }
    task->row_count = task->motion_count = task->size;
    return MANIP_OK;
}

/* J̇ = 0 */
static void subtract_jacobian_rate(mnp_task *task, const mnp_control_context *context,
                                   const double *f, double *sum) {
    (void)task, (void)context, (void)f, (void)sum;
}

const mnp_task_type mnp_joint_task = {
    .target = MNP_JOINT_TARGET,
    .check = check,
    .max_rows = max_rows,
    .set_up = set_up,
    .evaluate = evaluate,
    .subtract_jacobian_rate = subtract_jacobian_rate,
};
