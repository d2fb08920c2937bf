/* Bad arguments to states, batches, constraints and the pseudo-inverse. */
#include "interface/arm.h"

#include <string.h>

static void kinematics(manip_state *own) {
    CALL(manip_frame_pose, handle(own), TOOL, out(16));
    CALL(manip_frame_jacobian, handle(own), TOOL, IN_FRAME, out(6 * nv));
    CALL(manip_frame_twist, handle(own), TOOL, IN_FRAME, out(6));
    CALL(manip_frame_bias_acceleration, handle(own), TOOL, IN_FRAME, out(6));
    CALL(manip_frame_acceleration, handle(own), TOOL, IN_FRAME, in(some, nv), out(6));
    CALL(manip_frame_jacobian_rate, handle(own), TOOL, IN_FRAME, out(6 * nv));
    CALL(manip_frame_rpy_jacobian, handle(own), TOOL, out(6 * nv));
    CALL(manip_point_jacobian, handle(own), TOOL, in(some, 3), IN_FRAME, out(3 * nv));
    CALL(manip_relative_pose, handle(own), TOOL, below(frames, elbow), out(16));
    CALL(manip_relative_jacobian, handle(own), TOOL, below(frames, elbow), IN_FRAME, out(6 * nv));
    CALL(manip_manipulability, handle(own), TOOL, bits(63), out(1), out_or_null(nv));
}

static void joint_space(manip_state *own) {
    const int32_t pushed[] = {elbow, tool}, drives[MAX_SIZE] = {MANIP_DRIVE_VELOCITY};
    CALL(manip_mass_matrix, handle(own), out(nv * nv));
    CALL(manip_gravity_forces, handle(own), out(nv));
    CALL(manip_bias_forces, handle(own), out(nv));
    CALL(manip_coriolis_matrix, handle(own), out(nv * nv));
    CALL(manip_inverse_dynamics, handle(own), in(some, nv), out(nv));
    CALL(manip_forward_dynamics, handle(own), in(some, nv), out(nv));
    CALL(manip_inverse_dynamics_external, handle(own), in(some, nv), all_below(frames, pushed, 2),
         counted(2), IN_FRAME, in(some, 12), out(nv));
    CALL(manip_forward_dynamics_external, handle(own), in(some, nv), all_below(frames, pushed, 2),
         counted(2), IN_FRAME, in(some, 12), out(nv));
    CALL(manip_hybrid_dynamics, handle(own), all_below(4, drives, nv), in(some, nv), out(nv),
         out_or_null(nv));
    CALL(manip_mass_solve, handle(own), in(some, 2 * nv), counted(2), out(2 * nv));
    CALL(manip_articulated_inertia, handle(own), below(frames, elbow), IN_FRAME, out(36));
    CALL(manip_kinetic_energy, handle(own), out(1));
    CALL(manip_potential_energy, handle(own), out(1));
    CALL(manip_center_of_mass, handle(own), out(3));
    CALL(manip_center_of_mass_jacobian, handle(own), out(3 * nv));
    CALL(manip_friction_forces, handle(own), in_or_null(some, nv), number(0.1), out(nv));
    CALL(manip_spring_forces, handle(own), out(nv));
    CALL(manip_friction_forces_from_drive, handle(own), in(some, nv), number(0.1), out(nv));
    CALL(manip_inverse_dynamics_derivatives, handle(own), in(some, nv), out_or_null(nv * nv),
         out_or_null(nv * nv), out_or_null(nv * nv));
    CALL(manip_forward_dynamics_derivatives, handle(own), in(some, nv), out_or_null(nv * nv),
         out_or_null(nv * nv), out_or_null(nv * nv));
    CALL(manip_opspace_inverse_inertia, handle(own), all_below(frames, pushed, 2), counted(2),
         IN_FRAME, out(144));
    CALL(manip_opspace_dynamics, handle(own), all_below(frames, pushed, 2), counted(2), IN_FRAME,
         out_or_null(144), out_or_null(12), out_or_null(12 * nv), out_or_null(nv * nv));
}

static void floating(manip_state *own) {
    CALL(manip_momentum, handle(own), below(2, MANIP_ABOUT_BASE), out(6));
    CALL(manip_momentum_matrix, handle(own), below(2, MANIP_ABOUT_CENTER_OF_MASS), out(6 * nv));
    CALL(manip_base_reaction, handle(own), out(6 * 7));
    CALL(manip_generalized_jacobian, handle(own), TOOL, IN_FRAME, out(6 * 7));
    CALL(manip_momentum_drift, handle(own), TOOL, IN_FRAME, out(6));
    CALL(manip_generalized_mass_matrix, handle(own), out(7 * 7));
    CALL(manip_generalized_bias_forces, handle(own), out(7));
    CALL(manip_reaction_null_space, handle(own), out(7 * 7));
}

