/* A chain from a Denavit-Hartenberg table (1955).
 *
 * A row is a screw about z, Rz(theta) Tz(d), and one about x, Tx(a) Rx(alpha). The joint's motion
 * commutes with the first, so it comes right after it: at the row's end in the modified convention,
 * and in its middle in the standard one. */
#include "model/builder.h"

#include <stdio.h>

enum { NAME_SIZE = sizeof "joint-2147483648" };

static mnp_pose screw_x(double a, double alpha) {
    double c = cos(alpha), s = sin(alpha);
    return (mnp_pose){{1, 0, 0, 0, c, -s, 0, s, c}, {a, 0, 0}};
}

static mnp_pose screw_z(double d, double theta) {
    double c = cos(theta), s = sin(theta);
    return (mnp_pose){{c, -s, 0, s, c, 0, 0, 0, 1}, {0, 0, d}};
}

static int32_t push_name(manip_builder *builder, const char *stem, int32_t number) {
    char digits[NAME_SIZE];
    (void)snprintf(digits, sizeof digits, "%d", number);
    return mnp_push_text(builder, stem, digits);
}

/* The previous row's link is the builder's last. */
static void push_row(manip_builder *builder, int32_t convention, const double *row, int32_t type,
                     int32_t number) {
    const mnp_pose x = screw_x(row[0], row[1]), z = screw_z(row[2], row[3]);
    int32_t parent = builder->count.links - 1, joint = push_name(builder, "joint", number);
    int32_t middle = convention == MANIP_DH_STANDARD ? mnp_push_link(builder, 0) : -1;
    int32_t link = mnp_push_link(builder, push_name(builder, "link", number));
    if (convention == MANIP_DH_STANDARD) {
        mnp_push_joint(builder, joint, type, parent, middle)->origin = z;
        mnp_push_joint(builder, 0, MANIP_JOINT_FIXED, middle, link)->origin = x;
    } else {
        mnp_push_joint(builder, joint, type, parent, link)->origin = mnp_compose(&x, &z);
    }
}

static manip_status check_table(int32_t convention, const double *table, const int32_t *types,
                                int32_t count, manip_error *error) {
    if (convention != MANIP_DH_STANDARD && convention != MANIP_DH_MODIFIED)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the convention %d is unknown", convention);
    if (count < 0 || (count > 0 && !table))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the table is NULL or has a negative count");
    if (count > MNP_MAX_MOVING_JOINTS)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY,
                        "the table has %d rows, more than the limit of 4096", count);
    for (ptrdiff_t i = 0; i < count; i++) {
        if (mnp_check_array(table + 4 * i, 4) < 0)
            return MNP_FAIL(error, MANIP_ERROR_NOT_FINITE,
                            "row %td of the table is NaN, infinite or above 1e15", i + 1);
        if (types && types[i] != MANIP_JOINT_REVOLUTE && types[i] != MANIP_JOINT_PRISMATIC &&
            types[i] != MANIP_JOINT_FIXED)
            return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                            "row %td of the table is not revolute, prismatic or fixed", i + 1);
    }
    return MANIP_OK;
}

manip_status manip_builder_from_dh(int32_t convention, const double *table, const int32_t *types,
                                   int32_t count, manip_builder **builder, manip_error *error) {
    if (!builder)
        return MNP_IS_NULL(error, "the place for the builder");
    manip_builder *self = NULL;
    manip_status status = check_table(convention, table, types, count, error);
    if (status >= 0)
        status = manip_builder_create(&self, error);
    if (status >= 0) {
        int32_t parts = 2 * count + 1;
        mnp_counts more = {.links = parts, .joints = parts, .text = parts * NAME_SIZE};
        status = mnp_builder_reserve(self, more, error);
    }
    if (status < 0) {
        manip_builder_free(self);
        return status;
    }
    mnp_push_link(self, push_name(self, "link", 0));
    for (int32_t i = 0; i < count; i++)
        push_row(self, convention, table + (ptrdiff_t)4 * i,
                 types ? types[i] : MANIP_JOINT_REVOLUTE, i + 1);
    *builder = self;
    return MANIP_OK;
}
