/* Added mass, drag and buoyancy (Fossen, 1994). In a link's own frame, with ν its twist relative to
 * the current, it takes the wrench
 *
 *     Ma ν̇ + ν ×* Ma ν + D(ν) ν − buoyancy
 *
 * to move it through the water, with D(ν) = diag(linear + quadratic |ν|) + L + Σ |ν[k]| Q[k]. */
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

/* `gravity` is in the link's frame. */
static void wrench_against_buoyancy(const mnp_submerged *link, const double *gravity,
                                    double *wrench) {
    for (int c = 0; c < 3; c++)
        wrench[c] = link->displaced_mass * gravity[c];
    mnp_cross(link->center_of_buoyancy, wrench, wrench + 3);
}

void mnp_fluid_add_buoyancy(manip_state *state, double *g) {
    FOR_SUBMERGED(link, state) {
        const mnp_pose pose = mnp_local_pose(state, link->frame);
        double gravity[3], wrench[6];
        mnp_unrotate(pose.rotation, state->work.gravity, gravity);
        wrench_against_buoyancy(link, gravity, wrench);
        add_transposed(body_jacobian(state, link), wrench, g);
    }
}

static void drag_matrix(const mnp_submerged *link, const double *twist, double *D) {
    mnp_copy(link->linear_drag_matrix, 36, D);
    for (ptrdiff_t k = 0; k < 6; k++) {
        mnp_add_scaled(fabs(twist[k]), link->quadratic_drag_matrices + 36 * k, 36, D);
        D[7 * k] += link->linear_drag[k] + link->quadratic_drag[k] * fabs(twist[k]);
    }
}

/* The Jacobian of D(ν) ν: column k of D gains sign(ν[k]) Q[k] ν. At the kink of |ν[k]| the sign is
 * zero, which gives the mean of both sides. */
static void drag_jacobian(const mnp_submerged *link, const double *twist, double *jacobian) {
    drag_matrix(link, twist, jacobian);
    for (ptrdiff_t k = 0; k < 6; k++) {
        const double sign = (twist[k] > 0) - (twist[k] < 0);
        jacobian[7 * k] += link->quadratic_drag[k] * fabs(twist[k]);
        for (ptrdiff_t i = 0; i < 6; i++)
            jacobian[6 * i + k] +=
                sign * mnp_dot6(link->quadratic_drag_matrices + 36 * k + 6 * i, twist);
    }
}

/* out += A x, for a 6x6 A. */
static void add_product(const double *A, const double *x, double *out) {
    for (ptrdiff_t i = 0; i < 6; i++)
        out[i] += mnp_dot6(A + 6 * i, x);
}

/* ν and ν̇ of a body, and the gravity that it sees, all in the frame of a link. */
typedef struct {
    double twist[6], rate[6], gravity[3];
} link_motion;

/* At a = 0. */
static link_motion motion_of(manip_state *state, const mnp_submerged *link) {
    link_motion motion;
    const mnp_pose pose = mnp_local_pose(state, link->frame);
    mnp_unrotate(pose.rotation, state->work.gravity, motion.gravity);
    mnp_frame_twist(state, link->frame, NULL, motion.twist);
    mnp_add3(motion.twist, -1, state->current, motion.twist);
    mnp_unrotate6(pose.rotation, motion.twist, motion.twist);
    /* ν̇ is the classical acceleration less (ω × v, 0), as the axes turn. */
    mnp_frame_bias(state, link->frame, NULL, motion.rate);
    mnp_unrotate6(pose.rotation, motion.rate, motion.rate);
    mnp_add_cross(motion.twist, motion.twist + 3, motion.rate);
    return motion;
}

/* The part of the wrench that is linear in ν̇ and in gravity, plus ν ×* Ma x. */
static void inertial_wrench(const mnp_submerged *link, const double *twist, const link_motion *x,
                            double *wrench) {
    double inertial[6], momentum[6];
    wrench_against_buoyancy(link, x->gravity, wrench);
    added_mass_times(link, x->rate, inertial);
    added_mass_times(link, x->twist, momentum);
    add_cross_force(twist, momentum, inertial);
    mnp_add_scaled(1, inertial, 6, wrench);
}

static void link_wrench(const mnp_submerged *link, const link_motion *motion, double *wrench) {
    inertial_wrench(link, motion->twist, motion, wrench);
    double D[36];
    drag_matrix(link, motion->twist, D);
    add_product(D, motion->twist, wrench);
}

void mnp_fluid_add_forces(manip_state *state, const double *a, double *tau) {
    FOR_SUBMERGED(link, state) {
        const mnp_matrix *J = body_jacobian(state, link);
        link_motion motion = motion_of(state, link);
        for (int32_t r = 0; a && r < 6; r++)
            motion.rate[r] += mnp_dot(mnp_row(J, r), a, state->nv);
        double wrench[6];
        link_wrench(link, &motion, wrench);
        add_transposed(J, wrench, tau);
    }
}

/* The derivatives of Jᵀ w, for the wrench w above. Let s be the column of J of one joint, and
 * ν⁻, ν̇⁻ and ν⁺ the motions of the bodies before and after that joint, in the link's frame:
 *
 *     by its q:  ∂ν = ν⁻ × s,  ∂ν̇ = ν̇⁻ × s + ∂ν × (ν − ν⁻),  ∂gravity = gravity × sω
 *     by its v:  ∂ν = s,       ∂ν̇ = ν⁻ × s + s × (ν − ν⁺)
 *
 * By its q, the column r of each earlier joint also changes by r × s, which adds r · (s ×* w). The
 * six lanes of a floating base are one joint. The current is the world's motion, reversed. */

