/* Factoring a weighted Jacobian, by its Gram matrix or an SVD, and solving with it. */
#include "math/weighted_inverse.h"

#include "math/svd.h"

#include <math.h>

/* Bounds on the Gram matrix's condition number. Past the first, one more pass wins back the digits
 * that squaring A lost. Past the second it would not. */
#define REFINE_ABOVE 1e4
#define DECOMPOSE_ABOVE 1e9

int32_t mnp_weight_factor(const mnp_kernels *k, mnp_matrix *W, const double *pivot_tolerances,
                          mnp_matrix *L) {
    int32_t failed = mnp_cholesky(k, W, pivot_tolerances);
    if (failed >= 0)
        return failed;
    mnp_matrix_fill(L, W->rows, W->rows, 1);
    mnp_solve_upper(k, W, L);
    return -1;
}

static int32_t largest_diagonal(const mnp_matrix *A) {
    int32_t best = 0;
    for (int32_t i = 1; i < A->rows; i++)
        if (mnp_row(A, i)[i] > mnp_row(A, best)[best])
            best = i;
    return best;
}

static double largest_entry(const mnp_matrix *A) {
    double largest = 0;
    for (int32_t i = 0; i < A->rows; i++)
        for (int32_t j = 0; j < A->columns; j++)
            largest = fmax(largest, fabs(mnp_row(A, i)[j]));
    return largest;
}

/* Cholesky with pivoting: each column of L takes one rank out of W⁻¹. */
bool mnp_inverse_weight_factor(mnp_matrix *W_inverse, mnp_matrix *L) {
    int32_t n = W_inverse->rows;
    double rounding = 1e-15 * n * largest_entry(W_inverse);
    mnp_matrix_fill(L, n, n, 0);
    for (L->columns = 0; L->columns < n; L->columns++) {
        int32_t pivot = largest_diagonal(W_inverse);
        double *pivot_row = mnp_row(W_inverse, pivot);
        if (pivot_row[pivot] <= rounding)
            break;
        double scale = 1 / sqrt(pivot_row[pivot]);
        for (int32_t i = 0; i < n; i++)
            mnp_row(L, i)[L->columns] = scale * pivot_row[i];
        for (int32_t i = 0; i < n; i++)
            for (int32_t j = 0; j < n; j++)
                mnp_row(W_inverse, i)[j] -= mnp_row(L, i)[L->columns] * mnp_row(L, j)[L->columns];
    }
    return largest_entry(W_inverse) <= 1e3 * rounding;
}

mnp_inverse mnp_inverse_allocate(mnp_arena *arena, int32_t rows, int32_t columns) {
    int32_t least = rows < columns ? rows : columns;
    mnp_inverse inverse = {0};
    inverse.A = mnp_arena_matrix(arena, rows, columns);
    inverse.At = mnp_arena_matrix(arena, columns, rows);
    inverse.gram_inverse = mnp_arena_matrix(arena, least, least);
    inverse.left = mnp_arena_numbers(arena, rows);
    inverse.left_residual = mnp_arena_numbers(arena, rows);
    inverse.right = mnp_arena_numbers(arena, mnp_padded(columns));
    inverse.right_correction = mnp_arena_numbers(arena, columns);
    inverse.pivot_tolerances = mnp_arena_numbers(arena, least);
    inverse.Ut = mnp_arena_matrix(arena, least, rows);
    inverse.Vt = mnp_arena_matrix(arena, least, columns);
    inverse.reflectors = mnp_arena_matrix(arena, least, columns);
    inverse.values = mnp_arena_numbers(arena, rows);
    inverse.lambdas = mnp_arena_numbers(arena, rows);
    return inverse;
}

static bool is_wide(const mnp_inverse *inverse) {
    return inverse->A.rows <= inverse->A.columns;
}

static int32_t full_rank(const mnp_inverse *inverse) {
    return is_wide(inverse) ? inverse->A.rows : inverse->A.columns;
}

