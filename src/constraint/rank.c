/* Redundant rows: the rank, independent rows, and the multipliers of least norm. */
#include "base/status.h"
#include "constraint/constraint_set.h"

void mnp_constraint_scale(manip_constraint_set *set, const int32_t *held) {
    double *units = set->joint_work;
    for (int32_t j = 0; j < set->nv; j++)
        units[j] = held && held[j] ? 0 : set->units[j];
    for (int32_t i = 0; i < set->m; i++) {
        const double *row = mnp_row(&set->rows.A, i);
        double *scaled = mnp_row(&set->scaled, i), scale = set->row_scales[i];
        for (int32_t j = 0; j < set->nv; j++)
            scaled[j] = scale * row[j] * units[j];
    }
}

static bool holds_any(const int32_t *held, int32_t count) {
    for (int32_t j = 0; held && j < count; j++)
        if (held[j])
            return true;
    return false;
}

static void factor(manip_constraint_set *set, const int32_t *held, int32_t limit) {
    mnp_constraint_scale(set, held);
    mnp_row_space_factor(&set->space, &set->scaled, set->rank_tolerance, limit);
    set->range_known = false;
}

manip_status mnp_constraint_factor(manip_constraint_set *set, const int32_t *held) {
    int32_t expected = set->list->expected_rank;
    factor(set, held, expected < 0 ? set->nv : expected);
    if (expected < 0 || holds_any(held, set->nv))
        return MANIP_OK;
    bool met = set->space.rank == expected && set->space.next <= sqrt(set->rank_tolerance);
    return met ? MANIP_OK : MANIP_ERROR_RANK_CHANGED;
}

void mnp_constraint_fill_independent(manip_constraint_set *set) {
    set->independent.A.rows = set->space.rank;
    for (int32_t i = 0; i < set->space.rank; i++) {
        const double *direction = mnp_row(&set->space.Q, i);
        double *row = mnp_row(&set->independent.A, i);
        for (int32_t j = 0; j < set->nv; j++)
            row[j] = direction[j] / set->units[j];
    }
}

double mnp_constraint_reduce(manip_constraint_set *set, const double *b, double *y) {
    for (int32_t i = 0; i < set->m; i++)
        set->row_work[i] = set->row_scales[i] * b[i];
    return mnp_row_space_coordinates(&set->space, set->row_work, y);
}

bool mnp_constraint_is_consistent(const manip_constraint_set *set, double residual, double size) {
    double tolerance = set->rank_tolerance;
    return residual <= sqrt(tolerance) * size + tolerance;
}

double mnp_constraint_size(const manip_constraint_set *set, const double *motion) {
    double size = 0;
    for (int32_t j = 0; j < set->nv; j++)
        size = fmax(size, fabs(motion[j]) / set->units[j]);
    return size;
}

/* A = R⁻¹ L Q D⁻¹, so the columns of R⁻¹ L span its range. */
static void factor_range(manip_constraint_set *set) {
    mnp_matrix *columns = &set->first;
    mnp_matrix_copy(set->kernels, &set->space.Lt, columns);
    for (int32_t k = 0; k < columns->rows; k++)
        for (int32_t i = 0; i < set->m; i++)
            mnp_row(columns, k)[i] /= set->row_scales[i];
    mnp_row_space_factor(&set->range, columns, 0, columns->rows);
    set->range_known = true;
}

void mnp_constraint_multipliers(manip_constraint_set *set, const double *force,
                                double *multipliers) {
    for (int32_t j = 0; j < set->nv; j++)
        set->joint_work[j] = force[j] * set->units[j];
    mnp_row_space_combine(&set->space, set->joint_work, multipliers);
    for (int32_t i = 0; i < set->m; i++)
        multipliers[i] *= set->row_scales[i];
    if (set->space.rank == set->m)
        return;
    /* What lies outside the range of A is an internal force, which moves nothing. */
    if (!set->range_known)
        factor_range(set);
    mnp_row_space_project(&set->range, multipliers);
}

manip_status mnp_constraint_deliver(const manip_constraint_set *set, const double *motion,
                                    double *result, double *multipliers) {
    if (mnp_check_array(motion, set->nv) < 0 ||
        (multipliers && mnp_check_array(set->multipliers, set->m) < 0))
        return MANIP_ERROR_NOT_FINITE;
    mnp_copy(motion, set->nv, result);
    if (multipliers)
        mnp_copy(set->multipliers, set->m, multipliers);
    return MANIP_OK;
}

manip_status mnp_constraint_independent(manip_constraint_set *own, manip_state *state,
                                        mnp_constraint_rows *rows) {
    manip_status status;
    if ((status = mnp_constraint_fill(own, state, false)) < 0 ||
        (status = mnp_constraint_factor(own, NULL)) < 0)
        return status;
    mnp_constraint_fill_independent(own);
    mnp_constraint_reduce(own, own->rows.bias, own->independent.bias);
    mnp_constraint_reduce(own, own->rows.error, own->independent.error);
    *rows = own->independent;
    return MANIP_OK;
}

manip_status manip_constraint_rank(manip_constraint_set *set, manip_state *state, int32_t *rank) {
    manip_status status = rank ? mnp_constraint_check(set, state) : MANIP_ERROR_ARGUMENT;
    if (status < 0 || (status = mnp_constraint_fill(set, state, false)) < 0)
        return status;
    factor(set, NULL, set->nv);
    *rank = set->space.rank;
    return MANIP_OK;
}