static void states(void) {
    manip_state *own = NULL;
    const double inertia[9] = {0.1, 0, 0, 0, 0.1, 0, 0, 0, 0.1};
    DEFAULTS(manip_state_options, options);
    CALL(manip_state_create, handle(model), OPTIONS(options), made(&own), message());
    CALL(manip_state_set, handle(own), in(q, nq), in_or_null(some, nv));
    CALL(manip_state_get, handle(own), out_or_null(nq), out_or_null(nv));
    CALL(manip_state_set_gravity, handle(own), in(some, 3));
    CALL(manip_state_set_current, handle(own), in(some, 3));
    CALL(manip_state_set_payload, handle(own), TOOL, number(1), in_or_null(some, 3),
         in_or_null(inertia, 9));
    CALL(manip_state_clear_payload, handle(own), below(frames, elbow));
    CALL(manip_state_explain, handle(own), MANIP_ERROR_SINGULAR, handle(&(manip_error){{0}}));
    kinematics(own);
    joint_space(own);
    floating(own);
    FREE(manip_state_free, own);
}

enum { ROWS = 9 };

static const double *rows(const double *row, int count) {
    double all[ROWS * MAX_SIZE];
    for (int i = 0; i < ROWS * count; i++)
        all[i] = row[i % count];
    takes_bad_rows();
    return in(all, ROWS * count);
}

static void batches(void) {
    manip_batch *batch = NULL;
    const size_t statuses = ROWS * sizeof(manip_status);
    DEFAULTS(manip_batch_options, options);
    CALL(manip_batch_create, handle(model), OPTIONS(options), made(&batch), message());
    FREE(manip_batch_free, batch);
    batch = NULL;
    CALL(manip_batch_create, model, NULL, &batch, message());
    CALL(manip_batch_frame_pose, handle(batch), TOOL, rows(q, nq), counted(ROWS), out(ROWS * 16),
         room_or_null(statuses));
    CALL(manip_batch_frame_jacobian, handle(batch), TOOL, IN_FRAME, rows(q, nq), counted(ROWS),
         out(ROWS * 6 * nv), room_or_null(statuses));
    CALL(manip_batch_mass_matrix, handle(batch), rows(q, nq), counted(ROWS), out(ROWS * nv * nv),
         room_or_null(statuses));
    CALL(manip_batch_inverse_dynamics, handle(batch), rows(q, nq), in_or_null(some, ROWS * nv),
         rows(some, nv), counted(ROWS), out(ROWS * nv), room_or_null(statuses));
    CALL(manip_batch_forward_dynamics, handle(batch), rows(q, nq), in_or_null(some, ROWS * nv),
         rows(some, nv), counted(ROWS), out(ROWS * nv), room_or_null(statuses));
    manip_batch_free(batch);
}

static void inverses(void) {
    manip_inverse *inverse = NULL;
    DEFAULTS(manip_inverse_options, options);
    options.threshold = 0.1;
    CALL(manip_inverse_create, below(65537, 6), below(65537, 4), OPTIONS(options), made(&inverse),
         message());
    CALL(manip_inverse_set_matrix, handle(inverse), in(some, 24));
    CALL(manip_inverse_set_weight, handle(inverse), in_or_null(identity, 16));
    CALL(manip_inverse_solve, handle(inverse), in(some, 6), out(4));
    CALL(manip_inverse_set_inverse_weight, handle(inverse), in_or_null(ones, 16));
    CALL(manip_inverse_matrix, handle(inverse), out(24));
    CALL(manip_inverse_project, handle(inverse), in(some, 4), out(4));
    CALL(manip_inverse_projector, handle(inverse), out(16));
    CALL(manip_inverse_describe, handle(inverse), REPORT(manip_inverse_report));
    FREE(manip_inverse_free, inverse);
}

/* The first joint stands still. */
static manip_status brake(void *user, manip_state *at, const double *position, const double *v,
                          double *error, double *A, double *A_rate) {
    (void)user, (void)at, (void)v, (void)A_rate;
    error[0] = position[0] - q[0];
    A[0] = 1;
    return MANIP_OK;
}

