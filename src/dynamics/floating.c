/* Momentum, and the dynamics of a free-floating robot (Umetani and Yoshida, 1989).
 *
 * The momentum matrix about the base is the first six rows of M, [Mb Mbm]. Its columns are
 * composite inertias times S, so nothing here but M* needs the rest of M. */
#include "dynamics/fluid.h"
#include "dynamics/state.h"
#include "math/svd.h"

#include <manip/floating.h>

enum { BASE = MNP_BASE_LANES };

static manip_status check_floating(const manip_state *state, const void *output) {
    if (state && output && state->work.lanes->base_lanes == 0)
        return MANIP_ERROR_NOT_FLOATING;
    return mnp_check_dynamics(state, output);
}

static void momentum_about_origin(manip_state *state, mnp_matrix *A) {
    mnp_rigid_momentum_matrix(state, A);
    mnp_fluid_add_momentum(state, A);
}

static void momentum_about_base(manip_state *state, mnp_matrix *A) {
    double R[9];
    momentum_about_origin(state, A);
    mnp_lane_read(&state->work, 0, MNP_ROTATION, 9, R);
    mnp_unrotate_rows(R, A);
}

/* Into state->rows[0]. */
static manip_status find_momentum_matrix(manip_state *state, int32_t about, const void *output) {
    if (about != MANIP_ABOUT_BASE && about != MANIP_ABOUT_CENTER_OF_MASS)
        return MANIP_ERROR_ARGUMENT;
    const manip_status status = about == MANIP_ABOUT_BASE ? check_floating(state, output)
                                                          : mnp_check_dynamics(state, output);
    if (status < 0)
        return status;
    mnp_matrix *A = &state->rows[0];
    if (about == MANIP_ABOUT_BASE) {
        momentum_about_base(state, A);
        return MANIP_OK;
    }
    double center[3], column[6];
    if (!(mnp_local_center(state, center) > 0))
        return MANIP_ERROR_NO_INERTIA;
    momentum_about_origin(state, A);
    for (int32_t j = 0; j < state->nv; j++) {
        mnp_get_column(A, j, column);
        mnp_add_cross(column, center, column + 3);
        mnp_set_column(A, j, column);
    }
    return MANIP_OK;
}

manip_status manip_momentum(manip_state *state, int32_t about, double *momentum) {
    const manip_status status = find_momentum_matrix(state, about, momentum);
    if (status == MANIP_OK)
        mnp_apply(state->kernels, &state->rows[0], state->v, momentum);
    return status;
}

manip_status manip_momentum_matrix(manip_state *state, int32_t about, double *A) {
    const manip_status status = find_momentum_matrix(state, about, A);
    if (status == MANIP_OK)
        mnp_matrix_write(state->kernels, &state->rows[0], A);
    return status;
}

/* A view of the base's columns. */
static mnp_matrix base_columns(const mnp_matrix *A) {
    return (mnp_matrix){A->at, A->rows, BASE, A->stride};
}

static void write_joint_columns(const mnp_matrix *A, double scale, double *out) {
    const ptrdiff_t count = A->columns - BASE;
    for (int32_t r = 0; r < A->rows; r++)
        for (ptrdiff_t j = 0; j < count; j++)
            out[r * count + j] = scale * mnp_row(A, r)[BASE + j];
}

/* Leaves A = [Mb Mbm] in state->rows[0], and Mb⁻¹ A = [1, −Jb*] in state->rows[1]. */
static manip_status find_reaction(manip_state *state, const void *output) {
    const manip_status status = check_floating(state, output);
    if (status < 0)
        return status;
    const mnp_kernels *k = state->kernels;
    mnp_matrix *A = &state->rows[0], *inverse = &state->rows[2];
    momentum_about_base(state, A);
    const mnp_matrix Mb = base_columns(A);
    mnp_matrix_copy(k, &Mb, inverse);
    if (mnp_invert_positive(k, inverse, mnp_pivot_tolerances(state)) >= 0)
        return MANIP_ERROR_MASSLESS_BASE;
    mnp_multiply(k, inverse, A, &state->rows[1]);
    return MANIP_OK;
}

