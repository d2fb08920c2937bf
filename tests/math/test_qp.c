/* A convex program's solution is proved by the Karush-Kuhn-Tucker conditions, so no second solver
 * is needed here. tests/crosscheck/check_qp.py compares with one all the same. */
#include "matrices.h"
#include "support/intercept.h"

#include "math/qp_solve.h"

#include <stdlib.h>

enum { VARIABLES = 16, ROWS = 40 };
enum { PLAIN, ONE_VERTEX, AT_ORIGIN, DEPENDENT, INTEGERS, SCALED, FAR_START, STIFF, FAMILIES };

/* Constraint i is a bound below n, and a row of A from there on. */
static struct {
    mnp_arena arena;
    mnp_qp qp;
    mnp_matrix H, A, B, cholesky, directions;
    int n, m;
    double g[VARIABLES], feasible[VARIABLES], x[VARIABLES];
    double normals[VARIABLES + ROWS][VARIABLES], lower[VARIABLES + ROWS], upper[VARIABLES + ROWS];
} p;

static void allocate(void) {
    p.qp = mnp_qp_allocate(&p.arena, mnp_kernels_choose(), VARIABLES, ROWS);
    p.H = mnp_arena_matrix(&p.arena, VARIABLES, VARIABLES);
    p.B = mnp_arena_matrix(&p.arena, VARIABLES, VARIABLES);
    p.cholesky = mnp_arena_matrix(&p.arena, VARIABLES, VARIABLES);
    p.directions = mnp_arena_matrix(&p.arena, VARIABLES, VARIABLES);
    p.A = mnp_arena_matrix(&p.arena, ROWS, VARIABLES);
}

static void set_up(void) {
    p.arena = (mnp_arena){0};
    allocate();
    ck_assert(mnp_arena_commit(&p.arena));
    allocate();
}

static void tear_down(void) {
    free(p.arena.base);
}

static double length(const double *x) {
    return sqrt(mnp_dot(x, x, p.n));
}

static void draw_cost(int family) {
    double root[VARIABLES * VARIABLES] = {0};
    random_matrix(p.n, p.n, family == STIFF ? p.n / 2 + 1 : p.n, root);
    mnp_matrix_fill(&p.H, p.n, p.n, family == STIFF ? 1e-9 : family == INTEGERS ? 1 : 0.05);
    for (int i = 0; family != INTEGERS && i < p.n * p.n; i++)
        mnp_row(&p.H, i / p.n)[i % p.n] += mnp_dot(root + i / p.n * p.n, root + i % p.n * p.n, p.n);
    random_fill(p.g, p.n, family == FAR_START ? 1e8 : 10);
    random_fill(p.feasible, p.n, family == AT_ORIGIN ? 0 : 2);
    for (int i = 0; family == INTEGERS && i < p.n; i++) {
        p.g[i] = round(p.g[i]);
        p.feasible[i] = round(p.feasible[i]);
    }
}

static void draw_normal(int family, int index) {
    double *normal = p.normals[index],
           scale = family == SCALED ? pow(10, random_between(-8, 8)) : 1;
    bool combined = family == DEPENDENT && random_below(2);
    random_fill(normal, p.n, combined ? 0 : scale);
    for (int terms = combined ? random_below(4) : 0; terms > 0; terms--)
        mnp_add_scaled(random_between(-2, 2), p.normals[random_below(index)], p.n, normal);
    for (int j = 0; family == INTEGERS && j < p.n; j++)
        normal[j] = round(normal[j]);
}

/* In the degenerate families, many more than n constraints pass through the feasible point. */
static double draw_gap(int family, int index) {
    if (random_below(4) == 0)
        return INFINITY;
    if (random_below(family == PLAIN ? 100 : family == ONE_VERTEX ? 2 : 4) == 0)
        return 0;
    return family == INTEGERS ? 1 : random_between(0, 1) * length(p.normals[index]);
}

static void draw(int family) {
    p.n = 1 + random_below(VARIABLES);
    p.m = random_below(ROWS - 3);
    draw_cost(family);
    for (int i = 0; i < p.n + p.m; i++) {
        for (int j = 0; j < p.n; j++)
            p.normals[i][j] = i == j;
        if (i >= p.n)
            draw_normal(family, i);
        double value = mnp_dot(p.normals[i], p.feasible, p.n);
        p.lower[i] = value - draw_gap(family, i);
        p.upper[i] = value + draw_gap(family, i);
    }
}

static mnp_qp_constraints constraints(void) {
    mnp_matrix_fill(&p.A, p.m, p.n, 0);
    for (int i = 0; i < p.m; i++)
        mnp_copy(p.normals[p.n + i], p.n, mnp_row(&p.A, i));
    return (mnp_qp_constraints){p.n,           p.lower,       p.upper,       p.A,
                                p.lower + p.n, p.upper + p.n, .tolerance = 0};
}