/* Of magnitudes, so that an inverse which rounding has ruined cannot seem small. */
static double trace(const mnp_matrix *A) {
    double sum = 0;
    for (int32_t i = 0; i < A->rows; i++)
        sum += fabs(mnp_row(A, i)[i]);
    return sum;
}

static double frobenius_norm(const mnp_matrix *A) {
    double sum = 0;
    for (int32_t i = 0; i < A->rows; i++)
        sum += mnp_dot(mnp_row(A, i), mnp_row(A, i), A->columns);
    return sqrt(sum);
}

/* G is the smaller of A Aᵀ and Aᵀ A. */
static mnp_matrix *form_gram(const mnp_kernels *k, mnp_inverse *inverse) {
    mnp_matrix *G = &inverse->gram_inverse;
    mnp_transpose(k, &inverse->A, &inverse->At);
    if (is_wide(inverse))
        mnp_multiply(k, &inverse->A, &inverse->At, G);
    else
        mnp_multiply(k, &inverse->At, &inverse->A, G);
    return G;
}

bool mnp_inverse_factor_uniform(const mnp_kernels *k, mnp_inverse *inverse, double lambda_squared) {
    mnp_matrix *G = form_gram(k, inverse);
    for (int32_t i = 0; i < G->rows; i++)
        mnp_row(G, i)[i] += lambda_squared;
    inverse->fast = true;
    inverse->refine = inverse->decomposed = false;
    return mnp_invert_positive(k, G, NULL) < 0;
}

/* 1 / σ² is at most the trace of G⁻¹, and at most its Frobenius norm, which is tighter. */
static bool factor_fast(const mnp_kernels *k, mnp_inverse *inverse) {
    mnp_matrix *G = form_gram(k, inverse);
    double largest = trace(G);
    double *pivot_tolerances =
        inverse->pivot_tolerances; /* no pivot is below the least eigenvalue */
    for (int32_t i = 0; i < G->rows; i++)
        pivot_tolerances[i] = largest / DECOMPOSE_ABOVE;
    if (mnp_invert_positive(k, G, pivot_tolerances) >= 0)
        return false;
    double bound = trace(G);
    inverse->refine = largest * bound > REFINE_ABOVE;
    if (!(largest * bound < DECOMPOSE_ABOVE))
        return false;
    const mnp_damping *damping = &inverse->damping;
    double least =
        damping->threshold > damping->tolerance ? damping->threshold : damping->tolerance;
    return bound * least * least < 1 || frobenius_norm(G) * least * least < 1;
}

/* Of A or Aᵀ, whichever is wide, so that nothing grows as the square of the longer side. */
static void decompose(const mnp_kernels *k, mnp_inverse *inverse) {
    mnp_matrix *wide = is_wide(inverse) ? &inverse->Vt : &inverse->Ut;
    mnp_matrix *square = is_wide(inverse) ? &inverse->Ut : &inverse->Vt;
    mnp_matrix_copy(k, is_wide(inverse) ? &inverse->A : &inverse->At, wide);
    square->rows = square->columns = wide->rows;
    mnp_svd(wide, square, inverse->values);
    for (int32_t i = 0; i < wide->rows && inverse->values[i] > 0; i++)
        for (int32_t j = 0; j < wide->columns; j++)
            mnp_row(wide, i)[j] /= inverse->values[i];
    inverse->decomposed = true;
}

void mnp_inverse_factor(const mnp_kernels *k, mnp_inverse *inverse, mnp_damping damping) {
    int32_t full = full_rank(inverse);
    inverse->damping = damping;
    inverse->decomposed = inverse->damped = false;
    inverse->rank = full;
    inverse->fast = full > 0 && factor_fast(k, inverse);
    if (inverse->fast || full == 0)
        return;
    decompose(k, inverse);
    double tolerance = fmax(damping.tolerance, 1e-13 * inverse->values[0]);
    while (inverse->rank > 0 && inverse->values[inverse->rank - 1] <= tolerance)
        inverse->rank--;
    inverse->damped = inverse->rank < full || inverse->values[full - 1] < damping.threshold;
}

