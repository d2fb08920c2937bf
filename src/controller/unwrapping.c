/* A reading that jumps by about a full turn has wrapped. Any other jump is the robot's own. */
#include "controller/unwrapping.h"

#include "controller/tuning.h"
#include "math/pose.h"

void mnp_unwrapping_allocate(mnp_unwrapping *self, int32_t nv, mnp_arena *arena) {
    double **vectors[] = {&self->q, &self->offsets, &self->last_q, &self->last_offsets};
    mnp_arena_vectors(arena, nv + 1, vectors, MNP_COUNT(vectors));
    self->entries = mnp_arena_alloc(arena, nv, sizeof *self->entries);
}

void mnp_unwrapping_set_up(mnp_unwrapping *self, const mnp_control_context *context) {
    for (int32_t i = 6 * context->base.floating; i < context->nv; i++) {
        const mnp_coordinate *coordinate = &context->model->coordinates[i];
        if (!context->slides[i] && isinf(coordinate->lower) && isinf(coordinate->upper))
            self->entries[self->count++] = i + context->q_shift;
    }
}

const double *mnp_unwrap(mnp_unwrapping *self, const mnp_control_context *context,
                         const double *readings, const double *applied) {
    if (self->count == 0)
        return readings;
    mnp_copy(readings, context->model->nq, self->q);
    for (int32_t i = 0; i < self->count; i++) {
        int32_t entry = self->entries[i];
        double offset = context->started ? self->last_offsets[entry] : 0;
        double jump = context->started ? readings[entry] + offset - self->last_q[entry] : 0;
        if (fabs(fabs(jump) - 2 * MNP_PI) < MNP_WRAP_TOLERANCE)
            offset -= copysign(2 * MNP_PI, jump);
        if (!context->started && applied &&
            mnp_takes_position(&context->drives[entry - context->q_shift]))
            offset = 2 * MNP_PI *
                     round((applied[entry - context->q_shift] - readings[entry]) / (2 * MNP_PI));
        self->offsets[entry] = offset;
        self->q[entry] += offset;
    }
    return self->q;
}

void mnp_unwrapping_commit(mnp_unwrapping *self) {
    for (int32_t i = 0; i < self->count; i++) {
        int32_t entry = self->entries[i];
        self->last_q[entry] = self->q[entry];
        self->last_offsets[entry] = self->offsets[entry];
    }
}
