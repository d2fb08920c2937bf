#include "matrices.h"
#include "support/intercept.h"

#include "math/dense.h"
#include "math/lapack.h"
#include "math/svd.h"

#include <stdlib.h>

enum { SIDE = 72, AREA = SIDE * SIDE };

static const struct {
    int m, n, rank;
} shapes[] = {{1, 1, 1},    {1, 7, 1},    {7, 1, 1},  {6, 7, 6},    {6, 7, 5},    {11, 6, 6},
              {12, 7, 3},   {6, 6, 0},    {3, 40, 2}, {36, 36, 36}, {36, 36, 30}, {18, 72, 17},
              {72, 18, 18}, {72, 72, 72}, {0, 4, 0},  {4, 0, 0},    {0, 0, 0}};

static struct {
    mnp_arena arena;
    mnp_lapack lapack;
    mnp_matrix rows, left;
} room;

static double A[AREA], first[AREA], second[AREA], third[AREA], values[SIDE], b[SIDE], x[SIDE];

static void allocate(int m, int n) {
    room.lapack = mnp_lapack_allocate(&room.arena, m, n);
    room.rows = mnp_arena_matrix(&room.arena, m, n);
    room.left = mnp_arena_matrix(&room.arena, m, m);
}

/* Takes exactly the room that the shape needs, and draws A and b. */
static mnp_matrix prepare(int m, int n, int rank) {
    free(room.arena.base);
    room.arena = (mnp_arena){0};
    allocate(m, n);
    ck_assert(mnp_arena_commit(&room.arena));
    allocate(m, n);
    random_matrix(m, n, rank, A);
    random_fill(b, m, 1);
    return mnp_view(A, m, n);
}

static void load_rows(int m, int n, double scale) {
    for (int i = 0; i < m * n; i++)
        mnp_row(&room.rows, i / n)[i % n] = scale * A[i];
}

START_TEST(jacobi_agrees_with_lapack) {
    int m = shapes[_i].m, n = shapes[_i].n;
    const double scales[] = {1, 1e-200, 1e200};
    for (int round = 0; round < (m * n < 200 ? 60 : 3); round++) {
        mnp_matrix view = prepare(m, n, shapes[_i].rank);
        double expected[SIDE] = {0}, scale = scales[round % 3];
        assert_ok(mnp_lapack_svd(&room.lapack, &view, expected, NULL, NULL));
        load_rows(m, n, scale);
        intercept_start();
        mnp_svd(&room.rows, &room.left, values);
        assert_real_time(intercept_stop());
        ck_assert_double_le(orthonormality_error(room.left.at, m, m, room.left.stride), 5e-14);
        int kept = 0;
        mnp_zero(first, AREA);
        for (; kept < m && values[kept] > 0; kept++) {
            for (int j = 0; j < n; j++)
                second[kept * n + j] = mnp_row(&room.rows, kept)[j] / values[kept];
            values[kept] /= scale;
            for (int i = 0; i < m; i++)
                mnp_add_scaled(mnp_row(&room.left, kept)[i] * values[kept], second + kept * n, n,
                               first + i * n);
        }
        assert_close(values, expected, m, 3e-14);
        assert_close(first, A, m * n, 5e-14);
        ck_assert_double_le(orthonormality_error(second, kept, n, n), 1e-14);
    }
}

START_TEST(jacobi_keeps_the_digits_of_small_values) {
    prepare(2, 2, 0);
    const double graded[4] = {1, 1, 1e-12, 2e-12};
    mnp_copy(graded, 4, A);
    load_rows(2, 2, 1);
    mnp_svd(&room.rows, NULL, values);
    ck_assert_double_eq_tol(values[0] * values[1], 1e-12, 1e-26);
}

START_TEST(svd_gives_the_matrix_and_its_null_space) {
    int m = shapes[_i].m, n = shapes[_i].n, rank = shapes[_i].rank, p = m < n ? m : n;
    mnp_matrix view = prepare(m, n, rank), Ut = mnp_view(first, p, m), Vt = mnp_view(second, n, n);
    intercept_start();
    manip_status status = mnp_lapack_svd(&room.lapack, &view, values, &Ut, &Vt);
    assert_no_allocation(intercept_stop());
    assert_ok(status);
    ck_assert_double_le(orthonormality_error(first, p, m, m), 1e-14);
    ck_assert_double_le(orthonormality_error(second, n, n, n), 1e-14);
    for (int i = 0; i < n; i++) {
        double image[SIDE], expected[SIDE] = {0};
        multiply(A, second + i * n, m, n, 1, image);
        if (i < rank)
            mnp_add_scaled(values[i], first + i * m, m, expected);
        assert_close(image, expected, m, 2e-13);
    }
}

