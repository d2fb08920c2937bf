/* The pose, motion and Jacobians of one frame. */
#include "dynamics/map.h"
#include "dynamics/state.h"

#include <manip/kinematics.h>

static inline mnp_pose read_pose(const manip_state *state, int32_t lane) {
    mnp_pose pose;
    mnp_lane_read(&state->work, lane, MNP_ROTATION, 9, pose.rotation);
    mnp_lane_read(&state->work, lane, MNP_POSITION, 3, pose.position);
    return pose;
}

mnp_pose mnp_local_pose(manip_state *state, int32_t frame) {
    const int32_t lane = mnp_frame_lane(state, frame);
    const mnp_pose *offset = &state->model->frames[frame].offset;
    if (lane >= 0) {
        state->kernels->poses(&state->work, lane);
        const mnp_pose body = read_pose(state, lane);
        return mnp_compose(&body, offset);
    }
    mnp_pose pose = *offset;
    mnp_add3(pose.position, -1, state->work.origin, pose.position);
    return pose;
}

mnp_pose mnp_frame_pose(manip_state *state, int32_t frame) {
    if (mnp_frame_lane(state, frame) < 0)
        return state->model->frames[frame].offset;
    mnp_pose pose = mnp_local_pose(state, frame);
    mnp_add3(pose.position, 1, state->work.origin, pose.position);
    return pose;
}

mnp_pose mnp_body_pose(manip_state *state, int32_t body) {
    const int32_t lane = mnp_body_lane(state->work.lanes, body);
    if (lane < 0)
        return MNP_IDENTITY_POSE;
    state->kernels->poses(&state->work, lane);
    mnp_pose pose = read_pose(state, lane);
    mnp_add3(pose.position, 1, state->work.origin, pose.position);
    return pose;
}

static inline void point_in_body(const manip_state *state, int32_t frame, const double *point,
                                 double *in_body) {
    const mnp_pose *offset = &state->model->frames[frame].offset;
    if (point)
        mnp_transform(offset, point, in_body);
    else
        memcpy(in_body, offset->position, sizeof offset->position);
}

/* Moves a lane's V, and its V̇ unless `bias` is NULL, from the origin to p. The classical
 * acceleration is the spatial one plus ω × ṗ. */
static inline void motion_at(manip_state *state, int32_t lane, const double *p, double *twist,
                             double *bias) {
    double V[6], A[6];
    mnp_lane_read(&state->work, lane, MNP_VELOCITY, 6, V);
    mnp_add_cross(V + 3, p, V);
    if (bias) {
        mnp_lane_read(&state->work, lane, MNP_BIAS, 6, A);
        mnp_add_cross(A + 3, p, A);
        mnp_add_cross(V + 3, V, A);
        memcpy(bias, A, sizeof A);
    }
    memcpy(twist, V, sizeof V);
}

static void point_motion(manip_state *state, int32_t frame, const double *point, double *twist,
                         double *bias) {
    const int32_t lane = mnp_frame_lane(state, frame);
    if (lane < 0) {
        mnp_zero(twist, 6);
        if (bias)
            mnp_zero(bias, 6);
        return;
    }
    (bias ? state->kernels->biases : state->kernels->velocities)(&state->work);
    const mnp_pose body = read_pose(state, lane);
    double p[3];
    point_in_body(state, frame, point, p);
    mnp_transform(&body, p, p);
    motion_at(state, lane, p, twist, bias);
}

void mnp_frame_twist(manip_state *state, int32_t frame, const double *point, double *twist) {
    point_motion(state, frame, point, twist, NULL);
}

void mnp_frame_bias(manip_state *state, int32_t frame, const double *point, double *bias) {
    double twist[6];
    point_motion(state, frame, point, twist, bias);
}

mnp_relative_motion mnp_frame_motion(manip_state *state, int32_t frame) {
    const int32_t lane = mnp_frame_lane(state, frame);
    if (lane < 0)
        return (mnp_relative_motion){.pose = state->model->frames[frame].offset};
    mnp_relative_motion motion;
    state->kernels->biases(&state->work);
    const mnp_pose body = read_pose(state, lane);
    motion.pose = mnp_compose(&body, &state->model->frames[frame].offset);
    motion_at(state, lane, motion.pose.position, motion.twist, motion.bias);
    mnp_add3(motion.pose.position, 1, state->work.origin, motion.pose.position);
    return motion;
}

static void write_zeros(int32_t columns, mnp_output J) {
    for (ptrdiff_t r = 0; r < 6; r++)
        mnp_zero(J.at + r * J.stride, columns);
}

void mnp_write_jacobian(manip_state *state, int32_t frame, const double *point, int32_t in,
                        mnp_output J) {
    const int32_t lane = mnp_frame_lane(state, frame);
    if (lane < 0) {
        write_zeros(state->nv, J);
        return;
    }
    const double *axes = state->model->frames[frame].offset.rotation;
    double p[3];
    point_in_body(state, frame, point, p);
    state->kernels->jacobian(&state->work, lane, p, in == MANIP_IN_FRAME ? axes : NULL,
                             mnp_start_rows(state, J));
    if (!state->model->map.identity)
        state->kernels->map_jacobian(state->work.lanes, lane, &state->lane_rows, J);
}

void mnp_frame_jacobian(manip_state *state, int32_t frame, const double *point, mnp_matrix *J) {
    mnp_write_jacobian(state, frame, point, MANIP_IN_WORLD, mnp_into(J, 6, state->nv));
}

