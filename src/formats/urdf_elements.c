/* The elements of URDF that bear on kinematics, dynamics and limits. */
#include "formats/urdf.h"

#include "base/memory.h"

#include <stdlib.h>

/* The rows of the table of tags. */
enum {
    ROBOT,
    LINK,
    INERTIAL,
    INERTIAL_ORIGIN,
    MASS,
    INERTIA,
    JOINT,
    PARENT,
    CHILD,
    JOINT_ORIGIN,
    AXIS,
    LIMIT,
    DYNAMICS,
    MIMIC,
    SAFETY_CONTROLLER,
    ROS2_CONTROL,
    ROS2_JOINT,
    ROS2_JOINT_LIMITS,
    INTERFACE,
    INTERFACE_LIMITS,
    PARAM,
    TAG_COUNT
};

static mnp_urdf_joint *current_joint(const mnp_urdf *self) {
    return &self->joints[self->joint_count - 1];
}

static manip_status open_part(mnp_urdf *self, const mnp_element *element, const char *kind,
                              char **name) {
    self->part_line = mnp_element_line(element);
    manip_status status = mnp_urdf_name(self, element, "name", name);
    self->kind = kind;
    self->name = *name;
    return status;
}

static manip_status read_link(mnp_urdf *self, const mnp_element *element) {
    free(self->link.name);
    self->link = (mnp_urdf_link){.origin = MNP_IDENTITY_POSE};
    return open_part(self, element, "link", &self->link.name);
}

static manip_status read_inertial_origin(mnp_urdf *self, const mnp_element *element) {
    return mnp_urdf_origin(self, element, &self->link.origin);
}

static manip_status read_mass(mnp_urdf *self, const mnp_element *element) {
    return mnp_urdf_expected(self, element, "value", &self->link.mass, 1, "0");
}

static manip_status read_inertia(mnp_urdf *self, const mnp_element *element) {
    double *I = self->link.inertia;
    manip_status status = MANIP_OK;
    for (int i = 0; i < 3; i++)
        for (int j = i; j < 3 && status >= 0; j++) {
            const char name[] = {'i', "xyz"[i], "xyz"[j], '\0'};
            status = mnp_urdf_expected(self, element, name, &I[3 * i + j], 1, "0");
            I[3 * j + i] = I[3 * i + j];
        }
    return status;
}

static manip_status read_type(mnp_urdf *self, const mnp_element *element) {
    static const char *const types[] = {
        [MANIP_JOINT_REVOLUTE] = "revolute", [MANIP_JOINT_PRISMATIC] = "prismatic",
        [MANIP_JOINT_FIXED] = "fixed",       [MANIP_JOINT_PLANAR] = "planar",
        [MANIP_JOINT_FLOATING] = "floating",
    };
    char *type = NULL;
    manip_status status = mnp_urdf_name(self, element, "type", &type);
    if (status < 0)
        return status;
    mnp_urdf_joint *joint = current_joint(self);
    joint->continuous = strcmp(type, "continuous") == 0;
    joint->spherical = strcmp(type, "spherical") == 0 || strcmp(type, "ball") == 0;
    joint->type = joint->continuous || joint->spherical ? MANIP_JOINT_REVOLUTE : -1;
    for (int32_t i = 0; i < MNP_COUNT(types); i++)
        if (strcmp(type, types[i]) == 0)
            joint->type = i;
    if (joint->type < 0)
        status = MNP_FAIL(self->error, MANIP_ERROR_DESCRIPTION,
                          "%s has the type '%s', which is not revolute, continuous, prismatic, "
                          "fixed, planar, spherical or floating",
                          mnp_urdf_subject(self, joint->line).text, type);
    free(type);
    return status;
}

static manip_status reserve_joint(mnp_urdf *self, const mnp_element *element) {
    if (self->joint_count < self->joint_capacity)
        return MANIP_OK;
    if (self->joint_count == MNP_MAX_PARTS)
        return MNP_FAIL(self->error, MANIP_ERROR_CAPACITY,
                        "%s has more than the limit of 65536 joints, and of 2048 coordinates",
                        mnp_urdf_subject(self, mnp_element_line(element)).text);
    int32_t capacity = self->joint_capacity ? 2 * self->joint_capacity : 32;
    mnp_urdf_joint *joints = realloc(self->joints, (size_t)capacity * sizeof *joints);
    if (!joints)
        return MNP_OUT_OF_MEMORY(self->error);
    self->joints = joints;
    self->joint_capacity = capacity;
    return MANIP_OK;
}

