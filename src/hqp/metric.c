/* Factoring the metric, and products with it and its bases. */
#include "hqp/metric.h"

#include "math/weighted_inverse.h"

#include <math.h>

mnp_basis mnp_basis_allocate(mnp_arena *arena, int32_t variables) {
    mnp_basis basis = {0};
    basis.Z = mnp_arena_matrix(arena, variables, variables);
    basis.Zt = mnp_arena_matrix(arena, variables, variables);
    return basis;
}

mnp_metric mnp_metric_allocate(mnp_arena *arena, int32_t variables) {
    mnp_metric metric = {0};
    metric.W_diagonal = mnp_arena_numbers(arena, variables);
    metric.Z_diagonal = mnp_arena_numbers(arena, variables);
    metric.W = mnp_arena_matrix(arena, variables, variables);
    metric.basis = mnp_basis_allocate(arena, variables);
    metric.cholesky = mnp_arena_matrix(arena, variables, variables);
    return metric;
}

static bool is_diagonal(const mnp_matrix *W) {
    for (int32_t i = W->rows - 1; i > 0; i--)
        for (int32_t j = i - 1; j >= 0; j--)
            if (mnp_row(W, i)[j] != 0)
                return false;
    return true;
}

/* As mnp_weight_factor(), whose cost would be cubic for a diagonal W too. */
static int32_t factor(const mnp_kernels *k, mnp_matrix *W, const double *pivot_tolerances,
                      mnp_matrix *Z) {
    if (!is_diagonal(W))
        return mnp_weight_factor(k, W, pivot_tolerances, Z);
    mnp_matrix_fill(Z, W->rows, W->rows, 0);
    for (int32_t i = 0; i < W->rows; i++) {
        if (!(mnp_row(W, i)[i] > (pivot_tolerances ? pivot_tolerances[i] : 0)))
            return i;
        mnp_row(Z, i)[i] = 1 / sqrt(mnp_row(W, i)[i]);
    }
    return -1;
}

/* W = Uᵀ U, Z = U⁻¹ */
int32_t mnp_metric_factor(const mnp_kernels *k, mnp_metric *metric,
                          const double *pivot_tolerances) {
    mnp_matrix_copy(k, &metric->W, &metric->cholesky);
    int32_t failed = factor(k, &metric->cholesky, pivot_tolerances, &metric->basis.Z);
    if (failed < 0)
        mnp_transpose(k, &metric->basis.Z, &metric->basis.Zt);
    return failed;
}

void mnp_metric_use_diagonal(mnp_metric *metric) {
    for (int32_t i = 0; i < metric->W.rows; i++) {
        metric->W_diagonal[i] = mnp_row(&metric->W, i)[i];
        metric->Z_diagonal[i] = mnp_row(&metric->basis.Z, i)[i];
    }
    metric->basis.diagonal = metric->Z_diagonal;
}

/* With the fixed variables decoupled in W, each has a column of Z to itself, which is dropped. */
void mnp_metric_subspace(const mnp_kernels *k, mnp_metric *metric, const bool *fixed,
                         mnp_basis *basis) {
    int32_t n = metric->W.rows;
    mnp_matrix *decoupled = &metric->cholesky;
    mnp_matrix_copy(k, &metric->W, decoupled);
    for (int32_t i = 0; i < n; i++)
        for (int32_t j = 0; fixed[i] && j < n; j++)
            mnp_row(decoupled, i)[j] = mnp_row(decoupled, j)[i] = i == j;
    factor(k, decoupled, NULL, &basis->Z);
    mnp_transpose(k, &basis->Z, &basis->Zt);
    basis->Zt.rows = 0;
    for (int32_t i = 0; i < n; i++)
        if (!fixed[i])
            mnp_copy(mnp_row(&basis->Zt, i), n, mnp_row(&basis->Zt, basis->Zt.rows++));
    mnp_transpose(k, &basis->Zt, &basis->Z);
}

static void multiply_entries(const double *a, const double *b, int32_t count,
                             double *restrict product) {
    for (int32_t i = 0; i < count; i++)
        product[i] = a[i] * b[i];
}

void mnp_weigh(const mnp_kernels *k, const mnp_metric *metric, const double *x, double *weighted) {
    if (metric->basis.diagonal)
        multiply_entries(metric->W_diagonal, x, metric->W.rows, weighted);
    else
        mnp_apply_transposed(k, &metric->W, x, weighted);
}

void mnp_basis_coordinates(const mnp_kernels *k, const mnp_basis *basis, const double *weighted,
                           double *z) {
    if (basis->diagonal)
        multiply_entries(basis->diagonal, weighted, basis->Z.rows, z);
    else
        mnp_apply_transposed(k, &basis->Z, weighted, z);
}

void mnp_basis_add(const mnp_kernels *k, const mnp_basis *basis, const double *z, double *product,
                   double *restrict x) {
    if (basis->diagonal) {
        for (int32_t i = 0; i < basis->Z.rows; i++)
            x[i] += basis->diagonal[i] * z[i];
        return;
    }
    mnp_apply_transposed(k, &basis->Zt, z, product);
    mnp_add_scaled(1, product, basis->Z.rows, x);
}

void mnp_basis_restrict(const mnp_kernels *k, const mnp_basis *basis, const mnp_matrix *A,
                        mnp_matrix *AZ) {
    if (basis->diagonal)
        mnp_scale_columns(k, A, basis->diagonal, AZ);
    else
        mnp_multiply(k, A, &basis->Z, AZ);
}