START_TEST(least_squares_is_the_shortest_minimiser) {
    int m = shapes[_i].m, n = shapes[_i].n;
    mnp_matrix view = prepare(m, n, shapes[_i].rank), Vt = mnp_view(second, n, n);
    int32_t rank = -1;
    intercept_start();
    manip_status status = mnp_lapack_least_squares(&room.lapack, &view, b, 1e-12, x, &rank);
    assert_no_allocation(intercept_stop());
    assert_ok(status);
    ck_assert_int_eq(rank, shapes[_i].rank);
    multiply(A, x, m, n, 1, first);
    multiply(first, A, 1, m, n, second);
    multiply(b, A, 1, m, n, third);
    assert_close(second, third, n, 1e-10);
    assert_ok(mnp_lapack_svd(&room.lapack, &view, values, NULL, &Vt));
    for (int i = rank; i < n; i++)
        ck_assert_double_le(fabs(mnp_dot(second + i * n, x, n)), 1e-12);
}

START_TEST(pivoted_qr_reveals_the_rank) {
    int m = shapes[_i].m, n = shapes[_i].n, p = m < n ? m : n;
    mnp_matrix view = prepare(m, n, shapes[_i].rank);
    mnp_matrix R = mnp_view(first, p, n), Qt = mnp_view(second, p, m);
    int32_t order[SIDE];
    intercept_start();
    manip_status status = mnp_lapack_pivoted_qr(&room.lapack, &view, order, &R, &Qt);
    assert_no_allocation(intercept_stop());
    assert_ok(status);
    ck_assert_double_le(orthonormality_error(second, p, m, m), 1e-14);
    for (int i = 0; i < p; i++)
        ck_assert((fabs(first[i * n + i]) > 1e-12) == (i < shapes[_i].rank));
    transpose(second, p, m, third);
    multiply(third, first, m, p, n, second);
    for (int i = 0; i < m * n; i++)
        third[i] = A[i / n * n + order[i % n]];
    assert_close(second, third, m * n, 1e-14);
}

START_TEST(lu_solves_or_reports_singularity) {
    int n = shapes[_i].n, rank = shapes[_i].rank, count = n < 3 ? n : 3;
    mnp_matrix view = prepare(n, n, rank);
    random_fill(first, count * n, 1);
    mnp_copy(first, count * n, second);
    intercept_start();
    manip_status status = mnp_lapack_solve(&room.lapack, &view, second, count, 1e-13, second);
    assert_no_allocation(intercept_stop());
    ck_assert_int_eq(status, rank == n ? MANIP_OK : MANIP_ERROR_SINGULAR);
    for (int i = 0; i < count; i++) {
        multiply(A, second + i * n, n, n, 1, x);
        assert_close(rank == n ? x : second + i * n, first + i * n, n, 1e-10);
    }
}

START_TEST(bad_input_never_reaches_lapack) {
    mnp_matrix view = prepare(3, 3, 3), R = mnp_view(first, 3, 3), large = mnp_view(A, 4, 3);
    mnp_lapack *lapack = &room.lapack;
    int32_t order[3];
    ck_assert_int_eq(mnp_lapack_svd(lapack, &large, values, NULL, NULL), MANIP_ERROR_CAPACITY);
    ck_assert_int_eq(mnp_lapack_solve(lapack, &view, first, 4, 0, first), MANIP_ERROR_CAPACITY);
    const manip_status refused = MANIP_ERROR_NOT_FINITE;
    b[1] = NAN;
    ck_assert_int_eq(mnp_lapack_solve(lapack, &view, b, 1, 0, x), refused);
    ck_assert_int_eq(mnp_lapack_least_squares(lapack, &view, b, 0, x, NULL), refused);
    b[1] = 0;
    A[4] = _i ? NAN : INFINITY;
    ck_assert_int_eq(mnp_lapack_svd(lapack, &view, values, NULL, NULL), refused);
    ck_assert_int_eq(mnp_lapack_solve(lapack, &view, b, 1, 0, x), refused);
    ck_assert_int_eq(mnp_lapack_least_squares(lapack, &view, b, 0, x, NULL), refused);
    ck_assert_int_eq(mnp_lapack_pivoted_qr(lapack, &view, order, &R, NULL), refused);
}

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, jacobi_agrees_with_lapack, 0, COUNT(shapes));
    tcase_add_test(tests, jacobi_keeps_the_digits_of_small_values);
    tcase_add_loop_test(tests, svd_gives_the_matrix_and_its_null_space, 0, COUNT(shapes));
    tcase_add_loop_test(tests, least_squares_is_the_shortest_minimiser, 0, COUNT(shapes));
    tcase_add_loop_test(tests, pivoted_qr_reveals_the_rank, 0, COUNT(shapes));
    tcase_add_loop_test(tests, lu_solves_or_reports_singularity, 0, COUNT(shapes));
    tcase_add_loop_test(tests, bad_input_never_reaches_lapack, 0, 2);
}
