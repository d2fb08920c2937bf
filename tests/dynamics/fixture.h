/* A random tree at a random state, and the list of trees that the property tests run on. */
#ifndef TEST_DYNAMICS_FIXTURE_H
#define TEST_DYNAMICS_FIXTURE_H

#include "support/tree.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_NV = 208, MAX_SQUARE = MAX_NV * MAX_NV };

static const double zeros[MAX_NV];

typedef struct {
    tree t;
    manip_state *state;
    int nv, tip;
    double q[MAX_NV], v[MAX_NV], a[MAX_NV];
    void *blocks[32];
    int block_count;
} fixture;

/* Exactly `count` numbers, so that a sanitizer sees an overrun; NaN shows what was not written. */
static inline double *numbers(fixture *f, int count) {
    double *block = malloc(count > 0 ? sizeof(double) * (size_t)count : 1);
    if (!block || f->block_count == COUNT(f->blocks))
        abort();
    for (int i = 0; i < count; i++)
        block[i] = NAN;
    return f->blocks[f->block_count++] = block;
}

static inline double *exact_copy(fixture *f, const double *values, int count) {
    return memcpy(numbers(f, count), values, sizeof(double) * (size_t)count);
}

static inline void fixture_start(fixture *f, tree t) {
    *f = (fixture){.t = t, .nv = t.nv, .tip = t.bodies[t.tip].frame};
    assert_ok(manip_state_create(t.model, NULL, &f->state, NULL));
    random_state(t.model, f->q, f->v);
    random_fill(f->a, f->nv, 2);
    assert_ok(manip_state_set(f->state, exact_copy(f, f->q, t.nq), exact_copy(f, f->v, t.nv)));
}

static inline void fixture_free(fixture *f) {
    for (int i = 0; i < f->block_count; i++)
        free(f->blocks[i]);
    tree_free(&f->t);
    manip_state_free(f->state);
}

/* Sets the state to where q gets along `direction` in `time`, with the velocity v + time a. */
static inline void move(fixture *f, const double *direction, const double *a, double time) {
    double q[MAX_NV], v[MAX_NV];
    for (int i = 0; i < f->nv; i++)
        v[i] = f->v[i] + time * a[i];
    if (manip_configuration_integrate(f->t.model, f->q, direction, time, q) < 0 ||
        manip_state_set(f->state, q, v) < 0)
        ck_abort();
}

/* The rate of `count` numbers along such a motion, by a central difference of fourth order. */
static inline void differentiate(fixture *f, const double *direction, const double *a,
                                 manip_status (*query)(fixture *, double *), int count,
                                 double *rate) {
    static double sample[MAX_SQUARE];
    const double step = 1e-4, times[] = {-2, -1, 1, 2}, weights[] = {1, -8, 8, -1};
    memset(rate, 0, sizeof(double) * (size_t)count);
    for (int k = 0; k < 4; k++) {
        move(f, direction, a, step * times[k]);
        if (query(f, sample) < 0)
            ck_abort();
        for (int i = 0; i < count; i++)
            rate[i] += weights[k] * sample[i] / (12 * step);
    }
    move(f, direction, a, 0);
}

/* C (m x n) = A B or A Bᵀ, with `inner` terms in each sum. */
static inline double *product(fixture *f, const double *A, const double *B, bool transposed, int m,
                              int inner, int n) {
    double *C = numbers(f, m * n);
    for (int i = 0; i < m; i++) {
        for (int j = 0; j < n; j++) {
            C[i * n + j] = 0;
            for (int k = 0; k < inner; k++)
                C[i * n + j] += A[i * inner + k] * (transposed ? B[j * inner + k] : B[k * n + j]);
        }
    }
    return C;
}

static inline double *times(fixture *f, const double *A, const double *x, int rows) {
    return product(f, A, x, false, rows, f->nv, 1);
}

/* Sizes around the multiples of each width, also after a floating base's six lanes, and past the 63
 * blocks that have a bit of their own. Small trees come with every shape, base and feature. */
static inline void for_each_tree(int isa, int max_joints, void (*check)(fixture *)) {
    static const int sizes[] = {0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10,  11,  15, 16,
                                17, 18, 23, 24, 25, 31, 32, 33, 63, 65, 127, 129, 200};
    use_isa(isa);
    int turn = 0;
    for (int s = 0; s < COUNT(sizes) && sizes[s] <= max_joints; s++) {
        for (int k = 0; k < (sizes[s] < 20 ? 9 : 3); k++, turn++) {
            const int base = k % 3, shape = (k / 3 + k + s) % TREE_SHAPES;
            if (sizes[s] == 0 && base != MANIP_BASE_FLOATING)
                continue;
            fixture f;
            fixture_start(&f,
                          tree_create((uint64_t)turn, sizes[s], shape, base, turn * 5 % 11 % 8));
            check(&f);
            fixture_free(&f);
        }
    }
}

#define TREE_TEST(name, max_joints)                                                                \
    static void name##_on(fixture *f);                                                             \
    START_TEST(name) {                                                                             \
        for_each_tree(_i, max_joints, name##_on);                                                  \
    }                                                                                              \
    END_TEST                                                                                       \
    static void name##_on(fixture *f)

#define add_tree_test(tests, name) tcase_add_loop_test(tests, name, 0, ISA_COUNT)

#endif
