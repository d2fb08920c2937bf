/* Adds links, frames and joints to a builder, after checking them. */
#include "model/builder_links.h"

#include "base/options.h"
#include "base/ranges.h"
#include "math/pose.h"

const char *const mnp_planar_suffixes[3] = {"_x", "_y", "_yaw"};
const char *const mnp_floating_suffixes[6] = {"_x", "_y", "_z", "_rx", "_ry", "_rz"};

enum { SUFFIX_SIZE = sizeof "_yaw" };

static const manip_joint_options joint_defaults = {
    .size = sizeof joint_defaults,
    .origin = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1},
    .axis = {0, 0, 1},
};
static const mnp_struct_type joint_options = {"manip_joint_options", &joint_defaults, "i2 d22"};

manip_status manip_joint_options_init(manip_joint_options *options, uint32_t size) {
    return mnp_options_init(&joint_options, options, size);
}

/* False if `vector` is too short to have a direction. */
static bool normalize(double *vector) {
    double length = sqrt(mnp_dot3(vector, vector));
    if (length < 1e-12)
        return false;
    mnp_set3(vector, vector[0] / length, vector[1] / length, vector[2] / length);
    return true;
}

mnp_pose mnp_rotation_from_z(const double *axis) {
    int nearest = 2;
    for (int i = 0; i < 2; i++)
        if (fabs(axis[i]) > fabs(axis[nearest]))
            nearest = i;
    double x[3] = {0}, y[3];
    x[(nearest + 1) % 3] = 1;
    mnp_add3(x, -mnp_dot3(x, axis), axis, x);
    normalize(x);
    mnp_cross(axis, x, y);
    return (mnp_pose){{x[0], y[0], axis[0], x[1], y[1], axis[1], x[2], y[2], axis[2]}, {0, 0, 0}};
}

bool mnp_is_taken(const manip_builder *builder, const char *name, const char *const *suffixes,
                  int count) {
    char whole[MNP_MAX_NAME_LENGTH + SUFFIX_SIZE];
    char *end = stpcpy(whole, name);
    for (int i = 0; i < count; i++) {
        stpcpy(end, suffixes[i]);
        if (mnp_find_joint(builder, whole) >= 0)
            return true;
    }
    return false;
}

static void push_planar(manip_builder *builder, const char *name, int32_t parent, int32_t child,
                        const mnp_pose *origin, const double *normal) {
    const mnp_pose plane = mnp_rotation_from_z(normal);
    for (int i = 0; i < 3; i++) {
        int32_t next = i < 2 ? mnp_push_link(builder, 0) : child;
        int32_t type = i < 2 ? MANIP_JOINT_PRISMATIC : MANIP_JOINT_REVOLUTE;
        int32_t part = mnp_push_text(builder, name, mnp_planar_suffixes[i]);
        mnp_link_joint *joint = mnp_push_joint(builder, part, type, parent, next);
        mnp_set3(joint->axis, plane.rotation[i], plane.rotation[3 + i], plane.rotation[6 + i]);
        if (i == 0) {
            joint->starts_planar = true;
            joint->origin = *origin;
        }
        parent = next;
    }
}

manip_status mnp_connect(manip_builder *builder, const char *name, int32_t type, int32_t parent,
                         int32_t child, const mnp_pose *origin, const double *axis,
                         manip_error *error) {
    int32_t parts = type == MANIP_JOINT_PLANAR ? 3 : 1;
    int32_t text = name ? parts * ((int32_t)strlen(name) + SUFFIX_SIZE) : 0;
    mnp_counts more = {.links = parts - (child >= 0), .joints = parts, .text = text};
    manip_status status = mnp_builder_reserve(builder, more, error);
    if (status < 0)
        return status;
    if (child < 0)
        child = mnp_push_link(builder, 0);
    if (type == MANIP_JOINT_PLANAR) {
        push_planar(builder, name, parent, child, origin, axis);
        return MANIP_OK;
    }
    int32_t stored = name ? mnp_push_text(builder, name, "") : 0;
    mnp_link_joint *joint = mnp_push_joint(builder, stored, type, parent, child);
    joint->origin = *origin;
    if (type == MANIP_JOINT_REVOLUTE || type == MANIP_JOINT_PRISMATIC)
        memcpy(joint->axis, axis, sizeof joint->axis);
    return MANIP_OK;
}

manip_status mnp_read_origin(const double *matrix, const char *name, mnp_pose *pose,
                             manip_error *error) {
    *pose = MNP_IDENTITY_POSE;
    manip_status status = matrix ? mnp_pose_read(matrix, pose) : MANIP_OK;
    if (status < 0)
        return MNP_FAIL(error, status, "the pose for '%s' is not a finite, rigid, row-major 4x4",
                        name);
    return MANIP_OK;
}

