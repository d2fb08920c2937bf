#include "support/mobile_arm.h"

#include "support/targets.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TRIALS = 4000 };

/* Lists the joints whose column of the tool's Jacobian is not zero. */
static int32_t find_arm_joints(const manip_model *model, int32_t tool, const char **names) {
    int32_t nv = manip_model_nv(model), count = 0;
    double *J = calloc(7 * (size_t)nv, sizeof *J);
    if (!J)
        example_fail("error: out of memory");
    manip_state *state = state_at(model, J + 6 * nv);
    CHECK(manip_frame_jacobian(state, tool, MANIP_IN_WORLD, J));
    for (int32_t i = BASE_COORDINATES; i < nv; i++) {
        double size = 0;
        for (int row = 0; row < 6; row++)
            size += fabs(J[row * nv + i]);
        if (size > 0 && count + BASE_COORDINATES == LOOP_ROOM)
            example_fail("error: the demo takes arms of up to %d joints", count);
        if (size > 0)
            names[count++] = manip_model_coordinate_name(model, i);
    }
    manip_state_free(state);
    free(J);
    return count;
}

/* Fingers, heads and other arms are locked. */
static manip_model *keep_arm(const manip_model *whole, int32_t tool) {
    const char *names[LOOP_ROOM];
    int32_t count = find_arm_joints(whole, tool, names);
    if (count == 0)
        example_fail("error: no joint moves the frame \"%s\"", manip_model_frame_name(whole, tool));
    manip_builder *builder = NULL;
    manip_model *arm = NULL;
    CHECK(manip_builder_from_model(whole, &builder, &example_error));
    CHECK(manip_builder_keep_only(builder, names, count, &example_error));
    CHECK(manip_builder_compile(builder, NULL, &arm, &example_error));
    manip_builder_free(builder);
    return arm;
}

/* log det(J Jᵀ + ε I) for the arm's columns of J. The ε serves arms of fewer than six joints. */
static double log_dexterity(const mobile_arm *arm, manip_state *state) {
    int32_t nv = manip_model_nv(arm->model);
    double J[6 * LOOP_ROOM], A[6][6] = {{0}}, sum = 0;
    CHECK(manip_frame_jacobian(state, arm->tool, MANIP_IN_WORLD, J));
    for (int i = 0; i < 36; i++)
        for (int32_t k = BASE_COORDINATES; k < nv; k++)
            A[i / 6][i % 6] += J[i / 6 * nv + k] * J[i % 6 * nv + k];
    for (int k = 0; k < 6; k++) {
        double pivot = A[k][k] + 1e-6;
        sum += log(pivot);
        for (int i = k + 1; i < 6; i++)
            for (int j = k + 1; j < 6; j++)
                A[i][j] -= A[i][k] * A[k][j] / pivot;
    }
    return sum;
}

/* Rewards a tool that is out from the base by half the arm's length, and frames above the floor. */
static double stance(const mobile_arm *arm, manip_state *state) {
    target tool = target_at(state, arm->tool), last = tool;
    double length = 0, depth = 0;
    for (int32_t f = arm->tool; f >= 0; f = manip_model_frame_parent(arm->model, f)) {
        length += distance_to_target(state, f, &last) / 1000;
        last = target_at(state, f);
        depth += fmax(0, -last.pose[11]);
    }
    return 6 * log(1e-3 + fmin(hypot(tool.pose[3], tool.pose[7]), length / 2)) - 50 * depth;
}

/* A random walk uphill from the middle of the joints' ranges, which also shuns their ends. */
static void choose_posture(mobile_arm *arm, manip_state *state) {
    int32_t nv = manip_model_nv(arm->model);
    double lower[LOOP_ROOM], upper[LOOP_ROOM], middle[LOOP_ROOM], half[LOOP_ROOM];
    CHECK(manip_model_limits(arm->model, lower, upper, NULL, NULL));
    CHECK(manip_configuration_neutral(arm->model, middle));
    for (int32_t i = BASE_COORDINATES; i < nv; i++) {
        half[i] = fmin((upper[i] - lower[i]) / 2, PI);
        arm->q[i] = middle[i] = fmin(fmax(middle[i], lower[i] + half[i]), upper[i] - half[i]);
    }
    uint64_t seed = 1;
    double best = -INFINITY, q[LOOP_ROOM] = {0};
    for (int trial = 0; trial < TRIALS; trial++) {
        double stride = 0.5 * pow(0.02, (double)trial / TRIALS), score = 0;
        for (int32_t i = BASE_COORDINATES; i < nv; i++) {
            double offset = half[i] > 0 ? (arm->q[i] - middle[i]) / half[i] : 0;
            offset = fmin(fmax(offset + stride * noise(&seed), -0.99), 0.99);
            q[i] = middle[i] + offset * half[i];
            score += 2 * log(1 - offset * offset);
        }
        CHECK(manip_state_set(state, q, NULL));
        score += log_dexterity(arm, state) + stance(arm, state);
        if (score > best) {
            best = score;
            memcpy(arm->q, q, sizeof q);
        }
    }
}

mobile_arm load_mobile_arm(const char *path, const char *tool) {
    manip_model *whole = load_robot(path, MANIP_BASE_PLANAR);
    for (int32_t i = 0; manip_model_warning(whole, i); i++)
        printf("warning: %s\n", manip_model_warning(whole, i));
    mobile_arm arm = {.model = keep_arm(whole, require_frame(whole, tool))};
    manip_model_free(whole);
    arm.base = arm.tool = require_frame(arm.model, tool);
    while (manip_model_frame_parent(arm.model, arm.base) >= 0)
        arm.base = manip_model_frame_parent(arm.model, arm.base);
    manip_state *state = state_at(arm.model, arm.q);
    choose_posture(&arm, state);
    CHECK(manip_state_set(state, arm.q, NULL));
    target start = target_at(state, arm.tool);
    arm.q[2] = -atan2(start.pose[7], start.pose[3]);
    manip_state_free(state);
    return arm;
}

void strengthen_weak_joints(const mobile_arm *arm, loop *robot) {
    double weight[LOOP_ROOM], effort[LOOP_ROOM];
    CHECK(manip_model_limits(arm->model, NULL, NULL, NULL, effort));
    CHECK(manip_gravity_forces(robot->state, weight));
    for (int32_t i = BASE_COORDINATES; i < manip_model_nv(arm->model); i++) {
        if (fabs(weight[i]) < 0.7 * effort[i])
            continue;
        printf("warning: the arm's weight takes %.0f %% of the effort limit of %s; it is lifted\n",
               100 * fabs(weight[i]) / effort[i], manip_model_coordinate_name(arm->model, i));
        CHECK(manip_controller_set_limit(robot->controller, MANIP_LIMIT_EFFORT, i, INFINITY));
    }
}