/* z = Aᵀ G⁻¹ b for a wide A, and G⁻¹ Aᵀ b for a tall one. */
static void apply_fast(const mnp_kernels *k, mnp_inverse *inverse, const double *b, double *z) {
    if (is_wide(inverse)) {
        mnp_apply_transposed(k, &inverse->gram_inverse, b, inverse->left);
        mnp_apply_transposed(k, &inverse->A, inverse->left, z);
    } else {
        mnp_apply_transposed(k, &inverse->A, b, inverse->right);
        mnp_apply_transposed(k, &inverse->gram_inverse, inverse->right, z);
    }
}

/* z += A⁺ (b − A z), with NULL for b = 0. */
static void correct_fast(const mnp_kernels *k, mnp_inverse *inverse, const double *b, double *z) {
    double *excess = inverse->left_residual;
    mnp_apply_transposed(k, &inverse->At, z, excess);
    if (b)
        mnp_add_scaled(-1, b, inverse->A.rows, excess);
    apply_fast(k, inverse, excess, inverse->right_correction);
    mnp_add_scaled(-1, inverse->right_correction, inverse->A.columns, z);
}

double mnp_damping_squared(const mnp_damping *damping, double sigma, double extra) {
    if (sigma >= damping->threshold)
        return 0;
    double depth = 1 - (sigma / damping->threshold) * (sigma / damping->threshold);
    return depth * depth * (damping->damping * damping->damping + extra);
}

/* (σ² + λ²) / σ */
static double damped_value(double sigma, double lambda_squared) {
    return lambda_squared > 0 ? sigma + lambda_squared / sigma : sigma;
}

/* Along each v the solution minimises (σ z − uᵀ b)² + λ² (z − vᵀ target)². */
void mnp_inverse_solve_toward(const mnp_kernels *k, mnp_inverse *inverse, const double *b,
                              const double *target, double growth, double *z) {
    if (inverse->fast) {
        apply_fast(k, inverse, b, z);
        if (inverse->refine)
            correct_fast(k, inverse, b, z);
        return;
    }
    int32_t n = inverse->A.columns;
    mnp_zero(z, n);
    for (int32_t i = 0; i < inverse->rank; i++) {
        const double *v = mnp_row(&inverse->Vt, i);
        double sigma = inverse->values[i];
        double component = mnp_dot(mnp_row(&inverse->Ut, i), b, inverse->A.rows);
        double lambda = mnp_damping_squared(&inverse->damping, sigma, growth * fabs(component));
        if (lambda > 0 && target)
            component += lambda * mnp_dot(v, target, n) / sigma;
        mnp_add_scaled(component / damped_value(sigma, lambda), v, n, z);
        inverse->lambdas[i] = lambda;
    }
}

void mnp_inverse_solve(const mnp_kernels *k, mnp_inverse *inverse, const double *b, double *z) {
    mnp_inverse_solve_toward(k, inverse, b, NULL, 0, z);
}

void mnp_inverse_solve_transposed(const mnp_kernels *k, mnp_inverse *inverse, const double *z,
                                  double *f) {
    if (inverse->fast && is_wide(inverse)) {
        mnp_apply_transposed(k, &inverse->At, z, inverse->left);
        mnp_apply_transposed(k, &inverse->gram_inverse, inverse->left, f);
    } else if (inverse->fast) {
        mnp_apply_transposed(k, &inverse->gram_inverse, z, inverse->right);
        mnp_apply_transposed(k, &inverse->At, inverse->right, f);
    } else {
        mnp_zero(f, inverse->A.rows);
        for (int32_t i = 0; i < inverse->rank; i++) {
            double sigma = inverse->values[i];
            double component = mnp_dot(mnp_row(&inverse->Vt, i), z, inverse->A.columns);
            double lambda = mnp_damping_squared(&inverse->damping, sigma, 0);
            mnp_add_scaled(component / damped_value(sigma, lambda), mnp_row(&inverse->Ut, i),
                           inverse->A.rows, f);
        }
    }
}

