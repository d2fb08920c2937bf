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
    double **of_rows[] = {&self.offset, &self.forces,  &self.shares,
                          &self.scales, &self.planned, &self.change};
    mnp_arena_vectors(arena, p, of_motions, MNP_COUNT(of_motions));
    mnp_arena_vectors(arena, m, of_rows, MNP_COUNT(of_rows));
    self.joint_forces = mnp_arena_numbers(arena, n);
    self.missing = mnp_arena_numbers(arena, n);
    return self;
}

static void find_support(mnp_contact_forces *self) {
    const mnp_contacts *contacts = self->contacts;
    const double *f = mnp_contact_forces_at(self, NULL);
    double used = 0;
    self->support = 0;
    for (const mnp_contact *c = contacts->list; c < contacts->list + contacts->count; c++) {
        if (!mnp_contact_holds(c))
            continue;
        self->support += f[c->first_row + c->cone.normal];
        if (c->cone.friction > 0)
            used += sqrt(mnp_dot(f + c->first_row, f + c->first_row, 2)) / c->cone.scales[0];
    }
    self->spare_friction =
        mnp_greater(1 - used / mnp_greater(self->support, MNP_SMALLEST), MNP_MIN_SPARE_FRICTION);
}

/* With at most this `rank`. */
static void find_shares(mnp_contact_forces *self, const mnp_control_context *context,
                        int32_t rank) {
    const int32_t m = self->contacts->J.rows, p = self->S.rows;
    mnp_transpose(context->k, &self->coupling, &self->Kt);
    mnp_scale_columns(context->k, &self->Kt, self->scales, &self->scaled_coupling);
    mnp_row_space_factor(&self->space, &self->scaled_coupling,
                         MNP_EQUALITY_TOLERANCE * context->model->reach, rank);
    mnp_zero(self->loads, p);
    for (int32_t i = 0; i < p; i++) {
        double *row = mnp_row(&self->Kt, i);
        self->loads[i] = 1;
        mnp_row_space_solve(&self->space, self->loads, row);
        self->loads[i] = 0;
        for (int32_t j = 0; j < m; j++)
            row[j] *= self->scales[j];
    }
    self->has_map = false;
}

static double share(const mnp_contact *contact) {
    return mnp_greater(contact->next.engagement, MNP_MIN_CONTACT_SHARE);
}

void mnp_contact_forces_factor(mnp_contact_forces *self, const mnp_control_context *context) {
    const mnp_contacts *contacts = self->contacts;
    for (const mnp_contact *c = contacts->list; c < contacts->list + contacts->count; c++)
        for (int32_t i = 0; mnp_contact_holds(c) && i < c->cone.size; i++)
            self->scales[c->first_row + i] = share(c) * c->cone.scales[i];
    mnp_transpose(context->k, &self->S, &self->St);
    mnp_multiply(context->k, &contacts->J, &self->St, &self->coupling);
    find_shares(self, context, self->S.rows);
    mnp_copy(contacts->targets, contacts->J.rows, self->offset);
    find_support(self);
}

/* A force is shared as the squares of its scales. So each contact uses the same part of its
 * friction, where equal shares would make the lightest slip first. */
void mnp_contact_forces_follow_loads(mnp_contact_forces *self, const mnp_control_context *context,
                                     const double *a) {
    const mnp_contacts *contacts = self->contacts;
    const mnp_contact *end = contacts->list + contacts->count;
    if (self->space.rank == contacts->J.rows || self->space.rank == 0)
        return;
    const double *f = mnp_contact_forces_at(self, a);
    double total = MNP_MIN_SUPPORT * context->mass;
    for (const mnp_contact *c = contacts->list; c < end; c++)
        total += mnp_contact_holds(c) ? mnp_greater(f[c->first_row + c->cone.normal], 0) : 0;
    for (const mnp_contact *c = contacts->list; c < end; c++) {
        if (!mnp_contact_holds(c))
            continue;
        const double load = sqrt(mnp_greater(f[c->first_row + c->cone.normal] / total,
                                             MNP_MIN_CONTACT_LOAD * share(c) * share(c)));
        for (int32_t i = 0; i < c->cone.size; i++)
            if (i != c->cone.normal)
                self->scales[c->first_row + i] = load * c->cone.scales[i];
    }
    find_shares(self, context, self->space.rank);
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
    mnp_matrix null_space = mnp_row_space_complement(&self->space);
    null_space.rows = context->passive_count > 0 ? null_space.rows : 0; /* see pressing.h */
    mnp_multiply_transposed(context->k, &self->inertias, &self->Kt, &self->columns);
    mnp_matrix internal = mnp_rows(&self->columns, context->nv, null_space.rows);
    mnp_scale_columns(context->k, &null_space, self->scales, &internal);
    for (int32_t i = 0; i < internal.rows; i++)
        mnp_scale(context->mass * context->model->reach, internal.columns, mnp_row(&internal, i));
    self->internal_count = internal.rows;
    self->columns.rows += internal.rows;
    mnp_transpose(context->k, &self->columns, &self->map);
    self->has_map = true;
}

/* `shares` are internal forces. */
static void add_shares(mnp_contact_forces *self, double scale, double *external) {
    mnp_add_scaled(scale, self->shares, self->Kt.columns, self->offset);
    mnp_apply_transposed(self->space.kernels, &self->contacts->J, self->shares, self->joint_forces);
    mnp_add_scaled(scale, self->joint_forces, self->S.columns, external);
}

void mnp_contact_forces_add_internal(mnp_contact_forces *self, const double *y, double *external) {
    const mnp_matrix internal = mnp_rows(&self->columns, self->S.columns, self->internal_count);
    mnp_apply_transposed(self->space.kernels, &internal, y, self->shares);
    add_shares(self, 1, external);
}

/* (1 − K S Jᵀ) (f − last f) */
const double *mnp_contact_forces_internal_change(mnp_contact_forces *self, const double *a) {
    const mnp_kernels *k = self->space.kernels;
    const int32_t m = self->Kt.columns;
    double *change = mnp_contact_forces_at(self, a);
    mnp_contacts_last_forces(self->contacts, self->shares);
    mnp_add_scaled(-1, self->shares, m, change);
    mnp_apply_transposed(k, &self->coupling, change, self->loads);
    mnp_apply_transposed(k, &self->Kt, self->loads, self->shares);
    mnp_add_scaled(-1, self->shares, m, change);
    mnp_copy(change, m, self->change);
    mnp_apply_transposed(k, &self->contacts->J, change, self->joint_forces);
    return self->joint_forces;
}

void mnp_contact_forces_take_back(mnp_contact_forces *self, double fraction, double *external) {
    mnp_copy(self->change, self->Kt.columns, self->shares);
    add_shares(self, -fraction, external);
}
