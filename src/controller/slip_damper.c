/* With the columns J of a contact's limb, and that limb's own inertia M:
 *
 *     τ = −damping Jᵀ (J M⁻¹ Jᵀ)⁻¹ slip
 *
 * The usual term in the contact's acceleration would also change the planned force, to balance the
 * limb's reaction on the base. A foot that slips does not pass that on, and its joints would get
 * negative damping. */
#include "controller/slip_damper.h"

mnp_slip_damper mnp_slip_damper_allocate(mnp_arena *arena, const mnp_contacts *contacts,
                                         int32_t nv) {
    const int32_t n = contacts->count > 0 ? nv : 0, rows = contacts->count > 0 ? 6 : 0;
    mnp_slip_damper self = {.joints = mnp_arena_alloc(arena, n, sizeof *self.joints)};
    self.velocity = mnp_arena_numbers(arena, n);
    self.share = mnp_arena_numbers(arena, n);
    self.inertia = mnp_arena_matrix(arena, n, n);
    self.columns = mnp_arena_matrix(arena, n, rows);
    self.apparent_inertia = mnp_arena_matrix(arena, rows, rows);
    return self;
}

/* Fills `joints`, and `columns` with Jᵀ. */
static int32_t find_limb(mnp_slip_damper *self, const mnp_matrix *J,
                         const mnp_control_context *context) {
    int32_t count = 0;
    for (int32_t j = context->base.count; j < context->nv; j++) {
        bool moves = false;
        for (int32_t i = 0; i < J->rows; i++)
            moves |= mnp_row(J, i)[j] != 0;
        if (moves && !context->drives[j].servoed)
            self->joints[count++] = j;
    }
    mnp_matrix_fill(&self->columns, count, J->rows, 0);
    for (int32_t j = 0; j < count; j++)
        for (int32_t i = 0; i < J->rows; i++)
            mnp_row(&self->columns, j)[i] = mnp_row(J, i)[self->joints[j]];
    return count;
}

/* (J M⁻¹ Jᵀ)⁻¹, where a stretched limb weighs no more than the robot. */
static bool find_apparent_inertia(mnp_slip_damper *self, const mnp_wrench_cone *cone,
                                  const mnp_control_context *context) {
    const mnp_matrix *M = mnp_mass_matrix(context->state);
    const int32_t count = self->columns.rows;
    const double reach = context->model->reach;
    mnp_matrix_fill(&self->inertia, count, count, 0);
    for (int32_t i = 0; i < count; i++)
        for (int32_t j = 0; j < count; j++)
            mnp_row(&self->inertia, i)[j] = mnp_row(M, self->joints[i])[self->joints[j]];
    if (mnp_cholesky(context->k, &self->inertia, NULL) >= 0)
        return false;
    mnp_solve_upper_transposed(context->k, &self->inertia, &self->columns);
    mnp_multiply_transposed(context->k, &self->columns, &self->columns, &self->apparent_inertia);
    for (int32_t i = 0; i < cone->size; i++)
        mnp_row(&self->apparent_inertia, i)[i] +=
            1 / (context->mass * (cone->axes[i] < 3 ? 1 : reach * reach));
    return mnp_invert_positive(context->k, &self->apparent_inertia, NULL) < 0;
}

/* The limb's share of the slip is M⁻¹ Jᵀ `impulse`. A limit that took it for motion of the joints
 * would throw the whole robot, to slow a light foot. */
static void leave_out_slip(mnp_slip_damper *self, const mnp_control_context *context,
                           const double *impulse) {
    double *share = self->share;
    mnp_apply(context->k, &self->columns, impulse, share);
    for (int32_t j = self->columns.rows - 1; j >= 0; j--) {
        const double *row = mnp_row(&self->inertia, j);
        share[j] -= mnp_dot(row + j + 1, share + j + 1, self->columns.rows - j - 1);
        share[j] /= row[j];
        context->drive_velocity[self->joints[j]] -= share[j];
        self->velocity[self->joints[j]] -= share[j];
    }
}

void mnp_slip_damper_add(mnp_slip_damper *self, const mnp_contacts *contacts,
                         mnp_control_context *context, double *external) {
    mnp_copy(context->v, context->nv, self->velocity);
    context->joint_velocity = self->velocity;
    for (const mnp_contact *c = contacts->list; c < contacts->list + contacts->count; c++) {
        if (!mnp_contact_holds(c) || !(c->limb_damping > 0))
            continue;
        const mnp_matrix J = mnp_rows(&contacts->J, c->first_row, c->cone.size);
        const int32_t count = find_limb(self, &J, context);
        if (count == 0 || !find_apparent_inertia(self, &c->cone, context))
            continue;
        double slip[6], force[6];
        mnp_apply(context->k, &J, self->velocity, slip); /* what the contacts before have left */
        mnp_apply_transposed(context->k, &self->apparent_inertia, slip, force);
        mnp_scale(c->next.engagement, J.rows, force);
        leave_out_slip(self, context, force);
        mnp_scale(c->limb_damping, J.rows, force);
        for (int32_t j = 0; j < count; j++)
            for (int32_t i = 0; i < J.rows; i++)
                external[self->joints[j]] += mnp_row(&J, i)[self->joints[j]] * force[i];
    }
}
