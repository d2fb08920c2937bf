/* What the solvers ask of a state, without the checks of the public calls.
 *
 * Call mnp_state_check() once, then any of these with valid frames. Six-vectors are expressed in
 * the world frame. A matrix result takes its size from the call, as in math/dense.h. A returned
 * pointer leads into the state's cache and holds until the state changes. */
#ifndef MNP_DYNAMICS_QUERIES_H
#define MNP_DYNAMICS_QUERIES_H

#include "math/dense.h"
#include "model/model.h"

#include <manip/state.h>

/* Fails for NULL, a state that is not set, and one of another model than `model` (may be NULL). */
manip_status mnp_state_check(const manip_state *state, const manip_model *model);

/* The same, and fails if neither the model nor a payload has any inertia. */
manip_status mnp_state_check_dynamics(const manip_state *state, const manip_model *model);

/* Checks an option that is MANIP_IN_WORLD or MANIP_IN_FRAME. */
manip_status mnp_check_axes_choice(const char *name, int32_t value, manip_error *error);

const manip_model *mnp_state_model(const manip_state *state);
const double *mnp_state_q(const manip_state *state); /* with a unit quaternion */
const double *mnp_state_v(const manip_state *state);
const double *mnp_state_gravity(const manip_state *state);

/* The payload on `frame`, in that frame; zero if it has none. */
mnp_inertia mnp_state_payload(const manip_state *state, int32_t frame);
bool mnp_state_has_payloads(const manip_state *state);

/* A few numbers that change when the gravity or a payload does. */
typedef struct {
    double gravity[3];
    double payloads[3]; /* sums of the mass, of the inertia's trace, and of mass times body */
} mnp_load_summary;
mnp_load_summary mnp_state_load_summary(const manip_state *state);

/* Gives a solver's own state the gravity, current and payloads of the caller's. */
manip_status mnp_state_copy_loads(manip_state *target, const manip_state *source);

mnp_pose mnp_frame_pose(manip_state *state, int32_t frame);

/* Of a body of kernel/tree.h that has a frame. */
mnp_pose mnp_body_pose(manip_state *state, int32_t body);

/* The four below hold at `point` (3, in the frame), or at the frame's origin for NULL. */
void mnp_frame_twist(manip_state *state, int32_t frame, const double *point, double *twist);
void mnp_frame_bias(manip_state *state, int32_t frame, const double *point, double *bias);
void mnp_frame_jacobian(manip_state *state, int32_t frame, const double *point, mnp_matrix *J);
void mnp_frame_jacobian_rate(manip_state *state, int32_t frame, const double *point,
                             mnp_matrix *J_rate);

/* Rotates the six rows of J from the world frame into a frame with rotation R. */
void mnp_unrotate_rows(const double *R, mnp_matrix *J);

/* `frame` as seen from `reference`, expressed in `reference`; J and J_rate may be NULL. The
 * acceleration, J a + bias, is the time derivative of that twist. */
typedef struct {
    mnp_pose pose;
    double twist[6], bias[6];
} mnp_relative_motion;
mnp_relative_motion mnp_frame_relative(manip_state *state, int32_t frame, int32_t reference,
                                       mnp_matrix *J, mnp_matrix *J_rate);

/* The same as seen from the world, in one go. */
mnp_relative_motion mnp_frame_motion(manip_state *state, int32_t frame);

/* tau += Jᵀ wrench, for a wrench at `point` as above. */
void mnp_add_wrench(manip_state *state, int32_t frame, const double *point, const double *wrench,
                    double *tau);

/* The centre of mass, its Jacobian (3 x nv) and J̇ v (3); J and bias may be NULL. Returns the moving
 * mass; nothing is written if that is zero. */
double mnp_center_of_mass(manip_state *state, double *center, mnp_matrix *J, double *bias);

/* The links' momentum about that centre is A v (6 x nv), and `bias` (6) is Ȧ v. False if nothing
 * moves. */
bool mnp_centroidal_momentum(manip_state *state, mnp_matrix *A, double *bias);

const mnp_matrix *mnp_mass_matrix(manip_state *state);
const double *mnp_bias_forces(manip_state *state); /* h = C v + g */
void mnp_gravity_forces(manip_state *state, double *g);
void mnp_coriolis_matrix(manip_state *state, mnp_matrix *C);
void mnp_mass_rate_times(manip_state *state, const double *y, double *product); /* Ṁ y, O(n) */
void mnp_inverse_dynamics(manip_state *state, const double *a, double *tau);

/* B (nv rows, any number of columns) becomes M⁻¹ B. */
manip_status mnp_mass_solve(manip_state *state, mnp_matrix *B);

/* For each coordinate, the size below which a pivot of M is rounding error (nv). */
const double *mnp_pivot_tolerances(manip_state *state);

/* Notes for manip_state_explain() that `coordinate` moves no mass, and returns the status. */
manip_status mnp_state_record_massless(manip_state *state, int32_t coordinate);

/* Hands that note from a solver's own state to the caller's. */
void mnp_state_copy_explanation(manip_state *target, const manip_state *source);

#endif
