/* Mechanisms for the tests of constraints: random ones in any units, and a four-bar. */
#ifndef TEST_CONSTRAINT_MECHANISM_H
#define TEST_CONSTRAINT_MECHANISM_H

#include "math/lapack.h"
#include "math/pose.h"
#include "support/test.h"

#include <stdio.h>
#include <stdlib.h>

enum { JOINTS = 10, MAX_SIZE = 24, SQUARE = MAX_SIZE * MAX_SIZE };

typedef struct {
    manip_model *model;
    manip_state *state;
    manip_constraint_set *set;
    int nq, nv, m;
    double q[MAX_SIZE], v[MAX_SIZE], tau[MAX_SIZE];
    double unit[MAX_SIZE]; /* a coordinate's number for one metre or radian */
} mechanism;

static inline void free_mechanism(mechanism *self) {
    manip_model_free(self->model);
    manip_state_free(self->state);
    manip_constraint_set_free(self->set);
}

/* Takes over `model`, with a state and an empty set. */
static inline void start_mechanism(mechanism *self, manip_model *model,
                                   const manip_constraint_set_options *options) {
    *self = (mechanism){.model = model, .nq = manip_model_nq(model), .nv = manip_model_nv(model)};
    assert_ok(manip_state_create(model, NULL, &self->state, NULL));
    assert_ok(manip_constraint_set_create(model, options, &self->set, NULL));
}

static inline void add_constraint(mechanism *self, const manip_constraint_options *options) {
    assert_ok(manip_constraint_set_add(self->set, options, NULL, NULL));
    self->m = manip_constraint_set_rows(self->set);
}

static inline manip_constraint_options between(const manip_model *model, const char *frame,
                                               const char *reference, uint32_t axes) {
    manip_constraint_options options;
    manip_constraint_options_init(&options, sizeof options);
    options.frame = manip_model_find_frame(model, frame);
    if (reference)
        options.reference = manip_model_find_frame(model, reference);
    options.axes = axes;
    return options;
}

static inline mnp_pose random_pose(double length) {
    mnp_pose pose;
    double turn[3];
    random_fill(turn, 3, 2);
    mnp_rotation_exp(turn, pose.rotation);
    random_fill(pose.position, 3, length);
    return pose;
}

static inline void add_random_link(manip_builder *builder, const char *name, double metre) {
    double center[3], inertia[9] = {0};
    random_fill(center, 3, 0.2 * metre);
    for (int i = 0; i < 3; i++)
        inertia[4 * i] = random_between(0.03, 0.05) * metre * metre;
    assert_ok(manip_builder_add_link(builder, name, random_between(1, 3), center, inertia, NULL));
}

static inline bool slides(int joint) {
    return joint % 4 == 1;
}

/* A tree of the links "a" to "k", in which a metre is the number `metre`. Joints 1, 5 and 9 slide,
 * and their coordinates count a metre as `slide`, through a gear if that is another number. */
static inline manip_model *model_in_units(bool floating, double metre, double slide) {
    static const char *const links[] = {"a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k"};
    static const char *const motors[] = {"A", "B", "C", "D", "E", "F", "G", "H", "I", "J"};
    const char *order[JOINTS];
    manip_builder *builder;
    assert_ok(manip_builder_create(&builder, NULL));
    assert_ok(manip_builder_set_gravity(builder, (double[]){0, 0, -9.81 * metre}, NULL));
    add_random_link(builder, links[0], metre);
    for (int i = 0; i < JOINTS; i++) {
        manip_joint_options joint;
        manip_joint_options_init(&joint, sizeof joint);
        joint.type = slides(i) ? MANIP_JOINT_PRISMATIC : MANIP_JOINT_REVOLUTE;
        order[i] = joint.name = joint.child = links[i + 1];
        joint.parent = links[random_between(0, 1) < 0.8 ? i : (int)random_between(0, i + 1)];
        mnp_pose origin = random_pose(0.3 * metre);
        mnp_pose_to_matrix(&origin, joint.origin);
        add_random_link(builder, joint.child, metre);
        assert_ok(manip_builder_add_joint(builder, &joint, NULL));
        if (slides(i) && slide != metre) {
            order[i] = joint.name = motors[i];
            joint.child = NULL;
            assert_ok(manip_builder_add_joint(builder, &joint, NULL));
            assert_ok(manip_builder_couple(builder, links[i + 1], &motors[i],
                                           (double[]){metre / slide}, 1, 0, NULL));
        }
    }
    assert_ok(manip_builder_set_order(builder, order, JOINTS, NULL));
    manip_model_options options;
    manip_model_options_init(&options, sizeof options);
    options.base = floating ? MANIP_BASE_FLOATING : MANIP_BASE_FIXED;
    manip_model *model;
    assert_ok(manip_builder_compile(builder, &options, &model, NULL));
    manip_builder_free(builder);
    return model;
}

