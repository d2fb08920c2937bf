/* Impedance control (Hogan, 1985) without inertia shaping:
 *
 *     J u = ẍd − J̇ v + Λ⁻¹ (K e + D ė)        Λ⁻¹ = J M⁻¹ Jᵀ
 *
 * A lasting force f on the frame then settles at K e = −f. */
#include "controller/tasks/impedance.h"

#include "controller/tasks/gains.h"
#include "math/svd.h"

void mnp_impedance_allocate(mnp_impedance *impedance, const mnp_control_context *context,
                            mnp_arena *arena) {
    int32_t n = context->options.law == MANIP_LAW_RATE ? 0 : context->nv;
    impedance->J_inverse_mass = mnp_arena_matrix(arena, 6, n);
    impedance->Jt = mnp_arena_matrix(arena, n, 6);
    impedance->inverse_inertia = mnp_arena_matrix(arena, 6, 6);
    impedance->modes = mnp_arena_matrix(arena, 6, 6);
    impedance->mode_axes = mnp_arena_matrix(arena, 6, 6);
}

/* Λ⁻¹ of the motion rows, as they are scaled in the level. */
static void find_inverse_inertia(mnp_impedance *self, const mnp_matrix *inverse_mass,
                                 const mnp_task *task, const mnp_kernels *k) {
    mnp_matrix J = mnp_task_rows(task, task->motion_count);
    mnp_multiply(k, &J, inverse_mass, &self->J_inverse_mass);
    mnp_transpose(k, &J, &self->Jt);
    mnp_multiply(k, &self->J_inverse_mass, &self->Jt, &self->inverse_inertia);
}

/* Along a direction that the torque drives cannot serve, Λ⁻¹ is zero. The servos would then have
 * neither spring nor damper, so its eigenvalues are raised to that of a heavy robot. */
static void bound_inertia(mnp_impedance *self, const mnp_control_context *context) {
    const mnp_matrix *M = mnp_mass_matrix(context->state);
    mnp_matrix *inverse = &self->inverse_inertia;
    int32_t m = inverse->rows;
    double heaviest = 0;
    double values[6];
    for (int32_t i = 0; i < context->nv; i++)
        if (context->drives[i].takes_torque)
            heaviest = fmax(heaviest, mnp_row(M, i)[i] * context->scales[i] * context->scales[i]);
    double least = 1 / (MNP_MAX_IMPEDANCE_INERTIA * heaviest);
    mnp_matrix_copy(context->k, inverse, &self->modes);
    for (int32_t i = 0; i < m; i++)
        mnp_row(&self->modes, i)[i] -= least;
    if (mnp_cholesky(context->k, &self->modes, NULL) < 0)
        return;
    mnp_matrix_copy(context->k, inverse, &self->modes);
    self->mode_axes.rows = self->mode_axes.columns = m;
    mnp_svd(&self->modes, &self->mode_axes, values);
    for (int32_t mode = 0; mode < m; mode++) {
        const double *u = mnp_row(&self->mode_axes, mode);
        for (int32_t i = 0; values[mode] < least && i < m; i++)
            mnp_add_scaled(MNP_INERTIA_RAISE * (least - values[mode]) * u[i], u, m,
                           mnp_row(inverse, i));
    }
}

/* With S = √K and S Λ⁻¹ S = U Ω² Uᵀ, damping each mode by ζ gives Λ⁻¹ D = 2 ζ S⁻¹ U Ω Uᵀ S. A mode
 * that is too fast for the period gives up some of its stiffness. `errors` is S e. */
