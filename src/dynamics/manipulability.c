/* Manipulability (Yoshikawa, 1985) and its gradient: w = sqrt(det(J Jᵀ)), and ∂w/∂qi = w Σj
 * Pj · ∂Jj/∂qi with P = (J Jᵀ)⁻¹ J. */
#include "dynamics/map.h"
#include "dynamics/state.h"

#include <manip/kinematics.h>

enum { ALL_AXES = 63 };

/* Orthogonalises the selected rows: J = L Q, so w = det L and (J Jᵀ)⁻¹ J = L⁻ᵀ Q. Forming J Jᵀ
 * would lose half the digits near a singularity. Leaves P in place of J, or returns 0. */
static double factor_rows(const mnp_matrix *J, uint32_t axes, double length) {
    const int32_t n = J->columns;
    double L[6][6] = {{0}}, w = 1;
    for (int32_t i = 0; i < 6; i++) {
        double *row = mnp_row(J, i);
        if (!(axes >> i & 1)) {
            mnp_zero(row, n);
            continue;
        }
        for (int32_t k = 0; k < i; k++) {
            L[i][k] = mnp_dot(row, mnp_row(J, k), n);
            mnp_add_scaled(-L[i][k], mnp_row(J, k), n, row);
        }
        L[i][i] = sqrt(mnp_dot(row, row, n));
        if (L[i][i] <= 1e-12 * (i < 3 ? length : 1))
            return 0;
        for (int32_t j = 0; j < n; j++)
            row[j] /= L[i][i];
        w *= L[i][i];
    }
    for (int32_t i = 5; i >= 0; i--) {
        double *row = mnp_row(J, i);
        for (int32_t k = i + 1; k < 6; k++)
            mnp_add_scaled(-L[k][i], mnp_row(J, k), n, row);
        for (int32_t j = 0; j < n && L[i][i] > 0; j++)
            row[j] /= L[i][i];
    }
    return w;
}

/* Joint i turns each later column, (ωi × vj, ωi × ωj), and moves the frame's origin, which changes
 * its own and each earlier one by (ωj × vi, 0). A floating base turns its own columns too. */
static void lane_gradient(const mnp_lanes *lanes, const mnp_matrix *J, const mnp_matrix *P,
                          double *gradient) {
    double later[3] = {0}, earlier[3] = {0}, column[6], weight[6];
    for (int32_t i = lanes->count - 1; i >= 0; i--) {
        mnp_get_column(J, i, column);
        mnp_get_column(P, i, weight);
        gradient[i] = mnp_dot3(column + 3, later);
        mnp_add_cross(column, weight, later);
        mnp_add_cross(column + 3, weight + 3, later);
    }
    for (int32_t i = 0; i < lanes->count; i++) {
        mnp_get_column(J, i, column);
        mnp_get_column(P, i, weight);
        mnp_add_cross(weight, column + 3, earlier);
        gradient[i] = i < lanes->base_lanes ? mnp_dot3(column + 3, later)
                                            : gradient[i] + mnp_dot3(column, earlier);
    }
}

manip_status manip_manipulability(manip_state *state, int32_t frame, uint32_t axes,
                                  double *manipulability, double *gradient) {
    const manip_status status = mnp_check_frame(state, frame, MANIP_IN_WORLD, manipulability);
    if (status < 0 || axes == 0 || axes > ALL_AXES)
        return status < 0 ? status : MANIP_ERROR_ARGUMENT;
    mnp_matrix *P = &state->rows[0], *lane_P = &state->rows[1], *lane_J = &state->rows[2];
    mnp_frame_jacobian(state, frame, NULL, P);
    const double w = factor_rows(P, axes, state->model->reach);
    *manipulability = w;
    if (gradient && w == 0)
        mnp_zero(gradient, state->nv);
    if (!gradient || w == 0)
        return w == 0 ? MANIP_DAMPED : MANIP_OK;

    const mnp_lanes *lanes = state->work.lanes;
    for (int32_t r = 0; r < 6; r++)
        mnp_map_motion(state, mnp_row(P, r), mnp_row(lane_P, r));
    state->kernels->jacobian(&state->work, mnp_frame_lane(state, frame),
                             state->model->frames[frame].offset.position, NULL,
                             mnp_into(lane_J, 6, lanes->count));
    lane_gradient(lanes, lane_J, lane_P, state->vector);
    mnp_map_force(state, state->vector, gradient);
    for (int32_t i = 0; i < state->nv; i++)
        gradient[i] *= w;
    return MANIP_OK;
}
