/* With the forces in their scales, f = D z, the shortest z gives K = D (S Jᵀ D)⁺, and the null
 * space of S Jᵀ D gives N. */
#include "controller/contact_forces.h"

mnp_contact_forces mnp_contact_forces_allocate(mnp_arena *arena, const mnp_contacts *contacts,
                                               const mnp_control_context *context) {
    const int32_t m = mnp_contacts_max_rows(contacts);
    const int32_t n = m > 0 ? context->nv : 0, p = m > 0 ? context->passive_count : 0;
    mnp_contact_forces self = {.contacts = contacts};
    self.S = mnp_arena_matrix(arena, p, n);
    self.inertias = mnp_arena_matrix(arena, p, n);
    self.St = mnp_arena_matrix(arena, n, p);
    self.space = mnp_row_space_allocate(arena, context->k, p, m);
    self.Kt = mnp_arena_matrix(arena, p, m);
    self.coupling = mnp_arena_matrix(arena, m, p);
    self.scaled_coupling = mnp_arena_matrix(arena, p, m);
    self.columns = mnp_arena_matrix(arena, n + m, m);
    self.map = mnp_arena_matrix(arena, m, n + m);
    double **of_motions[] = {&self.unbalanced, &self.loads, &self.combination};
    double **of_rows[] = {&self.offset, &self.forces, &self.shares};
    mnp_arena_vectors(arena, p, of_motions, MNP_COUNT(of_motions));
    mnp_arena_vectors(arena, m, of_rows, MNP_COUNT(of_rows));
    self.joint_forces = mnp_arena_numbers(arena, n);
    return self;
}

static void find_support(mnp_contact_forces *self) {
    const mnp_contacts *contacts = self->contacts;
    const double *f = mnp_contact_forces_at(self, NULL);
    self->support = 0;
    for (const mnp_contact *c = contacts->list; c < contacts->list + contacts->count; c++)
        if (mnp_contact_holds(c))
            self->support += f[c->first_row + c->cone.normal];
}

void mnp_contact_forces_factor(mnp_contact_forces *self, const mnp_control_context *context) {
    const mnp_kernels *k = context->k;
    const mnp_contacts *contacts = self->contacts;
    const int32_t m = contacts->J.rows, p = self->S.rows;
    mnp_transpose(k, &self->S, &self->St);
    mnp_multiply(k, &contacts->J, &self->St, &self->coupling);
    mnp_transpose(k, &self->coupling, &self->Kt);
    mnp_scale_columns(k, &self->Kt, contacts->scales, &self->scaled_coupling);
    mnp_row_space_factor(&self->space, &self->scaled_coupling,
                         MNP_EQUALITY_TOLERANCE * context->model->reach, p);
    mnp_zero(self->loads, p);
    for (int32_t i = 0; i < p; i++) {
        double *row = mnp_row(&self->Kt, i);
        self->loads[i] = 1;
        mnp_row_space_solve(&self->space, self->loads, row);
        self->loads[i] = 0;
        for (int32_t j = 0; j < m; j++)
            row[j] *= contacts->scales[j];
    }
    mnp_copy(contacts->targets, m, self->offset);
    self->has_map = false;
    find_support(self);
}

const double *mnp_contact_forces_unsupported(mnp_contact_forces *self, int32_t i) {
    if (mnp_row_space_is_pivot(&self->space, i))
        return NULL;
    mnp_row_space_combine(&self->space, mnp_row(&self->scaled_coupling, i), self->combination);
    self->combination[i] = -1;
    return self->combination;
}

void mnp_contact_forces_bear(mnp_contact_forces *self, double *joint_forces) {
    const mnp_kernels *k = self->space.kernels;
    mnp_apply(k, &self->S, joint_forces, self->loads);
    mnp_apply_transposed(k, &self->Kt, self->loads, self->shares);
    mnp_apply_transposed(k, &self->contacts->J, self->shares, self->joint_forces);
    mnp_add_scaled(-1, self->joint_forces, self->S.columns, joint_forces);
}

const double *mnp_contact_forces_inertial(mnp_contact_forces *self, const double *a) {
    mnp_apply(self->space.kernels, &self->inertias, a, self->loads);
    mnp_apply_transposed(self->space.kernels, &self->Kt, self->loads, self->forces);
    return self->forces;
}

double *mnp_contact_forces_at(mnp_contact_forces *self, const double *a) {
    mnp_zero(self->loads, self->S.rows);
    if (a)
        mnp_apply(self->space.kernels, &self->inertias, a, self->loads);
    mnp_add_scaled(1, self->unbalanced, self->S.rows, self->loads);
    mnp_apply_transposed(self->space.kernels, &self->Kt, self->loads, self->forces);
    mnp_add_scaled(1, self->offset, self->Kt.columns, self->forces);
    return self->forces;
}

/* A unit of y is a force that would give the robot a unit of acceleration. */
void mnp_contact_forces_form_map(mnp_contact_forces *self, const mnp_control_context *context) {
    if (self->has_map)
        return;
    const mnp_matrix null_space = mnp_row_space_complement(&self->space);
    mnp_multiply_transposed(context->k, &self->inertias, &self->Kt, &self->columns);
    mnp_matrix internal = mnp_rows(&self->columns, context->nv, null_space.rows);
    mnp_scale_columns(context->k, &null_space, self->contacts->scales, &internal);
    for (int32_t i = 0; i < internal.rows; i++)
        mnp_scale(context->mass * context->model->reach, internal.columns, mnp_row(&internal, i));
    self->internal_count = internal.rows;
    self->columns.rows += internal.rows;
    mnp_transpose(context->k, &self->columns, &self->map);
    self->has_map = true;
}

void mnp_contact_forces_add_internal(mnp_contact_forces *self, const double *y, double *external) {
    const mnp_kernels *k = self->space.kernels;
    const int32_t n = self->S.columns;
    const mnp_matrix internal = mnp_rows(&self->columns, n, self->internal_count);
    mnp_apply_transposed(k, &internal, y, self->shares);
    mnp_add_scaled(1, self->shares, internal.columns, self->offset);
    mnp_apply_transposed(k, &self->contacts->J, self->shares, self->joint_forces);
    mnp_add_scaled(1, self->joint_forces, n, external);
}
