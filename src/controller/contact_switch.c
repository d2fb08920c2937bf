/* b += fraction A jump on each level of tasks, and the same for the reference. */
#include "controller/contact_switch.h"

void mnp_contact_switch_allocate(mnp_contact_switch *self, int32_t nv, mnp_arena *arena) {
    double **vectors[] = {&self->last.jump, &self->next.jump, &self->weighted, &self->yielding};
    mnp_arena_vectors(arena, nv, vectors, MNP_COUNT(vectors));
}

void mnp_shift_solution(mnp_hqp_cascade *cascade, int32_t first, double fraction,
                        const double *shift, double *weighted, double *a) {
    const mnp_hqp_problem *problem = cascade->problem;
    const int32_t n = problem->variables;
    for (const mnp_hqp_level *level = problem->levels + first;
         level < problem->levels + problem->level_count; level++)
        for (int32_t i = 0; i < level->A.rows; i++)
            level->b[i] += fraction * mnp_dot(mnp_row(&level->A, i), shift, n);
    mnp_weigh(problem->k, problem->metric, shift, weighted);
    mnp_add_scaled(fraction, weighted, n, problem->weighted_reference);
    mnp_hqp_solve(cascade, a);
}

void mnp_contact_switch_blend(mnp_contact_switch *self, const mnp_contacts *contacts,
                              const mnp_control_context *context, mnp_hqp_cascade *cascade,
                              int32_t first_task, const double *last_a, double *a) {
    const int32_t n = context->nv;
    mnp_fading_jump *now = &self->next;
    if (contacts->switch_time > 0) {
        now->fraction = 1;
        now->rate = 1 / contacts->switch_time;
        mnp_copy(last_a, n, now->jump);
        mnp_add_scaled(-1, a, n, now->jump);
    } else {
        now->rate = self->last.rate;
        now->fraction = context->started ? self->last.fraction - now->rate * context->step_time : 0;
        if (!(now->fraction > 0))
            return;
        mnp_copy(self->last.jump, n, now->jump);
    }
    mnp_shift_solution(cascade, first_task, now->fraction, now->jump, self->weighted, a);
}

void mnp_contact_switch_commit(mnp_contact_switch *self) {
    const mnp_fading_jump spare = self->last;
    self->last = self->next;
    self->next = spare;
}