manip_status manip_base_reaction(manip_state *state, double *reaction) {
    const manip_status status = find_reaction(state, reaction);
    if (status == MANIP_OK)
        write_joint_columns(&state->rows[1], -1, reaction);
    return status;
}

/* Leaves J in state->rows[0], and Jb Mb⁻¹ A in state->rows[2]. */
static manip_status find_base_contribution(manip_state *state, int32_t frame, int32_t in,
                                           const void *output) {
    manip_status status = mnp_check_frame(state, frame, in, output);
    if (status == MANIP_OK)
        status = find_reaction(state, output);
    if (status < 0)
        return status;
    mnp_matrix *J = &state->rows[0];
    mnp_write_jacobian(state, frame, NULL, in, mnp_into(J, 6, state->nv));
    const mnp_matrix Jb = base_columns(J);
    mnp_multiply(state->kernels, &Jb, &state->rows[1], &state->rows[2]);
    return MANIP_OK;
}

/* J* = Jm − Jb Mb⁻¹ Mbm */
manip_status manip_generalized_jacobian(manip_state *state, int32_t frame, int32_t in, double *J) {
    const manip_status status = find_base_contribution(state, frame, in, J);
    if (status < 0)
        return status;
    for (int32_t r = 0; r < 6; r++)
        mnp_add_scaled(-1, mnp_row(&state->rows[2], r), state->nv, mnp_row(&state->rows[0], r));
    write_joint_columns(&state->rows[0], 1, J);
    return MANIP_OK;
}

manip_status manip_momentum_drift(manip_state *state, int32_t frame, int32_t in, double *drift) {
    const manip_status status = find_base_contribution(state, frame, in, drift);
    if (status == MANIP_OK)
        mnp_apply(state->kernels, &state->rows[2], state->v, drift);
    return status;
}

/* M* = Mm − Mbmᵀ Mb⁻¹ Mbm */
manip_status manip_generalized_mass_matrix(manip_state *state, double *M) {
    const manip_status status = find_reaction(state, M);
    if (status < 0)
        return status;
    const mnp_matrix *whole = mnp_mass_matrix(state);
    const ptrdiff_t count = state->nv - BASE;
    for (int32_t i = 0; i < count; i++) {
        double coupling[6];
        mnp_get_column(&state->rows[0], BASE + i, coupling);
        mnp_apply_transposed(state->kernels, &state->rows[1], coupling, state->vector);
        for (int32_t j = 0; j <= i; j++)
            M[i * count + j] = M[j * count + i] =
                mnp_row(whole, BASE + i)[BASE + j] - state->vector[BASE + j];
    }
    return MANIP_OK;
}

/* h* = hm − Mbmᵀ Mb⁻¹ hb */
manip_status manip_generalized_bias_forces(manip_state *state, double *h) {
    const manip_status status = find_reaction(state, h);
    if (status < 0)
        return status;
    const double *whole = mnp_bias_forces(state);
    mnp_apply_transposed(state->kernels, &state->rows[1], whole, state->vector);
    for (int32_t i = BASE; i < state->nv; i++)
        h[i - BASE] = whole[i] - state->vector[i];
    return MANIP_OK;
}

/* 1 − Σ v vᵀ over the right singular vectors v of the angular rows of Jb*. */
manip_status manip_reaction_null_space(manip_state *state, double *projector) {
    const manip_status status = find_reaction(state, projector);
    if (status < 0)
        return status;
    const int32_t count = state->nv - BASE;
    mnp_matrix *angular_rows = &state->rows[0];
    double values[3];
    mnp_into(angular_rows, 3, count);
    state->kernels->pad(mnp_row(&state->rows[1], 3) + BASE, state->rows[1].stride, angular_rows);
    mnp_svd(angular_rows, NULL, values);
    /* The rows are now orthogonal. Those of rounding error, as on a planar robot, do not count. */
    for (ptrdiff_t i = 0; i < count; i++) {
        for (ptrdiff_t j = 0; j < count; j++) {
            double entry = i == j;
            for (int32_t r = 0; r < 3 && values[r] > 1e-12 * values[0] + 1e-14; r++)
                entry -= mnp_row(angular_rows, r)[i] * mnp_row(angular_rows, r)[j] /
                         (values[r] * values[r]);
            projector[i * count + j] = entry;
        }
    }
    return MANIP_OK;
}