typedef struct {
    const mnp_submerged *link;
    const mnp_matrix *J; /* by lane */
    int32_t lane;        /* the link's */
    link_motion motion;
    double wrench[6], drag_jacobian[36];
    int32_t first, last; /* the lanes of the joint that has been reached */
    link_motion before, after;
} chain_walk;

/* out += x × y, for motions. */
static void add_cross_motion(const double *x, const double *y, double *out) {
    mnp_add_cross(x + 3, y, out);
    mnp_add_cross(x, y + 3, out);
    mnp_add_cross(x + 3, y + 3, out + 3);
}

static int32_t parent_lane(const manip_state *state, int32_t lane) {
    return state->work.lanes->lane[lane].parent;
}

/* `a` is by lane, or NULL where ν̇ is not needed. */
static chain_walk start_walk(manip_state *state, const mnp_submerged *link, const double *a) {
    const mnp_pose pose = mnp_local_pose(state, link->frame);
    mnp_matrix *J = &state->inner_rows[0];
    chain_walk walk = {.link = link, .J = J, .lane = mnp_frame_lane(state, link->frame)};
    walk.motion = motion_of(state, link);
    for (int32_t i = walk.lane; i >= 0; i = parent_lane(state, i)) {
        double s[6];
        mnp_lane_read(&state->work, i, MNP_MOTION, 6, s);
        mnp_add_cross(s + 3, pose.position, s);
        mnp_unrotate6(pose.rotation, s, s);
        mnp_set_column(J, i, s);
        mnp_add_scaled(a ? a[i] : 0, s, 6, walk.motion.rate);
    }
    link_wrench(link, &walk.motion, walk.wrench);
    drag_jacobian(link, walk.motion.twist, walk.drag_jacobian);
    walk.before = walk.motion;
    walk.first = -1;
    return walk;
}

/* Moves on to the next joint toward the root, by ν⁺ = ν⁻ + s v and ν̇⁺ = ν̇⁻ + s a + ν⁺ × s v. */
static bool walk_inward(const manip_state *state, const double *a, chain_walk *walk) {
    walk->last = walk->first < 0 ? walk->lane : parent_lane(state, walk->first);
    walk->first = walk->last < state->work.lanes->base_lanes ? 0 : walk->last;
    walk->after = walk->before;
    double own[6] = {0}, s[6];
    for (int32_t j = walk->first; j <= walk->last; j++) {
        mnp_get_column(walk->J, j, s);
        mnp_add_scaled(state->work.v[j], s, 6, own);
        mnp_add_scaled(a ? -a[j] : 0, s, 6, walk->before.rate);
    }
    mnp_add_scaled(-1, own, 6, walk->before.twist);
    add_cross_motion(own, walk->after.twist, walk->before.rate);
    return walk->last >= 0;
}

/* Column j of `out` += Jᵀ wrench, in the rows of `lane` and its ancestors. */
static void add_to_column(const manip_state *state, const chain_walk *walk, int32_t lane, int32_t j,
                          const double *wrench, mnp_output out) {
    for (int32_t i = lane; i >= 0; i = parent_lane(state, i)) {
        double s[6];
        mnp_get_column(walk->J, i, s);
        out.at[i * out.stride + j] += mnp_dot6(s, wrench);
    }
}

/* The same with ∂w, for the `change` of the link's motion. Its rate yet lacks ∂ν × (ν − `from`). */
static void add_wrench_change(const manip_state *state, const chain_walk *walk, int32_t j,
                              link_motion change, const double *from, mnp_output out) {
    const double *twist = walk->motion.twist;
    double beyond[6], wrench[6], momentum[6];
    for (int c = 0; c < 6; c++)
        beyond[c] = twist[c] - from[c];
    add_cross_motion(change.twist, beyond, change.rate);
    inertial_wrench(walk->link, twist, &change, wrench);
    added_mass_times(walk->link, twist, momentum);
    add_cross_force(change.twist, momentum, wrench);
    add_product(walk->drag_jacobian, change.twist, wrench);
    add_to_column(state, walk, walk->lane, j, wrench, out);
}

void mnp_fluid_add_derivative_by_q(manip_state *state, const double *a, mnp_output by_q) {
    FOR_SUBMERGED(link, state) {
        for (chain_walk walk = start_walk(state, link, a); walk_inward(state, a, &walk);) {
            for (int32_t j = walk.first; j <= walk.last; j++) {
                double s[6], turned[6] = {0};
                link_motion change = {0};
                mnp_get_column(walk.J, j, s);
                add_cross_motion(walk.before.twist, s, change.twist);
                add_cross_motion(walk.before.rate, s, change.rate);
                mnp_cross(walk.motion.gravity, s + 3, change.gravity);
                add_wrench_change(state, &walk, j, change, walk.before.twist, by_q);
                add_cross_force(s, walk.wrench, turned);
                add_to_column(state, &walk, parent_lane(state, walk.first), j, turned, by_q);
            }
        }
    }
}

void mnp_fluid_add_derivative_by_v(manip_state *state, mnp_output by_v) {
    FOR_SUBMERGED(link, state) {
        for (chain_walk walk = start_walk(state, link, NULL); walk_inward(state, NULL, &walk);) {
            for (int32_t j = walk.first; j <= walk.last; j++) {
                link_motion change = {0};
                mnp_get_column(walk.J, j, change.twist);
                add_cross_motion(walk.before.twist, change.twist, change.rate);
                add_wrench_change(state, &walk, j, change, walk.after.twist, by_v);
            }
        }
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
