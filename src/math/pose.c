/* Exponentials, logarithms and errors of rotations and poses. */
#include "math/pose.h"

#include "base/status.h"

/* How far Rᵀ R and the last row may be from their ideals, and what needs no repair. */
static const double tolerated = 1e-5, exact = 2e-15;

/* Below this squared angle the series are good to the last digit and the closed forms cancel. */
static const double small_square = 1e-3;

/* R Rᵀ − 1; returns its largest magnitude. */
static double orthogonality_defect(const double *R, double *defect) {
    double largest = 0;
    for (ptrdiff_t i = 0; i < 3; i++)
        for (ptrdiff_t j = i; j < 3; j++) {
            double entry = mnp_dot3(R + 3 * i, R + 3 * j) - (i == j);
            defect[3 * i + j] = defect[3 * j + i] = entry;
            largest = fabs(entry) > largest ? fabs(entry) : largest;
        }
    return largest;
}

/* R −= (R Rᵀ − 1) R / 2, a step toward the nearest rotation that squares the defect. */
static void reduce_defect(double *R, const double *defect) {
    double change[9];
    for (ptrdiff_t i = 0; i < 9; i += 3)
        mnp_unrotate(R, defect + i, change + i);
    for (int i = 0; i < 9; i++)
        R[i] -= change[i] / 2;
}

manip_status mnp_pose_read(const double *matrix, mnp_pose *pose) {
    manip_status status = mnp_check_array(matrix, 16);
    if (status < 0)
        return status;
    const double *m = matrix;
    mnp_pose read = {{m[0], m[1], m[2], m[4], m[5], m[6], m[8], m[9], m[10]}, {m[3], m[7], m[11]}};
    double *R = read.rotation, defect[9], normal[3];
    double largest = orthogonality_defect(R, defect);
    double last_row = fabs(m[12]) + fabs(m[13]) + fabs(m[14]) + fabs(m[15] - 1);
    mnp_cross(R, R + 3, normal);
    if (largest > tolerated || last_row > tolerated || mnp_dot3(normal, R + 6) < 0)
        return MANIP_ERROR_ARGUMENT;
    for (int pass = 0; pass < 2 && largest > exact; pass++) {
        reduce_defect(R, defect);
        largest = orthogonality_defect(R, defect);
    }
    *pose = read;
    return MANIP_OK;
}

manip_status mnp_quaternion_read(const double *quaternion, double *unit) {
    double length = sqrt(mnp_dot3(quaternion, quaternion) + quaternion[3] * quaternion[3]);
    if (length < 1e-6)
        return MANIP_ERROR_ZERO_QUATERNION;
    for (int i = 0; i < 4; i++)
        unit[i] = quaternion[i] / length;
    return MANIP_OK;
}

void mnp_quaternion_exp(const double *vector, double *quaternion) {
    double angle = sqrt(mnp_dot3(vector, vector));
    double sine = sin(angle / 2), cosine = cos(angle / 2);
    double scale = angle > 1e-8 ? sine / angle : 0.5;
    mnp_set3(quaternion, scale * vector[0], scale * vector[1], scale * vector[2]);
    quaternion[3] = cosine;
}

void mnp_rotation_exp(const double *vector, double *R) {
    double quaternion[4];
    mnp_quaternion_exp(vector, quaternion);
    mnp_quaternion_to_rotation(quaternion, R);
}

void mnp_rotation_turn(const double *vector, double *R) {
    double turn[9];
    mnp_rotation_exp(vector, turn);
    for (int i = 0; i < 3; i++) {
        double column[3];
        mnp_rotation_column(R, i, column);
        mnp_rotate(turn, column, column);
        for (int j = 0; j < 3; j++)
            R[3 * j + i] = column[j];
    }
}

/* Near half a turn the skew part of R vanishes, and the axis must come from the symmetric part. */
static void log_of_large_rotation(const double *R, double *vector) {
    double q[4];
    mnp_rotation_to_quaternion(R, q);
    double sine = sqrt(mnp_dot3(q, q));
    double scale = (MNP_PI - 2 * atan(q[3] / sine)) / sine;
    mnp_set3(vector, scale * q[0], scale * q[1], scale * q[2]);
}

