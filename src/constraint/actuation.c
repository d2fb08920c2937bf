/* Factoring and applying the actuation map. */
#include "constraint/actuation.h"

#include "base/ranges.h"
#include "model/drive_traits.h"

mnp_actuation mnp_actuation_allocate(mnp_arena *arena, const mnp_kernels *k, int32_t nv,
                                     const double *units) {
    mnp_actuation self = {.k = k, .nv = nv, .units = units};
    double **vectors[] = {&self.strengths,   &self.scaled_force, &self.work,
                          &self.coordinates, &self.combination,  &self.unbalanced};
    mnp_arena_vectors(arena, nv, vectors, MNP_COUNT(vectors));
    self.columns = mnp_arena_matrix(arena, nv, nv);
    self.actuated = mnp_row_space_allocate(arena, k, nv, nv);
    self.weighted = mnp_row_space_allocate(arena, k, nv, nv);
    self.unactuated = mnp_row_space_allocate(arena, k, nv, nv);
    self.motions = mnp_arena_matrix(arena, nv, nv);
    self.unit_forces = mnp_arena_matrix(arena, nv, nv);
    return self;
}

manip_status mnp_actuation_choose(mnp_actuation *actuation, const manip_model *model,
                                  const int32_t *drives, const double *weights) {
    MNP_TRY(mnp_check_drives(model, drives, NULL));
    for (int32_t j = 0; j < actuation->nv; j++) {
        bool actuated = mnp_is_actuated(model, drives, j);
        double weight = weights && actuated ? weights[j] : 1;
        if (!mnp_is_sane(weight))
            return MANIP_ERROR_NOT_FINITE;
        if (weight < MNP_SMALLEST)
            return MANIP_ERROR_ARGUMENT;
        actuation->strengths[j] = actuated ? actuation->units[j] / sqrt(weight) : 0;
    }
    return MANIP_OK;
}

/* The actuated columns are factored twice: as they are, which shows what the actuators reach
 * whatever the weights, and then weighted, which gives the least norm. */
manip_status mnp_actuation_factor(mnp_actuation *actuation, mnp_matrix N, double tolerance) {
    mnp_matrix *B = &actuation->columns;
    actuation->N = N;
    mnp_matrix_copy(actuation->k, &N, B);
    for (int32_t i = 0; i < B->rows; i++)
        for (int32_t j = 0; j < actuation->nv; j++)
            mnp_row(B, i)[j] *= actuation->strengths[j] > 0;
    mnp_row_space_factor(&actuation->actuated, B, tolerance, B->rows);
    mnp_scale_columns(actuation->k, &actuation->actuated.Q, actuation->strengths, B);
    mnp_row_space_factor(&actuation->weighted, B, 0, B->rows);
    return actuation->weighted.rank == B->rows ? MANIP_OK : MANIP_ERROR_SINGULAR;
}

/* The tau with N D tau = `work`, and the largest residual. */
static double distribute_work(mnp_actuation *self, double *tau) {
    double residual = mnp_row_space_coordinates(&self->actuated, self->work, self->coordinates);
    mnp_row_space_solve(&self->weighted, self->coordinates, tau);
    for (int32_t j = 0; j < self->nv; j++)
        tau[j] *= self->strengths[j] / self->units[j];
    return residual;
}

double mnp_actuation_apply(mnp_actuation *actuation, const double *f, double *tau) {
    for (int32_t j = 0; j < actuation->nv; j++)
        actuation->scaled_force[j] = f[j] * actuation->units[j];
    mnp_apply(actuation->k, &actuation->N, actuation->scaled_force, actuation->work);
    return distribute_work(actuation, tau);
}

/* Row i of F does unit work along motion i alone, so T = Fᵀ N D. */
manip_status mnp_actuation_matrix(mnp_actuation *actuation, mnp_matrix *T) {
    const mnp_matrix *N = &actuation->N;
    mnp_matrix *F = &actuation->unit_forces;
    if (actuation->actuated.rank < N->rows)
        return MANIP_ERROR_SINGULAR;
    mnp_matrix_fill(F, N->rows, actuation->nv, 0);
    for (int32_t i = 0; i < N->rows; i++) {
        mnp_zero(actuation->work, N->rows);
        actuation->work[i] = 1;
        distribute_work(actuation, mnp_row(F, i));
    }
    mnp_scale_columns(actuation->k, N, actuation->units, &actuation->motions);
    mnp_multiply_transposed(actuation->k, F, &actuation->motions, T);
    return MANIP_OK;
}

static bool is_pivot(const mnp_row_space *space, int32_t row) {
    for (int32_t i = 0; i < space->rank; i++)
        if (space->pivots[i] == row)
            return true;
    return false;
}

/* A row of N that is no pivot moves the actuators as a combination of the pivots does, so the
 * difference of the two moves none. */
const mnp_matrix *mnp_actuation_find_unactuated(mnp_actuation *actuation) {
    const mnp_matrix *N = &actuation->N;
    mnp_matrix *motions = &actuation->motions;
    mnp_matrix_fill(motions, 0, actuation->nv, 0);
    for (int32_t i = 0; actuation->actuated.rank < N->rows && i < N->rows; i++) {
        if (is_pivot(&actuation->actuated, i))
            continue;
        double *motion = mnp_row(motions, motions->rows++);
        mnp_row_space_combine(&actuation->actuated, mnp_row(N, i), actuation->combination);
        actuation->combination[i] = -1;
        mnp_apply_transposed(actuation->k, N, actuation->combination, motion);
        for (int32_t j = 0; j < actuation->nv; j++)
            motion[j] *= actuation->units[j];
    }
    mnp_row_space_factor(&actuation->unactuated, motions, 0, motions->rows);
    return &actuation->unactuated.Q;
}

void mnp_actuation_least_squares(mnp_actuation *actuation, double *f) {
    if (actuation->unactuated.rank > 0) {
        mnp_copy(f, actuation->nv, actuation->unbalanced);
        mnp_row_space_project(&actuation->unactuated, actuation->unbalanced);
        mnp_add_scaled(-1, actuation->unbalanced, actuation->nv, f);
    }
    mnp_actuation_apply(actuation, f, f);
}
