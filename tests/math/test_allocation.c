/* Control allocation against closed forms, and against trying every active set. */
#include "support/intercept.h"
#include "support/test.h"

#include <string.h>

enum { MAX_ROWS = 6, MAX_COUNT = 24, ENUMERATED = 6 };

typedef struct {
    int m, n;
    double B[MAX_ROWS * MAX_COUNT], wrench[MAX_ROWS], row_weights[MAX_ROWS];
    double lower[MAX_COUNT], upper[MAX_COUNT], preferred[MAX_COUNT], weights[MAX_COUNT];
} problem;

typedef struct {
    manip_status status;
    double forces[MAX_COUNT], achieved[MAX_ROWS];
} answer;

static manip_allocation *create(const problem *p) {
    const manip_allocation_options options = {sizeof options, 0, p->weights, p->row_weights};
    manip_allocation *allocation = NULL;
    assert_ok(manip_allocation_create(p->m, p->n, &options, &allocation, NULL));
    return allocation;
}

static answer solve_warm(manip_allocation *allocation, const problem *p) {
    answer a = {.status = manip_allocation_set_matrix(allocation, p->B)};
    a.status |= manip_allocation_set_limits(allocation, p->lower, p->upper);
    a.status |= manip_allocation_solve(allocation, p->wrench, p->preferred, a.forces, a.achieved);
    return a;
}

static answer solve_cold(const problem *p) {
    manip_allocation *allocation = create(p);
    const answer a = solve_warm(allocation, p);
    manip_allocation_free(allocation);
    return a;
}

static void expect(const problem *p, manip_status status, const double *forces) {
    const answer a = solve_cold(p);
    ck_assert_int_eq(a.status, status);
    assert_close(a.forces, forces, p->n, 1e-13);
}

/* Actuators that only pull, with equal weights. */
static problem tendons(int m, int n, const double *B) {
    problem p = {.m = m, .n = n};
    memcpy(p.B, B, sizeof(double) * (size_t)(m * n));
    for (int i = 0; i < m; i++)
        p.row_weights[i] = 1;
    for (int j = 0; j < n; j++) {
        p.weights[j] = 1;
        p.upper[j] = INFINITY;
    }
    return p;
}

START_TEST(antagonists_share_a_torque_until_one_is_slack_and_the_other_saturates) {
    problem p = tendons(1, 2, (double[]){0.02, -0.02});
    p.preferred[0] = p.preferred[1] = 30;
    p.upper[0] = p.upper[1] = 200;
    p.wrench[0] = 0.4;
    expect(&p, MANIP_OK, (double[]){40, 20});
    p.wrench[0] = -2;
    expect(&p, MANIP_LIMITED, (double[]){0, 100});
    p.wrench[0] = 4;
    expect(&p, MANIP_LIMITED, (double[]){200, 0});
    p.wrench[0] = 4.000001;
    expect(&p, MANIP_LIMITED | MANIP_UNREACHED, (double[]){200, 0});
}
END_TEST

START_TEST(parallel_actuators_share_inversely_to_their_weights) {
    problem p = tendons(2, 3, (double[]){1, 1, 1, 2, 2, 2}); /* of rank 1 */
    memcpy(p.weights, (double[]){1, 2, 4}, 3 * sizeof(double));
    p.wrench[0] = 7;
    p.wrench[1] = 14;
    expect(&p, MANIP_OK, (double[]){4, 2, 1});
    /* The sum s has the least 3 (s − 14)² + (2 s − 3.5)². */
    p.row_weights[0] = 3;
    p.wrench[0] = 14;
    p.wrench[1] = 3.5;
    expect(&p, MANIP_UNREACHED, (double[]){4, 2, 1});
    p.row_weights[1] = 0;
    expect(&p, MANIP_OK, (double[]){8, 4, 2});
    p.upper[0] = 0;
    expect(&p, MANIP_LIMITED, (double[]){0, 28.0 / 3, 14.0 / 3});
}
END_TEST

START_TEST(a_moment_arm_that_is_rounding_error_draws_no_force) {
    problem p = tendons(2, 2, (double[]){1, 0, 0, 6e-17});
    p.wrench[0] = p.wrench[1] = 1;
    p.preferred[1] = 5;
    expect(&p, MANIP_UNREACHED, (double[]){1, 5});
    p.B[0] = p.B[3] = 0;
    expect(&p, MANIP_UNREACHED | MANIP_LIMITED, p.preferred);
}
END_TEST

static double whole_between(int low, int high) {
    return floor(random_between(low, high + 1));
}

