/* The centre of mass and the energies. */
#include "dynamics/fluid.h"
#include "dynamics/state.h"

#include <manip/dynamics.h>

/* The sum of up to six rows over the lanes whose parent is the world. */
static void sum_roots(const mnp_work *work, int32_t row, int32_t count, double *sum) {
    mnp_zero(sum, count);
    for (int32_t lane = 0; lane < work->lanes->count; lane = work->lanes->lane[lane].end) {
        double term[6];
        mnp_lane_read(work, lane, row, count, term);
        mnp_add_scaled(1, term, count, sum);
    }
}

double mnp_local_center(manip_state *state, double *center) {
    double total[4];
    state->kernels->composites(&state->work);
    sum_roots(&state->work, MNP_COMPOSITE, 4, total);
    if (!(total[0] > 0))
        return 0;
    mnp_set3(center, total[1] / total[0], total[2] / total[0], total[3] / total[0]);
    return total[0];
}

double mnp_center_of_mass(manip_state *state, double *center, mnp_matrix *J, double *bias) {
    mnp_work *work = &state->work;
    const double mass = mnp_local_center(state, center);
    if (!(mass > 0))
        return 0;
    mnp_add3(center, 1, work->origin, center);
    if (J) {
        /* The linear momentum is the mass times the centre's velocity. */
        mnp_rigid_momentum_matrix(state, &state->inner_rows[0]);
        mnp_matrix_fill(J, 3, state->nv, 0);
        for (int32_t r = 0; r < 3; r++)
            mnp_add_scaled(1 / mass, mnp_row(&state->inner_rows[0], r), state->nv, mnp_row(J, r));
    }
    if (bias) {
        /* The world pushes with mass (acceleration − gravity). */
        double total[3];
        state->kernels->inverse_dynamics(work, NULL, state->lane_vector);
        sum_roots(work, MNP_FORCE, 3, total);
        mnp_add3(work->gravity, 1 / mass, total, bias);
    }
    return mass;
}

/* Gravity has no moment about the centre. */
bool mnp_centroidal_momentum(manip_state *state, mnp_matrix *A, double *bias) {
    mnp_work *work = &state->work;
    double center[3] = {0}, column[6];
    const double mass = mnp_local_center(state, center);
    if (!(mass > 0))
        return false;
    mnp_rigid_momentum_matrix(state, A);
    for (int32_t j = 0; j < state->nv; j++) {
        mnp_get_column(A, j, column);
        mnp_add_cross(column, center, column + 3);
        mnp_set_column(A, j, column);
    }
    state->kernels->inverse_dynamics(work, NULL, state->lane_vector);
    sum_roots(work, MNP_FORCE, 6, bias);
    mnp_add_cross(bias, center, bias + 3);
    mnp_add3(bias, mass, work->gravity, bias);
    return true;
}

manip_status manip_center_of_mass(manip_state *state, double *center) {
    const manip_status status = mnp_check_dynamics(state, center);
    if (status < 0)
        return status;
    return mnp_center_of_mass(state, center, NULL, NULL) > 0 ? MANIP_OK : MANIP_ERROR_NO_INERTIA;
}

manip_status manip_center_of_mass_jacobian(manip_state *state, double *J) {
    const manip_status status = mnp_check_dynamics(state, J);
    if (status < 0)
        return status;
    double center[3] = {0};
    if (!(mnp_center_of_mass(state, center, &state->rows[0], NULL) > 0))
        return MANIP_ERROR_NO_INERTIA;
    mnp_matrix_write(state->kernels, &state->rows[0], J);
    return MANIP_OK;
}

/* ½ Σ (V · I V + armature v²) over the bodies, plus that of the added mass. */
manip_status manip_kinetic_energy(manip_state *state, double *energy) {
    const manip_status status = mnp_check_dynamics(state, energy);
    if (status < 0)
        return status;
    mnp_work *work = &state->work;
    state->kernels->velocities(work);
    state->kernels->composites(work);
    double twice = 0;
    for (int32_t lane = 0; lane < work->lanes->count; lane++) {
        double numbers[10], V[6], momentum[6];
        mnp_inertia inertia;
        mnp_lane_read(work, lane, MNP_INERTIA, 10, numbers);
        mnp_lane_read(work, lane, MNP_VELOCITY, 6, V);
        memcpy(&inertia, numbers, sizeof inertia);
        mnp_inertia_times(&inertia, V, momentum);
        twice += mnp_dot6(V, momentum) +
                 work->lanes->lane[lane].armature * work->v[lane] * work->v[lane];
    }
    *energy = twice / 2 + mnp_fluid_kinetic_energy(state);
    return MANIP_OK;
}

manip_status manip_potential_energy(manip_state *state, double *energy) {
    const manip_status status = mnp_check_dynamics(state, energy);
    if (status < 0)
        return status;
    double center[3] = {0};
    const double mass = mnp_center_of_mass(state, center, NULL, NULL);
    *energy = mnp_fluid_potential_energy(state) - mass * mnp_dot3(state->work.gravity, center);
    return MANIP_OK;
}