static manip_status check_name(const char *name, const char *kind, manip_error *error) {
    if (!name || !*name)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "a %s has no name", kind);
    if (strlen(name) > MNP_MAX_NAME_LENGTH)
        return MNP_FAIL(error, MANIP_ERROR_CAPACITY,
                        "the name of a %s is longer than the limit of 1024 bytes: '%s'", kind,
                        name);
    return MANIP_OK;
}

/* Checks a new link's name, and makes room for the link and for `joints` nameless joints. */
static manip_status prepare_link(manip_builder *builder, const char *name, int32_t joints,
                                 manip_error *error) {
    if (!builder)
        return MNP_IS_NULL(error, "the builder");
    manip_status status = check_name(name, "link", error);
    if (status < 0)
        return status;
    if (mnp_find_link(builder, name) >= 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "there are two links named '%s'", name);
    mnp_counts more = {.links = 1, .joints = joints, .text = (int32_t)strlen(name) + 1};
    return mnp_builder_reserve(builder, more, error);
}

static bool is_symmetric(const double *I) {
    double slack = 1e-6 * (fabs(I[0]) + fabs(I[4]) + fabs(I[8]));
    return fabs(I[1] - I[3]) <= slack && fabs(I[2] - I[6]) <= slack && fabs(I[5] - I[7]) <= slack;
}

static manip_status check_inertia(const char *name, double mass, const double *center,
                                  const double *inertia, manip_error *error) {
    if (!mnp_is_sane(mass) || mnp_check_optional(center, 3) < 0 ||
        mnp_check_optional(inertia, 9) < 0)
        return MNP_FAIL(
            error, MANIP_ERROR_NOT_FINITE,
            "link '%s' has a mass, centre or inertia that is NaN, infinite or above 1e15", name);
    if (mass < 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "link '%s' has the negative mass %g", name,
                        mass);
    if (inertia && !is_symmetric(inertia))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the inertia of link '%s' is not symmetric",
                        name);
    return MANIP_OK;
}

static void store_inertia(mnp_link *link, double mass, const double *center,
                          const double *inertia) {
    link->mass = mass;
    for (int i = 0; i < 3; i++) {
        link->center[i] = center ? center[i] : 0;
        for (int j = 0; j < 3; j++)
            link->about_center[3 * i + j] =
                inertia ? (inertia[3 * i + j] + inertia[3 * j + i]) / 2 : 0;
    }
}

manip_status manip_builder_add_link(manip_builder *builder, const char *name, double mass,
                                    const double *center, const double *inertia,
                                    manip_error *error) {
    manip_status status = prepare_link(builder, name, 0, error);
    if (status >= 0)
        status = check_inertia(name, mass, center, inertia, error);
    if (status < 0)
        return status;
    int32_t link = mnp_push_link(builder, mnp_push_text(builder, name, ""));
    store_inertia(&builder->links[link], mass, center, inertia);
    return MANIP_OK;
}

manip_status manip_builder_set_inertia(manip_builder *builder, const char *link, double mass,
                                       const double *center, const double *inertia,
                                       manip_error *error) {
    int32_t index = 0;
    manip_status status = mnp_require_link(builder, link, &index, error);
    if (status >= 0)
        status = check_inertia(link, mass, center, inertia, error);
    if (status >= 0)
        store_inertia(&builder->links[index], mass, center, inertia);
    return status;
}

manip_status manip_builder_add_frame(manip_builder *builder, const char *name, const char *parent,
                                     const double *pose, manip_error *error) {
    int32_t carrier = 0;
    mnp_pose origin;
    manip_status status = mnp_require_link(builder, parent, &carrier, error);
    if (status >= 0)
        status = prepare_link(builder, name, 1, error);
    if (status >= 0)
        status = mnp_read_origin(pose, name, &origin, error);
    if (status < 0)
        return status;
    int32_t link = mnp_push_link(builder, mnp_push_text(builder, name, ""));
    mnp_push_joint(builder, 0, MANIP_JOINT_FIXED, carrier, link)->origin = origin;
    return MANIP_OK;
}

static manip_status check_joint_name(const manip_builder *builder, const manip_joint_options *joint,
                                     manip_error *error) {
    if (!joint->name && joint->type == MANIP_JOINT_FIXED)
        return MANIP_OK;
    manip_status status = check_name(joint->name, "joint", error);
    if (status < 0)
        return status;
    if (mnp_find_joint(builder, joint->name) >= 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "there are two joints named '%s'",
                        joint->name);
    if (joint->type == MANIP_JOINT_PLANAR &&
        mnp_is_taken(builder, joint->name, mnp_planar_suffixes, 3))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "planar joint '%s' needs its name with _x, _y and _yaw, but one is taken",
                        joint->name);
    return MANIP_OK;
}