static manip_status read_joint(mnp_urdf *self, const mnp_element *element) {
    manip_status status = reserve_joint(self, element);
    if (status < 0)
        return status;
    self->joints[self->joint_count++] = (mnp_urdf_joint){
        .line = mnp_element_line(element),
        .origin = MNP_IDENTITY_POSE,
        .axis = {1, 0, 0},
        .lower = NAN,
        .upper = NAN,
        .velocity = NAN,
        .effort = NAN,
        .friction = {.driving_efficiency = 1, .driven_efficiency = 1},
        .multiplier = 1,
        .command_limits = MNP_NO_COMMAND_LIMITS,
    };
    status = open_part(self, element, "joint", &current_joint(self)->name);
    return status < 0 ? status : read_type(self, element);
}

static manip_status read_parent(mnp_urdf *self, const mnp_element *element) {
    return mnp_urdf_name(self, element, "link", &current_joint(self)->parent);
}

static manip_status read_child(mnp_urdf *self, const mnp_element *element) {
    return mnp_urdf_name(self, element, "link", &current_joint(self)->child);
}

static manip_status read_joint_origin(mnp_urdf *self, const mnp_element *element) {
    return mnp_urdf_origin(self, element, &current_joint(self)->origin);
}

static manip_status read_axis(mnp_urdf *self, const mnp_element *element) {
    if (current_joint(self)->type == MANIP_JOINT_FLOATING || current_joint(self)->spherical)
        return MANIP_OK;
    return mnp_urdf_expected(self, element, "xyz", current_joint(self)->axis, 3, "1 0 0");
}

static manip_status read_each(mnp_urdf *self, const mnp_element *element, double *const *values);

static manip_status read_limit(mnp_urdf *self, const mnp_element *element) {
    mnp_urdf_joint *joint = current_joint(self);
    joint->has_limit = true;
    mnp_urdf_read_rates(self, element, joint);
    return read_each(
        self, element,
        (double *[]){&joint->lower, &joint->upper, &joint->velocity, &joint->effort, NULL});
}

static manip_status read_dynamics(mnp_urdf *self, const mnp_element *element) {
    mnp_friction *friction = &current_joint(self)->friction;
    return read_each(self, element,
                     (double *[]){&friction->viscous, &friction->coulomb, &friction->offset,
                                  &current_joint(self)->armature, &friction->driving_efficiency,
                                  &friction->driven_efficiency, NULL});
}

static manip_status read_mimic(mnp_urdf *self, const mnp_element *element) {
    mnp_urdf_joint *joint = current_joint(self);
    manip_status status = mnp_urdf_name(self, element, "joint", &joint->leader);
    if (status < 0)
        return status;
    return read_each(self, element, (double *[]){&joint->multiplier, &joint->offset, NULL});
}

static manip_status read_safety_controller(mnp_urdf *self, const mnp_element *element) {
    mnp_urdf_read_soft_range(self, element, current_joint(self));
    return MANIP_OK;
}