static manip_status solve(void) {
    mnp_qp_constraints c = constraints();
    return qp_solve(&p.qp, &p.H, p.g, &c, p.cholesky, p.directions, p.x);
}

/* How far x is outside a constraint, or from the side that a multiplier's sign names. */
static double primal_error(void) {
    double worst = 0;
    for (int i = 0; i < p.n + p.m; i++) {
        double value = mnp_dot(p.normals[i], p.x, p.n);
        double error = fmax(p.lower[i] - value, value - p.upper[i]);
        for (int j = 0; j < p.qp.active_count; j++)
            if (p.qp.active[j] == i && p.qp.multipliers[j] != 0)
                error = fabs(value - (p.qp.multipliers[j] > 0 ? p.lower[i] : p.upper[i]));
        if (i < p.n && (value < p.lower[i] || value > p.upper[i]))
            return INFINITY;
        if (error > 0)
            worst = fmax(worst, error / length(p.normals[i]));
    }
    return worst / (1 + length(p.x));
}

/* The sum of multipliers times normals; returns the size of its terms. */
static double constraint_force(double *force) {
    double size = 0;
    mnp_zero(force, p.n);
    for (int j = 0; j < p.qp.active_count; j++) {
        mnp_add_scaled(p.qp.multipliers[j], p.normals[p.qp.active[j]], p.n, force);
        size += fabs(p.qp.multipliers[j]) * length(p.normals[p.qp.active[j]]);
    }
    return size;
}

static double stationarity_error(void) {
    double force[VARIABLES] = {0}, size = constraint_force(force) + length(p.g);
    for (int i = 0; i < p.n; i++) {
        force[i] -= mnp_dot(mnp_row(&p.H, i), p.x, p.n) + p.g[i];
        size += length(mnp_row(&p.H, i)) * length(p.x);
    }
    return length(force) / (1 + size);
}

START_TEST(solutions_meet_the_optimality_conditions) {
    int limited = 0;
    for (int round = 0; round < 1500; round++) {
        draw(_i);
        manip_status status = solve();
        ck_assert_int_eq(status, p.qp.active_count > 0 ? MANIP_LIMITED : MANIP_OK);
        limited += status == MANIP_LIMITED;
        ck_assert_double_le(primal_error(), 1e-9);
        /* In the stiff family the Hessian's condition number reaches 1e11. */
        ck_assert_double_le(stationarity_error(), _i == STIFF ? 1e-5 : 1e-11);
    }
    ck_assert_int_gt(limited, 1200);
}

/* The guess is the answer's own active set, that of a nearby problem, and then nonsense. */
START_TEST(a_warm_start_gives_the_cold_answer) {
    int32_t entries[VARIABLES];
    int iterations[2] = {0};
    for (int round = 0; round < 1500; round++) {
        mnp_active_set guess = {0, entries};
        double cold[VARIABLES];
        draw(_i);
        ck_assert_int_ge(solve(), 0);
        mnp_qp_active_set(&p.qp, &guess);
        for (int i = 0; round % 3 == 1 && i < p.n; i++)
            p.g[i] *= random_between(0.9, 1.1);
        for (int i = 0; round % 3 == 2 && i < guess.count; i++)
            entries[i] = (2 * random_below(2) - 1) * (1 + random_below(p.n + p.m + 2));
        ck_assert_int_ge(solve(), 0);
        mnp_copy(p.x, p.n, cold);
        iterations[0] += round % 3 == 0 ? p.qp.iterations : 0;
        mnp_qp_constraints c = constraints();
        c.guess = &guess;
        ck_assert_int_ge(qp_solve(&p.qp, &p.H, p.g, &c, p.cholesky, p.directions, p.x), 0);
        iterations[1] += round % 3 == 0 ? p.qp.iterations : 0;
        ck_assert_double_le(primal_error(), 1e-9);
        ck_assert_double_le(stationarity_error(), _i == STIFF ? 1e-5 : 1e-11);
        assert_close(p.x, cold, p.n, _i == STIFF ? 1e-4 : 1e-9 + 1e-14 * length(p.g));
    }
    ck_assert_int_lt(10 * iterations[1], iterations[0]);
}

/* Three rows whose lower sides, summed, pass the upper side of the sum of the rows. */
START_TEST(contradictions_are_reported) {
    for (int round = 0; round < 300; round++) {
        draw(_i);
        int last = p.n + p.m + 3;
        mnp_zero(p.normals[last], p.n);
        p.lower[last] = -INFINITY;
        p.upper[last] = -1e-7 * (1 + length(p.g)); /* the tolerance grows with x, and x with g */
        for (int i = last - 3; i < last; i++) {
            random_fill(p.normals[i], p.n, 1);
            p.lower[i] = mnp_dot(p.normals[i], p.feasible, p.n);
            p.upper[i] = INFINITY;
            mnp_add_scaled(1, p.normals[i], p.n, p.normals[last]);
            p.upper[last] += p.lower[i];
        }
        p.m += 4;
        mnp_copy(p.feasible, p.n, p.x);
        ck_assert_int_eq(solve(), MANIP_ERROR_INFEASIBLE);
        ck_assert_int_ge(p.qp.blocking, 0);
        assert_close(p.x, p.feasible, p.n, 0);
    }
}

