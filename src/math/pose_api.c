/* The public pose functions: each checks its arguments and calls math/pose.h. */
#include <manip/pose.h>

#include "base/status.h"
#include "math/pose.h"

static manip_status read_one(const double *matrix, const double *output, mnp_pose *pose) {
    return output ? mnp_pose_read(matrix, pose) : MANIP_ERROR_ARGUMENT;
}

static manip_status read_two(const double *first, const double *second, const double *output,
                             mnp_pose *poses) {
    manip_status status = read_one(first, output, &poses[0]);
    return status < 0 ? status : mnp_pose_read(second, &poses[1]);
}

/* Checks the arguments of a constructor, and starts `pose` at the position. */
static manip_status start_pose(const double *position, const double *orientation, int count,
                               const double *output, mnp_pose *pose) {
    if (!output)
        return MANIP_ERROR_ARGUMENT;
    if (mnp_check_optional(position, 3) < 0 || mnp_check_optional(orientation, count) < 0)
        return MANIP_ERROR_NOT_FINITE;
    *pose = MNP_IDENTITY_POSE;
    if (position)
        memcpy(pose->position, position, sizeof pose->position);
    return MANIP_OK;
}

static manip_status split_pose(const double *matrix, double *position, double *orientation,
                               void (*convert)(const double *R, double *orientation)) {
    mnp_pose pose;
    manip_status status = read_one(matrix, orientation, &pose);
    if (status < 0)
        return status;
    if (position)
        memcpy(position, pose.position, sizeof pose.position);
    convert(pose.rotation, orientation);
    return MANIP_OK;
}

manip_status manip_pose_compose(const double *a, const double *b, double *product) {
    mnp_pose poses[2];
    manip_status status = read_two(a, b, product, poses);
    if (status < 0)
        return status;
    mnp_pose result = mnp_compose(&poses[0], &poses[1]);
    mnp_pose_to_matrix(&result, product);
    return MANIP_OK;
}

manip_status manip_pose_invert(const double *pose, double *inverse) {
    mnp_pose read;
    manip_status status = read_one(pose, inverse, &read);
    if (status < 0)
        return status;
    mnp_pose result = mnp_pose_inverse(&read);
    mnp_pose_to_matrix(&result, inverse);
    return MANIP_OK;
}

manip_status manip_pose_from_quaternion(const double *position, const double *quaternion,
                                        double *pose) {
    mnp_pose result;
    manip_status status = start_pose(position, quaternion, 4, pose, &result);
    if (status < 0)
        return status;
    if (quaternion) {
        double unit[4];
        if (mnp_quaternion_read(quaternion, unit) < 0)
            return MANIP_ERROR_ZERO_QUATERNION;
        mnp_quaternion_to_rotation(unit, result.rotation);
    }
    mnp_pose_to_matrix(&result, pose);
    return MANIP_OK;
}

manip_status manip_pose_to_quaternion(const double *pose, double *position, double *quaternion) {
    return split_pose(pose, position, quaternion, mnp_rotation_to_quaternion);
}

manip_status manip_pose_from_rpy(const double *position, const double *rpy, double *pose) {
    mnp_pose result;
    manip_status status = start_pose(position, rpy, 3, pose, &result);
    if (status < 0)
        return status;
    if (rpy)
        mnp_rpy_to_rotation(rpy, result.rotation);
    mnp_pose_to_matrix(&result, pose);
    return MANIP_OK;
}

manip_status manip_pose_to_rpy(const double *pose, double *position, double *rpy) {
    return split_pose(pose, position, rpy, mnp_rotation_to_rpy);
}

manip_status manip_pose_exp(const double *twist, double *pose) {
    manip_status status = pose ? mnp_check_array(twist, 6) : MANIP_ERROR_ARGUMENT;
    if (status < 0)
        return status;
    mnp_pose result = mnp_pose_exp(twist);
    mnp_pose_to_matrix(&result, pose);
    return MANIP_OK;
}

manip_status manip_pose_log(const double *pose, double *twist) {
    mnp_pose read;
    manip_status status = read_one(pose, twist, &read);
    if (status < 0)
        return status;
    mnp_pose_log(&read, twist);
    return MANIP_OK;
}

manip_status manip_pose_error(const double *actual, const double *desired, double *error) {
    mnp_pose poses[2];
    manip_status status = read_two(actual, desired, error, poses);
    if (status < 0)
        return status;
    mnp_pose_error(&poses[0], &poses[1], error);
    return MANIP_OK;
}
