/* The terms of M a + C v + g = tau + Jᵀ f. */
#include "dynamics/fluid.h"
#include "dynamics/map.h"
#include "dynamics/state.h"

#include <manip/dynamics.h>

/* Runs a kernel from a motion `x` (NULL for zero) to a force, through the map. */
static void run_through_map(manip_state *state,
                            void (*kernel)(mnp_work *, const double *, double *), const double *x,
                            double *force) {
    if (state->model->map.identity) {
        if (x)
            state->kernels->read(x, state->nv, state->lane_input);
        kernel(&state->work, x ? state->lane_input : NULL, force);
        return;
    }
    if (x)
        mnp_map_motion(state, x, state->lane_input);
    kernel(&state->work, x ? state->lane_input : NULL, state->lane_vector);
    mnp_map_force(state, state->lane_vector, force);
}

/* The result may overwrite the argument, which the fluid terms need after the kernel. */
static void run_with_fluid(manip_state *state, void (*kernel)(mnp_work *, const double *, double *),
                           void (*add_fluid)(manip_state *, const double *, double *),
                           const double *x, double *force) {
    if (state->model->submerged_count == 0) {
        run_through_map(state, kernel, x, force);
        return;
    }
    double *sum = state->inner_rows[2].at;
    run_through_map(state, kernel, x, sum);
    add_fluid(state, x, sum);
    mnp_copy(sum, state->nv, force);
}

void mnp_inverse_dynamics(manip_state *state, const double *a, double *tau) {
    run_with_fluid(state, state->kernels->inverse_dynamics, mnp_fluid_add_forces, a, tau);
}

void mnp_mass_rate_times(manip_state *state, const double *y, double *product) {
    run_with_fluid(state, state->kernels->mass_rate_times, mnp_fluid_add_mass_rate, y, product);
}

const double *mnp_bias_forces(manip_state *state) {
    if (!(state->work.known & MNP_KNOWN_BIAS_FORCES)) {
        if (state->plain)
            state->kernels->inverse_dynamics(&state->work, NULL, state->bias_forces);
        else
            mnp_inverse_dynamics(state, NULL, state->bias_forces);
        state->work.known |= MNP_KNOWN_BIAS_FORCES;
    }
    return state->bias_forces;
}

void mnp_rigid_momentum_matrix(manip_state *state, mnp_matrix *A) {
    const mnp_output out = mnp_into(A, 6, state->nv);
    state->kernels->momentum_matrix(&state->work, mnp_start_rows(state, out));
    mnp_finish_rows(state, out);
}

/* g = −Aᵀ (gravity, 0), with A the momentum matrix. */
void mnp_gravity_forces(manip_state *state, double *g) {
    const double *gravity = state->work.gravity;
    const double up[6] = {-gravity[0], -gravity[1], -gravity[2], 0, 0, 0};
    mnp_rigid_momentum_matrix(state, &state->inner_rows[0]);
    mnp_apply_transposed(state->kernels, &state->inner_rows[0], up, g);
    mnp_fluid_add_buoyancy(state, g);
}

void mnp_write_square(manip_state *state, void (*kernel)(mnp_work *, mnp_output), mnp_output out) {
    if (state->model->map.identity) {
        kernel(&state->work, out);
        return;
    }
    const int32_t count = state->work.lanes->count;
    kernel(&state->work, mnp_into(&state->lane_square, count, count));
    state->kernels->map_square(&state->work.lanes->map.Gt, &state->lane_square, out);
}

const mnp_matrix *mnp_mass_matrix(manip_state *state) {
    mnp_matrix *M = &state->mass;
    if (!(state->work.known & MNP_KNOWN_MASS)) {
        const mnp_lane_map *map = &state->work.lanes->map;
        if (!map->identity && map->has_single_leaders)
            state->kernels->mapped_mass_matrix(&state->work, M);
        else
            mnp_write_square(state, state->kernels->mass_matrix, (mnp_output){M->at, M->stride});
        if (state->model->submerged_count > 0)
            mnp_fluid_add_mass(state, M);
        state->work.known |= MNP_KNOWN_MASS;
    }
    return M;
}

static void write_coriolis_matrix(manip_state *state, mnp_output C) {
    mnp_write_square(state, state->kernels->coriolis_matrix, C);
    mnp_fluid_add_coriolis(state, C);
}