/* Small integers give repeated and zero columns, lost rank, and wrenches on corners and edges. */
static void draw(problem *p, bool integers) {
    for (int i = 0; i < p->m * p->n; i++)
        p->B[i] = integers ? whole_between(-1, 1) : random_between(-1, 1);
    if (p->m > 2 && random_between(0, 1) < 0.3)
        for (int j = 0; j < p->n; j++)
            p->B[j] = p->B[p->n + j] - 2 * p->B[2 * p->n + j];
    double forces[MAX_COUNT], reach = whole_between(0, 1);
    for (int j = 0; j < p->n; j++) {
        p->lower[j] = whole_between(-1, 1);
        p->upper[j] = p->lower[j] + whole_between(0, 4);
        p->preferred[j] = integers ? whole_between(-1, 3) : random_between(-1, 3);
        forces[j] = fmin(fmax(whole_between(-3, 6), p->lower[j]), p->upper[j]);
        p->lower[j] = random_between(0, 1) < 0.1 ? -INFINITY : p->lower[j];
        p->upper[j] = random_between(0, 1) < 0.2 ? INFINITY : p->upper[j];
    }
    for (int i = 0; i < p->m; i++) {
        p->wrench[i] = reach * whole_between(-p->n, p->n);
        for (int j = 0; j < p->n; j++)
            p->wrench[i] += p->B[i * p->n + j] * forces[j];
    }
}

static problem random_problem(int max_rows, int max_count, double decades, bool integers) {
    problem p = {.m = (int)whole_between(1, max_rows), .n = (int)whole_between(1, max_count)};
    for (int i = 0; i < p.m; i++)
        p.row_weights[i] = pow(10, random_between(-decades, decades));
    for (int j = 0; j < p.n; j++)
        p.weights[j] = pow(10, random_between(-decades, decades));
    draw(&p, integers);
    return p;
}

/* The weighted length of wrench − B f, whose weighted rows go to `residual`. */
static double miss(const problem *p, const double *forces, double *residual) {
    double sum = 0;
    for (int i = 0; i < p->m; i++) {
        residual[i] = p->wrench[i];
        for (int j = 0; j < p->n; j++)
            residual[i] -= p->B[i * p->n + j] * forces[j];
        residual[i] *= sqrt(p->row_weights[i]);
        sum += residual[i] * residual[i];
    }
    return sqrt(sum);
}

/* Digit j of `set` in base 3 leaves force j free, or puts it at its lower or upper limit. The free
 * ones come from the pseudo-inverse. False if any is then beyond a limit. */
static bool try_active_set(const problem *p, manip_inverse *inverse, int set, double *forces) {
    double A[MAX_ROWS * ENUMERATED] = {0}, residual[MAX_ROWS], x[ENUMERATED] = {0};
    for (int j = 0; j < p->n; j++, set /= 3) {
        forces[j] = (double[]){p->preferred[j], p->lower[j], p->upper[j]}[set % 3];
        for (int i = 0; set % 3 == 0 && i < p->m; i++)
            A[i * p->n + j] = sqrt(p->row_weights[i] / p->weights[j]) * p->B[i * p->n + j];
    }
    miss(p, forces, residual);
    bool within =
        manip_inverse_set_matrix(inverse, A) >= 0 && manip_inverse_solve(inverse, residual, x) >= 0;
    for (int j = 0; j < p->n; j++) {
        forces[j] += x[j] / sqrt(p->weights[j]);
        within &= forces[j] >= p->lower[j] - 1e-10 && forces[j] <= p->upper[j] + 1e-10;
    }
    return within;
}

/* Returns the least miss. */
static double enumerate(const problem *p, double *best) {
    const manip_inverse_options options = {.size = sizeof options, .tolerance = 1e-10};
    manip_inverse *inverse = NULL;
    assert_ok(manip_inverse_create(p->m, p->n, &options, &inverse, NULL));
    double least_miss = INFINITY, least_cost = INFINITY, forces[ENUMERATED], residual[MAX_ROWS];
    for (int set = 0; set < pow(3, p->n); set++) {
        if (!try_active_set(p, inverse, set, forces))
            continue;
        double missed = miss(p, forces, residual), cost = 0;
        for (int j = 0; j < p->n; j++)
            cost += p->weights[j] * pow(forces[j] - p->preferred[j], 2);
        if (missed < least_miss - 1e-11 || (missed < least_miss + 1e-11 && cost < least_cost)) {
            least_miss = missed;
            least_cost = cost;
            memcpy(best, forces, sizeof forces);
        }
    }
    manip_inverse_free(inverse);
    return least_miss;
}

static bool keeps_limits(const problem *p, const answer *a) {
    bool within = a->status >= 0;
    for (int j = 0; j < p->n; j++)
        within &= a->forces[j] >= p->lower[j] && a->forces[j] <= p->upper[j];
    return within;
}

