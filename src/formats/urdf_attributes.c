/* Numbers, names and poses in URDF attributes. */
#include "formats/parse_number.h"
#include "formats/urdf.h"
#include "math/pose.h"

static bool is_xacro(const char *value) {
    return strstr(value, "${") || strstr(value, "$(");
}

/* The value comes last, so that a long one cannot push the cause out of the message. */
static manip_status refuse(const mnp_urdf *self, const mnp_element *element, const char *attribute,
                           const char *cause) {
    const char *value = mnp_attribute(element, attribute);
    return MNP_FAIL(self->error, MANIP_ERROR_DESCRIPTION, "%s: %s in <%s %s=\"%s\">",
                    mnp_urdf_subject(self, mnp_element_line(element)).text,
                    is_xacro(value) ? "run xacro on the file first, to expand what stands" : cause,
                    element->name, attribute, value);
}

manip_status mnp_urdf_numbers(mnp_urdf *self, const mnp_element *element, const char *attribute,
                              double *values, int count) {
    const char *text = mnp_attribute(element, attribute);
    if (!text)
        return MANIP_OK;
    if (!mnp_parse_with_commas(text, values, count)) {
        manip_error cause;
        mnp_describe(&cause, "expected %d number%s%s", count, count > 1 ? "s" : "",
                     strchr(text, ',') ? ", with decimal points and no commas," : "");
        return refuse(self, element, attribute, cause.message);
    }
    if (mnp_check_array(values, count) < 0 && strcmp(element->name, "limit") != 0)
        return refuse(self, element, attribute, "a number is infinite or above 1e15");
    return MANIP_OK;
}

manip_status mnp_urdf_expected(mnp_urdf *self, const mnp_element *element, const char *attribute,
                               double *values, int count, const char *instead) {
    if (!mnp_attribute(element, attribute))
        MNP_WARN(&self->builder->warnings, "%s: <%s> has no %s, which is taken as %s",
                 mnp_urdf_subject(self, mnp_element_line(element)).text, element->name, attribute,
                 instead);
    return mnp_urdf_numbers(self, element, attribute, values, count);
}

manip_status mnp_urdf_name(mnp_urdf *self, const mnp_element *element, const char *attribute,
                           char **name) {
    const char *value = mnp_attribute(element, attribute);
    if (!value || !*value)
        return MNP_FAIL(self->error, MANIP_ERROR_DESCRIPTION, "%s: <%s> has no attribute '%s'",
                        mnp_urdf_subject(self, mnp_element_line(element)).text, element->name,
                        attribute);
    if (strlen(value) > MNP_MAX_NAME_LENGTH) {
        refuse(self, element, attribute, "a name is longer than the limit of 1024 bytes");
        return MANIP_ERROR_CAPACITY;
    }
    if (is_xacro(value))
        return refuse(self, element, attribute, "");
    if (strcmp(attribute, "name") == 0 && mnp_may_be_garbled(element, value))
        MNP_WARN(&self->builder->warnings,
                 "%s: the name '%s' may be misspelt, as the file's encoding is unknown: save it as "
                 "UTF-8",
                 mnp_urdf_subject(self, mnp_element_line(element)).text, value);
    *name = strdup(value);
    return *name ? MANIP_OK : MNP_OUT_OF_MEMORY(self->error);
}

static manip_status read_quaternion(mnp_urdf *self, const mnp_element *element, double *rotation) {
    if (mnp_attribute(element, "rpy"))
        return refuse(self, element, "quat_xyzw", "rpy and a quaternion exclude each other");
    double q[4] = {0};
    manip_status status = mnp_urdf_numbers(self, element, "quat_xyzw", q, 4);
    if (status < 0)
        return status;
    if (mnp_quaternion_read(q, q) < 0)
        return refuse(self, element, "quat_xyzw", "the quaternion is zero");
    mnp_quaternion_to_rotation(q, rotation);
    return MANIP_OK;
}

manip_status mnp_urdf_origin(mnp_urdf *self, const mnp_element *element, mnp_pose *origin) {
    manip_status status = mnp_urdf_numbers(self, element, "xyz", origin->position, 3);
    if (status < 0)
        return status;
    if (mnp_attribute(element, "quat_xyzw"))
        return read_quaternion(self, element, origin->rotation);
    double rpy[3] = {0};
    status = mnp_urdf_numbers(self, element, "rpy", rpy, 3);
    if (status >= 0)
        mnp_rpy_to_rotation(rpy, origin->rotation);
    return status;
}
