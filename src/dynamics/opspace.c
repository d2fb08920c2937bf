/* Operational-space dynamics of several frames (Khatib, 1987):
 *
 *     Λ⁻¹ = J M⁻¹ Jᵀ    J̄ = M⁻¹ Jᵀ Λ    N = 1 − J̄ J    μ + p = Λ (J M⁻¹ h − J̇ v) */
#include "dynamics/state.h"
#include "math/svd.h"
#include "math/weighted_inverse.h"

#include <manip/opspace.h>

/* Damping starts where the frames' apparent mass is 10⁴ times the whole robot's. */
static const mnp_damping damping = {.threshold = 0.01, .damping = 0.01, .tolerance = 1e-9};

/* Constants of the model: a scale that followed the pose would hide its singularities. */
static void choose_scales(const manip_model *model, double *scales) {
    const double area = model->reach * model->reach;
    double mass = model->tree.floating ? model->tree.root_inertia.mass : 0;
    for (int32_t i = 0; i < model->tree.count; i++) {
        const mnp_joint *joint = &model->tree.joints[i];
        const double *moments = joint->inertia.rotational;
        mass += fmax(joint->inertia.mass, moments[5] / area) +
                joint->armature / (joint->prismatic ? 1 : area);
    }
    for (int c = 0; c < 6; c++)
        scales[c] = sqrt((mass > 0 ? mass : 1) * (c < 3 ? 1 : area));
}

void mnp_opspace_allocate(manip_state *state, mnp_arena *arena) {
    mnp_opspace_workspace *scratch = &state->opspace;
    const int32_t m = 6 * scratch->frames;
    scratch->J = mnp_arena_matrix(arena, m, state->nv);
    scratch->Jt = mnp_arena_matrix(arena, state->nv, m);
    scratch->X = mnp_arena_matrix(arena, state->nv, m);
    scratch->square = mnp_arena_matrix(arena, m, m);
    scratch->values = mnp_arena_alloc(arena, m, sizeof(double));
    scratch->bias = mnp_arena_alloc(arena, m, sizeof(double));
    scratch->rows = mnp_arena_matrix(arena, m, state->nv);
    scratch->Ut = mnp_arena_matrix(arena, m, m);
    scratch->pivot_tolerances = mnp_arena_alloc(arena, m, sizeof(double));
    scratch->lanes = mnp_arena_alloc(arena, scratch->frames, sizeof *scratch->lanes);
    choose_scales(state->model, scratch->scales);
    /* No pivot is under the smallest eigenvalue, so one under these calls for damping. */
    for (int32_t i = 0; scratch->pivot_tolerances && i < m; i++)
        scratch->pivot_tolerances[i] = pow(damping.threshold / scratch->scales[i % 6], 2);
}

static manip_status start(manip_state *state, const int32_t *frames, int32_t count, int32_t in,
                          const void *output) {
    const manip_status status = mnp_check_frames(state, frames, count, in, output);
    if (status < 0)
        return status;
    return count > state->opspace.frames ? MANIP_ERROR_CAPACITY : mnp_factor(state);
}

/* X = M⁻¹ Jᵀ. If J is that of one frame, `tip` may be its lane, and is otherwise negative. */
static void solve_rows(manip_state *state, const mnp_matrix *J, int32_t tip) {
    mnp_opspace_workspace *scratch = &state->opspace;
    if (state->inverts) {
        mnp_transpose(state->kernels, J, &scratch->Jt);
        mnp_multiply(state->kernels, &state->inverse_mass, &scratch->Jt, &scratch->X);
        return;
    }
    mnp_matrix *X = &scratch->X;
    mnp_transpose(state->kernels, J, X);
    if (state->dense)
        mnp_mass_solve(state, X);
    else
        state->kernels->solve(&state->work, 1, tip, (mnp_output){X->at, X->stride},
                              mnp_padded(X->columns));
}

/* J, X, and the square Λ⁻¹ = J X. */
static void multiply_out(manip_state *state, const int32_t *frames, int32_t count, int32_t in) {
    mnp_opspace_workspace *scratch = &state->opspace;
    mnp_into(&scratch->J, 6 * count, state->nv);
    for (int32_t i = 0; i < count; i++)
        mnp_write_jacobian(state, frames[i], NULL, in,
                           (mnp_output){mnp_row(&scratch->J, 6 * i), scratch->J.stride});
    solve_rows(state, &scratch->J, count == 1 ? mnp_frame_lane(state, frames[0]) : -1);
    mnp_multiply(state->kernels, &scratch->J, &scratch->X, &scratch->square);
}

