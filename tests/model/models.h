/* Making small models and comparing them. */
#ifndef TEST_MODEL_MODELS_H
#define TEST_MODEL_MODELS_H

#include "support/test.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_SIZE = 64 }; /* numbers in a configuration */

#define INERTIA "<inertia ixx='0.2' ixy='0.01' ixz='0.02' iyy='0.3' iyz='0.03' izz='0.4'/>"
#define INERTIAL "<inertial><origin xyz='0.1 0.2 0.3'/><mass value='2'/>" INERTIA "</inertial>"
#define LINK(name) "<link name='" name "'>" INERTIAL "</link>"
#define ORIGIN "<origin xyz='0.3 -0.1 0.2' rpy='0.4 0.5 -0.6'/>"
#define LIMIT "<limit lower='-2' upper='3' velocity='4' effort='5'/>"
#define JOINT(name, type, parent, child, rest)                                                     \
    "<joint name='" name "' type='" type "'><parent link='" parent "'/><child link='" child        \
    "'/>" rest "</joint>"
#define ROBOT(parts) "<robot name='r'>" parts "</robot>"

/* Two branches: j1 carries j2, which carries j3, and j4. */
// clang-format off
#define TREE_PARTS \
    LINK("a") LINK("b") LINK("c") LINK("d") LINK("e") \
    JOINT("j1", "revolute", "a", "b", ORIGIN LIMIT "<axis xyz='0 0 1'/>") \
    JOINT("j2", "prismatic", "b", "c", ORIGIN LIMIT "<axis xyz='1 2 3'/>") \
    JOINT("j4", "continuous", "b", "e", ORIGIN "<axis xyz='0 -1 0'/>") \
    JOINT("j3", "revolute", "c", "d", ORIGIN LIMIT)
// clang-format on
#define TREE ROBOT(TREE_PARTS)

#define assert_contains(text, part)                                                                \
    ck_assert_msg((text) && strstr(text, part), "'%s' lacks '%s'", text, part)

static inline manip_builder *builder_of(const char *text) {
    manip_builder *builder = NULL;
    manip_error error = {{0}};
    manip_status status = manip_builder_parse(text, (int64_t)strlen(text), &builder, &error);
    ck_assert_msg(status == MANIP_OK, "%s", error.message);
    return builder;
}

/* Frees the builder. */
static inline manip_model *compiled(manip_builder *builder, int32_t base) {
    const manip_model_options options = {.size = sizeof options, .base = base};
    manip_model *model = NULL;
    manip_error error = {{0}};
    manip_status status = manip_builder_compile(builder, &options, &model, &error);
    ck_assert_msg(status == MANIP_OK, "%s", error.message);
    manip_builder_free(builder);
    return model;
}

static inline manip_model *model_of(const char *text) {
    return compiled(builder_of(text), MANIP_BASE_FIXED);
}

static inline manip_state *state_at(const manip_model *model, const double *q, const double *v) {
    manip_state *state = NULL;
    assert_ok(manip_state_create(model, NULL, &state, NULL));
    assert_ok(manip_state_set(state, q, v));
    return state;
}

/* The names of the coordinates with spaces between them; it holds until the next call. */
static inline const char *coordinates_of(const manip_model *model) {
    static char names[512];
    char *end = names;
    *end = '\0';
    for (int32_t i = 0; i < manip_model_nv(model); i++)
        end = stpcpy(stpcpy(end, i ? " " : ""), manip_model_coordinate_name(model, i));
    return names;
}

/* The first warning that contains `word`, or NULL. */
static inline const char *warning_with(const manip_model *model, const char *word) {
    for (int32_t i = 0; manip_model_warning(model, i); i++)
        if (strstr(manip_model_warning(model, i), word))
            return manip_model_warning(model, i);
    return NULL;
}

#define assert_no_warning(model) ck_assert_pstr_eq(manip_model_warning(model, 0), NULL)

/* Each frame of `model` stands where the one of that name does in `other`. */
static inline void assert_same_poses(const manip_model *model, manip_state *state,
                                     const manip_model *other, manip_state *other_state) {
    for (int32_t i = 0; i < manip_model_frame_count(model); i++) {
        int32_t frame = manip_model_find_frame(other, manip_model_frame_name(model, i));
        double pose[16], expected[16];
        assert_ok(manip_frame_pose(state, i, pose));
        assert_ok(manip_frame_pose(other_state, frame, expected));
        assert_close(pose, expected, 16, 1e-13);
    }
}

/* The same poses and torques at a random state. Frees both models. */
static inline void assert_same_robot(manip_model *model, manip_model *other) {
    int32_t nv = manip_model_nv(model);
    ck_assert_int_eq(manip_model_nq(model), manip_model_nq(other));
    double q[MAX_SIZE], v[MAX_SIZE], a[MAX_SIZE], tau[MAX_SIZE], expected[MAX_SIZE];
    random_fill(q, MAX_SIZE, 1);
    random_fill(v, MAX_SIZE, 1);
    random_fill(a, MAX_SIZE, 1);
    manip_state *state = state_at(model, q, v), *other_state = state_at(other, q, v);
    assert_same_poses(model, state, other, other_state);
    assert_ok(manip_inverse_dynamics(state, a, tau));
    assert_ok(manip_inverse_dynamics(other_state, a, expected));
    assert_close(tau, expected, nv, 1e-12);
    manip_state_free(state);
    manip_state_free(other_state);
    manip_model_free(model);
    manip_model_free(other);
}

/* `model` is `full` under q_full = G q + offsets: the same poses, and tau = Gᵀ tau_full, so the
 * same power. Both stand on a fixed base, and G is row-major. Frees both models. */
static inline void assert_reduces(manip_model *model, manip_model *full, const double *G,
                                  const double *offsets) {
    int32_t n = manip_model_nv(model), m = manip_model_nv(full);
    double x[3][MAX_SIZE], y[3][MAX_SIZE] = {{0}}, tau[MAX_SIZE], tau_full[MAX_SIZE],
                           expected[MAX_SIZE] = {0};
    memcpy(y[0], offsets, (size_t)m * sizeof *offsets);
    for (int k = 0; k < 3; k++) {
        random_fill(x[k], MAX_SIZE, 1);
        for (int32_t i = 0; i < m * n; i++)
            y[k][i / n] += G[i] * x[k][i % n];
    }
    manip_state *state = state_at(model, x[0], x[1]), *full_state = state_at(full, y[0], y[1]);
    assert_same_poses(model, state, full, full_state);
    assert_ok(manip_inverse_dynamics(state, x[2], tau));
    assert_ok(manip_inverse_dynamics(full_state, y[2], tau_full));
    for (int32_t i = 0; i < m * n; i++)
        expected[i % n] += G[i] * tau_full[i / n];
    assert_close(tau, expected, n, 1e-12);
    manip_state_free(state);
    manip_state_free(full_state);
    manip_model_free(model);
    manip_model_free(full);
}

#endif
