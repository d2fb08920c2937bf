/* base = −(Bᵀ B + λ²)⁻¹ Bᵀ J joints, where B has the base's columns of the contacts' J. */
#include "controller/tasks/stance.h"

enum { STRIDE = 8 };

void mnp_carry_base(const mnp_contacts *contacts, const mnp_control_context *context,
                    double *motion) {
    const int32_t count = context->base.count;
    _Alignas(MNP_ALIGNMENT) double storage[6 * STRIDE];
    double pull[6] = {0}, base[6];
    mnp_matrix gram = {storage, count, count, STRIDE};
    const mnp_matrix B = {contacts->J.at, contacts->J.rows, count, contacts->J.stride};
    for (int32_t i = 0; i < count; i++)
        motion[i] *= context->drives[i].actuated;
    mnp_apply(context->k, &contacts->J, motion, contacts->slips);
    mnp_apply_transposed(context->k, &B, contacts->slips, pull);
    mnp_multiply_transposed(context->k, &B, &B, &gram);
    for (int32_t i = 0; i < count; i++) {
        const double damping = MNP_STANCE_DAMPING * context->model->reach / context->scales[i];
        mnp_row(&gram, i)[i] += damping * damping;
        for (int32_t j = 0; context->drives[i].actuated && j < count; j++)
            mnp_row(&gram, i)[j] = mnp_row(&gram, j)[i] = i == j;
    }
    if (mnp_invert_positive(context->k, &gram, NULL) >= 0)
        return;
    mnp_apply_transposed(context->k, &gram, pull, base);
    for (int32_t i = 0; i < count; i++)
        if (!context->drives[i].actuated)
            motion[i] = -base[i];
}
