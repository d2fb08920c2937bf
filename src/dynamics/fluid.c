/* Added mass, drag and buoyancy (Fossen, 1994). In a link's own frame, with ν its twist relative to
 * the current, it takes the wrench
 *
 *     Ma ν̇ + ν ×* Ma ν + (linear + quadratic |ν|) ν − buoyancy
 *
 * to move it through the water. */
#include "dynamics/fluid.h"

#include <manip/fluid.h>

#define FOR_SUBMERGED(link, state)                                                                 \
    for (const mnp_submerged *(link) = (state)->model->submerged;                                  \
         (link) && (link) < (state)->model->submerged + (state)->model->submerged_count; (link)++)

manip_status manip_state_set_current(manip_state *state, const double *current) {
    const manip_status status = state ? mnp_check_array(current, 3) : MANIP_ERROR_ARGUMENT;
    if (status < 0)
        return status;
    mnp_copy(current, 3, state->current);
    state->work.known &= ~(uint32_t)MNP_KNOWN_BIAS_FORCES;
    return MANIP_OK;
}

static void added_mass_times(const mnp_submerged *link, const double *x, double *momentum) {
    for (ptrdiff_t i = 0; i < 6; i++)
        momentum[i] = mnp_dot6(link->added_mass + 6 * i, x);
}

/* out += x ×* f */
static void add_cross_force(const double *x, const double *f, double *out) {
    mnp_add_cross(x + 3, f, out);
    mnp_add_cross(x + 3, f + 3, out + 3);
    mnp_add_cross(x, f, out + 3);
}

static const mnp_matrix *body_jacobian(manip_state *state, const mnp_submerged *link) {
    mnp_matrix *J = &state->inner_rows[0];
    mnp_write_jacobian(state, link->frame, NULL, MANIP_IN_FRAME, mnp_into(J, 6, state->nv));
    return J;
}

static void body_twist(manip_state *state, const mnp_submerged *link, double *twist) {
    mnp_frame_twist(state, link->frame, NULL, twist);
    mnp_to_axes(state, link->frame, MANIP_IN_FRAME, twist, twist);
}

/* Ma J */
static const mnp_matrix *added_rows(manip_state *state, const mnp_submerged *link,
                                    const mnp_matrix *J) {
    mnp_matrix *rows = &state->inner_rows[1];
    mnp_into(rows, 6, state->nv);
    state->kernels->multiply(link->added_mass, 6, 1, J, rows);
    return rows;
}

/* tau += Jᵀ wrench */
static void add_transposed(const mnp_matrix *J, const double *wrench, double *tau) {
    for (int32_t r = 0; r < 6; r++)
        mnp_add_scaled(wrench[r], mnp_row(J, r), J->columns, tau);
}

static void wrench_against_buoyancy(manip_state *state, const mnp_submerged *link, double *wrench) {
    const mnp_pose pose = mnp_local_pose(state, link->frame);
    mnp_unrotate(pose.rotation, state->work.gravity, wrench);
    for (int c = 0; c < 3; c++)
        wrench[c] *= link->displaced_mass;
    mnp_cross(link->center_of_buoyancy, wrench, wrench + 3);
}

void mnp_fluid_add_buoyancy(manip_state *state, double *g) {
    FOR_SUBMERGED(link, state) {
        double wrench[6];
        wrench_against_buoyancy(state, link, wrench);
        add_transposed(body_jacobian(state, link), wrench, g);
    }
}

void mnp_fluid_add_forces(manip_state *state, const double *a, double *tau) {
    FOR_SUBMERGED(link, state) {
        const mnp_matrix *J = body_jacobian(state, link);
        double twist[6], rate[6], momentum[6], inertial[6], wrench[6];
        mnp_frame_twist(state, link->frame, NULL, twist);
        mnp_add3(twist, -1, state->current, twist);
        mnp_to_axes(state, link->frame, MANIP_IN_FRAME, twist, twist);
        /* ν̇ is the classical acceleration less (ω × v, 0), as the axes turn. */
        mnp_frame_bias(state, link->frame, NULL, rate);
        mnp_to_axes(state, link->frame, MANIP_IN_FRAME, rate, rate);
        mnp_add_cross(twist, twist + 3, rate);
        for (int32_t r = 0; a && r < 6; r++)
            rate[r] += mnp_dot(mnp_row(J, r), a, state->nv);

        wrench_against_buoyancy(state, link, wrench);
        added_mass_times(link, rate, inertial);
        added_mass_times(link, twist, momentum);
        add_cross_force(twist, momentum, inertial);
        for (int c = 0; c < 6; c++)
            wrench[c] +=
                inertial[c] +
                (link->linear_drag[c] + link->quadratic_drag[c] * fabs(twist[c])) * twist[c];
        add_transposed(J, wrench, tau);
    }
}