/* From x0 = feasible + Bᵀ y, the answer must be x0 + Bᵀ B (Σ multiplier · normal). */
START_TEST(projection_stays_in_the_given_directions) {
    const mnp_kernels *k = mnp_kernels_choose();
    for (int round = 0; round < 500; round++) {
        draw(_i);
        mnp_matrix_fill(&p.B, random_below(p.n + 1), p.n, 0);
        double expected[VARIABLES], force[VARIABLES] = {0}, y[VARIABLES];
        mnp_copy(p.feasible, p.n, p.x);
        for (int i = 0; i < p.B.rows; i++) {
            random_fill(mnp_row(&p.B, i), p.n, 1);
            mnp_add_scaled(random_between(-3, 3), mnp_row(&p.B, i), p.n, p.x);
        }
        mnp_copy(p.x, p.n, expected);
        mnp_qp_constraints c = constraints();
        intercept_start();
        manip_status status = mnp_qp_project(&p.qp, &p.B, &c, p.x);
        assert_real_time(intercept_stop());
        ck_assert_int_ge(status, 0);
        ck_assert_double_le(primal_error(), 1e-9);
        double size = constraint_force(force);
        mnp_apply(k, &p.B, force, y);
        for (int i = 0; i < p.B.rows; i++)
            mnp_add_scaled(y[i], mnp_row(&p.B, i), p.n, expected);
        assert_close(p.x, expected, p.n, 1e-12 * (1 + size));
    }
}

START_TEST(a_point_is_projected_onto_a_half_plane) {
    double x[2] = {2, 1}, lower = -INFINITY, upper = 1;
    mnp_matrix_fill(&p.A, 1, 2, 1);
    p.A.at[1] = 1;
    mnp_qp_constraints c = {.variables = 2, .A = p.A, .lower = &lower, .upper = &upper};
    ck_assert_int_eq(mnp_qp_project(&p.qp, NULL, &c, x), MANIP_LIMITED);
    assert_close(x, ((double[]){1, 0}), 2, 1e-15);
    ck_assert_int_eq(p.qp.active[0], 2);
    ck_assert_double_eq_tol(p.qp.multipliers[0], -1, 1e-15);
    upper = 0.999;
    c.tolerance = 0.001;
    assert_ok(mnp_qp_project(&p.qp, NULL, &c, x));
    ck_assert_int_eq(p.qp.iterations, 0);
}

START_TEST(impossible_rows_are_infeasible) {
    const double rows[][3] = {{1, 2, 1}, {0, 1, 2}, {1, INFINITY, INFINITY}};
    double x = 0;
    mnp_matrix_fill(&p.A, 1, 1, rows[_i][0]);
    mnp_qp_constraints c = {.variables = 1, .A = p.A, .lower = rows[_i] + 1, .upper = rows[_i] + 2};
    ck_assert_int_eq(mnp_qp_project(&p.qp, NULL, &c, &x), MANIP_ERROR_INFEASIBLE);
}

/* Only an x[1] of 1e12 or so would meet the row. */
START_TEST(a_tiny_entry_excuses_no_bound) {
    double x[2] = {0}, lower = 2, upper = INFINITY;
    mnp_matrix_fill(&p.A, 1, 2, 1);
    p.A.at[1] = pow(10, -8 - _i);
    mnp_qp_constraints c = {.variables = 2,
                            .x_lower = (const double[]){-1, -1},
                            .x_upper = (const double[]){1, 1},
                            .A = p.A,
                            .lower = &lower,
                            .upper = &upper};
    ck_assert_int_eq(mnp_qp_project(&p.qp, NULL, &c, x), MANIP_ERROR_INFEASIBLE);
}

START_TEST(an_empty_problem_is_solved) {
    draw(PLAIN);
    p.n = p.m = 0;
    mnp_matrix_fill(&p.H, 0, 0, 0);
    assert_ok(solve());
}

void add_tests(TCase *tests) {
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_loop_test(tests, solutions_meet_the_optimality_conditions, 0, FAMILIES);
    tcase_add_loop_test(tests, a_warm_start_gives_the_cold_answer, 0, FAMILIES);
    tcase_add_loop_test(tests, contradictions_are_reported, 0, FAMILIES);
    tcase_add_loop_test(tests, projection_stays_in_the_given_directions, 0, FAR_START);
    tcase_add_test(tests, a_point_is_projected_onto_a_half_plane);
    tcase_add_loop_test(tests, impossible_rows_are_infeasible, 0, 3);
    tcase_add_loop_test(tests, a_tiny_entry_excuses_no_bound, 0, 10);
    tcase_add_test(tests, an_empty_problem_is_solved);
}
