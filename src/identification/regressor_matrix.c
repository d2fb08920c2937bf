/* The regressor Y at a state, with tau = Y(q, v, a) p (Atkeson, An and Hollerbach, 1986). */
#include "base/status.h"
#include "dynamics/friction.h"
#include "identification/regressor.h"

/* Expressed in the frame itself. */
typedef struct {
    double linear[3]; /* the classical acceleration of its origin, less gravity */
    double angular[3], omega[3];
} frame_motion;

static frame_motion motion_of(manip_state *state, int32_t frame, const double *R,
                              const mnp_matrix *J, const double *a) {
    double twist[6], acceleration[6];
    mnp_frame_twist(state, frame, NULL, twist);
    mnp_frame_bias(state, frame, NULL, acceleration);
    for (int32_t row = 0; row < 6; row++)
        acceleration[row] += mnp_dot(mnp_row(J, row), a, J->columns);
    mnp_add3(acceleration, -1, mnp_state_gravity(state), acceleration);
    frame_motion motion;
    mnp_unrotate(R, acceleration, motion.linear);
    mnp_unrotate(R, acceleration + 3, motion.angular);
    mnp_unrotate(R, twist + 3, motion.omega);
    return motion;
}

/* Adds the factors of xx, xy, xz, yy, yz and zz in xᵀ I y. */
static void add_bilinear(const double *x, const double *y, double *factors) {
    for (int i = 0; i < 3; i++)
        for (int j = i; j < 3; j++)
            *factors++ += i == j ? x[i] * y[i] : x[i] * y[j] + x[j] * y[i];
}

/* A body takes the force f = m a + α × h + ω × (ω × h) and the moment n = h × a + I α + ω × I ω.
 * A coordinate that moves it with the twist (u, w) bears u · f + w · n, which is
 *
 *     m u · a + h · (u × α + ω × (ω × u) + a × w) + wᵀ I α + (w × ω)ᵀ I ω. */
static void write_row(const frame_motion *motion, const double *u, const double *w, double *row) {
    double crossed[3];
    row[0] = mnp_dot3(u, motion->linear);
    mnp_cross(motion->omega, u, crossed);
    mnp_cross(motion->omega, crossed, row + 1);
    mnp_add_cross(u, motion->angular, row + 1);
    mnp_add_cross(motion->linear, w, row + 1);
    mnp_zero(row + 4, 6);
    mnp_cross(w, motion->omega, crossed);
    add_bilinear(w, motion->angular, row + 4);
    add_bilinear(crossed, motion->omega, row + 4);
}

void mnp_body_columns(manip_state *state, int32_t frame, const double *a, mnp_matrix *J,
                      double *columns, ptrdiff_t stride) {
    mnp_pose pose = mnp_frame_pose(state, frame);
    mnp_frame_jacobian(state, frame, NULL, J);
    frame_motion motion = motion_of(state, frame, pose.rotation, J, a);
    for (int32_t i = 0; i < J->columns; i++, columns += stride) {
        double twist[6];
        for (int32_t row = 0; row < 6; row++)
            twist[row] = mnp_row(J, row)[i];
        if (mnp_dot6(twist, twist) == 0) {
            mnp_zero(columns, MNP_BODY_PARAMETERS);
            continue;
        }
        mnp_unrotate6(pose.rotation, twist, twist);
        write_row(&motion, twist, twist + 3, columns);
    }
}

static void add_joint_columns(const mnp_map *map, int32_t joint, const double *v, const double *a,
                              double smoothing, double *columns, ptrdiff_t stride) {
    double speed = mnp_joint_rate(map, joint, v);
    const double factors[MNP_JOINT_PARAMETERS] = {
        [MNP_ARMATURE] = mnp_joint_rate(map, joint, a),
        [MNP_COULOMB] = mnp_friction_direction(speed, smoothing),
        [MNP_VISCOUS] = speed,
        [MNP_OFFSET] = 1,
    };
    for (int32_t e = map->starts[joint]; e < map->starts[joint + 1]; e++)
        mnp_add_scaled(map->entries[e].ratio, factors, MNP_JOINT_PARAMETERS,
                       columns + map->entries[e].coordinate * stride);
}

void mnp_regressor_evaluate(manip_regressor *regressor, manip_state *state, const double *a,
                            double smoothing, double *Y) {
    const manip_model *model = regressor->model;
    ptrdiff_t np = regressor->count;
    mnp_zero(Y, model->nv * np);
    for (int32_t n = 0; n < regressor->body_count; n++)
        mnp_body_columns(state, regressor->links[n], a, &regressor->J, Y + MNP_BODY_PARAMETERS * n,
                         np);
    for (int32_t n = 0; n < regressor->joint_count; n++)
        add_joint_columns(&model->map, regressor->joints[n], mnp_state_v(state), a, smoothing,
                          Y + mnp_joint_parameters(regressor, n), np);
}

manip_status manip_regressor_evaluate(manip_regressor *regressor, manip_state *state,
                                      const double *a, double smoothing, double *Y) {
    if (!regressor || !Y || (smoothing < 0 && mnp_is_sane(smoothing)))
        return MANIP_ERROR_ARGUMENT;
    manip_status status = mnp_state_check(state, regressor->model);
    if (status >= 0)
        status = mnp_check_array(a, regressor->model->nv);
    if (status >= 0)
        status = mnp_check_array(&smoothing, 1);
    if (status >= 0)
        mnp_regressor_evaluate(regressor, state, a, smoothing, Y);
    return status;
}