/* Checks the type, and scales the axis of a type that has one. */
static manip_status check_motion(manip_joint_options *joint, manip_error *error) {
    if (MNP_CHECK_CHOICE("type", joint->type, NULL, MANIP_JOINT_REVOLUTE, MANIP_JOINT_PRISMATIC,
                         MANIP_JOINT_FIXED, MANIP_JOINT_PLANAR, MANIP_JOINT_FLOATING) < 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "joint '%s' has the unknown type %d",
                        joint->name, joint->type);
    if (joint->type == MANIP_JOINT_FIXED || joint->type == MANIP_JOINT_FLOATING)
        return MANIP_OK;
    if (mnp_check_array(joint->axis, 3) < 0)
        return MNP_FAIL(error, MANIP_ERROR_NOT_FINITE,
                        "the axis of joint '%s' is NaN, infinite or above 1e15", joint->name);
    if (!normalize(joint->axis))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "the axis of joint '%s' is zero", joint->name);
    return MANIP_OK;
}

static manip_status find_ends(const manip_builder *builder, const manip_joint_options *joint,
                              const char *name, int32_t *parent, int32_t *child,
                              manip_error *error) {
    bool is_motor = !joint->child &&
                    (joint->type == MANIP_JOINT_REVOLUTE || joint->type == MANIP_JOINT_PRISMATIC);
    if (!joint->parent || (!joint->child && !is_motor))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "joint '%s' has no %s", name,
                        joint->parent ? "child" : "parent");
    *parent = mnp_find_link(builder, joint->parent);
    *child = is_motor ? -1 : mnp_find_link(builder, joint->child);
    if (*parent < 0 || (*child < 0 && !is_motor))
        return MNP_FAIL(error, MANIP_ERROR_UNKNOWN_NAME,
                        "joint '%s' has the %s '%s', but there is no such link", name,
                        *parent < 0 ? "parent" : "child",
                        *parent < 0 ? joint->parent : joint->child);
    if (*child == *parent)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT, "joint '%s' joins link '%s' to itself", name,
                        joint->parent);
    if (!is_motor && builder->links[*child].joint >= 0)
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "joint '%s' gives link '%s' a second parent: close loops with constraints",
                        name, joint->child);
    return MANIP_OK;
}

manip_status manip_builder_add_joint(manip_builder *builder, const manip_joint_options *options,
                                     manip_error *error) {
    if (!builder)
        return MNP_IS_NULL(error, "the builder");
    manip_joint_options joint;
    manip_status status = mnp_options_read(&joint_options, options, &joint, error);
    const char *name = joint.name ? joint.name : "";
    int32_t parent = 0, child = 0;
    mnp_pose origin;
    if (status >= 0)
        status = check_joint_name(builder, &joint, error);
    if (status >= 0)
        status = check_motion(&joint, error);
    if (status >= 0)
        status = find_ends(builder, &joint, name, &parent, &child, error);
    if (status >= 0)
        status = mnp_read_origin(joint.origin, name, &origin, error);
    if (status < 0)
        return status;
    return mnp_connect(builder, joint.name, joint.type, parent, child, &origin, joint.axis, error);
}

manip_status mnp_connect_spherical(manip_builder *builder, const char *name, int32_t parent,
                                   int32_t child, const mnp_pose *origin, manip_error *error) {
    const char *const *suffixes = mnp_floating_suffixes + 3;
    if (mnp_is_taken(builder, name, suffixes, 3))
        return MNP_FAIL(error, MANIP_ERROR_ARGUMENT,
                        "spherical joint '%s' needs its name with _rx, _ry and _rz, but one is "
                        "taken",
                        name);
    char part[MNP_MAX_NAME_LENGTH + SUFFIX_SIZE];
    for (int i = 0; i < 3; i++) {
        stpcpy(stpcpy(part, name), suffixes[i]);
        MNP_TRY(mnp_connect(builder, part, MANIP_JOINT_REVOLUTE, parent, i < 2 ? -1 : child,
                            i == 0 ? origin : &MNP_IDENTITY_POSE,
                            (const double[]){i == 0, i == 1, i == 2}, error));
        parent = builder->count.links - 1;
    }
    MNP_WARN(&builder->warnings,
             "%s is spherical, and becomes the three hinges _rx, _ry and _rz, which are singular "
             "where _ry is at 90 degrees",
             mnp_subject_at(builder, builder->file, builder->line, "joint", name).text);
    return MANIP_OK;
}

manip_status mnp_add_spherical(manip_builder *builder, const manip_joint_options *options,
                               manip_error *error) {
    int32_t parent = 0, child = 0;
    mnp_pose origin;
    MNP_TRY(check_joint_name(builder, options, error));
    MNP_TRY(find_ends(builder, options, options->name, &parent, &child, error));
    MNP_TRY(mnp_read_origin(options->origin, options->name, &origin, error));
    return mnp_connect_spherical(builder, options->name, parent, child, &origin, error);
}
