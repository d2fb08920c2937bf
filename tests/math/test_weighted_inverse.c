#include "math/weighted_inverse.h"
#include "support/test.h"

#include <stdlib.h>

enum { MAX_SIZE = 12 };

static const mnp_damping damping = {0.03, 0.03, 1e-12};

typedef struct {
    const mnp_kernels *k;
    mnp_inverse inverse;
    mnp_matrix basis;
    void *memory;
} fixture;

static fixture make(int isa) {
    use_isa(isa);
    fixture f = {.k = mnp_kernels_choose()};
    mnp_arena arena = {0};
    for (int pass = 0; pass < 2; pass++) {
        f.inverse = mnp_inverse_allocate(&arena, MAX_SIZE, MAX_SIZE);
        f.basis = mnp_arena_matrix(&arena, MAX_SIZE, MAX_SIZE);
        ck_assert(pass == 1 || mnp_arena_commit(&arena));
    }
    f.memory = arena.base;
    return f;
}

static void fill_with_rank(mnp_matrix *A, int32_t rows, int32_t columns, int32_t rank) {
    mnp_matrix_fill(A, rows, columns, 0);
    for (int32_t term = 0; term < rank; term++) {
        double right[MAX_SIZE];
        random_fill(right, columns, 1);
        for (int32_t i = 0; i < rows; i++)
            mnp_add_scaled(random_between(-1, 1), right, columns, mnp_row(A, i));
    }
}

/* The largest entry of A z, for a projected z and for each column of the null basis. */
static double leak(fixture *f) {
    const mnp_matrix *A = &f->inverse.A;
    double z[MAX_SIZE];
    double worst = 0;
    random_fill(z, A->columns, 1);
    mnp_inverse_project(f->k, &f->inverse, z);
    mnp_inverse_null_basis(f->k, &f->inverse, &f->basis);
    for (int32_t column = 0; column <= f->basis.columns; column++) {
        for (int32_t i = 0; i < A->rows; i++)
            worst = fmax(worst, fabs(mnp_dot(mnp_row(A, i), z, A->columns)));
        for (int32_t j = 0; column < f->basis.columns && j < A->columns; j++)
            z[j] = mnp_row(&f->basis, j)[column];
    }
    return worst;
}

/* The pivots of a singular Gram matrix are rounding errors, and may all be positive. */
START_TEST(the_fast_path_never_takes_a_singular_matrix) {
    fixture f = make(_i);
    int wrong = 0;
    double worst = 0;
    random_seed(1);
    for (int trial = 0; trial < 6000; trial++) {
        int32_t rows = 1 + trial % 7;
        int32_t columns = 1 + trial % 11;
        int32_t rank = (int32_t)random_between(0, fmin(rows, columns) + 1);
        fill_with_rank(&f.inverse.A, rows, columns, rank);
        mnp_inverse_factor(f.k, &f.inverse, damping);
        wrong += f.inverse.rank != rank;
        worst = fmax(worst, leak(&f));
    }
    ck_assert_int_eq(wrong, 0);
    ck_assert_double_le(worst, 1e-11);
    free(f.memory);
}
END_TEST

/* A is diag(1, σ) turned by 30°, so the weak direction's gain is known in closed form. */
START_TEST(damping_is_continuous_and_spares_the_strong_direction) {
    fixture f = make(0);
    const double turn[2][2] = {{sqrt(0.75), 0.5}, {-0.5, sqrt(0.75)}};
    int fast = 0;
    for (int step = 1; step <= 600; step++) {
        double sigma = 1e-4 * step;
        double z[3];
        mnp_matrix_fill(&f.inverse.A, 2, 3, 0);
        mnp_add_scaled(1, turn[0], 2, mnp_row(&f.inverse.A, 0));
        mnp_add_scaled(sigma, turn[1], 2, mnp_row(&f.inverse.A, 1));
        mnp_inverse_factor(f.k, &f.inverse, damping);
        mnp_inverse_solve(f.k, &f.inverse, (double[]){2, 1}, z);
        double lambda = 0.03 * fmax(0, 1 - sigma * sigma / (0.03 * 0.03));
        const double expected[2] = {2, sigma / (sigma * sigma + lambda * lambda)};
        const double parts[2] = {mnp_dot(turn[0], z, 2), mnp_dot(turn[1], z, 2)};
        assert_close(parts, expected, 2, 1e-12);
        fast += f.inverse.fast;
    }
    ck_assert(fast >= 299 && fast <= 301);
    free(f.memory);
}
END_TEST

START_TEST(memory_is_linear_in_the_longer_side) {
    mnp_arena once = {0}, twice = {0};
    mnp_inverse_allocate(&once, _i ? 7 : 5000, _i ? 5000 : 7);
    mnp_inverse_allocate(&twice, _i ? 7 : 10000, _i ? 10000 : 7);
    ck_assert_uint_le(twice.used, 2 * once.used);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, the_fast_path_never_takes_a_singular_matrix, 0, ISA_COUNT);
    tcase_add_loop_test(tests, memory_is_linear_in_the_longer_side, 0, 2);
    tcase_add_test(tests, damping_is_continuous_and_spares_the_strong_direction);
}