/* A free tree at a random q, v and tau. One seed gives the same motion in all units. */
static inline void random_free_tree(mechanism *self, int seed, double metre, double slide) {
    random_seed((uint64_t)seed + 1);
    int base = seed % 2 ? 6 : 0;
    start_mechanism(self, model_in_units(base > 0, metre, slide), NULL);
    random_fill(self->q, self->nq, 1);
    random_fill(self->v, self->nv, 1);
    random_fill(self->tau, self->nv, 10);
    for (int j = 0; j < self->nv; j++) {
        self->unit[j] = j < base ? (j < 3 ? metre : 1) : (slides(j - base) ? slide : 1);
        self->q[j < base ? j : j + self->nq - self->nv] *= self->unit[j];
        self->v[j] *= self->unit[j];
        self->tau[j] *= metre * metre / self->unit[j];
    }
    assert_ok(manip_state_set(self->state, self->q, self->v));
    assert_ok(manip_state_get(self->state, self->q, NULL));
}

/* A constraint with a random offset, whose anchor is where that offset now stands. */
static inline manip_constraint_options met_constraint(mechanism *self, const char *frame,
                                                      const char *reference, uint32_t axes,
                                                      double metre) {
    manip_constraint_options options = between(self->model, frame, reference, axes);
    mnp_pose offset = random_pose(0.2 * metre), pose;
    double matrix[16];
    assert_ok(reference ? manip_relative_pose(self->state, options.frame, options.reference, matrix)
                        : manip_frame_pose(self->state, options.frame, matrix));
    assert_ok(mnp_pose_read(matrix, &pose));
    pose = mnp_compose(&pose, &offset);
    mnp_pose_to_matrix(&offset, options.offset);
    mnp_pose_to_matrix(&pose, options.anchor);
    return options;
}

/* A row that is not holonomic: the last joint turns the one before it at a ratio that varies. */
static inline manip_status variable_gear(void *user, manip_state *state, const double *q,
                                         const double *v, double *error, double *A,
                                         double *A_rate) {
    (void)state;
    const mechanism *self = user;
    int last = self->nv - 1, other = last - 3;
    double angle = q[other + self->nq - self->nv];
    error[0] = 7; /* must be ignored */
    A[last - 1] = 1;
    A[last] = cos(angle) / self->unit[last];
    A_rate[last] = -sin(angle) * v[other] / self->unit[last];
    return MANIP_OK;
}

/* A random tree on two random constraints that q and v meet. Every third has a callback's row too,
 * and half of them have one constraint twice. */
static inline void random_mechanism(mechanism *self, int seed, double metre, double slide) {
    random_free_tree(self, seed, metre, slide);
    manip_constraint_options loop =
        met_constraint(self, "k", "c", (uint32_t)random_between(1, 64), metre);
    manip_constraint_options contact =
        met_constraint(self, "g", NULL, (uint32_t)random_between(1, 32), metre);
    add_constraint(self, &loop);
    add_constraint(self, &contact);
    if (seed % 4 >= 2)
        add_constraint(self, &contact);
    if (seed % 3 == 0)
        assert_ok(
            manip_constraint_set_add_callback(self->set, variable_gear, self, 1, 0, NULL, NULL));
    self->m = manip_constraint_set_rows(self->set);
    assert_ok(manip_constrained_impact(self->set, self->state, 0, self->v, NULL));
    assert_ok(manip_state_set(self->state, self->q, self->v));
}

