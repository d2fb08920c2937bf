/* The ranges of the command interfaces in <ros2_control>, as limits of their joints. Only a lack of
 * memory fails here. */
#include "base/memory.h"
#include "formats/urdf.h"

#include <stdlib.h>

enum { POSITION, VELOCITY, EFFORT, ACCELERATION, JERK, OTHER };

static const struct {
    const char *name, *min, *max; /* the last two for messages */
} interfaces[OTHER] = {
#define INTERFACE(name)                                                                            \
    { name, "the min of " name, "the max of " name }
    [POSITION] = INTERFACE("position"), [VELOCITY] = INTERFACE("velocity"),
    [EFFORT] = INTERFACE("effort"),     [ACCELERATION] = INTERFACE("acceleration"),
    [JERK] = INTERFACE("jerk"),
#undef INTERFACE
};

static mnp_ros2_joint *current_joint(const mnp_urdf *self) {
    return &self->ros2.joints[self->ros2.count - 1];
}

static const char *name_of(const mnp_element *element) {
    const char *name = mnp_attribute(element, "name");
    return name ? name : "";
}

manip_status mnp_ros2_open_joint(mnp_urdf *self, const mnp_element *element) {
    mnp_ros2_control *ros2 = &self->ros2;
    if (ros2->count == ros2->capacity) {
        int32_t capacity = 2 * ros2->capacity + 8;
        mnp_ros2_joint *joints = realloc(ros2->joints, (size_t)capacity * sizeof *joints);
        if (!joints)
            return MNP_OUT_OF_MEMORY(self->error);
        ros2->joints = joints;
        ros2->capacity = capacity;
    }
    /* One byte more than any joint's name, so that a longer one stays unknown. */
    char *name = strndup(name_of(element), MNP_MAX_NAME_LENGTH + 1);
    if (!name)
        return MNP_OUT_OF_MEMORY(self->error);
    ros2->joints[ros2->count++] = (mnp_ros2_joint){
        .name = name, .line = mnp_element_line(element), .limits = MNP_NO_COMMAND_LIMITS};
    ros2->joint_enabled = true;
    ros2->joint_has_limits = false;
    self->kind = "joint";
    self->name = name;
    return MANIP_OK;
}

manip_status mnp_ros2_open_interface(mnp_urdf *self, const mnp_element *element) {
    int32_t kind = 0;
    while (kind < OTHER && strcmp(name_of(element), interfaces[kind].name) != 0)
        kind++;
    self->ros2.interface = (mnp_ros2_interface){
        .kind = kind, .line = mnp_element_line(element), .enabled = true, .min = NAN, .max = NAN};
    return MANIP_OK;
}

static bool is_enabled(const mnp_urdf *self, const mnp_element *element) {
    const char *value = mnp_attribute(element, "enable");
    if (value && !mnp_is_same_word(value, "true") && !mnp_is_same_word(value, "false"))
        MNP_WARN(&self->builder->warnings,
                 "%s: <limits> is ignored, as enable is neither true nor false: \"%s\"",
                 mnp_urdf_subject(self, mnp_element_line(element)).text, value);
    return !value || !mnp_is_same_word(value, "false");
}

manip_status mnp_ros2_enable_joint(mnp_urdf *self, const mnp_element *element) {
    self->ros2.joint_enabled = is_enabled(self, element);
    return MANIP_OK;
}

manip_status mnp_ros2_enable_interface(mnp_urdf *self, const mnp_element *element) {
    self->ros2.interface.enabled = is_enabled(self, element);
    return MANIP_OK;
}

manip_status mnp_ros2_open_param(mnp_urdf *self, const mnp_element *element) {
    self->ros2.param = (mnp_ros2_param){.line = mnp_element_line(element),
                                        .is_min = strcmp(name_of(element), "min") == 0,
                                        .is_max = strcmp(name_of(element), "max") == 0};
    return MANIP_OK;
}