void mnp_inverse_project(const mnp_kernels *k, mnp_inverse *inverse, double *z) {
    int32_t n = inverse->A.columns;
    if (inverse->rank == n) {
        mnp_zero(z, n);
    } else if (inverse->fast) {
        correct_fast(k, inverse, NULL, z);
        if (inverse->refine)
            correct_fast(k, inverse, NULL, z);
    } else {
        for (int32_t i = 0; i < inverse->rank; i++) {
            const double *v = mnp_row(&inverse->Vt, i);
            mnp_add_scaled(-mnp_dot(v, z, n), v, n, z);
        }
    }
}

/* Turns each row into the w of a reflection I − w wᵀ, which gathers that row into its first entries
 * and is applied to the rows below: a QR factorisation of the transpose. */
static void make_reflectors(const mnp_kernels *k, mnp_matrix *rows, double *along) {
    for (int32_t i = 0; i < rows->rows; i++) {
        const mnp_matrix w = mnp_rows(rows, i, 1), rest = mnp_rows(rows, i, rows->rows - i);
        const mnp_matrix below = mnp_rows(rows, i + 1, rest.rows - 1);
        mnp_zero(w.at, i);
        k->apply(&rest, w.at, along);
        const double length = copysign(sqrt(along[0]), w.at[i]);
        const double scale = 1 / sqrt(length * (w.at[i] + length));
        for (int32_t j = 1; j < rest.rows; j++)
            along[j] += length * mnp_row(&rest, j)[i];
        w.at[i] += length;
        mnp_scale(scale, w.columns, w.at);
        k->add_product(-scale, along + 1, 1, 0, &w, &below);
    }
}

void mnp_inverse_null_basis(const mnp_kernels *k, mnp_inverse *inverse, mnp_matrix *basis) {
    int32_t n = inverse->A.columns;
    int32_t rank = inverse->rank;
    mnp_matrix_fill(basis, n, n - rank, 0);
    for (int32_t i = rank; i < n; i++)
        mnp_row(basis, i)[i - rank] = 1;
    if (rank == 0 || rank == n)
        return;
    mnp_matrix span = mnp_rows(inverse->fast ? &inverse->A : &inverse->Vt, 0, rank);
    mnp_matrix_copy(k, &span, &inverse->reflectors);
    make_reflectors(k, &inverse->reflectors, inverse->right);
    for (int32_t i = rank - 1; i >= 0; i--) {
        const double *w = mnp_row(&inverse->reflectors, i);
        mnp_apply_transposed(k, basis, w, inverse->right);
        const mnp_matrix along = {inverse->right, 1, n - rank, 0}, rest = mnp_rows(basis, i, n - i);
        k->add_product(-1, w + i, 1, 0, &along, &rest);
    }
}

void mnp_inverse_hessian(const mnp_kernels *k, const mnp_inverse *inverse, mnp_matrix *H) {
    mnp_multiply_transposed(k, &inverse->A, &inverse->A, H);
    for (int32_t i = 0; !inverse->fast && i < inverse->rank; i++) {
        const double *v = mnp_row(&inverse->Vt, i);
        for (int32_t j = 0; inverse->lambdas[i] > 0 && j < H->rows; j++)
            mnp_add_scaled(inverse->lambdas[i] * v[j], v, H->columns, mnp_row(H, j));
    }
}

double mnp_inverse_squared_range(const mnp_kernels *k, mnp_inverse *inverse, const double *b) {
    int32_t rows = inverse->A.rows;
    if (inverse->rank == rows)
        return mnp_dot(b, b, rows);
    if (inverse->fast) {
        apply_fast(k, inverse, b, inverse->right_correction);
        return mnp_dot(inverse->right, inverse->right_correction, inverse->A.columns);
    }
    double square = 0;
    for (int32_t i = 0; i < inverse->rank; i++) {
        double component = mnp_dot(mnp_row(&inverse->Ut, i), b, rows);
        square += component * component;
    }
    return square;
}

double mnp_inverse_smallest(const mnp_kernels *k, mnp_inverse *inverse) {
    if (full_rank(inverse) == 0)
        return INFINITY;
    if (!inverse->decomposed)
        decompose(k, inverse);
    return inverse->values[full_rank(inverse) - 1];
}
