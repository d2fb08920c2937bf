/* The torques cancel the whole disturbance d, so the plan is the true acceleration and the limits
 * hold for it. A row then yields by asking for the acceleration P d, where P is the inverse mass
 * with the stiff rows of its own and all higher levels held. For a stiff row that is zero. Force
 * rows do the same in force_control.c. */
#include "controller/tasks/compliance.h"

void mnp_compliance_allocate(mnp_compliance *self, int32_t nv, mnp_arena *arena) {
    double **vectors[] = {&self->bounded, &self->direction, &self->response};
    mnp_arena_vectors(arena, nv, vectors, MNP_COUNT(vectors));
    self->directions = mnp_arena_matrix(arena, nv, nv);
}

/* Every row yields to what exceeds the bound, so that a stiff task presses on a wall with a bounded
 * force. */
static bool bound(mnp_compliance *self, const mnp_control_context *context,
                  const double *disturbance) {
    bool exceeds = false;
    for (int32_t i = 0; i < context->nv; i++) {
        double most = context->drives[i].takes_torque
                          ? MNP_MAX_DISTURBANCE * context->limits[MANIP_LIMIT_EFFORT][i]
                          : INFINITY;
        self->bounded[i] = mnp_clip(disturbance[i], -most, most);
        exceeds = exceeds || self->bounded[i] != disturbance[i];
    }
    return exceeds;
}

/* They come first among a task's rows. */
static int32_t stiff_rows(const mnp_task *task) {
    return task->options.impedance ? 0 : task->motion_count;
}

/* Holding the row a takes w wᵀ from P, with w = P a / √(aᵀ P a). A row that those before it hold
 * already is left out. */
static void hold(mnp_compliance *self, const mnp_control_context *context, const mnp_matrix *P,
                 const double *a) {
    int32_t n = context->nv;
    mnp_matrix *directions = &self->directions;
    double *w = self->direction;
    mnp_apply_transposed(context->k, P, a, w);
    double unheld = mnp_dot(a, w, n);
    double left = unheld;
    for (int32_t i = 0; i < directions->rows; i++) {
        double part = mnp_dot(mnp_row(directions, i), a, n);
        mnp_add_scaled(-part, mnp_row(directions, i), n, w);
        left -= part * part;
    }
    if (!(left > MNP_HELD_ROW_TOLERANCE * unheld) || directions->rows == n)
        return;
    double scale = 1 / sqrt(left);
    double *unit = mnp_row(directions, directions->rows++);
    for (int32_t j = 0; j < n; j++)
        unit[j] = scale * w[j];
    mnp_add_scaled(-mnp_dot(unit, self->bounded, n), unit, n, self->response);
}

static void yield(const mnp_compliance *self, const mnp_task *task, int32_t first) {
    mnp_matrix rows = mnp_task_rows(task, task->motion_count);
    for (int32_t i = first; i < task->motion_count; i++)
        mnp_task_desired(task, MNP_ACCELERATIONS)[i] +=
            mnp_dot(mnp_row(&rows, i), self->response, rows.columns);
}

manip_status mnp_compliance_write(mnp_compliance *self, const mnp_control_context *context,
                                  mnp_inverse_inertia *inertia, const mnp_torque_map *map,
                                  mnp_task *const *tasks, int32_t task_count,
                                  const mnp_level *levels, int32_t level_count) {
    MNP_TRY(mnp_inverse_inertia_start(inertia, context, map));
    bool exceeds = bound(self, context, map->disturbance);
    mnp_apply_transposed(context->k, &inertia->held, map->disturbance, self->response);
    self->directions.rows = 0;
    for (const mnp_level *level = levels + 1; level < levels + level_count; level++) {
        for (int32_t i = 0; level->A->rows > 0 && i < task_count; i++)
            for (int32_t j = 0; tasks[i]->level == level && j < stiff_rows(tasks[i]); j++)
                hold(self, context, &inertia->held, mnp_row(level->A, tasks[i]->first_row + j));
        for (int32_t i = 0; level->A->rows > 0 && i < task_count; i++)
            if (tasks[i]->level == level)
                yield(self, tasks[i], exceeds ? 0 : stiff_rows(tasks[i]));
    }
    return MANIP_OK;
}
