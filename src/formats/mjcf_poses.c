/* MJCF's ways to write a pose. */
#include "base/memory.h"
#include "formats/mjcf.h"
#include "math/pose.h"

static bool normalize(mnp_mjcf *self, const mnp_node *node, const char *attribute, double *vector) {
    const double length = mnp_length3(vector);
    if (length < 1e-14) {
        MNP_MJCF_REFUSE(self, node, "has no direction in its %s", attribute);
        return false;
    }
    mnp_set3(vector, vector[0] / length, vector[1] / length, vector[2] / length);
    return true;
}

void mnp_mjcf_quaternion(mnp_mjcf *self, const mnp_node *node, const double *wxyz,
                         double *rotation) {
    double unit[4];
    if (mnp_quaternion_read((const double[]){wxyz[1], wxyz[2], wxyz[3], wxyz[0]}, unit) < 0)
        MNP_MJCF_REFUSE(self, node, "has a quaternion that is zero");
    else
        mnp_quaternion_to_rotation(unit, rotation);
}

static void turn_about(const double *axis, double angle, double *R) {
    mnp_rotation_exp((const double[]){angle * axis[0], angle * axis[1], angle * axis[2]}, R);
}

static void from_axis_angle(mnp_mjcf *self, const mnp_node *node, const double *given, double *R) {
    double axis[] = {given[0], given[1], given[2]};
    if (normalize(self, node, "axisangle", axis))
        turn_about(axis, given[3] * self->settings.angle_unit, R);
}

/* Small letters turn with the body, and capitals stay fixed. */
static void from_euler(mnp_mjcf *self, const mnp_node *node, const double *given, double *R) {
    (void)node;
    mnp_pose whole = MNP_IDENTITY_POSE, turn = MNP_IDENTITY_POSE;
    for (int i = 0; i < 3; i++) {
        const char letter = self->settings.euler_sequence[i];
        const bool is_fixed = letter <= 'Z';
        double axis[3] = {0};
        axis[letter - (is_fixed ? 'X' : 'x')] = 1;
        turn_about(axis, given[i] * self->settings.angle_unit, turn.rotation);
        whole = is_fixed ? mnp_compose(&turn, &whole) : mnp_compose(&whole, &turn);
    }
    memcpy(R, whole.rotation, sizeof whole.rotation);
}

static void from_xy_axes(mnp_mjcf *self, const mnp_node *node, const double *given, double *R) {
    double x[] = {given[0], given[1], given[2]}, y[3], z[3];
    if (!normalize(self, node, "xyaxes", x))
        return;
    mnp_cross(x, given + 3, z);
    if (!normalize(self, node, "xyaxes", z))
        return;
    mnp_cross(z, x, y);
    for (ptrdiff_t i = 0; i < 3; i++)
        mnp_set3(R + 3 * i, x[i], y[i], z[i]);
}

/* The shortest turn from z to the unit vector; about x where they are opposite. */
static void turn_z_to(const double *z, double *R) {
    const double sine = hypot(z[0], z[1]);
    const double axis[] = {sine > 1e-14 ? -z[1] / sine : 1, sine > 1e-14 ? z[0] / sine : 0, 0};
    turn_about(axis, atan2(sine, z[2]), R);
}

static void from_z_axis(mnp_mjcf *self, const mnp_node *node, const double *given, double *R) {
    double z[] = {given[0], given[1], given[2]};
    if (normalize(self, node, "zaxis", z))
        turn_z_to(z, R);
}

/* The nearest element that has any form gives the orientation. */
static void read_orientation(mnp_mjcf *self, const mnp_node *node, double *R) {
    static const struct {
        const char *name;
        int count;
        void (*convert)(mnp_mjcf *self, const mnp_node *node, const double *given, double *R);
    } forms[] = {{"quat", 4, mnp_mjcf_quaternion},
                 {"axisangle", 4, from_axis_angle},
                 {"euler", 3, from_euler},
                 {"xyaxes", 6, from_xy_axes},
                 {"zaxis", 3, from_z_axis}};
    for (const char *found = NULL; node && !found; node = node->defaults)
        for (int i = 0; i < MNP_COUNT(forms); i++) {
            double given[6];
            if (!mnp_own_text(node, forms[i].name) ||
                !mnp_mjcf_numbers(self, node, forms[i].name, given, forms[i].count, forms[i].count))
                continue;
            if (found)
                MNP_MJCF_REFUSE(self, node, "has two orientations, %s and %s", found,
                                forms[i].name);
            found = forms[i].name;
            forms[i].convert(self, node, given, R);
        }
}

mnp_pose mnp_mjcf_pose(mnp_mjcf *self, const mnp_node *node, double *half_length) {
    mnp_pose pose = MNP_IDENTITY_POSE;
    double ends[6], z[3];
    if (mnp_is_among(node->tag, "geom site") &&
        mnp_mjcf_numbers(self, node, "fromto", ends, 6, 6)) {
        mnp_add3(ends, -1, ends + 3, z);
        mnp_add3(ends, -0.5, z, pose.position);
        if (half_length)
            *half_length = mnp_length3(z) / 2;
        if (normalize(self, node, "fromto", z))
            turn_z_to(z, pose.rotation);
    } else {
        mnp_mjcf_numbers(self, node, "pos", pose.position, 3, 3);
        read_orientation(self, node, pose.rotation);
    }
    return mnp_compose(&mnp_scope_of(self, node)->in_body, &pose);
}