/* M += Jᵀ Ma J */
void mnp_fluid_add_mass(manip_state *state, mnp_matrix *M) {
    FOR_SUBMERGED(link, state) {
        const mnp_matrix *J = body_jacobian(state, link);
        mnp_add_product_transposed(state->kernels, 1, J, added_rows(state, link, J), M);
    }
}

/* d/dt (Jᵀ Ma J) y. As the axes turn, each half of a column x of J changes by x × ω too. */
void mnp_fluid_add_mass_rate(manip_state *state, const double *y, double *product) {
    FOR_SUBMERGED(link, state) {
        const mnp_matrix *J = body_jacobian(state, link);
        const mnp_pose pose = mnp_local_pose(state, link->frame);
        mnp_matrix *J_rate = &state->inner_rows[1];
        double twist[6], x[6], column[6];
        body_twist(state, link, twist);
        mnp_frame_jacobian_rate(state, link->frame, NULL, J_rate);
        mnp_unrotate_rows(pose.rotation, J_rate);
        for (int32_t j = 0; j < state->nv; j++) {
            mnp_get_column(J, j, x);
            mnp_get_column(J_rate, j, column);
            mnp_add_cross(x, twist + 3, column);
            mnp_add_cross(x + 3, twist + 3, column + 3);
            mnp_set_column(J_rate, j, column);
        }
        for (int side = 0; side < 2; side++) {
            mnp_apply(state->kernels, side ? J : J_rate, y, x);
            added_mass_times(link, x, column);
            add_transposed(side ? J_rate : J, column, product);
        }
    }
}

/* For a column x of J, whose classical rate is given:
 * Ma (rate + (v × xω, 0) − ½ ν × x) + ½ (ν ×* Ma x + x ×* Ma ν). */
static void coriolis_column(const mnp_submerged *link, const double *twist, const double *x,
                            double *rate) {
    double frame_rate[6] = {0}, momentum[6], gyroscopic[6] = {0}, wrench[6];
    mnp_add_cross(twist, x + 3, frame_rate);
    mnp_add_cross(x, twist + 3, frame_rate);
    mnp_add_cross(x + 3, twist + 3, frame_rate + 3);
    mnp_add_scaled(0.5, frame_rate, 6, rate);
    added_mass_times(link, rate, wrench);
    added_mass_times(link, x, momentum);
    add_cross_force(twist, momentum, gyroscopic);
    added_mass_times(link, twist, momentum);
    add_cross_force(x, momentum, gyroscopic);
    for (int c = 0; c < 6; c++)
        rate[c] = wrench[c] + 0.5 * gyroscopic[c];
}

void mnp_fluid_add_coriolis(manip_state *state, mnp_output C) {
    FOR_SUBMERGED(link, state) {
        const mnp_matrix *J = body_jacobian(state, link);
        const mnp_pose pose = mnp_local_pose(state, link->frame);
        mnp_matrix *wrenches = &state->inner_rows[1];
        double twist[6], x[6], column[6];
        body_twist(state, link, twist);
        mnp_frame_jacobian_rate(state, link->frame, NULL, wrenches);
        for (int32_t j = 0; j < state->nv; j++) {
            mnp_get_column(J, j, x);
            mnp_get_column(wrenches, j, column);
            mnp_unrotate6(pose.rotation, column, column);
            coriolis_column(link, twist, x, column);
            mnp_set_column(wrenches, j, column);
        }
        for (int32_t i = 0; i < state->nv; i++) {
            mnp_get_column(J, i, x);
            add_transposed(wrenches, x, C.at + i * C.stride);
        }
    }
}

void mnp_fluid_add_momentum(manip_state *state, mnp_matrix *A) {
    FOR_SUBMERGED(link, state) {
        const mnp_matrix *rows = added_rows(state, link, body_jacobian(state, link));
        const mnp_pose pose = mnp_local_pose(state, link->frame);
        for (int32_t j = 0; j < state->nv; j++) {
            double momentum[6];
            mnp_get_column(rows, j, momentum);
            mnp_rotate6(pose.rotation, momentum, momentum);
            mnp_add_cross(pose.position, momentum, momentum + 3);
            for (int32_t r = 0; r < 6; r++)
                mnp_row(A, r)[j] += momentum[r];
        }
    }
}

double mnp_fluid_kinetic_energy(manip_state *state) {
    double energy = 0;
    FOR_SUBMERGED(link, state) {
        double twist[6], momentum[6];
        body_twist(state, link, twist);
        added_mass_times(link, twist, momentum);
        energy += mnp_dot6(twist, momentum) / 2;
    }
    return energy;
}

double mnp_fluid_potential_energy(manip_state *state) {
    double energy = 0;
    FOR_SUBMERGED(link, state) {
        const mnp_pose pose = mnp_frame_pose(state, link->frame);
        double center[3];
        mnp_transform(&pose, link->center_of_buoyancy, center);
        energy += link->displaced_mass * mnp_dot3(state->work.gravity, center);
    }
    return energy;
}
