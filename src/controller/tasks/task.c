/* What all types of task share at run time. */
#include "controller/tasks/task.h"

void mnp_task_error(const mnp_task *task, double *error) {
    mnp_zero(error, task->size);
    if (task->type->write_error) {
        task->type->write_error(task, error);
        return;
    }
    for (int32_t i = 0; i < task->row_count; i++)
        error[task->type->target == MNP_POSE_TARGET ? task->rows[i].axis : i] = task->rows[i].error;
}