static const struct {
    const char *name;
    int32_t parent;
    manip_status (*read)(mnp_urdf *self, const mnp_element *element);
    const char *attributes[8]; /* those of read_each() first, in its order */
} tags[TAG_COUNT] = {
    [ROBOT] = {"robot", -1, NULL, {NULL}},
    [LINK] = {"link", ROBOT, read_link, {NULL}},
    [INERTIAL] = {"inertial", LINK, NULL, {NULL}},
    [INERTIAL_ORIGIN] = {"origin", INERTIAL, read_inertial_origin, {"xyz", "rpy", "quat_xyzw"}},
    [MASS] = {"mass", INERTIAL, read_mass, {NULL}},
    [INERTIA] = {"inertia", INERTIAL, read_inertia, {NULL}},
    [JOINT] = {"joint", ROBOT, read_joint, {NULL}},
    [PARENT] = {"parent", JOINT, read_parent, {NULL}},
    [CHILD] = {"child", JOINT, read_child, {NULL}},
    [JOINT_ORIGIN] = {"origin", JOINT, read_joint_origin, {"xyz", "rpy", "quat_xyzw"}},
    [AXIS] = {"axis", JOINT, read_axis, {NULL}},
    [LIMIT] = {"limit",
               JOINT,
               read_limit,
               {"lower", "upper", "velocity", "effort", "acceleration", "deceleration", "jerk"}},
    [DYNAMICS] = {"dynamics",
                  JOINT,
                  read_dynamics,
                  {"damping", "friction", "offset", "armature", "driving_efficiency",
                   "driven_efficiency"}},
    [MIMIC] = {"mimic", JOINT, read_mimic, {"multiplier", "offset"}},
    [SAFETY_CONTROLLER] = {"safety_controller",
                           JOINT,
                           read_safety_controller,
                           {"soft_lower_limit", "soft_upper_limit"}},
    [ROS2_CONTROL] = {"ros2_control", ROBOT, NULL, {NULL}},
    [ROS2_JOINT] = {"joint", ROS2_CONTROL, mnp_ros2_open_joint, {NULL}},
    [ROS2_JOINT_LIMITS] = {"limits", ROS2_JOINT, mnp_ros2_enable_joint, {"enable"}},
    [INTERFACE] = {"command_interface", ROS2_JOINT, mnp_ros2_open_interface, {"name"}},
    [INTERFACE_LIMITS] = {"limits", INTERFACE, mnp_ros2_enable_interface, {"enable"}},
    [PARAM] = {"param", INTERFACE, mnp_ros2_open_param, {"name"}},
};

/* Reads one optional number into each of `values`, which ends in NULL. */
static manip_status read_each(mnp_urdf *self, const mnp_element *element, double *const *values) {
    const char *const *attributes = tags[self->rows[element->depth]].attributes;
    manip_status status = MANIP_OK;
    for (int i = 0; values[i] && status >= 0; i++)
        status = mnp_urdf_numbers(self, element, attributes[i], values[i], 1);
    return status;
}

/* An optional attribute that is misspelt would otherwise take its default silently. */
static void warn_misspelt_attributes(mnp_urdf *self, const mnp_element *element, int32_t row) {
    for (const char *const *proper = tags[row].attributes; *proper; proper++) {
        if (mnp_attribute(element, *proper))
            continue;
        for (const char **pair = element->attributes; *pair; pair += 2)
            if (mnp_is_misspelling(*pair, *proper))
                MNP_WARN(&self->builder->warnings,
                         "%s: the attribute '%s' of <%s> is ignored; is it meant to be '%s'?",
                         mnp_urdf_subject(self, mnp_element_line(element)).text, *pair,
                         element->name, *proper);
    }
}

/* Foreign elements are fine. Those that look like a lost part of the robot get a warning. */
static void warn_unknown_element(mnp_urdf *self, const mnp_element *element, int32_t parent) {
    mnp_warnings *warnings = &self->builder->warnings;
    if (warnings->count == MNP_MAX_WARNINGS)
        return;
    if (strncmp(element->name, "xacro:", 6) == 0) {
        self->builder->skipped_xacro = true;
        MNP_WARN(warnings,
                 "%s: <%s> is ignored, so parts may be missing: run xacro on the file first",
                 mnp_urdf_subject(self, mnp_element_line(element)).text, element->name);
        return;
    }
    for (int32_t row = LINK; row < TAG_COUNT; row++) {
        /* <ros_control> is no typing error, but what some files have for ROS 1. */
        bool misspelt = tags[row].parent == parent && row != ROS2_CONTROL &&
                        mnp_is_misspelling(element->name, tags[row].name);
        bool misplaced = parent == LINK && row == MASS && strcmp(element->name, "mass") == 0;
        if (misspelt || misplaced)
            MNP_WARN(warnings, "%s: <%s> is ignored; is it meant to be <%s> in <%s>?",
                     mnp_urdf_subject(self, mnp_element_line(element)).text, element->name,
                     tags[row].name, tags[tags[row].parent].name);
    }
}

