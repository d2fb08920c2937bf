/* Forward and hybrid dynamics, a = M⁻¹ (tau − h), and other products with M⁻¹. They use the
 * articulated-body algorithm (Featherstone, 1983). Where the state is dense, they use M⁻¹ or a
 * sparse factor of M. */
#include "dynamics/fluid.h"
#include "dynamics/state.h"
#include "model/drive_traits.h"

#include <manip/dynamics.h>

/* The diagonal of Gᵀ diag(lane tolerances) G. */
static void map_tolerances(manip_state *state) {
    const mnp_sparse *Gt = &state->work.lanes->map.Gt;
    for (int32_t i = 0; i < state->nv; i++) {
        double sum = 0;
        for (int32_t e = Gt->starts[i]; e < Gt->starts[i + 1]; e++)
            sum += Gt->entries[e].ratio * Gt->entries[e].ratio *
                   state->lane_tolerances[Gt->entries[e].column];
        state->pivot_tolerances[i] = sum;
    }
}

const double *mnp_pivot_tolerances(manip_state *state) {
    const manip_model *model = state->model;
    if (!(state->work.known & MNP_KNOWN_TOLERANCES)) {
        state->kernels->pivot_tolerances(&state->work, state->lane_tolerances);
        state->work.known |= MNP_KNOWN_TOLERANCES;
        if (!model->map.identity)
            map_tolerances(state);
    }
    return model->map.identity ? state->lane_tolerances : state->pivot_tolerances;
}

/* Elimination runs from the root, so it stops at the outer of two joints that move the same mass.
 */
static manip_status invert(manip_state *state, const mnp_matrix *M,
                           const double *pivot_tolerances) {
    const int32_t failed =
        state->kernels->invert_positive(M, pivot_tolerances, &state->inverse_mass);
    if (failed < 0)
        return MANIP_OK;
    /* A joint that does move mass has nothing to push against if the floating base has none. */
    if (state->work.lanes->base_lanes > 0 && state->model->tree.root_inertia.mass == 0 &&
        mnp_row(&state->mass, failed)[failed] > pivot_tolerances[failed])
        return mnp_state_record_massless(state, 0);
    return mnp_state_record_massless(state, failed);
}

/* M may be the state's `inverse_mass`. This elimination stops at the inner of two such joints. */
static manip_status factor_dense(manip_state *state, const mnp_matrix *M,
                                 const double *pivot_tolerances) {
    if (state->inverts)
        return invert(state, M, pivot_tolerances);
    if (M != &state->inverse_mass)
        mnp_matrix_copy(state->kernels, M, &state->inverse_mass);
    const int32_t failed = state->kernels->factor_sparse(&state->inverse_mass, pivot_tolerances);
    return failed < 0 ? MANIP_OK : mnp_state_record_massless(state, failed);
}

static manip_status factor_lanes(manip_state *state, const double *lane_tolerances, const double *b,
                                 double *x) {
    const int32_t lane = state->kernels->factor(&state->work, lane_tolerances, b, x);
    return lane < 0
               ? MANIP_OK
               : mnp_state_record_massless(state, mnp_lane_coordinate(state->work.lanes, lane));
}

static manip_status note_factor(manip_state *state, manip_status status) {
    state->work.known |= status == MANIP_OK ? MNP_KNOWN_FACTOR : 0;
    return status;
}

/* An empty floating base with a single joint on it can move against that joint for free. Rounding
 * may hide this from the pivots, as the free motion spreads over seven of them. */
static bool is_base_massless(const manip_state *state) {
    const mnp_lanes *lanes = state->work.lanes;
    const int32_t first = MNP_BASE_LANES;
    if (lanes->base_lanes == 0 || lanes->count == first || lanes->lane[first].end < lanes->count)
        return false;
    for (int32_t c = 0; c < MNP_INERTIA_NUMBERS; c++)
        if (*mnp_lane_at(&state->work, first - 1, MNP_OWN_INERTIA + c) != 0)
            return false;
    const int32_t *followers = lanes->map.Gt.starts + mnp_lane_coordinate(state->work.lanes, first);
    return lanes->lane[first].armature == 0 && state->model->submerged_count == 0 &&
           lanes->map.G.starts[first + 1] == first + 1 && followers[1] - followers[0] == 1;
}