void mnp_frame_jacobian_rate(manip_state *state, int32_t frame, const double *point,
                             mnp_matrix *J_rate) {
    const mnp_output out = mnp_into(J_rate, 6, state->nv);
    const int32_t lane = mnp_frame_lane(state, frame);
    if (lane < 0) {
        write_zeros(state->nv, out);
        return;
    }
    double p[3];
    point_in_body(state, frame, point, p);
    state->kernels->jacobian_rate(&state->work, lane, p, mnp_start_rows(state, out));
    mnp_finish_rows(state, out);
}

void mnp_unrotate_rows(const double *R, mnp_matrix *J) {
    for (int32_t j = 0; j < J->columns; j++) {
        double column[6];
        mnp_get_column(J, j, column);
        mnp_unrotate6(R, column, column);
        mnp_set_column(J, j, column);
    }
}

void mnp_to_axes(manip_state *state, int32_t frame, int32_t in, const double *world, double *out) {
    if (in == MANIP_IN_FRAME) {
        const mnp_pose pose = mnp_local_pose(state, frame);
        mnp_unrotate6(pose.rotation, world, out);
    } else {
        mnp_copy(world, 6, out);
    }
}

manip_status manip_frame_pose(manip_state *state, int32_t frame, double *pose) {
    const manip_status status = mnp_check_frame(state, frame, MANIP_IN_WORLD, pose);
    if (status < 0)
        return status;
    const mnp_pose found = mnp_frame_pose(state, frame);
    mnp_pose_to_matrix(&found, pose);
    return MANIP_OK;
}

manip_status manip_frame_jacobian(manip_state *state, int32_t frame, int32_t in, double *J) {
    const manip_status status = mnp_check_frame(state, frame, in, J);
    if (status == MANIP_OK)
        mnp_write_jacobian(state, frame, NULL, in, (mnp_output){J, state->nv});
    return status;
}

manip_status manip_frame_twist(manip_state *state, int32_t frame, int32_t in, double *twist) {
    const manip_status status = mnp_check_frame(state, frame, in, twist);
    if (status < 0)
        return status;
    double world[6];
    mnp_frame_twist(state, frame, NULL, world);
    mnp_to_axes(state, frame, in, world, twist);
    return MANIP_OK;
}

manip_status manip_frame_bias_acceleration(manip_state *state, int32_t frame, int32_t in,
                                           double *bias) {
    const manip_status status = mnp_check_frame(state, frame, in, bias);
    if (status < 0)
        return status;
    double world[6];
    mnp_frame_bias(state, frame, NULL, world);
    mnp_to_axes(state, frame, in, world, bias);
    return MANIP_OK;
}

manip_status manip_frame_acceleration(manip_state *state, int32_t frame, int32_t in,
                                      const double *a, double *acceleration) {
    manip_status status = mnp_check_frame(state, frame, in, acceleration);
    if (status == MANIP_OK)
        status = mnp_check_array(a, state->nv);
    if (status < 0)
        return status;
    double world[6], bias[6];
    mnp_frame_jacobian(state, frame, NULL, &state->rows[0]);
    mnp_apply(state->kernels, &state->rows[0], a, world);
    mnp_frame_bias(state, frame, NULL, bias);
    mnp_add_scaled(1, bias, 6, world);
    mnp_to_axes(state, frame, in, world, acceleration);
    return MANIP_OK;
}

manip_status manip_frame_jacobian_rate(manip_state *state, int32_t frame, int32_t in,
                                       double *J_rate) {
    const manip_status status = mnp_check_frame(state, frame, in, J_rate);
    if (status < 0)
        return status;
    mnp_frame_jacobian_rate(state, frame, NULL, &state->rows[0]);
    if (in == MANIP_IN_FRAME) {
        const mnp_pose pose = mnp_local_pose(state, frame);
        mnp_unrotate_rows(pose.rotation, &state->rows[0]);
    }
    mnp_matrix_write(state->kernels, &state->rows[0], J_rate);
    return MANIP_OK;
}

/* With x the frame's first axis and c² = x₀² + x₁² the squared cosine of the pitch, the rates are
 * roll = (x₀ ω₀ + x₁ ω₁) / c², pitch = (x₀ ω₁ − x₁ ω₀) / c and yaw = ω₂ − x₂ roll. */
manip_status manip_frame_rpy_jacobian(manip_state *state, int32_t frame, double *J) {
    const manip_status status = mnp_check_frame(state, frame, MANIP_IN_WORLD, J);
    if (status < 0)
        return status;
    const mnp_pose pose = mnp_local_pose(state, frame);
    const double x[3] = {pose.rotation[0], pose.rotation[3], pose.rotation[6]};
    const double c = sqrt(x[0] * x[0] + x[1] * x[1]);
    if (c < 1e-6)
        return MANIP_ERROR_SINGULAR;
    mnp_matrix *rows = &state->rows[0];
    mnp_frame_jacobian(state, frame, NULL, rows);
    for (int32_t j = 0; j < state->nv; j++) {
        double column[6], *w = column + 3;
        mnp_get_column(rows, j, column);
        const double roll = (x[0] * w[0] + x[1] * w[1]) / (c * c);
        mnp_set3(w, roll, (x[0] * w[1] - x[1] * w[0]) / c, w[2] - x[2] * roll);
        mnp_set_column(rows, j, column);
    }
    mnp_matrix_write(state->kernels, rows, J);
    return MANIP_OK;
}

manip_status manip_point_jacobian(manip_state *state, int32_t frame, const double *point,
                                  int32_t in, double *J) {
    manip_status status = mnp_check_frame(state, frame, in, J);
    if (status == MANIP_OK)
        status = mnp_check_array(point, 3);
    if (status < 0)
        return status;
    mnp_write_jacobian(state, frame, point, in, mnp_into(&state->rows[0], 3, state->nv));
    mnp_matrix_write(state->kernels, &state->rows[0], J);
    return MANIP_OK;
}