START_TEST(it_finds_the_best_of_all_active_sets) {
    use_isa(_i);
    random_seed(1 + (uint64_t)_i);
    int unreached = 0;
    for (int run = 0; run < 1000; run++) {
        const problem p = random_problem(4, ENUMERATED, run % 3 ? 1 : 0, run % 2);
        const answer a = solve_cold(&p);
        double best[ENUMERATED];
        bool reachable = enumerate(&p, best) < 1e-9;
        ck_assert(keeps_limits(&p, &a));
        ck_assert_int_eq(!(a.status & MANIP_UNREACHED), reachable);
        assert_close(a.forces, best, p.n, 1e-9);
        if (reachable)
            assert_close(a.achieved, p.wrench, p.m, 1e-11);
        unreached += !reachable;
    }
    ck_assert(unreached > 200 && unreached < 800);
}
END_TEST

/* Between solves the whole problem changes, or only the wrench and by a little. */
START_TEST(a_warm_start_changes_nothing) {
    random_seed(5);
    for (int run = 0; run < 1000; run++) {
        problem p = random_problem(MAX_ROWS, MAX_COUNT, 1, run % 2);
        manip_allocation *allocation = create(&p);
        for (int tick = 0; tick < 12; tick++) {
            if (tick % 3 == 0)
                draw(&p, run % 2);
            else
                p.wrench[tick % p.m] += random_between(-0.1, 0.1);
            const answer warm = solve_warm(allocation, &p), cold = solve_cold(&p);
            ck_assert(keeps_limits(&p, &warm) && keeps_limits(&p, &cold));
            ck_assert_int_eq(warm.status & MANIP_UNREACHED, cold.status & MANIP_UNREACHED);
            assert_close(warm.forces, cold.forces, p.n, 1e-9);
        }
        manip_allocation_free(allocation);
    }
}
END_TEST

START_TEST(a_huge_wrench_leaves_no_trace_in_the_next) {
    problem p = tendons(1, 3, (double[]){0.3, 0.7, -0.9});
    manip_allocation *allocation = create(&p);
    p.wrench[0] = 1e14;
    ck_assert_int_ge(solve_warm(allocation, &p).status, 0);
    p.wrench[0] = 0.58;
    const answer a = solve_warm(allocation, &p);
    assert_close(a.forces, ((double[]){0.3, 0.7, 0}), 3, 1e-13);
    manip_allocation_free(allocation);
}
END_TEST

START_TEST(no_weights_keep_a_wrench_from_being_made) {
    random_seed(6);
    for (int run = 0; run < 20000; run++) {
        problem p = random_problem(MAX_ROWS, MAX_COUNT, 4, run % 2);
        for (int i = 0; i < p.m; i++)
            p.row_weights[i] = pow(10, random_between(-6, 6));
        const answer weighted = solve_cold(&p);
        for (int j = 0; j < MAX_COUNT; j++)
            p.weights[j] = p.row_weights[j % MAX_ROWS] = 1;
        const answer plain = solve_cold(&p);
        ck_assert_msg(keeps_limits(&p, &weighted), "run %d: status %d", run, weighted.status);
        ck_assert_msg(!((weighted.status ^ plain.status) & MANIP_UNREACHED), "run %d", run);
    }
}
END_TEST

START_TEST(solving_is_real_time_safe) {
    random_seed(7);
    problem p = tendons(MAX_ROWS, MAX_COUNT, (double[MAX_ROWS * MAX_COUNT]){0});
    manip_allocation *allocation = create(&p);
    manip_status flags = 0;
    intercept_start();
    for (int tick = 0; tick < 1000; tick++) {
        draw(&p, tick % 2);
        flags |= solve_warm(allocation, &p).status;
    }
    assert_real_time(intercept_stop());
    ck_assert_int_eq(flags, MANIP_LIMITED | MANIP_UNREACHED);
    manip_allocation_free(allocation);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_test(tests, antagonists_share_a_torque_until_one_is_slack_and_the_other_saturates);
    tcase_add_test(tests, parallel_actuators_share_inversely_to_their_weights);
    tcase_add_test(tests, a_moment_arm_that_is_rounding_error_draws_no_force);
    tcase_add_loop_test(tests, it_finds_the_best_of_all_active_sets, 0, ISA_COUNT);
    tcase_add_test(tests, a_warm_start_changes_nothing);
    tcase_add_test(tests, a_huge_wrench_leaves_no_trace_in_the_next);
    tcase_add_test(tests, no_weights_keep_a_wrench_from_being_made);
    tcase_add_test(tests, solving_is_real_time_safe);
}