static manip_status factor_and_solve(manip_state *state, const double *b, double *x) {
    if (is_base_massless(state))
        return MANIP_ERROR_MASSLESS_BASE;
    mnp_pivot_tolerances(state);
    return note_factor(state, factor_lanes(state, state->lane_tolerances, b, x));
}

manip_status mnp_factor(manip_state *state) {
    if (state->work.known & MNP_KNOWN_FACTOR)
        return MANIP_OK;
    if (!state->dense)
        return factor_and_solve(state, NULL, NULL);
    if (is_base_massless(state))
        return MANIP_ERROR_MASSLESS_BASE;
    const mnp_matrix *M = mnp_mass_matrix(state);
    return note_factor(state, factor_dense(state, M, mnp_pivot_tolerances(state)));
}

void mnp_solve_in_place(manip_state *state, double scale, int32_t columns, mnp_output X) {
    const mnp_kernels *k = state->kernels;
    if (!state->dense) {
        k->solve(&state->work, scale, -1, X, columns);
        return;
    }
    for (int32_t j = 0; j < columns; j += MNP_GROUP) {
        const int32_t count = columns - j < MNP_GROUP ? columns - j : MNP_GROUP;
        const mnp_matrix given = {state->column.at, state->nv, count, MNP_GROUP};
        mnp_matrix solved = mnp_rows(&state->column, state->nv, state->nv);
        k->pad(X.at + j, X.stride, &given);
        if (state->inverts) {
            mnp_matrix_fill(&solved, state->nv, count, 0);
            mnp_add_product(k, scale, &state->inverse_mass, &given, &solved);
        } else {
            k->solve_sparse(&state->inverse_mass, scale, &given);
            solved = given;
        }
        k->copy(solved.at, solved.stride, solved.rows, count, (mnp_output){X.at + j, X.stride});
    }
}

manip_status mnp_mass_solve(manip_state *state, mnp_matrix *B) {
    const manip_status status = mnp_factor(state);
    if (status == MANIP_OK)
        mnp_solve_in_place(state, 1, mnp_padded(B->columns), (mnp_output){B->at, B->stride});
    return status;
}

/* x = M⁻¹ b, where b is not x. */
static void solve_vector(manip_state *state, const double *b, double *x) {
    if (state->inverts) {
        state->kernels->apply_transposed(&state->inverse_mass, b, x);
    } else if (state->dense) {
        double *padded = state->column.at;
        state->kernels->read(b, state->nv, padded);
        state->kernels->solve_sparse_vector(&state->inverse_mass, padded);
        mnp_copy(padded, state->nv, x);
    } else {
        mnp_copy(b, state->nv, x);
        mnp_solve_in_place(state, 1, 1, (mnp_output){x, 1});
    }
}

manip_status mnp_forward_dynamics(manip_state *state, double *a) {
    /* The bias is computed while the last divisions of a dense factor are under way. */
    const manip_status status = state->dense ? mnp_factor(state) : MANIP_OK;
    state->kernels->subtract(state->input, mnp_bias_forces(state), state->nv, state->input);
    if (!state->dense)
        return factor_and_solve(state, state->input, a);
    if (status == MANIP_OK)
        solve_vector(state, state->input, a);
    return status;
}

manip_status manip_forward_dynamics(manip_state *state, const double *tau, double *a) {
    const manip_status status = mnp_read_input(state, tau, a);
    return status < 0 ? status : mnp_forward_dynamics(state, a);
}

manip_status manip_mass_solve(manip_state *state, const double *forces, int32_t count,
                              double *result) {
    manip_status status = count < 0 ? MANIP_ERROR_ARGUMENT : mnp_check_dynamics(state, result);
    if (status == MANIP_OK)
        status = mnp_check_array(forces, (ptrdiff_t)count * state->nv);
    if (status == MANIP_OK)
        status = mnp_factor(state);
    for (ptrdiff_t i = 0; status == MANIP_OK && i < count; i++) {
        mnp_copy(forces + i * state->nv, state->nv, state->input);
        solve_vector(state, state->input, result + i * state->nv);
    }
    return status;
}

static bool is_prescribed(int32_t drive) {
    return mnp_drive_traits_of(drive)->servoed;
}

