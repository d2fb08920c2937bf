/* Factoring and applying the actuation map. */
#include "constraint/actuation.h"

#include "base/ranges.h"
#include "model/drive_traits.h"

mnp_actuation mnp_actuation_allocate(mnp_arena *arena, const mnp_kernels *k, int32_t rows,
                                     int32_t nv, const double *units) {
    int32_t rank = rows < nv ? rows : nv;
    mnp_actuation self = {.k = k, .nv = nv, .units = units};
    double **vectors[] = {&self.costs,       &self.scaled,      &self.passive_force,
                          &self.multipliers, &self.borne,       &self.weighted,
                          &self.amounts,     &self.combination, &self.unbalanced};
    mnp_arena_vectors(arena, nv, vectors, MNP_COUNT(vectors));
    self.passive = mnp_arena_alloc(arena, nv, sizeof *self.passive);
    self.passive_columns = mnp_arena_matrix(arena, nv, rank);
    self.passive_space = mnp_row_space_allocate(arena, k, nv, rank);
    self.internal_forces = mnp_arena_matrix(arena, rank, nv);
    self.weighted_forces = mnp_arena_matrix(arena, rank, nv);
    self.weighted_space = mnp_row_space_allocate(arena, k, rank, nv);
    self.motions = mnp_arena_matrix(arena, nv, nv);
    self.unactuated_space = mnp_row_space_allocate(arena, k, nv, nv);
    self.unit_forces = mnp_arena_matrix(arena, nv, nv);
    return self;
}

manip_status mnp_actuation_choose(mnp_actuation *self, const manip_model *model,
                                  const int32_t *drives, const double *weights) {
    MNP_TRY(mnp_check_drives(model, drives, NULL));
    self->passive_count = 0;
    for (int32_t j = 0; j < self->nv; j++) {
        bool actuated = mnp_is_actuated(model, drives, j);
        double weight = weights && actuated ? weights[j] : 1;
        if (!mnp_is_sane(weight))
            return MANIP_ERROR_NOT_FINITE;
        if (weight < MNP_SMALLEST)
            return MANIP_ERROR_ARGUMENT;
        self->costs[j] = actuated ? sqrt(weight) / self->units[j] : 0;
        if (!actuated)
            self->passive[self->passive_count++] = j;
    }
    return MANIP_OK;
}

/* The rank of the passive columns shows what the actuators reach, whatever the weights. The λ that
 * load no passive coordinate give the internal forces. */
manip_status mnp_actuation_factor(mnp_actuation *self, const mnp_matrix *Q, double tolerance) {
    mnp_matrix *P = &self->passive_columns;
    self->Q = *Q;
    P->rows = self->passive_count;
    P->columns = Q->rows;
    for (int32_t i = 0; i < P->rows; i++)
        for (int32_t j = 0; j < P->columns; j++)
            mnp_row(P, i)[j] = mnp_row(Q, j)[self->passive[i]];
    mnp_row_space_factor(&self->passive_space, P, tolerance, P->rows);
    if (self->passive_space.rank == 0) {
        mnp_matrix_copy(self->k, Q, &self->internal_forces);
    } else {
        mnp_matrix unloading = mnp_row_space_complement(&self->passive_space);
        mnp_multiply(self->k, &unloading, Q, &self->internal_forces);
    }
    mnp_matrix *weighted = &self->weighted_forces;
    mnp_scale_columns(self->k, &self->internal_forces, self->costs, weighted);
    mnp_row_space_factor(&self->weighted_space, weighted, 0, weighted->rows);
    return self->weighted_space.rank == weighted->rows ? MANIP_OK : MANIP_ERROR_SINGULAR;
}

/* scaled −= Σ amounts_i · row i of `forces` */
static void subtract(mnp_actuation *self, const mnp_matrix *forces, const double *amounts) {
    mnp_apply_transposed(self->k, forces, amounts, self->borne);
    mnp_add_scaled(-1, self->borne, self->nv, self->scaled);
}

/* As mnp_actuation_apply(), with D f in `scaled`. */
static double apply_scaled(mnp_actuation *self, double *tau) {
    double residual = 0;
    if (self->passive_count > 0) {
        for (int32_t i = 0; i < self->passive_count; i++)
            self->passive_force[i] = self->scaled[self->passive[i]];
        residual =
            mnp_row_space_solve(&self->passive_space, self->passive_force, self->multipliers);
        subtract(self, &self->Q, self->multipliers);
    }
    if (self->internal_forces.rows > 0) {
        for (int32_t j = 0; j < self->nv; j++)
            self->weighted[j] = self->costs[j] * self->scaled[j];
        mnp_row_space_combine(&self->weighted_space, self->weighted, self->amounts);
        subtract(self, &self->internal_forces, self->amounts);
    }
    for (int32_t j = 0; j < self->nv; j++)
        tau[j] = self->scaled[j] / self->units[j];
    for (int32_t i = 0; i < self->passive_count; i++)
        tau[self->passive[i]] = 0;
    return residual;
}

double mnp_actuation_apply(mnp_actuation *self, const double *f, double *tau) {
    for (int32_t j = 0; j < self->nv; j++)
        self->scaled[j] = f[j] * self->units[j];
    return apply_scaled(self, tau);
}

/* T Qᵀ = 0, so T = Fᵀ N D, where row i of F is T D⁻¹ times row i of N. */
manip_status mnp_actuation_matrix(mnp_actuation *self, const mnp_matrix *N, mnp_matrix *T) {
    mnp_matrix *F = &self->unit_forces;
    if (self->passive_space.rank < self->passive_count)
        return MANIP_ERROR_SINGULAR;
    mnp_matrix_fill(F, N->rows, self->nv, 0);
    for (int32_t i = 0; i < N->rows; i++) {
        mnp_copy(mnp_row(N, i), self->nv, self->scaled);
        apply_scaled(self, mnp_row(F, i));
    }
    mnp_scale_columns(self->k, N, self->units, &self->motions);
    mnp_multiply_transposed(self->k, F, &self->motions, T);
    return MANIP_OK;
}

/* A passive coordinate that is no pivot violates the constraints as a combination of the pivots
 * does, so they allow the difference of the two. */
const mnp_matrix *mnp_actuation_find_unactuated(mnp_actuation *self) {
    mnp_matrix *motions = &self->motions;
    mnp_matrix_fill(motions, self->passive_count - self->passive_space.rank, self->nv, 0);
    for (int32_t i = 0, found = 0; found < motions->rows; i++) {
        if (mnp_row_space_is_pivot(&self->passive_space, i))
            continue;
        double *motion = mnp_row(motions, found++);
        mnp_row_space_combine(&self->passive_space, mnp_row(&self->passive_columns, i),
                              self->combination);
        self->combination[i] = -1;
        for (int32_t j = 0; j < self->passive_count; j++)
            motion[self->passive[j]] = self->combination[j] * self->units[self->passive[j]];
    }
    mnp_row_space_factor(&self->unactuated_space, motions, 0, motions->rows);
    return &self->unactuated_space.Q;
}

void mnp_actuation_least_squares(mnp_actuation *self, double *f) {
    if (self->unactuated_space.rank > 0) {
        mnp_copy(f, self->nv, self->unbalanced);
        mnp_row_space_project(&self->unactuated_space, self->unbalanced);
        mnp_add_scaled(-1, self->unbalanced, self->nv, f);
    }
    mnp_actuation_apply(self, f, f);
}
