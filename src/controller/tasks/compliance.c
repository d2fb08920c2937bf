/* The torques cancel the whole disturbance d, so the plan is the true acceleration and the limits
 * hold for it. A row then yields by asking for the acceleration P d, where P is the inverse mass
 * with the stiff rows of its own and all higher levels held. For a stiff row that is zero. */
#include "controller/tasks/compliance.h"

void mnp_compliance_allocate(mnp_compliance *self, int32_t nv, mnp_arena *arena) {
    double **vectors[] = {&self->bounded, &self->excess, &self->unopposed, &self->response};
    mnp_arena_vectors(arena, nv, vectors, MNP_COUNT(vectors));
}

/* Every row yields to the excess, so that a stiff task presses on a wall with a bounded force. */
static bool split(mnp_compliance *self, const mnp_control_context *context,
                  const double *disturbance) {
    bool exceeds = false;
    for (int32_t i = 0; i < context->nv; i++) {
        double bound = context->drives[i].takes_torque
                           ? MNP_MAX_DISTURBANCE * context->limits[MANIP_LIMIT_EFFORT][i]
                           : INFINITY;
        self->bounded[i] = mnp_clip(disturbance[i], -bound, bound);
        self->excess[i] = disturbance[i] - self->bounded[i];
        exceeds = exceeds || self->excess[i] != 0;
    }
    return exceeds;
}

static void respond(mnp_compliance *self, const mnp_control_context *context,
                    const mnp_inverse_inertia *inertia) {
    mnp_apply_transposed(context->k, &inertia->held, self->bounded, self->response);
    mnp_add_scaled(1, self->unopposed, context->nv, self->response);
}

static void yield(const mnp_compliance *self, const mnp_task *task, int32_t first) {
    mnp_matrix rows = mnp_task_rows(task, task->row_count);
    for (int32_t i = first; i < task->row_count; i++)
        mnp_task_desired(task, MNP_ACCELERATIONS)[i] +=
            mnp_dot(mnp_row(&rows, i), self->response, rows.columns);
}

manip_status mnp_compliance_write(mnp_compliance *self, const mnp_control_context *context,
                                  mnp_inverse_inertia *inertia, const mnp_torque_map *map,
                                  const double *disturbance, mnp_task *const *tasks,
                                  int32_t task_count, const mnp_level *levels,
                                  int32_t level_count) {
    MNP_TRY(mnp_inverse_inertia_start(inertia, context, map));
    bool exceeds = split(self, context, disturbance);
    mnp_apply_transposed(context->k, &inertia->held, self->excess, self->unopposed);
    if (level_count == 1)
        respond(self, context, inertia);
    for (const mnp_level *level = levels + 1; level < levels + level_count; level++) {
        for (int32_t i = 0; i < task_count; i++) {
            mnp_matrix stiff = mnp_task_rows(tasks[i], mnp_stiff_rows(tasks[i]));
            if (tasks[i]->level == level && level->A->rows > 0)
                mnp_inverse_inertia_hold(inertia, context, &stiff);
        }
        respond(self, context, inertia);
        for (int32_t i = 0; level->A->rows > 0 && i < task_count; i++)
            if (tasks[i]->level == level)
                yield(self, tasks[i], exceeds ? 0 : mnp_stiff_rows(tasks[i]));
    }
    return MANIP_OK;
}