void mnp_coriolis_matrix(manip_state *state, mnp_matrix *C) {
    write_coriolis_matrix(state, mnp_into(C, state->nv, state->nv));
}

static void add_wrench_in(manip_state *state, int32_t frame, const double *point, int32_t in,
                          const double *wrench, double *tau) {
    mnp_matrix *J = &state->inner_rows[0];
    mnp_write_jacobian(state, frame, point, in, mnp_into(J, 6, state->nv));
    mnp_apply_transposed(state->kernels, J, wrench, state->lane_vector);
    mnp_add_scaled(1, state->lane_vector, state->nv, tau);
}

void mnp_add_wrench(manip_state *state, int32_t frame, const double *point, const double *wrench,
                    double *tau) {
    add_wrench_in(state, frame, point, MANIP_IN_WORLD, wrench, tau);
}

manip_status manip_mass_matrix(manip_state *state, double *M) {
    const manip_status status = mnp_check_dynamics(state, M);
    if (status < 0)
        return status;
    /* Keep a copy only where a solve would need it. */
    if (state->plain && !state->dense && !(state->work.known & MNP_KNOWN_MASS))
        state->kernels->mass_matrix(&state->work, (mnp_output){M, state->nv});
    else if (!state->work.lanes->map.has_single_leaders || state->model->submerged_count > 0)
        state->kernels->write_mirrored(mnp_mass_matrix(state), M);
    else
        mnp_matrix_write(state->kernels, mnp_mass_matrix(state), M);
    return MANIP_OK;
}

manip_status manip_gravity_forces(manip_state *state, double *g) {
    const manip_status status = mnp_check_dynamics(state, g);
    if (status == MANIP_OK)
        mnp_gravity_forces(state, g);
    return status;
}

manip_status manip_bias_forces(manip_state *state, double *h) {
    const manip_status status = mnp_check_dynamics(state, h);
    if (status == MANIP_OK)
        state->kernels->copy(mnp_bias_forces(state), 0, 1, state->nv, (mnp_output){h, 0});
    return status;
}

manip_status manip_coriolis_matrix(manip_state *state, double *C) {
    const manip_status status = mnp_check_dynamics(state, C);
    if (status == MANIP_OK)
        write_coriolis_matrix(state, (mnp_output){C, state->nv});
    return status;
}

manip_status manip_inverse_dynamics(manip_state *state, const double *a, double *tau) {
    const manip_status status = mnp_read_input(state, a, tau);
    if (status < 0)
        return status;
    if (state->plain)
        state->kernels->inverse_dynamics(&state->work, state->input, tau);
    else
        mnp_inverse_dynamics(state, state->input, tau);
    return MANIP_OK;
}

/* Reads the input, and puts Σ Jᵀ f into state->vector. */
static manip_status read_wrenches(manip_state *state, const double *input, const int32_t *frames,
                                  int32_t count, int32_t in, const double *wrenches,
                                  const double *output) {
    manip_status status = mnp_check_frames(state, frames, count, in, output);
    if (status == MANIP_OK && count > 0)
        status = mnp_check_array(wrenches, 6 * (ptrdiff_t)count);
    if (status == MANIP_OK)
        status = mnp_read_input(state, input, output);
    if (status < 0)
        return status;
    mnp_zero(state->vector, state->nv);
    for (ptrdiff_t i = 0; i < count; i++)
        add_wrench_in(state, frames[i], NULL, in, wrenches + 6 * i, state->vector);
    return MANIP_OK;
}

manip_status manip_inverse_dynamics_external(manip_state *state, const double *a,
                                             const int32_t *frames, int32_t count, int32_t in,
                                             const double *wrenches, double *tau) {
    const manip_status status = read_wrenches(state, a, frames, count, in, wrenches, tau);
    if (status < 0)
        return status;
    mnp_inverse_dynamics(state, state->input, tau);
    mnp_add_scaled(-1, state->vector, state->nv, tau);
    return MANIP_OK;
}

manip_status manip_forward_dynamics_external(manip_state *state, const double *tau,
                                             const int32_t *frames, int32_t count, int32_t in,
                                             const double *wrenches, double *a) {
    const manip_status status = read_wrenches(state, tau, frames, count, in, wrenches, a);
    if (status < 0)
        return status;
    mnp_add_scaled(1, state->vector, state->nv, state->input);
    return mnp_forward_dynamics(state, a);
}
