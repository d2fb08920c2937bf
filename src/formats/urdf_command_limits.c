/* A joint's command limits: the rates that URDF 1.2 added to <limit>, and <safety_controller>. Most
 * programs never apply them, so a malformed one warns and is ignored, and never fails a load. */
#include "base/ranges.h"
#include "formats/parse_number.h"
#include "formats/urdf.h"

double mnp_urdf_lenient_number(const mnp_urdf *self, int32_t line, const char *name,
                               const char *text) {
    double value = NAN;
    if (!text || mnp_parse_numbers(text, &value, 1))
        return isnan(value) || mnp_is_sane(value) ? value : copysign(INFINITY, value);
    MNP_WARN(&self->builder->warnings, "%s: %s is ignored, as it is not a number%s: \"%s\"",
             mnp_urdf_subject(self, line).text, name,
             strchr(text, ',')   ? " with a decimal point"
             : strchr(text, '$') ? " before xacro has run"
                                 : "",
             text);
    return NAN;
}

double mnp_urdf_magnitude(const mnp_urdf *self, int32_t line, const char *name, double value) {
    if (value < MNP_SMALLEST)
        MNP_WARN(&self->builder->warnings, "%s: %s is ignored, as %g is not above zero",
                 mnp_urdf_subject(self, line).text, name, value);
    return value >= MNP_SMALLEST ? value : NAN;
}

static double read_number(const mnp_urdf *self, const mnp_element *element, const char *attribute) {
    return mnp_urdf_lenient_number(self, mnp_element_line(element), attribute,
                                   mnp_attribute(element, attribute));
}

static double read_rate(const mnp_urdf *self, const mnp_element *element, const char *attribute) {
    return mnp_urdf_magnitude(self, mnp_element_line(element), attribute,
                              read_number(self, element, attribute));
}

/* In what follows, fmin() and fmax() pass over the NaN of a limit that is absent or ignored. */

void mnp_urdf_read_rates(const mnp_urdf *self, const mnp_element *element, mnp_urdf_joint *joint) {
    mnp_command_limits *limits = &joint->command_limits;
    limits->acceleration = fmin(read_rate(self, element, "acceleration"), INFINITY);
    double deceleration = read_rate(self, element, "deceleration");
    limits->deceleration = isnan(deceleration) ? limits->acceleration : deceleration;
    limits->jerk = fmin(read_rate(self, element, "jerk"), INFINITY);
}

/* URDF's default for both bounds is 0, which for a wheel's <safety_controller k_velocity="1"/>
 * plainly means none. The gains shape ros2_control's approach to a limit, and are not read. */
void mnp_urdf_read_soft_range(const mnp_urdf *self, const mnp_element *element,
                              mnp_urdf_joint *joint) {
    const char *lower = "soft_lower_limit", *upper = "soft_upper_limit";
    bool has_lower = mnp_attribute(element, lower), has_upper = mnp_attribute(element, upper);
    joint->safety_line = mnp_element_line(element);
    if (has_lower != has_upper)
        MNP_WARN(&self->builder->warnings,
                 "%s: <safety_controller> has no %s, which is taken as unlimited; ROS may take 0",
                 mnp_urdf_subject(self, joint->safety_line).text, has_lower ? upper : lower);
    joint->command_limits.lower = fmax(read_number(self, element, lower), -INFINITY);
    joint->command_limits.upper = fmin(read_number(self, element, upper), INFINITY);
}

void mnp_urdf_add_command_limits(const mnp_urdf *self, int32_t index, mnp_command_limits limits,
                                 const char *tag, int32_t line) {
    mnp_link_joint *joint = &self->builder->joints[index];
    double lower = fmax(joint->lower, joint->command_limits.lower);
    double upper = fmin(joint->upper, joint->command_limits.upper);
    if (!mnp_leaves_room(lower, upper, limits.lower, limits.upper)) {
        MNP_WARN(&self->builder->warnings, "%s: the range %g to %g of <%s> is ignored, as it %s",
                 mnp_urdf_subject(self, line).text, limits.lower, limits.upper, tag,
                 limits.lower < limits.upper ? "leaves no room within the joint's other limits"
                                             : "is empty");
        limits.lower = -INFINITY;
        limits.upper = INFINITY;
    }
    mnp_tighten_limits(&joint->command_limits, &limits);
}
