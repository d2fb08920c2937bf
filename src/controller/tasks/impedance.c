/* Impedance control (Hogan, 1985) without inertia shaping:
 *
 *     J u = ẍd − J̇ v + Λ⁻¹ (K e + D ė)        Λ⁻¹ = J M⁻¹ Jᵀ
 *
 * A lasting force f on the frame then settles at K e = −f. */
#include "controller/tasks/impedance.h"

#include "controller/tuning.h"
#include "math/svd.h"

void mnp_impedance_allocate(mnp_impedance *impedance, const mnp_control_context *context,
                            mnp_arena *arena) {
    int32_t n = context->options.law == MANIP_LAW_RATE ? 0 : context->nv;
    impedance->inverse_mass = mnp_arena_matrix(arena, n, n);
    impedance->J_inverse_mass = mnp_arena_matrix(arena, 6, n);
    impedance->Jt = mnp_arena_matrix(arena, n, 6);
    impedance->inverse_inertia = mnp_arena_matrix(arena, 6, 6);
    impedance->modes = mnp_arena_matrix(arena, 6, 6);
    impedance->mode_axes = mnp_arena_matrix(arena, 6, 6);
}

/* A servo does not yield to a force, so its coordinate is decoupled and then left out. */
static manip_status invert_mass(mnp_impedance *self, const mnp_control_context *context) {
    mnp_matrix *inverse = &self->inverse_mass;
    mnp_matrix_copy(context->k, mnp_mass_matrix(context->state), inverse);
    const double *tolerances = mnp_pivot_tolerances(context->state);
    for (int32_t i = 0; i < context->nv; i++) {
        if (!context->drives[i].servoed)
            continue;
        for (int32_t j = 0; j < context->nv; j++)
            mnp_row(inverse, i)[j] = mnp_row(inverse, j)[i] = 0;
        mnp_row(inverse, i)[i] = 1 + 2 * tolerances[i];
    }
    int32_t failed = mnp_invert_positive(context->k, inverse, tolerances);
    if (failed >= 0)
        return mnp_state_record_massless(context->state, failed);
    for (int32_t i = 0; i < context->nv; i++)
        if (context->drives[i].servoed)
            mnp_row(inverse, i)[i] = 0;
    self->has_inverse_mass = true;
    return MANIP_OK;
}

/* Λ⁻¹ of the motion rows, as they are scaled in the level. */
static void find_inverse_inertia(mnp_impedance *self, const mnp_task *task, const mnp_kernels *k) {
    mnp_matrix J = mnp_task_rows(task, task->motion_count);
    mnp_multiply(k, &J, &self->inverse_mass, &self->J_inverse_mass);
    mnp_transpose(k, &J, &self->Jt);
    mnp_multiply(k, &self->J_inverse_mass, &self->Jt, &self->inverse_inertia);
}

/* With S = √K and S Λ⁻¹ S = U Ω² Uᵀ, damping each mode by ζ gives Λ⁻¹ D = 2 ζ S⁻¹ U Ω Uᵀ S. */
static void add_modal_damping(mnp_impedance *self, const mnp_task *task, const double *S,
                              double *b) {
    int32_t m = task->motion_count;
    double squared_frequencies[6];
    double rates[6]; /* S ė */
    mnp_matrix_fill(&self->modes, m, m, 0);
    self->mode_axes.rows = self->mode_axes.columns = m;
    for (int32_t i = 0; i < m; i++) {
        const mnp_task_row *row = &task->rows[i];
        rates[i] = S[i] * row->scale * (row->velocity - row->rate);
        for (int32_t j = 0; j < m; j++)
            mnp_row(&self->modes, i)[j] = S[i] * mnp_row(&self->inverse_inertia, i)[j] * S[j];
    }
    mnp_svd(&self->modes, &self->mode_axes, squared_frequencies);
    for (int32_t mode = 0; mode < m; mode++) {
        const double *u = mnp_row(&self->mode_axes, mode);
        double damping = 2 * task->options.damping_ratio * sqrt(squared_frequencies[mode]) *
                         mnp_dot(u, rates, m);
        for (int32_t i = 0; i < m; i++)
            b[i] += damping * u[i] / S[i];
    }
}

manip_status mnp_impedance_write(mnp_impedance *impedance, mnp_task *task,
                                 const mnp_control_context *context, const double *fractions) {
    if (task->motion_count == 0)
        return MANIP_OK;
    if (!impedance->has_inverse_mass)
        MNP_TRY(invert_mass(impedance, context));
    find_inverse_inertia(impedance, task, context->k);
    double *b = mnp_task_desired(task, MNP_ACCELERATIONS);
    double forces[6];
    double S[6];
    for (int32_t i = 0; i < task->motion_count; i++) {
        const mnp_task_row *row = &task->rows[i];
        double stiffness = task->options.stiffness[row->axis];
        forces[i] = stiffness * fractions[row->angular] * row->error / row->scale;
        S[i] = sqrt(fmax(stiffness, MNP_MIN_MODAL_STIFFNESS)) / row->scale;
    }
    mnp_apply(context->k, &impedance->inverse_inertia, forces, b);
    for (int32_t i = 0; i < task->motion_count; i++)
        b[i] += task->rows[i].scale * task->rows[i].acceleration;
    add_modal_damping(impedance, task, S, b);
    return MANIP_OK;
}
