/* One frame as seen from another.
 *
 * With d from the reference r to the frame f, and twists (v, ω) in the world frame, the relative
 * twist is Rrᵀ x, where x = (vf − vr + d × ωr, ωf − ωr). Its rate is Rrᵀ (ẋ − ωr × x). Both are
 * linear in the twists, so they hold for the columns of the Jacobians too. */
#include "dynamics/state.h"

#include <manip/kinematics.h>

typedef struct {
    double rotation[9], omega[3]; /* of the reference */
    double d[3], d_rate[3];
} geometry;

/* x, in place of the frame's six-vector. */
static void subtract(const geometry *g, const double *reference, double *x) {
    mnp_add_scaled(-1, reference, 6, x);
    mnp_add_cross(g->d, reference + 3, x);
}

/* Turns the frame's twist and its rate into the relative ones. */
static void make_relative(const geometry *g, const double *reference, const double *reference_rate,
                          double *x, double *rate) {
    subtract(g, reference, x);
    subtract(g, reference_rate, rate);
    mnp_add_cross(g->d_rate, reference + 3, rate);
    mnp_add_cross(x, g->omega, rate);
    mnp_add_cross(x + 3, g->omega, rate + 3);
    mnp_unrotate6(g->rotation, rate, rate);
    mnp_unrotate6(g->rotation, x, x);
}

/* Adds scale [u]× times the three rows of J at `from` to those of `out` at `to`. */
static void add_cross_rows(const mnp_kernels *k, double scale, const double *u, const mnp_matrix *J,
                           int32_t from, const mnp_matrix *out, int32_t to) {
    const double cross[9] = {0, -u[2], u[1], u[2], 0, -u[0], -u[1], u[0], 0};
    const mnp_matrix source = mnp_rows(J, from, 3), target = mnp_rows(out, to, 3);
    k->add_product(scale, cross, 3, 1, &source, &target);
}

/* As subtract(), on all columns. */
static void subtract_rows(const mnp_kernels *k, const geometry *g, const mnp_matrix *reference,
                          const mnp_matrix *x) {
    for (int32_t r = 0; r < 6; r++)
        k->subtract(mnp_row(x, r), mnp_row(reference, r), x->columns, mnp_row(x, r));
    add_cross_rows(k, 1, g->d, reference, 3, x, 0);
}

static void unrotate_into(const mnp_kernels *k, const geometry *g, const mnp_matrix *x,
                          mnp_matrix *out) {
    mnp_into(out, 6, x->columns);
    for (int32_t half = 0; half < 6; half += 3) {
        const mnp_matrix source = mnp_rows(x, half, 3), target = mnp_rows(out, half, 3);
        k->multiply(g->rotation, 1, 3, &source, &target);
    }
}

/* As make_relative(), on all columns. */
static void relative_jacobians(manip_state *state, int32_t frame, int32_t reference,
                               const geometry *g, mnp_matrix *J, mnp_matrix *J_rate) {
    const mnp_kernels *k = state->kernels;
    mnp_matrix *x = &state->inner_rows[0], *Jr = &state->inner_rows[1],
               *rate = &state->inner_rows[2];
    mnp_frame_jacobian(state, frame, NULL, x);
    mnp_frame_jacobian(state, reference, NULL, Jr);
    subtract_rows(k, g, Jr, x);
    if (J)
        unrotate_into(k, g, x, J);
    if (!J_rate)
        return;
    mnp_frame_jacobian_rate(state, frame, NULL, rate);
    add_cross_rows(k, 1, g->d_rate, Jr, 3, rate, 0);
    mnp_frame_jacobian_rate(state, reference, NULL, Jr);
    subtract_rows(k, g, Jr, rate);
    for (int32_t half = 0; half < 6; half += 3)
        add_cross_rows(k, -1, g->omega, x, half, rate, half);
    unrotate_into(k, g, rate, J_rate);
}

static mnp_pose relative_pose(manip_state *state, int32_t frame, int32_t reference, geometry *g) {
    mnp_pose to = mnp_local_pose(state, frame), from = mnp_local_pose(state, reference);
    memcpy(g->rotation, from.rotation, sizeof g->rotation);
    mnp_add3(to.position, -1, from.position, g->d);
    memcpy(to.position, g->d, sizeof g->d);
    mnp_set3(from.position, 0, 0, 0);
    const mnp_pose back = mnp_pose_inverse(&from);
    return mnp_compose(&back, &to);
}

mnp_relative_motion mnp_frame_relative(manip_state *state, int32_t frame, int32_t reference,
                                       mnp_matrix *J, mnp_matrix *J_rate) {
    geometry g;
    mnp_relative_motion motion = {.pose = relative_pose(state, frame, reference, &g)};
    double twist[6], bias[6];
    mnp_frame_twist(state, frame, NULL, motion.twist);
    mnp_frame_bias(state, frame, NULL, motion.bias);
    mnp_frame_twist(state, reference, NULL, twist);
    mnp_frame_bias(state, reference, NULL, bias);
    mnp_copy(twist + 3, 3, g.omega);
    mnp_add3(motion.twist, -1, twist, g.d_rate);
    make_relative(&g, twist, bias, motion.twist, motion.bias);
    if (J || J_rate)
        relative_jacobians(state, frame, reference, &g, J, J_rate);
    return motion;
}

static manip_status check_pair(const manip_state *state, int32_t frame, int32_t reference,
                               int32_t in, const void *output) {
    const manip_status status = mnp_check_frame(state, frame, in, output);
    return status < 0 ? status : mnp_check_frame(state, reference, in, output);
}

manip_status manip_relative_pose(manip_state *state, int32_t frame, int32_t reference,
                                 double *pose) {
    const manip_status status = check_pair(state, frame, reference, MANIP_IN_WORLD, pose);
    if (status < 0)
        return status;
    geometry g;
    const mnp_pose found = relative_pose(state, frame, reference, &g);
    mnp_pose_to_matrix(&found, pose);
    return MANIP_OK;
}

manip_status manip_relative_jacobian(manip_state *state, int32_t frame, int32_t reference,
                                     int32_t in, double *J) {
    const manip_status status = check_pair(state, frame, reference, in, J);
    if (status < 0)
        return status;
    geometry g = {0};
    const mnp_pose pose = relative_pose(state, frame, reference, &g);
    relative_jacobians(state, frame, reference, &g, &state->rows[0], NULL);
    if (in == MANIP_IN_FRAME)
        mnp_unrotate_rows(pose.rotation, &state->rows[0]);
    mnp_matrix_write(state->kernels, &state->rows[0], J);
    return MANIP_OK;
}