/* With t = tan(θ/2) = sin θ / (1 + cos θ), θ / sin θ = 2 (atan(t) / t) / (1 + cos θ). */
void mnp_rotation_log(const double *R, double *vector) {
    double denominator = 1 + R[0] + R[4] + R[8]; /* 2 (1 + cos θ) */
    if (denominator < 1) {
        log_of_large_rotation(R, vector);
        return;
    }
    double inverse = 1 / denominator;
    const double t[3] = {inverse * (R[7] - R[5]), inverse * (R[2] - R[6]), inverse * (R[3] - R[1])};
    double s = mnp_dot3(t, t);
    double scale = s < small_square ? 2 - s * (2. / 3 - s * (2. / 5 - s * (2. / 7 - s * (2. / 9))))
                                    : 2 * atan(sqrt(s)) / sqrt(s);
    mnp_set3(vector, scale * t[0], scale * t[1], scale * t[2]);
}

void mnp_rotation_error(const double *actual, const double *desired, double *error) {
    double turn[9];
    for (ptrdiff_t i = 0; i < 9; i += 3)
        mnp_rotate(actual, desired + i, turn + i);
    mnp_rotation_log(turn, error);
}

/* Two rows of the logarithm would depend on the free angle, and are unstable from about 150°. */
void mnp_orientation_error(const double *actual, const double *desired, uint32_t axes,
                           bool in_frame, double *error) {
    int32_t free_axis = mnp_free_axis(axes);
    double from[3], to[3] = {0};
    if (axes == 0) {
        mnp_set3(error, 0, 0, 0);
    } else if (free_axis < 0) {
        mnp_rotation_error(actual, desired, error);
    } else if (in_frame) {
        mnp_rotation_column(actual, free_axis, from);
        mnp_rotation_column(desired, free_axis, to);
        mnp_rotation_between(from, to, error);
    } else {
        to[free_axis] = 1; /* and from = R Rdᵀ to */
        mnp_unrotate(desired, to, from);
        mnp_rotate(actual, from, from);
        mnp_rotation_between(from, to, error);
    }
}

void mnp_pose_error(const mnp_pose *actual, const mnp_pose *desired, double *error) {
    mnp_add3(desired->position, -1, actual->position, error);
    mnp_rotation_error(actual->rotation, desired->rotation, error + 3);
}

static void any_normal(const double *direction, double *normal) {
    if (fabs(direction[0]) > fabs(direction[2]))
        mnp_set3(normal, -direction[1], direction[0], 0);
    else
        mnp_set3(normal, 0, -direction[2], direction[1]);
}

void mnp_rotation_between(const double *from, const double *to, double *vector) {
    double axis[3], cosine = mnp_dot3(from, to);
    mnp_cross(from, to, axis);
    double length = sqrt(mnp_dot3(axis, axis));
    double angle = length > 0 || cosine < 0 ? atan2(length, cosine) : 0;
    if (cosine < 0) {
        /* For nearly opposite vectors, rounding tilts the short cross product toward them. */
        if (length <= -1e-15 * cosine)
            any_normal(from, axis);
        else
            mnp_add3(axis, -mnp_dot3(axis, from) / mnp_dot3(from, from), from, axis);
        length = sqrt(mnp_dot3(axis, axis));
    }
    double scale = length > 0 ? angle / length : 0;
    mnp_set3(vector, scale * axis[0], scale * axis[1], scale * axis[2]);
}

/* out = x + a w × x + b w × (w × x) */
static void add_cross_terms(const double *x, const double *w, double a, double b, double *out) {
    double once[3], twice[3];
    mnp_cross(w, x, once);
    mnp_cross(w, once, twice);
    mnp_add3(x, a, once, out);
    mnp_add3(out, b, twice, out);
}

/* The derivative of the exponential at w is J x = x + a w × x + b w × (w × x), with
 * a = (1 − cos θ) / θ² and b = (θ − sin θ) / θ³. Their slopes are over θ² / 2. */