/* The six unit wrenches at a frame, as columns about the kernels' origin. */
static void unit_wrenches(manip_state *state, int32_t frame, int32_t in, mnp_matrix *wrenches) {
    const mnp_pose pose = mnp_local_pose(state, frame);
    for (int32_t j = 0; j < 6; j++) {
        double wrench[6] = {0};
        wrench[j] = 1;
        if (in == MANIP_IN_FRAME)
            mnp_rotate6(pose.rotation, wrench, wrench);
        mnp_add_cross(pose.position, wrench, wrench + 3);
        mnp_set_column(wrenches, j, wrench);
    }
}

/* A link's inverse inertia is its parent's, seen through the joint's force propagator, plus
 * S Sᵀ / D. Unrolled, the block of Λ⁻¹ between two frames is Σ yaᵀ yb over their common ancestors,
 * where y is the joint force that a frame's wrenches cause, over the root of D. */
static void propagate_wrenches(manip_state *state, const int32_t *frames, int32_t count,
                               int32_t in) {
    /* A chunk of lanes at a time, so that their rows of y stay in the nearest cache. */
    enum { CHUNK = 64 };
    mnp_opspace_workspace *scratch = &state->opspace;
    mnp_matrix *Y = &scratch->X;
    for (int32_t i = 0; i < count; i++) {
        mnp_matrix wrenches = mnp_rows(&scratch->Ut, 6 * i, 6);
        mnp_matrix_fill(&wrenches, 6, 6, 0);
        unit_wrenches(state, frames[i], in, &wrenches);
        scratch->lanes[i] = mnp_frame_lane(state, frames[i]);
    }
    mnp_matrix_fill(&scratch->square, 6 * count, 6 * count, 0);
    for (int32_t end = state->nv; end > 0; end -= CHUNK) {
        const int32_t first = end > CHUNK ? end - CHUNK : 0;
        mnp_matrix_fill(Y, end - first, 6 * count, 0);
        for (int32_t i = 0; i < count; i++) {
            const mnp_matrix wrenches = mnp_rows(&scratch->Ut, 6 * i, 6);
            scratch->lanes[i] =
                state->kernels->propagate(&state->work, scratch->lanes[i], first, &wrenches,
                                          (mnp_output){&Y->at[6 * i], Y->stride});
        }
        mnp_add_product_transposed(state->kernels, 1, Y, Y, &scratch->square);
    }
}

manip_status manip_opspace_inverse_inertia(manip_state *state, const int32_t *frames, int32_t count,
                                           int32_t in, double *inverse_inertia) {
    const manip_status status = start(state, frames, count, in, inverse_inertia);
    if (status < 0)
        return status;
    if (state->dense) {
        multiply_out(state, frames, count, in);
        mnp_mirror(&state->opspace.square);
    } else {
        propagate_wrenches(state, frames, count, in);
    }
    mnp_matrix_write(state->kernels, &state->opspace.square, inverse_inertia);
    return MANIP_OK;
}

/* Turns the square into Λ if that needs no damping: its scaled trace bounds each eigenvalue. */
static bool invert_regular(manip_state *state) {
    mnp_opspace_workspace *scratch = &state->opspace;
    if (mnp_invert_positive(state->kernels, &scratch->square, scratch->pivot_tolerances) >= 0)
        return false;
    double linear = 0, angular = 0;
    for (int32_t i = 0; i < scratch->square.rows; i += 6) {
        for (int32_t c = i; c < i + 3; c++) {
            linear += fabs(mnp_row(&scratch->square, c)[c]);
            angular += fabs(mnp_row(&scratch->square, c + 3)[c + 3]);
        }
    }
    const double *s = scratch->scales;
    return linear / (s[0] * s[0]) + angular / (s[3] * s[3]) <
           1 / (damping.threshold * damping.threshold);
}

/* With the eigenvectors u of the scaled Λ⁻¹, Λ = Σ u uᵀ / (σ² + λ²). Leaves that in the square, and
 * the u in Ut. */