static manip_constraint_set *make_set(void) {
    manip_constraint_set *set = NULL;
    DEFAULTS(manip_constraint_set_options, options);
    CALL(manip_constraint_set_create, handle(model), OPTIONS(options), made(&set), message());
    DEFAULTS(manip_constraint_options, point);
    point.frame = tool;
    memcpy(point.anchor, pose, sizeof pose);
    CALL(manip_constraint_set_add, handle(set), OPTIONS(point), INDEX_OR_NULL, message());
    CALL(manip_constraint_set_add_loops, handle(set), INDEX_OR_NULL, message());
    CALL(manip_constraint_set_add_callback, handle(set), handle("") ? brake : NULL, NULL,
         counted(1), 1, INDEX_OR_NULL, message());
    return set;
}

static void constraints(void) {
    manip_constraint_set *set = make_set();
    const int32_t m = set ? manip_constraint_set_rows(set) : 0, none[MAX_SIZE] = {0};
    move_arm();
    CALL(manip_constraint_set_rows, handle(set));
    CALL(manip_constraint_set_enable, handle(set), below(2, 1), 1);
    CALL(manip_constraint_set_anchor, handle(set), below(2, 0), in(pose, 16));
    CALL(manip_constraint_set_expect_rank, handle(set), below(nv + 1, 4));
    CALL(manip_constraint_evaluate, handle(set), STATE, out_or_null(m), out_or_null(m * nv),
         out_or_null(m));
    CALL(manip_constraint_rank, handle(set), STATE, room(sizeof(int32_t)));
    CALL(manip_constraint_assemble, handle(set), none, in(q, nq), out(nq));
    CALL(manip_constraint_complete_velocity, handle(set), STATE, none, in(some, nv), out(nv));
    CALL(manip_constraint_complete_acceleration, handle(set), STATE, none, in(some, nv), out(nv));
    CALL(manip_constrained_forward_dynamics, handle(set), STATE, in(some, nv), out(nv),
         out_or_null(m));
    CALL(manip_constrained_inverse_dynamics, handle(set), STATE, all_below_or_null(4, none, nv),
         in_or_null(ones, nv), in(some, nv), out(nv), out_or_null(m));
    CALL(manip_constrained_impact, handle(set), STATE, number(0.5), out(nv), out_or_null(m));
    FREE(manip_constraint_set_free, set);
}

/* Without constraints, so that no corrupted option changes a size. */
static void quasi_velocities(void) {
    manip_quasi *quasi = NULL;
    DEFAULTS(manip_quasi_options, options);
    options.horizon = 0;
    move_arm();
    CALL(manip_quasi_create, handle(model), OPTIONS(options), made(&quasi), message());
    CALL(manip_quasi_update, handle(quasi), STATE);
    CALL(manip_quasi_freedoms, handle(quasi));
    CALL(manip_quasi_form, handle(quasi), out_or_null(49), out_or_null(7), out_or_null(49));
    CALL(manip_quasi_reduced_form, handle(quasi), out_or_null(49), out_or_null(7), out_or_null(49));
    CALL(manip_quasi_normal_form, handle(quasi), out_or_null(0), out_or_null(0), out_or_null(0));
    CALL(manip_quasi_from_velocity, handle(quasi), in(some, 7), out(7));
    CALL(manip_quasi_to_velocity, handle(quasi), in(some, 7), out(7));
    CALL(manip_quasi_from_force, handle(quasi), in(some, 7), out(7));
    CALL(manip_quasi_to_force, handle(quasi), in(some, 7), out(7));
    CALL(manip_quasi_forward_dynamics, handle(quasi), in(some, 7), out_or_null(7), out_or_null(7),
         out_or_null(0));
    CALL(manip_quasi_track, handle(quasi), in(some, 49), in(some, 49), in(some, 7),
         in_or_null(some, 7), in_or_null(some, 7), out(7), out_or_null(7));
    CALL(manip_quasi_joint_forces, handle(quasi), in(some, 7), NULL, out(7));
    CALL(manip_quasi_reset, handle(quasi));
    FREE(manip_quasi_free, quasi);
}

static void (*const scripts[])(void) = {states, batches, inverses, constraints, quasi_velocities};

START_TEST(dynamics_survive) {
    try_on_arm(_i < 2 ? MANIP_BASE_FLOATING : MANIP_BASE_FIXED, scripts[_i]);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, dynamics_survive, 0, COUNT(scripts));
}