/* Sets the state to where (q, v) is after `time` at the acceleration `a` (NULL for none), to first
 * order, which serves central differences. */
static inline void drift(mechanism *self, const double *a, double time) {
    double q[MAX_SIZE], v[MAX_SIZE];
    assert_ok(manip_configuration_integrate(self->model, self->q, self->v, time, q));
    for (int j = 0; j < self->nv; j++)
        v[j] = self->v[j] + (a ? time * a[j] : 0);
    assert_ok(manip_state_set(self->state, q, v));
}

/* C = A B for plain arrays, with A transposed on request; C is rows x columns. */
static inline void product(const double *A, bool transposed, const double *B, int rows, int inner,
                           int columns, double *C) {
    for (int i = 0; i < rows; i++)
        for (int j = 0; j < columns; j++) {
            double sum = 0;
            for (int k = 0; k < inner; k++)
                sum += (transposed ? A[k * rows + i] : A[i * inner + k]) * B[k * columns + j];
            C[i * columns + j] = sum;
        }
}

/* The shortest least-squares solution, by LAPACK's SVD. Returns the rank. */
static inline int shortest_solution(const double *A, int rows, int columns, const double *b,
                                    double *x) {
    mnp_arena arena = {0};
    mnp_lapack_allocate(&arena, rows, columns);
    ck_assert(mnp_arena_commit(&arena));
    mnp_lapack lapack = mnp_lapack_allocate(&arena, rows, columns);
    mnp_matrix view = mnp_view(A, rows, columns);
    int32_t rank = 0;
    assert_ok(mnp_lapack_least_squares(&lapack, &view, b, 1e-12, x, &rank));
    free(arena.base);
    return rank;
}

/* Solves [M −Aᵀ; A 0] (a, λ) = (tau − h, −Ȧ v) whole. */
static inline void solve_kkt(mechanism *self, double *a, double *multipliers) {
    int n = self->nv, size = n + self->m;
    double M[SQUARE], A[SQUARE], K[4 * SQUARE] = {0}, right[2 * MAX_SIZE], x[2 * MAX_SIZE];
    assert_ok(manip_mass_matrix(self->state, M));
    assert_ok(manip_bias_forces(self->state, right));
    assert_ok(manip_constraint_evaluate(self->set, self->state, NULL, A, right + n));
    for (int i = 0; i < size; i++) {
        right[i] = (i < n ? self->tau[i] : 0) - right[i];
        for (int j = 0; j < n; j++) {
            K[i * size + j] = i < n ? M[i * n + j] : A[(i - n) * n + j];
            if (i >= n)
                K[j * size + i] = -K[i * size + j];
        }
    }
    shortest_solution(K, size, size, right, x);
    memcpy(a, x, (size_t)n * sizeof *x);
    memcpy(multipliers, x + n, (size_t)self->m * sizeof *x);
}

static inline manip_builder *four_bar_builder(void) {
    manip_builder *builder;
    assert_ok(manip_builder_load(SOURCE_DIR "/examples/robots/four-bar.urdf", &builder, NULL));
    return builder;
}

/* Compiles and frees `builder`, and closes its loop in three dimensions. */
static inline void close_four_bar(mechanism *self, manip_builder *builder, uint32_t axes,
                                  const manip_constraint_set_options *options) {
    manip_model *model;
    assert_ok(manip_builder_compile(builder, NULL, &model, NULL));
    manip_builder_free(builder);
    start_mechanism(self, model, options);
    manip_constraint_options pin = between(model, "coupler_end", "rocker_end", axes);
    add_constraint(self, &pin);
}

/* Sets the four-bar's crank to an angle and a rate. */
static inline void turn_crank(mechanism *self, double angle, double rate) {
    static const int32_t crank[3] = {1, 0, 0};
    assert_ok(
        manip_constraint_assemble(self->set, crank, (double[]){angle, 0.7 - angle, 1.8}, self->q));
    assert_ok(manip_state_set(self->state, self->q, NULL));
    assert_ok(manip_constraint_complete_velocity(self->set, self->state, crank,
                                                 (double[]){rate, 0, 0}, self->v));
    assert_ok(manip_state_set(self->state, self->q, self->v));
}

#endif