/* Factors M without the coordinates whose acceleration is given; a solve leaves zero in those. */
static manip_status factor_free_part(manip_state *state, const int32_t *drives) {
    const double *pivot_tolerances = mnp_pivot_tolerances(state);
    double *masked = state->lane_vector;
    if (!state->dense) {
        state->work.known &= ~(uint32_t)MNP_KNOWN_FACTOR;
        for (int32_t lane = 0; lane < state->nv; lane++) {
            const bool rigid = is_prescribed(drives[mnp_lane_coordinate(state->work.lanes, lane)]);
            masked[lane] = rigid ? -1 : state->lane_tolerances[lane];
        }
        return factor_lanes(state, masked, NULL, NULL);
    }
    mnp_matrix *inverse = &state->inverse_mass;
    mnp_matrix_copy(state->kernels, mnp_mass_matrix(state), inverse);
    state->work.known &= ~(uint32_t)MNP_KNOWN_FACTOR;
    for (int32_t i = 0; i < state->nv; i++) {
        masked[i] = is_prescribed(drives[i]) ? 0 : pivot_tolerances[i];
        for (int32_t j = 0; is_prescribed(drives[i]) && j < state->nv; j++)
            mnp_row(inverse, i)[j] = mnp_row(inverse, j)[i] = i == j;
    }
    return factor_dense(state, inverse, masked);
}

/* The free coordinates get a = M_free⁻¹ (tau − inverse dynamics of the given accelerations). */
manip_status manip_hybrid_dynamics(manip_state *state, const int32_t *drives, const double *given,
                                   double *a, double *tau) {
    manip_status status = drives ? mnp_read_input(state, given, a) : MANIP_ERROR_ARGUMENT;
    for (int32_t i = 0; status == MANIP_OK && i < state->nv; i++)
        if (!mnp_drive_traits_of(drives[i]))
            status = MANIP_ERROR_ARGUMENT;
    if (status == MANIP_OK)
        status = factor_free_part(state, drives);
    if (status < 0)
        return status;
    const double *known = state->input;
    double *residual = state->vector;
    for (int32_t i = 0; i < state->nv; i++)
        residual[i] = is_prescribed(drives[i]) ? known[i] : 0;
    mnp_inverse_dynamics(state, residual, residual);
    for (int32_t i = 0; i < state->nv; i++)
        residual[i] = is_prescribed(drives[i]) ? 0 : known[i] - residual[i];
    solve_vector(state, residual, a);
    for (int32_t i = 0; i < state->nv; i++)
        a[i] = is_prescribed(drives[i]) ? known[i] : a[i];
    if (tau)
        mnp_inverse_dynamics(state, a, tau);
    for (int32_t i = 0; tau && i < state->nv; i++)
        tau[i] = is_prescribed(drives[i]) ? tau[i] : known[i];
    return MANIP_OK;
}

/* Moves each row of a 6x6 inertia, as a force, to the frame, and transposes it. */
static void move_rows(const mnp_pose *pose, int32_t in, double (*rows)[6], double (*moved)[6]) {
    for (int i = 0; i < 6; i++) {
        mnp_add_cross(rows[i], pose->position, rows[i] + 3);
        if (in == MANIP_IN_FRAME)
            mnp_unrotate6(pose->rotation, rows[i], rows[i]);
        for (int j = 0; j < 6; j++)
            moved[j][i] = rows[i][j];
    }
}

manip_status manip_articulated_inertia(manip_state *state, int32_t frame, int32_t in,
                                       double *inertia) {
    const manip_status status = mnp_check_frames(state, &frame, 1, in, inertia);
    if (status < 0)
        return status;
    const int32_t lane = mnp_frame_lane(state, frame);
    if (lane < 0)
        return MANIP_ERROR_ARGUMENT;
    if (mnp_has_added_mass(state->model))
        return MANIP_ERROR_UNSUPPORTED;
    double first[6][6], second[6][6];
    mnp_pivot_tolerances(state);
    state->kernels->articulated_inertia(&state->work, lane, state->lane_tolerances,
                                        (double *)first);
    if (!state->dense)
        state->work.known &= ~(uint32_t)MNP_KNOWN_FACTOR;
    const mnp_pose pose = mnp_local_pose(state, frame);
    move_rows(&pose, in, first, second);
    move_rows(&pose, in, second, first);
    for (int i = 0; i < 36; i++)
        inertia[i] = (first[i / 6][i % 6] + first[i % 6][i / 6]) / 2;
    return MANIP_OK;
}