static manip_status add_modes(mnp_impedance *self, const mnp_task *task, double period,
                              const double *S, const double *errors, double *stiffness) {
    int32_t m = task->motion_count;
    double *b = mnp_task_desired(task, MNP_ACCELERATIONS);
    double *terms = mnp_task_feedback(task, MNP_ACCELERATIONS);
    manip_status flags = MANIP_OK;
    double squared_frequencies[6];
    double energy = 0, inertia = 0;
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
        double square = squared_frequencies[mode];
        mnp_gains gains =
            mnp_stable_gains((mnp_gains){square, 2 * task->options.damping_ratio * sqrt(square)},
                             period, task->level->hindrance.lag, &flags);
        double damping = gains.damping * mnp_dot(u, rates, m);
        double component = mnp_dot(u, errors, m);
        energy += component * component;
        inertia += component * component / fmax(gains.stiffness, MNP_MIN_MODAL_STIFFNESS);
        double softening = (gains.stiffness - square) * component;
        for (int32_t i = 0; i < m; i++) {
            b[i] += damping * u[i] / S[i];
            terms[i] += softening * u[i] / S[i];
        }
    }
    *stiffness = inertia > 0 ? energy / inertia : 0;
    return flags;
}

/* The modes differ too much for the fastest to stand for all, so the error's own direction does. */
static void describe_feedback(const mnp_task *task, const double *fractions, double stiffness) {
    mnp_feedback *feedback = &task->level->feedback[MNP_ACCELERATIONS];
    double *terms = mnp_task_feedback(task, MNP_ACCELERATIONS);
    double errors[6];
    for (int32_t i = 0; i < task->motion_count; i++) {
        const mnp_task_row *row = &task->rows[i];
        errors[i] = task->options.stiffness[row->axis] > 0
                        ? row->scale * fractions[row->angular] * row->pursued
                        : 0;
    }
    mnp_gains gains = {stiffness, 2 * task->options.damping_ratio * sqrt(stiffness)};
    mnp_feedback_include(feedback, gains.stiffness, mnp_approach_rate(gains));
    if (!feedback->is_shaped) {
        mnp_zero(feedback->shaping, task->level->max_rows);
        mnp_zero(feedback->plain_damping, task->level->max_rows);
    }
    feedback->is_shaped = true;
    for (int32_t i = 0; i < task->motion_count; i++) {
        feedback->shaping[task->first_row + i] = terms[i] - gains.stiffness * errors[i];
        terms[i] = gains.stiffness * errors[i];
        const mnp_task_row *row = &task->rows[i];
        double damping = task->options.stiffness[row->axis] > 0 ? gains.damping : 0;
        feedback->plain_damping[task->first_row + i] =
            row->scale * (row->acceleration + damping * (row->velocity - row->rate)) -
            mnp_task_desired(task, MNP_ACCELERATIONS)[i];
    }
}

manip_status mnp_impedance_write(mnp_impedance *impedance, mnp_inverse_inertia *inertia,
                                 mnp_task *task, const mnp_control_context *context,
                                 const mnp_torque_map *map, const double *fractions) {
    if (task->motion_count == 0)
        return MANIP_OK;
    MNP_TRY(mnp_inverse_inertia_start(inertia, context, map));
    find_inverse_inertia(impedance, &inertia->held, task, context->k);
    if (context->servo_count > 0)
        bound_inertia(impedance, context);
    double forces[6];
    double S[6];
    double errors[6];
    for (int32_t i = 0; i < task->motion_count; i++) {
        const mnp_task_row *row = &task->rows[i];
        double stiffness = task->options.stiffness[row->axis];
        forces[i] = stiffness * fractions[row->angular] * row->pursued / row->scale;
        S[i] = sqrt(fmax(stiffness, MNP_MIN_MODAL_STIFFNESS)) / row->scale;
        errors[i] = forces[i] / S[i];
        mnp_task_desired(task, MNP_ACCELERATIONS)[i] = row->scale * row->acceleration;
    }
    mnp_apply(context->k, &impedance->inverse_inertia, forces,
              mnp_task_feedback(task, MNP_ACCELERATIONS));
    double stiffness = 0;
    manip_status flags = add_modes(impedance, task, context->options.period, S, errors, &stiffness);
    describe_feedback(task, fractions, stiffness);
    return flags;
}