typedef struct {
    double a, b, a_slope, b_slope;
} exp_derivative;

static exp_derivative differentiate_exp(const double *w) {
    double s = mnp_dot3(w, w);
    if (s < small_square)
        return (exp_derivative){1. / 2 - s * (1. / 24 - s * (1. / 720 - s * (1. / 40320))),
                                1. / 6 - s * (1. / 120 - s * (1. / 5040 - s * (1. / 362880))),
                                -1. / 12 + s * (1. / 180 - s * (1. / 6720)),
                                -1. / 60 + s * (1. / 1260 - s * (1. / 60480))};
    double angle = sqrt(s), sine = sin(angle / 2), sinc = 2 * sine * cos(angle / 2) / angle;
    double a = 2 * sine * sine / s, b = (1 - sinc) / s;
    return (exp_derivative){a, b, (sinc - 2 * a) / s, (a - 3 * b) / s};
}

/* ω = J w', and α = J w'' + J' w'. */
void mnp_rotation_motion(const double *vector, const double *first, const double *second,
                         double *velocity, double *acceleration) {
    exp_derivative J = differentiate_exp(vector);
    double growth = mnp_dot3(vector, first), once[3], lever[3];
    add_cross_terms(first, vector, J.a, J.b, velocity);
    add_cross_terms(second, vector, J.a, J.b, acceleration);
    mnp_cross(vector, first, once);
    mnp_add3(acceleration, growth * J.a_slope, once, acceleration);
    for (int i = 0; i < 3; i++)
        lever[i] = growth * J.b_slope * vector[i] + J.b * first[i];
    mnp_add_cross(lever, once, acceleration);
}

/* J⁻¹ x = x − w × x / 2 + (1 − (θ/2) cot(θ/2)) / θ² w × (w × x) */
void mnp_rotation_vector_rate(const double *vector, const double *velocity, double *first) {
    double s = mnp_dot3(vector, vector), half = sqrt(s) / 2;
    double b = s < small_square ? 1. / 12 + s * (1. / 720 + s * (1. / 30240 + s * (1. / 1209600)))
                                : (1 - half / tan(half)) / s;
    add_cross_terms(velocity, vector, -0.5, b, first);
}

/* The position is J times the linear velocity. */
mnp_pose mnp_pose_exp(const double *twist) {
    exp_derivative J = differentiate_exp(twist + 3);
    mnp_pose pose;
    mnp_rotation_exp(twist + 3, pose.rotation);
    add_cross_terms(twist, twist + 3, J.a, J.b, pose.position);
    return pose;
}

void mnp_pose_log(const mnp_pose *pose, double *twist) {
    mnp_rotation_log(pose->rotation, twist + 3);
    mnp_rotation_vector_rate(twist + 3, pose->position, twist);
}

void mnp_rpy_to_rotation(const double *rpy, double *R) {
    double sr = sin(rpy[0]), sp = sin(rpy[1]), sy = sin(rpy[2]);
    double cr = cos(rpy[0]), cp = cos(rpy[1]), cy = cos(rpy[2]);
    mnp_set3(R, cy * cp, cy * sp * sr - sy * cr, cy * sp * cr + sy * sr);
    mnp_set3(R + 3, sy * cp, sy * sp * sr + cy * cr, sy * sp * cr - cy * sr);
    mnp_set3(R + 6, -sp, cp * sr, cp * cr);
}

/* The roll is read from Rz(yaw)ᵀ R, so that it cancels the yaw's noise near a pitch of ±90°.
 */
void mnp_rotation_to_rpy(const double *R, double *rpy) {
    double cp = sqrt(R[0] * R[0] + R[3] * R[3]);
    bool locked = cp < 1e-14;
    double cy = locked ? 1 : R[0], sy = locked ? 0 : R[3];
    mnp_set3(rpy, atan2(sy * R[2] - cy * R[5], cy * R[4] - sy * R[1]), atan2(-R[6], cp),
             atan2(sy, cy));
}
