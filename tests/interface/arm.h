/* The robot of the scripts: a seven-joint arm on some base, and a twin that is another model. */
#ifndef TEST_INTERFACE_ARM_H
#define TEST_INTERFACE_ARM_H

#include "support/faults.h"

#define ARM_FILE SOURCE_DIR "/examples/robots/arm7.urdf"

enum { MAX_SIZE = 14 };

static manip_model *model, *twin;
static manip_state *state, *twin_state;
static int32_t nq, nv, frames, tool, elbow;
static double q[MAX_SIZE], pose[16], J[6 * MAX_SIZE];

/* Any small numbers, and any that are above zero. */
static double some[MAX_SIZE * MAX_SIZE], ones[MAX_SIZE * MAX_SIZE];

static const double identity[16] = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};

static inline void load_arm(int32_t base) {
    const manip_model_options options = {.size = sizeof options, .base = base};
    assert_ok(manip_model_load(ARM_FILE, &options, &model, NULL));
    assert_ok(manip_model_load(ARM_FILE, &options, &twin, NULL));
    nq = manip_model_nq(model);
    nv = manip_model_nv(model);
    frames = manip_model_frame_count(model);
    tool = manip_model_find_frame(model, "tool");
    elbow = manip_model_find_frame(model, "link4");
    random_seed(1);
    random_fill(some, COUNT(some), 0.1);
    for (int i = 0; i < COUNT(ones); i++)
        ones[i] = 1;
    assert_ok(manip_configuration_neutral(model, q));
    for (int i = 0; i < 7; i++)
        q[nq - 7 + i] = (const double[]){0.1, 0.5, 0.2, 1.4, 0.3, 1.2, 0.4}[i];
    assert_ok(manip_state_create(model, NULL, &state, NULL));
    assert_ok(manip_state_create(twin, NULL, &twin_state, NULL));
    assert_ok(manip_state_set(state, q, some));
    assert_ok(manip_state_set(twin_state, q, some));
    assert_ok(manip_frame_pose(state, tool, pose));
    assert_ok(manip_frame_jacobian(state, tool, MANIP_IN_WORLD, J));
}

static inline void try_on_loaded_arm(void (*script)(void)) {
    manip_constraint_set *foreign = NULL;
    assert_ok(manip_constraint_set_create(twin, NULL, &foreign, NULL));
    try_faults(script, foreign);
    manip_constraint_set_free(foreign);
    manip_state_free(state);
    manip_state_free(twin_state);
    manip_model_free(model);
    manip_model_free(twin);
}

static inline void try_on_arm(int32_t base, void (*script)(void)) {
    load_arm(base);
    try_on_loaded_arm(script);
}

/* Sets the shared state to values that may be corrupted. */
static inline void move_arm(void) {
    CALL(manip_state_set, state, in(q, nq), in_or_null(some, nv));
}

#define STATE of_model(state, twin_state)
#define TOOL below(frames, tool)
#define IN_FRAME below(2, MANIP_IN_FRAME)
#define INDEX_OR_NULL room_or_null(sizeof(int32_t))

#endif
