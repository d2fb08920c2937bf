/* Derivatives of the dynamics. As inverse dynamics undoes forward dynamics, ∂a = −M⁻¹ ∂tau. */
#include "dynamics/fluid.h"
#include "dynamics/state.h"

#include <manip/derivatives.h>
#include <manip/dynamics.h>

_Static_assert(offsetof(manip_state, work) == 0, "a kernel's argument leads to its state");

static void write_by_q(mnp_work *work, mnp_output by_q) {
    manip_state *state = (manip_state *)work;
    state->kernels->derivative_by_q(work, by_q);
    mnp_fluid_add_derivative_by_q(state, state->lane_input, by_q);
}

static void write_by_v(mnp_work *work, mnp_output by_v) {
    manip_state *state = (manip_state *)work;
    state->kernels->derivative_by_v(work, by_v);
    mnp_fluid_add_derivative_by_v(state, by_v);
}

static void differentiate(manip_state *state, const double *a, double *by_q, double *by_v) {
    if (by_q) {
        mnp_inverse_dynamics(state, a, state->vector); /* leaves `a` in state->lane_input */
        mnp_write_square(state, write_by_q, (mnp_output){by_q, state->nv});
    }
    if (by_v)
        mnp_write_square(state, write_by_v, (mnp_output){by_v, state->nv});
}

manip_status manip_inverse_dynamics_derivatives(manip_state *state, const double *a, double *by_q,
                                                double *by_v, double *by_a) {
    const manip_status status = mnp_read_input(state, a, state);
    if (status < 0)
        return status;
    differentiate(state, state->input, by_q, by_v);
    return by_a ? manip_mass_matrix(state, by_a) : MANIP_OK;
}

static void solve_negated(manip_state *state, double *square) {
    if (square)
        mnp_solve_in_place(state, -1, state->nv, (mnp_output){square, state->nv});
}

static void write_inverse_mass(manip_state *state, double *square) {
    const int32_t nv = state->nv;
    if (state->inverts) {
        mnp_matrix_write(state->kernels, &state->inverse_mass, square);
    } else {
        mnp_zero(square, (ptrdiff_t)nv * nv);
        for (ptrdiff_t i = 0; i < nv; i++)
            square[i * nv + i] = 1;
        mnp_solve_in_place(state, 1, nv, (mnp_output){square, nv});
    }
    mnp_mirror(&(mnp_matrix){square, nv, nv, nv});
}

manip_status manip_forward_dynamics_derivatives(manip_state *state, const double *tau, double *by_q,
                                                double *by_v, double *by_tau) {
    manip_status status = mnp_read_input(state, tau, state);
    if (status == MANIP_OK)
        status = mnp_forward_dynamics(state, state->vector);
    if (status < 0)
        return status;
    differentiate(state, state->vector, by_q, by_v);
    solve_negated(state, by_q);
    solve_negated(state, by_v);
    if (by_tau)
        write_inverse_mass(state, by_tau);
    return MANIP_OK;
}