/* White space shrinks to single spaces, so that no indentation can fill the buffer. */
void mnp_ros2_param_text(mnp_urdf *self, const char *text, int32_t length) {
    mnp_ros2_param *param = &self->ros2.param;
    for (int32_t i = 0; i < length && param->length < MNP_COUNT(param->text) - 1; i++)
        if (!strchr(" \t\r\n", text[i]))
            param->text[param->length++] = text[i];
        else if (param->length > 0 && param->text[param->length - 1] != ' ')
            param->text[param->length++] = ' ';
}

void mnp_ros2_close_param(mnp_urdf *self) {
    mnp_ros2_param *param = &self->ros2.param;
    mnp_ros2_interface *interface = &self->ros2.interface;
    if (interface->kind == OTHER || !(param->is_min || param->is_max))
        return;
    /* Text that was cut short must not pass for a number. */
    if (param->length == MNP_COUNT(param->text) - 1)
        param->text[param->length - 1] = '~';
    const char *name =
        param->is_min ? interfaces[interface->kind].min : interfaces[interface->kind].max;
    double value = mnp_urdf_lenient_number(self, param->line, name, param->text);
    if (param->is_min)
        interface->min = fmax(interface->min, value);
    else
        interface->max = fmin(interface->max, value);
}

/* As in ros2_control, a rate's min counts by its size. That of an acceleration is the deceleration,
 * and either stands in for the other. The other rates take the smaller size in both directions. */
static void read_rate(const mnp_urdf *self, const mnp_ros2_interface *interface,
                      mnp_command_limits *limits) {
    int32_t kind = interface->kind, line = interface->line;
    if (interface->min > interface->max) {
        MNP_WARN(&self->builder->warnings, "%s: the %s range %g to %g is ignored, as it is empty",
                 mnp_urdf_subject(self, line).text, interfaces[kind].name, interface->min,
                 interface->max);
        return;
    }
    double min = mnp_urdf_magnitude(self, line, interfaces[kind].min, fabs(interface->min));
    double max = mnp_urdf_magnitude(self, line, interfaces[kind].max, interface->max);
    if (kind == ACCELERATION) {
        limits->acceleration = isnan(max) ? min : max;
        limits->deceleration = isnan(min) ? max : min;
    }
    limits->velocity = kind == VELOCITY ? fmin(min, max) : NAN;
    limits->effort = kind == EFFORT ? fmin(min, max) : NAN;
    limits->jerk = kind == JERK ? fmin(min, max) : NAN;
}

/* A NaN in `limits` tightens nothing. */
void mnp_ros2_close_interface(mnp_urdf *self) {
    const mnp_ros2_interface *interface = &self->ros2.interface;
    if (!interface->enabled || (isnan(interface->min) && isnan(interface->max)))
        return;
    mnp_command_limits limits = MNP_NO_COMMAND_LIMITS;
    if (interface->kind == POSITION) {
        limits.lower = interface->min;
        limits.upper = interface->max;
        current_joint(self)->range_line = interface->line;
    } else {
        read_rate(self, interface, &limits);
    }
    mnp_tighten_limits(&current_joint(self)->limits, &limits);
    self->ros2.joint_has_limits = true;
}

/* A joint without ranges is forgotten: nothing is lost if its name is unknown. */
void mnp_ros2_close_joint(mnp_urdf *self) {
    self->kind = "the robot";
    self->name = NULL;
    if (!self->ros2.joint_enabled || !self->ros2.joint_has_limits)
        free(self->ros2.joints[--self->ros2.count].name);
}

void mnp_ros2_add_limits(mnp_urdf *self) {
    self->kind = "joint";
    for (int32_t i = 0; i < self->ros2.count; i++) {
        const mnp_ros2_joint *joint = &self->ros2.joints[i];
        int32_t index = 0;
        manip_error cause;
        self->name = joint->name;
        if (mnp_require_single(self->builder, joint->name, &index, &cause) < 0)
            MNP_WARN(&self->builder->warnings, "%s: its ranges in <ros2_control> are ignored: %s",
                     mnp_urdf_subject(self, joint->line).text, cause.message);
        else
            mnp_urdf_add_command_limits(self, index, joint->limits, "ros2_control",
                                        joint->range_line);
    }
}