static manip_status open_root(mnp_urdf *self, const mnp_element *element) {
    const char *colon = strchr(element->name, ':'), *name = colon ? colon + 1 : element->name;
    size_t prefix_length = (size_t)(name - element->name);
    if (strcmp(name, "robot") != 0 || prefix_length >= sizeof self->prefix)
        return MNP_FAIL(self->error, MANIP_ERROR_DESCRIPTION,
                        "%s is <%s>, not <robot> or <mujoco>: this is %s",
                        mnp_subject_at(self->builder, self->builder->file,
                                       mnp_element_line(element), "the root element", NULL)
                            .text,
                        element->name,
                        strcmp(name, "sdf") == 0 ? "SDF, which must be converted to URDF"
                        : strcmp(name, "mujocoinclude") == 0 ? "a part, for an MJCF file to include"
                                                             : "not URDF or MJCF");
    memcpy(self->prefix, element->name, prefix_length);
    self->prefix_length = (int32_t)prefix_length;
    self->rows[self->known_depth++] = ROBOT;
    return MANIP_OK;
}

static int32_t find_row(const char *name, int32_t parent) {
    for (int32_t row = LINK; row < TAG_COUNT; row++)
        if (tags[row].parent == parent && strcmp(tags[row].name, name) == 0)
            return row;
    return -1;
}

static bool may_repeat(int32_t row) {
    return tags[row].parent == ROBOT || row == ROS2_JOINT || row == INTERFACE || row == PARAM;
}

/* Whether to read a known element. Exporters give fixed joints axes and limits of any content. */
static bool should_read(mnp_urdf *self, const mnp_element *element, int32_t row) {
    uint32_t *seen = &self->seen[element->depth - 1];
    if (tags[row].parent == JOINT && row >= AXIS && current_joint(self)->type == MANIP_JOINT_FIXED)
        return false;
    bool repeated = !may_repeat(row) && (*seen >> row & 1);
    *seen |= 1U << row;
    if (repeated && self->builder->warnings.count < MNP_MAX_WARNINGS)
        MNP_WARN(&self->builder->warnings, "%s: a second <%s> is ignored",
                 mnp_urdf_subject(self, mnp_element_line(element)).text, element->name);
    return !repeated;
}

manip_status mnp_urdf_open(void *user, const mnp_element *given) {
    mnp_urdf *self = user;
    if (given->depth == 0)
        return open_root(self, given);
    mnp_element element = *given;
    if (strncmp(element.name, self->prefix, (size_t)self->prefix_length) == 0)
        element.name += self->prefix_length;
    if (self->known_depth == 2 && self->rows[1] == LINK && element.depth >= 2)
        MNP_TRY(mnp_urdf_open_collision(self, &element));
    if (element.depth != self->known_depth)
        return MANIP_OK;
    int32_t parent = self->rows[element.depth - 1], row = find_row(element.name, parent);
    if (row < 0)
        warn_unknown_element(self, &element, parent);
    if (row < 0 || !should_read(self, &element, row))
        return MANIP_OK;
    self->rows[element.depth] = row;
    self->seen[element.depth] = 0;
    self->known_depth++;
    warn_misspelt_attributes(self, &element, row);
    return tags[row].read ? tags[row].read(self, &element) : MANIP_OK;
}

void mnp_urdf_text(void *user, int32_t depth, const char *text, int32_t length) {
    mnp_urdf *self = user;
    if (depth == self->known_depth - 1 && self->rows[depth] == PARAM)
        mnp_ros2_param_text(self, text, length);
}

static void warn_incomplete_inertial(mnp_urdf *self, uint32_t seen) {
    for (int32_t row = MASS; row <= INERTIA; row++)
        if (!(seen >> row & 1))
            MNP_WARN(&self->builder->warnings, "%s: <inertial> has no <%s>, which is taken as 0",
                     mnp_urdf_subject(self, self->part_line).text, tags[row].name);
}

manip_status mnp_urdf_close(void *user, int32_t depth) {
    mnp_urdf *self = user;
    if (depth != self->known_depth - 1)
        return mnp_urdf_close_collision(self, depth);
    int32_t row = self->rows[--self->known_depth];
    if (row == INERTIAL)
        warn_incomplete_inertial(self, self->seen[depth]);
    else if (row == PARAM)
        mnp_ros2_close_param(self);
    else if (row == INTERFACE)
        mnp_ros2_close_interface(self);
    else if (row == ROS2_JOINT)
        mnp_ros2_close_joint(self);
    manip_status status = row == LINK ? mnp_urdf_add_link(self) : MANIP_OK;
    if (depth == 1) {
        self->kind = "the robot";
        self->name = NULL;
    }
    return status;
}
