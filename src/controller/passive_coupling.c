/* passive change = −(Apᵀ Ap)⁻¹ Apᵀ As servos' change */
#include "controller/passive_coupling.h"

void mnp_passive_coupling_allocate(mnp_passive_coupling *self, const mnp_control_context *context,
                                   mnp_arena *arena) {
    self->inverse = mnp_arena_matrix(arena, context->nv, context->nv);
    self->driven = mnp_arena_numbers(arena, context->nv);
    self->pull = mnp_arena_numbers(arena, context->nv);
}

void mnp_passive_coupling_update(mnp_passive_coupling *self, const mnp_control_context *context,
                                 const mnp_matrix *rows) {
    self->rows = NULL;
    if (!context->started || context->torque_count > 0 || context->passive_count == 0 ||
        rows->rows == 0)
        return;
    mnp_multiply_transposed(context->k, rows, rows, &self->inverse);
    for (int32_t i = 0; i < context->nv; i++)
        for (int32_t j = 0; context->drives[i].actuated && j < context->nv; j++)
            mnp_row(&self->inverse, i)[j] = mnp_row(&self->inverse, j)[i] = i == j;
    if (mnp_invert_positive(context->k, &self->inverse, NULL) < 0)
        self->rows = rows;
}

void mnp_passive_coupling_apply(mnp_passive_coupling *self, const mnp_control_context *context,
                                double *change) {
    int32_t n = context->nv;
    for (int32_t i = 0; i < n; i++)
        self->driven[i] = context->drives[i].actuated ? change[i] : 0;
    mnp_zero(self->pull, n);
    for (int32_t i = 0; i < self->rows->rows; i++) {
        const double *row = mnp_row(self->rows, i);
        mnp_add_scaled(-mnp_dot(row, self->driven, n), row, n, self->pull);
    }
    for (int32_t i = 0; i < n; i++)
        if (!context->drives[i].actuated)
            change[i] = mnp_dot(mnp_row(&self->inverse, i), self->pull, n);
}