static manip_status invert_damped(manip_state *state) {
    mnp_opspace_workspace *scratch = &state->opspace;
    mnp_matrix *square = &scratch->square, *Ut = &scratch->Ut;
    mnp_multiply(state->kernels, &scratch->J, &scratch->X, square);
    const int32_t m = square->rows;
    for (int32_t i = 0; i < m; i++)
        for (int32_t j = 0; j < m; j++)
            mnp_row(square, i)[j] *= scratch->scales[i % 6] * scratch->scales[j % 6];
    mnp_svd(square, Ut, scratch->values);
    mnp_matrix_fill(square, m, m, 0);
    for (int32_t k = 0; k < m; k++) {
        double *u = mnp_row(Ut, k);
        const double weight =
            1 / (scratch->values[k] + mnp_damping_squared(&damping, sqrt(scratch->values[k]), 0));
        for (int32_t j = 0; j < m; j++)
            u[j] *= scratch->scales[j % 6];
        for (int32_t i = 0; i < m; i++)
            mnp_add_scaled(weight * u[i], u, m, mnp_row(square, i));
    }
    return sqrt(scratch->values[m - 1]) < damping.threshold ? MANIP_DAMPED : MANIP_OK;
}

/* Rebuilds J and Jt as rows that are orthonormal under M⁻¹, and M⁻¹ times them, so that 1 − Jt J is
 * a true projector however weak a direction is. */
static void orthonormalise(manip_state *state) {
    const mnp_kernels *k = state->kernels;
    mnp_opspace_workspace *scratch = &state->opspace;
    const int32_t nv = state->nv;
    mnp_multiply(k, &scratch->Ut, &scratch->J, &scratch->rows);
    mnp_matrix_copy(k, &scratch->rows, &scratch->J);
    solve_rows(state, &scratch->J, -1);
    mnp_transpose(k, &scratch->X, &scratch->rows);
    for (int32_t i = 0; i < scratch->J.rows; i++) {
        double *row = mnp_row(&scratch->J, i), *solved = mnp_row(&scratch->rows, i);
        for (int32_t j = 0; j < i; j++) {
            const double overlap = mnp_dot(row, mnp_row(&scratch->rows, j), nv);
            mnp_add_scaled(-overlap, mnp_row(&scratch->J, j), nv, row);
            mnp_add_scaled(-overlap, mnp_row(&scratch->rows, j), nv, solved);
        }
        const double length = sqrt(fmax(mnp_dot(row, solved, nv), 0));
        const double scale = length > damping.tolerance ? 1 / length : 0;
        for (int32_t j = 0; j < nv; j++) {
            row[j] *= scale;
            solved[j] *= scale;
        }
    }
    mnp_transpose(k, &scratch->rows, &scratch->Jt);
}

/* Λ (Xᵀ h − J̇ v) */
static void write_bias(manip_state *state, const int32_t *frames, int32_t count, int32_t in,
                       double *bias) {
    mnp_opspace_workspace *scratch = &state->opspace;
    mnp_apply_transposed(state->kernels, &scratch->X, mnp_bias_forces(state), scratch->bias);
    for (ptrdiff_t i = 0; i < count; i++) {
        double acceleration[6];
        mnp_frame_bias(state, frames[i], NULL, acceleration);
        mnp_to_axes(state, frames[i], in, acceleration, acceleration);
        mnp_add_scaled(-1, acceleration, 6, scratch->bias + 6 * i);
    }
    mnp_apply_transposed(state->kernels, &scratch->square, scratch->bias, bias);
}

manip_status manip_opspace_dynamics(manip_state *state, const int32_t *frames, int32_t count,
                                    int32_t in, double *inertia, double *bias, double *inverse,
                                    double *projector) {
    manip_status status = start(state, frames, count, in, state);
    if (status < 0)
        return status;
    const mnp_kernels *k = state->kernels;
    mnp_opspace_workspace *scratch = &state->opspace;
    multiply_out(state, frames, count, in);
    const bool regular = invert_regular(state);
    if (!regular)
        status = invert_damped(state);
    if (bias)
        write_bias(state, frames, count, in, bias);
    if (inverse || projector)
        mnp_multiply(k, &scratch->X, &scratch->square, &scratch->Jt);
    if (inverse)
        mnp_matrix_write(k, &scratch->Jt, inverse);
    if (projector && !regular)
        orthonormalise(state);
    if (projector)
        k->complement(&scratch->Jt, &scratch->J, projector);
    if (inertia)
        mnp_matrix_write(k, &scratch->square, inertia);
    return status;
}
